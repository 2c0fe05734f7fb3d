//! Seeded expressions, judged by the exact model of `cdbls_verify` on random metrics.
//! `VALUES_ROUNDS=20 cargo test -p cdbls-geometry` tries more.

use cdbls_verify::{Budget, Setting, is_zero};
use fastrand::Rng;

use crate::Space;

/// `@` is an index.
const TENSORS: &[&str] =
    &["u", "u", "R", "f(u, R)", "A@", "S@@", "F@@", "R@@", "G@@", "R@@@@", "g@@"];

/// Those with no derivative hidden in them.
const FIELDS: &[&str] = &["u", "u", "f(u)", "A@", "S@@", "F@@", "g@@"];

/// The fields depend on `variables` alone, and are drawn with their indices low.
fn space(variables: &str) -> Space {
    let depends = format!(
        "{{u, u0, z, A_{{a}}, A0_{{a}}, z_{{a}}, S_{{a b}}, F_{{a b}}, B_{{a b}}, h_{{a b}}}}::Depends({variables})"
    );
    let declarations =
        ["{S_{a b}, B_{a b}, h_{a b}}::Symmetric", "F_{a b}::AntiSymmetric", &depends];
    let mut space = Space::new(", values={t, x, y}", &declarations, &[]);
    space.0.limits.terms = 100_000;
    space
}

fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let rounds =
        std::env::var("VALUES_ROUNDS").map_or(1, |rounds| rounds.parse().expect("a number"));
    (0..count * rounds).map(Rng::with_seed)
}

/// A product with these free indices. Each derivative covers the rest of the product, or one
/// factor.
fn term(random: &mut Rng, tensors: &[&str], derivatives: usize, free: &[&str]) -> String {
    loop {
        let mut factors: Vec<String> =
            (0..random.usize(1..=3)).map(|_| random.choice(tensors).unwrap().to_string()).collect();
        for _ in 0..derivatives {
            let start = random.usize(..factors.len());
            let end = if random.bool() { factors.len() } else { start + 1 };
            let covered = format!(r"\nabla@{{{}}}", factors[start..end].join(" "));
            factors.splice(start..end, [covered]);
        }
        let template = factors.join(" ");
        let Some(paired @ (0 | 2 | 4 | 6)) = template.matches('@').count().checked_sub(free.len())
        else {
            continue;
        };
        let pairs = ["c", "d", "e"]
            .iter()
            .take(paired / 2)
            .flat_map(|name| [format!("_{{{name}}}"), format!("^{{{name}}}")]);
        let mut indices: Vec<String> =
            pairs.chain(free.iter().map(|index| index.to_string())).collect();
        random.shuffle(&mut indices);
        let text = indices.iter().fold(template, |text, index| text.replacen('@', index, 1));
        // A field that is only written with an upper index would be held fixed in that position.
        let is_raised = |name: &str| text.contains(&format!("{name}^"));
        if !is_raised("A") && !is_raised("S") && !is_raised("F") {
            return text;
        }
    }
}

