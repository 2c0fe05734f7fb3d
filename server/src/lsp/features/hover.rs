//! Hover: what the name under the cursor is, then the value of that variable or of the statement.

use std::sync::Arc;

use cdbls_lint::{Declaration, Expression, IndexKind};
use cdbls_runtime::protocol::{Form, Page};
use cdbls_syntax::Span;
use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::maths::Role;
use cdbls_syntax::statements::Kind;
use cdbls_syntax::tags::MarkerKind;
use cdbls_tensor::print;
use lsp_types::{Hover, HoverContents, MarkedString, Range, Url};
use tower_lsp::jsonrpc::Result;

use super::cursor::{Cursor, Region, word_at};
use super::help::Help;
use super::names::{MathsName, Variable, maths_name_at};
use super::tags::Tag;
use super::{input, markdown};
use crate::lsp::evaluation::alignment::Alignment;
use crate::lsp::evaluation::entry::Entry;
use crate::lsp::evaluation::inline::free_indices;
use crate::lsp::evaluation::results::Placed;
use crate::lsp::session::{Session, View, in_background};
use crate::lsp::snapshot::{Lines, Snapshot};
use crate::lsp::text::shorten;
use crate::lsp::typeset;

const STALE: &str = "stale: evaluate again";
const TEXT_TERMS: usize = 1000;
const TEXT_CHARACTERS: usize = 20_000;
const TEXT_WIDTH: usize = 100;
const IMAGE_TERMS: usize = 160;
/// Editors limit the size of each image, not their number.
const MOST_IMAGES: usize = 6;
const MOST_DECLARATIONS: usize = 12;
const LONGEST_DECLARATION: usize = 200;

/// All of a hover that is known without asking the worker.
pub struct Plan {
    range: Option<Range>,
    /// Markdown about the name under the cursor.
    about: Option<String>,
    value: Option<Shown>,
    color: Option<[u8; 3]>,
}

struct Shown {
    source: Provenance,
    /// Plain text, for below the value.
    notes: Vec<String>,
}

enum Provenance {
    Result(Arc<Entry>),
    Input { text: Page, latex: Page },
}

pub fn plan(view: &View, offset: usize) -> Option<Plan> {
    let snapshot = &view.snapshot;
    let word = word_at(snapshot.script(), offset);
    let results = view.results();
    let of_statement = || statement_value(snapshot, &results, offset);
    let (span, about, value) = if let Some(MathsName { span, .. }) = maths_name_at(snapshot, offset)
    {
        (span, about_maths(snapshot, offset), of_statement())
    } else if let Some(help) = help_at(view, &word) {
        let value = of_statement();
        let text = if value.is_some() { help.text.clone() } else { help.details() };
        (word, Some(format!("{}\n\n{text}", markdown::block("python", &help.signature()))), value)
    } else {
        (word.clone(), None, variable_value(view, &results, &word).or_else(of_statement))
    };
    let range = (!span.is_empty()).then(|| snapshot.range(&span));
    (about.is_some() || value.is_some()).then_some(Plan { range, about, value, color: color(view) })
}

/// The result that the tag names, or else the text that the last run recorded for it.
pub fn of_tag(view: &View, tag: Tag) -> Option<Plan> {
    let marker = tag.markers().next()?;
    let variable = match marker.kind {
        MarkerKind::Value => variable_value(view, &view.results(), &marker.value),
        MarkerKind::Begin | MarkerKind::End => None,
    };
    let value = match variable {
        Some(Shown { source: Provenance::Result(_), .. }) => variable,
        _ => recorded(view, view.snapshot.slice(&marker.tag)).or(variable),
    };
    let about =
        value.is_none().then(|| markdown::block("cdb", view.snapshot.slice(&marker.comment)));
    Some(Plan { range: Some(tag.range), about, value, color: color(view) })
}

fn recorded(view: &View, tag: &str) -> Option<Shown> {
    let run = view.run.as_ref()?;
    let texts = run.tags.iter().filter(|(own, _)| own == tag);
    let plain = |text: &str| text.replace(r"\discretionary{}{}{}", " ").replace("%\n", " ");
    let terms: Vec<_> = texts.map(|(_, text)| shorten(&plain(text), TEXT_CHARACTERS)).collect();
    let page = Page { total_terms: terms.len(), terms, ..Page::default() };
    let is_stale = !Alignment::new(&run.evaluated, &view.snapshot).is_same_code();
    let notes = is_stale.then(|| STALE.to_owned()).into_iter().collect();
    (page.total_terms > 0)
        .then(|| Shown { source: Provenance::Input { text: page.clone(), latex: page }, notes })
}

