use cdbls_tensor::testing::Session;
use cdbls_verify::{Budget, Reading, Vanishing, Verdict, compare, reduce_terms, vanishes};

use crate::World;

fn session() -> Session {
    Session::new(&[
        "{a, b, c, d, e}::Indices(position=fixed)",
        "{i, j, k, l}::Indices(plane)",
        "{i, j, k, l}::Integer(1..2)",
        "P{#}::PartialDerivative",
        "D{#}::Derivative",
        "u::Depends(P{#})",
        "F{#}::AntiSymmetric",
        "R^{a}_{b c d}::RiemannTensor",
    ])
}

fn verdict(before: &str, after: &str, reading: Reading) -> Verdict {
    let session = session();
    compare(
        &session.context(),
        &session.parse(before),
        &session.parse(after),
        reading,
        Budget::SCRIPT,
    )
    .unwrap()
}

#[test]
fn a_counter_example_shows_only_the_faulty_terms() {
    let before = "x = F_{b a} v^{a} w^{b} + s t + 2 t y";
    let different =
        |words: &str| Verdict::Different(format!("{words} for random components in 3 dimensions"));
    assert_eq!(
        verdict(before, "x = -F_{a b} v^{a} w^{b} + t (s + 2 y)", Reading::Fields),
        Verdict::Same
    );
    assert_eq!(
        verdict(before, "x = F_{a b} v^{a} w^{b} + t s + 2 y t", Reading::Fields),
        different("`F_{b a} v^{a} w^{b}` became `F_{a b} v^{a} w^{b}`, which is -1 times as much")
    );
    assert_eq!(
        verdict(before, "x = -F_{a b} v^{a} w^{b} + t s", Reading::Fields),
        different("`2t y` is lost, but is not zero")
    );
}

#[test]
fn a_reading_says_what_a_step_may_rely_on() {
    let is_kept = |before, after, reading| match verdict(before, after, reading) {
        Verdict::Unjudged(reason) => panic!("{reason}"),
        verdict => verdict == Verdict::Same,
    };
    assert!(!is_kept("P_{a}{s u}", "s P_{a}{u}", Reading::Fields));
    assert!(is_kept("P_{a}{s u}", "s P_{a}{u}", Reading::OnlyDepends));
    assert!(!is_kept("P_{a}{s u}", "u P_{a}{s}", Reading::OnlyDepends));
    let commuted = ["D_{b a}{v^{c}} + R^{c}_{d a b} v^{d}", "D_{b a}{v^{c}} - R^{c}_{d a b} v^{d}"];
    assert!(!is_kept("D_{a b}{v^{c}}", commuted[0], Reading::Fields));
    assert!(is_kept("D_{a b}{v^{c}}", commuted[0], Reading::Claim));
    assert!(!is_kept("D_{a b}{v^{c}}", commuted[1], Reading::Claim));
}

#[test]
fn what_a_step_was_told_in_its_arguments_raises_no_false_alarm() {
    for (before, after, reading, words) in [
        ("v^{a}", "m^{a b} v_{b}", Reading::OnlyDepends, "`m^{a b}` is not declared"),
        ("v_{a} w^{a}", "v_{i} w^{i}", Reading::Fields, "index sets"),
        (r"\hat{s} + u", "u", Reading::OnlyDepends, r"\hat{s}"),
    ] {
        let verdict = verdict(before, after, reading);
        assert!(matches!(&verdict, Verdict::Unjudged(why) if why.contains(words)), "{verdict:?}");
    }
}

#[test]
fn a_zero_says_whether_it_needs_its_dimension() {
    let session = session();
    let answer = |text, budget| vanishes(&session.context(), &session.parse(text), budget).unwrap();
    assert_eq!(answer("F_{i j} + F_{j i}", Budget::NOTE), Vanishing::InEveryDimension);
    assert_eq!(answer("F_{i j k}", Budget::NOTE), Vanishing::OnlyInDimension(2));
    assert_eq!(answer("F_{a b c}", Budget::NOTE), Vanishing::No);
    assert_eq!(
        answer("F_{a b c}", Budget(100)),
        Vanishing::Unjudged("`F_{a b c}` takes too much work".into())
    );
}

#[test]
fn terms_merge_into_earlier_ones() {
    let reduced = |world: World, text: &str| {
        let cx = world.session.context();
        world.session.show(
            &reduce_terms(&cx, &world.session.parse(text), &world.setting, Budget::SCRIPT).unwrap(),
        )
    };
    let world = || World::new(&["{a, b, c}::Indices", "K{#}::KroneckerDelta"]);
    let cubic = "S_{a a} S_{b b} S_{c c} + S_{a b} S_{b a} S_{c c} + 1/7 S_{a b} S_{b c} S_{c a}";
    assert_eq!(
        reduced(world().in_dimension(2), cubic),
        " 13/14 S_{a a} S_{b b} S_{c c} +  17/14 S_{a b} S_{b a} S_{c c}"
    );
    assert_eq!(reduced(world(), cubic), world().session.show(&world().session.parse(cubic)));
    assert_eq!(
        reduced(world(), r"x + \iu x + K_{a a} x = y z + z y"),
        r"x + \iu x + K_{a a} x = 2y z"
    );
}
