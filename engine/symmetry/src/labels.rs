//! The labels of a term, and the renamings of them that keep its value.

/// Whether the two members of a dummy pair may trade slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flip {
    /// They may not.
    Never,
    /// They may, at no cost.
    Even,
    /// They may, at the cost of a sign.
    Odd,
}

/// Dummy pairs of equal class may trade names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PairClass {
    /// Any number that tells the index sets apart.
    pub set: usize,
    /// Whether the members of a pair may trade slots.
    pub flip: Flip,
}

/// Labels are numbers, and a smaller one is preferred. Those below `fixed` are never renamed, and
/// may occur any number of times. After them come the dummies: each pair has two successive labels,
/// each used once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Labels {
    /// The number of different free indices and values.
    pub fixed: usize,
    /// The class of each dummy pair.
    pub pairs: Vec<PairClass>,
}

/// What the search needs to know of the input. A label is identified by the place where it started.
#[derive(Default)]
pub(super) struct Sources {
    /// Labels that a renaming can turn into each other have the same kind, which is the least of
    /// them.
    pub kind: Vec<usize>,
    /// The other member of each dummy's pair.
    pub partner: Vec<Option<usize>>,
    /// The first members of the pairs whose flip is odd.
    pub odd_firsts: Vec<usize>,
    /// The labels that are no dummies and occur once, least first.
    pub singles: Vec<usize>,
    /// For each kind, the least label that has not been handed out.
    unused: Vec<usize>,
    /// Where each label occurs (last), and how often.
    occurrences: Vec<(usize, usize)>,
}

impl Sources {
    pub fn read(&mut self, labels: &Labels, by_place: impl ExactSizeIterator<Item = usize>) {
        let count = labels.fixed + 2 * labels.pairs.len();
        self.partner.clear();
        self.partner.resize(by_place.len(), None);
        self.kind.clear();
        self.kind.extend(by_place);
        self.occurrences.clear();
        self.occurrences.resize(count, (0, 0));
        for (place, &label) in self.kind.iter().enumerate() {
            self.occurrences[label] = (place, self.occurrences[label].1 + 1);
        }
        self.unused.clear();
        self.unused.extend(0..count);
        self.singles.clear();
        let once = self.occurrences[..labels.fixed].iter().filter(|(_, times)| *times == 1);
        self.singles.extend(once.map(|(place, _)| place));
        self.odd_firsts.clear();
        for (pair, class) in labels.pairs.iter().enumerate() {
            let [first, second] =
                [0, 1].map(|member| self.occurrences[labels.fixed + 2 * pair + member].0);
            let kind = labels.fixed
                + 2 * labels.pairs.iter().position(|other| other == class).unwrap_or(pair);
            self.kind[first] = kind;
            self.kind[second] = kind + usize::from(class.flip == Flip::Never);
            self.partner[first] = Some(second);
            self.partner[second] = Some(first);
            if class.flip == Flip::Odd {
                self.odd_firsts.push(first);
            }
        }
    }

    /// The label that `source` gets if its partner, if any, comes later.
    pub fn opening_label(&self, source: usize) -> usize {
        self.unused[self.kind[source]]
    }

    /// Hands out the opening label of the dummy `source`, and returns the label left for its
    /// partner.
    pub fn open_pair(&mut self, labels: &Labels, source: usize) -> usize {
        let opened = self.opening_label(source) - labels.fixed;
        let pair = opened / 2;
        let next =
            (pair + 1..labels.pairs.len()).find(|&other| labels.pairs[other] == labels.pairs[pair]);
        if let Some(next) = next {
            let first_kind = labels.fixed + ((self.kind[source] - labels.fixed) & !1);
            self.unused[first_kind] = labels.fixed + 2 * next;
            self.unused[first_kind + 1] = labels.fixed + 2 * next + 1;
        }
        labels.fixed + (opened ^ 1)
    }
}
