//! Adding up equal terms, which follows every step unless a script has its own `post_process`.

use hashbrown::hash_table::{Entry, HashTable};

use crate::walk::Sweep;
use crate::{Context, Expr, Name, Result, clean};

/// At every depth: the default `post_process`.
pub fn collect_terms(cx: &Context, expr: &Expr) -> Result<Expr> {
    collect_in(cx, expr, Sweep::DEEP)
}

/// In the sums that `sweep` reaches.
pub fn collect_in(cx: &Context, expr: &Expr, sweep: Sweep) -> Result<Expr> {
    // With no sum below the top, looking at each term only to pass it over would cost as much as
    // collecting.
    let sweep = Sweep { deep: sweep.deep && expr.heads_below() & Name::SUM.bit() != 0, ..sweep };
    sweep.inside_out(cx, expr, &|node| node.may_contain(Name::SUM), &|node, _| collect(cx, node))
}

/// Collects the terms of `sum` itself. `None` if it is no sum, or has no equal terms.
pub fn collect(cx: &Context, sum: &Expr) -> Result<Option<Expr>> {
    if sum.name != Name::SUM {
        return Ok(None);
    }
    let terms = sum.children();
    // A large sum waits on memory: reading all hashes first lets the reads overlap, and the table
    // is kept small.
    let hashes: Vec<u64> = terms.iter().map(Expr::likeness_hash).collect();
    let mut firsts = HashTable::<u32>::with_capacity(terms.len());
    let mut repeats = Vec::new();
    for (at, (term, &hash)) in terms.iter().zip(&hashes).enumerate() {
        let is_like =
            |first: &u32| hashes[*first as usize] == hash && terms[*first as usize].is_like(term);
        match firsts.entry(hash, is_like, |first| hashes[*first as usize]) {
            Entry::Vacant(vacant) => _ = vacant.insert(at as u32),
            Entry::Occupied(first) => repeats.push((*first.get() as usize, at)),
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
