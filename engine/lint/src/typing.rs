//! What an editor needs to be patient with a statement that is still being typed.

use cdbls_syntax::lines::{line_end, line_start};
use cdbls_syntax::statements::{self, File, Kind, Statement, continues_block};

use crate::python::Python;
use crate::rules::{missing_terminator, syntax_error, unknown_name};
use crate::{Diagnostic, with_stack};

/// The length of the whole top-level statements above the first syntax error. These can run.
pub fn sound_prefix(code: &str) -> usize {
    let mut prefix = code;
    // Python blames an empty block on what follows it, so the rest is looked at again.
    loop {
        let file = statements::parse(prefix);
        let malformed = file.statements.iter().find(|statement| statement.error.is_some());
        let in_python = with_stack(|| Python::parse(prefix, &file).errors).into_iter().next();
        let slips =
            [malformed.map(|found| found.span.start), in_python.map(|found| found.span.start)];
        let Some(slip) = slips.into_iter().flatten().min() else { return prefix.len() };
        prefix = &prefix[..top_level_start(prefix, &file, slip)];
    }
}

/// Where the top-level statement around `offset` starts, with its decorators and earlier clauses.
fn top_level_start(code: &str, file: &File, offset: usize) -> usize {
    let above =
        &file.statements[..file.statements.partition_point(|next| next.span.start <= offset)];
    let written = |at: usize| &code[above[at].span.clone()];
    let starts_one = |at: &usize| {
        let follows_decorator = *at > 0 && written(at - 1).starts_with('@');
        above[*at].indentation(code).is_empty()
            && !continues_block(written(*at))
            && !follows_decorator
    };
    (0..above.len()).rfind(starts_one).map_or(0, |at| line_start(code, above[at].span.start))
}

/// Whether `found` says no more than that the statement at `cursor` is not finished yet.
pub fn is_unfinished(code: &str, file: &File, found: &Diagnostic, cursor: usize) -> bool {
    let cursor = code.floor_char_boundary(cursor);
    let above = file.statements.partition_point(|statement| statement.span.start <= cursor);
    let Some(statement) = file.statements[..above].last().filter(|_| found.in_prose.is_none())
    else {
        return false;
    };
    let lines = statement.span.start..line_end(code, statement.span.end);
    // A header awaits its block even after Enter, and Python places that error further down.
    let is_just_after = code.get(lines.end..cursor).is_none_or(|gap| gap.trim().is_empty());
    if statement.is_header() && is_just_after && found.message.contains("indented block") {
        return true;
    }
    if cursor > lines.end || !(lines.start..=lines.end).contains(&found.span.start) {
        return false;
    }
    if found.code == unknown_name::RULE.code && found.span.end == cursor {
        return true;
    }
    // Editors close brackets as they are opened.
    let is_closing = |next: char| next.is_whitespace() || ")]}$\"'".contains(next);
    let rest = code[cursor..line_end(code, cursor)].trim_start_matches(is_closing);
    let is_at_end = rest.is_empty() || rest.starts_with('#');
    is_at_end && (lacks_its_end(code, file, statement) || may_go_on(code, statement, found))
}

fn lacks_its_end(code: &str, file: &File, statement: &Statement) -> bool {
    statement.error.is_some() || missing_terminator::swallowing(code, file, statement).is_some()
}

/// Python has no terminator to tell that it is complete. `{a, b}` may become a declaration.
fn may_go_on(code: &str, statement: &Statement, found: &Diagnostic) -> bool {
    let written = &code[statement.span.clone()];
    let is_open = matches!(statement.kind, Kind::Python { .. }) && !written.ends_with([';', '.']);
    is_open && (syntax_error::CODES.contains(&found.code) || written.starts_with('{'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::findings;

    #[test]
    fn only_whole_statements_above_a_slip_are_sound() {
        for text in [
            "a := x.\nf(a)\n‸",
            "a := x.\n‸b := y\nc := z.",
            "a := x.\n‸@wrap\ndef f():\n    g(1 2)\nf()",
            "a := x.\n‸if a:\n    pass\nelse:\nb := y.",
            "‸{a, \\mu}\nb := y.",
        ] {
            assert_eq!(sound_prefix(&text.replace('‸', "")), text.find('‸').unwrap(), "{text}");
        }
    }

    /// How many findings are left to show with the cursor at the mark.
    fn shown(marked: &str) -> usize {
        let text = marked.replace('‸', "");
        let all = findings(&text);
        assert!(!all.is_empty(), "{marked}");
        let file = statements::parse(&text);
        let cursor = marked.find('‸').unwrap();
        all.iter().filter(|found| !is_unfinished(&text, &file, found, cursor)).count()
    }

    #[test]
    fn a_statement_on_its_way_is_left_in_peace() {
        for text in [
            "{\\mu,\\nu}‸\nb := y.",
            "{a,b‸}",
            "{a,b}::Ind‸",
            "ex := A_{m} + B‸\nprint(ex);",
            "ex := x.\ndistrib‸",
            "ex := x.\nsubstitute(ex, $a ->‸)",
            "for i in range(3):\n    ‸\nb := y.",
        ] {
            assert_eq!(shown(text), 0, "{text}");
        }
        for text in ["ex := A_{m} + B;‸", "ex := A_{m} + B‸;", "f(1 2)\nb := y.‸", "print(1 2)\n‸"]
        {
            assert_eq!(shown(text), 1, "{text}");
        }
    }
}
