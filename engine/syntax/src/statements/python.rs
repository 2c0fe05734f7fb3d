//! One logical line of Python, with the `$...$` in it.

use super::formatted::{self, Unclosed};
use super::scanner::{Rule, Scanner};
use super::{
    Kind, Mark, Problem, ProblemKind, Statement, after_soft_keyword, first_word, is_identifier,
    opens_block,
};
use crate::Span;
use crate::lines::{line_end, next_line};

/// What has been read of a logical line.
#[derive(Default)]
struct Line {
    /// The offsets of the brackets that are open.
    brackets: Vec<usize>,
    marks: Vec<(Mark, Span)>,
    inline_maths: Vec<Span>,
    error: Option<Problem>,
    /// Where the code read so far ends.
    end: usize,
}

impl Scanner<'_> {
    /// The statement at `start`, which is Python unless it turns out to have a `:=`.
    pub fn python(&mut self, start: usize) -> Statement {
        let comments_before = self.comments.len();
        let mut line = Line { end: start, ..Line::default() };
        let mut offset = start;
        loop {
            let (reason, span) = self.python_piece(offset, &mut line);
            offset = span.end;
            let is_last = offset == self.text.len();
            let is_unclosed =
                line.brackets.first().is_some_and(|bracket| self.unclosed.contains(bracket));
            match reason {
                Rule::define
                    if line.brackets.is_empty() && !is_walrus(&self.text[start..span.start]) =>
                {
                    return self.definition(start, span);
                }
                Rule::define => line.end = offset,
                Rule::formatted => {
                    offset = self.formatted_end(span);
                    line.end = offset;
                }
                Rule::dollar => offset = self.inline_maths(span, &mut line),
                _ if line.brackets.is_empty() => break,
                _ if is_unclosed && (is_last || !self.is_indented_under(offset, start)) => {
                    let span = line.brackets[0]..line.brackets[0] + 1;
                    line.error.get_or_insert(Problem { kind: ProblemKind::UnclosedBracket, span });
                    break;
                }
                _ if !is_unclosed && (is_last || self.must_start_statement(offset)) => {
                    // Read it again, now knowing to stop where the indentation does.
                    self.unclosed.extend(&line.brackets);
                    self.comments.truncate(comments_before);
                    line = Line { end: start, ..Line::default() };
                    offset = start;
                }
                _ => {}
            }
        }
        let span = start..line.end.max(self.text.ceil_char_boundary(start + 1));
        let displays = line.marks.last() == Some(&(Mark::Semicolon, span.end - 1..span.end));
        let kind = match self.converge_argument(&span, &line.marks) {
            Some(argument) => Kind::Converge { argument },
            None => Kind::Python { marks: line.marks },
        };
        Statement { span, kind, displays, inline_maths: line.inline_maths, error: line.error }
    }

    /// Reads up to a line break, a `$`, a `:=`, an f-string or the end of the file, and returns
    /// which it was.
    fn python_piece(&mut self, start: usize, line: &mut Line) -> (Rule, Span) {
        let mut comment_start = None;
        for (rule, span) in self.pieces(Rule::python, start) {
            let mark = match rule {
                Rule::open => {
                    line.brackets.push(span.start);
                    continue;
                }
                Rule::close => {
                    line.brackets.pop();
                    continue;
                }
                Rule::comment => {
                    comment_start = Some(span.start);
                    self.comments.push(span);
                    continue;
                }
                Rule::assign => Mark::Assign,
                Rule::augment => Mark::Augment,
                Rule::colon => Mark::Colon,
                Rule::semicolon => Mark::Semicolon,
                Rule::lambda => Mark::Lambda,
                _ => {
                    let code = self.trimmed(start..comment_start.unwrap_or(span.start));
                    if !code.is_empty() {
                        line.end = code.end;
                    }
                    return (rule, span);
                }
            };
            if line.brackets.is_empty() {
                line.marks.push((mark, span));
            }
        }
        unreachable!("the rule ends with a stop or the end of the input")
    }

    /// Where the f-string with this prefix ends. A malformed one is then read as a plain string,
    /// for Python to report.
    fn formatted_end(&mut self, prefix: Span) -> usize {
        if self.has_endless_string {
            return prefix.end;
        }
        formatted::end(self.text, prefix.start).unwrap_or_else(|reason| {
            self.has_endless_string = reason == Unclosed::ToTheEnd;
            prefix.end
        })
    }

    /// Reads the maths after an opening `$`, and returns where Python goes on.
    fn inline_maths(&mut self, dollar: Span, line: &mut Line) -> usize {
        let Some(close) = self.closing_dollar(dollar.end) else {
            let end = line_end(self.text, dollar.end);
            line.error
                .get_or_insert(Problem { kind: ProblemKind::UnclosedDollar, span: dollar.clone() });
            line.brackets.clear();
            line.end = self.trimmed(dollar.start..end).end;
            return end;
        };
        line.inline_maths.push(dollar.end..close);
        line.end = close + 1;
        line.end
    }

    fn closing_dollar(&mut self, start: usize) -> Option<usize> {
        let rest = &self.text.as_bytes()[start..];
        let first = start + memchr::memchr3(b'$', b'\n', b'\r', rest)?;
        if self.text.as_bytes()[first] == b'$' {
            return Some(first);
        }
        // Over several lines, the next `$` may well open other maths, so it has to look like a
        // closing one.
        let mut comments = Vec::new();
        let mut offset = start;
        while offset < self.text.len() {
            let line = self.maths_line(offset);
            let code = &self.text[line.code.clone()];
            let (maths, after) =
                code.split_once('$').map_or((code, None), |(maths, after)| (maths, Some(after)));
            if maths.contains(":=") || maths.contains("::") {
                return None;
            }
            if let Some(after) = after {
                let follows_maths = !maths.trim_end().ends_with(['(', ',', '=', '[']);
                let starts_maths = after
                    .trim_start()
                    .starts_with(|next: char| next.is_alphanumeric() || next == '\\');
                let closes = follows_maths
                    && (!starts_maths || after.matches('$').count().is_multiple_of(2));
                self.comments.extend(comments.into_iter().filter(|_| closes));
                return closes.then_some(line.code.start + maths.len());
            }
            comments.extend(line.comment);
            offset = next_line(self.text, offset);
        }
        None
    }

    /// Whether the line at `offset` cannot be the inside of a Python bracket.
    fn must_start_statement(&self, offset: usize) -> bool {
        let code = self.text[offset..line_end(self.text, offset)].trim();
        let defines =
            code.split_once(":=").is_some_and(|(target, _)| is_identifier(target.trim_end()));
        (defines && code.ends_with(['.', ';']))
            || matches!(
                first_word(code),
                "def" | "class" | "import" | "return" | "while" | "try" | "with"
            )
    }

    fn converge_argument(&self, span: &Span, marks: &[(Mark, Span)]) -> Option<Span> {
        let header =
            self.text[span.clone()].strip_prefix("converge")?.strip_suffix(':')?.trim_end();
        let argument = header.trim_start().strip_prefix('(')?.strip_suffix(')')?;
        let end = span.start + "converge".len() + header.len() - 1;
        (marks.len() == 1).then_some(end - argument.len()..end)
    }
}

/// Whether a `:=` outside brackets, after this start of a statement, is Python's own: as in
/// `while line := f():` and `match n := 3:`, but not in `match := x.`
fn is_walrus(before: &str) -> bool {
    let rest = after_soft_keyword(before).or(before.strip_prefix('@')).unwrap_or_default();
    opens_block(before)
        || rest.trim_end().ends_with(|last: char| last.is_alphanumeric() || last == '_')
}
