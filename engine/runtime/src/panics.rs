//! Keeps a bug in cdbls from costing more than the work that met it.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// If `work` panics, gives a message for the user that asks for a bug report.
pub fn surviving_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        format!(
            "internal error: {}. This is a bug in cdbls: please report it, with the file, the output of \
             `cdbls --version` and `python --version`, and your operating system.",
            text.unwrap_or("a panic")
        )
    })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use crate::protocol::{Event, Outcome, ScriptError};
    use crate::{Console, Job, Runner, Settings, Tracing};

    /// Runs a script with a real Python, and then shows that the next run works and reuses its
    /// first step.
    fn error_of(second_line: &str, emit: &mut dyn FnMut(Event)) -> ScriptError {
        let folder = tempfile::tempdir().unwrap();
        let usual = Settings::from_environment(Console::Detached).unwrap();
        let cache_folder = folder.path().into();
        let mut runner =
            Runner::new(Settings { tracing: Tracing::InsteadOfDisplay, cache_folder, ..usual });
        let path = folder.path().join("main.cdb");
        let job = |rest: &str| Job::new(0, path.clone(), format!("ex := A + A.\n{rest}\n"));
        let failed = runner.evaluate(&job(second_line), &AtomicBool::new(false), emit);
        let next =
            runner.evaluate(&job("assert str(ex) == '2A'"), &AtomicBool::new(false), &mut drop);
        assert_eq!((next.outcome, next.steps_reused), (Outcome::Completed, 1));
        let Outcome::Failed { error } = failed.outcome else { panic!("{failed:?}") };
        assert!(
            error.message.contains("slot 3") && error.message.contains("please report it"),
            "{error:?}"
        );
        error
    }

    #[test]
    fn a_panic_in_a_step_fails_its_statement_and_costs_one_run() {
        let error = error_of(
            "ex._step(lambda target: cadabra2._engine.call('panic', *target, 'slot 3'))",
            &mut drop,
        );
        assert_eq!(error.trace.last().map(|place| place.line), Some(2));
    }

    #[test]
    fn a_panic_in_passing_on_a_result_costs_one_run() {
        error_of("while True: pass", &mut |event| {
            if matches!(event, Event::Result { .. }) {
                panic!("slot {}", 3);
            }
        });
    }
}
