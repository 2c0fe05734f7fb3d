//! Letting a metric or a vielbein act on an index: `eliminate_metric` and `eliminate_vielbein`.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Parameter, Typed};
use cdbls_tensor::dependence::{Dependence, depends_on, warn_if_only_the_name_differs};
use cdbls_tensor::indices::{Slot, classify, map_slots, slots};
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Result, clean};

const PREFERRED: Typed<Expr> = Typed::optional_expression(
    "preferred",
    "The only tensors whose indices may change, as they are written or with wildcards such as `a?`.",
);
const REDUNDANT: Typed<bool> =
    Typed::flag("redundant", false, "Whether to spare those that have a free index.");

const PARAMETERS: &[Parameter] = &[PREFERRED.parameter, REDUNDANT.parameter];

pub static METRIC: Algorithm = Algorithm {
    name: "eliminate_metric",
    help: "Raises or lowers an index with a metric or inverse metric: one in each product, for each call.",
    parameters: PARAMETERS,
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::TrustsDepends, Fact::Needs(&[Kind::Metric, Kind::InverseMetric])],
    example: Example(
        &[
            "{a, b}::Indices(position=fixed).",
            "g_{a b}::Metric.",
            "ex := g_{a b} u^{a} v^{b}.",
            "eliminate_metric(ex);",
        ],
        "u_{b} v^{b}",
    ),
    apply: |call| apply(call, Kind::Metric | Kind::InverseMetric),
};

pub static VIELBEIN: Algorithm = Algorithm {
    name: "eliminate_vielbein",
    help: "Converts an index with a vielbein or inverse vielbein: one in each product, for each call.",
    parameters: PARAMETERS,
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::TrustsDepends, Fact::Needs(&[Kind::Vielbein, Kind::InverseVielbein])],
    example: Example(
        &[
            "{a, b}::Indices(flat).",
            "{m, n}::Indices(curved).",
            "e^{a}_{m}::Vielbein.",
            "ex := e^{a}_{m} v^{m}.",
            "eliminate_vielbein(ex);",
        ],
        "v^{a}",
    ),
    apply: |call| apply(call, Kind::Vielbein | Kind::InverseVielbein),
};

fn apply(call: &Call, kinds: Kinds) -> Result<Expr> {
    let elimination = Elimination {
        cx: call.cx,
        kinds,
        preferred: call.get(&PREFERRED).entries(),
        spares_free: call.get(&REDUNDANT),
    };
    call.inside_out(&|node| with_indices(node) && node.may_contain(Name::PRODUCT), &|node, _| {
        elimination.in_product(node)
    })
}

struct Elimination<'a> {
    cx: &'a Context<'a>,
    kinds: Kinds,
    preferred: &'a [Expr],
    spares_free: bool,
}

/// A factor, as its accent and what stands under it.
struct Accented<'e> {
    accent: Option<Name>,
    bare: &'e Expr,
}

impl Elimination<'_> {
    fn in_product(&self, product: &Expr) -> Result<Option<Expr>> {
        if product.name != Name::PRODUCT {
            return Ok(None);
        }
        let factors = product.children();
        for (at, converter) in factors.iter().enumerate() {
            let Accented { accent, bare } = self.accented(converter);
            let [first, second] = bare.children() else { continue };
            if !(first.is_index() && second.is_index() && self.cx.is(bare, self.kinds)) {
                continue;
            }
            if self.spares_free
                && classify(self.cx, product)
                    .is_ok_and(|all| all.is_free(first) || all.is_free(second))
            {
                continue;
            }
            for (old, new) in [(first, second), (second, first)] {
                // An accented metric is another tensor, which only its own inverse cancels.
                let is_partner = |factor| {
                    let other = self.accented(factor);
                    accent.is_none()
                        || (other.accent == accent && self.cx.is(other.bare, self.kinds))
                };
                let others = factors
                    .iter()
                    .enumerate()
                    .filter(|(other, factor)| *other != at && is_partner(factor));
                let mut converted = others.filter_map(|(other, factor)| {
                    Some((other, self.convert(factor, converter, old, new)?))
                });
                if let Some((other, factor)) = converted.next() {
                    let mut factors = factors.to_vec();
                    factors[other] = clean::deep(self.cx, &factor)?;
                    factors.remove(at);
                    return clean::node(self.cx, product, factors).map(Some);
                }
            }
        }
        Ok(None)
    }

    fn accented<'e>(&self, factor: &'e Expr) -> Accented<'e> {
        match factor.children() {
            [wrapped] if self.cx.is(factor, Kinds::ACCENT) => {
                Accented { accent: Some(factor.name), bare: wrapped }
            }
            _ => Accented { accent: None, bare: factor },
        }
    }

    /// `factor` with the partner of `old` replaced by `new`, if it holds that partner and may
    /// change.
    fn convert(&self, factor: &Expr, converter: &Expr, old: &Expr, new: &Expr) -> Option<Expr> {
        let cx = self.cx;
        let partners = slots(cx, factor).into_iter().filter(|slot| slot.index.is_same_index(old));
        let partner = partners.exactly_one().ok()?;
        let is_preferred = self.preferred.is_empty()
            || self.preferred.iter().any(|form| names(form, partner.carrier));
        // A vielbein changes the set of an index; a metric that projects on a subspace does not.
        let projects = self.kinds.meets(Kind::Metric) && !cx.overlap(new, old).fits();
        if partner.index.role == old.role || cx.is_value(old) || !is_preferred || projects {
            return None;
        }
        let holds_partner =
            |node: &&Expr| node.descendants().any(|part| std::ptr::eq(part, partner.index));
        let operators = || factor.descendants().filter(holds_partner);
        if operators().any(|operator| varies_with(cx, converter, operator)) {
            return None;
        }
        for derivative in operators().filter(|operator| cx.is(operator, Kinds::DERIVATIVE)) {
            warn_if_only_the_name_differs(cx, converter, derivative);
        }
        map_slots(cx, factor, &mut |slot: Slot| slot.index.is_same_index(old).then(|| new.clone()))
    }
}

