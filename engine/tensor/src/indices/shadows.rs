//! Pairs that are summed inside a bracket, under a name that is also in use outside it.
//!
//! In `v_{a} (u_{a} u_{a} + k)` the bracket shows that the inner pair is a sum of its own. Once
//! the bracket is multiplied out nothing would show it, so reading gives the pair another name.

use itertools::Itertools;

use super::{Fresh, IndexList, Renaming, classify};
use crate::{Context, Expr, Name};

/// `None` if there is no such pair. One that cannot be renamed gets a warning.
pub fn rename_shadows(cx: &Context, expr: &Expr) -> Option<Expr> {
    Shadows { cx, whole: expr, fresh: None }.within(expr)
}

struct Shadows<'a> {
    cx: &'a Context<'a>,
    whole: &'a Expr,
    /// Made when the first shadow is found.
    fresh: Option<Fresh>,
}

impl Shadows<'_> {
    fn within(&mut self, node: &Expr) -> Option<Expr> {
        let children = node.children();
        let mut edited: Option<Vec<Expr>> = None;
        for (at, child) in children.iter().enumerate() {
            if child.is_index() || !child.has_indices() {
                continue;
            }
            let mut new = self.within(child);
            if children.len() > 1 && node.name != Name::SUM && self.cx.inherits_indices(node) {
                new = self.apart(new.as_ref().unwrap_or(child), children, at).or(new);
            }
            if let Some(new) = new {
                edited.get_or_insert_with(|| children.to_vec())[at] = new;
            }
        }
        edited.map(|children| node.with_children(children))
    }

    /// `child`, which is number `at` of the `siblings`, with its dummies out of their way.
    fn apart(&mut self, child: &Expr, siblings: &[Expr], at: usize) -> Option<Expr> {
        let cx = self.cx;
        let dummies = classify(cx, child).ok()?.dummies;
        if dummies.is_empty() {
            return None;
        }
        let mut outside = IndexList::new();
        for sibling in siblings[..at].iter().chain(&siblings[at + 1..]) {
            match sibling.is_index() {
                true => outside.push(sibling),
                false => outside.extend(classify(cx, sibling).ok()?.free),
            }
        }
        let mut renaming = Renaming::default();
        for dummy in dummies {
            if !outside.iter().any(|index| index.is_same_index(dummy)) || dummy.has_wildcards() {
                continue;
            }
            match self.fresh().like(cx, dummy) {
                Ok(new) => renaming.insert(dummy, new),
                Err(_) => cx.warn(format!(
                    "`{}` is summed inside `{child}` and is also used outside it, and no other \
                     index is declared to rename it to. Later steps may mix the two up.",
                    dummy.detached()
                )),
            }
        }
        if !renaming.is_empty() && child.arguments().next().is_none() {
            cx.warn(format!(
                "An index of `{child}` occurs more than twice. The pair on that tensor is taken as \
                 its trace, and is renamed."
            ));
        }
        (!renaming.is_empty()).then(|| renaming.apply(cx, child))
    }

    fn fresh(&mut self) -> &mut Fresh {
        let in_use = || self.whole.descendants().filter(|node| node.is_index());
        self.fresh.get_or_insert_with(|| Fresh::avoiding(in_use().unique()))
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn an_inner_pair_makes_way() {
        let session = Session::new(&["{a, b, c}::Indices", "D{#}::Derivative"]);
        for (text, expected) in [
            ("v_{a} (u_{a} u_{a} + k)", "v_{a} (u_{b} u_{b} + k)"),
            ("w_{a} D_{a}{u_{a} u_{a}}", "w_{a} D_{a}(u_{b} u_{b})"),
            ("v_{a} -> f(D_{a}{T_{a a}})", "v_{a} -> f(D_{a}(T_{b b}))"),
            ("v_{a} (u_{a} u_{a})**2", "v_{a} (u_{a} u_{a})**2"),
        ] {
            assert_eq!(session.show(&session.parse(text)), expected);
        }
    }

    #[test]
    fn an_undeclared_one_is_reported() {
        let session = Session::new(&[]);
        let cx = session.context();
        crate::parse(&cx, "v_{a} (u_{a} u_{a} + k)").unwrap();
        assert!(cx.take_warnings()[0].starts_with("`a` is summed inside"));
    }
}
