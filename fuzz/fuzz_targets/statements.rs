//! Any bytes decode or are refused; any text splits into statements in order, and lowers line for
//! line.

#![no_main]

use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::lower::{Options, lower};
use cdbls_syntax::source::Source;
use cdbls_syntax::statements;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(Source { text, .. }) = Source::decode(bytes) else { return };
    let file = statements::parse(&text);
    assert!(file.comments.is_sorted_by(|first, second| first.end <= second.start));
    let mut end = 0;
    for statement in &file.statements {
        assert!(end <= statement.span.start && !text[statement.span.clone()].is_empty());
        end = statement.span.end;
        for maths in statement.maths() {
            assert!(statement.span.start <= maths.start && maths.end <= end);
            assert_eq!(file.maths_text(&text, maths.clone()).len(), maths.len());
        }
    }
    let count_lines = |text: &str| LineIndex::new(text).line(text.len());
    for trace in [false, true] {
        match lower(&text, Options { trace }) {
            Ok(python) => assert_eq!(count_lines(&python), count_lines(&text)),
            Err(error) => assert!(text.get(error.span).is_some()),
        }
    }
});
