//! Walks through a file, one statement at a time, by the grammar in `statements.pest`.

use std::collections::HashSet;

use pest::Parser;

use super::{File, short_cut};
use crate::Span;
use crate::lines::{line_end, line_start, next_line};

#[derive(pest_derive::Parser)]
#[grammar = "statements/statements.pest"]
struct Grammar;

pub struct Scanner<'a> {
    pub text: &'a str,
    pub comments: Vec<Span>,
    /// Python brackets known never to close. Remembering them keeps recovery linear.
    pub unclosed: HashSet<usize>,
    /// No list that starts before this offset is the pattern of a declaration.
    pub no_pattern_before: usize,
    /// Whether an f-string has run to the end of the file. Later ones are then not followed.
    pub has_endless_string: bool,
}

/// One line of maths, without the blanks around it.
pub struct MathsLine {
    pub code: Span,
    pub comment: Option<Span>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            comments: Vec::new(),
            unclosed: HashSet::new(),
            no_pattern_before: 0,
            has_endless_string: false,
        }
    }

    pub fn file(mut self) -> File {
        let mut statements = Vec::new();
        let mut offset = 0;
        while offset < self.text.len() {
            let line = self.trimmed(offset..line_end(self.text, offset));
            if self.text[line.clone()].starts_with('#') {
                self.comments.push(line.start..line_end(self.text, line.end));
            } else if !line.is_empty() {
                let statement =
                    self.declaration(line.clone()).unwrap_or_else(|| self.python(line.start));
                offset = statement.span.end;
                // A broken statement may have looked further than it reaches.
                let end = line_end(self.text, offset);
                self.comments
                    .truncate(self.comments.partition_point(|comment| comment.start < end));
                statements.push(statement);
            }
            offset = next_line(self.text, offset);
        }
        File { statements, comments: self.comments }
    }

    /// The pieces that `rule` finds from `start` on.
    pub fn pieces(&self, rule: Rule, start: usize) -> Vec<(Rule, Span)> {
        short_cut::pieces(rule, self.text, start)
            .unwrap_or_else(|| by_grammar(rule, self.text, start))
    }

    pub fn maths_line(&self, start: usize) -> MathsLine {
        let end = line_end(self.text, start);
        // Most lines, and the very long ones, have no `#` to tell apart.
        let comment = match self.text[start..end].contains('#') {
            true => self.pieces(Rule::maths_line, start).into_iter().next().map(|(_, span)| span),
            false => None,
        };
        MathsLine {
            code: self.trimmed(start..comment.as_ref().map_or(end, |comment| comment.start)),
            comment,
        }
    }

    /// The next line after `offset` that holds maths. `None` if the file ends or another statement
    /// starts.
    pub fn continuation(&mut self, mut offset: usize) -> Option<Span> {
        loop {
            offset = next_line(self.text, offset);
            if offset == self.text.len() {
                return None;
            }
            let MathsLine { code, comment } = self.maths_line(offset);
            if [":=", "::", "$"].iter().any(|mark| self.text[code.clone()].contains(mark)) {
                return None;
            }
            self.comments.extend(comment);
            if !code.is_empty() {
                return Some(code);
            }
        }
    }

    pub fn terminator(&self, code: &Span) -> Option<char> {
        self.text[code.clone()].chars().next_back().filter(|last| matches!(last, '.' | ';' | ':'))
    }

    /// Whether the line at `offset` is laid out as the rest of the statement that began at `start`.
    pub fn is_indented_under(&self, offset: usize, start: usize) -> bool {
        let code = self.trimmed(offset..line_end(self.text, offset));
        code.is_empty()
            || self.text[code.clone()].starts_with(['#', ')', ']', '}', '+', '-'])
            || code.start - line_start(self.text, code.start) > start - line_start(self.text, start)
    }

    pub fn trimmed(&self, span: Span) -> Span {
        let is_blank = |character: char| character.is_whitespace() || character == '\u{200b}';
        let text = self.text[span.clone()].trim_end_matches(is_blank);
        let end = span.start + text.len();
        end - text.trim_start_matches(is_blank).len()..end
    }
}

pub fn by_grammar(rule: Rule, text: &str, start: usize) -> Vec<(Rule, Span)> {
    let pairs = Grammar::parse(rule, &text[start..]).expect("these rules match any text");
    let place = |span: pest::Span| start + span.start()..start + span.end();
    pairs.flatten().map(|pair| (pair.as_rule(), place(pair.as_span()))).collect()
}

/// How many more brackets `text` opens than it closes.
pub fn open_brackets(text: &str, opening: &[u8], closing: &[u8]) -> isize {
    text.bytes()
        .map(|byte| isize::from(opening.contains(&byte)) - isize::from(closing.contains(&byte)))
        .sum()
}
