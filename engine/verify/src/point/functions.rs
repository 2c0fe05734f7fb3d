//! The values of functions, and the chain rule.

use cdbls_tensor::{Error, ErrorKind, Result};
use itertools::Itertools;

use super::value::{Value, plain};
use super::{Point, division_by_zero};
use crate::arithmetic::dense::Tensor;
use crate::arithmetic::residue::{Residue, Seed};
use crate::network::functions::COMMON_DENOMINATOR;
use crate::network::node::{Function, Inverse, Net, Node, Ratio, Step};

const FUNCTION_COST: usize = 2000;

impl Point<'_> {
    pub(super) fn function(
        &mut self,
        function: &Function,
        arguments: &[Net],
        steps: &[Step],
    ) -> Result<Value> {
        self.work.spend(FUNCTION_COST)?;
        if let Some((inner, outer)) = steps.split_last() {
            // The argument goes first: if it is constant, the slope is never asked for.
            let term = |(at, argument): (usize, &Net)| {
                Node::times([
                    Node::derivative(*inner, argument.clone()),
                    slope(function, arguments, at),
                ])
            };
            return self.value(
                &Node::sum(arguments.iter().enumerate().map(term).collect()),
                outer,
                &[],
            );
        }
        let values: Vec<Residue> =
            arguments.iter().map(|argument| self.number(argument)).try_collect()?;
        let seed = self.seed.and_text("function");
        let at_arguments =
            |seed: Seed| values.iter().copied().fold(seed, Seed::and_residue).residue();
        let value = match function {
            Function::Power(exponent) => {
                self.power(values[0], *exponent, arguments[0].as_number().is_some())?
            }
            Function::Exponential(ratios) => exponential(seed, ratios, &values)?,
            Function::Raised(ratios) => {
                exponential(seed.and_residue(values[0]), ratios, &values[1..])?
            }
            Function::Inverse(inverse, unknown) => {
                unknown.iter().for_each(|unknown| self.model.doubt.note(unknown));
                at_arguments(seed.and(*inverse as u64))
            }
            Function::Unknown(primed) => at_arguments(
                primed
                    .orders
                    .iter()
                    .fold(seed.and_text(primed.stem), |seed, order| seed.and(*order as u64)),
            ),
        };
        Ok(plain(Tensor::number(value)))
    }

    fn number(&mut self, scalar: &Node) -> Result<Residue> {
        Ok(self.value(scalar, &[], &[])?.iter().map(|(_, number)| number.scale).sum())
    }

    /// All roots of one value are powers of one, so that they agree. If the value has none modulo
    /// the prime, the error is of the kind `Value`, and another point may do better.
    fn power(&mut self, base: Residue, exponent: Ratio, is_constant: bool) -> Result<Residue> {
        if exponent.above % exponent.below == 0 {
            return base.power(exponent.above / exponent.below).ok_or_else(division_by_zero);
        }
        self.work.spend(10 * FUNCTION_COST)?;
        self.has_chosen_root = true;
        let order = exponent.below as u64;
        let common = Some(self.model.survey.root_order)
            .filter(|common| common % order == 0)
            .unwrap_or(order);
        let root = base.root(common, self.seed).map(|root| root.natural_power(common / order));
        match root.or_else(|| base.root(order, self.seed).filter(|_| is_constant)) {
            Some(root) => root.power(exponent.above).ok_or_else(division_by_zero),
            None if is_constant => {
                Err(Error::not_implemented("has the root of a number that the model lacks"))
            }
            None => Err(Error::new(ErrorKind::Value, "has a root that the model lacks")),
        }
    }
}

/// The product of a random function of each term, to the power of its ratio.
fn exponential(seed: Seed, ratios: &[Ratio], terms: &[Residue]) -> Result<Residue> {
    let factor = |(ratio, term): (&Ratio, &Residue)| {
        // Minus a term must give the inverse, and zero must give one.
        let size = (*term).min(-*term);
        let sign = if size == *term { i64::from(!term.is_zero()) } else { -1 };
        let unit = seed
            .and_residue(size)
            .residue()
            .natural_power((COMMON_DENOMINATOR / ratio.below) as u64);
        unit.power(sign * ratio.above).ok_or_else(division_by_zero)
    };
    ratios.iter().zip(terms).map(factor).product()
}

/// The derivative of a function by its argument number `at`.
fn slope(function: &Function, arguments: &[Net], at: usize) -> Net {
    let itself = || Node::function(function.clone(), arguments.to_vec());
    let first = || arguments[0].clone();
    match function {
        Function::Power(Ratio { above: 0, .. }) => Node::number(Residue::ZERO),
        Function::Power(exponent) => {
            let lower = Ratio { above: exponent.above - exponent.below, ..*exponent };
            Node::scaled(Node::power(first(), lower), exponent.residue())
        }
        Function::Exponential(ratios) => Node::scaled(itself(), ratios[at].residue()),
        Function::Raised(ratios) if at == 0 => {
            let terms = ratios
                .iter()
                .zip(&arguments[1..])
                .map(|(ratio, term)| Node::scaled(term.clone(), ratio.residue()));
            Node::times([
                Node::sum(terms.collect()),
                itself(),
                Node::power(first(), Ratio::whole(-1)),
            ])
        }
        Function::Raised(ratios) => {
            let logarithm = Node::function(Function::Inverse(Inverse::Log, None), vec![first()]);
            Node::product(ratios[at - 1].residue(), vec![itself(), logarithm])
        }
        Function::Inverse(inverse, _) => slope_of_inverse(*inverse, first()),
        Function::Unknown(primed) => {
            Node::function(Function::Unknown(primed.differentiated(at)), arguments.to_vec())
        }
    }
}

fn slope_of_inverse(inverse: Inverse, argument: Net) -> Net {
    const OVER: Ratio = Ratio { above: -1, below: 1 };
    const OVER_ROOT: Ratio = Ratio { above: -1, below: 2 };
    // (constant + factor x^2)^exponent
    let of_square = |constant: i64, factor: i64, exponent: Ratio| {
        let square =
            Node::product(Residue::integer(factor), vec![argument.clone(), argument.clone()]);
        Node::power(Node::sum(vec![Node::number(Residue::integer(constant)), square]), exponent)
    };
    match inverse {
        Inverse::Log => Node::power(argument.clone(), OVER),
        Inverse::Sin => of_square(1, -1, OVER_ROOT),
        Inverse::Cos => Node::scaled(of_square(1, -1, OVER_ROOT), -Residue::ONE),
        Inverse::Tan => of_square(1, 1, OVER),
        Inverse::Sinh => of_square(1, 1, OVER_ROOT),
        Inverse::Cosh => of_square(-1, 1, OVER_ROOT),
        Inverse::Tanh => of_square(1, -1, OVER),
    }
}
