//! Markdown in which text from the user's file stays text.

use lsp_types::{Documentation, MarkupContent, MarkupKind};

/// A code block whose fence is longer than any run of backticks in it.
pub fn block(language: &str, text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or_default();
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end())
}

pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if r"\`*_[]<>&$~#|".contains(character) {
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
