//! Adding up equal terms.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::algorithms::{Algorithm, Example};
use crate::walk::Sweep;
use crate::{Context, Expr, Name, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "collect_terms",
    help: "Adds up terms that are literally equal, at the place of the first. The default `post_process` does this after every step.",
    parameters: &[],
    deep: true,
    keeps_free_indices: true,
    example: Example(
        &["def post_process(ex): pass", "ex := u v + w + 2 u v.", "collect_terms(ex);"],
        "3u v + w",
    ),
    apply: |call| sweep(call.cx, call.expr, call.sweep),
};

/// At every depth: the default `post_process`.
pub fn collect_terms(cx: &Context, expr: &Expr) -> Result<Expr> {
    sweep(cx, expr, Sweep::DEEP)
}

fn sweep(cx: &Context, expr: &Expr, sweep: Sweep) -> Result<Expr> {
    sweep.inside_out(cx, expr, &|node| node.may_contain(Name::SUM), &|node, _| collect(cx, node))
}

/// Collects the terms of `sum` itself. `None` if it is no sum, or has no equal terms.
pub fn collect(cx: &Context, sum: &Expr) -> Result<Option<Expr>> {
    if sum.name != Name::SUM {
        return Ok(None);
    }
    let terms = sum.children();
    let mut first_with_hash: FxHashMap<u64, u32> =
        FxHashMap::with_capacity_and_hasher(terms.len(), Default::default());
    let mut repeats = Vec::new();
    for (at, term) in terms.iter().enumerate() {
        // Terms that differ but share a hash move on to the next one.
        for hash in (0..).map(|probe| term.likeness_hash().wrapping_add(probe)) {
            match first_with_hash.entry(hash) {
                Entry::Vacant(vacant) => _ = vacant.insert(at as u32),
                Entry::Occupied(first) if terms[*first.get() as usize].is_like(term) => {
                    repeats.push((*first.get() as usize, at))
                }
                Entry::Occupied(_) => continue,
            }
            break;
        }
    }
    if repeats.is_empty() {
        return Ok(None);
    }
    cx.check_interrupt()?;
    let mut totals: Vec<_> = terms.iter().map(|term| term.coefficient.clone()).collect();
    for (first, repeat) in repeats {
        let added = std::mem::replace(&mut totals[repeat], 0.into());
        totals[first] = &totals[first] + &added;
    }
    let survivors = terms.iter().zip(totals).filter(|(_, total)| !total.is_zero());
    let survivors = survivors.map(|(term, total)| match term.name {
        Name::LIST | Name::COMPONENTS => term.without_coefficient().scaled(&total),
        _ => term.clone().with_coefficient(total),
    });
    clean::node(cx, sum, survivors.collect::<Vec<_>>()).map(Some)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn totals_stand_at_the_first_occurrence() {
        let session = Session::new(&[]);
        assert_eq!(session.show(&session.parse("u + 1 + v - u + 2 + u")), "u + 3 + v");
        assert_eq!(session.show(&session.parse("w (u + u) + u w")), "2w u + u w");
        assert_eq!(session.show(&session.parse("y = (u - u) w + f(v + v)")), "y = f(2v)");
    }
}
