//! The Python of a file: its syntax tree, its errors, and what its names refer to.

mod mask;
mod names;
mod scopes;

use cdbls_syntax::statements::File;
use cdbls_syntax::{Span, SyntaxError};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, ExprCall, Pattern, PySourceType, Stmt, StringFlags, Suite};
use ruff_python_parser::parse_unchecked_source;
use ruff_text_size::Ranged;

pub use names::{Binding, BindingKind, Import, Names};

/// CPython gives up at a few thousand levels too.
const MAX_DEPTH: usize = 3000;

/// The newest Python 3 whose built-in names and modules count as known.
pub const MINOR_VERSION: u8 = 14;

pub struct Python {
    /// The tree of [`mask::mask`]'s text, whose offsets are those of the file.
    pub body: Suite,
    /// The first one of each statement.
    pub errors: Vec<SyntaxError>,
    /// What is between the quotes of each `Ex("...")` that holds no escape.
    pub literals: Vec<Span>,
    /// The same for those in which a backslash has made a control character.
    pub mangled: Vec<Span>,
    /// Each argument of `Ex` that has a `::` in it.
    pub with_colons: Vec<Span>,
}

impl Python {
    pub fn parse(text: &str, file: &File) -> Self {
        let masked = mask::mask(text, file);
        let parsed = parse_unchecked_source(&masked, PySourceType::Python);
        let errors = parsed.errors().iter();
        let errors = errors.map(|error| SyntaxError {
            message: error.error.to_string(),
            span: span(&error.location),
        });
        let mut errors = first_of_each_statement(errors.collect(), text, file);
        let mut body = parsed.into_suite();
        let mut survey = Survey {
            text,
            depth: 0,
            too_deep: None,
            literals: Vec::new(),
            mangled: Vec::new(),
            with_colons: Vec::new(),
        };
        survey.visit_body(&body);
        if let Some(offset) = survey.too_deep {
            // Even dropping such a tree would overflow the stack.
            std::mem::forget(std::mem::take(&mut body));
            let message = format!("this Python is nested more than {MAX_DEPTH} levels deep");
            errors =
                vec![SyntaxError { message, span: offset..text.ceil_char_boundary(offset + 1) }];
        }
        Self {
            body,
            errors,
            literals: survey.literals,
            mangled: survey.mangled,
            with_colons: survey.with_colons,
        }
    }
}

/// Such as `print` and `ValueError`.
pub fn python_builtins() -> impl Iterator<Item = &'static str> {
    ruff_python_stdlib::builtins::python_builtins(MINOR_VERSION, false)
}

pub fn span(node: &impl Ranged) -> Span {
    node.range().into()
}

/// The function that a call names: `f` in `f(x)` and in `cadabra2.f(x)`.
pub fn callee(call: &ExprCall) -> Option<&str> {
    match &*call.func {
        Expr::Name(name) => Some(&name.id),
        Expr::Attribute(attribute) => {
            (attribute.value.as_name_expr()?.id == "cadabra2").then_some(&attribute.attr)
        }
        _ => None,
    }
}

/// Where the maths starts if `expr` is `$...$` or `Ex("...")`.
pub fn maths_start(text: &str, expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Tuple(tuple) if tuple.is_empty() => {
            text[span(tuple)].starts_with('$').then(|| span(tuple).start + 1)
        }
        _ => literal(expr).map(|(content, _)| content.start),
    }
}

/// The place and the value of the string in `Ex("...")`.
fn literal(expr: &Expr) -> Option<(Span, &str)> {
    let call = expr.as_call_expr().filter(|call| callee(call) == Some("Ex"))?;
    let string = call.arguments.args.first()?.as_string_literal_expr()?.as_single_part_string()?;
    (!string.flags.is_unclosed()).then(|| (string.content_range().into(), string.as_str()))
}

/// The rest follow from the first, and so does whatever Python makes of the line after a broken
/// one.
fn first_of_each_statement(
    mut errors: Vec<SyntaxError>,
    text: &str,
    file: &File,
) -> Vec<SyntaxError> {
    errors.sort_by_key(|error| error.span.start);
    let mut last_broken = None;
    errors.retain_mut(|error| {
        error.span =
            text.floor_char_boundary(error.span.start)..text.ceil_char_boundary(error.span.end);
        let is_about_indentation = error.message.contains("indent");
        if is_about_indentation && text[error.span.clone()].trim().is_empty() {
            error.span = error.span.end..text.ceil_char_boundary(error.span.end + 1);
        }
        let offset = error.span.start;
        let number = file.statements.partition_point(|statement| statement.span.start <= offset);
        let is_malformed = |number: usize| {
            last_broken == Some(number)
                || (number > 0 && file.statements[number - 1].error.is_some())
        };
        let is_echo = is_malformed(number)
            || (is_about_indentation && number > 0 && is_malformed(number - 1))
            || (error.message == "Expected a statement" && error.span.is_empty());
        last_broken = if is_echo { last_broken } else { Some(number) };
        !is_echo
    });
    errors
}

struct Survey<'a> {
    text: &'a str,
    depth: usize,
    too_deep: Option<usize>,
    literals: Vec<Span>,
    mangled: Vec<Span>,
    with_colons: Vec<Span>,
}

impl Survey<'_> {
    fn descend(&mut self, node: &impl Ranged, walk: impl FnOnce(&mut Self)) {
        if self.depth == MAX_DEPTH {
            self.too_deep.get_or_insert(self.text.floor_char_boundary(span(node).start));
            return;
        }
        self.depth += 1;
        walk(self);
        self.depth -= 1;
    }
}

impl Visitor<'_> for Survey<'_> {
    fn visit_stmt(&mut self, stmt: &Stmt) {
        self.descend(stmt, |survey| visitor::walk_stmt(survey, stmt));
    }

    fn visit_pattern(&mut self, pattern: &Pattern) {
        self.descend(pattern, |survey| visitor::walk_pattern(survey, pattern));
    }

    fn visit_expr(&mut self, expr: &Expr) {
        let call = expr.as_call_expr().filter(|call| callee(call) == Some("Ex"));
        let argument = call.and_then(|call| call.arguments.args.first()).map(span);
        let has_colons = |argument: &Span| {
            self.text
                .get(argument.clone())
                .is_some_and(|text| text.contains("::") && !text.contains('$'))
        };
        self.with_colons.extend(argument.filter(has_colons));
        match literal(expr) {
            Some((content, value)) if self.text.get(content.clone()) == Some(value) => {
                self.literals.push(content)
            }
            Some((content, value)) if is_mangled(value) => self.mangled.push(content),
            _ => {}
        }
        self.descend(expr, |survey| visitor::walk_expr(survey, expr));
    }
}

/// Whether a control character runs into letters, as what is left of `\nabla` or `\beta` does.
fn is_mangled(value: &str) -> bool {
    value
        .as_bytes()
        .windows(2)
        .any(|pair| pair[0].is_ascii_control() && pair[1].is_ascii_lowercase())
}
