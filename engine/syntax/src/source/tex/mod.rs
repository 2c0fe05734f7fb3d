//! Hybrid LaTeX: a paper whose `cadabra` environments run as one script.
//!
//! [`input`] merges the files that `\Input` names, [`environments`] tells code from prose, and
//! [`prose`] finds the tags that the text uses. The code has a blank line for each line of the
//! paper's own prose, so that both have the same line numbers unless an `\Input` brings code.

mod environments;
mod input;
mod prose;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::layout::{Layout, TexLine};
use super::map::{Extract, SegmentKind};
use super::{Format, Reader, Source};
use crate::Span;
use crate::lines::{indentation, next_line};
use crate::statements;
use input::Line;

/// What a LaTeX file has besides its code. All spans lie in the host.
#[derive(Clone, Debug, Default)]
pub struct Paper {
    /// The files that `\Input` names, whether or not they exist.
    pub inputs: Vec<PathBuf>,
    /// The lines inside each environment that runs, with their line breaks.
    pub environments: Vec<Span>,
    pub uses: Vec<TagUse>,
    /// Whether it reads another paper's `.cdbtex`, or is only a part of a document.
    pub may_have_other_tags: bool,
    /// Whether it has no `\begin{document}`, and so may be a part of another file.
    pub is_part: bool,
    /// What the lines of each environment have lost.
    indentations: Vec<String>,
}

/// A `\cdb{tag}` or `\Cdb{tag}` in the prose.
#[derive(Clone, Debug, PartialEq)]
pub struct TagUse {
    pub tag: String,
    /// What is between the braces.
    pub span: Span,
}

impl Paper {
    pub(super) fn indentation_at(&self, offset: usize) -> Option<&str> {
        let at = self.environments.partition_point(|environment| environment.end <= offset);
        self.environments.get(at).filter(|environment| environment.start <= offset)?;
        Some(&self.indentations[at])
    }
}

pub fn read(tex: &str, path: Option<&Path>, read: Reader) -> Source {
    let mut source = Source::empty(tex, Format::Tex);
    let lines = input::merged_lines(tex, path, read, &mut source);
    let found = environments::find(&lines);
    source.has_code = found.has_any;
    source.faults.extend(found.faults);
    source.faults.sort_by_key(|fault| fault.span.start);
    source.paper.is_part = !found.has_document;
    source.paper.may_have_other_tags = !found.has_document;
    for line in found.prose.iter().map(|at| &lines[*at]) {
        prose::survey(line, path, &mut source.paper);
    }

    let mut writer = Writer { tex, code: Extract::default(), layout: Vec::new() };
    let mut margins = Margins::default();
    let mut done = 0;
    for body in found.bodies {
        lines[done..body.start].iter().for_each(|line| writer.prose(line));
        let margin = margins.next(&lines[body.clone()], &writer.code.text);
        lines[body.clone()].iter().for_each(|line| writer.code(line, margin));
        if let Some(span) = own_span(tex, &lines, &body) {
            source.paper.environments.push(span);
            source.paper.indentations.push(margin.into());
        }
        done = body.end;
    }
    lines[done..].iter().for_each(|line| writer.prose(line));
    source.text = writer.code.text;
    source.map = writer.code.map;
    source.layout = Layout::Tex(writer.layout);
    source
}

/// The code, with one blank line for each stretch of prose between two environments.
pub fn as_script(source: &Source) -> String {
    let mut script = String::new();
    let mut follows_prose = false;
    let mut offset = 0;
    for line in source.text.split_inclusive('\n') {
        let is_prose = line == "\n" && !source.map.is_written(&(offset..offset + 1));
        if !is_prose {
            script += if follows_prose && !script.is_empty() { "\n" } else { "" };
            script += line;
        }
        follows_prose = is_prose;
        offset += line.len();
    }
    script
}

/// The place of an environment's body in the host, unless all of it comes from an `\Input`.
fn own_span(tex: &str, lines: &[Line], body: &Range<usize>) -> Option<Span> {
    let mut own = lines[body.clone()].iter().filter(|line| line.input.is_none());
    let first = own.next()?;
    let last = own.next_back().unwrap_or(first);
    Some(first.host.start..next_line(tex, last.host.end))
}

/// Decides how much indentation each environment loses.
#[derive(Default)]
struct Margins<'a> {
    /// That of the latest environment.
    margin: Option<&'a str>,
    /// Where the code of the latest environment that began at its margin starts.
    code_start: usize,
}

impl<'a> Margins<'a> {
    /// The first line of code sets the margin. A later environment keeps it if it goes on with a
    /// block, such as the body of a long function, and otherwise sets its own.
    fn next(&mut self, body: &'a [Line], code_so_far: &str) -> &'a str {
        let Some(own) = margin_of(body.iter().map(|line| &*line.text)) else {
            return self.margin.unwrap_or_default();
        };
        let extra = self.margin.and_then(|margin| own.strip_prefix(margin)).unwrap_or_default();
        if extra.is_empty() || !can_continue(&code_so_far[self.code_start..], extra) {
            self.margin = Some(own);
            self.code_start = code_so_far.len();
        }
        self.margin.unwrap_or_default()
    }
}

/// The indentation of the first line of code. Comments and continued maths may have less.
fn margin_of<'a>(mut lines: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    lines
        .find(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
        .map(indentation)
}

/// Whether a statement with the indentation `next` would belong to a block of `code`.
fn can_continue(code: &str, next: &str) -> bool {
    let file = statements::parse(code);
    let mut blocks = statements::Blocks::default();
    file.statements.iter().for_each(|statement| blocks.pass(code, statement));
    blocks.admits(next)
}

struct Writer<'a> {
    tex: &'a str,
    code: Extract,
    layout: Vec<TexLine>,
}

impl Writer<'_> {
    fn prose(&mut self, line: &Line) {
        // One blank line parts the environments of an `\Input`.
        if line.input.is_none() || !(self.code.text.ends_with("\n\n") || self.code.text.len() < 2) {
            self.code.push("\n", line.host.clone(), SegmentKind::StandIn);
            self.place(line, 0);
        }
    }

    fn code(&mut self, line: &Line, margin: &str) {
        let code = line.text.strip_prefix(margin).unwrap_or(&line.text);
        let lost = line.text.len() - code.len();
        let Span { start, end } = line.host;
        if line.input.is_some() || line.is_input_command {
            self.code.push(&format!("{code}\n"), start..end, SegmentKind::StandIn);
        } else {
            self.code.push(code, start + lost..end, SegmentKind::Copied);
            self.code.push("\n", end..next_line(self.tex, end), SegmentKind::Respelt);
        }
        self.place(line, lost as isize);
    }

    fn place(&mut self, line: &Line, lost: isize) {
        self.layout.push(TexLine {
            input: line.input.clone(),
            number: line.number,
            lost_indentation: line.lost_indentation + lost,
        });
    }
}
