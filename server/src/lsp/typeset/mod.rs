//! LaTeX for the screen: cut up so that it can wrap, made safe, and drawn as SVG.

mod breaks;
mod svg;

use cdbls_tensor::print::latex_tokens;
pub use svg::{Picture, inline_picture, pictures};

/// Commands that a typesetter knows, but that define or fetch things instead of showing maths.
const FORBIDDEN: &str = r"\def \gdef \edef \xdef \let \futurelet \global \long \newcommand
    \renewcommand \providecommand \expandafter \noexpand \href \url \includegraphics \htmlClass
    \htmlId \htmlStyle \htmlData \verb \message \errmessage \show";

/// Commands that mean nothing without their partner, so that they cannot be tried alone.
const PAIRED: &str = r"\left \right \middle \begin \end \\ \hline";

/// The term in fragments, one to a line of the text. Each is valid maths, and a row may break
/// between any two.
pub fn wrappable(term: &str) -> String {
    breaks::fragments(&with_known_commands(term)).join("\n")
}

/// Whether `latex` is maths and nothing else, so that TeX may be given it.
pub fn is_plain_maths(latex: &str) -> bool {
    let is_harmful =
        |token: &&str| matches!(*token, "%" | "$" | "#") || is_listed(FORBIDDEN, token);
    !latex_tokens(latex).iter().any(is_harmful)
        && !latex.contains("^^")
        && ratex_parser::parser::parse(latex).is_ok()
}

/// A `LaTeXForm` may use the macros of its author's papers. They are spelt out, so that the rest of
/// the term is still typeset.
fn with_known_commands(latex: &str) -> String {
    let mut verdicts = std::collections::HashMap::new();
    let mut known = String::with_capacity(latex.len());
    for token in latex_tokens(latex) {
        match token.strip_prefix('\\').filter(|name| name.starts_with(char::is_alphabetic)) {
            Some(name) if *verdicts.entry(token).or_insert_with(|| is_unknown(token)) => {
                known += &format!("\\mathrm{{{name}}}");
            }
            _ => known += if token == "\n" { " " } else { token },
        }
    }
    known
}

fn is_unknown(command: &str) -> bool {
    let is_undefined = || {
        let error = ratex_parser::parser::parse(command).err();
        error.is_some_and(|error| error.to_string().contains("Undefined control sequence"))
    };
    is_listed(FORBIDDEN, command) || (!is_listed(PAIRED, command) && is_undefined())
}

fn is_listed(list: &str, command: &str) -> bool {
    list.split_whitespace().any(|listed| listed == command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unknown_macros_are_spelt_out() {
        assert_eq!(wrappable(r"\Dhat_{a} \frac{\alpha}{2}"), r"\mathrm{Dhat}_{a} \frac{\alpha}{2}");
    }

    #[test]
    fn only_maths_is_maths() {
        assert!(is_plain_maths(r"\nabla_a g_{bc} = 0"));
        for latex in [r"\input{secret}", r"\def\a{b}", "a % b", "^^5cinput", "{a"] {
            assert!(!is_plain_maths(latex), "{latex}");
        }
    }
}
