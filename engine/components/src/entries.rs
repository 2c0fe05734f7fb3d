//! Taking entries out of `\components` nodes.

use itertools::Itertools;

use cdbls_tensor::indices::{Renaming, classify};
use cdbls_tensor::print::component_rows;
use cdbls_tensor::walk::Sweep;
use cdbls_tensor::{Context, Error, Expr, Name, Result, bail, clean};

/// For `T_{a b} = \components...`, a rule for each entry.
pub fn entries_as_rules(expr: &Expr) -> Result<Expr> {
    let Some(rows) = component_rows(expr).filter(|_| expr.name != Name::COMPONENTS) else {
        return Err(Error::runtime(
            "Expected an equation with a table of components on its right.",
        )
        .with_hint("evaluate(ex, rules, rhsonly=True) makes one"));
    };
    Ok(Expr::new(
        Name::LIST,
        rows.iter().map(|row| Expr::new(Name::ARROW, row.children().to_vec())).collect(),
    ))
}

/// The expression with `values` for its free indices, in the order in which they first occur.
pub fn component(cx: &Context, expr: &Expr, values: &Expr) -> Result<Expr> {
    let sides = if matches!(expr.name, Name::EQUALS | Name::ARROW) {
        expr.children()
    } else {
        std::slice::from_ref(expr)
    };
    let free = classify(cx, &sides[0])?.free;
    if free.is_empty() {
        return Ok(expr.clone());
    }
    if free.len() != values.entries().len() {
        bail!("get_component: number of components does not match number of free indices");
    }
    let mut renaming = Renaming::default();
    for (index, value) in free.iter().zip(values.entries()) {
        renaming.insert(index, value.detached());
    }
    let mut sides = sides
        .iter()
        .map(|side| clean::deep(cx, &renaming.apply(cx, side)))
        .collect::<Result<Vec<_>>>()?;
    Ok(if sides.len() == 1 { sides.remove(0) } else { expr.with_children(sides) })
}

pub fn without_zero_entries(cx: &Context, expr: &Expr) -> Result<Expr> {
    Sweep::DEEP.inside_out(cx, expr, &|node| node.may_contain(Name::COMPONENTS), &|node, _| {
        let (Name::COMPONENTS, [indices @ .., table]) = (node.name, node.children()) else {
            return Ok(None);
        };
        let kept = table
            .entries()
            .iter()
            .filter(|entry| !entry.children().last().is_some_and(Expr::is_zero));
        let kept = kept.cloned().collect_vec();
        Ok(Some(if kept.is_empty() {
            Expr::zero()
        } else {
            node.with_child(indices.len(), Expr::new(Name::LIST, kept))
        }))
    })
}
