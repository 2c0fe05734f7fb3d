//! Where the lines of an evaluated text are now, and which of their results an edit may have
//! outdated.
//!
//! It compares the two texts instead of following the edits, so comments and blank lines outdate
//! nothing, and undoing an edit makes the results current again.

use std::ops::Range;
use std::time::{Duration, Instant};

use cdbls_syntax::statements::first_word;
use similar::{Algorithm, DiffTag};

use crate::lsp::snapshot::Snapshot;

/// After this the comparison settles for a coarser answer.
const PATIENCE: Duration = Duration::from_millis(100);
/// How far to look for the line that an edited line has become.
const SEARCH_LINES: usize = 50;

/// The lines of a text that matter to a run.
#[derive(Default)]
pub struct Code {
    numbers: Vec<usize>,
    /// Without comments and trailing blanks.
    spans: Vec<Range<usize>>,
    /// For each line, how many lines from the top can affect its result. For the third line of a
    /// plain script that is 3; for a line in a loop, all up to the end of the loop.
    reach: Vec<usize>,
}

pub struct Alignment<'a> {
    old: &'a Code,
    new_numbers: Vec<Option<usize>>,
    /// How many lines of code from the top are the same; `None` if all are.
    unchanged: Option<usize>,
}

impl Code {
    pub fn of(snapshot: &Snapshot) -> Self {
        let source = snapshot.script();
        let file = snapshot.file();
        let mut code = Self::default();
        let mut comments = file.comments.iter().peekable();
        let index = snapshot.lines();
        let mut lines =
            (0..index.line(source.len())).map(|number| (number, index.span(number + 1))).peekable();
        // Where the top-level statement began that we are in, such as a `for` loop with its body.
        let mut block = 0;
        // The first `def` in it. From there on, a call anywhere in the file can run its lines.
        let mut callable = None;
        for statement in &file.statements {
            let first = code.numbers.len();
            while let Some((number, line)) =
                lines.next_if(|(_, line)| line.start < statement.span.end)
            {
                while comments.next_if(|comment| comment.start < line.start).is_some() {}
                let comment = comments.next_if(|comment| comment.start < line.end);
                let text = source[line.start..comment.map_or(line.end, |comment| comment.start)]
                    .trim_end();
                // A blank line inside a statement may be part of a string.
                if !text.is_empty() || (comment.is_none() && line.start > statement.span.start) {
                    code.numbers.push(number);
                    code.spans.push(line.start..line.start + text.len());
                }
            }
            let Some(text) = code.spans.get(first).map(|span| &source[span.clone()]) else {
                continue;
            };
            if !text.starts_with([' ', '\t']) {
                code.close_block(block..first, callable.take());
                block = first;
            }
            if matches!(first_word(text.trim_start()), "def" | "async") {
                callable.get_or_insert(first);
            }
            code.reach.resize(code.numbers.len(), code.numbers.len());
        }
        code.close_block(block..code.numbers.len(), callable);
        code
    }

    /// Any line of a loop can affect the others, as can a line added to its end. Any line can call
    /// a function.
    fn close_block(&mut self, block: Range<usize>, callable: Option<usize>) {
        if self.reach.get(block.start).is_some_and(|&reach| reach < block.end) {
            self.reach[block.clone()].fill(block.end + 1);
        }
        self.reach[callable.unwrap_or(block.end)..block.end].fill(usize::MAX);
    }

    fn texts<'a>(&self, source: &'a str) -> Vec<&'a str> {
        self.spans.iter().map(|span| &source[span.clone()]).collect()
    }
}

