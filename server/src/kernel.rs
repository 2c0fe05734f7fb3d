//! `cdbls kernel`: the Jupyter kernel, which is written in Python on top of ipykernel.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::python;

#[derive(clap::Subcommand)]
pub enum KernelCommand {
    /// Register the kernel with Jupyter, for this user.
    Install {
        /// Register it under this folder instead, such as that of a virtual environment.
        #[arg(long, value_name = "FOLDER")]
        prefix: Option<PathBuf>,
    },
    /// Be the kernel. Jupyter starts this itself.
    #[command(hide = true)]
    Serve { connection_file: PathBuf },
}

pub fn main(command: KernelCommand) -> anyhow::Result<ExitCode> {
    let (function, paths) = match command {
        KernelCommand::Install { prefix } => {
            ("install", [std::env::current_exe()?].into_iter().chain(prefix).collect())
        }
        KernelCommand::Serve { connection_file } => ("serve", vec![connection_file]),
    };
    let code = format!("import cadabra2, cdbls._jupyter; cdbls._jupyter.{function}(*sys.argv[1:])");
    python::run_our_code(&code, paths.into_iter().map(OsString::from).collect())
}
