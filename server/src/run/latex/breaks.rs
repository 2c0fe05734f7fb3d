//! Cuts the LaTeX of a long result up, so that TeX can read it and break it into lines and pages.

/// TeX breaks no line between `\left` and `\right`, and about this much fills one.
const BRACKETED_BYTES: usize = 250;

/// TeX reads a line of its input into a small buffer.
const LINE_BYTES: usize = 80;

/// TeX holds a whole paragraph in memory.
const PARAGRAPH_BYTES: usize = 8000;

/// Each is valid maths on its own. Together they leave nothing out.
pub fn paragraphs(maths: &str) -> Vec<String> {
    let mut tokens = tokens(maths);
    open_long_brackets(&mut tokens);
    let (mut paragraphs, mut paragraph) = (Vec::new(), String::new());
    let (mut depth, mut line_start) = (0, 0);
    for (at, &token) in tokens.iter().enumerate() {
        match token {
            "{" | r"\left" | r"\begin" => depth += 1,
            "}" | r"\right" | r"\end" => depth -= 1,
            _ => {}
        }
        if token != " " || paragraph.len() - line_start < LINE_BYTES {
            paragraph += token;
            continue;
        }
        let is_between_terms =
            matches!(tokens.get(at + 1), Some(&("+" | "-"))) || matches!(tokens[at - 1], "," | r"\quad");
        if depth == 0 && is_between_terms && paragraph.len() >= PARAGRAPH_BYTES {
            paragraphs.push(std::mem::take(&mut paragraph));
        } else {
            paragraph.push('\n');
        }
        line_start = paragraph.len();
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

fn open_long_brackets(tokens: &mut [&str]) {
    let (mut open, mut offset) = (Vec::new(), 0);
    for at in 0..tokens.len() {
        offset += tokens[at].len();
        if tokens[at] == r"\left" {
            open.push((at, offset));
        } else if tokens[at] == r"\right"
            && let Some((left, start)) = open.pop()
            && offset - start > BRACKETED_BYTES
        {
            (tokens[left], tokens[at]) = (r"\Bigl", r"\Bigr");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paragraphs_are_short_balanced_and_complete() {
        let sum = [r"\frac{α + b}{\left\{c - d\right\}} \rightarrow e"; 2000].join(" + ");
        let paragraphs = paragraphs(&format!(r"k \left({sum}\right)"));
        for paragraph in &paragraphs {
            assert!(paragraph.len() < 2 * PARAGRAPH_BYTES && paragraph.ends_with(['e', ')']), "{paragraph}");
            assert!(paragraph.lines().all(|line| line.len() < 2 * LINE_BYTES));
        }
        assert_eq!(paragraphs.join(" ").replace('\n', " "), format!(r"k \Bigl({sum}\Bigr)"));
    }
}
