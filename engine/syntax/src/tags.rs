//! The comments by which a LaTeX file records values for its prose.
//!
//! | Marker | Records |
//! |---|---|
//! | `# cdb (tag, name)` | the value of `name` at that point |
//! | `# cdb (name)` | the same, with the name as the tag |
//! | `# cdbBeg (tag)` to `# cdbEnd (tag)` | what is printed between them |

use crate::Span;
use crate::lines::{indentation, line_start};
use crate::statements::{File, Kind, Statement, is_function};

/// All spans lie in the code.
#[derive(Clone, Debug, PartialEq)]
pub struct Marker {
    pub kind: MarkerKind,
    pub tag: Span,
    /// The Python whose value is recorded. It is the tag if the marker names nothing else.
    pub value: Span,
    /// The whole comment that holds the marker.
    pub comment: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkerKind {
    Value,
    Begin,
    End,
}

pub fn is_tag_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '-')
}

/// In the order of the file.
pub fn markers(code: &str, file: &File) -> Vec<Marker> {
    let mut markers = Vec::new();
    for comment in &file.comments {
        let text = &code[comment.clone()];
        let mut signs = text.match_indices('#').map(|(at, _)| comment.start + at + 1);
        let first = signs.next().and_then(|start| marker(code, start, comment));
        // On a line that is commented out, a marker further on does not count.
        if first.is_some() || !stands_alone(code, comment) {
            markers.extend(first);
            markers.extend(signs.filter_map(|start| marker(code, start, comment)));
        }
    }
    markers
}

/// Whether a marker may stand on the lines of a statement. After `if x:`, a decorator or
/// `f(x) := ...`, there is no point at which to record.
pub fn can_follow(code: &str, statement: &Statement) -> bool {
    match &statement.kind {
        Kind::Definition { target, .. } => !is_function(&code[target.clone()]),
        _ => !statement.is_header() && !code[statement.span.clone()].starts_with('@'),
    }
}

/// Whether a comment has its line to itself.
pub fn stands_alone(code: &str, comment: &Span) -> bool {
    let before = &code[line_start(code, comment.start)..comment.start];
    indentation(before) == before
}

/// The marker that follows the `#` which ends at `start`.
fn marker(code: &str, start: usize, comment: &Span) -> Option<Marker> {
    let offset_of = |rest: &str| comment.end - rest.len();
    let rest = code[start..comment.end].trim_start().strip_prefix("cdb")?;
    let (name, rest) = rest.split_once('(')?;
    let kind = match name.trim_end() {
        "" => MarkerKind::Value,
        "Beg" => MarkerKind::Begin,
        "End" => MarkerKind::End,
        _ => return None,
    };
    let from_tag = rest.trim_start();
    let after_tag = from_tag.trim_start_matches(is_tag_character);
    let tag = offset_of(from_tag)..offset_of(after_tag);
    let value = match after_tag.trim_start().split_at_checked(1)? {
        (")", _) => tag.clone(),
        (",", rest) if kind == MarkerKind::Value => {
            let rest = rest.trim_start();
            offset_of(rest)..offset_of(rest) + before_closing_bracket(rest)?.trim_end().len()
        }
        _ => return None,
    };
    (!tag.is_empty() && !value.is_empty()).then(|| Marker {
        kind,
        tag,
        value,
        comment: comment.clone(),
    })
}

/// The `f(x)` of `f(x)) and so on`.
fn before_closing_bracket(text: &str) -> Option<&str> {
    let mut depth = 0;
    let end = text.bytes().take_while(|byte| *byte != b'#').position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth < 0
    })?;
    Some(&text[..end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markers_are_told_from_other_comments() {
        let code = "a := x.  # cdb (eq.1-a, a)\n#cdb(a)\n# b := y.  # cdb (no, b)\n\
                    f(a)  # why # cdb(t,g(a)[0] )\n# cdbBeg (log)\nprint('# cdb (no)')\n\
                    # cdbEnd(log)\n# cdb (see above)\n# cdbls: ignore (no)";
        let found = markers(code, &crate::statements::parse(code));
        let describe = |marker: &Marker| {
            format!(
                "{:?} {} {}",
                marker.kind,
                &code[marker.tag.clone()],
                &code[marker.value.clone()]
            )
        };
        assert_eq!(
            found.iter().map(describe).collect::<Vec<_>>(),
            ["Value eq.1-a a", "Value a a", "Value t g(a)[0]", "Begin log log", "End log log"]
        );
    }
}
