//! One version of a document. Each analysis of it is made once, by the first request that needs it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use cdbls_lint::{Analysis, Diagnostic, Memo, Settings, SettingsError};
use cdbls_syntax::Span;
use cdbls_syntax::lines::{LineIndex, line_start};
use cdbls_syntax::statements::{self, File, Statement};
use lsp_types::{Location, TextEdit, Url};
use tree_sitter::{Parser, Tree};

use super::evaluation::alignment::Code;
use super::text::Text;

pub struct Snapshot {
    pub uri: Url,
    /// `None` for a document that has never been saved.
    pub path: Option<PathBuf>,
    pub version: i32,
    pub text: Text,
    pub source: String,
    /// Apart from the analysis, so that placing results never waits for the linter.
    file: OnceLock<File>,
    /// Far quicker than the rope, for placing thousands of results.
    lines: OnceLock<LineIndex>,
    code: OnceLock<Code>,
    settings: OnceLock<(Settings, Option<SettingsError>)>,
    findings: OnceLock<Vec<Diagnostic>>,
    /// Shared by all versions of the document.
    memo: Arc<Mutex<Memo>>,
    analysis: OnceLock<Analysis>,
    tree: OnceLock<Option<Tree>>,
}

impl Snapshot {
    pub fn new(uri: Url, version: i32, text: Text) -> Self {
        let path = uri.to_file_path().ok().filter(|_| uri.scheme() == "file");
        let (file, lines, code, settings, findings, memo, analysis, tree) = Default::default();
        Self {
            uri,
            path,
            version,
            source: text.contents(),
            text,
            file,
            lines,
            code,
            settings,
            findings,
            memo,
            analysis,
            tree,
        }
    }

    /// A later version of the same document.
    pub fn next(&self, version: i32, text: Text) -> Self {
        Self { memo: self.memo.clone(), ..Self::new(self.uri.clone(), version, text) }
    }

    #[cfg(test)]
    pub fn of(source: &str) -> Self {
        Self::new(Url::parse("untitled:test").unwrap(), 0, Text::new(source, Default::default()))
    }

    pub fn file(&self) -> &File {
        self.file.get_or_init(|| statements::parse(&self.source))
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.source))
    }

    pub fn code(&self) -> &Code {
        self.code.get_or_init(|| Code::of(self))
    }

    /// The linter's settings, which are the defaults if there is a fault in them.
    pub fn lint_settings(&self) -> &(Settings, Option<SettingsError>) {
        self.settings.get_or_init(|| {
            match self.path.as_deref().map(Settings::discover).transpose() {
                Ok(settings) => (settings.unwrap_or_default(), None),
                Err(error) => (Settings::default(), Some(error)),
            }
        })
    }

    pub fn findings(&self) -> &[Diagnostic] {
        self.findings.get_or_init(|| {
            // A check that panics leaves a memo that has only forgotten something.
            let mut memo = self.memo.lock().unwrap_or_else(PoisonError::into_inner);
            cdbls_lint::check_again(
                &self.source,
                self.path.as_deref(),
                &self.lint_settings().0,
                &mut memo,
            )
        })
    }

    pub fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| {
            cdbls_lint::analyse(&self.source, self.path.as_deref(), &self.lint_settings().0)
        })
    }

    pub fn tree(&self) -> Option<&Tree> {
        let parse = || {
            let mut parser = Parser::new();
            parser.set_language(&tree_sitter_cdb::LANGUAGE.into()).ok()?;
            parser.parse(&self.source, None)
        };
        self.tree.get_or_init(parse).as_ref()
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
        self.source.get(span.clone()).unwrap_or_default()
    }

    pub fn line_before(&self, offset: usize) -> &str {
        &self.source[line_start(&self.source, offset)..offset]
    }

    pub fn location(&self, span: &Span) -> Location {
        Location::new(self.uri.clone(), self.text.range(span))
    }

    pub fn edit(&self, span: &Span, text: &str) -> TextEdit {
        TextEdit::new(self.text.range(span), text.to_owned())
    }

    pub fn statement_on(&self, line: usize) -> Option<&Statement> {
        let (line, statements) = (self.lines().span(line + 1), &self.file().statements);
        let first = statements.partition_point(|statement| statement.span.end <= line.start);
        statements.get(first).filter(|statement| statement.span.start <= line.end)
    }

    /// The first and last line of the statement on `line`, or that line twice.
    pub fn statement_lines(&self, line: usize) -> (usize, usize) {
        let lines =
            |span: &Span| (self.lines().line(span.start) - 1, self.lines().line(span.end) - 1);
        self.statement_on(line).map_or((line, line), |statement| lines(&statement.span))
    }
}
