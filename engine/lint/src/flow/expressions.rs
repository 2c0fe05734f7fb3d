//! Reads one piece of maths under the declarations in force, and shows it to the rules.

use cdbls_syntax::maths::{Head, Node, Operator};
use cdbls_tensor::algorithms::basic::collect_terms;
use cdbls_tensor::{Context, Expr, as_written};

use super::{Known, Walker};
use crate::maths::{Maths, Part, Tree, Usage, agree, build_with_stand_ins};
use crate::python::Names;

/// A larger value is not copied into each expression that pulls it in.
const MAX_PULLED_NODES: usize = 1000;

impl Walker<'_, '_> {
    pub(super) fn read(&mut self, piece: usize, usage: &Usage) -> Known {
        let document = self.document;
        let written = &document.pieces[piece];
        let Some(node) = written.tree() else {
            return Known { origin: written.reading.is_ok().then(Expr::empty), ..Known::default() };
        };
        let kernel = self.frame.kernel.as_ref().unwrap_or(&self.program.kernel);
        let cx = Context::new(&kernel.scope);
        let pulled = |pull: &Node| {
            let Head::Pull(name) = &pull.head else { return None };
            let value = match document.names.binding_at(Names::of_pull(document.text, &pull.span, name).start)
            {
                Some(binding) if document.names.bindings[binding].name == *name => self.values.get(binding),
                _ => self.imported.get(name).copied()?,
            };
            self.values.known(value).filter(|known| known.edition == kernel.edition && known.free.is_some())
        };
        let exact = |pull: &Node| {
            let known = pulled(pull).filter(|known| known.written_at.is_some())?;
            known.origin.clone().filter(|origin| origin.size() <= MAX_PULLED_NODES)
        };
        let unclean = as_written(node);
        let free_in = |pull: &Node| pulled(pull)?.free.as_deref();
        let tree = Tree::new(&cx, node, &unclean, &free_in, kernel.is_certain);
        // The user's own `post_process` may have done anything to a value.
        let is_processed = document.names.is_function("post_process");
        let (built, is_exact) =
            build_with_stand_ins(&cx, &tree, |pull| exact(pull).filter(|_| !is_processed));
        let values = &self.plain_values;
        let maths =
            Maths { document, cx: &cx, kernel, usage, tree: &tree, built: built.as_ref(), is_exact, values };
        self.report.check_maths(&maths);
        if self.describes {
            self.outcome.notes.expressions.push(maths.describe(piece));
        }

        let root = tree.root();
        let is_rule_list = root.entries().all(|entry| entry.is(Operator::Arrow)) || root.is(Operator::List);
        let keeps_indices = root.entries().all(|entry| keeps_indices(&cx, entry));
        let built = built.and_then(|built| collect_terms(&cx, &built.ok()?).ok());
        // A zero or a number can stand where no tensor can, and an equation has two sets of indices.
        let is_tensor = !root.is(Operator::Equals)
            && built.as_ref().is_some_and(|built| tree.has_unknown_pull || !built.is_number());
        let free = root
            .free()
            .filter(|_| is_tensor)
            .map(|free| free.iter().map(|index| index.expr.clone()).collect());
        let origin = built.filter(|_| tree.pulls.is_empty());
        Known {
            written_at: origin.is_some().then(|| written.span.clone()),
            origin,
            free,
            edition: kernel.edition,
            keeps_indices,
            is_rule_list,
            zooms: Vec::new(),
        }
    }
}

fn keeps_indices(cx: &Context, rule: Part) -> bool {
    let mut sides = rule.children().filter(|_| rule.is(Operator::Arrow) || rule.is(Operator::Equals));
    let (Some(left), Some(right)) = (sides.next(), sides.next()) else { return false };
    // A wildcard may match more indices than it shows, and `_{a} -> _{b}` has none of its own.
    let is_plain =
        |side: Part| side.is(Operator::Product) || !(side.expr().has_wildcards() || side.name().is_empty());
    let agrees = left.free().zip(right.free()).is_some_and(|(left, right)| agree(cx, left, right));
    right.expr().is_zero() || (agrees && is_plain(left))
}
