//! What the rules are about, so that everything else can be left alone at a glance.

use rustc_hash::FxHashSet;

use crate::scalars::{Derivative, derivative_parts, without_declared_arguments};
use crate::tables::ComponentRules;
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Role};

/// A name and its number of indices and arguments: the scalar `R` is not the tensor `R_{a b}`.
pub type Head = (Name, usize);

pub fn head(node: &Expr) -> Head {
    (node.name, node.children().len())
}

#[derive(Default)]
pub struct Subjects {
    /// The left sides of the rules, and what is differentiated on them.
    heads: FxHashSet<Head>,
    names: FxHashSet<Name>,
    /// The index positions in which each tensor has rules.
    positions: FxHashSet<(Name, Vec<Role>)>,
    differentiated: FxHashSet<Head>,
    /// What has an abstract index anywhere. `c_{1}` alone may be just a name.
    tensors: FxHashSet<Head>,
    has_symbols: bool,
}

impl Subjects {
    pub fn new(cx: &Context, rules: &ComponentRules, expr: &Expr) -> Subjects {
        let mut subjects = Subjects::default();
        let is_arithmetic = |node: &Expr| {
            matches!(node.name, Name::SUM | Name::PRODUCT | Name::POWER | Name::NUMBER)
        };
        for pattern in rules.patterns().filter(|pattern| !is_arithmetic(pattern)) {
            subjects.heads.insert(head(pattern));
            subjects.positions.insert(positions(pattern));
            subjects.has_symbols |= pattern.is_leaf();
            let mut inner = pattern;
            while let Some(Derivative { argument, .. }) = derivative_parts(cx, inner) {
                inner = argument;
            }
            if inner != pattern && !is_arithmetic(inner) {
                subjects.heads.insert(head(inner));
                subjects.differentiated.insert(head(inner));
            }
        }
        subjects.names = subjects.heads.iter().map(|&(name, _)| name).collect();
        for node in rules.patterns().chain(expr.descendants()) {
            if subjects.heads.contains(&head(node))
                && node.indices().any(|index| !cx.is_value(index))
            {
                subjects.tensors.insert(head(node));
            }
        }
        subjects
    }

    /// Whether a rule may bear on anything in `expr`.
    pub fn occur_in(&self, cx: &Context, expr: &Expr) -> bool {
        !self.heads.is_empty()
            && (self.include(cx, expr) || expr.arguments().any(|part| self.occur_in(cx, part)))
    }

    pub fn are_differentiated_in(&self, cx: &Context, expr: &Expr) -> bool {
        let mut derivatives = expr.descendants().filter_map(|node| derivative_parts(cx, node));
        !self.heads.is_empty() && derivatives.any(|found| self.occur_in(cx, found.argument))
    }

    /// Whether a rule may bear on `node` itself.
    pub fn include(&self, cx: &Context, node: &Expr) -> bool {
        if matches!(node.name, Name::SUM | Name::PRODUCT | Name::POWER | Name::NUMBER) {
            return false;
        }
        let is_bare_subject = || {
            without_declared_arguments(cx, node)
                .is_some_and(|bare| self.heads.contains(&head(&bare)))
        };
        (self.names.contains(&node.name) && (self.heads.contains(&head(node)) || is_bare_subject()))
            || self.determine(cx, node)
    }

    /// Whether the rules say something about `node` without giving it, so that it is no constant:
    /// they give it in other index positions, give its derivative, or give what it is made from.
    pub fn bear_on(&self, cx: &Context, node: &Expr) -> bool {
        let is_in_other_position = node.indices().next().is_some()
            && self.heads.contains(&head(node))
            && !self.positions.contains(&positions(node));
        is_in_other_position
            || self.differentiated.contains(&head(node))
            || self.determine(cx, node)
    }

    /// Whether a component that no rule gives is zero, like those of any tensor with rules.
    pub fn is_tensor(&self, cx: &Context, component: &Expr) -> bool {
        let kinds =
            Kinds::of(&[Kind::Metric, Kind::InverseMetric, Kind::Symmetric, Kind::Diagonal]);
        self.tensors.contains(&head(component))
            || component.indices().all(|index| cx.is(index, Kind::Coordinate))
            || cx.is(component, kinds | Kinds::ANTISYMMETRIC)
    }

    /// Whether `node` is a determinant or trace of a subject, or depends on a symbol that is one.
    fn determine(&self, cx: &Context, node: &Expr) -> bool {
        let source = cx.declaration(node, Kind::Determinant | Kind::Trace);
        let source = source.and_then(|found| found.property.argument("object"));
        let is_subject = |object: &Expr| self.heads.contains(&head(object));
        source.is_some_and(is_subject)
            || (self.has_symbols
                && Dependence::declared(cx, node).any(|on| on.is_leaf() && is_subject(on)))
    }
}

fn positions(node: &Expr) -> (Name, Vec<Role>) {
    (node.name, node.children().iter().map(|child| child.role).collect())
}
