//! Products and powers, and the standard form of a single term.

use std::rc::Rc;

use cdbls_symmetry::{Flip, Labels, Outcome, PairClass, SlotGroup, Symmetry};
use cdbls_tensor::{Error, Kind, Number, Result, bail};
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::Algebra;
use super::heads::{METRIC, RIEMANN};
use super::term::{FIRST_DUMMY, Factor, Form, Label, Monomial, Power, Scalar, Sum, Term};

/// A Riemann tensor with one pair of its own indices contracted is this multiple of a Ricci tensor.
pub struct Ricci {
    pub is_negative: bool,
    /// The slots that remain.
    pub slots: [usize; 2],
}

impl Ricci {
    pub fn of(labels: &[Label]) -> Option<Self> {
        let traces = [([0, 2], [1, 3]), ([1, 3], [0, 2]), ([0, 3], [1, 2]), ([1, 2], [0, 3])];
        let at =
            traces.iter().position(|([first, second], _)| labels[*first] == labels[*second])?;
        Some(Self { is_negative: at >= 2, slots: traces[at].1 })
    }

    pub fn is_scalar(&self, labels: &[Label]) -> bool {
        labels[self.slots[0]] == labels[self.slots[1]]
    }
}

impl Algebra<'_> {
    pub(super) fn scalar(&mut self, scalar: Scalar, exponent: Number) -> Term {
        let mut term = Term::number(1);
        term.multiply_by_power(self.scalars.insert_full(scalar).0, &exponent);
        term
    }

    pub(super) fn product(&mut self, left: &Sum, right: &Sum) -> Result<Sum> {
        self.space.cx.check_terms(left.len().saturating_mul(right.len()))?;
        self.tidy(left.iter().cartesian_product(right).map(|(left, right)| left.times(right)))
    }

    /// `base` is a scalar in normal form.
    pub(super) fn power(&mut self, base: &Sum, exponent: &Number) -> Result<Sum> {
        let lone = base.iter().exactly_one().ok().filter(|term| term.factors().is_empty());
        match (lone, exponent.to_i64()) {
            _ if base.is_empty() && exponent.is_negative() => bail!("Division by zero."),
            (_, Some(0)) => Ok(vec![Term::number(1)]),
            _ if base.is_empty() => Ok(Sum::new()),
            (Some(term), Some(whole)) => {
                let mut raised = Term::number(term.coefficient.pow(whole)?);
                for power in &term.monomial.powers {
                    raised.multiply_by_power(power.scalar, &(&power.exponent * exponent));
                }
                self.tidy([raised])
            }
            (None, Some(times @ 1..)) => {
                (1..times).try_fold(base.clone(), |product, _| self.product(&product, base))
            }
            // The root of a square is not its base, so only a bare scalar gives up its brackets.
            (Some(Term { coefficient, monomial }), None)
                if let [Power { scalar, exponent: own }] = &monomial.powers[..]
                    && own.is_one()
                    && coefficient.is_one() =>
            {
                Ok(vec![self.scalar(self.scalars[*scalar].clone(), exponent.clone())])
            }
            _ => Ok(vec![self.scalar(Scalar::Sum(base.clone()), exponent.clone())]),
        }
    }

    /// `u**(k + 1)` is `u**k` times `u`, so that it can meet other powers of `u`.
    pub(super) fn raised(&mut self, base: &Sum, exponent: Sum) -> Result<Sum> {
        let (numbers, mut symbolic): (Sum, Sum) =
            exponent.into_iter().partition(|term| term.monomial == Monomial::default());
        let power =
            self.power(base, numbers.first().map_or(&Number::ZERO, |number| &number.coefficient))?;
        let mut factor = Term::number(1);
        for term in &mut symbolic {
            let times = std::mem::replace(&mut term.coefficient, Number::ONE);
            let scalar = Scalar::Raised { base: base.clone(), exponent: vec![term.clone()] };
            factor = factor.times(&self.scalar(scalar, times));
        }
        self.product(&power, &vec![factor])
    }

    /// Adds up like terms, which must be tidy.
    pub(super) fn collected(&self, terms: Sum) -> Sum {
        let mut totals = Totals::default();
        terms.into_iter().for_each(|term| totals.add(term));
        totals.finish()
    }

    /// Brings each term to its standard form, and collects them.
    pub(super) fn tidy(&mut self, terms: impl IntoIterator<Item = Term>) -> Result<Sum> {
        let mut totals = Totals::default();
        for term in terms {
            let mut pending = vec![term];
            while let Some(mut term) = pending.pop() {
                self.space.cx.check_interrupt()?;
                if let Some(sum) = self.take_out_sum(&mut term)? {
                    pending.extend(sum.iter().map(|part| term.times(part)));
                } else if !self.has_vanishing_trace(&term) {
                    self.move_scalars(&mut term);
                    totals.add(self.least_arrangement(term)?);
                }
            }
            self.space.cx.check_terms(totals.0.len())?;
        }
        Ok(totals.finish())
    }

    /// Absorbs the metrics. Stops at anything that must be multiplied out, and returns that.
    fn take_out_sum(&mut self, term: &mut Term) -> Result<Option<Sum>> {
        let mut at = 0;
        while let Some(factor) = term.factors().get(at) {
            let (METRIC, &[first, second]) = (factor.form.head, &factor.labels[..]) else {
                at += 1;
                continue;
            };
            let metric = term.monomial.factors.remove(at);
            if first == second {
                return Ok(Some(self.dimension.clone()));
            }
            let partner = term.labels_mut().find(|label| **label == first || **label == second);
            if let Some(label) = partner {
                *label = if *label == first { second } else { first };
                at = 0;
            } else {
                term.monomial.factors.insert(at, metric);
                at += 1;
            }
        }
        for (at, power) in term.monomial.powers.iter().enumerate() {
            let Some(whole) = power.exponent.to_i64() else { continue };
            let sum = match &self.scalars[power.scalar] {
                Scalar::Sum(base)
                    if whole > 0 || matches!(&base[..], [only] if only.factors().is_empty()) =>
                {
                    self.power(&base.clone(), &power.exponent)?
                }
                Scalar::Field(head)
                    if whole != 1
                        && self.space.cx.is(&self.heads[*head].example, Kind::ImaginaryI) =>
                {
                    let unit = self.scalar(Scalar::Field(*head), whole.rem_euclid(2).into());
                    vec![unit.scaled(&Number::sign(whole.rem_euclid(4) >= 2))]
                }
                _ => continue,
            };
            term.monomial.powers.remove(at);
            return Ok(Some(sum));
        }
        Ok(None)
    }

    fn has_vanishing_trace(&self, term: &Term) -> bool {
        term.factors().iter().any(|factor| {
            let head = &self.heads[factor.form.head];
            let slots = factor.own_labels().iter().zip(&head.slots);
            head.is_traceless
                && !slots.filter(|(_, slot)| slot.is_geometric).map(|(label, _)| label).all_unique()
        })
    }

    /// A factor with no index left becomes a power, which others can cancel.
    fn move_scalars(&mut self, term: &mut Term) {
        for at in (0..term.factors().len()).rev() {
            let Factor { form: Form { head, derivatives: 0 }, labels } = &term.factors()[at] else {
                continue;
            };
            let scalar = match *head {
                _ if labels.is_empty() && !self.heads[*head].is_variation => Scalar::Field(*head),
                RIEMANN
                    if let Some(ricci) =
                        Ricci::of(labels).filter(|ricci| ricci.is_scalar(labels)) =>
                {
                    term.coefficient = &term.coefficient * &Number::sign(ricci.is_negative);
                    Scalar::Curvature
                }
                _ => continue,
            };
            term.monomial.factors.remove(at);
            term.multiply_by_power(self.scalars.insert_full(scalar).0, &Number::ONE);
        }
    }

    /// Sorts the factors, and has the symmetries and the renaming of dummies make the labels least.
    fn least_arrangement(&mut self, mut term: Term) -> Result<Term> {
        term.monomial.factors.sort_by_key(|factor| factor.form);
        let mut uses: SmallVec<[Use; 32]> = SmallVec::new();
        for factor in term.factors() {
            for (at, label) in factor.labels.iter().enumerate() {
                let slot = self.heads.slot(factor.form, at);
                let set = if slot.is_geometric { 0 } else { self.heads.set_number(slot.set) };
                uses.push(Use { label: *label, place: uses.len(), set });
            }
        }
        if uses.is_empty() {
            return Ok(term);
        }
        uses.sort_unstable_by_key(|found| found.label);
        let (free, mut pairs): (Vec<&[Use]>, Vec<&[Use]>) =
            uses.chunk_by(|one, other| one.label == other.label).partition(|same| same.len() == 1);
        if pairs.iter().any(|pair| pair.len() > 2) {
            return Err(Error::runtime("An index occurs more than twice in one term."));
        }
        pairs.sort_by_key(|pair| pair[0].set);
        let mut word = vec![0; uses.len()];
        for (number, found) in free.iter().chain(&pairs).copied().flatten().enumerate() {
            word[found.place] = number;
        }
        let class = |pair: &&[Use]| PairClass { set: pair[0].set, flip: Flip::Even };
        let labels = Labels { fixed: free.len(), pairs: pairs.iter().map(class).collect() };
        let group = self.group(term.factors().iter().map(|factor| factor.form).collect());
        let cx = self.space.cx;
        let outcome: Outcome =
            self.minimiser.minimise(&group, &labels, &mut word, &|| cx.check_interrupt())?;
        for (label, number) in term.labels_mut().zip(word) {
            *label = free.get(number).map_or_else(
                || FIRST_DUMMY + ((number - free.len()) / 2) as Label,
                |found| found[0].label,
            );
        }
        Ok(term.scaled(&outcome.sign().into()))
    }

    /// The symmetry of each factor, and the exchange of equal ones.
    fn group(&mut self, forms: SmallVec<[Form; 8]>) -> Rc<SlotGroup> {
        if let Some(known) = self.groups.get(&forms) {
            return known.clone();
        }
        let mut size = 0;
        let mut classes = Vec::new();
        for equal in forms.chunk_by(|one, other| one == other) {
            let symmetry = self.symmetry(equal[0]);
            let count = self.heads.slot_count(equal[0]);
            let parts = (0..equal.len()).map(|at| symmetry.shifted(size + at * count)).collect();
            classes.push(Symmetry::Exchange { odd: false, parts });
            size += equal.len() * count;
        }
        let group = Rc::new(SlotGroup::new(size, &Symmetry::Each(classes)));
        self.groups.insert(forms, group.clone());
        group
    }

    fn symmetry(&self, form: Form) -> Symmetry {
        let tableaux = self.heads[form.head].tableaux.iter();
        let mut parts = tableaux
            .map(|tableau| tableau.monoterm_symmetry().shifted(form.derivatives))
            .collect_vec();
        // The first two derivatives of a scalar commute.
        if form.derivatives >= 2
            && self.heads[form.head].slots.iter().all(|slot| !slot.is_geometric)
        {
            parts.push(Symmetry::total(form.derivatives - 2..form.derivatives, false));
        }
        let taken = parts.iter().flat_map(Symmetry::slots).collect_vec();
        parts.extend(
            (0..self.heads.slot_count(form))
                .filter(|slot| !taken.contains(slot))
                .map(Symmetry::Slot),
        );
        Symmetry::Each(parts)
    }
}

/// A label in one of the slots of a term.
struct Use {
    label: Label,
    place: usize,
    /// Tells the index sets apart.
    set: usize,
}

#[derive(Default)]
struct Totals(IndexMap<Monomial, Number, FxBuildHasher>);

impl Totals {
    fn add(&mut self, term: Term) {
        if !term.coefficient.is_zero() {
            let total = self.0.entry(term.monomial).or_insert(Number::ZERO);
            *total = &*total + &term.coefficient;
        }
    }

    fn finish(self) -> Sum {
        let terms =
            self.0.into_iter().map(|(monomial, coefficient)| Term { coefficient, monomial });
        terms.filter(|term| !term.coefficient.is_zero()).collect()
    }
}
