//! Exact division of polynomials.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::packed::{Layout, Packed};
use super::{Monomial, Poly, divide_term};
use crate::Integer;

/// Packing does not pay for shorter dividends.
const FEWEST_PACKED: usize = 12;

/// The coefficients left the machine's words, so the division has to be done again without packing.
struct Overflow;

impl Poly {
    /// The quotient, if the division leaves no remainder.
    pub fn div(&self, divisor: &Poly) -> Option<Poly> {
        let Some(last) = self.0.last() else { return Some(Poly::default()) };
        // The last terms of a product multiply just as the first do.
        let lowest = divide_term(last, divisor.0.last()?)?.0;
        divide_term(self.0.first()?, divisor.0.first()?)?;
        if self.len() >= FEWEST_PACKED {
            let degrees = self.degrees();
            let highest = degrees.div(&divisor.degrees())?;
            if let Some(layout) = Layout::new(&degrees)
                && let Ok(quotient) = self.div_packed(divisor, &layout, [&lowest, &highest])
            {
                return quotient;
            }
        }
        self.div_plain(divisor, &lowest)
    }

    /// No term of the quotient comes after `lowest`, and each divides `highest`.
    fn div_packed(
        &self,
        divisor: &Poly,
        layout: &Layout,
        bounds: [&Monomial; 2],
    ) -> Result<Option<Poly>, Overflow> {
        let [lowest, highest] = bounds.map(|monomial| layout.pack(monomial));
        let mut untouched = layout.pack_all(self).ok_or(Overflow)?.into_iter().peekable();
        let divisor = layout.pack_all(divisor).ok_or(Overflow)?;
        let Some((&(leading, leading_number), rest)) = divisor.split_first() else {
            return Ok(None);
        };
        // What has been subtracted from the terms that are still to come.
        let mut changes: BTreeMap<Packed, i128> = BTreeMap::new();
        let mut quotient = Vec::new();
        while let Some(top) =
            untouched.peek().map(|term| term.0).max(changes.keys().next_back().copied())
        {
            let own = untouched.next_if(|term| term.0 == top).map_or(0, |term| i128::from(term.1));
            let change = changes
                .last_entry()
                .filter(|entry| *entry.key() == top)
                .map_or(0, |entry| entry.remove());
            let number = own.checked_add(change).ok_or(Overflow)?;
            if number == 0 {
                continue;
            }
            let is_possible = |&monomial: &Packed| {
                monomial >= lowest && layout.divide(highest, monomial).is_some()
            };
            let Some(monomial) = layout.divide(top, leading).filter(is_possible) else {
                return Ok(None);
            };
            let amount = number.checked_div(leading_number.into()).ok_or(Overflow)?;
            if amount * i128::from(leading_number) != number {
                return Ok(None);
            }
            let amount = i128::from(i64::try_from(amount).map_err(|_| Overflow)?);
            for &(other, other_number) in rest {
                let total = changes.entry(monomial + other).or_insert(0);
                *total = total.checked_sub(amount * i128::from(other_number)).ok_or(Overflow)?;
            }
            quotient.push((monomial, amount));
        }
        Ok(Some(layout.unpack_all(&quotient)))
    }

    fn div_plain(&self, divisor: &Poly, lowest: &Monomial) -> Option<Poly> {
        let (leading, rest) = divisor.0.split_first()?;
        let mut remainder: BTreeMap<Monomial, Integer> = self.0.iter().cloned().collect();
        let mut quotient = Vec::new();
        while let Some(top) = remainder.pop_last() {
            let (monomial, coefficient) =
                divide_term(&top, leading).filter(|term| term.0 >= *lowest)?;
            for (own_monomial, own_coefficient) in rest {
                let amount = own_coefficient * &coefficient;
                match remainder.entry(own_monomial.mul(&monomial)) {
                    Entry::Vacant(entry) => drop(entry.insert(-&amount)),
                    Entry::Occupied(entry) if *entry.get() == amount => drop(entry.remove()),
                    Entry::Occupied(mut entry) => drop(entry.insert(entry.get() - &amount)),
                }
            }
            quotient.push((monomial, coefficient));
        }
        Some(Poly(quotient))
    }
}
