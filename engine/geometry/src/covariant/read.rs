//! From an expression to a sum of terms.

use cdbls_tensor::indices::{name_order, slots};
use cdbls_tensor::{Error, Expr, Kind, Kinds, Name, Number, Result, Role};
use cdbls_verify::Derived;
use itertools::Itertools;

use super::Algebra;
use super::heads::{CHRISTOFFEL, EINSTEIN, METRIC, RIEMANN, WEYL};
use super::term::{FIRST_DUMMY, FIRST_WRITTEN, Factor, Label, Scalar, Sum, Term, scaled};
use crate::space::{Own, Space, density, unfit};

/// The most pairs of indices of a generalised delta.
const MOST_DELTA_PAIRS: usize = 8;

/// A sum, and the positions of its free indices.
#[derive(Clone)]
pub struct Quantity {
    pub sum: Sum,
    pub free: Vec<Free>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Free {
    pub label: Label,
    pub is_upper: bool,
    pub is_geometric: bool,
}

pub enum Syntax<'a> {
    Number,
    Sum,
    Product,
    Power {
        base: &'a Expr,
        exponent: &'a Expr,
    },
    /// Covariant or partial.
    Derivative(&'a Expr),
    Function,
    Own(Own),
    GeneralisedDelta,
    Field,
}

pub fn syntax<'a>(space: &Space, node: &'a Expr) -> Result<Syntax<'a>> {
    let cx = space.cx;
    match (node.name, node.children()) {
        (Name::NUMBER, []) => return Ok(Syntax::Number),
        (Name::SUM, _) => return Ok(Syntax::Sum),
        (Name::PRODUCT, _) => return Ok(Syntax::Product),
        (Name::POWER, [base, exponent]) => return Ok(Syntax::Power { base, exponent }),
        (Name::HIDDEN, _) => {
            return Err(unfit(node, "some of its terms are hidden").with_hint("call unzoom first"));
        }
        (Name::INTEGRAL, _) => {
            return Err(unfit(node, "it is an integral").with_hint("pass the integrand"));
        }
        (Name::COMPONENTS, _) => return Err(unfit(node, "it is a table of components")),
        (
            Name::WEDGE
            | Name::LIST
            | Name::EQUALS
            | Name::ARROW
            | Name::EMPTY
            | Name::INDEX_BRACKET,
            _,
        ) => {
            return Err(unfit(node, "it is no tensor"));
        }
        _ => {}
    }
    let is_component = |index: &Expr| {
        space.has_value(index)
            && (!index.is_number() || node.indices().any(|other| space.has_index(other)))
    };
    let own = space.own(node)?;
    if node.indices().any(is_component)
        || (own.is_some() && node.indices().any(|index| cx.is_value(index)))
    {
        return Err(unfit(node, "it is a component").with_hint("evaluate takes components"));
    }
    if node.name == space.names.derivative || node.name == space.names.partial {
        let has_indices =
            node.indices().next().is_some() && node.indices().all(|index| space.has_index(index));
        return match node.arguments().exactly_one() {
            Ok(argument) if has_indices => Ok(Syntax::Derivative(argument)),
            _ => {
                Err(unfit(node, "a derivative needs one argument, and indices of the metric's set"))
            }
        };
    }
    if cx.is(node, Kinds::DERIVATIVE | Kind::DerivativeOp)
        || (!node.is_leaf() && cx.is(node, Kind::Trace))
    {
        return Err(unfit(node, "it is an operator that does not belong to this geometry"));
    }
    let is_delta = node.name == space.names.delta || cx.is(node, Kind::KroneckerDelta);
    let has_slots = node.indices().any(|index| !cx.is_value(index));
    match (own, node.children()) {
        (Some(own), _) => Ok(Syntax::Own(own)),
        (_, indices @ [_, ..])
            if is_delta
                && indices.len() % 2 == 0
                && indices.iter().all(|index| index.is_index() && space.has_index(index)) =>
        {
            Ok(Syntax::GeneralisedDelta)
        }
        (_, [inner]) if !inner.is_index() && cx.is(node, Kinds::ACCENT) => {
            match syntax(space, inner)? {
                Syntax::Field | Syntax::Own(_) => Ok(Syntax::Field),
                _ => Err(unfit(node, "its accent covers more than one object")),
            }
        }
        _ if node.arguments().next().is_none() => Ok(Syntax::Field),
        _ if !has_slots => Ok(Syntax::Function),
        // `\bar{g}_{a b}`, or `A_{a}(x)`
        _ if node.arguments().all(|part| {
            part.is_leaf() && (cx.is(node, Kinds::ACCENT) || cx.is(part, Kind::Coordinate))
        }) =>
        {
            Ok(Syntax::Field)
        }
        _ => Err(unfit(node, "it is a tensor that is a function of other fields")),
    }
}

/// The abstract indices of `inputs`, in the order of their names.
pub fn written_indices(space: &Space, inputs: &[&Expr]) -> Vec<Expr> {
    let all = inputs.iter().flat_map(|input| input.descendants()).filter(|part| part.is_index());
    let different = all.map(Expr::detached).unique().filter(|index| !space.cx.is_value(index));
    different.sorted_by(name_order).collect()
}

