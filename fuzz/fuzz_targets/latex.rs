//! Any text is read as a LaTeX file, and its code lowers line for line with its markers.

#![no_main]

mod host;

use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::lower::{Options, lower_with_tags};
use cdbls_syntax::source::{Format, Source};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // What follows a `~` is the file that any `\Input` names. It cannot name itself, which would
    // only make the input long.
    let (paper, part) = text.split_once('~').unwrap_or((text, ""));
    let part = part.replace(r"\Input", "");
    let source = Source::of_buffer(paper, Format::Tex, None, &|_| Some(part.clone()));
    host::check(&source);
    assert!(source.paper.uses.iter().all(|used| paper[used.span.clone()] == used.tag));
    let count_lines = |text: &str| LineIndex::new(text).line(text.len());
    if let Ok(python) = lower_with_tags(&source.text, Options { trace: true }) {
        assert_eq!(count_lines(&python), count_lines(&source.text));
    }
});
