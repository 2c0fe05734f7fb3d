//! The Young tableaux of one factor, from its declarations and those of what it wraps.

use itertools::Itertools;

use cdbls_symmetry::Young;
use cdbls_tensor::indices::{for_each_slot, slots};
use cdbls_tensor::{Context, Error, Expr, Kind, Kinds, Name, Result};

const SYMMETRIC: Kinds =
    Kinds::of(&[Kind::Symmetric, Kind::Diagonal, Kind::Metric, Kind::InverseMetric]);

/// The properties that decide on a symmetry. Of several, the one with precedence counts.
const GIVES_TABLEAUX: Kinds =
    SYMMETRIC.and(Kinds::ANTISYMMETRIC).and(Kinds::DERIVATIVE).and(Kinds::of(&[
        Kind::DAntiSymmetric,
        Kind::KroneckerDelta,
        Kind::RiemannTensor,
        Kind::SatisfiesBianchi,
        Kind::TableauSymmetry,
        Kind::WeylTensor,
    ]));

/// Which derivatives obey a Bianchi identity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bianchi {
    Declared,
    /// Also a plain Derivative of a RiemannTensor.
    Implied,
}

/// The tableaux of `factor`. Their boxes count its slots in reading order.
pub fn tableaux(cx: &Context, factor: &Expr, bianchi: Bianchi) -> Result<Vec<Young>> {
    if !factor.has_indices() {
        return Ok(Vec::new());
    }
    let Some(found) = cx.declaration(factor, GIVES_TABLEAUX) else {
        let shows_argument =
            cx.is(factor, Kinds::OPERATOR | Kind::TableauInherit) && cx.inherits_indices(factor);
        return if shows_argument { of_argument(cx, factor, bianchi) } else { Ok(Vec::new()) };
    };
    let count = slot_count(cx, factor);
    Ok(match found.property.kind {
        kind if SYMMETRIC.meets(kind) => vec![Young::row(0..count)],
        kind if Kinds::ANTISYMMETRIC.meets(kind) => vec![Young::column(0..count)],
        Kind::KroneckerDelta if count.is_multiple_of(2) => {
            vec![Young::filled(&vec![2; count / 2], 0..count)]
        }
        Kind::DAntiSymmetric if count > 1 => vec![with_box(Young::column(1..count), 0)],
        Kind::KroneckerDelta | Kind::DAntiSymmetric => Vec::new(),
        kind if kind == Kind::SatisfiesBianchi || Kinds::DERIVATIVE.meets(kind) => {
            of_derivative(cx, factor, kind, bianchi)?
        }
        _ => {
            let declared = found
                .property
                .tableaux()
                .iter()
                .map(|tableau| Young { rows: tableau.rows.clone() });
            declared.map(|tableau| checked(tableau, factor, count)).collect::<Result<_>>()?
        }
    })
}

/// The tableaux of one `TableauSymmetry` that has several, on `factor` or on what it wraps.
pub fn several_tableaux(cx: &Context, factor: &Expr) -> Result<Vec<Young>> {
    if let Some(found) = cx.declaration(factor, GIVES_TABLEAUX)
        && found.property.tableaux().len() > 1
    {
        return tableaux(cx, factor, Bianchi::Declared);
    }
    let wraps =
        factor.name == Name::PRODUCT || cx.is(factor, Kinds::OPERATOR | Kind::TableauInherit);
    let offset = factor.children().iter().position(|child| !child.is_index());
    let Some(offset) = offset.filter(|_| wraps && cx.inherits_indices(factor)) else {
        return Ok(Vec::new());
    };
    let inner = several_tableaux(cx, &factor.children()[offset])?;
    Ok(inner.iter().map(|tableau| tableau.renumbered(|slot| slot + offset)).collect())
}

/// `tableau`, if it is a tableau on the first `count` slots.
pub fn checked(tableau: Young, term: &Expr, count: usize) -> Result<Young> {
    let fault = if tableau.slots().any(|slot| slot >= count) {
        format!("it has {count} indices, which are numbered from 0")
    } else if !tableau.slots().all_unique() {
        "an index may stand in one box only".into()
    } else if tableau.rows.windows(2).any(|rows| rows[0].len() < rows[1].len()) {
        "no row may be longer than the one above it".into()
    } else {
        return Ok(tableau);
    };
    Err(Error::runtime(format!("The Young tableau {:?} does not fit {term}.", tableau.rows))
        .with_hint(fault))
}

/// Whether `index` stands for a Grassmann direction.
pub fn anticommutes(cx: &Context, index: &Expr) -> bool {
    cx.property(index, Kind::AntiCommuting | Kind::SelfAntiCommuting).is_some()
}

pub fn slot_count(cx: &Context, expr: &Expr) -> usize {
    let mut count = 0;
    for_each_slot(cx, expr, &mut |_| count += 1);
    count
}

fn of_derivative(
    cx: &Context,
    derivative: &Expr,
    kind: Kind,
    bianchi: Bianchi,
) -> Result<Vec<Young>> {
    let slots = slots(cx, derivative);
    let own = slots.iter().positions(|slot| std::ptr::eq(slot.carrier, derivative)).collect_vec();
    let mut inner = of_argument(cx, derivative, bianchi)?;
    let is_implied = || {
        let of_riemann = derivative
            .arguments()
            .exactly_one()
            .is_ok_and(|tensor| cx.is(tensor, Kind::RiemannTensor));
        bianchi == Bianchi::Implied && kind == Kind::Derivative && of_riemann
    };
    if let ([slot], Some(first)) = (&own[..], inner.first_mut())
        && (kind == Kind::SatisfiesBianchi || is_implied())
    {
        *first = with_box(std::mem::take(first), *slot);
    }
    if kind != Kind::PartialDerivative || own.is_empty() {
        return Ok(inner);
    }
    let (odd, even): (Vec<usize>, Vec<usize>) =
        own.iter().partition(|&&slot| anticommutes(cx, slots[slot].index));
    let own = match (odd.len(), even.len()) {
        (0 | 1, _) => vec![Young::row(own)],
        (_, 0) => vec![Young::column(odd)],
        _ => vec![Young::column(odd), Young::row(even)],
    };
    Ok([own, inner].concat())
}

/// As in Cadabra, only the first argument counts, and of a product only the first factor.
fn of_argument(cx: &Context, operator: &Expr, bianchi: Bianchi) -> Result<Vec<Young>> {
    let Some(offset) = operator.children().iter().position(|child| !child.is_index()) else {
        return Ok(Vec::new());
    };
    let argument = &operator.children()[offset];
    let inner = match argument.name {
        Name::PRODUCT => of_argument(cx, argument, bianchi)?,
        _ => tableaux(cx, argument, bianchi)?,
    };
    Ok(inner.iter().map(|tableau| tableau.renumbered(|slot| slot + offset)).collect())
}

/// `tableau` with one more box in its first row.
fn with_box(mut tableau: Young, slot: usize) -> Young {
    match tableau.rows.first_mut() {
        Some(row) => row.push(slot),
        None => tableau.rows.push(vec![slot]),
    }
    tableau
}
