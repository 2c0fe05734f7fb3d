//! The door to SymPy, which the runtime opens for a step. Expressions go through it as trees.

use crate::Result;

/// SymPy, as the runtime offers it to a step.
pub trait Sympy: Sync {
    /// `function(term, arguments)`, or just `term` as SymPy takes it if `function` is empty.
    fn apply(&self, function: &str, arguments: &str, term: &Term) -> Result<Term>;

    /// Whether the user has asked for SymPy in the place of our own scalar algebra.
    fn takes_all_scalars(&self) -> bool;
}

/// An expression in SymPy's names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// An integer, `p/q`, or a float.
    Number(String),
    Symbol(String),
    /// A function that is undefined, whatever its name.
    Undefined(String, Vec<Term>),
    /// The operator, function or constant of that name, if SymPy has one. `list` makes a list.
    Named(String, Vec<Term>),
}
