//! Any text is read as a notebook or refused, and an edit of its code leaves it a notebook.

#![no_main]

mod host;

use cdbls_syntax::source::{Format, Source};

libfuzzer_sys::fuzz_target!(|json: &str| {
    let read = |json: &str| Source::of_buffer(json, Format::Notebook, None, &|_| None);
    let source = read(json);
    host::check(&source);
    let middle = source.text.floor_char_boundary(source.text.len() / 2);
    if let Some((span, text)) = source.edit_in_host(&(middle..middle), "\\\"") {
        let mut edited = json.to_owned();
        edited.replace_range(span, &text);
        let mut expected = source.text.clone();
        expected.insert_str(middle, "\\\"");
        assert_eq!(read(&edited).text, expected);
    }
});
