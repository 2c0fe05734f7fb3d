//! Requests that turn Cadabra code into Python.

use std::path::Path;

use cdbls_syntax::SyntaxError;
use cdbls_syntax::lower::{self, Options};
use cdbls_syntax::source::{Format, Source};
use cdbls_syntax::statements::{self, ProblemKind};

use super::{Arguments, Failure, Request, Result, Session};
use crate::host::Value;
use crate::script_file::ScriptFile;
use crate::{Tracing, checkpoints};

pub const REQUESTS: &[Request] = &[
    ("lower_main", lower_main),
    ("lower", lower_file),
    ("plain_python", plain_python),
    ("is_unfinished", is_unfinished),
    ("unsaved_text", unsaved_text),
];

impl Session {
    pub(super) fn records_tags(&self) -> bool {
        self.setup.settings.records_tags && Format::of(&self.setup.job.path) == Format::Tex
    }
}

fn lower_main(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let job = &session.setup.job;
    let options = Options { trace: session.setup.settings.tracing != Tracing::Off };
    let lower = if session.records_tags() { lower::lower_with_tags } else { lower::lower };
    let mut python = lower(&job.text, options);
    if arguments.next()? {
        python = python.map(|python| checkpoints::with_pauses(&job.text, &python));
    }
    Ok(keep(session, job.path.to_string_lossy().into(), job.text.clone(), python))
}

fn lower_file(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let name: String = arguments.next()?;
    let text = text_of(session, &name, arguments.next()?, arguments.next()?)?;
    let python = lower::lower(&text, Options::default());
    Ok(keep(session, name, text, python))
}

/// Without the import at its top: the caller runs it among names of its own choice.
fn plain_python(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let name: String = arguments.next()?;
    let text = text_of(session, &name, arguments.next()?, false)?;
    let python = lower::plain_python(&text);
    let python = python.map(|python| python.replacen("from cadabra2 import *\n\n", "", 1));
    Ok(reply(python, &ScriptFile { text, python: String::new() }))
}

fn is_unfinished(_: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    use ProblemKind::{MissingTerminator, UnclosedBracket, UnclosedDollar};

    let file = statements::parse(&arguments.next::<String>()?);
    let mut problems = file.statements.iter().filter_map(|statement| statement.error.as_ref());
    let lacks_its_end = |kind| matches!(kind, MissingTerminator | UnclosedBracket | UnclosedDollar);
    Ok(problems.any(|problem| lacks_its_end(problem.kind)).into())
}

fn unsaved_text(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok(session.setup.job.unsaved_text(Path::new(&arguments.next::<String>()?)).into())
}

/// A notebook that is imported leaves out the cells that are marked so.
fn text_of(
    session: &Session,
    name: &str,
    given: Option<String>,
    is_imported: bool,
) -> Result<String> {
    let unsaved = || session.setup.job.unsaved_text(Path::new(name)).map(String::from);
    if let Some(text) = given.or_else(unsaved) {
        return Ok(text);
    }
    let source = Source::read(name)
        .map_err(|error| Failure::new("ImportError", format!("cannot read {name}: {error}")))?;
    Ok(if is_imported { source.into_imported() } else { source.text })
}

type Lowered = std::result::Result<String, SyntaxError>;

/// Keeps the file, so that an error in its Python can be shown in its text.
fn keep(session: &mut Session, name: String, text: String, python: Lowered) -> Value {
    let file = ScriptFile { text, python: python.clone().unwrap_or_default() };
    let reply = reply(python, &file);
    session.files.insert(name, file);
    reply
}

/// The Python, or the message, line and span of a `SyntaxError`.
fn reply(python: Lowered, file: &ScriptFile) -> Value {
    match python {
        Ok(python) => python.into(),
        Err(SyntaxError { message, span, .. }) => {
            let line = file.locate(&span).line;
            Value::List(vec![message.into(), line.into(), vec![span.start, span.end].into()])
        }
    }
}
