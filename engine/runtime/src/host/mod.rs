//! The Python interpreter that runs a script, and the pipes to it.
//!
//! There are two pairs of pipes, both apart from the script's stdin and stdout. The channel carries the
//! script's calls to the engine. The lifeline reaches a thread beside the script, which interrupts it, says
//! which line it is at, and ends Python if cdbls dies.

mod channel;
mod lines;
mod linger;
mod locate;
mod platform;
mod value;

use std::io::{self, PipeReader, PipeWriter, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::thread::{self, JoinHandle};

pub use channel::Channel;
pub use lines::Lines;
pub use locate::find_python;
pub use platform::{lower_priority, memory_cap};
pub use value::{Handle, Value};

use crate::{Console, lock};

/// The path and text of every file under `python/`.
pub const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// The magic number of the Python that built cdbls, and its bytecode for each module; or nothing.
const BYTECODE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/bytecode"));

/// Any Python can read this much. The rest comes by the environment, to keep process lists readable.
const COMMAND: &str = "import os, sys; sys.version_info < (3, 9) and sys.exit('This is Python %d.%d.' % \
                       sys.version_info[:2]); exec(os.environ.pop('CDBLS_BOOT'))";

/// A Python that is starting up, or waiting for its script.
pub struct Interpreter {
    pub process: Process,
    /// Ready once Python has taken the embedded modules.
    pub channel: JoinHandle<Channel>,
    pub lines: Lines,
    /// What is written to file descriptors 1 and 2, unless the console is inherited.
    pub captured: Option<[PipeReader; 2]>,
}

/// Python's process. Dropping it kills it.
pub struct Process {
    child: Child,
    lifeline: PipeWriter,
    is_isolated: bool,
}

impl Interpreter {
    /// `tables` are the last items of the greeting that `python/_cdbls.py` reads.
    pub fn start(
        python: &Path,
        console: Console,
        bytecode_folder: &Path,
        tables: fn() -> [Value; 2],
        preloads_sympy: bool,
    ) -> io::Result<Interpreter> {
        let mut command = Command::new(python);
        command.args(["-c", COMMAND]).env("CDBLS_BOOT", include_str!("../../python/_cdbls.py"));
        if preloads_sympy {
            command.env("CDBLS_PRELOAD_SYMPY", "1");
        }
        // The order of a set of strings would otherwise differ between runs, and with it the steps.
        set_unless_chosen(&mut command, "PYTHONHASHSEED", "0");
        let is_isolated = console == Console::Detached;
        if is_isolated {
            platform::isolate(command.stdin(Stdio::null()));
            set_unless_chosen(&mut command, "MPLBACKEND", "agg");
        }
        let mut captured = None;
        if console != Console::Inherited {
            let ((stdout, stdout_end), (stderr, stderr_end)) = (io::pipe()?, io::pipe()?);
            command.stdout(stdout_end).stderr(stderr_end);
            captured = Some([stdout, stderr]);
        }
        let (child, [(incoming, outgoing), (lines, lifeline)]) = spawn_with_pipes(command)?;

        let sources =
            MODULES.iter().map(|(path, text)| (path.to_string(), Value::from(*text))).collect();
        let first_items = [
            Value::Map(sources),
            Value::Bytes(BYTECODE.into()),
            bytecode_folder.to_string_lossy().as_ref().into(),
        ];
        let greeting = first_items.into_iter().chain(tables()).collect();
        let channel = thread::spawn(move || {
            let mut channel = Channel::new(incoming, outgoing);
            // If Python has died, the first read says so.
            let _ = channel.send(&greeting);
            channel
        });
        Ok(Interpreter {
            process: Process { child, lifeline, is_isolated },
            channel,
            lines: Lines(lines),
            captured,
        })
    }
}

fn set_unless_chosen(command: &mut Command, variable: &str, value: &str) {
    if std::env::var_os(variable).is_none() {
        command.env(variable, value);
    }
}

fn spawn_with_pipes(mut command: Command) -> io::Result<(Child, [(PipeReader, PipeWriter); 2])> {
    // An interpreter started meanwhile on another thread would inherit this one's pipes and keep them open.
    static SPAWNING: Mutex<()> = Mutex::new(());
    let _alone = lock(&SPAWNING);
    let mut their_ends = Vec::new();
    let mut connect = || -> io::Result<_> {
        let ((their_reader, writer), (reader, their_writer)) = (io::pipe()?, io::pipe()?);
        command.args([
            platform::make_inheritable(&their_reader)?,
            platform::make_inheritable(&their_writer)?,
        ]);
        their_ends.push((their_reader, their_writer));
        Ok((reader, writer))
    };
    let our_ends = [connect()?, connect()?];
    Ok((command.spawn()?, our_ends))
}

impl Process {
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Raises `KeyboardInterrupt` in the script.
    pub fn interrupt(&mut self) {
        self.order(b"!");
    }

    /// The answer comes on [`Interpreter::lines`], as soon as Python gives its other threads a turn.
    pub fn ask_line(&mut self) {
        self.order(b"?");
    }

    /// As [`Self::ask_line`], without waiting for a turn. That is not quite safe, so it is for a doomed run.
    pub fn demand_line(&self) {
        platform::dump_stack(&self.child);
    }

    fn order(&mut self, order: &[u8]) {
        // A Python that has ended needs no orders.
        let _ = self.lifeline.write_all(order);
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// Where no terminal looks after them, the script's own processes go too.
    pub fn kill(&mut self) {
        if std::mem::take(&mut self.is_isolated) {
            platform::kill_tree(&self.child);
        }
        // It fails only if Python has ended already.
        let _ = self.child.kill();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        let _ = self.child.wait();
    }
}
