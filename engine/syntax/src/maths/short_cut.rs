//! The tokens of everyday maths, found without the cost of the grammar.
//!
//! This gives up on anything unusual. The grammar decides what maths means, and a test holds this
//! to it.

use super::Role;
use super::tokens::{Kind, Token, operator};

/// As [`super::tokens::by_grammar`]. `None` unless all of `text` is plain.
pub fn split(text: &str, offset: usize) -> Option<Vec<Token<'_>>> {
    let bytes = text.as_bytes();
    let run_end = |from: usize, is_part: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|byte| is_part(byte)).count()
    };
    let mut tokens = Vec::with_capacity(text.len() / 2 + 1);
    let mut start = 0;
    while let Some(first) = bytes.get(start) {
        let (kind, end) = match (first, bytes.get(start + 1)) {
            (b' ' | b'\t' | b'\n', Some(b'^')) => return None,
            (b' ' | b'\t' | b'\n', _) => {
                start += 1;
                continue;
            }
            (b'{' | b'(' | b'[', _) => (Kind::Open, start + 1),
            (b'}' | b')' | b']', _) => (Kind::Close, start + 1),
            (b'_', Some(b'{')) => (Kind::Script(Role::Lower), start + 1),
            (b'^', Some(b'{')) => (Kind::Script(Role::Upper), start + 1),
            (b'*', Some(b'*')) | (b'-', Some(b'>')) | (b'=', Some(b'=')) => {
                (Kind::Operator(operator(&text[start..start + 2])), start + 2)
            }
            (b'+' | b'-' | b'*' | b'/' | b'=' | b',', _) => {
                (Kind::Operator(operator(&text[start..=start])), start + 1)
            }
            (b'0'..=b'9', _) => (Kind::Number, run_end(start, u8::is_ascii_digit)),
            (b'@', Some(b'(')) => {
                let end = run_end(start + 2, is_letter);
                (Kind::Pull, (bytes.get(end) == Some(&b')')).then_some(end + 1)?)
            }
            (b'\\', Some(next)) if is_letter(next) => (Kind::Name, run_end(start + 1, is_letter)),
            _ if is_letter(first) => (Kind::Name, run_end(start, is_letter)),
            _ => return None,
        };
        tokens.push(Token { kind, text: &text[start..end], start: offset + start });
        start = end;
    }
    Some(tokens)
}

fn is_letter(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'?' | b'#')
}

#[cfg(test)]
mod tests {
    use super::super::tokens::by_grammar;

    #[test]
    fn it_agrees_with_the_grammar_wherever_it_answers() {
        let pieces: Vec<_> =
            r"a|bcde|\mu|\|2|?|#| | |{|}|(|)|[|_|^|_{|^{|+|-|*|/|=|,|>|.|@(|@(x)|α|'"
                .split('|')
                .chain(["\n"])
                .collect();
        let mut random = fastrand::Rng::with_seed(1);
        let mut answered = 0;
        for _ in 0..30_000 {
            let text: String =
                (0..random.usize(..7)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            if let Some(tokens) = super::split(&text, 3) {
                assert_eq!(Ok(tokens), by_grammar(&text, 3), "{text:?}");
                answered += 1;
            }
        }
        assert!(answered > 10_000);
    }
}
