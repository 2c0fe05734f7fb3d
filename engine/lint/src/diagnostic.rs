//! A finding, as plain data. Spans are byte ranges of the code that was checked.

use cdbls_syntax::Span;
use cdbls_syntax::source::Source;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub code: &'static str,
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Set for a finding outside the code of a LaTeX file or a notebook: its place in that file.
    pub in_prose: Option<Span>,
    /// Other places that matter. One may lie at `span` itself, to say something short about it.
    pub labels: Vec<Label>,
    pub hint: Option<String>,
    pub fix: Option<Fix>,
}

/// Most severe first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Would stop the run.
    Error,
    /// Runs, but is hardly what was meant.
    Warning,
    Hint,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub title: String,
    /// In order, and without overlap.
    pub edits: Vec<Edit>,
    /// False for a guess at what was meant, which changes the results of a script that runs.
    pub is_safe: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Hint => "hint",
        }
    }
}

impl Diagnostic {
    pub(crate) fn new(code: &'static str, severity: Severity, span: Span, message: String) -> Self {
        Self {
            code,
            severity,
            message,
            span,
            in_prose: None,
            labels: Vec::new(),
            hint: None,
            fix: None,
        }
    }

    /// Its place in the whole text of the file.
    pub fn host_span(&self, source: &Source) -> Span {
        self.in_prose.clone().unwrap_or_else(|| source.to_host(&self.span))
    }

    pub(crate) fn label(&mut self, span: Span, message: impl Into<String>) -> &mut Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    pub(crate) fn hint(&mut self, hint: impl Into<String>) -> &mut Self {
        self.hint = Some(hint.into());
        self
    }

    pub(crate) fn fix(
        &mut self,
        title: impl Into<String>,
        edits: impl Into<Vec<Edit>>,
    ) -> &mut Self {
        self.fix = Some(Fix { title: title.into(), edits: edits.into(), is_safe: true });
        self
    }

    /// Offers a fix that is not safe.
    pub(crate) fn guess(
        &mut self,
        title: impl Into<String>,
        edits: impl Into<Vec<Edit>>,
    ) -> &mut Self {
        self.fix = Some(Fix { title: title.into(), edits: edits.into(), is_safe: false });
        self
    }
}

impl Fix {
    /// The same fix for the whole text of the file, if it can be made there.
    pub fn in_host(self, source: &Source) -> Option<Self> {
        let edits = self.edits.iter().map(|edit| {
            let (span, text) = source.edit_in_host(&edit.span, &edit.text)?;
            Some(Edit { span, text })
        });
        Some(Self { edits: edits.collect::<Option<_>>()?, ..self })
    }
}

impl Edit {
    pub(crate) fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub(crate) fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(offset..offset, text)
    }

    pub(crate) fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }

    pub(crate) fn wrap(span: Span, before: &str, after: &str) -> [Self; 2] {
        [Self::insert(span.start, before), Self::insert(span.end, after)]
    }
}
