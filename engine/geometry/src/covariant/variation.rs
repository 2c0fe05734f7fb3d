//! Perturbations and field equations.

use cdbls_symmetry::is_odd;
use cdbls_tensor::{Error, Expr, Number, Result, bail};
use itertools::Itertools;

use super::Algebra;
use super::derive::Derivation;
use super::heads::{CHRISTOFFEL, METRIC};
use super::read::{Free, Quantity, Syntax, syntax};
use super::term::{ALONG, Factor, Label, Sum, Term, scaled};
use crate::space::{Own, Space, unfit};

/// The coefficient of `e**order` when the metric becomes `g + e change`. As that is linear in `e`,
/// it is the variation, taken `order` times, over the factorial.
pub fn perturb(space: &Space, expr: &Expr, change: &Expr, order: usize) -> Result<Expr> {
    let mut algebra = Algebra::new(space, &[expr, change], true)?;
    let template = algebra.read_change(change)?;
    let mut quantity = algebra.read(expr)?;
    let by = algebra.heads.add_variation_of(METRIC);
    let raised =
        quantity.free.iter().filter(|free| free.is_upper).map(|free| free.label).collect_vec();
    for step in 1..=order {
        let varied = algebra.derive(Derivation::Metric { by }, &quantity.sum, &raised)?;
        quantity.sum = scaled(varied, Number::ratio(1, step as i64));
    }
    quantity.sum = algebra.substituted(quantity.sum, by, template)?;
    algebra.finish(quantity)
}

/// The variation of the volume element times `lagrangian` by `field`, over the volume element.
pub fn field_equation(space: &Space, lagrangian: &Expr, field: &Expr) -> Result<Expr> {
    let mut algebra = Algebra::new(space, &[lagrangian, field], true)?;
    let scalar = algebra.read_lagrangian(lagrangian)?;
    let indices = algebra.read(field)?.free;
    let is_whole = field.coefficient.is_one()
        && field.descendants().filter(|part| part.is_index() && !space.cx.is_value(part)).count()
            == indices.len();
    let head = match syntax(space, field)? {
        Syntax::Own(Own::Metric) if is_whole && indices[0].is_upper == indices[1].is_upper => {
            METRIC
        }
        Syntax::Field if is_whole => algebra.heads.number(space, field)?,
        _ => bail!(
            "field_equation: {field} is neither the metric nor a field with a different index in each slot."
        ),
    };
    let by = algebra.heads.add_variation_of(head);
    let variation = if head == METRIC {
        let volume = Term::new(Number::ratio(1, 2), [Factor::new(by, &[ALONG, ALONG])]);
        let mut terms = algebra.derive(Derivation::Metric { by }, &scalar, &[])?;
        terms.extend(algebra.product(&scalar, &vec![volume])?);
        scaled(terms, Number::sign(indices[0].is_upper))
    } else {
        algebra.check_free_to_vary(head, field)?;
        algebra.derive(Derivation::Field { field: head, by }, &scalar, &[])?
    };
    let bare = algebra.integrated_by_parts(variation, by)?;
    let unit = algebra.unit_variation(head, &indices);
    let sum = algebra.substituted(bare, by, unit)?;
    let free = indices.iter().map(|index| Free { is_upper: !index.is_upper, ..*index }).collect();
    algebra.finish(Quantity { sum, free })
}

