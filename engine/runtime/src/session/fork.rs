//! Gives a forked Python, as `multiprocessing` makes, a session of its own with a copy of every handle.

use super::{Arguments, Request, Result, Session};
use crate::host::Value;

pub const REQUESTS: &[Request] = &[("fork", fork)];

/// Answers with the path of a socket, which serves whoever connects first until they close it.
#[cfg(unix)]
fn fork(session: &mut Session, _: &mut Arguments) -> Result<Value> {
    use std::os::fd::OwnedFd;
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::net::UnixListener;

    let private = std::fs::Permissions::from_mode(0o700);
    let folder = tempfile::Builder::new().permissions(private).tempdir()?;
    let path = folder.path().join("engine");
    let listener = UnixListener::bind(&path)?;
    let (setup, objects) = (session.setup.clone(), session.objects.clone());
    let (has_sympy_scalars, installation) =
        (session.has_sympy_scalars, session.installation.clone());
    crate::spawn_with_deep_stack(move || -> std::io::Result<()> {
        let socket = OwnedFd::from(listener.accept()?.0);
        drop((listener, folder));
        let channel = crate::host::Channel::new(socket.try_clone()?.into(), socket.into());
        let mut forked =
            Session { objects, has_sympy_scalars, installation, ..Session::new(setup, channel) };
        loop {
            forked.serve_until_answer()?;
        }
    })?;
    Ok(path.to_string_lossy().into_owned().into())
}

#[cfg(windows)]
fn fork(_: &mut Session, _: &mut Arguments) -> Result<Value> {
    Err(super::Failure::new("NotImplementedError", "Windows cannot fork"))
}
