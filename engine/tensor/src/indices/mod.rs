//! Indices: which are free and which are dummies, and how dummies get new names.

mod classify;
mod fresh;
mod met;
mod relabel;
mod shadows;
mod slots;

pub use classify::{IndexFault, IndexList, Indices, check, classify, free_indices_agree};
pub use fresh::Fresh;
pub use met::Met;
pub use relabel::{Renaming, Surroundings, separate_dummies};
pub(crate) use shadows::rename_shadows;
pub use slots::{Slot, for_each_slot, is_in_every_term, map_slots, shows_slots, slots};

use std::cmp::Ordering;

use crate::{Expr, Role};

/// The order of index names, position aside. Numbers compare by value.
pub fn name_order(left: &Expr, right: &Expr) -> Ordering {
    left.name.cmp(&right.name).then_with(|| left.coefficient.cmp(&right.coefficient)).then_with(
        || {
            let mut orders = left
                .children()
                .iter()
                .zip(right.children())
                .map(|(left, right)| name_order(left, right));
            orders
                .find(|order| order.is_ne())
                .unwrap_or_else(|| left.children().len().cmp(&right.children().len()))
        },
    )
}

/// Upper for lower, and lower for upper.
pub fn opposite(role: Role) -> Role {
    match role {
        Role::Lower => Role::Upper,
        Role::Upper => Role::Lower,
        Role::Argument => Role::Argument,
    }
}