#[track_caller]
fn vanishes(space: &Space, text: &str, given: &str) -> bool {
    let setting = Setting { given: space.0.parse(given), dimension: None };
    is_zero(&space.0.context(), &space.0.parse(text), &setting, Budget::SCRIPT)
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn simplify_and_the_single_steps_keep_the_value() {
    let space = space("t, x, y");
    let mut nonzero = 0;
    for mut random in seeds(30) {
        let free = &["_{a}", "^{b}"][..random.usize(..=2)];
        let derivatives = random.usize(1..=3);
        let expr = term(&mut random, TENSORS, derivatives, free);
        let simple = space.apply("simplify", &expr, &[]);
        nonzero += usize::from(simple != "0");
        let commuted = space.apply("commute", &expr, &["c, d"]);
        for result in [&simple, &commuted, &space.apply("to_christoffel", &expr, &[])] {
            assert!(
                vanishes(&space, &format!("{expr} - ({result})"), ""),
                "{expr} became {result}"
            );
        }
        // One value has one normal form.
        space.assert_equal(&commuted, &simple);
    }
    assert!(nonzero > 15);
}

#[test]
fn writing_out_the_metric_keeps_the_value() {
    let space = space("t, x, y");
    for expr in [
        "R^{a}_{b}^{c d}",
        r"\Gamma_{a}^{b}_{c}",
        "G^{a}_{b} R",
        r"\nabla^{a}{F_{a}^{b}}",
        "C_{a b}^{c d} + g_{a b} S^{c d}",
    ] {
        let result = space.apply("to_metric", expr, &[]);
        assert!(!["R", "G", "C", "nabla"].iter().any(|name| result.contains(name)), "{result}");
        assert!(vanishes(&space, &format!("{expr} - ({result})"), ""), "{expr} became {result}");
    }
}

/// With the metric `B + s0 h`, a perturbation is a derivative by `s0`.
#[test]
fn perturb_gives_the_derivatives_by_a_parameter() {
    let space = space("t, x, y");
    let mut nonzero = 0;
    for mut random in seeds(12) {
        let free = &["^{a}", "_{b}"][..random.usize(..=2)];
        let derivatives = random.usize(..=1);
        let expr = term(&mut random, TENSORS, derivatives, free);
        let (order, derivative) =
            *random.choice(&[("1", r"\partial_{s0}"), ("2", r"1/2 \partial_{s0 s0}")]).unwrap();
        let result = space.apply("perturb", &expr, &["h_{a b}", order]);
        nonzero += usize::from(result != "0");
        let difference = format!("{derivative}{{{expr}}} - ({result})");
        assert!(
            vanishes(&space, &difference, "g_{a b} -> B_{a b} + s0 h_{a b}"),
            "{expr} gave {result}"
        );
    }
    assert!(nonzero > 6);
}

/// Where all depends on `t` alone, changing a field by `w(t) z` changes the density by
/// `A w + B w' + C w''`, and the field equation times `z` is `A - B' + C''`. The choices 1, `t` and
/// `t**2` for `w` tell those three apart.
#[test]
fn field_equations_are_those_of_euler_and_lagrange() {
    let space = space("t");
    // These two act on the volume element as well, and divide by it afterwards.
    let along = |variable: &str, inner: &str| {
        format!(
            r"(\partial_{{{variable}}}{{{inner}}} + 1/2 \partial_{{{variable}}}{{g}}/g ({inner}))"
        )
    };
    let mut nonzero = 0;
    for mut random in seeds(9) {
        let (tensors, derivatives) = *random.choice(&[(FIELDS, 2), (TENSORS, 0)]).unwrap();
        let lagrangian = term(&mut random, tensors, derivatives, &[]);
        for (field, base, change) in
            [("u", "u0", "z"), ("A_{a}", "A0_{a}", "z_{a}"), ("g_{a b}", "B_{a b}", "h_{a b}")]
        {
            let equation = space.apply("field_equation", &lagrangian, &[field]);
            nonzero += usize::from(equation != "0");
            let [plain, linear, square] =
                ["s0", "s1", "s2"].map(|parameter| along(parameter, &lagrangian));
            let first = along("t", &format!("{linear} - t {plain}"));
            let second =
                along("t", &along("t", &format!("{square} - 2 t {linear} + t**2 {plain}")));
            let difference = format!("{plain} - {first} + 1/2 {second} - ({equation}) {change}");
            let metric = if base == "B_{a b}" { "" } else { ", g_{a b} -> B_{a b}" };
            let given = format!("{field} -> {base} + (s0 + s1 t + s2 t**2) {change}{metric}");
            assert!(
                vanishes(&space, &difference, &given),
                "{lagrangian} by {field} gave {equation}"
            );
        }
    }
    assert!(nonzero > 9);
}
