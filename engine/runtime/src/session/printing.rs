//! The request that gives an expression, or the node at a cursor, as text.

use cdbls_components as components;
use cdbls_tensor::{Name, print};

use super::{Arguments, Failure, Request, Result, Session};
use crate::host::{Handle, Value};

pub const REQUESTS: &[Request] = &[("print", print)];

fn print(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (scope, handle) = (session.scope(arguments)?, arguments.next()?);
    let (expr, parent) =
        (session.objects.expression(handle)?.detached(), parent_of(session, handle)?);
    let cx = session.context(&scope);
    let text = match (arguments.next::<String>()?.as_str(), parent) {
        ("str", Some(Name::POWER)) if expr.as_integer().is_none_or(i64::is_negative) => {
            format!("({})", print::text(&cx, &expr))
        }
        ("str", Some(parent)) => print::text_within(&cx, &expr, parent),
        ("str", None) => print::text(&cx, &expr),
        ("input", _) => print::input_form(&cx, &expr),
        (form @ ("latex" | "latex with fractions"), _) => {
            let latex = print::cadabra_latex(&cx, &expr, form != "latex");
            let is_bracketed = matches!(
                (parent, expr.name),
                (Some(Name::PRODUCT | Name::POWER), Name::SUM) | (Some(Name::POWER), Name::PRODUCT)
            );
            if is_bracketed { format!("\\left({latex}\\right)") } else { latex }
        }
        ("sympy", _) => components::sympy_form(&cx, &expr),
        (form @ ("mathematica" | "mathematica in ascii"), _) => {
            components::mma_form(&cx, &expr, form == "mathematica")
        }
        ("unicode", _) => print::unicode(&cx, &expr),
        ("repr", _) => print::repr(&expr),
        ("tree", _) => print::tree(&expr),
        (form, _) => {
            return Err(Failure::new(
                "NotImplementedError",
                format!("cdbls cannot print as {form}"),
            ));
        }
    };
    Ok(text.into())
}

/// A cursor prints with the brackets that its parent calls for.
fn parent_of(session: &mut Session, handle: Handle) -> Result<Option<Name>> {
    if !session.objects.is_cursor(handle) {
        return Ok(None);
    }
    let (_, tree, at) = session.objects.node(handle)?;
    Ok(tree.parent(at).map(|parent| tree.head(parent).name))
}
