use crate::World;

const FREE: &str = "{a, b, c, d, e, f, i, j, k, l, m, n}::Indices";
const FIXED: &str = "{a, b, c, d, e, f, i, j, k, l, m, n}::Indices(position=fixed)";
const INDEPENDENT: &str = "{a, b, c, d, e, f, i, j, k, l, m, n}::Indices(position=independent)";
const PARTIAL: &str = "P{#}::PartialDerivative";
const DELTA: &str = "K{#}::KroneckerDelta";
const METRIC: &str = "g_{a b}::Metric";
const INVERSE: &str = "g^{a b}::InverseMetric";

#[test]
fn symmetries_and_traces() {
    World::new(&[
        FREE,
        "S{#}::Symmetric",
        "S{#}::Traceless",
        "F{#}::AntiSymmetric",
        "R_{a b c d}::RiemannTensor",
        "H_{a b c}::TableauSymmetry(shape={2, 1}, indices={0, 1, 2})",
    ])
    .holds(&[
        "S_{a b c} ± S_{c a b}",
        "F_{a b c d e} ± F_{b c a d e}",
        "R_{a b c d} + R_{a c d b} ± R_{a d c b}",
        "H_{a b c} + H_{b c a} ± H_{b a c}",
    ])
    .zero(&["S_{a b a c}", "S_{a b} F_{a b}"])
    .not_zero(&["S_{a b c} S_{a b c}", "R_{a b a b}", "T_{a b} - T_{b a}", "F_{a b c d e f}"]);
}

#[test]
fn identities_of_some_dimensions() {
    let world =
        || World::new(&[FREE, DELTA, "C_{a b c d}::WeylTensor", "R_{a b c d}::RiemannTensor"]);
    let quartic = "C_{a c d e} C_{b c d e} C_{a i j k} C_{b i j k} \
        - 1/4 C_{a c d e} C_{a c d e} C_{b i j k} C_{b i j k}";
    let euler = "R_{a b a b} R_{c d c d} - 4 R_{a b a c} R_{d b d c} + R_{a b c d} R_{a b c d}";
    let lovelock = "K_{a b c d e f i j k l} R_{c e d f} R_{i k j l}";
    world().in_dimension(3).zero(&["C_{a b c d}", euler]);
    world().in_dimension(4).zero(&[quartic, lovelock]).not_zero(&[euler]);
    world().in_dimension(5).not_zero(&[quartic, lovelock]);
    world().not_zero(&[euler, "C_{a b c d}", "(K_{a a} - 3) (K_{b b} - 4) (K_{c c} - 5)"]);
}

#[test]
fn ranges_and_several_index_sets() {
    World::new(&[
        "{a, b, c}::Indices(whole)",
        "{a, b, c}::Integer(0..2)",
        "{r, s}::Indices(part, parent=whole)",
        "{r, s}::Integer(1..2)",
        "{i, j}::Indices(other)",
        "{i, j}::Integer(1..N)",
        "{m, n}::Indices(third)",
        DELTA,
    ])
    .holds(&[
        "K_{a a} ± 3",
        "K_{i j} K_{j i} ± N",
        "u_{0} v_{0} + u_{r} v_{r} ± u_{a} v_{a}",
        "K_{a 1} u_{a} ± u_{1}",
        "K_{i i}/(N - 3) - 1 ± 3/(N - 3)",
    ])
    .not_zero(&["u_{i} v_{i} - u_{m} v_{m}", "K_{i i} - K_{m m}", "(N - 3) (N - 4) (N - 5)"]);
}

#[test]
fn positions_mean_what_is_declared() {
    let flipped = "u^{a} v_{a} - u_{a} v^{a}";
    let under_derivative = "P_{b}{u^{a}} v_{a} - P_{b}{u_{a}} v^{a}";
    World::new(&[FREE, PARTIAL]).zero(&[flipped, under_derivative]);
    World::new(&[FIXED, PARTIAL]).zero(&[flipped]).not_zero(&[under_derivative]);
    World::new(&[INDEPENDENT]).not_zero(&[flipped]);
    for indices in [FREE, FIXED, INDEPENDENT] {
        World::new(&[indices, PARTIAL, METRIC, INVERSE, DELTA, r"G::Determinant(g_{a b})"]).holds(
            &[
                "g_{a b} u^{b} ± u_{a}",
                "g_{a b} g^{b c} ± K_{a}^{c}",
                "-P_{c}{g^{a b}} ± g^{a d} g^{b e} P_{c}{g_{d e}}",
                r"P_{c}{\sqrt{-G}} ± 1/2 \sqrt{-G} g^{a b} P_{c}{g_{a b}}",
            ],
        );
    }
}

