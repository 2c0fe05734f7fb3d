//! The way to SymPy and back.
//!
//! Expressions travel as trees, never as text that SymPy would parse, so no name turns into one of
//! its constants or functions by accident. The runtime carries the trees.

mod assumptions;
mod names;
mod text;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use names::{index_label, sympy_name};
pub use text::{mma_form, sympy_form};

use self::names::Names;
use super::scalars::{Derivative, Spelling, derivative_parts, is_imaginary_unit, partial_parts};
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::sympy::Term;
use cdbls_tensor::{Context, Error, Expr, Name, Number, Result, Role, bail, clean};

/// Translates a few expressions, and knows their names again in the answer.
pub struct Bridge<'c> {
    cx: &'c Context<'c>,
    names: Names,
    spelling: Spelling,
    /// The variables of all derivatives.
    variables: Vec<Expr>,
    /// The objects that were sent with the arguments that `Depends` implies.
    fields: FxHashMap<Term, Expr>,
    /// The objects that vary with all of `variables`, although no `Depends` says so.
    varying: FxHashSet<Expr>,
}

impl<'c> Bridge<'c> {
    pub fn new<'e>(cx: &'c Context<'c>, exprs: impl IntoIterator<Item = &'e Expr>) -> Bridge<'c> {
        let mut nodes: Vec<&Expr> = exprs.into_iter().flat_map(Expr::descendants).collect();
        nodes.extend(cx.assumptions().into_iter().flat_map(Expr::descendants));
        let implied = nodes.iter().flat_map(|node| Dependence::declared(cx, node));
        let names = Names::new(nodes.iter().copied().chain(implied).map(|node| node.name));
        let variables = nodes
            .iter()
            .filter_map(|node| derivative_parts(cx, node))
            .flat_map(|found| found.variables);
        let mut bridge = Bridge {
            cx,
            names,
            spelling: Spelling::default(),
            variables: variables.unique().collect(),
            fields: FxHashMap::default(),
            varying: FxHashSet::default(),
        };
        for node in nodes {
            bridge.spelling.note(cx, node);
            bridge.note_field(node);
        }
        bridge
    }

    /// Has SymPy keep the derivatives of the parts of `expr` that are among `varying`.
    pub(crate) fn note_varying(&mut self, expr: &Expr, varying: &FxHashSet<Expr>) {
        for part in expr.descendants().filter(|part| !part.is_index() && !varying.is_empty()) {
            let object = part.detached().without_coefficient();
            if varying.contains(&object) {
                self.varying.insert(object);
                self.note_field(part);
            }
        }
    }

    fn note_field(&mut self, node: &Expr) {
        if !node.is_index() && !self.implied_arguments(node).is_empty() {
            let field = node.detached().without_coefficient();
            self.fields.insert(self.term(&field), field);
        }
    }

    pub(crate) fn apply(&self, function: &str, arguments: &str, scalar: &Expr) -> Result<Expr> {
        // SymPy works out every power of a number, and cannot be interrupted while it does.
        checked_constant(scalar)?;
        let Some(sympy) = self.cx.sympy else {
            return Err(Error::not_implemented(format!(
                "{scalar} needs SymPy, which only a running script has."
            )));
        };
        if let Some([name, letter]) = self.names.merged() {
            self.cx.warn(format!(
                "As in Cadabra, SymPy takes `{name}` and `{letter}` for one symbol."
            ));
        }
        let term = self.with_domains(self.with_relations(self.term(scalar))?)?;
        self.import(&sympy.apply(function, arguments, &term)?)
    }

    /// The expression for the script's own use. Its symbols carry what is assumed of them.
    pub fn export(&self, node: &Expr) -> Term {
        // The assumptions were checked when they were made, so only an interrupt can stop this.
        self.with_domains(self.term(node)).unwrap_or_else(|_| self.term(node))
    }

    fn term(&self, node: &Expr) -> Term {
        let coefficient = Term::Number(match &node.coefficient {
            float if float.is_float() => format!("{:?}", float.to_f64()),
            exact => exact.to_rational().map(|ratio| ratio.to_string()).unwrap_or_default(),
        });
        if node.is_number() {
            return coefficient;
        }
        match self.export_head(node) {
            term if node.coefficient.is_one() => term,
            Term::Named(name, factors) if name == "Mul" => {
                Term::Named(name, [vec![coefficient], factors].concat())
            }
            term => Term::Named("Mul".into(), vec![coefficient, term]),
        }
    }

    pub fn import(&self, term: &Term) -> Result<Expr> {
        if let Some(field) = self.fields.get(term) {
            return Ok(field.clone());
        }
        let (name, arguments) = match term {
            Term::Number(text) => return number(text).map(Expr::number),
            Term::Symbol(name) => return Ok(self.names.symbol(name)),
            Term::Named(name, _) if name == "I" => {
                return Ok(self.spelling.imaginary_unit(self.cx));
            }
            Term::Undefined(name, arguments) | Term::Named(name, arguments) => (name, arguments),
        };
        let children =
            arguments.iter().map(|argument| self.import(argument)).collect::<Result<Vec<_>>>()?;
        match (term, &children[..]) {
            (Term::Undefined(..), _) => {
                Ok(self
                    .without_implied_arguments(Expr::new(self.names.symbol(name).name, children)))
            }
            (_, [of, variables @ ..]) if name == "diff" => {
                self.spelling.derivative(self.cx, of.clone(), variables)
            }
            _ if name == "list" => Ok(Expr::new(Name::LIST, children)),
            _ => clean::node(self.cx, &Expr::symbol(self.names.head(name)), children),
        }
    }

    /// A derivative that stays written is sent with variables after its argument. It is no longer
    /// among `fields` if SymPy has rearranged that argument.
    fn without_implied_arguments(&self, call: Expr) -> Expr {
        let own = call.children().iter().position(|child| !child.is_index()).map_or(0, |at| at + 1);
        let (written, implied) = call.children().split_at(own);
        let bare = call.with_children(written.to_vec());
        let is_sent_so = derivative_parts(self.cx, &bare).is_some()
            && self.implied_arguments(&bare).into_iter().eq(implied);
        if is_sent_so { bare } else { call }
    }

    /// The variables that `Depends` names for an object, then those that it stands for by other
    /// means.
    fn implied_arguments(&self, node: &Expr) -> Vec<&Expr> {
        // A derivative that is not carried out holds a connection, which may vary with anything.
        let is_written =
            derivative_parts(self.cx, node).is_some() && partial_parts(self.cx, node).is_none();
        if is_written || self.varying.contains(&node.detached().without_coefficient()) {
            return self.variables.iter().filter(|variable| self.cx.is_value(variable)).collect();
        }
        if Dependence::declared(self.cx, node).next().is_none() {
            return Vec::new();
        }
        let named = Dependence::declared(self.cx, node).filter(|on| self.cx.is_value(on));
        let dependence = Dependence::of(self.cx, node);
        let others = self.variables.iter().filter(|variable| dependence.includes(variable));
        named.chain(others).filter(|variable| variable.name != node.name).collect()
    }

    fn export_head(&self, node: &Expr) -> Term {
        let name = self.names.of(node.name);
        if is_imaginary_unit(self.cx, node) {
            return Term::Named("I".into(), Vec::new());
        }
        if let Some(Derivative { argument, variables }) = partial_parts(self.cx, node) {
            let parts = [argument].into_iter().chain(&variables);
            return Term::Named("diff".into(), parts.map(|part| self.term(part)).collect());
        }
        let argument = |child: &Expr| match child.role {
            Role::Argument => self.term(child),
            _ => Term::Symbol(self.names.label(child)),
        };
        let mut arguments: Vec<Term> = node.children().iter().map(argument).collect();
        if names::is_built_in(node) {
            return Term::Named(name, arguments);
        }
        for variable in
            self.implied_arguments(node).into_iter().map(|on| Term::Symbol(self.names.of(on.name)))
        {
            if !arguments.contains(&variable) {
                arguments.push(variable);
            }
        }
        match arguments.len() {
            0 => Term::Symbol(name),
            count if count == node.arguments().count() && names::may_be_special(node.name) => {
                Term::Named(name, arguments)
            }
            _ => Term::Undefined(name, arguments),
        }
    }
}

