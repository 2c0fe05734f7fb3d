//! Checks and fixes one file, and puts the findings where the user sees the code.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use anyhow::{Context, bail};
use cdbls_lint::{Diagnostic, Linter, Severity};
use cdbls_syntax::lines::{LineIndex, Position};
use cdbls_syntax::source::{Format, Layout, Source};

use super::CheckOptions;
use super::files::{self, Input, Origin};

/// A file and what was found in it.
pub struct Checked {
    listings: Vec<Listing>,
    pub fixes: usize,
    /// The diff, or the fixed text of standard input.
    pub output: Vec<u8>,
    pub fails: bool,
    /// Of a LaTeX file that has not been changed, and that may be a part of another.
    pub full_path: Option<PathBuf>,
    /// The full paths of the files that its `\Input` names.
    pub inputs: Vec<PathBuf>,
}

/// Findings, and the text that their spans lie in.
pub struct Listing {
    /// As it is shown.
    pub path: String,
    /// After any fixes.
    pub text: String,
    pub lines: LineIndex,
    pub layout: Layout,
    diagnostics: Vec<Diagnostic>,
}

pub fn findings(files: &[Checked]) -> impl Iterator<Item = (&Listing, &Diagnostic)> {
    let listings = files.iter().flat_map(|file| &file.listings);
    listings.flat_map(|listing| listing.diagnostics.iter().map(move |found| (listing, found)))
}

impl Checked {
    /// `None` for a file that came along with others and holds no Cadabra.
    pub fn new(input: &Input, options: &CheckOptions) -> anyhow::Result<Option<Self>> {
        let Some(mut source) = read(input, options)? else { return Ok(None) };
        let linter = Linter::new(Some(&input.path), &input.settings);
        let is_notebook = source.format == Format::Notebook;
        let mut output = Vec::new();
        let mut fixes = 0;
        // A notebook is never fixed, which is a failure only if the user named it.
        let is_spared = is_notebook && (input.origin == Origin::InFolder || options.force_exclude);
        let diagnostics = if options.diff || (options.fix && !is_spared) {
            let fixed = linter.fix_all(&source, options.unsafe_fixes);
            if options.diff && is_notebook {
                output = diff(input, &source.text, &fixed.source.text);
            } else if options.diff {
                output = diff(input, source.host(), &fixed.text);
            } else if is_notebook && fixed.count > 0 {
                bail!("fixes cannot be written into a notebook; --diff shows them");
            } else if input.origin == Origin::Stdin {
                output = source.encode(&fixed.text)?;
            } else if fixed.count > 0 {
                let bytes = source.encode(&fixed.text)?;
                files::replace(&input.path, &bytes).context("cannot write the fixes")?;
            }
            source = fixed.source;
            fixes = fixed.count;
            fixed.remaining
        } else {
            linter.check(&source, None)
        };

        let mildest = if input.settings.strict { Severity::Warning } else { Severity::Error };
        let is_faulty = diagnostics.iter().any(|found| found.severity <= mildest);
        let may_be_part = source.paper.is_part && fixes == 0 && output.is_empty();
        Ok(Some(Self {
            fixes,
            output,
            fails: is_faulty || (options.diff && fixes > 0),
            full_path: may_be_part.then(|| input.path.canonicalize().ok()).flatten(),
            inputs: source.paper.inputs.iter().flat_map(|path| path.canonicalize()).collect(),
            listings: listings(input.shown(), source, diagnostics),
        }))
    }
}

impl Listing {
    fn new(path: String, text: String, layout: Layout, diagnostics: Vec<Diagnostic>) -> Self {
        Self { path, lines: LineIndex::new(&text), text, layout, diagnostics }
    }

    pub fn position(&self, offset: usize) -> Position {
        self.layout.position(self.lines.position(&self.text, offset))
    }

    /// The number of the notebook cell that holds `offset`.
    pub fn cell(&self, offset: usize) -> Option<usize> {
        self.layout.cell(self.lines.line(offset)).map(|cell| cell.number)
    }

    /// The file in which the finding is written.
    pub fn path_of(&self, found: &Diagnostic) -> String {
        let input = self.layout.input(self.lines.line(found.span.start));
        input.map_or_else(|| self.path.clone(), super::shown)
    }
}

fn read(input: &Input, options: &CheckOptions) -> io::Result<Option<Source>> {
    if input.origin == Origin::Stdin {
        let source = Source::with_faults(io::stdin(), &input.path)?;
        return if source.has_code { source.sound().map(Some) } else { Ok(Some(source)) };
    }
    let source = Source::with_faults(File::open(&input.path)?, &input.path)?;
    let is_jupyter =
        input.path.extension().is_some_and(|found| found.eq_ignore_ascii_case("ipynb"));
    let is_foreign = match input.origin {
        _ if !is_jupyter => !source.has_code && !input.is_wanted,
        Origin::InFolder => source.has_cadabra_kernel() != Some(true),
        _ => options.force_exclude && source.has_cadabra_kernel() == Some(false),
    };
    if is_foreign { Ok(None) } else { source.sound().map(Some) }
}

fn diff(input: &Input, old: &str, new: &str) -> Vec<u8> {
    let path = input.shown();
    similar::TextDiff::from_lines(old, new).unified_diff().header(&path, &path).to_string().into()
}

/// A LaTeX file is shown as it is written, but a notebook and what `\Input` brings by their code.
fn listings(path: String, source: Source, mut diagnostics: Vec<Diagnostic>) -> Vec<Listing> {
    let mut listings = Vec::new();
    if source.format == Format::Tex {
        let lines = LineIndex::new(&source.text);
        let input_at = |offset| source.layout.input(lines.line(offset));
        let is_own = |found: &mut Diagnostic| {
            found.in_prose.is_some() || input_at(found.span.start).is_none()
        };
        let own = diagnostics.extract_if(.., is_own).map(|found| in_host(found, &source)).collect();
        listings.push(Listing::new(path.clone(), source.host().into(), Layout::Script, own));
        for found in &mut diagnostics {
            found.labels.retain(|label| input_at(label.span.start) == input_at(found.span.start));
        }
    }
    if source.format != Format::Script {
        diagnostics.iter_mut().for_each(|found| found.fix = None);
    }
    listings.push(Listing::new(path, source.text, source.layout, diagnostics));
    listings
}

fn in_host(mut found: Diagnostic, source: &Source) -> Diagnostic {
    found.span = found.host_span(source);
    found.labels.iter_mut().for_each(|label| label.span = source.to_host(&label.span));
    found.fix = found.fix.and_then(|fix| fix.in_host(source));
    found
}
