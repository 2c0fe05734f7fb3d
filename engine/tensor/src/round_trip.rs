//! Seeded tests: what is printed or stored reads back as the same expression.

use fastrand::Rng;

use crate::testing::Session;
use crate::{decode, encode};

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// Random input without free indices, so that any two pieces can be added. `lossy` adds the forms
/// that `input_form()` cannot spell.
fn scalar(rng: &mut Rng, depth: usize, lossy: bool) -> String {
    if depth == 0 {
        let atoms = [
            "x",
            "y2",
            r"\alpha",
            "3",
            "(-2)",
            "(5/7)",
            "(-1/2)",
            "v_{1}",
            "T^{t}_{2}",
            r"\iu",
            "12345678901234567890123",
        ];
        return pick(rng, &atoms).into();
    }
    let [left, right] = [(); 2].map(|()| {
        let depth = rng.usize(..depth);
        scalar(rng, depth, lossy)
    });
    let exact = [
        "(L + R)",
        "(L - R)",
        "L R",
        "(-L)",
        "(L)/(y + R)",
        "(L)**(R)",
        "(L)**2",
        r"\sqrt{L}",
        "f(L, R)",
        "g[L]",
        r"\hat{L}",
        r"\partial_{t}{L}",
        r"\nabla^{t}{L}",
        "f(u_{a} w^{a} L)",
        r"\int{L}{x}",
        "(L)_{t}",
        "h({L, R})",
        "h(L = R)",
    ];
    let inexact = [
        r"\commutator{L}{R}",
        r"\ldots{L}",
        r"\int{L}{x}{y}",
        "0.1234567891 L",
        "h(L | R != x)",
        "((L) ^ (R))",
        r"\inner{L}{R}",
    ];
    let template = if lossy && rng.bool() { pick(rng, &inexact) } else { pick(rng, &exact) };
    template.replace('L', &left).replace('R', &right)
}

fn session() -> Session {
    Session::new(&[
        "{a, b}::Indices",
        "t::Coordinate",
        r"\partial{#}::PartialDerivative",
        r"\nabla{#}::Derivative",
    ])
}

#[test]
fn input_form_reads_back() {
    let (session, mut rng) = (session(), Rng::with_seed(1));
    let inputs = (0..1000).map(|_| scalar(&mut rng, 4, false));
    let read: Vec<_> = inputs.filter_map(|text| session.try_parse(&text).ok()).collect();
    assert!(read.len() > 800);
    for expr in read {
        assert_eq!(session.parse(&session.show(&expr)), expr);
    }
}

#[test]
fn the_stored_form_always_reads_back() {
    let (session, mut rng) = (session(), Rng::with_seed(2));
    let inputs = (0..1000).map(|_| scalar(&mut rng, 4, true));
    let read: Vec<_> = inputs.filter_map(|text| session.try_parse(&text).ok()).collect();
    assert!(read.len() > 800);
    for expr in read {
        let stored = decode(&encode(&expr)).unwrap();
        assert_eq!((&stored, stored.content_hash()), (&expr, expr.content_hash()));
    }
}
