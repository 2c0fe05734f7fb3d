//! `cdbls run`, `cdbls tex`, `cdbls cache`, and the worker that runs files for the language server.

mod ctrl_c;
mod document;
mod error;
pub mod latex;
mod progress;
mod terminal;
pub mod tex;
mod timings;
mod verification;
mod watch;
mod worker;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum RunCommand {
    /// Run a file.
    Run(RunArguments),
    /// Run a LaTeX paper, and write the values of its tags to NAME.cdbtex.
    Tex(tex::TexArguments),
    /// Look after the cache of computed steps.
    #[command(subcommand)]
    Cache(CacheCommand),
    /// Run files for the language server, which starts this itself.
    #[command(hide = true)]
    Worker,
}

#[derive(Default, clap::Args)]
pub struct RunArguments {
    /// Run again whenever the file, or one that it reads, changes.
    #[arg(long)]
    watch: bool,
    /// List the slowest statements afterwards, on stderr.
    #[arg(long)]
    timings: bool,
    /// Check that each step keeps the value of its expression, and fail if one does not.
    #[arg(long)]
    verify: bool,
    #[arg(skip)]
    writes_tags: bool,
    /// Compute every step afresh, and keep none.
    #[arg(long)]
    no_cache: bool,
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT")]
    output_format: RunFormat,
    /// The file to run, then any arguments for its `sys.argv`.
    #[arg(value_name = "FILE", required = true, trailing_var_arg = true, value_hint = clap::ValueHint::FilePath)]
    command_line: Vec<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum RunFormat {
    /// What the script prints and displays.
    #[default]
    Text,
    /// Every statement's result, the output and the outcome, as one object.
    Json,
    /// Every statement's result, as a LaTeX document.
    Latex,
}

#[derive(clap::Subcommand)]
pub enum CacheCommand {
    /// Delete everything that is cached.
    Clean,
    /// Print the folder that holds the cache.
    Dir,
}

pub fn main(command: RunCommand) -> anyhow::Result<ExitCode> {
    let thread = cdbls_runtime::spawn_with_deep_stack(|| match command {
        RunCommand::Run(arguments) => run(&arguments),
        RunCommand::Tex(arguments) => tex::main(arguments),
        RunCommand::Cache(command) => cache(&command),
        RunCommand::Worker => worker::main(),
    });
    thread?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn run(arguments: &RunArguments) -> anyhow::Result<ExitCode> {
    if arguments.watch { watch::main(arguments) } else { terminal::main(arguments) }
}

fn cache(command: &CacheCommand) -> anyhow::Result<ExitCode> {
    let folder = cdbls_runtime::cache_folder();
    match command {
        CacheCommand::Dir => writeln!(io::stdout(), "{}", folder.display())?,
        CacheCommand::Clean => {
            let megabytes = cdbls_runtime::clean_cache(&folder)? as f64 / f64::from(1 << 20);
            writeln!(io::stdout(), "Removed {megabytes:.1} MB from {}", folder.display())?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