#[test]
fn each_metric_is_its_own() {
    World::new(&[FIXED, METRIC, r"{\bar{g}_{a b}, \bar{h}_{a b}}::Metric"])
        .not_zero(&[r"\bar{g}_{a b} - \bar{h}_{a b}"])
        .holds(&[r"\bar{g}_{a b} \bar{g}^{b c} ± \bar{g}_{a}^{c}"]);
}

#[test]
fn epsilons_and_vielbeins() {
    World::new(&[
        FIXED,
        DELTA,
        "g_{a b}::Metric(signature=-1)",
        "E{#}::EpsilonTensor(metric=g_{a b}, delta=K)",
    ])
    .holds(&["E_{a b c} E^{a d e} ± (K_{b}^{e} K_{c}^{d} - K_{b}^{d} K_{c}^{e})"])
    .zero(&["E_{a b} u_{c} + E_{b c} u_{a} + E_{c a} u_{b}"]);
    World::new(&[
        "{a, b}::Indices(flat, position=fixed)",
        "{m, n}::Indices(curved, position=fixed)",
        PARTIAL,
        "g_{m n}::Metric",
        "h_{a b}::Metric",
        "V^{a}_{m}::Vielbein",
    ])
    .holds(&["V^{a}_{m} V^{b}_{n} h_{a b} ± g_{m n}", "V^{a}_{m} u^{m} ± u^{a}"])
    .not_zero(&["P_{n}{V^{a}_{m}}"]);
}

#[test]
fn derivatives() {
    World::new(&[
        FREE,
        PARTIAL,
        "D{#}::Derivative",
        "R_{a b c d}::RiemannTensor",
        "F_{a b}::AntiSymmetric",
        "B_{a b}::AntiSymmetric",
        "P_{a}{F_{b c}}::SatisfiesBianchi",
    ])
    .holds(&[
        "P_{a b}{u v} - u P_{a b}{v} - P_{a}{u} P_{b}{v} - P_{b}{u} P_{a}{v} ± P_{b a}{u} v",
        "D_{a b}{u} ± D_{a}{D_{b}{u}}",
        "D_{a}{u_{a} v} - D_{a}{u_{a}} v ± u_{a} D_{a}{v}",
        "D_{e}{R_{a b c d}} + D_{c}{R_{a b d e}} ± D_{d}{R_{a b c e}}",
        "P_{a a}{F_{b c}} + P_{a b}{F_{c a}} ± P_{a c}{F_{b a}}",
    ])
    .not_zero(&[
        "D_{a b}{u} - D_{b a}{u}",
        "D_{a}{P_{b}{u}} - P_{b}{D_{a}{u}}",
        "P_{a}{B_{b c}} + P_{b}{B_{c a}} + P_{c}{B_{a b}}",
        "P_{e}{R_{a b c d}} + P_{c}{R_{a b d e}} + P_{d}{R_{a b e c}}",
    ]);
}

#[test]
fn only_declarations_make_an_object_constant() {
    World::new(&[
        "{t, x}::Coordinate",
        "{a, b}::Indices(values={t, x})",
        PARTIAL,
        "s::Depends(t)",
        "k::Depends()",
    ])
    .holds(&["P_{t}{t**2 x} ± 2 t x", "P_{a}{s} v_{a} ± P_{t}{s} v_{t}", "P_{t}{f(t)} ± f'(t)"])
    .zero(&["P_{x}{s}", "P_{a}{k}", "P_{x}{f(t)}", "P_{a b}{t}"])
    .not_zero(&["P_{x}{u}", "P_{t t}{s}"]);
}

#[test]
fn fermions_and_operators() {
    World::new(&[
        FREE,
        PARTIAL,
        "{p, q}::AntiCommuting",
        "t{#}::SelfAntiCommuting",
        "{A{#}, B}::NonCommuting",
    ])
    .holds(&[
        "t_{a} t_{b} t_{c} ± t_{b} t_{c} t_{a}",
        "P_{a}{t_{b} t_{c}} - P_{a}{t_{b}} t_{c} ± t_{b} P_{a}{t_{c}}",
        "q p p ± p p q",
        "A_{a} A_{b} B ± A_{b} A_{a} B",
    ])
    .zero(&["t_{a} x t_{a}", "(p + q)**2 - p**2 - q**2"])
    .not_zero(&["t_{a} t_{b} t_{c} t_{d} t_{e}", "A_{a} B A_{b} - A_{b} B A_{a}"]);
}

