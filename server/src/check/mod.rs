//! `cdbls check`, `cdbls explain` and `cdbls completions`.

mod explain;
mod files;
mod machine;
mod text;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;
use cdbls_lint::{Diagnostic, Settings, Severity};
use cdbls_syntax::lines::{LineIndex, Position};
use cdbls_syntax::source::{Layout, Source};
use clap::CommandFactory;
use clap::builder::ArgPredicate;
use rayon::prelude::*;

use files::{Input, Origin, STDIN};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find mistakes in files without running them.
    Check(Arguments),
    /// Describe a lint rule, or list them.
    Explain(explain::Arguments),
    /// Print a script that completes cdbls commands in a shell.
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, or folders to search for .cdb and .cnb files. `-` is standard input.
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

/// A file and what was found in it.
struct Checked {
    /// As it is shown.
    path: String,
    /// After any fixes.
    text: String,
    lines: LineIndex,
    layout: Layout,
    diagnostics: Vec<Diagnostic>,
    fixes: usize,
    /// The diff, or the fixed text of standard input.
    output: Vec<u8>,
    fails: bool,
}

pub fn main(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Check(arguments) => return check(&arguments),
        Command::Explain(arguments) => explain::main(&arguments)?,
        Command::Completions { shell } => {
            // The generator panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut crate::Cli::command(), "cdbls", &mut script);
            io::stdout().write_all(&script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn check(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let inputs = files::find(arguments)?;
    let fixes_stdin = arguments.fix && arguments.paths.iter().any(|path| path == Path::new(STDIN));
    // An editor replaces its text by this output, even if the file is excluded.
    if fixes_stdin && inputs.iter().all(|input| input.origin != Origin::Stdin) {
        io::copy(&mut io::stdin(), &mut io::stdout())?;
    }
    let check = |input: &Input| {
        crate::surviving_panic(|| check_file(input, arguments)).with_context(|| input.shown())
    };
    // Starting threads would take longer than checking one file.
    let results: Vec<_> = match inputs.as_slice() {
        [only] => vec![check(only)],
        _ => inputs.par_iter().map(check).collect(),
    };
    let mut files = Vec::new();
    for result in results {
        match result {
            Ok(checked) => files.push(checked),
            Err(error) => crate::complain(&error),
        }
    }

    let status = match files.len() < inputs.len() {
        true => crate::TOOL_FAILED,
        false => files.iter().any(|file| file.fails).into(),
    };
    match print(&files, arguments, arguments.diff || fixes_stdin) {
        // `cdbls check | head` still tells whether the files are sound.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(status)),
    }
}

fn check_file(input: &Input, arguments: &Arguments) -> anyhow::Result<Checked> {
    let source = if input.origin == Origin::Stdin {
        Source::from_reader(io::stdin(), &input.path)
    } else {
        Source::read(&input.path)
    }?;
    let (path, settings) = (Some(input.path.as_path()), &*input.settings);
    let mut output = Vec::new();
    // A notebook cannot be fixed, which is a failure only if the user named it.
    let is_to_fix =
        arguments.fix && (source.layout == Layout::Script || input.origin != Origin::InFolder);
    let (text, mut diagnostics, fixes) = if is_to_fix || arguments.diff {
        let fixed = cdbls_lint::fix_all(&source.text, path, settings, arguments.unsafe_fixes);
        if arguments.diff {
            output = diff(&input.shown(), &source.text, &fixed.text).into();
        } else if input.origin == Origin::Stdin {
            output = source.encode(&fixed.text)?;
        } else if fixed.count > 0 {
            files::replace(&input.path, &source.encode(&fixed.text)?)
                .context("cannot write the fixes")?;
        }
        (fixed.text, fixed.remaining, fixed.count)
    } else {
        let diagnostics = cdbls_lint::check(&source.text, path, settings);
        (source.text, diagnostics, 0)
    };
    let layout = source.layout;
    if layout != Layout::Script {
        diagnostics.iter_mut().for_each(|found| found.fix = None);
    }
    let mildest = if settings.strict { Severity::Warning } else { Severity::Error };
    let fails =
        diagnostics.iter().any(|found| found.severity <= mildest) || (arguments.diff && fixes > 0);
    Ok(Checked {
        path: input.shown(),
        lines: LineIndex::new(&text),
        layout,
        text,
        diagnostics,
        fixes,
        output,
        fails,
    })
}

fn diff(path: &str, old: &str, new: &str) -> String {
    similar::TextDiff::from_lines(old, new).unified_diff().header(path, path).to_string()
}

/// When the standard output is for source text, the findings go to the standard error.
fn print(files: &[Checked], arguments: &Arguments, prints_source: bool) -> io::Result<()> {
    files.iter().try_for_each(|file| io::stdout().write_all(&file.output))?;
    let report = match arguments.output_format {
        Format::Full | Format::Concise if arguments.diff => text::summary(files, arguments),
        Format::Full => text::full(files) + &text::summary(files, arguments),
        Format::Concise => text::concise(files) + &text::summary(files, arguments),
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

impl Checked {
    fn position(&self, offset: usize) -> Position {
        self.layout.position(self.lines.position(&self.text, offset))
    }

    /// The number of the notebook cell that holds `offset`.
    fn cell(&self, offset: usize) -> Option<usize> {
        self.layout.cell(self.lines.line(offset)).map(|cell| cell.number)
    }
}

/// `./a.cdb` is shown as `a.cdb`.
fn shown(path: &Path) -> String {
    path.strip_prefix(".").unwrap_or(path).display().to_string()
}
