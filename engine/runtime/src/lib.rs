//! Runs Cadabra files with CPython and a step cache.
//!
//! A [`Runner`] starts a fresh Python for each evaluation. The script's calls are served by a
//! `Session` on the engine thread, which takes each step from the cache where it can. The calling
//! thread supervises: it turns what the session reports into [`protocol::Event`]s, and enforces
//! interruption and limits.
//!
//! A Python that imports `cadabra2` by itself gets a session with no supervisor: [`serve_python`].

mod cache;
mod checkpoints;
mod claims;
mod engine;
mod host;
mod memory;
pub mod notes;
mod panics;
pub mod protocol;
mod results;
mod runner;
mod script_file;
mod session;
mod settings;
mod supervisor;
mod trace;
mod used_files;

pub use cache::{RESULTS, cache_folder, clean_cache};
pub use engine::serve_python;
pub use host::{MODULES, lower_priority, python_with_cadabra};
pub use panics::surviving_panic;
pub use results::Results;
pub use runner::{Job, Runner};
pub use settings::{Console, Limits, Settings, Tracing};

/// Starts a thread that can work on the deepest expression that is allowed.
pub fn spawn_with_deep_stack<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<std::thread::JoinHandle<T>> {
    std::thread::Builder::new()
        .name("engine".into())
        .stack_size(cdbls_tensor::STACK_BYTES)
        .spawn(work)
}

/// The state behind these locks is valid between any two statements, so a panic elsewhere does not
/// spoil it.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
