//! Markdown in which text from the user's file stays text.

use lsp_types::{Documentation, MarkupContent, MarkupKind};

const SPECIAL: &str = r"\`*_[]<>&$~#|";

/// A code block whose fence is longer than any run of backticks in it.
pub fn block(language: &str, text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or_default();
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end())
}

pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if SPECIAL.contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Keeps the code spans of a docstring, and nothing else of Markdown.
pub fn of_docstring(text: &str) -> String {
    let is_name = |part: &str| {
        !part.is_empty() && part.chars().all(|next| next.is_alphanumeric() || "_.".contains(next))
    };
    let parts = text.split('`').enumerate();
    parts
        .map(
            |(index, part)| {
                if index % 2 == 1 && is_name(part) { format!("`{part}`") } else { escape(part) }
            },
        )
        .collect()
}

pub fn content(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

pub fn documentation(value: String) -> Documentation {
    Documentation::MarkupContent(content(value))
}

/// The Markdown that this module makes, for an editor that shows none.
pub fn as_text(markdown: &str) -> String {
    let mut fence: Option<&str> = None;
    let mut lines = Vec::new();
    for line in markdown.lines() {
        let ticks = &line[..line.len() - line.trim_start_matches('`').len()];
        match fence {
            Some(opening) if line == opening => fence = None,
            Some(_) => lines.push(line.to_owned()),
            None if ticks.len() >= 3 => fence = Some(ticks),
            None => lines.push(unescape(line)),
        }
    }
    lines.join("\n")
}

fn unescape(line: &str) -> String {
    let mut text = String::with_capacity(line.len());
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|next| character == '\\' && SPECIAL.contains(*next));
        text.push(escaped.unwrap_or(character));
    }
    text
}
