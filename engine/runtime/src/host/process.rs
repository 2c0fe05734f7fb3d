//! Python's process: orders to it, and its end.

use std::io::{PipeWriter, Write};
use std::process::{Child, ExitStatus};

use super::platform;

/// A child of this process, or of a checkpoint's keeper.
pub(super) trait Running: Send {
    fn id(&self) -> u32;
    fn exit_status(&mut self) -> Option<ExitStatus>;
    fn kill(&mut self);
    fn wait(&mut self);
}

/// Dropping it kills it.
pub struct Process {
    running: Box<dyn Running>,
    lifeline: PipeWriter,
    is_isolated: bool,
}

impl Process {
    pub(super) fn new(
        running: Box<dyn Running>,
        lifeline: PipeWriter,
        is_isolated: bool,
    ) -> Process {
        Process { running, lifeline, is_isolated }
    }

    /// Raises `KeyboardInterrupt` in the script.
    pub fn interrupt(&mut self) {
        self.order(b"!");
    }

    /// The answer comes on [`super::Interpreter::lines`], as soon as Python gives its other threads
    /// a turn.
    pub fn ask_line(&mut self) {
        self.order(b"?");
    }

    /// As [`Self::ask_line`], without waiting for a turn. That is not quite safe, so it is for a
    /// doomed run.
    pub fn demand_line(&self) {
        platform::dump_stack(self.running.id());
    }

    fn order(&mut self, order: &[u8]) {
        // A Python that has ended needs no orders.
        let _ = self.lifeline.write_all(order);
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.running.exit_status()
    }

    /// Where no terminal looks after them, the script's own processes go too.
    pub fn kill(&mut self) {
        if std::mem::take(&mut self.is_isolated) {
            platform::kill_tree(self.running.id());
        }
        self.running.kill();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        self.running.wait();
    }
}

impl Running for Child {
    fn id(&self) -> u32 {
        Child::id(self)
    }

    fn exit_status(&mut self) -> Option<ExitStatus> {
        self.try_wait().ok().flatten()
    }

    fn kill(&mut self) {
        // It fails only if Python has ended already.
        let _ = Child::kill(self);
    }

    fn wait(&mut self) {
        let _ = Child::wait(self);
    }
}
