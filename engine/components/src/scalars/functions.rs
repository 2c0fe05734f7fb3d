//! Which calls are functions that our own algebra knows, that only SymPy knows, or plain fields.

use cdbls_scalar::{Bessel, Function};
use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::elementary::{elementary, from_sympy};
use cdbls_tensor::{Context, Expr, Name};

/// What SymPy can work with, beyond the functions that our own algebra has names for.
const SPECIAL_FUNCTIONS: &str = "re im conjugate floor ceiling Min Max atan2 Heaviside DiracDelta legendre \
    assoc_legendre hermite laguerre Ynm elliptic_f polylog binomial factorial int matrix";

/// A call that our own algebra can take. A special function of numbers is left to SymPy, which
/// knows its special values.
pub enum Native<'e> {
    Call(Function, &'e Expr),
    Root(&'e Expr),
    Logarithm { base: i64, argument: &'e Expr },
    Bessel { kind: Bessel, order: &'e Expr, argument: &'e Expr },
}

pub fn native<'e>(cx: &Context, node: &'e Expr) -> Option<Native<'e>> {
    if !is_call(node) {
        return None;
    }
    let written = node.name.text().trim_start_matches('\\');
    let name = elementary(written).map_or(written, |function| function.sympy);
    match (name, node.children()) {
        ("sqrt", [argument]) => Some(Native::Root(argument)),
        ("log2", [argument]) => Some(Native::Logarithm { base: 2, argument }),
        ("log10", [argument]) => Some(Native::Logarithm { base: 10, argument }),
        (_, [argument]) => {
            let function = Function::named(name)?;
            let is_ours = match function {
                Function::Abs | Function::Sign => !cx.assumptions().is_empty(),
                _ => elementary(written).is_some() || has_symbols(argument),
            };
            is_ours.then_some(Native::Call(function, argument))
        }
        // SymPy knows that half-integer orders give elementary functions.
        (_, [order, argument]) => {
            let kind = Bessel::named(name)?;
            let is_half =
                order.as_number().is_some_and(|number| number.as_fraction().1.to_i64() == Some(2));
            (has_symbols(argument) && !is_half).then_some(Native::Bessel { kind, order, argument })
        }
        _ => None,
    }
}

pub fn needs_sympy(cx: &Context, node: &Expr) -> bool {
    let name = node.name.text().trim_start_matches('\\');
    let is_known = || {
        SPECIAL_FUNCTIONS.split(' ').any(|own| own == name)
            || elementary(name).is_some()
            || Function::named(name).is_some()
            || Bessel::named(name).is_some()
    };
    name == "infty" || (is_call(node) && is_known() && native(cx, node).is_none())
}

/// The name under which results have a function.
pub fn name_of(function: Function) -> Name {
    Name::new(from_sympy(function.name()).map_or(function.name(), |found| found.commands[0]))
}

/// The `f` of `f(r, t)`, if it is declared with just that `Depends(r, t)`. The two are the same.
pub fn without_declared_arguments(cx: &Context, node: &Expr) -> Option<Expr> {
    if node.arguments().next().is_none() || !node.arguments().all(Expr::is_leaf) {
        return None;
    }
    let bare = node.with_children(node.indices().cloned().collect::<Vec<_>>());
    let declared = Dependence::declared(cx, &bare).filter(|on| cx.is_value(on)).map(Expr::detached);
    declared.eq(node.arguments().map(Expr::detached)).then_some(bare)
}

/// Whether a node has arguments and no indices.
fn is_call(node: &Expr) -> bool {
    !node.is_leaf() && node.indices().next().is_none()
}

fn has_symbols(node: &Expr) -> bool {
    let is_constant = |leaf: &Expr| leaf.is_number() || leaf.name.text() == r"\pi";
    node.descendants().any(|part| part.has_indices() || (part.is_leaf() && !is_constant(part)))
}
