//! `cdbls check`, `cdbls explain` and `cdbls completions`.

mod checked;
mod explain;
pub mod files;
mod machine;
mod text;

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow};
use cdbls_lint::Settings;
use cdbls_syntax::printable;
use clap::CommandFactory;
use clap::builder::ArgPredicate;
use rayon::prelude::*;

use checked::Checked;
use files::{Input, Origin, STDIN};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find mistakes in files without running them.
    Check(CheckOptions),
    /// Describe a lint rule, or list them.
    Explain(explain::ExplainOptions),
    /// Print a script that completes cdbls commands in a shell.
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args)]
pub struct CheckOptions {
    /// Files, or folders to search for scripts, notebooks and LaTeX files. `-` is standard input.
    #[arg(default_value = ".", default_value_if("stdin_filename", ArgPredicate::IsPresent, STDIN))]
    paths: Vec<PathBuf>,
    /// Apply the safe fixes.
    #[arg(long, conflicts_with = "diff")]
    fix: bool,
    /// Print what --fix would change, and change nothing.
    #[arg(long)]
    diff: bool,
    /// With --fix or --diff, also take the fixes that guess what was meant.
    #[arg(long)]
    unsafe_fixes: bool,
    /// Use only these rules or groups.
    #[arg(long, value_name = "CODES", value_delimiter = ',', value_parser = Settings::selector)]
    select: Option<Vec<String>>,
    /// Leave out these rules or groups.
    #[arg(long, value_name = "CODES", value_delimiter = ',', value_parser = Settings::selector)]
    ignore: Vec<String>,
    /// Fail on warnings too.
    #[arg(long)]
    strict: bool,
    /// How to print the findings.
    #[arg(long, value_name = "FORMAT", default_value = "full")]
    output_format: Format,
    /// Use these settings instead of the nearest cdbls.toml.
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The file that standard input stands for, which places its imports and settings.
    #[arg(long, value_name = "FILE")]
    stdin_filename: Option<PathBuf>,
    /// Apply `exclude` even to files that are named on the command line.
    #[arg(long)]
    force_exclude: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// With an excerpt of the file.
    Full,
    /// One line each.
    Concise,
    Json,
    /// Annotations for GitHub Actions.
    Github,
    Sarif,
}

pub fn main(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Check(options) => return check(&options),
        Command::Explain(options) => explain::main(&options)?,
        Command::Completions { shell } => {
            // The generator panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut crate::Cli::command(), "cdbls", &mut script);
            io::stdout().write_all(&script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn check(options: &CheckOptions) -> anyhow::Result<ExitCode> {
    let inputs = files::find(options)?;
    let fixes_stdin = options.fix && options.paths.iter().any(|path| path == Path::new(STDIN));
    // An editor replaces its text by this output, even if the file is excluded.
    if fixes_stdin && inputs.iter().all(|input| input.origin != Origin::Stdin) {
        io::copy(&mut io::stdin(), &mut io::stdout())?;
    }
    let check = |input: &Input| {
        crate::surviving_panic(|| Checked::new(input, options)).with_context(|| input.shown())
    };
    // Starting threads would take longer than checking one file.
    let results: Vec<_> = match inputs.as_slice() {
        [only] => vec![check(only)],
        _ => inputs.par_iter().map(check).collect(),
    };
    let mut files = Vec::new();
    let mut has_failed = false;
    for result in results {
        match result {
            Ok(checked) => files.extend(checked),
            Err(error) => {
                crate::complain(&anyhow!("{}", printable(&format!("{error:#}"))));
                has_failed = true;
            }
        }
    }
    // A part of a paper has been checked where it belongs, with all that comes before it.
    let parts: HashSet<_> = files.iter().flat_map(|file| file.inputs.clone()).collect();
    files.retain(|file| !file.full_path.as_ref().is_some_and(|path| parts.contains(path)));

    let status = match has_failed {
        true => crate::TOOL_FAILED,
        false => files.iter().any(|file| file.fails).into(),
    };
    match print(&files, options, options.diff || fixes_stdin) {
        // `cdbls check | head` still tells whether the files are sound.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(status)),
    }
}

/// When the standard output is for source text, the findings go to the standard error.
fn print(files: &[Checked], options: &CheckOptions, prints_source: bool) -> io::Result<()> {
    let mut stdout = io::stdout();
    for file in files {
        match stdout.is_terminal() {
            true => write!(stdout, "{}", printable(&String::from_utf8_lossy(&file.output)))?,
            false => stdout.write_all(&file.output)?,
        }
    }
    let report = match options.output_format {
        Format::Full | Format::Concise if options.diff => text::summary(files, options),
        Format::Full => text::full(files) + &text::summary(files, options),
        Format::Concise => text::concise(files) + &text::summary(files, options),
        Format::Json => machine::json(files),
        Format::Github => machine::github(files),
        Format::Sarif => machine::sarif(files),
    };
    // These streams drop the colours unless they go to a terminal that wants them.
    match prints_source {
        true => anstream::stderr().write_all(report.as_bytes()),
        false => anstream::stdout().write_all(report.as_bytes()),
    }
}

/// `./a.cdb` is shown as `a.cdb`.
fn shown(path: &Path) -> String {
    path.strip_prefix(".").unwrap_or(path).display().to_string()
}
