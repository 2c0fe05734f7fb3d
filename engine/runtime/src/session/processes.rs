//! Requests for the script's other processes: its forks, its checkpoints, and new Pythons.

use rustc_hash::FxHashMap;

use super::objects::Objects;
use super::{Arguments, Request, Result, Session, Setup};
use crate::checkpoints;
use crate::host::{self, Channel, Value};
use crate::script_file::ScriptFile;
use crate::supervisor::Report;

pub const REQUESTS: &[Request] = &[
    ("fork", fork),
    ("checkpoint", checkpoint),
    ("script_starts", script_starts),
    ("launcher", launcher),
];

/// All of a session that a copy of its Python relies on.
#[derive(Clone)]
pub struct Heritage {
    objects: Objects,
    files: FxHashMap<String, ScriptFile>,
    has_sympy_scalars: bool,
    installation: String,
}

impl Session {
    pub(super) fn heritage(&self) -> Heritage {
        Heritage {
            objects: self.objects.clone(),
            files: self.files.clone(),
            has_sympy_scalars: self.has_sympy_scalars,
            installation: self.installation.clone(),
        }
    }

    pub fn inheriting(heritage: Heritage, setup: Setup, channel: Channel) -> Session {
        let Heritage { objects, files, has_sympy_scalars, installation } = heritage;
        Session { objects, files, has_sympy_scalars, installation, ..Session::new(setup, channel) }
    }
}

/// Answers with the path of a socket, which serves whoever connects first until they close it.
#[cfg(unix)]
fn fork(session: &mut Session, _: &mut Arguments) -> Result<Value> {
    let door = host::Door::open()?;
    let path = door.path();
    let setup = session.setup.clone();
    let heritage = session.heritage();
    crate::spawn_with_deep_stack(move || -> std::io::Result<()> {
        let (incoming, outgoing) = door.accept_pipes()?;
        drop(door);
        let mut forked = Session::inheriting(heritage, setup, Channel::new(incoming, outgoing));
        loop {
            forked.serve_until_answer()?;
        }
    })?;
    Ok(path.as_path().into())
}

/// Has Python connect the socket on which its copy will wait, if there is room for that copy.
#[cfg(unix)]
fn checkpoint(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    use std::sync::atomic::Ordering::Relaxed;

    let line = arguments.next()?;
    let bytes = arguments.next::<u64>()? + session.objects.bytes();
    if checkpoints::allowance(&session.setup.settings).is_none_or(|allowed| bytes > allowed) {
        return Ok(false.into());
    }
    let door = host::Door::open()?;
    session.call_python("cadabra2._checkpoints", "connect", vec![door.path().as_path().into()])?;
    let progress = &session.setup.progress;
    session.report(Report::Paused(Box::new(checkpoints::Paused {
        line,
        keeper: host::Keeper(door.accept()?).into(),
        heritage: session.heritage(),
        bytes,
        steps: progress.steps_computed.load(Relaxed) + progress.steps_reused.load(Relaxed),
    })));
    Ok(true.into())
}

#[cfg(windows)]
fn fork(_: &mut Session, _: &mut Arguments) -> Result<Value> {
    Err(super::Failure::new("NotImplementedError", "Windows cannot fork"))
}

#[cfg(windows)]
use fork as checkpoint;

/// In a run that goes on from a checkpoint, answers with the Python that is still to run.
fn script_starts(session: &mut Session, _: &mut Arguments) -> Result<Value> {
    session.report(Report::ScriptStarts);
    let main = session.files.get(session.setup.job.path.to_string_lossy().as_ref());
    let resumed = main.zip(session.setup.resumes_after);
    Ok(resumed.map(|(main, line)| checkpoints::rest_after(&main.python, line)).into())
}

fn launcher(session: &mut Session, _: &mut Arguments) -> Result<Value> {
    let folder = host::launch_folder(&session.setup.settings.cache_folder)?;
    Ok(vec![folder.as_path(), &std::env::current_exe()?].into())
}
