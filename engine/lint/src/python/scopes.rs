//! Python's scopes: which occurrences of a name are one variable. `@(name)` is an occurrence too.

use cdbls_syntax::Span;
use cdbls_syntax::statements::{Kind, first_word, is_identifier};
use cdbls_syntax::tags::{Marker, MarkerKind};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, Pattern, Stmt};
use rustc_hash::FxHashMap;

use super::{Binding, BindingKind, Names, maths_start, span};
use crate::document::Document;
use crate::piece::Piece;

impl Names {
    pub fn resolve(document: &Document) -> Self {
        let module = Scope::new(ScopeKind::Module, 0..document.text.len(), 0);
        let mut collector = Collector {
            document,
            scopes: vec![module],
            current: 0,
            loops: 0,
            found: Vec::new(),
            already_read: None,
        };
        collector.visit_body(&document.python.body);
        document.markers.iter().for_each(|marker| collector.marker(marker));
        collector.finish()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum ScopeKind {
    Module,
    Function,
    Class,
    Comprehension,
}

struct Scope<'a> {
    kind: ScopeKind,
    span: Span,
    parent: usize,
    /// The names declared `global` (true) or `nonlocal` (false).
    borrowed: FxHashMap<&'a str, bool>,
    /// Each binding, with the number of the occurrence that made it.
    own: FxHashMap<&'a str, (usize, usize)>,
}

impl Scope<'_> {
    fn new(kind: ScopeKind, span: Span, parent: usize) -> Self {
        Self { kind, span, parent, borrowed: FxHashMap::default(), own: FxHashMap::default() }
    }
}

/// The number of a binding, and that of the scope which has it.
struct Resolved {
    binding: usize,
    scope: usize,
}

struct Occurrence {
    span: Span,
    scope: usize,
    binds: Option<BindingKind>,
    parameters: Option<Span>,
    /// Outside loops, a name that is read before it is first assigned cannot have that value.
    in_loop: bool,
}

/// Lists the occurrences in the order in which Python evaluates them.
struct Collector<'a> {
    document: &'a Document<'a>,
    scopes: Vec<Scope<'a>>,
    current: usize,
    loops: usize,
    found: Vec<Occurrence>,
    /// The first iterable of the comprehension that is being entered.
    already_read: Option<*const Expr>,
}

