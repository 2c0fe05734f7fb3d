//! Runs that go on from a checkpoint skip the work above it, and still equal a cold run.

use cdbls_runtime::protocol::{Event, Outcome, RemarkKind, Request, RunOptions};

use crate::harness::{Evaluation, Worker, has_ended, wait_until};

/// Costly work, which prints something that only a checkpoint can repeat.
const COSTLY: &str = "__import__('time').sleep(0.21); print('work', os.urandom(8).hex())";

/// What each piece of costly work printed.
fn work_of(run: &Evaluation) -> Vec<String> {
    run.output().lines().filter(|line| line.starts_with("work ")).map(String::from).collect()
}

fn evaluate_with(worker: &mut Worker, text: &str, options: RunOptions) -> Evaluation {
    let path = worker.folder.path("main.cdb");
    worker.send(&Request::Prepare { path, options, still_shown: Vec::new() });
    worker.evaluate(text)
}

#[test]
fn work_above_an_edit_is_not_repeated() {
    let mut worker = Worker::start();
    let above = format!("{{A, B}}::AntiCommuting.\nex := B A;\nimport cdb.core.manip; {COSTLY}\n");
    let first = worker.evaluate(&above);
    let below = worker.evaluate(&format!("{above}sort_product(ex);\n"));
    assert_eq!(work_of(&below), work_of(&first));
    assert_eq!(below.previews(), ["B A", "−A B"]);
    // Neither that run's change to `ex`, nor a run that stops short, spoils the checkpoint.
    worker.evaluate("{A, B}::AntiCommuting.\n");
    let again = worker.evaluate(&format!("{above}ex;\n1 / 0\n"));
    assert_eq!((work_of(&again), again.previews()), (work_of(&first), vec!["B A", "B A"]));
    assert_eq!(again.error().trace[0].line, 5);
    assert_ne!(work_of(&worker.evaluate(&above.replace("B A", "A B"))), work_of(&first));
}

#[test]
fn a_resumed_run_can_end_in_any_way() {
    let mut worker = Worker::start();
    let work = work_of(&worker.evaluate(COSTLY));
    let run = worker.begin(&format!("{COSTLY}\nwhile True: pass\n"));
    worker.await_line(2);
    worker.send(&Request::Interrupt { run });
    assert_eq!(worker.rest().summary.outcome, Outcome::Interrupted);
    let exited = worker.evaluate(&format!("{COSTLY}\nos.write(1, b'raw'); os._exit(5)\n"));
    assert_eq!(exited.summary.outcome, Outcome::Exited { code: 5 });
    assert!(exited.output().contains("raw"));
    let killed = worker.evaluate(&format!("{COSTLY}\nos.kill(os.getpid(), 9)\n"));
    assert!(killed.error().message.contains("Python was killed"));
    let malformed = worker.evaluate(&format!("{COSTLY}\ntry:\n    pass\n"));
    assert!(malformed.error().message.contains("Error") && malformed.output().is_empty());
    assert_eq!(work_of(&worker.evaluate(COSTLY)), work);
}

#[test]
fn a_change_to_a_file_that_was_read_or_written_undoes_a_checkpoint() {
    let mut worker = Worker::start();
    let script = format!(
        "import plain\ntext = Path('data').read_text()\nos.listdir('more')\nPath('out').write_text(text)\n{COSTLY}\n"
    );
    let files = ["plain.py", "data", "more/old", "more/new", "out"];
    files[..3].iter().for_each(|file| worker.folder.write(file, "1"));
    let mut work = work_of(&worker.evaluate(&script));
    let resumed = worker.evaluate(&script);
    assert_eq!(work_of(&resumed), work);
    assert_eq!(resumed.summary.files_read.len(), 2);
    for file in ["plain.py", "data", "more/new", "out"] {
        worker.folder.write(file, "22");
        let before = std::mem::replace(&mut work, work_of(&worker.evaluate(&script)));
        assert_ne!(before, work, "{file}");
    }
}

#[test]
fn what_cannot_be_copied_gets_no_checkpoint() {
    let mut worker = Worker::start();
    for start in [
        "log = open('log', 'w')",
        "os.system('true')",
        "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()",
        "import tempfile; folder = tempfile.TemporaryDirectory()",
    ] {
        let script = format!("{start}\n{COSTLY}\n");
        assert_ne!(
            work_of(&worker.evaluate(&script)),
            work_of(&worker.evaluate(&script)),
            "{start}"
        );
    }
}

#[test]
fn checkpoints_are_few_and_end_with_the_worker() {
    let mut worker = Worker::start();
    let stages: Vec<_> = (1..=9).map(|count| format!("{COSTLY}\n").repeat(count)).collect();
    let work = work_of(&worker.evaluate(&stages[8]));
    let keeper = worker.evaluate(&format!("{}print(os.getppid())", stages[1])).output();
    assert!(keeper.starts_with(&work[0]));
    assert_ne!(work_of(&worker.evaluate(&stages[0]))[0], work[0]);
    drop(worker.child.stdin.take());
    wait_until(|| has_ended(keeper.lines().last().unwrap().parse().unwrap()));
}

