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
        let machine =
            system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory);
        let limit = chosen_limit.or_else(|| usual_limit(machine, crate::host::memory_cap()))?;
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
        self.system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&self.processes),
            true,
            memory_only,
        );
        let [engine, python] =
            self.processes.map(|id| self.system.process(id).map_or(0, sysinfo::Process::memory));
        // The allocator returns what earlier runs freed only slowly. Once the engine grows, all of
        // it is in use.
        self.least_of_engine = self.least_of_engine.min(engine);
        let used = python + if engine > self.least_of_engine + SLACK { engine } else { 0 };
        let megabytes = self.limit >> 20;
        (used > self.limit).then(|| {
            format!("MemoryError: the evaluation needs more than {megabytes} MB. CDBLS_MEMORY_LIMIT sets this limit.")
        })
    }
}

/// From the memory of the machine, 0 if that is unknown, and the cap on this process's address
/// space.
fn usual_limit(machine: u64, cap: Option<u64>) -> Option<u64> {
    // Under `ulimit -v`, stacks and the allocator's reserves count too, and a failed allocation
    // aborts.
    [machine / 4 * 3, cap.unwrap_or(0) / 3].into_iter().filter(|bytes| *bytes > 0).min()
}

#[cfg(test)]
mod tests {
    use super::usual_limit;

    #[test]
    fn the_limit_is_three_quarters_of_the_machine_or_a_third_of_the_cap() {
        assert_eq!(usual_limit(800, None), Some(600));
        assert_eq!(usual_limit(800, Some(900)), Some(300));
        assert_eq!(usual_limit(800, Some(9000)), Some(600));
        assert_eq!(usual_limit(0, None), None);
    }
}
