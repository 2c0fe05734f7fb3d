//! The index names that the terms of a sum have shown so far.

use rustc_hash::FxHashSet;

use super::IndexList;
use crate::Expr;

/// Most sums have a few names, which are quickest to search. A generated one may have new names in
/// every term.
#[derive(Default)]
pub struct Met<'a> {
    first: IndexList<'a>,
    later: FxHashSet<Expr>,
}

impl<'a> Met<'a> {
    /// Notes the index, whatever its position, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, index: &'a Expr) -> bool {
        if self.first.iter().any(|other| other.is_same_index(index)) {
            return false;
        }
        if self.first.len() < self.first.inline_size() {
            self.first.push(index);
            return true;
        }
        self.later.insert(index.detached())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Name, Role};

    #[test]
    fn each_name_is_new_once_in_either_position() {
        let all = |role| {
            (0..40).map(move |number| Expr::symbol(Name::new("i").numbered(number)).with_role(role))
        };
        let lower: Vec<_> = all(Role::Lower).collect();
        let upper: Vec<_> = all(Role::Upper).collect();
        let mut met = Met::default();
        assert!(lower.iter().all(|index| met.insert(index)));
        assert!(upper.iter().all(|index| !met.insert(index)));
    }
}
