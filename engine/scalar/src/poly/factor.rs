//! Finds the factors that matter for cancelling and for reading: those that lack a variable,
//! repeated ones, and the two halves of a quadratic. It is not a complete factorisation.

use num_integer::Integer as _;

use super::{Monomial, Poly, Var, divide_term};

/// Squaring a longer coefficient costs more than a factor is likely to save.
const LONGEST_QUADRATIC: usize = 200;

impl Poly {
    /// A proper divisor of a primitive polynomial, itself primitive.
    pub fn divisor(&self) -> Option<Poly> {
        let degrees = self.degrees();
        // A variable without content is in every factor, so if it is linear there is only one.
        let mut by_degree: Vec<(Var, u32)> = degrees.iter().collect();
        by_degree.sort_by_key(|&(_, degree)| degree);
        for &(var, degree) in &by_degree {
            let content = Poly::gcd_of_all(self.coefficients(|own| own == var).into_values());
            if !content.is_constant() || degree == 1 {
                return Some(content).filter(|content| !content.is_constant());
            }
        }
        let &(var, _) = by_degree.first()?;
        let repeated = self.gcd(&self.derivative(var));
        if !repeated.is_constant() {
            return Some(repeated);
        }
        degrees.iter().find_map(|(var, degree)| self.quadratic_divisor(var, degree))
    }

    /// Splits `a y**2 + b y + c`, where `y` is a power of `var`, if the discriminant is a square.
    fn quadratic_divisor(&self, var: Var, degree: u32) -> Option<Poly> {
        if degree.is_odd() || self.len() > LONGEST_QUADRATIC {
            return None;
        }
        let mut coefficients = self.coefficients(|own| own == var);
        let [c, b, a] = [0, degree / 2, degree].map(|exponent| {
            coefficients.remove(&Monomial::power(var, exponent)).unwrap_or_default()
        });
        if !coefficients.is_empty() {
            return None;
        }
        let root = b.mul(&b).add(&a.mul(&c).times(-4)).sqrt()?;
        let multiple = a.scale(&Monomial::power(var, degree / 2), &2.into()).add(&b).add(&root);
        Some(self.gcd(&multiple)).filter(|common| !common.is_constant() && common != self)
    }

    fn sqrt(&self) -> Option<Poly> {
        let (monomial, coefficient) = self.terms().first()?;
        let leading = (
            monomial.iter().map(|(var, exponent)| (var, exponent / 2)).collect(),
            coefficient.exact_sqrt()?,
        );
        let mut root = Poly(vec![leading]);
        let twice_leading = root.times(2).0.pop()?;
        let mut remainder = self.add(&root.mul(&root).times(-1));
        while let Some(top) = remainder.terms().first() {
            let next = divide_term(top, &twice_leading)
                .filter(|next| Some(&next.0) < root.0.last().map(|last| &last.0))?;
            if root.len() > self.len() {
                return None;
            }
            let step = Poly(vec![next.clone()]);
            remainder = remainder.add(&root.times(2).add(&step).mul(&step).times(-1));
            root.0.push(next);
        }
        Some(root)
    }
}
