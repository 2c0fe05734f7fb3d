//! Finds the end of an f-string or a t-string.
//!
//! From Python 3.12 on, a field may hold any expression: the string's own quotes, comments, line
//! breaks and further f-strings, as in `f"{f"{row["a"]:>{width}}"}"`. So a stack keeps what is
//! open.

/// Why a string has no end.
#[derive(Debug, PartialEq)]
pub enum Unclosed {
    /// Something in it is malformed.
    Malformed,
    /// It takes the rest of the file.
    ToTheEnd,
}

#[derive(Clone, Copy)]
enum Open<'a> {
    String {
        quote: &'a [u8],
        is_raw: bool,
        has_fields: bool,
    },
    /// The expression after a `{`.
    Field,
    /// A bracket in that expression.
    Bracket,
    /// What follows the `:` of a field.
    Format,
}

/// The offset after the string whose prefix, such as `rf`, is at `start`.
pub fn end(text: &str, start: usize) -> Result<usize, Unclosed> {
    let mut open = Vec::new();
    let mut at = start;
    loop {
        let rest = &text.as_bytes()[at.min(text.len())..];
        at += match open.last().copied() {
            _ if rest.is_empty() => return Err(Unclosed::ToTheEnd),
            Some(Open::String { quote, .. }) if rest.starts_with(quote) => {
                open.pop();
                quote.len()
            }
            Some(Open::String { quote: [_], .. }) if matches!(rest[0], b'\n' | b'\r') => {
                return Err(Unclosed::Malformed);
            }
            Some(Open::String { is_raw, has_fields, .. }) => {
                in_string(rest, is_raw, has_fields, &mut open)
            }
            Some(Open::Format) => {
                match rest[0] {
                    b'{' => open.push(Open::Field),
                    b'}' => drop(open.pop()),
                    _ => {}
                }
                1
            }
            _ => in_expression(rest, &mut open)?,
        };
        if open.is_empty() {
            return Ok(at);
        }
    }
}

/// Takes one step in the text of a string, and gives its length.
fn in_string(rest: &[u8], is_raw: bool, has_fields: bool, open: &mut Vec<Open>) -> usize {
    match rest {
        // The brace of `\N{DEGREE SIGN}` opens no field.
        [b'\\', b'N', b'{', ..] if !is_raw => 3,
        [b'\\', b'\r', b'\n', ..] => 3,
        [b'\\', b'{', ..] => 1,
        [b'\\', ..] | [b'{', b'{', ..] => 2,
        [b'{', ..] if has_fields => {
            open.push(Open::Field);
            1
        }
        _ => 1,
    }
}

/// Takes one step in Python code, and gives its length.
fn in_expression<'a>(rest: &'a [u8], open: &mut Vec<Open<'a>>) -> Result<usize, Unclosed> {
    let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii();
    let (word, after) = rest.split_at(rest.iter().take_while(is_word).count());
    if let [mark @ (b'"' | b'\''), ..] = after {
        let quote = &after[..if after.starts_with(&[*mark; 3]) { 3 } else { 1 }];
        let prefix = word.to_ascii_lowercase();
        let has_fields = matches!(&*prefix, b"f" | b"t" | b"rf" | b"fr" | b"rt" | b"tr");
        open.push(Open::String { quote, is_raw: prefix.contains(&b'r'), has_fields });
        return Ok(word.len() + quote.len());
    }
    match (rest[0], open.last_mut()) {
        (b'#', _) => return Ok(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())),
        (b'(' | b'[' | b'{', _) => open.push(Open::Bracket),
        (b')' | b']', Some(Open::Field)) => return Err(Unclosed::Malformed),
        (b')' | b']' | b'}', _) => drop(open.pop()),
        (b':', Some(field @ Open::Field)) => *field = Open::Format,
        _ => {}
    }
    Ok(word.len().max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_may_hold_anything() {
        for string in [
            r#"f"{"a;b"}""#,
            r#"F'{{{x!r:'>{w}}}}'"#,
            r#"t"{f"{row["}"]:#x}"}\N{DASH}\"""#,
            "rf'\\{x}\\N{'\"'}'",
            "f'{x # it's }\n + {1: 2}[1]\n}'",
            "f'''a'\n{'''b'''}'''",
        ] {
            assert_eq!(end(&format!("{string}; 'x'"), 0), Ok(string.len()), "{string}");
        }
        assert_eq!(end("f'{x)\n", 0), Err(Unclosed::Malformed));
        assert_eq!(end("f'{x\ny", 0), Err(Unclosed::ToTheEnd));
    }
}
