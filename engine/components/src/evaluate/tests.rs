//! What the rules of `evaluate` are applied to, and what is never taken for a constant.

use crate::testing::Session;

fn session() -> Session {
    Session::new(&[
        r"{t, r}::Coordinate",
        r"{a, b, c, d}::Indices(plane, values={t, r}, position=fixed)",
        r"{i, j}::Indices(numbered, values={1, 2})",
        r"{m, n}::Indices(radial, parent=plane, values={r}, position=fixed)",
        r"\partial{#}::PartialDerivative",
        r"\nabla{#}::Derivative",
        r"g_{a b}::Metric",
        r"g^{a b}::InverseMetric",
        r"F_{a b}::AntiSymmetric",
        r"R_{a b c d}::RiemannTensor",
        r"G::Determinant(g_{a b})",
        r"\epsilon_{a b}::EpsilonTensor(metric=g_{a b})",
        r"N::Depends(r)",
        r"q::Depends(i)",
        r"J::ImaginaryI",
    ])
}

#[track_caller]
fn check(expr: &str, rules: &str, wanted: &str) {
    assert_eq!(session().run("evaluate", expr, &[rules]), wanted);
}

#[track_caller]
fn check_warns(expr: &str, rules: &str, wanted: &str) {
    let session = session();
    let cx = session.context();
    crate::evaluate(&cx, &session.parse(expr), &session.parse(rules), Default::default()).unwrap();
    let warnings = cx.take_warnings();
    assert!(matches!(&warnings[..], [only] if only.contains(wanted)), "{warnings:?}");
}

#[test]
fn single_components_are_looked_up() {
    check("V_{t} + V_{r} + V_{0}", "V_{t} = x", "x + V_{0}");
    check("T_{r a} u^{a}", "T_{t t} = 1, u^{t} = 1", "0");
    check(r"\partial_{r}{T_{t r}}", "T_{a b} = u_{a} u_{b}, u_{t} = r, u_{r} = r**2", "3(r)**2");
    check("k_{1} + k_{2}", "k_{1} = 3", "3 + k_{2}");
    check("k_{i} k_{i} + k_{2}", "k_{1} = 3", "9");
}

#[test]
fn rules_for_scalars_hold_inside_other_rules() {
    check(r"\partial_{a}{v^{a}}", "v^{r} = f r, f = h + 1, h = r", "2r + 1");
    check(r"\partial_{r}{N(r)**2}", "N = r", "2r");
    check(r"\partial_{r}{g_{r r}}", "g_{t t} = r, g_{r r} = -1/g_{t t}", "(r)**(-2)");
    check("T_{r r}", "g_{r r} = r, T_{r r} = p g_{r r}", "p g_{r r}");
    check("x + y", "x = 2 x, y = z, z = y", "2x + y");
}

#[test]
fn a_rule_for_the_variable_of_a_derivative_is_not_applied() {
    check(r"\partial_{a}{v^{a}}", "v^{r} = r**2, r = 3", "2r");
    check_warns(r"\partial_{a}{v^{a}}", "v^{r} = r**2, r = 3", "rule for `r` is not applied");
}

#[test]
fn a_rule_for_part_of_a_range_gives_only_that_part() {
    check("v_{a} u^{a}", "v_{t} = x, v_{m} = k_{m}, u^{t} = 1, u^{r} = 1", "x + k_{r}");
}

#[test]
fn expand_dummies_keeps_rules_out_of_derivatives_that_they_would_falsify() {
    let expand = |expr, rules| session().run("expand_dummies", expr, &[rules]);
    assert_eq!(expand(r"\nabla_{m}{v^{m}}", "v^{r} = 1, g_{t t} = r"), r"\nabla_{r}(v^{r})");
    assert_eq!(expand(r"u^{m} \partial_{m}{r}", "u^{r} = 1, r = 3"), r"\partial_{r}(r)");
}

#[test]
fn complete_refuses_a_matrix_that_it_does_not_have() {
    let session = session();
    for rules in ["g^{t t} = 1, g^{r r} = r", "g_{t t} = k_{i} k_{i}, g_{r r} = 1"] {
        assert!(session.try_run("complete", &session.parse(rules), &["G"]).is_err(), "{rules}");
    }
}

