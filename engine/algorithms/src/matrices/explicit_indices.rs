//! Writing out implicit indices, contracted as the order of the factors and the traces say.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Keeps};
use cdbls_tensor::implicit::{Explicit, explicit_form, is_traced_over, open_spaces};
use cdbls_tensor::indices::{Fresh, Renaming, slots};
use cdbls_tensor::walk::not_index;
use cdbls_tensor::{Context, Error, Expr, Kind, Kinds, Name, Result, bail, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "explicit_indices",
    help: "Writes `ImplicitIndex` objects in their explicit form, with matrix products and traces as contractions.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Nothing,
    facts: &[],
    example: Example(
        &[
            "{a, b, c}::Indices.",
            "M::ImplicitIndex(M^{a}_{b}).",
            "v::ImplicitIndex(v^{a}).",
            "ex := M v.",
            "explicit_indices(ex);",
        ],
        "M^{a}_{b} v^{b}",
    ),
    apply,
};

/// The stem of stand-ins for when a set is used up. The last index in a trace needs no name of its
/// own.
const SPARE: &str = "spare index ";

fn apply(call: &Call) -> Result<Expr> {
    call.outside_in(&not_index, &|node, place| {
        let around = place.surroundings(call.cx)?.all().cloned().collect();
        let written = Writer { cx: call.cx, in_use: around, ends: Vec::new() }.term(node)?;
        if written.descendants().any(|part| part.name.stem() == Some(Name::new(SPARE))) {
            return Err(Error::runtime("explicit_indices: Ran out of dummy indices.")
                .with_hint("declare more indices, or end the list with a family such as u#"));
        }
        Ok(Some(written))
    })
}

/// An index that has been written once so far.
#[derive(Clone)]
struct End {
    set: Name,
    index: Expr,
    /// Whether it is at the right end of its chain, where the next factor is contracted with it.
    is_right: bool,
}

/// Goes through one term from left to right.
#[derive(Clone)]
struct Writer<'a> {
    cx: &'a Context<'a>,
    in_use: Vec<Expr>,
    ends: Vec<End>,
}

