//! From a sum of terms back to an expression: names and positions for the labels, and names for
//! traces.

use cdbls_tensor::indices::{Fresh, map_slots};
use cdbls_tensor::{Error, Expr, Name, Number, Result, Role, clean};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Algebra;
use super::heads::{CHRISTOFFEL, EINSTEIN, METRIC, RIEMANN, Slot};
use super::read::{Free, Quantity};
use super::term::{FIRST_WRITTEN, Factor, Label, Scalar, Sum, Term};
use super::tidy::Ricci;
use crate::scalars::simplified_if_shorter;
use crate::space::{dummy, lower, upper};

/// The written form of each scalar met so far. All terms share it, so that `f(X)` looks the same in
/// each.
struct Writer<'a> {
    algebra: &'a Algebra<'a>,
    /// Avoids the free indices.
    fresh: Fresh,
    scalars: FxHashMap<usize, Expr>,
}

/// A factor as it is shown: a Riemann tensor may have lost slots to a trace.
struct Shown {
    head: usize,
    derivatives: usize,
    labels: Vec<Label>,
    slots: Vec<Slot>,
    /// For each slot, once it is chosen.
    indices: Vec<Expr>,
}

/// A slot of one of the factors of a term.
#[derive(Clone, Copy)]
struct Place {
    factor: usize,
    slot: usize,
}

impl Algebra<'_> {
    pub(super) fn write(&self, quantity: &Quantity) -> Result<Expr> {
        let fresh = Fresh::avoiding(quantity.free.iter().map(|free| self.index_of(free)));
        Writer { algebra: self, fresh, scalars: FxHashMap::default() }
            .sum(&quantity.sum, &quantity.free)
    }

    fn index_of(&self, free: &Free) -> &Expr {
        &self.indices[usize::from(free.label - FIRST_WRITTEN)]
    }
}

fn role(is_upper: bool) -> Role {
    if is_upper { Role::Upper } else { Role::Lower }
}

