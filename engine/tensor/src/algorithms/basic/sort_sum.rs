//! Putting the terms of sums in order.

use crate::algorithms::{Algorithm, Example};
use crate::order::{compare_terms, sort_entry};
use crate::{Context, Expr, Name, Result};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "sort_sum",
    help: "Sorts the terms of sums by name, then by their number of factors, then factor by factor.",
    parameters: &[],
    deep: true,
    keeps_free_indices: true,
    example: Example(&["ex := y + u v + 2 + x.", "sort_sum(ex);"], "2 + u v + x + y"),
    apply: |call| call.inside_out(&|node| node.may_contain(Name::SUM), &|node, _| sort(call.cx, node)),
};

fn sort(cx: &Context, sum: &Expr) -> Result<Option<Expr>> {
    if sum.name != Name::SUM {
        return Ok(None);
    }
    let mut terms: Vec<_> = sum.children().iter().map(|term| (term, sort_entry(cx, term))).collect();
    if terms.iter().filter(|(_, entry)| entry.is_some()).nth(1).is_none() {
        terms.sort_by(|left, right| compare_terms(left.0, right.0));
    } else {
        // SortOrder makes the relation partial, which only a bubble sort takes.
        for end in (1..terms.len()).rev() {
            cx.check_interrupt()?;
            let mut has_swapped = false;
            for at in 0..end {
                let ((left, this), (right, that)) = (terms[at], terms[at + 1]);
                let is_greater = match this.zip(that) {
                    Some((this, that)) if this.property.id != that.property.id => false,
                    Some((this, that)) if this.place != that.place => this.place > that.place,
                    _ => compare_terms(left, right).is_gt(),
                };
                if is_greater {
                    terms.swap(at, at + 1);
                    has_swapped = true;
                }
            }
            if !has_swapped {
                break;
            }
        }
    }
    let has_moved = terms.iter().zip(sum.children()).any(|((term, _), old)| !std::ptr::eq(*term, old));
    Ok(has_moved
        .then(|| sum.with_children(terms.iter().map(|(term, _)| (*term).clone()).collect::<Vec<_>>())))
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
