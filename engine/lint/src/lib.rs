//! Static analysis of Cadabra files. Nothing here runs the user's code.
//!
//! A [`document`] is parsed once. [`flow`] then walks it in the order in which it would run, keeping track of
//! declarations and named expressions, and shows each piece of maths, declaration and call to the [`rules`].
//! In an editor, a [`Memo`] spares most of that from one keystroke to the next.

mod analysis;
mod diagnostic;
mod document;
mod fix;
mod flow;
mod maths;
mod memo;
mod piece;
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
use cdbls_tensor::STACK_BYTES;

pub use analysis::{
    Analysis, Declaration, Expression, FreeIndex, Imported, IndexKind, IndexUse, touches,
};
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use fix::{Fixed, fix_all};
pub use maths::name_span;
pub use memo::Memo;
pub use piece::descendants;
pub use python::{Binding, BindingKind, Import};
pub use rules::{Group, Rule, reference, rules};
pub use settings::{FILE_NAME, Settings, SettingsError, full_path};
pub use suppress::suppression_edit;

use document::Document;
use report::Report;

/// Gives the text of an imported file, or `None` if there is no such file.
type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// The findings in a file, in the order of their places. Imports are looked for beside `path`.
pub fn check(text: &str, path: Option<&Path>, settings: &Settings) -> Vec<Diagnostic> {
    find(text, path, settings, &read_from_disk, None)
}

/// As [`check`], but far quicker if `memo` has seen a similar version of the file.
pub fn check_again(
    text: &str,
    path: Option<&Path>,
    settings: &Settings,
    memo: &mut Memo,
) -> Vec<Diagnostic> {
    find(text, path, settings, &read_from_disk, Some(memo))
}

/// What an editor wants to know about a file, beyond its findings.
pub fn analyse(text: &str, path: Option<&Path>, settings: &Settings) -> Analysis {
    with_stack(|| {
        let document = Document::new(text, path, settings, Vec::new());
        let outcome = flow::describe(&document, &read_from_disk);
        Analysis::new(document, outcome.notes)
    })
}

pub fn read_from_disk(path: &Path) -> Option<String> {
    Source::read(path).ok().map(Source::into_imported)
}

fn find(
    text: &str,
    path: Option<&Path>,
    settings: &Settings,
    reader: Reader,
    mut memo: Option<&mut Memo>,
) -> Vec<Diagnostic> {
    with_stack(|| {
        let earlier = memo.as_mut().map_or(Vec::new(), |memo| {
            memo.begin(settings);
            memo.take(None)
        });
        let document = Document::new(text, path, settings, earlier);
        let mut report = Report::new(settings);
        let outcome = flow::check(&document, reader, &mut report, memo.as_deref_mut());
        report.check_file(&document, &outcome);
        let diagnostics = suppress::apply(&document, report.finish(&document, &outcome));
        if let Some(memo) = memo {
            memo.keep(None, document.pieces);
        }
        diagnostics
    })
}

/// The walks recurse as deep as the nesting limits allow, whatever thread they are called on.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    // A thread that was started with `STACK_BYTES` needs no other stack, whose pages would all be cold.
    stacker::maybe_grow(STACK_BYTES - (1 << 20), STACK_BYTES, work)
}
