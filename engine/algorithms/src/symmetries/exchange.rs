//! The symmetry of a whole product: that of each factor, and the exchange of identical ones.

use itertools::Itertools;

use super::catalogue::{Catalogue, Form, FormSlot, Purpose, skeleton};
use crate::spinors::{flips_sign, spinor};
use cdbls_symmetry::{SlotGroup, Symmetry};
use cdbls_tensor::commute::{self, Swap};
use cdbls_tensor::matching::value_fits;
use cdbls_tensor::properties::Position;
use cdbls_tensor::{Context, Error, ErrorKind, Expr, Kind, Kinds, Result};

/// Factors that may trade their indices.
struct Class {
    members: Vec<usize>,
    odd: bool,
}

/// The permutations of the slots of a product of factors of these `forms` that change at most its
/// sign.
pub fn slot_group(cx: &Context, catalogue: &Catalogue, forms: &[&Form]) -> Result<SlotGroup> {
    let mut size = 0;
    let mut overlapping = Vec::new();
    let mut factors = Vec::new();
    for form in forms {
        let mut parts = form
            .tableaux
            .iter()
            .map(|tableau| tableau.monoterm_symmetry().shifted(size))
            .collect_vec();
        if !parts.iter().flat_map(Symmetry::slots).all_unique() {
            overlapping.append(&mut parts);
        }
        let taken = parts.iter().flat_map(Symmetry::slots).collect_vec();
        parts.extend(
            (size..size + form.slots.len())
                .filter(|slot| !taken.contains(slot))
                .map(Symmetry::Slot),
        );
        factors.push(Symmetry::Each(parts));
        size += form.slots.len();
    }
    let mut classes = bilinears(cx, catalogue, forms);
    classes.extend(identical_factors(cx, catalogue, forms)?);
    let exchanges = classes.into_iter().map(|Class { members, odd }| {
        let take =
            |member: usize| std::mem::replace(&mut factors[member], Symmetry::Each(Vec::new()));
        Symmetry::Exchange { odd, parts: members.into_iter().map(take).collect() }
    });
    let mut parts = exchanges.collect_vec();
    parts.append(&mut factors);
    SlotGroup::new(size, &Symmetry::Each(parts)).with_overlapping(&overlapping).ok_or_else(|| {
        Error::new(
            ErrorKind::Limit,
            "Young tableaux that share indices generate too large a group.",
        )
        .with_hint("declare each tensor with tableaux that have no index in common")
    })
}

/// Each factor joins the earliest class whose first member it resembles and can trade places with.
fn identical_factors(cx: &Context, catalogue: &Catalogue, forms: &[&Form]) -> Result<Vec<Class>> {
    let mut classes: Vec<Class> = Vec::new();
    for (at, form) in forms.iter().enumerate() {
        cx.check_interrupt()?;
        if form.slots.is_empty() || spinor(cx, &form.example).is_some() {
            continue;
        }
        let joined = classes.iter_mut().find_map(|class| {
            let first = class.members[0];
            let odd = resembles(cx, catalogue, forms[first], form)
                .then(|| exchange(cx, &forms[first..=at]))??;
            (class.members.len() == 1 || class.odd == odd).then_some((class, odd))
        });
        match joined {
            Some((class, odd)) => {
                class.members.push(at);
                class.odd = odd;
            }
            None => classes.push(Class { members: vec![at], odd: false }),
        }
    }
    Ok(classes)
}

/// Whether exchanging the first and last of `factors` costs a sign; `None` if they cannot be
/// exchanged.
fn exchange(cx: &Context, factors: &[&Form]) -> Option<bool> {
    let [left, between @ .., right] = factors else { return None };
    if left.plain_symmetry.is_some() && right.plain_symmetry.is_some() {
        return Some(false);
    }
    let left = &left.example;
    let right = &right.example;
    let swap = |one: &Expr, other: &Expr| {
        let declared =
            |factor| cx.property(factor, Kind::SelfCommuting).map(|property| property.id);
        match commute::swap(cx, one, other) {
            // Matrices that are said to commute with each other do.
            Swap::Forbidden if declared(one).is_some() && declared(one) == declared(other) => {
                Swap::Commutes
            }
            sign => sign,
        }
    };
    let passes =
        between.iter().flat_map(|other| [swap(left, &other.example), swap(right, &other.example)]);
    passes.fold(swap(left, right), Swap::then).flips_sign()
}

