//! `Ex`, `ExNode`, properties and the kernel, as a script sees them.

use crate::harness::{check, run};

#[test]
fn indexing_copies_and_assignment_edits() {
    check(
        "
ex := 2 A B C.
print(len(ex), ex[0], ex[1:], ex.mult(), ex.head(), bool($A$), int($-3$))  #> 3 A 2B C 2 \\prod False -3
alias, copy = ex, ex.copy()
ex[0] = $D$
print(alias, copy)  #> 2D B C 2A B C
try:
    ex[-1]
except RuntimeError as error:
    print(error)  #> index -1 out of range, must be smaller than 3
print(lhs($2 A = B$), rhs($A = B$), terms($A + 2 B$), join($A$, ${B, C}$, Ex('')))  #> 2A B [A, 2B] {A, B, C}
print($A B$ == $A B$, $A B$ == $B A$, $A?$ == $B$, $0$ == 0, $A$ == None)  #> True False True True False
print($A_{m?}$.matches($A_{n}$), $A B$.matches($A B C$), Ex(2**70))  #> True False 1180591620717411303424
",
    );
}

#[test]
fn operators_make_new_expressions() {
    check(
        "
a := A + B.
a - $A$;                  #> A + B-A
$2$ * a;                  #> 2A + 2B
$C$ * a;                  #> C (A + B)
$0$ + a + $0$;            #> A + B
Ex('') - a;               #> -A-B
$A = B$ + $C = D$;        #> A + C = B + D
$A -> B$ + ${C -> D, E = F}$;  #> {A → B, C → D, E = F}
total = $0$
stages = [total := total + Ex(f'x{n}') for n in range(4)]
stages[2] + $y$;          #> x0 + x1 + x2 + y
total;                    #> x0 + x1 + x2 + x3
",
    );
}

#[test]
fn changed_is_true_once_after_a_change() {
    check(
        "
ex := B A.
print(ex.changed(), sort_product(ex).changed(), ex.changed(), sort_product(ex).changed())  #> False True False False
ex.reset()
print(ex.changed(), ex.changed())  #> True False
",
    );
}

