//! What is known about the values of Python variables.
//!
//! Algorithms change an expression in place, and several variables may share it. So a variable
//! holds the number of a cell, and knowledge is kept, and lost, by cell.

use cdbls_syntax::Span;
use cdbls_tensor::Expr;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Value {
    #[default]
    Unknown,
    Ex(usize),
    Function(usize),
}

/// Facts about an expression. The default is to know nothing.
#[derive(Clone, Default)]
pub struct Known {
    /// The expression as it was read. Kept as long as algorithms only rearrange it.
    pub origin: Option<Expr>,
    /// The same with what it pulls in, and kept through tidying such as `canonicalise`. It shows
    /// which tensors stand inside which, but their indices may have changed.
    pub outline: Option<Expr>,
    /// Where the maths is written, as long as the value is still exactly `origin`.
    pub written_at: Option<Span>,
    pub(super) free: Option<Vec<Expr>>,
    /// The edition of the declarations under which the free indices were worked out.
    pub(super) edition: usize,
    /// Whether this is a list of rules that leave the free indices of anything as they are.
    pub(super) keeps_indices: bool,
    pub(super) is_rule_list: bool,
    /// The calls of `zoom` that are in effect.
    pub(super) zooms: Vec<Span>,
}

#[derive(Clone)]
pub struct Values {
    /// By binding.
    variables: Vec<Value>,
    cells: Vec<Known>,
    /// The bindings that hold an expression and that some function mentions.
    shared: Vec<usize>,
    /// The cells that have been zoomed.
    zoomed: Vec<usize>,
}

impl Values {
    pub fn new(bindings: usize) -> Self {
        Self {
            variables: vec![Value::Unknown; bindings],
            cells: Vec::new(),
            shared: Vec::new(),
            zoomed: Vec::new(),
        }
    }

    pub fn get(&self, binding: usize) -> Value {
        self.variables[binding]
    }

    pub fn set(&mut self, binding: usize, value: Value, is_shared: bool) {
        self.variables[binding] = value;
        if is_shared && matches!(value, Value::Ex(_)) {
            self.shared.push(binding);
        }
    }

    pub fn add(&mut self, known: Known) -> Value {
        self.cells.push(known);
        Value::Ex(self.cells.len() - 1)
    }

    pub fn known(&self, value: Value) -> Option<&Known> {
        match value {
            Value::Ex(cell) => Some(&self.cells[cell]),
            _ => None,
        }
    }

    pub fn known_mut(&mut self, value: Value) -> Option<&mut Known> {
        match value {
            Value::Ex(cell) => Some(&mut self.cells[cell]),
            _ => None,
        }
    }

    /// For an expression that has gone where any code may change it.
    pub fn forget(&mut self, value: Value) {
        if let Some(known) = self.known_mut(value) {
            *known = Known::default();
        }
    }

    /// For a variable that may or may not have been assigned. Functions are taken to stay what they
    /// are.
    pub fn forget_variable(&mut self, binding: usize) {
        let value = self.variables[binding];
        if let Value::Ex(_) = value {
            self.forget(value);
            self.variables[binding] = Value::Unknown;
        }
    }

    /// For a call of a function whose body is not visited again.
    pub fn forget_shared(&mut self) {
        std::mem::take(&mut self.shared)
            .into_iter()
            .for_each(|binding| self.forget_variable(binding));
    }

    pub fn zoom(&mut self, value: Value, call: Span) {
        if let Value::Ex(cell) = value {
            self.cells[cell].zooms.push(call);
            self.zoomed.push(cell);
        }
    }

    /// An unknown value may be any of the zoomed ones.
    pub fn unzoom(&mut self, value: Value) {
        match value {
            Value::Ex(cell) => drop(self.cells[cell].zooms.pop()),
            _ => std::mem::take(&mut self.zoomed)
                .into_iter()
                .for_each(|cell| self.cells[cell].zooms.clear()),
        }
    }

    pub fn open_zooms(&mut self) -> Vec<Span> {
        self.cells.iter_mut().flat_map(|known| std::mem::take(&mut known.zooms)).collect()
    }
}
