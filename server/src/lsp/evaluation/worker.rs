//! The worker process, which runs the user's code so that nothing it does can harm the server.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use cdbls_runtime::protocol::{Event, Page, Request, RunId, RunOptions, ValueId};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, Command};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

/// How long a worker gets to stop its script and exit, before it is killed.
const GRACE: Duration = Duration::from_secs(2);

pub type WorkerId = u64;

/// All that a worker is told about one run.
pub struct Order {
    pub run: RunId,
    pub path: PathBuf,
    pub text: String,
    pub options: RunOptions,
    pub still_shown: Vec<ValueId>,
}

pub struct Stopped {
    pub unfinished: VecDeque<Order>,
    /// Completes when the process has gone.
    pub exit: JoinHandle<()>,
}

/// Dropping it ends the process.
pub struct Worker {
    requests: mpsc::UnboundedSender<Request>,
    /// The runs that have not finished, the running one first.
    runs: VecDeque<Order>,
    pages: HashMap<u64, oneshot::Sender<Option<Page>>>,
    pages_asked: u64,
    supervisor: JoinHandle<()>,
    /// Dropped to make the supervisor end the process.
    _alive: oneshot::Sender<()>,
}

pub enum Report {
    Event(Box<Event>),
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
                        Some(Err(error)) => tracing::error!("Unreadable message from the worker: {error}"),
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
    pub fn send(&self, request: Request) {
        let _ = self.requests.send(request);
    }

    pub fn evaluate(&mut self, order: Order) {
        let Order { run, path, text, options, still_shown } = &order;
        self.send(Request::Prepare {
            path: path.clone(),
            options: options.clone(),
            still_shown: still_shown.clone(),
        });
        self.send(Request::Evaluate { run: *run, path: path.clone(), text: text.clone() });
        self.runs.push_back(order);
    }

    /// `request` is given the number by which its answer is known.
    pub fn ask(&mut self, request: impl FnOnce(u64) -> Request) -> oneshot::Receiver<Option<Page>> {
        let (sender, receiver) = oneshot::channel();
        self.pages_asked += 1;
        self.pages.insert(self.pages_asked, sender);
        self.send(request(self.pages_asked));
        receiver
    }

    pub fn deliver_page(&mut self, id: u64, page: Option<Page>) {
        if let Some(asker) = self.pages.remove(&id) {
            let _ = asker.send(page);
        }
    }

    pub fn finish(&mut self, finished: RunId) {
        self.runs.retain(|order| order.run != finished);
    }

    pub fn running(&self) -> Option<RunId> {
        self.runs.front().map(|order| order.run)
    }

    /// An earlier run of the same file is no obstacle, as it is being interrupted.
    pub fn is_free_for(&self, path: &Path) -> bool {
        self.runs.iter().all(|order| order.path == path)
    }

    /// Ends the process.
    pub fn stop(self) -> Stopped {
        Stopped { unfinished: self.runs, exit: self.supervisor }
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
