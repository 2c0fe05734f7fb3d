//! Requests that move a cursor and edit the node that it is at. None of them cleans up.

use std::cmp::Ordering;

use cdbls_tensor::{Context, Expr, Name, Role};

use super::objects::Cursor;
use super::{Arguments, Failure, Request, Result, Session};
use crate::editable::{NodeId, Walk};
use crate::host::{Handle, Value};

pub const REQUESTS: &[Request] = &[
    ("cursor", cursor),
    ("advance", advance),
    ("counterpart", counterpart),
    ("role", role),
    ("set_role", set_role),
    ("set_name", set_name),
    ("set_coefficient", set_coefficient),
    ("replace", replace),
    ("insert", insert),
    ("append_child", append_child),
    ("erase", erase),
    ("add_beside", add_beside),
    ("compare", compare),
];

const ROLES: [(Role, &str); 3] =
    [(Role::Lower, "sub"), (Role::Upper, "super"), (Role::Argument, "none")];

fn cursor(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let (expression, tree, origin) = session.objects.node(arguments.next()?)?;
    let (kind, name): (String, Option<String>) = (arguments.next()?, arguments.next()?);
    if kind == "top" {
        return resting_cursor(session, expression, origin);
    }
    let walk =
        Walk::new(&Context::new(&scope), tree, origin, &kind, name.as_deref().map(Name::new))?;
    Ok(session.objects.add_cursor(Cursor { expression, origin, at: None, walk })?.into())
}

fn resting_cursor(session: &mut Session, expression: Handle, at: NodeId) -> Result<Value> {
    Ok(session
        .objects
        .add_cursor(Cursor { expression, origin: at, at: Some(at), walk: Walk::none() })?
        .into())
}

fn advance(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (cursor, tree) = session.objects.cursor(arguments.next()?)?;
    let next = cursor.walk.next(tree);
    cursor.at = next.or(cursor.at);
    Ok(next.is_some().into())
}

/// In another expression, follows the way from where the cursor's walk began to where it is.
fn counterpart(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (handle, within) = (arguments.next()?, arguments.next()?);
    let (own_expression, _, own_node) = session.objects.node(handle)?;
    // Counting positions takes a step for each sibling, which would make editing a long sum quadratic.
    if session.objects.node(within)?.0 == own_expression {
        return resting_cursor(session, own_expression, own_node);
    }
    let (cursor, tree) = session.objects.cursor(handle)?;
    let way: Vec<_> = tree
        .ancestry(own_node)
        .take_while(|id| *id != cursor.origin)
        .map(|id| tree.position(id))
        .collect();
    let (expression, tree, top) = session.objects.node(within)?;
    let node = way
        .iter()
        .rev()
        .try_fold(top, |node, position| tree.children(node).get(*position).copied());
    let node = node.ok_or_else(|| {
        Failure::runtime("This expression has no node in the place of that ExNode.")
    })?;
    resting_cursor(session, expression, node)
}

fn role(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (_, tree, at) = session.objects.node(arguments.next()?)?;
    Ok(ROLES.iter().find(|(role, _)| *role == tree.head(at).role).map(|(_, word)| *word).into())
}

fn set_role(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (_, tree, at) = session.objects.node(arguments.next()?)?;
    let chosen: String = arguments.next()?;
    tree.head_mut(at).role =
        ROLES.iter().find(|(_, word)| *word == chosen).map_or(Role::Argument, |(role, _)| *role);
    Ok(Value::None)
}

fn set_name(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (_, tree, at) = session.objects.node(arguments.next()?)?;
    tree.head_mut(at).name = Name::new(&arguments.next::<String>()?);
    Ok(Value::None)
}

fn set_coefficient(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (_, tree, at) = session.objects.node(arguments.next()?)?;
    tree.head_mut(at).coefficient = arguments.next()?;
    Ok(Value::None)
}