impl Collector<'_> {
    fn finish(mut self) -> Names {
        let text = self.document.text;
        let mut names = Names::default();
        for (number, found) in self.found.iter().enumerate() {
            let Some(kind) = found.binds else { continue };
            let name = &text[found.span.clone()];
            let scope = match self.scopes[found.scope].borrowed.get(name) {
                Some(false) => continue,
                Some(true) => &mut self.scopes[0],
                None => &mut self.scopes[found.scope],
            };
            names.functions.extend(found.parameters.is_some().then(|| name.into()));
            scope.own.entry(name).or_insert_with(|| {
                names.bindings.push(Binding {
                    name: name.into(),
                    span: found.span.clone(),
                    kind,
                    scope: scope.span.clone(),
                    uses: Vec::new(),
                    parameters: found.parameters.clone(),
                    is_shared: false,
                    is_global: scope.kind == ScopeKind::Module,
                });
                (names.bindings.len() - 1, number)
            });
        }
        for (number, found) in self.found.iter().enumerate() {
            let Some(Resolved { binding, scope }) =
                self.look_up(&text[found.span.clone()], found, number)
            else {
                names.unbound.push(found.span.clone());
                continue;
            };
            names.resolved.insert(found.span.start, binding);
            names.stores.extend(found.binds.map(|_| (found.span.start, binding)));
            names.bindings[binding].uses.push(found.span.clone());
            names.bindings[binding].is_shared |= scope != found.scope;
        }
        names.bindings.iter_mut().for_each(|binding| binding.uses.sort_by_key(|span| span.start));
        names.unbound.sort_by_key(|span| span.start);
        names.stores.sort_unstable();
        names
    }

    fn look_up(&self, name: &str, found: &Occurrence, number: usize) -> Option<Resolved> {
        let mut at = if self.scopes[found.scope].borrowed.get(name) == Some(&true) {
            0
        } else {
            found.scope
        };
        loop {
            let scope = &self.scopes[at];
            let is_own = at == found.scope;
            if let Some(&(binding, made_at)) =
                scope.own.get(name).filter(|_| is_own || scope.kind != ScopeKind::Class)
                && !(is_own && number < made_at && !found.in_loop)
            {
                return Some(Resolved { binding, scope: at });
            }
            if at == 0 {
                return None;
            }
            at = scope.parent;
        }
    }

    fn note(&mut self, span: Span, binds: Option<BindingKind>) -> Option<&mut Occurrence> {
        // Recovery from a syntax error makes up names.
        self.document.text.get(span.clone()).filter(|name| !name.is_empty())?;
        let in_loop = self.loops > 0;
        Some(self.found.push_mut(Occurrence {
            span,
            scope: self.current,
            binds,
            parameters: None,
            in_loop,
        }))
    }

    fn bind(&mut self, name: Option<&ast::Identifier>, kind: BindingKind) {
        if let Some(name) = name {
            self.note(span(name), Some(kind));
        }
    }

    fn bind_function(&mut self, name: Span, parameters: Span) {
        if let Some(found) = self.note(name, Some(BindingKind::Function)) {
            found.parameters = Some(parameters);
        }
    }

    fn within(&mut self, kind: ScopeKind, span: Span, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.current, self.scopes.len());
        self.scopes.push(Scope::new(kind, span, outer));
        visit(self);
        self.current = outer;
    }

    fn function(
        &mut self,
        whole: Span,
        parameters: Option<&ast::Parameters>,
        body: impl FnOnce(&mut Self),
    ) {
        parameters.inspect(|parameters| self.visit_parameters(parameters));
        self.within(ScopeKind::Function, whole, |collector| {
            for parameter in parameters.into_iter().flatten() {
                collector.bind(Some(parameter.name()), BindingKind::Parameter);
            }
            body(collector);
        });
    }

    fn pulls(&mut self, piece: &Piece) {
        for (pull, name) in piece.pulls() {
            self.note(Names::of_pull(self.document.text, pull, name), None);
        }
    }

    /// The name in `# cdb (tag, name)` is read in the scope of the statement before it.
    fn marker(&mut self, marker: &Marker) {
        let text = self.document.text;
        let written = &text[marker.value.clone()];
        let name = first_word(written);
        if marker.kind != MarkerKind::Value
            || !is_identifier(name)
            || written[name.len()..].starts_with(['"', '\''])
        {
            return;
        }
        let is_indented = !text[..marker.comment.start].ends_with('\n');
        let before = self.document.statement_at(marker.comment.start).filter(|_| is_indented);
        let holds_it =
            |scope: &Scope| before.is_some_and(|before| scope.span.contains(&before.span.start));
        self.current = self.scopes.iter().rposition(holds_it).unwrap_or_default();
        self.note(marker.value.start..marker.value.start + name.len(), None);
    }

    /// Returns false if `stmt` is plain Python after all.
    fn maths_statement(&mut self, stmt: &Stmt) -> bool {
        let document = self.document;
        let Some(statement) = document.maths_statement_from(span(stmt).start) else { return false };
        let pulls = |collector: &mut Self| {
            document.pieces_in(&statement.span).iter().for_each(|piece| collector.pulls(piece))
        };
        match (&statement.kind, stmt) {
            (Kind::Declaration { property, .. }, _) => {
                pulls(self);
                self.note(property.clone(), None);
            }
            (Kind::Definition { .. }, Stmt::Assign(assign)) => {
                pulls(self);
                for target in &assign.targets {
                    match target {
                        Expr::Name(name) => {
                            _ = self.note(span(name), Some(BindingKind::Expression))
                        }
                        _ => self.visit_expr(target),
                    }
                }
            }
            (Kind::Definition { .. }, Stmt::Expr(masked)) => {
                let Some(call) =
                    masked.value.as_compare_expr().and_then(|less| less.left.as_call_expr())
                else {
                    return false;
                };
                self.bind_function(span(&*call.func), span(&call.arguments));
                call.arguments.keywords.iter().for_each(|keyword| self.visit_expr(&keyword.value));
                self.within(ScopeKind::Function, statement.span.clone(), |collector| {
                    for parameter in &call.arguments.args {
                        let name =
                            parameter.as_starred_expr().map_or(parameter, |starred| &starred.value);
                        collector.note(span(name), Some(BindingKind::Parameter));
                    }
                    for keyword in &call.arguments.keywords {
                        collector.bind(keyword.arg.as_ref(), BindingKind::Parameter);
                    }
                    pulls(collector);
                });
            }
            _ => return false,
        }
        true
    }

    fn borrow(&mut self, names: &[ast::Identifier], is_global: bool) {
        for name in names {
            let text = self.document.text.get(span(name)).unwrap_or_default();
            self.scopes[self.current].borrowed.insert(text, is_global);
            if let Some(found) = self.note(span(name), None) {
                found.in_loop = true;
            }
        }
    }

    fn import(&mut self, aliases: &[ast::Alias]) {
        for alias in aliases.iter().filter(|alias| &alias.name != "*") {
            let name = alias.asname.as_ref().unwrap_or(&alias.name);
            let start = span(name).start;
            self.note(start..start + first_word(name).len(), Some(BindingKind::Import));
        }
    }
}

