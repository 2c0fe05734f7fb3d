//! A socket at which a forked Python connects, as it cannot be handed new pipes.

use std::fs::Permissions;
use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::OwnedFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::PathBuf;

use tempfile::TempDir;

/// In a folder that only this user can enter. Dropping it removes that, and leaves the connections.
pub struct Door {
    listener: UnixListener,
    folder: TempDir,
}

impl Door {
    const NAME: &str = "engine";

    pub fn open() -> io::Result<Door> {
        let private = Permissions::from_mode(0o700);
        let folder = tempfile::Builder::new().permissions(private).tempdir()?;
        Ok(Door { listener: UnixListener::bind(folder.path().join(Self::NAME))?, folder })
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join(Self::NAME)
    }

    pub fn accept(&self) -> io::Result<UnixStream> {
        Ok(self.listener.accept()?.0)
    }

    /// The next connection, as the pipe from it and the pipe to it.
    pub fn accept_pipes(&self) -> io::Result<(PipeReader, PipeWriter)> {
        let socket = OwnedFd::from(self.accept()?);
        Ok((socket.try_clone()?.into(), socket.into()))
    }
}
