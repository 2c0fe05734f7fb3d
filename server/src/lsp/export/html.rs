//! The document as one HTML file, with no script and nothing to fetch: formulas and plots are
//! images inside it.

use base64::Engine;

use super::prose::{Paragraph, Part, PartKind};
use super::{Block, Step};
use crate::lsp::typeset::{self, Picture};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { max-width: 42em; margin: 2em auto; padding: 0 1em; font: 16px/1.5 Georgia, serif; color: black; background: white }
img { max-width: 100% }
figure, .display { display: block; margin: 1em 0 1em 2em }
figure img { display: block; margin: 0.3em 0 }
pre { white-space: pre-wrap; overflow-wrap: anywhere; font-size: 13px }
.source, .note { color: #555 }
.error { color: #b00020 }
</style>
"#;
const BLACK: [u8; 3] = [0; 3];

pub(super) fn document(title: &str, blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Prose(prose) => paragraph(prose),
        Block::Step(result) => step(result),
        Block::Error(message) => preformatted("error", message),
    };
    format!(
        "{HEAD}<title>{}</title>\n{}</html>\n",
        escape(title),
        blocks.iter().map(block).collect::<String>()
    )
}

fn paragraph(Paragraph { heading, parts, .. }: &Paragraph) -> String {
    let part = |Part { kind, text }: &Part| match kind {
        PartKind::Text => escape(text),
        PartKind::Maths => typeset::inline_picture(text, BLACK).map_or(escape(text), |picture| {
            let style = format!(r#" style="vertical-align: -{:.0}px""#, picture.below_baseline);
            image(&picture.uri, text, &style)
        }),
        PartKind::Display => format!(
            "<span class=\"display\">{}</span>",
            formula(std::slice::from_ref(text), false).unwrap_or(escape(text))
        ),
    };
    let tag = if *heading { "h2" } else { "p" };
    format!("<{tag}>{}</{tag}>\n", parts.iter().map(part).collect::<String>())
}

fn step(step: &Step) -> String {
    let mut html =
        step.source.as_ref().map_or(String::new(), |source| preformatted("source", source));
    html += "<figure>\n";
    html += &preformatted("output", &step.output);
    html += &formula(&step.latex, step.has_rows)
        .unwrap_or_else(|| preformatted("output", &step.text.join(" ")));
    for png in step.figures.iter().filter_map(|path| std::fs::read(path).ok()) {
        let data = base64::engine::general_purpose::STANDARD.encode(png);
        html += &image(&format!("data:image/png;base64,{data}"), "A plot", "");
    }
    html.extend(step.notes.iter().map(|note| format!("<p class=\"note\">{}</p>\n", escape(note))));
    html + "</figure>\n"
}

/// `None` unless every term can be typeset. Each image has its LaTeX as its text.
fn formula(terms: &[String], has_rows: bool) -> Option<String> {
    let mut html = String::new();
    let mut done = 0;
    for Picture { uri, terms: count, .. } in typeset::pictures(terms, has_rows, BLACK, usize::MAX) {
        html += &image(&uri, &terms[done..done + count].join(" "), "");
        done += count;
    }
    (done == terms.len()).then_some(html)
}

fn image(uri: &str, text: &str, attributes: &str) -> String {
    format!(r#"<img src="{uri}" alt="{}"{attributes}>"#, escape(text))
}

fn preformatted(class: &str, text: &str) -> String {
    match text.trim_end() {
        "" => String::new(),
        text => format!("<pre class=\"{class}\">{}</pre>\n", escape(text)),
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
