//! From the trees of the scalar algebra back to expressions.

use cdbls_scalar::Expr as Tree;

use super::Calculator;
use super::decimals::Rounding;
use super::functions::name_of;
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

impl Calculator<'_, '_> {
    /// Equal parts are written once and shared, which saves memory, and time when they are read.
    pub(super) fn write(&mut self, tree: &Tree, rounding: Rounding) -> Result<Expr> {
        if matches!(tree, Tree::Number(_) | Tree::Symbol(_) | Tree::Product(_)) {
            return self.write_new(tree, rounding);
        }
        let key = (tree.clone(), rounding);
        if let Some(known) = self.written.get(&key) {
            return Ok(known.clone());
        }
        let written = self.write_new(tree, rounding)?;
        self.written.insert(key, written.clone());
        Ok(written)
    }

    fn write_new(&mut self, tree: &Tree, rounding: Rounding) -> Result<Expr> {
        let cx = self.cx;
        Ok(match tree {
            Tree::Number(number) => Expr::number(rounding.write(number)),
            Tree::Pi => Expr::symbol(Name::new(r"\pi")),
            Tree::ImaginaryUnit => self.objects.spelling.imaginary_unit(cx),
            Tree::Symbol(symbol) => self.objects.object(symbol),
            Tree::Sum(terms) => clean::sum(cx, self.write_all(terms.iter(), rounding)?)?,
            Tree::Product(_) => {
                let (coefficient, factors) = tree.factors();
                let mut above = self
                    .write_all(factors.iter().filter(|factor| !factor.is_reciprocal()), rounding)?;
                let below = self
                    .write_all(factors.iter().filter(|factor| factor.is_reciprocal()), rounding)?;
                above.extend(as_one_reciprocal(cx, below)?);
                clean::product(cx, rounding.write(coefficient), above)?
            }
            Tree::Power(base, exponent) => clean::power(
                cx,
                self.write(base, rounding)?,
                self.write(exponent, Rounding::None)?,
            )?,
            Tree::Call(function, argument) => {
                Expr::new(name_of(*function), vec![self.write(argument, rounding)?])
            }
            Tree::Bessel(kind, parts) => {
                Expr::new(Name::new(kind.name()), self.write_all(parts.iter(), rounding)?)
            }
            Tree::Unknown(head, arguments) => {
                let head = self.objects.object(head);
                let mut children = head.children().to_vec();
                let blanks = children.iter_mut().filter(|child| !child.is_index());
                for (blank, argument) in blanks.zip(self.write_all(arguments.iter(), rounding)?) {
                    *blank = argument;
                }
                head.with_children(children)
            }
            Tree::Derivative(of, by) => {
                let of = self.write(of, rounding)?;
                let variables: Vec<Expr> =
                    by.iter().map(|symbol| self.objects.object(symbol)).collect();
                self.objects.spelling.derivative(cx, of, &variables)?
            }
        })
    }

    fn write_all<'t>(
        &mut self,
        trees: impl Iterator<Item = &'t Tree>,
        rounding: Rounding,
    ) -> Result<Vec<Expr>> {
        trees.map(|tree| self.write(tree, rounding)).collect()
    }
}

/// `a**(-1) b**(-2)` as `(a b**2)**(-1)`, which is how Cadabra reads a quotient.
fn as_one_reciprocal(cx: &Context, mut powers: Vec<Expr>) -> Result<Option<Expr>> {
    if powers.len() < 2 {
        return Ok(powers.pop());
    }
    let inverted = powers.iter().map(|power| match power.children() {
        [base, exponent] if power.name == Name::POWER && power.coefficient.is_one() => {
            clean::power(cx, base.clone(), exponent.clone().negated())
        }
        _ => clean::power(cx, power.clone(), Expr::number(-1)),
    });
    let denominator = clean::product(cx, Number::ONE, inverted.collect::<Result<Vec<_>>>()?)?;
    clean::power(cx, denominator, Expr::number(-1)).map(Some)
}
