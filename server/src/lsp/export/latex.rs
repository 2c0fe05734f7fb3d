//! The document as LaTeX that needs only the AMS packages and graphicx.

use super::prose::{Paragraph, Part, PartKind};
use super::{Block, Step};
use crate::lsp::typeset::{is_plain_maths, wrappable};
use crate::run::latex::{for_pdflatex, missing_commands};

/// A row of a result is a paragraph of formulas, between which TeX breaks its lines.
const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,amssymb,graphicx}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}
\newcommand{\cdbrow}[1]{{\raggedright\leftskip=3em\parindent=-1.5em\lineskip=4pt\lineskiplimit=4pt #1\par}}
\newcommand{\cdbpart}[1]{\mbox{$\displaystyle #1$}}
\newcommand{\cdbtext}[1]{{\raggedright\ttfamily\small #1\par}}
";

pub(super) fn document(title: &str, blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Prose(prose) => paragraph(prose),
        Block::Step(result) => step(result),
        Block::Error(message) => format!("\\textbf{{Error}}\n\n{}", typewritten(message)),
    };
    let body: Vec<String> = blocks.iter().map(block).collect();
    let body = for_pdflatex(&format!("\\section*{{{}}}\n\n{}", escape(title), body.join("\n")));
    format!("{PREAMBLE}{}\\begin{{document}}\n{body}\\end{{document}}\n", missing_commands(&body))
}

fn paragraph(Paragraph { heading, parts, .. }: &Paragraph) -> String {
    let part = |Part { kind, text }: &Part| match kind {
        PartKind::Text => escape(text),
        PartKind::Maths => format!("${text}$"),
        PartKind::Display => format!("\\[{text}\\]"),
    };
    let text: String = parts.iter().map(part).collect();
    if *heading { format!("\\subsection*{{{text}}}\n") } else { text + "\n" }
}

fn step(step: &Step) -> String {
    let mut latex =
        typewritten(step.source.as_deref().unwrap_or_default()) + &typewritten(&step.output);
    latex += &formula(step).unwrap_or_else(|| typewritten(&step.text.join(" ")));
    for path in &step.figures {
        // A plot lives in the cache, so the document must also compile once it has gone.
        let path = path.to_string_lossy().replace('\\', "/");
        if path.chars().all(|next| next.is_ascii_alphanumeric() || " /.:_-".contains(next)) {
            latex += &format!(
                "\\IfFileExists{{{path}}}{{\\includegraphics[width=0.7\\linewidth]{{{path}}}}}{{}}\n\n"
            );
        }
    }
    latex.extend(step.notes.iter().map(|note| format!("\\emph{{{}}}\n\n", escape(note))));
    latex
}

/// `None` if a `LaTeXForm` has put something into it that is no maths.
fn formula(step: &Step) -> Option<String> {
    let mut latex = String::new();
    let terms_per_row = if step.has_rows { 1 } else { usize::MAX };
    for row in step.latex.chunks(terms_per_row) {
        let terms: Vec<String> = row.iter().map(|term| wrappable(term)).collect();
        latex += "\\cdbrow{%\n";
        for (at, fragment) in terms.iter().flat_map(|term| term.lines()).enumerate() {
            is_plain_maths(fragment).then_some(())?;
            let before = match at {
                0 => r"\cdbpart{",
                _ if fragment.starts_with(['+', '-']) => r"\allowbreak\cdbpart{{}",
                // TeX breaks within a term only if it must.
                _ => r"\penalty500\cdbpart{{}",
            };
            latex += &format!("{before}{fragment}}}%\n");
        }
        latex += "}\n";
    }
    Some(latex)
}

fn typewritten(text: &str) -> String {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let lines: Vec<String> = lines.map(escape).collect();
    if lines.is_empty() {
        String::new()
    } else {
        format!("\\cdbtext{{{}}}\n", lines.join("\\newline\n"))
    }
}

fn escape(text: &str) -> String {
    let character = |character: char| match character {
        '\\' => r"\textbackslash{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!("\\{character}"),
        '…' => r"\dots{}".to_owned(),
        '✓' => r"\checkmark{}".to_owned(),
        '−' | '–' | '—' => "--".to_owned(),
        '‘' | '’' => "'".to_owned(),
        _ if character.is_control() => " ".to_owned(),
        _ => character.into(),
    };
    text.chars().map(character).collect()
}
