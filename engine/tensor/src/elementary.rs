//! The elementary functions: the one table from which every part learns their names, their
//! derivatives and their values.

use cdbls_number::Complex;

/// A function of one argument.
#[derive(Debug)]
pub struct Elementary {
    /// Its LaTeX commands. Results use the first.
    pub commands: &'static [&'static str],
    pub sympy: &'static str,
    pub mathematica: &'static str,
    /// The derivative at `x?`, as maths. `None` if there is none in the complex plane.
    pub derivative: Option<&'static str>,
    /// NaN outside its domain.
    real: fn(f64) -> f64,
    complex: fn(Complex) -> Complex,
}

/// A row of the table. One formula may serve for both real and complex arguments.
macro_rules! row {
    ($commands:expr, $sympy:expr, $mathematica:expr, $derivative:expr, |$x:ident| $value:expr) => {
        Elementary {
            commands: &$commands,
            sympy: $sympy,
            mathematica: $mathematica,
            derivative: Some($derivative),
            real: |$x| $value,
            complex: |$x| $value,
        }
    };
    ($commands:expr, $sympy:expr, $mathematica:expr; $real:expr, $complex:expr) => {
        Elementary {
            commands: &$commands,
            sympy: $sympy,
            mathematica: $mathematica,
            derivative: None,
            real: $real,
            complex: $complex,
        }
    };
}

#[rustfmt::skip]
pub static ELEMENTARY: &[Elementary] = &[
    row!([r"\exp"], "exp", "Exp", r"\exp(x?)", |x| x.exp()),
    row!([r"\log", r"\ln"], "log", "Log", "x?**(-1)", |x| x.ln()),
    row!([r"\log2"], "log2", "Log2", r"x?**(-1) \log(2)**(-1)", |x| x.log2()),
    row!([r"\log10"], "log10", "Log10", r"x?**(-1) \log(10)**(-1)", |x| x.log10()),
    row!([r"\sqrt"], "sqrt", "Sqrt", "1/2 x?**(-1/2)", |x| x.sqrt()),

    row!([r"\sin"], "sin", "Sin", r"\cos(x?)", |x| x.sin()),
    row!([r"\cos"], "cos", "Cos", r"-\sin(x?)", |x| x.cos()),
    row!([r"\tan"], "tan", "Tan", r"\cos(x?)**(-2)", |x| x.tan()),
    row!([r"\cot"], "cot", "Cot", r"-\sin(x?)**(-2)", |x| 1.0 / x.tan()),
    row!([r"\sec"], "sec", "Sec", r"\sin(x?) \cos(x?)**(-2)", |x| 1.0 / x.cos()),
    row!([r"\csc"], "csc", "Csc", r"-\cos(x?) \sin(x?)**(-2)", |x| 1.0 / x.sin()),

    row!([r"\sinh"], "sinh", "Sinh", r"\cosh(x?)", |x| x.sinh()),
    row!([r"\cosh"], "cosh", "Cosh", r"\sinh(x?)", |x| x.cosh()),
    row!([r"\tanh"], "tanh", "Tanh", r"\cosh(x?)**(-2)", |x| x.tanh()),
    row!([r"\coth"], "coth", "Coth", r"-\sinh(x?)**(-2)", |x| 1.0 / x.tanh()),
    row!([r"\sech"], "sech", "Sech", r"-\sinh(x?) \cosh(x?)**(-2)", |x| 1.0 / x.cosh()),
    row!([r"\csch"], "csch", "Csch", r"-\cosh(x?) \sinh(x?)**(-2)", |x| 1.0 / x.sinh()),

    row!([r"\arcsin", r"\asin"], "asin", "ArcSin", "(1 - x?**2)**(-1/2)", |x| x.asin()),
    row!([r"\arccos", r"\acos"], "acos", "ArcCos", "-(1 - x?**2)**(-1/2)", |x| x.acos()),
    row!([r"\arctan", r"\atan"], "atan", "ArcTan", "(1 + x?**2)**(-1)", |x| x.atan()),
    row!([r"\arccot", r"\acot"], "acot", "ArcCot", "-(1 + x?**2)**(-1)", |x| (1.0 / x).atan()),

    row!([r"\arcsinh", r"\asinh", r"\arsinh"], "asinh", "ArcSinh",
        "(1 + x?**2)**(-1/2)", |x| x.asinh()),
    row!([r"\arccosh", r"\acosh", r"\arcosh"], "acosh", "ArcCosh",
        "(x? - 1)**(-1/2) (x? + 1)**(-1/2)", |x| x.acosh()),
    row!([r"\arctanh", r"\atanh", r"\artanh"], "atanh", "ArcTanh",
        "(1 - x?**2)**(-1)", |x| x.atanh()),
    row!([r"\arccoth", r"\acoth", r"\arcoth"], "acoth", "ArcCoth",
        "(1 - x?**2)**(-1)", |x| (1.0 / x).atanh()),

    row!([r"\abs", r"\Abs"], "Abs", "Abs"; f64::abs, |z| z.norm().into()),
    row!([r"\sign"], "sign", "Sign"; |x| if x == 0.0 { x } else { x.signum() }, |z| z / z.norm()),
    row!([r"\Re"], "re", "Re"; |x| x, |z| z.re.into()),
    row!([r"\Im"], "im", "Im"; |_| 0.0, |z| z.im.into()),
];

/// The function that a call names, with or without a backslash: `\sin(x)` or `sin(x)`.
pub fn elementary(name: &str) -> Option<&'static Elementary> {
    let word = name.strip_prefix('\\').unwrap_or(name);
    ELEMENTARY.iter().find(|function| function.commands.iter().any(|own| &own[1..] == word))
}

/// The function that SymPy has under this name.
pub fn from_sympy(name: &str) -> Option<&'static Elementary> {
    ELEMENTARY.iter().find(|function| function.sympy == name)
}

/// Every spelling of every function, with its backslash.
pub fn commands() -> impl Iterator<Item = &'static str> {
    ELEMENTARY.iter().flat_map(|function| function.commands).copied()
}

impl Elementary {
    /// Real input stays on the real line wherever the result is real, so that no rounding error
    /// shows up as an imaginary part, and infinities do not turn into NaN.
    pub fn at(&self, z: Complex) -> Complex {
        if z.im != 0.0 {
            return (self.complex)(z);
        }
        match (self.real)(z.re) {
            value if value.is_nan() && z.re.is_finite() => (self.complex)(z.re.into()),
            value => value.into(),
        }
    }
}