impl Writer<'_> {
    fn term(&mut self, term: &Expr) -> Result<Expr> {
        // As in Cadabra, the new names in one term of a sum avoid those written in the others.
        if term.name != Name::EQUALS {
            let written = slots(self.cx, term).into_iter().map(|slot| slot.index).unique();
            self.in_use.extend(written.cloned());
        }
        self.write(term)
    }

    fn write(&mut self, node: &Expr) -> Result<Expr> {
        let cx = self.cx;
        cx.check_interrupt()?;
        if let Some(explicit) = explicit_form(cx, node) {
            return self.object(explicit);
        }
        match node.name {
            _ if cx.is(node, Kinds::IMPLICIT_INDEX) => {
                let bare = node.without_coefficient();
                Err(Error::runtime(format!("explicit_indices: {bare} has no explicit form."))
                    .with_hint("declare one, as in M::ImplicitIndex(M_{a b})"))
            }
            _ if node.is_leaf() => Ok(node.clone()),
            Name::INDEX_BRACKET | Name::HIDDEN => Ok(node.clone()),
            Name::SUM | Name::EQUALS | Name::ARROW => self.alternatives(node, Self::term),
            Name::COMMUTATOR | Name::ANTICOMMUTATOR => self.sealed(node),
            _ if node.children().len() == 1 && cx.is(node, Kind::Trace) => self.trace(node),
            _ if cx.inherits_indices(node) => self.factors(node),
            _ => self.sealed(node),
        }
    }

    fn object(&mut self, Explicit { form, hidden }: Explicit) -> Result<Expr> {
        let cx = self.cx;
        let mut children = form.children().to_vec();
        let set_of = |at: &usize| cx.index_set(&form.children()[*at]).map(|set| set.name);
        for (number, at) in hidden.iter().enumerate() {
            let is_alike = |other: &usize| set_of(other) == set_of(at);
            let is_first = !hidden[..number].iter().any(is_alike);
            let is_last = !hidden[number + 1..].iter().any(is_alike);
            let waiting = self
                .ends
                .iter()
                .position(|end| is_first && end.is_right && Some(end.set) == set_of(at));
            let index = match waiting {
                Some(waiting) => self.ends.remove(waiting).index,
                None => {
                    let index = match Fresh::avoiding(&self.in_use).like(cx, &children[*at]) {
                        Err(_) if set_of(at).is_some() => {
                            Expr::symbol(Name::new(SPARE).numbered(self.in_use.len() as u64))
                        }
                        index => index?,
                    };
                    self.in_use.push(index.clone());
                    self.ends.extend(set_of(at).map(|set| End {
                        set,
                        index: index.clone(),
                        is_right: is_last,
                    }));
                    index
                }
            };
            children[*at] = index.with_role(children[*at].role);
        }
        Ok(form.with_children(children))
    }

    /// Whole traces get their names first.
    fn factors(&mut self, node: &Expr) -> Result<Expr> {
        let mut children = node.children().to_vec();
        let arguments = node.children().iter().enumerate().filter(|(_, child)| !child.is_index());
        for (at, argument) in
            arguments.sorted_by_cached_key(|(_, child)| !open_spaces(self.cx, child).is_empty())
        {
            children[at] = self.write(argument)?;
        }
        clean::node(self.cx, node, children)
    }

    /// Each part starts from the same state, and is renamed to end with the free indices of the
    /// first.
    fn alternatives(
        &mut self,
        node: &Expr,
        write: impl Fn(&mut Self, &Expr) -> Result<Expr>,
    ) -> Result<Expr> {
        let start = self.clone();
        let mut parts = Vec::new();
        let mut is_first = true;
        for part in node.children() {
            let mut own = start.clone();
            let mut written = write(&mut own, part)?;
            own.ends.sort_by_key(|end| (end.set, end.is_right));
            if !part.is_zero() && std::mem::take(&mut is_first) {
                self.ends.clone_from(&own.ends);
            } else if !part.is_zero() {
                if !own.ends.iter().map(|end| end.set).eq(self.ends.iter().map(|end| end.set)) {
                    bail!(
                        "explicit_indices: {} does not have the implicit indices of the terms before it.",
                        part
                    );
                }
                for at in 0..own.ends.len() {
                    let mut exchange = Renaming::default();
                    exchange.insert(&own.ends[at].index, self.ends[at].index.clone());
                    exchange.insert(&self.ends[at].index, own.ends[at].index.clone());
                    written = exchange.apply(self.cx, &written);
                    own.ends
                        .iter_mut()
                        .for_each(|end| end.index = exchange.apply(self.cx, &end.index));
                }
            }
            self.in_use.extend(own.in_use.into_iter().skip(start.in_use.len()));
            parts.push(written);
        }
        clean::node(self.cx, node, parts)
    }

    fn trace(&mut self, trace: &Expr) -> Result<Expr> {
        let cx = self.cx;
        let is_traced = |end: &End| is_traced_over(cx, trace, Some(end.set));
        let outside = self.ends.extract_if(.., |end| is_traced(end)).collect_vec();
        let close = |writer: &mut Self, term: &Expr| {
            let written = writer.term(term)?;
            if !open_spaces(cx, term).iter().any(|space| is_traced_over(cx, trace, *space)) {
                // The trace of a unit matrix is not 1.
                return clean::node(cx, &trace.detached().without_coefficient(), [written]);
            }
            let mut renaming = Renaming::default();
            let ends = writer
                .ends
                .extract_if(.., |end| is_traced(end))
                .sorted_by_key(|end| end.set)
                .collect_vec();
            for chain in ends.chunk_by(|this, that| this.set == that.set) {
                let [left, right] = chain else {
                    bail!("explicit_indices: {} is no square matrix.", term)
                };
                renaming.insert(&right.index, left.index.clone());
                writer.in_use.retain(|index| !index.is_same_index(&right.index));
            }
            Ok(renaming.apply(cx, &written))
        };
        let argument = &trace.children()[0];
        let closed = if argument.name == Name::SUM {
            self.alternatives(argument, close)
        } else {
            close(self, argument)
        };
        self.ends.extend(outside);
        Ok(closed?.scaled(&trace.coefficient))
    }

    /// The indices in a list, function or power are its own affair, so none of a function or power
    /// may stay open.
    fn sealed(&self, node: &Expr) -> Result<Expr> {
        let write = |child: &Expr| {
            if child.is_index() {
                return Ok(child.clone());
            }
            let mut writer = Self { cx: self.cx, in_use: self.in_use.clone(), ends: Vec::new() };
            let written = writer.term(child)?;
            if writer.ends.is_empty() || node.name == Name::LIST {
                return Ok(written);
            }
            Err(Error::not_implemented(format!(
                "explicit_indices: cannot write out the indices of {node}."
            ))
            .with_hint("write it as a product first, with expand_power or substitute"))
        };
        clean::node(self.cx, node, node.children().iter().map(write).collect::<Result<Vec<_>>>()?)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&[
            "{i,j,k,l,m}::Indices(spin)",
            "{x,y}::Indices(colour)",
            "tr{#}::Trace(indices=spin)",
            "M::ImplicitIndex(M_{i j})",
            "C::ImplicitIndex(C_{x y})",
            "v::ImplicitIndex(v_{i})",
            "N::Matrix",
        ])
    }

    #[test]
    fn all_terms_get_the_same_free_indices() {
        assert_eq!(session().run("explicit_indices", "M + M M", &[]), "M_{i j} + M_{i k} M_{k j}");
        let result = session().run("explicit_indices", "v (M + M M) v", &[]);
        assert_eq!(result, "v_{i} (M_{i j} + M_{i k} M_{k j}) v_{j}");
    }

    #[test]
    fn new_dummies_avoid_those_written_in_other_terms() {
        let result = session().run("explicit_indices", "v v + v M v + w_{j j}", &[]);
        assert_eq!(result, "v_{i} v_{i} + v_{i} M_{i k} v_{k} + w_{j j}");
    }

    #[test]
    fn a_trace_closes_only_its_own_set() {
        assert_eq!(
            session().run("explicit_indices", "2 tr(M C M + C)", &[]),
            "2M_{i j} C_{x y} M_{j i} + 2tr(C_{x y})"
        );
    }

    #[test]
    fn a_trace_can_use_up_the_whole_set() {
        let session =
            Session::new(&["{i,j}::Indices", "tr{#}::Trace", "M::ImplicitIndex(M_{i j})"]);
        assert_eq!(session.run("explicit_indices", "tr(M M)", &[]), "M_{i j} M_{j i}");
        assert!(session.try_run("explicit_indices", &session.parse("M M"), &[]).is_err());
    }

    #[test]
    fn a_matrix_without_an_explicit_form_is_refused() {
        let session = session();
        let error = session.try_run("explicit_indices", &session.parse("N M"), &[]).unwrap_err();
        assert_eq!(error.message(), "explicit_indices: N has no explicit form.");
    }
}
