//! The value of an expression, by carrying out every sum. It uses none of the engine's index logic.

use std::collections::HashMap;
use std::ops::Add;

use itertools::Itertools;

use crate::model::{Model, bar, differential, entry};
use crate::value::{Basis, MATRIX_SIZE, MINUS_ONE, PRIME, Value, reciprocal};
use crate::{Expr, Name, Number};

/// Some components of `expr`. `original` decides which, as `expr` may have become zero.
pub fn values(model: &Model, expr: &Expr, original: &Expr) -> Vec<Value> {
    let mut evaluator =
        Evaluator { model, bound: Vec::new(), directions: Vec::new(), known: HashMap::new() };
    let free = free_indices(original).into_iter().sorted().collect_vec();
    let strides: &[u8] = if free.len() < 2 { &[0] } else { &[0, 1] };
    let component = |stride: &u8| {
        evaluator.bound = free
            .iter()
            .zip(0..)
            .map(|(name, at)| (*name, (1 + at * stride) % model.dimension))
            .collect();
        evaluator.value(expr).as_matrix()
    };
    strides.iter().map(component).collect()
}

/// The names that the children of `node` show, once for each occurrence.
fn occurrences(children: &[Expr]) -> Vec<Name> {
    children.iter().flat_map(free_indices).collect()
}

fn free_indices(node: &Expr) -> Vec<Name> {
    match node.name {
        Name::NUMBER | Name::POWER => Vec::new(),
        _ if node.is_index() => vec![node.name],
        Name::SUM => free_indices(&node.children()[0]),
        _ => {
            let all = occurrences(node.children());
            all.iter()
                .copied()
                .filter(|name| all.iter().filter(|other| *other == name).count() == 1)
                .collect()
        }
    }
}

fn residue(number: &Number) -> u64 {
    let (above, below) = number.as_fraction();
    let [above, below] =
        [above, below].map(|part| part.to_i64().unwrap().rem_euclid(PRIME as i64) as u64);
    if below == 1 { above } else { above * reciprocal(below) % PRIME }
}

struct Evaluator<'a> {
    model: &'a Model,
    /// The values of indices; later entries hide earlier ones.
    bound: Vec<(Name, u8)>,
    /// Those of the derivatives around the current node, outermost first.
    directions: Vec<u8>,
    known: HashMap<(Name, Vec<u8>, Vec<u8>), Value>,
}

impl Evaluator<'_> {
    fn value(&mut self, node: &Expr) -> Value {
        let children = node.children();
        let value = match node.name {
            Name::NUMBER => Value::number(1),
            Name::SUM => {
                children.iter().map(|term| self.value(term)).fold(Value::default(), Add::add)
            }
            Name::POWER => {
                let (base, exponent) =
                    (self.value(&children[0]), children[1].as_integer().unwrap());
                let base = if exponent < 0 { base.inverse() } else { base };
                (0..exponent.abs()).fold(Value::number(1), |product, _| &product * &base)
            }
            Name::PRODUCT | Name::WEDGE => {
                // Each sum starts at the first factor that needs it, so that zeros are met early.
                let mut dummies = occurrences(children).into_iter().duplicates().collect_vec();
                let opened = |factor| {
                    let own = free_indices(factor);
                    (factor, dummies.extract_if(.., |dummy| own.contains(dummy)).collect())
                };
                self.product(&Value::number(1), &children.iter().map(opened).collect_vec())
            }
            _ => {
                let dummies = occurrences(children).into_iter().duplicates().collect_vec();
                self.sum_over(&dummies, &mut |evaluator| evaluator.object(node))
            }
        };
        value.scaled(residue(&node.coefficient))
    }

    fn product(&mut self, so_far: &Value, factors: &[(&Expr, Vec<Name>)]) -> Value {
        match factors {
            [(factor, dummies), others @ ..] if !so_far.is_zero() => {
                self.sum_over(dummies, &mut |evaluator| {
                    let so_far = so_far * &evaluator.value(factor);
                    evaluator.product(&so_far, others)
                })
            }
            _ => so_far.clone(),
        }
    }

    fn sum_over(&mut self, dummies: &[Name], term: &mut dyn FnMut(&mut Self) -> Value) -> Value {
        let [dummy, others @ ..] = dummies else { return term(self) };
        // The indices called r leave out the value 0.
        let terms = (u8::from(dummy.text().starts_with('r'))..self.model.dimension).map(|value| {
            self.bound.push((*dummy, value));
            let term = self.sum_over(others, term);
            self.bound.pop();
            term
        });
        terms.fold(Value::default(), Add::add)
    }

    /// All indices of `node` have values.
    fn object(&mut self, node: &Expr) -> Value {
        let indices = node.indices().map(|index| self.index(index)).collect_vec();
        let scales =
            node.indices().zip(&indices).map(|(index, value)| self.model.scale(*value, index.role));
        let scale = scales.fold(1, |product, scale| product * scale % PRIME);
        let value = match (node.name.text(), &node.arguments().collect_vec()[..]) {
            ("P", [argument]) => self.derivative(argument, &indices),
            ("ext", [form]) => (0..self.model.dimension)
                .map(|direction| &differential(direction) * &self.derivative(form, &[direction]))
                .fold(Value::default(), Add::add),
            // Only constants are integrated, over a unit volume.
            (r"\int", [integrand, _]) => self.value(integrand),
            ("tr", [argument]) => {
                let matrix = self.value(argument);
                (0..MATRIX_SIZE).map(|at| entry(&matrix, at, at)).fold(Value::default(), Add::add)
            }
            (r"\indexbracket", [argument]) => entry(&self.value(argument), indices[0], indices[1]),
            (r"\bar", [argument]) => bar(&self.value(argument)),
            (name @ (r"\commutator" | r"\anticommutator"), [left, right]) => {
                let (left, right) = (self.value(left), self.value(right));
                &left * &right
                    + (&right * &left).scaled(if name == r"\commutator" { MINUS_ONE } else { 1 })
            }
            (name, []) => {
                let known = self.known.entry((node.name, indices.clone(), self.directions.clone()));
                known
                    .or_insert_with(|| self.model.component(name, &indices, &self.directions))
                    .clone()
            }
            _ => panic!("{node} has no value"),
        };
        value.scaled(scale)
    }

    fn derivative(&mut self, argument: &Expr, directions: &[u8]) -> Value {
        let steps = ((1 << directions.len()) - 1) << self.directions.len();
        self.directions.extend(directions);
        let moved = self.value(argument);
        self.directions.truncate(self.directions.len() - directions.len());
        moved.select(|basis| {
            (basis.generators & steps == steps)
                .then_some(Basis { generators: basis.generators ^ steps, ..basis })
        })
    }

    /// An index that an algorithm has wrongly left free counts as 0, which shows in the value.
    fn index(&self, index: &Expr) -> u8 {
        let bound = || {
            self.bound.iter().rfind(|(name, _)| *name == index.name).map_or(0, |(_, value)| *value)
        };
        index.as_integer().map_or_else(bound, |value| value as u8)
    }
}
