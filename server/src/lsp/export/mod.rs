//! A script and its results as a document: comments as prose, results, and the error in its place.

mod html;
mod latex;
pub mod prose;

use cdbls_runtime::protocol::Form;
use lsp_types::Url;
use serde::Deserialize;
use tower_lsp::jsonrpc::Result;

use self::prose::Paragraph;
use super::evaluation::results::Placed;
use super::session::{Session, View, in_background};

/// A document is for reading. Of a longer result it says how many terms are left out.
const MOST_TERMS: usize = 1000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ExportParams {
    uri: Url,
    format: ExportFormat,
    #[serde(default)]
    every_step: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum ExportFormat {
    Html,
    Latex,
}

#[derive(Deserialize)]
pub struct ProseParams {
    uri: Url,
}

enum Block {
    Prose(Paragraph),
    Step(Step),
    Error(String),
}

/// All of it is plain text but `latex`.
struct Step {
    /// The statement, where every step is shown.
    source: Option<String>,
    latex: Vec<String>,
    /// The same terms in Unicode, for when the LaTeX cannot be typeset.
    text: Vec<String>,
    has_rows: bool,
    output: String,
    figures: Vec<std::path::PathBuf>,
    notes: Vec<String>,
}

/// What can be told without the worker. Blocks have their lines in the script.
struct Draft {
    title: String,
    blocks: Vec<(usize, Block)>,
    results: Vec<(Placed, String)>,
}

impl Session {
    pub async fn prose(&self, ProseParams { uri }: ProseParams) -> Result<Vec<Paragraph>> {
        let work = |view: &View| {
            let mut paragraphs = prose::paragraphs(&view.snapshot);
            paragraphs.iter_mut().for_each(|each| each.line = view.snapshot.editor_line(each.line));
            paragraphs
        };
        self.read(&uri, work).await
    }

    /// `None` if the document has not been run.
    pub async fn export(
        &self,
        ExportParams { uri, format, every_step }: ExportParams,
    ) -> Result<Option<String>> {
        let Some(Draft { title, mut blocks, results }) = self.read(&uri, Draft::of).await? else {
            return Ok(None);
        };
        for (result, source) in
            results.into_iter().filter(|(result, _)| every_step || result.is_displayed)
        {
            let step = Step { source: every_step.then_some(source), ..self.step(&result).await };
            blocks.push((result.line, Block::Step(step)));
        }
        blocks.sort_by_key(|(line, _)| *line);
        let blocks: Vec<Block> = blocks.into_iter().map(|(_, block)| block).collect();
        in_background(move || match format {
            ExportFormat::Html => Some(html::document(&title, &blocks)),
            ExportFormat::Latex => Some(latex::document(&title, &blocks)),
        })
        .await
    }

    async fn step(&self, Placed { entry, stale, .. }: &Placed) -> Step {
        let latex = self.terms(entry, Form::Latex, 0..MOST_TERMS).await;
        let text = self.terms(entry, Form::Unicode, 0..MOST_TERMS).await;
        let mut output = entry.output.clone();
        if latex.is_none() {
            output += &entry.known_text().unwrap_or_default();
        }
        let mut notes: Vec<String> =
            latex.iter().filter_map(|page| entry.rest(page, page.terms.len())).collect();
        notes.extend(entry.notes.iter().map(|note| note.sentence()));
        notes.extend(
            stale.then(|| "Stale: the file has changed since this was computed.".to_owned()),
        );
        Step {
            source: None,
            has_rows: latex.as_ref().is_some_and(|page| page.has_rows),
            latex: latex.map_or(Vec::new(), |page| page.terms),
            text: text.map_or(Vec::new(), |page| page.terms),
            output,
            figures: entry.figures.clone(),
            notes,
        }
    }
}

impl Draft {
    fn of(view: &View) -> Option<Self> {
        let snapshot = &view.snapshot;
        let stop = view.run.as_ref()?.stop(snapshot);
        let prose =
            prose::paragraphs(snapshot).into_iter().map(|each| (each.line, Block::Prose(each)));
        let error = stop.map(|stop| (stop.line, Block::Error(stop.message)));
        let with_source = |result: Placed| {
            let statement = snapshot.statement_on(result.line);
            let source = statement.map_or("", |statement| snapshot.slice(&statement.span));
            (result, source.to_owned())
        };
        let results = view.results().into_iter().map(with_source).collect();
        Some(Self { title: snapshot.name(), blocks: prose.chain(error).collect(), results })
    }
}
