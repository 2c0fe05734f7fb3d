//! Whole values, fetched from the worker a page at a time.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use cdbls_runtime::protocol::{Change, Form, Page, Request, StatementResult, ValueId};
use lsp_types::Url;
use serde::{Deserialize, Serialize};

use super::entry::{Entry, Note};
use crate::lsp::session::{Session, in_background};
use crate::lsp::text::shorten;
use crate::lsp::typeset;

pub const TERMS_PER_PAGE: usize = 50;
/// A product can hold a huge sum, and is still one term.
const LONGEST_TERM: usize = 50_000;
const LONGEST_SOURCE: usize = 400;
/// After this, a worker that does not answer is taken not to have the value.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Deserialize)]
pub struct PageParams {
    uri: Url,
    id: u64,
    #[serde(default)]
    page: usize,
    #[serde(default)]
    view: Aspect,
}

/// What is shown of a result.
#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
enum Aspect {
    #[default]
    Value,
    Changes,
    Independent,
}

#[derive(Default, Serialize)]
pub struct ResultPage {
    source: String,
    name: Option<String>,
    view: Aspect,
    views: Vec<Aspect>,
    latex: Vec<String>,
    text: Vec<String>,
    rows: bool,
    labels: Vec<&'static str>,
    page: usize,
    pages: usize,
    terms: usize,
    output: String,
    figures: Vec<PathBuf>,
    remarks: Vec<String>,
    summary: String,
}

#[derive(Deserialize)]
pub struct TextParams {
    uri: Url,
    id: u64,
    format: CopyFormat,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum CopyFormat {
    Latex,
    Input,
    Text,
}

impl Session {
    pub async fn result_page(&self, params: PageParams) -> Option<ResultPage> {
        let (source, entry) = self.entry(&params.uri, params.id)?;
        let views = self.views(&entry);
        let chosen = views
            .iter()
            .copied()
            .find(|(aspect, _)| *aspect == params.view && *aspect != Aspect::Value);
        let mut answer = ResultPage {
            source,
            name: entry.value().and_then(|result| result.variable.clone()),
            view: chosen.map_or(Aspect::Value, |(aspect, _)| aspect),
            views: views.iter().map(|(aspect, _)| *aspect).collect(),
            pages: 1,
            output: entry.output.clone(),
            figures: entry.figures.clone(),
            remarks: entry.notes.iter().map(Note::sentence).collect(),
            summary: entry.summary(),
            ..ResultPage::default()
        };
        let terms = async |form, range| match chosen {
            Some((_, value)) => self.ask_page(&entry, value, form, range).await,
            None => self.terms(&entry, form, range).await,
        };
        let Some(first) = terms(Form::Latex, 0..0).await else {
            answer.output += &entry.known_text().unwrap_or_default();
            return Some(answer);
        };
        answer.terms = first.total_terms;
        answer.pages = answer.terms.div_ceil(TERMS_PER_PAGE).max(1);
        answer.page = params.page.min(answer.pages - 1);
        let range = answer.page * TERMS_PER_PAGE..(answer.page + 1) * TERMS_PER_PAGE;
        let latex = terms(Form::Latex, range.clone()).await?;
        let text = terms(Form::Unicode, range).await?.terms;
        answer.text = text.iter().map(|term| shorten(term, LONGEST_TERM)).collect();
        answer.rows = latex.has_rows;
        answer.labels = latex.changes.iter().copied().map(label).collect();
        match answer.view {
            Aspect::Value if latex.terms.is_empty() => {
                answer.summary = "Evaluate again to see this page".to_owned()
            }
            Aspect::Changes if answer.terms == 0 => {
                answer.summary = "Only the order of the terms changed".to_owned()
            }
            Aspect::Independent => answer.summary += &format!(" · {} independent", answer.terms),
            _ => {}
        }
        let wrappable = |term: &String| match term.len() > LONGEST_TERM {
            true => r"\;\text{(a term too long to typeset)}\;".to_owned(),
            false => typeset::wrappable(term),
        };
        answer.latex =
            in_background(move || latex.terms.iter().map(wrappable).collect()).await.ok()?;
        Some(answer)
    }

