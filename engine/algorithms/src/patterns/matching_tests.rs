//! The pattern language, seen through `substitute`.

use crate::testing::Session;

#[track_caller]
fn assert_substitutes(cases: &[(&str, &str, &str)]) {
    let session = Session::new(&[
        "{i,j,k,l,p}::Indices",
        "{m,n}::Indices(held, position=fixed)",
        "{r,s}::Integer",
        "q::Integer(0..d-1)",
        r"{\xi, \eta, \zeta}::AntiCommuting",
        "{P, Q}::NonCommuting",
    ]);
    for (expr, rule, expected) in cases {
        assert_eq!(session.run("substitute", expr, &[rule]), *expected, "{expr} with {rule}");
    }
}

#[test]
fn indices_match_within_their_set() {
    assert_substitutes(&[
        ("u^{k}", "u_{i} -> v^{i}", "v_{k}"),
        ("u^{n}", "u_{m} -> v_{m}", "u^{n}"),
        ("u_{m}", "u_{i} -> v_{i}", "u_{m}"),
        ("u_{3}", "u_{r} -> r v_{-r}", "3v_{-3}"),
        ("T_{j}^{j} + T_{k k}", "T_{i}^{i} -> t", "t + T_{k k}"),
        ("u_{y z} f(y)", "_{y} -> _{1}", "u_{1 z} f(y)"),
    ]);
}

#[test]
fn wildcards_keep_coefficients() {
    assert_substitutes(&[
        ("5 u_{i}", "X?_{j} -> w_{j}", "5w_{i}"),
        ("f(5 u)", "f(X?) -> g(X?)", "g(5u)"),
        ("3 u + 3 v", "X?? + Y?? -> f(X??, Y??)", "f(3u , 3v)"),
        ("f(u, 3 u)", "f(X??, X??) -> 1", "f(u , 3u)"),
        ("f(u_{i}, u_{j}) + f(T_{i i}, T_{j j})", "f(X??, X??) -> 1", "f(u_{i} , u_{j}) + 1"),
    ]);
}

#[test]
fn parts_of_products_and_sums_match_in_any_order() {
    assert_substitutes(&[
        ("a b c d", "c a -> x", "b x d"),
        (r"\xi \eta \zeta", r"\xi \zeta -> x", r"-x \eta"),
        (r"\xi \eta", r"\eta \xi -> x", "-x"),
        ("P Q", "Q P -> x", "P Q"),
        ("3 a + b + 6 c", "a + 2 c -> x", "3x + b"),
    ]);
}

