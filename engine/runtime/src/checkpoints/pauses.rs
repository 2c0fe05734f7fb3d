//! The places at which a script can pause: between the statements at its top level.

use cdbls_syntax::lines::{LineIndex, line_start};
use cdbls_syntax::statements::{self, Statement, first_word, opens_block};

pub struct Stop {
    /// The last line of the statement before it.
    pub after_line: usize,
    /// The first line of the next statement; `None` at the end of the file.
    next_line: Option<usize>,
}

pub fn stops(text: &str) -> Vec<Stop> {
    let lines = LineIndex::new(text);
    let statements = statements::parse(text).statements;
    let code = |statement: &Statement| &text[statement.span.clone()];
    let starts_anew = |next: &Statement| {
        line_start(text, next.span.start) == next.span.start
            && !matches!(first_word(code(next)), "else" | "elif" | "except" | "finally")
            // Nothing may come before such an import.
            && !code(next).contains("__future__")
    };
    let mut stops = Vec::new();
    for (at, previous) in statements.iter().enumerate() {
        let next = statements.get(at + 1);
        if !code(previous).starts_with('@') && next.is_none_or(starts_anew) {
            stops.push(Stop {
                after_line: lines.line(previous.span.end),
                next_line: next.map(|next| lines.line(next.span.start)),
            });
        }
    }
    stops
}

/// Puts a call of `__cdb_pause__` at each stop of `text` in its lowered `python`. No line moves, so
/// the call goes in front of the next statement, or on a blank line if that statement opens a
/// block.
pub fn with_pauses(text: &str, python: &str) -> String {
    let lines = LineIndex::new(python);
    let mut marked = String::with_capacity(python.len() * 2);
    let mut copied = 0;
    for Stop { after_line, next_line } in stops(text) {
        let call = format!("__cdb_pause__({after_line})");
        let Some(next_line) = next_line else {
            return format!("{marked}{}\n{call}", python[copied..].trim_end());
        };
        let next = lines.span(next_line);
        let mut between = (after_line + 1..next_line).map(|line| lines.span(line));
        if is_simple(&python[next.clone()]) {
            marked.extend([&python[copied..next.start], &call, "; "]);
            copied = next.start;
        } else if let Some(blank) = between.find(|line| python[line.clone()].trim().is_empty()) {
            marked.extend([&python[copied..blank.start], &call]);
            copied = blank.end;
        }
    }
    marked + &python[copied..]
}

fn is_simple(line: &str) -> bool {
    !opens_block(line) && !line.starts_with('@') && first_word(line) != "match"
}

/// `python` with nothing to do up to and including that line.
pub fn rest_after(python: &str, line: usize) -> String {
    // With `pass` first, no string in the rest becomes the module's docstring.
    format!("pass{}{}", "\n".repeat(line - 1), &python[up_to_line(python, line).len()..])
}

/// Without the line break after that line.
pub fn up_to_line(text: &str, line: usize) -> &str {
    &text[..LineIndex::new(text).span(line).end]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_come_between_whole_statements_and_move_no_line() {
        let text = "'doc'\nfrom __future__ import annotations\nx = (1,\n  2)\n\n@f\ndef g():\n  pass\n\
                    if x:\n  y\n\nelse:\n  z\nw  # last\n";
        let expected = "'doc'\nfrom __future__ import annotations\nP(2); x = (1,\n  2)\nP(4)\n@f\ndef g():\n  \
                        pass\nif x:\n  y\n\nelse:\n  z\nP(13); w  # last\nP(14)";
        assert_eq!(with_pauses(text, text).replace("__cdb_pause__", "P"), expected);
    }

    #[test]
    fn the_rest_keeps_its_line_numbers() {
        assert_eq!(rest_after("a\nb\nc\nd", 2), "pass\n\nc\nd");
    }
}
