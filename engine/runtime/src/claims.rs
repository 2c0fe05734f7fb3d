//! Finds the statements that a comment `# cdbls: verify` marks.

use std::ops::RangeInclusive;

use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::statements;

/// These go on with a statement that began further up, or only define something.
const NO_STATEMENTS: [&str; 6] = ["else", "elif", "except", "finally", "def", "class"];

#[derive(Debug, Default, PartialEq)]
pub struct Claims {
    /// The lines of each marked statement; of a block, those of its header.
    pub statements: Vec<RangeInclusive<usize>>,
    /// The lines of the comments that mark nothing.
    pub stray_marks: Vec<usize>,
}

/// A comment marks the statement that ends on its line, or else the next one.
pub fn find(text: &str) -> Claims {
    let file = statements::parse(text);
    let lines = LineIndex::new(text);
    let line_at = |offset| lines.position(text, offset).line;
    let mut claims = Claims::default();
    for comment in file.comments.iter().filter(|comment| is_mark(&text[(*comment).clone()])) {
        let line = line_at(comment.start);
        let mut spans = file.statements.iter().map(|statement| statement.span.clone());
        let marked = spans.find(|span| line_at(span.end) >= line).filter(|span| {
            let code = &text[span.clone()];
            !code.starts_with('@') && !NO_STATEMENTS.contains(&statements::first_word(code))
        });
        match marked {
            Some(span) => claims.statements.push(line_at(span.start)..=line_at(span.end)),
            None => claims.stray_marks.push(line),
        }
    }
    claims.statements.dedup();
    claims
}

fn is_mark(comment: &str) -> bool {
    comment.split('#').any(|part| {
        let directive = part.trim_start().strip_prefix("cdbls:");
        directive.is_some_and(|words| words.split_whitespace().next() == Some("verify"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_is_for_its_own_statement_or_the_next() {
        let text = "f(a)\n# cdbls: verify\n\ng(a,\n  b)\nh(a)  #cdbls:verify\ns = '# cdbls: verify'\n\
                    if a:\n  pass\n# cdbls: verify\nelse:\n  pass\n# cdbls: verify\n";
        let expected = Claims { statements: vec![4..=5, 6..=6], stray_marks: vec![10, 13] };
        assert_eq!(find(text), expected);
    }
}
