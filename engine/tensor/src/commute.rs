//! Whether two factors may be exchanged, and at what sign.

use crate::indices::{classify, for_each_slot};
use crate::properties::Declaration;
use crate::{Context, Expr, Kind, Kinds, Name};

/// What exchanging two neighbouring factors does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swap {
    Commutes,
    Anticommutes,
    Forbidden,
}

/// Everything that can make an object fail to commute.
const AFFECTS_ORDER: Kinds = Kinds::COMMUTATION
    .and(Kinds::SELF_COMMUTATION)
    .and(Kinds::IMPLICIT_INDEX)
    .and(Kinds::of(&[Kind::DifferentialForm, Kind::ExteriorDerivative, Kind::DerivativeOp]));

impl Swap {
    /// One exchange after another.
    pub fn then(self, other: Self) -> Self {
        match (self, other) {
            (Self::Forbidden, _) | (_, Self::Forbidden) => Self::Forbidden,
            _ if self == other => Self::Commutes,
            _ => Self::Anticommutes,
        }
    }

    /// Whether the sign changes; `None` if the exchange is forbidden.
    pub fn flips_sign(self) -> Option<bool> {
        (self != Self::Forbidden).then_some(self == Self::Anticommutes)
    }

    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Commuting | Kind::SelfCommuting => Self::Commutes,
            Kind::AntiCommuting | Kind::SelfAntiCommuting => Self::Anticommutes,
            _ => Self::Forbidden,
        }
    }

    fn odd(is_odd: bool) -> Self {
        if is_odd { Self::Anticommutes } else { Self::Commutes }
    }
}

/// True only if `factor` commutes with everything. Much cheaper than asking for each pair.
pub fn commutes_freely(cx: &Context, factor: &Expr) -> bool {
    !cx.may_be(factor.name, AFFECTS_ORDER) && factor.children().iter().all(|child| commutes_freely(cx, child))
}

/// Exchanging two factors of an ordinary product.
pub fn swap(cx: &Context, left: &Expr, right: &Expr) -> Swap {
    swap_in(cx, Name::PRODUCT, left, right)
}

/// Exchanging two factors of `product`, which is [`Name::PRODUCT`] or [`Name::WEDGE`].
pub fn swap_in(cx: &Context, product: Name, left: &Expr, right: &Expr) -> Swap {
    if commutes_freely(cx, left) || commutes_freely(cx, right) {
        return Swap::Commutes;
    }
    let as_objects = Exchange { cx, implicit: true }.of(left, right);
    if product != Name::WEDGE || listed(cx, left, right).is_some() {
        return as_objects;
    }
    as_objects.then(match (is_odd_form(cx, left), is_odd_form(cx, right)) {
        (Some(false), _) | (_, Some(false)) => Swap::Commutes,
        (Some(true), Some(true)) => Swap::Anticommutes,
        _ => Swap::Forbidden,
    })
}

/// As [`swap`], for factors whose implicit indices are written out or traced over.
pub fn swap_ignoring_implicit(cx: &Context, left: &Expr, right: &Expr) -> Swap {
    Exchange { cx, implicit: false }.of(left, right)
}

/// Moving `factor` across all of `others`.
pub fn pass<'a>(cx: &Context, factor: &Expr, others: impl IntoIterator<Item = &'a Expr>) -> Swap {
    if commutes_freely(cx, factor) {
        return Swap::Commutes;
    }
    others.into_iter().fold(Swap::Commutes, |sign, other| sign.then(swap(cx, factor, other)))
}

/// Whether two copies of `factor` side by side in `product` make it vanish.
pub fn squares_to_zero(cx: &Context, factor: &Expr, product: Name) -> bool {
    if product == Name::WEDGE {
        return swap_in(cx, product, factor, factor) == Swap::Anticommutes;
    }
    cx.property(factor, Kind::SelfAntiCommuting).is_some()
        && cx.property(factor, Kinds::IMPLICIT_INDEX).is_none()
}