/// Images need Markdown.
fn color(view: &View) -> Option<[u8; 3]> {
    view.settings.hover_color.0.filter(|_| view.abilities.hover_markdown)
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
            None => format!("line {}", snapshot.position(start).line + 1),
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

fn statement_value(snapshot: &Snapshot, results: &[Placed], offset: usize) -> Option<Shown> {
    let line = snapshot.line_of(offset);
    let statement = snapshot.statement_on(line)?;
    let Lines { first, last } = snapshot.statement_lines(line);
    let result = results.iter().find(|result| (first..=last).contains(&result.line));
    let maths = match &statement.kind {
        Kind::Definition { maths, .. } => snapshot.analysis().expression_at(maths.start),
        Kind::Declaration { .. } => None,
        Kind::Converge { .. } | Kind::Python { .. } => snapshot.analysis().expression_at(offset),
    };
    result
        .map(|result| Shown::result(result, None))
        .or_else(|| Some(Shown::input(snapshot, maths?, None)))
}

/// The latest result of the variable up to this statement, or else its latest definition.
fn variable_value(view: &View, results: &[Placed], word: &Span) -> Option<Shown> {
    let snapshot = &view.snapshot;
    let Lines { first, last } = snapshot.statement_lines(snapshot.line_of(word.start));
    // `@(x)` reads the variable before its statement assigns anything.
    let end =
        if snapshot.analysis().expression_at(word.start).is_some() { first } else { last + 1 };
    let variable = Variable::local(snapshot, word)
        .or_else(|| view.workspace.variable_at(snapshot, word.start))?;
    let binding = variable.binding();
    let note = |line: usize| {
        (line < first)
            .then(|| format!("{} as of line {}", binding.name, snapshot.editor_line(line) + 1))
    };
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
    let file = &origin.file;
    let is_imported = file.uri != snapshot.uri;
    let defines_it = |maths: &&Expression| {
        maths.name.as_ref().is_some_and(|name| origin.binding().uses.contains(name))
            && (is_imported || file.line_of(maths.span.start) < end)
    };
    let definition = file.analysis().expressions.iter().rfind(defines_it);
    let line_of = |maths: &Expression| file.line_of(maths.span.start);
    match (result, definition) {
        (Some(result), _)
            if is_imported || definition.is_none_or(|maths| line_of(maths) <= result.line) =>
        {
            Some(Shown::result(result, note(result.line)))
        }
        (_, Some(maths)) if is_imported => {
            Some(Shown::input(file, maths, Some(format!("from {}", file.name()))))
        }
        (_, definition) => definition.map(|maths| Shown::input(file, maths, note(line_of(maths)))),
    }
}

impl Shown {
    fn result(result: &Placed, note: Option<String>) -> Self {
        let stale = result.stale.then(|| STALE.to_owned());
        let notes = stale.into_iter().chain(note).chain([result.entry.summary()]).collect();
        Self { source: Provenance::Result(result.entry.clone()), notes }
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
        Self { source: Provenance::Input { text, latex }, notes }
    }

    async fn markdown(self, session: &Session, color: Option<[u8; 3]>) -> Result<Vec<String>> {
        let (text, latex, entry) = match self.source {
            Provenance::Input { text, latex } => (Some(text), Some(latex), Arc::default()),
            Provenance::Result(entry) => {
                let latex = match color {
                    Some(_) => session.terms(&entry, Form::Latex, 0..IMAGE_TERMS).await,
                    None => None,
                };
                (session.terms(&entry, Form::Unicode, 0..TEXT_TERMS).await, latex, entry)
            }
        };
        let drawn = entry.clone();
        let images = in_background(move || as_images(&drawn, &latex?, color?)).await?;
        let in_text = || text.as_ref().map(|page| as_text(&entry, page));
        let preview = || Some(vec![markdown::block("text", &entry.known_text()?)]);
        let mut parts = images.or_else(in_text).or_else(preview).unwrap_or_default();
        if !entry.output.trim().is_empty() {
            parts.push(markdown::block("text", &shorten(&entry.output, TEXT_CHARACTERS)));
        }
        let figures = entry.figures.iter().filter_map(|path| Url::from_file_path(path).ok());
        parts.extend(figures.map(|uri| format!("![figure](<{uri}>)")));
        parts.extend(entry.notes.iter().map(|note| markdown::escape(&note.sentence())));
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

fn as_images(entry: &Entry, page: &Page, color: [u8; 3]) -> Option<Vec<String>> {
    let pictures = typeset::pictures(&page.terms, page.has_rows, color, MOST_IMAGES);
    let shown = pictures.iter().map(|picture| picture.terms).sum();
    let images = pictures.iter().map(|picture| format!("![formula]({})", picture.uri));
    (!pictures.is_empty()).then(|| images.chain(entry.rest(page, shown)).collect())
}

fn as_text(entry: &Entry, page: &Page) -> Vec<String> {
    let mut text = String::new();
    let mut characters = 0;
    let mut column = 0;
    let mut shown = 0;
    for term in &page.terms {
        let width = term.chars().count() + 1;
        characters += width;
        match shown {
            0 => {}
            _ if characters > TEXT_CHARACTERS => break,
            _ if page.has_rows => text += "\n",
            _ if column + width > TEXT_WIDTH => {
                text += "\n  ";
                column = 2;
            }
            _ => text += " ",
        }
        text += term;
        column += width;
        shown += 1;
    }
    [markdown::block("text", &text)].into_iter().chain(entry.rest(page, shown)).collect()
}
