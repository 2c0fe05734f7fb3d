//! Any text is analysed, every span lies in it, its fixes settle, and a memo changes no finding.

#![no_main]

use cdbls_lint::{Memo, Settings, analyse, check, check_again, fix_all, sound_prefix};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let settings = Settings::default();
    assert!(
        analyse(text, None, &settings)
            .expressions
            .iter()
            .all(|maths| text.get(maths.span.clone()).is_some())
    );
    assert!(text.is_char_boundary(sound_prefix(text)));
    let diagnostics = check(text, None, &settings);
    // The text before the edit lacks its middle line.
    let mut lines: Vec<_> = text.split('\n').collect();
    lines.remove(lines.len() / 2);
    let mut memo = Memo::default();
    check_again(&lines.join("\n"), None, &settings, &mut memo);
    assert_eq!(check_again(text, None, &settings, &mut memo), diagnostics);
    for found in &diagnostics {
        let edits = found.fix.iter().flat_map(|fix| &fix.edits).map(|edit| &edit.span);
        let mut spans =
            found.labels.iter().map(|label| &label.span).chain([&found.span]).chain(edits);
        assert!(spans.all(|span| text.get(span.clone()).is_some()), "{found:?}");
    }
    if diagnostics.iter().any(|found| found.fix.is_some()) {
        let fixed = fix_all(text, None, &settings, true);
        assert!(
            fixed.text.len() < 40 * text.len() + 100,
            "the fixes do not settle: {:?}",
            fixed.remaining
        );
    }
});
