//! Selecting terms by weight: `keep_weight` and `drop_weight`.

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Parameter, Takes, Typed};
use cdbls_tensor::walk::{Place, not_index};
use cdbls_tensor::{Error, Expr, Kind, Name, Number, Result, bail, clean};

use super::grading::Grading;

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
    let cx = call.cx;
    let condition = call.get(&CONDITION);
    let (Name::EQUALS, [label, Expr { name: Name::NUMBER, coefficient: wanted, .. }]) =
        (condition.name, condition.children())
    else {
        bail!("The condition must be a label and a number, such as $order = 2$.");
    };
    let grading = Grading { cx, label: Name::new(label.to_string().trim_matches('"')) };
    let selection = Selection { grading, wanted, keeps };
    call.inside_out(&not_index, &|node, place| {
        // What counts towards the weight of its parent is kept or dropped with it.
        if place.parent().is_some_and(|parent| selection.grading.inherits(parent)) {
            return Ok(None);
        }
        if place.parent().is_none() && !call.sweep.deep {
            selection.warn_if_passed_over(node);
        }
        match node.name {
            Name::SUM => selection.of_sum(node, place),
            _ => selection.of_lone_term(node, place),
        }
    })
}

struct Selection<'a> {
    grading: Grading<'a>,
    wanted: &'a Number,
    /// Whether the wanted weight is kept, or dropped.
    keeps: bool,
}

impl Selection<'_> {
    fn of_sum(&self, sum: &Expr, place: &Place) -> Result<Option<Expr>> {
        let cx = self.grading.cx;
        let kept = cx.map_parallel(sum.children(), sum.size(), |term| self.of_term(term, place))?;
        (kept != sum.children()).then(|| clean::node(cx, sum, kept)).transpose()
    }

    fn of_lone_term(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        let is_weighed = match place.parent() {
            None => self.grading.applies_to(node) || node.arguments().next().is_none(),
            Some(parent) => {
                let stands_alone = match parent.name {
                    Name::INTEGRAL => !parent.children()[1..].contains(node),
                    name => matches!(name, Name::EQUALS | Name::ARROW | Name::LIST),
                };
                // The name on the left of `X = ...` has no weight, and stays.
                stands_alone && self.grading.applies_to(node)
            }
        };
        if !is_weighed || node.is_empty() {
            return Ok(None);
        }
        if self.grading.weigh(node)?.is_finite_mixture() {
            bail!("Encountered sum with un-equal weight terms.");
        }
        Ok(Some(self.of_term(node, place)?).filter(|kept| kept != node))
    }

    /// What is left of `term`.
    fn of_term(&self, term: &Expr, place: &Place) -> Result<Expr> {
        let cx = self.grading.cx;
        if term.name == Name::HIDDEN {
            return Ok(term.clone());
        }
        let weights = self.grading.weigh(term)?;
        let has_wanted = weights.may_include(self.wanted);
        if weights.is_pure() || !has_wanted {
            return Ok(if has_wanted == self.keeps { term.clone() } else { Expr::zero() });
        }
        let Some(parts) = self.grading.split(term, &mut place.fresh(cx, term)?)? else {
            return self.unopened(term);
        };
        if !self.keeps && !parts.contains_key(self.wanted) {
            return Ok(term.clone());
        }
        // Scripts rely on `drop_weight` to leave a plain bracket for `distribute` to open.
        let is_power_of_sum = |part: &Expr| part.name == Name::POWER && part.may_contain(Name::SUM);
        if !self.keeps && !term.descendants().any(is_power_of_sum) {
            return self.unopened(term);
        }
        let kept = parts.into_iter().filter(|(weight, _)| (weight == self.wanted) == self.keeps);
        place.relabel(cx, clean::sum(cx, kept.map(|(_, part)| part))?)
    }

    /// For a term of mixed weight that is not taken apart, such as `1/(1 + h)`.
    fn unopened(&self, term: &Expr) -> Result<Expr> {
        let term_text = term.without_coefficient();
        let wanted = self.wanted;
        if self.keeps {
            let message =
                format!("keep_weight: cannot find the part of weight {wanted} in {term_text}.");
            return Err(Error::runtime(message).with_hint("substitute its series first"));
        }
        self.grading.cx.warn(format!(
            "`{term_text}` has no single weight, and is kept whole, with any part of weight {wanted}. \
 Expand it first."
        ));
        Ok(term.clone())
    }

    fn warn_if_passed_over(&self, top: &Expr) {
        let holds_weights = || top.descendants().any(|part| self.grading.is_declared(part));
        if top.name != Name::SUM && !self.grading.applies_to(top) && holds_weights() {
            self.grading.cx.warn(
                "Weights are looked for only in the outermost sum, so nothing changes here. Add \
                 `deep=True` to go into an equation, a list or an integral.",
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&[
            "{i, j, k}::Indices",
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
            r"(h)**2 + \hat{h} h + P(h) + h h"
        );
        assert_eq!(session().run("drop_weight", expr, &["mass = 4"]), "h D(h) + P(h) + h (h + 1)");
    }

    #[test]
    fn a_deep_sweep_treats_a_weighed_term_as_a_whole() {
        let expr = r"k (h + 1) + (h + k)**2 + D{h + k} + \int{k h}{x}";
        let result = session().run("drop_weight", expr, &["order = 1", "deep"]);
        assert_eq!(result, "k (h + 1) + k k + h h + D(k)");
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

    #[test]
    fn brackets_of_mixed_weight_are_opened_as_far_as_needed() {
        let keep = |expr, condition| session().run("keep_weight", expr, &[condition]);
        assert_eq!(keep("(1 + h)**2 + h", "order = 1"), "3h");
        assert_eq!(keep("(u + v + h) (k + h) + P{k + h}", "order = 1"), "(u + v) h + h k + P(k)");
        assert_eq!(keep(r"h h \exp(h) + h/(1 + h) + k", "order = 0"), "k");
        assert_eq!(keep("k", "order = 1"), "0");
        assert_eq!(
            keep("(1 + h u_{i} u_{i})**2 v_{i} + v_{i}", "order = 2"),
            "h u_{j} u_{j} h u_{k} u_{k} v_{i}"
        );
    }

    #[test]
    fn a_series_is_refused() {
        for expr in ["1/(1 + h) + h", r"k \sqrt{1 + h} + h"] {
            let error = session().try_run("keep_weight", &session().parse(expr), &["order = 1"]);
            assert!(error.unwrap_err().message().contains("cannot find the part"), "{expr}");
        }
    }
}
