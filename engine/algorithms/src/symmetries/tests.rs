//! The algorithms on small expressions whose results are known.

use crate::testing::Session;
use cdbls_tensor::algorithm::Arguments;
use cdbls_tensor::walk::Sweep;
use cdbls_tensor::{ErrorKind, Value};

const TENSORS: &[&str] = &[
    "{a,b,c,d,e,f,g,h}::Indices(vector)",
    "{a,b,c,d,e,f,g,h}::Integer(1..4)",
    "{i,j,k}::Indices(held, position=fixed)",
    "{p,q,r}::Indices(apart, position=independent)",
    r"\partial{#}::PartialDerivative",
    "D{#}::Derivative",
    "tr{#}::Trace",
    "F{#}::AntiSymmetric",
    "S{#}::Symmetric",
    "R_{a b c d}::RiemannTensor",
    "W_{a b c d}::WeylTensor",
];

#[track_caller]
fn check(algorithm: &str, declarations: &[&str], arguments: &[&str], cases: &[(&str, &str)]) {
    let session = Session::new(&[TENSORS, declarations].concat());
    for (input, expected) in cases {
        assert_eq!(
            session.run(algorithm, input, arguments),
            session.show(&session.parse(expected)),
            "{input}"
        );
    }
}

#[test]
fn canonicalise_places_free_indices_first() {
    let cases = [
        ("R_{a c b h} u_{a} u_{b}", "R_{c a h b} u_{a} u_{b}"),
        (r"\partial_{b}{u_{c}} \partial_{a}{u_{d}}", r"\partial_{a}{u_{d}} \partial_{b}{u_{c}}"),
        ("S_{a 1 1 c} u_{a}", "S_{c 1 1 a} u_{a}"),
        ("x D_{d c}{F_{b a}}", "-x D_{d c}{F_{a b}}"),
        (r"\hat{F_{a b}} S_{a b}", "0"),
        ("y = F_{b a} F_{a b}", "y = -F_{a b} F_{a b}"),
        ("S_{b a} (F_{d c} + S_{d c})", "S_{b a} (-F_{c d} + S_{c d})"),
    ];
    check("canonicalise", &[], &[], &cases);
}

#[test]
fn a_power_of_a_lone_tensor_does_not_hold_up_canonicalise() {
    let cases = [
        ("F_{b a} (h_{c c})**2", "-F_{a b} (h_{c c})**2"),
        ("R_{b a a b}/R_{c d d c}", "R_{a b a b}/R_{c d c d}"),
        ("F_{b a} (1 + x (h_{1})**2)", "-F_{a b} (1 + x (h_{1})**2)"),
        ("F_{b a} (1 + h_{1})", "F_{b a} (1 + h_{1})"),
        ("F_{b a} (u_{c} u_{c})**2", "F_{b a} (u_{c} u_{c})**2"),
    ];
    check("canonicalise", &[], &[], &cases);
}

#[test]
fn canonicalise_raises_and_lowers_only_where_the_value_is_kept() {
    let cases = [
        ("u_{i} v^{i}", "u^{i} v_{i}"),
        (r"\partial_{i}{x} v^{i}", r"\partial_{i}{x} v^{i}"),
        ("u_{p} v^{p}", "u_{p} v^{p}"),
        ("u_{q} v_{q} w^{p} x_{p}", "u_{q} v_{q} w^{p} x_{p}"),
    ];
    check("canonicalise", &[], &[], &cases);
}

#[test]
fn cartesian_pairs_trade_names_whatever_their_positions() {
    check(
        "canonicalise",
        &[r"\delta_{p q}::KroneckerDelta"],
        &[],
        &[("u^{q} v^{q} w^{p} x_{p}", "u^{p} v_{p} w^{q} x^{q}")],
    );
}

#[test]
fn a_traceless_matrix_vanishes_in_the_trace_over_its_own_indices() {
    let declarations = [
        "Tr{#}::Trace(indices=vector)",
        "A::Traceless(indices=vector)",
        "B::Traceless(indices=held)",
    ];
    check("canonicalise", &declarations, &[], &[("x Tr(A) + Tr(B) + Tr(A A)", "Tr(B) + Tr(A A)")]);
}

#[test]
fn only_contracted_dummies_make_a_trace() {
    let cases = [
        ("W_{a b a c}", "0"),
        ("D_{d}{W_{a b a c}} x", "0"),
        ("W_{1 2 1 2}", "W_{1 2 1 2}"),
        ("F_{1 1}", "0"),
    ];
    check("canonicalise", &[], &[], &cases);
    check(
        "canonicalise",
        &["N{#}::Traceless(held)"],
        &[],
        &[("N^{i}_{i}", "0"), ("N_{a a}", "N_{a a}")],
    );
}