#[test]
fn matrices_and_traces() {
    let jacobi = r"\commutator{L}{\commutator{M}{N}} + \commutator{M}{\commutator{N}{L}} ± \commutator{\commutator{L}{M}}{N}";
    let hamilton = "M M - tr(M) M + 1/2 tr(M)**2 - 1/2 tr(M M)";
    World::new(&["tr{#}::Trace", "M::Matrix"]).in_dimension(2).zero(&[hamilton]);
    for kind in ["Matrix", "NonCommuting"] {
        World::new(&[FREE, "tr{#}::Trace", &format!("{{L, M, N}}::{kind}")])
            .holds(&["tr(L M N) ± tr(M N L)", jacobi, "(M + 1)**2 - M M - 1 ± 2 M"])
            .not_zero(&["tr(L M N) - tr(M L N)", hamilton, "tr(x) - 3 x", "tr(x) - 2 x"]);
    }
    World::new(&[
        "{a, b, c}::Indices(one)",
        "{m, n}::Indices(two)",
        "M::ImplicitIndex(M_{a b})",
        "N::ImplicitIndex(N_{a b})",
        "U::ImplicitIndex(U_{m n})",
    ])
    .holds(&["(M N)_{a b} ± M_{a c} N_{c b}", "M U ± U M"]);
}

#[test]
fn gamma_matrices() {
    let world =
        || World::new(&[FIXED, METRIC, DELTA, "G{#}::GammaMatrix(metric=g)", "tr{#}::Trace"]);
    world().holds(&[
        "G_{a} G_{b} - G_{a b} ± g_{a b}",
        "G^{a} G_{b} G_{a} ± (2 - K^{a}_{a}) G_{b}",
        "G_{a b} G_{c} - g_{b c} G_{a} + g_{a c} G_{b} ± G_{a b c}",
    ]);
    world().not_zero(&["G^{a} G_{b c} G_{a}"]);
    world().in_dimension(4).zero(&["G^{a} G_{b c} G_{a}"]).holds(&["tr(G_{a} G_{b}) ± 4 g_{a b}"]);
}

#[test]
fn spinors() {
    let world = |kind: &str| {
        World::new(&[
            FREE,
            "G{#}::GammaMatrix",
            r"\bar{#}::DiracBar",
            &format!("{{p, q, r}}::Spinor({kind})"),
            "{p, q, r}::AntiCommuting",
            "{p, q, r}::SelfAntiCommuting",
        ])
    };
    let yang_mills = r"G_{a} p \bar{q} G_{a} r + G_{a} q \bar{r} G_{a} p + G_{a} r \bar{p} G_{a} q";
    world("dimension=4, type=Majorana")
        .holds(&[
            r"\bar{p} q ± \bar{q} p",
            r"-\bar{p} G_{a} q ± \bar{q} G_{a} p",
            r"-\bar{G_{a b} p} q ± \bar{p} G_{a b} q",
        ])
        .zero(&[yang_mills]);
    world("dimension=10, type=MajoranaWeyl").zero(&[yang_mills, r"\bar{p} q"]);
    world("dimension=10, type=Majorana").not_zero(&[yang_mills]);
    world("dimension=4, type=Weyl")
        .zero(&[r"\bar{p} q"])
        .not_zero(&[r"\bar{p} G_{a} q + \bar{q} G_{a} p"]);
}

#[test]
fn forms() {
    let world = || {
        World::new(&[
            "d{#}::ExteriorDerivative",
            "{A{#}, B}::DifferentialForm(degree=1)",
            "F::DifferentialForm(degree=2)",
        ])
    };
    world()
        .holds(&[
            "d{B ^ F} - d{B} ^ F ± (-1) B ^ d{F}",
            "d{u B} - u d{B} ± d{u} ^ B",
            "A_{a} ^ F ^ A_{b} ± (-1) A_{b} ^ A_{a} ^ F",
            r"d{\sin(u)} ± \cos(u) d{u}",
        ])
        .zero(&["d{u d{v}} + d{v d{u}}", "d{u} ^ F ^ d{u}"])
        .not_zero(&["F ^ F ^ F", "d{u} ^ d{v} ^ d{w}"]);
    world().in_dimension(3).zero(&["F ^ F"]);
}