/// Whether `converter` cannot move into `operator`. That holds for the operator's own indices too:
/// `\partial_{a}{g^{b c} \partial_{c}{f}}` is not `\partial_{a}^{b}{f}`.
fn varies_with(cx: &Context, converter: &Expr, operator: &Expr) -> bool {
    if operator.name == Name::INTEGRAL {
        let dependence = Dependence::of(cx, converter);
        let mut variables =
            operator.arguments().skip(1).filter_map(|range| range.entries().first());
        return variables.any(|variable| dependence.includes(variable));
    }
    // An accented converter meets only its inverse, under the same accent.
    operator.name != converter.name
        && cx.is(operator, Kinds::DERIVATIVE | Kinds::ACCENT)
        && depends_on(cx, converter, operator)
}

/// A preferred form has the tensor's own index names, or wildcards, in any position.
fn names(form: &Expr, tensor: &Expr) -> bool {
    let wanted = form.children();
    let found = tensor.children();
    let is_alike = form.name == tensor.name && wanted.len() == found.len();
    form.name.wildcard().is_some()
        || (is_alike && wanted.iter().zip(found).all(|(form, part)| names(form, part)))
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&[
            "{i,j,k}::Indices(position=fixed)",
            "h_{i j}::Metric",
            "{C{#}, P{#}}::Derivative",
            "h_{i j}::Depends(P{#})",
        ])
    }

    #[test]
    fn a_metric_passes_only_derivatives_that_it_does_not_depend_on() {
        let result =
            session().run("eliminate_metric", "h_{i j} C_{k}{u^{j}} + h_{i j} P_{k}{u^{j}}", &[]);
        assert_eq!(result, "C_{k}(u_{i}) + h_{i j} P_{k}(u^{j})");
    }

    #[test]
    fn a_metric_does_not_move_the_index_of_a_derivative_that_it_depends_on() {
        let result = session().run("eliminate_metric", "h_{i j} P^{i}{f} u^{j}", &[]);
        assert_eq!(result, "P^{i}(f) u_{i}");
    }

    #[test]
    fn a_metric_stays_outside_an_integral_over_its_variable() {
        let session = Session::new(&[
            "{x, y}::Coordinate",
            "{i,j}::Indices(position=fixed)",
            "h_{i j}::Metric",
            "h_{i j}::Depends(x)",
        ]);
        let sum = r"h_{i j} \int{u^{j}}{x} + h_{i j} \int{u^{j}}{y}";
        let expected = r"h_{i j} \int{u^{j}}{x} + \int{u_{i}}{y}";
        assert_eq!(session.run("eliminate_metric", sum, &[]), expected);
    }

    #[test]
    fn the_caller_can_choose_what_absorbs_it() {
        assert_eq!(
            session().run("eliminate_metric", "h_{i j} u^{i} v^{j}", &["v^{j}"]),
            "u^{i} v_{i}"
        );
        assert_eq!(
            session().run("eliminate_metric", "h_{i j} u^{j}", &["", "True"]),
            "h_{i j} u^{j}"
        );
    }
}