#[test]
fn canonicalise_respects_commutation() {
    let declarations = [
        "t_{a}::SelfAntiCommuting",
        "M_{a}::ImplicitIndex",
        "{P_{a}, Q}::NonCommuting",
        r"{\mu, \nu}::Indices(odd)",
        r"{\mu, \nu}::AntiCommuting",
    ];
    let cases = [
        ("t_{b} x t_{a}", "-t_{a} x t_{b}"),
        ("D_{a}{t_{b}} D_{b}{t_{a}}", "0"),
        ("M_{b} M_{a}", "M_{b} M_{a}"),
        ("P_{d} P_{c} Q P_{b} P_{a}", "P_{c} P_{d} Q P_{a} P_{b}"),
        (r"\partial_{\nu \mu}{x}", r"-\partial_{\mu \nu}{x}"),
        (r"u_{\mu} v^{\mu}", r"-u^{\mu} v_{\mu}"),
    ];
    check("canonicalise", &declarations, &[], &cases);
}

#[test]
fn majorana_bilinears_flip() {
    let declarations = [
        r"\psi_{a}::Spinor(type=Majorana)",
        r"\xi_{a}::Spinor(type=Weyl)",
        r"{\psi_{a}, \xi_{a}}::SelfAntiCommuting",
        r"\bar{#}::DiracBar",
        "G{#}::GammaMatrix",
    ];
    let cases = [
        (r"\bar{\psi_{b}} G_{c} \psi_{a}", r"-\bar{\psi_{a}} G_{c} \psi_{b}"),
        (r"\bar{\psi_{b}} G_{c d e} \psi_{a}", r"\bar{\psi_{a}} G_{c d e} \psi_{b}"),
        (r"\bar{\psi_{b}} G_{c} G_{d} \psi_{a}", r"\bar{\psi_{b}} G_{c} G_{d} \psi_{a}"),
        (r"\bar{\xi_{b}} G_{c} \xi_{a}", r"\bar{\xi_{b}} G_{c} \xi_{a}"),
    ];
    check("canonicalise", &declarations, &[], &cases);
}

#[test]
fn tableaux_may_overlap_and_come_in_any_order() {
    let declarations = [
        "U_{a b c}::TableauSymmetry(shape={2}, indices={0,1}, shape={2}, indices={1,2})",
        "V_{a b c}::TableauSymmetry(shape={2}, indices={0,1}, shape={1,1}, indices={1,2})",
        "Z_{a b c}::TableauSymmetry(shape={3}, indices={1,0,2})",
    ];
    let cases = [("U_{c b a}", "U_{a b c}"), ("V_{a b c}", "0"), ("Z_{a c b}", "Z_{a b c}")];
    check("canonicalise", &declarations, &[], &cases);
}

#[test]
fn a_tableau_that_does_not_fit_is_an_error() {
    let session = Session::new(&["T{#}::TableauSymmetry(shape={2}, indices={1,2})"]);
    let error = session.try_run("canonicalise", &session.parse("T_{a b}"), &[]).unwrap_err();
    assert_eq!(error.hint(), Some("it has 2 indices, which are numbered from 0"));
    let error = session
        .try_run("young_project", &session.parse("X_{a b c}"), &["1,2", "0,1,2"])
        .unwrap_err();
    assert_eq!(error.hint(), Some("no row may be longer than the one above it"));
}

