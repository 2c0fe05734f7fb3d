//! The Leibniz rule.

use smallvec::SmallVec;

use super::wedges::product_of_forms;
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::collect::collect;
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::dependence::depends_on;
use cdbls_tensor::indices::separate_dummies;
use cdbls_tensor::walk::Place;
use cdbls_tensor::{Context, Error, Expr, Kind, Kinds, Name, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "product_rule",
    help: "Applies derivatives to each factor of a product, and to powers. Of several indices only the last acts.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Tensors,
    facts: &[],
    example: Example(
        &["D{#}::Derivative.", "ex := D_{a}{u v**2}.", "product_rule(ex);"],
        "D_{a}(u) (v)**2 + u D_{a}((v)**2)",
    ),
    apply: |call| {
        let composites = Name::PRODUCT.bit() | Name::WEDGE.bit() | Name::POWER.bit();
        call.inside_out(&|node| node.heads_below() & composites != 0, &|node, place| {
            product_rule(call.cx, node, place)
        })
    },
};

/// `None` unless `node` is a derivative of a product, wedge or power.
fn product_rule(cx: &Context, node: &Expr, place: &Place) -> Result<Option<Expr>> {
    let is_composite = |child: &Expr| {
        !child.is_index() && matches!(child.name, Name::PRODUCT | Name::WEDGE | Name::POWER)
    };
    let Some(at) =
        node.children().iter().position(is_composite).filter(|_| cx.is(node, Kinds::DERIVATIVE))
    else {
        return Ok(None);
    };
    let Layers { innermost: operator, outer } = split_innermost(node, at);
    let argument = &node.children()[at];
    let derivative = match (argument.name, argument.children()) {
        (Name::POWER | Name::WEDGE, _) if node.name == Name::ANTICOMMUTATOR => return Ok(None),
        _ if node.name == Name::ANTICOMMUTATOR => operator.anticommuted(cx, argument)?,
        (Name::POWER, [_, exponent]) if !operator.has_chain_rule_for(cx, exponent)? => {
            return Ok(None);
        }
        (Name::POWER, [base, exponent]) => {
            let derivative = operator.of_power(cx, base, exponent, node, place)?;
            place.relabel(cx, derivative)?
        }
        _ => operator.of_product(cx, argument)?,
    };
    Ok(Some(match outer {
        Some(outer) => outer.of(cx, derivative.scaled(&node.coefficient))?,
        None => derivative.scaled(&node.coefficient),
    }))
}

/// A derivative with a gap for its argument.
struct Operator {
    node: Expr,
    gap: usize,
}

/// `D_{a b c}{...}` as `D_{a b}{D_{c}{...}}`.
struct Layers {
    innermost: Operator,
    outer: Option<Operator>,
}

/// Child number `at` of `node` is the argument.
fn split_innermost(node: &Expr, at: usize) -> Layers {
    let head = node.detached().with_coefficient(Number::ONE);
    let children = node.children();
    if node.indices().count() < 2 {
        return Layers { innermost: Operator { node: head, gap: at }, outer: None };
    }
    let acting = children.iter().rposition(Expr::is_index).expect("there are indices");
    let keeping = |keep: &dyn Fn(usize) -> bool| Operator {
        node: head.with_children(
            (0..children.len())
                .filter(|n| keep(*n))
                .map(|n| children[n].clone())
                .collect::<Vec<_>>(),
        ),
        gap: (0..at).filter(|n| keep(*n)).count(),
    };
    let innermost = keeping(&|n| n == acting || !children[n].is_index());
    let outer = keeping(&|n| n == at || (n != acting && children[n].is_index()));
    Layers { innermost, outer: Some(outer) }
}

impl Operator {
    fn of(&self, cx: &Context, argument: Expr) -> Result<Expr> {
        clean::node(cx, &self.node, self.children_with(argument))
    }

    fn children_with(&self, argument: Expr) -> SmallVec<[Expr; 4]> {
        let mut children: SmallVec<_> = self.node.children().iter().cloned().collect();
        children[self.gap] = argument;
        children
    }

