//! What the worker tells an editor about a run.

use cdbls_runtime::protocol::{Event, Form, Outcome, PREVIEW_CHARACTERS, Request, Stream};

use crate::harness::Worker;

#[test]
fn statements_report_their_results() {
    let script = "ex := (A + B)
      C_{m};
distribute(ex)
substitute(ex, $Z -> Y$);
def work(x):
    sort_sum(x)
for n in range(3):
    work(ex)
n + 1;
display([ex[0], 'x'])
print('hello')
";
    let run = Worker::start().evaluate(script);
    assert_eq!(run.summary.outcome, Outcome::Completed);
    let rows = run.results.iter().map(|result| {
        let terms = result.expression.as_ref().map(|facts| (facts.terms_before, facts.terms));
        (
            result.first_line..=result.last_line,
            result.variable.as_deref(),
            terms,
            result.unchanged,
            result.times,
        )
    });
    let expected = [
        (1..=2, Some("ex"), Some((None, 1)), false, 1),
        (3..=3, Some("ex"), Some((Some(1), 2)), false, 1),
        (4..=4, Some("ex"), Some((Some(2), 2)), true, 1),
        (6..=6, Some("x"), Some((Some(2), 2)), true, 3),
        (8..=8, Some("ex"), Some((Some(2), 2)), true, 3),
        (9..=9, None, None, false, 1),
        (10..=10, None, None, false, 1),
    ];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
    assert_eq!(run.results[1].expression.as_ref().unwrap().free_indices, ["_{m}"]);
    assert_eq!(run.previews()[5..], ["3", "[A C_m, x]"]);
    assert!(run.events.contains(&Event::Output {
        run: 1,
        line: Some(11),
        stream: Stream::Stdout,
        text: "hello\n".into()
    }));
    assert_eq!(run.output(), "hello\n");
}

#[test]
fn no_displayed_value_is_lost_or_given_to_another_statement() {
    let mut worker = Worker::start();
    let library = "display($L$)
def steps(ex):
    print('first', end=' ')
    display(ex)
    display(sort_product(ex))
    substitute(ex, $A -> C$)
";
    worker.folder.write("library.cdb", library);
    let script = "import library
ex := B A.
library.steps(ex)
display(sort_sum(ex))
assert not display('end')
";
    let run = worker.evaluate(script);
    assert_eq!(run.previews(), ["B A", "A B", "C B"]);
    assert!(run.results[2].unchanged);
    assert_eq!(run.output(), "L\nfirst B A\nend\n");
}

#[test]
fn a_long_result_is_cut_and_can_be_paged_until_it_is_forgotten() {
    let mut worker = Worker::start();
    let run = worker.evaluate(
        "y::LaTeXForm(\"\\Upsilon\").\nex = Ex('y = ' + ' - '.join(f'x{n}' for n in range(5000)))\n",
    );
    let result = &run.results[0];
    assert!(result.is_cut && result.preview.chars().count() == PREVIEW_CHARACTERS);
    assert_eq!(result.expression.as_ref().unwrap().terms, 5000);
    assert_eq!(worker.page(result, Form::Input, 4999, 10).unwrap(), ["-x4998", "-x4999"]);
    assert!(worker.page(result, Form::Latex, 0, 1).unwrap()[0].contains(r"\Upsilon"));
    worker.evaluate("1 / 0");
    assert!(worker.page(result, Form::Input, 0, 1).is_some());
    worker.send(&Request::Forget { path: worker.folder.path("main.cdb") });
    assert!(worker.page(result, Form::Input, 0, 1).is_none());
}

#[test]
fn a_change_in_any_pass_counts() {
    let run = Worker::start().evaluate("ex := A.\nconverge(ex):\n    substitute(ex, $A -> B$)\n");
    assert_eq!((run.results[1].times, run.results[1].unchanged), (2, false));
}

#[test]
fn a_long_python_value_comes_whole() {
    let run = Worker::start().evaluate("text = 'ab\\n' * 100;");
    assert_eq!(
        (run.previews(), &run.results[0].whole),
        (vec![&*"ab ".repeat(80)], &Some("ab\n".repeat(100)))
    );
}

#[test]
fn an_error_has_its_columns() {
    let mut worker = Worker::start();
    let run = worker.evaluate("ok := A;\né = $α @ b$\n");
    assert_eq!(run.previews(), ["A"]);
    let place = &run.error().trace[0];
    assert_eq!(
        (&place.path, place.line, place.columns),
        (&worker.folder.path("main.cdb"), 2, Some((8, 9)))
    );
}

#[test]
fn a_displayed_figure_is_saved() {
    let mut worker = Worker::start();
    let module = "class Figure:\n    def savefig(self, file, format):\n        file.write(format.encode())\n";
    worker.folder.write("matplotlib.py", module);
    let run = worker.evaluate("import matplotlib\nmatplotlib.Figure();\n");
    let figure = run.events.iter().find_map(|event| match event {
        Event::Figure { line: 2, path, .. } => std::fs::read_to_string(path).ok(),
        _ => None,
    });
    assert_eq!(figure.as_deref(), Some("png"));
}