/// Whether `later` is the same tensor as `first`. In rewriting, this is as choosy as Cadabra.
fn resembles(cx: &Context, catalogue: &Catalogue, first: &Form, later: &Form) -> bool {
    first.skeleton == later.skeleton
        && first.tableaux == later.tableaux
        && first.summands == later.summands
        && (catalogue.purpose != Purpose::Rewriting
            || slots_fit(cx, catalogue, &first.slots, &later.slots))
}

fn slots_fit(cx: &Context, catalogue: &Catalogue, first: &[FormSlot], later: &[FormSlot]) -> bool {
    first.iter().zip(later).all(|(this, that)| {
        let pattern = catalogue.index(this.occupant);
        let index = catalogue.index(that.occupant);
        let same_position = this.occupant.role == that.occupant.role;
        let index_fits = match (pattern.is_value, index.is_value) {
            (true, _) => this.occupant.index == that.occupant.index,
            (false, true) => {
                value_fits(cx, &pattern.expr, &index.expr)
                    || (pattern.position.is_none() && !index.expr.is_number())
            }
            (false, false) => pattern.set == index.set,
        };
        let contraction_fits = this.partner.is_none_or(|partner| {
            later[partner].occupant.index == that.occupant.index
                && same_position == (first[partner].occupant.role == later[partner].occupant.role)
        });
        index_fits
            && contraction_fits
            && (same_position || pattern.position == Some(Position::Free))
    })
}

/// The two ends of each bilinear in one Majorana spinor.
fn bilinears(cx: &Context, catalogue: &Catalogue, forms: &[&Form]) -> Vec<Class> {
    let mut classes = Vec::new();
    let mut open = None;
    for at in forms.iter().positions(|form| spinor(cx, &form.example).is_some()) {
        match open.take() {
            Some(left) if !cx.is(&forms[at].example, Kind::DiracBar) => {
                let flip = majorana_flip(cx, catalogue, &forms[left..=at]);
                classes.extend(flip.map(|odd| Class { members: vec![left, at], odd }));
            }
            _ => open = Some(at),
        }
    }
    classes
}

/// Whether flipping the bilinear `factors` costs a sign; `None` if it cannot be flipped.
fn majorana_flip(cx: &Context, catalogue: &Catalogue, factors: &[&Form]) -> Option<bool> {
    let [left, between @ .., right] = factors else { return None };
    let unbarred = match left.example.children() {
        [content] if cx.is(&left.example, Kind::DiracBar) => content,
        _ => &left.example,
    };
    let property =
        |kinds: Kinds| cx.inherited(unbarred, kinds, Kinds::OPERATOR).map(|found| &found.property);
    let is_same_spinor = skeleton(cx, unbarred) == skeleton(cx, &right.example)
        && left.tableaux == right.tableaux
        && slots_fit(cx, catalogue, &left.slots, &right.slots);
    if left.slots.is_empty() || !is_same_spinor {
        return None;
    }
    let (gammas, others): (Vec<&Form>, Vec<&Form>) =
        between.iter().partition(|form| cx.is(&form.example, Kind::GammaMatrix));
    commute::pass(cx, unbarred, others.iter().map(|form| &form.example)).flips_sign()?;
    // Other spinors can be flipped only in the plain product of two-component notation.
    let is_plain = gammas.is_empty() && std::ptr::eq(unbarred, &left.example);
    if !is_plain && !property(Kind::Spinor.into())?.spinor()?.majorana {
        return None;
    }
    let rank = gammas.iter().at_most_one().ok()?.map_or(0, |gamma| gamma.slots.len());
    Some(flips_sign(rank) == property(Kind::SelfAntiCommuting.into()).is_some())
}
