//! Selecting terms by weight: `keep_weight` and `drop_weight`.

use crate::algorithms::{Algorithm, Call, Example, Parameter, Takes};
use crate::properties::{Details, Inheritance};
use crate::walk::not_index;
use crate::{Context, Expr, Kind, Kinds, Name, Number, Result, bail, clean};

const CONDITION: &str = "A label and a weight, such as `$order = 2$`.";

pub static KEEP: Algorithm = Algorithm {
    name: "keep_weight",
    help: "Keeps only the terms that have the given weight.",
    parameters: &[Parameter { name: "condition", takes: Takes::Expr, help: CONDITION }],
    deep: false,
    keeps_free_indices: true,
    example: Example(
        &["h::Weight(label=order).", "ex := g + k h + h**2.", "keep_weight(ex, $order = 1$);"],
        "k h",
    ),
    apply: |call| apply(call, true),
};

pub static DROP: Algorithm = Algorithm {
    name: "drop_weight",
    help: "Removes the terms that have the given weight.",
    parameters: &[Parameter { name: "condition", takes: Takes::OptionalExpr, help: CONDITION }],
    deep: false,
    keeps_free_indices: true,
    example: Example(
        &["h::Weight(label=order).", "ex := g + k h + h**2.", "drop_weight(ex, $order = 2$);"],
        "g + k h",
    ),
    apply: |call| apply(call, false),
};

fn apply(call: &Call, keeps: bool) -> Result<Expr> {
    let (cx, condition) = (call.cx, call.expr_argument(0));
    let (Name::EQUALS, [label, Expr { name: Name::NUMBER, coefficient: wanted, .. }]) =
        (condition.name, condition.children())
    else {
        bail!("The condition must be a label and a number, such as $order = 2$.");
    };
    let scale = Scale { cx, label: Name::new(label.to_string().trim_matches('"')) };
    let survives = |weight: Option<Number>| (weight.as_ref() == Some(wanted)) == keeps;
    call.inside_out(&not_index, &|node, place| {
        if node.name == Name::SUM {
            let terms = node.children();
            let verdicts = cx.map_parallel(terms, node.size(), |term| {
                Ok(term.name == Name::HIDDEN || survives(scale.weigh(term)))
            })?;
            let kept: Vec<_> = terms
                .iter()
                .zip(verdicts)
                .filter(|(_, survives)| *survives)
                .map(|(term, _)| term.clone())
                .collect();
            return (kept.len() < terms.len()).then(|| clean::node(cx, node, kept)).transpose();
        }
        let stands_alone = place
            .parent()
            .is_none_or(|parent| matches!(parent.name, Name::EQUALS | Name::ARROW | Name::LIST));
        if !stands_alone || !scale.applies_to(node) {
            return Ok(None);
        }
        let Some(weight) = scale.weigh(node) else { bail!("Encountered sum with un-equal weight terms.") };
        Ok((!survives(Some(weight))).then(Expr::zero))
    })
}

struct Scale<'a> {
    cx: &'a Context<'a>,
    label: Name,
}

impl Scale<'_> {
    /// A lone object that nothing gives a weight to is never removed.
    fn applies_to(&self, node: &Expr) -> bool {
        matches!(node.name, Name::PRODUCT | Name::WEDGE | Name::POWER)
            || self.declared(node).is_some()
            || (self.cx.is(node, Kinds::ACCENT) && node.arguments().any(|argument| self.applies_to(argument)))
    }

    /// `None` if `node` holds a sum of mixed weights, or a weighted base to a symbolic power.
    fn weigh(&self, node: &Expr) -> Option<Number> {
        let (own, inheritance) = match node.name {
            Name::PRODUCT | Name::WEDGE => (Number::ZERO, Inheritance::Multiplicative),
            Name::SUM => (Number::ZERO, Inheritance::Additive),
            Name::POWER => (Number::ZERO, Inheritance::Power),
            _ => match self.declared(node) {
                Some((Kind::Weight, value, _)) => return Some(value),
                Some((_, own, inheritance)) => (own, inheritance),
                None if !node.is_leaf() && self.cx.is(node, Kinds::ACCENT) => {
                    (Number::ZERO, Inheritance::Multiplicative)
                }
                None => return Some(Number::ZERO),
            },
        };
        let mut weights = node.arguments().map(|argument| self.weigh(argument));
        let first = weights.next().unwrap_or(Some(Number::ZERO))?;
        let inherited = match inheritance {
            Inheritance::Multiplicative => {
                weights.try_fold(first, |total, weight| Some(&total + &weight?))?
            }
            Inheritance::Additive => {
                weights.all(|weight| weight.as_ref() == Some(&first)).then_some(first)?
            }
            Inheritance::Power if first.is_zero() => first,
            Inheritance::Power => &first * node.arguments().nth(1)?.as_number()?,
        };
        Some(&own + &inherited)
    }

    fn declared(&self, node: &Expr) -> Option<(Kind, Number, Inheritance)> {
        self.cx.declarations(node, Kind::Weight | Kind::WeightInherit).into_iter().find_map(|found| {
            match &found.property.details {
                Details::Weight { label, value, inheritance }
                    if *label == self.label || label.text() == "all" =>
                {
                    Some((found.property.kind, value.clone(), *inheritance))
                }
                _ => None,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&[
            "h::Weight(label=order)",
            "h::Weight(label=mass, value=2)",
            "{D{#}, P{#}}::Derivative",
            "P{#}::WeightInherit(label=order, self=1)",
        ])
    }

    #[test]
    fn weights_add_in_products_and_pass_only_where_declared() {
        let expr = r"h**2 + \hat{h} h + h D{h} + P{h} + h (h + 1)";
        assert_eq!(session().run("keep_weight", expr, &["order = 2"]), r"(h)**2 + \hat{h} h + P(h)");
        assert_eq!(session().run("drop_weight", expr, &["mass = 4"]), "h D(h) + P(h) + h (h + 1)");
    }

    #[test]
    fn a_single_term_of_mixed_weight_is_an_error() {
        let error =
            session().try_run("keep_weight", &session().parse("k (h + 1)"), &["order = 1"]).unwrap_err();
        assert_eq!(error.message(), "Encountered sum with un-equal weight terms.");
    }
}
