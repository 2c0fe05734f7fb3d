//! The functions whose identities and derivatives are known.

macro_rules! functions {
    ($(#[$doc:meta])* $type:ident: $($variant:ident $name:literal)*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $type { $($variant,)* }

        impl $type {
            /// As SymPy has it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

functions! {
    /// In the order in which products list them.
    Function:
    Exp "exp" Log "log" Sin "sin" Cos "cos" Tan "tan" Cot "cot"
    Sinh "sinh" Cosh "cosh" Tanh "tanh" Coth "coth"
    Abs "Abs" Ci "Ci" Ei "Ei" LambertW "LambertW" Si "Si"
    Acos "acos" Acosh "acosh"
    AiryAi "airyai" AiryAiPrime "airyaiprime" AiryBi "airybi" AiryBiPrime "airybiprime"
    Asin "asin" Asinh "asinh" Atan "atan" Atanh "atanh"
    Csc "csc" Csch "csch" EllipticE "elliptic_e" EllipticK "elliptic_k"
    Erf "erf" Erfc "erfc" Erfi "erfi" Sec "sec" Sech "sech" Sign "sign"
}

functions! {
    Bessel: I "besseli" J "besselj" K "besselk" Y "bessely"
}
