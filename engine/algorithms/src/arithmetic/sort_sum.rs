//! Putting the terms of sums in order.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::order::{compare_terms, sort_entry};
use cdbls_tensor::properties::Declaration;
use cdbls_tensor::{Context, Expr, Name, Result};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "sort_sum",
    help: "Sorts the terms of sums by name, then by their number of factors, then factor by factor.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Tensors,
    facts: &[],
    example: Example(&["ex := y + u v + 2 + x.", "sort_sum(ex);"], "2 + u v + x + y"),
    apply: |call| {
        call.inside_out(&|node| node.may_contain(Name::SUM), &|node, _| sort(call.cx, node))
    },
};

fn sort(cx: &Context, sum: &Expr) -> Result<Option<Expr>> {
    if sum.name != Name::SUM {
        return Ok(None);
    }
    let terms = sum.children();
    let mut order: Vec<usize> = (0..terms.len()).collect();
    order.sort_by(|left, right| compare_terms(&terms[*left], &terms[*right]));
    let entries: Vec<_> = terms.iter().map(|term| sort_entry(cx, term)).collect();
    if entries.iter().flatten().nth(1).is_some() {
        let mut ranks = vec![0; terms.len()];
        for (&before, &at) in order.iter().tuple_windows() {
            ranks[at] =
                ranks[before] + usize::from(compare_terms(&terms[before], &terms[at]).is_lt());
        }
        order = with_sort_order(cx, &ranks, &entries)?;
    }
    let sorted = || order.iter().map(|at| terms[*at].clone()).collect::<Vec<_>>();
    Ok((!order.is_sorted()).then(|| sum.with_children(sorted())))
}

/// SortOrder overrides the `ranks` of some pairs and so makes the relation partial, which only a
/// bubble sort takes.
fn with_sort_order(
    cx: &Context,
    ranks: &[usize],
    entries: &[Option<&Declaration>],
) -> Result<Vec<usize>> {
    let is_greater = |left: usize, right: usize| match (entries[left], entries[right]) {
        (Some(this), Some(that)) if this.property.id != that.property.id => false,
        (Some(this), Some(that)) if this.place != that.place => this.place > that.place,
        _ => ranks[left] > ranks[right],
    };
    let mut order: Vec<usize> = (0..ranks.len()).collect();
    for end in (1..order.len()).rev() {
        cx.check_interrupt()?;
        let mut has_swapped = false;
        for at in 0..end {
            if is_greater(order[at], order[at + 1]) {
                order.swap(at, at + 1);
                has_swapped = true;
            }
        }
        if !has_swapped {
            break;
        }
    }
    Ok(order)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn arguments_count_before_indices_and_sort_order_only_for_whole_terms() {
        let session = Session::new(&["D{#}::Derivative", "{z, y}::SortOrder"]);
        assert_eq!(
            session.run("sort_sum", "D_{a}{v_{b}} + 3 D_{b}{u_{a}}", &[]),
            "3D_{b}(u_{a}) + D_{a}(v_{b})"
        );
        assert_eq!(session.run("sort_sum", "f(u) + f(-v) + f(3)", &[]), "f(3) + f(-v) + f(u)");
        assert_eq!(session.run("sort_sum", "y + z + z k + y k", &[]), "y k + z k + z + y");
    }
}
