//! The clean-up of tables of components.

use crate::{Context, Expr, Name};

/// An index that is a value selects the entries that have it: a table for `T_{a b}` becomes one of
/// its rows if `a` is replaced by `t`.
pub fn clean_components(cx: &Context, head: &Expr, children: &[Expr]) -> Option<Expr> {
    let (table, indices) = children.split_last().filter(|(table, _)| !table.is_index())?;
    let is_selecting: Vec<bool> = indices.iter().map(|index| cx.is_value(index)).collect();
    let is_listed =
        |entry: &Expr| matches!(entry.children(), [values, _] if values.name == Name::LIST);
    let is_regular = table.name == Name::LIST && table.children().iter().all(is_listed);
    if is_regular && head.coefficient.is_one() && !table.is_leaf() && !is_selecting.contains(&true)
    {
        return None;
    }
    let unselected = |all: &[Expr]| -> Vec<Expr> {
        all.iter()
            .zip(&is_selecting)
            .filter(|(_, selects)| !**selects)
            .map(|(kept, _)| kept.clone())
            .collect()
    };
    let mut entries = Vec::new();
    for entry in table.entries() {
        let [values, value] = entry.children() else { return None };
        let mut choices = values.entries().iter().zip(indices).zip(&is_selecting);
        if choices.all(|((value, index), selects)| !selects || value.is_same_index(index)) {
            let values = Expr::new(Name::LIST, unselected(values.entries()));
            entries.push(entry.with_children([values, value.clone().scaled(&head.coefficient)]));
        }
    }
    let mut children = unselected(indices);
    Some(match entries.first() {
        None => Expr::zero(),
        Some(only) if children.is_empty() => only.children()[1].clone(),
        Some(_) => {
            children.push(Expr::new(Name::LIST, entries));
            Expr::new(Name::COMPONENTS, children)
        }
    })
}