#[test]
fn a_process_that_is_too_large_is_not_kept() {
    let mut worker = Worker::with_environment(&[("CDBLS_MEMORY_LIMIT", "400")]);
    let script = format!("large = b'x' * (110 << 20)\n{COSTLY}\n");
    assert_ne!(work_of(&worker.evaluate(&script)), work_of(&worker.evaluate(&script)));
}

#[test]
fn the_editors_options_reach_the_run_and_its_checkpoints() {
    let mut worker = Worker::start();
    worker.folder.write("library/maths.cdb", "ex := A.");
    worker.folder.write("library/plain.py", "n = 1");
    worker.folder.write("root/data", "B");
    let script = format!(
        "import maths, plain\nmaths.ex * Ex(plain.n) * Ex(Path('data').read_text());\n{COSTLY}\n"
    );
    let mut options = RunOptions {
        folder: Some(worker.folder.path("root")),
        import_paths: vec![worker.folder.path("library")],
        ..RunOptions::default()
    };
    assert_eq!(evaluate_with(&mut worker, &script, options.clone()).previews(), ["A B"]);
    options.unsaved.insert(worker.folder.path("library/maths.cdb"), "ex := C.".into());
    options.unsaved.insert(worker.folder.path("library/plain.py"), "n = 2".into());
    let unsaved = evaluate_with(&mut worker, &script, options.clone());
    assert_eq!(unsaved.previews(), ["2 C B"]);
    assert_eq!(work_of(&evaluate_with(&mut worker, &script, options.clone())), work_of(&unsaved));
    let fresh = evaluate_with(&mut worker, &script, RunOptions { is_fresh: true, ..options });
    assert_ne!(work_of(&fresh), work_of(&unsaved));
    assert_eq!(fresh.summary.steps_reused, 0);
}

#[test]
fn random_edits_around_checkpoints_give_what_a_cold_run_gives() {
    const STATEMENTS: [&str; 14] = [
        "{A, B}::AntiCommuting.",
        "g_{a b}::Metric(dimension=4).",
        "ex := @(ex) + B A\n    + C;",
        "sort_product(ex);",
        "grow();",
        "for _ in range(2):\n    grow()",
        "if len(ex) > 3:\n    substitute(ex, $C -> D$);",
        "else:\n    print('otherwise')",
        "    print('indented')",
        "print(random.random(), end=' ')",
        "top.multiplier *= 2",
        "display([ex, 1]); display(ex)",
        "def post_process(ex):\n    sort_sum(ex)",
        "",
    ];
    let start = "import random\nrandom.seed(1)\nex := u.\nkept := v w.\ntop = kept.top()\n\
                 def grow():\n    return substitute(ex, $u -> u + @(kept)$)";
    let mut random = fastrand::Rng::with_seed(17);
    let mut statements = vec![start, "grow();", COSTLY, "grow();", "", "kept;"];
    let mut warm = Worker::start();
    let mut last_work = Vec::new();
    let mut resumed = 0;
    for _ in 0..20 {
        let mut edited = statements.clone();
        edited.insert(random.usize(1..=edited.len()), random.choice(STATEMENTS).unwrap());
        let text = edited.join("\n");
        let run = warm.evaluate(&text);
        let mut cold = Worker::start();
        assert_eq!(observed(&run), observed(&cold.evaluate(&text)), "after editing to:\n{text}");
        if run.summary.outcome == Outcome::Completed {
            resumed += usize::from(work_of(&run) == last_work);
            last_work = work_of(&run);
            statements = edited;
        }
    }
    assert!(resumed > 3, "{resumed}");
}

/// All that does not depend on the clock, the folder or chance.
fn observed(run: &Evaluation) -> String {
    let results = run.results.iter().map(|result| {
        let terms_before = result.expression.as_ref().map(|facts| facts.terms_before);
        (result.first_line, &result.preview, result.times, result.unchanged, terms_before)
    });
    // Remarks of other kinds follow the end of a run, if there is time before the next.
    let remarks = run.events.iter().filter(
        |event| matches!(event, Event::Remark { remark, .. } if remark.kind == RemarkKind::Warning),
    );
    let mut output = run.output();
    if let Some(at) = output.find("work ") {
        output.replace_range(at..at + "work ".len() + 16, "");
    }
    let error = match &run.summary.outcome {
        Outcome::Failed { error } => {
            Some((&error.message, error.trace[0].line, error.trace[0].columns))
        }
        _ => None,
    };
    format!("{:?}", (results.collect::<Vec<_>>(), remarks.count(), output, error))
}