/// Whether the degree of `form` is odd; `None` if that depends on a symbol.
pub fn is_odd_form(cx: &Context, form: &Expr) -> Option<bool> {
    if let Some(found) = cx.declaration(form, Kind::DifferentialForm) {
        return found
            .property
            .argument("degree")
            .map_or(Some(false), |degree| Some(degree.as_integer()? % 2 != 0));
    }
    let of_arguments = || form.arguments().try_fold(false, |odd, part| Some(odd ^ is_odd_form(cx, part)?));
    match form.name {
        Name::SUM => form.children().first().map_or(Some(false), |term| is_odd_form(cx, term)),
        Name::PRODUCT | Name::WEDGE => of_arguments(),
        _ if cx.is(form, Kind::ExteriorDerivative) => of_arguments().map(|odd| !odd),
        _ if cx.is(form, Kinds::OPERATOR) => of_arguments(),
        _ => Some(false),
    }
}

/// What a list says that has the two in different entries.
fn listed(cx: &Context, left: &Expr, right: &Expr) -> Option<Swap> {
    let (these, those) = (entries(cx, left, Kinds::COMMUTATION), entries(cx, right, Kinds::COMMUTATION));
    let together = |this: &&&Declaration| {
        those.iter().any(|that| that.property.id == this.property.id && that.place != this.place)
    };
    these.iter().find(together).map(|found| Swap::of(found.property.kind))
}

/// The declarations of `object` and of what it wraps as an accent.
fn entries<'a>(cx: &Context<'a>, object: &Expr, kinds: Kinds) -> smallvec::SmallVec<[&'a Declaration; 2]> {
    let mut all = cx.declarations(object, kinds);
    if let [wrapped] = object.children()
        && cx.is(object, Kinds::ACCENT)
    {
        all.extend(entries(cx, wrapped, kinds));
    }
    all
}

#[derive(Clone, Copy)]
struct Exchange<'a> {
    cx: &'a Context<'a>,
    /// Whether implicit indices still hold the factors in place.
    implicit: bool,
}