    pub async fn result_text(&self, TextParams { uri, id, format }: TextParams) -> Option<String> {
        let (_, entry) = self.entry(&uri, id)?;
        let form = match format {
            CopyFormat::Latex => Form::Latex,
            CopyFormat::Input => Form::Input,
            CopyFormat::Text => Form::Unicode,
        };
        match entry.value() {
            Some(StatementResult { expression: Some(facts), .. }) => {
                let value = facts.value;
                self.ask(&entry, |id| Request::Whole { id, value, form }).await?.terms.pop()
            }
            Some(result) if form == Form::Latex && !result.latex.is_empty() => {
                Some(python_value(result, form, 0..usize::MAX)?.terms.join(" "))
            }
            _ => Some(entry.output.clone() + &entry.known_text().unwrap_or_default()),
        }
    }

    /// `None` if the entry holds nothing that can be typeset, or that is gone.
    pub async fn terms(&self, entry: &Entry, form: Form, range: Range<usize>) -> Option<Page> {
        let result = entry.value()?;
        let Some(facts) = &result.expression else { return python_value(result, form, range) };
        self.ask_page(entry, facts.value, form, range.clone()).await.or_else(|| {
            let kept = entry.first_page.get()?;
            let mut page = if form == Form::Latex { kept.latex.clone() } else { kept.text.clone() };
            page.terms = page.terms.into_iter().take(range.end).skip(range.start).collect();
            Some(page)
        })
    }

    pub(super) async fn ask_page(
        &self,
        entry: &Entry,
        value: ValueId,
        form: Form,
        range: Range<usize>,
    ) -> Option<Page> {
        let terms = range.len();
        self.ask(entry, |id| Request::Page { id, value, form, first_term: range.start, terms })
            .await
    }

    async fn ask(&self, entry: &Entry, request: impl FnOnce(u64) -> Request) -> Option<Page> {
        let page = self.state().workers.get_mut(&entry.worker)?.ask(request);
        tokio::time::timeout(PATIENCE, page).await.ok()?.ok()?
    }

    /// Those that the worker can give.
    fn views(&self, entry: &Entry) -> Vec<(Aspect, ValueId)> {
        let facts = entry.value().and_then(|result| result.expression.as_ref());
        let Some(facts) = facts.filter(|_| self.state().workers.contains_key(&entry.worker)) else {
            return Vec::new();
        };
        let all = [
            (Aspect::Value, Some(facts.value)),
            (Aspect::Changes, facts.changes),
            (Aspect::Independent, facts.independent),
        ];
        all.into_iter().filter_map(|(aspect, value)| Some((aspect, value?))).collect()
    }

    /// With the source of its statement.
    fn entry(&self, uri: &Url, id: u64) -> Option<(String, Arc<Entry>)> {
        let state = self.state();
        let run = state.documents.get(uri)?.run.as_ref()?;
        let (&line, entry) = run
            .entries
            .iter()
            .find(|(_, entry)| entry.id == id || entry.former_ids.contains(&id))?;
        let statement = run.evaluated.statement_on(line);
        let source = statement.map_or("", |statement| run.evaluated.slice(&statement.span));
        Some((shorten(source, LONGEST_SOURCE), entry.clone()))
    }
}

/// A SymPy value, or a list of expressions. Its text is not divided as its LaTeX is, so that is one
/// term, on the first page.
fn python_value(result: &StatementResult, form: Form, range: Range<usize>) -> Option<Page> {
    let items = Some(&result.latex).filter(|items| !items.is_empty())?;
    let (opening, closing) = match result.preview.chars().next() {
        Some('[') => (r"\bigl[", r"\bigr]"),
        Some('(') if items.len() > 1 => (r"\bigl(", r"\bigr)"),
        Some('{') if items.len() > 1 => (r"\bigl\{", r"\bigr\}"),
        _ => ("", ""),
    };
    let item = |(at, latex): (usize, &String)| {
        let before = if at == 0 { opening } else { "" };
        let after = if at + 1 == items.len() { closing } else { r",\;" };
        format!("{before}{latex}{after}")
    };
    let terms = match form {
        Form::Latex => {
            items.iter().enumerate().take(range.end).skip(range.start).map(item).collect()
        }
        _ if range.contains(&0) => {
            vec![result.whole.clone().unwrap_or_else(|| result.preview.clone())]
        }
        _ => Vec::new(),
    };
    let total_terms = if form == Form::Latex { items.len() } else { 1 };
    Some(Page {
        terms,
        total_terms,
        has_rows: items.iter().any(|latex| latex.contains('=')),
        changes: Vec::new(),
    })
}

fn label(change: Change) -> &'static str {
    match change {
        Change::Removed => "removed",
        Change::Added => "added",
        Change::Was => "changed",
        Change::Became => "to",
    }
}
