//! Derivations: the covariant derivative, and the variations by the metric and by a field.
//!
//! Each obeys the rule of Leibniz and the chain rule, so it is known once it is known on single
//! tensors. That is worked out once for each, as a template.

use std::rc::Rc;

use cdbls_tensor::elementary::elementary;
use cdbls_tensor::{Expr, Name, Number, Result, parse};
use cdbls_verify::Primed;
use itertools::Itertools;

use super::Algebra;
use super::heads::{CHRISTOFFEL, METRIC, RIEMANN};
use super::read::curvature_scalar;
use super::term::{ALONG, FIRST_DUMMY, Factor, Form, Label, Scalar, Sum, Term, scaled, slots};
use crate::space::{Space, unfit};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Derivation {
    /// With the label [`ALONG`]. It passes over the head `spared`, if there is one.
    Covariant {
        spared: Option<usize>,
    },
    /// The metric changes by the head `by`.
    Metric {
        by: usize,
    },
    Field {
        field: usize,
        by: usize,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Changed {
    Tensor(Form),
    Scalar(usize),
    /// The change of a scalar, over the scalar.
    Logarithm(usize),
}

/// The dummy of a template.
const DUMMY: Label = FIRST_DUMMY;

/// The derivative of an elementary function, in terms of `x?`.
pub fn slope_formula(space: &Space, function: Name) -> Result<Option<Expr>> {
    let known = elementary(function.text()).filter(|_| function.text().starts_with('\\'));
    known.and_then(|known| known.derivative).map(|text| parse(space.cx, text)).transpose()
}

impl Algebra<'_> {
    /// The covariant derivative, with this label. The terms are not tidied after they get it.
    pub(super) fn derivative(&mut self, sum: &Sum, label: Label) -> Result<Sum> {
        let terms = self.derive(Derivation::Covariant { spared: None }, sum, &[])?;
        Ok(terms
            .into_iter()
            .map(|term| term.renamed(|own| if own == ALONG { label } else { own }))
            .collect())
    }

    /// The new derivative takes the first slot.
    pub(super) fn derivative_of_template(&mut self, template: &Sum) -> Result<Sum> {
        let shifted =
            |term: &Term| term.clone().renamed(|label| label + Label::from(label < ALONG));
        self.derivative(&template.iter().map(shifted).collect(), 0)
    }

    /// The free labels `raised` stand for upper indices, which hide an inverse metric.
    pub(super) fn derive(
        &mut self,
        derivation: Derivation,
        sum: &Sum,
        raised: &[Label],
    ) -> Result<Sum> {
        let mut terms = Sum::new();
        for term in sum {
            for (at, factor) in term.factors().iter().enumerate() {
                let template = self.change(derivation, Changed::Tensor(factor.form))?;
                terms.extend(template.iter().map(|part| term.spliced(at, part)));
            }
            for power in &term.monomial.powers {
                let template = self.change(derivation, Changed::Logarithm(power.scalar))?;
                terms.extend(template.iter().map(|part| term.times(part).scaled(&power.exponent)));
            }
            if let Derivation::Metric { by } = derivation {
                terms.extend(self.changes_of_inverses(term, by, raised));
            }
            self.space.cx.check_terms(terms.len())?;
        }
        self.tidy(terms)
    }

    /// Each contraction is an inverse metric, which changes by minus `by`.
    fn changes_of_inverses(&self, term: &Term, by: usize, raised: &[Label]) -> Sum {
        let mut seen = raised.to_vec();
        let mut changes = Sum::new();
        for (at, factor) in term.factors().iter().enumerate() {
            for slot in self.heads.geometric_slots(factor.form) {
                let label = factor.labels[slot];
                if !seen.contains(&label) {
                    seen.push(label);
                    continue;
                }
                let mut changed = term.clone().scaled(&Number::MINUS_ONE);
                changed.monomial.factors[at].labels[slot] = term.unused();
                changed.monomial.factors.push(Factor::new(by, &[label, term.unused()]));
                changes.push(changed);
            }
        }
        changes
    }

    fn change(&mut self, derivation: Derivation, changed: Changed) -> Result<Rc<Sum>> {
        if let Some(known) = self.changes.get(&(derivation, changed)) {
            return Ok(known.clone());
        }
        let change = Rc::new(match changed {
            Changed::Tensor(form) => self.change_of_tensor(derivation, form)?,
            Changed::Scalar(scalar) => self.change_of_scalar(derivation, scalar)?,
            Changed::Logarithm(scalar) => {
                let change = self.change(derivation, Changed::Scalar(scalar))?;
                let inverse = self.scalar(self.scalars[scalar].clone(), Number::MINUS_ONE);
                self.product(&change, &vec![inverse])?
            }
        });
        self.changes.insert((derivation, changed), change.clone());
        Ok(change)
    }

    fn change_of_tensor(&mut self, derivation: Derivation, form: Form) -> Result<Sum> {
        let itself = Factor { form, labels: slots(self.heads.slot_count(form)) };
        Ok(match derivation {
            Derivation::Covariant { spared }
                if spared == Some(form.head) || self.heads[form.head].is_parallel =>
            {
                Sum::new()
            }
            Derivation::Covariant { .. } => vec![Term::new(1, [itself.differentiated(ALONG)])],
            Derivation::Field { field, by } if field == form.head => {
                vec![Term::new(1, [Factor { form: Form { head: by, ..form }, ..itself }])]
            }
            Derivation::Field { .. } => Sum::new(),
            Derivation::Metric { by } if form.derivatives == 0 => self.response(itself, by),
            Derivation::Metric { by } => {
                // The derivative of the change, and the change of the connection for each index.
                let inner = Form { derivatives: form.derivatives - 1, ..form };
                let change = self.change(derivation, Changed::Tensor(inner))?;
                let mut terms = self.derivative_of_template(&change)?;
                for slot in self.heads.geometric_slots(inner) {
                    let mut turned = Factor { form: inner, labels: itself.labels[1..].into() };
                    let own = std::mem::replace(&mut turned.labels[slot], DUMMY);
                    terms.extend(connection_change(by, [DUMMY, 0, own]).map(|mut term| {
                        term.monomial.factors.push(turned.clone());
                        term.scaled(&Number::MINUS_ONE)
                    }));
                }
                self.tidy(terms)?
            }
        })
    }

    /// How a tensor with all indices low changes when the metric changes by `by`.
    fn response(&self, tensor: Factor, by: usize) -> Sum {
        let lowering = |slot: usize| {
            let mut turned = tensor.clone();
            turned.labels[slot] = DUMMY;
            Term::new(1, [Factor::new(by, &[slot as Label, DUMMY]), turned])
        };
        let head = &self.heads[tensor.form.head];
        match tensor.form.head {
            METRIC => vec![Term::new(1, [Factor::new(by, &[0, 1])])],
            CHRISTOFFEL => connection_change(by, [0, 1, 2]).chain([lowering(0)]).collect(),
            RIEMANN => {
                let slope = |along: Label, last: Label| {
                    connection_change(by, [0, 1, last]).map(move |mut term| {
                        term.monomial.factors[0] = term.factors()[0].clone().differentiated(along);
                        term
                    })
                };
                slope(2, 3).chain(scaled(slope(3, 2), -1)).chain([lowering(0)]).collect()
            }
            _ if head.is_volume => {
                vec![Term::new(Number::ratio(1, 2), [Factor::new(by, &[DUMMY, DUMMY]), tensor])]
            }
            _ => head
                .slots
                .iter()
                .positions(|slot| slot.is_geometric && slot.is_upper)
                .map(lowering)
                .collect(),
        }
    }

    fn change_of_scalar(&mut self, derivation: Derivation, number: usize) -> Result<Sum> {
        let scalar = self.scalars[number].clone();
        let itself = self.scalar(scalar.clone(), Number::ONE);
        let mut derive = |sum: &Sum| self.derive(derivation, sum, &[]);
        match scalar {
            Scalar::Dimension => Ok(Sum::new()),
            Scalar::Field(head) => derive(&vec![Term::new(1, [Factor::new(head, &[])])]),
            Scalar::Curvature => derive(&vec![Term::new(1, [curvature_scalar()])]),
            Scalar::Sum(sum) => derive(&sum),
            Scalar::Determinant => Ok(match derivation {
                // Only a partial derivative gets here.
                Derivation::Covariant { .. } => vec![
                    itself.times(&Term::new(2, [Factor::new(CHRISTOFFEL, &[DUMMY, DUMMY, ALONG])])),
                ],
                Derivation::Metric { by } => {
                    vec![itself.times(&Term::new(1, [Factor::new(by, &[DUMMY, DUMMY])]))]
                }
                Derivation::Field { .. } => Sum::new(),
            }),
            Scalar::Raised { base, exponent } => {
                let of_base = derive(&base)?;
                let of_exponent = derive(&exponent)?;
                let inverse = self.power(&base, &Number::MINUS_ONE)?;
                let slope = self.product(&exponent, &inverse)?;
                let logarithm = Scalar::Function {
                    head: Expr::symbol(Name::new("\\log")),
                    arguments: vec![base],
                };
                let logarithm = vec![self.scalar(logarithm, Number::ONE)];
                let rate =
                    [self.product(&slope, &of_base)?, self.product(&logarithm, &of_exponent)?]
                        .concat();
                self.product(&rate, &vec![itself])
            }
            Scalar::Function { head, arguments } => {
                let changes: Vec<Sum> = arguments.iter().map(derive).try_collect()?;
                let mut terms = Sum::new();
                for (at, change) in
                    changes.iter().enumerate().filter(|(_, change)| !change.is_empty())
                {
                    let slope = self.slope(&head, &arguments, at)?;
                    terms.extend(self.product(&slope, change)?);
                }
                Ok(self.collected(terms))
            }
        }
    }

    /// The derivative of a function by its argument number `at`. That of an unknown one has a
    /// prime.
    fn slope(&mut self, head: &Expr, arguments: &[Sum], at: usize) -> Result<Sum> {
        if let (Some(formula), [argument]) = (slope_formula(self.space, head.name)?, arguments) {
            return Ok(self.read_with(&formula, Some(argument))?.sum);
        }
        if head.name.text().starts_with('\\') && elementary(head.name.text()).is_some() {
            return Err(unfit(head, "it has no derivative"));
        }
        let mut primed = head.clone();
        primed.name = Primed::of(head.name, arguments.len()).differentiated(at).name();
        Ok(vec![
            self.scalar(
                Scalar::Function { head: primed, arguments: arguments.to_vec() },
                Number::ONE,
            ),
        ])
    }
}

/// The change of the Christoffel symbol, with its first index lowered afterwards.
fn connection_change(by: usize, [first, second, third]: [Label; 3]) -> impl Iterator<Item = Term> {
    let slope = |sign, along, labels: [Label; 2]| {
        Term::new(Number::ratio(sign, 2), [Factor::new(by, &labels).differentiated(along)])
    };
    [
        slope(1, second, [first, third]),
        slope(1, third, [first, second]),
        slope(-1, first, [second, third]),
    ]
    .into_iter()
}
