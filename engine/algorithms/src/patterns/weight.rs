//! Selecting terms by weight: `keep_weight` and `drop_weight`.

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Parameter, Takes, Typed};
use cdbls_tensor::properties::{Details, Inheritance};
use cdbls_tensor::walk::not_index;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, bail, clean};

const CONDITION: Typed<Expr> =
    Typed::expression("condition", "A label and a weight, such as `$order = 2$`.");

pub static KEEP: Algorithm = Algorithm {
    name: "keep_weight",
    help: "Keeps only the terms that have the given weight.",
    parameters: &[CONDITION.parameter],
    deep: false,
    keeps: Keeps::FreeIndices,
    facts: &[Fact::TakesWeight, Fact::Needs(&[Kind::Weight, Kind::WeightInherit])],
    example: Example(
        &["h::Weight(label=order).", "ex := g + k h + h**2.", "keep_weight(ex, $order = 1$);"],
        "k h",
    ),
    apply: |call| apply(call, true),
};

pub static DROP: Algorithm = Algorithm {
    name: "drop_weight",
    help: "Removes the terms that have the given weight.",
    parameters: &[Parameter { takes: Takes::OptionalExpr, ..CONDITION.parameter }],
    deep: false,
    keeps: Keeps::FreeIndices,
    facts: &[Fact::TakesWeight, Fact::Needs(&[Kind::Weight, Kind::WeightInherit])],
    example: Example(
        &["h::Weight(label=order).", "ex := g + k h + h**2.", "drop_weight(ex, $order = 2$);"],
        "g + k h",
    ),
    apply: |call| apply(call, false),
};

fn apply(call: &Call, keeps: bool) -> Result<Expr> {
    let (cx, condition) = (call.cx, call.get(&CONDITION));
    let (Name::EQUALS, [label, Expr { name: Name::NUMBER, coefficient: wanted, .. }]) =
        (condition.name, condition.children())
    else {
        bail!("The condition must be a label and a number, such as $order = 2$.");
    };
    let scale = Scale { cx, label: Name::new(label.to_string().trim_matches('"')) };
    let survives = |weight: Option<Number>| (weight.as_ref() == Some(wanted)) == keeps;
    call.inside_out(&not_index, &|node, place| {
        // What counts towards the weight of its parent is kept or dropped with it.
        if place.parent().is_some_and(|parent| scale.rule(parent).1.is_some()) {
            return Ok(None);
        }
        if node.name == Name::SUM {
            let terms = node.children();
            let verdicts = cx.map_parallel(terms, node.size(), |term| {
                Ok(term.name == Name::HIDDEN || survives(scale.weigh(term)?))
            })?;
            let kept: Vec<_> = terms
                .iter()
                .zip(verdicts)
                .filter(|(_, survives)| *survives)
                .map(|(term, _)| term.clone())
                .collect();
            return (kept.len() < terms.len()).then(|| clean::node(cx, node, kept)).transpose();
        }
        let stands_alone = place.parent().is_none_or(|parent| match parent.name {
            Name::INTEGRAL => !parent.children()[1..].contains(node),
            name => matches!(name, Name::EQUALS | Name::ARROW | Name::LIST),
        });
        if !stands_alone || !scale.applies_to(node) {
            return Ok(None);
        }
        let Some(weight) = scale.weigh(node)? else {
            bail!("Encountered sum with un-equal weight terms.")
        };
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
            || (self.cx.is(node, Kinds::ACCENT)
                && node.arguments().any(|argument| self.applies_to(argument)))
    }

    /// `None` if `node` holds a sum of mixed weights.
    fn weigh(&self, node: &Expr) -> Result<Option<Number>> {
        let (mut total, inheritance) = self.rule(node);
        let Some(inheritance) = inheritance else { return Ok(Some(total)) };
        let mut arguments = node.arguments();
        let Some(first) = arguments.next() else { return Ok(Some(total)) };
        let Some(mut first) = self.weigh(first)? else { return Ok(None) };
        for argument in arguments {
            match (inheritance, argument.as_number()) {
                (Inheritance::Power, _) if first.is_zero() => {}
                (Inheritance::Power, Some(exponent)) => first = &first * exponent,
                (Inheritance::Power, None) => {
                    bail!("Can only handle numerical exponents for weight counting.")
                }
                _ => match self.weigh(argument)? {
                    Some(weight) if inheritance == Inheritance::Multiplicative => {
                        total = &total + &weight
                    }
                    Some(weight) if weight == first => {}
                    _ => return Ok(None),
                },
            }
        }
        Ok(Some(&total + &first))
    }

    /// The weight of the head itself, and how it takes on those of its arguments, if it does.
    fn rule(&self, node: &Expr) -> (Number, Option<Inheritance>) {
        let inheritance = match node.name {
            Name::PRODUCT | Name::WEDGE => Inheritance::Multiplicative,
            Name::SUM => Inheritance::Additive,
            Name::POWER => Inheritance::Power,
            _ => match self.declared(node) {
                Some((kind, own, how)) => {
                    return (own, (kind == Kind::WeightInherit).then_some(how));
                }
                None if !node.is_leaf() && self.cx.is(node, Kinds::ACCENT) => {
                    Inheritance::Multiplicative
                }
                None => return (Number::ZERO, None),
            },
        };
        (Number::ZERO, Some(inheritance))
    }

    fn declared(&self, node: &Expr) -> Option<(Kind, Number, Inheritance)> {
        self.cx.declarations(node, Kind::Weight | Kind::WeightInherit).into_iter().find_map(
            |found| match &found.property.details {
                Details::Weight { label, value, inheritance }
                    if *label == self.label
                        || (found.property.kind == Kind::WeightInherit
                            && label.text() == "all") =>
                {
                    Some((found.property.kind, value.clone(), *inheritance))
                }
                _ => None,
            },
        )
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
        assert_eq!(
            session().run("keep_weight", expr, &["order = 2"]),
            r"(h)**2 + \hat{h} h + P(h)"
        );
        assert_eq!(session().run("drop_weight", expr, &["mass = 4"]), "h D(h) + P(h) + h (h + 1)");
    }

    #[test]
    fn a_deep_sweep_leaves_the_parts_of_a_weighed_term_alone() {
        let expr = r"k (h + 1) + (h + k)**2 + D{h + k} + \int{k h}{x}";
        let result = session().run("drop_weight", expr, &["order = 1", "deep"]);
        assert_eq!(result, "k (h + 1) + (h + k)**2 + D(k)");
    }

    #[test]
    fn a_symbolic_power_has_a_weight_only_if_its_base_has_none() {
        assert_eq!(session().run("keep_weight", "k**n h + k", &["order = 1"]), "(k)**(n) h");
        let error = session().try_run("keep_weight", &session().parse("h**n + h"), &["order = 1"]);
        assert!(error.unwrap_err().message().contains("numerical exponents"));
    }

    #[test]
    fn a_single_term_of_mixed_weight_is_an_error() {
        let error = session()
            .try_run("keep_weight", &session().parse("k (h + 1)"), &["order = 1"])
            .unwrap_err();
        assert_eq!(error.message(), "Encountered sum with un-equal weight terms.");
    }
}
