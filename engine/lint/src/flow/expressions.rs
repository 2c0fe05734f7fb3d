//! Reads one piece of maths under the declarations in force, and shows it to the rules.

use cdbls_syntax::Span;
use cdbls_syntax::maths::{Head, Node, Operator};
use cdbls_tensor::collect::collect_terms;
use cdbls_tensor::{Context, Expr, as_written};
use rustc_hash::FxHashMap;

use super::verdict::Circumstances;
use super::{Known, Verdict, Walker};
use crate::library;
use crate::maths::{
    Built, Maths, Part, Pulled, Surroundings, Tree, Usage, agree, build_with_stand_ins,
};
use crate::python::Names;

/// A larger value is not copied into each expression that pulls it in.
const MAX_PULLED_NODES: usize = 1000;

impl Walker<'_, '_> {
    /// `piece` is its number in the document.
    pub(super) fn read(&mut self, piece: usize, usage: &Usage) -> Known {
        let written = &self.document.pieces[piece];
        let Some(node) = written.tree() else {
            return Known { origin: written.reading.is_ok().then(Expr::empty), ..Known::default() };
        };
        let pulled = written.pulls().map(|(pull, name)| self.pulled(pull, name)).collect();
        let mut circumstances = Circumstances::new(self.document, self.kernel(), usage, pulled);
        circumstances.is_certain &=
            !(self.is_library && library::may_need_declarations(self.document, node));
        let holds = |verdict: &Verdict| {
            let around = Surroundings::new(self.document, &self.kernel().scope, &self.plain_values);
            verdict.holds(&circumstances, &around, self.report)
        };
        let (known, verdict) = match written.verdict.take().filter(|verdict| holds(verdict)) {
            Some(verdict) => (verdict.known.clone(), Some(verdict)),
            None => self.judge(piece, node, usage, circumstances),
        };
        written.verdict.set(verdict);
        let written_at = known.origin.is_some().then(|| written.span.clone());
        Known { written_at, edition: self.kernel().edition, ..known }
    }

    /// What is known of the value of the `@(name)` at `pull`.
    fn pulled(&self, pull: &Span, name: &str) -> Option<Pulled> {
        let names = &self.document.names;
        let value = match names.binding_at(Names::of_pull(self.document.text, pull, name).start) {
            Some(binding) if names.bindings[binding].name == name => self.values.get(binding),
            _ => self.imported.get(name).copied()?,
        };
        let known =
            self.values.known(value).filter(|known| known.edition == self.kernel().edition)?;
        // The user's own `post_process` may have done anything to a value.
        let is_as_written = known.written_at.is_some() && !names.is_function("post_process");
        let exact = known
            .origin
            .clone()
            .filter(|origin| is_as_written && origin.size() <= MAX_PULLED_NODES);
        Some(Pulled { free: known.free.clone()?, exact })
    }

    /// Gives a verdict too, if one is wanted and can be kept.
    fn judge(
        &mut self,
        piece: usize,
        node: &Node,
        usage: &Usage,
        circumstances: Circumstances,
    ) -> (Known, Option<Box<Verdict>>) {
        let kernel = self.frame.kernel.as_ref().unwrap_or(&self.program.kernel);
        let cx = Context::new(&kernel.scope);
        let names = self.document.pieces[piece].pulls().map(|(_, name)| name);
        let values: FxHashMap<_, _> = names.zip(&circumstances.pulled).collect();
        let pulled = |pull: &Node| match &pull.head {
            Head::Pull(name) => values[name.as_str()].as_ref(),
            _ => None,
        };
        let unclean = as_written(node);
        let free_in = |pull: &Node| pulled(pull).map(|value| value.free.as_slice());
        let tree = Tree::new(&cx, node, &unclean, &free_in, circumstances.is_certain);
        let Built { expr: built, is_exact } =
            build_with_stand_ins(&cx, &tree, |pull| pulled(pull)?.exact.clone());
        let around = Surroundings::new(self.document, &kernel.scope, &self.plain_values);
        let maths = Maths {
            text: self.document.text,
            cx: &cx,
            usage,
            tree: &tree,
            built: built.as_ref(),
            is_exact,
            is_certain: circumstances.is_certain,
            has_index_sets: circumstances.has_index_sets,
            declared: circumstances.declared,
            has_scopes: circumstances.has_scopes,
            around: &around,
        };
        let silence = self.report.check_maths(&maths);
        if self.describes {
            self.outcome.notes.expressions.push(maths.describe(piece, kernel));
        }
        let known = know(&cx, &tree, built, is_exact);
        let verdict = self.program.memo.as_mut().and_then(|memo| {
            memo.judged += 1;
            Verdict::new(known.clone(), circumstances, &cx, around, silence?).map(Box::new)
        });
        (known, verdict)
    }
}

/// All that follows from the maths itself, wherever it stands.
fn know(
    cx: &Context,
    tree: &Tree,
    built: Option<cdbls_tensor::Result<Expr>>,
    is_exact: bool,
) -> Known {
    let root = tree.root();
    let built = built.and_then(|built| collect_terms(cx, &built.ok()?).ok());
    // A zero or a number can stand where no tensor can, and an equation has two sets of indices.
    let is_tensor = !root.is(Operator::Equals)
        && built.as_ref().is_some_and(|built| tree.has_unknown_pull || !built.is_number());
    let free = root.free().filter(|_| is_tensor);
    Known {
        outline: built.clone().filter(|_| is_exact),
        origin: built.filter(|_| tree.pulls.is_empty()),
        free: free.map(|free| free.iter().map(|index| index.expr.clone()).collect()),
        keeps_indices: root.entries().all(|entry| keeps_indices(cx, entry)),
        is_rule_list: root.is(Operator::Arrow) || root.is(Operator::List),
        ..Known::default()
    }
}

fn keeps_indices(cx: &Context, rule: Part) -> bool {
    let mut sides =
        rule.children().filter(|_| rule.is(Operator::Arrow) || rule.is(Operator::Equals));
    let Some(left) = sides.next() else { return false };
    let Some(right) = sides.next() else { return false };
    // A wildcard may match more indices than it shows, and `_{a} -> _{b}` has none of its own.
    let is_plain = |side: Part| {
        side.is(Operator::Product) || !(side.expr().has_wildcards() || side.name().is_empty())
    };
    let agrees = left.free().zip(right.free()).is_some_and(|(left, right)| agree(cx, left, right));
    right.expr().is_zero() || (agrees && is_plain(left))
}
