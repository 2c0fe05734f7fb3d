//! Requests about the script itself: its code, its output, its files and its end.

use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use cdbls_syntax::Span;
use cdbls_syntax::lower::{Options, lower};
use cdbls_syntax::source::Source;

use super::{Arguments, Failure, Request, Result, Session};
use crate::host::Value;
use crate::protocol::{Outcome, Place, ScriptError, Stream};
use crate::script_file::ScriptFile;
use crate::supervisor::Report;
use crate::used_files::FileUse;
use crate::{Console, Tracing};

pub const REQUESTS: &[Request] = &[
    ("job", job),
    ("lower_main", lower_main),
    ("lower", lower_module),
    ("output", output),
    ("file", file),
    ("subprocess", subprocess),
    ("save_figure", save_figure),
    ("figure", figure),
    ("finish", finish),
];

/// Of a longer chain of calls, the two ends are kept.
const LONGEST_TRACE: usize = 12;

/// The parameters of `_script._run`.
fn job(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    session.installation = arguments.next()?;
    session.report(Report::Began);
    let (job, settings) = (&session.setup.job, &session.setup.settings);
    let folder = job.path.parent().filter(|_| settings.console == Console::Detached);
    let fields = [
        ("file", text_of(&job.path)),
        ("arguments", job.arguments.clone().into()),
        ("folder", folder.map(text_of).into()),
        ("relays_output", (settings.console != Console::Inherited).into()),
        ("displays_are_results", (settings.tracing == Tracing::InsteadOfDisplay).into()),
        ("reports_files", settings.runs_again.into()),
        ("round_limit", settings.limits.steps.rounds.into()),
    ];
    Ok(Value::Map(fields.map(|(name, value)| (name.into(), value)).into()))
}

fn text_of(path: &Path) -> Value {
    path.to_string_lossy().into_owned().into()
}

fn lower_main(session: &mut Session, _: &mut Arguments) -> Result<Value> {
    let (job, trace) = (&session.setup.job, session.setup.settings.tracing != Tracing::Off);
    lowered(session, job.path.to_string_lossy().into(), job.text.clone(), Options { trace })
}

fn lower_module(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (name, given): (String, Option<String>) = (arguments.next()?, arguments.next()?);
    let text = given.map_or_else(|| Source::read(&name).map(Source::into_imported), Ok);
    let text =
        text.map_err(|error| Failure::new("ImportError", format!("cannot read {name}: {error}")))?;
    lowered(session, name, text, Options::default())
}

/// The Python, or the message, line and span of a `SyntaxError`.
fn lowered(session: &mut Session, name: String, text: String, options: Options) -> Result<Value> {
    let python = lower(&text, options);
    let file = ScriptFile { text, python: python.clone().unwrap_or_default() };
    let reply = python.map_or_else(
        |error| {
            let span = vec![error.span.start, error.span.end];
            Value::List(vec![error.message.into(), file.locate(&error.span).0.into(), span.into()])
        },
        Value::from,
    );
    session.files.insert(name, file);
    Ok(reply)
}

fn output(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let stream = if arguments.next::<i64>()? == 1 { Stream::Stdout } else { Stream::Stderr };
    let line = arguments.next()?;
    let text = String::from_utf8_lossy(&arguments.next::<Vec<u8>>()?).into_owned();
    session.report(Report::Output { line, stream, text });
    Ok(Value::None)
}

fn file(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (path, is_written) = (PathBuf::from(arguments.next::<String>()?), arguments.next()?);
    if !path.starts_with(&session.setup.settings.cache_folder) {
        session.report(Report::File(if is_written {
            FileUse::Written(path)
        } else {
            FileUse::Read(path)
        }));
    }
    Ok(Value::None)
}

fn subprocess(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    session.report(Report::File(FileUse::Subprocess(
        UNIX_EPOCH + Duration::from_nanos(arguments.next()?),
    )));
    Ok(Value::None)
}

fn save_figure(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    Ok(text_of(&session.setup.cache.save_figure(&arguments.next::<Vec<u8>>()?)?))
}

fn figure(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    session.report(Report::Figure {
        line: arguments.next()?,
        path: arguments.next::<String>()?.into(),
    });
    Ok(Value::None)
}

fn finish(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let used_sympy = arguments.next()?;
    let outcome = match arguments.next::<String>()?.as_str() {
        "exited" => match arguments.next::<i64>().unwrap_or(1) {
            0 => Outcome::Completed,
            code => Outcome::Exited { code: code as i32 },
        },
        "interrupted" => {
            session.report(Report::Line(arguments.next()?));
            Outcome::Interrupted
        }
        _ => Outcome::Failed { error: script_error(session, arguments)? },
    };
    session.report(Report::Ended { outcome, used_sympy });
    Ok(Value::None)
}

fn script_error(session: &Session, arguments: &mut Arguments) -> Result<ScriptError> {
    let (message, mut calls): (_, Vec<Value>) = (arguments.next()?, arguments.next()?);
    calls.dedup();
    if calls.len() > LONGEST_TRACE {
        calls.drain(LONGEST_TRACE / 2..calls.len() - LONGEST_TRACE / 2);
    }
    let trace = calls.into_iter().map(|call| place(session, &mut call.into()));
    Ok(ScriptError { message, trace: trace.collect::<Result<_>>()? })
}

/// From the file, line and function of a call, its bytes in that line of Python, and its bytes in the file.
fn place(session: &Session, call: &mut Arguments) -> Result<Place> {
    let (name, line, function): (String, usize, _) = (call.next()?, call.next()?, call.next()?);
    let mut span = || -> Result<Option<Span>> {
        Ok(call.next::<Option<Vec<usize>>>()?.and_then(|ends| Some(*ends.first()?..*ends.last()?)))
    };
    let (in_python, in_text) = (span()?, span()?);
    let located = session.files.get(&name).and_then(|file| {
        Some(file.locate(&in_text.or_else(|| file.find_python(line, in_python?))?))
    });
    let (line, columns) = located.map_or((line, None), |(line, columns)| (line, Some(columns)));
    Ok(Place { path: PathBuf::from(name), line, columns, function })
}
