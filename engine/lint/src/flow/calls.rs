//! Python expressions, and above all the calls of algorithms.

use cdbls_syntax::Span;
use cdbls_tensor::algorithm::{Fact, Keeps, Takes};
use cdbls_tensor::{Algorithm, Context, Kind, Name};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, ExprCall, ExprContext};

use super::values::Value;
use super::{Call, Known, Namespace, Walker};
use crate::maths::Usage;
use crate::python::{callee, maths_start, span};

/// Functions that leave their arguments as they are.
const READERS: [&str; 12] = [
    "print", "display", "str", "repr", "len", "int", "bool", "type", "lhs", "rhs", "terms", "tree",
];

/// Methods of an expression that leave it as it is.
const READING_METHODS: [&str; 7] =
    ["input_form", "sympy_form", "_latex_", "_sympy_", "head", "matches", "changed"];

impl<'a> Walker<'a, '_> {
    /// Visits `expr` without letting its own value escape.
    pub(super) fn evaluate(&mut self, expr: &'a Expr, usage: &Usage) -> Value {
        if let Some(piece) = self.piece_of(expr) {
            let known = self.read(piece, usage);
            return self.values.add(known);
        }
        match expr {
            Expr::Name(name) if name.id == "_" => return self.underscore(span(name), usage),
            Expr::Name(name) => {
                let Some(binding) = self.document.names.binding_at(span(name).start) else {
                    return self.imported.get(name.id.as_str()).copied().unwrap_or_default();
                };
                let value = self.values.get(binding);
                if name.ctx != ExprContext::Load {
                    self.values.set(binding, Value::Unknown, false);
                }
                return value;
            }
            Expr::Call(call) => return self.call(call),
            Expr::BinOp(operation) => {
                let sides = [&operation.left, &operation.right]
                    .map(|side| self.evaluate(side, &Usage::Other));
                if operation.op.is_add() {
                    return self.add(sides, span(operation));
                }
            }
            Expr::Compare(comparison) => {
                self.read_only([&*comparison.left].into_iter().chain(&comparison.comparators))
            }
            // `ex[0]` is a copy, but `ex['A']` is a cursor into the original.
            Expr::Subscript(item)
                if item.ctx == ExprContext::Load && item.slice.is_number_literal_expr() =>
            {
                self.read_only([&*item.value]);
            }
            _ => visitor::walk_expr(self, expr),
        }
        Value::Unknown
    }

    pub(super) fn add(&mut self, sides: [Value; 2], operation: Span) -> Value {
        if !sides
            .iter()
            .all(|side| self.values.known(*side).is_some_and(|known| known.is_rule_list))
        {
            return Value::Unknown;
        }
        self.outcome.joined_lists.push(operation);
        self.values.add(Known { is_rule_list: true, ..Known::default() })
    }

    fn underscore(&mut self, place: Span, usage: &Usage) -> Value {
        let last = self.frame.last;
        // As a parameter, `_` is more likely the rule that was last defined.
        if let Some((subject, then)) = self.frame.passed_over.take()
            && then == last
            && !matches!(usage, Usage::Parameter(_))
            && !self
                .document
                .statement_at(place.start)
                .is_some_and(|own| self.mentions(&own.span, &subject))
        {
            self.outcome.stale_underscores.push((place, subject));
        }
        last
    }

    /// Whether the variable that is named at `name` occurs in `code`.
    fn mentions(&self, code: &Span, name: &Span) -> bool {
        let names = &self.document.names;
        let uses = names.binding_at(name.start).map_or(&[][..], |at| &names.bindings[at].uses);
        uses.get(uses.partition_point(|used| used.start < code.start))
            .is_some_and(|used| used.start < code.end)
    }

    /// `join` copies its lists into a new one.
    fn join(&mut self, call: &'a ExprCall) -> Value {
        let parts: Vec<_> =
            call.arguments.args.iter().map(|part| self.evaluate(part, &Usage::Other)).collect();
        let entries = |part: &Value| Some(self.values.known(*part)?.origin.as_ref()?.entries());
        let Some(entries) = parts.iter().map(entries).collect::<Option<Vec<_>>>() else {
            return Value::Unknown;
        };
        let list = cdbls_tensor::Expr::new(Name::LIST, entries.concat());
        self.values.add(Known { origin: Some(list), ..Known::default() })
    }

    pub(super) fn piece_of(&self, expr: &Expr) -> Option<usize> {
        self.document.piece_from(maths_start(self.document.text, expr)?)
    }

    fn read_only(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        for expr in exprs {
            self.evaluate(expr, &Usage::Other);
        }
    }

    fn call(&mut self, call: &'a ExprCall) -> Value {
        let is_predefined = !call.func.is_name_expr()
            || self.document.names.binding_at(span(&*call.func).start).is_none();
        if self.is_geometry(&call.func) {
            self.call_geometry(call);
            return Value::Unknown;
        }
        self.note_hidden_call(call);
        let name = callee(call).filter(|name| is_predefined && !self.may_be_imported(name));
        if let Some(algorithm) = name.and_then(cdbls_catalogue::algorithm) {
            return self.call_algorithm(algorithm, call);
        }
        if let Some(kind) = name.and_then(Kind::named) {
            self.call_property(kind, call);
            return Value::Unknown;
        }
        match (name, &*call.func) {
            (Some(name), _) if READERS.contains(&name) => {
                self.read_only(
                    call.arguments
                        .args
                        .iter()
                        .chain(call.arguments.keywords.iter().map(|keyword| &keyword.value)),
                );
                return Value::Unknown;
            }
            (Some("join"), _) => return self.join(call),
            (Some("exec" | "globals" | "vars" | "var"), _) => {
                self.outcome.namespace = Namespace::Anywhere
            }
            (Some("exit" | "quit"), _) => self.stop_at(call),
            (_, Expr::Attribute(method)) if &method.attr == "var" => {
                self.outcome.namespace = Namespace::Anywhere
            }
            (_, Expr::Attribute(method)) if &method.attr == "exit" => self.stop_at(call),
            (_, Expr::Attribute(method)) if &method.attr == "copy" && call.arguments.is_empty() => {
                let original = self.evaluate(&method.value, &Usage::Other);
                let copy = self
                    .values
                    .known(original)
                    .map(|known| Known { zooms: Vec::new(), ..known.clone() });
                return copy.map_or(Value::Unknown, |copy| self.values.add(copy));
            }
            (_, Expr::Attribute(method)) if READING_METHODS.contains(&method.attr.as_str()) => {
                self.read_only([&*method.value].into_iter().chain(&call.arguments.args));
                return Value::Unknown;
            }
            _ => {}
        }
        self.visit_arguments(&call.arguments);
        self.visit_expr(&call.func);
        Value::Unknown
    }

    fn stop_at(&mut self, call: &ExprCall) {
        if !self.frame.is_conditional {
            self.outcome.unreached.push(span(call).end..self.frame.span.end);
        }
    }

    /// `Symmetric($A_{a b}$)` declares, as `::` does.
    fn call_property(&mut self, kind: Kind, call: &'a ExprCall) {
        let pieces: Option<Vec<usize>> =
            call.arguments.args.iter().map(|argument| self.piece_of(argument)).collect();
        match pieces.as_deref().filter(|_| call.arguments.keywords.is_empty()) {
            Some([pattern]) => self.declare(Some(kind), span(call), *pattern, None),
            Some([pattern, arguments]) => {
                self.declare(Some(kind), span(call), *pattern, Some(*arguments))
            }
            _ => {
                self.visit_arguments(&call.arguments);
                self.kernel_mut().is_certain = false;
            }
        }
    }

    fn call_algorithm(&mut self, algorithm: &'static Algorithm, node: &'a ExprCall) -> Value {
        let mut values = vec![None; algorithm.parameters.len() + 1];
        let keywords = node.arguments.keywords.iter().map(|keyword| {
            let name = keyword.arg.as_ref().map_or("", |name| name.as_str());
            let place = algorithm.signature().position(|(parameter, _)| parameter == name);
            (place.unwrap_or(usize::MAX), &keyword.value)
        });
        for (place, argument) in node.arguments.args.iter().enumerate().chain(keywords) {
            let usage = if place == 0 { Usage::Other } else { Usage::Parameter(algorithm) };
            let value = self.evaluate(argument, &usage);
            if let Some(slot) = values.get_mut(place) {
                *slot = Some((span(argument), value));
            }
        }
        let kernel = self.frame.kernel.as_ref().unwrap_or(&self.program.kernel);
        let known = |given: &Option<(Span, Value)>| {
            given
                .as_ref()
                .and_then(|(argument, value)| Some((argument.clone(), self.values.known(*value)?)))
        };
        let arguments: Vec<_> = values.iter().map(known).collect();
        let rules_keep_indices =
            arguments.get(1).and_then(Option::as_ref).is_some_and(|(_, rules)| rules.keeps_indices);
        let cx = Context::new(&kernel.scope);
        self.report.check_call(&Call {
            document: self.document,
            cx: &cx,
            kernel,
            algorithm,
            node,
            arguments,
        });

        let subject = values[0].as_ref().map_or(Value::Unknown, |(_, value)| *value);
        if let Some(known) = self.values.known_mut(subject) {
            known.written_at = None;
            if algorithm.keeps < Keeps::Tensors {
                known.origin = None;
            }
            if !only_tidies(algorithm) {
                known.outline = None;
            }
            if !(algorithm.keeps >= Keeps::FreeIndices
                || (algorithm.has(Fact::Substitutes) && rules_keep_indices))
            {
                known.free = None;
                known.keeps_indices = false;
            }
        }
        let name = node.arguments.args.first().filter(|first| first.is_name_expr()).map(span);
        let last = self.frame.last;
        let is_another =
            matches!((subject, last), (Value::Ex(this), Value::Ex(that)) if this != that);
        self.frame.passed_over = name.filter(|_| is_another).map(|name| (name, last));
        if algorithm.has(Fact::HidesTerms) {
            self.values.zoom(subject, span(node));
        } else if algorithm.has(Fact::ShowsTerms) {
            self.values.unzoom(subject);
        }
        subject
    }
}

/// Whether it keeps the value without taking any tensor out, as `canonicalise` does and
/// `eliminate_metric` and `unwrap` do not.
fn only_tidies(algorithm: &Algorithm) -> bool {
    let is_about_dummies =
        |fact: &Fact| matches!(fact, Fact::RaisesAndLowersDummies | Fact::RenamesDummies);
    algorithm.keeps == Keeps::Tensors
        || (algorithm.keeps == Keeps::Value
            && algorithm.facts.iter().all(is_about_dummies)
            && !algorithm
                .parameters
                .iter()
                .any(|parameter| matches!(parameter.takes, Takes::Expr | Takes::OptionalExpr)))
}
