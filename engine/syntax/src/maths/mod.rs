//! The maths of a statement, as it was written: no clean-up, no declarations.

pub mod greek;
mod operand;
mod operators;
mod short_cut;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;

pub use tree::{Head, Node, Operator, Role, Span, SyntaxError};

/// The deepest tree that [`parse`] returns, so that code which walks it may recurse.
pub const MAX_NESTING: usize = 256;

/// An expression, and what was strange about the way it was written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    /// `None` is the empty expression.
    pub tree: Option<Node>,
    pub oddities: Vec<(Oddity, Span)>,
}

impl Reading {
    /// Makes this the reading of the same text at the offset `to` instead of `from`.
    pub fn relocate(&mut self, from: usize, to: usize) {
        let moved = |span: &Span| span.start - from + to..span.end - from + to;
        fn relocate(node: &mut Node, moved: &impl Fn(&Span) -> Span) {
            node.span = moved(&node.span);
            node.children.iter_mut().for_each(|child| relocate(child, moved));
        }
        self.tree.iter_mut().for_each(|tree| relocate(tree, &moved));
        self.oddities.iter_mut().for_each(|(_, span)| *span = moved(span));
    }
}

/// Something that the parser accepts, though the author may not have meant it or Cadabra reads it
/// otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oddity {
    /// Taken to close at the end of the expression.
    UnclosedBracket,
    /// Taken to open at the start of the expression.
    UnopenedBracket,
    /// An operator that lacks an operand, and is ignored.
    DanglingOperator,
    /// The signed operand in `a**-1`, `a*+b` or `a - -b`.
    SignAfterOperator,
    /// The empty span between the factors of `(a)(b)`, `\frac{a}{b}(c)` or `αβ`.
    TouchingFactors,
    /// The `a` of `R^a_{b c}`, which cuts the other indices off from the name.
    IndexEndsTensor,
    /// The `mn` of `A_mn`, of which only the first character is an index.
    IndexCutShort,
    /// `010`, which is ten.
    LeadingZero,
}

/// Reads one expression. `None` is the empty expression.
pub fn parse(text: &str) -> Result<Option<Node>, SyntaxError> {
    read(text, 0).map(|reading| reading.tree)
}

/// Reads an expression that starts `offset` bytes into its file. All spans count from the start of
/// the file.
pub fn read(text: &str, offset: usize) -> Result<Reading, SyntaxError> {
    if text.starts_with(['#', '%']) {
        return Ok(Reading::default());
    }
    let text = text.strip_suffix('.').unwrap_or(text);
    operators::Reader::new(tokens::split(text, offset)?).read()
}
