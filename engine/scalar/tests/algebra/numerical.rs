//! Random expressions keep their values. The points are complex, so a wrong branch of a root shows.

use cdbls_scalar::{Algebra, Error, Expr, Function, Result};
use fastrand::Rng;
use num_complex::Complex64;

use crate::assumptions::simplify_under;
use crate::forms::simplify;
use crate::text::{FUNCTIONS, parse, show, symbol};

/// The values of `x`, `y` and `z`.
type Point = [Complex64; 3];

fn evaluate(expr: &Expr, at: Point) -> Complex64 {
    match expr {
        Expr::Number(number) => number.to_f64().into(),
        Expr::Pi => std::f64::consts::PI.into(),
        Expr::ImaginaryUnit => Complex64::I,
        Expr::Symbol(own) if *own == symbol('a') => (at[0] * at[1] * 0.3).exp() + at[0],
        Expr::Symbol(own) => at[own.id() - 'x' as usize],
        Expr::Sum(terms) => terms.iter().map(|term| evaluate(term, at)).sum(),
        Expr::Product(factors) => factors.iter().map(|factor| evaluate(factor, at)).product(),
        Expr::Power(base, exponent) => match (evaluate(base, at), evaluate(exponent, at)) {
            (base, exponent) if exponent.im == 0.0 && exponent.re.fract() == 0.0 => {
                (base + 1e-300 * f64::from(u8::from(base.norm() == 0.0))).powi(exponent.re as i32)
            }
            (base, exponent) => (exponent * call(Function::Log, base)).exp(),
        },
        Expr::Call(function, argument) => call(*function, evaluate(argument, at)),
        Expr::Bessel(..) => unreachable!("no random expression has one"),
        Expr::Unknown(_, arguments) => (evaluate(&arguments[0], at) * 0.4).sin() + 2.0,
        Expr::Derivative(of, by) => {
            let Some((first, rest)) = by.split_first() else { return evaluate(of, at) };
            let inner = Expr::Derivative(of.clone(), rest.into());
            let shifted = |steps: f64| {
                let mut moved = at;
                moved[first.id() - 'x' as usize] += steps * 1e-4;
                evaluate(&inner, moved)
            };
            (8.0 * (shifted(1.0) - shifted(-1.0)) - shifted(2.0) + shifted(-2.0)) / 12e-4
        }
    }
}

/// Not a number on a branch cut, where rounding would choose the side.
fn call(function: Function, z: Complex64) -> Complex64 {
    use Function::*;
    let is_on_cut = match function {
        Log => z.im.abs() < 1e-9 && z.re < 1e-9,
        Asin | Acos | Acosh | Atanh => z.im.abs() < 1e-9,
        Asinh | Atan => z.re.abs() < 1e-9,
        _ => false,
    };
    match function {
        _ if is_on_cut || z.norm() > 30.0 => f64::NAN.into(),
        Exp => z.exp(),
        Log => z.ln(),
        Sin => z.sin(),
        Cos => z.cos(),
        Tan => z.tan(),
        Cot => z.tan().inv(),
        Sec => z.cos().inv(),
        Csc => z.sin().inv(),
        Sinh => z.sinh(),
        Cosh => z.cosh(),
        Tanh => z.tanh(),
        Coth => z.tanh().inv(),
        Sech => z.cosh().inv(),
        Csch => z.sinh().inv(),
        Asin => z.asin(),
        Acos => z.acos(),
        Atan => z.atan(),
        Asinh => z.asinh(),
        Acosh => z.acosh(),
        Atanh => z.atanh(),
        Abs => z.norm().into(),
        Sign => z / z.norm(),
        _ => unreachable!("no random expression has one"),
    }
}

fn random_text(rng: &mut Rng, depth: u32) -> String {
    let pick = |rng: &mut Rng, choices: &str| {
        rng.choice(choices.split(',').collect::<Vec<_>>()).unwrap().to_owned()
    };
    if depth == 0 {
        return pick(rng, "x,x,y,z,a,2,3,(1/2),(x + 1),(x - y),sin(x),cos(x),i");
    }
    let left = random_text(rng, depth - 1);
    let right = random_text(rng, depth - 1);
    let function = format!("{:?}", rng.choice(FUNCTIONS).unwrap()).to_lowercase();
    match rng.u8(..12) {
        0..=2 => format!("({left} + {right})"),
        3 => format!("({left} - {right})"),
        4..=5 => format!("({left} {right})"),
        6 => format!("({left}/{right})"),
        7 => format!("({left}^({}))", pick(rng, "2,3,-1,-2,1/2,-1/2,2/3,z,2 z - 1,z/(2 z + 3)")),
        8..=9 => format!(
            "{function}({})",
            pick(rng, "x,y,2 x,x/2,x + y,x - y,x y,i x,x + pi/3,log(x),x y/(x - y)")
        ),
        10 => format!("{function}({})", random_text(rng, depth / 2)),
        _ => format!("f({})", random_text(rng, depth / 2)),
    }
}

fn random_point(rng: &mut Rng) -> Point {
    [(); 3].map(|()| Complex64::new(3.0 * rng.f64() - 1.5, rng.f64() - 0.5))
}

