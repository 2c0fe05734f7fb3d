//! The normal form under the identities that have more than two terms.
//!
//! These are the cyclic identities, the second Bianchi identity, and the commutator of two
//! covariant derivatives. From a product of tensors they lead to finitely many others with as many
//! derivatives, plus terms with fewer. Gaussian elimination on that family says how to write each
//! member through the plainest ones. Working from the most derivatives down, that gives each sum
//! one normal form, so a sum that vanishes by the identities comes out as 0.
//!
//! For `\nabla^{a}{R_{a b}}` the family has one more member, `\nabla_{b}{R}`, which is plainer as
//! it has more traces. The Bianchi identity relates the two.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use cdbls_tensor::{Number, Result};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Algebra;
use super::heads::{CHRISTOFFEL, RIEMANN};
use super::term::{FIRST_DUMMY, Factor, Form, Label, Monomial, Sum, Term, slots};

const DUMMY: Label = FIRST_DUMMY;

#[derive(Default)]
pub struct Rewrites {
    /// The products whose family has been worked out.
    explored: FxHashSet<Vec<Factor>>,
    /// What those of them equal that are not in normal form. Each term is plainer than the product.
    rules: FxHashMap<Vec<Factor>, Rc<Sum>>,
    /// For each form, the templates that are zero.
    identities: FxHashMap<Form, Rc<Vec<Sum>>>,
}

/// The greater of two monomials is rewritten in terms of the lesser.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    derivatives: usize,
    untidiness: usize,
    monomial: Monomial,
}

/// A sum that gives up its greatest term first.
#[derive(Default)]
struct Queue(BTreeMap<Ranked, Number>);

impl Queue {
    fn add(&mut self, term: Term) {
        let factors = term.factors();
        let ranked = Ranked {
            derivatives: derivatives(factors),
            untidiness: factors.iter().map(untidiness).sum(),
            monomial: term.monomial,
        };
        match self.0.entry(ranked) {
            Entry::Vacant(place) => drop(place.insert(term.coefficient)),
            Entry::Occupied(mut known) => {
                *known.get_mut() = known.get() + &term.coefficient;
                if known.get().is_zero() {
                    known.remove();
                }
            }
        }
    }

    fn pop(&mut self) -> Option<Term> {
        self.0
            .pop_last()
            .map(|(ranked, coefficient)| Term { coefficient, monomial: ranked.monomial })
    }

    /// Adds `parts` in the place of the tensors of `term`.
    fn add_rewritten<'a>(&mut self, mut term: Term, parts: impl Iterator<Item = &'a Term>) {
        term.monomial.factors.clear();
        parts.for_each(|part| self.add(part.times(&term)));
    }
}

fn derivatives(factors: &[Factor]) -> usize {
    factors.iter().map(|factor| factor.form.derivatives).sum()
}

/// Least for Ricci tensors and scalars, and for divergences and boxes that are taken first.
fn untidiness(factor: &Factor) -> usize {
    let count = factor.form.derivatives;
    let own = factor.own_labels();
    let is_open = |label: &&Label| own.iter().filter(|other| other == label).count() == 1;
    let open_slots =
        if factor.form.head == RIEMANN { own.iter().filter(is_open).count() } else { 0 };
    let delay = |at: usize| match factor.labels[at + 1..]
        .iter()
        .position(|other| *other == factor.labels[at])
    {
        Some(gap) if at + 1 + gap >= count => 3 * (count - 1 - at),
        Some(gap) => gap + (count - 2 - at),
        None => 0,
    };
    1000 * open_slots + (0..count).map(delay).sum::<usize>()
}

