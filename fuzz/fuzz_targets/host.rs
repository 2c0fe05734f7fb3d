//! What must hold for any file that has code inside it.

use cdbls_lint::{Linter, Settings};
use cdbls_syntax::source::Source;

/// Places go to the host and back, and every finding and fix lies in the host.
pub fn check(source: &Source) {
    let host = source.host();
    assert!(source.faults.iter().all(|fault| host.get(fault.span.clone()).is_some()));
    for (start, character) in source.text.char_indices() {
        let span = start..start + character.len_utf8();
        assert!(host.get(source.to_host(&span)).is_some());
        if let Some((place, _)) = source.edit_in_host(&span, "x") {
            assert_eq!(source.to_code(place.start), Some(start));
        }
    }
    for (offset, _) in host.char_indices() {
        assert!(source.to_code(offset).is_none_or(|code| source.text.is_char_boundary(code)));
    }
    assert_eq!(source.clone().into_imported().len(), source.text.len());
    source.as_script();

    let settings = Settings::default();
    let linter = Linter { path: None, settings: &settings, reader: &|_| None };
    for found in linter.check(source, None) {
        assert!(host.get(found.host_span(source)).is_some(), "{found:?}");
        let edits =
            found.fix.and_then(|fix| fix.in_host(source)).map_or(Vec::new(), |fix| fix.edits);
        assert!(edits.into_iter().all(|edit| host.get(edit.span).is_some()));
    }
}
