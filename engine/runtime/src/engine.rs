//! An engine for a Python that has started it, as `import cadabra2` does. Nothing supervises the
//! two.

use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};

use crate::cache::Cache;
use crate::host::{self, Channel};
use crate::session::{Progress, Session, Setup};
use crate::{Console, Job, Settings, spawn_with_deep_stack};

/// Serves the Python at the other end of stdin and stdout. A byte on the inherited pipe `lifeline`
/// stops the step under way. Returns once Python and all its forks have closed that pipe.
pub fn serve_python(lifeline: usize) -> io::Result<()> {
    let mut lifeline = host::inherited_pipe(lifeline)?;
    let settings = Settings::from_environment(Console::Inherited).map_err(io::Error::other)?;
    let (incoming, outgoing) = host::standard_pipes()?;
    let mut channel = Channel::new(incoming, outgoing);
    channel.send(&host::greeting(&settings))?;

    let cache = Arc::new(Cache::new(&settings));
    let progress = Arc::new(Progress::default());
    let setup = Setup {
        job: Job::new(0, PathBuf::new(), String::new()),
        settings,
        cache: Arc::clone(&cache),
        progress: Arc::clone(&progress),
        reports: mpsc::sync_channel(0).0,
        is_supervised: false,
        resumes_after: None,
    };
    spawn_with_deep_stack(move || Session::new(setup, channel).serve())?;
    while lifeline.read_exact(&mut [0]).is_ok() {
        progress.is_interrupted.store(true, Relaxed);
    }
    cache.end_run();
    Ok(())
}
