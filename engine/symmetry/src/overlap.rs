//! Symmetries that share slots, as when one tensor has two tableaux on the same indices.
//!
//! They generate a group of no particular form, so its elements are listed and tried in turn.

use std::cmp::Ordering;

use indexmap::IndexSet;

use super::{Labels, Minimiser, Outcome, SlotGroup, Symmetry};

/// The most permutations that are listed.
const MOST_ELEMENTS: usize = 200_000;

impl SlotGroup {
    /// Adds the group that `symmetries` generate, which must be the same on parts that can be
    /// exchanged. `None` if it is too large to list.
    pub fn with_overlapping(mut self, symmetries: &[Symmetry]) -> Option<Self> {
        let generators: Vec<_> = symmetries.iter().flat_map(Symmetry::generators).collect();
        if generators.is_empty() {
            return Some(self);
        }
        let mut elements = IndexSet::from([((0..self.size()).collect::<Vec<_>>(), false)]);
        let mut done = 0;
        while let Some((element, odd)) = elements.get_index(done).cloned() {
            for generator in &generators {
                let mut next = element.clone();
                generator.swaps.iter().for_each(|&(one, other)| next.swap(one, other));
                elements.insert((next, odd ^ generator.odd));
            }
            if elements.len() > MOST_ELEMENTS {
                return None;
            }
            done += 1;
        }
        self.listed = elements.into_iter().collect();
        Some(self)
    }
}

impl Minimiser {
    pub(super) fn minimise_listed<E: From<crate::TooManyArrangements>>(
        &mut self,
        group: &SlotGroup,
        labels: &Labels,
        word: &mut [usize],
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Outcome, E> {
        let input = word.to_vec();
        let is_single = |label| {
            label < labels.fixed && input.iter().filter(|&&other| other == label).count() == 1
        };
        let singles = |word: &[usize]| -> Vec<usize> {
            word.iter().map(|&label| if is_single(label) { label } else { usize::MAX }).collect()
        };
        let mut best = None;
        for (element, odd) in &group.listed {
            let mut next: Vec<usize> = element.iter().map(|&slot| input[slot]).collect();
            let outcome = self.minimise_nested(group, labels, &mut next, poll)?.negated_if(*odd);
            match best
                .map_or(Ordering::Less, |_| (singles(&next), &next[..]).cmp(&(singles(word), word)))
            {
                _ if outcome == Outcome::Zero => return Ok(Outcome::Zero),
                Ordering::Equal if best != Some(outcome) => return Ok(Outcome::Zero),
                Ordering::Less => {
                    word.copy_from_slice(&next);
                    best = Some(outcome);
                }
                _ => {}
            }
        }
        Ok(best.unwrap_or(Outcome::Plus))
    }
}
