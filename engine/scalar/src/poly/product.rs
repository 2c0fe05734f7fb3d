//! Sums of products of polynomials, where most of the time of a long calculation goes.
//!
//! With packed monomials, the remainder of a product modulo a number is the sum of the remainders
//! of its factors. So the terms of the result fall into *classes* that can be added up apart: each
//! in a table that fits the processor's cache, and on whichever core is free.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::packed::{Layout, Packed};
use super::{Accumulator, Monomial, Poly, Term};
use crate::{Error, Interrupt, Result};

pub const MOST_TERMS: usize = 2_000_000;
/// Packing does not pay for fewer multiplications of terms.
const FEWEST_PACKED: usize = 48;
/// Nor do classes and threads for fewer than these.
const FEWEST_SHARED: usize = 200_000;
/// Two is a primitive root of it, so the fields of a packed monomial get unlike weights.
const CLASSES: usize = 29;

static THREADS: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from).min(CLASSES));

/// `factor * left * right`
pub struct Product<'p> {
    pub factor: Term,
    pub left: &'p Poly,
    pub right: &'p Poly,
}

/// A product with its factor multiplied into the shorter side.
struct PackedProduct {
    /// Each term with its class.
    short: Vec<(usize, Packed, i64)>,
    /// The terms of each class.
    long: Vec<Vec<(Packed, i64)>>,
}

pub fn sum_of_products(products: &[Product], is_interrupted: Interrupt) -> Result<Poly> {
    let work: usize = products.iter().map(|product| product.left.len() * product.right.len()).sum();
    let classes = if work < FEWEST_SHARED { 1 } else { CLASSES };
    if work >= FEWEST_PACKED
        && let Some(layout) = Layout::new(&degrees_of_result(products))
        && let Some(packed) = pack(products, &layout, classes, work)
    {
        let mut terms = add_up_classes(&packed, classes, is_interrupted)?;
        terms.sort_unstable_by_key(|&(monomial, _)| std::cmp::Reverse(monomial));
        return Ok(layout.unpack_all(&terms));
    }
    let mut total = Accumulator::default();
    for product in products {
        let [short, long] = product.sides();
        for (monomial, number) in short.terms() {
            check(total.len(), is_interrupted)?;
            total.add_multiple(
                long,
                &monomial.mul(&product.factor.0),
                &(number * &product.factor.1),
            );
        }
    }
    Ok(total.finish())
}

impl Product<'_> {
    /// The shorter first.
    fn sides(&self) -> [&Poly; 2] {
        if self.left.len() < self.right.len() {
            [self.left, self.right]
        } else {
            [self.right, self.left]
        }
    }
}

fn degrees_of_result(products: &[Product]) -> Monomial {
    let degrees = |product: &Product| {
        product.left.degrees().mul(&product.right.degrees()).mul(&product.factor.0)
    };
    Monomial::lcm(&products.iter().map(degrees).collect::<Vec<_>>())
}

/// `None` unless `work` products of coefficients are sure to add up within 128 bits.
fn pack(
    products: &[Product],
    layout: &Layout,
    classes: usize,
    work: usize,
) -> Option<Vec<PackedProduct>> {
    let class =
        |monomial: Packed| if classes == 1 { 0 } else { (monomial % CLASSES as Packed) as usize };
    let bits = |terms: &[(Packed, i64)]| {
        terms
            .iter()
            .map(|(_, number)| 64 - number.unsigned_abs().leading_zeros())
            .max()
            .unwrap_or(0)
    };
    let pack_one = |product: &Product| {
        let [short, long] = product.sides();
        let short = layout.pack_all(&short.scale(&product.factor.0, &product.factor.1))?;
        let long = layout.pack_all(long)?;
        if bits(&short) + bits(&long) + work.ilog2() + 1 >= i128::BITS {
            return None;
        }
        let mut by_class = vec![Vec::new(); classes];
        long.into_iter().for_each(|term| by_class[class(term.0)].push(term));
        let short = short.into_iter().map(|(monomial, number)| (class(monomial), monomial, number));
        Some(PackedProduct { short: short.collect(), long: by_class })
    };
    products.iter().map(pack_one).collect()
}

/// The non-zero terms of the result, in no order.
fn add_up_classes(
    products: &[PackedProduct],
    classes: usize,
    is_interrupted: Interrupt,
) -> Result<Vec<(Packed, i128)>> {
    let next_class = AtomicUsize::new(0);
    let finished_terms = AtomicUsize::new(0);
    let take_classes = || {
        let mut terms = Vec::new();
        let mut table: FxHashMap<Packed, i128> = FxHashMap::default();
        while let class = next_class.fetch_add(1, Relaxed)
            && class < classes
        {
            for product in products {
                for &(own_class, monomial, number) in &product.short {
                    check(table.len(), is_interrupted)?;
                    for &(other, other_number) in
                        &product.long[(classes + class - own_class) % classes]
                    {
                        *table.entry(monomial + other).or_insert(0) +=
                            i128::from(number) * i128::from(other_number);
                    }
                }
            }
            check(finished_terms.fetch_add(table.len(), Relaxed) + table.len(), is_interrupted)?;
            terms.extend(table.drain().filter(|&(_, number)| number != 0));
        }
        Ok(terms)
    };
    if classes == 1 {
        return take_classes();
    }
    std::thread::scope(|scope| {
        // If no thread can be had, this one takes all the classes.
        let start = |_| std::thread::Builder::new().spawn_scoped(scope, take_classes).ok();
        let helpers: Vec<_> = (1..*THREADS).filter_map(start).collect();
        let mut terms = take_classes()?;
        for helper in helpers {
            terms.append(
                &mut helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
            );
        }
        Ok(terms)
    })
}

fn check(terms: usize, is_interrupted: Interrupt) -> Result<()> {
    if is_interrupted() {
        return Err(Error::Interrupted);
    }
    if terms > MOST_TERMS { Err(Error::TooLarge) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Integer;

    fn random_poly(rng: &mut fastrand::Rng, terms: usize, height: i64) -> Poly {
        let mut term = |_| {
            let monomial = (0..4).map(|var| (var, rng.u32(..9))).collect();
            (monomial, Integer::from(rng.i64(-height..=height)))
        };
        (0..terms).map(&mut term).collect()
    }

    #[test]
    fn packed_products_and_quotients_agree_with_plain_ones() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (terms, height) in [(3, 9), (30, 9), (30, 1 << 40), (30, i64::MAX), (520, 9)] {
            let left = random_poly(&mut rng, terms, height);
            let right = random_poly(&mut rng, terms, height);
            let factor = (Monomial::power(2, 3), Integer::from(-2));
            let scaled = left.scale(&factor.0, &factor.1);
            let product = Product { factor, left: &left, right: &right };
            let product = sum_of_products(&[product], &|| false).unwrap();
            assert_eq!(product, scaled.mul(&right));
            assert_eq!(product.div(&right), Some(scaled));
            assert_eq!(product.add(&Poly::var(1)).div(&right), None);
        }
    }
}
