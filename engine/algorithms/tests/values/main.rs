//! Algorithms that should keep the value of an expression do.
//!
//! Random expressions are evaluated exactly, by `cdbls_verify`, before and after each algorithm.
//! `VALUES_ROUNDS=100 cargo test -p cdbls-algorithms --test values` tries more.

mod faults;
mod generate;
mod trial;

use cdbls_tensor::algorithm::Keeps;
use itertools::Itertools;

use generate::Vocabulary;
use trial::{Step, Trial};

const ALGEBRA: &[Step] = &[
    ("distribute", &[]),
    ("sort_product", &[]),
    ("sort_sum", &[]),
    ("canonicalise", &[]),
    ("rename_dummies", &[]),
    ("collect_factors", &[]),
    ("expand_power", &[]),
    ("product_rule", &[]),
    ("unwrap", &[]),
    ("meld", &[]),
    ("factor_in", &["x, k, p, M"]),
    ("factor_out", &["x, p, q, M"]),
    ("factor_out", &["y, q, N", "True"]),
];

const SYMMETRIES: &[Step] = &[
    ("canonicalise", &[]),
    ("indexsort", &[]),
    ("meld", &[]),
    ("young_project_tensor", &["True"]),
    ("young_project_product", &[]),
];

const CONTRACTIONS: &[Step] = &[
    ("eliminate_kronecker", &[]),
    ("eliminate_metric", &[]),
    ("epsilon_to_delta", &[]),
    ("expand_delta", &[]),
    ("reduce_delta", &[]),
];

fn with_both_positions(dimension: usize, steps: &[Step], vocabulary: Vocabulary, count: usize) {
    for has_fixed_positions in [false, true] {
        Trial::new(dimension, has_fixed_positions).assert_values_kept(steps, vocabulary, count);
    }
}

fn unchanged(texts: impl IntoIterator<Item = String>) -> impl Iterator<Item = [String; 2]> {
    texts.into_iter().map(|text| [text.clone(), text])
}

/// The first two follow every step, as they do in a script.
#[test]
fn each_algorithm_that_promises_its_value_is_tried_here() {
    let is_tried = |name: &str| {
        ["collect_terms", "flatten_sum"].contains(&name)
            || include_str!("main.rs").contains(&format!("(\"{name}\", &["))
    };
    let promising =
        cdbls_algorithms::all().into_iter().filter(|algorithm| algorithm.keeps >= Keeps::Value);
    let untried = promising.map(|algorithm| algorithm.name).filter(|name| !is_tried(name));
    assert_eq!(untried.collect_vec(), [""; 0]);
}

#[test]
fn algebra_with_anticommuting_factors() {
    let objects = &["x", "x", "y", "k", "p", "q", "t@", "t@", "u@", "S@@", "F@@"];
    let wrappers = &["(#)", "P@{#}", "P@{#}", "Z@{#}", "(%)**2", "x**(-1)"];
    with_both_positions(3, ALGEBRA, Vocabulary { objects, wrappers, most_free: 2 }, 60);
}

#[test]
fn algebra_with_matrices_and_traces() {
    let objects = &["x", "y", "k", "p", "q", "M", "M", "N", "N", "L@"];
    let wrappers = &[
        "(#)",
        "P@{#}",
        "tr(#)",
        "tr(#)",
        "(%)**2",
        r"\commutator{#}{%}",
        r"\anticommutator{#}{%}",
    ];
    let steps = [ALGEBRA, &[("untrace", &[])]].concat();
    Trial::new(3, false).assert_values_kept(
        &steps,
        Vocabulary { objects, wrappers, most_free: 1 },
        60,
    );
}

#[test]
fn algebra_with_powers_and_functions() {
    let objects =
        &["x", "x", "y", "k", "x**k", "x**y", "y**(-2)", "(x y)**3", r"\exp(x)", "u@", "S@@"];
    let wrappers = &["(#)", "P@{#}", "Z@{#}", "(%)**3", r"\sin(x (y + k))", "O(%)"];
    let vocabulary = Vocabulary { objects, wrappers, most_free: 1 };
    with_both_positions(3, ALGEBRA, vocabulary, 40);
}

#[test]
fn symmetries_of_tensors() {
    let objects =
        &["x", "p", "t@", "u@", "S@@", "F@@", "F@@@", "R@@@@", "R@@@@", "P@{F@@}", "P@@{t@}"];
    with_both_positions(3, SYMMETRIES, Vocabulary { objects, wrappers: &[], most_free: 3 }, 40);
}