impl<'a> Alignment<'a> {
    pub fn new(old: &'a Snapshot, new: &Snapshot) -> Self {
        let before = old.code().texts(old.script());
        let after = new.code().texts(new.script());
        let same = before.iter().zip(&after).take_while(|(before, after)| before == after).count();
        let mut new_numbers = vec![None; before.len()];
        let deadline = Some(Instant::now() + PATIENCE);
        for change in
            similar::capture_diff_slices_deadline(Algorithm::Myers, &before, &after, deadline)
        {
            let (tag, removed, mut added) = change.as_tag_tuple();
            let line_for_line = tag == DiffTag::Equal || removed.len() == added.len();
            for index in removed {
                let found = match line_for_line {
                    true => Some(added.start),
                    false => most_alike(before[index], &after, added.clone()),
                };
                if let Some(found) = found {
                    new_numbers[index] = Some(new.code().numbers[found]);
                    added.start = found + 1;
                }
            }
        }
        Self { old: old.code(), new_numbers, unchanged: (before != after).then_some(same) }
    }

    pub fn is_same_code(&self) -> bool {
        self.unchanged.is_none()
    }

    /// Where a line is now, unless it was deleted.
    pub fn line(&self, old_line: usize) -> Option<usize> {
        self.new_numbers[self.old.numbers.binary_search(&old_line).ok()?]
    }

    pub fn is_outdated(&self, old_line: usize) -> bool {
        let reach = self
            .old
            .numbers
            .binary_search(&old_line)
            .map_or(usize::MAX, |index| self.old.reach[index]);
        self.unchanged.is_some_and(|unchanged| unchanged < reach)
    }
}

/// The candidate that shares most of its start and end with `line`, if that is half of the shorter
/// one.
fn most_alike(line: &str, lines: &[&str], candidates: Range<usize>) -> Option<usize> {
    let line = line.trim_start();
    let scored = candidates.take(SEARCH_LINES).filter_map(|index| {
        let other = lines[index].trim_start();
        let start = line.bytes().zip(other.bytes()).take_while(|(ours, theirs)| ours == theirs);
        let end =
            line.bytes().rev().zip(other.bytes().rev()).take_while(|(ours, theirs)| ours == theirs);
        let shared = start.count() + end.count();
        (2 * shared >= line.len().min(other.len())).then_some((std::cmp::Reverse(shared), index))
    });
    scored.min().map(|(_, index)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each old line: its new number, with a `*` if it is outdated, or `-`.
    fn follow(old: &str, new: &str) -> String {
        let before = Snapshot::of(old);
        let after = Snapshot::of(new);
        let alignment = Alignment::new(&before, &after);
        let describe = |line| match alignment.line(line) {
            Some(now) => format!("{now}{}", if alignment.is_outdated(line) { "*" } else { "" }),
            None => "-".to_owned(),
        };
        (0..old.lines().count()).map(describe).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn comments_and_blank_lines_outdate_nothing() {
        assert_eq!(follow("a := x;\nf(a)\n", "# why\r\n\r\na := x;  \r\nf(a) # how\r\n"), "2 3");
    }

    #[test]
    fn a_blank_line_in_a_string_does() {
        assert_eq!(follow("s = '''a\nb'''\nf(s)\n", "s = '''a\n\nb'''\nf(s)\n"), "0* 2* 3*");
    }

    #[test]
    fn an_edit_outdates_its_line_and_those_below() {
        assert_eq!(
            follow("a := x;\nb := y;\nf(b)\n", "a := x;\nprint(1)\nb := y z;\nf(b)\n"),
            "0 2* 3*"
        );
        assert_eq!(follow("a := x;\nb := y;\nf(a)\n", "a := x;\nf(a)\n"), "0 - 1*");
    }

    #[test]
    fn loops_and_functions_are_outdated_from_below() {
        let old = "def f(e):\n  g(e)\nfor i in r:\n  h(a)\n  k(a)\nf(a)\nf(b)\n";
        assert_eq!(follow(old, &old.replace("k(a)", "k(b)")), "0* 1* 2* 3* 4* 5* 6*");
        assert_eq!(follow(old, &old.replace("f(b)", "f(c)")), "0* 1* 2 3 4 5 6*");
    }
}
