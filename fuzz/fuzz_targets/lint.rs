//! Any text is analysed, every span lies in it, and its fixes settle.

#![no_main]

use cdbls_lint::{Settings, analyse, fix_all};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let settings = Settings::default();
    let diagnostics = analyse(text, None, &settings).diagnostics;
    for found in &diagnostics {
        let edits = found.fix.iter().flat_map(|fix| &fix.edits).map(|edit| &edit.span);
        let mut spans = found.labels.iter().map(|label| &label.span).chain([&found.span]).chain(edits);
        assert!(spans.all(|span| text.get(span.clone()).is_some()), "{found:?}");
    }
    if diagnostics.iter().any(|found| found.fix.is_some()) {
        let fixed = fix_all(text, None, &settings, true);
        assert!(fixed.text.len() < 40 * text.len() + 100, "the fixes do not settle: {:?}", fixed.remaining);
    }
});