#[test]
fn mixed_symmetries_traces_and_bianchi_identities() {
    let objects = &["u@", "F@@", "H@@@", "J@@@@", "Z@{R@@@@}", "Z@@{x}"];
    let vocabulary = Vocabulary { objects, wrappers: &[], most_free: 3 };
    Trial::new(4, false).assert_values_kept(SYMMETRIES, vocabulary, 25);
}

#[test]
fn identities_of_two_dimensions() {
    let vocabulary =
        Vocabulary { objects: &["u@", "v@", "t@", "S@@", "F@@"], wrappers: &[], most_free: 3 };
    with_both_positions(
        2,
        &[("decompose_product", &[]), ("young_project_tensor", &[])],
        vocabulary,
        10,
    );
}

/// What has a symmetry is not changed by the projection onto it.
#[test]
fn projections_onto_a_symmetry() {
    let vocabulary =
        Vocabulary { objects: &["x", "p", "u@", "t@", "T@@"], wrappers: &["(#)"], most_free: 1 };
    for (partner, step) in
        [("S", ("sym", &["_{r1}, _{r2}"][..])), ("F", ("asym", &["_{r1}, _{r2}"]))]
    {
        let given = format!("I_{{a b}} -> {partner}_{{a b}}");
        let template = "I_{r1 r2} (#)";
        Trial::new(3, false).given(&given).assert_values(&[step], vocabulary, 10, [template; 2]);
    }
    let window: Step = ("young_project", &["2, 2", "0, 2, 1, 3"]);
    Trial::new(3, false)
        .assert_cases(&[window], unchanged(["R_{a b c d}".into(), "R_{a c b d} u_{c}".into()]));
}

#[test]
fn metrics_deltas_and_epsilons() {
    let objects = &["t@", "u@", "F@@", "T@@", "g@@", "g@@", "K@@", "K@@@@", "E@@@ E@@@"];
    let vocabulary = Vocabulary { objects, wrappers: &["(#)", "P@{#}"], most_free: 2 };
    let moves: &[Step] =
        &[("einsteinify", &["g"]), ("lower_free_indices", &[]), ("raise_free_indices", &[])];
    let rewrites: &[Step] = &[("rewrite_indices", &["T_{a}^{b}, u_{a}", "g^{a b}, g_{a b}"])];
    for (has_fixed_positions, steps) in [(false, moves), (true, rewrites)] {
        Trial::new(3, has_fixed_positions).assert_values_kept(
            &[CONTRACTIONS, steps].concat(),
            vocabulary,
            30,
        );
    }
}

#[test]
fn subspaces() {
    let objects = &["t@", "u@", "F@@", "T@@", "K@@", "E@@@"];
    let vocabulary = Vocabulary { objects, wrappers: &["(#)", "P@{#}"], most_free: 2 };
    with_both_positions(3, &[("split_index", &["a, 0, r"])], vocabulary, 20);
}

#[test]
fn vielbeins() {
    let vocabulary =
        Vocabulary { objects: &["x", "t@", "u@", "F@@"], wrappers: &["(#)"], most_free: 1 };
    for template in ["V^{o}_{w0} T^{w0}_{o1} (#)", "V^{o}_{w0} (#) t_{o}"] {
        Trial::new(3, true).assert_values(
            &[("eliminate_vielbein", &[])],
            vocabulary,
            8,
            [template; 2],
        );
    }
}

#[test]
fn hidden_terms() {
    let vocabulary =
        Vocabulary { objects: &["x", "y", "p", "u@", "F@@"], wrappers: &["(#)"], most_free: 2 };
    let trial = Trial::new(3, false);
    trial.assert_values_kept(&[("zoom", &["x Q??"])], vocabulary, 20);
    let steps: &[Step] = &[("unzoom", &[]), ("sort_product", &[])];
    trial.assert_values(steps, vocabulary, 20, [r"y (#) + \ldots{#}"; 2]);
}

/// The model applies the rules in its own way.
#[test]
fn a_substitution_is_a_definition() {
    const RULES: &str =
        "x -> v_{a} v_{a} + k, u_{a} -> T_{a b} v_{b} y, I_{a b} -> P_{a}{v_{b}} - T_{c a} T_{c b}";
    let objects = &["x", "x", "p", "u@", "u@", "I@@", "t@"];
    let vocabulary = Vocabulary { objects, wrappers: &["(#)", "P@{#}", "(%)**2"], most_free: 2 };
    Trial::new(3, false).given(RULES).assert_values_kept(
        &[("substitute", &[RULES])],
        vocabulary,
        40,
    );
}

