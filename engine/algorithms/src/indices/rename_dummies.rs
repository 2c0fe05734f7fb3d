//! Giving dummies the first names of their sets.

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::indices::{Fresh, Renaming, Slot, classify, for_each_slot, slots};
use cdbls_tensor::properties::IndexSet;
use cdbls_tensor::walk::{Place, with_indices};
use cdbls_tensor::{Context, Error, Expr, Name, Result, bail};

const SET: Typed<String> = Typed::text("set", "The only index set to rename.");
const TO: Typed<String> = Typed::text("to", "The set to take the new names from.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "rename_dummies",
    help: "Renames the dummies of each term to the first unused names of their sets.",
    parameters: &[SET.parameter, TO.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::RenamesDummies],
    example: Example(
        &["{i, j, k}::Indices.", "ex := u_{k} v_{k} + u_{j} v_{j}.", "rename_dummies(ex);"],
        "2u_{i} v_{i}",
    ),
    apply,
};

/// That of `f(u_{a} v_{a})`. Most terms are flatter, and need not be searched.
const LEAST_SHARING_DEPTH: usize = 3;

fn apply(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let from = Some(call.get(&SET)).filter(|name| !name.is_empty()).map(Name::new);
    let to = match call.get(&TO) {
        "" => None,
        name => Some(
            cx.index_set_named(Name::new(name))
                .ok_or_else(|| Error::runtime(format!("No index set with name `{name}' known.")))?,
        ),
    };
    let uniform = UniformSets::default();
    call.inside_out(&with_indices, &|node, place| {
        // A product inside a derivative is renamed with the term around it. The names that it would
        // get by itself matter only where a power or function shares them.
        let is_left_to_term = || place.is_within_term(cx) && !is_beside_sharer(cx, node, place);
        // With `deep=False`, Cadabra gives the dummies of a whole equation their names together.
        let is_whole_equation =
            node.name == Name::EQUALS && !call.sweep.deep && place.parent().is_none();
        if !is_whole_equation && (!place.holds_term(cx, node) || is_left_to_term()) {
            return Ok(None);
        }
        rename(cx, node, place, from, to, &uniform)
    })
}

/// For each set met so far, whether all its names have one range. Asking for every dummy would be
/// a large part of the work.
#[derive(Default)]
struct UniformSets(Mutex<FxHashMap<Name, bool>>);

impl UniformSets {
    fn includes(&self, cx: &Context, set: &IndexSet) -> bool {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(set.name).or_insert_with(|| {
            let with_range = set.members.iter().find(|member| cx.range(member).is_some());
            let mut models = set.members.first().into_iter().chain(with_range);
            models.all(|model| set.members.iter().all(|other| cx.are_interchangeable(model, other)))
        })
    }
}

fn is_beside_sharer(cx: &Context, node: &Expr, place: &Place) -> bool {
    let has_sharer = |product: &Expr| {
        product.name == Name::PRODUCT
            && product.children().iter().any(|factor| shares_names(cx, factor))
    };
    has_sharer(node) || place.ancestors().any(has_sharer)
}

fn rename(
    cx: &Context,
    term: &Expr,
    place: &Place,
    from: Option<Name>,
    to: Option<&IndexSet>,
    uniform: &UniformSets,
) -> Result<Option<Expr>> {
    let mut indices = classify(cx, term)?;
    if indices.dummies.is_empty() {
        return Ok(None);
    }
    let mut fresh =
        Fresh::avoiding(place.surroundings(cx)?.all().chain(indices.free.iter().copied()));
    if let Some(from) = from {
        indices.dummies.retain(|dummy| {
            let is_chosen = cx.index_set(dummy).is_some_and(|set| set.name == from);
            if !is_chosen {
                fresh.avoid(dummy);
            }
            is_chosen
        });
    }
    let mut slots = SmallVec::new();
    add_slots(cx, term, &mut slots);
    slots.sort_by_key(|slot| slot.carrier.name);
    let mut renaming = Renaming::default();
    let mut last_uniform = None;
    for slot in slots {
        let Some(at) = indices.dummies.iter().position(|dummy| dummy.is_same_index(slot.index))
        else {
            continue;
        };
        indices.dummies.swap_remove(at);
        let Some(set) = to.or_else(|| cx.index_set(slot.index)) else {
            bail!("No index set for index {} known.", slot.index.detached());
        };
        let new = if to.is_some() || last_uniform == Some(set.name) || uniform.includes(cx, set) {
            last_uniform = Some(set.name);
            fresh.take(set)?
        } else {
            fresh.take_for(cx, set, slot.index)?
        };
        if !new.is_same_index(slot.index) {
            renaming.insert(slot.index, new);
        }
    }
    Ok((!renaming.is_empty()).then(|| rename_in_sharers(cx, &renaming.apply(cx, term), &renaming)))
}

