//! Stopping a run, and what is left afterwards. How soon it stops is for the benchmarks.

use cdbls_runtime::protocol::{Outcome, Request};

use crate::harness::Worker;

/// Takes minutes to reach the limit on rounds.
const ENDLESS_STEP: &str =
    "substitute(Ex(' + '.join(f'x{n} A' for n in range(5000))), $A -> 2 A$, repeat=True)";

const IN_SYMPY: &str = "map_sympy($(a + b + c + d + e + f)**60$, 'expand')";

#[test]
fn any_kind_of_work_can_be_interrupted_and_finished_steps_are_kept() {
    let stubborn =
        "while True:\n    try: __import__('time').sleep(100)\n    except BaseException: pass";
    let mut worker = Worker::start();
    for (work, line) in [
        ("while True: pass", 2),
        ("__import__('time').sleep(1000)", 2),
        (ENDLESS_STEP, 2),
        (IN_SYMPY, 2),
        (stubborn, 3),
    ] {
        let run = worker.begin(&format!("ex := A + A;\n{work}\n"));
        worker.await_line(line);
        worker.send(&Request::Interrupt { run });
        assert_eq!(worker.rest().summary.outcome, Outcome::Interrupted, "{work}");
        let again = worker.evaluate("ex := A + A;").summary;
        assert_eq!((again.steps_computed, again.steps_reused), (0, 1));
    }
}

#[test]
fn a_newer_run_interrupts_the_older_ones() {
    let mut worker = Worker::start();
    worker.begin("while True: pass");
    worker.await_line(1);
    worker.begin("while True: pass");
    worker.begin("ex := B;");
    assert_eq!(
        [worker.rest().summary.outcome, worker.rest().summary.outcome],
        [Outcome::Interrupted, Outcome::Interrupted]
    );
    assert_eq!(worker.rest().previews(), ["B"]);
}

#[cfg(unix)]
mod signals {
    use super::*;
    use crate::harness::{Folder, finish, has_ended, signal, wait_until};

    #[test]
    fn ctrl_c_lets_the_script_close_its_files() {
        for work in ["while True: pass", ENDLESS_STEP] {
            let script = format!(
                "with open('log', 'w') as log:\n    log.write('kept')\n    open('ready', 'w')\n    {work}\n"
            );
            let folder = Folder::with(&[("main.cdb", &script)]);
            let child = folder.command(&["run", "main.cdb"]).spawn().unwrap();
            wait_until(|| folder.path("ready").exists());
            signal(child.id(), libc::SIGINT);
            let ran = finish(child);
            assert_eq!((ran.code, ran.stderr.as_str()), (Some(130), "Interrupted.\n"));
            assert_eq!(folder.read("log"), "kept");
        }
    }

    #[test]
    fn ctrl_c_at_a_terminal_reaches_python_too_and_interrupts_it_once() {
        let script = "try:
    Path('id').write_text(str(os.getpid()))
    open('ready', 'w')
    while True: pass
finally:
    __import__('time').sleep(0.1)
    print('cleaned up')
";
        let folder = Folder::with(&[("main.cdb", script)]);
        let child = folder.command(&["run", "main.cdb"]).spawn().unwrap();
        wait_until(|| folder.path("ready").exists());
        signal(child.id(), libc::SIGINT);
        signal(folder.read("id").parse().unwrap(), libc::SIGINT);
        let ran = finish(child);
        assert_eq!(
            (ran.code, &*ran.stdout, &*ran.stderr),
            (Some(130), "cleaned up\n", "Interrupted.\n")
        );
    }

    #[test]
    fn ctrl_c_ends_a_watch() {
        let folder = Folder::with(&[("main.cdb", "open('ready', 'w')\nwhile True: pass\n")]);
        let child = folder.command(&["run", "--watch", "main.cdb"]).spawn().unwrap();
        wait_until(|| folder.path("ready").exists());
        signal(child.id(), libc::SIGINT);
        let ran = finish(child);
        assert_eq!((ran.code, ran.stderr.as_str()), (Some(130), "Interrupted.\n"));
    }

    #[test]
    fn no_process_outlives_the_worker() {
        let script = "import subprocess
child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(1000)'])
Path('ids').write_text(f'{os.getpid()} {child.pid}')
while True: pass
";
        for is_killed in [false, true] {
            let mut worker = Worker::start();
            worker.begin(script);
            worker.await_line(4);
            if is_killed {
                worker.child.kill().unwrap()
            } else {
                drop(worker.child.stdin.take())
            }
            for id in worker.folder.read("ids").split(' ') {
                wait_until(|| has_ended(id.parse().unwrap()));
            }
        }
    }
}
