//! Seeded tests: what is printed or stored reads back as the same expression.

use fastrand::Rng;

use crate::testing::Session;
use crate::{Expr, Name, Number, Role, decode, encode};

/// These have no free indices, so that any two pieces can be added.
const ATOMS: &[&str] = &[
    "x",
    "y2",
    "e3",
    "z'",
    r"\alpha",
    r"\iu",
    "X?",
    "Y??",
    "F{#}",
    "3",
    "(-2)",
    "(5/7)",
    "(-1/2)",
    "12345678901234567890123",
    "v_{1}",
    "v_{-1}",
    "T^{t}_{2}",
    "1_{t t}",
];

/// `L` and `R` stand for smaller pieces.
const SHAPES: &[&str] = &[
    "(L + R)",
    "(L - R)",
    "L R",
    "(-L)",
    "(L)/(y + R)",
    "(L)**(R)",
    "(L)**2",
    "(L)!",
    r"\sqrt{L}",
    "f(L, R)",
    "g[L]",
    r"\hat{L}",
    r"\partial_{t}{L}",
    r"\nabla^{t}{L}",
    "f(u_{a} w^{a} L)",
    r"f(u_{a + 1}^{\hat{b}} L)",
    r"\int{L}{x}",
    r"\int{L}{x, 0, R}",
    "(L)_{t}",
    "h({L, R})",
    "h(L = R)",
    "h(L .. R)",
    "h(f(L) ^ f(R))",
    "h((f(L) + x) ^ (y - f(R)))",
    "h(L = (R -> x))",
    "h((L < x) = (y = R))",
    r"\int{L}{x}{y}",
    "f(u_{(a b)}_{(2 a)}^{-1} L)",
];

const STATEMENTS: &[&str] = &[
    "L",
    "L u_{a}^{b} - w^{b}_{a} R",
    r"\partial_{a}{L u^{a} + R w^{a}} S_{b b}",
    "L = R",
    "L < R",
    "L > R",
    "L != R",
    "u_{a b} | a != b -> L",
    "{u_{a} L -> R w_{a}, {L, _{a}} = y, _{a} -> ^{b}}",
    r"\components_{a}({{t} = L, {1} = R})",
    r"\components_{a}^{b}({{t, t} = L})",
];

/// One of each form that `docs/differences.md` lists as not reading back.
const LOSSY: &[&str] = &[
    r"x + \ldots{y}",
    "u_{a}_{-b}",
    r"2 \commutator{x}{y}",
    r"\anticommutator{x}{y}",
    r"\inner{x}{y}",
    "x (y ^ z)",
    "g[x, y]",
    "0.1234567891 x",
];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn filled(rng: &mut Rng, template: &str, depth: usize) -> String {
    let piece = |rng: &mut Rng| match rng.usize(..=depth) {
        0 => pick(rng, ATOMS).to_owned(),
        depth => {
            let shape = pick(rng, SHAPES);
            filled(rng, shape, depth - 1)
        }
    };
    template.replace('L', &piece(rng)).replace('R', &piece(rng))
}

/// Any tree at all, as cursors can make them: not clean, with odd names, and with shared subtrees.
fn tree(rng: &mut Rng, depth: usize, earlier: &mut Vec<Expr>) -> Expr {
    let mut node = match rng.choice(earlier.iter()).filter(|_| rng.u8(..4) == 0) {
        Some(shared) => shared.clone(),
        None => Expr::empty().with_children(
            (0..rng.usize(..=depth)).map(|_| tree(rng, depth - 1, earlier)).collect::<Vec<_>>(),
        ),
    };
    let name =
        pick(rng, &["", "1", "x", "∂ \"é\"", r"\sum", r"\pow", r"\ldots", r"\commutator", "X??"]);
    node.name = if rng.bool() { Name::new(name) } else { Name::new(name).numbered(rng.u64(..300)) };
    node.role = [Role::Argument, Role::Lower, Role::Upper][rng.usize(..3)];
    node.in_square_brackets = rng.bool();
    node.coefficient = match rng.u8(..5) {
        0 => Number::float(f64::from_bits(rng.u64(..))),
        1 => Number::float(rng.i8(-1..=1).into()),
        2 => Number::ratio(rng.i64(..), rng.i64(1..)).pow(rng.i64(1..4)).unwrap(),
        _ => Number::ratio(rng.i64(-2..=2), rng.i64(1..=2)),
    };
    if node.size() < 100 {
        earlier.push(node.clone());
    }
    node
}

fn session() -> Session {
    Session::new(&[
        "{a, b}::Indices",
        "t::Coordinate",
        r"\partial{#}::PartialDerivative",
        r"\nabla{#}::Derivative",
    ])
}

/// The hash sees what equality does not: square brackets, and whether a number is a float.
fn is_identical(this: &Expr, that: &Expr) -> bool {
    this == that && this.content_hash() == that.content_hash()
}

fn reads_back(session: &Session, expr: &Expr) -> bool {
    session.try_parse(&session.show(expr)).is_ok_and(|read| is_identical(&read, expr))
}

#[test]
fn input_form_reads_back() {
    let session = session();
    let mut rng = Rng::with_seed(1);
    for statement in STATEMENTS.iter().cycle().take(1000) {
        let text = filled(&mut rng, statement, 4);
        match session.try_parse(&text) {
            Ok(expr) => {
                assert!(reads_back(&session, &expr), "{text} is printed as {}", session.show(&expr))
            }
            Err(error) => assert!(error.message().contains("is too large"), "{text}: {error}"),
        }
    }
}

#[test]
fn the_listed_forms_read_back_only_when_stored() {
    let session = session();
    for text in LOSSY {
        let expr = session.parse(text);
        assert!(!reads_back(&session, &expr), "{text}");
        assert!(is_identical(&decode(&encode(&expr)).unwrap(), &expr), "{text}");
    }
}

#[test]
fn the_stored_form_always_reads_back() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let expr = tree(&mut rng, 6, &mut Vec::new());
        assert!(
            is_identical(&decode(&encode(&expr)).unwrap(), &expr),
            "{}",
            crate::print::tree(&expr)
        );
    }
}

#[test]
fn signs_and_sizes_are_shown() {
    let session = session();
    for (text, expected) in [
        (r"\commutator{A}{B} - 3 \commutator{B}{C}", "[A, B]-3[B, C]"),
        (r"-\anticommutator{A}{B} + 2 \inner{A + B}{C D}", "-{A, B} + 2(A + B).(C D)"),
        ("0.00001234567 x + 2500000.0", "0.0000123457x + 2500000.0"),
    ] {
        assert_eq!(session.show(&session.parse(text)), expected);
    }
}
