//! Cuts the LaTeX of a long result up, so that TeX can read it and break it into lines and pages.

use std::ops::Range;

/// TeX breaks no line within a fraction or between `\left` and `\right`, and about this much fills
/// one.
const UNBROKEN_BYTES: usize = 250;

/// TeX reads a line of its input into a small buffer.
const LINE_BYTES: usize = 80;

/// TeX holds a whole paragraph in memory.
const PARAGRAPH_BYTES: usize = 8000;

/// Each is valid maths on its own. Together they leave nothing out.
pub fn paragraphs(maths: &str) -> Vec<String> {
    let mut tokens = tokens(maths);
    open_long_fractions(&mut tokens);
    open_long_brackets(&mut tokens);
    let mut paragraphs = Vec::new();
    let mut paragraph = String::new();
    let mut depth = 0;
    let mut line_start = 0;
    for (at, &token) in tokens.iter().enumerate() {
        match token {
            "{" | r"\left" | r"\begin" => depth += 1,
            "}" | r"\right" | r"\end" => depth -= 1,
            _ => {}
        }
        if token != " " {
            paragraph += token;
            continue;
        }
        let is_between_terms = matches!(tokens.get(at + 1), Some(&("+" | "-")))
            || matches!(tokens[..at], [.., "," | r"\quad"]);
        if depth == 0 && is_between_terms && paragraph.len() >= PARAGRAPH_BYTES {
            paragraphs.push(std::mem::take(&mut paragraph));
            line_start = 0;
        } else if paragraph.len() - line_start >= LINE_BYTES {
            paragraph.push('\n');
            line_start = paragraph.len();
        } else {
            paragraph.push(' ');
        }
    }
    paragraphs.push(paragraph);
    paragraphs
}

/// Commands and single characters.
fn tokens(mut maths: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while !maths.is_empty() {
        let length = match maths.strip_prefix('\\') {
            Some(name) => 1 + name.bytes().take_while(u8::is_ascii_alphabetic).count().max(1),
            None => 1,
        };
        let (token, rest) = maths.split_at(maths.ceil_char_boundary(length));
        tokens.push(token);
        maths = rest;
    }
    tokens
}

/// `\frac{a}{b}` becomes `(a)(b)^{-1}`.
fn open_long_fractions(tokens: &mut [&str]) {
    for at in 0..tokens.len() {
        if tokens[at] == r"\frac"
            && let Some(above) = group_at(tokens, at + 1)
            && let Some(below) = group_at(tokens, above.end)
            && [&above, &below]
                .iter()
                .any(|part| tokens[part.start..part.end].concat().len() > UNBROKEN_BYTES)
        {
            tokens[at] = "";
            (tokens[above.start], tokens[above.end - 1]) = (r"\Bigl(", r"\Bigr)\,");
            (tokens[below.start], tokens[below.end - 1]) = (r"\Bigl(", r"\Bigr)^{-1}");
        }
    }
}

/// With its braces.
fn group_at(tokens: &[&str], start: usize) -> Option<Range<usize>> {
    let mut depth = 0;
    let last = tokens[start..].iter().position(|&token| {
        depth += i32::from(token == "{") - i32::from(token == "}");
        depth == 0
    })?;
    (tokens[start] == "{").then_some(start..start + last + 1)
}

fn open_long_brackets(tokens: &mut [&str]) {
    let mut open = Vec::new();
    let mut offset = 0;
    for at in 0..tokens.len() {
        offset += tokens[at].len();
        if tokens[at] == r"\left" {
            open.push((at, offset));
        } else if tokens[at] == r"\right"
            && let Some((left, start)) = open.pop()
            && offset - start > UNBROKEN_BYTES
        {
            (tokens[left], tokens[at]) = (r"\Bigl", r"\Bigr");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_fraction_is_written_with_brackets() {
        let sum = [r"\frac{a}{b}"; 50].join(" + ");
        let opened =
            paragraphs(&format!(r"\frac{{{sum}}}{{{{c}}^{{2}}}}")).concat().replace('\n', " ");
        assert_eq!(opened, format!(r"\Bigl({sum}\Bigr)\,\Bigl({{c}}^{{2}}\Bigr)^{{-1}}"));
    }

    #[test]
    fn paragraphs_are_short_balanced_and_complete() {
        let sum = [r"\frac{α + b}{\left\{c - d\right\}} \rightarrow e"; 2000].join(" + ");
        let paragraphs = paragraphs(&format!(r"k \left({sum}\right)"));
        for paragraph in &paragraphs {
            assert!(
                paragraph.len() < 2 * PARAGRAPH_BYTES && paragraph.ends_with(['e', ')']),
                "{paragraph}"
            );
            assert!(paragraph.lines().all(|line| line.len() < 2 * LINE_BYTES));
        }
        assert_eq!(paragraphs.join(" ").replace('\n', " "), format!(r"k \Bigl({sum}\Bigr)"));
    }
}