impl Algebra<'_> {
    /// A symmetric tensor with two lower indices, as a template.
    fn read_change(&mut self, change: &Expr) -> Result<Sum> {
        let Quantity { sum, free } = self.read(change)?;
        let is_lower = |free: &Free| free.is_geometric && !free.is_upper;
        if free.len() != 2 || !free.iter().all(is_lower) {
            bail!(
                "perturb: the change of the metric needs two lower indices, as in h_{{a b}}, and {change} has not."
            );
        }
        let template = |first: Label| {
            let slot = |label| {
                free.iter()
                    .position(|free| free.label == label)
                    .map_or(label, |at| at as Label ^ first)
            };
            sum.iter().map(|term| term.clone().renamed(slot)).collect_vec()
        };
        let skew = self.tidy([template(0), scaled(template(1), -1)].concat())?;
        if !self.normal_form(skew)?.is_empty() {
            return Err(Error::runtime(format!("perturb: {change} is not symmetric."))
                .with_hint("declare it with ::Symmetric"));
        }
        if let Ok(Syntax::Field) = syntax(self.space, change) {
            self.heads.hold_low(self.heads.number(self.space, change)?);
        }
        Ok(template(0))
    }

    fn read_lagrangian(&mut self, lagrangian: &Expr) -> Result<Sum> {
        if self.space.has_determinant(lagrangian) {
            return Err(unfit(lagrangian, "it is a tensor density").with_hint(
                "leave out the root of the determinant, which field_equation supplies",
            ));
        }
        let Quantity { sum, free } = self.read(lagrangian)?;
        if !free.is_empty() {
            bail!("field_equation: a Lagrangian has no free index, and {lagrangian} has.");
        }
        let sum = self.normal_form(sum)?;
        if sum.iter().flat_map(Term::factors).any(|factor| factor.form.head == CHRISTOFFEL) {
            return Err(unfit(
                lagrangian,
                "it is no scalar, as its Christoffel symbols do not cancel",
            ));
        }
        Ok(sum)
    }

    fn check_free_to_vary(&self, head: usize, field: &Expr) -> Result<()> {
        let head = &self.heads[head];
        if head.is_parallel {
            return Err(unfit(field, "it is a constant, and has no field equation"));
        }
        if head.is_traceless
            || head.obeys_bianchi
            || head.tableaux.iter().any(|tableau| tableau.is_mixed())
        {
            return Err(unfit(field, "it obeys a constraint, and cannot be varied freely")
                .with_hint("write it through a potential, or add a multiplier"));
        }
        if head.slots.iter().any(|slot| slot.is_geometric && slot.is_pinned) {
            return Err(unfit(field, "it belongs to another metric"));
        }
        Ok(())
    }

    /// Moves the derivatives off `by`, which each term has once. Those with the most go first, so
    /// that their results are collected with the others.
    fn integrated_by_parts(&mut self, mut sum: Sum, by: usize) -> Result<Sum> {
        let place =
            |term: &Term| term.factors().iter().take_while(|factor| factor.form.head != by).count();
        let order = |term: &Term| term.factors()[place(term)].form.derivatives;
        while let Some(highest) = sum.iter().map(order).max().filter(|highest| *highest > 0) {
            let (moved, kept): (Sum, Sum) =
                sum.into_iter().partition(|term| order(term) == highest);
            let peeled = moved.into_iter().map(|mut term| {
                let at = place(&term);
                let factor = &mut term.monomial.factors[at];
                factor.form.derivatives -= 1;
                let outermost = factor.labels.remove(0);
                term.renamed(|label| if label == outermost { ALONG } else { label })
                    .scaled(&Number::MINUS_ONE)
            });
            let moved =
                self.derive(Derivation::Covariant { spared: Some(by) }, &peeled.collect(), &[])?;
            sum = self.collected([kept, moved].concat());
        }
        Ok(sum)
    }

    /// The derivative of a field by itself: deltas, with its symmetry. A template.
    fn unit_variation(&self, head: usize, indices: &[Free]) -> Sum {
        let deltas =
            indices.iter().zip(0..).map(|(index, slot)| Factor::new(METRIC, &[slot, index.label]));
        let mut unit = vec![Term::new(1, deltas.collect_vec())];
        for tableau in &self.heads[head].tableaux {
            let slots = tableau.slots().map(|slot| slot as Label).collect_vec();
            let weight = Number::ratio(1, (1..=slots.len() as i64).product());
            let orders = (0..slots.len()).permutations(slots.len());
            let permuted = orders.cartesian_product(&unit).map(|(order, term)| {
                let new = |label| {
                    slots
                        .iter()
                        .position(|slot| *slot == label)
                        .map_or(label, |at| slots[order[at]])
                };
                let sign = Number::sign(tableau.rows.len() > 1 && is_odd(&order));
                term.clone().renamed(new).scaled(&(&sign * &weight))
            });
            unit = permuted.collect();
        }
        unit
    }

    /// With `template`, and its derivatives, for the head `old`.
    fn substituted(&mut self, mut sum: Sum, old: usize, template: Sum) -> Result<Sum> {
        let mut templates = vec![template];
        let mut done = Sum::new();

        while !sum.is_empty() {
            let mut spliced = Sum::new();
            for term in sum {
                let Some(at) = term.factors().iter().position(|factor| factor.form.head == old)
                else {
                    done.push(term);
                    continue;
                };
                let derivatives = term.factors()[at].form.derivatives;
                while templates.len() <= derivatives {
                    let next = self.derivative_of_template(&templates[templates.len() - 1])?;
                    templates.push(next);
                }
                spliced.extend(templates[derivatives].iter().map(|part| term.spliced(at, part)));
            }
            sum = self.tidy(spliced)?;
        }
        Ok(self.collected(done))
    }
}
