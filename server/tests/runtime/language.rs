//! What a script can do: statements, hooks, scopes, imports and errors.

use crate::harness::{Folder, check, run};

#[test]
fn statements_display_and_set_the_last_result() {
    check(
        r#"
A_{m n}::Symmetric;  #> Property Symmetric attached to A_{m n}.
ex := A + \alpha;    #> A + α
substitute(_, $A -> B$)
ex;                  #> B + α
n = 3;               #> 3
[ex, [n, "s"]];      #> [B + α, [3, s]]
square(x) := @(x)**2 + @(n).
square($a + b$);     #> (a + b)**2 + 3
LaTeXString("x^2");  #> x^2
"#,
    );
}

#[test]
fn converge_repeats_until_nothing_changes() {
    check(
        "
ex := f(f(f(x))).
converge(ex):
    substitute(_, $f(x) -> x$, deep=False)
    substitute(_, $f(f(X??)) -> f(X??)$, deep=False)
ex;  #> x
",
    );
}

#[test]
fn post_process_is_found_in_the_caller_and_survives_an_exception() {
    check(
        "
def lazy():
    def post_process(ex):
        pass
    return $A - A$
lazy();   #> A-A
$A - A$;  #> 0
def post_process(ex):
    assert ex.head() != 'bad'
    sort_product(ex)
try:
    $bad(x)$
except AssertionError:
    $B A$;  #> A B
",
    );
}

#[test]
fn a_scope_hides_the_global_declarations() {
    check(
        "
{A, B}::AntiCommuting.
def inner():
    __cdbkernel__ = create_scope()
    x::Coordinate.
    return sort_product($B A$)
inner();                    #> A B
sort_product($B A$);        #> -A B
print(Coordinate.get($x$))  #> None
",
    );
}

#[test]
fn post_process_works_in_the_scope_of_its_step() {
    check(
        "
def inner():
    __cdbkernel__ = create_scope()
    {A, B}::AntiCommuting.
    def post_process(ex):
        sort_product(ex)
    return $B A$
inner();  #> -A B
",
    );
}

#[test]
fn post_process_in_one_thread_does_not_switch_it_off_in_another() {
    check(
        "
import threading
def post_process(ex):
    if ex.head() == 'f':
        other = threading.Thread(target=lambda: print($B A$))  #> A B
        other.start()
        other.join()
    sort_product(ex)
$f(x)$
",
    );
}

#[test]
fn code_can_be_lowered_and_timed_from_python() {
    check(
        "
watch = Stopwatch()
print(watch)  #> 0s and 0us
watch.start()
exec(cdb2python_string('ex := A + A;', True))  #> 2A
watch.stop()
watch.seconds() + watch.useconds() > 0;  #> True
",
    );
}

