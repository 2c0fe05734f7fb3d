//! Components, against results that were worked out by hand or that Cadabra gives.

use super::{mma_form, sympy_form};
use crate::testing::Session;
use cdbls_tensor::algorithm::Arguments;
use cdbls_tensor::walk::Sweep;
use cdbls_tensor::{ErrorKind, Expr, Value};

const VECTOR: &str = "V_{t} = t r**2, V_{r} = f";

fn session() -> Session {
    Session::new(&[
        r"{t, r}::Coordinate",
        r"{a, b, c, d, e}::Indices(plane, values={t, r}, position=independent)",
        r"{m, n}::Indices(flat, values={t, r})",
        r"{i, j, k}::Indices(space, values={1..3})",
        r"\partial{#}::PartialDerivative",
        r"\nabla{#}::Derivative",
        r"\epsilon{#}::EpsilonTensor",
        r"f::Depends(r, t)",
        r"g^{a b}::InverseMetric",
        r"g^{m n}::InverseMetric",
        r"G::Determinant(g_{a b})",
        r"{\psi^{a}, \chi_{a}}::AntiCommuting",
    ])
}

#[track_caller]
fn check(algorithm: &str, expr: &str, arguments: &[&str], wanted: &str) {
    assert_eq!(session().run(algorithm, expr, arguments), wanted);
}

#[test]
fn indices_and_entries_come_in_cadabras_order() {
    check(
        "evaluate",
        "T_{b a}",
        &["T_{t r} = 1, T_{r r} = 2"],
        r"\components_{a b}({{r, t} = 1, {r, r} = 2})",
    );
    check(
        "evaluate",
        "W^{b}_{c} T_{b a}",
        &["W^{t}_{t} = 1, W^{t}_{r} = 2, T_{t t} = x, T_{t r} = y"],
        r"\components_{a c}({{t, t} = x, {t, r} = 2x, {r, t} = y, {r, r} = 2y})",
    );
    check(
        "evaluate",
        r"\partial_{a}{V_{b}}",
        &[VECTOR],
        r"\components_{b a}({{r, t} = \partial_{t}(f), {r, r} = \partial_{r}(f), {t, t} = (r)**2, {t, r} = 2r t})",
    );
}

#[test]
fn without_simplifying_derivatives_stay_unevaluated() {
    check(
        "evaluate",
        r"\partial_{a}{V_{a}}",
        &[VECTOR, "False", "False"],
        r"\partial_{r}(f) + \partial_{t}(t (r)**2)",
    );
}

#[test]
fn tensors_without_rules_become_symbols() {
    check("evaluate", "T_{m m}", &[], "T_{r r} + T_{t t}");
    check("evaluate", "T_{t a}", &["T_{t r} = 1"], r"\components_{a}({{r} = 1})");
    check("evaluate", "X_{i} Y_{i} - Y_{j} X_{j}", &[], "0");
    check("evaluate", r"\epsilon_{2 i j}", &[], r"\components_{i j}({{1, 3} = -1, {3, 1} = 1})");
    check("evaluate", r"\sin(V_{a} V_{a})", &["V_{t} = x"], r"\sin((x)**2)");
}

#[test]
fn rules_may_give_derivatives() {
    let curl = r"\partial_{a}{A_{b}} - \partial_{b}{A_{a}}";
    check(
        "evaluate",
        curl,
        &[r"\partial_{t}{A_{r}} = E"],
        r"\components_{a b}({{t, r} = E, {r, t} = -E})",
    );
    check(
        "evaluate",
        r"\partial_{a}{A^{a}}",
        &[r"A^{t} = t, A^{r} = u, \partial_{r}{A^{r}} = E"],
        "E + 1",
    );
}

#[test]
fn dummies_in_a_component_are_renamed_when_it_meets_itself() {
    check("evaluate", "A_{m} A_{m}", &["A_{t} = B_{i} B_{i}"], "B_{i} B_{i} B_{j} B_{j}");
}

#[test]
fn anticommuting_factors_keep_their_order() {
    check("evaluate", r"\psi^{a} \chi_{a}", &[], r"\psi^{t} \chi_{t} + \psi^{r} \chi_{r}");
}

#[test]
fn a_metric_and_its_inverse_are_not_added_when_positions_are_free() {
    check("evaluate", "g_{m m}", &["g_{t t} = x, g^{t t} = 1/x"], "x");
}

#[test]
fn complete_inverts_once() {
    let completed =
        "{g_{t t} = x, g_{t r} = 1, g_{r t} = 1, g^{t r} = 1, g^{r t} = 1, g^{r r} = -x}";
    check("complete", "g_{t t} = x, g_{t r} = 1, g_{r t} = 1", &["g^{a b}"], completed);
    check("complete", completed, &["g^{a b}"], completed);
    check("complete", "g_{t t} = -f, g_{r r} = r", &["G"], "{g_{t t} = -f, g_{r r} = r, G = -r f}");
    let session = session();
    let singular = session.try_run("complete", &session.parse("g_{t t} = x"), &["g^{a b}"]);
    assert_eq!(
        singular.unwrap_err().message(),
        "The matrix has determinant zero, so it has no inverse."
    );
}

#[test]
fn simplify_takes_scalars_beside_tensors() {
    check("simplify", "x V_{a} x/y", &[], "(x)**2 (y)**(-1) V_{a}");
    check("simplify", "(x + 1)**2 - x x + V_{a} V_{a} - 2 x", &[], "1 + V_{a} V_{a}");
    check("simplify", "x x = y y", &[], "x x = y y");
    check("simplify", "x x = y y V_{a} V_{a}", &["deep"], "(x)**2 = (y)**2 V_{a} V_{a}");
    check("simplify", r"E I I \zeta \vartheta", &[], r"E (I)**2 \vartheta \zeta");
    check("simplify", "0.7 x + x/2", &[], "1.2x");
}

