//! From expressions to the trees of the scalar algebra, and back.

use cdbls_scalar::{Depends, Expr as Tree, Function, Rational, Symbol};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Class, Dependence, Spelling, derivative_parts, is_call, is_imaginary_unit};
use crate::numeric;
use crate::sympy::{index_label, sympy_name};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, bail, clean};

/// The first name of a function is the one that results use.
const FUNCTIONS: &[(Function, &[&str])] = &[
    (Function::Exp, &["exp"]),
    (Function::Log, &["log", "ln"]),
    (Function::Sin, &["sin"]),
    (Function::Cos, &["cos"]),
    (Function::Tan, &["tan"]),
    (Function::Cot, &["cot"]),
    (Function::Sec, &["sec"]),
    (Function::Csc, &["csc"]),
    (Function::Sinh, &["sinh"]),
    (Function::Cosh, &["cosh"]),
    (Function::Tanh, &["tanh"]),
    (Function::Coth, &["coth"]),
    (Function::Sech, &["sech"]),
    (Function::Csch, &["csch"]),
    (Function::Asin, &["arcsin", "asin"]),
    (Function::Acos, &["arccos", "acos"]),
    (Function::Atan, &["arctan", "atan"]),
    (Function::Asinh, &["arcsinh", "asinh", "arsinh"]),
    (Function::Acosh, &["arccosh", "acosh", "arcosh"]),
    (Function::Atanh, &["arctanh", "atanh", "artanh"]),
];

#[derive(Default)]
pub struct Translator {
    /// The place of an object is the id of its symbol. An unknown function has empty arguments.
    objects: IndexSet<Expr>,
    symbols: FxHashMap<usize, Symbol>,
    pub spelling: Spelling,
    /// Floats are read as the decimal fractions that they print as, and make fractions in results floats.
    has_floats: bool,
}

impl Translator {
    /// Whatever the algebra does not know becomes a symbol, so `node` only has to commute.
    pub fn read(&mut self, cx: &Context, node: &Expr) -> Result<Tree> {
        if let Some(value) = float_value(cx, node) {
            return self.rational(&value).map(Tree::Number);
        }
        let coefficient = Tree::Number(self.rational(&node.coefficient)?);
        if node.is_number() {
            return Ok(coefficient);
        }
        let tree = self.read_without_coefficient(cx, node)?;
        Ok(if node.coefficient.is_one() { tree } else { Tree::Product(vec![coefficient, tree]) })
    }

    pub fn symbol(&mut self, cx: &Context, node: &Expr) -> Symbol {
        self.symbol_for(cx, node.detached().without_coefficient(), node)
    }

    pub fn write(&self, cx: &Context, tree: &Tree) -> Result<Expr> {
        self.write_part(cx, tree, self.has_floats)
    }

    fn read_without_coefficient(&mut self, cx: &Context, node: &Expr) -> Result<Tree> {
        let mut read_all = |nodes: &[Expr]| {
            nodes.iter().map(|child| self.read(cx, child)).collect::<Result<Vec<_>>>()
        };
        let name = node.name.text().trim_start_matches('\\');
        let power = |base, exponent| Tree::Power(Box::new(base), Box::new(exponent));
        match (node.name, node.children()) {
            (Name::SUM, terms) => return Ok(Tree::Sum(read_all(terms)?)),
            (Name::PRODUCT, factors) => return Ok(Tree::Product(read_all(factors)?)),
            (Name::POWER, [base, exponent]) => {
                return Ok(power(self.read(cx, base)?, self.read(cx, exponent)?));
            }
            (_, []) if node.name.text() == r"\pi" => return Ok(Tree::Pi),
            (_, [argument]) if is_call(node) && name == "sqrt" => {
                return Ok(power(self.read(cx, argument)?, Tree::Number(Rational::new(1, 2))));
            }
            (_, [argument]) if is_call(node) => {
                if let Some(&(function, _)) =
                    FUNCTIONS.iter().find(|(_, names)| names.contains(&name))
                {
                    return Ok(Tree::Call(function, Box::new(self.read(cx, argument)?)));
                }
            }
            _ => {}
        }
        self.spelling.note(cx, node);
        if is_imaginary_unit(cx, node) {
            return Ok(Tree::ImaginaryUnit);
        }
        if let Some((argument, variables)) = derivative_parts(cx, node)
            && variables.iter().all(|variable| !variable.is_number())
            // A component of a covariant derivative is no derivative of a component.
            && (cx.is(node, Kind::PartialDerivative) || node.name == Name::PARTIAL || !has_components(cx, argument))
        {
            let variables = variables.iter().map(|variable| self.symbol(cx, variable)).collect();
            return Ok(Tree::Derivative(Box::new(self.read(cx, argument)?), variables));
        }
        // A head on a field may be an operator, for which the chain rule of functions is wrong.
        let is_plain = |argument| {
            Class::of(cx, argument) == Class::Native && !Dependence::of(cx, argument).is_declared
        };
        if node.arguments().next().is_none()
            || cx.is(node, Kinds::OPERATOR)
            || !node.arguments().all(is_plain)
        {
            return Ok(Tree::Symbol(self.symbol(cx, node)));
        }
        let blanked = node
            .children()
            .iter()
            .map(|child| if child.is_index() { child.clone() } else { Expr::empty() });
        let head = node.detached().without_coefficient().with_children(blanked.collect::<Vec<_>>());
        let is_declared = Dependence::declared(cx, node).next().is_some();
        let head = self.symbol_for(cx, head.clone(), if is_declared { node } else { &head });
        Ok(Tree::Unknown(
            head,
            node.arguments().map(|argument| self.read(cx, argument)).collect::<Result<_>>()?,
        ))
    }

