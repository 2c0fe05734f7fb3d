//! Arithmetic and elementary functions. Real input stays on the real line wherever the result is real, so
//! that no rounding error shows up as an imaginary part, and infinities do not turn into NaN.

use super::Complex;

#[derive(Clone, Copy)]
pub struct Function {
    /// NaN outside its domain.
    real: fn(f64) -> f64,
    complex: fn(Complex) -> Complex,
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        macro_rules! both {
            (|$x:ident| $value:expr) => {
                Self { real: |$x| $value, complex: |$x| $value }
            };
        }
        Some(match name.strip_prefix('\\')? {
            "sin" => both!(|x| x.sin()),
            "cos" => both!(|x| x.cos()),
            "tan" => both!(|x| x.tan()),
            "csc" => both!(|x| 1.0 / x.sin()),
            "sec" => both!(|x| 1.0 / x.cos()),
            "cot" => both!(|x| 1.0 / x.tan()),
            "sinh" => both!(|x| x.sinh()),
            "cosh" => both!(|x| x.cosh()),
            "tanh" => both!(|x| x.tanh()),
            "csch" => both!(|x| 1.0 / x.sinh()),
            "sech" => both!(|x| 1.0 / x.cosh()),
            "coth" => both!(|x| 1.0 / x.tanh()),
            "arcsin" => both!(|x| x.asin()),
            "arccos" => both!(|x| x.acos()),
            "arctan" => both!(|x| x.atan()),
            "arcsinh" => both!(|x| x.asinh()),
            "arccosh" => both!(|x| x.acosh()),
            "arctanh" => both!(|x| x.atanh()),
            "exp" => both!(|x| x.exp()),
            "log" | "ln" => both!(|x| x.ln()),
            "log2" => both!(|x| x.log2()),
            "log10" => both!(|x| x.log10()),
            "sqrt" => both!(|x| x.sqrt()),
            "abs" => Self { real: f64::abs, complex: |z| z.norm().into() },
            "sign" => {
                Self { real: |x| if x == 0.0 { x } else { x.signum() }, complex: |z| z / z.norm() }
            }
            "Re" => Self { real: |x| x, complex: |z| z.re.into() },
            "Im" => Self { real: |_| 0.0, complex: |z| z.im.into() },
            _ => return None,
        })
    }

    pub fn at(self, z: Complex) -> Complex {
        if z.im != 0.0 {
            return (self.complex)(z);
        }
        match (self.real)(z.re) {
            value if value.is_nan() && z.re.is_finite() => (self.complex)(z.re.into()),
            value => value.into(),
        }
    }
}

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
