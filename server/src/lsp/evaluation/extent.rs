//! How much of a script a run takes: all of it, the part down to a line, or what is above a slip.

use cdbls_syntax::statements::first_word;

use super::Wish;
use super::results::Run;
use crate::lsp::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    /// In bytes of the script.
    pub end: usize,
    /// Whether it was a syntax error that cut the run short.
    pub ends_at_slip: bool,
}

impl Extent {
    /// For a run that has just begun. A block that the last line lies in is run to its end.
    pub fn of(run: &Run, wish: Wish) -> Self {
        let snapshot = &run.evaluated;
        let script = snapshot.script();
        let wanted =
            wish.last_line.and_then(|line| next_block(snapshot, line)).unwrap_or(script.len());
        let open_cell = snapshot.unfinished_cell().map(|span| span.start);
        let open_line = unfinished_line(run).filter(|_| !wish.is_fresh);
        let closed = open_cell.into_iter().chain(open_line).fold(wanted, usize::min);
        let end = match snapshot.is_known_sound() && closed == wanted {
            true => closed,
            false => cdbls_lint::sound_prefix(&script[..closed]),
        };
        Self { end, ends_at_slip: end < wanted }
    }
}

/// Where a definition begins that lacks its terminator, and so reads lines as maths that were
/// statements of their own in the last run. That is no syntax error, but is only half typed.
fn unfinished_line(run: &Run) -> Option<usize> {
    let snapshot = &run.evaluated;
    run.entries.iter().filter(|(_, entry)| entry.outdated).find_map(|(&line, entry)| {
        let earlier = entry.result.as_ref()?;
        let span = &snapshot.statement_on(line)?.span;
        let has_grown = line - snapshot.line_of(span.start).min(line)
            > earlier.last_line.saturating_sub(earlier.first_line);
        let is_reported = || {
            let mut findings = snapshot.findings().iter();
            findings
                .any(|found| found.code == "missing-terminator" && span.contains(&found.span.start))
        };
        (has_grown && is_reported()).then(|| span.start - snapshot.line_before(span.start).len())
    })
}

/// Where the first statement below `line` begins that does not belong to one above it.
fn next_block(snapshot: &Snapshot, line: usize) -> Option<usize> {
    let line_end = snapshot.line_span(line).end;
    let mut is_decorated = false;
    snapshot.file().statements.iter().find_map(|statement| {
        let start = statement.span.start;
        let text = snapshot.slice(&statement.span);
        let goes_on = std::mem::replace(&mut is_decorated, text.starts_with('@'))
            || matches!(first_word(text), "else" | "elif" | "except" | "finally");
        (start > line_end && !goes_on && snapshot.line_before(start).is_empty()).then_some(start)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn taken(script: &str, line: Option<usize>) -> (&str, bool) {
        let run = Run::begin(Snapshot::of(script).into(), None);
        let Extent { end, ends_at_slip } =
            Extent::of(&run, Wish { last_line: line, is_fresh: false });
        (&script[..end], ends_at_slip)
    }

    #[test]
    fn a_block_is_run_to_its_end() {
        let block = "a := x\n + y;\nif a:\n  f(a)\nelse:\n  g(a)\n";
        let script = format!("{block}@d\ndef f(): pass\nh(");
        assert_eq!(taken(&script, Some(0)), ("a := x\n + y;\n", false));
        assert_eq!(taken(&script, Some(2)), (block, false));
        assert_eq!(taken(&script, Some(6)), (script.trim_end_matches("h("), false));
        assert_eq!(taken(&script, None), (script.trim_end_matches("h("), true));
    }
}
