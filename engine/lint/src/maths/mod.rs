//! One piece of maths as the rules see it: the written tree, read under the declarations in force.

mod describe;
mod indices;
mod part;
mod surroundings;

use cdbls_syntax::Span;
use cdbls_syntax::maths::{Head, Node, Operator};
use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::indices::IndexFault;
use cdbls_tensor::properties::Declaration;
use cdbls_tensor::{Context, ErrorKind, Expr, Kinds, Name, build, build_written};
use rustc_hash::FxHashMap;

pub use indices::{Fault, FaultKind, Index, agree};
pub use part::{Part, Tree, name_span};
pub use surroundings::{Answer, Surroundings};

use crate::Severity;
use crate::document::quote;
use crate::piece::descendants;

pub struct Maths<'a> {
    /// Of the whole file. Only that of the piece may decide whether there is a finding.
    pub text: &'a str,
    pub cx: &'a Context<'a>,
    pub usage: &'a Usage,
    pub tree: &'a Tree<'a>,
    /// What the engine makes of it, with stand-ins for what it pulls in. `None` if no stand-in
    /// would do.
    pub built: Option<&'a cdbls_tensor::Result<Expr>>,
    /// Whether `built` needed no stand-in.
    pub is_exact: bool,
    /// False if code that cannot be followed may have declared something.
    pub is_certain: bool,
    pub has_index_sets: bool,
    /// Which of a few rarer kinds are declared at all, so that their rules can leave at once.
    pub declared: Kinds,
    /// Whether the file starts afresh with `create_scope()` anywhere.
    pub has_scopes: bool,
    pub around: &'a Surroundings<'a>,
}

/// What is known of the value of an `@(...)`.
#[derive(PartialEq)]
pub struct Pulled {
    pub free: Vec<Expr>,
    pub exact: Option<Expr>,
}

/// What a piece of maths is for.
#[derive(Debug)]
pub enum Usage {
    /// With its target.
    Definition(Span),
    /// The pattern or the arguments of a property.
    Declaration,
    /// An argument of this algorithm, other than the expression that it works on.
    Parameter(&'static cdbls_tensor::Algorithm),
    Other,
}

impl<'a> Maths<'a> {
    pub fn root(&self) -> Part<'a> {
        self.tree.root()
    }

    pub fn quote(&self, span: Span) -> String {
        quote(&self.text[span])
    }

    /// The declarations that could cover an object called `name`, whatever its indices.
    pub fn declarations_named(
        &self,
        name: Name,
    ) -> impl Iterator<Item = &'a Declaration> + use<'a> {
        // Asking the context puts the question on record.
        let has_any = self.cx.may_be(name, Kinds::ALL);
        self.around.scope.declarations_named(name).filter(move |_| has_any)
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
        let takes_equations =
            matches!(self.usage, Usage::Parameter(algorithm) if algorithm.has(Fact::TakesRules));
        self.root().entries().filter_map(move |entry| {
            let is_rule =
                entry.is(Operator::Arrow) || (takes_equations && entry.is(Operator::Equals));
            let mut sides = entry.children().filter(|_| is_rule);
            let left = sides.next()?;
            let right = sides.next()?;
            Some((
                if left.is(Operator::Conditional) { left.children().next()? } else { left },
                right,
            ))
        })
    }

    /// An error if the engine stops at `fault`, and otherwise a warning.
    pub fn severity(&self, fault: &Fault) -> Severity {
        let stops =
            |built: &cdbls_tensor::Result<Expr>| match built.as_ref().map_err(|error| error.kind())
            {
                Err(ErrorKind::Index(IndexFault::SamePosition(_))) => {
                    matches!(fault.kind, FaultKind::SamePosition { on_derivative: true, .. })
                }
                Err(ErrorKind::Index(_)) => !matches!(fault.kind, FaultKind::SamePosition { .. }),
                _ => false,
            };
        // The zero that stands in for an unknown value wipes out the rest of its term, faults
        // included.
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
        let is_left_of_rule = |side: Part| {
            side.is_first() && side.parent().is_some_and(|rule| rule.is(Operator::Arrow))
        };
        match self.usage {
            Usage::Parameter(algorithm) if !algorithm.takes_definitions() => true,
            _ => self.is_declaration() || part.ancestors().any(is_left_of_rule),
        }
    }
}

pub struct Built {
    /// `None` if no stand-in would do, as for an `@(...)` inside an index.
    pub expr: Option<cdbls_tensor::Result<Expr>>,
    /// Whether no stand-in was needed.
    pub is_exact: bool,
}

/// Builds `tree` as a run would. Where `exact` does not give the value of an `@(...)`, a tensor
/// with the same free indices stands in for it, or else zero.
pub fn build_with_stand_ins(
    cx: &Context,
    tree: &Tree,
    exact: impl Fn(&Node) -> Option<Expr>,
) -> Built {
    let mut values = FxHashMap::default();
    let mut is_exact = true;
    for part in tree.pulls.iter().map(|pull| tree.part(*pull)) {
        let Head::Pull(name) = &part.node().head else { continue };
        if part.ancestors().any(|outer| {
            outer.is_index() || (outer.at != part.at && outer.expr().name == Name::PULL)
        }) {
            return Built { expr: None, is_exact: false };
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
    let expr = build_written(cx, tree.root().expr().clone(), &|name| values.get(name).cloned());
    Built { expr: Some(expr), is_exact }
}

/// `_{a b}^{c}`, for a message.
pub fn list_indices<'a>(indices: impl IntoIterator<Item = &'a Index<'a>>) -> String {
    let indices: Vec<Expr> = indices.into_iter().map(|index| index.expr.clone()).collect();
    format!("`{}`", Expr::new(Name::EMPTY, indices))
}
