//! Automatic clean-up: the normal form that every expression is kept in.
//!
//! Each function here takes clean children and gives a clean node. Nothing is reordered or
//! collected.

mod components;
mod declared;
mod power;

pub use declared::is_off_diagonal;

use smallvec::SmallVec;

use self::components::clean_components;
use self::declared::{clean_declared, take_coefficients};
use self::power::{clean_power, tower};

use crate::{Context, Expr, Kind, Kinds, Name, Number, Result, bail, commute};

/// Cleans every node, children first. Subtrees that were clean stay shared.
pub fn deep(cx: &Context, expr: &Expr) -> Result<Expr> {
    Ok(changed_below(cx, expr)?.unwrap_or_else(|| expr.clone()))
}

/// Cleans the top node alone.
pub fn top(cx: &Context, expr: &Expr) -> Result<Expr> {
    Ok(rewritten(cx, expr, expr.children())?.unwrap_or_else(|| expr.clone()))
}

/// `head`, with its name, coefficient and role, over `children`.
pub fn node<I>(cx: &Context, head: &Expr, children: I) -> Result<Expr>
where
    I: AsRef<[Expr]> + IntoIterator<Item = Expr, IntoIter: ExactSizeIterator>,
{
    Ok(rewritten(cx, head, children.as_ref())?.unwrap_or_else(|| head.with_children(children)))
}

/// As [`node`], but a partial derivative stays apart from one directly inside it. Some of Cadabra's
/// algorithms leave them so, until a later step changes something in them.
pub fn unmerged(cx: &Context, head: &Expr, children: Vec<Expr>) -> Result<Expr> {
    let is_nested = |child: &Expr| child.name == head.name && child.coefficient.is_one();
    match children.iter().any(is_nested) && cx.is(head, Kind::PartialDerivative) {
        true => Ok(head.with_children(children)),
        false => node(cx, head, children),
    }
}

pub fn sum(cx: &Context, terms: impl IntoIterator<Item = Expr>) -> Result<Expr> {
    node(cx, &Expr::symbol(Name::SUM), terms.into_iter().collect::<Vec<_>>())
}

pub fn product(
    cx: &Context,
    coefficient: Number,
    factors: impl IntoIterator<Item = Expr>,
) -> Result<Expr> {
    let head = Expr::symbol(Name::PRODUCT).with_coefficient(coefficient);
    node(cx, &head, factors.into_iter().collect::<SmallVec<[_; 16]>>())
}

/// True only if `factor` is safe in any product: it neither cancels against another, as `\iu` does,
/// nor vanishes beside one. Long loops ask once, and then build their products without clean-up.
pub fn is_inert_factor(cx: &Context, factor: &Expr) -> bool {
    let may_react = Kind::ImaginaryI | Kind::SelfAntiCommuting | Kinds::ACCENT;
    !matches!(factor.name, Name::NUMBER | Name::EQUALS | Name::PRODUCT)
        && !cx.may_be(factor.name, may_react)
}

pub fn power(cx: &Context, base: Expr, exponent: Expr) -> Result<Expr> {
    node(cx, &Expr::symbol(Name::POWER), [base.detached(), exponent.detached()])
}

fn changed_below(cx: &Context, expr: &Expr) -> Result<Option<Expr>> {
    let children = expr.children();
    if expr.name == Name::SUM {
        let edits = cx.map_parallel(children, expr.size(), |term| changed_below(cx, term))?;
        if edits.iter().all(Option::is_none) {
            return rewritten(cx, expr, children);
        }
        let terms =
            edits.into_iter().zip(children).map(|(new, old)| new.unwrap_or_else(|| old.clone()));
        return node(cx, expr, terms.collect::<Vec<_>>()).map(Some);
    }
    cx.check_interrupt()?;
    let mut edited: Option<Vec<Expr>> = None;
    for (at, child) in children.iter().enumerate() {
        if let Some(new) = changed_below(cx, child)? {
            edited.get_or_insert_with(|| children.to_vec())[at] = new;
        }
    }
    match edited {
        Some(children) => node(cx, expr, children).map(Some),
        None => rewritten(cx, expr, children),
    }
}

/// `None` if `head` over `children` is clean as it stands.
#[inline]
fn rewritten(cx: &Context, head: &Expr, children: &[Expr]) -> Result<Option<Expr>> {
    let rewritten = match (head.name, children) {
        (Name::NUMBER, []) => None,
        (Name::LIST | Name::EQUALS, _) => distribute_coefficient(head, children),
        (Name::PRODUCT | Name::WEDGE, _) => clean_product(cx, head, children)?,
        _ if head.is_zero() => Some(Expr::zero()),
        (Name::SUM, _) => clean_sum(cx, head, children)?,
        (_, []) => None,
        (Name::POWER, [base, exponent]) => {
            clean_power(cx, base, exponent)?.map(|new| new.scaled(&head.coefficient))
        }
        (Name::POWER, _) => Some(tower(cx, children)?.scaled(&head.coefficient)),
        (Name::ROOT, [base]) => Some(
            power(cx, base.clone(), Expr::number(Number::ratio(1, 2)))?.scaled(&head.coefficient),
        ),
        (Name::FRACTION, _) => Some(quotient(cx, head, children)?),
        (Name::TIE, _) => concatenate(head, children),
        (Name::COMPONENTS, _) => clean_components(cx, head, children),
        (Name::HIDDEN, _) => take_coefficients(head, children),
        _ => clean_declared(cx, head, children)?,
    };
    Ok(rewritten.map(|new| new.in_place_of(head)))
}

fn distribute_coefficient(head: &Expr, children: &[Expr]) -> Option<Expr> {
    let plain = || Expr::new(head.name, children.to_vec());
    (!head.coefficient.is_one()).then(|| plain().scaled(&head.coefficient))
}

