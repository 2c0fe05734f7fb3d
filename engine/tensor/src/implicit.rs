//! Indices that are not written: those of matrices, spinors and other `ImplicitIndex` objects.

use smallvec::{SmallVec, smallvec};

use crate::properties::Declaration;
use crate::{Context, Expr, Kind, Kinds, Name};

/// The index sets in which an object is a matrix or a vector. `None` stands for a set that is not
/// declared.
pub type Spaces = SmallVec<[Option<Name>; 2]>;

/// An object with its implicit indices written out, under the names that its declaration gives
/// them.
pub struct Explicit {
    pub form: Expr,
    /// Which children of `form` are the implicit indices.
    pub hidden: Vec<usize>,
}

/// `None` unless `object` itself is declared with an explicit form.
pub fn explicit_form(cx: &Context, object: &Expr) -> Option<Explicit> {
    let found = declaration(cx, object)?;
    let template = found.property.argument("explicit")?;
    let written = found.pattern.children();
    let takes_any = written.iter().any(|child| child.name == Name::ANY_CHILDREN);
    let mut children = if takes_any { object.children().to_vec() } else { Vec::new() };
    let mut hidden = Vec::new();
    for child in template.children() {
        let given =
            written.iter().zip(object.children()).find(|(written, _)| written.is_like(child));
        if given.is_none() && child.is_index() && !cx.is_value(child) {
            hidden.push(children.len());
        }
        children.push(given.map_or(child, |(_, given)| given).clone());
    }
    let mut form = object.with_children(children);
    form.name = template.name;
    Some(Explicit { form, hidden })
}

/// The spaces of `object` itself, or of what it wraps as an accent.
pub fn own_spaces(cx: &Context, object: &Expr) -> Spaces {
    match (declaration(cx, object), object.children()) {
        (Some(found), _) => match explicit_form(cx, object) {
            Some(Explicit { form, hidden }) => {
                hidden.iter().map(|at| Some(cx.index_set(&form.children()[*at])?.name)).collect()
            }
            None => smallvec![found.property.argument("name").map(|set| set.name)],
        },
        (None, [wrapped]) if cx.is(object, Kinds::ACCENT) => own_spaces(cx, wrapped),
        (None, _) => Spaces::new(),
    }
}

/// The spaces of everything in `expr` that no trace or index bracket closes.
pub fn open_spaces(cx: &Context, expr: &Expr) -> Spaces {
    let mut spaces = own_spaces(cx, expr);
    if spaces.is_empty() && expr.name != Name::INDEX_BRACKET {
        spaces.extend(expr.arguments().flat_map(|argument| open_spaces(cx, argument)));
        if cx.is(expr, Kind::Trace) {
            spaces.retain(|space| !is_traced_over(cx, expr, *space));
        }
    }
    spaces
}

/// Whether `node` is a `Trace`, or a bracket whose two indices are summed, as in `(M N)_{a a}`.
pub fn is_trace(cx: &Context, node: &Expr) -> bool {
    match (node.name, node.children()) {
        (Name::INDEX_BRACKET, [_, row, column]) => row.is_same_index(column) && !cx.is_value(row),
        _ => cx.is(node, Kind::Trace),
    }
}

/// A trace that names no index set is taken over all.
pub fn is_traced_over(cx: &Context, trace: &Expr, space: Option<Name>) -> bool {
    let traced = match (trace.name, trace.children()) {
        (Name::INDEX_BRACKET, [.., index]) => cx.index_set(index).map(|set| set.name),
        _ => cx
            .declaration(trace, Kind::Trace)
            .and_then(|found| Some(found.property.argument("indices")?.name)),
    };
    traced.zip(space).is_none_or(|(traced, space)| traced == space)
}

/// Whether objects in these spaces multiply as matrices do.
pub fn overlap(these: &Spaces, those: &Spaces) -> bool {
    these
        .iter()
        .any(|this| those.iter().any(|that| this.is_none() || that.is_none() || this == that))
}

/// One with an explicit form says more than a bare `Matrix` or `Spinor`, so it goes first.
fn declaration<'a>(cx: &Context<'a>, object: &Expr) -> Option<&'a Declaration> {
    let all = cx.declarations(object, Kinds::IMPLICIT_INDEX);
    all.iter().find(|found| found.property.argument("explicit").is_some()).or(all.first()).copied()
}
