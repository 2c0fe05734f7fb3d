//! Covers the maths of a file with Python of the same length, so that Python's offsets are the
//! file's.
//!
//! | Written | Masked |
//! |---|---|
//! | `name := maths.` | `name =0` |
//! | `f(x) := maths.` | `f(x) <0` |
//! | `converge(ex):` | `while   (ex):` |
//! | `$maths$` | `(     )` |
//! | a declaration, or a malformed statement | `0` |

use cdbls_syntax::Span;
use cdbls_syntax::statements::{File, Kind, ProblemKind, is_function};

pub fn mask(text: &str, file: &File) -> String {
    let mut masked = text.as_bytes().to_vec();
    let mut cover = |span: Span, with: &str| {
        for byte in masked[span.clone()].iter_mut().filter(|byte| !matches!(byte, b'\n' | b'\r')) {
            *byte = b' ';
        }
        masked[span.start..span.start + with.len()].copy_from_slice(with.as_bytes());
    };
    for statement in &file.statements {
        let span = statement.span.clone();
        let problem = statement.error.as_ref().map(|problem| problem.kind);
        match (&statement.kind, problem) {
            (Kind::Definition { target, .. }, None | Some(ProblemKind::MissingTerminator)) => {
                let mark =
                    target.end + text[target.end..].find(":=").expect("a definition has its mark");
                cover(target.end..span.end, "");
                cover(mark..span.end, if is_function(&text[target.clone()]) { "<0" } else { "=0" });
                continue;
            }
            (Kind::Declaration { .. }, _) | (_, Some(_)) => {
                cover(span, "0");
                continue;
            }
            (Kind::Converge { .. }, None) => {
                cover(span.start..span.start + "converge".len(), "while")
            }
            (Kind::Python { .. }, None) if &text[span.clone()] == ";" => cover(span, "0"),
            (Kind::Python { .. }, None) => {}
        }
        for maths in &statement.inline_maths {
            cover(maths.start - 1..maths.end, "(");
            cover(maths.end..maths.end + 1, ")");
        }
    }
    String::from_utf8(masked).expect("whole characters were replaced")
}
