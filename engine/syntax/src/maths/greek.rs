//! Greek letters and their LaTeX names.

/// Where a name has two letters, the first is the one that Cadabra prints.
#[rustfmt::skip]
const LETTERS: [(char, &str); 50] = [
    ('α', "\\alpha"), ('β', "\\beta"), ('γ', "\\gamma"), ('δ', "\\delta"), ('ε', "\\epsilon"), ('ζ', "\\zeta"),
    ('η', "\\eta"), ('θ', "\\theta"), ('ι', "\\iota"), ('κ', "\\kappa"), ('λ', "\\lambda"), ('μ', "\\mu"),
    ('ν', "\\nu"), ('ξ', "\\xi"), ('ο', "\\omicron"), ('π', "\\pi"), ('ρ', "\\rho"), ('σ', "\\sigma"),
    ('τ', "\\tau"), ('υ', "\\upsilon"), ('φ', "\\phi"), ('ϕ', "\\varphi"), ('χ', "\\chi"), ('ψ', "\\psi"),
    ('ω', "\\omega"),
    ('Α', "\\Alpha"), ('Β', "\\Beta"), ('Γ', "\\Gamma"), ('Δ', "\\Delta"), ('Ε', "\\Epsilon"), ('Ζ', "\\Zeta"),
    ('Η', "\\Eta"), ('ϴ', "\\Theta"), ('Θ', "\\Theta"), ('Ι', "\\Iota"), ('Κ', "\\Kappa"), ('Λ', "\\Lambda"),
    ('Μ', "\\Mu"), ('Ν', "\\Nu"), ('Ξ', "\\Xi"), ('Ο', "\\Omicron"), ('Π', "\\Pi"), ('Ρ', "\\Rho"),
    ('Σ', "\\Sigma"), ('Τ', "\\Tau"), ('Υ', "\\Upsilon"), ('Φ', "\\Phi"), ('Χ', "\\Chi"), ('Ψ', "\\Psi"),
    ('Ω', "\\Omega"),
];

/// `\alpha` for `α`.
pub fn name(letter: char) -> Option<&'static str> {
    LETTERS.iter().find(|(known, _)| *known == letter).map(|(_, name)| *name)
}

pub fn letters() -> impl Iterator<Item = (char, &'static str)> {
    LETTERS.into_iter()
}

/// `α` for `\alpha`.
pub fn letter(name: &str) -> Option<char> {
    LETTERS.iter().find(|(_, known)| *known == name).map(|(letter, _)| *letter)
}