fn clean_sum(cx: &Context, head: &Expr, terms: &[Expr]) -> Result<Option<Expr>> {
    let is_plain = |term: &Expr| {
        !matches!(term.name, Name::SUM | Name::EQUALS) && !term.is_zero() && !term.is_index()
    };
    cx.check_terms(terms.len())?;
    if terms.len() > 1 && head.coefficient.is_one() && terms.iter().all(is_plain) {
        return Ok(None);
    }
    let count = terms.iter().map(|term| term.terms().len()).sum();
    cx.check_terms(count)?;
    let mut flat = Vec::with_capacity(count);
    for (at, term) in terms.iter().enumerate().filter(|(_, term)| !term.is_zero()) {
        // Hidden terms show a minus sign only once the term before them has vanished.
        let follows_zero = term.name == Name::HIDDEN && at > 0 && terms[at - 1].is_zero();
        let term = if follows_zero { &top(cx, term)? } else { term };
        let factor = if term.name == Name::SUM {
            &head.coefficient * &term.coefficient
        } else {
            head.coefficient.clone()
        };
        flat.extend(term.terms().iter().map(|term| term.detached().scaled(&factor)));
    }
    if flat.iter().any(|term| term.name == Name::EQUALS) {
        return add_equations(cx, &flat).map(Some);
    }
    Ok(Some(if flat.len() > 1 {
        Expr::new(Name::SUM, flat)
    } else {
        flat.pop().unwrap_or_else(Expr::zero)
    }))
}

fn add_equations(cx: &Context, equations: &[Expr]) -> Result<Expr> {
    let sides = equations[0].children().len();
    if equations.iter().any(|term| term.name != Name::EQUALS || term.children().len() != sides) {
        bail!("Encountered an equality and a normal term in the same sum; not allowed.");
    }
    let side =
        |at: usize| sum(cx, equations.iter().map(|equation| equation.children()[at].clone()));
    Ok(Expr::new(Name::EQUALS, (0..sides).map(side).collect::<Result<_>>()?))
}

/// For products and wedges alike.
fn clean_product(cx: &Context, head: &Expr, factors: &[Expr]) -> Result<Option<Expr>> {
    let is_plain = |factor: &Expr| {
        factor.coefficient.is_one()
            && !(factor.name == head.name || matches!(factor.name, Name::NUMBER | Name::EQUALS))
            && !(factor.is_leaf() && cx.may_be(factor.name, Kind::ImaginaryI))
    };
    if factors.len() > 1 && !head.is_zero() && factors.iter().all(is_plain) {
        return Ok(squares_to_zero(cx, head, factors).then(Expr::zero));
    }
    if let Some(at) = factors.iter().position(|factor| factor.name == Name::EQUALS) {
        if factors[at + 1..].iter().any(|factor| factor.name == Name::EQUALS) {
            bail!("Encountered more than one equalities in a product; undefined.");
        }
        return on_both_sides(cx, head, factors, at).map(Some);
    }

    let mut coefficient = head.coefficient.clone();
    let mut flat: SmallVec<[Expr; 16]> = SmallVec::new();
    for factor in factors {
        coefficient = coefficient.checked_mul(&factor.coefficient)?;
        if factor.name == head.name {
            flat.extend(factor.children().iter().cloned());
        } else if !factor.is_number() {
            flat.push(factor.without_coefficient());
        }
    }
    let is_imaginary = |factor: &Expr| factor.is_leaf() && cx.is(factor, Kind::ImaginaryI);
    while let Some(first) = flat.iter().position(is_imaginary)
        && let Some(gap) = flat[first + 1..].iter().position(is_imaginary)
    {
        flat.remove(first + 1 + gap);
        flat.remove(first);
        coefficient = -&coefficient;
    }
    Ok(Some(match flat.len() {
        _ if coefficient.is_zero() || squares_to_zero(cx, head, &flat) => Expr::zero(),
        0 => Expr::number(coefficient),
        1 => flat.remove(0).scaled(&coefficient),
        _ => Expr::symbol(head.name).with_coefficient(coefficient).with_children(flat),
    }))
}

fn squares_to_zero(cx: &Context, head: &Expr, factors: &[Expr]) -> bool {
    factors
        .windows(2)
        .any(|pair| pair[0] == pair[1] && commute::squares_to_zero(cx, &pair[0], head.name))
}

/// Applies `head` to each side of the equation that is child number `at`.
fn on_both_sides(cx: &Context, head: &Expr, children: &[Expr], at: usize) -> Result<Expr> {
    let apply = |side: &Expr| {
        let mut children = children.to_vec();
        children[at] = side.clone();
        node(cx, &head.detached(), children)
    };
    Ok(Expr::new(Name::EQUALS, children[at].children().iter().map(apply).collect::<Result<_>>()?))
}

fn quotient(cx: &Context, head: &Expr, children: &[Expr]) -> Result<Expr> {
    // A lone `\frac{a}` is the reciprocal of a.
    let (above, below) = children.split_at(usize::from(children.len() > 1));
    let reciprocals = below.iter().map(|divisor| power(cx, divisor.clone(), Expr::number(-1)));
    let factors: Vec<_> =
        above.iter().map(|above| Ok(above.detached())).chain(reciprocals).collect::<Result<_>>()?;
    product(cx, head.coefficient.clone(), factors)
}

fn concatenate(head: &Expr, lists: &[Expr]) -> Option<Expr> {
    let entries = || lists.iter().flat_map(Expr::children).cloned().collect();
    lists
        .iter()
        .all(|list| list.name == Name::LIST)
        .then(|| Expr::new(Name::LIST, entries()).scaled(&head.coefficient))
}

#[cfg(test)]
mod tests;