#[test]
fn bad_maths_raises_when_it_is_reached() {
    check(
        "
if False:
    ex := A + (.
for text in ['A_{a} + B_{b}', '@(missing)']:
    try:
        Ex(text)
    except RuntimeError as error:
        print(error)
#> Free indices in different terms in a sum do not match.
#> Python object 'missing' does not exist.
",
    );
}

#[test]
fn imports_find_files_beside_the_script() {
    let main = "def post_process(ex):\n    print('own hook')\n\
                from shapes import *\nimport plain, random\nsort_product(swapped);\nplain.twice('C');\nsys.argv;\n";
    let folder = Folder::with(&[
        ("work/main.cdb", main),
        ("work/shapes.cdb", "{A, B}::AntiCommuting;\nswapped := B A;\n"),
        ("work/shapes.py", "raise ImportError"),
        ("work/plain.py", "import cadabra2\ndef twice(x):\n    return cadabra2.Ex(f'{x} + {x}')\n"),
    ]);
    let ran = folder.cdbls(&["run", "work/main.cdb", "--watch", "é"]);
    assert_eq!(ran.stdout, "own hook\n-A B\nC + C\n[work/main.cdb, --watch, é]\n", "{ran:?}");
}

#[test]
fn a_script_imports_nothing_heavy_and_starts_with_the_names_that_the_linter_knows() {
    let ran = run(
        "print(*globals())\nprint({'sympy', 'fractions', 'traceback', 'socket'} & set(sys.modules))",
    );
    let (names, modules) = ran.stdout.split_once('\n').unwrap();
    assert_eq!(modules, "set()\n");
    let names: Vec<_> = names
        .split(' ')
        .filter(|name| !name.starts_with("__") || name.starts_with("__cdb"))
        .collect();
    let algorithms = cdbls_catalogue::ALGORITHMS.iter().map(|algorithm| algorithm.name);
    let properties = cdbls_tensor::PROPERTIES.iter().map(|property| property.kind.name());
    let known: Vec<_> =
        cdbls_syntax::predefined_names().chain(algorithms).chain(properties).collect();
    let differing: Vec<_> = names
        .iter()
        .chain(&known)
        .filter(|name| names.contains(name) != known.contains(name))
        .collect();
    assert!(differing.is_empty(), "{differing:?}");
}

#[test]
fn lazy_names_behave_as_the_real_ones() {
    check(
        "
print(isinstance(Path('a'), Path), issubclass(type(Path()), Path))  #> True True
datetime.date(2000, 1, 2);  #> 2000-01-02
print(sys.version_info < (3, 10) or isinstance(None, Path | None) and isinstance(1, int | Path))  #> True
import pydoc
'one axis for each variable' in pydoc.render_doc(nevaluate);  #> True
",
    );
}

#[test]
fn an_error_shows_the_users_lines_and_none_of_the_hosts() {
    let folder = Folder::with(&[
        ("main.cdb", "import library\nprint('before')\nlibrary.build();\n"),
        ("library.cdb", "def build():\n    return $α + B_{b}$\n"),
    ]);
    let ran = folder.cdbls(&["run", "main.cdb"]);
    assert_eq!((ran.code, ran.stdout.as_str()), (Some(1), "before\n"));
    for part in [
        "RuntimeError: Free indices",
        "library.cdb:2:13",
        "return $α + B_{b}$",
        "in build",
        "main.cdb:3",
    ] {
        assert!(ran.stderr.contains(part), "{part} is not in {}", ran.stderr);
    }
    assert!(!ran.stderr.contains("cadabra2") && !ran.stderr.contains("__cdb"), "{}", ran.stderr);
}

#[test]
fn every_kind_of_fault_is_shown_at_its_line() {
    for (line, message) in [
        ("x = (1,\n", "SyntaxError"),
        ("ex = $A + B\n", "SyntaxError"),
        ("ex := A + B\n", "SyntaxError"),
        ("ex := A_{m} + B;\n", "RuntimeError"),
        ("sys.modules['sympy'] = None; symbols('x')\n", "-m pip install sympy"),
        ("print(missing)\n", "NameError"),
        ("substitute($A$)\n", "TypeError: substitute()"),
        ("substitute($A$, 'A -> B')\n", "TypeError: substitute()"),
        ("sort_sum($A$, depht=1)\n", "depht"),
        ("f = lambda: f(); f()\n", "RecursionError"),
    ] {
        let ran = run(&format!("# first\n{line}"));
        assert_eq!(ran.code, Some(1), "{ran:?}");
        assert!(
            ran.stderr.contains(message) && ran.stderr.contains("main.cdb:2"),
            "{}",
            ran.stderr
        );
        assert!(ran.stderr.lines().count() < 40, "{}", ran.stderr);
    }
}

#[test]
fn super_is_a_position_and_still_pythons_own() {
    check(
        "
class Named(dict):
    def __init__(self):
        super().__init__(position=super)
        super(Named, self).update(number=int(super))
print(Named(), $A^{m}$[0].top().parent_rel == super)  #> {'position': <parent_rel_t.super: 1>, 'number': 1} True
",
    );
}

#[test]
fn a_comprehension_works_in_the_scope_of_its_function() {
    check(
        "
def inner(factor):
    __cdbkernel__ = create_scope()
    {A, B}::AntiCommuting.
    print(*[sort_product($B A @(n)$) for n in [2]], *(sort_product($B A @(factor)$) for _ in [0]))
inner(3)  #> -2A B -3A B
print(*[$@(n) x$ for n in [4]])  #> 4x
",
    );
}

#[test]
fn files_with_the_names_of_pythons_own_modules_are_never_run_by_accident() {
    let names =
        ["__future__", "select", "linecache", "traceback", "token", "numbers", "array", "stat"];
    let folder = Folder::with(&[(
        "main.cdb",
        "sys.modules['gmpy2'] = None\n$2/3 A$.mult();\nnevaluate($2$, {});\n1 / 0\n",
    )]);
    for name in names {
        folder.write(&format!("{name}.py"), "print('run by accident')");
    }
    for command in ["run", "cadabra2"] {
        let ran = folder.cdbls(&[command, "main.cdb"]);
        assert_eq!(ran.stdout, "2/3\n2\n", "{ran:?}");
        assert!(ran.stderr.contains("ZeroDivisionError"), "{ran:?}");
    }
}

#[test]
fn the_embedded_modules_import_each_other_in_no_circle() {
    check(
        r#"
import _cdbls, ast, graphlib
def name_of(file):
    return file[:-3].replace('/', '.').removesuffix('.__init__')
modules = set(map(name_of, _cdbls.sources))
imports = {}
for file, source in _cdbls.sources.items():
    found = imports[name_of(file)] = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            package = file.split('/')[:-node.level] if node.level else []
            base = '.'.join([*package, *filter(None, [node.module])])
            named = [f'{base}.{alias.name}' for alias in node.names]
            found |= {name if name in modules else base for name in named}
        elif isinstance(node, ast.Constant) and str(node.value).startswith('cadabra2._'):
            found.add(node.value)
order = [name for name in graphlib.TopologicalSorter(imports).static_order() if name in modules]
order.index('cadabra2._requests') < order.index('cadabra2._expression') < order.index('cadabra2');  #> True
"#,
    );
}
