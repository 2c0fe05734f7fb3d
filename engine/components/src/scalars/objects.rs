//! The objects that the scalar algebra takes as symbols, and what they depend on.

use cdbls_scalar::{Depends, Symbol};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::decimals::Floats;
use super::{Spelling, derivative_parts, partial_parts, without_declared_arguments};
use crate::sympy::{index_label, sympy_name};
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::{Context, Expr};

/// What is learnt on the way into the algebra, for the way back.
#[derive(Default)]
pub struct Objects {
    /// The place of an object is the id of its symbol. An unknown function has empty arguments.
    objects: IndexSet<Expr, FxBuildHasher>,
    symbols: FxHashMap<usize, Symbol>,
    /// The fields that were first met with their arguments, as `f(r)` for `f`.
    spelled_out: FxHashMap<usize, Expr>,
    /// What may vary with any coordinate, although no `Depends` says so.
    pub varying: FxHashSet<Expr>,
    pub spelling: Spelling,
    pub floats: Floats,
}

impl Objects {
    /// The symbol for a node, apart from its coefficient.
    pub fn symbol(&mut self, cx: &Context, node: &Expr) -> Symbol {
        let object = node.detached().without_coefficient();
        let field = with_bare_fields(cx, &object);
        if field == object {
            return self.symbol_for(cx, object, node);
        }
        if self.varying.contains(&object) {
            self.varying.insert(field.clone());
        }
        let id = self.objects.insert_full(field.clone()).0;
        if !self.symbols.contains_key(&id) {
            self.spelled_out.insert(id, object);
        }
        self.symbol_for(cx, field.clone(), &field)
    }

    /// The symbol for the head of a function.
    pub fn head(&mut self, cx: &Context, call: &Expr) -> Symbol {
        let blank = |child: &Expr| if child.is_index() { child.clone() } else { Expr::empty() };
        let children: Vec<Expr> = call.children().iter().map(blank).collect();
        let head = call.detached().without_coefficient().with_children(children);
        let is_declared = Dependence::declared(cx, call).next().is_some();
        self.symbol_for(cx, head.clone(), if is_declared { call } else { &head })
    }

    /// Results follow the spelling of the step's own input, not that of the assumptions.
    pub fn forget_spellings(&mut self) {
        self.spelling = Spelling::default();
        self.spelled_out.clear();
    }

    pub fn object(&self, symbol: &Symbol) -> Expr {
        self.spelled_out.get(&symbol.id()).unwrap_or(&self.objects[symbol.id()]).clone()
    }

    /// Whether `node` holds something that varies for a reason other than `Depends`. A covariant
    /// derivative does, through its connection.
    pub fn is_varying(&self, cx: &Context, node: &Expr) -> bool {
        let is_covariant = |part: &Expr| {
            !super::is_partial(cx, part)
                && derivative_parts(cx, part).is_some()
                && partial_parts(cx, part).is_none()
        };
        node.descendants().filter(|part| !part.is_index()).any(|part| {
            self.varying.contains(&part.detached().without_coefficient()) || is_covariant(part)
        })
    }

    /// The symbol for `object`, which depends on what `node` does.
    fn symbol_for(&mut self, cx: &Context, object: Expr, node: &Expr) -> Symbol {
        let id = self.objects.insert_full(object).0;
        if let Some(known) = self.symbols.get(&id) {
            return known.clone();
        }
        let dependence = Dependence::of(cx, node);
        let depends = if dependence.is_total || self.is_varying(cx, node) {
            Depends::OnAll
        } else {
            let symbols = dependence.symbols.into_iter();
            let others = symbols.filter(|symbol| !symbol.is_empty() && !symbol.is_like(node));
            Depends::On(others.map(|symbol| self.objects.insert_full(symbol).0).collect())
        };
        let written = node.arguments().filter(|argument| !argument.is_empty());
        let arguments = written.chain(Dependence::declared(cx, node));
        let labels = node.indices().map(index_label);
        let labels = labels.chain(arguments.map(|argument| sympy_name(argument.name)));
        let symbol = Symbol::new(id, sympy_name(node.name), labels.collect(), depends);
        self.symbols.insert(id, symbol.clone());
        symbol
    }
}

/// `V(f(r))` as `V(f)`, if `f` is declared to depend on `r`.
fn with_bare_fields(cx: &Context, node: &Expr) -> Expr {
    if node.is_leaf() || node.is_index() {
        return node.clone();
    }
    without_declared_arguments(cx, node).unwrap_or_else(|| {
        node.with_children(
            node.children().iter().map(|child| with_bare_fields(cx, child)).collect::<Vec<_>>(),
        )
    })
}
