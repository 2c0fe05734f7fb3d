//! The comments of a script as the prose of a document.
//!
//! Comment lines that follow each other are a paragraph, and what stands between `$` signs in it is
//! maths. A line such as `## Title` or `# \section{Title}` is a heading.

use serde::Serialize;

use crate::lsp::snapshot::Snapshot;
use crate::lsp::typeset::is_plain_maths;

/// Longer ones first, as `$` also starts `$$`.
const DELIMITERS: [(&str, &str, PartKind); 5] = [
    ("$$", "$$", PartKind::Display),
    ("$", "$", PartKind::Maths),
    (r"\[", r"\]", PartKind::Display),
    (r"\begin{equation}", r"\end{equation}", PartKind::Display),
    (r"\begin{equation*}", r"\end{equation*}", PartKind::Display),
];

#[derive(Serialize)]
pub struct Paragraph {
    /// Of the script, from 0.
    pub line: usize,
    pub heading: bool,
    pub parts: Vec<Part>,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Part {
    pub kind: PartKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum PartKind {
    Text,
    Maths,
    Display,
}

pub fn paragraphs(snapshot: &Snapshot) -> Vec<Paragraph> {
    let alone = snapshot.file().comments.iter().filter_map(|comment| {
        let line = snapshot.line_of(comment.start);
        let text = snapshot.slice(comment);
        (snapshot.statement_on(line).is_none() && is_prose(text)).then_some((line, text))
    });
    let lines: Vec<(usize, &str)> = alone.collect();
    let goes_on = |above: &(usize, &str), below: &(usize, &str)| {
        above.0 + 1 == below.0 && heading(above.1).is_none() && heading(below.1).is_none()
    };
    let paragraph = |lines: &[(usize, &str)]| {
        let (line, first) = lines[0];
        let words: Vec<_> = lines.iter().map(|(_, comment)| words(comment)).collect();
        let title = heading(first);
        Paragraph {
            line,
            heading: title.is_some(),
            parts: parts(title.unwrap_or(&words.join(" "))),
        }
    };
    lines.chunk_by(goes_on).map(paragraph).collect()
}

fn words(comment: &str) -> &str {
    comment.trim_start_matches('#').trim()
}

/// Not an instruction to a program, nor a rule of dashes.
fn is_prose(comment: &str) -> bool {
    let text = words(comment);
    let is_marker = text
        .split_once('(')
        .is_some_and(|(name, _)| matches!(name.trim(), "cdb" | "cdbBeg" | "cdbEnd"));
    let is_instruction =
        is_marker || ["cdbls:", "-*-", "!"].iter().any(|start| text.starts_with(start));
    !is_instruction
        && text.contains(|character: char| character.is_alphanumeric() || "$\\".contains(character))
}

fn heading(comment: &str) -> Option<&str> {
    let text = words(comment);
    let in_latex = text.split_once('{').and_then(|(command, rest)| {
        let is_section =
            command.starts_with('\\') && command.trim_end_matches('*').ends_with("section");
        rest.strip_suffix('}').filter(|_| is_section)
    });
    in_latex.or(comment.starts_with("## ").then_some(text))
}

/// What is between delimiters but is no plain maths stays text.
fn parts(text: &str) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut add = |kind, text: &str| {
        parts.extend((!text.is_empty()).then(|| Part { kind, text: text.to_owned() }))
    };
    let mut done = 0;
    for (at, _) in text.match_indices(['$', '\\']) {
        if at < done || text[..at].ends_with('\\') {
            continue;
        }
        let found = DELIMITERS.iter().find_map(|(opening, closing, kind)| {
            let (maths, rest) = text[at..].strip_prefix(opening)?.split_once(closing)?;
            (!maths.is_empty() && is_plain_maths(maths)).then_some((*kind, maths, rest))
        });
        if let Some((kind, maths, rest)) = found {
            add(PartKind::Text, &text[done..at]);
            add(kind, maths.trim());
            done = text.len() - rest.len();
        }
    }
    add(PartKind::Text, &text[done..]);
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_become_headings_and_paragraphs() {
        let script = "## Title\n# Let $x^2$ be\n# small: $\\input{y}$\n# -----\n# Next.\na := x; # aside\n# cdb(a)\n";
        let describe = |paragraph: &Paragraph| {
            let parts =
                paragraph.parts.iter().map(|part| format!("{:?}({})", part.kind, part.text));
            format!("{} {} {}", paragraph.line, paragraph.heading, parts.collect::<String>())
        };
        assert_eq!(
            paragraphs(&Snapshot::of(script)).iter().map(describe).collect::<Vec<_>>(),
            [
                "0 true Text(Title)",
                r"1 false Text(Let )Maths(x^2)Text( be small: $\input{y}$)",
                "4 false Text(Next.)"
            ]
        );
    }
}
