//! The minimiser against brute force on small terms, and against shuffled copies on large ones.

use std::collections::{HashMap, hash_map::Entry};

use fastrand::Rng;

use super::group::Generator;
use super::*;

fn minimise(symmetry: &Symmetry, labels: &Labels, word: &[usize]) -> Option<(Vec<usize>, bool)> {
    let mut word = word.to_vec();
    let group = SlotGroup::new(word.len(), symmetry);
    let outcome = Minimiser::default()
        .minimise::<crate::TooManyArrangements>(&group, labels, &mut word, &|| Ok(()))
        .unwrap();
    (outcome != Outcome::Zero).then_some((word, outcome == Outcome::Minus))
}

/// The least renaming of `word`: pairs take the names of their class in the order of their
/// appearance.
fn renamed(labels: &Labels, word: &[usize]) -> (Vec<usize>, bool) {
    let mut names = HashMap::new();
    let mut taken = vec![false; labels.pairs.len()];
    let mut odd = false;
    let mut rename = |label: usize| {
        let Some(dummy) = label.checked_sub(labels.fixed) else { return label };
        let class = labels.pairs[dummy / 2];
        let (pair, flipped) = *names.entry(dummy / 2).or_insert_with(|| {
            let pair =
                (0..taken.len()).find(|&pair| !taken[pair] && labels.pairs[pair] == class).unwrap();
            taken[pair] = true;
            let flipped = class.flip != Flip::Never && dummy % 2 == 1;
            odd ^= flipped && class.flip == Flip::Odd;
            (pair, flipped)
        });
        labels.fixed + 2 * pair + ((dummy % 2) ^ usize::from(flipped))
    };
    (word.iter().map(|&label| rename(label)).collect(), odd)
}

fn swapped(word: &[usize], swaps: &[(usize, usize)]) -> Vec<usize> {
    let mut word = word.to_vec();
    swaps.iter().for_each(|&(one, other)| word.swap(one, other));
    word
}

fn brute_force(symmetry: &Symmetry, labels: &Labels, word: &[usize]) -> Option<(Vec<usize>, bool)> {
    let generators = symmetry.generators();
    let mut pending = vec![renamed(labels, word)];
    let mut signs: HashMap<_, _> = pending.iter().cloned().collect();
    while let Some((word, odd)) = pending.pop() {
        for Generator { swaps, odd: swap_is_odd } in &generators {
            let (next, renaming_is_odd) = renamed(labels, &swapped(&word, swaps));
            let odd = odd ^ swap_is_odd ^ renaming_is_odd;
            match signs.entry(next.clone()) {
                Entry::Occupied(known) if *known.get() != odd => return None,
                Entry::Occupied(_) => {}
                Entry::Vacant(new) => pending.push((next, *new.insert(odd))),
            }
        }
    }
    let is_single =
        |label| label < labels.fixed && word.iter().filter(|&&other| other == label).count() == 1;
    let singles = |word: &[usize]| -> Vec<usize> {
        word.iter().map(|&label| if is_single(label) { label } else { usize::MAX }).collect()
    };
    signs.into_iter().min_by_key(|(word, _)| (singles(word), word.clone()))
}

fn columns(columns: &[&[usize]]) -> Symmetry {
    let parts =
        columns.iter().map(|column| Symmetry::total(column.iter().copied(), true)).collect();
    Symmetry::Exchange { odd: false, parts }
}

fn factor_kinds() -> Vec<Symmetry> {
    use Symmetry::{Each, Slot};
    let riemann = columns(&[&[0, 1], &[2, 3]]);
    vec![
        Slot(0),
        Slot(0),
        Each(vec![Slot(0), Slot(1)]),
        Symmetry::total(0..2, false),
        Symmetry::total(0..2, true),
        Symmetry::total(0..3, false),
        Symmetry::total(0..4, true),
        Each(vec![Slot(1), Symmetry::total([0, 2], false)]),
        Each(vec![Symmetry::total([0, 2], true), Symmetry::total([1, 3], false)]),
        Each(vec![Symmetry::total(0..2, false), Slot(2)]),
        columns(&[&[0, 3], &[1, 2]]),
        columns(&[&[0, 2], &[1, 3]]),
        Each(vec![Slot(0), riemann.shifted(1)]),
        riemann,
    ]
}

/// A product of about `size` slots, drawn from up to three kinds of factor.
fn random_product(rng: &mut Rng, size: usize) -> Symmetry {
    let all = factor_kinds();
    let kinds: Vec<&Symmetry> =
        (0..rng.usize(1..4)).map(|_| &all[rng.usize(..all.len())]).collect();
    let mut factors = Vec::new();
    let mut slots = 0;
    while slots < size {
        factors.push(rng.usize(..kinds.len()));
        slots += kinds[factors[factors.len() - 1]].slots().len();
    }
    if rng.bool() {
        factors.sort_unstable();
    }
    let mut sets = vec![Vec::new(); kinds.len()];
    let mut offset = 0;
    for kind in factors {
        sets[kind].push(kinds[kind].shifted(offset));
        offset += kinds[kind].slots().len();
    }
    Symmetry::Each(
        sets.into_iter().map(|parts| Symmetry::Exchange { odd: rng.u8(..5) == 0, parts }).collect(),
    )
}