/// A power or function has its own dummies, but those that share a name with the term's are visited
/// and renamed with them.
fn add_slots<'a>(cx: &Context, node: &'a Expr, slots: &mut SmallVec<[Slot<'a>; 32]>) {
    if node.depth() < LEAST_SHARING_DEPTH {
        return for_each_slot(cx, node, &mut |slot| slots.push(slot));
    }
    for child in node.children() {
        if child.is_index() {
            slots.push(Slot { index: child, carrier: node });
        } else if node.name == Name::EQUALS || cx.inherits_indices(node) || shares_names(cx, node) {
            add_slots(cx, child, slots);
        }
    }
}

/// Whether `node` is a power or function whose dummies Cadabra renames with those of the term
/// around it. An index that is free in an argument must keep its name.
fn shares_names(cx: &Context, node: &Expr) -> bool {
    let is_composite = |part: &Expr| part.has_indices() && part.arguments().next().is_some();
    let is_scalar = |part: &Expr| classify(cx, part).is_ok_and(|indices| indices.free.is_empty());
    node.arguments().any(is_composite)
        && !cx.inherits_indices(node)
        && node.children().iter().all(|part| !part.is_index() && is_scalar(part))
}

fn rename_in_sharers(cx: &Context, node: &Expr, renaming: &Renaming) -> Expr {
    let is_sharer = shares_names(cx, node);
    if node.depth() < LEAST_SHARING_DEPTH || !(is_sharer || cx.inherits_indices(node)) {
        return node.clone();
    }
    let names =
        |part: &Expr| slots(cx, part).iter().map(|slot| slot.index.detached()).unique().count();
    let child = |child: &Expr| {
        let renamed = is_sharer.then(|| renaming.apply(cx, child));
        // Two pairs must not end up with one name.
        let renamed = renamed.filter(|renamed| names(renamed) == names(child));
        rename_in_sharers(cx, renamed.as_ref().unwrap_or(child), renaming)
    };
    node.with_children(node.children().iter().map(child).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&["{i,j,k,w#}::Indices(one)", "{p,q}::Indices(two)", "D{#}::Derivative"])
    }

    #[test]
    fn names_go_in_the_order_of_the_tensors_that_carry_them() {
        let renamed = session().run("rename_dummies", "z_{i} D_{k}{y_{j}} x_{k j i}", &[]);
        assert_eq!(renamed, "z_{k} D_{i}(y_{j}) x_{i j k}");
        assert_eq!(
            session().run("rename_dummies", "T_{i j k w4 w9 w9}", &[]),
            "T_{i j k w4 w5 w5}"
        );
    }

    #[test]
    fn sums_and_functions_have_terms_of_their_own() {
        let renamed =
            session().run("rename_dummies", "A_{k k} (y_{j j} + z_{i i}) f(x_{k k})", &[]);
        assert_eq!(renamed, "A_{i i} (y_{j j} + z_{j j}) f(x_{i i})");
    }

    #[test]
    fn dummies_can_move_to_another_set() {
        assert_eq!(session().run("rename_dummies", "x_{k k p p}", &["one", "two"]), "x_{q q p p}");
    }

    #[test]
    fn two_pairs_in_a_power_stay_apart() {
        let renamed = session().run("rename_dummies", "(u_{j} T_{i j i})**2 S_{j j}", &[]);
        assert_eq!(renamed, "(u_{j} T_{i j i})**2 S_{i i}");
    }

    #[test]
    fn a_dummy_keeps_its_range() {
        let session = Session::new(&[
            "{a, b, i, j}::Indices",
            "{a, b}::Integer(0..3)",
            "{i, j}::Integer(1..3)",
        ]);
        assert_eq!(session.run("rename_dummies", "T_{j j b b}", &[]), "T_{i i a a}");
    }

    #[test]
    fn a_function_shares_the_names_of_its_dummies_only() {
        let renamed =
            session().run("rename_dummies", "A_{j i} x_{i j} f(y_{k} z_{k}) g(k y_{i})", &[]);
        assert_eq!(renamed, "A_{i j} x_{j i} f(y_{j} z_{j}) g(k y_{i})");
    }
}