#[test]
fn a_misbehaving_script_costs_one_run_at_most() {
    let mut worker = Worker::start();
    assert!(worker.evaluate("input()").error().message.starts_with("EOFError"));
    assert_eq!(worker.evaluate("os.write(1, b'{\\n')").output(), "{\n");
    let child = "import subprocess\nsubprocess.run([sys.executable, '-c', 'import sys; print(len(sys.stdin.read()), end=\"\")'])";
    assert_eq!(worker.evaluate(child).output(), "0");
    assert_eq!(worker.evaluate("sys.exit(4)").summary.outcome, Outcome::Exited { code: 4 });
    assert_eq!(worker.evaluate("os._exit(5)").summary.outcome, Outcome::Exited { code: 5 });
    assert_ne!(worker.evaluate("os.kill(os.getpid(), 9)").summary.outcome, Outcome::Completed);
    assert_ne!(
        worker.evaluate("os.closerange(3, 100)\nex := A;").summary.outcome,
        Outcome::Completed
    );
    assert_eq!(
        worker.evaluate("sys.stdout.close()\nsys.stderr = None").summary.outcome,
        Outcome::Completed
    );
    worker.assert_still_works();
}

#[cfg(unix)]
#[test]
fn a_subprocess_that_is_left_running_ends_with_the_run() {
    let script = "import subprocess
print(subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(1000)']).pid)
";
    let mut worker = Worker::start();
    let run = worker.evaluate(script);
    assert_eq!(run.summary.outcome, Outcome::Completed);
    crate::harness::wait_until(|| crate::harness::has_ended(run.output().trim().parse().unwrap()));
    worker.assert_still_works();
}

#[cfg(unix)]
#[test]
fn a_crash_of_python_is_shown_at_its_line() {
    let script = "import resource\nresource.setrlimit(resource.RLIMIT_CORE, (0, 0))\nf = lambda: os.abort()\nf()\n";
    let run = Worker::start().evaluate(script);
    assert!(run.error().message.contains("Python was killed"));
    assert_eq!(run.error().trace[0].line, 3);
}

#[test]
fn threads_can_share_the_engine() {
    let script = "from concurrent.futures import ThreadPoolExecutor
def square(n):
    return int(Ex(n) * Ex(n))
print(sum(ThreadPoolExecutor(4).map(square, range(100))))
";
    assert_eq!(Worker::start().evaluate(script).output(), "328350\n");
}

#[cfg(unix)]
#[test]
fn forked_processes_keep_their_parents_expressions_and_declarations() {
    let script = "import multiprocessing
{A, B}::AntiCommuting.
shared := B A.
def work(factor):
    return sort_product(factor * shared)
with multiprocessing.get_context('fork').Pool(2) as pool:
    print(*pool.map(work, [$C$, $D$, $2$]), shared, sep=', ')
";
    let run = Worker::start().evaluate(script);
    assert!(run.output().ends_with("-A B C, -A B D, -2A B, B A\n"), "{}", run.output());
    assert_eq!(run.summary.outcome, Outcome::Completed);
}

#[cfg(unix)]
#[test]
fn a_run_gives_way_to_other_programs_in_an_editor_but_not_in_a_terminal() {
    // SAFETY: a plain system call, which changes nothing.
    let ours = unsafe { libc::nice(0) };
    let niceness = |printed: String| printed.trim().parse::<i32>().unwrap();
    assert_eq!(niceness(crate::harness::run("print(os.nice(0))").stdout), ours);
    assert!(
        niceness(Worker::start().evaluate("print(os.nice(0))").output()) >= (ours + 10).min(19)
    );
}

#[cfg(unix)]
#[test]
fn a_forked_process_ends_with_its_own_status_and_error() {
    let script = "for end in lambda: sys.exit(3), lambda: 1 / 0:
    if not os.fork(): end()
    print(os.wait()[1] >> 8)
";
    let ran = crate::harness::run(script);
    assert!(ran.stderr.contains("ZeroDivisionError"), "{ran:?}");
    assert_eq!((ran.code, ran.stdout.lines().last()), (Some(0), Some("1")));
    assert!(ran.stdout.starts_with("3\n"), "{ran:?}");
}

#[test]
fn python_values_that_hold_maths_come_as_formulas() {
    let script = r"x = symbols('x')
x**2;
[$\alpha$, x / 2, 3, 'a_b', [x]];
display({x: $B$})
LaTeXString('y^2');
[1, 'plain'];
";
    let run = Worker::start().evaluate(script);
    let formulas: Vec<_> = run.results.iter().map(|result| result.latex.join(" | ")).collect();
    let list = r"\alpha | \frac{x}{2} | 3 | \text{a\_b} | \left[x\right]";
    assert_eq!(formulas, ["x^{2}", list, "x : B", "y^2", ""]);
}

#[test]
fn plots_are_reported_at_the_line_that_shows_them() {
    let script = "import matplotlib.pyplot as plt
plt.plot([0, 1]); plt.figure(); plt.plot([1, 0])
plt.show()
plt.subplots()[0].show()
sympy.plot(symbols('x')**2);
later = sympy.plot(symbols('x')**3, show=False)
later;
plt.show()
";
    let run = Worker::start().evaluate(script);
    let lines = run.events.iter().filter_map(|event| match event {
        Event::Figure { line, .. } => Some(*line),
        _ => None,
    });
    assert_eq!(lines.collect::<Vec<_>>(), [3, 3, 4, 5, 7], "{:?}", run.summary);
    assert!(run.results.is_empty(), "{:?}", run.results);
}
