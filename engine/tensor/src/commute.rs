//! Whether two factors may be exchanged, and at what sign.

use crate::implicit::{explicit_form, open_spaces, overlap, own_spaces};
use crate::indices::for_each_slot;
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
    .and(Kinds::of(&[Kind::DifferentialForm, Kind::ExteriorDerivative]));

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
    !cx.may_be(factor.name, AFFECTS_ORDER)
        && factor.children().iter().all(|child| commutes_freely(cx, child))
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
    Exchange { cx, within: Within::Product }
        .of(left, right)
        .then(swap_of_degrees(cx, product, left, right))
}

/// What the degrees of two forms add to exchanging them in `product`. A list that holds both overrides it.
pub fn swap_of_degrees(cx: &Context, product: Name, left: &Expr, right: &Expr) -> Swap {
    if product != Name::WEDGE || listed(cx, left, right).is_some() {
        return Swap::Commutes;
    }
    match (is_odd_form(cx, left), is_odd_form(cx, right)) {
        (Some(this), Some(that)) => Swap::odd(this && that),
        _ if !is_form(cx, left) || !is_form(cx, right) => Swap::Commutes,
        _ => Swap::Forbidden,
    }
}

/// As [`swap`], for factors whose implicit indices are written out or traced over.
pub fn swap_ignoring_implicit(cx: &Context, left: &Expr, right: &Expr) -> Swap {
    Exchange { cx, within: Within::Components }.of(left, right)
}

/// Whether a declaration says in so many words that the two commute.
pub fn are_declared_commuting(cx: &Context, left: &Expr, right: &Expr) -> bool {
    listed(cx, left, right).or_else(|| alike(cx, left, right)) == Some(Swap::Commutes)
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
        return cx.property(factor, Kind::DifferentialForm).is_some()
            && swap_in(cx, product, factor, factor) == Swap::Anticommutes;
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
    let of_arguments =
        || form.arguments().try_fold(false, |odd, part| Some(odd ^ is_odd_form(cx, part)?));
    match form.name {
        Name::SUM => form.children().first().map_or(Some(false), |term| is_odd_form(cx, term)),
        Name::PRODUCT | Name::WEDGE => of_arguments(),
        _ if cx.is(form, Kind::ExteriorDerivative) => of_arguments().map(|odd| !odd),
        _ if cx.is(form, Kinds::OPERATOR) => of_arguments(),
        _ => Some(false),
    }
}

fn is_form(cx: &Context, factor: &Expr) -> bool {
    factor.descendants().any(|part| cx.is(part, Kind::DifferentialForm | Kind::ExteriorDerivative))
}

/// What a `Self...` declaration says that covers both.
fn alike(cx: &Context, left: &Expr, right: &Expr) -> Option<Swap> {
    let this = cx.property(left, Kinds::SELF_COMMUTATION)?;
    (cx.property(right, Kinds::SELF_COMMUTATION)?.id == this.id).then(|| Swap::of(this.kind))
}

/// What a list says that has the two in different entries.
fn listed(cx: &Context, left: &Expr, right: &Expr) -> Option<Swap> {
    let (these, those) =
        (entries(cx, left, Kinds::COMMUTATION), entries(cx, right, Kinds::COMMUTATION));
    let together = |this: &&&Declaration| {
        those.iter().any(|that| that.property.id == this.property.id && that.place != this.place)
    };
    these.iter().find(together).map(|found| Swap::of(found.property.kind))
}

/// The declarations of `object` and of what it wraps as an accent.
fn entries<'a>(
    cx: &Context<'a>,
    object: &Expr,
    kinds: Kinds,
) -> smallvec::SmallVec<[&'a Declaration; 2]> {
    let mut all = cx.declarations(object, kinds);
    if let [wrapped] = object.children()
        && cx.is(object, Kinds::ACCENT)
    {
        all.extend(entries(cx, wrapped, kinds));
    }
    all
}

/// What still holds two factors in place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    /// Everything.
    Product,
    /// Not their implicit indices, which are written out or traced over.
    Components,
    /// Only their Grassmann parity: one is inside a trace, which is a number whatever its matrices do.
    Trace,
}

#[derive(Clone, Copy)]
struct Exchange<'a> {
    cx: &'a Context<'a>,
    within: Within,
}