impl Quantity {
    pub fn scalar(sum: Sum) -> Self {
        Self { sum, free: Vec::new() }
    }
}

impl Algebra<'_> {
    pub(super) fn read(&mut self, node: &Expr) -> Result<Quantity> {
        self.read_with(node, None)
    }

    /// `argument` is what the `x?` of a formula stands for.
    pub(super) fn read_with(&mut self, node: &Expr, argument: Option<&Sum>) -> Result<Quantity> {
        self.space.cx.check_interrupt()?;
        let mut quantity = match (syntax(self.space, node)?, argument) {
            (Syntax::Field, Some(argument)) if node.name.wildcard().is_some() => {
                Quantity::scalar(argument.clone())
            }
            (Syntax::Number, _) => Quantity::scalar(vec![Term::number(1)]),
            (Syntax::Sum, _) => self.read_sum(node, argument)?,
            (Syntax::Product, _) => {
                let mut product = Quantity::scalar(vec![Term::number(1)]);
                for factor in node.children() {
                    let factor = self.read_with(factor, argument)?;
                    product.free = paired(node, [product.free, factor.free].concat())?;
                    product.sum = self.product(&product.sum, &factor.sum)?;
                }
                product
            }
            (Syntax::Power { base, exponent }, _) => {
                let base = self.read_scalar(node, base, argument)?;
                let exponent = self.read_scalar(node, exponent, argument)?;
                Quantity::scalar(self.raised(&base, exponent)?)
            }
            (Syntax::Derivative(inner), _) => self.read_derivative(node, inner)?,
            (Syntax::Function, _) => {
                let arguments = node
                    .arguments()
                    .map(|part| self.read_scalar(node, part, argument))
                    .try_collect()?;
                let head = Expr::new(node.name, node.indices().cloned().collect());
                Quantity::scalar(vec![
                    self.scalar(Scalar::Function { head, arguments }, Number::ONE),
                ])
            }
            (tensor, _) => self.read_tensor(node, &tensor)?,
        };
        quantity.sum = if node.is_zero() {
            Sum::new()
        } else {
            scaled(quantity.sum, node.coefficient.clone())
        };
        Ok(quantity)
    }

    fn read_sum(&mut self, node: &Expr, argument: Option<&Sum>) -> Result<Quantity> {
        let mut terms = Sum::new();
        let mut free: Option<Vec<Free>> = None;
        for term in node.children() {
            let term = self.read_with(term, argument)?;
            let first = free.get_or_insert_with(|| term.free.clone());
            let agrees = |own: &Free| {
                first
                    .iter()
                    .any(|other| other.label == own.label && (other == own || !own.is_geometric))
            };
            if first.len() != term.free.len() || !term.free.iter().all(agrees) {
                return Err(unfit(node, "its terms differ in their free indices"));
            }
            terms.extend(term.sum);
        }
        Ok(Quantity { sum: self.collected(terms), free: free.unwrap_or_default() })
    }

    /// In normal form, so that equal arguments are recognised.
    fn read_scalar(&mut self, whole: &Expr, part: &Expr, argument: Option<&Sum>) -> Result<Sum> {
        let quantity = self.read_with(part, argument)?;
        if !quantity.free.is_empty() {
            return Err(unfit(whole, "its argument has a free index"));
        }
        self.normal_form(quantity.sum)
    }

    /// A partial derivative is the covariant one, less the terms with Christoffel symbols.
    fn read_derivative(&mut self, node: &Expr, inner: &Expr) -> Result<Quantity> {
        let space = self.space;
        let is_partial = node.name == space.names.partial;

        if !is_partial && space.has_determinant(inner) {
            return Err(density(node));
        }
        if is_partial && node.indices().skip(1).any(|index| index.role == Role::Upper) {
            return Err(unfit(
                node,
                "it does not say on which side of the other derivatives the metric stands",
            ));
        }
        let mut quantity = self.read(inner)?;
        for index in node.indices().rev() {
            let along = self.free(index);
            let mut terms = self.derivative(&quantity.sum, along.label)?;
            for free in quantity.free.iter().filter(|free| is_partial && free.is_geometric) {
                terms.extend(quantity.sum.iter().map(|term| {
                    let dummy = term.unused();
                    let mut turned = term
                        .clone()
                        .renamed(|label| if label == free.label { dummy } else { label });
                    let labels = if free.is_upper {
                        [free.label, along.label, dummy]
                    } else {
                        [dummy, along.label, free.label]
                    };
                    turned.monomial.factors.push(Factor::new(CHRISTOFFEL, &labels));
                    turned.scaled(&Number::sign(free.is_upper))
                }));
            }
            quantity.free.push(along);
            quantity = Quantity { sum: self.tidy(terms)?, free: paired(node, quantity.free)? };
        }
        Ok(quantity)
    }

    pub(super) fn free(&self, index: &Expr) -> Free {
        let number = self.indices.iter().take_while(|other| !other.is_same_index(index)).count();
        Free {
            label: FIRST_WRITTEN + number as Label,
            is_upper: index.role == Role::Upper,
            is_geometric: self.space.has_index(index),
        }
    }

    fn read_tensor(&mut self, node: &Expr, tensor: &Syntax) -> Result<Quantity> {
        let cx = self.space.cx;
        let indices =
            slots(cx, node).into_iter().map(|slot| slot.index).filter(|index| !cx.is_value(index));
        let indices = indices.map(|index| self.free(index)).collect_vec();
        let labels = indices.iter().map(|index| index.label).collect_vec();
        let lone = |head| vec![Term::new(1, [Factor::new(head, &labels)])];
        let terms = match tensor {
            Syntax::Own(Own::Metric) => lone(METRIC),
            Syntax::Own(Own::Determinant) => vec![self.scalar(Scalar::Determinant, Number::ONE)],
            Syntax::Own(Own::Derived(tensor)) => match (tensor, &labels[..]) {
                (Derived::Christoffel, _) => lone(CHRISTOFFEL),
                (Derived::Riemann, _) => lone(RIEMANN),
                (Derived::Ricci, &[first, second]) => vec![Term::new(1, [ricci(first, second)])],
                (Derived::Weyl, &[a, b, c, d]) if self.writes_out_curvature => {
                    self.weyl([a, b, c, d])?
                }
                (Derived::Weyl, _) => lone(WEYL),
                (Derived::Einstein, &[first, second]) if self.writes_out_curvature => {
                    let trace = Term::new(
                        Number::ratio(-1, 2),
                        [Factor::new(METRIC, &labels), curvature_scalar()],
                    );
                    vec![Term::new(1, [ricci(first, second)]), trace]
                }
                (Derived::Einstein, _) => lone(EINSTEIN),
                _ => vec![Term::new(1, [curvature_scalar()])],
            },
            Syntax::GeneralisedDelta if labels.len() > 2 * MOST_DELTA_PAIRS => {
                return Err(unfit(node, "it has too many indices"));
            }
            Syntax::GeneralisedDelta => generalised_delta(&labels),
            _ => lone(self.heads.number(self.space, node)?),
        };
        Ok(Quantity { sum: self.tidy(terms)?, free: paired(node, indices)? })
    }

    /// The Riemann tensor, less four products of the metric and the Schouten tensor.
    fn weyl(&mut self, [a, b, c, d]: [Label; 4]) -> Result<Sum> {
        let mut over_dimension_less = |less: i64| {
            let base = self.collected([self.dimension.clone(), vec![Term::number(-less)]].concat());
            self.power(&base, &Number::MINUS_ONE)
        };
        let of_ricci = over_dimension_less(2)?;
        let of_scalar = over_dimension_less(1)?;
        let of_scalar = self.product(&of_scalar, &of_ricci)?;
        let mut terms = vec![Term::new(1, [Factor::new(RIEMANN, &[a, b, c, d])])];
        for (sign, metric, [first, second]) in
            [(-1, [a, c], [b, d]), (-1, [b, d], [a, c]), (1, [a, d], [b, c]), (1, [b, c], [a, d])]
        {
            let metric = Factor::new(METRIC, &metric);
            let with_ricci = Term::new(sign, [metric.clone(), ricci(first, second)]);
            let with_scalar = Term::new(
                Number::ratio(-sign, 2),
                [metric, Factor::new(METRIC, &[first, second]), curvature_scalar()],
            );
            terms.extend(of_ricci.iter().map(|term| with_ricci.times(term)));
            terms.extend(of_scalar.iter().map(|term| with_scalar.times(term)));
        }
        Ok(terms)
    }
}

