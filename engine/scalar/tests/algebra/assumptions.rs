//! Forms under inequalities and equations.

use cdbls_scalar::{Algebra, Condition, Error, Expr, Result};

use crate::text::{parse, show};

/// The conditions are separated by `;`, and each has `>`, `=` or `#` (unequal) between its sides.
pub fn simplify_under(conditions: &str, expr: &Expr) -> Result<Expr> {
    Algebra::run(&|| false, |algebra| {
        for text in conditions.split(';') {
            let (left, right) = text.split_once(['>', '=', '#']).unwrap();
            let condition = match &text[left.len()..=left.len()] {
                ">" => Condition::Positive,
                "=" => Condition::Zero,
                _ => Condition::NonZero,
            };
            let difference = algebra.read(&parse(&format!("{left} - ({right})")))?;
            algebra.assume(&difference, condition)?;
        }
        let value = algebra.read(expr)?;
        algebra.write(&value)
    })
}

fn check(conditions: &str, table: &str) {
    let rows = table.trim().lines().map(|line| line.trim().split_once(" = ").unwrap());
    let result = |input| simplify_under(conditions, &parse(input)).map(|expr| show(&expr));
    let results = rows.map(|(input, wanted)| (input, wanted, result(input)));
    let wrong: Vec<_> = results.filter(|(_, wanted, got)| got.as_deref() != Ok(wanted)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn positive_factors_leave_roots_and_logarithms() {
    check(
        "M > 0; r > 2 M",
        "sqrt(r^2) = r
         sqrt(r/(r - 2 M)) sqrt(1 - 2 M/r) = 1
         sqrt((M - r)^2) = -M + r
         sqrt(M^2 y^2) = M (y^2)^(1/2)
         sqrt(2 M - r) - i sqrt(r - 2 M) = 0
         sqrt((r - 3 M)^2) - Abs(r - 3 M) = 0
         Abs(4 M^2 - r^2) + 4 M^2 = r^2
         Abs(r^2 - 2 M r + M^2/2) - r^2 + 2 M r = 1/2 M^2
         sign(2 M - r) = -1
         log(r^3/M) - 3 log(r) = -log(M)
         log(exp(r)) = r
         sqrt(r^(2 M)) = r^M
         (r^2)^p - r^(2 p) = 0
         D(Abs(r - 3 M), r) Abs(r - 3 M) = -3 M + r",
    );
    check("1 - 2 M/r > 0; r > 0", "Abs(r - 2 M) = -2 M + r");
    check("0 > x", "sqrt(x^2) = -x\n log(x^2) - 2 log(-x) = 0");
    check("x y > 0", "Abs(x y) = x y");
}

#[test]
fn angles_in_a_range_have_signs() {
    check("r > 0; t > 0; pi > t", "sqrt(r^4 sin(t)^2) = r^2 sin(t)\n sqrt(cos(t)^2) = Abs(cos(t))");
    check("sin(t) > 0", "sqrt(1 - cos(t)^2) = sin(t)");
    check("t > 0; 1 > t", "Abs(cos(t)) = cos(t)\n Abs(log(t)) = -log(t)");
    check("r > 0; b > 0; t > 0", "sqrt((r^2 + b^2 cos(t)^2)^2) - r^2 = b^2 cos(t)^2");
}

#[test]
fn equations_reduce_sums_products_and_exponents() {
    check(
        "p + q + s = 1; p^2 + q^2 + s^2 = 1",
        "p q + q s + s p = 0
         p^3 + q^3 + s^3 - 3 p q s = 1
         t^p t^q t^s = t
         p = p",
    );
    check("x y = 1; 3 x^2 = y", "y^3 = 3\n x - 1/y = 0");
    check("x = 2", "sin(x) - sin(2) + x y = 2 y");
}

#[test]
fn series_are_cut() {
    check(
        "e^3 = 0",
        "1/(1 - e x) = e^2 x^2 + e x + 1
         (1 + e)^1000 - 1 - 1000 e = 499500 e^2
         e (e^2 x + e y) = e^2 y
         sqrt(1 + 2 e) = -1/2 e^2 + e + 1
         exp(x + e) - exp(x) (1 + e + e^2/2) = 0
         sin(e x) + cos(e) - 1 + e^2/2 = e x
         log(1 + e) - e = -1/2 e^2
         atan(x + e) - atan(x) - e/(1 + x^2) + e^2 x/(1 + x^2)^2 = 0
         x^e - 1 - e log(x) - e^2 log(x)^2/2 = 0",
    );
    check("e^2 = 0; h^2 = 0", "1/(1 + e + h) - 1 + e + h = 2 e h");
    for text in ["1/e", "sqrt(e)", "log(e x)"] {
        assert_eq!(simplify_under("e^3 = 0", &parse(text)), Err(Error::NoSeries), "{text}");
    }
}

#[test]
fn contradictions_are_errors() {
    for conditions in [
        "x > 0; 0 > x",
        "x > y; y > z; z > x",
        "1 > 2",
        "0 > x^2",
        "x = 1; x = 2",
        "x y = 1; x = 0",
        "x = 1; x > 1",
        "x = y; x # y",
        "x^2 = 4; x > 3",
        "x^2 = -1; x > 0",
        "x > 4; pi > x",
    ] {
        assert_eq!(
            simplify_under(conditions, &parse("1")),
            Err(Error::Contradiction),
            "{conditions}"
        );
    }
    check("e^3 = 0; e > 0; x^2 + y^2 = 1; x > 0; y > x", "1 = 1");
}

#[test]
fn a_variable_that_is_tied_down_has_no_derivative() {
    assert_eq!(simplify_under("x^2 + y^2 = 1", &parse("D(x^2, x)")), Err(Error::BoundVariable));
    check("a^2 = x", "D(x z, z) = x");
}
