//! Hover: what the name under the cursor is, then the value of that variable or of the statement.

use std::sync::Arc;

use cdbls_lint::{Declaration, Expression, IndexKind};
use cdbls_runtime::protocol::{Form, Page};
use cdbls_syntax::Span;
use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::maths::Role;
use cdbls_syntax::statements::Kind;
use cdbls_tensor::print;
use lsp_types::{Hover, HoverContents, MarkedString, Range, Url};
use tower_lsp::jsonrpc::Result;

use super::cursor::{Cursor, Region, word_at};
use super::help::Help;
use super::names::{Variable, maths_name_at};
use super::{input, markdown};
use crate::lsp::evaluation::inline::{count, free_indices};
use crate::lsp::evaluation::results::{Entry, Placed};
use crate::lsp::session::{Session, View, in_background};
use crate::lsp::snapshot::Snapshot;
use crate::lsp::text::shorten;
use crate::lsp::typeset;

const TEXT_TERMS: usize = 1000;
const TEXT_CHARACTERS: usize = 20_000;
const TEXT_WIDTH: usize = 100;
const IMAGE_TERMS: usize = 160;
/// Editors limit the size of each image, not their number.
const TERMS_PER_IMAGE: usize = 40;
const MOST_DECLARATIONS: usize = 12;
const LONGEST_DECLARATION: usize = 200;

/// All of a hover that is known without asking the worker.
pub struct Plan {
    range: Option<Range>,
    /// Markdown about the name under the cursor.
    about: Option<String>,
    value: Option<Value>,
    color: Option<[u8; 3]>,
}

struct Value {
    source: Source,
    /// Plain text, for below the value.
    notes: Vec<String>,
}

enum Source {
    Result(Arc<Entry>),
    Input { text: Page, latex: Page },
}

pub fn plan(view: &View, offset: usize) -> Option<Plan> {
    let snapshot = &view.snapshot;
    let word = word_at(&snapshot.source, offset);
    let results = view.results();
    let of_statement = || statement_value(snapshot, &results, offset);
    let (span, about, value) = if let Some((_, span)) = maths_name_at(snapshot, offset) {
        (span, about_maths(snapshot, offset), of_statement())
    } else if let Some(help) = help_at(view, &word) {
        let value = of_statement();
        let text = if value.is_some() { help.text.clone() } else { help.details() };
        (word, Some(format!("{}\n\n{text}", markdown::block("python", &help.signature()))), value)
    } else {
        (word.clone(), None, variable_value(view, &results, &word).or_else(of_statement))
    };
    let range = (!span.is_empty()).then(|| snapshot.text.range(&span));
    (about.is_some() || value.is_some()).then_some(Plan {
        range,
        about,
        value,
        color: view.settings.hover_color.0,
    })
}

fn help_at(view: &View, word: &Span) -> Option<Help> {
    let is_code =
        matches!(Cursor::at(&view.snapshot, word.end).region, Region::Python | Region::Property);
    is_code.then(|| view.workspace.help(&view.snapshot, word))?
}

/// What kind of index it is, and the declarations that cover the name.
fn about_maths(snapshot: &Snapshot, offset: usize) -> Option<String> {
    let analysis = snapshot.analysis();
    let mut parts = Vec::new();
    match analysis.expression_at(offset)?.partners(offset).next().map(|index| index.kind) {
        Some(IndexKind::Free) => parts.push("Free index".to_owned()),
        Some(IndexKind::Dummy) => parts.push("Dummy index".to_owned()),
        Some(IndexKind::Value) | None => {}
    }
    let describe = |declaration: &Declaration| {
        let start = declaration.statement.start;
        let place = match &declaration.import {
            Some(import) => {
                let name = import.path.file_name().unwrap_or_default().to_string_lossy();
                format!("{name}, line {}", LineIndex::new(&import.text).line(start))
            }
            None => format!("line {}", snapshot.text.line_of(start) + 1),
        };
        let text = input::text_of(snapshot, declaration, &declaration.statement);
        format!("{}  # {place}", shorten(text, LONGEST_DECLARATION))
    };
    let declarations: Vec<_> =
        analysis.declarations_of(offset).take(MOST_DECLARATIONS).map(describe).collect();
    if !declarations.is_empty() {
        parts.push(markdown::block("cdb", &declarations.join("\n")));
    }
    (!parts.is_empty()).then(|| parts.join("\n\n"))
}

