//! Arithmetic in which real input stays on the real line wherever the result is real, so that no
//! rounding error shows up as an imaginary part, and infinities do not turn into NaN.

use super::Complex;

pub fn times(left: Complex, right: Complex) -> Complex {
    if left.im == 0.0 && right.im == 0.0 { (left.re * right.re).into() } else { left * right }
}

pub fn power(base: Complex, exponent: Complex) -> Complex {
    if exponent.im != 0.0 {
        return base.powc(exponent);
    }
    let is_whole = exponent.re.fract() == 0.0;
    if base.im == 0.0 && (is_whole || base.re >= 0.0 || base.re.is_nan()) {
        return base.re.powf(exponent.re).into();
    }
    // A negative zero would put the base on the other side of the branch cut.
    let base = if base.im == 0.0 { base.re.into() } else { base };
    match exponent.re {
        0.5 => base.sqrt(),
        small if is_whole && small.abs() <= 64.0 => base.powi(small as i32),
        other => base.powf(other),
    }
}
