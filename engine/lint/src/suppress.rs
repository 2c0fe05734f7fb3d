//! Comments that silence findings: `# cdbls: ignore[code, ...]` and
//! `# cdbls: ignore-file[code, ...]`.

use cdbls_syntax::Span;
use cdbls_syntax::lines::{line_end, line_start, next_line};
use cdbls_syntax::statements::File;

use crate::document::Document;
use crate::rules::{Rule, unused_suppression};
use crate::{Diagnostic, Edit};

pub struct Suppression<'a> {
    pub comment: Span,
    /// Codes or groups, and whether each has silenced something. `all` if the comment names none.
    pub selectors: Vec<(&'a str, bool)>,
    /// The start of the statement that the comment is about; `None` for the whole file.
    statement: Option<usize>,
}

/// The comment that silences `diagnostic`. It goes on a line of its own, as Cadabra needs it to.
pub fn suppression_edit(text: &str, file: &File, diagnostic: &Diagnostic) -> Edit {
    let start = statement_at(file, text, diagnostic.span.start).min(diagnostic.span.start);
    line_above(text, start, &format!("# cdbls: ignore[{}]", diagnostic.code))
}

/// Inserts a line above the code at `offset`, with the same indentation and kind of line break.
pub fn line_above(text: &str, offset: usize, code: &str) -> Edit {
    let start = line_start(text, offset);
    let line = &text[start..offset];
    let indentation = &line[..line.len() - line.trim_start().len()];
    let line_break = &text[line_end(text, 0)..next_line(text, 0)];
    Edit::insert(
        start,
        format!("{indentation}{code}{}", if line_break.is_empty() { "\n" } else { line_break }),
    )
}

pub fn apply(document: &Document, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut suppressions: Vec<_> =
        document.file.comments.iter().filter_map(|comment| read(document, comment)).collect();
    if suppressions.is_empty() {
        return diagnostics;
    }
    suppressions.sort_by_key(|suppression| suppression.statement);
    diagnostics.retain(|diagnostic| !silence(&mut suppressions, document, diagnostic));
    let mut unused = unused_suppression::find(document, &suppressions);
    unused.retain(|diagnostic| !silence(&mut suppressions, document, diagnostic));
    diagnostics.append(&mut unused);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    diagnostics
}

fn silence(suppressions: &mut [Suppression], document: &Document, diagnostic: &Diagnostic) -> bool {
    let rule = Rule::named(diagnostic.code).expect("every finding comes from a rule");
    // A comment cannot excuse itself.
    let excuses = |selector: &str| {
        selector == rule.code
            || (rule.code != unused_suppression::RULE.code && rule.answers_to(selector))
    };
    let mut is_silenced = false;
    for statement in
        [None, Some(statement_at(&document.file, document.text, diagnostic.span.start))]
    {
        let first = suppressions.partition_point(|suppression| suppression.statement < statement);
        let own = suppressions[first..]
            .iter_mut()
            .take_while(|suppression| suppression.statement == statement);
        for (selector, is_used) in own.flat_map(|suppression| &mut suppression.selectors) {
            if excuses(selector) {
                *is_used = true;
                is_silenced = true;
            }
        }
    }
    is_silenced
}

fn read<'a>(document: &Document<'a>, comment: &Span) -> Option<Suppression<'a>> {
    let text = document.text[comment.start + 1..comment.end].trim_start().strip_prefix("cdbls:")?;
    let text = text.trim_start().strip_prefix("ignore")?;
    let (is_for_file, text) = text.strip_prefix("-file").map_or((false, text), |rest| (true, rest));
    let codes = text
        .trim_start()
        .strip_prefix('[')
        .map_or("all", |list| list.split(']').next().unwrap_or(list));
    Some(Suppression {
        comment: comment.clone(),
        selectors: codes.split(',').map(|code| (code.trim(), false)).collect(),
        statement: (!is_for_file)
            .then(|| statement_at(&document.file, document.text, comment.start)),
    })
}

/// The start of the statement on the line of `offset`, or else of the next one.
fn statement_at(file: &File, text: &str, offset: usize) -> usize {
    let offset = line_start(text, offset);
    let next = file.statements.partition_point(|statement| statement.span.end < offset);
    file.statements.get(next).map_or(usize::MAX, |statement| statement.span.start)
}

#[cfg(test)]
mod tests {
    use crate::testing::codes;

    #[test]
    fn a_comment_silences_the_next_statement_only() {
        let text = "# cdbls: ignore[free-index-mismatch] why\na := u_{m}\n + v.\nb := u_{m} + v.";
        assert_eq!(codes(text), ["free-index-mismatch"]);
    }

    #[test]
    fn a_file_comment_takes_groups_and_holds_everywhere() {
        assert_eq!(codes("a := u_{m} + v.\nf()\n# cdbls: ignore-file[indices]"), ["unknown-name"]);
    }

    #[test]
    fn a_trailing_comment_is_about_its_own_line() {
        assert_eq!(codes("f()  # cdbls: ignore\ng()"), ["unknown-name"]);
        assert!(codes("# cdbls: ignore[trailing-comment]\na := x.  # why").is_empty());
    }

    #[test]
    fn the_offered_comment_works() {
        let text = "if True:\r\n    a := u_{m}\r\n      + v.\r\n";
        let found = crate::check(text, None, &Default::default());
        let edit = super::suppression_edit(text, &cdbls_syntax::statements::parse(text), &found[0]);
        assert_eq!(
            (edit.span.start, edit.text.as_str()),
            (10, "    # cdbls: ignore[free-index-mismatch]\r\n")
        );
    }
}
