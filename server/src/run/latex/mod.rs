//! The results of a run as a LaTeX document that needs only the AMS packages.

mod breaks;

use std::collections::BTreeSet;

use cdbls_runtime::Results;
use cdbls_runtime::protocol::Form;
use cdbls_syntax::maths::greek;

use super::document::Document;

/// Each result is a paragraph of inline maths, which TeX breaks between terms, entries and, at
/// need, factors.
const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,amssymb}
\let\cdbthin\, \let\cdbquad\quad
\newcommand{\cdbresult}[2]{\par\medskip\noindent\texttt{#1}\par\nopagebreak
  {\raggedright\leftskip=2em\lineskip=3pt\lineskiplimit=3pt
  \def\,{\cdbthin\penalty900\relax}\def\quad{\cdbquad\allowbreak}\noindent$\displaystyle #2$\par}}
\begin{document}
";

pub fn document(document: &Document, values: &Results) -> String {
    let mut body = String::new();
    for result in document.results.values() {
        let whole =
            result.expression.as_ref().and_then(|facts| values.whole(facts.value, Form::Latex));
        let Some(whole) = whole else { continue };
        let variable = result.variable.iter().map(|name| format!(": {}", name.replace('_', r"\_")));
        let mut label = format!("line {}{}", result.first_line, variable.collect::<String>());
        for maths in breaks::paragraphs(&whole) {
            body += &format!("\\cdbresult{{{}}}{{{maths}}}\n", std::mem::take(&mut label));
        }
    }
    let body = for_pdflatex(&body);
    let definitions = missing_commands(&body);
    format!("{PREAMBLE}{definitions}\\noindent\n{body}\\end{{document}}\n")
}

/// Symbols that people type directly, besides the Greek letters that the parser knows.
const SYMBOLS: [(char, &str); 13] = [
    ('∂', r"\partial"),
    ('∇', r"\nabla"),
    ('ℏ', r"\hbar"),
    ('ħ', r"\hbar"),
    ('ℓ', r"\ell"),
    ('∞', r"\infty"),
    ('†', r"\dagger"),
    ('□', r"\Box"),
    ('ϵ', r"\epsilon"),
    ('ϑ', r"\vartheta"),
    ('ϱ', r"\varrho"),
    ('ς', r"\varsigma"),
    ('ϖ', r"\varpi"),
];

/// pdfLaTeX stops at nearly every character outside ASCII. One that has no command is shown by its
/// number.
pub fn for_pdflatex(latex: &str) -> String {
    let mut safe = String::with_capacity(latex.len());
    for character in latex.chars() {
        if character.is_ascii() {
            safe.push(character);
            continue;
        }
        let symbol =
            SYMBOLS.iter().find(|(known, _)| *known == character).map(|(_, command)| *command);
        safe += &match symbol.or(greek::name(character)) {
            Some(command) => format!(r"{{\ensuremath{{{command}}}}}"),
            // LaTeX's default fonts have the letters of Latin-1, but for the Icelandic ones.
            None if ('À'..='ÿ').contains(&character) && !"ÐÞðþ".contains(character) => {
                format!(r"{{\text{{{character}}}}}")
            }
            None => format!(r"{{\text{{[U+{:04X}]}}}}", u32::from(character)),
        };
    }
    safe
}

/// Stand-ins for the commands of `body` that LaTeX may lack.
pub fn missing_commands(body: &str) -> String {
    commands_in(body).collect::<BTreeSet<_>>().into_iter().map(fallback).collect()
}

fn commands_in(maths: &str) -> impl Iterator<Item = &str> {
    let names = maths.split(r"\\").flat_map(|part| part.split('\\').skip(1));
    names
        .filter_map(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next())
        .filter(|name| !name.is_empty())
}

/// A `LaTeXForm` may use the commands of the author's own papers. Those that LaTeX lacks are spelt
/// out.
fn fallback(name: &str) -> String {
    format!("\\ifdefined\\{name}\\else\\def\\{name}{{\\mathrm{{{name}}}}}\\fi\n")
}
