//! The `cdb` packages.

use crate::harness::{check, run};

#[test]
fn both_sides_of_a_relation() {
    check(
        r"
from cdb.core.manip import *
{m, n}::Indices.
D{#}::Derivative.
eq_to_subrule($u = v + w$);                            #> v + w → u
swap_sides($u < 2 v$);                                 #> 2v > u
multiply_through($u < v$, -2);                         #> -2u > -2v
multiply_through($u = v + w$, $k$, True);              #> k u = k v + k w
multiply_through($U_{m} U_{m} = 1$, $V_{m}$);          #> V_{m} U_{n} U_{n} = V_{m}
add_through($u = 0, v = w$, $w$);                      #> {u + w = w, v + w = 2w}
apply_through($U_{m} U_{m} = v$, $D_{m}{#}$);          #> D_{m}(U_{n} U_{n}) = D_{m}(v)
",
    );
}

#[test]
fn terms_move_across() {
    check(
        r#"
from cdb.core.manip import *
to_rhs($u + 2 u v + f(u) = w$, $u$);                   #> f(u) = w-2u v-u
to_rhs($3 u + u v = w$, $u$, match_type="numeric");    #> u v = w-3u
to_rhs($3 u + v = w$, $u$, match_type="exact");        #> 3u + v = w
to_lhs($u = u + v + w$);                               #> -v-w = 0
isolate($3 k u + v = l u$, $u$);                       #> u = -v (3k-l)**(-1)
isolate($k l u = v$, $u$, False);                      #> u k l = v
isolate($v < 2 u$, $u$);                               #> u >  1/2 v
get_basis_component($k u + 2 u + u**2 + v$, $u$);      #> k + 2
get_factor($6 k u$, $2 u$);                            #> 3k
"#,
    );
}

#[test]
fn isolate_does_not_move_a_factor_that_cannot_move() {
    let ran = run("from cdb.core.manip import *\n{M, X}::NonCommuting.\nisolate($M X = N$, $X$)");
    assert!(ran.stderr.contains("`X` is no factor that can be taken out"), "{ran:?}");
}

#[test]
fn only_scalars_go_into_a_trace() {
    check(
        r"
from cdb.core.trace import *
tr{#}::Trace.
M::ImplicitIndex.
combine_traces($k tr{U} + 1 - 2 tr{V}$);               #> 1 + tr(k U-2V)
combine_traces($M tr{U} + tr{U} tr{V} + tr{V}$);       #> M tr(U) + tr(U) tr(V) + tr(V)
",
    );
}

#[test]
fn nodes_and_indices() {
    check(
        r#"
from cdb.utils.node import *
from cdb.utils.indices import *
ex := T_{p}^{q}(u, 2 v).
print(n_indices(ex), n_args(ex), n_children(ex), nth_arg(ex, 1))   #> 2 2 4 2v
total = empty_sum()
for term in [$u$, $v$]: total.top().append_child(term)
total;                                                 #> u + v
ex := U_{p q} V^{q}_{1}.
get_free_indices(ex) + get_dummy_indices(ex);          #> [p, q]
list(all_index_positions($U_{p}$));                    #> [U_{p}, U^{p}]
replace_index($U_{p} V_{p}$, "V", "p", "q");           #> U_{p} V_{q}
symmetrise_slots($2 U_{p q} V_{r}$, [0, 2], True);     #> 2U_{p q} V_{r}-2U_{r q} V_{p}
"#,
    );
}

#[test]
fn tableaux_obey_the_counting_rules() {
    check(
        r"
from cdb.utils.tableau import *
def dimension(shape): return len(list(all_standard_fillings(shape)))
print(len(list(all_diagrams(7))), sum(dimension(shape)**2 for shape in all_diagrams(6)))   #> 15 720
# The induced representation has dimension (8 choose 3) * 5 * 2.
print(sum(map(dimension, littlewood_richardson((3, 2), (2, 1)))))                           #> 560
print(len(list(all_distinct_fillings((2, 2)))), augment_tableau([[0], [1]]))                #> 6 [[[0, 2], [1]], [[0], [1], [2]]]
print(create_hermitian_tableau(((0, 2), (1,))))        #> [((0,), (1,)), ((0, 2), (1,)), ((0,), (1,))]
print(ex_to_tableaux(tableaux_to_ex([[0, 1]], [[2], [3]])))                                 #> [((0, 1),), ((2,), (3,))]
identities := W_{p q r} + W_{p r q}, W_{p q r} + W_{q r p} + W_{r p q}.
print(list(construct_tableaux($W_{p q r}$, identities)))                                    #> [((1, 0), (2,)), ((2, 0), (1,))]
",
    );
}

#[test]
fn algorithms_written_in_python() {
    check(
        r#"
from cdb.utils.develop import *
@algo
def rename(node, old, new):
    if node.name != old: return result_t.unchanged
    node.name = new
    return result_t.changed
rename($u + v + f(u)$, "u", "v");                      #> 2v + f(v)
rename($u + f(u)$, "u", "v", depth=1);                 #> v + f(u)
@algo(pre_order=True)
class peel(Algorithm):
    def can_apply(self, node): return node.name == "f"
    def apply(self, node):
        node.replace(node.ex()[0])
        return result_t.changed
ex := g(f(f(f(u)))).
peel(ex);                                              #> g(f(f(u)))
converge(ex):
    peel(ex)
@test_algo($g(u)$)
def peeled(): return ex
peeled()                                               #> peeled passed
"#,
    );
}

#[test]
fn schwarzschild_is_ricci_flat() {
    check(
        r"
from cdb.relativity.abstract import *
from cdb.relativity.schwarzschild import *
__cdbkernel__ = create_scope()
{t, r, \phi, \theta}::Coordinate.
{\mu, \nu, \rho, \sigma, \kappa, \lambda, \gamma}::Indices(values={t, r, \phi, \theta}, position=fixed).
\partial{#}::PartialDerivative.
g^{\mu\nu}::InverseMetric.
metric = complete(spacetime().metric_rules, $g^{\mu\nu}$)
for connection in [christoffels(), christoffel_from_metric()]:
    ricci := R^{\rho}_{\mu\rho\nu}.
    substitute(ricci, riemann_from_christoffel())
    substitute(ricci, connection)
    evaluate(ricci, metric);
#> 0
#> 0
riemann_to_ricci($K R^{\rho\mu}_{\mu\rho} + R^{t}_{r t r} + R^{\rho}_{t t \rho}$);   #> -K R + R^{t}_{r t r}-R_{t t}
",
    );
}

#[test]
fn the_rules_for_t_hooft_symbols_hold_for_their_components() {
    check(
        r#"
import itertools, math
from cdb.gauge_theory.instantons import thooft_symbols
def sign(*values): return math.prod((b > a) - (b < a) for a, b in itertools.combinations(values, 2))
def eta(a, i, j): return (a == i) - (a == j) if 3 in (i, j) else -sign(a, i, j)
TENSORS = {r"\eta": eta, r"\epsilon": sign, r"\delta": lambda i, j: i == j}
def over(names): return [dict(zip(names, v)) for v in itertools.product(*(range(3 + (n > "g")) for n in names))]
def read(side, free):
    for term in side.top().terms():
        factors = [(TENSORS[f.name], [i.name for i in f.own_indices()]) for f in term.factors()]
        yield term.multiplier, factors, over(sorted({n for _, names in factors for n in names} - free))
for rule in (entry.ex() for entry in thooft_symbols().top().args()):
    free = {index.name for index in rule[0].top().free_indices()}
    terms = list(read(rule[0] - rule[1], free))
    def value(given):
        return sum(c * math.prod(f(*({**given, **d}[n] for n in names)) for f, names in factors)
                   for c, factors, dummies in terms for d in dummies)
    print(any(map(value, over(sorted(free)))), end=" ")
print("end")                                           #> False False False False False end
"#,
    );
}

#[test]
fn a_slider_keeps_its_initial_value_and_remote_control_is_left_out() {
    check("from cdb.interact.slider import slider\nslider('k', 2, 0, 5)\n$@(k) x$;  #> 2x\n");
    assert!(run("import cdb.remote").stderr.contains("cdbls leaves out"));
}

#[test]
fn packages_keep_what_printing_would_lose() {
    check(
        r"
from cdb.core.manip import apply_through
from cdb.relativity.abstract import christoffel_from_metric
{a, b, c}::Indices.
{H, A, B}::NonCommuting.
equation = apply_through($A = 2 B$, $0.123456789 \commutator{H}{#}$)
print(equation[0].head(), equation[1].mult())  #> \commutator 0.246913578
apply_through($u_{a} v_{a} = k$, $w_{a} #$);   #> w_{a} u_{b} v_{b} = w_{a} k
christoffel_from_metric($\bar{C}$, $h$)[0];    #> \bar{C}^{λ}_{μ ν}
",
    );
}
