//! The paused Python of a checkpoint, which forks a copy of itself for each run that goes on from
//! it.

use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use super::process::Running;
use super::{Channel, Door, Interpreter, Lines, Process};

/// A keeper that takes longer than this to fork is given up.
const PATIENCE: Duration = Duration::from_secs(10);

/// Dropping it ends the process.
pub struct Keeper(pub UnixStream);

/// The keeper's child. The keeper waits for it, and writes its status here.
struct Copy {
    id: u32,
    statuses: UnixStream,
    status: Option<ExitStatus>,
}

impl Keeper {
    pub fn resume(&self) -> io::Result<Interpreter> {
        let mut orders = &self.0;
        let door = Door::open()?;
        orders.set_read_timeout(Some(PATIENCE))?;
        orders.write_all(door.path().as_os_str().as_bytes())?;
        let mut id = [0; 4];
        orders.read_exact(&mut id)?;
        // It has made these connections already, in this order.
        let (incoming, outgoing) = door.accept_pipes()?;
        let (lines, lifeline) = door.accept_pipes()?;
        let (stdout, _) = door.accept_pipes()?;
        let (stderr, _) = door.accept_pipes()?;
        let statuses = door.accept()?;
        statuses.set_nonblocking(true)?;
        let copy = Copy { id: u32::from_le_bytes(id), statuses, status: None };
        Ok(Interpreter {
            process: Process::new(Box::new(copy), lifeline, true),
            channel: std::thread::spawn(|| Channel::new(incoming, outgoing)),
            lines: Lines(lines),
            captured: Some([stdout, stderr]),
        })
    }
}

impl Running for Copy {
    fn id(&self) -> u32 {
        self.id
    }

    fn exit_status(&mut self) -> Option<ExitStatus> {
        let mut status = [0; 4];
        self.status = self.status.or_else(|| match self.statuses.read(&mut status) {
            Ok(4) => Some(ExitStatus::from_raw(i32::from_le_bytes(status))),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => None,
            // Without its keeper nobody can tell when it ends, so the run is over.
            _ => Some(ExitStatus::from_raw(libc::SIGKILL)),
        });
        self.status
    }

    /// It has a process group of its own, with which it is killed.
    fn kill(&mut self) {}

    /// That is for the keeper to do.
    fn wait(&mut self) {}
}