#[test]
fn a_huge_projector_is_refused() {
    let session = Session::new(TENSORS);
    let tensor = session.parse("F_{a b c d e f g h a1 a2 a3 a4 a5 a6}");
    assert_eq!(
        *session.try_run("young_project_tensor", &tensor, &[]).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn indexsort_leaves_dummies_alone() {
    let cases = [("R_{d c b a}", "R_{a b c d}"), ("F_{c b} u_{c} u_{b}", "-F_{b c} u_{c} u_{b}")];
    check("indexsort", &[], &[], &cases);
}

#[test]
fn projections_make_cyclic_identities_manifest() {
    check("young_project_tensor", &[], &[], &[("R_{a b c d} + R_{a c d b} + R_{a d b c}", "0")]);
    check("young_project_tensor", &[], &[], &[("F_{i}^{j}", "1/2 F_{i}^{j} - 1/2 F^{j}_{i}")]);
    let cases = [
        ("2 R_{a b c d} R_{a c b d} - R_{a b c d} R_{a b c d}", "0"),
        ("D_{a}{W_{b c d e}} F_{a b c}", "0"),
    ];
    check("young_project_product", &["D_{a}{W_{b c d e}}::SatisfiesBianchi"], &[], &cases);
}

#[test]
fn only_a_projection_of_several_terms_multiplies_out_earlier_sums() {
    let projected = "2 u_{e} x R_{a b c d} - u_{e} x R_{a d b c} + u_{e} x R_{a c b d}";
    let both = format!("{projected} + {}", projected.replace('x', "y"));
    let cases =
        [("2 (x + y) S_{b a}", "2 (x + y) S_{a b}"), ("3 u_{e} (x + y) R_{a b c d}", &both)];
    check("young_project_product", &[], &[], &cases);
}

#[test]
fn meld_keeps_the_earliest_terms_as_written() {
    let cases = [
        ("R_{a b c d} R_{a c b d} + R_{e f g h} R_{e f g h}", "3 R_{a b c d} R_{a c b d}"),
        ("x S_{b a} + S_{a b} y + F_{a b} z", "(x + y) S_{b a} + F_{a b} z"),
        (
            "x R_{a b c d} + y R_{a c d b} + z R_{a d b c}",
            "(x - z) R_{a b c d} + (y - z) R_{a c d b}",
        ),
        ("D_{a}{R_{b c d e}} + D_{b}{R_{c a d e}} + D_{c}{R_{a b d e}}", "0"),
        ("R_{a b a b} R_{c d e f} + R_{c d e f} R_{g h g h}", "2 R_{a b a b} R_{c d e f}"),
        ("u_{i} v^{i} - u^{j} v_{j}", "0"),
        ("u_{p} v^{p} - u^{q} v_{q}", "u_{p} v^{p} - u^{q} v_{q}"),
        ("S_{a b} (h_{c c})**2 + x S_{b a}", "((h_{c c})**2 + x) S_{a b}"),
        ("F_{a b} S_{a b} + F_{1 1} + D{W_{a b a b}} + x", "x"),
        (
            "(u_{a} u_{a})**2 + (u_{b} u_{b})**2 + (u_{i} u_{i})**2",
            "2 (u_{a} u_{a})**2 + (u_{i} u_{i})**2",
        ),
    ];
    check("meld", &[], &[], &cases);
}

#[test]
fn meld_reaches_inner_sums_whatever_the_sweep() {
    let session = Session::new(TENSORS);
    let expr = session.parse("x (S_{a b} + S_{b a})");
    for sweep in [Sweep::TOP, Sweep { depth: 2, ..Sweep::DEEP }] {
        let arguments = Arguments { values: vec![Value::Flag(false)], sweep };
        let melded = super::meld::ALGORITHM.run(&session.context(), &expr, &arguments);
        assert_eq!(session.show(&melded.unwrap()), "2x S_{a b}");
    }
}

#[test]
fn meld_commutes_covariant_derivatives_only_when_told_to() {
    let commutator = "D_{a}{D_{b}{R_{c d e f}}} - D_{b}{D_{a}{R_{c d e f}}}";
    check("meld", &[], &[], &[(commutator, commutator)]);
    check("meld", &["D_{a}{D_{b}{R_{c d e f}}}::SatisfiesBianchi"], &[], &[(commutator, "0")]);
}

#[test]
fn meld_can_read_tableaux_as_a_sum() {
    let declarations =
        ["T_{a b c d}::TableauSymmetry(shape={1,1}, indices={0,1}, shape={1,1}, indices={2,3})"];
    let two = "T_{a b c d} + T_{b a c d}";
    let four = "T_{a b c d} + T_{b a c d} + T_{a b d c} + T_{b a d c}";
    check("meld", &declarations, &[], &[(two, "0")]);
    check("meld", &declarations, &["True"], &[(two, two), (four, "0")]);
}

#[test]
fn a_sum_of_parts_obeys_only_what_each_part_obeys() {
    let under_derivative = "D_{d}{T_{a b c}} - D_{d}{T_{b a c}}";
    let both =
        ["T_{a b c}::TableauSymmetry(shape={3}, indices={0,1,2}, shape={1,1,1}, indices={0,1,2})"];
    let cases =
        [(under_derivative, under_derivative), ("D_{d}{T_{a b c}} - D_{d}{T_{b c a}}", "0")];
    check("meld", &both, &["True"], &cases);

    // These two parts have the same row, and together fill all that has no totally (anti)symmetric
    // part.
    let mixed =
        ["T_{a b c}::TableauSymmetry(shape={2,1}, indices={0,1,2}, shape={2,1}, indices={1,0,2})"];
    let pair = "T_{a b c} - T_{b a c}";
    check("meld", &mixed, &["True"], &[(pair, pair), ("T_{a b c} + T_{b c a} + T_{c a b}", "0")]);
}

#[test]
fn meld_finds_the_sign_of_odd_factors_that_go_round_a_trace() {
    let declarations = ["{A, B}::NonCommuting", "{s, t}::AntiCommuting"];
    check("meld", &declarations, &[], &[("tr(D{s A} D{t B} + D{t B} D{s A})", "0")]);
}

#[test]
fn meld_drops_a_vanishing_factor_beside_a_sum() {
    check("meld", &[], &[], &[("(x + y) R_{a a b c}", "0")]);
}

#[test]
fn dummies_of_different_ranges_keep_their_names() {
    let term = "u_{b} v_{b} w_{a} z_{a}";
    check("canonicalise", &["a::Integer(1..2)", "b::Integer(1..3)"], &[], &[(term, term)]);
}

#[test]
fn a_sum_over_a_subspace_is_no_trace() {
    let declarations = ["{m, n}::Indices(space, parent=vector)", "N{#}::Traceless"];
    check("canonicalise", &declarations, &[], &[("N_{m m} + N_{a a}", "N_{m m}")]);
}

#[test]
fn meld_shifts_matrices_round_a_trace() {
    let declarations = [
        "{A, B, C}::NonCommuting",
        "M_{a}::ImplicitIndex",
        "{s, t}::ImplicitIndex",
        "{s, t}::AntiCommuting",
    ];
    let cases = [
        ("tr(A x B C + y B C A + A C B)", "tr((x + y) A B C + A C B)"),
        ("tr(M_{a} M_{a} M_{b} M_{b} - M_{c} M_{d} M_{d} M_{c})", "0"),
        (
            "tr(M_{a} M_{a} M_{b} M_{b} - M_{a} M_{b} M_{a} M_{b})",
            "tr(M_{a} M_{a} M_{b} M_{b} - M_{a} M_{b} M_{a} M_{b})",
        ),
        ("tr(M_{a} M_{a} + u_{a} u_{a} M_{b} M_{b})", "tr((1 + u_{b} u_{b}) M_{a} M_{a})"),
        ("tr(s t + t s)", "0"),
    ];
    check("meld", &declarations, &[], &cases);
}

#[test]
fn decompose_solves_for_the_coefficients() {
    let cases = [
        ("R_{a d b c}", "{-1, 1}"),
        ("R_{a b c d} + 2 R_{c a d b}", "{1, 2}"),
        ("W_{a b c d}", "W_{a b c d}"),
    ];
    check("decompose", &[], &["R_{a b c d}, R_{a c b d}"], &cases);
}

/// In a dimension so high that no part is dropped, the parts must add up to the product.
#[test]
fn the_irreducible_parts_add_up() {
    let shapes = ["Y_{a b c}::TableauSymmetry(shape={2,1}, indices={0,1,2})"];
    let session = Session::new(
        &[&["{a,b,c,d,e,f}::Indices", "{a,b,c,d,e,f}::Integer(1..9)"], &TENSORS[7..], &shapes]
            .concat(),
    );
    for text in [
        "u_{a} F_{b c}",
        "S_{a b} F_{c d}",
        "S_{a b c} F_{d e}",
        "Y_{a b c} u_{d}",
        "u_{a} Y_{b c d}",
        "u_{e} R_{a b c d}",
    ] {
        let parts = session.try_run("decompose_product", &session.parse(text), &[]).unwrap();
        let coefficients = session.try_run("decompose", &parts, &[text]).unwrap();
        assert_eq!(
            session.show(&coefficients).chars().take(60).collect::<String>(),
            "{1}",
            "{text}"
        );
    }
}

#[test]
fn the_dimensions_of_a_tensor_product_add_up() {
    let session = Session::new(&["Y{#}::Tableau(dimension=5)"]);
    for text in ["Y{3}{2}{1} Y{3}{1}{1}", "Y{2}{2} Y{4}{2}{2}", "Y{1}{1}{1} Y{2}{2}{1}{1}"] {
        let parts = session.run("lr_tensor", text, &[]);
        assert_eq!(
            session.run("tab_dimension", &parts, &[]),
            session.run("tab_dimension", text, &[])
        );
    }
    check(
        "lr_tensor",
        &["Y{#}::FilledTableau"],
        &[],
        &[("x Y{u} Y{v,w}", "x (Y{u,v,w} + Y{u,v}{w})")],
    );
}