#[test]
fn index_brackets() {
    let objects = &["x", "p", "T@@@", "(M)@@", "(N)@@", "(M q N)@@", "tr(M N)", "tr(N x N + M)"];
    let steps: &[Step] = &[("combine", &["tr"]), ("expand", &[]), ("explicit_indices", &[])];
    Trial::new(4, false).assert_values_kept(
        steps,
        Vocabulary { objects, wrappers: &[], most_free: 2 },
        20,
    );
}

#[test]
fn gamma_matrices() {
    let objects = &["G@", "G@", "G@@", "G@@", "G@@@", "u@", "F@@"];
    let steps: &[Step] = &[
        ("join_gamma", &[]),
        ("join_gamma", &["True", "True"]),
        ("split_gamma", &["True"]),
        ("split_gamma", &["False"]),
        ("canonicalise", &[]),
        ("sort_product", &[]),
    ];
    with_both_positions(4, steps, Vocabulary { objects, wrappers: &[], most_free: 3 }, 20);
}

#[test]
fn spinor_bilinears() {
    let objects = &[
        r"\bar{B} A",
        r"\bar{C} G@ p A",
        r"\bar{D} G@@@ B",
        r"\bar{G@ A} C",
        r"\bar{G@@ D} G@ C",
        r"\bar{A} G@ B \bar{D} G@@ C",
    ];
    let steps: &[Step] = &[
        ("sort_spinors", &[]),
        ("expand_diracbar", &[]),
        ("fierz", &["A, C, D, B"]),
        ("canonicalise", &[]),
    ];
    Trial::new(4, true).assert_values_kept(
        steps,
        Vocabulary { objects, wrappers: &[], most_free: 3 },
        15,
    );
}

/// If each field varies by its derivative in one direction, so does every expression.
#[test]
fn a_variation_obeys_the_rules_of_a_derivative() {
    const SHIFT: &str = "x -> P_{0}{x}, p -> P_{0}{p}, M -> P_{0}{M}, N -> P_{0}{N}, u_{a} -> P_{0}{u_{a}}, \
        t_{a} -> K_{a b} P_{0}{t_{b}}, F_{a b} -> P_{0}{F_{a b}}";
    let objects = &["x", "k x", "p", "M", "N", "u@", "t@", "F@@"];
    let wrappers =
        &["(#)", "P@{#}", "tr(#)", "(%)**2", "(x + k)**(-2)", r"\tanh(k x)", r"\commutator{#}{%}"];
    let vocabulary = Vocabulary { objects, wrappers, most_free: 2 };
    Trial::new(2, false).assert_values(&[("vary", &[SHIFT])], vocabulary, 40, ["#", "P_{0}{#}"]);
}

/// The momenta of the four plane waves add up to zero. So each term is a constant, and no boundary
/// term is lost.
#[test]
fn integrals_of_plane_waves() {
    const WAVES: &str = r"W -> \exp(k1 s0 + k2 s1), X -> X0 \exp(k3 s0 + k4 s1), Y -> Y0 \exp(k5 s0 + k6 s1),
        U -> \exp(-k1 s0 - k2 s1 - k3 s0 - k4 s1 - k5 s0 - k6 s1)";
    let objects = &[
        "k",
        "P@{U} W X Y",
        "X P@{Y} U P@{W}",
        "W Y P@{U} P@{X}",
        "U X P@@{Y} W",
        "P@{U X} P@{W} Y",
    ];
    let steps: &[Step] = &[
        ("integrate_by_parts", &["U"]),
        ("integrate_by_parts", &["Y"]),
        ("integrate_by_parts", &["P_{a}{Y}"]),
        ("integrate_by_parts", &["Q??"]),
    ];
    let vocabulary = Vocabulary { objects, wrappers: &["P@{#}"], most_free: 2 };
    let trial = Trial::on_a_plane("k1, k2, k3, k4, k5, k6, X0, Y0").given(WAVES);
    trial.assert_values(steps, vocabulary, 30, [r"\int{#}{s}"; 2]);
}

#[test]
fn wedge_products_of_forms() {
    let forms = [
        r"\beta",
        r"\alpha",
        r"\omega",
        r"(z \beta + \alpha)",
        "ext{z z}",
        r"ext{k z \alpha}",
        r"ext{\beta ^ \alpha}",
        r"ext{\omega ^ \beta + k \alpha ^ ext{\beta}}",
    ];
    let wedges = (1..=3)
        .flat_map(|count| forms.iter().permutations(count))
        .map(|some| some.iter().join(" ^ "));
    let steps: &[Step] =
        &[("distribute", &[]), ("sort_product", &[]), ("product_rule", &[]), ("unwrap", &[])];
    Trial::new(5, false).assert_cases(steps, unchanged(wedges));
}
