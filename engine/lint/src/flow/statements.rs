//! Statements: definitions, declarations, assignments, branches and the bodies of functions.

use cdbls_syntax::Span;
use cdbls_syntax::maths::{Head, Operator};
use cdbls_syntax::statements::{Kind, Statement};
use cdbls_tensor::Scope;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, Stmt, StmtFunctionDef};

use super::values::Value;
use super::{Frame, Walker};
use crate::maths::Usage;
use crate::piece::descendants;
use crate::python::{callee, span};

/// Deeper calls are visited at the end, like those of functions that nothing calls.
const MAX_CALL_DEPTH: usize = 12;

pub struct Function<'a> {
    body: Body<'a>,
    span: Span,
    is_visited: bool,
    /// The edition of the global declarations after a visit that changed them.
    declared: Option<usize>,
}

#[derive(Clone, Copy)]
enum Body<'a> {
    Python(&'a [Stmt]),
    /// The piece of `f(x) := maths.`
    Maths(usize),
}

impl<'a> Visitor<'a> for Walker<'a, '_> {
    fn visit_stmt(&mut self, stmt: &'a Stmt) {
        let whole = span(stmt);
        if let Some(statement) = self.document.maths_statement_from(whole.start)
            && self.maths_statement(statement, stmt)
        {
            return;
        }
        match stmt {
            _ if self.document.is_broken(whole.start) => {
                visitor::walk_stmt(self, stmt);
                self.forget_stored_in(whole);
            }
            Stmt::Expr(statement) => {
                let value = self.evaluate(&statement.value, &Usage::Other);
                self.display(value, &whole);
            }
            Stmt::Assign(assign) => {
                let value = self.evaluate(&assign.value, &Usage::Other);
                assign
                    .targets
                    .iter()
                    .for_each(|target| self.assign(target, value, Some(&assign.value)));
                let is_maths = self.piece_of(&assign.value).is_some();
                let is_expression =
                    self.values.known(value).is_some_and(|known| known.free.is_some());
                if let [Expr::Name(name)] = assign.targets.as_slice()
                    && is_maths
                    && is_expression
                    && name.id != "_"
                {
                    self.frame.passed_over = Some((span(name), self.frame.last));
                }
                self.display(value, &whole);
            }
            Stmt::AugAssign(assign) => {
                let sides =
                    [&assign.target, &assign.value].map(|side| self.evaluate(side, &Usage::Other));
                let sum = if assign.op.is_add() { self.add(sides, whole) } else { Value::Unknown };
                self.assign(&assign.target, sum, None);
            }
            Stmt::FunctionDef(def) => self.define(def),
            Stmt::Import(import) => self.import(import),
            Stmt::ImportFrom(import) => self.import_from(import),
            Stmt::If(branches) => {
                self.visit_expr(&branches.test);
                self.branch(&branches.body);
                for clause in &branches.elif_else_clauses {
                    clause.test.iter().for_each(|test| self.visit_expr(test));
                    self.branch(&clause.body);
                }
            }
            Stmt::For(_) | Stmt::While(_) | Stmt::Match(_) => {
                self.forget_stored_in(whole.clone());
                let counter = self.counter(stmt);
                self.plain_values.extend(counter);
                self.conditionally(whole, |walker| visitor::walk_stmt(walker, stmt));
                counter.and_then(|(name, _)| self.plain_values.remove(name));
            }
            Stmt::Try(attempt) if !attempt.handlers.is_empty() => {
                let outside = std::mem::replace(&mut self.frame.in_try, true);
                self.outcome.caught.push(whole.start..span(&attempt.handlers[0]).start);
                self.branch(&attempt.body);
                self.frame.in_try = outside;
                for handler in &attempt.handlers {
                    self.outcome.unreached.push(self.document.block_span(handler));
                    self.conditionally(span(handler), |walker| {
                        walker.visit_except_handler(handler)
                    });
                }
                self.branch(&attempt.orelse);
                self.visit_body(&attempt.finalbody);
            }
            _ => visitor::walk_stmt(self, stmt),
        }
    }

    /// An expression whose value goes where it cannot be followed.
    fn visit_expr(&mut self, expr: &'a Expr) {
        let value = self.evaluate(expr, &Usage::Other);
        self.release(value);
    }
}

