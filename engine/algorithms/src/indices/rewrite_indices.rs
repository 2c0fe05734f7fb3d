//! Bringing indices into a preferred set or position, by inserting metrics or vielbeins.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::indices::{Fresh, name_order, opposite};
use cdbls_tensor::properties::{IndexSet, Position};
use cdbls_tensor::walk::{Place, with_indices};
use cdbls_tensor::{Context, Error, Expr, Name, Result, Role, clean};

const PREFERRED: Typed<Expr> =
    Typed::expression("preferred", "The tensors, as they should be written.");
const CONVERTERS: Typed<Expr> =
    Typed::expression("converters", "The two-index object to insert, or a list to choose from.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "rewrite_indices",
    help: "Gives tensors the index sets and positions of their preferred form, by contracting them with a metric or vielbein.",
    parameters: &[PREFERRED.parameter, CONVERTERS.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::TrustsDepends],
    example: Example(
        &[
            "{a, b}::Indices(position=fixed).",
            "ex := u^{a} v_{a}.",
            "rewrite_indices(ex, $u_{a}$, $g^{a b}$);",
        ],
        "u_{b} v_{a} g^{a b}",
    ),
    apply,
};

fn apply(call: &Call) -> Result<Expr> {
    let rewriting = Rewriting {
        cx: call.cx,
        preferred: call.get(&PREFERRED).entries(),
        converters: call.get(&CONVERTERS).entries(),
    };
    call.inside_out(&with_indices, &|node, place| match place.parent_is(Name::PRODUCT) {
        true => Ok(None),
        false => rewriting.term(node, place),
    })
}

struct Rewriting<'a> {
    cx: &'a Context<'a>,
    preferred: &'a [Expr],
    converters: &'a [Expr],
}

/// An index of the term, with the one that the preferred form has in its place.
struct Wish<'e> {
    /// The number of the factor.
    at: usize,
    slot: usize,
    old: &'e Expr,
    wanted: &'e Expr,
}

struct Conversion {
    /// The dummy that takes the place of the old index.
    new: Expr,
    /// The factor that links the two.
    converter: Expr,
}

impl<'a> Rewriting<'a> {
    fn term(&self, term: &Expr, place: &Place) -> Result<Option<Expr>> {
        let (coefficient, mut factors) = term.split_factors();
        let mut wishes = Vec::new();
        for (at, factor) in term.factors().iter().enumerate() {
            let Some(form) = self.preferred.iter().find(|form| self.is_form_of(form, factor))
            else {
                continue;
            };
            if self.is_spared_trace(form, factor) {
                continue;
            }
            for (slot, (old, wanted)) in factor.children().iter().zip(form.children()).enumerate() {
                if old.is_index() {
                    wishes.push(Wish { at, slot, old, wanted });
                }
            }
        }
        if wishes.is_empty() {
            return Ok(None);
        }
        let mut fresh = place.fresh(self.cx, term)?;
        let count = factors.len();
        wishes.sort_by(|this, that| name_order(this.old, that.old));
        for Wish { at, slot, old, wanted } in wishes {
            if let Some(Conversion { new, converter }) = self.convert(old, wanted, &mut fresh)? {
                let mut children = factors[at].children().to_vec();
                children[slot] = new;
                factors[at] = factors[at].with_children(children);
                factors.push(converter);
            }
        }
        (factors.len() > count).then(|| clean::product(self.cx, coefficient, factors)).transpose()
    }

    /// As in Cadabra, a tensor stays as it is if it has a contraction that begins in the preferred
    /// position and ends in the other: `T_{a}^{a}` for the form `T_{a b}`, but not `T^{a}_{a}`.
    fn is_spared_trace(&self, form: &Expr, tensor: &Expr) -> bool {
        let fits = |index: &Expr, wanted: &Expr| {
            self.cx.index_set(index).is_some_and(|set| self.fits(wanted, set, index.role))
        };
        let mut pairs = tensor.indices().zip(form.indices()).array_combinations();
        pairs.any(|[(first, for_first), (second, for_second)]| {
            first.is_same_index(second) && fits(first, for_first) && !fits(second, for_second)
        })
    }

    /// Whether the two differ only in their symbolic indices.
    fn is_form_of(&self, form: &Expr, tensor: &Expr) -> bool {
        let agree = |(wanted, found): (&Expr, &Expr)| match (wanted.is_index(), found.is_index()) {
            (true, true) if self.cx.is_value(wanted) || self.cx.is_value(found) => {
                wanted.is_same_index(found)
            }
            (true, true) => true,
            (false, false) => self.is_form_of(wanted, found),
            _ => false,
        };
        form.name == tensor.name
            && form.children().len() == tensor.children().len()
            && form.children().iter().zip(tensor.children()).all(agree)
    }

    /// `None` if `old` is as it should be, or no converter fits.
    fn convert(&self, old: &Expr, wanted: &Expr, fresh: &mut Fresh) -> Result<Option<Conversion>> {
        if self.cx.is_value(old) {
            return Ok(None);
        }
        let from = self.set_of(old)?;
        let to = self.set_of(wanted)?;
        if self.fits(wanted, from, old.role) {
            return Ok(None);
        }
        for converter in self.converters {
            let Some([first, second]) =
                converter.children().iter().positions(Expr::is_index).next_array()
            else {
                continue;
            };
            let slots = converter.children();
            for (kept, added) in [(first, second), (second, first)] {
                if self.fits(&slots[kept], from, old.role)
                    && self.fits(&slots[added], to, opposite(wanted.role))
                {
                    let new = fresh.like(self.cx, wanted)?;
                    let mut slots = slots.to_vec();
                    slots[kept] = old.clone();
                    slots[added] = new.clone().with_role(opposite(wanted.role));
                    let converter = converter.with_children(slots);
                    return Ok(Some(Conversion { new: new.with_role(wanted.role), converter }));
                }
            }
        }
        Ok(None)
    }

    fn fits(&self, slot: &Expr, set: &IndexSet, role: Role) -> bool {
        self.cx.index_set(slot).is_some_and(|own| own.name == set.name)
            && (slot.role == role || set.position == Position::Free)
    }

    fn set_of(&self, index: &Expr) -> Result<&'a IndexSet> {
        self.cx.index_set(index).ok_or_else(|| {
            Error::runtime(format!(
                "Need to know about the index type of index {}.",
                index.detached()
            ))
            .with_hint(format!("declare {} with ::Indices", index.detached()))
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&[
            "{i,j,k,l}::Indices(flat, position=fixed)",
            "{x,y}::Indices(curved, position=fixed)",
        ])
    }

    #[test]
    fn a_converter_must_have_the_right_sets_and_positions() {
        assert_eq!(
            session().run("rewrite_indices", "2 u_{i}", &["u_{x}", "e^{y}_{j}"]),
            "2u_{x} e^{x}_{i}"
        );
        assert_eq!(session().run("rewrite_indices", "2 u_{i}", &["u_{x}", "e_{y}^{j}"]), "2u_{i}");
    }

    #[test]
    fn a_trace_is_rewritten_only_from_its_first_index() {
        let result =
            session().run("rewrite_indices", "T_{i}^{i} + T^{i}_{i}", &["T_{i j}", "h^{i j}"]);
        assert_eq!(result, "T_{i}^{i} + T_{j i} h^{i j}");
    }

    #[test]
    fn each_index_finds_its_own_converter() {
        let result =
            session().run("rewrite_indices", "T^{j}_{i}", &["T_{i}^{j}", "h^{i j}, h_{i j}"]);
        assert_eq!(result, "T_{l}^{k} h_{i k} h^{j l}");
    }
}
