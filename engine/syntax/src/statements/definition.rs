//! `target := maths.`, which runs on until a line ends in a terminator.

use super::scanner::{MathsLine, Scanner};
use super::{Kind, Problem, ProblemKind, Statement, first_word, is_function};
use crate::Span;

impl Scanner<'_> {
    /// `mark` is the `:=` of a statement that begins at `start`.
    pub fn definition(&mut self, start: usize, mark: Span) -> Statement {
        let target = self.trimmed(start..mark.start);
        let MathsLine { code: first, comment } = self.maths_line(mark.end);
        self.comments.extend(comment);

        let mut last = first.clone();
        // If no terminator comes, the layout tells where the author meant the statement to end.
        let mut laid_out_end = first.end;
        while self.terminator(&last).is_none() {
            let Some(next) = self.continuation(last.end) else { break };
            let must_go_on =
                last.is_empty() || self.text[last.clone()].ends_with(['+', '-', ',', '{', '(']);
            if laid_out_end == last.end && (must_go_on || self.is_indented_under(next.start, start))
            {
                laid_out_end = next.end;
            }
            last = next;
        }

        let terminator = self.terminator(&last);
        let end = if terminator.is_some() { last.end } else { laid_out_end };
        let maths = self.trimmed(mark.end..end - usize::from(terminator.is_some()));
        let error = if !is_python_target(&self.text[target.clone()]) {
            Some(Problem { kind: ProblemKind::BadTarget, span: start..target.end.max(start + 1) })
        } else if terminator.is_none() {
            let span = self.text.floor_char_boundary(end - 1)..end;
            Some(Problem { kind: ProblemKind::MissingTerminator, span })
        } else {
            None
        };
        // As in Cadabra, a colon displays when it ends a statement of several lines.
        let displays = terminator == Some(';') || (terminator == Some(':') && last != first);
        Statement {
            span: start..end,
            displays: displays && !is_function(&self.text[target.clone()]),
            kind: Kind::Definition { target, maths },
            inline_maths: Vec::new(),
            error,
        }
    }
}

/// Refuses what is plainly maths, and leaves the finer points to Python.
fn is_python_target(target: &str) -> bool {
    let name = first_word(target);
    let rest = target[name.len()..].trim_start();
    let is_name = !name.is_empty() && !name.starts_with(|first: char| first.is_ascii_digit());
    is_name
        && (rest.is_empty() || rest.starts_with(['.', '[', '(', ',', '=']))
        && !target.contains('$')
}