fn random_word(rng: &mut Rng, size: usize) -> (Labels, Vec<usize>) {
    let count = size / 2 - rng.usize(..=(size / 2).min(3)) * rng.usize(..2);
    let flips = [Flip::Never, Flip::Never, Flip::Even, Flip::Even, Flip::Odd];
    let classes: Vec<_> =
        (0..rng.usize(1..3)).map(|set| PairClass { set, flip: flips[rng.usize(..5)] }).collect();
    let pairs = (0..count).map(|_| classes[rng.usize(..classes.len())]).collect();
    let fixed = size - 2 * count;
    let variety = if rng.bool() { fixed } else { fixed.min(2) };
    let mut word: Vec<usize> = (0..fixed).map(|_| rng.usize(..variety)).collect();
    if rng.bool() {
        word.extend(fixed..size);
        rng.shuffle(&mut word);
    } else {
        // Pairs that join the left half to the right half leave the most choices open.
        word.extend((fixed..size).step_by(2));
        let mut seconds: Vec<usize> = (fixed + 1..size).step_by(2).collect();
        rng.shuffle(&mut word);
        rng.shuffle(&mut seconds);
        word.extend(seconds);
    }
    (Labels { fixed, pairs }, word)
}

fn assert_shuffling_changes_nothing(
    rng: &mut Rng,
    symmetry: &Symmetry,
    labels: &Labels,
    word: &[usize],
) {
    let generators = symmetry.generators();
    let mut shuffled = word.to_vec();
    let mut odd = false;
    for _ in 0..20 * generators.len() {
        let Generator { swaps, odd: swap_is_odd } = &generators[rng.usize(..generators.len())];
        shuffled = swapped(&shuffled, swaps);
        odd ^= swap_is_odd;
    }
    let (shuffled, renaming_is_odd) = renamed(labels, &shuffled);
    let expected =
        minimise(symmetry, labels, word).map(|(word, sign)| (word, sign ^ odd ^ renaming_is_odd));
    assert_eq!(minimise(symmetry, labels, &shuffled), expected, "{symmetry:?} {labels:?} {word:?}");
}

#[test]
fn agrees_with_brute_force() {
    let mut rng = Rng::with_seed(1);
    let mut zeros = 0;
    for trial in 0..600 {
        let symmetry = random_product(&mut rng, 2 + trial % 7);
        let (labels, word) = random_word(&mut rng, symmetry.slots().len());
        let expected = brute_force(&symmetry, &labels, &word);
        assert_eq!(
            minimise(&symmetry, &labels, &word),
            expected,
            "{symmetry:?} {labels:?} {word:?}"
        );
        zeros += usize::from(expected.is_none());
    }
    assert!((50..400).contains(&zeros), "{zeros}");
}

#[test]
fn equal_terms_have_one_representative() {
    let mut rng = Rng::with_seed(2);
    for trial in 0..600 {
        let symmetry = random_product(&mut rng, 8 + trial % 16);
        let (labels, word) = random_word(&mut rng, symmetry.slots().len());
        assert_shuffling_changes_nothing(&mut rng, &symmetry, &labels, &word);
    }
}

fn copies(factor: &Symmetry, count: usize, offset: usize) -> Symmetry {
    let width = factor.slots().len();
    Symmetry::Exchange {
        odd: false,
        parts: (0..count).map(|k| factor.shifted(offset + k * width)).collect(),
    }
}

fn all_dummies(slots: usize) -> Labels {
    Labels { fixed: 0, pairs: vec![PairClass { set: 0, flip: Flip::Even }; slots / 2] }
}

/// Each of these would take a plain Butler-Portugal search longer than anyone can wait.
#[test]
fn large_groups_need_no_factorial_search() {
    let mut rng = Rng::with_seed(3);
    let riemann = columns(&[&[0, 1], &[2, 3]]);
    let metric = Symmetry::total(0..2, false);
    let halves = |size: usize| (0..size).step_by(2).chain((1..size).step_by(2)).collect::<Vec<_>>();
    let two = |left, right| Symmetry::Each(vec![left, right]);
    let mut tangle: Vec<usize> = (0..200).collect();
    rng.shuffle(&mut tangle);
    let cases = [
        (two(Symmetry::total(0..60, true), Symmetry::total(60..120, true)), halves(120)),
        (two(copies(&metric, 20, 0), copies(&metric, 20, 40)), halves(80)),
        (two(copies(&riemann, 12, 0), copies(&metric, 24, 48)), halves(96)),
        (copies(&riemann, 24, 0), halves(96)),
        (copies(&riemann, 50, 0), tangle),
    ];
    for (symmetry, word) in cases {
        assert_shuffling_changes_nothing(&mut rng, &symmetry, &all_dummies(word.len()), &word);
    }
}

#[test]
fn many_equal_factors_with_upper_and_lower_indices_need_no_search() {
    let connection = Symmetry::Each(vec![Symmetry::Slot(0), Symmetry::total(1..3, false)]);
    let labels = Labels { fixed: 0, pairs: vec![PairClass { set: 0, flip: Flip::Never }; 90] };
    let mut word: Vec<usize> = (0..90).map(|pair| 2 * pair + usize::from(pair % 3 > 0)).collect();
    word.extend(word.clone().iter().map(|label| label ^ 1));
    let mut rng = Rng::with_seed(4);
    rng.shuffle(&mut word[90..]);
    assert_shuffling_changes_nothing(&mut rng, &copies(&connection, 30, 0), &labels, &word);
}

#[test]
fn an_interrupt_ends_the_search() {
    let group = SlotGroup::new(2, &Symmetry::total(0..2, false));
    let stop = || Err(crate::TooManyArrangements);
    let result = Minimiser::default().minimise(&group, &all_dummies(2), &mut [1, 0], &stop);
    assert_eq!(result, Err(crate::TooManyArrangements));
}
