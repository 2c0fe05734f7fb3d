//! Follows a file in the order in which it would run, without running it.
//!
//! Each statement is visited once. The body of a function is visited where the function is first
//! used, so that it sees the declarations made by then. Whatever cannot be known is forgotten, and
//! the rules stay silent on it.

mod call;
mod calls;
mod expressions;
mod geometry;
mod hiding;
mod imports;
mod kernel;
mod outcome;
mod statements;
#[cfg(test)]
mod tests;
mod values;
mod verdict;

use std::path::PathBuf;

use cdbls_syntax::Span;
use cdbls_syntax::source::Reader;
use ruff_python_ast::visitor::Visitor;
use rustc_hash::FxHashMap;

pub use call::{Call, Components, Given};
pub use imports::is_third_party;
pub use kernel::{Declared, Earlier, Kernel};
pub use outcome::{Namespace, Outcome};
pub use values::Known;
pub use verdict::Verdict;

use crate::document::Document;
use crate::report::Report;
use crate::{Declaration, Memo};
use statements::Function;
use values::{Value, Values};

/// Shows the rules all that the walk meets, but for maths on which `memo` has a verdict that still
/// holds.
pub fn check(
    document: &Document,
    reader: Reader,
    report: &mut Report,
    memo: Option<&mut Memo>,
) -> Outcome {
    walk(document, reader, report, memo, false)
}

/// Gathers what an editor shows about each expression, and asks no rule.
pub fn describe(document: &Document, reader: Reader) -> Outcome {
    walk(document, reader, &mut Report::default(), None, true)
}

fn walk(
    document: &Document,
    reader: Reader,
    report: &mut Report,
    memo: Option<&mut Memo>,
    describes: bool,
) -> Outcome {
    let mut program = Program {
        reader,
        memo,
        kernel: Kernel::new(),
        declarations: Vec::new(),
        modules: FxHashMap::default(),
    };
    if let Some(path) = document.path.and_then(|path| std::path::absolute(path).ok()) {
        program.modules.insert(path, None);
    }
    let is_library = !describes && crate::library::is_library(document);
    let walker = Walker { is_library, ..Walker::new(document, &mut program, report, describes) };
    let mut outcome = walker.run().outcome;
    outcome.is_library = is_library;
    outcome.notes.declarations = program.declarations;
    outcome
}

/// What a file shares with the files that it imports.
struct Program<'r> {
    reader: Reader<'r>,
    memo: Option<&'r mut Memo>,
    /// The global declarations.
    kernel: Kernel,
    declarations: Vec<Declaration>,
    /// `None` while a file is being read, so that a cycle of imports ends.
    modules: FxHashMap<PathBuf, Option<imports::Module>>,
}

struct Walker<'a, 'r> {
    document: &'a Document<'a>,
    program: &'a mut Program<'r>,
    report: &'a mut Report,
    describes: bool,
    /// A new scope in an imported file is that file's own.
    is_imported: bool,
    /// Whether the file leaves its declarations to those that import it.
    is_library: bool,
    /// The algorithms and properties whose names an import has taken.
    hidden: FxHashMap<&'static str, hiding::Hiding>,
    /// The names under which `Geometry` has been imported.
    geometry_names: Vec<String>,
    outcome: Outcome,
    values: Values,
    functions: Vec<Function<'a>>,
    frame: Frame,
    /// See [`crate::maths::Surroundings::variables`].
    plain_values: FxHashMap<&'a str, usize>,
    /// The names that `import *` gave a known expression.
    imported: FxHashMap<String, Value>,
}

struct Walked {
    outcome: Outcome,
    /// What the variables hold when the file has run to its end.
    values: Values,
}

/// The function being visited, or the module.
#[derive(Default)]
struct Frame {
    /// Set by `__cdbkernel__ = create_scope()` inside a function.
    kernel: Option<Kernel>,
    /// `_`
    last: Value,
    /// The name of an expression that a later statement has worked on without setting `_`, with
    /// what `_` was then.
    passed_over: Option<(Span, Value)>,
    span: Span,
    /// How many calls lead here.
    depth: usize,
    in_try: bool,
    is_conditional: bool,
}

impl<'a, 'r> Walker<'a, 'r> {
    fn new(
        document: &'a Document,
        program: &'a mut Program<'r>,
        report: &'a mut Report,
        describes: bool,
    ) -> Self {
        Self {
            document,
            program,
            report,
            describes,
            is_imported: false,
            is_library: false,
            hidden: FxHashMap::default(),
            geometry_names: Vec::new(),
            outcome: Outcome::default(),
            values: Values::new(document.names.bindings.len()),
            functions: Vec::new(),
            frame: Frame { span: 0..document.text.len(), ..Frame::default() },
            plain_values: FxHashMap::default(),
            imported: FxHashMap::default(),
        }
    }

    fn run(mut self) -> Walked {
        self.visit_body(&self.document.python.body);
        let values = self.values.clone();
        self.visit_unused_functions();
        self.outcome.open_zooms = self.values.open_zooms();
        self.outcome.seal();
        Walked { outcome: self.outcome, values }
    }

    /// Where a declaration that is made now ceases to hold.
    fn scope_end(&self) -> usize {
        if self.frame.kernel.is_some() { self.frame.span.end } else { self.document.text.len() }
    }

    fn kernel(&self) -> &Kernel {
        self.frame.kernel.as_ref().unwrap_or(&self.program.kernel)
    }

    fn kernel_mut(&mut self) -> &mut Kernel {
        self.frame.kernel.as_mut().unwrap_or(&mut self.program.kernel)
    }
}
