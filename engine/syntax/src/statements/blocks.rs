//! Follows the indentation of Python's blocks from one statement to the next.

use super::{Kind, Mark, Statement};
use crate::lines::{indentation, line_start};

/// The blocks that are open after the statements passed so far.
#[derive(Default)]
pub struct Blocks<'a> {
    /// The indentation of each, outermost first.
    open: Vec<&'a str>,
    /// Whether the latest statement is a header, such as `if x:`, whose block is still to come.
    follows_header: bool,
}

impl<'a> Blocks<'a> {
    pub fn pass(&mut self, text: &'a str, statement: &Statement) {
        self.place(statement.indentation(text));
        self.follows_header = statement.is_header();
    }

    /// Passes a simple statement with the indentation `own`.
    pub fn place(&mut self, own: &'a str) {
        self.open.truncate(self.open.partition_point(|outer| outer.len() < own.len()));
        self.open.push(own);
        self.follows_header = false;
    }

    /// Whether the next statement may have this indentation.
    pub fn admits(&self, next: &str) -> bool {
        match self.follows_header {
            true => next.len() > self.innermost().len(),
            false => next.is_empty() || self.open.contains(&next),
        }
    }

    /// The indentation of the latest statement.
    pub fn innermost(&self) -> &'a str {
        self.open.last().copied().unwrap_or_default()
    }

    pub fn follows_header(&self) -> bool {
        self.follows_header
    }
}

impl Statement {
    pub fn indentation<'a>(&self, text: &'a str) -> &'a str {
        indentation(&text[line_start(text, self.span.start)..self.span.start])
    }

    /// Whether it ends in the colon that opens a block.
    pub fn is_header(&self) -> bool {
        match &self.kind {
            Kind::Converge { .. } => true,
            Kind::Python { marks } => marks
                .last()
                .is_some_and(|(mark, at)| *mark == Mark::Colon && at.end == self.span.end),
            _ => false,
        }
    }
}
