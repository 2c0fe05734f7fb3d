//! The engine's side of one run: serves the calls of the script, and holds what its handles stand
//! for.
//!
//! A request is a function in one of the `REQUESTS` tables, which Python reaches through the
//! function of the same name in `cadabra2/_requests.py`. While serving one,
//! [`Session::call_python`] goes the other way, and what it calls may make requests in turn.

mod algorithms;
mod arguments;
mod arithmetic;
mod components;
mod declarations;
mod expressions;
mod failure;
mod growing_sum;
mod lowering;
mod numeric;
mod objects;
mod printing;
mod processes;
mod remarks;
mod script;
mod statements;
mod steps;
mod sympy;
mod trees;
mod verification;

use std::collections::VecDeque;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use rustc_hash::FxHashMap;

pub use objects::Snapshot;
pub use processes::Heritage;

use crate::cache::Cache;
use crate::host::{Channel, Value, read_tree};
use crate::script_file::ScriptFile;
use crate::supervisor::Report;
use crate::{Job, Settings, surviving_panic};
use arguments::Arguments;
use failure::{Failure, Result};
use objects::Objects;

const MILLISECONDS_FOR_INTERRUPT: usize = 5000;

type Handler = fn(&mut Session, &mut Arguments) -> Result<Value>;
type Request = (&'static str, Handler);

static REQUESTS: LazyLock<FxHashMap<&str, Handler>> = LazyLock::new(|| {
    let tables = [
        algorithms::REQUESTS,
        arithmetic::REQUESTS,
        components::REQUESTS,
        trees::REQUESTS,
        declarations::REQUESTS,
        expressions::REQUESTS,
        lowering::REQUESTS,
        processes::REQUESTS,
        numeric::REQUESTS,
        printing::REQUESTS,
        script::REQUESTS,
        statements::REQUESTS,
        steps::REQUESTS,
        sympy::REQUESTS,
        verification::REQUESTS,
    ];
    tables.into_iter().flatten().copied().collect()
});

#[derive(Clone)]
pub struct Setup {
    pub job: Job,
    pub settings: Settings,
    pub cache: Arc<Cache>,
    pub progress: Arc<Progress>,
    pub reports: SyncSender<Report>,
    /// Without a supervisor, nobody reads the reports.
    pub is_supervised: bool,
    /// If the run goes on from a checkpoint, the last line above that.
    pub resumes_after: Option<usize>,
}

/// Shared with the supervisor.
#[derive(Default)]
pub struct Progress {
    pub is_interrupted: AtomicBool,
    pub steps_computed: AtomicU64,
    pub steps_reused: AtomicU64,
    pub values_kept: AtomicU64,
    pub values_changed: AtomicU64,
    pub values_not_judged: AtomicU64,
}

pub struct Session {
    setup: Setup,
    channel: Channel,
    objects: Objects,
    /// The Cadabra files that were run, by the name that Python knows them under.
    files: FxHashMap<String, ScriptFile>,
    /// The number of the latest call. Python counts them, so it can say when a statement began.
    calls: u64,
    /// That of the call which is being served. It is an earlier one during and after a callback.
    serving: u64,
    recent_steps: VecDeque<statements::Applied>,
    /// One for each marked statement that is running, outermost first.
    open_claims: Vec<verification::Before>,
    /// Whether SymPy stands in for our own scalar algebra.
    has_sympy_scalars: bool,
    /// Which Python and which SymPy this is. A step may call SymPy, so its result holds only for
    /// these.
    installation: String,
}

/// A message from Python.
struct Message {
    kind: String,
    name: String,
    arguments: Arguments,
    number: u64,
}

impl Session {
    pub fn new(setup: Setup, channel: Channel) -> Session {
        Session {
            setup,
            channel,
            objects: Objects::new(),
            files: FxHashMap::default(),
            calls: 0,
            serving: 0,
            has_sympy_scalars: sympy::is_asked_for(),
            recent_steps: VecDeque::new(),
            open_claims: Vec::new(),
            installation: String::new(),
        }
    }

    /// Returns when Python has gone.
    pub fn serve(mut self) {
        // An interrupted callback can leave an answer that nothing waits for.
        while self.serve_until_answer().is_ok() {}
        self.report(Report::Closed);
    }

    /// Calls `module.function(*arguments)`. An exception there fails the request, and is raised
    /// again.
    fn call_python(
        &mut self,
        module: &str,
        function: &str,
        arguments: Vec<Value>,
    ) -> Result<Value> {
        self.channel.send(&Value::List(vec![
            "call".into(),
            self.serving.into(),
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
            let answer = match message.kind.as_str() {
                "call" => {
                    let outer = std::mem::replace(&mut self.serving, message.number);
                    let answer = self.answer(&mut message);
                    self.serving = outer;
                    answer
                }
                "catch up" => self.catch_up(&mut message.arguments),
                // A note only reports. If it cannot, the script goes on.
                "note" => {
                    drop(self.answer(&mut message));
                    continue;
                }
                _ => return Ok(message),
            };
            self.channel.send(&failure::reply(message.number, answer))?;
        }
    }

    /// Python has stopped waiting for a call, as after Ctrl-C, and now goes on.
    fn catch_up(&self, arguments: &mut Arguments) -> Result<Value> {
        let has_sent_interrupt: bool = arguments.next()?;
        // The interrupt comes by another pipe, and must not be left to hit a later call.
        for _ in 0..MILLISECONDS_FOR_INTERRUPT {
            if !has_sent_interrupt || self.setup.progress.is_interrupted.swap(false, Relaxed) {
                break;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        Ok(Value::None)
    }

    fn receive(&mut self) -> io::Result<Message> {
        let parts = Arguments::from(self.channel.receive()?);
        self.unpack(parts).map_err(|_| io::ErrorKind::InvalidData.into())
    }

    /// A message brings along the trees that Python has edited, and the handles that it is done
    /// with.
    fn unpack(&mut self, mut parts: Arguments) -> Result<Message> {
        let message = Message {
            kind: parts.next()?,
            name: parts.next()?,
            arguments: parts.next::<Value>()?.into(),
            number: parts.next()?,
        };
        self.calls = message.number;
        for stored in parts.next::<Vec<Value>>()? {
            let mut stored = Arguments::from(stored);
            let handle = stored.next()?;
            let expr = read_tree(&mut stored.next::<Vec<u8>>()?.as_slice())?;
            self.objects.store(handle, expr, stored.next()?, self.calls);
        }
        parts.next::<Vec<_>>()?.into_iter().for_each(|handle| self.objects.release(handle));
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::MODULES;

    fn quoted_after<'a>(text: &'a str, opening: &str) -> impl Iterator<Item = &'a str> {
        let parts: Vec<_> = text.split(opening).skip(1).collect();
        parts.into_iter().filter_map(|rest| rest.trim_start().strip_prefix('"')?.split('"').next())
    }

    fn requests_in(text: &str) -> BTreeSet<&str> {
        quoted_after(text, " call(").chain(quoted_after(text, " note(")).collect()
    }

    #[test]
    fn python_has_one_typed_function_for_each_request_and_calls_nowhere_else() {
        let mut typed = BTreeSet::new();
        for (path, text) in MODULES {
            if *path != "cadabra2/_requests.py" {
                assert_eq!(requests_in(text), BTreeSet::new(), "{path}");
                continue;
            }
            for function in text.split("\ndef ").skip(1) {
                let name = function.split('(').next().unwrap();
                assert_eq!(requests_in(function), [name].into(), "{name}");
                typed.insert(name);
            }
        }
        let served = super::REQUESTS.keys().copied().filter(|name| *name != "panic");
        assert_eq!(typed, served.collect());
    }
}
