//! The engine's side of one run: serves the calls of the script, and holds what its handles stand for.
//!
//! A request is a function in one of the `REQUESTS` tables, which Python reaches with
//! `cadabra2._engine.call(name, ...)`. While serving one, [`Session::call_python`] goes the other way, and
//! what it calls may make requests in turn.

mod algorithms;
mod arguments;
mod arithmetic;
mod components;
mod cursors;
mod declarations;
mod expressions;
mod failure;
mod fork;
mod numeric;
mod objects;
mod printing;
mod remarks;
mod script;
mod statements;
mod steps;
mod sympy;
mod verification;

use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

pub use objects::Snapshot;

use crate::cache::Cache;
use crate::host::{Channel, Value};
use crate::script_file::ScriptFile;
use crate::supervisor::Report;
use crate::{Job, Settings, surviving_panic};
use arguments::Arguments;
use failure::{Failure, Result};
use objects::Objects;

type Handler = fn(&mut Session, &mut Arguments) -> Result<Value>;
type Request = (&'static str, Handler);

static REQUESTS: LazyLock<FxHashMap<&str, Handler>> = LazyLock::new(|| {
    let tables = [
        algorithms::REQUESTS,
        arithmetic::REQUESTS,
        components::REQUESTS,
        cursors::REQUESTS,
        declarations::REQUESTS,
        expressions::REQUESTS,
        fork::REQUESTS,
        numeric::REQUESTS,
        printing::REQUESTS,
        script::REQUESTS,
        statements::REQUESTS,
        steps::REQUESTS,
        sympy::REQUESTS,
    ];
    tables.into_iter().flatten().copied().collect()
});

/// The algorithms and the properties, from which Python makes its functions and classes.
pub fn tables() -> [Value; 2] {
    [algorithms::table(), declarations::table()]
}

#[derive(Clone)]
pub struct Setup {
    pub job: Job,
    pub settings: Settings,
    pub cache: Arc<Cache>,
    pub progress: Arc<Progress>,
    pub reports: SyncSender<Report>,
}

/// Shared with the supervisor.
#[derive(Default)]
pub struct Progress {
    pub is_interrupted: AtomicBool,
    pub steps_computed: AtomicU64,
    pub steps_reused: AtomicU64,
}

pub struct Session {
    setup: Setup,
    channel: Channel,
    objects: Objects,
    /// The Cadabra files that were run, by the name that Python knows them under.
    files: FxHashMap<String, ScriptFile>,
    /// Python keeps the same count, so it can say when a statement began.
    calls: u64,
    recent_steps: VecDeque<statements::Applied>,
    /// Whether SymPy stands in for our own scalar algebra.
    has_sympy_scalars: bool,
    /// Which Python and which SymPy this is. A step may call SymPy, so its result holds only for these.
    installation: String,
}

/// A message from Python.
struct Message {
    kind: String,
    name: String,
    arguments: Arguments,
}

impl Session {
    pub fn new(setup: Setup, channel: Channel) -> Session {
        let (files, recent_steps, installation) = Default::default();
        Session {
            setup,
            channel,
            objects: Objects::new(),
            files,
            calls: 0,
            has_sympy_scalars: sympy::is_asked_for(),
            recent_steps,
            installation,
        }
    }

    /// Returns when Python has gone.
    pub fn serve(mut self) {
        // An interrupted callback can leave an answer that nothing waits for.
        while self.serve_until_answer().is_ok() {}
        self.report(Report::Closed);
    }

    /// Calls `module.function(*arguments)`. An exception there fails the request, and is raised again.
    fn call_python(
        &mut self,
        module: &str,
        function: &str,
        arguments: Vec<Value>,
    ) -> Result<Value> {
        self.channel.send(&Value::List(vec![
            "call".into(),
            module.into(),
            function.into(),
            arguments.into(),
        ]))?;
        let mut answer = self.serve_until_answer()?;
        match answer.kind.as_str() {
            "return" => answer.arguments.next(),
            _ => Err(Failure::InPython),
        }
    }

    fn serve_until_answer(&mut self) -> io::Result<Message> {
        loop {
            let mut message = self.receive()?;
            match message.kind.as_str() {
                "call" => {
                    self.calls += 1;
                    let reply = match self.answer(&mut message) {
                        Ok(value) => vec!["return".into(), value],
                        Err(failure) => failure.into_reply(),
                    };
                    self.channel.send(&Value::List(reply))?;
                }
                // A note only reports. If it cannot, as for a cursor that is nowhere yet, the script goes on.
                "note" => drop(self.answer(&mut message)),
                _ => return Ok(message),
            }
        }
    }

    fn receive(&mut self) -> io::Result<Message> {
        let mut parts = Arguments::from(self.channel.receive()?);
        let mut read = || -> Result<(Message, Vec<_>)> {
            let (kind, name) = (parts.next()?, parts.next()?);
            Ok((Message { kind, name, arguments: parts.next::<Value>()?.into() }, parts.next()?))
        };
        let (message, released) = read().map_err(|_| io::ErrorKind::InvalidData)?;
        released.into_iter().for_each(|handle| self.objects.release(handle));
        Ok(message)
    }

    fn answer(&mut self, message: &mut Message) -> Result<Value> {
        let unknown = || {
            Failure::new("NotImplementedError", format!("cdbls has no request `{}`", message.name))
        };
        let request = REQUESTS.get(message.name.as_str()).ok_or_else(unknown)?;
        self.objects.has_read_unclean = false;
        // Expressions are immutable, so a request that panics leaves nothing half-changed.
        surviving_panic(|| request(self, &mut message.arguments))
            .map_err(|message| Failure::new("SystemError", message))?
    }

    fn report(&self, report: Report) {
        // The supervisor stops listening once it has given the run up.
        let _ = self.setup.reports.send(report);
    }
}
