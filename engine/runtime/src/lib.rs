//! Runs Cadabra files with CPython and a step cache.

pub mod protocol;
