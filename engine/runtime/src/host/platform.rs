//! What differs between Unix and Windows in starting, scheduling and stopping processes.

pub use imp::{
    dump_stack, inherited_pipe, is_readable, isolate, kill_tree, lower_priority, make_inheritable,
    memory_cap, standard_pipes,
};

#[cfg(unix)]
mod imp {
    use std::io::{self, PipeReader, PipeWriter};
    use std::os::fd::{AsFd, AsRawFd, FromRawFd, RawFd};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    /// Whether a read would return at once, where the system can tell.
    pub fn is_readable(pipe: &impl AsRawFd) -> Option<bool> {
        let mut wanted = libc::pollfd { fd: pipe.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: `wanted` is one valid entry, and the call does not wait.
        let ready = unsafe { libc::poll(&mut wanted, 1, 0) };
        (ready >= 0).then_some(ready > 0)
    }

    /// Lets the next child have this end of a pipe, and gives the number by which it will know it.
    pub fn make_inheritable(pipe: &impl AsRawFd) -> io::Result<String> {
        // SAFETY: the descriptor is open, and only its close-on-exec flag changes.
        if unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETFD, 0) } < 0 {
            return Err(io::Error::last_os_error());
        }
        Ok(pipe.as_raw_fd().to_string())
    }

    /// The pipe that the parent has passed to this process under that number.
    pub fn inherited_pipe(number: usize) -> io::Result<PipeReader> {
        let descriptor = RawFd::try_from(number).map_err(io::Error::other)?;
        // SAFETY: this only sets the close-on-exec flag, and fails if the descriptor is not open.
        if unsafe { libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC) } < 0 {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: it is open, and nothing else in this process knows of it.
        Ok(unsafe { PipeReader::from_raw_fd(descriptor) })
    }

    /// This process's stdin and stdout, without their buffers.
    pub fn standard_pipes() -> io::Result<(PipeReader, PipeWriter)> {
        let stdin = io::stdin().as_fd().try_clone_to_owned()?;
        let stdout = io::stdout().as_fd().try_clone_to_owned()?;
        Ok((stdin.into(), stdout.into()))
    }

    /// Gives the child a process group of its own, for [`kill_tree`].
    pub fn isolate(command: &mut Command) {
        command.process_group(0);
    }

    /// Kills an isolated child and all that it started.
    pub fn kill_tree(child: u32) {
        // SAFETY: a plain system call. The group is the child's own, and fails harmlessly once
        // empty.
        unsafe { libc::killpg(child as libc::pid_t, libc::SIGKILL) };
    }

    /// Has Python's `faulthandler` write its stack.
    pub fn dump_stack(child: u32) {
        // SAFETY: a plain system call, on a child that has not been waited for.
        unsafe { libc::kill(child as libc::pid_t, libc::SIGUSR2) };
    }

    /// Lets other programs go first. It holds for the threads and processes that this thread starts
    /// from now on.
    pub fn lower_priority() {
        // SAFETY: a plain system call. If it fails, the priority stays as it was.
        unsafe { libc::nice(10) };
    }

    /// The bytes that `ulimit -v` allows, if it is set.
    pub fn memory_cap() -> Option<u64> {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a valid place to write to.
        let is_known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
        (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as _)
    }
}

#[cfg(windows)]
mod imp {
    use std::io::{self, PipeReader, PipeWriter};
    use std::os::windows::io::{AsHandle, AsRawHandle, FromRawHandle, RawHandle};
    use std::os::windows::process::CommandExt;
    use std::process::{Command, Stdio};

    const HANDLE_FLAG_INHERIT: u32 = 1;
    const CREATE_NO_WINDOW: u32 = 0x0800_0000;
    const BELOW_NORMAL_PRIORITY_CLASS: u32 = 0x4000;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn SetHandleInformation(handle: RawHandle, mask: u32, flags: u32) -> i32;
        fn GetCurrentProcess() -> RawHandle;
        fn SetPriorityClass(process: RawHandle, class: u32) -> i32;
    }

    pub fn make_inheritable(pipe: &impl AsRawHandle) -> io::Result<String> {
        // SAFETY: the handle is open, and only its inheritance flag changes.
        if unsafe {
            SetHandleInformation(pipe.as_raw_handle(), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT)
        } == 0
        {
            return Err(io::Error::last_os_error());
        }
        Ok((pipe.as_raw_handle() as usize).to_string())
    }

    pub fn inherited_pipe(number: usize) -> io::Result<PipeReader> {
        let handle = number as RawHandle;
        // SAFETY: this only clears the inheritance flag, and fails if the handle is not open.
        if unsafe { SetHandleInformation(handle, HANDLE_FLAG_INHERIT, 0) } == 0 {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: it is open, and nothing else in this process knows of it.
        Ok(unsafe { PipeReader::from_raw_handle(handle) })
    }

    pub fn standard_pipes() -> io::Result<(PipeReader, PipeWriter)> {
        let stdin = io::stdin().as_handle().try_clone_to_owned()?;
        let stdout = io::stdout().as_handle().try_clone_to_owned()?;
        Ok((stdin.into(), stdout.into()))
    }

    pub fn isolate(command: &mut Command) {
        command.creation_flags(CREATE_NO_WINDOW);
    }

    pub fn kill_tree(child: u32) {
        let mut command = Command::new("taskkill");
        isolate(&mut command);
        command
            .args(["/T", "/F", "/PID", &child.to_string()])
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // It fails when the tree has ended already.
        let _ = command.status();
    }

    pub fn is_readable(_: &impl AsRawHandle) -> Option<bool> {
        None
    }

    /// Windows has no such signal, so there the last answer to `ask_line` stands.
    pub fn dump_stack(_: u32) {}

    /// Child processes inherit this class.
    pub fn lower_priority() {
        // SAFETY: the handle of the current process is always valid.
        unsafe { SetPriorityClass(GetCurrentProcess(), BELOW_NORMAL_PRIORITY_CLASS) };
    }

    pub fn memory_cap() -> Option<u64> {
        None
    }
}
