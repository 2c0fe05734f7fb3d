use crate::Space;

fn space() -> Space {
    let declarations = [
        "h_{a b}::Symmetric",
        "{B_{a b}, F_{a b}}::AntiSymmetric",
        r"\nabla{#}::Derivative",
        r"\nabla_{a}{F_{b c}}::SatisfiesBianchi",
        "{p, q, z}::Indices(colour)",
        "Y_{p q z}::AntiSymmetric",
        "M::Matrix",
    ];
    Space::new("", &declarations, &[("constants", "k0, Y_{p q z}")])
}

#[test]
fn results_are_written_as_in_a_book() {
    let space = space();
    for (expr, expected) in [
        (r"g^{a c} \nabla_{b}{k0 g_{a c} u**2}", r"2k0 \delta^{a}_{a} u \nabla_{b}(u)"),
        (r"\nabla^{d}{R_{a b c d}}", r"-\nabla_{a}(R_{b c}) + \nabla_{b}(R_{a c})"),
        (
            r"\nabla^{a}{\nabla_{b}{\nabla_{a}{u}}}",
            r"R_{b a} \nabla^{a}(u) + \nabla_{b}(\nabla_{a}(\nabla^{a}(u)))",
        ),
        ("R_{a b c d} R^{a c b d}", "1/2 R_{a b c d} R^{a b c d}"),
        (r"\nabla_{a}{f(R)}/R", r"f'(R) (R)**(-1) \nabla_{a}(R)"),
        ("g^{a b} A_{a} v_{b} + g_{a b} z1^{a} A^{b}", "A_{a} v^{a} + A_{a} z1^{a}"),
        (r"\nabla_{a}{u**k0}", r"k0 (u)**(k0-1) \nabla_{a}(u)"),
        ("u G_{a b} u", "(u)**2 G_{a b}"),
    ] {
        assert_eq!(space.apply("simplify", expr, &[]), expected);
    }
}

#[test]
fn identities_give_zero() {
    let space = space();
    for (left, right) in [
        (r"\nabla^{a}{\nabla^{b}{F_{a b}}}", "0"),
        (r"\nabla^{a}{G_{a b}}", "0"),
        (r"\nabla_{a}{F_{b c}} + \nabla_{b}{F_{c a}}", r"\nabla_{c}{F_{b a}}"),
        (r"\partial_{a}{A_{b}} - \partial_{b}{A_{a}}", r"\nabla_{a}{A_{b}} - \nabla_{b}{A_{a}}"),
        (r"\partial_{a}{\sqrt{-g} v^{a}}", r"\sqrt{-g} \nabla_{a}{v^{a}}"),
        (r"\nabla_{a}{\sin(u)**2 + \cos(u)**2 + \tan(u)}", r"\nabla_{a}{u}/\cos(u)**2"),
        (r"\nabla_{a}{u**k0}", r"k0 u**(k0 - 1) \nabla_{a}{u}"),
        (r"\delta^{a}_{b}^{c}_{d} R^{b d}_{a c}", "R"),
        (
            "C_{a b c d} R^{a b c d}",
            r"R_{a b c d} R^{a b c d} - 4 R_{a b} R^{a b}/(\delta^{e}_{e} - 2) + 2 R**2/(\delta^{e}_{e} - 2)/(\delta^{f}_{f} - 1)",
        ),
        (
            r"\nabla_{e}{\nabla^{e}{R_{a b c d}}} R^{a b c d}",
            r"4 R^{a b c d} \nabla_{a}{\nabla_{c}{R_{b d}}} + 2 R^{e f} R_{e b c d} R_{f}^{b c d}
              - R^{a b}_{c d} R^{c d}_{e f} R^{e f}_{a b} - 4 R^{a}_{c}^{b}_{d} R^{c}_{e}^{d}_{f} R^{e}_{a}^{f}_{b}",
        ),
    ] {
        space.assert_equal(left, right);
    }
    for expr in ["R_{a b c d}", r"\nabla^{a}{v_{b}}"] {
        space.assert_equal(&space.apply("to_metric", expr, &[]), expr);
    }
}