/// A cursor, and what is to be put at it or just below.
fn edit(session: &mut Session, arguments: &mut Arguments) -> Result<(Handle, Expr)> {
    let handle = arguments.next()?;
    let (_, tree, at) = session.objects.node(handle)?;
    let depth = tree.ancestry(at).count();
    Ok((handle, insertion(session, arguments, depth)?))
}

/// The next argument, as something to put `depth` levels down a tree. `$_{p}$` stands for its index.
pub(super) fn insertion(
    session: &mut Session,
    arguments: &mut Arguments,
    depth: usize,
) -> Result<Expr> {
    let (expr, limit) = (session.expression(arguments)?, session.setup.settings.limits.steps.depth);
    if depth + expr.depth() > limit {
        return Err(Failure::runtime(format!("The expression is more than {limit} levels deep.")));
    }
    if expr.is_empty() {
        return Err(Failure::runtime("An empty expression cannot be put into another."));
    }
    Ok(expr.as_item().clone())
}

fn replace(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (handle, new) = edit(session, arguments)?;
    let (_, tree, at) = session.objects.node(handle)?;
    let keeps_position: bool = arguments.next()?;
    tree.replace(at, if keeps_position { new.in_place_of(tree.head(at)) } else { new });
    Ok(Value::None)
}

fn insert(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (handle, new) = edit(session, arguments)?;
    let (expression, tree, at) = session.objects.node(handle)?;
    let no_siblings = || {
        Failure::runtime("Nothing can be inserted beside the top node, or beside an erased one.")
    };
    let inserted = tree.insert_before(at, new).ok_or_else(no_siblings)?;
    resting_cursor(session, expression, inserted)
}

fn append_child(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (handle, new) = edit(session, arguments)?;
    let (expression, tree, at) = session.objects.node(handle)?;
    let appended = tree.append_child(at, new);
    resting_cursor(session, expression, appended)
}

fn erase(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (_, tree, at) = session.objects.node(arguments.next()?)?;
    tree.erase(at);
    Ok(Value::None)
}

fn add_beside(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (handle, added) = edit(session, arguments)?;
    let (_, tree, at) = session.objects.node(handle)?;
    let terms = super::arithmetic::terms_to_add(&added);
    if tree.head(at).name == Name::SUM && tree.head(at).coefficient.is_one() {
        terms.into_iter().for_each(|term| _ = tree.append_child(at, term));
    } else if !terms.is_empty() {
        if tree.parent(at).is_none_or(|parent| tree.head(parent).name != Name::SUM) {
            tree.wrap(at, Expr::symbol(Name::SUM));
        }
        let last = terms.into_iter().try_fold(at, |last, term| tree.insert_after(last, term));
        last.ok_or_else(|| Failure::runtime("Nothing can be added to an erased node."))?;
    }
    Ok(Value::None)
}

/// A member of Python's `match_t`.
fn compare(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (this, that) = (session.expression(arguments)?, session.expression(arguments)?);
    let ignores_position: bool = arguments.next()?;
    let pairs = || this.descendants().zip(that.descendants());
    let shape = |node: &Expr| {
        (node.is_index(), (!node.is_index()).then_some(node.name), node.children().len())
    };
    let differences = [
        ("no_match", pairs().map(|(a, b)| shape(a).cmp(&shape(b))).find(|order| order.is_ne())),
        (
            "no_match_indexpos",
            pairs()
                .map(|(a, b)| a.role.cmp(&b.role))
                .find(|order| order.is_ne() && !ignores_position),
        ),
        (
            "no_match",
            pairs()
                .skip(1)
                .map(|(a, b)| a.coefficient.cmp(&b.coefficient))
                .find(|order| order.is_ne()),
        ),
        ("match_index", pairs().map(|(a, b)| a.name.cmp(&b.name)).find(|order| order.is_ne())),
    ];
    Ok(match differences.into_iter().find_map(|(kind, order)| Some((kind, order?))) {
        Some((kind, Ordering::Less)) => format!("{kind}_less").into(),
        Some((kind, _)) => format!("{kind}_greater").into(),
        None => "subtree_match".into(),
    })
}
