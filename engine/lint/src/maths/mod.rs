//! One piece of maths as the rules see it: the written tree, read under the declarations in force.

mod describe;
mod indices;
mod part;

use cdbls_syntax::Span;
use cdbls_syntax::maths::{Head, Node, Operator};
use cdbls_tensor::indices::IndexFault;
use cdbls_tensor::{Context, ErrorKind, Expr, Name, build};
use rustc_hash::FxHashMap;

pub use indices::{Fault, FaultKind, Index, agree};
pub use part::{Part, Tree, name_span};

use crate::Severity;
use crate::document::{Document, descendants};
use crate::flow::Kernel;

pub struct Maths<'a> {
    pub document: &'a Document<'a>,
    pub cx: &'a Context<'a>,
    pub kernel: &'a Kernel,
    pub usage: &'a Usage<'a>,
    pub tree: &'a Tree<'a>,
    /// What the engine makes of it, with stand-ins for what it pulls in. `None` if no stand-in would do.
    pub built: Option<&'a cdbls_tensor::Result<Expr>>,
    /// Whether `built` needed no stand-in.
    pub is_exact: bool,
    /// The bindings of the counters of the loops around it, and of the targets of `:=` so far whose own name does
    /// not occur in their value.
    pub values: &'a FxHashMap<&'a str, usize>,
}

/// What a piece of maths is for.
#[derive(Debug)]
pub enum Usage<'a> {
    /// With its target.
    Definition(Span),
    /// The pattern or the arguments of a property.
    Declaration,
    /// An argument of the named algorithm, other than the expression that it works on.
    Parameter(&'a str),
    Other,
}

impl<'a> Maths<'a> {
    pub fn root(&self) -> Part<'a> {
        self.tree.root()
    }

    pub fn is_declaration(&self) -> bool {
        matches!(self.usage, Usage::Declaration)
    }

    /// The names in an expression that are not indices. A declaration has none.
    pub fn tensors(&self) -> impl Iterator<Item = Part<'a>> + use<'a> {
        self.tree.tensors().take(if self.is_declaration() { 0 } else { usize::MAX })
    }

    /// The pattern, without its conditions, and the replacement of each rule.
    pub fn rules(&self) -> impl Iterator<Item = (Part<'a>, Part<'a>)> + use<'a> {
        let takes_equations = matches!(self.usage, Usage::Parameter("substitute" | "vary"));
        self.root().entries().filter_map(move |entry| {
            let is_rule = entry.is(Operator::Arrow) || (takes_equations && entry.is(Operator::Equals));
            let mut sides = entry.children().filter(|_| is_rule);
            let (left, right) = (sides.next()?, sides.next()?);
            Some((if left.is(Operator::Conditional) { left.children().next()? } else { left }, right))
        })
    }

    /// An error if the engine stops at `fault`, and otherwise a warning.
    pub fn severity(&self, fault: &Fault) -> Severity {
        let stops = |built: &cdbls_tensor::Result<Expr>| match built.as_ref().map_err(|error| error.kind()) {
            Err(ErrorKind::Index(IndexFault::SamePosition(_))) => {
                matches!(fault.kind, FaultKind::SamePosition { on_derivative: true, .. })
            }
            Err(ErrorKind::Index(_)) => !matches!(fault.kind, FaultKind::SamePosition { .. }),
            _ => false,
        };
        // The zero that stands in for an unknown value wipes out the rest of its term, faults included.
        let stops_alone = || {
            let site = self.tree.part(fault.site);
            self.tree.has_unknown_pull
                && !descendants(site.node()).any(|node| matches!(node.head, Head::Pull(_)))
                && stops(&build(self.cx, site.node(), &|_| None))
        };
        if fault.is_checked && (self.built.is_some_and(stops) || stops_alone()) {
            Severity::Error
        } else {
            Severity::Warning
        }
    }

    /// Whether `part` stands where it is searched for or listed, and so says nothing about a value.
    pub fn is_pattern(&self, part: Part) -> bool {
        let is_left_of_rule =
            |side: Part| side.is_first() && side.parent().is_some_and(|rule| rule.is(Operator::Arrow));
        match self.usage {
            Usage::Parameter(algorithm) if !matches!(*algorithm, "substitute" | "vary" | "evaluate") => true,
            _ => self.is_declaration() || part.ancestors().any(is_left_of_rule),
        }
    }
}

/// Builds `tree` as a run would. Where `exact` does not give the value of an `@(...)`, a tensor with the same
/// free indices stands in for it, or else zero. Also tells whether no stand-in was needed.
pub fn build_with_stand_ins(
    cx: &Context,
    tree: &Tree,
    exact: impl Fn(&Node) -> Option<Expr>,
) -> (Option<cdbls_tensor::Result<Expr>>, bool) {
    let (mut values, mut is_exact) = (FxHashMap::default(), true);
    for part in tree.pulls.iter().map(|pull| tree.part(*pull)) {
        let Head::Pull(name) = &part.node().head else { continue };
        if part
            .ancestors()
            .any(|outer| outer.is_index() || (outer.at != part.at && outer.expr().name == Name::PULL))
        {
            return (None, false);
        }
        let tensor = |free: &[Index]| {
            Expr::new(Name::new("@(...)"), free.iter().map(|index| index.expr.clone()).collect())
        };
        let value = exact(part.node()).unwrap_or_else(|| {
            is_exact = false;
            part.free().map_or_else(Expr::zero, tensor)
        });
        values.insert(name.as_str(), value);
    }
    (Some(build(cx, tree.root().node(), &|name| values.get(name).cloned())), is_exact)
}

/// `_{a b}^{c}`, for a message.
pub fn list_indices<'a>(indices: impl IntoIterator<Item = &'a Index<'a>>) -> String {
    let indices: Vec<Expr> = indices.into_iter().map(|index| index.expr.clone()).collect();
    format!("`{}`", Expr::new(Name::EMPTY, indices))
}
