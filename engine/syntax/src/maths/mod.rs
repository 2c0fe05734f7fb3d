//! The maths of a statement, as it was written: no clean-up, no declarations.

mod tree;

pub use tree::{Head, Node, Operator, Role, Span, SyntaxError};

/// Reads one expression. `None` is the empty expression.
pub fn parse(text: &str) -> Result<Option<Node>, SyntaxError> {
    Err(SyntaxError { message: "the maths parser is not implemented".into(), span: 0..text.len() })
}
