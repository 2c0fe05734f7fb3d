//! cdbls in the place of Cadabra's Python package, and of its command.

use std::io::Write;

use crate::harness::{Folder, Ran, finish};

fn python(script: &str) -> Ran {
    Folder::with(&[("main.py", script)]).cdbls(&["python", "main.py"])
}

#[track_caller]
fn assert_prints(ran: Ran, expected: &str) {
    assert_eq!((ran.code, ran.stdout.as_str()), (Some(0), expected), "{ran:?}");
}

#[test]
fn plain_python_has_no_post_process_until_it_asks_for_one() {
    let script = "from cadabra2 import *
print(Ex('u + u'), 'display' in globals());
def post_process(__cdbkernel__, ex):
    sort_product(ex)
print(Ex('v u + u v'))
from cadabra2_defaults import *
display(Ex('u + u'))
from cdb.core.manip import swap_sides
display(swap_sides(Ex('u = v')))
";
    assert_prints(python(script), "u + u False\nu v + u v\n2u\nv = u\n");
}

#[test]
fn each_module_has_its_own_scope_unless_it_takes_the_shared_one() {
    let module = "from cadabra2 import *\ndef swap(): return sort_product(Ex('B A'))\n";
    let main = "import cadabra2, own, cadabra2_defaults, library, shared
print(own.swap(), shared.swap(), cadabra2.sort_product(cadabra2.Ex('B A')))
";
    let folder = Folder::with(&[
        ("main.py", main),
        ("library.cdb", "{A, B}::AntiCommuting;\n"),
        ("own.py", module),
        ("shared.py", &format!("{module}from cadabra2 import __cdbkernel__\n")),
    ]);
    assert_prints(folder.cdbls(&["python", "main.py"]), "A B -A B A B\n");
}

#[test]
fn pythons_arguments_and_status_are_its_own() {
    let test = "import cadabra2, unittest
class Test(unittest.TestCase):
    def test(self): self.assertEqual(len(cadabra2.Ex('a + b')), 2)
";
    let folder = Folder::with(&[("test_sum.py", test)]);
    assert!(folder.cdbls(&["python", "-m", "unittest"]).stderr.contains("Ran 1 test"));
    assert_eq!(folder.cdbls(&["python", "-c", "import cadabra2; exit(7)"]).code, Some(7));
    assert!(folder.cdbls(&["python", "--help"]).stdout.contains("PYTHONPATH"));
}

#[test]
fn a_program_can_run_cadabra_code_itself() {
    let script = "import cadabra2, pathlib
names = {'__cdbkernel__': cadabra2.__cdbkernel__}
exec(pathlib.Path(cadabra2.__file__).with_name('cadabra2_defaults.py').read_text(), names)
for shows in True, False:
    exec(cadabra2.cdb2python_string('ex := A + A;', shows, ''), names)
data = cadabra2.ConvertData()
for line in 'ex := B +', 'B;':
    python = cadabra2.convert_line(line, data, True)[1]
exec(python, names)
";
    assert_prints(python(script), "2A\n2B\n");
}

#[test]
fn a_warning_names_the_users_line() {
    let ran = python("from cadabra2 import *\nMetric(Ex('g_{a b}'), Ex('dimension=4'))\n");
    assert!(ran.stderr.contains("main.py:2: warning: Metric ignores"), "{ran:?}");
}

#[test]
fn child_processes_work_however_they_are_started() {
    let body = "import multiprocessing
AntiCommuting(Ex('{A, B}'))
def work(factor):
    return sort_product(factor * Ex('B A'))
if __name__ == '__main__':
    for method in sorted(multiprocessing.get_all_start_methods()):
        with multiprocessing.get_context(method).Pool(1) as pool:
            print(*pool.map(work, [Ex('C'), Ex(2)]), sep=', ')
";
    let folder = Folder::with(&[
        ("main.py", &format!("from cadabra2 import *\n{body}")),
        ("main.cdb", &format!("unused := x.\n{body}")),
    ]);
    let expected = "-A B C, -2A B\n".repeat(if cfg!(windows) { 1 } else { 3 });
    for arguments in [["python", "main.py"], ["run", "main.cdb"], ["cadabra2", "main.cdb"]] {
        assert_prints(folder.cdbls(&arguments), &expected);
    }
    assert_eq!(folder.cdbls(&["run", "--timings", "main.cdb"]).stdout, expected);
}

