//! What the commutation properties say of two objects, without looking at their parts.

use smallvec::SmallVec;

use super::Swap;
use crate::properties::Declaration;
use crate::{Context, Expr, Kind, Kinds};

/// What a `Self...` declaration says that covers both.
pub fn alike(cx: &Context, left: &Expr, right: &Expr) -> Option<Swap> {
    let this = cx.property(left, Kinds::SELF_COMMUTATION)?;
    let that = cx.property(right, Kinds::SELF_COMMUTATION)?;
    (this.id == that.id).then(|| meaning(this.kind))
}

/// What a list says that has the two in different entries.
pub fn listed(cx: &Context, left: &Expr, right: &Expr) -> Option<Swap> {
    let these = entries(cx, left, Kinds::COMMUTATION);
    let those = entries(cx, right, Kinds::COMMUTATION);
    let together = |this: &&&Declaration| {
        those.iter().any(|that| that.property.id == this.property.id && that.place != this.place)
    };
    these.iter().find(together).map(|found| meaning(found.property.kind))
}

/// The declarations of `object` and of what it wraps as an accent.
pub fn entries<'a>(
    cx: &Context<'a>,
    object: &Expr,
    kinds: Kinds,
) -> SmallVec<[&'a Declaration; 2]> {
    let mut all = cx.declarations(object, kinds);
    if let [wrapped] = object.children()
        && cx.is(object, Kinds::ACCENT)
    {
        all.extend(entries(cx, wrapped, kinds));
    }
    all
}

fn meaning(kind: Kind) -> Swap {
    match kind {
        Kind::Commuting | Kind::SelfCommuting => Swap::Commutes,
        Kind::AntiCommuting | Kind::SelfAntiCommuting => Swap::Anticommutes,
        _ => Swap::Forbidden,
    }
}