/// Checks that `input` and its simplified form agree, and tells whether they could be compared.
fn agrees(input: &str, rng: &mut Rng) -> bool {
    let expr = parse(input);
    let result = match simplify(&expr) {
        Err(Error::DivisionByZero) => return false,
        result => result.unwrap(),
    };
    let points = [(); 4].map(|()| random_point(rng));
    let pairs = points.map(|at| (evaluate(&expr, at), evaluate(&result, at)));
    let pairs: Vec<_> =
        pairs.into_iter().filter(|(wanted, got)| wanted.norm() < 1e3 && !got.is_nan()).collect();
    for (wanted, got) in &pairs {
        assert!(
            (wanted - got).norm() < 1e-4 * (1.0 + wanted.norm()),
            "{input}\n{}\n{wanted} {got}",
            show(&result)
        );
    }
    !pairs.is_empty()
}

#[test]
fn simplification_keeps_the_value() {
    let mut rng = Rng::with_seed(1);
    let compared = (0..1500).filter(|_| agrees(&random_text(&mut rng, 3), &mut rng)).count();
    assert!(compared > 1200, "{compared}");
}

#[test]
fn derivatives_equal_difference_quotients() {
    let mut rng = Rng::with_seed(2);
    let mut derivative =
        |depth, by| agrees(&format!("D({}, {by})", random_text(&mut rng, depth)), &mut rng);
    let compared = (0..500).filter(|_| derivative(3, "x") & derivative(2, "x, y")).count();
    assert!(compared > 350, "{compared}");
}

#[test]
fn an_expression_minus_its_simplified_form_is_zero() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..500 {
        let input = format!("D({}, x) + {}", random_text(&mut rng, 2), random_text(&mut rng, 2));
        let Ok(result) = simplify(&parse(&input)) else { continue };
        let difference = format!("{input} - ({})", show(&result));
        assert_eq!(
            simplify(&parse(&difference)).map(|gap| show(&gap)).as_deref(),
            Ok("0"),
            "{difference}"
        );
    }
}

#[test]
fn a_matrix_times_its_inverse_is_the_identity() {
    let mut rng = Rng::with_seed(4);
    let mut compared = 0;
    for size in (1..=4).cycle().take(60) {
        let mut entry =
            || parse(&if rng.usize(..size) > 1 { "0".into() } else { random_text(&mut rng, 1) });
        let matrix: Vec<Vec<Expr>> =
            (0..size).map(|_| (0..size).map(|_| entry()).collect()).collect();
        let inverse = Algebra::run(&|| false, |algebra| -> Result<Vec<Expr>> {
            let rows =
                matrix.iter().map(|row| row.iter().map(|entry| algebra.read(entry)).collect());
            let rows: Vec<_> = rows.collect::<Result<_>>()?;
            algebra.inverse(&rows)?.iter().flatten().map(|entry| algebra.write(entry)).collect()
        });
        let inverse = match inverse {
            Err(Error::SingularMatrix | Error::DivisionByZero) => continue,
            inverse => inverse.unwrap(),
        };
        let at = random_point(&mut rng);
        for (row, column) in (0..size * size).map(|place| (place / size, place % size)) {
            let products = (0..size)
                .map(|k| evaluate(&matrix[row][k], at) * evaluate(&inverse[k * size + column], at));
            let gap = products.sum::<Complex64>() - f64::from(u8::from(row == column));
            assert!(gap.is_nan() || gap.norm() < 1e-6, "{matrix:?}");
            compared += usize::from(!gap.is_nan());
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn deferred_sums_keep_their_values() {
    let mut rng = Rng::with_seed(5);
    let mut compared = 0;
    for _ in 0..12 {
        let bases =
            ["(x - 1)^2 + (y + z)^2 + z", "(x + z)^2 + (y - 1)^2 + 2", "(x - y)^2 + (z + 1)^2"];
        let sources = bases.map(|base| format!("{}/9/sqrt({base})", rng.i32(1..9)));
        let potential = format!("({} + x)", sources.join(" + "));
        let other = random_text(&mut rng, 1);
        let input = format!("D({other}/{potential} + exp({potential}), x, y) + {potential}^2");
        compared += usize::from(agrees(&input, &mut rng));
    }
    assert!(compared > 8, "{compared}");
}

#[test]
fn results_under_inequalities_hold_where_those_do() {
    let mut rng = Rng::with_seed(6);
    let pick = |rng: &mut Rng, choices: &str| {
        rng.choice(choices.split(',').collect::<Vec<_>>()).unwrap().to_owned()
    };
    let mut compared = 0;
    for _ in 0..200 {
        let mut factor = || {
            let base =
                "x,y,z,(x - y),(y - 2 x),(y - 3 x),sin(y),cos(y),exp(y),sqrt(x),(y^2 - x^2),log(y)";
            format!("{}^({})", pick(&mut rng, base), pick(&mut rng, "1,2,2,-1,-2,3,4"))
        };
        let product = format!("{} {} {}", factor(), factor(), factor());
        let outer = pick(&mut rng, "sqrt(#),log(#),Abs(#),sign(#),(#)^(2/3),(#)^z");
        // Times a further root, so that the input's own form is not simply kept.
        let input = format!("{} sqrt(x y)/sqrt(x)/sqrt(y)", outer.replace('#', &product));
        let expr = parse(&input);
        let result = simplify_under("x > 0; y > 2 x; pi > y", &expr).unwrap();
        let y = 0.1 + 3.0 * rng.f64();
        let at = [(y * (0.05 + 0.4 * rng.f64())).into(), y.into(), random_point(&mut rng)[2]];
        let gap = evaluate(&result, at) / evaluate(&expr, at) - 1.0;
        assert!(gap.is_nan() || gap.norm() < 1e-8, "{input}\n{}", show(&result));
        compared += usize::from(!gap.is_nan());
    }
    assert!(compared > 80, "{compared}");
}
