//! What `cdbls worker` and its client say to each other: one JSON value a line.
//!
//! The client writes [`Request`]s to the worker's stdin and reads [`Event`]s from its stdout. The
//! worker exits, with every process that it started, when its stdin closes. Lines and columns count
//! from 1, and columns count characters.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Chosen by the client, and repeated in every event of that evaluation.
pub type RunId = u64;

/// Names an expression for [`Request::Page`]. It is the same in every run that gives the same
/// expression, and holds until a later run of that path completes.
pub type ValueId = u64;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "request", rename_all = "snake_case")]
pub enum Request {
    /// Runs `text` as the file at `path`, in that file's folder. Runs take turns: an earlier run of
    /// the same path is interrupted, and those of other paths finish first. Every run gets its
    /// `Finished`.
    Evaluate { run: RunId, path: PathBuf, text: String },
    /// Comes just before an `Evaluate` of that path, and holds for it alone. `still_shown` are
    /// values of earlier runs that the client may go on asking for, whatever this run gives.
    Prepare { path: PathBuf, options: RunOptions, still_shown: Vec<ValueId> },
    /// Stops that run, whether it has begun or not.
    Interrupt { run: RunId },
    /// Asks for some terms of a result. It is answered at once, also during a run.
    Page { id: u64, value: ValueId, form: Form, first_term: usize, terms: usize },
    /// Asks for all of a result, with nothing cut. The answer is a page of one term.
    Whole { id: u64, value: ValueId, form: Form },
    /// Drops the results of a file that was closed.
    Forget { path: PathBuf },
}

/// What an editor may choose for one run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RunOptions {
    /// The working folder; `None` is that of the file.
    pub folder: Option<PathBuf>,
    /// Where imports are looked for, after the folder of the file.
    pub import_paths: Vec<PathBuf>,
    /// The text to import in place of what these files hold on disk.
    pub unsaved: BTreeMap<PathBuf, String>,
    /// Whether to reuse nothing of earlier runs.
    pub is_fresh: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    Unicode,
    Latex,
    Input,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum Event {
    /// The run is now at this line of the file. Quick lines are not announced, and slow ones every
    /// second.
    Started {
        run: RunId,
        line: usize,
    },
    /// Replaces any earlier result of the same statement in this run.
    Result {
        run: RunId,
        result: StatementResult,
    },
    /// What the script wrote. `line` is the one that wrote it; a subprocess's output has none.
    Output {
        run: RunId,
        line: Option<usize>,
        stream: Stream,
        text: String,
    },
    /// A displayed matplotlib figure, saved as a PNG file.
    Figure {
        run: RunId,
        line: usize,
        path: PathBuf,
    },
    /// [`RemarkKind::IsZero`] comes after `Finished`, so that it never delays the results.
    Remark {
        run: RunId,
        remark: Remark,
    },
    /// The text that a `# cdb (tag, name)` marker of a LaTeX file recorded, once for each pass.
    Tag {
        run: RunId,
        tag: String,
        text: String,
    },
    Finished {
        run: RunId,
        summary: Summary,
    },
    /// The answer to [`Request::Page`]; `None` if the value is no longer held.
    Page {
        id: u64,
        page: Option<Page>,
    },
}

/// Something to tell the user about a statement, apart from its result.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Remark {
    /// A line of the statement in the evaluated file; `None` if none of its statements is running.
    pub line: Option<usize>,
    pub kind: RemarkKind,
    /// Plain text, with maths between backticks.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RemarkKind {
    /// The result rests on a convention that the user may not expect.
    Warning,
    /// The statement is marked `# cdbls: verify`, and kept the value.
    KeptValue,
    /// The statement should have kept the value, and did not.
    ChangedValue,
    /// The statement is marked, but its value could not be judged.
    NotJudged,
    /// The displayed result is zero, but does not look it.
    IsZero,
    /// Why a `substitute` matched nothing.
    NoMatch,
}

