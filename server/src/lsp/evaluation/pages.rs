//! Whole values, fetched from the worker a page at a time.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use cdbls_runtime::protocol::{Form, Page};
use lsp_types::Url;
use serde::{Deserialize, Serialize};

use super::results::Entry;
use crate::lsp::session::Session;
use crate::lsp::text::shorten;

const TERMS_PER_PAGE: usize = 50;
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
}

#[derive(Serialize)]
pub struct ResultPage {
    source: String,
    name: Option<String>,
    latex: Vec<String>,
    text: Vec<String>,
    page: usize,
    pages: usize,
    terms: usize,
    output: String,
    summary: String,
}

#[derive(Deserialize)]
pub struct TextParams {
    uri: Url,
    id: u64,
    format: Format,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Format {
    Latex,
    Input,
    Text,
}

impl Session {
    pub async fn result_page(
        &self,
        PageParams { uri, id, page }: PageParams,
    ) -> Option<ResultPage> {
        let (source, entry) = self.entry(&uri, id)?;
        let mut answer = ResultPage {
            source,
            name: entry.value().and_then(|result| result.variable.clone()),
            latex: Vec::new(),
            text: Vec::new(),
            page: 0,
            pages: 1,
            terms: 0,
            output: entry.output.clone(),
            summary: entry.summary(),
        };
        let Some(first) = self.terms(&entry, Form::Unicode, 0..0).await else {
            answer.output += &entry.known_text().unwrap_or_default();
            return Some(answer);
        };
        answer.terms = first.total_terms;
        answer.pages = answer.terms.div_ceil(TERMS_PER_PAGE).max(1);
        answer.page = page.min(answer.pages - 1);
        let range = answer.page * TERMS_PER_PAGE..(answer.page + 1) * TERMS_PER_PAGE;
        let latex = self.terms(&entry, Form::Latex, range.clone()).await?.terms;
        let too_long = || r"\;\text{(a term too long to typeset)}\;".to_owned();
        answer.latex = latex
            .into_iter()
            .map(|term| if term.len() > LONGEST_TERM { too_long() } else { term })
            .collect();
        let text = self.terms(&entry, Form::Unicode, range).await?.terms;
        answer.text = text.iter().map(|term| shorten(term, LONGEST_TERM)).collect();
        Some(answer)
    }

    pub async fn result_text(&self, TextParams { uri, id, format }: TextParams) -> Option<String> {
        let (_, entry) = self.entry(&uri, id)?;
        let form = match format {
            Format::Latex => Form::Latex,
            Format::Input => Form::Input,
            Format::Text => Form::Unicode,
        };
        match entry.value() {
            Some(result) if result.expression.is_some() => {
                Some(self.terms(&entry, form, 0..u32::MAX as usize).await?.terms.join(" "))
            }
            _ => Some(entry.output.clone() + &entry.known_text().unwrap_or_default()),
        }
    }

    /// `None` if the entry holds no expression, or the worker no longer has it.
    pub async fn terms(&self, entry: &Entry, form: Form, terms: Range<usize>) -> Option<Page> {
        let value = entry.value()?.expression.as_ref()?.value;
        let page = self.state().worker.as_mut()?.ask_page(value, form, terms);
        tokio::time::timeout(PATIENCE, page).await.ok()?.ok()?
    }

    /// With the source of its statement.
    fn entry(&self, uri: &Url, id: u64) -> Option<(String, Arc<Entry>)> {
        let state = self.state();
        let run = state.documents.get(uri)?.run.as_ref()?;
        let (line, entry) = run.entry(id)?;
        let source = run
            .evaluated
            .statement_on(line)
            .map_or("", |statement| run.evaluated.slice(&statement.span));
        Some((shorten(source, LONGEST_SOURCE), entry))
    }
}