impl<'a> Walker<'a, '_> {
    /// Any code may now change the expression, or call the function.
    pub(super) fn release(&mut self, value: Value) {
        match value {
            Value::Function(function) => self.enter(function),
            _ => self.values.forget(value),
        }
    }

    /// A call of one of the file's own functions.
    pub(super) fn enter(&mut self, number: usize) {
        let function = &mut self.functions[number];
        if function.is_visited || self.frame.depth >= MAX_CALL_DEPTH {
            // Its declarations are made again, which undoes any that have replaced them.
            let kernel = &mut self.program.kernel;
            kernel.is_certain &= function.is_visited
                && function.declared.is_none_or(|edition| edition == kernel.edition);
            return self.values.forget_shared();
        }
        function.is_visited = true;
        let body = function.body;
        let span = function.span.clone();
        let in_try = self.frame.in_try;
        self.outcome.caught.extend(in_try.then(|| span.clone()));
        let frame = Frame { span, depth: self.frame.depth + 1, in_try, ..Frame::default() };
        let caller = std::mem::replace(&mut self.frame, frame);
        let edition = self.program.kernel.edition;
        match body {
            Body::Python(body) => self.visit_body(body),
            Body::Maths(piece) => drop(self.read(piece, &Usage::Other)),
        }
        self.functions[number].declared =
            Some(self.program.kernel.edition).filter(|after| *after != edition);
        self.frame = caller;
    }

    /// Whoever calls these, if anyone does, may have declared anything.
    pub(super) fn visit_unused_functions(&mut self) {
        let declarations = self.program.declarations.len();
        let mut kernel = self.program.kernel.clone();
        self.program.kernel.is_certain = false;
        let mut number = 0;
        while let Some(function) = self.functions.get(number) {
            if !function.is_visited {
                let is_called_by_the_run =
                    self.document.text[function.span.clone()].starts_with("def post_process(");
                self.outcome
                    .unreached
                    .extend((!is_called_by_the_run).then(|| function.span.clone()));
                self.values.forget_shared();
                self.enter(number);
            }
            number += 1;
        }
        kernel.is_certain &= self.program.declarations.len() == declarations;
        self.program.kernel = kernel;
    }

    /// Returns false for what is Python after all.
    fn maths_statement(&mut self, statement: &Statement, stmt: &'a Stmt) -> bool {
        let document = self.document;
        let piece = |span: &Span| document.piece_from(span.start).expect("all maths has been read");
        match (&statement.kind, stmt) {
            (Kind::Declaration { pattern, property, arguments }, _) => {
                self.note_hidden(property.clone());
                let is_built_in = document.names.binding_at(property.start).is_none();
                let kind = cdbls_tensor::Kind::named(&document.text[property.clone()])
                    .filter(|_| is_built_in);
                self.declare(
                    kind,
                    statement.span.clone(),
                    piece(pattern),
                    arguments.as_ref().map(piece),
                );
            }
            (Kind::Definition { target, maths }, Stmt::Assign(assign)) => {
                let known = self.read(piece(maths), &Usage::Definition(target.clone()));
                self.frame.last = self.values.add(known);
                assign.targets.iter().for_each(|target| self.assign(target, self.frame.last, None));
                self.note_plain_value(target, piece(maths));
            }
            (Kind::Definition { target, maths }, _) => {
                let function = self.add_function(Body::Maths(piece(maths)), statement.span.clone());
                self.bind(target.start, function);
            }
            (Kind::Converge { .. }, Stmt::While(converge)) => {
                self.forget_stored_in(span(converge));
                self.frame.last = self.evaluate(&converge.test, &Usage::Other);
                self.visit_body(&converge.body);
            }
            _ => return false,
        }
        true
    }

    fn note_plain_value(&mut self, target: &Span, piece: usize) {
        let name = &self.document.text[target.clone()];
        let is_plain = self.document.pieces[piece].tree().is_some_and(|tree| {
            !matches!(
                tree.head,
                Head::Operator(Operator::List | Operator::Arrow | Operator::Equals)
            ) && descendants(tree).all(|node| !matches!(&node.head, Head::Name(own) if own == name))
        });
        match self.document.names.binding_at(target.start).filter(|_| is_plain) {
            Some(binding) => self.plain_values.insert(name, binding),
            None => self.plain_values.remove(name),
        };
    }

    /// The name and the binding of `i` in `for i in range(...)`.
    fn counter(&self, stmt: &'a Stmt) -> Option<(&'a str, usize)> {
        let counting = stmt
            .as_for_stmt()
            .filter(|each| each.iter.as_call_expr().and_then(callee) == Some("range"))?;
        let name = counting.target.as_name_expr()?;
        Some((&name.id, self.document.names.binding_at(span(name).start)?))
    }

    fn assign(&mut self, target: &'a Expr, value: Value, written: Option<&Expr>) {
        let Expr::Name(name) = target else {
            self.visit_expr(target);
            return self.release(value);
        };
        let offset = span(name).start;
        let is_same_kernel =
            written.and_then(Expr::as_attribute_expr).is_some_and(|read| read.attr.id == name.id);
        if name.id == "__cdbkernel__" && !is_same_kernel {
            let scope = match written.and_then(Expr::as_call_expr).and_then(callee) {
                Some("create_scope" | "create_scope_from_global") => Some(Scope::new()),
                Some("create_empty_scope") => Some(Scope::empty()),
                _ => None,
            };
            let names = &self.document.names;
            let is_global = names.binding_at(offset).is_some_and(|at| names.bindings[at].is_global);
            self.replace_kernel(scope, is_global && !self.is_imported, offset);
        } else if name.id == "_" {
            self.frame.last = value;
        }
        self.bind(offset, value);
    }

    /// Assigns to the variable whose name is at `offset`.
    pub(super) fn bind(&mut self, offset: usize, value: Value) {
        if let Some(binding) = self.document.names.binding_at(offset) {
            self.values.set(binding, value, self.document.names.bindings[binding].is_shared);
        }
    }

    /// A final `;` sets `_`.
    fn display(&mut self, value: Value, stmt: &Span) {
        let statement =
            self.document.statement_at(stmt.start).filter(|statement| statement.displays);
        if statement.is_some_and(|statement| statement.span.len() > 1) {
            self.frame.last = value;
            self.frame.passed_over = None;
        }
    }

    fn define(&mut self, def: &'a StmtFunctionDef) {
        def.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
        self.visit_parameters(&def.parameters);
        let function = self.add_function(Body::Python(&def.body), self.document.block_span(def));
        self.bind(span(&def.name).start, function);
        let names = &self.document.names;
        let is_named_again = names
            .binding_at(span(&def.name).start)
            .is_some_and(|at| names.bindings[at].uses.len() > 1);
        // A method or a decorated function can be called by ways that the walk does not see.
        let is_indented =
            !self.document.text[..span(def).start].ends_with(['\n', '\r']) && span(def).start > 0;
        if !is_named_again && (is_indented || !def.decorator_list.is_empty()) {
            let body = &self.document.text[self.document.block_span(def)];
            self.program.kernel.is_certain &=
                !body.contains("::") || body.contains("__cdbkernel__");
        }
    }

    fn add_function(&mut self, body: Body<'a>, span: Span) -> Value {
        self.functions.push(Function { body, span, is_visited: false, declared: None });
        Value::Function(self.functions.len() - 1)
    }

    fn branch(&mut self, body: &'a [Stmt]) {
        if let (Some(first), Some(last)) = (body.first(), body.last()) {
            self.conditionally(span(first).start..span(last).end, |walker| walker.visit_body(body));
        }
    }

    /// Visits code that may not run, and then forgets what it assigned.
    fn conditionally(&mut self, code: Span, visit: impl FnOnce(&mut Self)) {
        let was_conditional = std::mem::replace(&mut self.frame.is_conditional, true);
        let last = self.frame.last;
        visit(self);
        self.forget_stored_in(code);
        self.frame.is_conditional = was_conditional;
        if self.frame.last != last {
            self.frame.last = Value::Unknown;
        }
    }

    fn forget_stored_in(&mut self, code: Span) {
        self.document
            .names
            .stored_in(code)
            .for_each(|binding| self.values.forget_variable(binding));
    }
}
