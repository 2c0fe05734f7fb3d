//! Past a limit a run fails at its statement, and the worker lives on.

use crate::harness::{Evaluation, Folder, Worker};

#[track_caller]
fn assert_fails_at(run: &Evaluation, line: usize, message: &str) {
    let error = run.error();
    assert!(error.message.contains(message), "{error:?}");
    assert_eq!(error.trace.last().map(|place| place.line), Some(line), "{error:?}");
}

#[test]
fn size_of_a_file() {
    let folder = Folder::with(&[("main.cdb", "\nimport huge\n")]);
    let huge = std::fs::File::create(folder.path("huge.cdb")).unwrap();
    huge.set_len(cdbls_syntax::source::MAX_FILE_SIZE as u64 + 1).unwrap();
    for (arguments, code, place) in [
        (["run", "huge.cdb"], 2, "huge.cdb"),
        (["check", "huge.cdb"], 2, "huge.cdb"),
        (["run", "main.cdb"], 1, "main.cdb:2"),
    ] {
        let ran = folder.cdbls(&arguments);
        assert_eq!(ran.code, Some(code), "{ran:?}");
        assert!(
            ran.stderr.contains("larger than the limit of 64") && ran.stderr.contains(place),
            "{ran:?}"
        );
    }
}

#[test]
fn nesting_as_written() {
    let mut worker = Worker::start();
    let script = format!("\nex := {}x{};\n", "f(".repeat(100_000), ")".repeat(100_000));
    assert_fails_at(&worker.evaluate(&script), 2, "nested more than 256 levels");
    worker.assert_still_works();
}

#[test]
fn rounds_of_converge() {
    let mut worker = Worker::start();
    let run = worker
        .evaluate("ex := A.\nrules := A -> B, B -> A.\nconverge(ex):\n    substitute(ex, rules)\n");
    assert_fails_at(&run, 3, "still changes after 10000 rounds");
    worker.assert_still_works();
}

#[test]
fn growth_under_repeat_and_converge() {
    let mut worker = Worker::start();
    let start = "ex := f(A).\nrule := f(X??) -> f(g(X??, X??)).\n";
    for repeated in [
        "substitute(ex, rule, repeat=True, deep=False)\n",
        "converge(ex):\n    substitute(ex, rule, deep=False)\n",
    ] {
        assert_fails_at(&worker.evaluate(&format!("{start}{repeated}")), 3, "keeps growing");
    }
    worker.assert_still_works();
}

#[test]
fn rounds_of_an_algorithm_written_in_python() {
    let script =
        "from cdb.utils.develop import algo\nalgo(lambda node: changed)($A$, repeat=True)\n";
    assert_fails_at(&Worker::start().evaluate(script), 2, "still changes after 10000 rounds");
}

#[test]
fn captured_output() {
    let mut worker = Worker::start();
    let run = worker.evaluate("text = 'x' * 100_000\nwhile True: print(text)\n");
    assert_fails_at(&run, 2, "printed more than 16 MB");
    assert!(run.output().len() <= 16 << 20);
    worker.assert_still_works();
}

#[test]
fn memory_in_python_and_in_the_engine() {
    let mut worker = Worker::with_environment(&[("CDBLS_MEMORY_LIMIT", "100")]);
    let in_python = "kept = []\nwhile len(kept) < 2000: kept.append(b'x' * 2**20); __import__('time').sleep(0.001)\n";
    let in_engine = "ex = Ex('(a + b + c + d + e + f + g + h + i + j) ' * 7)\ndistribute(ex)\n";
    let in_one_call = "import itertools\nlist(itertools.repeat(0, 4 * 10**7)).sort()\n";
    for script in [in_python, in_one_call, in_engine] {
        assert_fails_at(&worker.evaluate(script), 2, "more than 100 MB");
        worker.assert_still_works();
    }
}

#[test]
fn depth_built_up_from_python() {
    let mut worker = Worker::start();
    for script in [
        "ex := x.\nwhile True: ex = $f(@(ex))$\n",
        "ex := x.\nwhile True: ex = (ex + $y$) * $z$\n",
        "node = $x$.top()\nwhile True: node = node.append_child($f$)\n",
    ] {
        assert_fails_at(&worker.evaluate(script), 2, "levels deep");
    }
    worker.assert_still_works();
}

#[test]
fn rounds_terms_numbers_and_groups_in_one_step() {
    let mut worker = Worker::start();
    let overlapping =
        "T{#}::TableauSymmetry(shape={9}, indices={0,1,2,3,4,5,6,7,8}, shape={2}, indices={8,9}).";
    for (first, second, message) in [
        ("ex := A.", "substitute(ex, $A -> 2 A$, repeat=True)", "not settled after 10000 rounds"),
        ("ex = Ex('(a + b + c + d) ' * 13)", "distribute(ex)", "more than 50000000 terms"),
        ("n = 10**9", "ex := (3 x)**@(n).", "is too large"),
        (overlapping, "canonicalise($T_{b a c d e f g h i j}$)", "too large a group"),
    ] {
        assert_fails_at(&worker.evaluate(&format!("{first}\n{second}\n")), 2, message);
    }
    worker.assert_still_works();
}

#[test]
fn arrangements_of_a_term_and_points_of_a_grid() {
    let mut worker = Worker::start();
    let ring = "{j, i#}::Indices.\nS{#}::Symmetric.\n\
        canonicalise(Ex(' '.join(f'S_{{i{n} i{(n + 1) % 3000}}}' for n in range(3000))))\n";
    assert_fails_at(&worker.evaluate(ring), 3, "too many equally good arrangements");
    let grid = "nevaluate($u v w$, {$u$: range(600), $v$: range(600), $w$: range(600)})\n";
    assert_fails_at(&worker.evaluate(grid), 1, "grid of more than");
    worker.assert_still_works();
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_memory_gives_an_error_and_no_abort() {
    let script = "ex = Ex('(a + b + c + d + e + f + g + h + i + j) ' * 7)\ndistribute(ex)\n";
    let folder = Folder::with(&[("main.cdb", script)]);
    let mut command = folder.command(&["run", "main.cdb"]);
    let cap = libc::rlimit { rlim_cur: 1800 << 20, rlim_max: 1800 << 20 };
    // SAFETY: between fork and exec there is only one plain system call.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, move || {
            libc::setrlimit(libc::RLIMIT_AS, &cap);
            Ok(())
        });
    }
    // Each thread's stack counts towards the cap.
    let ran = crate::harness::finish(command.env("RAYON_NUM_THREADS", "2").spawn().unwrap());
    assert_eq!(ran.code, Some(1), "{ran:?}");
    assert!(
        ran.stderr.contains("more than 600 MB") && ran.stderr.contains("main.cdb:2"),
        "{ran:?}"
    );
}
