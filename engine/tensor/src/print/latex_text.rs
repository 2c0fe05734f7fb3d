//! Turns the short piece of LaTeX that a `LaTeXForm` holds into Unicode.
//!
//! Nothing that carries meaning is dropped: `\sqrt{w}` becomes `√w`, `\mathcal{L}` becomes `ℒ`, and
//! a command that has no character, such as `\slashed{D}`, stays as it is written.

use super::latex_form::{part_number, tokens};
use super::symbols;

/// Commands that only set spacing, size or an upright font.
const SILENT: &str = r"\left \right \big \Big \bigl \bigr \Bigl \Bigr \bigg \Bigg \, \; \: \! \quad
    \qquad \displaystyle \rm \it \mathrm \mathit \text \textrm \mbox \operatorname";

/// `parts` are the texts that the placeholders in `latex` stand for.
pub fn as_unicode(latex: &str, parts: &[String]) -> String {
    let mut tokens = tokens(latex);
    tokens.retain(|token| !token.trim().is_empty() && *token != "\\ ");
    let mut reader = Reader { tokens: tokens.into_iter().peekable(), parts };
    let mut text = String::new();
    while reader.tokens.peek().is_some() {
        text += &reader.item();
    }
    text.trim_end().to_owned()
}

struct Reader<'a> {
    tokens: std::iter::Peekable<std::vec::IntoIter<&'a str>>,
    parts: &'a [String],
}

impl Reader<'_> {
    /// One character, one group, or one command with its arguments.
    fn item(&mut self) -> String {
        let Some(token) = self.tokens.next() else { return String::new() };
        if let Some(part) = part_number(token).and_then(|number| self.parts.get(number)) {
            return part.clone();
        }
        if let Some(character) = symbols::character(token) {
            return character.into();
        }
        if let Some(mark) = symbols::accent(token) {
            return accented(token, mark, &self.item());
        }
        if let Some(font) = symbols::Font::of(token) {
            let text = self.item();
            let styled: Option<String> = text.chars().map(|letter| font.letter(letter)).collect();
            return styled.unwrap_or_else(|| format!("{token}{{{text}}}"));
        }
        match token {
            "{" => self.until("}"),
            "^" | "_" => format!("{token}{}", enclosed(&self.item(), '{', '}')),
            "\\sqrt" => {
                let degree = self.tokens.next_if_eq(&"[").map(|_| format!("[{}]", self.until("]")));
                format!("√{}{}", degree.unwrap_or_default(), enclosed(&self.item(), '(', ')'))
            }
            "\\frac" | "\\tfrac" | "\\dfrac" => {
                let above = enclosed(&self.item(), '(', ')');
                let below = enclosed(&self.item(), '(', ')');
                format!("({above}/{below})")
            }
            "\\{" | "\\}" | "\\#" | "\\%" | "\\&" => token[1..].to_owned(),
            "," => ", ".to_owned(),
            _ if SILENT.split_whitespace().any(|silent| silent == token) => {
                if matches!(token, "\\left" | "\\right") {
                    self.tokens.next_if_eq(&".");
                }
                // A font's group is its own item, so that `^\mathrm{eff}` raises all of it.
                if self.tokens.peek() == Some(&"{") { self.item() } else { String::new() }
            }
            _ if token.starts_with('\\') => self.unknown(token),
            _ => token.to_owned(),
        }
    }

    fn until(&mut self, closing: &str) -> String {
        let mut text = String::new();
        while self.tokens.peek().is_some() && self.tokens.next_if_eq(&closing).is_none() {
            text += &self.item();
        }
        text.trim_end().to_owned()
    }

    fn unknown(&mut self, command: &str) -> String {
        let name = if symbols::is_function(command) { &command[1..] } else { command };
        let mut text = name.to_owned();
        while self.tokens.peek() == Some(&"{") {
            text += &format!("{{{}}}", self.item());
        }
        if text == name { text + " " } else { text }
    }
}

/// `Ä_m` where the accent has one letter to sit on, and otherwise `\ddot(a + b)`.
fn accented(command: &str, mark: char, text: &str) -> String {
    let (letter, indices) = text.split_at(text.find(['_', '^']).unwrap_or(text.len()));
    if symbols::is_one_letter(letter) && !indices.contains([' ', '(', '/', '*']) {
        format!("{letter}{mark}{indices}")
    } else {
        format!("{command}({text})")
    }
}

fn enclosed(text: &str, opening: char, closing: char) -> String {
    if symbols::is_one_letter(text) { text.to_owned() } else { format!("{opening}{text}{closing}") }
}

#[cfg(test)]
mod tests {
    use super::as_unicode;

    #[test]
    fn nothing_that_matters_is_lost() {
        for (latex, expected) in [
            (r"\sqrt{w}", "√w"),
            (r"\sqrt[3]{a+b}", "√[3](a+b)"),
            (r"{\ddot a}", "a\u{308}"),
            (r"\bar{\alpha\beta}", r"\bar(αβ)"),
            (r"\frac{1}{2\pi}", "(1/(2π))"),
            (r"\mathcal{L}_\mathrm{eff}", "ℒ_{eff}"),
            (r"\mathbb{R}\mathbf{x}", "ℝ𝐱"),
            (r"\slashed{D}", r"\slashed{D}"),
            (r"\left\{x\right.", "{x"),
            (r"}{\é", r"}\é"),
        ] {
            assert_eq!(as_unicode(latex, &[]), expected);
        }
    }
}
