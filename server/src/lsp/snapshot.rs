//! One version of a document. Each analysis of it is made once, by the first request that needs it.
//!
//! A document is what the editor has: a script, a LaTeX file, or a notebook's cells. Its *script*
//! is the code in it. All analyses work on the script, and count its bytes and lines; `places`
//! turns those into the editor's positions.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use cdbls_lint::{Analysis, Diagnostic, Linter, Memo, Settings, SettingsError, Severity};
use cdbls_syntax::Span;
use cdbls_syntax::lines::{LineIndex, line_start};
use cdbls_syntax::source::{self, Format, Source};
use cdbls_syntax::statements::{self, File, Statement};
use lsp_types::Url;
use tree_sitter::{Parser, Tree};

use super::evaluation::alignment::Code;
use super::notebook::Notebook;
use super::text::Text;

/// The text of the other open files, where it differs from what is on disk.
pub type Unsaved = BTreeMap<PathBuf, Arc<str>>;

/// What the editor has sent of a document.
#[derive(Clone)]
pub struct Contents {
    pub version: i32,
    pub format: Format,
    /// Of a notebook, its code cells one after another.
    pub text: Text,
    pub notebook: Option<Notebook>,
    pub unsaved: Unsaved,
}

pub struct Snapshot {
    pub uri: Url,
    /// `None` for a document that has never been saved.
    pub path: Option<PathBuf>,
    pub contents: Contents,
    pub source: Source,
    /// Shared by all versions of the document.
    memo: Arc<Mutex<Memo>>,
    known: Known,
}

#[derive(Default)]
struct Known {
    /// Apart from the analysis, so that placing results never waits for the linter.
    file: OnceLock<File>,
    /// Far quicker than the rope, for placing thousands of results.
    lines: OnceLock<LineIndex>,
    code: OnceLock<Code>,
    settings: OnceLock<Result<Settings, SettingsError>>,
    findings: OnceLock<Vec<Diagnostic>>,
    analysis: OnceLock<Analysis>,
    tree: OnceLock<Option<Tree>>,
}

impl Contents {
    pub fn new(text: Text, format: Format) -> Self {
        Self { version: 0, format, text, notebook: None, unsaved: Unsaved::new() }
    }
}

impl Snapshot {
    pub fn new(uri: Url, contents: Contents) -> Self {
        let path = uri.to_file_path().ok().filter(|_| uri.scheme() == "file");
        let read =
            |path: &Path| unsaved_text(&contents.unsaved, path).or_else(|| source::read_text(path));
        let source =
            Source::of_buffer(&contents.text.contents(), contents.format, path.as_deref(), &read);
        Self { uri, path, contents, source, memo: Arc::default(), known: Known::default() }
    }

    /// Of code that no editor has.
    pub fn of_script(uri: Url, script: &str) -> Self {
        Self::new(uri, Contents::new(Text::new(script, Default::default()), Format::Script))
    }

    /// A later version of the same document.
    pub fn next(&self, contents: Contents) -> Self {
        Self { memo: self.memo.clone(), ..Self::new(self.uri.clone(), contents) }
    }

    #[cfg(test)]
    pub fn of(script: &str) -> Self {
        Self::of_script(Url::parse("untitled:test").unwrap(), script)
    }

    pub fn version(&self) -> i32 {
        self.contents.version
    }

    pub fn script(&self) -> &str {
        &self.source.text
    }

    pub fn is_paper(&self) -> bool {
        self.contents.format == Format::Tex
    }

    /// A LaTeX file without a `cadabra` environment is none of our business.
    pub fn is_idle(&self) -> bool {
        self.is_paper() && !self.source.has_code && self.source.faults.is_empty()
    }

    pub fn file(&self) -> &File {
        self.known.file.get_or_init(|| statements::parse(self.script()))
    }

    pub fn lines(&self) -> &LineIndex {
        self.known.lines.get_or_init(|| LineIndex::new(self.script()))
    }

    pub fn code(&self) -> &Code {
        self.known.code.get_or_init(|| Code::of(self))
    }

