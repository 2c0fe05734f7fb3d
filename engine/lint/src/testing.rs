//! Tests are short texts in which the expected findings are marked.

use crate::{Diagnostic, Settings, check, fix_all};

pub fn findings(text: &str) -> Vec<Diagnostic> {
    check(text, None, &Settings::default())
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
    for found in findings(&text).iter().rev().filter(|found| found.code == code) {
        text.insert(found.span.end, '»');
        text.insert_str(
            found.span.start,
            &format!("{}«", found.severity.name()[..1].to_uppercase()),
        );
    }
    assert_eq!(text, marked);
}

/// Applies the fixes of one rule, safe or not.
#[track_caller]
pub fn assert_fix(code: &str, before: &str, after: &str) {
    let settings = Settings { select: Some(vec![code.into()]), ..Settings::default() };
    assert_eq!(fix_all(before, None, &settings, true).text, after);
}