#[test]
fn known_field_equations() {
    let space = space();
    let strength = |a: &str, b: &str, p: &str, q: &str, z: &str| {
        format!(
            r"(\nabla{a}{{A{b}_{{{p}}}}} - \nabla{b}{{A{a}_{{{p}}}}} + Y_{{{p} {q} {z}}} A{a}_{{{q}}} A{b}_{{{z}}})"
        )
    };
    let yang_mills = format!(
        "-1/4 {} {}",
        strength("_{c}", "_{d}", "p", "q", "z"),
        strength("^{c}", "^{d}", "p", "q1", "z1")
    );
    let current = format!(
        r"\nabla_{{c}}{{{}}} + Y_{{p q z}} A_{{c}}_{{q}} {}",
        strength("^{c}", "^{a}", "p", "q1", "z1"),
        strength("^{c}", "^{a}", "z", "q2", "z2")
    );
    for (lagrangian, field, known) in [
        (
            "f(R)",
            "g^{a b}",
            r"f'(R) R_{a b} - 1/2 f(R) g_{a b} + g_{a b} \nabla_{c}{\nabla^{c}{f'(R)}} - \nabla_{a}{\nabla_{b}{f'(R)}}",
        ),
        ("R", "g_{a b}", "-G^{a b}"),
        ("F_{c d} F^{c d}", "g^{a b}", "2 F_{a c} F_{b}^{c} - 1/2 g_{a b} F_{c d} F^{c d}"),
        ("B_{c d} T^{c d}", "B_{a b}", "1/2 T^{a b} - 1/2 T^{b a}"),
        (r"\nabla_{a}{u R v^{a}}", "g^{a b}", "0"),
        (&yang_mills, "A_{a}_{p}", &current),
    ] {
        space.assert_equal(&space.apply("field_equation", lagrangian, &[field]), known);
    }
}

#[test]
fn the_equations_of_horndeski_are_of_second_order() {
    let function = |name: &str| format!(r"{name}(u, -1/2 \nabla_{{e}}{{u}} \nabla^{{e}}{{u}})");
    let squares =
        r"(\nabla_{c}{\nabla^{c}{u}})**2 - \nabla_{c}{\nabla_{d}{u}} \nabla^{c}{\nabla^{d}{u}}";
    let is_of_second_order = |sign: &str, field| {
        let lagrangian = format!("{} R {sign} {} ({squares})", function("K"), function("K'2"));
        let equation = space().try_apply("field_equation", &lagrangian, &[field]).unwrap();
        let mut derivatives = equation.descendants().filter(|part| part.name.text() == r"\nabla");
        !equation.is_zero()
            && derivatives.all(|part| part.depth() <= 2 && !part.to_string().contains('R'))
    };
    assert!(is_of_second_order("+", "u") && is_of_second_order("+", "g^{a b}"));
    assert!(!is_of_second_order("-", "u"));
}

#[test]
fn known_perturbations() {
    let space = space();
    let shift = r"\nabla_{a}{v_{b}} + \nabla_{b}{v_{a}}";
    for (expr, change, order, known) in [
        (
            r"\sqrt{-g}",
            "h_{a b}",
            "2",
            r"\sqrt{-g} (1/8 h^{a}_{a} h^{b}_{b} - 1/4 h_{a b} h^{a b})",
        ),
        (
            "g_{a b} v^{a} v^{b} + A_{a} A^{a}",
            "h_{a b}",
            "1",
            "h_{a b} v^{a} v^{b} - h^{a b} A_{a} A_{b}",
        ),
        (r"\Gamma^{a}_{a b}", "h_{a b}", "1", r"1/2 \nabla_{b}{h^{a}_{a}}"),
        ("R_{c d} R^{c d}", shift, "1", r"v^{a} \nabla_{a}{R_{c d} R^{c d}}"),
        ("R", "g_{a b}", "5", "-R"),
        ("R", "h_{a b}", "0", "R"),
    ] {
        space.assert_equal(&space.apply("perturb", expr, &[change, order]), known);
    }
}

#[test]
fn a_second_metric_keeps_its_own_inverse() {
    let mut space = space();
    let error = space.declare("H_{a b}", &[]).unwrap_err();
    assert!(error.hint().unwrap().contains("derivative, christoffel, curvature, weyl, einstein"));
    let names = [
        ("derivative", "D"),
        ("christoffel", "W"),
        ("curvature", "S"),
        ("weyl", "U"),
        ("einstein", "V"),
    ];
    space.declare("H_{a b}", &names).unwrap();
    assert_eq!(
        space.apply("simplify", "g^{a c} g^{b d} H_{c d} - H^{a b}", &[]),
        "-H^{a b} + g^{a c} g^{b d} H_{c d}"
    );
    space.assert_fails("simplify", "D_{a}{u}", &[], "does not belong to this geometry");
}

#[test]
fn what_cannot_be_done_is_said() {
    let mut space = space();
    space.assert_fails("simplify", r"\nabla_{a}{\sqrt{-g}}", &[], "density");
    space.assert_fails("simplify", "M u", &[], "matrix");
    space.assert_fails("simplify", "v_{a} v_{a}", &[], "same position");
    space.assert_fails("field_equation", r"\sqrt{-g} R", &["g^{a b}"], "density");
    space.assert_fails("field_equation", "k0 u", &["k0"], "constant");
    space.assert_fails("field_equation", r"\partial_{a}{v^{a}}", &["v^{a}"], "no scalar");
    space.assert_fails("perturb", "R", &["T_{a b}"], "not symmetric");
    space.assert_fails("evaluate", "R", &["g_{t t} = 1"], "no range");
    assert!(
        space.declare("g_{a b}", &[("torsion", "1")]).unwrap_err().message().contains("torsion")
    );
}
