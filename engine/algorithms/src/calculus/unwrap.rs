//! Moving constants out of derivatives and accents, and scalars out of wedge products.

use smallvec::SmallVec;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::dependence::{depends_on, warn_if_only_the_name_differs};
use cdbls_tensor::implicit::open_spaces;
use cdbls_tensor::matching::matches;
use cdbls_tensor::walk::{Place, not_index};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, clean};

const WRAPPER: Typed<Expr> =
    Typed::optional_expression("wrapper", "The only operators to unwrap, such as `$D{#}$`.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "unwrap",
    help: "Moves the factors that do not depend on a derivative or accent in front of it. If none is left inside, the term is zero.",
    parameters: &[WRAPPER.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::TrustsDepends, Fact::MovesConstantsOut],
    example: Example(
        &["D{#}::Derivative.", "u::Depends(D{#}).", "ex := D{k u} + D{k}.", "unwrap(ex);"],
        "k D(u)",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let wrappers = call.get(&WRAPPER).entries();
    let is_chosen = |node: &Expr| {
        wrappers.is_empty() || wrappers.iter().any(|wrapper| matches(cx, wrapper, node))
    };
    call.inside_out(&|node| not_index(node) && node.heads_below() != 0, &|node, place| match node
        .name
    {
        Name::PRODUCT | Name::SUM => Ok(None),
        Name::WEDGE if is_chosen(node) => unwrap(cx, node, |factor| may_have_degree(cx, factor)),
        Name::COMMUTATOR if is_chosen(node) && sides_commute(cx, node) => Ok(Some(Expr::zero())),
        _ if cx.is(node, Kinds::DERIVATIVE | Kinds::ACCENT) && is_chosen(node) => {
            let is_bar = cx.is(node, Kind::DiracBar);
            let unwrapped = unwrap(cx, node, |factor| {
                factor.name.wildcard().is_some()
                    || depends_on(cx, factor, node)
                    || (is_bar && !open_spaces(cx, factor).is_empty())
                    || (cx.is(node, Kind::ExteriorDerivative) && holds_form(cx, factor))
                    || is_felt_by_commutator(cx, node, factor)
            })?;
            // Under a derivative, an accent that nothing depends on only marks a symbol.
            let is_mark = || {
                wrappers.is_empty()
                    && !cx.is(node, Kinds::DERIVATIVE)
                    && is_differentiated(cx, place)
            };
            Ok(unwrapped.filter(|unwrapped| !(unwrapped.is_zero() && is_mark())))
        }
        _ => Ok(None),
    })
}

fn is_differentiated(cx: &Context, place: &Place) -> bool {
    place.ancestors().any(|ancestor| cx.is(ancestor, Kinds::DERIVATIVE))
}

/// Two sides may commute although their factors do not: an odd `p` commutes with an even `p q`.
fn sides_commute(cx: &Context, commutator: &Expr) -> bool {
    let [left, right] = commutator.children() else { return false };
    let is_held = |side: &Expr| side.has_wildcards() || depends_on(cx, side, commutator);
    let commute = || commute::swap(cx, left, right) == Swap::Commutes;
    !is_held(left) && !is_held(right) && (left == right || commute())
}

/// Whether `node` is a commutator or anticommutator, and `factor` of one side fails to commute with
/// the other.
fn is_felt_by_commutator(cx: &Context, node: &Expr, factor: &Expr) -> bool {
    let is_other_side = |side: &&Expr| !side.factors().iter().any(|own| std::ptr::eq(own, factor));
    let mut others = node.arguments().filter(is_other_side).flat_map(Expr::factors);
    matches!(node.name, Name::COMMUTATOR | Name::ANTICOMMUTATOR)
        && others.any(|other| commute::swap(cx, factor, other) != Swap::Commutes)
}

/// A form of any degree is a field, with or without `Depends`.
fn holds_form(cx: &Context, factor: &Expr) -> bool {
    factor.descendants().any(|part| cx.is(part, Kind::DifferentialForm | Kind::ExteriorDerivative))
}

/// Whether `factor` has a form in it whose degree is not declared to be 0.
fn may_have_degree(cx: &Context, factor: &Expr) -> bool {
    factor.descendants().any(|part| {
        match cx.declaration(part, Kind::DifferentialForm | Kind::ExteriorDerivative) {
            Some(found) => found.property.argument("degree").is_none_or(|degree| !degree.is_zero()),
            None => false,
        }
    })
}

fn unwrap(cx: &Context, wrapper: &Expr, stays: impl Fn(&Expr) -> bool) -> Result<Option<Expr>> {
    let is_wedge = wrapper.name == Name::WEDGE;
    let (mut outside, mut sign) = (SmallVec::<[Expr; 16]>::new(), Swap::Commutes);
    // All that a factor must pass on its way out: the operator itself, and what stays to its left.
    let mut passed = SmallVec::<[&Expr; 16]>::new();
    let mut children = None;
    for (at, argument) in
        wrapper.children().iter().enumerate().filter(|(_, child)| !child.is_index())
    {
        // An anticommutator with a constant is not zero, so that argument is left as it is.
        let is_spared =
            wrapper.name == Name::ANTICOMMUTATOR && !argument.factors().iter().any(&stays);
        if argument.name == Name::SUM || is_spared || (is_wedge && argument.name != Name::PRODUCT) {
            passed.push(argument);
            continue;
        }
        let inside_from = passed.len();
        let mut is_constant = true;
        for factor in argument.factors() {
            let swap = match stays(factor) {
                true => Swap::Forbidden,
                false => commute::pass(cx, factor, passed.iter().copied())
                    .then(past_operator(cx, wrapper, factor)),
            };
            if swap == Swap::Forbidden {
                is_constant = false;
                passed.push(factor);
            } else {
                sign = sign.then(swap);
                warn_if_only_the_name_differs(cx, factor, wrapper);
                if cx.is(factor, Kind::ImaginaryI) && cx.is(wrapper, Kind::DiracBar) {
                    cx.warn(format!(
                        "unwrap takes `{}` out of the bar without conjugating it, as in Cadabra.",
                        factor.name
                    ));
                }
                outside.push(factor.detached());
            }
        }
        if is_constant && !is_wedge {
            return Ok(Some(Expr::zero()));
        }
        if passed.len() - inside_from < argument.factors().len() {
            let inside =
                clean::product(cx, Number::ONE, passed[inside_from..].iter().copied().cloned())?;
            children.get_or_insert_with(|| wrapper.children().to_vec())[at] =
                inside.in_place_of(argument);
        }
    }
    let Some(children) = children else {
        // Partial derivatives that an earlier call left nested merge now.
        return Ok(Some(clean::top(cx, wrapper)?).filter(|merged| merged != wrapper));
    };
    outside.push(clean::unmerged(cx, &wrapper.detached(), children)?);
    clean::product(cx, Number::sign(sign == Swap::Anticommutes), outside).map(Some)
}

fn past_operator(cx: &Context, wrapper: &Expr, factor: &Expr) -> Swap {
    if commute::commutes_freely(cx, factor) {
        return Swap::Commutes;
    }
    commute::swap(cx, &wrapper.without_arguments(), factor)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_unwraps(expr: &str, expected: &str) {
        let session = Session::new(&[
            "{t, r}::Coordinate",
            "D{#}::Derivative",
            "{u, p}::Depends(t)",
            "{p, q, s}::AntiCommuting",
        ]);
        assert_eq!(session.run("unwrap", expr, &[]), expected);
    }

    #[test]
    fn constants_move_out_with_their_signs() {
        assert_unwraps("3 D_{t}{k p q u} + D_{r}{u}", "-3k q D_{t}(p u)");
    }

    #[test]
    fn a_commutator_keeps_what_does_not_commute() {
        assert_unwraps(r"\commutator{k p}{u q} + \commutator{k}{p}", "k u [p, q]");
        assert_unwraps(r"\commutator{s}{p q} + \commutator{q}{q}", "0");
    }

    #[test]
    fn an_accent_under_a_derivative_marks_a_symbol() {
        assert_unwraps(r"D_{t}{\bar{k} \hat{u}} + \hat{k}", r"\bar{k} D_{t}(\hat{u})");
    }

    #[test]
    fn partial_derivatives_that_meet_merge_in_the_next_round() {
        let session = Session::new(&["P{#}::PartialDerivative", "u::Depends(P{#})"]);
        assert_eq!(session.run("unwrap", "P_{i}{k P_{j}{u}}", &[]), "k P_{i}(P_{j}(u))");
        assert_eq!(session.run("unwrap", "P_{i}{k P_{j}{u}}", &["repeat"]), "k P_{i j}(u)");
    }

    #[test]
    fn all_that_has_a_spinor_index_stays_under_a_bar() {
        let session = Session::new(&["B{#}::DiracBar", "{p, q}::Spinor", "M::Matrix"]);
        assert_eq!(session.run("unwrap", "B{k M p} + B{k (p + q)}", &[]), "k B{M p} + k B{p + q}");
    }

    #[test]
    fn a_form_of_degree_zero_is_no_constant() {
        let session = Session::new(&["d{#}::ExteriorDerivative", "f::DifferentialForm(degree=0)"]);
        assert_eq!(session.run("unwrap", "d{k f}", &[]), "k d(f)");
    }

    #[test]
    fn the_variable_itself_is_not_constant() {
        assert_unwraps("D_{t}{r t}", "r D_{t}(t)");
        assert_unwraps(r"D_{t}{k f(2 t) \sin(u)}", r"k D_{t}(f(2t) \sin(u))");
    }
}
