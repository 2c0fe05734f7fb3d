//! Drives the real `cdbls lsp` over stdio, as an editor does.

mod client;
mod clients;
mod documents;
mod evaluation;
mod features;
mod lifecycle;
mod navigation;
mod notebooks;
mod papers;
mod projects;
mod remarks;
mod results;
mod seeded;
mod transport;
mod typing;
