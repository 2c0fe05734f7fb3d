//! The subgroup that is still at the search's disposal: which parts may trade places without
//! changing the labels chosen so far.
//!
//! In `u_{a} u_{b} u_{c}` the three factors begin in one cell, as any may take any other's place.
//! One whose label is final is pinned, and the search goes on with the cell of the other two.

use super::group::SlotGroup;

/// Parts of one set are interchangeable if they are in the same cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// None of its slots has a label yet.
    Untouched,
    /// It may not move.
    Pinned,
    /// All its slots have labels, but no partner of a dummy in it has one. The number tells
    /// patterns apart.
    Open(usize),
}

#[derive(Default)]
pub(super) struct Cells(pub Vec<Cell>);

impl Cells {
    pub fn reset(&mut self, group: &SlotGroup) {
        self.0.clear();
        self.0.resize(group.parts.len(), Cell::Untouched);
    }

    pub fn pin(&mut self, group: &SlotGroup, place: usize) {
        for &part in &group.holders[place] {
            self.0[part] = Cell::Pinned;
        }
    }

    /// Lists the places whose label can be brought to `place`, leaving its `held` outermost parts
    /// where they are. Places of one totally (anti)symmetric set come together.
    pub fn orbit(&self, group: &SlotGroup, place: usize, held: usize, out: &mut Vec<usize>) {
        out.clear();
        out.push(place);
        for &part in group.holders[place][held..].iter().rev() {
            if self.0[part] == Cell::Pinned {
                continue;
            }
            let inside = out.len();
            let start = group.parts[part].places.start;
            for other in group.parts[part].siblings.clone() {
                if other != part && self.0[other] == self.0[part] {
                    for k in 0..inside {
                        out.push(out[k] - start + group.parts[other].places.start);
                    }
                }
            }
        }
    }

    /// Whether `from` lies in the orbit of `to`, while no part is open.
    pub fn connects(&self, group: &SlotGroup, from: usize, to: usize) -> bool {
        let mut holders = group.holders[from].iter().zip(&group.holders[to]);
        group.leftmost[from] == group.leftmost[to]
            && holders.find(|(one, other)| one != other).is_none_or(|(&one, &other)| {
                self.0[one] == Cell::Untouched && self.0[other] == Cell::Untouched
            })
    }

    /// The first place in the orbit of `place`.
    pub fn first_in_orbit(&self, group: &SlotGroup, place: usize) -> usize {
        let mut first = place;
        for &part in &group.holders[place] {
            if self.0[part] != Cell::Pinned
                && let Some(other) = self.first_in_cell(group, part, self.0[part])
            {
                first -= group.parts[part].places.start - group.parts[other].places.start;
            }
        }
        first
    }

    /// The first part of the set of `part` that lies in `cell`.
    pub fn first_in_cell(&self, group: &SlotGroup, part: usize, cell: Cell) -> Option<usize> {
        group.parts[part].siblings.clone().find(|&other| self.0[other] == cell)
    }
}
