//! The `cdbls` command.

mod check;
mod convert;
mod lsp;
mod run;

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
    Run(run::Command),
    #[command(flatten)]
    Check(check::Command),
    /// Start the language server, on stdin and stdout.
    Lsp(lsp::Arguments),
    /// Write a notebook as a .cdb file, or a .cdb file as Python.
    Convert(convert::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(command) => run::main(command),
        Command::Check(command) => check::main(command),
        Command::Lsp(arguments) => lsp::main(arguments),
        Command::Convert(arguments) => convert::main(arguments),
    };
    outcome.unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        eprintln!("cdbls: {error:#}");
        ExitCode::from(TOOL_FAILED)
    })
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|cause| cause.kind() == std::io::ErrorKind::BrokenPipe)
}
