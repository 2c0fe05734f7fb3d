//! The first variation of an expression.

use super::Limits;
use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::collect::collect;
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::elementary::elementary;
use cdbls_tensor::indices::separate_dummies;
use cdbls_tensor::matching::{Rule, Rules, matches};
use cdbls_tensor::walk::{Place, Sweep, not_index};
use cdbls_tensor::{Context, Error, Expr, Kind, Kinds, Name, Result, clean};

const RULES: Typed<Expr> =
    Typed::expression("rules", "A rule `object -> its variation`, or a list of them.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "vary",
    help: "Takes the first variation, by the product and chain rules. What no rule covers is constant.",
    parameters: &[RULES.parameter],
    deep: false,
    keeps: Keeps::Nothing,
    facts: &[Fact::TakesRules],
    example: Example(
        &[r"ex := k u v + \sin(u) + k.", "vary(ex, $u -> du, v -> dv$);"],
        "k du v + k u dv + cos(u) du",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let rules = Rules::new(call.cx, call.get(&RULES)).map_err(|error| error.prefixed("vary: "))?;
    let varies_coordinate =
        rules.iter().any(|rule| call.cx.is(rule.pattern.shape, Kind::Coordinate));
    let variation = Variation { cx: call.cx, rules, varies_coordinate };
    // Varying the factors of a product where they stand would be no variation, so `depth` has no
    // effect.
    let sweep = Sweep { depth: 0, ..call.sweep };
    sweep.outside_in(call.cx, call.expr, &not_index, &|node, place| match variation
        .of(node, place)?
    {
        None if place.parent().is_none()
            && !node.is_zero()
            && variation.shape(node) == Shape::Object =>
        {
            Err(Error::runtime("Do not yet know how to vary that expression.")
                .with_hint(format!("no rule matches {node}")))
        }
        varied => Ok(Some(varied.unwrap_or_else(Expr::zero))),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// A sum, list or relation: each part is varied where it stands.
    Parts,
    /// Linear in each argument.
    Multilinear,
    Power,
    /// A symbol, tensor or function.
    Object,
}

struct Variation<'a> {
    cx: &'a Context<'a>,
    rules: Rules<'a>,
    /// If so, anything may vary through a `Depends` declaration.
    varies_coordinate: bool,
}

impl Variation<'_> {
    fn shape(&self, node: &Expr) -> Shape {
        match node.name {
            Name::SUM | Name::LIST | Name::EQUALS | Name::ARROW => Shape::Parts,
            Name::PRODUCT | Name::WEDGE | Name::INTEGRAL | Name::INNER | Name::HIDDEN => {
                Shape::Multilinear
            }
            Name::POWER => Shape::Power,
            _ if node.arguments().next().is_some()
                && self.cx.is(node, Kinds::OPERATOR | Kinds::DISTRIBUTABLE) =>
            {
                Shape::Multilinear
            }
            _ => Shape::Object,
        }
    }

    /// `None` if `node` is constant.
    fn of(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        let cx = self.cx;
        let shape = self.shape(node);
        let may_vary =
            shape == Shape::Parts || self.varies_coordinate || self.rules.may_apply_within(node);
        if node.is_number() || !may_vary {
            return Ok(None);
        }
        let is_compound = matches!(node.name, Name::SUM | Name::PRODUCT);
        if is_compound
            && let Some((rule, _)) = self.rules.find(cx, node, true)?
            && rule.pattern.shape.name == node.name
        {
            return Err(Error::not_implemented(format!(
                "vary: cannot vary {} as a whole.",
                rule.pattern.shape
            ))
            .with_hint("give a rule for each factor, or substitute a single symbol for it first"));
        }
        let is_whole = !is_compound && shape != Shape::Object;
        let rule = if is_whole { self.rules.find(cx, node, true)? } else { None };
        // A rule that names the whole, such as one for `\bar{u}`, goes before those for its parts.
        let is_named = rule.is_some_and(|(rule, _)| rule.pattern.shape.name.wildcard().is_none());
        let by_rule =
            || if is_compound { Ok(None) } else { self.rules.apply(cx, node, place, true) };
        let by_parts = match shape {
            Shape::Parts => return self.of_parts(node, place),
            _ if is_named => return by_rule(),
            Shape::Object => {
                return by_rule()?
                    .map_or_else(|| self.of_function(node, place), |new| Ok(Some(new)));
            }
            Shape::Multilinear => self.of_multilinear(node, place)?,
            Shape::Power => self.of_power(node, place)?,
        };
        by_parts.map_or_else(by_rule, |varied| Ok(Some(varied)))
    }

    fn of_parts(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        let vary =
            |part: &Expr, place: &Place| Ok(Some(self.of(part, place)?.unwrap_or_else(Expr::zero)));
        let Some(parts) = place.edit_children(self.cx, node, &not_index, &vary)? else {
            return Ok(None);
        };
        Ok(Some(clean::node(self.cx, node, parts)?).filter(|varied| !varied.is_zero()))
    }

    /// The children of `node`, with `argument`, which is one of them, varied.
    fn with_varied(
        &self,
        node: &Expr,
        argument: &Expr,
        place: &Place,
    ) -> Result<Option<Vec<Expr>>> {
        let is_chosen = |child: &Expr| std::ptr::eq(child, argument);
        let children = place
            .edit_children(self.cx, node, &is_chosen, &|child, place| self.of(child, place))?;
        Ok(children.map(|children| children.into_vec()))
    }

    fn of_multilinear(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        // The other arguments of an integral are its variables.
        let count = if node.name == Name::INTEGRAL { 1 } else { usize::MAX };
        for limits in Limits::all(self.cx, node) {
            self.check_limits(node, &limits)?;
        }
        let mut terms = Vec::new();
        for argument in node.arguments().take(count) {
            if let Some(children) = self.with_varied(node, argument, place)? {
                terms.push(clean::node(self.cx, &node.detached(), children)?);
            }
        }
        (!terms.is_empty()).then(|| clean::sum(self.cx, terms)).transpose()
    }

    fn check_limits(&self, integral: &Expr, limits: &Limits) -> Result<()> {
        for part in limits.ends.iter().chain([limits.variable]) {
            if self.of(part, &Place::top())?.is_some() {
                return Err(unknown_variation(
                    integral,
                    "its variable or one of its limits varies",
                ));
            }
        }
        let brings_it_in = |rule: &&Rule| {
            rule.replacement
                .descendants()
                .any(|part| !part.is_index() && part.is_like(limits.variable))
                && !Dependence::of(self.cx, rule.pattern.shape).includes(limits.variable)
        };
        if let Some(rule) = self.rules.iter().find(brings_it_in) {
            self.cx.warn(format!(
                "The variation of `{0}` holds `{1}`, which is integrated over, although `{0}` is not \
                 declared to depend on `{1}`.",
                rule.pattern.shape, limits.variable
            ));
        }
        Ok(())
    }

    fn of_power(&self, power: &Expr, place: &Place) -> Result<Option<Expr>> {
        let cx = self.cx;
        let [base, exponent] = power.children() else { return Ok(None) };
        let mut terms = Vec::new();
        if let Some(varied) = self.of(base, &Place::top())? {
            if let Some(whole) = exponent.as_integer()
                && !self.commutes_with_variation(base, &varied)
            {
                return self.of_matrix_power(power, whole, varied, place);
            }
            let lowered = clean::sum(cx, [exponent.clone(), Expr::number(-1)])?;
            let lowered = collect(cx, &lowered)?.unwrap_or(lowered);
            let slope = [exponent.clone(), clean::power(cx, base.clone(), lowered)?];
            terms.push(self.chain(power, &slope, base, varied, place)?);
        }
        if let Some(varied) = self.of(exponent, &Place::top())? {
            let slope = [
                power.detached().without_coefficient(),
                Expr::new(Name::new(r"\log"), vec![base.clone()]),
            ];
            terms.push(self.chain(power, &slope, exponent, varied, place)?);
        }
        (!terms.is_empty()).then(|| clean::sum(cx, terms)).transpose()
    }

    /// A whole power of a base that does not commute with `varied`, its variation.
    fn of_matrix_power(
        &self,
        power: &Expr,
        exponent: i64,
        varied: Expr,
        place: &Place,
    ) -> Result<Option<Expr>> {
        let cx = self.cx;
        let base = &power.children()[0];
        let inverse = || clean::power(cx, base.clone(), Expr::number(-1));
        if exponent == -1 {
            let product =
                clean::product(cx, -&power.coefficient, [inverse()?, varied, inverse()?])?;
            return place.relabel(cx, product).map(Some);
        }
        let count = exponent.unsigned_abs() as usize;
        cx.check_terms(count.saturating_mul(count))?;
        let mut copies = vec![if exponent < 0 { inverse()? } else { base.clone() }; count];
        separate_dummies(cx, &mut copies, &mut place.fresh(cx, power)?)?;
        let product = Expr::new(Name::PRODUCT, copies).with_coefficient(power.coefficient.clone());
        self.of_multilinear(&place.relabel(cx, product)?, place)
    }

    fn of_function(&self, function: &Expr, place: &Place) -> Result<Option<Expr>> {
        let cx = self.cx;
        if self.varies_coordinate {
            self.refuse_hidden_variables(function)?;
        }
        let known = elementary(function.name.text());
        if known.is_none() && self.is_earlier_variation(function) {
            return Ok(None);
        }
        for argument in function.arguments() {
            let Some(varied) = self.of(argument, &Place::top())? else { continue };
            let slope = known.and_then(|known| known.derivative);
            let (Some(slope), [_]) = (slope, function.children()) else {
                return Err(unknown_variation(function, "its derivative is not known"));
            };
            let slope =
                clean::deep(cx, &with_variable(&cdbls_tensor::parse(cx, slope)?, argument))?;
            return self.chain(function, &[slope], argument, varied, place).map(Some);
        }
        Ok(None)
    }

    /// With `f::Depends(x)`, `f` is as much a function of `x` as `f(x)` is.
    fn refuse_hidden_variables(&self, object: &Expr) -> Result<()> {
        let dependence = Dependence::of(self.cx, object);
        let mut varied = self.rules.iter().map(|rule| rule.pattern.shape);
        let is_hidden = |variable: &&Expr| {
            dependence.is_declared
                && self.cx.is(variable, Kind::Coordinate)
                && dependence.includes(variable)
        };
        match varied.find(is_hidden).filter(|_| object.arguments().next().is_none()) {
            Some(variable) => Err(unknown_variation(object, &format!("it depends on {variable}"))),
            None => Ok(()),
        }
    }

    /// With `u -> \delta(u)`, the `\delta(u)` of an earlier variation is a field of its own.
    fn is_earlier_variation(&self, function: &Expr) -> bool {
        let cx = self.cx;
        let is_variation = self.rules.iter().any(|rule| {
            rule.replacement.arguments().any(|argument| argument.is_like(rule.pattern.shape))
                && matches(cx, rule.replacement, function)
        });
        if is_variation && !matches!(function.name.text(), r"\delta" | r"\Delta") {
            cx.warn(format!(
                "`vary` takes `{0}(...)` for the result of an earlier variation, and so as constant. \
                 If `{0}` is a function, add a rule for it.",
                function.name
            ));
        }
        is_variation
    }

    /// The chain rule for `outer`, whose derivative by `inner` has the factors `slope`. They are
    /// multiplied last, as a number times a lone sum would go into its terms.
    fn chain(
        &self,
        outer: &Expr,
        slope: &[Expr],
        inner: &Expr,
        varied: Expr,
        place: &Place,
    ) -> Result<Expr> {
        let cx = self.cx;
        if !self.commutes_with_variation(inner, &varied) {
            return Err(unknown_variation(
                outer,
                "its argument does not commute with its own variation",
            ));
        }
        let mut factors = [slope, &[varied]].concat();
        separate_dummies(cx, &mut factors, &mut place.fresh(cx, outer)?)?;
        place.relabel(cx, clean::product(cx, outer.coefficient.clone(), factors)?)
    }

    fn commutes_with_variation(&self, object: &Expr, varied: &Expr) -> bool {
        [object, varied].iter().all(|other| commute::swap(self.cx, object, other) == Swap::Commutes)
    }
}

fn with_variable(template: &Expr, variable: &Expr) -> Expr {
    match template.name.wildcard() {
        Some(_) => variable.detached(),
        None => template.with_children(
            template
                .children()
                .iter()
                .map(|child| with_variable(child, variable))
                .collect::<Vec<_>>(),
        ),
    }
}

fn unknown_variation(function: &Expr, reason: &str) -> Error {
    let function = function.without_coefficient();
    Error::runtime(format!("vary: cannot vary {function}: {reason}."))
        .with_hint(format!("add a rule for {function} as a whole"))
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;
    use cdbls_tensor::Value;
    use cdbls_tensor::algorithm::Arguments;
    use cdbls_tensor::walk::Sweep;

    fn session() -> Session {
        Session::new(&["{i,j,k}::Indices", "D{#}::Derivative", "tr{#}::Trace", "{M,N}::Matrix"])
    }

    #[test]
    fn each_factor_is_varied_in_turn_with_dummies_of_its_own() {
        let result = session().run("vary", "y = u_{i} D{u_{i}} + 3", &["u_{j} -> L_{j i} w_{i}"]);
        assert_eq!(result, "0 = L_{i j} w_{j} D(u_{i}) + u_{i} D(L_{i j} w_{j})");
    }

    #[test]
    fn powers_traces_and_known_functions_are_entered() {
        assert_eq!(
            session().run("vary", r"2**u + \cos(3 u)", &["u -> w"]),
            r"2**(u) \log(2) w-3\sin(3u) w"
        );
        assert_eq!(session().run("vary", "tr(M**2)", &["M -> N"]), "tr(N M + M N)");
        assert_eq!(session().run("vary", r"k \sqrt{u}", &[r"\sqrt{u} -> w"]), "k w");
    }

    #[test]
    fn the_exponent_of_a_squared_sum_stays_in_front() {
        assert_eq!(session().run("vary", "3 (u u - k)**2", &["u -> w"]), "6(u u-k) (w u + u w)");
    }

    #[test]
    fn a_depth_does_not_change_the_variation() {
        let session = session();
        let values = vec![Value::Expr(session.parse("u -> w"))];
        let arguments = Arguments { values, sweep: Sweep { depth: 1, ..Sweep::TOP } };
        let varied = super::ALGORITHM.run(&session.context(), &session.parse("u u"), &arguments);
        assert_eq!(session.show(&varied.unwrap()), "w u + u w");
    }

    #[test]
    fn an_unknown_function_needs_its_own_rule() {
        let session = session();
        let error = session.try_run("vary", &session.parse("k V(u)"), &["u -> w"]).unwrap_err();
        assert_eq!(error.message(), "vary: cannot vary V(u): its derivative is not known.");
        assert_eq!(session.run("vary", "k V(u)", &["u -> w, V(u) -> F w"]), "k F w");
        assert_eq!(session.run("vary", "u d(u)", &["u -> d(u)"]), "d(u) d(u)");
    }

    #[test]
    fn a_function_is_varied_although_it_is_also_a_variation() {
        let varied = session().run("vary", r"\sin(u) + \asinh(v)", &[r"u -> \sin(u), v -> 1"]);
        assert_eq!(varied, r"\cos(u) \sin(u) + (1 + (v)**2)**( -  1/2 )");
    }

    #[test]
    fn a_rule_for_the_whole_goes_first() {
        let varied = session().run("vary", r"\hat{u} u", &[r"u -> w, \hat{u} -> z"]);
        assert_eq!(varied, r"z u + \hat{u} w");
    }

    #[test]
    fn the_inverse_of_a_matrix_is_varied_from_both_sides() {
        assert_eq!(session().run("vary", "3/M", &["M -> N"]), "-3(M)**(-1) N (M)**(-1)");
    }

    #[test]
    fn what_varies_unseen_is_refused() {
        let session = Session::new(&["x::Coordinate", "f::Depends(x)"]);
        for expr in ["x f", r"\int{s}{s, 0, x}"] {
            assert!(session.try_run("vary", &session.parse(expr), &["x -> w"]).is_err(), "{expr}");
        }
    }
}
