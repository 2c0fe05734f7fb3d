use crate::Space;

const HOLE: &str =
    r"g_{t t} = -U, g_{r r} = 1/U, g_{\theta \theta} = r**2, g_{\phi \phi} = r**2 \sin(\theta)**2";

fn space() -> Space {
    let declarations = [
        "F_{a b}::AntiSymmetric",
        "g_{a b}::Metric(signature=-1)",
        "E{#}::EpsilonTensor",
        "u::Depends(r)",
    ];
    Space::new(r", values={t, r, \theta, \phi}", &declarations, &[])
}

#[test]
fn a_charged_black_hole() {
    let space = space();
    let rules = format!("{HOLE}, U = 1 - 2 M/r + Q**2/r**2, F_{{t r}} = Q/r**2");
    for (expr, expected) in [
        ("G_{a b} - 2 F_{a c} F_{b}^{c} + 1/2 g_{a b} F_{c d} F^{c d}", "0"),
        (r"\nabla_{a}{F^{a b}}", "0"),
        (r"\nabla^{a}{2 G_{a b}}", "0"),
        ("C_{a b c d} C^{a b c d} - 48 (M r - Q**2)**2/r**8", "0"),
        ("F^{r t}", "Q (r)**(-2)"),
        (r"\Gamma^{\theta}_{\theta r} + R", "(r)**(-1)"),
        (r"g/\sin(\theta)**2", "-(r)**4"),
        ("E_{a b c d} E^{a b c d}", "-24"),
        (r"\nabla_{a}{\nabla^{a}{u}} - \partial_{r}{r**2 U \partial_{r}{u}}/r**2", "0"),
    ] {
        assert_eq!(space.apply("evaluate", expr, &[&rules]), expected, "{expr}");
    }
}

#[test]
fn the_inverse_will_do_for_the_metric() {
    let plane = Space::new(", values={x, y}", &[], &[]);
    assert_eq!(plane.apply("evaluate", "R", &["g^{x x} = y**2, g^{y y} = y**2"]), "-2");
}

#[test]
fn nothing_is_taken_for_zero_unasked() {
    let space = space();
    space.assert_fails("evaluate", r"\nabla_{a}{z}", &[HOLE], "field z");
    space.assert_fails("evaluate", "v_{a} v^{a}", &[HOLE], "no component of v");
    space.assert_fails(
        "evaluate",
        "F_{a b}",
        &[&format!("{HOLE}, F_{{t r}} = 1, F_{{r t}} = 1")],
        "contradicts",
    );
    space.assert_fails("evaluate", "R", &[&format!("{HOLE}, r = 2")], "coordinate");
    space.assert_fails("evaluate", "R", &[&HOLE.replace("r**2", "R**2")], "name of the geometry");
}
