//! The pieces of maths in a file, each parsed once for as long as edits leave its text alone.

use std::cell::{Cell, OnceCell};

use cdbls_syntax::maths::{self, Head, Node, Operator, Reading};
use cdbls_syntax::statements::File;
use cdbls_syntax::{Span, SyntaxError};

use crate::flow::Verdict;
use crate::symbols::Uses;

/// The maths of a definition, one side of a declaration, `$...$` or the string in `Ex("...")`.
pub struct Piece {
    pub span: Span,
    /// With blanks for its comments.
    pub source: String,
    pub reading: Result<Reading, SyntaxError>,
    /// From an earlier check, until the walk gets here.
    pub verdict: Cell<Option<Box<Verdict>>>,
    pub uses: OnceCell<Uses>,
}

impl Piece {
    /// The pieces at `spans`, which are in order. Those before and after an edit are taken over
    /// from `earlier`.
    pub fn read_all(text: &str, file: &File, spans: &[Span], mut earlier: Vec<Self>) -> Vec<Self> {
        let is_same =
            |(piece, span): &(&Self, &Span)| piece.source == file.maths_text(text, (*span).clone());
        let before = earlier.iter().zip(spans).take_while(is_same).count();
        let after = earlier[before..]
            .iter()
            .rev()
            .zip(spans[before..].iter().rev())
            .take_while(is_same)
            .count();
        let edited = spans[before..spans.len() - after].iter().map(|span| {
            let source = file.maths_text(text, span.clone()).into_owned();
            let reading = maths::read(&source, span.start);
            Self {
                span: span.clone(),
                source,
                reading,
                verdict: Cell::default(),
                uses: OnceCell::new(),
            }
        });
        earlier.splice(before..earlier.len() - after, edited);
        earlier.iter_mut().zip(spans).for_each(|(piece, span)| piece.move_to(span));
        earlier
    }

    pub fn tree(&self) -> Option<&Node> {
        self.reading.as_ref().ok()?.tree.as_ref()
    }

    /// Each `@(...)` in it, with the name of the variable.
    pub fn pulls(&self) -> impl Iterator<Item = (&Span, &str)> {
        let nodes =
            self.tree().filter(|_| self.source.contains('@')).into_iter().flat_map(descendants);
        nodes.filter_map(|node| match &node.head {
            Head::Pull(name) => Some((&node.span, name.as_str())),
            _ => None,
        })
    }

    fn move_to(&mut self, span: &Span) {
        match &mut self.reading {
            _ if self.span == *span => return,
            Ok(reading) => reading.relocate(self.span.start, span.start),
            Err(_) => self.reading = maths::read(&self.source, span.start),
        }
        self.span = span.clone();
    }
}

/// The entries of a list. Anything else is its own only entry.
pub fn entries(node: &Node) -> &[Node] {
    if node.head == Head::Operator(Operator::List) {
        &node.children
    } else {
        std::slice::from_ref(node)
    }
}

/// `node` and all below it, parents first.
pub fn descendants(node: &Node) -> impl Iterator<Item = &Node> {
    let mut pending = vec![node];
    std::iter::from_fn(move || {
        pending.pop().inspect(|node| pending.extend(node.children.iter().rev()))
    })
}
