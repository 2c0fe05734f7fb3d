//! The standard packages, numerical evaluation, notebooks and `convert`, through the real binary.

mod files;
#[allow(dead_code)]
#[path = "../runtime/harness.rs"]
mod harness;
mod numerical;
mod standard;
