//! What Python's handles stand for: expressions and scopes.

use std::sync::Arc;

use cdbls_algorithms::patterns::SetAside;
use cdbls_tensor::{Expr, Scope, clean};
use rustc_hash::FxHashMap;

use super::growing_sum::GrowingSum;
use super::{Failure, Result};
use crate::host::{Handle, Value};

/// Python knows the scope that a script starts in by this handle.
const GLOBAL_SCOPE: Handle = Handle(0);

#[derive(Clone)]
pub struct Objects {
    expressions: FxHashMap<Handle, Slot>,
    scopes: FxHashMap<Handle, Arc<Scope>>,
    latest: u64,
    /// The present request has read an expression that may be unclean, so what it makes may be too.
    pub has_read_unclean: bool,
}

/// Python's `Ex`.
#[derive(Clone)]
pub struct Slot {
    content: Content,
    /// It was edited, or made from something edited, since it was last cleaned up.
    is_unclean: bool,
    /// The call that made it.
    pub created: u64,
    /// One item for each `take_match` that is not yet undone.
    pub set_aside: Vec<SetAside>,
}

#[derive(Clone)]
enum Content {
    Fixed(Expr),
    Growing(GrowingSum),
}

/// A value and its declarations at one moment. Taking one costs no copy, even of a growing sum.
#[derive(Clone)]
pub struct Snapshot {
    content: Content,
    pub scope: Arc<Scope>,
}

impl Snapshot {
    pub fn expression(&mut self) -> Expr {
        self.content.expression()
    }
}

impl Content {
    fn expression(&self) -> Expr {
        match self {
            Content::Fixed(expr) => expr.clone(),
            Content::Growing(sum) => sum.freeze(),
        }
    }
}

impl Slot {
    fn new(content: Content, is_unclean: bool, created: u64) -> Slot {
        Slot { content, is_unclean, created, set_aside: Vec::new() }
    }

    pub fn expression(&self) -> Expr {
        self.content.expression()
    }

    pub fn set(&mut self, expr: Expr, is_unclean: bool) {
        self.content = Content::Fixed(expr);
        self.is_unclean = is_unclean;
    }
}

impl Objects {
    pub fn new() -> Objects {
        let scopes = [(GLOBAL_SCOPE, Arc::new(Scope::new()))].into_iter().collect();
        Objects {
            expressions: FxHashMap::default(),
            scopes,
            latest: GLOBAL_SCOPE.0,
            has_read_unclean: false,
        }
    }

    pub fn add_expression(&mut self, expr: Expr, call: u64) -> Handle {
        self.add_slot(Content::Fixed(expr), call)
    }

    pub fn add_sum(&mut self, sum: GrowingSum, call: u64) -> Handle {
        self.add_slot(Content::Growing(sum), call)
    }

    /// Takes a tree from Python, under a handle that may be new.
    pub fn store(&mut self, handle: Handle, expr: Expr, is_unclean: bool, call: u64) {
        let new = || Slot::new(Content::Fixed(Expr::empty()), is_unclean, call);
        self.expressions.entry(handle).or_insert_with(new).set(expr, is_unclean);
    }

    pub fn add_scope(&mut self, scope: Scope) -> Handle {
        let handle = self.next_handle();
        self.scopes.insert(handle, Arc::new(scope));
        handle
    }

    pub fn release(&mut self, handle: Handle) {
        self.expressions.remove(&handle);
        self.scopes.remove(&handle);
    }

    pub fn slot(&mut self, handle: Handle) -> Result<&mut Slot> {
        self.expressions.get_mut(&handle).ok_or_else(|| mistaken("an Ex"))
    }

    pub fn scope(&mut self, handle: Handle) -> Result<&mut Arc<Scope>> {
        self.scopes.get_mut(&handle).ok_or_else(|| mistaken("a kernel"))
    }

    pub fn expression(&mut self, handle: Handle) -> Result<Expr> {
        self.has_read_unclean |= self.is_unclean(handle);
        Ok(self.slot(handle)?.expression())
    }

    pub fn is_unclean(&self, handle: Handle) -> bool {
        self.expressions.get(&handle).is_some_and(|slot| slot.is_unclean)
    }

    /// In the order of their handles.
    pub fn all_expressions(&self) -> Vec<(Handle, Expr)> {
        let mut all: Vec<_> =
            self.expressions.iter().map(|(handle, slot)| (*handle, slot.expression())).collect();
        all.sort_by_key(|(handle, _)| handle.0);
        all
    }

    /// As if the expressions shared nothing.
    pub fn bytes(&self) -> u64 {
        let nodes = self.expressions.values().map(|slot| match &slot.content {
            Content::Fixed(expr) => expr.size(),
            Content::Growing(sum) => sum.len(),
        });
        (nodes.sum::<usize>() * size_of::<Expr>()) as u64
    }

    pub fn growing_sum(&self, handle: Handle) -> Option<&GrowingSum> {
        match &self.expressions.get(&handle)?.content {
            Content::Growing(sum) => Some(sum),
            _ => None,
        }
    }

    pub fn snapshot(&mut self, handle: Handle, scope: Arc<Scope>) -> Result<Snapshot> {
        Ok(Snapshot { content: self.slot(handle)?.content.clone(), scope })
    }

    fn add_slot(&mut self, content: Content, created: u64) -> Handle {
        let handle = self.next_handle();
        self.expressions.insert(handle, Slot::new(content, self.has_read_unclean, created));
        handle
    }

    /// The odd numbers are for Python to give out.
    fn next_handle(&mut self) -> Handle {
        self.latest += 2;
        Handle(self.latest)
    }
}

fn mistaken(expected: &str) -> Failure {
    Failure::new("TypeError", format!("expected {expected}"))
}

/// The short forms that requests use.
impl super::Session {
    /// The next argument, an `Ex`.
    pub(super) fn expression(&mut self, arguments: &mut super::Arguments) -> Result<Expr> {
        self.objects.expression(arguments.next()?)
    }

    /// Algorithms rely on clean input, so they get an edited expression cleaned up first.
    pub(super) fn clean_expression(&mut self, scope: &Scope, handle: Handle) -> Result<Expr> {
        let expr = self.objects.expression(handle)?;
        Ok(if self.objects.is_unclean(handle) {
            clean::deep(&self.context(scope), &expr)?
        } else {
            expr
        })
    }

    /// The next argument, a kernel.
    pub(super) fn scope(&mut self, arguments: &mut super::Arguments) -> Result<Arc<Scope>> {
        Ok(Arc::clone(self.objects.scope(arguments.next()?)?))
    }

    /// A handle for Python's `Ex._adopt`.
    pub(super) fn new_expression(&mut self, expr: Expr) -> Value {
        self.objects.add_expression(expr, self.calls).into()
    }
}
