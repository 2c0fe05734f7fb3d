//! Shows what the walk finds to the enabled rules, and collects what they say.

use cdbls_syntax::Span;
use rustc_hash::FxHashSet;

use crate::document::Document;
use crate::flow::{Call, Declared, Outcome};
use crate::maths::Maths;
use crate::rules::{
    CallCheck, Check, DeclarationCheck, MathsCheck, missing_terminator, rules, syntax_error,
};
use crate::{Diagnostic, Settings, Severity, library};

#[derive(Default)]
pub struct Report {
    checks: Checks,
    most_per_expression: usize,
    /// The code of the rule that is speaking.
    code: &'static str,
    diagnostics: Vec<Diagnostic>,
    mentioned: FxHashSet<Subject>,
    /// What [`Self::is_first`] has turned down since the last piece of maths began.
    repeated: Vec<Subject>,
}

/// Those of the enabled rules, sorted by when they are asked. A long file has thousands of calls.
#[derive(Default)]
struct Checks {
    once: Vec<Asked<&'static Check>>,
    maths: Vec<Asked<MathsCheck>>,
    declarations: Vec<Asked<DeclarationCheck>>,
    calls: Vec<Asked<CallCheck>>,
}

#[derive(Clone, Copy)]
struct Asked<F> {
    code: &'static str,
    check: F,
}

/// The code of a rule, and what it speaks of.
type Subject = (&'static str, String);

/// The rules had no finding for a piece of maths. Some findings, such as an undeclared `\partial`,
/// are made only once in a file, so this lists those that were left out as repeats. If an edit
/// removes the first place of one, the piece must be checked again.
pub struct Silence(Vec<Subject>);

impl Report {
    pub fn new(settings: &Settings) -> Self {
        let mut checks = Checks::default();
        for rule in rules().iter().filter(|rule| settings.enables(rule)) {
            let code = rule.code;
            for check in rule.checks {
                match *check {
                    Check::Maths(check) => checks.maths.push(Asked { code, check }),
                    Check::Declaration(check) => checks.declarations.push(Asked { code, check }),
                    Check::Call(check) => checks.calls.push(Asked { code, check }),
                    Check::File(_) | Check::Outcome(_) => checks.once.push(Asked { code, check }),
                }
            }
        }
        Self { checks, most_per_expression: settings.most_per_expression(), ..Self::default() }
    }

    pub fn add(
        &mut self,
        severity: Severity,
        span: Span,
        message: impl Into<String>,
    ) -> &mut Diagnostic {
        self.diagnostics.push_mut(Diagnostic::new(self.code, severity, span, message.into()))
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.add(Severity::Error, span, message)
    }

    pub fn warning(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.add(Severity::Warning, span, message)
    }

    /// A finding at `span` of the file that holds the code.
    pub fn in_prose(
        &mut self,
        document: &Document,
        severity: Severity,
        span: Span,
        message: String,
    ) {
        let end = document.text.len();
        self.add(severity, end..end, message).in_prose = Some(span);
    }

    /// True once per rule and subject, for a finding that one edit elsewhere would settle for the
    /// whole file.
    pub fn is_first(&mut self, subject: &str) -> bool {
        let earlier = self.mentioned.replace((self.code, subject.into()));
        let is_first = earlier.is_none();
        self.repeated.extend(earlier);
        is_first
    }

    pub fn would_keep(&self, silence: &Silence) -> bool {
        silence.0.iter().all(|subject| self.mentioned.contains(subject))
    }

    pub fn check_file(&mut self, document: &Document, outcome: &Outcome) {
        self.ask(
            |checks| &checks.once,
            |check, report| match check {
                Check::File(check) => check(document, report),
                Check::Outcome(check) => check(document, outcome, report),
                _ => {}
            },
        );
    }

    pub fn check_maths(&mut self, maths: &Maths) -> Option<Silence> {
        let found_before = self.diagnostics.len();
        let mentioned_before = self.mentioned.len();
        self.repeated.clear();
        self.ask(
            |checks| &checks.maths,
            |check, report| {
                let most = report.diagnostics.len().saturating_add(report.most_per_expression);
                check(maths, report);
                report.diagnostics.truncate(most);
            },
        );
        let is_silent =
            self.diagnostics.len() == found_before && self.mentioned.len() == mentioned_before;
        is_silent.then(|| Silence(std::mem::take(&mut self.repeated)))
    }

    pub fn check_declaration(&mut self, declared: &Declared) {
        self.ask(|checks| &checks.declarations, |check, report| check(declared, report));
    }

    pub fn check_call(&mut self, call: &Call) {
        self.ask(|checks| &checks.calls, |check, report| check(call, report));
    }

    /// Tones down the errors that cannot stop the run, and drops what only follows from broken
    /// syntax.
    pub fn finish(mut self, document: &Document, outcome: &Outcome) -> Vec<Diagnostic> {
        let statement = |found: &Diagnostic| {
            document.statement_at(found.span.start).map(|around| around.span.start)
        };
        let is_run_on = |found: &Diagnostic| found.code == missing_terminator::RULE.code;
        let run_on: FxHashSet<_> =
            self.diagnostics.iter().filter(|found| is_run_on(found)).map(statement).collect();
        self.diagnostics.retain_mut(|diagnostic| {
            if diagnostic.in_prose.is_some() {
                return true;
            }
            if outcome.is_library && library::SETTLED_BY_THE_IMPORTER.contains(&diagnostic.code) {
                return false;
            }
            let offset = diagnostic.span.start;
            if diagnostic.severity != Severity::Error
                && !is_run_on(diagnostic)
                && run_on.contains(&statement(diagnostic))
            {
                return false;
            }
            if document.is_broken(offset) {
                return syntax_error::CODES.contains(&diagnostic.code);
            }
            diagnostic.severity = diagnostic.severity.max(outcome.gravest_at(offset));
            true
        });
        self.diagnostics.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.severity));
        self.diagnostics
    }

    /// Puts one kind of question to each rule that has it.
    fn ask<F: Copy>(
        &mut self,
        kind: fn(&Checks) -> &[Asked<F>],
        mut ask: impl FnMut(F, &mut Self),
    ) {
        for at in 0..kind(&self.checks).len() {
            let Asked { code, check } = kind(&self.checks)[at];
            self.code = code;
            ask(check, self);
        }
    }
}