#[test]
fn operators_on_fields_are_not_mistaken_for_functions() {
    let unchanged = r"\partial_{r}(\hat{f}) + \partial_{t}(\hat{f})";
    check("simplify", unchanged, &[], unchanged);
    check("simplify", r"\nabla_{t}{V_{r}}", &[], r"\nabla_{t}(V_{r})");
    check("simplify", r"\partial_{t}{h(t - r)} + \partial_{r}{h(t - r)}", &[], "0");
}

#[test]
fn expand_dummies_writes_out_sums() {
    check("expand_dummies", "A_{m} B^{m} C_{n}", &[], "A_{t} B^{t} C_{n} + A_{r} B^{r} C_{n}");
    check("expand_dummies", "A_{m} B^{m}", &["B_{t} = x"], "A_{t} x");
    check("expand_dummies", "A_{m} B^{m}", &["B^{t} = x", "False"], "A_{t} x + A_{r} B^{r}");
}

#[test]
fn expand_dummies_takes_every_kind_of_rule() {
    check("expand_dummies", "A_{m} B_{m}", &["A_{n} = x C_{n}"], "x C_{t} B_{t} + x C_{r} B_{r}");
    check(
        "expand_dummies",
        "A_{m} B_{m}",
        &[r"A_{n} = \components_{n}({{t} = 5, {r} = 0})"],
        "5B_{t}",
    );
    check("expand_dummies", "A_{m} B_{m} x", &["A_{t} = y, x = 2"], "2y B_{t}");
    check(
        "expand_dummies",
        "A_{m} A_{m} C_{u}",
        &["A_{t} = B_{i} B_{i}"],
        "B_{i} B_{i} B_{j} B_{j} C_{u}",
    );
}

#[test]
fn expand_dummies_does_not_repeat_the_terms_that_lack_the_index() {
    let session = session();
    let expr = session.parse("x (A_{m} B_{m} + y)");
    let values = vec![Value::Expr(Expr::empty()), Value::Flag(true)];
    let algorithm = &crate::expand_dummies::ALGORITHM;
    assert_eq!(
        algorithm.run(&session.context(), &expr, &Arguments { values, sweep: Sweep::TOP }),
        Ok(expr)
    );
}

#[test]
fn complete_reads_an_evaluated_metric() {
    let metric = r"g_{a b} = \components_{a b}({{t, t} = x, {r, r} = 2})";
    check("complete", metric, &["G"], &format!("{{{metric}, G = 2x}}"));
}

#[test]
fn a_derivative_that_is_not_carried_out_lists_its_zeros() {
    let wanted = r"\components_{m}({{t} = \nabla_{r}(f), {r} = 0})";
    check("evaluate", r"\nabla_{r}{A_{m}}", &["A_{t} = f"], wanted);
}

#[test]
fn functions_of_floats_are_worked_out() {
    check("simplify", r"\sin(0.5) + \sqrt{2.0}", &[], "1.89364");
    check("simplify", r"\exp(1.5) x + h(0.5)", &[], "4.48169x + h(0.5)");
}

#[test]
fn huge_numbers_are_refused_before_they_reach_sympy() {
    let session = session();
    for text in ["2**(10**10)", "erf(x) 3**(10**100/7)", "x**20000 + (2 x)**(10**10)"] {
        let error = session.try_run("simplify", &session.parse(text), &[]).unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::Limit, "{text}");
    }
    check("simplify", "A_{1}**20000 + A_{2}", &[], "(A_{1})**20000 + A_{2}");
}

#[test]
fn a_polynomial_of_millions_of_terms_is_refused() {
    let session = session();
    for (algorithm, text, arguments) in [
        ("simplify", "(w + x + y + z)**1000 + 1", &[][..]),
        ("simplify", "(x + 1)**(10**7) + 1", &[]),
        ("simplify", "(x + 1)**(10**30) + 1", &[]),
        ("evaluate", "A_{m} A_{m}", &["A_{t} = (1 + x + y + z)**200, A_{r} = 1"]),
    ] {
        let error = session.try_run(algorithm, &session.parse(text), arguments).unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::Limit, "{text}");
        assert_eq!(error.message(), "A scalar expression is too large to expand.", "{text}");
    }
}

#[test]
fn other_systems_get_their_own_notation() {
    let session = session();
    let expr = session.parse(r"-\beta \partial_{r}{f} \cos(A^{t})/(N - 1)");
    let cx = &session.context();
    assert_eq!(sympy_form(cx, &expr), "-bbeta*diff(f(r, t), r)*cos(A(UPt))*(sympyN-1)**((-1))");
    assert_eq!(mma_form(cx, &expr, true), "-β*D[f[r, t], r]*Cos[A[UPt]]*(N-1)^(-1)");
    assert_eq!(mma_form(cx, &session.parse(r"\Delta \mu"), false), r"\[CapitalDelta]*\[Mu]");
}

#[test]
fn vary_and_the_scalar_algebra_agree_on_derivatives() {
    let session = Session::new(&["u::Coordinate", r"\partial{#}::PartialDerivative"]);
    for function in r"\sin \cos \tan \cot \sec \csc \sinh \cosh \tanh \coth \sech \csch \arcsin \arccos \arctan \arcsinh \arccosh \arctanh \exp \log \ln".split(' ') {
        let varied = session.run("vary", &format!("{function}(u)"), &["u -> 1"]);
        let difference = format!(r"\partial_{{u}}{{{function}(u)}} - ({varied})");
        assert_eq!(session.run("simplify", &difference, &[]), "0", "{function}");
    }
}
