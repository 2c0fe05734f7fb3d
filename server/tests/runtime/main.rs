//! `cdbls run` and `cdbls worker`, driven as the real binary with a real Python.

#[cfg(unix)]
mod checkpoints;
mod command_line;
mod components;
mod harness;
mod incremental;
mod interruption;
mod kernel;
mod language;
mod limits;
mod package;
mod python_api;
mod tex;
mod verification;
mod worker;
