//! What is known of the indices and factors met so far in one step.
//!
//! The terms of a long sum are made of few different factors, and those have still fewer forms. So
//! declarations are consulted once per form, and a term costs one hash look-up per factor.
//!
//! `R_{a b c d}` and `R_{d c b a}` are two *factors* of one *form*: only the names of their indices
//! differ. `R_{a b a d}` has another form, as it is contracted. All three have one *skeleton*,
//! which is `R` with four blank slots.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::tableaux::{Bianchi, anticommutes, several_tableaux, tableaux};
use cdbls_symmetry::Young;
use cdbls_tensor::indices::{for_each_slot, map_slots, slots};
use cdbls_tensor::properties::{Declaration, Position};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Result, Role, clean, commute};

/// Numbers its entries in the order of their arrival.
pub type Numbering<T> = IndexSet<T, FxBuildHasher>;

/// What the terms are read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// To write each in Cadabra's canonical form.
    #[default]
    Rewriting,
    /// To find relations between them, whatever their dummies are called.
    Comparing {
        /// Whether a tensor with several declared tableaux is a sum of one part for each.
        tableaux_are_summed: bool,
    },
}

/// An index, position aside.
pub struct Index {
    pub expr: Expr,
    /// The start of its name, which decides most comparisons.
    pub prefix: u64,
    pub is_value: bool,
    /// The number of its set. Undeclared indices form one set, and a different range makes another.
    pub set: usize,
    /// `None` if it is undeclared.
    pub position: Option<Position>,
    pub anticommutes: bool,
    /// Whether `\delta` with two such indices in one position is a KroneckerDelta, so that an upper
    /// and a lower one have the same components.
    pub is_cartesian: bool,
    /// Equal for indices that no declaration can tell apart.
    sort: usize,
}

/// An index in a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Occupant {
    /// Its number in [`Catalogue::indices`].
    pub index: u32,
    pub role: Role,
}

pub type Occupants = SmallVec<[Occupant; 8]>;

pub struct Factor {
    /// Its number in [`Catalogue::forms`].
    pub form: usize,
    pub occupants: Occupants,
}

/// What factors have in common if they differ only in the names of their indices.
pub struct Form {
    /// One of those factors.
    pub example: Expr,
    pub slots: Vec<FormSlot>,
    /// Equal for forms that are the same tree apart from what their slots hold.
    pub skeleton: usize,
    /// Symmetries that all hold.
    pub tableaux: Vec<Young>,
    /// If there are any, the factor is a sum of one part for each.
    pub summands: Vec<Young>,
    /// It is a trace of a traceless tensor, or an off-diagonal part of a diagonal one.
    pub vanishes: bool,
    /// It holds a sum or a power that shows indices, so that `canonicalise` leaves the term alone.
    pub is_opaque: bool,
    /// If it commutes with everything: a number that forms with the same slots and tableaux share.
    pub plain_symmetry: Option<usize>,
}

pub struct FormSlot {
    /// What the example has here.
    pub occupant: Occupant,
    /// The earlier slot of the same factor with which it is contracted.
    pub partner: Option<usize>,
    /// Numbers the innermost derivative around the object that carries the index; 0 if there is
    /// none.
    pub derivative: usize,
    pub is_on_derivative: bool,
}

/// The skeleton, and the sort, position and partner of each index.
type FormKey = (usize, SmallVec<[(usize, Role, Option<usize>); 8]>);

#[derive(Default)]
pub struct Catalogue {
    pub purpose: Purpose,
    pub indices: Vec<Index>,
    pub forms: Vec<Form>,
    pub factors: IndexMap<Expr, Factor, FxBuildHasher>,
    index_numbers: FxHashMap<Expr, u32>,
    form_numbers: FxHashMap<FormKey, usize>,
    sets: Numbering<(Option<Name>, Option<cdbls_tensor::Digest>)>,
    sorts: Numbering<(usize, bool, Option<cdbls_tensor::Digest>, Option<u32>)>,
    skeletons: Numbering<Expr>,
    symmetries: Numbering<(usize, Vec<Young>)>,
    built: FxHashMap<(usize, Occupants), Expr>,
}

impl Catalogue {
    pub fn new(purpose: Purpose) -> Self {
        Self { purpose, ..Self::default() }
    }

    #[inline]
    pub fn index(&self, occupant: Occupant) -> &Index {
        &self.indices[occupant.index as usize]
    }

    #[inline]
    pub fn form_of(&self, factor: usize) -> &Form {
        &self.forms[self.factors[factor].form]
    }

