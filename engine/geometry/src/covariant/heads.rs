//! The different tensors of one step, and what is declared of them.

use cdbls_algorithms::symmetries::{Bianchi, tableaux};
use cdbls_symmetry::Young;
use cdbls_tensor::indices::{map_slots, slots};
use cdbls_tensor::properties::Position;
use cdbls_tensor::{Expr, Kind, Kinds, Name, Result, Role, commute};
use cdbls_verify::Derived;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::read::{Syntax, syntax};
use super::term::Form;
use crate::space::{Space, lower, unfit};

pub const METRIC: usize = 0;
pub const CHRISTOFFEL: usize = 1;
/// With its indices contracted, also the Ricci tensor.
pub const RIEMANN: usize = 2;
pub const WEYL: usize = 3;
pub const EINSTEIN: usize = 4;

pub struct Heads {
    all: Vec<Head>,
    /// The fields, by their skeletons.
    numbers: FxHashMap<Expr, usize>,
}

#[derive(Clone, Default)]
pub struct Head {
    /// One way in which it is written.
    pub example: Expr,
    pub slots: Vec<Slot>,
    pub tableaux: Vec<Young>,
    /// Its first derivative joins its first tableau.
    pub obeys_bianchi: bool,
    pub is_traceless: bool,
    /// Its covariant derivative is zero.
    pub is_parallel: bool,
    /// An epsilon tensor, which changes with the metric.
    pub is_volume: bool,
    /// It stays a factor even if it has no slot.
    pub is_variation: bool,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub set: Name,
    /// Whether its index is one of the metric's.
    pub is_geometric: bool,
    /// The position in which it stays the same when the metric changes.
    pub is_upper: bool,
    /// Whether its other position is another object, as for the metric of another geometry.
    pub is_pinned: bool,
}

impl std::ops::Index<usize> for Heads {
    type Output = Head;

    fn index(&self, head: usize) -> &Head {
        &self.all[head]
    }
}

impl Heads {
    /// Fields are numbered in the order of their names, so that a result does not depend on how the
    /// input was arranged.
    pub fn new(space: &Space, inputs: &[&Expr]) -> Result<Self> {
        let mut heads = Self { all: own_heads(space), numbers: FxHashMap::default() };
        let mut fields = Vec::new();
        let size = space.cx.dimension(&space.index());
        for input in inputs.iter().copied().chain(&size) {
            find_fields(space, input, &mut fields)?;
        }
        let mut uses: FxHashMap<Expr, Vec<Expr>> = FxHashMap::default();
        for field in fields.into_iter().unique() {
            uses.entry(skeleton(space, &field)).or_default().push(field);
        }
        let is_constant = |field: &Expr| {
            space.names.is_constant(field)
                || field.name.text() == "\\pi"
                || space.cx.is(field, Kind::ImaginaryI)
                || size.iter().flat_map(Expr::descendants).any(|part| part.is_like(field))
        };
        for (skeleton, uses) in uses
            .into_iter()
            .sorted_by_cached_key(|(skeleton, _)| (skeleton.name, skeleton.to_string()))
        {
            let mut head = Head::of_field(space, &uses)?;
            head.is_parallel |= is_constant(&head.example);
            heads.numbers.insert(skeleton, heads.all.len());
            heads.all.push(head);
        }
        Ok(heads)
    }

    pub fn number(&self, space: &Space, field: &Expr) -> Result<usize> {
        self.numbers
            .get(&skeleton(space, field))
            .copied()
            .ok_or_else(|| unfit(field, "it is no field"))
    }

    /// A new tensor with the slots and symmetries of `head`. It comes after all others in a term.
    pub fn add_variation_of(&mut self, head: usize) -> usize {
        self.all.push(Head { is_parallel: false, is_variation: true, ..self.all[head].clone() });
        self.all.len() - 1
    }

    /// Has `head` stay the same with its indices low, however it is written.
    pub fn hold_low(&mut self, head: usize) {
        let movable =
            self.all[head].slots.iter_mut().filter(|slot| slot.is_geometric && !slot.is_pinned);
        movable.for_each(|slot| slot.is_upper = false);
    }

    /// Counting those of the derivatives.
    pub fn slot(&self, form: Form, at: usize) -> Slot {
        match at.checked_sub(form.derivatives) {
            Some(own) => self[form.head].slots[own],
            None => self[METRIC].slots[0],
        }
    }

    /// A number for an index set that is not the metric's, from 1.
    pub fn set_number(&self, set: Name) -> usize {
        self.all.iter().flat_map(|head| &head.slots).take_while(|slot| slot.set != set).count()
    }

    pub fn slot_count(&self, form: Form) -> usize {
        form.derivatives + self[form.head].slots.len()
    }

    pub fn geometric_slots(&self, form: Form) -> Vec<usize> {
        (0..self.slot_count(form)).filter(|at| self.slot(form, *at).is_geometric).collect()
    }
}

fn own_heads(space: &Space) -> Vec<Head> {
    let slot = Slot { set: space.set.name, is_geometric: true, is_upper: false, is_pinned: false };
    let head = |name: Name, rank: usize, tableau: Young| Head {
        example: Expr::new(name, vec![lower(&space.index()); rank]),
        slots: vec![slot; rank],
        tableaux: vec![tableau],
        ..Head::default()
    };
    let name = |tensor| space.name_of(tensor);
    let window = || Young::filled(&[2, 2], [0, 2, 1, 3]);
    vec![
        Head { is_parallel: true, ..head(space.names.metric.name, 2, Young::row(0..2)) },
        head(name(Derived::Christoffel), 3, Young::row(1..3)),
        Head { obeys_bianchi: true, ..head(name(Derived::Riemann), 4, window()) },
        Head { is_traceless: true, ..head(name(Derived::Weyl), 4, window()) },
        head(name(Derived::Einstein), 2, Young::row(0..2)),
    ]
}

