//! How much of a script a run takes: all of it, the part down to a line, or what is above a slip.

use cdbls_syntax::statements::first_word;

use crate::lsp::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    /// In bytes of the script.
    pub end: usize,
    /// Whether it was a syntax error that cut the run short.
    pub ends_at_slip: bool,
}

impl Extent {
    /// A block that `last_line` lies in is run to its end.
    pub fn of(snapshot: &Snapshot, last_line: Option<usize>) -> Self {
        let script = snapshot.script();
        let wanted = last_line.and_then(|line| next_block(snapshot, line)).unwrap_or(script.len());
        let open_cell = snapshot.unfinished_cell().map_or(script.len(), |span| span.start);
        let whole_cells = wanted.min(open_cell);
        let end = match snapshot.is_known_sound() {
            true => whole_cells,
            false => cdbls_lint::sound_prefix(&script[..whole_cells]),
        };
        Self { end, ends_at_slip: end < wanted }
    }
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
        let Extent { end, ends_at_slip } = Extent::of(&Snapshot::of(script), line);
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
