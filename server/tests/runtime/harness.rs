//! A scratch folder to run files in, and a client for the worker.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use cdbls_runtime::protocol::{
    Event, Form, Outcome, Request, ScriptError, StatementResult, Summary,
};

/// Only there so that a fault fails a test instead of hanging it.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::Builder::new().prefix("cdbls é ").tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cdbls"));
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("CDBLS_CACHE_DIR", self.path("cache"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn cdbls(&self, arguments: &[&str]) -> Ran {
        finish(self.command(arguments).spawn().unwrap())
    }
}

pub fn finish(child: Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap().replace("\r\n", "\n");
    Ran { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn run(script: &str) -> Ran {
    Folder::with(&[("main.cdb", script)]).cdbls(&["run", "main.cdb"])
}

/// Runs a script in which each `#> text` is the next line that it must print.
#[track_caller]
pub fn check(script: &str) {
    let expected: String = script
        .lines()
        .filter_map(|line| Some(format!("{}\n", line.split_once("#> ")?.1)))
        .collect();
    assert!(!expected.is_empty());
    let ran = run(script);
    assert_eq!((ran.code, ran.stderr.as_str()), (Some(0), ""), "{}", ran.stderr);
    assert_eq!(ran.stdout, expected);
}

pub fn lines_of(stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(stream).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    lines
}

#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[cfg(unix)]
pub fn signal(process: u32, signal: i32) -> bool {
    // SAFETY: a plain system call, on a process that the test started.
    unsafe { libc::kill(process as i32, signal) == 0 }
}

/// A process that nobody has reaped yet counts as ended.
#[cfg(unix)]
pub fn has_ended(process: u32) -> bool {
    !signal(process, 0)
        || fs::read_to_string(format!("/proc/{process}/stat"))
            .is_ok_and(|stat| stat.contains(") Z "))
}

pub struct Worker {
    pub folder: Folder,
    pub child: Child,
    events: Receiver<String>,
    runs: u64,
}

/// The events of one run, with only the last result of each statement.
pub struct Evaluation {
    pub results: Vec<StatementResult>,
    pub events: Vec<Event>,
    pub summary: Summary,
}

impl Worker {
    pub fn start() -> Worker {
        Worker::with_environment(&[])
    }

    pub fn with_environment(variables: &[(&str, &str)]) -> Worker {
        let folder = Folder::with(&[]);
        let mut command = folder.command(&["worker"]);
        let mut child =
            command.envs(variables.iter().copied()).stderr(Stdio::inherit()).spawn().unwrap();
        Worker { events: lines_of(child.stdout.take().unwrap()), folder, child, runs: 0 }
    }

    pub fn send(&mut self, request: &Request) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{}", serde_json::to_string(request).unwrap())
            .unwrap();
    }

    pub fn begin(&mut self, text: &str) -> u64 {
        self.runs += 1;
        self.send(&Request::Evaluate {
            run: self.runs,
            path: self.folder.path("main.cdb"),
            text: text.into(),
        });
        self.runs
    }

    pub fn event(&self) -> Event {
        serde_json::from_str(&self.events.recv_timeout(PATIENCE).unwrap()).unwrap()
    }

    pub fn await_line(&self, wanted: usize) {
        loop {
            match self.event() {
                Event::Started { line, .. } if line == wanted => return,
                Event::Finished { summary, .. } => panic!("the run ended early: {summary:?}"),
                _ => {}
            }
        }
    }

    pub fn rest(&self) -> Evaluation {
        let mut results = std::collections::BTreeMap::new();
        let mut events = Vec::new();
        loop {
            match self.event() {
                Event::Finished { summary, .. } => {
                    return Evaluation {
                        results: results.into_values().collect(),
                        events,
                        summary,
                    };
                }
                Event::Result { result, .. } => drop(results.insert(result.first_line, result)),
                event => events.push(event),
            }
        }
    }

    pub fn evaluate(&mut self, text: &str) -> Evaluation {
        self.begin(text);
        self.rest()
    }

    pub fn page(
        &mut self,
        result: &StatementResult,
        form: Form,
        first_term: usize,
        terms: usize,
    ) -> Option<Vec<String>> {
        self.send(&Request::Page {
            id: 1,
            value: result.expression.as_ref()?.value,
            form,
            first_term,
            terms,
        });
        loop {
            if let Event::Page { page, .. } = self.event() {
                return page.map(|page| page.terms);
            }
        }
    }

    #[track_caller]
    pub fn assert_still_works(&mut self) {
        assert_eq!(self.evaluate("ex := A + A;").previews(), ["2 A"]);
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.child.wait().unwrap();
    }
}

impl Evaluation {
    pub fn previews(&self) -> Vec<&str> {
        self.results.iter().map(|result| result.preview.as_str()).collect()
    }

    pub fn output(&self) -> String {
        let texts = self.events.iter().filter_map(|event| match event {
            Event::Output { text, .. } => Some(text.as_str()),
            _ => None,
        });
        texts.collect()
    }

    #[track_caller]
    pub fn error(&self) -> &ScriptError {
        match &self.summary.outcome {
            Outcome::Failed { error } => error,
            other => panic!("the run did not fail: {other:?}"),
        }
    }
}
