//! The worker process, which runs the user's code so that nothing it does can harm the server.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::process::Stdio;
use std::time::Duration;

use cdbls_runtime::protocol::{Event, Form, Page, Request, RunId, ValueId};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, Command};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

/// How long a worker gets to stop its script and exit, before it is killed.
const GRACE: Duration = Duration::from_secs(2);

/// Dropping it ends the process.
pub struct Worker {
    requests: mpsc::UnboundedSender<Request>,
    /// The runs that have not finished, the running one first.
    runs: VecDeque<Request>,
    pages: HashMap<u64, oneshot::Sender<Option<Page>>>,
    pages_asked: u64,
    supervisor: JoinHandle<()>,
    /// Dropped to make the supervisor end the process.
    _alive: oneshot::Sender<()>,
}

pub enum Report {
    Event(Event),
    /// The process ended unasked, in the way described.
    Died(String),
}

impl Worker {
    pub fn start(
        python: &str,
        mut report: impl FnMut(Report) + Send + 'static,
    ) -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg("worker").stdin(Stdio::piped()).stdout(Stdio::piped());
        if !python.is_empty() {
            command.env("CDBLS_PYTHON", python);
        }
        let mut child = command.spawn()?;
        let (Some(stdin), Some(stdout)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(io::Error::other("the worker has no pipes"));
        };
        let (requests, unsent) = mpsc::unbounded_channel();
        let (alive, mut dropped) = oneshot::channel();
        let writer = tokio::spawn(write_requests(stdin, unsent));
        let supervisor = tokio::spawn(async move {
            let mut lines = BufReader::new(stdout).split(b'\n');
            let died = loop {
                tokio::select! {
                    _ = &mut dropped => break false,
                    line = lines.next_segment() => match line.ok().flatten().map(|line| serde_json::from_slice(&line)) {
                        Some(Ok(event)) => report(Report::Event(event)),
                        Some(Err(error)) => eprintln!("cdbls: unreadable message from the worker: {error}"),
                        None => break true,
                    }
                }
            };
            writer.abort();
            // A worker that is blocked on a full pipe could not stop its script.
            tokio::spawn(async move { while let Ok(Some(_)) = lines.next_segment().await {} });
            let ending = reap(child).await;
            if died {
                report(Report::Died(ending));
            }
        });
        Ok(Self {
            requests,
            runs: VecDeque::new(),
            pages: HashMap::new(),
            pages_asked: 0,
            supervisor,
            _alive: alive,
        })
    }

    /// A request to a dead worker is dropped: [`Report::Died`] follows.
    pub fn send(&mut self, request: Request) {
        if matches!(request, Request::Evaluate { .. }) {
            self.runs.push_back(request.clone());
        }
        let _ = self.requests.send(request);
    }

    pub fn ask_page(
        &mut self,
        value: ValueId,
        form: Form,
        terms: std::ops::Range<usize>,
    ) -> oneshot::Receiver<Option<Page>> {
        let (sender, receiver) = oneshot::channel();
        self.pages_asked += 1;
        self.pages.insert(self.pages_asked, sender);
        self.send(Request::Page {
            id: self.pages_asked,
            value,
            form,
            first_term: terms.start,
            terms: terms.len(),
        });
        receiver
    }

    pub fn deliver_page(&mut self, id: u64, page: Option<Page>) {
        if let Some(asker) = self.pages.remove(&id) {
            let _ = asker.send(page);
        }
    }

    pub fn finish(&mut self, finished: RunId) {
        self.runs.retain(|request| run_of(request) != Some(finished));
    }

    pub fn running(&self) -> Option<RunId> {
        self.runs.front().and_then(run_of)
    }

    /// Ends the process. The task completes when it has gone.
    pub fn stop(self) -> (VecDeque<Request>, JoinHandle<()>) {
        (self.runs, self.supervisor)
    }
}

pub fn run_of(request: &Request) -> Option<RunId> {
    match request {
        Request::Evaluate { run, .. } => Some(*run),
        _ => None,
    }
}

async fn write_requests(
    mut stdin: ChildStdin,
    mut requests: mpsc::UnboundedReceiver<Request>,
) -> io::Result<()> {
    while let Some(request) = requests.recv().await {
        let mut line = serde_json::to_vec(&request)?;
        line.push(b'\n');
        stdin.write_all(&line).await?;
    }
    Ok(())
}

async fn reap(mut child: Child) -> String {
    if tokio::time::timeout(GRACE, child.wait()).await.is_err() {
        let _ = child.start_kill();
    }
    child.wait().await.map_or_else(|error| error.to_string(), |status| status.to_string())
}
