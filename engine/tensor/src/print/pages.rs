//! A long result in pieces, of which only those that are asked for are printed.

use std::ops::Range;

use super::readable::Printer;
use super::{input_form, is_relation};
use crate::{Context, Expr, Name};

/// The most text that a piece for people gets, however large a sum it has inside.
const PIECE_BYTES: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Unicode,
    Latex,
    Input,
}

/// The number of pieces: terms of a sum or of each side of a relation, entries of a list, or rows
/// of components.
pub fn piece_count(expr: &Expr, form: Form) -> usize {
    match component_rows(expr) {
        Some(rows) if form != Form::Input => rows.len(),
        _ if form != Form::Input && is_list(expr) => expr.children().len(),
        _ => sides(expr).iter().map(|side| side.terms().len()).sum(),
    }
}

/// Whether each piece reads best on a row of its own, as components and rules do.
pub fn has_rows(expr: &Expr) -> bool {
    (is_list(expr) && expr.children().iter().any(is_relation)) || component_rows(expr).is_some()
}

/// Some consecutive pieces, each with its sign or relation in front or its comma behind. Joined by
/// spaces they give the whole.
pub fn page(cx: &Context, expr: &Expr, form: Form, range: Range<usize>) -> Vec<String> {
    let printer = || Printer::new(cx, form == Form::Latex, PIECE_BYTES);
    let with_commas = |entries: &[Expr], opening: &str, closing: &str| {
        let entry = |(at, entry)| {
            let before = if at == 0 { opening } else { "" };
            let after = if at + 1 == entries.len() { closing } else { "," };
            [before, &printer().finish(entry), after].concat()
        };
        entries.iter().enumerate().take(range.end).skip(range.start).map(entry).collect()
    };
    match (form, component_rows(expr)) {
        (Form::Input, _) => {}
        (_, Some(rows)) => return with_commas(&in_reading_order(cx, expr, rows), "", ""),
        (Form::Latex, _) if is_list(expr) => {
            return with_commas(expr.children(), "\\bigl\\{", "\\bigr\\}");
        }
        (Form::Unicode, _) if is_list(expr) => return with_commas(expr.children(), "{", "}"),
        _ => {}
    }
    let places = sides(expr)
        .iter()
        .enumerate()
        .flat_map(|(side, terms)| (0..terms.terms().len()).map(move |at| (side, at)));
    let piece = |(side, at): (usize, usize)| {
        let term = &sides(expr)[side].terms()[at];
        let starts_side = side > 0 && at == 0;
        if form == Form::Input {
            let relation = if expr.name == Name::ARROW { "-> " } else { "= " };
            let sign = if at > 0 && !term.coefficient.is_negative() { "+ " } else { "" };
            let before = if starts_side { relation } else { sign };
            return [before, input_form(cx, term).trim()].concat();
        }
        let mut printer = printer();
        if starts_side {
            printer.relation(expr.name);
        }
        match at {
            0 if sides(expr).len() > 1 => printer.side(expr, term),
            0 => return printer.finish(term),
            _ => printer.next_term(term),
        }
        printer.out
    };
    places.take(range.end).skip(range.start).map(piece).collect()
}

/// One term of a sum for people, with its sign even if that is a plus.
pub fn signed_term(cx: &Context, term: &Expr, form: Form) -> String {
    let mut printer = Printer::new(cx, form == Form::Latex, PIECE_BYTES);
    if is_relation(term) || term.is_index() {
        return printer.finish(term);
    }
    printer.next_term(term);
    printer.out
}

/// One equation for each entry of a component table. In `tensor = table` or `tensor -> table` the
/// entries are named after the tensor, in its own index order; a table alone is called `□`.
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
        Some(Expr::new(Name::EQUALS, vec![name, value.clone().scaled(&components.coefficient)]))
    };
    table.entries().iter().map(row).collect()
}

/// Sorts the rows of `expr` by the indices as its tensor has them, with values in their declared
/// order.
pub fn in_reading_order(cx: &Context, expr: &Expr, mut rows: Vec<Expr>) -> Vec<Expr> {
    let sets = sides(expr).iter().flat_map(Expr::indices).filter_map(|index| cx.index_set(index));
    let declared: Vec<&Expr> = sets.flat_map(|set| &set.values).collect();
    let place = |value: &Expr| {
        (declared.iter().position(|own| own.is_same_index(value)), value.as_integer())
    };
    rows.sort_by_cached_key(|row| {
        let indices = row.children()[0].descendants().filter(|node| node.is_index());
        indices.map(place).collect::<Vec<_>>()
    });
    rows
}

fn with_values(tensor: &Expr, indices: &[Expr], values: &[Expr]) -> Expr {
    let is_it = |index: &Expr| tensor.is_index() && index.is_same_index(tensor);
    match indices.iter().zip(values).find(|(index, _)| is_it(index)) {
        Some((_, value)) => value.clone().with_role(tensor.role),
        None => {
            let children =
                tensor.children().iter().map(|child| with_values(child, indices, values));
            tensor.with_children(children.collect::<Vec<_>>())
        }
    }
}

fn is_list(expr: &Expr) -> bool {
    expr.name == Name::LIST && !expr.is_leaf() && expr.coefficient.is_one()
}

fn sides(expr: &Expr) -> &[Expr] {
    let is_relation = matches!(expr.name, Name::EQUALS | Name::ARROW) && !expr.is_leaf();
    if is_relation && expr.coefficient.is_one() {
        expr.children()
    } else {
        std::slice::from_ref(expr)
    }
}