fn ricci(first: Label, second: Label) -> Factor {
    Factor::new(RIEMANN, &[FIRST_DUMMY, first, FIRST_DUMMY, second])
}

pub fn curvature_scalar() -> Factor {
    ricci(FIRST_DUMMY + 1, FIRST_DUMMY + 1)
}

/// Of weight one, with its indices in pairs.
fn generalised_delta(labels: &[Label]) -> Sum {
    let pairs = labels.len() / 2;
    let weight = Number::ratio(1, (1..=pairs as i64).product());
    let term = |order: Vec<usize>| {
        let deltas = order.iter().enumerate().map(|(pair, partner)| {
            Factor::new(METRIC, &[labels[2 * pair], labels[2 * partner + 1]])
        });
        Term::new(&weight * &Number::sign(cdbls_symmetry::is_odd(&order)), deltas.collect_vec())
    };
    (0..pairs).permutations(pairs).map(term).collect()
}

/// Those of `indices` that occur once.
fn paired(whole: &Expr, indices: Vec<Free>) -> Result<Vec<Free>> {
    let mut free: Vec<Free> = Vec::new();
    for index in indices {
        match free.iter().position(|other| other.label == index.label) {
            Some(at) if index.is_geometric && free[at] == index => {
                let message = format!(
                    "{} contracts two indices in the same position.",
                    whole.detached().to_string().trim()
                );
                return Err(Error::runtime(message).with_hint("raise one of them"));
            }
            Some(at) => drop(free.remove(at)),
            None => free.push(index),
        }
    }
    Ok(free)
}
