//! The methods of `Geometry`, as steps. The Python object supplies the parameters that start with
//! `_`.

use cdbls_tensor::algorithm::{Call, Example, Fact, Keeps, Parameter, Typed};
use cdbls_tensor::{Algorithm, Error, ErrorKind, Expr, Result};

use crate::space::{Space, on_each_side};
use crate::steps::{self, Depth};
use crate::{components, covariant};

pub static ALGORITHMS: &[&Algorithm] = &[
    &SIMPLIFY,
    &COMMUTE,
    &TO_CHRISTOFFEL,
    &TO_METRIC,
    &PERTURB,
    &FIELD_EQUATION,
    &EVALUATE,
    &NEEDS,
    &CURVATURE,
];

const METRIC: Typed<Expr> = Typed::expression("_metric", "The metric of the geometry.");
const INDICES: Typed<Expr> =
    Typed::expression("indices", "Those of the two derivatives, such as `$a, b$`.");
const CHANGE: Typed<Expr> =
    Typed::expression("h", "The change of the metric, with two lower indices.");
const ORDER: Typed<Expr> = Typed::optional_expression("order", "1 by default.");
const FIELD: Typed<Expr> = Typed::expression("field", "A field, the metric or its inverse.");
const COMPONENTS: Typed<Expr> =
    Typed::expression("components", "Rules such as `g_{t t} = -1` or `u = r`.");
const RHSONLY: Typed<bool> =
    Typed::flag("rhsonly", false, "Whether to leave the left side of an equation alone.");
const TABLES: Typed<Expr> =
    Typed::optional_expression("_tables", "The metric's curvature, if it is known.");

/// The lines that each example starts with, and then its own.
macro_rules! script {
    ($($line:literal),*) => {
        &[
            "from cdbls import Geometry",
            "{x, y}::Coordinate.",
            "{a, b, c, d, e}::Indices(values={x, y}, position=fixed).",
            "space = Geometry($g_{a b}$)",
            $($line),*
        ]
    };
}

const fn entry(
    name: &'static str,
    parameters: &'static [Parameter],
    apply: fn(&Call) -> Result<Expr>,
) -> Algorithm {
    let example =
        Example(script!("print(space.evaluate($R$, $g_{x x} = 1, g_{y y} = \\sin(x)**2$))"), "2");
    Algorithm {
        name,
        help: "A part of `Geometry.evaluate`.",
        parameters,
        deep: true,
        keeps: Keeps::Nothing,
        facts: &[],
        example,
        apply,
    }
}

static SIMPLIFY: Algorithm = Algorithm {
    help: "Applies the product and chain rules, absorbs metrics, names traces, sorts covariant derivatives \
           and uses the Bianchi identities. What vanishes by those becomes 0.",
    keeps: Keeps::Value,
    example: Example(
        script!(r"ex := g^{a c} \nabla_{c}{R_{a b}}.", "space.simplify(ex);"),
        r"1/2 \nabla_{b}(R)",
    ),
    ..entry("Geometry.simplify", &[METRIC.parameter], |call| {
        let space = space(call)?;
        on_each_side(call.expr, &mut |side| covariant::simplify(&space, side))
    })
};

static COMMUTE: Algorithm = Algorithm {
    help: "Exchanges the neighbouring covariant derivatives that have two given indices, and adds the curvature terms.",
    keeps: Keeps::Value,
    example: Example(
        script!(r"ex := \nabla_{a}{\nabla_{b}{v^{c}}}.", "space.commute(ex, $a, b$);"),
        r"\nabla_{b}(\nabla_{a}(v^{c})) + R^{c}_{d a b} v^{d}",
    ),
    ..entry("Geometry.commute", &[INDICES.parameter, METRIC.parameter], |call| {
        steps::commute(&space(call)?, call.expr, call.get(&INDICES))
    })
};