#[test]
fn conditions_restrict_a_match() {
    assert_substitutes(&[
        ("T_{k k} + T_{k l} S_{k l}", "T_{i j} | i != j -> 0", "T_{k k}"),
        ("u_{1} u_{4}", "u_{r} u_{s} | r > s -> w_{r s}", "w_{4 1}"),
        ("u1 + v1", r#"X? | \regex{X?}{"u."} -> 0"#, "v1"),
    ]);
}

#[test]
fn new_dummies_avoid_the_match_and_then_the_surroundings() {
    assert_substitutes(&[
        ("u_{i} w_{j}", "u_{k} -> T_{k i} v_{i}", "T_{i k} v_{k} w_{j}"),
        ("x x", "x -> u_{k} u_{k}", "u_{k} u_{k} u_{i} u_{i}"),
        ("f(u_{i} u_{i})", "f(X??) -> X?? X??", "u_{i} u_{i} u_{j} u_{j}"),
    ]);
}

#[test]
fn a_vanishing_term_does_not_hide_its_neighbour() {
    assert_substitutes(&[
        ("y = a b + a c", "a -> 0", "y = 0"),
        ("(b + a) c", "a -> 0, b -> z, z -> w", "z c"),
    ]);
}

#[test]
fn a_repeated_name_wildcard_wants_the_same_coefficient() {
    assert_substitutes(&[
        ("f(u, 2 u) + f(3 v, 3 v)", "f(X?, X?) -> X?", "f(u , 2u) + 3v"),
        ("u f(2 u) + 5 v f(v)", "X? f(X?) -> g(X?)", "u f(2u) + 5g(v)"),
        ("f(u, 2 u) + f(v, v)", "f(X?, Y?) | X? != Y? -> 0", "f(v , v)"),
    ]);
}

#[test]
fn the_terms_of_a_sum_match_at_one_ratio_whatever_takes_them() {
    assert_substitutes(&[
        ("u + 2 v + w", "X?? + Y?? -> f(X??, Y??)", "f(u , w) + 2v"),
        ("u + v", "u - Y?? -> f(Y??)", "u + v"),
        ("2 u + 2 v", "u + Y?? -> f(Y??)", "2u + 2v"),
        ("u + v + 1", "u + 1 -> w", "w + v"),
        ("2 u + 2", "u + 1 -> w", "2u + 2"),
    ]);
}

#[test]
fn a_power_is_one_once_its_exponent_becomes_zero() {
    assert_substitutes(&[
        ("3 u**x + v w**(2 x) + y**0", "x -> 0", "3 + v + (y)**0"),
        ("u**(x - 1)", "x -> 1", "1"),
        ("u**0", "u -> v", "(v)**0"),
    ]);
}

#[test]
fn a_rule_for_an_index_takes_both_positions_only_where_they_are_free() {
    assert_substitutes(&[
        ("u_{i} v^{i}", "_{i} -> _{j}", "u_{j} v^{j}"),
        ("u_{m} v^{m}", "_{m} -> _{n}", "u_{n} v^{m}"),
    ]);
}

#[test]
fn no_number_is_known_to_be_within_a_symbolic_range() {
    assert_substitutes(&[("u_{4}", "u_{q} -> v_{q}", "u_{4}")]);
}

#[test]
fn dummies_that_leave_a_power_make_way() {
    assert_substitutes(&[
        ("u_{i} x**2", r"x -> \sqrt{u_{i} u_{i}}", "u_{i} u_{j} u_{j}"),
        ("(u_{i} u_{i})**x (v_{i} v_{i})**x", "x -> 1", "u_{i} u_{i} v_{j} v_{j}"),
    ]);
}

#[test]
fn dummies_in_a_power_or_function_stay_apart_from_matched_indices() {
    assert_substitutes(&[
        ("u_{j}", "u_{i} -> v_{i}/(T_{i j} T_{i j})", "v_{j} (T_{k l} T_{k l})**(-1)"),
        ("u_{j}", "u_{i} -> f(T_{i j} v_{j})", "f(T_{j k} v_{k})"),
        ("u_{j}", "u_{i} -> v_{i}/(v_{j} v_{j})", "v_{j} (v_{j} v_{j})**(-1)"),
    ]);
}

#[test]
fn bilinears_match_whole_in_either_order() {
    let session = Session::new(&["{p, q, r, s}::Spinor", "{p, q, r, s}::AntiCommuting"]);
    let product = r"\bar{p} q \bar{r} s";
    assert_eq!(session.run("substitute", product, &[r"\bar{r} s \bar{p} q -> x"]), "x");
    assert_eq!(session.run("substitute", product, &[r"\bar{p} s -> x"]), product);
}

#[test]
fn a_summed_index_matches_only_the_same_sum() {
    let session = Session::new(&[
        "x::Coordinate",
        "{a, b}::Indices(values={x, 1, 2})",
        "{i, j}::Indices(values={1, 2})",
    ]);
    let replaced =
        session.run("substitute", "T_{x x} + T_{1 1} + T_{j j} + T_{b b}", &["T_{a a} -> k"]);
    assert_eq!(replaced, "T_{x x} + T_{1 1} + T_{j j} + k");
    assert_eq!(session.run("substitute", "T_{x x}", &["T_{a? a?} -> k"]), "k");
}

#[test]
fn what_a_wildcard_takes_out_of_a_function_clashes_with_nothing() {
    let session = Session::new(&["{a, b, c}::Indices", "D{#}::Derivative"]);
    for (rule, expected) in [
        ("f(X??) v_{c} -> X?? v_{c}", "u_{b} u_{b} v_{a}"),
        ("f(X??) v_{c} -> D_{c}{X??}", "D_{a}(u_{b} u_{b})"),
        ("f(X??) -> g(w_{a} D_{a}{X??})", "g(w_{b} D_{b}(u_{a} u_{a})) v_{a}"),
    ] {
        assert_eq!(session.run("substitute", "f(u_{a} u_{a}) v_{a}", &[rule]), expected);
    }
}

#[test]
fn the_bare_name_of_a_trace_is_the_trace_of_one() {
    let session = Session::new(&["tr{#}::Trace"]);
    assert_eq!(session.run("substitute", "k tr{2} + tr{x}", &["tr -> 4"]), "8k + tr(x)");
}