#[cfg(unix)]
#[test]
fn an_exception_from_a_signal_stops_the_step_and_the_session_goes_on() {
    let script = "from cadabra2 import *
import signal
signal.signal(signal.SIGALRM, signal.default_int_handler)
kept = Ex('B A')
many = Ex(' + '.join(f'x{n} A' for n in range(5000)))
rule = Ex('A -> 2 A')
def endless_step():
    substitute(many, rule, repeat=True)
def small_calls():
    while True:
        assert str(Ex('u v')) == 'u v' and len(many.top().ex()) == 5000
for round, work in enumerate([endless_step, *[small_calls] * 30]):
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2 / (1 + 5 * round), 0.5)
        work()
    except KeyboardInterrupt:
        signal.setitimer(signal.ITIMER_REAL, 0)
        assert str(sort_product(kept.copy())) == 'A B'
print(kept)
";
    assert_prints(python(script), "B A\n");
}

#[cfg(target_os = "linux")]
#[test]
fn the_engine_ends_with_its_python_even_in_the_middle_of_a_step() {
    let script = "from cadabra2 import *
import os, pathlib, signal
for process in pathlib.Path('/proc').glob('[0-9]*/stat'):
    try:
        if process.read_text().rpartition(')')[2].split()[1] == str(os.getpid()):
            print(process.parent.name, flush=True)
    except OSError:
        pass
many = Ex(' + '.join(f'x{n} A' for n in range(5000)))
signal.alarm(1)
substitute(many, Ex('A -> 2 A'), repeat=True)
";
    let engine = python(script).stdout.trim().parse().unwrap();
    crate::harness::wait_until(|| crate::harness::has_ended(engine));
}

#[test]
fn the_command_runs_files_with_cadabras_options() {
    let folder = Folder::with(&[
        ("main.cdb", "ex := A + A;\nprint(sys.argv[1:])\n"),
        ("bad.cdb", "print('before')\nex := A_{m} + B;\n"),
    ]);
    assert_prints(folder.cdbls(&["cadabra2", "-q", "-n", "main.cdb", "x"]), "2A\n['x']\n");
    assert_prints(folder.cdbls(&["cadabra2", "-w", "main.cdb"]), "[]\n");
    let ran = folder.cdbls(&["cadabra2", "bad.cdb"]);
    assert_eq!((ran.code, ran.stdout.as_str()), (Some(1), "before\n"));
    assert!(ran.stderr.contains("bad.cdb\", line 2") && !ran.stderr.contains("cdbls"), "{ran:?}");
    for wrong in ["missing.cdb", "--unknown"] {
        let ran = folder.cdbls(&["cadabra2", wrong]);
        assert!(ran.code == Some(2) && ran.stderr.contains(wrong), "{ran:?}");
    }
}

#[test]
fn the_prompt_reads_statements_of_several_lines_and_survives_errors() {
    let input = "{A, B}::AntiCommuting.
ex := B A
    + C;
missing
for n in range(2):
    print(n)
twice(x) := 2 @(x).
if False:
    pass
else:
    sort_product(_);

twice(ex)
";
    let folder = Folder::with(&[]);
    let mut child = folder.command(&["cadabra2", "-q"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let ran = finish(child);
    assert!(ran.stderr.contains("NameError"), "{ran:?}");
    assert_prints(ran, "B A + C\n0\n1\n-A B + C\n-2A B + 2C\n");
}