impl Writer<'_> {
    /// Terms with the same tensors are neighbours. The algebra of scalars may shorten their
    /// coefficient.
    fn sum(&mut self, sum: &Sum, free: &[Free]) -> Result<Expr> {
        let cx = self.algebra.space.cx;
        let mut terms = Vec::new();
        for alike in sum.chunk_by(|one, other| one.factors() == other.factors()) {
            cx.check_interrupt()?;
            let mut coefficients: Vec<Expr> =
                alike.iter().map(|term| self.coefficient(term)).try_collect()?;
            coefficients
                .sort_by_cached_key(|coefficient| coefficient.without_coefficient().to_string());
            if alike.len() > 1 && alike.iter().any(|term| self.may_hide_identity(term)) {
                let whole =
                    simplified_if_shorter(self.algebra.space, clean::sum(cx, coefficients)?)?;
                coefficients = whole.terms().to_vec();
            }
            let mut fresh = self.fresh.clone();
            let inner =
                coefficients.iter().flat_map(Expr::descendants).filter(|part| part.is_index());
            inner.for_each(|index| fresh.avoid(index));
            let tensors = self.tensors(alike[0].factors(), free, fresh)?;
            for coefficient in coefficients {
                terms.push(clean::product(cx, Number::ONE, [coefficient, tensors.clone()])?);
            }
        }
        clean::sum(cx, terms)
    }

    fn may_hide_identity(&self, term: &Term) -> bool {
        term.monomial.powers.iter().any(|power| match &self.algebra.scalars[power.scalar] {
            Scalar::Sum(_) | Scalar::Raised { .. } => true,
            Scalar::Function { head, .. } => {
                cdbls_tensor::elementary::elementary(head.name.text()).is_some()
            }
            _ => false,
        })
    }

    /// Constants first, then fields, then functions.
    fn coefficient(&mut self, term: &Term) -> Result<Expr> {
        let algebra = self.algebra;
        let cx = algebra.space.cx;
        // For each base, its place in that order and the terms of its exponent.
        let mut powers: FxHashMap<Expr, (usize, Vec<Expr>)> = FxHashMap::default();
        for power in &term.monomial.powers {
            let base = self.scalar(power.scalar)?;
            let rank = match algebra.scalars[power.scalar] {
                Scalar::Field(head) if algebra.heads[head].is_parallel => 0,
                Scalar::Dimension | Scalar::Determinant | Scalar::Sum(_) => 1,
                Scalar::Field(_) | Scalar::Raised { .. } => 2,
                Scalar::Function { .. } => 3,
                Scalar::Curvature => 4,
            };
            let (base, exponent) = match (&algebra.scalars[power.scalar], base.children()) {
                (Scalar::Raised { .. }, [inner, own]) => (inner.clone(), own.clone()),
                _ => (base, Expr::one()),
            };
            powers
                .entry(base)
                .or_insert((rank, Vec::new()))
                .1
                .push(exponent.scaled(&power.exponent));
        }
        let mut factors = Vec::new();
        for (base, (_, mut exponents)) in
            powers.into_iter().sorted_by_cached_key(|(base, (rank, _))| (*rank, base.to_string()))
        {
            exponents.sort_by_key(Expr::is_number);
            factors.push(clean::power(cx, base, clean::sum(cx, exponents)?)?);
        }
        clean::product(cx, term.coefficient.clone(), factors)
    }

    fn scalar(&mut self, number: usize) -> Result<Expr> {
        if let Some(known) = self.scalars.get(&number) {
            return Ok(known.clone());
        }
        let algebra = self.algebra;
        let space = algebra.space;
        let written = match &algebra.scalars[number] {
            Scalar::Dimension => {
                let index = dummy(&mut self.fresh.clone(), space.set)?;
                Expr::new(space.names.delta, vec![upper(&index), lower(&index)])
            }
            Scalar::Determinant => Expr::symbol(space.names.determinant),
            Scalar::Curvature => Expr::symbol(space.names.curvature),
            Scalar::Field(head) => algebra.heads[*head].example.clone(),
            Scalar::Sum(sum) => self.sum(sum, &[])?,
            Scalar::Raised { base, exponent } => {
                Expr::new(Name::POWER, vec![self.sum(base, &[])?, self.sum(exponent, &[])?])
            }
            Scalar::Function { head, arguments } => {
                let arguments: Vec<Expr> =
                    arguments.iter().map(|argument| self.sum(argument, &[])).try_collect()?;
                head.with_children([head.children(), &arguments].concat())
            }
        };
        self.scalars.insert(number, written.clone());
        Ok(written)
    }

    fn tensors(&self, factors: &[Factor], free: &[Free], mut fresh: Fresh) -> Result<Expr> {
        let space = self.algebra.space;
        let mut sign = Number::ONE;
        let mut shown = factors.iter().map(|factor| self.shown(factor, &mut sign)).collect_vec();
        let places = shown.iter().enumerate().flat_map(|(factor, own)| {
            (0..own.labels.len()).map(move |slot| Place { factor, slot })
        });
        let places = places.collect_vec();
        let mut metrics = Vec::new();
        for label in
            places.iter().map(|place| shown[place.factor].labels[place.slot]).unique().collect_vec()
        {
            let ends = places
                .iter()
                .filter(|place| shown[place.factor].labels[place.slot] == label)
                .collect_vec();
            let slots =
                ends.iter().map(|place| shown[place.factor].slots[place.slot]).collect_vec();
            let mut take = || {
                let set = space.cx.index_set_named(slots[0].set);
                dummy(
                    &mut fresh,
                    set.ok_or_else(|| Error::runtime("An index set has been replaced."))?,
                )
            };
            let wanted = match free.iter().find(|free| free.label == label) {
                Some(free) => {
                    vec![self.algebra.index_of(free).clone().with_role(role(free.is_upper))]
                }
                None => {
                    let index = take()?;
                    let wish = |at: usize| wish(&shown[ends[at].factor], ends[at].slot);
                    let is_first_upper = wish(0) > wish(1);
                    vec![
                        index.clone().with_role(role(is_first_upper)),
                        index.with_role(role(!is_first_upper)),
                    ]
                }
            };
            for ((place, slot), mut index) in ends.into_iter().zip(slots.iter()).zip(wanted) {
                let own = role(slot.is_upper);
                if slot.is_pinned && slot.is_geometric && index.role != own {
                    let link = take()?;
                    metrics.push(Expr::new(
                        space.names.metric.name,
                        vec![index.clone(), link.clone().with_role(index.role)],
                    ));
                    index = link.with_role(own);
                } else if !slot.is_geometric && slots.len() == 2 {
                    index.role = own;
                }
                shown[place.factor].indices[place.slot] = index;
            }
        }
        clean::product(
            space.cx,
            sign,
            metrics.into_iter().chain(shown.iter().map(|factor| self.factor(factor))),
        )
    }

    fn shown(&self, factor: &Factor, sign: &mut Number) -> Shown {
        let form = factor.form;
        let mut labels = factor.labels.to_vec();
        let own = factor.own_labels();
        if let Some(ricci) = (form.head == RIEMANN).then(|| Ricci::of(own)).flatten() {
            *sign = &*sign * &Number::sign(ricci.is_negative);
            labels.truncate(form.derivatives);
            labels.extend(
                ricci.slots.iter().filter(|_| !ricci.is_scalar(own)).map(|slot| own[*slot]),
            );
        }
        let slots = (0..labels.len()).map(|at| self.algebra.heads.slot(form, at)).collect();
        Shown {
            head: form.head,
            derivatives: form.derivatives,
            indices: vec![Expr::empty(); labels.len()],
            labels,
            slots,
        }
    }

    fn factor(&self, shown: &Shown) -> Expr {
        let space = self.algebra.space;
        let (along, own) = shown.indices.split_at(shown.derivatives);
        let example = &self.algebra.heads[shown.head].example;
        let tensor = match shown.head {
            METRIC if own[0].role != own[1].role => Expr::new(space.names.delta, own.to_vec()),
            ..=EINSTEIN => Expr::new(example.name, own.to_vec()),
            _ => {
                let mut own = own.iter().cloned();
                let filled = map_slots(space.cx, example, &mut |slot| {
                    if space.cx.is_value(slot.index) { None } else { own.next() }
                });
                filled.unwrap_or_else(|| example.clone())
            }
        };
        along.iter().rev().fold(tensor, |inner, index| {
            Expr::new(space.names.derivative, vec![index.clone(), inner])
        })
    }
}

/// How much a slot wants to be the upper end of a contraction. Fields keep the positions that they
/// were written in, as those say what stays fixed when the metric changes.
fn wish(shown: &Shown, at: usize) -> i32 {
    let slot = shown.slots[at];
    let strength = match shown.head {
        _ if at < shown.derivatives => 0,
        CHRISTOFFEL => return if at == shown.derivatives { 1 } else { -1 },
        ..=EINSTEIN => 0,
        _ if slot.is_pinned => 3,
        _ => 2,
    };
    if slot.is_upper { strength } else { -strength }
}
