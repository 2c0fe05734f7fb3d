//! On generated expressions, `check` reports an error exactly where `run` raises one.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::Project;

const EXPRESSIONS: usize = 1500;

const START: &str = r"{a,b,c,d,e,f#}::Indices(loose).
{m,n,p,q,r#}::Indices(held, position=fixed).
t::Coordinate.
D{#}::Derivative.
\partial{#}::PartialDerivative.
scalar := U_{a} V_{a}.
vector := W_{a b} V_{b}.
";

fn indices(rng: &mut Rng) -> String {
    let index = |rng: &mut Rng| {
        let name = ["a", "a", "b", "m", "m", "t", "1", "z"][rng.usize(..8)];
        format!("{}{{{name}}}", if rng.usize(..3) == 0 { '^' } else { '_' })
    };
    (0..rng.usize(..3)).map(|_| index(rng)).collect()
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    let form = if depth == 0 { 0 } else { rng.usize(..16) };
    let own = indices(rng);
    if form < 3 {
        let leaves = ["A", "B", "C", "A", "B", "C", "2 A", "0 A", "@(scalar) A", "@(vector) A"];
        return format!("{}{own}", leaves[rng.usize(..leaves.len())]);
    }
    let [first, second] = [(); 2].map(|()| expression(rng, depth - 1));
    match form {
        3..=5 => format!("{first} {second}"),
        6 => format!("({first} + {second})"),
        7 => format!("({first} - X {first})"),
        8 => format!("D{own}{{{first}}}"),
        9 => format!("\\partial{own}{{{first}}}"),
        10 => format!("\\hat{{{first}}}"),
        11 => format!("F({first})"),
        12 => format!("({first})**2"),
        13 => format!("\\frac{{{first}}}{{1 + K{own}}}"),
        14 => format!("({first} + Y){own}"),
        _ => format!("\\commutator{{{first}}}{{{second}}}"),
    }
}

#[test]
fn check_and_run_find_the_same_index_errors() {
    let mut rng = Rng::with_seed(20);
    let mut statement = || match rng.usize(..8) {
        0 => format!("{} = {}", expression(&mut rng, 1), expression(&mut rng, 1)),
        1 => format!("{{{}, A}}", expression(&mut rng, 2)),
        _ => expression(&mut rng, 3),
    };
    let all: Vec<String> = (0..EXPRESSIONS).map(|_| statement()).collect();
    let plain: String = all.iter().map(|maths| format!("ex := {maths}.\n")).collect();
    let guard = |(number, maths)| {
        format!("try:\n    ex := {maths}.\nexcept RuntimeError:\n    print({number})\n")
    };
    let guarded: String = all.iter().enumerate().map(guard).collect();
    let project = Project::new(&[
        ("plain.cdb", &format!("{START}{plain}")),
        ("guarded.cdb", &format!("{START}{guarded}")),
    ]);

    let outcome = project.run(&["run", "guarded.cdb"]);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let raised: BTreeSet<usize> =
        outcome.stdout.lines().map(|line| line.parse().unwrap()).collect();
    let errors =
        project.findings(&["plain.cdb"]).into_iter().filter(|found| found["severity"] == "error");
    let reported = errors
        .map(|found| found["line"].as_u64().unwrap() as usize - START.lines().count() - 1)
        .collect();

    let disputed: Vec<_> =
        raised.symmetric_difference(&reported).map(|at| (raised.contains(at), &all[*at])).collect();
    assert!(disputed.is_empty(), "(whether the run fails, maths): {disputed:#?}");
    assert!(
        (EXPRESSIONS / 5..EXPRESSIONS * 4 / 5).contains(&raised.len()),
        "{} fail",
        raised.len()
    );
}
