//! The language features. None of them runs the user's code.

pub mod actions;
mod bundled;
pub mod completion;
mod cursor;
mod help;
pub mod hints;
pub mod hover;
mod input;
pub mod markdown;
mod names;
pub mod navigation;
pub mod semantic_tokens;
pub mod signature;
pub mod structure;
pub mod symbols;
pub mod tags;
