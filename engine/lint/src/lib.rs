//! Static analysis of Cadabra files. Nothing here runs the user's code.
//!
//! A [`document`] is parsed once. [`flow`] then walks it in the order in which it would run, keeping track of
//! declarations and named expressions, and shows each piece of maths, declaration and call to the [`rules`].

mod analysis;
mod diagnostic;
mod document;
mod fix;
mod flow;
mod maths;
mod python;
mod report;
mod rules;
mod settings;
mod spelling;
mod suppress;
mod symbols;
#[cfg(test)]
mod testing;

use std::path::Path;

use cdbls_syntax::source::Source;

pub use analysis::{Analysis, Declaration, Expression, FreeIndex, Imported, IndexKind, IndexUse};
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use document::descendants;
pub use fix::{Fixed, fix_all};
pub use maths::name_span;
pub use python::{Binding, BindingKind, Import};
pub use rules::{Group, Rule, reference, rules};
pub use settings::{FILE_NAME, Settings, SettingsError};
pub use suppress::suppression_edit;

use document::Document;
use report::Report;

/// Gives the text of an imported file, or `None` if there is no such file.
pub type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// The findings in a file, in the order of their places. Imports are looked for beside `path`.
pub fn check(text: &str, path: Option<&Path>, settings: &Settings) -> Vec<Diagnostic> {
    run(text, path, settings, &read_from_disk, false).diagnostics
}

/// As [`check`], with all else that an editor wants to know.
pub fn analyse(text: &str, path: Option<&Path>, settings: &Settings) -> Analysis {
    analyse_with(text, path, settings, &read_from_disk)
}

/// As [`analyse`], for an editor that has unsaved versions of imported files.
pub fn analyse_with(text: &str, path: Option<&Path>, settings: &Settings, reader: Reader) -> Analysis {
    run(text, path, settings, reader, true)
}

pub fn read_from_disk(path: &Path) -> Option<String> {
    Source::read(path).ok().map(Source::into_imported)
}

fn run(text: &str, path: Option<&Path>, settings: &Settings, reader: Reader, describes: bool) -> Analysis {
    // The walks recurse as deep as the nesting limits allow, whatever thread they are called on.
    stacker::grow(cdbls_tensor::STACK_BYTES, || {
        let document = Document::new(text, path, settings);
        let mut report = Report::new(settings);
        let mut outcome = flow::walk(&document, reader, &mut report, describes);
        report.check_file(&document, &outcome);
        let diagnostics = suppress::apply(&document, report.finish(&document, &outcome));
        let notes = std::mem::take(&mut outcome.notes);
        Analysis::new(document, notes, diagnostics)
    })
}
