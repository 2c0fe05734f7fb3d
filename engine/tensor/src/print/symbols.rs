//! Unicode for LaTeX's names.

use cdbls_syntax::maths::greek;

/// The character that a LaTeX command stands for.
pub fn character(command: &str) -> Option<char> {
    Some(match command {
        "\\Theta" => 'Θ',
        "\\varphi" => 'φ',
        "\\varepsilon" => 'ε',
        "\\vartheta" => 'ϑ',
        "\\varrho" => 'ϱ',
        "\\varsigma" => 'ς',
        "\\varpi" => 'ϖ',
        "\\partial" => '∂',
        "\\nabla" => '∇',
        "\\Box" | "\\square" => '□',
        "\\infty" => '∞',
        "\\hbar" => 'ħ',
        "\\ell" => 'ℓ',
        "\\dagger" => '†',
        "\\prime" => '′',
        "\\star" => '⋆',
        "\\cdot" => '·',
        "\\times" => '×',
        "\\otimes" => '⊗',
        "\\langle" => '⟨',
        "\\rangle" => '⟩',
        "\\iu" => 'i',
        _ => return greek::letter(command),
    })
}

/// The combining character of an accent that LaTeX has.
pub fn accent(command: &str) -> Option<char> {
    Some(match command {
        "\\hat" | "\\widehat" => '\u{302}',
        "\\tilde" | "\\widetilde" => '\u{303}',
        "\\bar" | "\\overline" => '\u{304}',
        "\\breve" => '\u{306}',
        "\\dot" => '\u{307}',
        "\\ddot" => '\u{308}',
        "\\check" => '\u{30c}',
        "\\vec" => '\u{20d7}',
        _ => return None,
    })
}

/// Functions that are written without brackets around a simple argument.
pub fn is_function(command: &str) -> bool {
    const FUNCTIONS: &str =
        "sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan exp log ln det";
    command.strip_prefix('\\').is_some_and(|name| FUNCTIONS.split(' ').any(|known| known == name))
}

/// `²` for `2`.
pub fn superscript(digits: &str) -> String {
    let raised =
        |digit: char| digit.to_digit(10).and_then(|value| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(value as usize));
    digits.chars().map(|digit| raised(digit).unwrap_or('⁻')).collect()
}

/// A fair rendering of a short piece of LaTeX, as a `LaTeXForm` holds: known commands become
/// characters, and other commands and all braces go.
pub fn from_latex(latex: &str) -> String {
    let mut out = String::new();
    let mut pending_accent = None;
    let mut rest = latex;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\\' => rest[1..]
                .find(|c: char| !c.is_ascii_alphabetic())
                .map_or(rest.len(), |letters| letters + 1),
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        match character(token).or((!"\\{} ".contains(first)).then_some(first)) {
            Some(shown) => out.extend([shown].into_iter().chain(pending_accent.take())),
            None => pending_accent = accent(token).or(pending_accent),
        }
    }
    out
}
