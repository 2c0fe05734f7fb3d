//! Turns a piece of maths into what an editor shows about it.

use cdbls_syntax::maths::Head;
use cdbls_tensor::{Kinds, Name};

use super::{Index, Maths, Usage};
use crate::analysis::{Described, FreeIndex, IndexKind, IndexUse};
use crate::flow::Kernel;

impl Maths<'_> {
    pub fn describe(&self, piece: usize, kernel: &Kernel) -> Described {
        let name = match self.usage {
            Usage::Definition(target) => Some(target.clone()),
            _ => None,
        };
        let describe = |index: &Index| FreeIndex {
            name: index.expr.detached().to_string(),
            role: index.expr.role,
        };
        let free = self.root().free().map(|free| free.iter().map(describe).collect());
        let mut covered = Vec::new();
        for part in self.root().descendants().filter(|part| !part.name().is_empty()) {
            let found = self.cx.declarations(part.expr(), Kinds::ALL);
            let numbers = found.into_iter().filter_map(|declaration| kernel.number_of(declaration));
            covered.extend(numbers.map(|number| (part.name_span(self.text), number)));
        }
        covered.dedup();
        Described { piece, name, free, indices: self.index_uses(), covered }
    }

    fn index_uses(&self) -> Vec<IndexUse> {
        let tree = self.tree;
        // Each index points to an earlier one of its group, or to itself.
        let mut leaders: Vec<usize> = (0..tree.items.len()).collect();
        let leader = |leaders: &[usize], mut at: usize| {
            while leaders[at] != at {
                at = leaders[at];
            }
            at
        };
        let pairs = tree.pairs.iter().map(|(first, second)| (first.at, second.at));
        for (first, second) in pairs.clone().chain(tree.links.iter().copied()) {
            if tree.part(first).is_index() && tree.part(second).is_index() {
                let first = leader(&leaders, first);
                let second = leader(&leaders, second);
                leaders[first.max(second)] = first.min(second);
            }
        }
        let mut is_dummy = vec![false; leaders.len()];
        pairs.flat_map(<[usize; 2]>::from).for_each(|at| is_dummy[leader(&leaders, at)] = true);

        let indices = self
            .root()
            .descendants()
            .filter(|part| part.is_index() && part.expr().name != Name::ANY_CHILDREN);
        let describe = |part: super::Part| {
            let group = leader(&leaders, part.at);
            let kind = match (self.cx.is_value(part.expr()), is_dummy[group]) {
                (true, _) => IndexKind::Value,
                (false, true) => IndexKind::Dummy,
                (false, false) => IndexKind::Free,
            };
            let name = match &part.node().head {
                Head::Integer(digits) => Name::new(digits),
                _ => part.expr().name,
            };
            IndexUse { name: name.text(), span: part.span(), role: part.node().role, kind, group }
        };
        indices.map(describe).collect()
    }
}
