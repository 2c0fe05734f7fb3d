//! The request that gives an expression as text.

use cdbls_components as components;
use cdbls_tensor::{Context, Expr, Name, print};

use super::{Arguments, Failure, Request, Result, Session};
use crate::host::Value;

pub const REQUESTS: &[Request] = &[("printed", printed)];

/// The node at a cursor is printed with the brackets that its parent calls for.
fn printed(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let expr = session.expression(arguments)?.detached();
    let style: String = arguments.next()?;
    let parent = arguments.next::<Option<String>>()?.map(|name| Name::new(&name));
    let cx = session.context(&scope);
    let text = match style.as_str() {
        "str" => text(&cx, &expr, parent),
        // What Cadabra prints under CADABRA_NO_UNICODE, which leaves its arrow alone.
        "str in ascii" => print::input_form(&cx, &expr).replace(" -> ", " → "),
        "input" => print::input_form(&cx, &expr),
        "latex" => latex(&cx, &expr, parent, false),
        "latex with fractions" => latex(&cx, &expr, parent, true),
        "readable latex" => print::latex(&cx, &expr),
        "sympy" => components::sympy_form(&cx, &expr),
        "mathematica" => components::mma_form(&cx, &expr, true),
        "mathematica in ascii" => components::mma_form(&cx, &expr, false),
        "unicode" => print::unicode(&cx, &expr),
        "repr" => print::repr(&expr),
        "tree" => print::tree(&expr),
        _ => return Err(Failure::new("ValueError", format!("cdbls cannot print as {style}"))),
    };
    if style == "input" {
        session.warn(expr.descendants().find_map(misreading).into_iter().collect())?;
    }
    Ok(text.into())
}

/// Scripts store `input_form()` to read it again, but some of Cadabra's spellings then mean
/// something else.
fn misreading(node: &Expr) -> Option<String> {
    let is_subtracted = |pair: &[Expr]| {
        pair[1].is_index() && pair[0].role == pair[1].role && pair[1].coefficient.is_negative()
    };
    let what = match node.name {
        // As in the pattern of a declaration, which is only ever shown.
        _ if node.children().iter().any(|child| child.name == Name::ANY_CHILDREN) => return None,
        Name::COMMUTATOR | Name::ANTICOMMUTATOR => "a commutator or anticommutator as a list",
        Name::INNER => "an inner product as one name",
        Name::HIDDEN => "the terms that `zoom` has hidden as dots",
        _ if node.children().windows(2).any(is_subtracted) => "a negative index as a difference",
        _ => return None,
    };
    Some(format!(
        "`input_form()` writes {what}, so its text reads back as another expression. To store \
         this one, use `pickle`."
    ))
}

fn text(cx: &Context, expr: &Expr, parent: Option<Name>) -> String {
    match parent {
        Some(Name::POWER) if expr.as_integer().is_none_or(i64::is_negative) => {
            format!("({})", print::text(cx, expr))
        }
        Some(parent) => print::text_within(cx, expr, parent),
        None => print::text(cx, expr),
    }
}

fn latex(cx: &Context, expr: &Expr, parent: Option<Name>, has_fractions: bool) -> String {
    let latex = print::cadabra_latex(cx, expr, has_fractions);
    let is_bracketed = matches!(
        (parent, expr.name),
        (Some(Name::PRODUCT | Name::POWER), Name::SUM) | (Some(Name::POWER), Name::PRODUCT)
    );
    if is_bracketed { format!("\\left({latex}\\right)") } else { latex }
}
