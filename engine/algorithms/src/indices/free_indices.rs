//! Moving the indices whose position is free: `lower_free_indices` and `raise_free_indices`.

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps, Typed};
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Expr, Result, Role};

const fn lower(default: bool) -> Typed<bool> {
    Typed::flag("lower", default, "Whether to lower the indices, or raise them.")
}

pub static LOWER: Algorithm = Algorithm {
    name: "lower_free_indices",
    help: "Writes all indices of sets with `position=free` as lower ones.",
    parameters: &[lower(true).parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &["{a, b}::Indices.", "ex := T^{a b} v_{b}.", "lower_free_indices(ex);"],
        "T_{a b} v_{b}",
    ),
    apply,
};

pub static RAISE: Algorithm = Algorithm {
    name: "raise_free_indices",
    help: "Writes all indices of sets with `position=free` as upper ones.",
    parameters: &[lower(false).parameter],
    example: Example(
        &["{a, b}::Indices.", "ex := T^{a b} v_{b}.", "raise_free_indices(ex);"],
        "T^{a b} v^{b}",
    ),
    ..LOWER
};

fn apply(call: &Call) -> Result<Expr> {
    let role = if call.get(&lower(true)) { Role::Lower } else { Role::Upper };
    let moves =
        |child: &Expr| child.is_index() && child.role != role && call.cx.has_free_position(child);
    let moved =
        |child: &Expr| child.clone().with_role(if moves(child) { role } else { child.role });
    call.inside_out(&with_indices, &|node, _| {
        let children = node.children();
        Ok(children
            .iter()
            .any(moves)
            .then(|| node.with_children(children.iter().map(moved).collect::<Vec<_>>())))
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn fixed_undeclared_and_numeric_indices_stay() {
        let session = Session::new(&["{i,j}::Indices", "{x,y}::Indices(held, position=fixed)"]);
        assert_eq!(
            session.run("lower_free_indices", "T^{x z 1 i} f(u^{j})", &[]),
            "T^{x z 1}_{i} f(u_{j})"
        );
    }
}
