//! Turns what a run reports into events, merging what comes faster than anyone could read it.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cdbls_syntax::lines::LineIndex;
use cdbls_tensor::Expr;

use crate::Job;
use crate::protocol::{
    Event, PREVIEW_CHARACTERS, Place, Remark, StatementResult, Stream, WHOLE_CHARACTERS,
};
use crate::results::{Results, Shown};
use crate::session::Snapshot;

const REPEAT_LINE_AFTER: Duration = Duration::from_secs(1);
const OUTPUT_CHUNK_BYTES: usize = 1 << 16;

/// One execution of a statement of the main file.
#[derive(Clone)]
pub struct Statement {
    pub first_line: usize,
    pub last_line: usize,
    pub seconds: f64,
    pub given: Given,
}

#[derive(Clone)]
pub enum Given {
    /// A Python value that was displayed, with [`StatementResult::latex`].
    Text {
        text: String,
        latex: Vec<String>,
    },
    Expression(Box<Traced>),
}

/// An expression that a statement gave, and what the statement's steps did to it.
#[derive(Clone)]
pub struct Traced {
    pub value: Snapshot,
    /// Present where it applied an algorithm.
    pub terms_before: Option<usize>,
    /// Also missing where that was too long ago to be remembered.
    pub before: Option<Expr>,
    /// Those of its last `substitute`.
    pub rules: Option<Expr>,
    pub unchanged: bool,
}

/// All executions of one statement.
#[derive(Default)]
struct Tally {
    times: u64,
    seconds: f64,
    has_changed: bool,
    unsent: Option<Statement>,
}

pub struct Trace<'a> {
    job: &'a Job,
    lines: LineIndex,
    results: &'a Results,
    emit: &'a mut dyn FnMut(Event),
    statements: BTreeMap<usize, Tally>,
    remarks: HashSet<Remark>,
    output: Option<(Option<usize>, Stream, String)>,
    /// The line that was last announced, and when.
    line: Option<(usize, Instant)>,
}

impl<'a> Trace<'a> {
    pub fn new(job: &'a Job, results: &'a Results, emit: &'a mut dyn FnMut(Event)) -> Self {
        let lines = LineIndex::new(&job.text);
        Trace {
            job,
            lines,
            results,
            emit,
            statements: BTreeMap::new(),
            remarks: HashSet::new(),
            output: None,
            line: None,
        }
    }

    pub fn statement(&mut self, mut statement: Statement) {
        let tally = self.statements.entry(statement.first_line).or_default();
        tally.times += 1;
        tally.seconds += statement.seconds;
        // The last pass of a `converge` block never changes anything, so all passes count.
        if let Given::Expression(traced) = &mut statement.given {
            tally.has_changed |= !traced.unchanged;
            traced.unchanged = !tally.has_changed;
        }
        tally.unsent = Some(statement);
    }

    pub fn output(&mut self, line: Option<usize>, stream: Stream, text: String) {
        match &mut self.output {
            Some(held)
                if (held.0, held.1) == (line, stream) && held.2.len() < OUTPUT_CHUNK_BYTES =>
            {
                held.2 += &text
            }
            _ => {
                self.flush_output();
                self.output = Some((line, stream, text));
            }
        }
    }

    pub fn figure(&mut self, line: usize, path: PathBuf) {
        (self.emit)(Event::Figure { run: self.job.run, line, path });
    }

    /// A loop repeats its remarks, and each is passed on once.
    pub fn remark(&mut self, remark: Remark) {
        if self.remarks.insert(remark.clone()) {
            self.flush_output();
            (self.emit)(Event::Remark { run: self.job.run, remark });
        }
    }

    pub fn tag(&mut self, tag: String, text: String) {
        (self.emit)(Event::Tag { run: self.job.run, tag, text });
    }