    /// Those of the `cdbls.toml` that applies.
    pub fn project_settings(&self) -> &Result<Settings, SettingsError> {
        let discover =
            || self.path.as_deref().map_or_else(|| Ok(Settings::default()), Settings::discover);
        self.known.settings.get_or_init(discover)
    }

    /// With the default settings if there is a fault in the project's.
    pub fn lint<T>(&self, work: impl FnOnce(&Linter) -> T) -> T {
        let defaults = Settings::default();
        let reader = |path: &Path| {
            unsaved_text(&self.contents.unsaved, path).or_else(|| cdbls_lint::read_from_disk(path))
        };
        let settings = self.project_settings().as_ref().unwrap_or(&defaults);
        work(&Linter { path: self.path.as_deref(), settings, reader: &reader })
    }

    pub fn findings(&self) -> &[Diagnostic] {
        self.known.findings.get_or_init(|| {
            // A check that panics leaves a memo that has only forgotten something.
            let mut memo = self.memo.lock().unwrap_or_else(PoisonError::into_inner);
            self.lint(|linter| linter.check(&self.source, Some(&mut memo)))
        })
    }

    pub fn analysis(&self) -> &Analysis {
        self.known.analysis.get_or_init(|| self.lint(|linter| linter.analyse(&self.source)))
    }

    pub fn tree(&self) -> Option<&Tree> {
        let parse = || {
            let mut parser = Parser::new();
            parser.set_language(&tree_sitter_cdb::LANGUAGE.into()).ok()?;
            parser.parse(self.script(), None)
        };
        self.known.tree.get_or_init(parse).as_ref()
    }

    /// Whether the linter has seen this text already, and found no error in it.
    pub fn is_known_sound(&self) -> bool {
        let is_error = |finding: &Diagnostic| finding.severity == Severity::Error;
        self.known.findings.get().is_some_and(|findings| !findings.iter().any(is_error))
    }

    pub fn has_syntax_error(&self) -> bool {
        self.findings().iter().any(|found| found.code == "syntax-error")
            || self.file().statements.iter().any(|statement| statement.error.is_some())
    }

    /// The file that a run takes the document to be.
    pub fn script_path(&self) -> PathBuf {
        self.path.clone().unwrap_or_else(|| {
            let name = self.uri.path().replace(|character: char| !character.is_alphanumeric(), "-");
            std::env::current_dir().unwrap_or_default().join(name + ".cdb")
        })
    }

    pub fn name(&self) -> String {
        self.script_path().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn slice(&self, span: &Span) -> &str {
        self.script().get(span.clone()).unwrap_or_default()
    }

    pub fn line_before(&self, offset: usize) -> &str {
        &self.script()[line_start(self.script(), offset)..offset]
    }

    /// Lines count from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.lines().line(offset) - 1
    }

    /// A line without its line end.
    pub fn line_span(&self, line: usize) -> Span {
        self.lines().span(line.saturating_add(1))
    }

    pub fn statement_on(&self, line: usize) -> Option<&Statement> {
        let line = self.line_span(line);
        let statements = &self.file().statements;
        let first = statements.partition_point(|statement| statement.span.end <= line.start);
        statements.get(first).filter(|statement| statement.span.start <= line.end)
    }

    /// The lines of the statement on `line`, or else that line alone.
    pub fn statement_lines(&self, line: usize) -> Lines {
        match self.statement_on(line) {
            Some(Statement { span, .. }) => {
                Lines { first: self.line_of(span.start), last: self.line_of(span.end) }
            }
            None => Lines { first: line, last: line },
        }
    }
}

#[derive(Clone, Copy)]
pub struct Lines {
    pub first: usize,
    pub last: usize,
}

fn unsaved_text(unsaved: &Unsaved, path: &Path) -> Option<String> {
    if unsaved.is_empty() {
        return None;
    }
    unsaved.get(&cdbls_lint::full_path(path).ok()?).map(|text| text.to_string())
}
