//! `is_zero` and `reduce_terms`, as scripts call them.

use cdbls_tensor::algorithm::{Call, Example, Keeps, Typed};
use cdbls_tensor::{Algorithm, Error, ErrorKind, Expr, Result};

use crate::{Budget, Setting, is_zero, reduce_terms};

/// The highest dimension that can be asked for.
const HIGHEST_DIMENSION: i64 = 1000;

pub static ALGORITHMS: &[&Algorithm] = &[&IS_ZERO, &REDUCE_TERMS];

const GIVEN: Typed<Expr> =
    Typed::optional_expression("given", "Rules that define some of the objects.");
const DIMENSION: Typed<Expr> = Typed::optional_expression(
    "dimension",
    "The number of values of an index. By default that of its range, or else any.",
);

static IS_ZERO: Algorithm = Algorithm {
    name: "is_zero",
    help: "Whether the expression vanishes for all values of its objects. It is left as it is.",
    parameters: &[GIVEN.parameter, DIMENSION.parameter],
    deep: true,
    keeps: Keeps::Nothing,
    facts: &[],
    example: Example(
        &[
            "from cdbls import is_zero",
            "R_{a b c d}::RiemannTensor.",
            "print(is_zero($R_{a b c d} + R_{a c d b} + R_{a d b c}$))",
        ],
        "True",
    ),
    // The answer is the expression 1 or 0, so that it is cached like any other step.
    apply: |call| {
        let answer = is_zero(call.cx, call.expr, &setting(call)?, Budget::SCRIPT);
        Ok(Expr::number(i64::from(answer.map_err(|error| explained("is_zero", error))?)))
    },
};

static REDUCE_TERMS: Algorithm = Algorithm {
    name: "reduce_terms",
    help: "Merges each term that is a numerical combination of earlier ones into those. It finds \
           every such identity, also those that hold only in some dimension.",
    parameters: &[GIVEN.parameter, DIMENSION.parameter],
    deep: true,
    // What it uses may hold only with its arguments.
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &[
            "from cdbls import reduce_terms",
            "R_{a b c d}::RiemannTensor.",
            "ex := R_{a b a b} R_{c d c d} + R_{a b c d} R_{a b c d}.",
            "reduce_terms(ex, dimension=2);",
        ],
        "2R_{a b a b} R_{c d c d}",
    ),
    apply: |call| {
        let reduced = reduce_terms(call.cx, call.expr, &setting(call)?, Budget::SCRIPT);
        reduced.map_err(|error| explained("reduce_terms", error))
    },
};

fn setting(call: &Call) -> Result<Setting> {
    let written = call.get(&DIMENSION);
    let dimension = match written.as_integer() {
        _ if written.is_empty() => None,
        Some(dimension @ 1..=HIGHEST_DIMENSION) => Some(dimension as usize),
        _ => {
            let message = format!(
                "The dimension must be a whole number from 1 to {HIGHEST_DIMENSION}, not {written}."
            );
            return Err(Error::new(ErrorKind::Value, message));
        }
    };
    Ok(Setting { given: call.get(&GIVEN).clone(), dimension })
}

fn explained(name: &str, error: Error) -> Error {
    let kind = match error.kind() {
        ErrorKind::Interrupted => return error,
        _ if error.message().starts_with("given:") => return error,
        ErrorKind::Value => ErrorKind::NotImplemented,
        kind => kind.clone(),
    };
    let explained = Error::new(kind.clone(), format!("{name} cannot decide: {}.", error.message()));
    match kind {
        ErrorKind::Limit => {
            explained.with_hint("a low `dimension=` takes far less work than every dimension")
        }
        _ => explained,
    }
}