    /// The script is at `line`, or outside the main file if that is 0.
    pub fn reach(&mut self, line: usize) {
        let is_known = self
            .line
            .is_some_and(|(known, since)| known == line && since.elapsed() < REPEAT_LINE_AFTER);
        if line > 0 && !is_known {
            self.line = Some((line, Instant::now()));
            (self.emit)(Event::Started { run: self.job.run, line });
        }
    }

    /// Where the script was last seen.
    pub fn place(&self) -> Option<Place> {
        self.line.map(|(line, _)| Place {
            path: self.job.path.clone(),
            line,
            columns: None,
            function: None,
        })
    }

    pub fn flush(&mut self) {
        self.flush_output();
        let unsent = self
            .statements
            .values_mut()
            .filter_map(|tally| Some((tally.unsent.take()?, tally.times, tally.seconds)));
        for (statement, times, seconds) in unsent.collect::<Vec<_>>() {
            let result = self.describe(statement, times, seconds);
            (self.emit)(Event::Result { run: self.job.run, result });
        }
    }

    pub fn finish(&mut self, is_complete: bool) {
        self.flush();
        if is_complete {
            self.results.settle(&self.job.path, |line| self.statements.contains_key(&line));
        }
    }

    fn flush_output(&mut self) {
        if let Some((line, stream, text)) = self.output.take() {
            (self.emit)(Event::Output { run: self.job.run, line, stream, text });
        }
    }

    fn describe(&self, statement: Statement, times: u64, seconds: f64) -> StatementResult {
        let Statement { first_line, last_line, given, .. } = statement;
        let source = &self.job.text[self.lines.span(first_line)];
        let variable = variable_of(source);
        let unchanged = matches!(&given, Given::Expression(traced) if traced.unchanged);
        let (text, latex, expression) = match given {
            Given::Text { text, latex } => (text, latex, None),
            Given::Expression(traced) => {
                let shown =
                    Arc::new(Shown::new(*traced, source, variable.filter(|name| *name != "_")));
                self.results.keep(&self.job.path, first_line, shown.clone());
                (shown.start_in_unicode(PREVIEW_CHARACTERS + 1), Vec::new(), Some(shown.facts()))
            }
        };
        let mut characters =
            text.chars().map(|character| if character == '\n' { ' ' } else { character });
        let preview = characters.by_ref().take(PREVIEW_CHARACTERS).collect();
        let is_cut = characters.next().is_some();
        let whole =
            (is_cut && expression.is_none()).then(|| text.chars().take(WHOLE_CHARACTERS).collect());
        StatementResult {
            first_line,
            last_line,
            variable: variable.map(String::from),
            preview,
            is_cut,
            whole,
            latex,
            expression,
            unchanged,
            times,
            seconds,
        }
    }
}

/// The name that a statement assigns, shows, or passes first to a call.
fn variable_of(statement: &str) -> Option<&str> {
    let statement = statement.trim_start();
    let (name, rest) =
        statement.split_at(statement.find(|c: char| !c.is_alphanumeric() && !"_.".contains(c))?);
    let rest = rest.trim_start();
    if let Some(arguments) = rest.strip_prefix('(') {
        return variable_of(arguments);
    }
    let is_whole =
        [":=", "+=", "-=", "*=", "=", ",", ")", ";"].iter().any(|next| rest.starts_with(next));
    (is_whole && !rest.starts_with("==") && cdbls_syntax::statements::is_identifier(name))
        .then_some(name)
}

#[cfg(test)]
mod tests {
    use super::variable_of;

    #[test]
    fn finds_the_variable_of_a_statement() {
        for statement in [
            "ex := A;",
            "  ex = f(y)",
            "ex += t",
            "ex;",
            "sort_sum (ex)",
            "display(manip.swap(ex, y));",
        ] {
            assert_eq!(variable_of(statement), Some("ex"), "{statement}");
        }
        for statement in ["d['k'] := A;", "z.e = 1", "a + b;", "a == b;", "f($A$)", "3;", ""] {
            assert_eq!(variable_of(statement), None, "{statement}");
        }
    }
}