impl Algebra<'_> {
    /// `sum` must be tidy. The plainest terms come first.
    pub(super) fn normal_form(&mut self, sum: Sum) -> Result<Sum> {
        let mut queue = Queue::default();
        sum.into_iter().for_each(|term| queue.add(term));
        let mut normal = Sum::new();
        while let Some(term) = queue.pop() {
            self.space.cx.check_interrupt()?;
            self.explore(term.factors())?;
            match self.rewrites.rules.get(term.factors()) {
                Some(rule) => queue.add_rewritten(term, rule.iter()),
                None => normal.push(term),
            }
        }
        normal.reverse();
        Ok(normal)
    }

    /// Finds the family of a product, and the rules for its members.
    fn explore(&mut self, product: &[Factor]) -> Result<()> {
        if self.rewrites.explored.contains(product) {
            return Ok(());
        }
        self.rewrites.explored.insert(product.to_vec());
        let grade = derivatives(product);
        let mut members = vec![Term::new(1, product)];
        while let Some(member) = members.pop() {
            for (at, factor) in member.factors().iter().enumerate() {
                for identity in self.identities(factor.form)?.iter() {
                    let relation =
                        self.tidy(identity.iter().map(|part| member.spliced(at, part)))?;
                    for term in relation.iter().filter(|term| derivatives(term.factors()) == grade)
                    {
                        if self.rewrites.explored.insert(term.factors().to_vec()) {
                            members.push(Term::new(1, term.factors()));
                        }
                    }
                    self.learn(relation, grade)?;
                }
            }
        }
        Ok(())
    }

    /// Makes a rule of a relation, unless the known rules imply it.
    ///
    /// Most relations are implied, and their terms with `grade` derivatives show that at little
    /// cost. What is then left with fewer derivatives follows from the identities of those terms.
    fn learn(&mut self, relation: Sum, grade: usize) -> Result<()> {
        if self.reduced(&relation, grade)?.0.is_empty() {
            return Ok(());
        }
        let mut queue = self.reduced(&relation, 0)?;
        let Some(greatest) = queue.pop() else { return Ok(()) };
        let scale = -&greatest.coefficient.reciprocal()?;
        let rule = std::iter::from_fn(|| queue.pop()).map(|term| term.scaled(&scale)).collect();
        self.rewrites.rules.insert(greatest.monomial.factors, Rc::new(rule));
        Ok(())
    }

    /// The terms with `least` derivatives or more, rewritten until the greatest has no rule.
    fn reduced(&self, relation: &Sum, least: usize) -> Result<Queue> {
        let counts = |term: &&Term| derivatives(term.factors()) >= least;
        let mut queue = Queue::default();
        relation.iter().filter(counts).for_each(|term| queue.add(term.clone()));
        while let Some(term) = queue.pop() {
            self.space.cx.check_interrupt()?;
            let Some(rule) = self.rewrites.rules.get(term.factors()) else {
                queue.add(term);
                break;
            };
            queue.add_rewritten(term, rule.iter().filter(counts));
        }
        Ok(queue)
    }

    fn identities(&mut self, form: Form) -> Result<Rc<Vec<Sum>>> {
        if let Some(known) = self.rewrites.identities.get(&form) {
            return Ok(known.clone());
        }
        let mut identities = self.own_identities(form);
        // Those of the factor under the outermost derivative can be differentiated.
        if let Some(derivatives) = form.derivatives.checked_sub(1) {
            for identity in self.identities(Form { derivatives, ..form })?.iter() {
                identities.push(self.derivative_of_template(identity)?);
            }
        }
        identities.retain(|identity| !identity.is_empty());
        let identities = Rc::new(identities);
        self.rewrites.identities.insert(form, identities.clone());
        Ok(identities)
    }

    /// The identities that involve the outermost derivative, or no derivative if there is none.
    fn own_identities(&self, form: Form) -> Vec<Sum> {
        let head = &self.heads[form.head];
        let itself = Factor { form, labels: slots(self.heads.slot_count(form)) };
        let swapped = |one: usize, other: usize| {
            let mut swapped = itself.clone();
            swapped.labels.swap(one, other);
            Term::new(-1, [swapped])
        };
        // A column of a tableau cannot be antisymmetrised with a slot from further right.
        let cyclic = |column: &[usize], extra: usize| {
            let others = column.iter().map(|slot| swapped(form.derivatives + slot, extra));
            others.chain([Term::new(1, [itself.clone()])]).collect_vec()
        };
        let mut identities = Vec::new();
        match form.derivatives {
            0 => {
                for tableau in head.tableaux.iter().filter(|tableau| tableau.is_mixed()) {
                    for [left, right] in tableau.columns().iter().array_combinations() {
                        identities.extend(right.iter().map(|extra| cyclic(left, *extra)));
                    }
                }
            }
            1 if head.obeys_bianchi => {
                identities.extend(head.tableaux[0].columns().iter().map(|column| cyclic(column, 0)))
            }
            // The definition of the Riemann tensor, with the Christoffel symbols of this chart as a
            // tensor.
            1 if form.head == CHRISTOFFEL => {
                for [kept, moved] in [[2, 3], [3, 2]] {
                    let square = |sign, first, second| {
                        Term::new(
                            sign,
                            [
                                Factor::new(CHRISTOFFEL, &[1, first, DUMMY]),
                                Factor::new(CHRISTOFFEL, &[DUMMY, kept, second]),
                            ],
                        )
                    };
                    let riemann = Term::new(-1, [Factor::new(RIEMANN, &[1, kept, 0, moved])]);
                    let slopes = [Term::new(1, [itself.clone()]), swapped(0, moved.into())];
                    identities.push(
                        [riemann, square(-1, 0, moved), square(1, moved, 0)]
                            .into_iter()
                            .chain(slopes)
                            .collect(),
                    );
                }
            }
            1 => {}
            _ => {
                let inner = Form { derivatives: form.derivatives - 2, ..form };
                let curvature = self.heads.geometric_slots(inner).into_iter().map(|slot| {
                    let mut turned = Factor { form: inner, labels: itself.labels[2..].into() };
                    let own = std::mem::replace(&mut turned.labels[slot], DUMMY);
                    Term::new(-1, [Factor::new(RIEMANN, &[own, DUMMY, 0, 1]), turned])
                });
                identities.push(
                    curvature.chain([Term::new(1, [itself.clone()]), swapped(0, 1)]).collect(),
                );
            }
        }
        identities
    }
}