    fn of_product(&self, cx: &Context, product: &Expr) -> Result<Expr> {
        let factors = product.children();
        let bare = self.node.without_arguments();
        let is_exterior = cx.is(&self.node, Kind::ExteriorDerivative);
        let mut terms = Vec::new();
        let mut is_negative = false;
        let mut symbolic_degrees = Vec::new();
        for (at, factor) in factors.iter().enumerate() {
            let mut new = factors.to_vec();
            new[at] = self.of(cx, factor.clone())?;
            let sign = Number::sign(is_negative);
            let mut term = match product.name {
                Name::PRODUCT if is_exterior => product_of_forms(cx, sign, new)?,
                name => clean::node(cx, &Expr::symbol(name).with_coefficient(sign), new)?,
            };
            if !symbolic_degrees.is_empty() {
                let sign =
                    clean::power(cx, Expr::number(-1), clean::sum(cx, symbolic_degrees.clone())?)?;
                term = clean::product(cx, Number::ONE, [sign, term])?;
            }
            terms.push(term);

            is_negative ^= commute::swap(cx, &bare, factor) == Swap::Anticommutes;
            match commute::is_odd_form(cx, factor).filter(|_| is_exterior) {
                Some(is_odd) => is_negative ^= is_odd,
                None if is_exterior && at + 1 < factors.len() => {
                    symbolic_degrees.push(declared_degree(cx, factor)?)
                }
                None => {}
            }
        }
        clean::sum(cx, terms)
    }

    /// An anticommutator is no derivation: its signs alternate, and an even number of factors ends
    /// in a commutator.
    fn anticommuted(&self, cx: &Context, product: &Expr) -> Result<Expr> {
        let factors = product.children();
        let term = |at: usize| {
            let is_commutator = at % 2 == 1 && at + 1 == factors.len();
            let mut node = self.node.clone();
            node.name = if is_commutator { Name::COMMUTATOR } else { node.name };
            let mut new = factors.to_vec();
            new[at] = Self { node, gap: self.gap }.of(cx, factors[at].clone())?;
            clean::product(cx, Number::sign(at % 2 == 1 && !(is_commutator && self.gap == 0)), new)
        };
        clean::sum(cx, (0..factors.len()).map(term).collect::<Result<Vec<_>>>()?)
    }

    /// No formula gives the derivative of `x**M` if the matrix `M` varies.
    fn has_chain_rule_for(&self, cx: &Context, exponent: &Expr) -> Result<bool> {
        let varies = self.node.name == Name::COMMUTATOR || depends_on(cx, exponent, &self.node);
        Ok(!varies
            || commute::swap(cx, exponent, &self.of(cx, exponent.clone())?) == Swap::Commutes)
    }

    /// `whole` is the derivative as it stands at `place`: new dummies must avoid all its indices.
    fn of_power(
        &self,
        cx: &Context,
        base: &Expr,
        exponent: &Expr,
        whole: &Expr,
        place: &Place,
    ) -> Result<Expr> {
        let mut fresh = place.fresh(cx, whole)?;
        let mut copies = |count: usize| -> Result<Vec<Expr>> {
            let mut all = vec![base.clone(); count];
            separate_dummies(cx, &mut all, &mut fresh)?;
            all.insert(0, whole.clone());
            separate_dummies(cx, &mut all, &mut fresh)?;
            Ok(all.split_off(1))
        };
        let of_base = self.of(cx, base.clone())?;
        if commute::swap(cx, base, &of_base) != Swap::Commutes {
            let Some(whole_exponent) = exponent.as_integer() else {
                return Err(Error::not_implemented(format!(
                    "product_rule: {base} does not commute with its derivative."
                )));
            };
            let count = whole_exponent.unsigned_abs() as usize;
            cx.check_terms(count.saturating_mul(count))?;
            if whole_exponent >= 0 {
                return self.of_product(cx, &Expr::new(Name::PRODUCT, copies(count)?));
            }
            // The derivative of the inverse of X is -X**(-1) D(X) X**(-1).
            let inverse = clean::power(cx, base.clone(), Expr::number(-1))?;
            if count > 1 {
                return self.of_product(cx, &Expr::new(Name::PRODUCT, vec![inverse; count]));
            }
            let inner = self.of(cx, copies(1)?.remove(0))?;
            let is_odd =
                commute::swap(cx, &self.node.without_arguments(), base) == Swap::Anticommutes;
            return clean::product(cx, Number::sign(!is_odd), [inverse.clone(), inner, inverse]);
        }

        let lowered = clean::sum(cx, [exponent.clone(), Expr::number(-1)])?;
        let lowered = collect(cx, &lowered)?.unwrap_or(lowered);
        // What stays inside a power keeps its dummies to itself.
        let mut copies = copies(if lowered == Expr::one() { 2 } else { 1 })?;
        let differentiated = copies.pop().expect("there is a copy");
        let rest = clean::power(cx, copies.pop().unwrap_or_else(|| base.clone()), lowered)?;
        let inner = clean::unmerged(cx, &self.node, self.children_with(differentiated).into_vec())?;
        // The dummies of the exponent come out into the open too.
        let mut product = |mut factors: Vec<Expr>| {
            separate_dummies(cx, &mut factors, &mut fresh)?;
            clean::product(cx, Number::ONE, factors)
        };
        let by_base = product(vec![exponent.clone(), rest, inner])?;
        if !depends_on(cx, exponent, &self.node) {
            return Ok(by_base);
        }
        let logarithm = Expr::new(Name::new("\\log"), vec![base.clone()]);
        let power = clean::power(cx, base.clone(), exponent.clone())?;
        let mut apart = [whole.clone(), exponent.clone()];
        separate_dummies(cx, &mut apart, &mut place.fresh(cx, whole)?)?;
        let [_, exponent] = apart;
        clean::sum(cx, [by_base, product(vec![power, logarithm, self.of(cx, exponent)?])?])
    }
}

