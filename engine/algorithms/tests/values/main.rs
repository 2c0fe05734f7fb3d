//! Algorithms that should keep the value of an expression do.
//!
//! Tensors get random components with their declared symmetries, and random expressions are evaluated exactly
//! before and after each algorithm. `VALUES_ROUNDS=100 cargo test -p cdbls-tensor --test values` tries more.

mod evaluate;
mod generate;
mod model;
mod value;

use cdbls_tensor::testing::{Catalogue, SessionWith};
use cdbls_tensor::*;
use itertools::Itertools;

use evaluate::values;
use generate::{Generator, Vocabulary};
use model::Model;

struct All;

impl Catalogue for All {
    fn algorithms() -> Vec<&'static Algorithm> {
        cdbls_algorithms::all()
    }
}

type Session = SessionWith<All>;

/// An algorithm and its arguments.
type Step = (&'static str, &'static [&'static str]);

const INDICES: &str = "{a, b, c, d, e, f, h, i, j, l, m, n, w#}";

/// The objects that [`Model`] has components for.
const DECLARATIONS: &[&str] = &[
    "P{#}::PartialDerivative",
    "{x, y, u{#}, v{#}, S{#}, F{#}, T{#}, R{#}, p, q, t{#}, M, N, L{#}}::Depends(P{#})",
    "S{#}::Symmetric",
    "F{#}::AntiSymmetric",
    "R_{a b c d}::RiemannTensor",
    "g_{a b}::Metric",
    "g^{a b}::InverseMetric",
    "V{#}::Vielbein",
    "K{#}::KroneckerDelta",
    "E{#}::EpsilonTensor(delta=K)",
    "{p, q, t{#}, A, B, C, D}::AntiCommuting",
    "p::SelfAntiCommuting",
    "q::SelfAntiCommuting",
    "t{#}::SelfAntiCommuting",
    "M::ImplicitIndex(M_{a b})",
    "N::ImplicitIndex(N_{a b})",
    "L{#}::Matrix",
    "tr{#}::Trace",
    "G{#}::GammaMatrix(metric=K)",
    r"\bar{#}::DiracBar",
    "{A, B, C, D}::Spinor(dimension=4, type=Majorana)",
    "{A, B, C, D}::SelfAntiCommuting",
    "{A, B, C, D}::SortOrder",
    "{X, Y}::AntiCommuting",
    "X::SelfAntiCommuting",
    "Y::SelfAntiCommuting",
    "ext{#}::ExteriorDerivative",
    r"{\alpha, \beta}::DifferentialForm(degree=1)",
    r"\omega::DifferentialForm(degree=2)",
    r"{z, \alpha, \beta, \omega}::Depends(ext{#})",
];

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
    ("eliminate_vielbein", &[]),
    ("epsilon_to_delta", &[]),
    ("expand_delta", &[]),
    ("reduce_delta", &[]),
    ("split_index", &["a, 0, r"]),
];

struct Trial {
    dimension: u8,
    has_fixed_positions: bool,
    vocabulary: Vocabulary,
    expressions: usize,
}

impl Trial {
    fn session(&self) -> Session {
        let (position, last) =
            (if self.has_fixed_positions { "fixed" } else { "free" }, self.dimension - 1);
        let sets = [
            format!("{INDICES}::Indices(whole, position={position})"),
            format!("{INDICES}::Integer(0..{last})"),
            format!("{{r, r#}}::Indices(part, position={position})"),
            format!("{{r, r#}}::Integer(1..{last})"),
        ];
        Session::new(
            &sets
                .iter()
                .map(String::as_str)
                .chain(DECLARATIONS.iter().copied())
                .collect::<Vec<_>>(),
        )
    }

    fn assert_values_kept(&self, steps: &[Step]) {
        self.assert_values(steps, "#", "#");
    }

    /// Each random expression takes the place of the `#` in `input` and in `result`.
    fn assert_values(&self, steps: &[Step], input: &str, result: &str) {
        let rounds =
            std::env::var("VALUES_ROUNDS").map_or(1, |rounds| rounds.parse().expect("a number"));
        let cases = (0..self.expressions * rounds).map(|seed| {
            let text = Generator::new(seed as u64, &self.vocabulary, self.has_fixed_positions)
                .expression();
            [input, result].map(|template| template.replace('#', &text))
        });
        self.assert_cases(steps, cases);
    }

    /// Each step is tried on the first of each pair, as written and multiplied out, and must give the value of
    /// the second.
    fn assert_cases(&self, steps: &[Step], cases: impl Iterator<Item = [String; 2]>) {
        let session = self.session();
        let model =
            Model { dimension: self.dimension, has_fixed_positions: self.has_fixed_positions };
        let (mut faults, mut is_exercised) = (Vec::new(), vec![false; steps.len()]);
        for case in cases {
            let [written, result] = case.map(|text| session.parse(&text));
            let expected = values(&model, &result, &written);
            let expanded = session.try_run("distribute", &written, &[]).unwrap();
            for (number, (name, arguments)) in steps.iter().enumerate() {
                for input in
                    [&written].into_iter().chain((expanded != written).then_some(&expanded))
                {
                    let fault = match session.try_run(name, input, arguments) {
                        Ok(output) if output == *input && result == written => continue,
                        Ok(output) if values(&model, &output, &written) == expected => {
                            is_exercised[number] |= expected.iter().any(|value| !value.is_zero());
                            continue;
                        }
                        Ok(output) => session.show(&output),
                        Err(error) if *error.kind() == ErrorKind::NotImplemented => continue,
                        Err(error) => format!("error: {error}"),
                    };
                    faults.push(format!(
                        "{name}{arguments:?}\n  of   {}\n  gave {fault}",
                        session.show(input)
                    ));
                }
            }
        }
        faults.sort_by_key(String::len);
        assert!(
            faults.is_empty(),
            "{} faults; the shortest:\n{}",
            faults.len(),
            faults[..faults.len().min(8)].join("\n")
        );
        let idle: Vec<_> =
            steps.iter().zip(is_exercised).filter(|(_, is_exercised)| !is_exercised).collect();
        assert!(idle.is_empty(), "never changed an expression that has a value: {idle:?}");
    }
}

fn with_both_positions(dimension: u8, vocabulary: Vocabulary, expressions: usize, steps: &[Step]) {
    for has_fixed_positions in [false, true] {
        Trial { dimension, has_fixed_positions, vocabulary, expressions }.assert_values_kept(steps);
    }
}

#[test]
fn algebra_with_anticommuting_factors() {
    let objects = &["x", "x", "y", "k", "p", "q", "t@", "t@", "u@", "S@@", "F@@"];
    let wrappers = &["(#)", "P@{#}", "P@{#}", "(%)**2", "x**(-1)"];
    with_both_positions(3, Vocabulary { objects, wrappers, most_free: 2 }, 60, ALGEBRA);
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
    let trial = Trial {
        dimension: 2,
        has_fixed_positions: false,
        vocabulary: Vocabulary { objects, wrappers, most_free: 1 },
        expressions: 60,
    };
    trial.assert_values_kept(&[ALGEBRA, &[("untrace", &[])]].concat());
}

#[test]
fn symmetries_of_tensors() {
    let objects =
        &["x", "p", "t@", "u@", "S@@", "F@@", "F@@@", "R@@@@", "R@@@@", "P@{F@@}", "P@@{t@}"];
    with_both_positions(3, Vocabulary { objects, wrappers: &[], most_free: 3 }, 40, SYMMETRIES);
}

#[test]
fn identities_of_two_dimensions() {
    let vocabulary =
        Vocabulary { objects: &["u@", "v@", "t@", "S@@", "F@@"], wrappers: &[], most_free: 3 };
    with_both_positions(
        2,
        vocabulary,
        10,
        &[("decompose_product", &[]), ("young_project_tensor", &[])],
    );
}

#[test]
fn metrics_deltas_and_epsilons() {
    let objects = &["t@", "u@", "F@@", "T@@", "g@@", "g@@", "V@@", "K@@", "K@@@@", "E@@@ E@@@"];
    let vocabulary = Vocabulary { objects, wrappers: &["(#)", "P@{#}"], most_free: 2 };
    let moves: &[Step] =
        &[("einsteinify", &["g"]), ("lower_free_indices", &[]), ("raise_free_indices", &[])];
    let rewrites: &[Step] = &[("rewrite_indices", &["T_{a}^{b}, u_{a}", "g^{a b}, g_{a b}"])];
    for (has_fixed_positions, steps) in [(false, moves), (true, rewrites)] {
        let trial = Trial { dimension: 3, has_fixed_positions, vocabulary, expressions: 30 };
        trial.assert_values_kept(&[CONTRACTIONS, steps].concat());
    }
}

#[test]
fn index_brackets() {
    let objects = &["x", "p", "T@@@", "(M)@@", "(N)@@", "(M q N)@@", "tr(M N)", "tr(N x N + M)"];
    let trial = Trial {
        dimension: 4,
        has_fixed_positions: false,
        vocabulary: Vocabulary { objects, wrappers: &[], most_free: 2 },
        expressions: 20,
    };
    trial.assert_values_kept(&[("combine", &["tr"]), ("expand", &[]), ("explicit_indices", &[])]);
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
    with_both_positions(4, Vocabulary { objects, wrappers: &[], most_free: 3 }, 20, steps);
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
    let trial = Trial {
        dimension: 4,
        has_fixed_positions: true,
        vocabulary: Vocabulary { objects, wrappers: &[], most_free: 3 },
        expressions: 15,
    };
    trial.assert_values_kept(steps);
}

/// If each field varies by its derivative in one direction, so does every expression.
#[test]
fn a_variation_obeys_the_rules_of_a_derivative() {
    const SHIFT: &str = "x -> P_{0}{x}, p -> P_{0}{p}, M -> P_{0}{M}, N -> P_{0}{N}, u_{a} -> P_{0}{u_{a}}, \
        t_{a} -> K_{a b} P_{0}{t_{b}}, F_{a b} -> P_{0}{F_{a b}}";
    let objects = &["x", "k x", "p", "M", "N", "u@", "t@", "F@@"];
    let wrappers = &["(#)", "P@{#}", "tr(#)", "(%)**2", "(x + k)**(-2)", r"\commutator{#}{%}"];
    let vocabulary = Vocabulary { objects, wrappers, most_free: 2 };
    let trial = Trial { dimension: 2, has_fixed_positions: false, vocabulary, expressions: 40 };
    trial.assert_values(&[("vary", &[SHIFT])], "#", "P_{0}{#}");
}

/// The momenta of the four plane waves add up to zero. So each term is a constant, and no boundary term is lost.
#[test]
fn integrals_of_plane_waves() {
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
    let trial = Trial { dimension: 2, has_fixed_positions: false, vocabulary, expressions: 30 };
    trial.assert_values(steps, r"\int{#}{s}", r"\int{#}{s}");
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
    let vocabulary = Vocabulary { objects: &[], wrappers: &[], most_free: 0 };
    let trial = Trial { dimension: 5, has_fixed_positions: false, vocabulary, expressions: 0 };
    trial.assert_cases(steps, wedges.map(|text| [text.clone(), text]));
}
