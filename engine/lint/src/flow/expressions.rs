//! Reads one piece of maths under the declarations in force, and shows it to the rules.

use cdbls_syntax::maths::{Head, Node, Operator};
use cdbls_tensor::{Context, Expr, as_written};

use super::values::Value;
use super::{Known, Walker};
use crate::maths::{Maths, Part, Tree, Usage, agree, build_with_stand_ins};
use crate::python::Names;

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
                Some(binding) => {
                    (document.names.bindings[binding].name == *name).then(|| self.values.get(binding))?
                }
                None => self.imported.get(name).copied().unwrap_or(Value::Unknown),
            };
            let (free, edition) = self.values.known(value)?.free.as_ref()?;
            (*edition == kernel.edition).then_some(free.as_slice())
        };
        let unclean = as_written(node);
        let tree = Tree::new(&cx, node, &unclean, &pulled, kernel.is_certain);
        let built = build_with_stand_ins(&cx, &tree);
        let maths = Maths {
            document,
            cx: &cx,
            kernel,
            usage,
            tree: &tree,
            built: built.as_ref(),
            values: &self.plain_values,
        };
        self.report.check_maths(&maths);
        if self.describes {
            self.outcome.notes.expressions.push(maths.describe(piece));
        }

        let root = tree.root();
        let is_rule_list = root.entries().all(|entry| entry.is(Operator::Arrow)) || root.is(Operator::List);
        let keeps_indices = root.entries().all(|entry| keeps_indices(&cx, entry));
        let built = built.and_then(Result::ok);
        // A zero or a number can stand where no tensor can, and an equation has two sets of indices.
        let is_tensor = !root.is(Operator::Equals)
            && built
                .as_ref()
                .is_some_and(|built| tree.has_unknown_pull || !(built.is_zero() || built.is_number()));
        let free = root
            .free()
            .filter(|_| is_tensor)
            .map(|free| free.iter().map(|index| index.expr.clone()).collect());
        let origin = built.filter(|_| tree.pulls.is_empty());
        Known {
            written_at: origin.is_some().then(|| written.span.clone()),
            origin,
            free: free.map(|free| (free, kernel.edition)),
            keeps_indices,
            is_rule_list,
            zooms: Vec::new(),
        }
    }
}

fn keeps_indices(cx: &Context, rule: Part) -> bool {
    let mut sides = rule.children().filter(|_| rule.is(Operator::Arrow) || rule.is(Operator::Equals));
    let (Some(left), Some(right)) = (sides.next(), sides.next()) else { return false };
    // A rule may also rename an index, or turn a plain function into a derivative.
    let is_plain =
        |side: Part| !side.expr().has_wildcards() && !side.name().is_empty() || side.is(Operator::Product);
    let agrees = left.free().zip(right.free()).is_some_and(|(left, right)| agree(cx, left, right));
    right.expr().is_zero() || (agrees && is_plain(left))
}