impl Visitor<'_> for Collector<'_> {
    fn visit_stmt(&mut self, stmt: &Stmt) {
        if self.maths_statement(stmt) {
            return;
        }
        match stmt {
            Stmt::FunctionDef(def) => {
                def.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
                def.type_params.as_ref().inspect(|parameters| self.visit_type_params(parameters));
                def.returns.as_ref().inspect(|returns| self.visit_annotation(returns));
                self.bind_function(span(&def.name), span(&*def.parameters));
                self.function(self.document.block_span(def), Some(&def.parameters), |collector| {
                    collector.visit_body(&def.body)
                });
            }
            Stmt::ClassDef(def) => {
                def.decorator_list.iter().for_each(|decorator| self.visit_decorator(decorator));
                def.type_params.as_ref().inspect(|parameters| self.visit_type_params(parameters));
                def.arguments.as_ref().inspect(|arguments| self.visit_arguments(arguments));
                self.within(ScopeKind::Class, self.document.block_span(def), |collector| {
                    collector.visit_body(&def.body)
                });
                self.bind(Some(&def.name), BindingKind::Function);
            }
            Stmt::For(_) | Stmt::While(_) => {
                self.loops += 1;
                visitor::walk_stmt(self, stmt);
                self.loops -= 1;
            }
            // Its value is worked out only when it is asked for.
            Stmt::TypeAlias(alias) => {
                self.visit_expr(&alias.name);
                self.within(ScopeKind::Comprehension, span(alias), |collector| {
                    alias.type_params.as_ref().inspect(|types| collector.visit_type_params(types));
                    collector.visit_annotation(&alias.value);
                });
            }
            Stmt::Import(import) => self.import(&import.names),
            Stmt::ImportFrom(import) => self.import(&import.names),
            Stmt::Global(global) => self.borrow(&global.names, true),
            Stmt::Nonlocal(nonlocal) => self.borrow(&nonlocal.names, false),
            _ => visitor::walk_stmt(self, stmt),
        }
    }

    fn visit_expr(&mut self, expr: &Expr) {
        if self.already_read.take_if(|read| std::ptr::eq(*read, expr)).is_some() {
            return;
        }
        let document = self.document;
        if let Some(piece) =
            maths_start(document.text, expr).and_then(|start| document.piece_from(start))
        {
            self.pulls(&document.pieces[piece]);
        }
        match expr {
            Expr::Name(name) => {
                self.note(
                    span(name),
                    (name.ctx == ExprContext::Store).then_some(BindingKind::Variable),
                );
            }
            Expr::Named(named) => {
                self.visit_expr(&named.value);
                let inner = self.current;
                while self.scopes[self.current].kind == ScopeKind::Comprehension {
                    self.current = self.scopes[self.current].parent;
                }
                self.visit_expr(&named.target);
                self.current = inner;
            }
            Expr::Lambda(lambda) => {
                self.function(span(lambda), lambda.parameters.as_deref(), |collector| {
                    collector.visit_expr(&lambda.body)
                });
            }
            Expr::ListComp(ast::ExprListComp { generators, .. })
            | Expr::SetComp(ast::ExprSetComp { generators, .. })
            | Expr::DictComp(ast::ExprDictComp { generators, .. })
            | Expr::Generator(ast::ExprGenerator { generators, .. }) => {
                // The first iterable is read outside, which matters in the body of a class.
                let first = generators.first().map(|first| &first.iter);
                first.inspect(|first| self.visit_expr(first));
                self.within(ScopeKind::Comprehension, span(expr), |collector| {
                    collector.already_read = first.map(std::ptr::from_ref);
                    visitor::walk_expr(collector, expr)
                });
            }
            _ => visitor::walk_expr(self, expr),
        }
    }

    /// An annotation may name what is defined further down.
    fn visit_annotation(&mut self, expr: &Expr) {
        self.loops += 1;
        self.visit_expr(expr);
        self.loops -= 1;
    }

    fn visit_except_handler(&mut self, handler: &ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        self.bind(clause.name.as_ref(), BindingKind::Variable);
        visitor::walk_except_handler(self, handler);
    }

    fn visit_type_param(&mut self, parameter: &ast::TypeParam) {
        self.bind(Some(parameter.name()), BindingKind::Parameter);
    }

    fn visit_pattern(&mut self, pattern: &Pattern) {
        let name = match pattern {
            Pattern::MatchAs(capture) => &capture.name,
            Pattern::MatchStar(star) => &star.name,
            Pattern::MatchMapping(mapping) => &mapping.rest,
            _ => &None,
        };
        self.bind(name.as_ref(), BindingKind::Variable);
        visitor::walk_pattern(self, pattern);
    }
}