fn statement_value(snapshot: &Snapshot, results: &[Placed], offset: usize) -> Option<Value> {
    let line = snapshot.text.line_of(offset);
    let statement = snapshot.statement_on(line)?;
    let (first, last) = snapshot.statement_lines(line);
    let result = results.iter().find(|result| (first..=last).contains(&result.line));
    let maths = match &statement.kind {
        Kind::Definition { maths, .. } => snapshot.analysis().expression_at(maths.start),
        Kind::Declaration { .. } => None,
        Kind::Converge { .. } | Kind::Python { .. } => snapshot.analysis().expression_at(offset),
    };
    result
        .map(|result| Value::result(result, None))
        .or_else(|| Some(Value::input(snapshot, maths?, None)))
}

/// The latest result of the variable up to this statement, or else its latest definition.
fn variable_value(view: &View, results: &[Placed], word: &Span) -> Option<Value> {
    let snapshot = &view.snapshot;
    let (first, last) = snapshot.statement_lines(snapshot.text.line_of(word.start));
    // `@(x)` reads the variable before its statement assigns anything.
    let end =
        if snapshot.analysis().expression_at(word.start).is_some() { first } else { last + 1 };
    let variable = Variable::local(snapshot, word)
        .or_else(|| view.workspace.variable_at(snapshot, word.start))?;
    let binding = variable.binding();
    let note =
        |line: usize| (line < first).then(|| format!("{} as of line {}", binding.name, line + 1));
    let is_here = variable.file.uri == snapshot.uri;
    let mentions = |result: &Placed| {
        let statement =
            snapshot.statement_on(result.line).map_or(0..0, |statement| statement.span.clone());
        !is_here || binding.uses.iter().any(|used| statement.contains(&used.start))
    };
    let holds_it = |result: &&Placed| {
        let name = result.entry.value().and_then(|value| value.variable.as_ref());
        result.line < end && name == Some(&binding.name) && mentions(result)
    };
    let result = results.iter().rfind(holds_it);

    let origin = view.workspace.follow(variable.clone(), true);
    let (file, is_imported) = (&origin.file, origin.file.uri != snapshot.uri);
    let defines_it = |maths: &&Expression| {
        maths.name.as_ref().is_some_and(|name| origin.binding().uses.contains(name))
            && (is_imported || file.text.line_of(maths.span.start) < end)
    };
    let definition = file.analysis().expressions.iter().rfind(defines_it);
    let line_of = |maths: &Expression| file.text.line_of(maths.span.start);
    match (result, definition) {
        (Some(result), _)
            if is_imported || definition.is_none_or(|maths| line_of(maths) <= result.line) =>
        {
            Some(Value::result(result, note(result.line)))
        }
        (_, Some(maths)) if is_imported => {
            Some(Value::input(file, maths, Some(format!("from {}", file.name()))))
        }
        (_, definition) => definition.map(|maths| Value::input(file, maths, note(line_of(maths)))),
    }
}

impl Value {
    fn result(result: &Placed, note: Option<String>) -> Self {
        let stale = result.stale.then(|| "stale: evaluate again".to_owned());
        let notes = stale.into_iter().chain(note).chain([result.entry.summary()]).collect();
        Self { source: Source::Result(result.entry.clone()), notes }
    }

