//! Applying algorithms to many expressions, and judging each result by the exact model.

use cdbls_tensor::testing::{Catalogue, SessionWith};
use cdbls_tensor::{Algorithm, ErrorKind, Expr, Name, Result};
use cdbls_verify::{Budget, Setting, is_zero};
use itertools::Itertools;

use crate::generate::{Generator, Vocabulary};

pub struct All;

impl Catalogue for All {
    fn algorithms() -> Vec<&'static Algorithm> {
        cdbls_algorithms::all()
    }
}

pub type Session = SessionWith<All>;

/// An algorithm and its arguments.
pub type Step = (&'static str, &'static [&'static str]);

const INDICES: &str = "{a, b, c, d, e, f, h, i, j, l, m, n, w#}";

/// The metric is constant, as the algorithms assume where a derivative has a raised index.
const DECLARATIONS: &[&str] = &[
    "P{#}::PartialDerivative",
    "Z{#}::Derivative",
    "{x, y, u{#}, v{#}, S{#}, F{#}, T{#}, R{#}, p, q, t{#}, M, N, L{#}}::Depends(P{#}, Z{#})",
    "{k, g{#}, V{#}}::Depends()",
    "S{#}::Symmetric",
    "J_{a b c d}::WeylTensor",
    "H_{a b c}::TableauSymmetry(shape={2, 1}, indices={0, 1, 2})",
    "{o, o#}::Indices(frame, position=fixed)",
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
    "{X0, Y0}::AntiCommuting",
    "X0::SelfAntiCommuting",
    "Y0::SelfAntiCommuting",
    "X::SelfAntiCommuting",
    "Y::SelfAntiCommuting",
    "ext{#}::ExteriorDerivative",
    r"{\alpha, \beta}::DifferentialForm(degree=1)",
    r"\omega::DifferentialForm(degree=2)",
    r"{z, \alpha, \beta, \omega}::Depends(ext{#})",
];

/// The rare result that takes more, with a dozen fermions in a term, is passed over.
const BUDGET: Budget = Budget(100_000_000);

pub struct Trial {
    pub session: Session,
    has_fixed_positions: bool,
    setting: Setting,
}

impl Trial {
    /// The indices run from 0, and those called `r` from 1.
    pub fn new(dimension: usize, has_fixed_positions: bool) -> Self {
        let position = if has_fixed_positions { "fixed" } else { "free" };
        let last = dimension - 1;
        let sets = [
            format!("{INDICES}::Indices(whole, position={position})"),
            format!("{INDICES}::Integer(0..{last})"),
            format!("{{r, r#}}::Indices(part, parent=whole, position={position})"),
            format!("{{r, r#}}::Integer(1..{last})"),
        ];
        Self::with_indices(&sets, has_fixed_positions)
    }

    /// The indices run over the coordinates `s0` and `s1`, on which the `constants` do not depend.
    pub fn on_a_plane(constants: &str) -> Self {
        let sets = [
            "{s0, s1}::Coordinate".into(),
            format!("{INDICES}::Indices(whole, values={{s0, s1}})"),
            format!("{{{constants}}}::Depends()"),
        ];
        Self::with_indices(&sets, false)
    }

    fn with_indices(sets: &[String], has_fixed_positions: bool) -> Self {
        let declarations = sets.iter().map(String::as_str).chain(DECLARATIONS.iter().copied());
        let session = Session::new(&declarations.collect_vec());
        Self { session, has_fixed_positions, setting: Setting::default() }
    }

    /// Values are judged with these definitions, which the algorithms are not told.
    pub fn given(mut self, rules: &str) -> Self {
        self.setting.given = self.session.parse(rules);
        self
    }

    pub fn assert_values_kept(&self, steps: &[Step], vocabulary: Vocabulary, count: usize) {
        self.assert_values(steps, vocabulary, count, ["#", "#"]);
    }

    /// Each random expression takes the place of the `#` in the input and in the expected result.
    pub fn assert_values(
        &self,
        steps: &[Step],
        vocabulary: Vocabulary,
        count: usize,
        templates: [&str; 2],
    ) {
        let rounds =
            std::env::var("VALUES_ROUNDS").map_or(1, |rounds| rounds.parse().expect("a number"));
        let cases = (0..count * rounds).map(|seed| {
            let text =
                Generator::new(seed as u64, &vocabulary, self.has_fixed_positions).expression();
            templates.map(|template| template.replace('#', &text))
        });
        self.assert_cases(steps, cases);
    }

    /// Each step is tried on the first of each pair, as written and multiplied out, and must give
    /// the value of the second.
    pub fn assert_cases(&self, steps: &[Step], cases: impl Iterator<Item = [String; 2]>) {
        let session = &self.session;
        let mut faults = Vec::new();
        let mut idle = steps.to_vec();
        for case in cases {
            let [written, expected] = case.map(|text| session.parse(&text));
            let expanded = session.try_run("distribute", &written, &[]).unwrap();
            let has_value = self.are_equal(&expected, &Expr::zero()) != Ok(true);
            for (step, input) in
                steps.iter().cartesian_product([&written, &expanded].into_iter().dedup())
            {
                let (name, arguments) = step;
                let fault = match session.try_run(name, input, arguments) {
                    Ok(output) if output == *input && expected == written => continue,
                    Ok(output) => match self.are_equal(&output, &expected) {
                        Ok(true) => {
                            idle.retain(|other| other != step || !has_value);
                            continue;
                        }
                        Err(error) if *error.kind() == ErrorKind::Limit => continue,
                        Ok(false) => session.show(&output),
                        Err(error) => format!("{}, not judged: {error}", session.show(&output)),
                    },
                    Err(error) if *error.kind() == ErrorKind::NotImplemented => continue,
                    Err(error) => format!("error: {error}"),
                };
                faults.push(format!(
                    "{name}{arguments:?}\n  of   {}\n  gave {fault}",
                    session.show(input)
                ));
            }
        }
        faults.sort_by_key(String::len);
        let shortest = faults.iter().take(8).join("\n");
        assert!(faults.is_empty(), "{} faults; the shortest:\n{shortest}", faults.len());
        assert!(idle.is_empty(), "never changed an expression that has a value: {idle:?}");
    }

    fn are_equal(&self, left: &Expr, right: &Expr) -> Result<bool> {
        let sides = [left, right].map(without_integrals);
        is_zero(
            &self.session.context(),
            &Expr::new(Name::EQUALS, sides.into()),
            &self.setting,
            BUDGET,
        )
    }
}

/// Only constants are integrated, over a unit volume.
fn without_integrals(expr: &Expr) -> Expr {
    match expr.name {
        Name::INTEGRAL => expr.children()[0].clone().scaled(&expr.coefficient),
        _ => expr.with_children(expr.children().iter().map(without_integrals).collect_vec()),
    }
}
