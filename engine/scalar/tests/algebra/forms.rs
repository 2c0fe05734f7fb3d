//! Inputs with the forms that they must take.

use std::sync::atomic::{AtomicUsize, Ordering};

use cdbls_scalar::{Algebra, Error, Expr, Result};

use crate::text::{parse, show};

pub fn simplify(expr: &Expr) -> Result<Expr> {
    Algebra::run(&|| false, |algebra| {
        let value = algebra.read(expr)?;
        algebra.write(&value)
    })
}

/// Each line holds an input, `=`, and its result.
fn check(table: &str) {
    let rows = table.trim().lines().map(|line| line.trim().split_once(" = ").unwrap());
    let results =
        rows.map(|(input, wanted)| (input, wanted, show(&simplify(&parse(input)).unwrap())));
    let wrong: Vec<_> = results.filter(|(_, wanted, got)| wanted != got).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn rational_functions_cancel_and_factor() {
    check(
        "(x^2 - 1)/(x - 1) = x + 1
         (x^3 - y^3)/(x^5 - y^5) (x^4 + x^3 y + x^2 y^2 + x y^3 + y^4) = x^2 + x y + y^2
         x^4 + 4 x^3 y + 6 x^2 y^2 + 4 x y^3 + y^4 = (x + y)^4
         x z + x w + y z + y w = (w + z) (x + y)
         (x - y) (x + y) = x^2 - y^2
         1/(x + 1) + 1/(y + 2) = (y + 2)^(-1) + (x + 1)^(-1)
         1/(1 - 2 M/r) (2 M - r) = -r
         (z + 1)^2 - z^2 - 2 z = 1
         (99999999999 x + 1)^3 - 99999999999^3 x^3 - 3 (99999999999 x)^2 = 299999999997 x + 1
         (x + y + z)^500/(x + y + z)^499 = x + y + z",
    );
}

#[test]
fn trigonometric_identities_hold() {
    check(
        "sin(x)^2 + cos(x)^2 = 1
         cosh(x)^2 - sinh(x)^2 = 1
         1 - cos(x)^2 = sin(x)^2
         sin(x)/cos(x) = tan(x)
         1 + tan(x)^2 = cos(x)^(-2)
         cos(x)^2 - sin(x)^2 = cos(2 x)
         2 sin(x) cos(x) = sin(2 x)
         sin(2 x)/sin(x) = 2 cos(x)
         3 sin(x) - 4 sin(x)^3 = sin(3 x)
         sin(x) cos(y) + cos(x) sin(y) = sin(x + y)
         sin(x + y) + sin(x - y) - 2 sin(x) cos(y) = 0
         1 - 2 sin(x/2)^2 - cos(x) = 0
         cos(x)^2/(1 + sin(x)) = 1 - sin(x)
         r^2 + y^2 - y^2 sin(x)^2 = r^2 + y^2 cos(x)^2
         sin(x + pi/2) = cos(x)
         sin(x + 6 pi/5) + sin(x + pi/5) = 0
         cos(3 pi) = -1
         cos(pi/6) = 1/2 3^(1/2)
         cos(asin(x))^2 = 1 - x^2
         sin(100 x) + sin(x) = sin(x) + sin(100 x)
         cosh(x) + sinh(x) - exp(x) = 0
         exp(i x) - cos(x) - i sin(x) = 0
         sin(i x) = i sinh(x)",
    );
}

#[test]
fn powers_and_logarithms_combine_only_where_that_is_always_right() {
    check(
        "exp(x) exp(y) exp(-x/2) = exp(1/2 x + y)
         exp(2 log(x)) = x^2
         log(4 x) - log(x) - 2 log(2) = 0
         x^(1/2) x^(1/3) = x^(5/6)
         (x - 1)/(sqrt(x) - 1) = x^(1/2) + 1
         sqrt(8) sqrt(3) = 2 6^(1/2)
         sqrt(-4) = 2 i
         (3 + i)/(1 + i) = 2 - i
         sqrt(x^2) = (x^2)^(1/2)
         (sqrt(x^2) - x) (sqrt(x^2) + x) = 0
         log(x y) - log(x) = -log(x) + log(x y)
         t^(2 p) t^(-p)/t = t^(p - 1)
         4^x - 2^(2 x) = 0",
    );
}

#[test]
fn fractions_in_angles_and_exponents_are_divided_out() {
    check(
        "t^(p/(p + 1)) t^(1/(p + 1)) = t
         (r^((d - 3)/(d - 2)) + 1) (r^(1/(d - 2)) + 1) - r^((d - 3)/(d - 2)) - r^(1/(d - 2)) = r + 1
         exp(x/(x + y)^2) exp(y/(x + y)^2) - exp(1/(x + y)) = 0
         sin(y + 1/(3 x + 2)) - sin(y) cos(1/(3 x + 2)) - cos(y) sin(1/(3 x + 2)) = 0
         t^(p/(p + 1)) = t^(p (p + 1)^(-1))
         exp(x^2/(x + 1)) = exp(x^2 (x + 1)^(-1))
         sin(x/(x + 1)) = sin(x (x + 1)^(-1))",
    );
}

#[test]
fn roots_of_numbers_are_denested_and_known_as_sines() {
    check(
        "sqrt(5 + 2 sqrt(6)) - sqrt(2) - sqrt(3) = 0
         sqrt(3 - 2 sqrt(2)) + 1 = 2^(1/2)
         sqrt(2 + sqrt(3)) - 2 cos(pi/12) = 0
         (17 + 12 sqrt(2))^(1/4) - sqrt(2) = 1
         sqrt(2 + sqrt(2)) = (2 + 2^(1/2))^(1/2)
         asin(sqrt(2)/2) + atan(sqrt(3)) = 7/12 pi
         acos(-1/2) + atan(sqrt(3) - 2) + asin(-1) + acosh(1) = 1/12 pi
         asin(1/3) = asin(1/3)",
    );
}

#[test]
fn derivatives_are_carried_out() {
    check(
        "D(t^(2 p), t) = 2 p t^(2 p - 1)
         D(2^x, x) = 2^x log(2)
         D(1/sqrt(x^2 + y^2), x) = -x (x^2 + y^2)^(-3/2)
         D(sqrt(1 - 2 M/r), r) = M r^(-2) (r^(-1) (-2 M + r))^(-1/2)
         D(sin(k x - w t), t) = -w cos(k x - t w)
         D(a^2, x) = 2 a D(a, x)
         D(a, x, y) - D(a, y, x) = 0
         D(a, z) = 0
         D(1/sqrt((x - z)^2 + y^2), y) = -y (y^2 + (x - z)^2)^(-3/2)
         D(f(t - x), t, t) - D(f(t - x), x, x) = 0
         D(atan(x), x) = (x^2 + 1)^(-1)",
    );
}

#[test]
fn special_functions_obey_their_equations() {
    check(
        "x^2 D(besselj(n, x), x, x) + x D(besselj(n, x), x) + (x^2 - n^2) besselj(n, x) = 0
         x^2 D(besselk(3, x), x, x) + x D(besselk(3, x), x) - (x^2 + 9) besselk(3, x) = 0
         2 D(besseli(n, x), x) - besseli(n - 1, x) - besseli(n + 1, x) = 0
         2 D(besselk(1/3, x), x) + besselk(-2/3, x) + besselk(4/3, x) = 0
         D(bessely(0, 2 x), x) = -2 bessely(1, 2 x)
         besselj(-3, x) + besselj(3, x) = 0
         besselj(5, x) = besselj(5, x)
         LambertW(x) exp(LambertW(x)) = x
         D(x/LambertW(x), x) - 1/(1 + LambertW(x)) = 0
         D(erf(x), x, x) + 2 x D(erf(x), x) = 0
         D(erfi(x), x, x) - 2 x D(erfi(x), x) = 0
         D(Ci(x) + i Si(x) - Ei(i x), x) = 0
         D(airyai(x) + airybi(x), x, x) - x airyai(x) - x airybi(x) = 0
         4 x (1 - x) D(ellipticK(x), x, x) + 4 (1 - 2 x) D(ellipticK(x), x) - ellipticK(x) = 0
         erfc(x) - erf(-x) = 1",
    );
}

#[test]
fn sums_of_many_roots_stay_short_and_their_zeros_are_seen() {
    let distance = |centre: &str| format!("sqrt((x - {centre})^2 + (y + 2 {centre})^2 + z^2)");
    let terms = ["b", "c", "d", "h"].map(|centre| format!("{centre}/{}", distance(centre)));
    let potential = format!("(1 + {})", terms.join(" + "));
    let laplacian = |of: &str| format!("(D({of}, x, x) + D({of}, y, y) + D({of}, z, z))");
    let gradient = format!("(D({potential}, x)^2 + D({potential}, y)^2 + D({potential}, z)^2)");
    let result = |text: String| show(&simplify(&parse(&text)).unwrap());
    assert_eq!(result(laplacian(&potential)), "0");
    assert_eq!(
        result(format!("{} + {gradient}/{potential}^2", laplacian(&format!("log({potential})")))),
        "0"
    );
    assert_eq!(
        result(format!("exp({potential}) - exp({potential} - {0}) exp({0})", terms[0])),
        "0"
    );
    let in_time = format!("(k t + {potential})");
    assert_eq!(result(format!("D({in_time}^2, t, t)/7 + {}", laplacian(&in_time))), "2/7 k^2");
    // Zero for one sign of the root only.
    assert_ne!(
        result(format!(
            "{potential}^2 sqrt(x^2) - {potential} x - ({potential} - 1) {potential} x"
        )),
        "0"
    );
    let slope = result(format!("D(1/{potential}, x)"));
    assert!(slope.len() < 3 * potential.len(), "{slope}");
}

#[test]
fn a_long_polynomial_is_written_in_the_order_of_a_short_one() {
    let terms = |count: usize| {
        let powers =
            (0..count).map(|n| format!("{} z^{} a^{} sin(x) x^{}", n + 1, n % 3, n % 5, n / 15));
        let written = show(
            &simplify(&parse(&format!("{} + y", powers.collect::<Vec<_>>().join(" + ")))).unwrap(),
        );
        written.split(" + ").map(String::from).collect::<Vec<_>>()
    };
    let short = terms(30);
    let mut long = terms(45);
    long.retain(|term| short.contains(term));
    assert_eq!(long, short);
}

#[test]
fn hidden_zero_denominators_and_huge_powers_are_errors() {
    assert_eq!(simplify(&parse("1/(sin(x)^2 + cos(x)^2 - 1)")), Err(Error::DivisionByZero));
    assert_eq!(
        simplify(&parse("1/(sqrt(x^2) - x) + 1/(sqrt(x^2) + x)")),
        Err(Error::DivisionByZero)
    );
    assert_eq!(simplify(&parse("(x + 1)^100000 + 1")), Err(Error::HighPower));
    assert_eq!(simplify(&parse("x^100000000 + 1")), Err(Error::HighPower));
}

#[test]
fn an_expansion_of_more_than_two_million_terms_is_an_error() {
    let sum = |letter: char| {
        (0..1500).map(|power| format!("{letter}^{power}")).collect::<Vec<_>>().join(" + ")
    };
    let product = format!("({}) ({}) + z", sum('x'), sum('y'));
    for text in ["(w + x + y + z)^300 + 1", "(x + 1)^100000000 + 1", &product] {
        assert_eq!(simplify(&parse(text)), Err(Error::TooLarge));
    }
}

#[test]
fn numbers_of_a_million_bits_are_no_obstacle() {
    check(
        "sqrt(2^1000000)^2/2^999999 = 2
         (x/3^1000000 + y) 3^1000000 - 3^1000000 y = x",
    );
}

#[test]
fn an_interrupt_stops_a_long_expansion() {
    let asked = AtomicUsize::new(0);
    let is_interrupted = || asked.fetch_add(1, Ordering::Relaxed) > 50;
    let result = Algebra::run(&is_interrupted, |algebra| {
        algebra.read(&parse("(w + x + y + z)^200 + 1")).map(drop)
    });
    assert_eq!(result, Err(Error::Interrupted));
}
