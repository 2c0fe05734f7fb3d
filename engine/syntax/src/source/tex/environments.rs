//! Tells the `cadabra` environments that run from prose and from mere listings.

use std::ops::Range;

use super::input::Line;
use super::prose::without_comment;
use crate::SyntaxError;

pub const BEGIN: &str = r"\begin{cadabra}";
const END: &str = r"\end{cadabra}";

/// What these hold is shown or skipped by LaTeX, never run.
const QUOTING: [&str; 6] = ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment"];

/// What is open at the start of a line.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum State {
    #[default]
    Prose,
    Environment,
    /// In the environment of that name.
    Quoted(&'static str),
    /// After `\end{document}`.
    Ended,
}

/// Lines are given by their place in the list, from 0.
#[derive(Default)]
pub struct Environments {
    /// The lines inside each that runs.
    pub bodies: Vec<Range<usize>>,
    pub prose: Vec<usize>,
    pub faults: Vec<SyntaxError>,
    /// Listings count too.
    pub has_any: bool,
    pub has_document: bool,
}

impl State {
    pub fn after(self, line: &str) -> Self {
        let line = line.trim_start();
        match self {
            Self::Environment if line.starts_with(END) => Self::Prose,
            Self::Quoted(name) if ends(line, name) => Self::Prose,
            Self::Prose if line.starts_with(BEGIN) => Self::Environment,
            Self::Prose if line.starts_with(r"\end{document}") => Self::Ended,
            Self::Prose => {
                let begun = line.strip_prefix(r"\begin{").and_then(|rest| rest.split_once('}'));
                let quoting = begun.and_then(|(name, _)| QUOTING.into_iter().find(|q| *q == name));
                quoting.filter(|name| !ends(line, name)).map_or(Self::Prose, Self::Quoted)
            }
            _ => self,
        }
    }

    pub fn follows_input(self) -> bool {
        matches!(self, Self::Prose | Self::Environment)
    }
}

pub fn find(lines: &[Line]) -> Environments {
    let mut found = Environments::default();
    let mut is_listing = false;
    let mut begun = None;
    let unclosed =
        |at: usize| lines[at].fault(format!("this {BEGIN} has no {END} at the start of a line"));
    for (at, line) in lines.iter().enumerate() {
        if !line.state.follows_input() {
            continue;
        }
        let text = without_comment(&line.text).trim();
        if let Some(rest) = text.strip_prefix(BEGIN).map(str::trim) {
            found.has_any = true;
            found.faults.extend(begun.replace(at).map(unclosed));
            if !(rest.is_empty() || (rest.starts_with('[') && rest.ends_with(']'))) {
                found
                    .faults
                    .push(line.fault(format!("the code must start on the line after {BEGIN}")));
            }
        } else if text.starts_with(END) {
            match begun.take() {
                Some(_) if is_listing => {}
                Some(begin) => found.bodies.push(begin + 1..at),
                None => {
                    let message = format!("this {END} has no {BEGIN} at the start of a line");
                    found.faults.push(line.fault(message));
                }
            }
        } else if line.state == State::Prose {
            found.prose.push(at);
            is_listing = action(text).map_or(is_listing, |action| action == "verbatim");
            if text.starts_with(r"\begin{document}") && !found.has_document {
                // What the preamble holds is not run.
                found.has_document = true;
                found.bodies.clear();
                found.faults.clear();
            }
        }
    }
    found.faults.extend(begun.map(unclosed));
    found
}

fn ends(line: &str, environment: &str) -> bool {
    let mut rests = line.split(r"\end{").skip(1);
    rests.any(|rest| rest.strip_prefix(environment).is_some_and(|rest| rest.starts_with('}')))
}

/// The `hide` of `\CdbSetup{action=hide}`, unless the command is only quoted or defined.
fn action(line: &str) -> Option<&str> {
    let (before, rest) = line.rsplit_once(r"\CdbSetup")?;
    if [r"\verb", r"\def", r"command", r"\lstinline"].iter().any(|word| before.contains(word)) {
        return None;
    }
    let (options, _) = rest.trim_start().strip_prefix('{')?.split_once('}')?;
    let mut options = options.split(',').filter_map(|option| option.split_once('='));
    options.find(|(key, _)| key.trim() == "action").map(|(_, value)| value.trim())
}
