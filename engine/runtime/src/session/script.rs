//! Requests about the script itself: its job, its output, its files and its end.

use std::path::PathBuf;
use std::time::{Duration, UNIX_EPOCH};

use cdbls_syntax::Span;

use super::{Arguments, Request, Result, Session, Setup};
use crate::host::Value;
use crate::protocol::{Outcome, Place, ScriptError, Stream};
use crate::supervisor::Report;
use crate::used_files::FileUse;
use crate::{Console, Tracing, checkpoints};

pub const REQUESTS: &[Request] = &[
    ("job", job),
    ("output", output),
    ("tag", tag),
    ("file", file),
    ("subprocess", subprocess),
    ("save_figure", save_figure),
    ("figure", figure),
    ("finish", finish),
];

/// Of a longer chain of calls, the two ends are kept.
const LONGEST_TRACE: usize = 12;

/// Answers with the `Job` of `_requests.py`.
fn job(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    session.report(Report::Began { process: arguments.next::<u64>()? as u32 });
    let Setup { job, settings, .. } = &session.setup;
    let folder = job.options.folder.as_deref().or(job.path.parent());
    let folder = folder.filter(|_| settings.console == Console::Detached);
    Ok(Value::map([
        ("file", job.path.as_path().into()),
        ("arguments", job.arguments.clone().into()),
        ("folder", folder.into()),
        ("import_paths", job.options.import_paths.iter().map(PathBuf::as_path).collect()),
        ("records_tags", session.records_tags().into()),
        ("checks_claims", (settings.checks_claims() && job.text.contains("cdbls:")).into()),
        ("relays_output", (settings.console != Console::Inherited).into()),
        ("displays_are_results", (settings.tracing == Tracing::InsteadOfDisplay).into()),
        ("reports_files", settings.runs_again.into()),
        ("takes_checkpoints", checkpoints::allowance(settings).is_some().into()),
    ]))
}

fn tag(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    session.report(Report::Tag { tag: arguments.next()?, text: arguments.next()? });
    Ok(Value::None)
}

fn output(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let stream = if arguments.next::<i64>()? == 1 { Stream::Stdout } else { Stream::Stderr };
    let line = arguments.next()?;
    let text = String::from_utf8_lossy(&arguments.next::<Vec<u8>>()?).into_owned();
    session.report(Report::Output { line, stream, text });
    Ok(Value::None)
}

fn file(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let path = PathBuf::from(arguments.next::<String>()?);
    let is_written = arguments.next()?;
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
    Ok(session.setup.cache.save_figure(&arguments.next::<Vec<u8>>()?)?.as_path().into())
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
    let message = arguments.next()?;
    let mut calls: Vec<Value> = arguments.next()?;
    calls.dedup();
    if calls.len() > LONGEST_TRACE {
        calls.drain(LONGEST_TRACE / 2..calls.len() - LONGEST_TRACE / 2);
    }
    let trace = calls.into_iter().map(|call| place(session, &mut call.into()));
    Ok(ScriptError { message, trace: trace.collect::<Result<_>>()? })
}

/// From the file, line and function of a call, its bytes in that line of Python, and its bytes in
/// the file.
fn place(session: &Session, call: &mut Arguments) -> Result<Place> {
    let name: String = call.next()?;
    let line = call.next()?;
    let function = call.next()?;
    let in_python = next_span(call)?;
    let in_text = next_span(call)?;
    let located = session.files.get(&name).and_then(|file| {
        let span = in_text.or_else(|| file.find_python(line, in_python?))?;
        Some(file.locate(&span))
    });
    Ok(Place {
        path: PathBuf::from(name),
        line: located.as_ref().map_or(line, |located| located.line),
        columns: located.map(|located| located.columns),
        function,
    })
}

fn next_span(call: &mut Arguments) -> Result<Option<Span>> {
    let ends: Option<Vec<usize>> = call.next()?;
    Ok(ends.and_then(|ends| Some(*ends.first()?..*ends.last()?)))
}
