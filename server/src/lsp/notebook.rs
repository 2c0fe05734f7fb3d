//! LSP's notebook synchronisation. The code cells of a notebook, one after another, are one script.
//!
//! The messages are spelt out here because this version of `lsp-types` lacks them.

use std::sync::Arc;

use cdbls_syntax::Span;
use cdbls_syntax::source::Format;
use lsp_types::{
    TextDocumentContentChangeEvent, TextDocumentIdentifier, TextDocumentItem, Url,
    VersionedTextDocumentIdentifier,
};
use serde::Deserialize;

use super::session::Session;
use super::snapshot::Contents;
use super::text::{Encoding, Text};

/// The `kind` of a code cell.
const CODE: u8 = 2;

#[derive(Clone)]
pub struct Notebook {
    pub cells: Vec<Cell>,
    /// Its cells may hold IPython's `%magics` and `!commands`, which are no code of ours.
    is_jupyter: bool,
}

#[derive(Clone)]
pub struct Cell {
    pub uri: Url,
    pub version: i32,
    pub text: Text,
    pub is_code: bool,
    /// Where it lies in the script.
    pub span: Span,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Opened {
    notebook_document: NotebookDocument,
    cell_text_documents: Vec<TextDocumentItem>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NotebookDocument {
    uri: Url,
    notebook_type: String,
    version: i32,
    cells: Vec<CellName>,
}

#[derive(Deserialize)]
struct CellName {
    kind: u8,
    document: Url,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Changed {
    notebook_document: VersionedTextDocumentIdentifier,
    change: Changes,
}

#[derive(Deserialize)]
struct Changes {
    cells: Option<CellChanges>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct CellChanges {
    structure: Option<Structure>,
    text_content: Option<Vec<TextChanges>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Structure {
    array: Splice,
    did_open: Option<Vec<TextDocumentItem>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Splice {
    start: usize,
    delete_count: usize,
    cells: Option<Vec<CellName>>,
}

#[derive(Deserialize)]
struct TextChanges {
    document: VersionedTextDocumentIdentifier,
    changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Closed {
    pub notebook_document: TextDocumentIdentifier,
}

impl Session {
    pub fn open_notebook(
        self: &Arc<Self>,
        Opened { notebook_document: outline, cell_text_documents }: Opened,
    ) {
        let encoding = self.state().abilities.encoding;
        let mut notebook =
            Notebook { cells: Vec::new(), is_jupyter: outline.notebook_type == "jupyter-notebook" };
        let splice = Splice { start: 0, delete_count: 0, cells: Some(outline.cells) };
        notebook.splice(splice, &cell_text_documents, encoding);
        self.open(outline.uri, notebook.into_contents(outline.version, encoding));
    }

    pub fn edit_notebook(self: &Arc<Self>, Changed { notebook_document, change }: Changed) {
        let VersionedTextDocumentIdentifier { uri, version } = notebook_document;
        let encoding = self.state().abilities.encoding;
        let Some(changes) = change.cells else { return };
        self.edit(&uri, |contents| {
            let mut notebook = contents.notebook.take()?;
            if let Some(Structure { array, did_open }) = changes.structure {
                notebook.splice(array, &did_open.unwrap_or_default(), encoding);
            }
            let mut typed = None;
            for TextChanges { document, changes } in changes.text_content.into_iter().flatten() {
                let Some(at) = notebook.cells.iter().position(|cell| cell.uri == document.uri)
                else {
                    continue;
                };
                notebook.cells[at].version = document.version;
                typed = notebook.cells[at].text.apply_all(&changes).map(|cursor| (at, cursor));
            }
            let unsaved = std::mem::take(&mut contents.unsaved);
            *contents = Contents { unsaved, ..notebook.into_contents(version, encoding) };
            let (at, cursor) = typed?;
            Some(contents.notebook.as_ref()?.cells[at].span.start + cursor)
        });
    }
}

impl Notebook {
    /// A cell that has only moved is not opened again.
    fn splice(&mut self, splice: Splice, opened: &[TextDocumentItem], encoding: Encoding) {
        let cell = |CellName { kind, document }| match opened
            .iter()
            .find(|item| item.uri == document)
        {
            Some(item) => Cell {
                uri: document,
                version: item.version,
                text: Text::new(&item.text, encoding),
                is_code: kind == CODE,
                span: 0..0,
            },
            None => self.cells.iter().find(|cell| cell.uri == document).cloned().unwrap_or(Cell {
                uri: document,
                version: 0,
                text: Text::new("", encoding),
                is_code: false,
                span: 0..0,
            }),
        };
        let added: Vec<Cell> = splice.cells.into_iter().flatten().map(cell).collect();
        let end = splice.start.saturating_add(splice.delete_count).min(self.cells.len());
        self.cells.splice(splice.start.min(end)..end, added);
    }

    fn into_contents(mut self, version: i32, encoding: Encoding) -> Contents {
        let mut script = String::new();
        for cell in self.cells.iter_mut().filter(|cell| cell.is_code) {
            let start = script.len();
            for line in cell.text.contents().split_inclusive('\n') {
                match line.strip_prefix(['%', '!']).filter(|_| self.is_jupyter) {
                    Some(rest) => script += &format!("#{rest}"),
                    None => script += line,
                }
            }
            cell.span = start..script.len();
            script.push('\n');
        }
        let plain = Contents::new(Text::new(&script, encoding), Format::Script);
        Contents { version, notebook: Some(self), ..plain }
    }
}
