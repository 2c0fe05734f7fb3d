//! Arrangements of the input's labels over the places, and the weeding out of equivalent ones.

use rustc_hash::FxHashMap;

use super::cells::{Cell, Cells};
use super::group::SlotGroup;
use super::labels::Sources;

/// A list of arrangements in one buffer. Each is the source at every place, the place of every
/// source, and the parity of the permutation.
#[derive(Default)]
pub(super) struct Arrangements {
    size: usize,
    data: Vec<usize>,
}

/// A view of one of [`Arrangements`].
#[derive(Clone, Copy)]
pub(super) struct Arrangement<'a> {
    pub source_at: &'a [usize],
    pub place_of: &'a [usize],
    odd: bool,
}

impl Arrangement<'_> {
    /// Where the partner of the dummy at `place` is.
    pub fn partner_place(&self, sources: &Sources, place: usize) -> Option<usize> {
        sources.partner[self.source_at[place]].map(|partner| self.place_of[partner])
    }

    /// The sign, once the pairs that can be flipped have their first member on the left.
    pub fn is_odd(&self, group: &SlotGroup, sources: &Sources) -> bool {
        let slot = |source: usize| group.slot_at[self.place_of[source]];
        let flipped = |&first: &usize| {
            sources.partner[first].is_some_and(|second| slot(second) < slot(first))
        };
        sources.odd_firsts.iter().fold(self.odd, |odd, first| odd ^ flipped(first))
    }
}

impl Arrangements {
    pub fn clear(&mut self, size: usize) {
        self.size = size;
        self.data.clear();
    }

    pub fn push_identity(&mut self) {
        self.data.extend((0..self.size).chain(0..self.size).chain([0]));
    }

    pub fn push(&mut self, arrangement: Arrangement) {
        self.data.extend_from_slice(arrangement.source_at);
        self.data.extend_from_slice(arrangement.place_of);
        self.data.push(arrangement.odd.into());
    }

    pub fn len(&self) -> usize {
        self.data.len() / self.stride()
    }

    pub fn get(&self, which: usize) -> Arrangement<'_> {
        let (source_at, rest) = self.data[which * self.stride()..].split_at(self.size);
        Arrangement { source_at, place_of: &rest[..self.size], odd: rest[self.size] == 1 }
    }

    /// Brings the label at `from` to `to`, in the same orbit, by swapping parts from the outside
    /// in.
    pub fn bring(&mut self, which: usize, group: &SlotGroup, mut from: usize, to: usize) {
        let start = which * self.stride();
        let (source_at, rest) = self.data[start..].split_at_mut(self.size);
        for (depth, &target) in group.holders[to].iter().enumerate() {
            let holder = group.holders[from][depth];
            if holder == target {
                continue;
            }
            let holder = &group.parts[holder];
            let target = &group.parts[target];
            for (one, other) in holder.places.clone().zip(target.places.clone()) {
                source_at.swap(one, other);
                rest[source_at[one]] = one;
                rest[source_at[other]] = other;
            }
            rest[self.size] ^= usize::from(target.odd);
            from = from - holder.places.start + target.places.start;
        }
    }

    /// Copies to `distinct` one of each set of arrangements that are seen to lead to the same word.
    /// Returns false if two of them differ in sign, so that the term vanishes.
    pub fn weed<E>(
        &mut self,
        group: &SlotGroup,
        sources: &Sources,
        cells: &Cells,
        distinct: &mut Self,
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<bool, E> {
        let mut signs: FxHashMap<Vec<(usize, Option<usize>)>, bool> = FxHashMap::default();
        let mut walk = Walk::default();
        distinct.clear(self.size);
        for which in 0..self.len() {
            poll()?;
            walk.tidy(self, which, group, sources, cells);
            let tidied = self.get(which);
            let wiring = |place| {
                (sources.kind[tidied.source_at[place]], tidied.partner_place(sources, place))
            };
            let odd = tidied.is_odd(group, sources);
            match signs.insert((0..self.size).map(wiring).collect(), odd) {
                None => distinct.push(tidied),
                Some(earlier) if earlier != odd => return Ok(false),
                Some(_) => {}
            }
        }
        Ok(true)
    }

    fn stride(&self) -> usize {
        2 * self.size + 1
    }
}

/// Puts the parts that can still move in the order in which a walk along the contractions meets
/// them.
///
/// Arrangements that the remaining group relates become equal. So do most that differ by a symmetry
/// of the term itself, such as the exchange of two equal scalars; missing one of those only costs
/// time.
#[derive(Default)]
struct Walk {
    cells: Cells,
    queue: Vec<usize>,
    queued: Vec<bool>,
    orbit: Vec<usize>,
}

impl Walk {
    fn tidy(
        &mut self,
        list: &mut Arrangements,
        which: usize,
        group: &SlotGroup,
        sources: &Sources,
        cells: &Cells,
    ) {
        self.cells.0.clone_from(&cells.0);
        self.queue.clear();
        self.queued.clear();
        self.queued.resize(group.size(), false);
        for place in 0..group.size() {
            if group.holders[place].first().is_none_or(|&part| cells.0[part] == Cell::Pinned) {
                self.enqueue_factor(group, place);
            }
        }
        for step in 0..group.size() {
            if step == self.queue.len() {
                let unreached = self.queued.iter().position(|queued| !queued);
                self.enqueue_factor(group, unreached.unwrap_or(0));
            }
            let place = self.queue[step];
            self.cells.orbit(group, place, 0, &mut self.orbit);
            let source_at = list.get(which).source_at;
            let least = self.orbit.iter().copied().min_by_key(|&other| source_at[other]);
            list.bring(which, group, least.unwrap_or(place), place);
            self.cells.pin(group, place);
            if let Some(partner) = list.get(which).partner_place(sources, place) {
                let first = self.cells.first_in_orbit(group, partner);
                list.bring(which, group, partner, first);
                self.cells.pin(group, first);
                self.enqueue_factor(group, first);
            }
        }
    }

    /// Queues all the places of the outermost part around `place`.
    fn enqueue_factor(&mut self, group: &SlotGroup, place: usize) {
        if !self.queued[place] {
            let outermost = group.holders[place].first();
            let places =
                outermost.map_or(place..place + 1, |&part| group.parts[part].places.clone());
            self.queued[places.clone()].fill(true);
            self.queue.extend(places);
        }
    }
}
