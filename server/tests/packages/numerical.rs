//! Numerical evaluation from Python. Some of these need NumPy, SymPy and matplotlib.

use crate::harness::{check, run};

#[test]
fn each_variable_is_an_axis() {
    check(
        r"
nevaluate($u + k V_{1}$, {$u$: [1, 2], $k$: 10, $V_{1}$: [0, 1, 2]});   #> [[[1, 11, 21]], [[2, 12, 22]]]
nevaluate($\sqrt{u}$, {$u$: [4, -9, 2j]});             #> [2 + 0i, 0 + 3i, 1 + 1i]
nevaluate(Im($\exp(\iu \pi/6)$), {});                  #> 0.5
print(nrange({$k$: 1, $u$: (0, $\pi$)})[1].shape)      #> (100,)
nval($\cos(u) v + \sqrt{2}$, {$u$: 0});                #> v + 1.41421
round(nintegrate($k u**2$, {$k$: 2, $u$: (0, 3)}), 9); #> 18.0
import numpy
numpy.array($2**3/16$).tolist();                       #> 0.5
numpy.array(nevaluate($u v$, {$u$: numpy.arange(2), $v$: [1, 1j]})).tolist();   #> [[0j, 0j], [(1+0j), 1j]]
",
    );
}

#[test]
fn algorithms_take_numpys_values() {
    check("import numpy\ndistribute($A (B + C)$, deep=numpy.True_);  #> A B + A C\n");
}

#[test]
fn a_missing_value_is_named() {
    let ran = run(r"nevaluate($u + 2 W_{1}$, {$u$: 1})");
    assert!(ran.stderr.contains("give `W_{1}` a value"), "{ran:?}");
}

#[test]
fn solutions_of_differential_equations_are_expressions() {
    check(
        r"
fall = first_order_form($\ddot{h} + g = 0$)
solution = ndsolve(fall, {$h$: 5, $g$: 10}, ($t$, 0, 9), $h < 0$)
solution;                                              #> {h =  (NInterpolatingFunction), h' =  (NInterpolatingFunction)}
round(function_domain(solution)[$t$][1], 9);           #> 1.0
energy = substitute($h'**2/2 + 10 h$, solution)
nevaluate(energy, {$t$: [0, 0.3, 1]});                 #> [50, 50, 50]
",
    );
}

#[test]
fn the_numeric_package() {
    check(
        r#"
from cdb.numeric.evaluate import *
from cdb.numeric.integrate import *
print(float(evalf($u**2/v$, $u -> 3, v = 2$)))         #> 4.5
print(lambdify($k u, u + v$, $u, v$, {$k$: 5})(2, 1))  #> [10, 3]
table = integrate_ode([$k t$], $t, y$, [1, 1], 2, 0.4, {$k$: 2})
print(table["t"].round(6), table["y"].round(6))        #> [1.  1.4 1.8 2. ] [1.   1.96 3.24 4.  ]
"#,
    );
}

#[test]
fn plots_are_figures() {
    check(
        r#"
matplotlib.use("Agg")
from cdb.graphics.plot import *
figure = plot($\alpha = k u**2$, {$k$: 2, $u$: (0, 2)}, samples=3, xlabel="u", yrange=[0, 9])
axes = parametric_plot($u$, $-u$, ($u$, 0, 1), samples=2, fig=figure).gca()
print([line.get_xydata().tolist() for line in axes.lines])   #> [[[0.0, 0.0], [1.0, 2.0], [2.0, 8.0]], [[0.0, -0.0], [1.0, -1.0]]]
print([text.get_text() for text in axes.get_legend().texts], axes.get_xlabel())   #> ['$\\alpha$'] u
print(plot(ndsolve($\dot{y} = 1$, {}, ($t$, 0, 3))).gca().lines[0].get_xydata()[-1].round(6))   #> [3. 3.]
print(plot3d($u v$, ($u$, 0, 1), ($v$, 0, 5), (3, 4)).gca().zz_dataLim.x1)   #> 5.0
"#,
    );
}