impl Exchange<'_> {
    fn of(self, left: &Expr, right: &Expr) -> Swap {
        let cx = self.cx;
        if let Some(sign) = listed(cx, left, right) {
            return sign;
        }
        let is_operator = |factor: &Expr| cx.is(factor, Kind::DerivativeOp);
        if (self.implicit && self.share_implicit_indices(left, right))
            || is_operator(left)
            || is_operator(right)
        {
            return Swap::Forbidden;
        }
        if let Some(this) = cx.property(left, Kinds::SELF_COMMUTATION)
            && cx.property(right, Kinds::SELF_COMMUTATION).is_some_and(|that| that.id == this.id)
        {
            return Swap::of(this.kind);
        }
        self.by_parts(left, right)
            .or_else(|| self.by_parts(right, left))
            .unwrap_or_else(|| self.by_indices(left, right))
    }

    /// `None` if `composite` is not made of parts.
    fn by_parts(self, composite: &Expr, other: &Expr) -> Option<Swap> {
        let cx = self.cx;
        if composite.is_leaf() || composite.is_index() {
            return None;
        }
        if let (Name::POWER, [base, exponent]) = (composite.name, composite.children()) {
            return Some(match (self.of(base, other), exponent.as_integer()) {
                (Swap::Anticommutes, Some(exponent)) => Swap::odd(exponent % 2 != 0),
                (Swap::Anticommutes, None) => Swap::Forbidden,
                (sign, _) => sign,
            });
        }
        if composite.name == Name::SUM || cx.is(composite, Kind::CommutingAsSum) {
            let mut signs = composite.arguments().map(|term| self.of(term, other));
            let first = signs.next()?;
            return Some(if signs.all(|sign| sign == first) { first } else { Swap::Forbidden });
        }
        let is_product =
            matches!(composite.name, Name::PRODUCT | Name::WEDGE | Name::INDEX_BRACKET | Name::INTEGRAL)
                || cx.is(composite, Kinds::OPERATOR | Kind::CommutingAsProduct);
        if !is_product {
            return None;
        }
        let parts = Self { implicit: self.implicit && !self.closes_implicit_indices(composite), ..self };
        Some(composite.children().iter().fold(Swap::Commutes, |sign, part| sign.then(parts.of(part, other))))
    }

    fn closes_implicit_indices(self, composite: &Expr) -> bool {
        if composite.name == Name::INDEX_BRACKET {
            return true;
        }
        let Some(trace) = self.cx.declaration(composite, Kind::Trace) else { return false };
        trace.property.argument("indices").is_none_or(|traced| {
            composite.descendants().all(|part| {
                self.implicit_sets(part).is_none_or(|sets| sets.iter().all(|set| *set == traced.name))
            })
        })
    }

    /// Each pair of indices, or of an index and an object, that a list declares anticommuting gives a sign.
    fn by_indices(self, left: &Expr, right: &Expr) -> Swap {
        let parts = |object| {
            let mut parts = vec![object];
            if self.cx.declaration(object, Kinds::COMMUTATION).is_none() {
                for_each_slot(self.cx, object, &mut |slot| parts.push(slot.index));
            }
            parts
        };
        let (these, those) = (parts(left), parts(right));
        let pairs = these.iter().flat_map(|this| those.iter().map(move |that| (this, that)));
        let odd_pairs =
            pairs.filter(|(this, that)| (this.is_index() || that.is_index()) && self.are_odd(this, that));
        Swap::odd(odd_pairs.count() % 2 == 1)
    }

    /// Unlike an object, an index of an anticommuting list anticommutes with itself too.
    fn are_odd(self, this: &Expr, that: &Expr) -> bool {
        let lists = |part| entries(self.cx, part, Kind::AntiCommuting | Kind::SelfAntiCommuting);
        let (these, those) = (lists(this), lists(that));
        these.iter().any(|this| those.iter().any(|that| that.property.id == this.property.id))
    }

    fn share_implicit_indices(self, left: &Expr, right: &Expr) -> bool {
        match self.implicit_sets(left).zip(self.implicit_sets(right)) {
            None => false,
            Some((these, those)) => {
                these.is_empty() || those.is_empty() || these.iter().any(|set| those.contains(set))
            }
        }
    }

    /// The sets of the implicit indices of `object`; empty if they are not known.
    fn implicit_sets(self, object: &Expr) -> Option<Vec<Name>> {
        let found = self.cx.inherited(object, Kinds::IMPLICIT_INDEX, Kinds::ACCENT)?;
        let Some(explicit) =
            found.property.argument("explicit").and_then(|form| classify(self.cx, form).ok())
        else {
            return Some(found.property.argument("name").map(|set| set.name).into_iter().collect());
        };
        let is_hidden = |index: &&Expr| !found.pattern.indices().any(|written| written.is_same_index(index));
        let sets = explicit.all().filter(is_hidden).map(|index| Some(self.cx.index_set(index)?.name));
        Some(sets.collect::<Option<_>>().unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::{Swap::*, *};
    use crate::testing::Session;

    #[test]
    fn signs_follow_from_the_parts() {
        let session = Session::new(&[
            "{p, q, r}::AntiCommuting",
            r"{\alpha, \beta}::Indices",
            r"{\alpha, \beta}::AntiCommuting",
            "{M, N}::Matrix",
            "D{#}::Derivative",
            "tr{#}::Trace",
        ]);
        for (left, right, expected) in [
            ("p", "D{q}", Anticommutes),
            ("p", "q r", Commutes),
            ("p", "q**3", Anticommutes),
            ("p", "q + x", Forbidden),
            (r"u_{\alpha}", r"v_{\beta}", Anticommutes),
            (r"D_{\alpha}{u_{\beta}}", r"v_{\beta}", Commutes),
            ("M", r"x \hat{N}", Forbidden),
            ("M", "tr(N M)", Commutes),
        ] {
            let found = swap(&session.context(), &session.parse(left), &session.parse(right));
            assert_eq!(found, expected, "{left} with {right}");
        }
    }
}
