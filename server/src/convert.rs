//! `cdbls convert`: a notebook or LaTeX file as a script, and any of them as Python.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow, bail};
use cdbls_syntax::lines::LineIndex;
use cdbls_syntax::lower::plain_python;
use cdbls_syntax::source::{Layout, Source};

#[derive(clap::Args)]
pub struct ConvertArguments {
    /// A .cnb, .ipynb, .tex or .cdb file.
    input: PathBuf,
    /// The .cdb or .py file to write. Without it, the result is printed.
    output: Option<PathBuf>,
    /// What to write. By default, what OUTPUT is named as; else python for a .cdb file, and cdb for
    /// others.
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<ConvertFormat>,
    /// Replace OUTPUT if it exists.
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ConvertFormat {
    Cdb,
    Python,
}

pub fn main(arguments: ConvertArguments) -> anyhow::Result<ExitCode> {
    let name = arguments.input.display().to_string();
    let unreadable = || format!("cannot read {name}");
    let source = Source::read(&arguments.input).with_context(unreadable)?;
    let script = source.as_script();
    let converted = match format(&arguments, &source)? {
        ConvertFormat::Cdb => script,
        // The source goes first, since its faults can be placed in the user's file.
        ConvertFormat::Python => match plain_python(&source.text)
            .and_then(|_| plain_python(&script))
        {
            Ok(python) => python,
            Err(error) => {
                let at = LineIndex::new(&source.text).position(&source.text, error.span.start);
                let (name, line) = source.layout.origin(&name, at.line);
                let column = source.layout.position(at).column;
                let name = cdbls_syntax::printable(&name);
                let _ = writeln!(io::stderr(), "{name}:{line}:{column}: error: {}", error.message);
                return Ok(ExitCode::FAILURE);
            }
        },
    };
    match &arguments.output {
        Some(output) => write(output, &converted, &arguments)
            .with_context(|| format!("cannot write {}", output.display()))?,
        None => io::stdout().write_all(converted.as_bytes())?,
    }
    Ok(ExitCode::SUCCESS)
}

fn format(arguments: &ConvertArguments, source: &Source) -> anyhow::Result<ConvertFormat> {
    let extension =
        |output: &PathBuf| output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    Ok(match (arguments.to, arguments.output.as_ref().map(extension).as_deref()) {
        (Some(format), _) => format,
        (None, Some("cdb")) => ConvertFormat::Cdb,
        (None, Some("py")) => ConvertFormat::Python,
        (None, Some(_)) => {
            bail!("the output must be named .cdb or .py, unless --to gives its format")
        }
        (None, None) if source.layout == Layout::Script => ConvertFormat::Python,
        (None, None) => ConvertFormat::Cdb,
    })
}

fn write(output: &Path, text: &str, arguments: &ConvertArguments) -> anyhow::Result<()> {
    if output.canonicalize().ok() == Some(arguments.input.canonicalize()?) {
        bail!("it is the input");
    }
    let file = OpenOptions::new()
        .write(true)
        .create(true)
        .truncate(true)
        .create_new(!arguments.force)
        .open(output);
    let mut file = file.map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => anyhow!("it exists; --force replaces it"),
        _ => error.into(),
    })?;
    Ok(file.write_all(text.as_bytes())?)
}