#[test]
fn powers_and_functions() {
    World::new(&[FREE, PARTIAL])
        .holds(&[
            r"\sin(2 x + y) - \sin(2 x) \cos(y) ± \cos(2 x) \sin(y)",
            r"\cosh(x)**2 - 1 ± \sinh(x)**2",
            r"\exp(\iu x) - \cos(x) ± \iu \sin(x)",
            r"P_{a}{\tan(u)} ± P_{a}{u}/\cos(u)**2",
            r"P_{a}{\log(1 + u**2)} ± 2 u P_{a}{u}/(1 + u**2)",
            r"P_{a}{\arcsin(u)} ± P_{a}{u}/\sqrt{1 - u**2}",
            r"P_{a}{u**v} - v u**(v - 1) P_{a}{u} ± u**v \log(u) P_{a}{v}",
            "P_{a}{f(u, v)} - f'1(u, v) P_{a}{u} ± f'2(u, v) P_{a}{v}",
            "x**(1/2) x**(1/3) ± x**(5/6)",
            r"\sqrt{8} ± 2 \sqrt{2}",
            "(u_{a} u_{a})**2 ± u_{a} u_{a} u_{b} u_{b}",
        ])
        .refuses(r"\sqrt{x**2} - x", "roots")
        .refuses(r"\log(x y) - \log(x) - \log(y)", r"\log(x y)")
        .refuses(r"\sin(\pi)", r"\sin(\pi)")
        .refuses("1/(x (y + 1) - x y - x)", "divides by zero");
}

#[test]
fn given_definitions() {
    let world = || World::new(&[FIXED, PARTIAL, "D{#}::Derivative", METRIC, INVERSE]);
    world().given("F_{a b} -> P_{a}{A_{b}} - P_{b}{A_{a}}, A_{a} -> B_{a} + P_{a}{u}").holds(&[
        "P_{a}{F_{b c}} + P_{b}{F_{c a}} ± P_{c}{F_{b a}}",
        "g_{a c} F^{c}_{b} + P_{b}{B_{a}} ± P_{a}{B_{b}}",
    ]);
    world()
        .given("D_{a}{X?^{b}} -> P_{a}{X?^{b}} + W^{b}_{a c} X?^{c}")
        .holds(&["D_{c}{u^{a} v^{c}} - P_{c}{u^{a} v^{c}} - W^{a}_{c d} u^{d} v^{c} ± W^{c}_{c d} u^{a} v^{d}"])
        .refuses("D_{a}{s} - P_{a}{s}", "D_{a}(s)");
    world()
        .given("g_{a b} -> s B_{a b} + s B_{b a}")
        .holds(&["s g^{a b} B_{a b} ± 1/2 g^{a b} g_{a b}"]);
    world().given("g_{a b} -> s g_{a b}").refuses("g^{a b}", "through itself");
    world().given("u_{a} u^{a} -> 1").refuses("u_{a}", "no definition");
}

#[test]
fn the_curvature_of_a_connection() {
    let geometry = r"{g{#}, R{#}, C{#}, G{#}, \nabla{#}}::LeviCivita(metric=g_{a b}, curvature=R)";
    let world = World::new(&[FIXED, METRIC, r"\nabla{#}::Derivative", geometry]).in_dimension(3);
    world.zero(&[r"\nabla_{a}{g^{b c}}", r"\nabla^{a}{G_{a b}}", "C_{a b c d}"]).holds(&[
        r"\nabla_{a b}{v^{c}} - \nabla_{b a}{v^{c}} ± R^{c}_{d a b} v^{d}",
        "R^{a b}_{a b} ± R",
    ]);
}

#[test]
fn what_has_no_model_is_named() {
    World::new(&[
        r"{\alpha, \beta}::Indices",
        r"{\alpha, \beta}::AntiCommuting",
        "z^{i}::Coordinate",
        "M::Matrix",
        "{U, V}::Matrix",
        "{U, V}::Commuting",
    ])
    .refuses(r"u_{\alpha}", r"\alpha")
    .refuses("u_{z^{i}}", "z^{i}")
    .refuses(r"\exp(M)", r"\exp(M)")
    .refuses(r"\hat{x y}", r"\hat{x y}")
    .refuses("U V - V U", "`U` and `V`")
    .refuses(r"\int{x}{y}", r"\int");
}
