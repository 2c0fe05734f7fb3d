//! Absorbing each term that is a linear combination of earlier ones, without rewriting any indices.
//!
//! Each term is a coefficient times a product of tensors, and each product becomes a vector (see
//! `projections.rs`). If the vector of a term is `v - 2 w`, where `v` and `w` belong to earlier
//! terms, the term goes, and those two gain 1 and -2 times its coefficient.

use super::canonicalise::is_monomial;
use super::catalogue::shows_index;
use super::projections::{Multiple, Projections, combination};
use super::span::Span;
use super::traces::{Variant, holds_matrix, is_cyclic, least_shifts};
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::collect::collect_terms;
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::indices::{Fresh, separate_dummies};
use cdbls_tensor::walk::{Place, Sweep, not_index};
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

const PROJECT_AS_SUM: Typed<bool> = Typed::flag(
    "project_as_sum",
    false,
    "Read a tensor with several tableaux as a sum of one part for each, not as having all their symmetries.",
);

pub static ALGORITHM: Algorithm = Algorithm {
    name: "meld",
    help: "Merges terms that are related by any symmetry of their tensors, cyclic and Bianchi identities included, or \
           by a cyclic shift within one trace. The earliest terms survive as they are written.",
    parameters: &[PROJECT_AS_SUM.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[],
    example: Example(
        &[
            "R_{a b c d}::RiemannTensor.",
            "ex := x R_{a b c d} + R_{a c d b} + R_{a d b c}.",
            "meld(ex);",
        ],
        "(x-1) R_{a b c d}",
    ),
    apply: |call| {
        // As in Cadabra, `deep` and `depth` have no effect.
        let sweep = Sweep { repeat: call.sweep.repeat, ..Sweep::DEEP };
        sweep.outside_in(call.cx, call.expr, &not_index, &|node, place| meld(call, node, place))
    },
};

/// A term, split into the factors that are compared and a coefficient that stands in front of them.
struct Term {
    number: Number,
    scalars: Vec<Expr>,
    tensors: Vec<Expr>,
}

fn meld(call: &Call, node: &Expr, place: &Place) -> Result<Option<Expr>> {
    let cx = call.cx;
    if let [argument] = node.children()
        && is_cyclic(cx, node)
        && let Some(melded) = meld_terms(call, argument.terms(), true)?
    {
        return clean::node(cx, node, [melded]).map(Some);
    }
    // The terms of a sum without inner sums were tested for zero together with it.
    let is_flat_sum =
        |parent: &Expr| parent.name == Name::SUM && parent.heads_below() & Name::SUM.bit() == 0;
    let had_its_turn = place.parent().is_some_and(is_flat_sum);
    // A product that holds a sum takes no part, but one of its factors may vanish.
    let is_lone_factor = node.name != Name::POWER
        && place.parent_is(Name::PRODUCT)
        && place.parent().is_some_and(holds_tensors_and_sum);
    let is_whole =
        node.name == Name::SUM || (is_monomial(node, place) && !had_its_turn) || is_lone_factor;

    if is_whole && node.has_indices() && !node.terms().iter().any(holds_tensors_and_sum) {
        return meld_terms(call, node.terms(), false);
    }
    Ok(None)
}

fn holds_tensors_and_sum(term: &Expr) -> bool {
    term.has_indices() && term.name != Name::HIDDEN && term.may_contain(Name::SUM)
}

fn meld_terms(call: &Call, written: &[Expr], in_trace: bool) -> Result<Option<Expr>> {
    let cx = call.cx;
    let mut projections = Projections::new(call.get(&PROJECT_AS_SUM));
    let mut terms = Vec::new();
    for term in written {
        cx.check_interrupt()?;
        let term = Term::new(cx, term, in_trace);
        let equal_forms = term.equal_forms(cx, &mut projections, in_trace)?;
        terms.push((term, equal_forms));
    }
    let vectors = projections.finish(cx)?;

    // What is added to the coefficient of each term that survives.
    let mut gains: Vec<Option<Vec<Expr>>> = Vec::new();
    let mut span = Span::default();
    for (at, (term, equal_forms)) in terms.iter().enumerate() {
        cx.check_interrupt()?;
        let shares = equal_forms
            .iter()
            .map(|&multiple| (Number::ratio(1, equal_forms.len() as i64), multiple));
        let vector = combination(&vectors, shares);
        let combination =
            if equal_forms.is_empty() { None } else { span.express_or_insert(at, vector)? };
        gains.push(combination.is_none().then(Vec::new));
        for (earlier, amount) in combination.unwrap_or_default().0 {
            gains[earlier].get_or_insert_default().push(term.coefficient(cx)?.scaled(&amount));
        }
    }
    if gains.iter().all(Option::is_some) {
        return Ok(None);
    }
    let mut survivors = Vec::new();
    for (written, (term, _), gains) in itertools::izip!(written, &terms, gains) {
        let Some(gains) = gains else { continue };
        let total = collect_terms(cx, &clean::sum(cx, gains.clone())?)?;
        survivors.push(if total.is_zero() { written.clone() } else { term.increased(cx, gains)? });
    }
    clean::sum(cx, survivors).map(Some)
}

impl Term {
    /// In a trace the matrices are compared. Elsewhere it is the factors with indices.
    fn new(cx: &Context, term: &Expr, in_trace: bool) -> Self {
        let is_compared = |factor: &Expr| match in_trace {
            true => holds_matrix(cx, factor),
            false => shows_index(cx, factor, &|index| !cx.is_value(index)),
        };
        let (number, factors) = term.split_factors();
        let mut split = Self { number, scalars: Vec::new(), tensors: Vec::new() };
        // Once a chain of matrices has begun in the coefficient, nothing is put in the middle of
        // it.
        let mut is_chained = false;
        for factor in factors {
            let to_front = match is_chained || is_compared(&factor) {
                true => Swap::Forbidden,
                false => commute::pass(cx, &factor, &split.tensors),
            };
            if let Some(flips_sign) = to_front.flips_sign() {
                split.number = &split.number * &Number::sign(flips_sign);
                split.scalars.push(factor);
            } else {
                is_chained |= commute::pass(cx, &factor, &split.scalars) == Swap::Forbidden;
                split.tensors.push(factor);
            }
        }
        split
    }

    /// Vectors that each stand for the compared factors: one, or in a trace one for each cyclic
    /// shift into their least order. None if the term takes no part.
    fn equal_forms(
        &self,
        cx: &Context,
        projections: &mut Projections,
        in_trace: bool,
    ) -> Result<Vec<Multiple>> {
        for component in self
            .scalars
            .iter()
            .filter(|scalar| scalar.has_indices() && !holds_tensors_and_sum(scalar))
        {
            if let zero @ Multiple { sign: 0, .. } =
                projections.add(cx, std::slice::from_ref(component))?
            {
                return Ok(vec![zero]);
            }
        }
        let tensors = &self.tensors;
        if tensors.is_empty()
            || tensors
                .iter()
                .any(|factor| factor.may_contain(Name::HIDDEN) || holds_tensors_and_sum(factor))
        {
            return Ok(Vec::new());
        }
        let variants = match in_trace {
            true => least_shifts(cx, projections, tensors)?,
            false => vec![Variant::as_written(tensors)],
        };
        let add = |variant: &Variant| {
            let sign = if variant.flips_sign { -1 } else { 1 };
            Ok(projections.add(cx, &variant.factors)?.times(sign))
        };
        variants.iter().map(add).collect()
    }

    fn coefficient(&self, cx: &Context) -> Result<Expr> {
        clean::product(cx, self.number.clone(), self.scalars.iter().cloned())
    }

    fn increased(&self, cx: &Context, gains: Vec<Expr>) -> Result<Expr> {
        let coefficient =
            collect_terms(cx, &clean::sum(cx, [self.coefficient(cx)?].into_iter().chain(gains))?)?;
        let mut factors = [&self.tensors[..], &[coefficient]].concat();
        // In a trace the coefficient can have dummies of its own.
        separate_dummies(cx, &mut factors, &mut Fresh::avoiding([]))?;
        factors.rotate_right(1);
        clean::product(cx, Number::ONE, factors)
    }
}
