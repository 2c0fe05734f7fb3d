//! Tests are short texts in which the expected findings are marked.

use cdbls_syntax::source::{Format, Source};

use crate::{Diagnostic, Linter, Settings, fix_all};

/// A text that starts with an environment is a LaTeX file.
pub fn source(text: &str) -> Source {
    let format = if text.starts_with(r"\begin{") { Format::Tex } else { Format::Script };
    Source::of_buffer(text, format, None, &|_| None)
}

pub fn findings(text: &str) -> Vec<Diagnostic> {
    Linter::new(None, &Settings::default()).check(&source(text), None)
}

pub fn codes(text: &str) -> Vec<&'static str> {
    findings(text).iter().map(|found| found.code).collect()
}

/// The findings of one rule must be those marked as `E«error»`, `W«warning»` and `H«hint»`.
#[track_caller]
pub fn assert_findings(code: &str, marked: &str) {
    let mut pieces: Vec<&str> = marked.split('«').collect();
    let last = pieces.pop().unwrap_or_default();
    let text: String = pieces.iter().map(|piece| &piece[..piece.len() - 1]).chain([last]).collect();
    let mut text = text.replace('»', "");
    let source = source(&text);
    for found in findings(&text).iter().rev().filter(|found| found.code == code) {
        let span = found.host_span(&source);
        text.insert(span.end, '»');
        text.insert_str(span.start, &format!("{}«", found.severity.name()[..1].to_uppercase()));
    }
    assert_eq!(text, marked);
}

/// Applies the fixes of one rule, safe or not.
#[track_caller]
pub fn assert_fix(code: &str, before: &str, after: &str) {
    let settings = Settings { select: Some(vec![code.into()]), ..Settings::default() };
    assert_eq!(fix_all(before, None, &settings, true).text, after);
}
