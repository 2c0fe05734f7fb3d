//! What Python's handles stand for: expressions, cursors into them, and scopes.

use std::sync::Arc;

use cdbls_algorithms::patterns::SetAside;
use cdbls_tensor::{Expr, Scope, clean};
use rustc_hash::FxHashMap;

use super::{Failure, Result};
use crate::editable::{GrowingSum, NodeId, Tree, Walk};
use crate::host::{Handle, Value};

/// Python knows the scope that a script starts in by this handle.
const GLOBAL_SCOPE: Handle = Handle(0);

#[derive(Clone)]
pub struct Objects {
    expressions: FxHashMap<Handle, Slot>,
    cursors: FxHashMap<Handle, Cursor>,
    scopes: FxHashMap<Handle, Arc<Scope>>,
    latest: u64,
    /// The present request has read an expression that may be unclean, so what it makes may be too.
    pub has_read_unclean: bool,
}

/// Python's `Ex`.
#[derive(Clone)]
pub struct Slot {
    content: Content,
    cursors: usize,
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
    Edited(Tree),
}

/// Python's `ExNode`.
#[derive(Clone)]
pub struct Cursor {
    pub expression: Handle,
    /// Where its walk began.
    pub origin: NodeId,
    /// `None` before the first step of a walk.
    pub at: Option<NodeId>,
    pub walk: Walk,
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
    fn expression(&mut self) -> Expr {
        match self {
            Content::Fixed(expr) => expr.clone(),
            Content::Growing(sum) => sum.freeze(),
            Content::Edited(tree) => tree.expression(tree.root()),
        }
    }
}

impl Slot {
    pub fn expression(&mut self) -> Expr {
        let expr = self.content.expression();
        if self.cursors == 0 && matches!(self.content, Content::Edited(_)) {
            (self.is_unclean, self.content) = (self.is_unclean(), Content::Fixed(expr.clone()));
        }
        expr
    }

    pub fn is_unclean(&self) -> bool {
        self.is_unclean || matches!(&self.content, Content::Edited(tree) if tree.is_edited)
    }

    pub fn set(&mut self, expr: Expr, is_unclean: bool) {
        self.is_unclean = is_unclean;
        match &mut self.content {
            Content::Edited(tree) if self.cursors > 0 => {
                tree.update(tree.root(), expr);
                tree.is_edited = false;
            }
            content => *content = Content::Fixed(expr),
        }
    }

    pub fn tree(&mut self) -> &mut Tree {
        if !matches!(self.content, Content::Edited(_)) {
            self.content = Content::Edited(Tree::new(self.content.expression()));
        }
        match &mut self.content {
            Content::Edited(tree) => tree,
            _ => unreachable!("it has just been made a tree"),
        }
    }
}

impl Objects {
    pub fn new() -> Objects {
        let scopes = [(GLOBAL_SCOPE, Arc::new(Scope::new()))].into_iter().collect();
        Objects {
            expressions: FxHashMap::default(),
            cursors: FxHashMap::default(),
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

    pub fn add_cursor(&mut self, cursor: Cursor) -> Result<Handle> {
        self.slot(cursor.expression)?.cursors += 1;
        let handle = self.next_handle();
        self.cursors.insert(handle, cursor);
        Ok(handle)
    }

    pub fn add_scope(&mut self, scope: Scope) -> Handle {
        let handle = self.next_handle();
        self.scopes.insert(handle, Arc::new(scope));
        handle
    }

    pub fn release(&mut self, handle: Handle) {
        self.expressions.remove(&handle);
        self.scopes.remove(&handle);
        if let Some(slot) = self
            .cursors
            .remove(&handle)
            .and_then(|cursor| self.expressions.get_mut(&cursor.expression))
        {
            slot.cursors -= 1;
        }
    }

    pub fn slot(&mut self, handle: Handle) -> Result<&mut Slot> {
        self.expressions.get_mut(&handle).ok_or_else(|| mistaken("an Ex"))
    }

    pub fn scope(&mut self, handle: Handle) -> Result<&mut Arc<Scope>> {
        self.scopes.get_mut(&handle).ok_or_else(|| mistaken("a kernel"))
    }

    pub fn cursor(&mut self, handle: Handle) -> Result<(&mut Cursor, &mut Tree)> {
        let cursor = self.cursors.get_mut(&handle).ok_or_else(|| mistaken("an ExNode"))?;
        let slot =
            self.expressions.get_mut(&cursor.expression).ok_or_else(|| mistaken("an ExNode"))?;
        Ok((cursor, slot.tree()))
    }

    pub fn is_cursor(&self, handle: Handle) -> bool {
        self.cursors.contains_key(&handle)
    }

    /// The expression that a handle is in, and its node there: the top, unless it is a cursor.
    pub fn node(&mut self, handle: Handle) -> Result<(Handle, &mut Tree, NodeId)> {
        if !self.is_cursor(handle) {
            let tree = self.slot(handle)?.tree();
            let root = tree.root();
            return Ok((handle, tree, root));
        }
        let (cursor, tree) = self.cursor(handle)?;
        let at = cursor
            .at
            .ok_or_else(|| Failure::runtime("Cannot use an iterator before the first 'next'."))?;
        Ok((cursor.expression, tree, at))
    }

    /// The value of an expression, or of the node that a cursor is at.
    pub fn expression(&mut self, handle: Handle) -> Result<Expr> {
        self.has_read_unclean |= self.is_unclean(handle);
        if !self.is_cursor(handle) {
            return Ok(self.slot(handle)?.expression());
        }
        let (_, tree, at) = self.node(handle)?;
        Ok(tree.expression(at))
    }

    pub fn is_unclean(&self, handle: Handle) -> bool {
        let expression = self.cursors.get(&handle).map_or(handle, |cursor| cursor.expression);
        self.expressions.get(&expression).is_some_and(Slot::is_unclean)
    }

    pub fn growing_sum(&self, handle: Handle) -> Option<&GrowingSum> {
        match &self.expressions.get(&handle)?.content {
            Content::Growing(sum) => Some(sum),
            _ => None,
        }
    }

    pub fn snapshot(&mut self, handle: Handle, scope: Arc<Scope>) -> Result<Snapshot> {
        let content = match self.growing_sum(handle) {
            Some(sum) => Content::Growing(sum.clone()),
            None => Content::Fixed(self.expression(handle)?),
        };
        Ok(Snapshot { content, scope })
    }

    fn add_slot(&mut self, content: Content, created: u64) -> Handle {
        let handle = self.next_handle();
        let is_unclean = self.has_read_unclean;
        self.expressions.insert(
            handle,
            Slot { content, cursors: 0, is_unclean, created, set_aside: Vec::new() },
        );
        handle
    }

    fn next_handle(&mut self) -> Handle {
        self.latest += 1;
        Handle(self.latest)
    }
}

fn mistaken(expected: &str) -> Failure {
    Failure::new("TypeError", format!("expected {expected}"))
}

/// The short forms that requests use.
impl super::Session {
    /// The next argument, an `Ex` or an `ExNode`.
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