static TO_CHRISTOFFEL: Algorithm = Algorithm {
    help: "Writes covariant derivatives and curvatures through partial derivatives and Christoffel symbols.",
    keeps: Keeps::Value,
    example: Example(
        script!(r"ex := \nabla_{a}{v^{b}}.", "space.to_christoffel(ex);"),
        r"\partial_{a}(v^{b}) + Γ^{b}_{a c} v^{c}",
    ),
    ..entry("Geometry.to_christoffel", &[METRIC.parameter], |call| {
        written_out(call, Depth::Christoffel)
    })
};

static TO_METRIC: Algorithm = Algorithm {
    help: "Writes covariant derivatives, curvatures and Christoffel symbols through partial derivatives of the metric.",
    keeps: Keeps::Value,
    example: Example(
        script!(r"ex := \Gamma^{a}_{b c}.", "space.to_metric(ex);"),
        r"1/2 g^{a d} (\partial_{b}(g_{d c}) + \partial_{c}(g_{b d})-\partial_{d}(g_{b c}))",
    ),
    ..entry("Geometry.to_metric", &[METRIC.parameter], |call| written_out(call, Depth::Metric))
};

static PERTURB: Algorithm = Algorithm {
    help: "The coefficient of `e**order` when the metric becomes `g + e h`, about any background.",
    keeps: Keeps::FreeIndices,
    example: Example(
        script!("h_{a b}::Symmetric.", "ex := g^{a b}.", "space.perturb(ex, $h_{a b}$, 2);"),
        "h^{a}_{c} h^{b c}",
    ),
    ..entry("Geometry.perturb", &[CHANGE.parameter, ORDER.parameter, METRIC.parameter], |call| {
        let space = space(call)?;
        let written = call.get(&ORDER);
        let order = if written.is_empty() { Some(1) } else { written.as_integer() };
        let order = order.and_then(|order| usize::try_from(order).ok()).ok_or_else(|| {
            Error::new(
                ErrorKind::Value,
                format!("perturb: the order must be a whole number from 0, not {written}."),
            )
        })?;
        on_each_side(call.expr, &mut |side| {
            covariant::perturb(&space, side, call.get(&CHANGE), order)
        })
    })
};

static FIELD_EQUATION: Algorithm = Algorithm {
    help: "The variation of `\\sqrt{-g}` times a Lagrangian by a field or the metric, over `\\sqrt{-g}`. \
           It has the indices of the field, in the opposite positions.",
    example: Example(
        script!("ex := R.", "space.field_equation(ex, $g^{a b}$);"),
        "-  1/2 R g_{a b} + R_{a b}",
    ),
    ..entry("Geometry.field_equation", &[FIELD.parameter, METRIC.parameter], |call| {
        covariant::field_equation(&space(call)?, call.expr, call.get(&FIELD))
    })
};

static EVALUATE: Algorithm = Algorithm {
    help: "Computes all components from those of the metric and the fields, with indices in any position. \
           Symmetries fill in the components that are not given.",
    keeps: Keeps::FreeIndices,
    facts: &[Fact::TakesComponents],
    ..entry(
        "Geometry.evaluate",
        &[COMPONENTS.parameter, RHSONLY.parameter, METRIC.parameter, TABLES.parameter],
        |call| {
            components::evaluate(
                &space(call)?,
                call.expr,
                call.get(&COMPONENTS),
                call.get(&TABLES),
                call.get(&RHSONLY),
            )
        },
    )
};

static NEEDS: Algorithm =
    entry("Geometry._needs", &[COMPONENTS.parameter, METRIC.parameter], |call| {
        components::needs(&space(call)?, call.expr, call.get(&COMPONENTS))
    });

static CURVATURE: Algorithm = entry("Geometry._curvature", &[METRIC.parameter], |call| {
    components::curvature(&space(call)?, call.expr)
});

fn space<'a>(call: &Call<'a>) -> Result<Space<'a>> {
    Space::new(call.cx, call.get(&METRIC))
}

fn written_out(call: &Call, depth: Depth) -> Result<Expr> {
    let space = space(call)?;
    on_each_side(call.expr, &mut |side| steps::write_out(&space, side, depth))
}
