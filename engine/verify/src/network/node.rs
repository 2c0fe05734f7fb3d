//! The nodes of a network.

use std::rc::Rc;

use crate::arithmetic::dense::{Label, Labels};
use crate::arithmetic::residue::Residue;
use crate::model::connection::Primed;
use crate::model::dependence::Direction;

pub type Net = Rc<Node>;

/// A label that occurs twice within a node is summed over there, and is not seen outside.
pub struct Node {
    pub form: Form,
    /// The labels that occur once.
    pub free: Labels,
    /// Its degree as a differential form.
    pub degree: usize,
}

pub enum Form {
    Leaf { table: usize, labels: Labels },
    Sum(Vec<Net>),
    Product { coefficient: Residue, factors: Vec<Net> },
    Renamed { inner: Net, renamings: Vec<Renaming> },
    Derivative { step: Step, argument: Net },
    Function { function: Function, arguments: Vec<Net> },
}

#[derive(Clone, Copy)]
pub struct Renaming {
    pub from: Label,
    pub to: Label,
}

/// One derivative, with the label of its index if it has one.
#[derive(Clone, Copy)]
pub struct Step {
    pub direction: Direction,
    pub label: Option<Label>,
    pub is_exterior: bool,
}

/// A function of scalars that commute.
#[derive(Clone)]
pub enum Function {
    Power(Ratio),
    /// The exponential of the sum of the arguments, each times its ratio.
    Exponential(Vec<Ratio>),
    /// The first argument to the power of such a sum of the others.
    Raised(Vec<Ratio>),
    /// Known by its derivative alone. The text, if any, says why its value might matter.
    Inverse(Inverse, Option<Rc<str>>),
    Unknown(Primed),
}

/// The inverses of the exponential and its relatives.
#[derive(Clone, Copy)]
pub enum Inverse {
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
}

#[derive(Clone, Copy)]
pub struct Ratio {
    pub above: i64,
    pub below: i64,
}

impl Ratio {
    pub fn whole(above: i64) -> Self {
        Self { above, below: 1 }
    }

    pub fn residue(self) -> Residue {
        Residue::integer(self.above) * Residue::integer(self.below).inverse().unwrap_or_default()
    }
}

impl Node {
    pub fn leaf(table: usize, labels: Labels, degree: usize) -> Net {
        let free = unpaired(labels.iter().copied());
        Rc::new(Self { form: Form::Leaf { table, labels }, free, degree })
    }

    pub fn number(value: Residue) -> Net {
        Self::product(value, Vec::new())
    }

    /// The terms must have the same free labels.
    pub fn sum(terms: Vec<Net>) -> Net {
        let free = terms.first().map_or_else(Labels::new, |first| first.free.clone());
        let degree = terms.first().map_or(0, |first| first.degree);
        Rc::new(Self { form: Form::Sum(terms), free, degree })
    }

    pub fn product(coefficient: Residue, mut factors: Vec<Net>) -> Net {
        if coefficient == Residue::ONE && factors.len() == 1 {
            return factors.remove(0);
        }
        let free = unpaired(factors.iter().flat_map(|factor| factor.free.iter().copied()));
        let degree = factors.iter().map(|factor| factor.degree).sum();
        Rc::new(Self { form: Form::Product { coefficient, factors }, free, degree })
    }

    pub fn times(factors: impl Into<Vec<Net>>) -> Net {
        Self::product(Residue::ONE, factors.into())
    }

    pub fn scaled(mut net: Net, factor: Residue) -> Net {
        if factor == Residue::ONE {
            return net;
        }
        if let Some(Self { form: Form::Product { coefficient, .. }, .. }) = Rc::get_mut(&mut net) {
            *coefficient *= factor;
            return net;
        }
        Self::product(factor, vec![net])
    }

    pub fn renamed(inner: Net, renamings: Vec<Renaming>) -> Net {
        if renamings.is_empty() {
            return inner;
        }
        let free = unpaired(inner.free.iter().map(|label| renamed(*label, &renamings)));
        Rc::new(Self { degree: inner.degree, form: Form::Renamed { inner, renamings }, free })
    }

    pub fn derivative(step: Step, argument: Net) -> Net {
        let free = unpaired(argument.free.iter().copied().chain(step.label));
        let degree = argument.degree + usize::from(step.is_exterior);
        Rc::new(Self { form: Form::Derivative { step, argument }, free, degree })
    }

    pub fn function(function: Function, arguments: Vec<Net>) -> Net {
        Rc::new(Self {
            form: Form::Function { function, arguments },
            free: Labels::new(),
            degree: 0,
        })
    }

    pub fn power(base: Net, exponent: Ratio) -> Net {
        Self::function(Function::Power(exponent), vec![base])
    }

    pub fn as_number(&self) -> Option<Residue> {
        match &self.form {
            Form::Product { coefficient, factors } if factors.is_empty() => Some(*coefficient),
            _ => None,
        }
    }
}

pub fn renamed(label: Label, renamings: &[Renaming]) -> Label {
    renamings.iter().find(|renaming| renaming.from == label).map_or(label, |renaming| renaming.to)
}

fn unpaired(labels: impl Iterator<Item = Label>) -> Labels {
    let mut free = Labels::new();
    for label in labels {
        match free.iter().position(|other| *other == label) {
            Some(at) => drop(free.remove(at)),
            None => free.push(label),
        }
    }
    free
}
