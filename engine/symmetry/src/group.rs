//! Signed groups of slot permutations, held as nested sets of interchangeable parts.
//!
//! Columns of a tableau, equal columns, and identical factors all have this form, and it gives
//! every orbit and stabiliser by inspection, with no Schreier-Sims step.
//!
//! The Riemann tensor is a set of two parts, its columns, that may be exchanged; each is a set of
//! two slots that may be exchanged at the cost of a sign. Two Riemann tensors are a set of two of
//! those.

use std::ops::Range;

use smallvec::SmallVec;

/// A description of a group, from which a [`SlotGroup`] is built. No slot may occur twice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symmetry {
    /// One slot.
    Slot(usize),
    /// Parts that keep their places, each with its own symmetry.
    Each(Vec<Symmetry>),
    /// Parts that may be permuted at will. They have the same form, with their slots in the same
    /// relative order, and are listed by their first slot.
    Exchange {
        /// Whether a swap of two parts costs a sign.
        odd: bool,
        /// The parts.
        parts: Vec<Symmetry>,
    },
}

/// A permutation that is its own inverse.
pub struct Generator {
    /// The pairs of slots that it swaps.
    pub swaps: Vec<(usize, usize)>,
    /// Whether it costs a sign.
    pub odd: bool,
}

impl Symmetry {
    /// Total symmetry in `slots`, or total antisymmetry if `odd`.
    pub fn total(slots: impl IntoIterator<Item = usize>, odd: bool) -> Self {
        let mut slots: Vec<usize> = slots.into_iter().collect();
        slots.sort_unstable();
        Self::Exchange { odd, parts: slots.into_iter().map(Self::Slot).collect() }
    }

    /// The same symmetry, `offset` slots further right.
    pub fn shifted(&self, offset: usize) -> Self {
        let shift = |parts: &[Self]| parts.iter().map(|part| part.shifted(offset)).collect();
        match self {
            Self::Slot(slot) => Self::Slot(slot + offset),
            Self::Each(parts) => Self::Each(shift(parts)),
            Self::Exchange { odd, parts } => Self::Exchange { odd: *odd, parts: shift(parts) },
        }
    }

    /// The slots that are mentioned, in the order of mention.
    pub fn slots(&self) -> Vec<usize> {
        match self {
            Self::Slot(slot) => vec![*slot],
            Self::Each(parts) | Self::Exchange { parts, .. } => {
                parts.iter().flat_map(Self::slots).collect()
            }
        }
    }

    /// Permutations that generate the group.
    pub fn generators(&self) -> Vec<Generator> {
        match self {
            Self::Slot(_) => Vec::new(),
            Self::Each(parts) => parts.iter().flat_map(Self::generators).collect(),
            Self::Exchange { odd, parts } => {
                let swap = |two: &[Self]| Generator {
                    swaps: two[0].slots().into_iter().zip(two[1].slots()).collect(),
                    odd: *odd,
                };
                parts.windows(2).map(swap).chain(parts.iter().flat_map(Self::generators)).collect()
            }
        }
    }
}

/// A group laid out for the search. Slots are renumbered as *places*, so that each part is one run
/// of them.
#[derive(Debug, Default)]
pub struct SlotGroup {
    pub(super) slot_at: Vec<usize>,
    pub(super) place_of: Vec<usize>,
    pub(super) parts: Vec<Part>,
    /// For each place, the parts that hold it, outermost first.
    pub(super) holders: Vec<SmallVec<[usize; 3]>>,
    /// For each place, the leftmost slot to which the group can move it. This also names its orbit.
    pub(super) leftmost: Vec<usize>,
    /// Further permutations, with their parity, that do not fit the nested form. Usually none.
    pub(super) listed: Vec<(Vec<usize>, bool)>,
}

/// One of a set of interchangeable parts.
#[derive(Clone, Debug, Default)]
pub(super) struct Part {
    pub places: Range<usize>,
    /// All the parts of the set, this one included.
    pub siblings: Range<usize>,
    pub odd: bool,
    pub last_slot: usize,
    /// Whether each slot of a part lies left of the matching slot of the next part, throughout the
    /// set.
    pub in_order: bool,
}

impl Part {
    pub fn is_slot(&self) -> bool {
        self.places.len() == 1
    }
}

impl SlotGroup {
    /// The group on `size` slots. Those that `symmetry` does not mention stay where they are.
    pub fn new(size: usize, symmetry: &Symmetry) -> Self {
        let mut group = Self { place_of: vec![usize::MAX; size], ..Self::default() };
        group.add(symmetry, &mut SmallVec::new());
        for slot in 0..size {
            if group.place_of[slot] == usize::MAX {
                group.add(&Symmetry::Slot(slot), &mut SmallVec::new());
            }
        }
        let first_places: Vec<usize> =
            (0..size).map(|place| group.first_place_of_orbit(place)).collect();
        let mut leftmost = vec![usize::MAX; size];
        for (&first, &slot) in first_places.iter().zip(&group.slot_at) {
            leftmost[first] = leftmost[first].min(slot);
        }
        group.leftmost = first_places.iter().map(|&first| leftmost[first]).collect();
        group
    }

    /// The group that moves nothing.
    pub fn trivial(size: usize) -> Self {
        Self::new(size, &Symmetry::Each(Vec::new()))
    }

    /// The number of slots.
    pub fn size(&self) -> usize {
        self.slot_at.len()
    }

    /// The part that is just `place`, if the place belongs to a totally (anti)symmetric set of
    /// slots.
    pub(super) fn slot_part(&self, place: usize) -> Option<&Part> {
        self.holders[place].last().map(|&part| &self.parts[part]).filter(|part| part.is_slot())
    }

    fn first_place_of_orbit(&self, place: usize) -> usize {
        let parts = self.holders[place].iter().map(|&part| &self.parts[part]);
        place
            - parts
                .map(|part| part.places.start - self.parts[part.siblings.start].places.start)
                .sum::<usize>()
    }

    fn add(&mut self, symmetry: &Symmetry, holders: &mut SmallVec<[usize; 3]>) {
        match symmetry {
            Symmetry::Slot(slot) => {
                self.place_of[*slot] = self.slot_at.len();
                self.slot_at.push(*slot);
                self.holders.push(holders.clone());
            }
            Symmetry::Exchange { odd, parts } if parts.len() > 1 => {
                self.add_set(parts, *odd, holders)
            }
            Symmetry::Each(parts) | Symmetry::Exchange { parts, .. } => {
                parts.iter().for_each(|part| self.add(part, holders));
            }
        }
    }

    fn add_set(&mut self, parts: &[Symmetry], odd: bool, holders: &mut SmallVec<[usize; 3]>) {
        let siblings = self.parts.len()..self.parts.len() + parts.len();
        let slots: Vec<Vec<usize>> = parts.iter().map(Symmetry::slots).collect();
        let in_order = slots
            .windows(2)
            .all(|two| two[0].iter().zip(&two[1]).all(|(left, right)| left < right));
        self.parts.resize(siblings.end, Part::default());
        for ((id, part), slots) in siblings.clone().zip(parts).zip(slots) {
            let places = self.size()..self.size() + slots.len();
            let last_slot = slots.into_iter().max().unwrap_or(0);
            self.parts[id] = Part { places, siblings: siblings.clone(), odd, last_slot, in_order };
            holders.push(id);
            self.add(part, holders);
            holders.pop();
        }
    }
}
