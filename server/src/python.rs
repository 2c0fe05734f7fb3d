//! `cdbls python` and `cdbls cadabra2`: the user's Python, with cdbls in the place of Cadabra's
//! package.

use std::ffi::OsString;
use std::process::{self, ExitCode};

use anyhow::Context;

/// Takes the working folder off the path first, where any file might have a module's name.
const SAFE_START: &str = "import sys; sys.path[:] = filter(None, sys.path); import os; \
    os.environ.get('PYTHONSAFEPATH') == 'cdbls' and os.environ.pop('PYTHONSAFEPATH')";

#[derive(clap::Subcommand)]
pub enum PythonCommand {
    /// Run Python, with `import cadabra2` working as with Cadabra's own package.
    #[command(disable_help_flag = true)]
    Python(PassedOn),
    /// Stand in for the command `cadabra2`, with its arguments.
    #[command(disable_help_flag = true)]
    Cadabra2(PassedOn),
    /// Compute for the Python that has started this, which `import cadabra2` does.
    #[command(hide = true)]
    Engine { lifeline: usize },
}

#[derive(clap::Args)]
pub struct PassedOn {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

pub fn main(command: PythonCommand) -> anyhow::Result<ExitCode> {
    match command {
        PythonCommand::Python(passed) => {
            hand_over(cdbls_runtime::python_with_cadabra()?.args(passed.arguments))
        }
        PythonCommand::Cadabra2(passed) => {
            run_our_code("import _cdbls_connect; _cdbls_connect.cadabra2()", passed.arguments)
        }
        PythonCommand::Engine { lifeline } => {
            cdbls_runtime::serve_python(lifeline)?;
            Ok(ExitCode::SUCCESS)
        }
    }
}

/// Hands this process over to a Python that runs `code`, in which `sys` is imported.
pub fn run_our_code(code: &str, arguments: Vec<OsString>) -> anyhow::Result<ExitCode> {
    let mut python = cdbls_runtime::python_with_cadabra()?;
    if std::env::var_os("PYTHONSAFEPATH").is_none() {
        python.env("PYTHONSAFEPATH", "cdbls");
    }
    hand_over(python.args(["-c", &format!("{SAFE_START}; {code}")]).args(arguments))
}

/// Python takes the place of this process, so its signals and its exit status need no passing on.
#[cfg(unix)]
fn hand_over(python: &mut process::Command) -> anyhow::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(python)).with_context(|| cannot_start(python))
}

#[cfg(windows)]
fn hand_over(python: &mut process::Command) -> anyhow::Result<ExitCode> {
    let mut child = python.spawn().with_context(|| cannot_start(python))?;
    // SAFETY: a plain call of the C library. Ctrl-C reaches Python too, and is Python's to handle.
    unsafe { libc::signal(libc::SIGINT, libc::SIG_IGN) };
    process::exit(child.wait()?.code().unwrap_or(1))
}

fn cannot_start(python: &process::Command) -> String {
    format!("Python could not be started as {}", python.get_program().display())
}