impl Exchange<'_> {
    fn of(self, left: &Expr, right: &Expr) -> Swap {
        let cx = self.cx;
        let are_matrices = || overlap(&own_spaces(cx, left), &own_spaces(cx, right));
        let declared = listed(cx, left, right).or_else(|| {
            match self.within == Within::Product && are_matrices() {
                true => Some(Swap::Forbidden),
                false => alike(cx, left, right),
            }
        });
        let is_spinor = |factor: &Expr| cx.property(factor, Kind::Spinor).is_some();
        match declared {
            Some(Swap::Forbidden) if self.within == Within::Trace => Swap::Commutes,
            Some(_) if self.within == Within::Trace && are_matrices() && !is_spinor(left) => {
                Swap::Commutes
            }
            Some(sign) => sign,
            None => (self.by_parts(left, right).or_else(|| self.by_parts(right, left)))
                .or_else(|| self.by_components(left, right))
                .unwrap_or_else(|| self.by_indices(left, right)),
        }
    }

    /// What is declared of the explicit forms.
    fn by_components(self, left: &Expr, right: &Expr) -> Option<Swap> {
        let [this, that] =
            [left, right].map(|object| explicit_form(self.cx, object).map(|found| found.form));
        this.as_ref().or(that.as_ref())?;
        let (left, right) = (this.as_ref().unwrap_or(left), that.as_ref().unwrap_or(right));
        listed(self.cx, left, right).or_else(|| alike(self.cx, left, right))
    }

    /// `None` if `composite` is not made of parts.
    fn by_parts(self, composite: &Expr, other: &Expr) -> Option<Swap> {
        let cx = self.cx;
        if composite.is_leaf() || composite.is_index() {
            return None;
        }
        if let (Name::POWER, [base, exponent]) = (composite.name, composite.children()) {
            return Some(match (self.of(base, other), exponent.as_integer()) {
                _ if self.of(exponent, other) != Swap::Commutes => Swap::Forbidden,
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
        let is_product = matches!(
            composite.name,
            Name::PRODUCT | Name::WEDGE | Name::INDEX_BRACKET | Name::INTEGRAL | Name::HIDDEN
        ) || cx.is(composite, Kinds::OPERATOR | Kind::CommutingAsProduct);
        if !is_product {
            return None;
        }
        let within = match self.within {
            _ if cx.is(composite, Kind::Trace)
                && !overlap(&open_spaces(cx, composite), &open_spaces(cx, other)) =>
            {
                Within::Trace
            }
            Within::Product if composite.name == Name::INDEX_BRACKET => Within::Components,
            within => within,
        };
        let parts = Self { cx, within };
        Some(
            composite
                .children()
                .iter()
                .fold(Swap::Commutes, |sign, part| sign.then(parts.of(part, other))),
        )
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
        let odd_pairs = pairs.filter(|(this, that)| {
            (this.is_index() || that.is_index()) && self.are_odd(this, that)
        });
        Swap::odd(odd_pairs.count() % 2 == 1)
    }

    /// Unlike an object, an index of an anticommuting list anticommutes with itself too.
    fn are_odd(self, this: &Expr, that: &Expr) -> bool {
        let lists = |part| entries(self.cx, part, Kind::AntiCommuting | Kind::SelfAntiCommuting);
        let (these, those) = (lists(this), lists(that));
        these.iter().any(|this| those.iter().any(|that| that.property.id == this.property.id))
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
            "{R, S}::NonCommuting",
            "U::ImplicitIndex(U_{i j})",
            "{U_{i j}, z}::AntiCommuting",
        ]);
        for (left, right, expected) in [
            ("p", "D{q}", Anticommutes),
            ("p", "q r", Commutes),
            ("p", "q**3", Anticommutes),
            ("p", "q + x", Forbidden),
            ("p", r"\ldots{q + r}", Anticommutes),
            ("R", "x**S", Forbidden),
            (r"u_{\alpha}", r"v_{\beta}", Anticommutes),
            (r"D_{\alpha}{u_{\beta}}", r"v_{\beta}", Commutes),
            ("M", r"x \hat{N}", Forbidden),
            ("M", "tr(N M)", Commutes),
            ("R", "tr(S q)", Commutes),
            ("p", "tr(S q)", Anticommutes),
            ("z", "U", Anticommutes),
        ] {
            let found = swap(&session.context(), &session.parse(left), &session.parse(right));
            assert_eq!(found, expected, "{left} with {right}");
        }
    }
}