    fn input(snapshot: &Snapshot, maths: &Expression, note: Option<String>) -> Self {
        let text = input::page(snapshot, maths, print::Form::Unicode, TEXT_TERMS);
        let latex = input::page(snapshot, maths, print::Form::Latex, IMAGE_TERMS);
        let indices = maths.free.as_ref().map(|free| {
            let mark = |role| if role == Role::Upper { '^' } else { '_' };
            free_indices(
                &free
                    .iter()
                    .map(|index| format!("{}{{{}}}", mark(index.role), index.name))
                    .collect::<Vec<_>>(),
            )
        });
        let notes = note.into_iter().chain(["not evaluated".to_owned()]).chain(indices).collect();
        Self { source: Source::Input { text, latex }, notes }
    }

    async fn markdown(self, session: &Session, color: Option<[u8; 3]>) -> Result<Vec<String>> {
        let (text, latex, entry) = match self.source {
            Source::Input { text, latex } => (Some(text), Some(latex), None),
            Source::Result(entry) => {
                let latex = if color.is_some() {
                    session.terms(&entry, Form::Latex, 0..IMAGE_TERMS).await
                } else {
                    None
                };
                (session.terms(&entry, Form::Unicode, 0..TEXT_TERMS).await, latex, Some(entry))
            }
        };
        let images = in_background(move || as_images(&latex?, color?)).await?;
        let preview = || Some(vec![markdown::block("text", &entry.as_ref()?.known_text()?)]);
        let mut parts =
            images.or_else(|| text.as_ref().map(as_text)).or_else(preview).unwrap_or_default();
        if let Some(entry) = entry.filter(|entry| !entry.output.trim().is_empty()) {
            parts.push(markdown::block("text", &shorten(&entry.output, TEXT_CHARACTERS)));
            let figure = entry.figure.as_ref().and_then(|path| Url::from_file_path(path).ok());
            parts.extend(figure.map(|uri| format!("![figure](<{uri}>)")));
        }
        let notes: Vec<_> = self.notes.into_iter().filter(|note| !note.is_empty()).collect();
        parts.extend((!notes.is_empty()).then(|| markdown::escape(&notes.join(" · "))));
        Ok(parts)
    }
}

impl Plan {
    pub async fn complete(self, session: &Session) -> Result<Hover> {
        let mut parts: Vec<_> = self.about.into_iter().collect();
        if let Some(value) = self.value {
            parts.extend(value.markdown(session, self.color).await?);
        }
        let contents = match self.color {
            Some(_) => HoverContents::Array(parts.into_iter().map(MarkedString::String).collect()),
            None => HoverContents::Markup(markdown::content(parts.join("\n\n"))),
        };
        Ok(Hover { contents, range: self.range })
    }
}

fn as_images(page: &Page, color: [u8; 3]) -> Option<Vec<String>> {
    let images: Vec<_> = page
        .terms
        .chunks(TERMS_PER_IMAGE)
        .map_while(|terms| typeset::image(terms, color))
        .collect();
    let shown = page.terms.len().min(images.len() * TERMS_PER_IMAGE);
    (shown > 0).then(|| images.into_iter().chain(rest(page, shown)).collect())
}

fn as_text(page: &Page) -> Vec<String> {
    let (mut text, mut characters, mut column, mut shown) = (String::new(), 0, 0, 0);
    for term in &page.terms {
        let width = term.chars().count() + 1;
        characters += width;
        if shown > 0 {
            if characters > TEXT_CHARACTERS {
                break;
            }
            let wraps = column + width > TEXT_WIDTH;
            column = if wraps { 2 } else { column };
            text += if wraps {
                "\n  "
            } else if term.starts_with(',') {
                ""
            } else {
                " "
            };
        }
        text += term;
        column += width;
        shown += 1;
    }
    [markdown::block("text", &text)].into_iter().chain(rest(page, shown)).collect()
}

fn rest(page: &Page, shown: usize) -> Option<String> {
    (shown < page.total_terms)
        .then(|| format!("… and {}", count(page.total_terms - shown, "more term")))
}
