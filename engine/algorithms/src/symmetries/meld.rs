//! Absorbing each term that is a linear combination of earlier ones, without rewriting any indices.

use itertools::Itertools;

use super::canonicalise::is_monomial;
use super::catalogue::shows_index;
use super::projections::{Multiple, Projections, combination};
use super::span::Span;
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::collect::collect_terms;
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::indices::{Fresh, separate_dummies};
use cdbls_tensor::walk::{Place, Sweep, not_index};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, clean};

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

const MATRIX: Kinds =
    Kinds::IMPLICIT_INDEX.and(Kinds::of(&[Kind::NonCommuting, Kind::SelfNonCommuting]));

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
    let is_whole = node.name == Name::SUM || (is_monomial(node, place) && !had_its_turn);
    if is_whole && node.has_indices() && !node.terms().iter().any(holds_tensors_and_sum) {
        return meld_terms(call, node.terms(), false);
    }
    Ok(None)
}

/// Whether `node` is a trace over all the implicit indices in it.
fn is_cyclic(cx: &Context, node: &Expr) -> bool {
    cx.declaration(node, Kind::Trace).is_some_and(|trace| {
        let is_closed = |factor: &Expr| commute::swap(cx, node, factor) != Swap::Forbidden;
        let mut factors = node.arguments().flat_map(Expr::terms).flat_map(Expr::factors);
        trace.property.argument("indices").is_none() || factors.all(is_closed)
    })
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
    let survivors =
        itertools::izip!(written, &terms, gains).filter_map(|(written, (term, _), gains)| {
            gains.map(|gains| {
                if gains.is_empty() { Ok(written.clone()) } else { term.increased(cx, gains) }
            })
        });
    clean::sum(cx, survivors.collect::<Result<Vec<_>>>()?).map(Some)
}

impl Term {
    /// In a trace the matrices are compared, and elsewhere the factors with indices.
    fn new(cx: &Context, term: &Expr, in_trace: bool) -> Self {
        let is_compared = |factor: &Expr| match in_trace {
            true => factor.descendants().any(|part| !part.is_index() && cx.is(part, MATRIX)),
            false => shows_index(cx, factor, &|index| !cx.is_value(index)),
        };
        let (mut number, factors) = term.split_factors();
        let (mut scalars, mut tensors) = (Vec::new(), Vec::new());
        for factor in factors {
            let to_front =
                (!is_compared(&factor)).then(|| commute::pass(cx, &factor, &tensors).flips_sign());
            match to_front.flatten() {
                Some(odd) => {
                    number = &number * &Number::sign(odd);
                    scalars.push(factor);
                }
                None => tensors.push(factor),
            }
        }
        Self { number, scalars, tensors }
    }

    /// Vectors that each stand for the compared factors: one, or in a trace one for each cyclic shift that
    /// brings the factors into their least order. None if the term takes no part.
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
        if !in_trace {
            return Ok(vec![projections.add(cx, tensors)?]);
        }
        let skeletons = projections.skeletons(cx, tensors)?;
        let shifts = (0..tensors.len())
            .min_set_by_key(|&shift| [&skeletons[shift..], &skeletons[..shift]].concat());
        let shifted = shifts.into_iter().map(|shift| {
            let (front, back) = tensors.split_at(shift);
            let anticommute = |(one, other): &(&Expr, &Expr)| {
                commute::swap_ignoring_implicit(cx, one, other) == Swap::Anticommutes
            };
            let odd = front.iter().cartesian_product(back).filter(anticommute).count() % 2 == 1;
            Ok(projections.add(cx, &[back, front].concat())?.times(if odd { -1 } else { 1 }))
        });
        shifted.collect()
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
