//! What reading an expression does to it.

use crate::testing::Session;

#[track_caller]
fn assert_reads(cases: &[(&str, &str)]) {
    let session = Session::new(&[
        r"\partial{#}::PartialDerivative",
        r"\delta{#}::KroneckerDelta",
        r"h{#}::Diagonal",
        r"{t, r}::Coordinate",
        r"k::Integer",
        r"\theta::SelfAntiCommuting",
    ]);
    for (text, expected) in cases {
        assert_eq!(session.show(&session.parse(text)), *expected, "reading {text}");
    }
}

#[test]
fn numbers_move_to_the_front_and_into_sums() {
    assert_reads(&[
        ("3 u (5 v)", "15u v"),
        ("-2 (u - v)", "-2u + 2v"),
        ("2 u (v + w)", "2u (v + w)"),
        (r"\partial_{a}{-4 u}", r"-4\partial_{a}(u)"),
        (r"\hat{3}", r"3\hat{1}"),
        (r"\int{3}{x}", r"3\int{1}{x}"),
    ]);
}

#[test]
fn powers_are_simplified_only_where_that_is_safe() {
    assert_reads(&[
        ("u/(3 v)", " 1/3 u (v)**(-1)"),
        ("(3 u**2)**2", "9(u)**4"),
        ("(u**2)**p", "((u)**2)**(p)"),
        ("(3 u**2)**k", "3**(k) (u)**(2k)"),
        ("u**v**w", "(u)**((v)**(w))"),
        ("5 3**u", "5 3**(u)"),
        ("(u**2)**(k/2)", "((u)**2)**( 1/2 k)"),
        ("0**(1 - p) + 0**0 + 0**2", "0**(1-p) + 1"),
    ]);
}

#[test]
fn operations_on_an_equation_act_on_both_sides() {
    assert_reads(&[
        ("p q (u = v) s", "p q u s = p q v s"),
        ("-(u = v)", "-u = -v"),
        (r"3 \partial_{a}{u = v}", r"3\partial_{a}(u) = 3\partial_{a}(v)"),
    ]);
}

#[test]
fn declarations_bring_their_own_rules() {
    assert_reads(&[
        (r"\partial_{a}{2 \partial_{b}{u}}", r"2\partial_{a b}(u)"),
        (r"\partial_{a}{7}", "0"),
        (r"\partial_{a} u", r"\partial_{a} u"),
        (r"4 \delta_{2 2} + \delta_{1 2}", "4"),
        ("h_{t r} + h_{t}^{t}", "h_{t}^{t}"),
        (r"\iu u \iu \iu", r"-u \iu"),
        (r"u \theta \theta", "0"),
        (r"2 \components_{r a}({{r, t} = x, {t, t} = y})", r"\components_{a}({{t} = 2x})"),
    ]);
}