fn declared_degree(cx: &Context, form: &Expr) -> Result<Expr> {
    let degree = cx.property(form, Kind::DifferentialForm).and_then(|form| form.argument("degree"));
    degree.cloned().ok_or_else(|| {
        Error::not_implemented(format!("product_rule: the degree of {form} is not known."))
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_expands(expr: &str, expected: &str) {
        let session = Session::new(&[
            "{i,j,k}::Indices",
            "t::Coordinate",
            "P{#}::PartialDerivative",
            "Q{#}::Derivative",
            "{Q{#}, p, q}::AntiCommuting",
            "M::Matrix",
        ]);
        assert_eq!(session.run("product_rule", expr, &[]), expected);
    }

    #[test]
    fn only_the_last_index_acts() {
        assert_expands("2 P_{i j}{u v}", "P_{i}(2P_{j}(u) v + 2u P_{j}(v))");
    }

    #[test]
    fn an_odd_derivative_picks_up_signs() {
        assert_expands("Q{p u q}", "Q(p) u q-p Q(u) q-p u Q(q)");
    }

    #[test]
    fn an_anticommutator_alternates() {
        assert_expands(r"\anticommutator{u v w}{z}", "{u, z} v w-u {v, z} w + u v {w, z}");
        assert_expands(r"\anticommutator{z}{u v}", "{z, u} v-u [z, v]");
    }

    #[test]
    fn powers_follow_the_chain_rule() {
        assert_expands("P_{i}{(u_{j} u_{j})**2}", "2u_{j} u_{j} P_{i}(u_{k} u_{k})");
        assert_expands("P_{i}{x**(u_{i} u_{i})}", "u_{j} u_{j} (x)**(u_{i} u_{i}-1) P_{i}(x)");
        assert_expands("P_{t}{3**t}", r"3**(t) \log(3) P_{t}(t)");
        assert_expands("P_{t}{M**2}", "P_{t}(M) M + M P_{t}(M)");
        assert_expands("P_{t}{1/M}", "-(M)**(-1) P_{t}(M) (M)**(-1)");
        assert_expands("P_{t}{M**(-2)}", "P_{t}((M)**(-1)) (M)**(-1) + (M)**(-1) P_{t}((M)**(-1))");
        assert_expands("P_{i}{P_{t}{u}**2}", "2P_{t}(u) P_{i}(P_{t}(u))");
    }

    #[test]
    fn a_matrix_in_an_exponent_is_left_alone() {
        assert_expands(r"\commutator{x**M}{M}", "[(x)**(M), M]");
    }

    #[test]
    fn a_new_form_is_wedged_to_the_others() {
        let session =
            Session::new(&["d{#}::ExteriorDerivative", "{A, B}::DifferentialForm(degree=1)"]);
        let expanded = session.try_run("product_rule", &session.parse("d{f h (A ^ B)}"), &[]);
        let expected = "h (d{f} ^ A ^ B) + f (d{h} ^ A ^ B) + f h d{A ^ B}";
        assert_eq!(expanded.unwrap().terms()[..2], session.parse(expected).terms()[..2]);
        assert_eq!(session.run("product_rule", "d{f d{f}}", &[]), "0");
    }
}
