//! The variables of a file, and where each occurs.

use std::path::PathBuf;

use cdbls_syntax::Span;
use cdbls_syntax::statements::first_word;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: String,
    /// Where it is first bound.
    pub span: Span,
    pub kind: BindingKind,
    /// The module, function, class or comprehension that it belongs to.
    pub scope: Span,
    /// Every occurrence, in order, `span` included.
    pub uses: Vec<Span>,
    /// Of a function, with the brackets.
    pub parameters: Option<Span>,
    /// Whether a function other than its own mentions it.
    pub(crate) is_shared: bool,
    pub is_global: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    /// Bound by `:=`.
    Expression,
    /// A function or a class.
    Function,
    Variable,
    Parameter,
    Import,
}

#[derive(Clone, Debug)]
pub struct Import {
    pub module: Span,
    /// The file, if it is the user's own.
    pub path: Option<PathBuf>,
    /// Of `from module import name as alias`.
    pub names: Vec<(Span, Option<Span>)>,
    /// Of `import module as alias`.
    pub alias: Option<Span>,
    pub is_star: bool,
}

#[derive(Default)]
pub struct Names {
    pub bindings: Vec<Binding>,
    /// Names that the file has not bound when they are read, in order.
    pub unbound: Vec<Span>,
    /// The binding of the name at each offset.
    pub(super) resolved: FxHashMap<usize, usize>,
    /// The offset of each assignment, and its binding.
    pub(super) stores: Vec<(usize, usize)>,
    pub(super) functions: FxHashSet<String>,
}

impl Names {
    pub fn binding_at(&self, offset: usize) -> Option<usize> {
        self.resolved.get(&offset).copied()
    }

    /// Whether the file defines a function of that name.
    pub fn is_function(&self, name: &str) -> bool {
        self.functions.contains(name)
    }

    /// The bindings that are assigned within `span`.
    pub fn stored_in(&self, span: Span) -> impl Iterator<Item = usize> {
        let first_from = |offset| self.stores.partition_point(|(store, _)| *store < offset);
        self.stores[first_from(span.start)..first_from(span.end)]
            .iter()
            .map(|(_, binding)| *binding)
    }

    /// The name inside an `@(...)` that spans `pull`.
    pub fn of_pull(text: &str, pull: &Span, name: &str) -> Span {
        let start = pull.start + text[pull.clone()].find(name).unwrap_or_default();
        start..start + first_word(name).len()
    }
}
