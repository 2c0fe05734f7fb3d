//! Whether two factors may be exchanged, and at what sign.
//!
//! Three things have a say: what is declared of the objects (`exchange`), the degrees of forms in
//! a wedge product (`forms`), and the pairing of spinors into bilinears (`spinors`).

mod declared;
mod exchange;
mod forms;
mod spinors;

pub use forms::{has_degree, is_odd_form, swap_of_degrees};
pub use spinors::is_open_spinor;
pub(crate) use spinors::takes_whole_bilinears;

use self::declared::{alike, listed};
use self::exchange::{Exchange, Within};
use crate::{Context, Expr, Kind, Kinds, Name};

/// What exchanging two neighbouring factors does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swap {
    Commutes,
    Anticommutes,
    Forbidden,
}

/// Everything that can make an object fail to commute.
pub const AFFECTS_ORDER: Kinds = Kinds::COMMUTATION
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
    if are_powers_of_one_base(left, right) {
        return Swap::Commutes;
    }
    if spinors::breaks_bilinear(cx, left, right) {
        return Swap::Forbidden;
    }
    let of_objects = Exchange::new(cx, Within::Product).of(left, right);
    of_objects.then(swap_of_degrees(cx, product, left, right))
}

/// As [`swap`], for a spinor whose partner moves with it.
pub(crate) fn swap_with_partner(cx: &Context, left: &Expr, right: &Expr) -> Swap {
    Exchange::new(cx, Within::Product).of(left, right)
}

/// As [`swap`], for factors whose implicit indices are written out or traced over.
pub fn swap_ignoring_implicit(cx: &Context, left: &Expr, right: &Expr) -> Swap {
    Exchange::new(cx, Within::Components).with_odd_fields().of(left, right)
}

/// What `left` picks up from `right` on its way round a trace: only Grassmann parity counts.
/// It is forbidden if that parity is not known, as for the sum of an odd and an even term.
pub fn swap_round_trace(cx: &Context, left: &Expr, right: &Expr) -> Swap {
    let exchange = Exchange::new(cx, Within::Trace);
    let as_fields = exchange.with_odd_fields().of(left, right);
    if as_fields != exchange.of(left, right) {
        cx.warn(
            "`ImplicitIndex` objects that anticommute are taken as Grassmann-odd, so they change \
             sign on their way round a trace. If their entries are numbers, declare them `Matrix`.",
        );
    }
    as_fields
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

/// Even a matrix commutes with its own powers. Its derivative does not, so parts are not asked.
fn are_powers_of_one_base(left: &Expr, right: &Expr) -> bool {
    fn base(power: &Expr) -> Option<&Expr> {
        match (power.name, power.children()) {
            (Name::POWER, [base, exponent]) if exponent.is_number() => Some(base),
            _ => None,
        }
    }
    match (base(left), base(right)) {
        (None, None) => false,
        (this, that) => this.unwrap_or(left).is_like(that.unwrap_or(right)),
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
            ("M", "M**(-1)", Commutes),
            ("M", "D{M**(-1)}", Forbidden),
            ("R", "tr(S q)", Commutes),
            ("p", "tr(S q)", Anticommutes),
            ("z", "U", Anticommutes),
        ] {
            let found = swap(&session.context(), &session.parse(left), &session.parse(right));
            assert_eq!(found, expected, "{left} with {right}");
        }
    }

    #[track_caller]
    fn assert_swaps(declarations: &[&str], cases: &[(&str, &str, Swap)]) {
        let session = Session::new(declarations);
        for (left, right, expected) in cases {
            let found = swap(&session.context(), &session.parse(left), &session.parse(right));
            assert_eq!(found, *expected, "{left} with {right}");
        }
    }

    #[test]
    fn a_function_passes_only_what_its_argument_commutes_with() {
        assert_swaps(
            &["{M, N}::Matrix", "{p, q, r}::AntiCommuting", "tr{#}::Trace"],
            &[
                (r"\exp(M)", "N", Forbidden),
                ("f(M)", "g(x, N)", Forbidden),
                (r"\exp(tr(M))", "N", Commutes),
                (r"\dot{p}", "q", Forbidden),
                (r"\exp(p r)", "q", Commutes),
                ("F(x, p)", "q", Commutes),
            ],
        );
    }

    #[test]
    fn entries_anticommute_only_if_they_are_odd() {
        assert_swaps(
            &[
                "{M, N}::Matrix",
                "{s, t}::Spinor",
                "{v, w}::ImplicitIndex",
                "{M, N, s, t, v, w}::AntiCommuting",
            ],
            &[
                ("M", "N", Anticommutes),
                ("(M)_{i j}", "(N)_{k l}", Commutes),
                ("(M)_{i j}", "N", Commutes),
                ("(M)_{i j}", "(s)_{k}", Commutes),
                ("(s)_{i}", "(t)_{j}", Anticommutes),
                ("(v)_{i}", "(w)_{j}", Anticommutes),
            ],
        );
    }

    #[test]
    fn a_barred_spinor_stays_with_its_partner() {
        assert_swaps(
            &[
                r"\bar{#}::DiracBar",
                "D{#}::Derivative",
                "{s, t, u}::Spinor",
                "{s, t, u, p}::AntiCommuting",
            ],
            &[
                ("t", r"\bar{s}", Forbidden),
                (r"D{\bar{s}}", "t + u", Forbidden),
                (r"\bar{s}", "p", Anticommutes),
                (r"D{\bar{s} t}", r"\bar{u}", Commutes),
            ],
        );
    }

    #[test]
    fn parity_counts_round_a_trace_whatever_the_matrices_do() {
        let session = Session::new(&["{M, N}::NonCommuting", "{p, q}::AntiCommuting"]);
        let round = |left, right| {
            swap_round_trace(&session.context(), &session.parse(left), &session.parse(right))
        };
        assert_eq!(round("p M", "q N"), Anticommutes);
        assert_eq!(round("p M + N", "q N"), Forbidden);
    }
}
