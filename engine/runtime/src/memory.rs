//! Watches the memory that an evaluation takes, in the engine and in Python.

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// What the threads of any run may add to the engine.
const SLACK: u64 = 32 << 20;

pub struct MemoryWatch {
    system: System,
    processes: [Pid; 2],
    limit: u64,
    least_of_engine: u64,
}

impl MemoryWatch {
    /// `None` where the system does not tell.
    pub fn new(python: u32, chosen_limit: Option<u64>) -> Option<MemoryWatch> {
        let mut system = System::new().ok()?;
        system.refresh_memory();
        let machine = system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory);
        let usual = Some(machine / 4 * 3).filter(|bytes| *bytes > 0)?;
        // Under `ulimit -v`, stacks and the allocator's reserves count too, and a failed allocation aborts.
        let capped = crate::host::memory_cap().map_or(u64::MAX, |cap| cap / 3);
        let limit = chosen_limit.unwrap_or(usual.min(capped));
        Some(MemoryWatch {
            system,
            processes: [std::process::id(), python].map(Pid::from_u32),
            limit,
            least_of_engine: u64::MAX,
        })
    }

    /// The message for the user, once the limit is passed.
    pub fn excess(&mut self) -> Option<String> {
        let memory_only = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(ProcessesToUpdate::Some(&self.processes), true, memory_only);
        let [engine, python] =
            self.processes.map(|id| self.system.process(id).map_or(0, sysinfo::Process::memory));
        // The allocator returns what earlier runs freed only slowly. Once the engine grows, all of it is in use.
        self.least_of_engine = self.least_of_engine.min(engine);
        let used = python + if engine > self.least_of_engine + SLACK { engine } else { 0 };
        let megabytes = self.limit >> 20;
        (used > self.limit).then(|| {
            format!("MemoryError: the evaluation needs more than {megabytes} MB. CDBLS_MEMORY_LIMIT sets this limit.")
        })
    }
}
