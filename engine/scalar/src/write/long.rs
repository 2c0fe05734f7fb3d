//! Writing a long polynomial straight in its final order, with one tree for each power of a
//! generator. The general constructors would compare and rebuild every factor of every term.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::poly::{Poly, Var};
use crate::{Algebra, Expr, Result};

impl Algebra<'_> {
    /// `None` if two generators could merge in a product, as `exp(x)` and `exp(y)` do.
    pub(super) fn write_long_polynomial(&mut self, poly: &Poly) -> Result<Option<Expr>> {
        let mut generators: Vec<(Var, Expr)> = Vec::new();
        for var in poly.degrees().vars() {
            generators.push((var, self.write_generator(var)?));
        }
        generators.sort_by(|a, b| a.1.compare(&b.1));
        let bases: Option<Vec<&Expr>> =
            generators.iter().map(|(_, written)| written.plain_base()).collect();
        if bases.is_none_or(|bases| bases.windows(2).any(|pair| pair[0] == pair[1])) {
            return Ok(None);
        }
        let ranks: FxHashMap<Var, usize> =
            generators.iter().enumerate().map(|(rank, (var, _))| (*var, rank)).collect();
        let mut terms = Vec::with_capacity(poly.len());
        for (monomial, number) in poly.terms() {
            let mut powers: Vec<_> =
                monomial.iter().map(|(var, count)| (Reverse(ranks[&var]), count)).collect();
            powers.sort_unstable_by(|a, b| b.cmp(a));
            terms.push((powers, number));
        }
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));

        let mut known: FxHashMap<(usize, u32), Expr> = FxHashMap::default();
        let mut written = Vec::with_capacity(terms.len());
        for (powers, number) in terms {
            self.check_interrupt()?;
            let power = |(Reverse(rank), count): (Reverse<usize>, u32)| {
                let new = || Expr::power(generators[rank].1.clone(), Expr::integer(count.into()));
                known.entry((rank, count)).or_insert_with(new).clone()
            };
            written
                .push(Expr::term(number.clone().into(), powers.into_iter().map(power).collect()));
        }
        Ok(Some(Expr::Sum(written.into())))
    }
}