    /// The symbol for `object`, which depends on what `node` does.
    fn symbol_for(&mut self, cx: &Context, object: Expr, node: &Expr) -> Symbol {
        let id = self.objects.insert_full(object).0;
        if let Some(known) = self.symbols.get(&id) {
            return known.clone();
        }
        let dependence = Dependence::of(cx, node);
        let others = dependence
            .symbols
            .into_iter()
            .filter(|symbol| !symbol.is_empty() && !symbol.is_like(node));
        let ids = others.map(|symbol| self.objects.insert_full(symbol).0).collect();
        let arguments = node
            .arguments()
            .filter(|argument| !argument.is_empty())
            .chain(Dependence::declared(cx, node));
        let labels = node
            .indices()
            .map(index_label)
            .chain(arguments.map(|argument| sympy_name(argument.name)));
        let depends = if dependence.is_total { Depends::OnAll } else { Depends::On(ids) };
        let symbol = Symbol::new(id, sympy_name(node.name), labels.collect(), depends);
        self.symbols.insert(id, symbol.clone());
        symbol
    }

    fn rational(&mut self, number: &Number) -> Result<Rational> {
        if let Some(whole) = number.to_i64().filter(|_| !number.is_float()) {
            return Ok(whole.into());
        }
        self.has_floats |= number.is_float();
        let decimal = || {
            let text = number.to_f64().to_string();
            let (whole, digits) = text.split_once('.').unwrap_or((&text, ""));
            Rational::parse(&format!("{whole}{digits}/1{}", "0".repeat(digits.len())))
        };
        let Some(exact) =
            (if number.is_float() { decimal() } else { number.to_rational().cloned() })
        else {
            bail!("Cannot calculate with the number {number}.");
        };
        Ok(exact)
    }

    fn write_part(&self, cx: &Context, tree: &Tree, as_floats: bool) -> Result<Expr> {
        let write = |tree| self.write_part(cx, tree, as_floats);
        let object = |symbol: &Symbol| self.objects[symbol.id()].clone();
        Ok(match tree {
            Tree::Number(number) => {
                let exact = Number::from(number.clone());
                Expr::number(if as_floats && !number.is_integer() {
                    Number::float(exact.to_f64())
                } else {
                    exact
                })
            }
            Tree::Pi => Expr::symbol(Name::new(r"\pi")),
            Tree::ImaginaryUnit => self.spelling.imaginary_unit(),
            Tree::Symbol(symbol) => object(symbol),
            Tree::Sum(terms) => {
                clean::sum(cx, terms.iter().map(write).collect::<Result<Vec<_>>>()?)?
            }
            Tree::Product(factors) => {
                let (below, above): (Vec<_>, Vec<_>) =
                    factors.iter().partition(|factor| factor.is_reciprocal());
                let mut written = above.into_iter().map(write).collect::<Result<Vec<_>>>()?;
                written.push(as_one_reciprocal(
                    cx,
                    below.into_iter().map(write).collect::<Result<_>>()?,
                )?);
                clean::product(cx, Number::ONE, written)?
            }
            Tree::Power(base, exponent) => {
                clean::power(cx, write(base)?, self.write_part(cx, exponent, false)?)?
            }
            Tree::Call(function, argument) => {
                let name = FUNCTIONS
                    .iter()
                    .find(|(own, _)| own == function)
                    .map_or("", |(_, names)| names[0]);
                Expr::new(Name::new(&format!(r"\{name}")), vec![write(argument)?])
            }
            Tree::Unknown(head, arguments) => {
                let (head, mut arguments) = (object(head), arguments.iter());
                let children = head.children().iter().map(|child| match child.is_index() {
                    true => Ok(child.clone()),
                    false => arguments.next().map_or_else(|| Ok(child.clone()), write),
                });
                head.with_children(children.collect::<Result<Vec<_>>>()?)
            }
            Tree::Derivative(of, by) => self.spelling.derivative(
                cx,
                write(of)?,
                &by.iter().map(object).collect::<Vec<_>>(),
            )?,
        })
    }
}

/// The real value of a function or power of numbers, one of which is a float. SymPy works these out too.
fn float_value(cx: &Context, node: &Expr) -> Option<Number> {
    let operands = node.children();
    if !operands.iter().all(Expr::is_number)
        || !operands.iter().any(|number| number.coefficient.is_float())
    {
        return None;
    }
    let value = *numeric::on_grid(cx, node, &[], &[]).ok()?.first()?;
    (value.im == 0.0 && value.re.is_finite()).then(|| Number::float(value.re))
}

fn has_components(cx: &Context, node: &Expr) -> bool {
    node.descendants()
        .any(|part| part.indices().next().is_some() && derivative_parts(cx, part).is_none())
}

/// `a**(-1) b**(-2)` as `(a b**2)**(-1)`, which is how Cadabra reads a quotient.
fn as_one_reciprocal(cx: &Context, powers: Vec<Expr>) -> Result<Expr> {
    if powers.len() < 2 {
        return clean::product(cx, Number::ONE, powers);
    }
    let inverted = powers.iter().map(|power| match power.children() {
        [base, exponent] if power.name == Name::POWER && power.coefficient.is_one() => {
            clean::power(cx, base.clone(), exponent.clone().negated())
        }
        _ => clean::power(cx, power.clone(), Expr::number(-1)),
    });
    clean::power(
        cx,
        clean::product(cx, Number::ONE, inverted.collect::<Result<Vec<_>>>()?)?,
        Expr::number(-1),
    )
}
