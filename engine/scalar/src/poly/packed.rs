//! Monomials packed into one number, so that multiplying two is a single addition.
//!
//! With `x` up to the seventh power and `y` up to the third, `x` gets three bits and `y` two, and
//! `x**5 y**2` is `0b101_10`. The order of the numbers is that of the monomials.

use super::{Monomial, Poly, Term, Var};
use crate::Integer;
use cdbls_number::BigInt;

pub type Packed = u128;

/// The bits of each variable.
pub struct Layout {
    fields: Vec<Field>,
    /// A spare bit above each field, which shows when a subtraction has gone below zero.
    guards: Packed,
}

struct Field {
    var: Var,
    shift: u32,
    mask: Packed,
}

impl Layout {
    /// For monomials that divide `degrees`. `None` if they need too many bits.
    pub fn new(degrees: &Monomial) -> Option<Layout> {
        let mut layout = Layout { fields: Vec::new(), guards: 0 };
        let mut shift = 0;
        for (var, degree) in degrees.iter().rev() {
            let width = degree.ilog2() + 1;
            if shift + width >= Packed::BITS {
                return None;
            }
            layout.fields.push(Field { var, shift, mask: (1 << width) - 1 });
            layout.guards |= 1 << (shift + width);
            shift += width + 1;
        }
        layout.fields.reverse();
        Some(layout)
    }

    pub fn pack(&self, monomial: &Monomial) -> Packed {
        let mut fields = self.fields.iter();
        let place = |(var, exponent): (Var, u32)| {
            let field = fields.find(|field| field.var == var);
            field.map_or(0, |field| Packed::from(exponent) << field.shift)
        };
        monomial.iter().map(place).sum()
    }

    /// `None` if a coefficient is too long for a machine word.
    pub fn pack_all(&self, poly: &Poly) -> Option<Vec<(Packed, i64)>> {
        let pack = |(monomial, number): &Term| Some((self.pack(monomial), number.to_i64()?));
        poly.terms().iter().map(pack).collect()
    }

    /// The terms must be non-zero, and in descending order.
    pub fn unpack_all(&self, terms: &[(Packed, i128)]) -> Poly {
        let unpack = |&(packed, number): &(Packed, i128)| {
            let power = |field: &Field| (field.var, (packed >> field.shift & field.mask) as u32);
            let number =
                i64::try_from(number).map_or_else(|_| BigInt::from(number).into(), Integer::from);
            (self.fields.iter().map(power).collect(), number)
        };
        Poly(terms.iter().map(unpack).collect())
    }

    /// The quotient of two monomials, if it is one.
    pub fn divide(&self, dividend: Packed, divisor: Packed) -> Option<Packed> {
        let difference = (dividend | self.guards) - divisor;
        (difference & self.guards == self.guards).then_some(difference ^ self.guards)
    }
}
