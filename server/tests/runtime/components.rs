//! Components, and the bridge to SymPy. The tests of the bridge need SymPy, and one needs a C
//! compiler.

use std::process::Command;

use crate::harness::{Folder, Worker, check, finish, run};

const WITHOUT_SYMPY: &str = "sys.modules['sympy'] = None\n";

const SPHERE: &str = r"
{\theta, \phi}::Coordinate.
{a, b, c, d}::Indices(values={\theta, \phi}, position=fixed).
\partial{#}::PartialDerivative.
g^{a b}::InverseMetric.
metric := {g_{\theta \theta} = r**2, g_{\phi \phi} = r**2 \sin(\theta)**2}.
complete(metric, $g^{a b}$)
Gamma := \Gamma^{a}_{b c} = 1/2 g^{a d} (\partial_{b}{g_{d c}} + \partial_{c}{g_{b d}} - \partial_{d}{g_{b c}}).
evaluate(Gamma, metric, rhsonly=True)
";

#[test]
fn the_black_hole_example_needs_no_sympy() {
    let example = include_str!("../../../examples/black-hole.cdb");
    let comparison = r"
x := a \cos(\theta).
known := 48 M**2 (r**6 - 15 r**4 @(x)**2 + 15 r**2 @(x)**4 - @(x)**6) / (r**2 + @(x)**2)**6.
print(rhs(ricci), simplify(rhs(kretschmann) - known))
";
    let ran = run(&[WITHOUT_SYMPY, example, comparison].concat());
    assert_eq!((ran.stderr.as_str(), ran.stdout.lines().last()), ("", Some("0 0")));
}

#[test]
fn an_editor_gets_components_named_and_sorted_as_their_tensor_has_them() {
    let evaluation = Worker::start().evaluate(SPHERE);
    let wanted = "Γ^θ_φφ = −sin θ cos θ, Γ^φ_θφ = 1/tan θ, Γ^φ_φθ = 1/tan θ";
    assert_eq!(evaluation.previews().last(), Some(&wanted));
}

#[test]
fn entries_are_read_with_the_component_package() {
    let script = r"
from cdb.core.component import *
print(get_component(Gamma, $\theta, \phi, \phi$)) #> Γ^{θ}_{φ φ} = -sin(θ) cos(θ)
print(get_component(Gamma[1], $\theta, \theta, \theta$)) #> 0
print(len(components_to_subrule(Gamma)), components_to_subrule(Gamma)[0]) #> 3 Γ^{φ}_{θ φ} → (tan(θ))**(-1)
vector = evaluate($v_{a}$, $v_{\theta} = 0, v_{\phi} = 1$)
print(remove_zero_components(vector).input_form()) #> \components_{a}({{\phi} = 1})
";
    check(&[WITHOUT_SYMPY, SPHERE, script].concat());
}

#[test]
fn no_name_turns_into_something_of_sympys() {
    check(
        r"
print(map_sympy($E I I \zeta \vartheta vartheta \beta N$)) #> E (I)**2 β N \vartheta vartheta ζ
print(map_sympy($\Gamma(3) + \zeta(2) + \hat{x} \hat{x}$)) #> Γ(3) + (\hat{x})**2 + ζ(2)
print(map_sympy($\exp(\iu \pi) + \arctan(1)$)) #> -1 +  1/4 π
print(sorted(map(str, $\theta + E + A_{1}$._sympy_().free_symbols))) #> ['DN1', 'E', 'theta']
",
    );
}

#[test]
fn sympy_works_on_each_scalar_and_on_what_our_algebra_lacks() {
    check(
        r"
t::Coordinate.
{a, b}::Indices(values={t}).
D{#}::Derivative(t).
u::Depends(t).
print(map_sympy($v_{a} (x**2 - 1) y$, 'factor')) #> v_{a} y (x-1) (x + 1)
print(map_sympy($p x + q x = 0$, 'collect', 'x')) #> x (p + q) = 0
print(map_sympy(evaluate($v_{a}$, $v_{t} = t**3$), 'diff', 't').input_form()) #> \components_{a}({{t} = 3(t)**2})
print(simplify($\int{\cos(x)}{x} + D{u**2}$)) #> 2u D(u) + sin(x)
\partial{#}::PartialDerivative.
w::Depends(\partial{#}).
print(map_sympy($\partial_{t}{t w}$)) #> t \partial_{t}(w) + w
ex := p u + q u.
bridge = SympyBridge(ex)
bridge.from_sympy(sympy.factor(bridge.to_sympy()))
print(ex) #> u (p + q)
print(sympy.solve($x**2 = 4$, $x$)) #> [(-2,), (2,)]
",
    );
}

#[test]
fn the_sympy_packages_use_the_declarations_of_their_caller() {
    check(
        r"
from cdb.sympy.calculus import *
from cdb.sympy.solvers import *
def growth():
    __cdbkernel__ = create_scope()
    t::Coordinate.
    \partial{#}::PartialDerivative.
    u::Depends(t).
    return dsolve($\partial_{t}{u} = u$, $u$)
print(growth()) #> u = \exp(t) C1
print(diff($y = x**3$, $x$, 2), integrate($x$, ($x$, 0, 2))) #> 0 = 6x 2
print(limit($\sin(x)/x$, $x$, 0), series($\exp(x)$, $x$, 0, 2)) #> 1 1 + x + \bigO((x)**2)
print(solve($x**2 = 4$, $x$)) #> {{x → -2}, {x → 2}}
print(linsolve($x + y = 1, x - y = 3$, $x, y$)) #> {{x → 2, y → -1}}
",
    );
}

#[test]
fn a_setting_hands_all_scalars_to_sympy() {
    let ours = r"print(simplify($\sin(x) \cos(x)$)) #> sin(x) cos(x)";
    let theirs = r"print(simplify($\sin(x) \cos(x)$)) #>  1/2 sin(2x)";
    check(&[ours, "__cdbkernel__.sympy_scalars = True", theirs].join("\n"));

    let folder = Folder::with(&[("main.cdb", &[SPHERE, "print(Gamma[1][3][2][1])"].concat())]);
    let child =
        folder.command(&["run", "main.cdb"]).env("CDBLS_SYMPY_SCALARS", "1").spawn().unwrap();
    assert_eq!(finish(child).stdout, " -  1/2 sin(2θ)\n");
}

#[test]
fn a_failure_shows_what_was_sent_and_a_missing_sympy_how_to_install_it() {
    let failed = run("map_sympy($v_{a} (x + y)$, 'series')");
    assert!(failed.stderr.contains("SymPy failed on series((x + y))"), "{}", failed.stderr);
    let missing = run(&[WITHOUT_SYMPY, r"simplify($\int{x}{x}$)"].concat());
    assert!(missing.stderr.contains("pip install sympy"), "{}", missing.stderr);
}

#[test]
fn exported_c_gives_the_known_christoffel_symbols() {
    let export = r#"
from cdb.core.component import get_component
entries = [rhs(get_component(Gamma, values)) for values in ($\theta, \phi, \phi$, $\phi, \theta, \phi$)]
shared, results = sympy.cse([entry._sympy_() for entry in entries])
lines = [f"double {name} = {sympy.ccode(value)};" for name, value in shared]
lines += [f'printf("%.12f ", {sympy.ccode(value)});' for value in results]
header = ['#include <math.h>', '#include <stdio.h>', 'int main(void) { volatile double theta = 0.7;']
Path("sphere.c").write_text("\n".join([*header, *lines, "}"]))
"#;
    let folder = Folder::with(&[("main.cdb", &[SPHERE, export].concat())]);
    assert_eq!(folder.cdbls(&["run", "main.cdb"]).stderr, "");

    let program = folder.path("sphere").with_extension(std::env::consts::EXE_EXTENSION);
    let mut compiler = Command::new(std::env::var_os("CC").unwrap_or_else(|| "cc".into()));
    assert!(
        compiler
            .arg(folder.path("sphere.c"))
            .arg("-o")
            .arg(&program)
            .arg("-lm")
            .status()
            .unwrap()
            .success()
    );
    let printed = String::from_utf8(Command::new(program).output().unwrap().stdout).unwrap();
    let theta = 0.7_f64;
    assert_eq!(printed, format!("{:.12} {:.12} ", -theta.sin() * theta.cos(), 1.0 / theta.tan()));
}

#[test]
fn assumptions_belong_to_a_scope_and_a_contradiction_is_not_kept() {
    let script = r"
from cdbls import assume
def root():
    return simplify($\sqrt{(r - M)**2}$)
def outside():
    __cdbkernel__ = create_scope()
    assume($M > 0, r > 2 M$)
    return simplify($\sqrt{(r - M)**2}$)
print(root(), outside(), root()) #> ((M-r)**2)**( 1/2 ) -M + r ((M-r)**2)**( 1/2 )
assume($0 < r < M$)
try:
    assume($x > 0, r > M$)
except RuntimeError as error:
    print(str(error).splitlines()[0]) #> The assumptions contradict each other.
print(root(), simplify($\sqrt{x**2}$) == $x$) #> M-r False
";
    check(&[WITHOUT_SYMPY, script].concat());
}

#[test]
fn sympy_is_told_of_assumptions() {
    check(
        r"
from cdbls import assume
assume($k > 0, y > k$)
print($k + y$._sympy_().is_positive) #> True
print(map_sympy($\int{\exp(-k x)}{x, 0, \infty}$)) #> (k)**(-1)
print(simplify($Ei(k) \abs(k - y) + Ei(k) k$)) #> y Ei(k)
",
    );
}
