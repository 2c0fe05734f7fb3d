//! The pieces of everyday lines, found without the cost of the grammar.
//!
//! This gives up on anything unusual. The grammar decides what a line means, and a test holds this
//! to it.

use super::scanner::Rule;
use crate::Span;

/// As [`super::scanner::by_grammar`]. `None` unless all that `rule` would read is plain.
pub fn pieces(rule: Rule, text: &str, start: usize) -> Option<Vec<(Rule, Span)>> {
    match rule {
        Rule::python => python(text.as_bytes(), start),
        Rule::declaration => declaration(text.as_bytes(), start),
        _ => None,
    }
}

fn python(text: &[u8], mut at: usize) -> Option<Vec<(Rule, Span)>> {
    let mut pieces = Vec::with_capacity(4);
    loop {
        let (rule, length) = match &text[at..] {
            [b'\n', ..] => (Some(Rule::newline), 1),
            [b'\r', b'\n', ..] => (Some(Rule::newline), 2),
            [b'$', ..] => (Some(Rule::dollar), 1),
            [b':', b'=', ..] => (Some(Rule::define), 2),
            [b'(' | b'[' | b'{', ..] => (Some(Rule::open), 1),
            [b')' | b']' | b'}', ..] => (Some(Rule::close), 1),
            [b';', ..] => (Some(Rule::semicolon), 1),
            [b':', ..] => (Some(Rule::colon), 1),
            [b'=', b'=', ..] => (None, 2),
            [b'=', ..] => (Some(Rule::assign), 1),
            [b' ' | b'\t' | b',' | b'.', ..] => (None, 1),
            [b'+' | b'-' | b'*' | b'/', next, ..] if !b"=*/".contains(next) => (None, 1),
            rest @ [first, ..] if is_word(first) && !rest.starts_with(b"lambda") => {
                (None, word_length(rest))
            }
            _ => return None,
        };
        pieces.extend(rule.map(|rule| (rule, at..at + length)));
        if matches!(rule, Some(Rule::newline | Rule::dollar | Rule::define)) {
            return Some(pieces);
        }
        at += length;
    }
}

fn declaration(text: &[u8], start: usize) -> Option<Vec<(Rule, Span)>> {
    let is_plain = |at: &usize| match text[*at] {
        b'#' => text[..*at].ends_with(b"{"),
        byte => is_word(&byte) || b" \\^{}(),?".contains(&byte),
    };
    let end = (start..text.len()).find(|at| !is_plain(at))?;
    let name = text[end..]
        .strip_prefix(b"::")
        .filter(|name| name.first().is_some_and(u8::is_ascii_alphabetic))?;
    let property = end + 2..end + 2 + word_length(name);
    text.get(property.end)
        .is_none_or(u8::is_ascii)
        .then(|| vec![(Rule::pattern, start..end), (Rule::property, property)])
}

fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

fn word_length(text: &[u8]) -> usize {
    text.iter().take_while(|byte| is_word(byte)).count()
}

#[cfg(test)]
mod tests {
    use super::super::scanner::{Rule, by_grammar};

    #[test]
    fn it_agrees_with_the_grammar_wherever_it_answers() {
        let pieces: Vec<_> =
            "a|B2|_|lambda| |\t|\n|\n|\r|{|}|(|)|[|#|{#}|\\|^|?|,|.|:|::|::P|::P|=|+|-|*|/|<|;|$|\"|'|α"
                .split('|')
                .collect();
        let mut random = fastrand::Rng::with_seed(1);
        for rule in [Rule::python, Rule::declaration] {
            let mut answered = 0;
            for _ in 0..40_000 {
                let line: String =
                    (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
                let text = format!("x\n{line}");
                if let Some(found) = super::pieces(rule, &text, 2) {
                    assert_eq!(found, by_grammar(rule, &text, 2), "{line:?}");
                    answered += 1;
                }
            }
            assert!(answered > 2000, "{rule:?}: {answered}");
        }
    }
}