    /// The number of `factor`, which has coefficient 1, in [`Self::factors`].
    #[inline]
    pub fn factor(&mut self, cx: &Context, factor: &Expr) -> Result<usize> {
        match self.factors.get_index_of(factor) {
            Some(known) => Ok(known),
            None => self.add_factor(cx, factor),
        }
    }

    /// Factor number `factor` with other indices. Equal results share their memory.
    pub fn refilled(&mut self, cx: &Context, factor: usize, occupants: Occupants) -> Expr {
        let form = &self.forms[self.factors[factor].form];
        let built =
            self.built.entry((form.skeleton, occupants)).or_insert_with_key(|(_, occupants)| {
                let mut new = occupants
                    .iter()
                    .map(|new| self.indices[new.index as usize].expr.clone().with_role(new.role));
                map_slots(cx, &form.example, &mut |_| new.next())
                    .unwrap_or_else(|| form.example.clone())
            });
        built.clone()
    }

    fn add_factor(&mut self, cx: &Context, factor: &Expr) -> Result<usize> {
        let mut occupants = Occupants::new();
        for_each_slot(cx, factor, &mut |slot| occupants.push(self.occupant(cx, slot.index)));
        let describe = |(at, &occupant): (usize, &Occupant)| {
            let index = self.index(occupant);
            let partner = occupants[..at]
                .iter()
                .position(|other| other.index == occupant.index && !index.is_value);
            (index.sort, occupant.role, partner)
        };
        let described = occupants.iter().enumerate().map(describe).collect();
        let key = (self.skeletons.insert_full(skeleton(cx, factor)).0, described);
        let form = match self.form_numbers.get(&key) {
            Some(&known) => known,
            None => {
                let form = self.new_form(cx, factor, &occupants, &key)?;
                self.forms.push(form);
                self.form_numbers.insert(key, self.forms.len() - 1);
                self.forms.len() - 1
            }
        };
        Ok(self.factors.insert_full(factor.clone(), Factor { form, occupants }).0)
    }

    fn occupant(&mut self, cx: &Context, index: &Expr) -> Occupant {
        let expr = index.detached();
        if let Some(&known) = self.index_numbers.get(&expr) {
            return Occupant { index: known, role: index.role };
        }
        let number = self.indices.len() as u32;
        let declared = cx.index_set(index);
        let set = self.sets.insert_full((declared.map(|set| set.name), cx.own_range(index))).0;
        let is_value = cx.is_value(index);
        let anticommutes = anticommutes(cx, index);
        let range = cx.property(index, Kind::Integer).map(|integer| integer.id);
        let sort = self.sorts.insert_full((set, anticommutes, range, is_value.then_some(number))).0;
        let prefix = name_prefix(index.name);
        let position = declared.map(|set| set.position);
        let delta = |role| {
            Expr::new(
                Name::new("\\delta"),
                vec![expr.clone().with_role(role), expr.clone().with_role(role)],
            )
        };
        let is_cartesian = position == Some(Position::Independent)
            && [Role::Upper, Role::Lower]
                .into_iter()
                .any(|role| cx.is(&delta(role), Kind::KroneckerDelta));
        self.index_numbers.insert(expr.clone(), number);
        self.indices.push(Index {
            expr,
            prefix,
            is_value,
            set,
            position,
            anticommutes,
            is_cartesian,
            sort,
        });
        Occupant { index: number, role: index.role }
    }

    fn new_form(
        &mut self,
        cx: &Context,
        factor: &Expr,
        occupants: &[Occupant],
        key: &FormKey,
    ) -> Result<Form> {
        let mut carriers = Vec::new();
        find_carriers(cx, factor, 0, &mut 0, &mut carriers);
        let slots = itertools::izip!(occupants, &key.1, carriers)
            .map(|(&occupant, &(_, _, partner), carrier)| FormSlot {
                occupant,
                partner,
                derivative: carrier.derivative,
                is_on_derivative: carrier.is_derivative,
            })
            .collect_vec();
        let bianchi =
            if self.purpose == Purpose::Rewriting { Bianchi::Declared } else { Bianchi::Implied };
        let mut tableaux = tableaux(cx, factor, bianchi)?.into_iter().unique().collect_vec();
        let summands = match self.purpose {
            Purpose::Comparing { tableaux_are_summed: true } => several_tableaux(cx, factor)?,
            _ => Vec::new(),
        };
        let summed = summands.iter().flat_map(Young::slots).collect_vec();
        tableaux.retain(|tableau| !tableau.slots().any(|slot| summed.contains(&slot)));
        let vanishes = vanishes(cx, factor);
        let is_opaque = is_opaque(cx, factor);
        let plain_symmetry = commute::commutes_freely(cx, factor)
            .then(|| self.symmetries.insert_full((slots.len(), tableaux.clone())).0);
        Ok(Form {
            example: factor.clone(),
            slots,
            skeleton: key.0,
            tableaux,
            summands,
            vanishes,
            is_opaque,
            plain_symmetry,
        })
    }
}