#[test]
fn cursors_visit_what_they_are_asked_for() {
    check(
        r"
\nabla{#}::Derivative.
def show(nodes):
    print(' | '.join(str(node) for node in nodes))
ex := 2 (B - 3 C) \nabla_{a}{D_{c} E^{c}} + F_{a}.
show(ex[0].top().factors())  #> (B-3C) | \nabla_{a}(D_{c} E^{c})
show(ex.top().terms())       #> 2(B-3C) \nabla_{a}(D_{c} E^{c}) | F_{a}
show(ex.top().indices())     #> a | c | c | a
show(ex.top().free_indices())  #> a | a
for nabla in ex[r'\nabla']:
    show(nabla.args())         #> D_{c} E^{c}
    show(nabla.own_indices())  #> a
show($f(A_{m})$)             #> f(A_{m}) | A_{m} | m
show($A = B$.top().terms())  #> 
show(zoom($A + B C$, $B Q??$)['A'])  #> 
print([index.parent_rel == super for index in $A_{m}^{n}$.top().indices()])  #> [False, True]
",
    );
}

#[test]
fn cursors_survive_edits() {
    check(
        "
ex := A B + C + D + E.
for node in ex:
    print(node.name, end=' ')
    if node.name == r'\\prod':
        node.replace($f(A)$)
    elif node.name == 'C':
        node.insert($X$)
        node.erase()
    elif node.name == 'D':
        node.multiplier *= 3
        node.append_child($y$)
        node += $U + V$
print(ex)  #> \\sum \\prod C D E f(A) + X + 3D(y) + U + V + E
top = ex.top()
substitute(ex, $U -> W$)
print(top)  #> f(A) + X + 3D(y) + W + V + E
ex := A_{m n} B.
for tensor in ex['A']:
    for index in tensor.indices():
        copy = tensor.ex()
        copy[index] = $p$
        print(copy, end=' ')
    tensor += $C_{m n}$
print(ex)  #> A_{p n} A_{m p} (A_{m n} + C_{m n}) B
",
    );
}

#[test]
fn algorithms_clean_up_what_cursors_left() {
    check(
        "
ex := 2 C B.
for factor in ex['B']:
    factor.replace($3 B A$)
copy = ex.copy()
print(ex, sort_product(copy))  #> 2C 3B A 6A B C
sort_sum($B + A$[:1]) == $B$;  #> True
for index in $A_{m}$.top().indices():
    $B^{@(index)}$;  #> B^{m}
",
    );
}

#[test]
fn a_coefficient_is_a_fraction_without_gmpy2() {
    check(
        "
sys.modules['gmpy2'] = None
ex := 2/3 A.
print(repr(ex.top().multiplier))  #> Fraction(2, 3)
ex.top().multiplier *= 3**50
ex;  #> 478598658461235059180166A
ex.top().multiplier = 0.5
ex;  #> 0.5A
",
    );
}

#[test]
fn take_match_sets_terms_aside_and_loses_none() {
    check(
        r"
ex := A + B C + D + B E.
pattern := B Q??.
take_match(ex, pattern);  #> B C + B E
take_match(ex, $C Q??$);  #> B C
substitute(ex, $B -> Z$)
replace_match(ex);        #> B E + Z C
replace_match(ex);        #> A + D + B E + Z C
pattern;                  #> B Q??
ex := A + B C = D + B E.
take_match(ex, pattern);  #> B C = B E
replace_match(ex);        #> A + B C = D + B E
ex := \int{A + 2 B C}{x}.
print(take_match(ex, pattern).input_form())  #> 2\int{B C}{x}
substitute(ex, $C -> 3 F$)
print(replace_match(ex).input_form())  #> \int{A + 6B F}{x}
",
    );
}

#[test]
fn pickles_and_copies_keep_hidden_terms() {
    check(
        "
import copy, pickle
ex = zoom($A + B C$, $B Q??$)
for restored in pickle.loads(pickle.dumps(ex)), copy.deepcopy(ex):
    unzoom(restored);
#> A + B C
#> A + B C
",
    );
}

#[test]
fn properties_are_objects() {
    check(
        "
{a, b, c}::Indices(space, position=fixed).
{a, b, c}::Integer(1..4).
g_{a b}::Metric(signature=-1).
x::Weight(value=3/2, label=order).
T_{a b c}::TableauSymmetry(shape={1,1}, indices={1,2}).
Symmetric.get($g_{b c}$);  #> Property Metric attached to g_{a b}.
print(Metric.get($g_{a b}$).signature, AntiSymmetric.get(exnode=$g_{a b}$.top()))  #> -1 None
print(Weight.get($x$, label='order').value('order'), Weight.get($x$, label='other'))  #> 3/2 None
print(Indices.get($b$), Indices.get($b$, ignore_parent_rel=True).set_name)  #> None space
indices = Indices.get($A_{b}$[0])
print(indices.set_name, indices.get_dummy($A_{a c}$), Integer.get($A_{b}$[0]).to)  #> space b 4
TableauSymmetry.get($T_{a b c}$).attach($U_{a b c}$)
TableauBase.get($U_{a b c}$).get_tab(0);  #> ( (1) (2) )
print('get_dummy' in dir(Indices), Indices.get_dummy(indices, $A_{a}$), hasattr(Metric, 'to'))  #> True b False
properties()[-4];  #> g_{a b}::Metric(signature=-1)
",
    );
}

#[test]
fn symmetries_tell_their_groups_of_slots() {
    check(
        "
R_{a b c d}::RiemannTensor.
S_{a b}::Symmetric.
T_{a b c d}::TableauSymmetry(shape={2,1}, indices={1,2,3}).
for ex in $R_{a b c d}$, $S_{a b}$, $T_{a b c d}$:
    symmetry = TableauBase.get(ex)
    print(symmetry.only_column_exchange(), [symmetry.get_indexgroup(slot) for slot in range(len(ex))])
#> True [0, 0, 1, 1]
#> False [0, 0]
#> False [-1, 0, 1, 0]
",
    );
}

#[test]
fn what_only_reports_never_stops_a_script() {
    check(
        "
print(ProgressMonitor().totals(), get_num_rules(), server.totals())  #> [] 0 []
display($A$, cell_id=display($B$), delay_send=True)
#> B
#> A
",
    );
}

#[test]
fn cadabras_pickles_are_read() {
    check(
        r"
import pickle
for state in b'(V2A_{m} B\nt', b'V 1/2 (x)**2\n':
    pickle.loads(b'\x80\x02ccadabra2\nEx\n)\x81' + state + b'b.');
#> 2A_{m} B
#>  1/2 (x)**2
",
    );
}

#[test]
fn algorithms_have_signatures() {
    check(
        "
import inspect, pydoc
print(*(f'{p.name}={p.default}' for p in inspect.signature(vary).parameters.values() if p.default is not p.empty))
#> deep=False repeat=False depth=0
# From Python 3.13, a long signature has one parameter to a line.
shown = ''.join(pydoc.plaintext.document(substitute).split())
print('substitute(ex:cadabra2.Ex,rules:cadabra2.Ex,partial:bool=True' in shown)
#> True
len([inspect.signature(value) for value in vars(cadabra2).values() if inspect.isfunction(value)]) > 60;  #> True
",
    );
}

#[test]
fn walking_and_editing_cost_no_messages() {
    check(
        r"
ex = Ex(' + '.join(f'A_{{m n}} x{k}_{{n}}' for k in range(50)))
top = ex.top()
before = cadabra2._engine.calls
for term in top.terms():
    term.multiplier *= 2
    term[term] = term.ex()
    for index in term.indices():
        index.name = index.name.upper()
print(len(ex), sum(1 for _ in ex), cadabra2._engine.calls - before)  #> 50 301 0
ex[49];  #> 2A_{M N} x49_{N}
",
    );
}

#[test]
fn a_tree_comes_back_from_python_as_it_went() {
    check(
        r"
ex = Ex(r'-2/3 f[x]^{a}_{b} + 0.25 \alpha^{a}_{b} + @(big) g^{a}_{b}'.replace('@(big)', f'{2**80}/{3**50}'))
copy = ex.top().ex()
print(copy.input_form() == ex.input_form(), hash(copy) == hash(ex))  #> True True
number = $3 w_{m} u$
for node in number['w']:
    node.name = '1'
sort_product(number);  #> 3u
",
    );
}

#[test]
fn what_cursors_are_told_follows_the_declarations() {
    check(
        r"
ex := D_{a}{B_{x} C_{x}}.
def ask():
    print(*(index.name for index in ex.top().free_indices()), Derivative.get(ex.top()) is None)
ask()  #> a True
D{#}::Derivative.
ask()  #> a False
x::Coordinate.
ask()  #> a x x False
",
    );
}

#[test]
fn a_product_keeps_the_dummies_of_its_factors_apart() {
    check(
        "
{a, b, c}::Indices.
$u_{a} v_{a}$ * $u_{a} w_{a}$;  #> u_{a} v_{a} u_{b} w_{b}
$u_{a}$ * $v_{a}$;              #> u_{a} v_{a}
$u_{a}$ * $v_{a} w_{a}$;        #> u_{a} v_{b} w_{b}
",
    );
    assert!(run("$u_{p} v_{p}$ * $u_{p} w_{p}$").stderr.contains("RuntimeError"));
}

#[test]
fn a_declaration_inside_maths_is_refused() {
    assert!(run("Ex('A_{m n}::Symmetric')").stderr.contains("A declaration cannot stand inside"));
}

#[test]
fn steps_follow_what_sympy_has_been_told() {
    check(
        r"
for fact in sympy.Q.positive, sympy.Q.negative:
    with sympy.assuming(fact(symbols('y'))):
        map_sympy($\abs{y}$, 'refine');
#> y
#> -y
for factor in 2, 3:
    sympy.scaled = lambda value: factor * value
    map_sympy($y z$, 'scaled');
#> 2y z
#> 3y z
",
    );
}

#[test]
fn kernel_flags_take_effect() {
    check(
        r"
__cdbkernel__.display_fractions = True
print($A / B$._latex_())  #> \frac{A}{B}
__cdbkernel__.call_embedded_python_functions = True
$2 substitute(A + B, B -> C) + f(x)$;  #> 2A + 2C + f(x)
",
    );
}

#[test]
fn greek_letters_can_be_printed_by_their_names() {
    check(
        r"
index = $A_{\mu}$.top().own_indices()
print(next(index))  #> μ
os.environ['CADABRA_NO_UNICODE'] = '1'
print(index, $\cos(\phi)$)  #> \mu \cos(\phi)
",
    );
}
