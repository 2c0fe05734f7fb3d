//! `cdbls tex`: runs a paper, and writes the text of its tags to `NAME.cdbtex`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail};
use cdbls_syntax::source::{self, Format, Source};
use cdbls_syntax::{statements, tags};
use itertools::Itertools;

use super::RunArguments;

/// What `--init` puts beside a paper.
const SUPPORT_FILES: [(&str, &str); 2] = [
    ("cdbls.sty", include_str!("../../assets/latex/cdbls.sty")),
    ("latexmkrc", include_str!("../../assets/latex/latexmkrc")),
];

/// Cadabra's LaTeX is made for its notebook. These changes suit it to a paper.
const FOR_A_PAPER: [(&str, &str); 3] =
    [(r"\,_", "{}_"), (r"\,^", "{}^"), (r"\discretionary{}{}{}", "{}")];

#[derive(clap::Args)]
pub struct TexArguments {
    /// Run again whenever the paper, or a file that it reads, changes.
    #[arg(long)]
    watch: bool,
    /// Also check that each step keeps its value, and write nothing if one does not.
    #[arg(long)]
    verify: bool,
    /// Run nothing, but put the LaTeX package and a rule for latexmk beside the paper.
    #[arg(long, conflicts_with_all = ["watch", "verify"])]
    init: bool,
    #[arg(value_name = "FILE.tex", value_hint = clap::ValueHint::FilePath)]
    paper: PathBuf,
}

pub fn main(arguments: TexArguments) -> anyhow::Result<ExitCode> {
    let shown = arguments.paper.display();
    if Format::of(&arguments.paper) != Format::Tex {
        bail!("{shown} is no .tex file");
    }
    let paper = std::path::absolute(&arguments.paper)?;
    if arguments.init {
        SUPPORT_FILES
            .iter()
            .try_for_each(|(name, text)| provide(&paper.with_file_name(name), text))?;
        return Ok(ExitCode::SUCCESS);
    }
    // What is wrong with a file that cannot be read is for the run to say.
    let has_no_code = source::read_text(&paper).is_some_and(|text| {
        let source = Source::of_buffer(&text, Format::Tex, Some(&paper), &source::read_text);
        !source.has_code && source.faults.is_empty()
    });
    // latexmk asks for the file before a new paper has any code.
    if has_no_code && !arguments.watch {
        writeln!(io::stderr(), "{shown} has no `cadabra` environment, so it has no tags.")?;
        return write(&paper, "", &[]).map(|()| ExitCode::SUCCESS);
    }
    // As under LaTeX and in an editor, the paper's paths start from its own folder.
    let moved = paper.parent().map(std::env::set_current_dir).transpose();
    moved.with_context(|| format!("cannot read {shown}"))?;
    super::run(&RunArguments {
        watch: arguments.watch,
        verify: arguments.verify,
        writes_tags: true,
        command_line: vec![paper],
        ..RunArguments::default()
    })
}

/// Replaces the `.cdbtex` of `paper` in one step. `recorded` has a tag and its text for each time
/// that a marker of `code` ran.
pub fn write(paper: &Path, code: &str, recorded: &[(String, String)]) -> anyhow::Result<()> {
    let path = paper.with_extension("cdbtex");
    // Only a file that exists can be replaced.
    let created = fs::File::options().create(true).append(true).open(&path).map(drop);
    created
        .and_then(|()| crate::check::files::replace(&path, contents(code, recorded).as_bytes()))
        .with_context(|| format!("cannot write {}", path.display()))
}

fn contents(code: &str, recorded: &[(String, String)]) -> String {
    let texts = recorded.iter().map(|(tag, text)| (tag.as_str(), text)).into_group_map();
    let markers = tags::markers(code, &statements::parse(code));
    let mut file =
        String::from("% Written by cdbls, which will replace it.\n\\catcode`\\#=11\\relax\n");
    for tag in markers.iter().map(|marker| &code[marker.tag.clone()]).unique() {
        // A tag that never ran is left out, so that LaTeX shows it as unknown.
        let Some(passes) = texts.get(tag) else { continue };
        file += &format!("\\cdbtag{{{tag}}}{{%\n");
        for line in passes.iter().flat_map(|text| text.lines()) {
            if !line.trim().is_empty() {
                file += &format!("{}%\n", for_a_paper(line));
            }
        }
        file += "}\n";
    }
    file + "\\catcode`\\#=6\\relax\n"
}

fn for_a_paper(line: &str) -> String {
    let line = FOR_A_PAPER.iter().fold(line.to_owned(), |line, (old, new)| line.replace(old, new));
    // `\cdots` is another command.
    let mut pieces = line.split(r"\cdot");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |line, rest| {
        let is_longer = rest.starts_with(|c: char| c.is_ascii_alphabetic());
        line + if is_longer { r"\cdot" } else { "{}" } + rest
    })
}

/// A file that the user has already is theirs, and stays.
fn provide(path: &Path, text: &str) -> anyhow::Result<()> {
    let shown = path.display();
    match fs::File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes())) {
        Ok(()) => writeln!(io::stderr(), "Wrote {shown}")?,
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => {
            return Err(error).with_context(|| format!("cannot write {shown}"));
        }
        Err(_) if fs::read_to_string(path).is_ok_and(|old| old.contains(text)) => {}
        Err(_) => {
            let ours = path.with_added_extension("new");
            fs::write(&ours, text).with_context(|| format!("cannot write {}", ours.display()))?;
            writeln!(io::stderr(), "Left {shown} as it is. Compare it with {}", ours.display())?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_whole_cdot_is_dropped() {
        assert_eq!(super::for_a_paper(r"a\cdot b\,_{c}\cdots"), r"a{} b{}_{c}\cdots");
    }
}