/// The value of `node`, if it is arithmetic on numbers. Fails if any power in it makes too large a
/// number.
fn checked_constant(node: &Expr) -> Result<Option<Number>> {
    let parts = node.children().iter().map(checked_constant).collect::<Result<Vec<_>>>()?;
    let value = match (node.name, &parts[..]) {
        (Name::NUMBER, []) => Some(Number::ONE),
        (Name::SUM, _) => {
            parts.iter().try_fold(Number::ZERO, |sum, term| Some(&sum + term.as_ref()?))
        }
        (Name::PRODUCT, _) => {
            parts.iter().try_fold(Number::ONE, |all, next| Some(&all * next.as_ref()?))
        }
        (Name::POWER, [base, Some(exponent)]) => {
            let whole = exponent.to_f64() as i64;
            let power = base.as_ref().unwrap_or(&node.children()[0].coefficient).pow(whole)?;
            (base.is_some() && exponent.to_i64() == Some(whole)).then_some(power)
        }
        _ => None,
    };
    Ok(value.map(|value| &value * &node.coefficient))
}

fn number(text: &str) -> Result<Number> {
    match (cdbls_number::Rational::parse(text), text.parse::<f64>()) {
        (Some(exact), _) => Ok(exact.into()),
        (_, Ok(float)) => Ok(Number::float(float)),
        _ => bail!("SymPy answered with {text}, which is no number."),
    }
}
