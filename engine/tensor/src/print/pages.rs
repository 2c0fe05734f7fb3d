//! A long result in pieces, of which only those that are asked for are printed.

use std::ops::Range;

use super::input_form;
use super::readable::Printer;
use crate::{Context, Expr, Name};

/// The most text that a piece for people gets, however large a sum it has inside.
const PIECE_BYTES: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Unicode,
    Latex,
    Input,
}

/// The number of pieces: terms of a sum or of each side of a relation, or rows of components.
pub fn piece_count(expr: &Expr, form: Form) -> usize {
    match rows_for(expr, form) {
        Some(rows) => rows.len(),
        None => sides(expr).iter().map(|side| side.terms().len()).sum(),
    }
}

/// Some consecutive pieces, each with its sign, relation or comma in front. Joined by spaces they give the whole.
pub fn page(cx: &Context, expr: &Expr, form: Form, range: Range<usize>) -> Vec<String> {
    let printer = || Printer::new(cx, form == Form::Latex, PIECE_BYTES);
    if let Some(rows) = rows_for(expr, form).map(|rows| in_reading_order(cx, expr, rows)) {
        let comma = if form == Form::Latex { ",\\quad " } else { ", " };
        let row = |(at, row)| [if at > 0 { comma } else { "" }, &printer().finish(row)].concat();
        return rows.iter().enumerate().take(range.end).skip(range.start).map(row).collect();
    }
    let pieces = sides(expr).iter().enumerate().flat_map(|(side, terms)| {
        terms.terms().iter().enumerate().map(move |(at, term)| (side > 0 && at == 0, at > 0, term))
    });
    let piece = |(starts_side, is_later, term): (bool, bool, &Expr)| {
        if form == Form::Input {
            let relation = if expr.name == Name::ARROW { "-> " } else { "= " };
            let sign = if is_later && !term.coefficient.is_negative() { "+ " } else { "" };
            return [if starts_side { relation } else { sign }, input_form(cx, term).trim()]
                .concat();
        }
        let mut printer = printer();
        if is_later {
            printer.next_term(term);
            return printer.out;
        }
        if starts_side {
            printer.relation(expr.name);
        }
        printer.finish(term)
    };
    pieces.take(range.end).skip(range.start).map(piece).collect()
}

/// One equation for each entry of a component table. In `tensor = table` or `tensor -> table` the entries
/// are named after the tensor, in its own index order; a table alone is called `□`.
pub fn component_rows(expr: &Expr) -> Option<Vec<Expr>> {
    let (tensor, components) = match (expr.name, expr.children()) {
        (Name::EQUALS | Name::ARROW, [tensor, components]) if tensor.name != Name::COMPONENTS => {
            (Some(tensor), components)
        }
        _ => (None, expr),
    };
    let (Name::COMPONENTS, [indices @ .., table]) = (components.name, components.children()) else {
        return None;
    };
    // The entries of a trace that is not yet taken would share their names.
    let shows = |tensor: &Expr, index| {
        tensor.descendants().any(|own| own.is_index() && own.is_same_index(index))
    };
    if tensor.is_some_and(|tensor| !indices.iter().all(|index| shows(tensor, index))) {
        return None;
    }
    let nameless = Expr::new(Name::new("\\square"), indices.to_vec());
    let row = |entry: &Expr| {
        let [values, value] = entry.children() else { return None };
        let name = with_values(tensor.unwrap_or(&nameless), indices, values.entries());
        Some(Expr::new(Name::EQUALS, vec![name, value.clone()]))
    };
    table.entries().iter().map(row).collect()
}

/// Sorts the rows of `expr` by the indices as its tensor has them, with values in their declared order.
pub(super) fn in_reading_order(cx: &Context, expr: &Expr, mut rows: Vec<Expr>) -> Vec<Expr> {
    let sets = sides(expr).iter().flat_map(Expr::indices).filter_map(|index| cx.index_set(index));
    let declared: Vec<&Expr> = sets.flat_map(|set| &set.values).collect();
    let place = |value: &Expr| {
        (declared.iter().position(|own| own.is_same_index(value)), value.as_integer())
    };
    rows.sort_by_cached_key(|row| {
        row.children()[0]
            .descendants()
            .filter(|node| node.is_index())
            .map(place)
            .collect::<Vec<_>>()
    });
    rows
}

fn with_values(tensor: &Expr, indices: &[Expr], values: &[Expr]) -> Expr {
    match indices
        .iter()
        .zip(values)
        .find(|(index, _)| tensor.is_index() && index.is_same_index(tensor))
    {
        Some((_, value)) => value.clone().with_role(tensor.role),
        None => tensor.with_children(
            tensor
                .children()
                .iter()
                .map(|child| with_values(child, indices, values))
                .collect::<Vec<_>>(),
        ),
    }
}

fn rows_for(expr: &Expr, form: Form) -> Option<Vec<Expr>> {
    if form == Form::Input { None } else { component_rows(expr) }
}

fn sides(expr: &Expr) -> &[Expr] {
    let is_split = matches!(expr.name, Name::EQUALS | Name::ARROW) && !expr.is_leaf();
    if is_split { expr.children() } else { std::slice::from_ref(expr) }
}
