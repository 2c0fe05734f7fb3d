//! Drives the real `cdbls lsp` over stdio, as an editor does.

mod client;
mod evaluation;
mod features;
mod lifecycle;
mod navigation;
mod results;
mod seeded;
mod transport;