/// What a statement of the evaluated file gave, the last time that it ran.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StatementResult {
    pub first_line: usize,
    pub last_line: usize,
    /// The variable that the statement assigned or changed, where it has a plain name.
    pub variable: Option<String>,
    /// The value in Unicode on one line, at most [`PREVIEW_CHARACTERS`] long.
    pub preview: String,
    /// Whether the preview is only the start of the value.
    pub is_cut: bool,
    /// Of a Python value that was cut, up to [`WHOLE_CHARACTERS`] with its line breaks. Expressions
    /// are paged.
    pub whole: Option<String>,
    /// Of a Python value that can be typeset: its LaTeX, or that of each item of a list.
    #[serde(default)]
    pub latex: Vec<String>,
    /// `None` where the statement displayed a Python value, such as a number or a list.
    pub expression: Option<ExpressionFacts>,
    /// The statement applied algorithms, and none of them changed anything, in any of the times
    /// that it ran.
    pub unchanged: bool,
    /// How often the statement ran, in a loop or a function.
    pub times: u64,
    /// Summed over all those times.
    pub seconds: f64,
}

pub const PREVIEW_CHARACTERS: usize = 240;
pub const WHOLE_CHARACTERS: usize = 50_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExpressionFacts {
    pub value: ValueId,
    pub terms: usize,
    /// Present where the statement applied an algorithm.
    pub terms_before: Option<usize>,
    /// As in the input: `_{a}`, `^{\mu}`.
    pub free_indices: Vec<String>,
    /// The number of entries, if it is a table of components.
    #[serde(default)]
    pub components: Option<usize>,
    /// The number of entries, if it is a list.
    #[serde(default)]
    pub entries: Option<usize>,
    /// Of a table: the same without the entries that follow by symmetry, if there are any.
    #[serde(default)]
    pub independent: Option<ValueId>,
    /// Of a step that changed something: the terms that it removed, added and changed.
    #[serde(default)]
    pub changes: Option<ValueId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stream {
    Stdout,
    Stderr,
}

/// Some consecutive terms of an expression. Those of both sides of an equation count, and a list or
/// a component table has its entries instead. Anything else that is not a sum is a single term.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Page {
    /// Each with its sign or relation in front, so that they can be joined by spaces or line
    /// breaks.
    pub terms: Vec<String>,
    pub total_terms: usize,
    /// Whether each term is best shown on a row of its own, as components and rules are.
    #[serde(default)]
    pub has_rows: bool,
    /// On a page of [`ExpressionFacts::changes`], what happened to each term.
    #[serde(default)]
    pub changes: Vec<Change>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    Removed,
    Added,
    /// A term that was changed. The next one is what it became.
    Was,
    Became,
}

/// How many steps and marked statements were held to their value, by what was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Verified {
    pub kept: u64,
    pub changed: u64,
    pub not_judged: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub outcome: Outcome,
    pub steps_computed: u64,
    pub steps_reused: u64,
    #[serde(default)]
    pub verified: Verified,
    pub seconds: f64,
    /// The user's modules and data that the script read and did not write. A change to one outdates
    /// the run.
    pub files_read: Vec<PathBuf>,
    /// By the script or, as far as can be told, its subprocesses. A change to one must not set off
    /// another run.
    pub files_written: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "snake_case")]
pub enum Outcome {
    Completed,
    /// The script called `sys.exit` with a status other than 0.
    Exited {
        code: i32,
    },
    Interrupted,
    Failed {
        error: ScriptError,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScriptError {
    /// Such as `NameError: name 'x' is not defined`.
    pub message: String,
    /// The calls that led to the error, outermost first, in the user's files only. Empty if the
    /// fault is at no line, as when no Python is found.
    pub trace: Vec<Place>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    /// For the evaluated file, the path of the request.
    pub path: PathBuf,
    pub line: usize,
    /// The first column at fault and the one past the last, where more is known than the line.
    pub columns: Option<(usize, usize)>,
    /// The function that the line is in.
    pub function: Option<String>,
}