fn find_fields(space: &Space, node: &Expr, fields: &mut Vec<Expr>) -> Result<()> {
    match syntax(space, node)? {
        Syntax::Field => fields.push(node.detached().without_coefficient()),
        Syntax::Function => {
            // The derivative of `\arcsin` brings in no field, but that of `\erf` has a `\pi`.
            let formula = super::derive::slope_formula(space, node.name)?;
            let constants = formula
                .iter()
                .flat_map(Expr::descendants)
                .filter(|part| part.name.text() == "\\pi");
            fields.extend(constants.map(|constant| Expr::symbol(constant.name)));
            node.arguments().try_for_each(|argument| find_fields(space, argument, fields))?;
        }
        _ => node.arguments().try_for_each(|argument| find_fields(space, argument, fields))?,
    }
    Ok(())
}

/// Whether the positions of `field` tell objects apart that our metric does not relate.
fn is_pinned(space: &Space, field: &Expr) -> bool {
    space.cx.property(field, Kind::Metric | Kind::InverseMetric | Kind::LeviCivita).is_some()
}

/// `field` with the name of its set in each slot, and no position that does not matter.
fn skeleton(space: &Space, field: &Expr) -> Expr {
    let cx = space.cx;
    let field = field.detached().without_coefficient();
    let is_pinned = is_pinned(space, &field);
    let blank = |index: &Expr| {
        let set = cx.index_set(index).filter(|_| !cx.is_value(index))?;
        let is_movable = set.position == Position::Free || (space.has_index(index) && !is_pinned);
        Some(Expr::symbol(set.name).with_role(if is_movable { Role::Lower } else { index.role }))
    };
    map_slots(cx, &field, &mut |slot| blank(slot.index)).unwrap_or(field)
}

impl Head {
    /// `uses` are the ways in which one field is written.
    fn of_field(space: &Space, uses: &[Expr]) -> Result<Self> {
        let cx = space.cx;
        let example = &uses[0];
        if !uses.iter().all(|field| commutes(space, field)) {
            return Err(unfit(example, "it is a matrix, a spinor or a form, or does not commute"));
        }
        let written = slots(cx, example).into_iter().map(|slot| slot.index).collect_vec();
        let places = written.iter().positions(|index| !cx.is_value(index)).collect_vec();
        let mut head = Self { example: example.clone(), ..Self::default() };
        for &place in &places {
            let index = written[place];
            let set = cx
                .index_set(index)
                .ok_or_else(|| unfit(example, "one of its indices is not declared"))?;
            let is_geometric = space.has_index(index);
            head.slots.push(Slot {
                set: set.name,
                is_geometric,
                is_upper: uses
                    .iter()
                    .all(|field| slots(cx, field)[place].index.role == Role::Upper),
                is_pinned: !is_geometric || is_pinned(space, example),
            });
        }
        for field in uses {
            let found = space.tableaux(field)?.into_iter();
            let whole = found.filter(|tableau| tableau.slots().all(|slot| places.contains(&slot)));
            let numbered = whole.map(|tableau| {
                tableau.renumbered(|slot| places.partition_point(|place| *place < slot))
            });
            head.tableaux = numbered.filter(|tableau| head.exchanges_like_slots(tableau)).collect();
            if !head.tableaux.is_empty() {
                head.obeys_bianchi = obeys_bianchi(space, field)?;
                break;
            }
        }
        if !head.tableaux.iter().flat_map(Young::slots).all_unique() {
            return Err(unfit(example, "its Young tableaux share an index"));
        }
        for tableau in &head.tableaux {
            let is_upper = tableau.slots().all(|slot| head.slots[slot].is_upper);
            tableau.slots().for_each(|slot| head.slots[slot].is_upper = is_upper);
        }
        let declared = |kinds: Kinds| {
            uses.iter()
                .flat_map(|field| space.spellings(field))
                .find_map(|form| cx.property(&form, kinds))
        };
        let traced = |set: &Expr| set.name == space.set.name;
        head.is_traceless = !is_pinned(space, example)
            && declared(Kind::Traceless | Kind::WeylTensor)
                .is_some_and(|found| found.argument("indices").is_none_or(traced));
        head.is_parallel = declared(Kind::EpsilonTensor | Kind::KroneckerDelta).is_some();
        head.is_volume = declared(Kind::EpsilonTensor.into()).is_some()
            && head.slots.iter().all(|slot| slot.is_geometric);
        Ok(head)
    }

    fn exchanges_like_slots(&self, tableau: &Young) -> bool {
        let slots = tableau.slots().map(|slot| self.slots[slot]);
        slots.map(|slot| (slot.set, slot.is_pinned && slot.is_upper)).all_equal()
    }
}

fn commutes(space: &Space, field: &Expr) -> bool {
    let ordered =
        Kinds::IMPLICIT_INDEX | Kind::DifferentialForm | Kind::AntiCommuting | Kind::NonCommuting;
    commute::commutes_freely(space.cx, field)
        || !field.descendants().any(|part| {
            space.cx.is(part, ordered | Kind::SelfAntiCommuting | Kind::SelfNonCommuting)
        })
}

fn obeys_bianchi(space: &Space, field: &Expr) -> Result<bool> {
    for form in space.spellings(field) {
        let derivative = Expr::new(space.names.derivative, vec![lower(&space.index()), form]);
        let found = tableaux(space.cx, &derivative, Bianchi::Declared)?;
        if found.first().is_some_and(|tableau| tableau.slots().contains(&0)) {
            return Ok(true);
        }
    }
    Ok(false)
}
