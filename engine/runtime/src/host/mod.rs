//! The Python interpreter that runs a script, and the pipes to it.
//!
//! There are two pairs of pipes, both apart from the script's stdin and stdout. The channel carries
//! the script's calls to the engine. The lifeline reaches a thread beside the script, which
//! interrupts it, says which line it is at, and ends Python if cdbls dies.

mod channel;
#[cfg(unix)]
mod door;
mod greeting;
#[cfg(unix)]
mod keeper;
mod launch;
mod lines;
mod linger;
mod locate;
mod platform;
mod process;
mod tree;
mod value;

use std::io::{self, PipeReader, PipeWriter};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::thread::{self, JoinHandle};

pub use channel::Channel;
#[cfg(unix)]
pub use door::Door;
pub use greeting::{MODULES, greeting};
#[cfg(unix)]
pub use keeper::Keeper;
pub use launch::{launch_folder, python_with_cadabra};
pub use lines::Lines;
pub use locate::find_python;
pub use platform::{inherited_pipe, lower_priority, memory_cap, standard_pipes};
pub use process::Process;
pub use tree::{read_tree, write_tree};
pub use value::{Handle, Value};

use crate::{Console, Settings, lock};

/// Any Python can read this much. The rest comes by the environment, to keep process lists
/// readable. First of all it takes off the path the working folder, where any file might have a
/// module's name.
const COMMAND: &str = "import sys; sys.path[:] = filter(None, sys.path); import os; \
    sys.version_info < (3, 9) and sys.exit('This is Python %d.%d.' % sys.version_info[:2]); \
    os.environ.get('PYTHONSAFEPATH') == 'cdbls' and os.environ.pop('PYTHONSAFEPATH'); \
    exec(os.environ.pop('CDBLS_BOOT'))";

/// A Python that is starting up, or waiting for its script.
pub struct Interpreter {
    pub process: Process,
    /// Ready once Python has taken the embedded modules.
    pub channel: JoinHandle<Channel>,
    pub lines: Lines,
    /// What is written to file descriptors 1 and 2, unless the console is inherited.
    pub captured: Option<[PipeReader; 2]>,
}

impl Interpreter {
    pub fn start(
        python: &Path,
        settings: &Settings,
        preloads_sympy: bool,
    ) -> io::Result<Interpreter> {
        let console = settings.console;
        let mut command = Command::new(python);
        command.args(["-c", COMMAND]).env("CDBLS_BOOT", include_str!("../../launch/supervised.py"));
        // Python 3.13 imports `linecache` even before the command runs.
        set_unless_chosen(&mut command, "PYTHONSAFEPATH", "cdbls");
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
            let (stdout, stdout_end) = io::pipe()?;
            let (stderr, stderr_end) = io::pipe()?;
            command.stdout(stdout_end).stderr(stderr_end);
            captured = Some([stdout, stderr]);
        }
        let (child, channel, lifeline) = spawn_with_pipes(command)?;

        let greeting = greeting(settings);
        let channel = thread::spawn(move || {
            let mut channel = Channel::new(channel.incoming, channel.outgoing);
            // If Python has died, the first read says so.
            let _ = channel.send(&greeting);
            channel
        });
        Ok(Interpreter {
            process: Process::new(Box::new(child), lifeline.outgoing, is_isolated),
            channel,
            lines: Lines(lifeline.incoming),
            captured,
        })
    }
}

fn set_unless_chosen(command: &mut Command, variable: &str, value: &str) {
    if std::env::var_os(variable).is_none() {
        command.env(variable, value);
    }
}

/// Our ends of a pair of pipes.
struct Pipes {
    incoming: PipeReader,
    outgoing: PipeWriter,
}

/// Gives the child, its channel and its lifeline.
fn spawn_with_pipes(mut command: Command) -> io::Result<(Child, Pipes, Pipes)> {
    // An interpreter started meanwhile on another thread would inherit this one's pipes and keep
    // them open.
    static SPAWNING: Mutex<()> = Mutex::new(());
    let _alone = lock(&SPAWNING);
    let mut their_ends = Vec::new();
    let mut connect = || -> io::Result<Pipes> {
        let (their_reader, outgoing) = io::pipe()?;
        let (incoming, their_writer) = io::pipe()?;
        command.arg(platform::make_inheritable(&their_reader)?);
        command.arg(platform::make_inheritable(&their_writer)?);
        their_ends.push((their_reader, their_writer));
        Ok(Pipes { incoming, outgoing })
    };
    let channel = connect()?;
    let lifeline = connect()?;
    Ok((command.spawn()?, channel, lifeline))
}

/// Windows cannot fork, so it has no checkpoints.
#[cfg(windows)]
pub enum Keeper {}

#[cfg(windows)]
impl Keeper {
    pub fn resume(&self) -> io::Result<Interpreter> {
        match *self {}
    }
}
