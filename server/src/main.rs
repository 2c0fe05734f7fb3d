//! The `cdbls` command.

mod check;
mod convert;
mod kernel;
mod lsp;
mod python;
mod run;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status when cdbls itself failed, as opposed to the user's file.
const TOOL_FAILED: u8 = 2;

/// Language server, linter and tensor engine for Cadabra files.
#[derive(Parser)]
#[command(name = "cdbls", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Run(run::RunCommand),
    #[command(flatten)]
    Check(check::Command),
    #[command(flatten)]
    Python(python::PythonCommand),
    /// Run Jupyter notebooks on cdbls.
    #[command(subcommand)]
    Kernel(kernel::KernelCommand),
    /// Start the language server, on stdin and stdout.
    Lsp(lsp::LspArguments),
    /// Write a notebook as a .cdb file, or a .cdb file as Python.
    Convert(convert::ConvertArguments),
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let outcome = surviving_panic(|| match command {
        Command::Run(command) => run::main(command),
        Command::Check(command) => check::main(command),
        Command::Python(command) => python::main(command),
        Command::Kernel(command) => kernel::main(command),
        Command::Lsp(arguments) => lsp::main(arguments),
        Command::Convert(arguments) => convert::main(arguments),
    });
    outcome.unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        complain(&error);
        ExitCode::from(TOOL_FAILED)
    })
}

/// A panic becomes an error that asks for a bug report.
fn surviving_panic<T>(work: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<T> {
    cdbls_runtime::surviving_panic(work).map_err(anyhow::Error::msg)?
}

fn complain(error: &anyhow::Error) {
    // Without a stderr, the exit status still tells.
    let _ = writeln!(io::stderr(), "cdbls: {}", cdbls_syntax::printable(&format!("{error:#}")));
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
