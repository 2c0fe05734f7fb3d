//! What an editor wants to know about a file, beyond its findings.

use std::path::PathBuf;
use std::sync::Arc;

use cdbls_syntax::Span;
use cdbls_syntax::maths::{Node, Role};

use crate::document::Document;
use crate::{Binding, Import};

#[derive(Debug, Default)]
pub struct Analysis {
    /// In the order in which they are made, those of imported files included.
    pub declarations: Vec<Declaration>,
    /// All maths that parses, in written order.
    pub expressions: Vec<Expression>,
    pub bindings: Vec<Binding>,
    /// Python names that the file does not bind: algorithms, built-ins, what `import *` brings, and
    /// slips.
    pub unbound: Vec<Span>,
    pub imports: Vec<Import>,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub property: String,
    pub statement: Span,
    pub pattern: Span,
    pub arguments: Option<Span>,
    /// The name of each object in the pattern.
    pub names: Vec<(String, Span)>,
    /// Names that it declares although they are not written in it, as `Geometry` does.
    pub implied: Vec<&'static str>,
    /// If it is set, the spans above lie in that file.
    pub import: Option<Imported>,
    /// The part of the analysed file that comes after it and shares its scope.
    pub in_force: Span,
}

#[derive(Clone, Debug)]
pub struct Imported {
    pub path: PathBuf,
    pub text: Arc<str>,
}

#[derive(Debug)]
pub struct Expression {
    pub span: Span,
    /// The target of `:=`.
    pub name: Option<Span>,
    pub tree: Node,
    /// `None` if they cannot be known, and for lists and rules.
    pub free: Option<Vec<FreeIndex>>,
    /// In written order.
    pub indices: Vec<IndexUse>,
    /// The span of a name, with the number of a declaration that covers it; in written order.
    pub covered: Vec<(Span, usize)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FreeIndex {
    pub name: String,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq)]
pub struct IndexUse {
    pub name: &'static str,
    pub span: Span,
    pub role: Role,
    pub kind: IndexKind,
    /// Shared by the members of a dummy pair, and by one free index in all terms and on both sides.
    pub group: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexKind {
    Free,
    Dummy,
    /// A number, a Coordinate or a Symbol.
    Value,
}

/// What the walk gathers for an [`Analysis`].
#[derive(Default)]
pub(crate) struct Notes {
    pub declarations: Vec<Declaration>,
    pub expressions: Vec<Described>,
    pub imports: Vec<Import>,
}

/// An [`Expression`] whose tree is still with the document.
pub(crate) struct Described {
    pub piece: usize,
    pub name: Option<Span>,
    pub free: Option<Vec<FreeIndex>>,
    pub indices: Vec<IndexUse>,
    pub covered: Vec<(Span, usize)>,
}

impl Analysis {
    pub(crate) fn new(mut document: Document, mut notes: Notes) -> Self {
        notes.expressions.sort_by_key(|described| described.piece);
        notes.imports.sort_by_key(|import| import.module.start);
        let expressions = notes.expressions.into_iter().filter_map(|described| {
            let Described { piece, name, free, indices, covered } = described;
            let piece = &mut document.pieces[piece];
            let tree = piece.reading.as_mut().ok()?.tree.take()?;
            Some(Expression { span: piece.span.clone(), name, tree, free, indices, covered })
        });
        Self {
            expressions: expressions.collect(),
            declarations: notes.declarations,
            bindings: document.names.bindings,
            unbound: document.names.unbound,
            imports: notes.imports,
        }
    }

    pub fn declarations_at(&self, offset: usize) -> impl Iterator<Item = &Declaration> {
        self.declarations.iter().filter(move |declaration| touches(&declaration.in_force, offset))
    }

    /// The declarations that cover the tensor or index whose name is at `offset`.
    pub fn declarations_of(&self, offset: usize) -> impl Iterator<Item = &Declaration> {
        let covered =
            self.expression_at(offset).into_iter().flat_map(|expression| &expression.covered);
        covered
            .filter(move |(name, _)| touches(name, offset))
            .map(|(_, number)| &self.declarations[*number])
    }

    pub fn expression_at(&self, offset: usize) -> Option<&Expression> {
        let next = self.expressions.partition_point(|expression| expression.span.end < offset);
        self.expressions.get(next).filter(|expression| touches(&expression.span, offset))
    }
}

impl Expression {
    /// The index at `offset`, and the others of its group.
    pub fn partners(&self, offset: usize) -> impl Iterator<Item = &IndexUse> {
        let group = self
            .indices
            .iter()
            .rfind(|index| touches(&index.span, offset))
            .map(|index| index.group);
        self.indices.iter().filter(move |index| Some(index.group) == group)
    }
}

/// A cursor just after a name is still on it.
pub fn touches(span: &Span, offset: usize) -> bool {
    (span.start..=span.end).contains(&offset)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn analyse(text: &str) -> Analysis {
        crate::analyse(text, None, &Default::default())
    }

    #[test]
    fn partners_are_a_pair_or_one_free_index() {
        let text = "ex := u_{a b} v^{b} + w_{a} x_{b b 1}.";
        let analysis = analyse(text);
        let partners = |offset| -> Vec<_> {
            analysis.expressions[0]
                .partners(offset)
                .map(|index| (index.span.start, index.kind))
                .collect()
        };
        assert_eq!(partners(9), [(9, IndexKind::Free), (25, IndexKind::Free)]);
        assert_eq!(partners(11), [(11, IndexKind::Dummy), (17, IndexKind::Dummy)]);
        assert_eq!(partners(35), [(35, IndexKind::Value)]);
        assert_eq!(
            analysis.expressions[0].free,
            Some(vec![FreeIndex { name: "a".into(), role: Role::Lower }])
        );
    }

    #[test]
    fn only_the_declarations_that_fit_cover_a_name() {
        let text = "{a,b}::Indices.\nS_{a b}::Symmetric.\nS::Symbol.\nex := S_{b a}.";
        let analysis = analyse(text);
        let properties = |offset| -> Vec<_> {
            analysis.declarations_of(offset).map(|found| &*found.property).collect()
        };
        assert_eq!(properties(text.rfind('S').unwrap()), ["Symmetric"]);
        assert_eq!(properties(text.rfind('b').unwrap()), ["Indices"]);
        assert_eq!(analysis.declarations_at(20).count(), 1);
    }

    #[test]
    fn bindings_follow_python_scopes_into_maths() {
        let analysis =
            analyse("x := u.\ndef f(x):\n    return $@(x)$\ny := @(x).\nprint(f'{x}', x=f)");
        let starts =
            |binding: &Binding| -> Vec<_> { binding.uses.iter().map(|span| span.start).collect() };
        let found: Vec<_> =
            analysis.bindings.iter().filter(|binding| binding.name == "x").map(starts).collect();
        assert_eq!(found, [vec![0, 43, 56], vec![14, 32]]);
    }
}
