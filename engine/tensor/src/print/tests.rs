//! Each printer on a few telling expressions.

use super::*;
use crate::testing::Session;

fn session() -> Session {
    Session::new(&[
        r"\partial{#}::PartialDerivative",
        r#"ket{A??}::LaTeXForm("|", A??, "\rangle")"#,
        r#"gb{#}::LaTeXForm("\bar{g}")"#,
    ])
}

#[track_caller]
fn assert_prints(print: fn(&crate::Context, &Expr) -> String, cases: &[(&str, &str)]) {
    let session = session();
    for (text, expected) in cases {
        assert_eq!(print(&session.context(), &session.parse(text)), *expected);
    }
}

#[test]
fn input_form_has_cadabras_spacing() {
    assert_prints(
        input_form,
        &[
            ("u - 3 v + w/5 - 3/7 x", "u-3v +  1/5 w -  3/7 x"),
            (r"\partial_{a}{u + v} f(x, y)/z", r"\partial_{a}((u + v)) f(x , y) (z)**(-1)"),
            (
                r"{T^{a}_{b c} -> \hat{u} g[x], _{p} -> _{q}}",
                r"{T^{a}_{b c} -> \hat{u} g[x], _{p} -> _{q}}",
            ),
        ],
    );
}

#[test]
fn str_has_letters_and_tables() {
    assert_prints(
        text,
        &[
            (r"\sin(\theta) -> \iu \xi", "sin(θ) → i ξ"),
            (r"\components_{a b}({{x, y} = 1})", "□_{ab}\n    {x, y} = 1\n"),
        ],
    );
}

#[test]
fn cadabras_latex_has_its_hints() {
    assert_prints(
        |cx, expr| cadabra_latex(cx, expr, false),
        &[
            ("u2 - v/3", r"{u_{2}}\discretionary{}{}{} - \frac{1}{3}\,v"),
            (r"\partial_{a}{gb^{b}_{c}} ket{n}", r"\partial_{a}{\bar{g}^{b}\,_{c}} |n\rangle"),
        ],
    );
    assert_prints(
        |cx, expr| cadabra_latex(cx, expr, true),
        &[("-3 u/v**2", r"-\frac{3\,u}{{v}^{2\,}}")],
    );
}

#[test]
fn unicode_is_compact() {
    assert_prints(
        unicode,
        &[
            (
                r"1/2 g^{a d} (\partial_{b}{g_{d c}} - \partial_{d}{gb_{b c}})",
                "1/2 g^ad (∂_b g_dc − ∂_d g\u{304}_bc)",
            ),
            (r"-3 M \sin(\theta)**2/(2 r**3) + 1/(r - M)", "−3 M sin² θ/(2 r³) + 1/(r − M)"),
            ("T_{u1 a} ket{n}", "T_{u1 a} |n⟩"),
            (r"\Gamma^{a}_{b} -> \components_{b}^{a}({{\phi, r} = -r})", "Γ^r_φ = −r"),
            (r"R = \components^{a}_{a}({{t, t} = 1})", "R = □^t_t = 1"),
            (r"x \components_{a}({{t} = 1, {r} = 2})", "x (□_t = 1, □_r = 2)"),
        ],
    );
}

#[test]
fn plain_latex_needs_no_macros() {
    assert_prints(
        latex,
        &[(r"\commutator{\del^{a}_{b}}{u}/x", r"\frac{\left[\mathrm{del}^{a}{}_{b}, u\right]}{x}")],
    );
}

#[test]
fn input_is_shown_as_written() {
    for (text, expected) in [
        (r"-2 @(x) - \frac{u + v}{3} \sqrt{w}", "−2 @(x) − (u + v)/3 √w"),
        (r"\frac{-u}{v}", "−u/v"),
        ("u**v**2", "u**(v²)"),
    ] {
        let tree = cdbls_syntax::maths::parse(text).unwrap().unwrap();
        assert_eq!(unicode(&session().context(), &crate::as_written(&tree)), expected);
    }
}

#[test]
fn pages_carry_their_signs() {
    let session = session();
    let expr = session.parse("u + v = w - 2 x");
    assert_eq!(piece_count(&expr, Form::Unicode), 4);
    assert_eq!(page(&session.context(), &expr, Form::Unicode, 1..9), ["+ v", "= w", "− 2 x"]);
    assert_eq!(page(&session.context(), &expr, Form::Input, 0..4).join(" "), "u + v = w -2x");
}

#[test]
fn repr_is_a_prefix_form() {
    assert_eq!(repr(&session().parse("2 T^{a}_{a} - f(x)")), r"\sum(2T^{a _a})(-1f(x))");
}