/// The first eight bytes of a name, as a number that sorts as they do.
fn name_prefix(name: Name) -> u64 {
    let mut bytes = [0; 8];
    bytes.iter_mut().zip(name.text().bytes()).for_each(|(place, byte)| *place = byte);
    u64::from_be_bytes(bytes)
}

/// `factor` with all its slots blank.
pub fn skeleton(cx: &Context, factor: &Expr) -> Expr {
    map_slots(cx, factor, &mut |_| Some(Expr::empty().with_role(Role::Lower)))
        .unwrap_or_else(|| factor.clone())
}

/// Whether `node` is a Trace over the very set of implicit indices in which its argument is
/// Traceless.
pub fn is_trace_of_traceless_matrix(cx: &Context, node: &Expr) -> bool {
    let set = |object, kind: Kind| Some(cx.property(object, kind)?.argument("indices")?.name);
    let [matrix] = node.children() else { return false };
    set(node, Kind::Trace).is_some_and(|traced| set(matrix, Kind::Traceless) == Some(traced))
}

/// Whether `expr` has an index that `counts`. As in Cadabra, a function or power hides those of a
/// lone tensor, but not those of a product, sum, derivative or accent.
pub fn shows_index(cx: &Context, expr: &Expr, counts: &impl Fn(&Expr) -> bool) -> bool {
    let is_or_shows = |child: &Expr| match child.is_index() {
        true => counts(child),
        false => {
            (cx.inherits_indices(expr) || cx.inherits_indices(child))
                && shows_index(cx, child, counts)
        }
    };
    expr.has_indices() && expr.children().iter().any(is_or_shows)
}

fn is_opaque(cx: &Context, expr: &Expr) -> bool {
    expr.has_indices()
        && (expr.name == Name::HIDDEN
            || (matches!(expr.name, Name::SUM | Name::POWER) && shows_index(cx, expr, &|_| true))
            || expr.arguments().any(|argument| is_opaque(cx, argument)))
}

fn vanishes(cx: &Context, tensor: &Expr) -> bool {
    let is_trace = cx.declaration(tensor, Kinds::TRACELESS).is_some_and(|traceless| {
        let counts = |index: &Expr| !cx.is_value(index) && is_traceless_in(cx, traceless, index);
        let mut pairs = slots(cx, tensor).into_iter().map(|slot| slot.index).array_combinations();
        pairs.any(|[one, other]| one.is_same_index(other) && counts(one))
    });
    let wraps = tensor.name == Name::PRODUCT || cx.is(tensor, Kinds::OPERATOR);
    is_trace
        || is_trace_of_traceless_matrix(cx, tensor)
        || (cx.is(tensor, Kind::Diagonal) && clean::is_off_diagonal(cx, tensor))
        || (wraps
            && tensor.arguments().any(|argument| argument.has_indices() && vanishes(cx, argument)))
}

/// A sum over a part of the range is no trace, unless the declaration is about that part.
fn is_traceless_in(cx: &Context, traceless: &Declaration, index: &Expr) -> bool {
    let set_of = |index: &Expr| cx.index_set(index).map(|set| set.name);
    if let Some(only) = traceless.property.argument("indices") {
        return set_of(index) == Some(only.name);
    }
    Kinds::ANTISYMMETRIC.meets(traceless.property.kind)
        || cx.index_set(index).is_none_or(|set| set.parent.is_none())
        || traceless.pattern.indices().any(|written| set_of(written) == set_of(index))
}

/// The object that an index hangs from.
struct Carrier {
    /// As [`FormSlot::derivative`].
    derivative: usize,
    is_derivative: bool,
}

/// Adds the carrier of each slot. `count` is the number of derivatives so far.
fn find_carriers(
    cx: &Context,
    node: &Expr,
    around: usize,
    count: &mut usize,
    found: &mut Vec<Carrier>,
) {
    let is_derivative = cx.is(node, Kinds::DERIVATIVE);
    *count += usize::from(is_derivative);
    let around_arguments = if is_derivative { *count } else { around };
    for child in node.children() {
        if child.is_index() {
            found.push(Carrier { derivative: around, is_derivative });
        } else if child.has_indices() && (node.name == Name::EQUALS || cx.inherits_indices(node)) {
            find_carriers(cx, child, around_arguments, count, found);
        }
    }
}
