//! Working on some terms of a sum, and putting the others back afterwards.
//!
//! What was set aside is no part of the expression, so whoever holds the expression keeps the
//! [`SetAside`].

use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps, Typed};
use cdbls_tensor::matching::Pattern;
use cdbls_tensor::{Context, Expr, Name, Number, Result, bail, clean};

const RULES: Typed<Expr> = Typed::expression("rules", "The pattern that a whole term must match.");

pub static TAKE_MATCH: Algorithm = Algorithm {
    name: "take_match",
    help: "Keeps only the terms that match a pattern, until `replace_match` brings the others back.",
    parameters: &[RULES.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[Fact::SetsTermsAside],
    example: Example(&["ex := u + v w + x.", "take_match(ex, $v Q??$);"], "v w"),
    apply: |call| Ok(SetAside::split(call.cx, call.expr, call.get(&RULES))?.0),
};

pub static REPLACE_MATCH: Algorithm = Algorithm {
    name: "replace_match",
    help: "Brings back the terms that the last `take_match` set aside, in front of the others.",
    parameters: &[],
    deep: false,
    keeps: Keeps::FreeIndices,
    facts: &[Fact::PutsTermsBack],
    example: Example(
        &[
            "ex := u + v w + x.",
            "take_match(ex, $v Q??$)",
            "substitute(ex, $w -> z$)",
            "replace_match(ex);",
        ],
        "u + x + v z",
    ),
    apply: |call| SetAside::default().restore(call.cx, call.expr),
};

/// The terms that one `take_match` removed.
#[derive(Clone, Debug, Default)]
pub struct SetAside(
    /// One sum for each side of an equation, or one in all. Empty if nothing matched.
    Vec<Expr>,
);

impl SetAside {
    /// What is kept of `expr`, and the rest. A sum in which nothing matches is kept whole.
    pub fn split(cx: &Context, expr: &Expr, pattern: &Expr) -> Result<(Expr, SetAside)> {
        let pattern = Pattern::new(pattern)?;
        let mut kept = Vec::new();
        let mut rest = Vec::new();
        for side in sides(expr) {
            let whole = || Split { kept: side.clone(), rest: Expr::zero() };
            let split = split_sum(cx, side, &pattern)?.unwrap_or_else(whole);
            kept.push(split.kept);
            rest.push(split.rest);
        }
        Ok((with_sides(expr, kept), SetAside(rest)))
    }

    pub fn restore(&self, cx: &Context, expr: &Expr) -> Result<Expr> {
        if self.0.iter().all(Expr::is_zero) {
            return Ok(expr.clone());
        }
        if sides(expr).len() != self.0.len() {
            bail!(
                "replace_match: the terms that were set aside no longer have a side to return to."
            );
        }
        let restored = self.0.iter().zip(sides(expr)).map(|(rest, worked)| add(cx, rest, worked));
        Ok(with_sides(expr, restored.collect::<Result<_>>()?))
    }
}

fn sides(expr: &Expr) -> &[Expr] {
    if expr.name == Name::EQUALS { expr.children() } else { std::slice::from_ref(expr) }
}

fn with_sides(expr: &Expr, mut sides: Vec<Expr>) -> Expr {
    if expr.name == Name::EQUALS { expr.with_children(sides) } else { sides.remove(0) }
}

/// Two parts that add up to a sum.
struct Split {
    kept: Expr,
    rest: Expr,
}

/// `None` if nothing matches. An integral is split by its integrand.
fn split_sum<'a>(cx: &Context, sum: &'a Expr, pattern: &Pattern<'a>) -> Result<Option<Split>> {
    let mut kept = Vec::new();
    let mut rest = Vec::new();
    for term in sum.terms() {
        cx.check_interrupt()?;
        if term.name != Name::HIDDEN && pattern.matches(cx, term, true)? {
            kept.push(term.clone());
        } else if let Some(integrand) = integrand(term)
            && let Some(inner) = split_sum(cx, integrand, pattern)?
        {
            kept.push(clean::top(cx, &term.with_child(0, inner.kept))?);
            // This one keeps the coefficient that the integral is to have again, so it is cleaned
            // up later.
            rest.extend((!inner.rest.is_zero()).then(|| term.with_child(0, inner.rest)));
        } else {
            rest.push(term.clone());
        }
    }
    if kept.is_empty() {
        Ok(None)
    } else {
        Ok(Some(Split { kept: clean::sum(cx, kept)?, rest: clean::sum(cx, rest)? }))
    }
}

fn integrand(term: &Expr) -> Option<&Expr> {
    term.children().first().filter(|first| term.name == Name::INTEGRAL && !first.is_index())
}

/// Two integrals over the same range become one again.
fn add(cx: &Context, rest: &Expr, worked: &Expr) -> Result<Expr> {
    match (integrand(rest), integrand(worked)) {
        (Some(first), Some(second)) if rest.children()[1..] == worked.children()[1..] => {
            let ratio: Number = worked.coefficient.divided_by(&rest.coefficient)?;
            clean::top(cx, &rest.with_child(0, add(cx, first, &second.clone().scaled(&ratio))?))
        }
        _ => {
            let rest: Vec<_> =
                rest.terms().iter().map(|term| clean::top(cx, term)).collect::<Result<_>>()?;
            clean::sum(cx, rest.into_iter().chain([worked.clone()]))
        }
    }
}
