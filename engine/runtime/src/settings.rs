//! How a [`Runner`](crate::Runner) runs its files.

use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Settings {
    pub console: Console,
    pub tracing: Tracing,
    /// Whether to reuse steps, from memory and from disk.
    pub caches_steps: bool,
    pub cache_folder: PathBuf,
    /// More runs will follow: keep more steps in memory, start the next Python ahead, and note the
    /// files used.
    pub runs_again: bool,
    /// Whether to check that steps keep their value.
    pub verifies: bool,
    /// Whether the markers in a LaTeX file record their tags. In an editor they always do.
    pub records_tags: bool,
    pub limits: Limits,
}

/// What the script's standard streams are connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Console {
    /// Those of this process.
    Inherited,
    /// Output becomes events; input, the working folder and Ctrl-C are still the terminal's.
    Relayed,
    /// As in an editor: output becomes events, input is empty, and the script runs in its own
    /// folder.
    Detached,
}

/// Whether statements report their results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tracing {
    Off,
    /// They do, and `;` prints as usual.
    BesideOutput,
    /// They do, and `;` prints nothing. The output is being kept, so [`Limits::output_bytes`]
    /// applies.
    InsteadOfDisplay,
}

/// Past one of these a run fails at its statement.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Of the engine and Python together. `None` is three quarters of what the machine has.
    pub memory_bytes: Option<u64>,
    pub output_bytes: usize,
    /// `converge` gets as many rounds as `repeat=True`.
    pub steps: cdbls_tensor::Limits,
}

impl Settings {
    /// One cached run without tracing, with the cache folder and memory limit that the environment
    /// names.
    pub fn from_environment(console: Console) -> Result<Settings, String> {
        let megabytes =
            std::env::var("CDBLS_MEMORY_LIMIT").ok().filter(|text| !text.is_empty()).map(|text| {
                text.parse::<u64>().map_err(|_| {
                    format!("CDBLS_MEMORY_LIMIT is `{text}`, not a number of megabytes")
                })
            });
        let memory_bytes =
            megabytes.transpose()?.map(|megabytes| megabytes.saturating_mul(1 << 20));
        Ok(Settings {
            console,
            tracing: Tracing::Off,
            caches_steps: true,
            cache_folder: crate::cache_folder(),
            runs_again: false,
            verifies: false,
            records_tags: console == Console::Detached,
            limits: Limits {
                memory_bytes,
                output_bytes: 16 << 20,
                steps: cdbls_tensor::Limits::default(),
            },
        })
    }
}
