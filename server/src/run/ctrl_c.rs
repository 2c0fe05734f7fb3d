//! Turns Ctrl-C into a flag, so that a script can close its files first.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What shells give a process that Ctrl-C ended.
pub const EXIT_STATUS: u8 = 130;

pub static PRESSED: AtomicBool = AtomicBool::new(false);

/// Works on Windows too, whose C library delivers Ctrl-C as this signal.
pub fn catch() {
    extern "C" fn note(_signal: libc::c_int) {
        PRESSED.store(true, Relaxed);
    }
    // SAFETY: the handler only stores to an atomic.
    unsafe { libc::signal(libc::SIGINT, note as *const () as libc::sighandler_t) };
}