#[test]
fn symmetries_give_the_other_components() {
    let vectors = "u^{t} = 1, v^{r} = 1";
    check("g_{a b} v^{a} u^{b}", &format!("g_{{t r}} = x, {vectors}"), "x");
    check("F_{a b} v^{a} u^{b}", &format!("F_{{t r}} = x, {vectors}"), "-x");
    check("F_{r t}", "F_{t a} = E_{a}", "-E_{r}");
    check("R_{r t t r} + 2 R_{r t r t}", "R_{t r t r} = x", "x");
    check(r"\partial_{r t}{F_{r t}}", r"\partial_{t r}{F_{t r}} = x", "-x");
    check("g_{r t}", "g_{t r} = x, g_{r t} = 0", "0");
    check("T_{r t}", "T_{t r} = x", "0");
}

#[test]
fn what_the_rules_bear_on_is_no_constant() {
    check(r"\partial_{r}{G}", "g_{t t} = r", r"\partial_{r}(G)");
    check(r"\partial_{r}{A^{r}}", "A_{r} = r", r"\partial_{r}(A^{r})");
    check(r"\partial_{t t}{A_{r}}", r"\partial_{t}{A_{r}} = t", r"\partial_{t t}(A_{r})");
    check(r"\partial_{i}{q} v_{i}", "v_{1} = 1", r"\partial_{1}(q)");
}

#[test]
fn a_covariant_derivative_is_not_taken_for_a_partial_one() {
    let rules = "g_{r r} = 1, g_{t t} = r**2, v^{r} = r, u^{t} = 1, w_{t} = 1";
    check(r"u^{a} w_{b} \nabla_{a}{v^{b}}", rules, r"\nabla_{t}(v^{t})");
    check(r"u^{a} u^{b} \nabla_{a}{\nabla_{b}{r}}", rules, r"\nabla_{t}(\nabla_{t}(r))");
    check(r"v^{a} \nabla_{a}{r**2}", rules, "2(r)**2");
    check_warns(r"\nabla_{a}{v^{a}}", "v^{r} = r", "is not evaluated");
}

#[test]
fn conventions_that_are_kept_get_a_warning() {
    check_warns(r"\epsilon_{a b}", "g_{t t} = r", "as the symbol");
    check_warns("v_{a}", "v_{t} = 1, v_{t} = 2", "added up");
    check_warns(r"\partial_{i}{v_{i}}", "v_{1} = r", "counts as constant");
}

#[test]
fn decimals_leave_no_error_in_an_inverse() {
    let session = session();
    for entry in ["0.3 r", "r/0.3", "0.123456789 r + 0.7", "0.479425538604203 r"] {
        let metric = session.parse(&format!("g_{{t t}} = {entry}, g_{{t r}} = 0.1, g_{{r r}} = 1"));
        let rules = session.try_run("complete", &metric, &["g^{a b}"]).unwrap();
        let trace = session.parse("g^{a b} g_{a b} - 2");
        let rest = crate::evaluate(&session.context(), &trace, &rules, Default::default());
        assert_eq!(session.show(&rest.unwrap()), "0", "{entry}");
    }
}

#[test]
fn simplify_knows_what_is_declared() {
    assert_eq!(session().run("simplify", "N(r) - N + N(t) + V(N(r)) - V(N)", &[]), "N(t)");
    assert_eq!(session().run("simplify", r"\sqrt{-4}", &[]), "2J");
}

#[test]
fn assumptions_are_read_from_the_scope() {
    let mut session = session();
    session.scope.assume(&session.parse("0 < M < r/2, e**2 = 0"));
    assert_eq!(session.run("simplify", r"\sqrt{(2 M - r)**2} + \abs(M)", &[]), "-M + r");
    assert_eq!(session.run("evaluate", "v_{t}", &["v_{t} = 1/(1 + e)"]), "1-e");
    for (condition, message) in
        [("r < M", "contradict"), ("r", "no equation"), ("v_{a} = 0", "no commuting")]
    {
        let mut scope = session.scope.clone();
        scope.assume(&session.parse(condition));
        let error = crate::check_assumptions(&cdbls_tensor::Context::new(&scope)).unwrap_err();
        assert!(error.message().contains(message), "{error}");
    }
}
