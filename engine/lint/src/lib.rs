//! Static analysis of Cadabra files. Nothing here runs the user's code.
//!
//! A [`document`] is parsed once. [`flow`] then walks it in the order in which it would run,
//! keeping track of declarations and named expressions, and shows each piece of maths, declaration
//! and call to the [`rules`]. In an editor, a [`Memo`] spares most of that from one keystroke to
//! the next.

mod analysis;
mod diagnostic;
mod document;
mod fix;
mod flow;
mod library;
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
mod typing;

use std::path::Path;

use cdbls_syntax::source::{Reader, Source};
use cdbls_tensor::STACK_BYTES;

pub use analysis::{
    Analysis, Declaration, Expression, FreeIndex, Imported, IndexKind, IndexUse, touches,
};
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use fix::Fixed;
pub use maths::name_span;
pub use memo::Memo;
pub use piece::descendants;
pub use python::{Binding, BindingKind, Import, python_builtins};
pub use rules::{Group, Rule, reference, rules};
pub use settings::{FILE_NAME, Settings, SettingsError, full_path};
pub use suppress::suppression_edit;
pub use typing::{is_unfinished, sound_prefix};

use document::Document;
use report::Report;

/// All that the findings in a file depend on, besides its text.
#[derive(Clone, Copy)]
pub struct Linter<'a> {
    /// Imports are looked for beside it.
    pub path: Option<&'a Path>,
    pub settings: &'a Settings,
    /// Gives the code of an imported file.
    pub reader: Reader<'a>,
}

impl<'a> Linter<'a> {
    /// One that reads imports from the disk.
    pub fn new(path: Option<&'a Path>, settings: &'a Settings) -> Self {
        Self { path, settings, reader: &read_from_disk }
    }

    /// The findings, in the order of their places. Far quicker if `memo` has seen a similar
    /// version of the file.
    pub fn check(&self, source: &Source, mut memo: Option<&mut Memo>) -> Vec<Diagnostic> {
        with_stack(|| {
            if library::is_saved_expression(source) {
                return Vec::new();
            }
            let earlier = memo.as_mut().map_or(Vec::new(), |memo| {
                memo.begin(self.settings);
                memo.take(None)
            });
            let document = Document::new(source, self.path, self.settings, earlier);
            let mut report = Report::new(self.settings);
            let outcome = flow::check(&document, self.reader, &mut report, memo.as_deref_mut());
            report.check_file(&document, &outcome);
            let mut diagnostics = suppress::apply(&document, report.finish(&document, &outcome));
            diagnostics.sort_by_key(|found| found.host_span(source).start);
            if let Some(memo) = memo {
                memo.keep(None, document.pieces);
            }
            diagnostics
        })
    }

    /// What an editor wants to know about a file, beyond its findings.
    pub fn analyse(&self, source: &Source) -> Analysis {
        with_stack(|| {
            let document = Document::new(source, self.path, self.settings, Vec::new());
            let outcome = flow::describe(&document, self.reader);
            Analysis::new(document, outcome.notes)
        })
    }
}

/// [`Linter::check`] for a script.
pub fn check(text: &str, path: Option<&Path>, settings: &Settings) -> Vec<Diagnostic> {
    Linter::new(path, settings).check(&Source::script(text), None)
}

/// [`Linter::check`] for a script that is being edited.
pub fn check_again(
    text: &str,
    path: Option<&Path>,
    settings: &Settings,
    memo: &mut Memo,
) -> Vec<Diagnostic> {
    Linter::new(path, settings).check(&Source::script(text), Some(memo))
}

/// [`Linter::analyse`] for a script.
pub fn analyse(text: &str, path: Option<&Path>, settings: &Settings) -> Analysis {
    Linter::new(path, settings).analyse(&Source::script(text))
}

/// [`Linter::fix_all`] for a script.
pub fn fix_all(text: &str, path: Option<&Path>, settings: &Settings, unsafe_too: bool) -> Fixed {
    Linter::new(path, settings).fix_all(&Source::script(text), unsafe_too)
}

/// The code that `import` would run.
pub fn read_from_disk(path: &Path) -> Option<String> {
    Source::read(path).ok().map(Source::into_imported)
}

/// The walks recurse as deep as the nesting limits allow, whatever thread they are called on.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    // A thread that was started with `STACK_BYTES` needs no other stack, whose pages would all be
    // cold.
    stacker::maybe_grow(STACK_BYTES - (1 << 20), STACK_BYTES, work)
}
