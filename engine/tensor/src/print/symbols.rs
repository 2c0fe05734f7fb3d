//! Unicode for LaTeX's names.

use cdbls_syntax::maths::greek;

use crate::elementary::elementary;

/// The character that a LaTeX command stands for.
pub fn character(command: &str) -> Option<char> {
    Some(match command {
        "\\Theta" => 'Θ',
        "\\varepsilon" => '𝜀',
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
        "\\oplus" => '⊕',
        "\\wedge" => '∧',
        "\\pm" => '±',
        "\\mp" => '∓',
        "\\ast" => '∗',
        "\\perp" => '⊥',
        "\\vert" | "\\lvert" | "\\rvert" | "\\mid" => '|',
        "\\|" | "\\Vert" => '‖',
        "\\langle" => '⟨',
        "\\rangle" => '⟩',
        "\\iu" => 'ⅈ',
        _ => return greek::letter(command),
    })
}

/// The combining character of an accent that LaTeX has.
pub fn accent(command: &str) -> Option<char> {
    Some(match command {
        "\\hat" | "\\widehat" => '\u{302}',
        "\\tilde" | "\\widetilde" => '\u{303}',
        "\\bar" => '\u{304}',
        "\\overline" => '\u{305}',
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
    command.starts_with('\\') && (is_latex_operator(command) || elementary(command).is_some())
}

/// The functions for which LaTeX has a command.
pub fn is_latex_operator(command: &str) -> bool {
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

/// Whether `text` is one character, with any accents.
pub fn is_one_letter(text: &str) -> bool {
    let is_accent = |mark: &char| matches!(mark, '\u{300}'..='\u{36f}' | '\u{20d0}'..='\u{20ff}');
    text.chars().filter(|character| !is_accent(character)).count() == 1
}

/// One of Unicode's mathematical alphabets.
pub struct Font {
    /// Its `A`. The capitals follow, and then the small letters.
    first: u32,
    /// The letters that Unicode had earlier and keeps elsewhere, and their characters.
    exceptions: (&'static str, &'static str),
}

impl Font {
    pub fn of(command: &str) -> Option<Self> {
        let (first, exceptions) = match command {
            "\\mathbf" | "\\bf" => (0x1D400, ("", "")),
            "\\boldsymbol" | "\\bm" => (0x1D468, ("", "")),
            "\\mathcal" | "\\cal" => (0x1D49C, ("BEFHILMRego", "ℬℰℱℋℐℒℳℛℯℊℴ")),
            "\\mathscr" => (0x1D4D0, ("", "")),
            "\\mathfrak" => (0x1D504, ("CHIRZ", "ℭℌℑℜℨ")),
            "\\mathbb" => (0x1D538, ("CHNPQRZ", "ℂℍℕℙℚℝℤ")),
            "\\mathsf" => (0x1D5A0, ("", "")),
            _ => return None,
        };
        Some(Self { first, exceptions })
    }

    pub fn letter(&self, letter: char) -> Option<char> {
        let (plain, styled) = self.exceptions;
        if let Some(at) = plain.find(letter) {
            return styled.chars().nth(at);
        }
        let at = ('A'..='Z').chain('a'..='z').position(|own| own == letter)?;
        char::from_u32(self.first + at as u32)
    }
}
