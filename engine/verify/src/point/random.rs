//! Random components with the declared symmetries, for an object and for each of its derivatives.
//!
//! A component is a hash of the values of its indices. Sorting the values along each row of a Young
//! tableau makes it symmetric there; a signed sum over the orders of each column then gives a
//! general tensor of that symmetry, with its cyclic identities.

use cdbls_tensor::{Error, Kind, Result};
use itertools::Itertools;
use smallvec::SmallVec;

use super::Point;
use super::traceless::remove_traces;
use super::value::{Value, plain};
use crate::arithmetic::dense::{Dense, Labels, Shape, Tensor};
use crate::arithmetic::residue::{Residue, Seed};
use crate::model::families::{Side, Size};
use crate::model::objects::{Object, Rows, Sides, Traceless};
use crate::network::node::Step;
use crate::network::tables::slots;

/// The most orders of the columns of one object's tableaux.
const MOST_ORDERS: usize = 100_000;

/// The value of an index, with its family and position.
type Keys = SmallVec<[u64; 12]>;

impl Point<'_> {
    pub(super) fn random(&mut self, number: usize, own: &Sides, steps: &[Step]) -> Result<Value> {
        let model = self.model;
        let object = &model.objects.all[number];
        let varies = |step: &Step| {
            let places = 0..step.direction.side.map_or(1, |side| self.sizes[side.family]);
            places.map(|place| model.varies(number, step.direction, place)).collect_vec()
        };
        let masks = steps.iter().map(varies).collect_vec();
        if masks.iter().any(|mask| !mask.contains(&true)) {
            return Ok(Value::new());
        }
        if let Some(value) = self.of_coordinate(object, steps, &masks) {
            return Ok(value);
        }
        let masks = masks
            .into_iter()
            .zip(steps)
            .filter(|(_, step)| step.label.is_some())
            .map(|(mask, _)| mask)
            .collect_vec();
        let sides: Sides = own
            .iter()
            .copied()
            .chain(steps.iter().filter_map(|step| step.direction.side))
            .collect();
        let shape: Shape = sides.iter().map(|side| self.sizes[side.family]).collect();
        let Symmetry { seed, tableaux, bianchi_axes } = self.symmetry(number, own.len(), steps);
        let projector = Projector::new(&tableaux)?;
        let tags = sides.iter().map(|side| self.tag(*side)).collect_vec();
        let is_allowed = |places: &[usize]| {
            let (own_places, directions) = places.split_at(own.len());
            directions.iter().zip(&masks).all(|(place, mask)| mask[*place])
                && self.may_be_nonzero(object, own, own_places)
        };

        let mut value = Value::new();
        for (copy, word) in model
            .letters
            .words(number, steps.iter().any(|step| step.is_exterior))
            .into_iter()
            .enumerate()
        {
            self.work.spend_on_array(&shape, (10 + 6 * shape.len()) * projector.orders.len())?;
            let mut entries = Dense::fill(&shape, |places| {
                let keys =
                    places.iter().zip(&tags).map(|(place, tag)| tag | *place as u64).collect();
                if is_allowed(places) {
                    projector.component(seed.and(copy as u64), keys)
                } else {
                    Residue::ZERO
                }
            });
            let traced = self.traced_pairs(object, &sides, own.len(), &bianchi_axes);
            remove_traces(self.work, &shape, &traced, &mut entries)?;
            value.push((word, Tensor::new(slots(shape.len()), shape.clone(), entries)));
        }
        Ok(value)
    }

    /// The high bits of the key of each value on this side.
    fn tag(&self, side: Side) -> u64 {
        let side = self.model.families.told_apart(side);
        (side.family as u64) << 33 | u64::from(side.is_upper) << 32
    }

    /// False off the diagonal of a diagonal tensor, and in the wrong half of a Weyl spinor.
    fn may_be_nonzero(&self, object: &Object, sides: &Sides, places: &[usize]) -> bool {
        let written = sides.iter().zip(places).take(object.written_rank);
        if object.symmetries.is_diagonal
            && !written.map(|(side, place)| (side.family, place)).all_equal()
        {
            return false;
        }
        let Some((spinor, is_positive)) =
            object.spinor.and_then(|spinor| Some((spinor, spinor.chirality?)))
        else {
            return true;
        };
        // In 4 and 8 dimensions the conjugate has the other chirality, and in 2, 6 and 10 the same.
        let size = object.space.map_or(1, |space| self.sizes[space]);
        let is_flipped = spinor.is_conjugate && size.trailing_zeros().is_multiple_of(2);
        places.last().is_none_or(|row| (row.count_ones() % 2 == 0) == (is_positive != is_flipped))
    }

    /// The derivative of a coordinate by itself is 1. `None` unless each direction has a name.
    fn of_coordinate(&self, object: &Object, steps: &[Step], masks: &[Vec<bool>]) -> Option<Value> {
        let coordinate = object.dependence.coordinate.as_ref()?;
        let step = steps.last()?;
        let mask = masks.last()?;
        let is_itself = |place| self.model.variable(step.direction, place) == Some(coordinate);
        if step.is_exterior
            || mask.iter().enumerate().any(|(place, varies)| *varies && !is_itself(place))
        {
            return None;
        }
        if steps.len() > 1 {
            return Some(Value::new());
        }
        let entries = mask.iter().map(|varies| Residue::integer((*varies).into())).collect_vec();
        let shape = step.label.map(|_| entries.len()).into_iter().collect();
        Some(plain(Tensor::new(step.label.into_iter().collect::<Labels>(), shape, entries)))
    }

    /// Neighbouring partial derivatives commute, and the innermost may obey a Bianchi identity.
    fn symmetry(&self, number: usize, rank: usize, steps: &[Step]) -> Symmetry {
        let declared = &self.model.objects.all[number].symmetries;
        let mut symmetry = Symmetry {
            seed: self.seed.and(number as u64),
            tableaux: declared.tableaux.clone(),
            bianchi_axes: Vec::new(),
        };
        let mut next_axis = rank;
        let mut runs = steps
            .chunk_by(|one, other| one.direction.operator == other.direction.operator)
            .peekable();
        while let Some(run) = runs.next() {
            let operator = run[0].direction.operator;
            let commute = self.model.survey.operators[operator].kind == Kind::PartialDerivative;
            let mut axes = (next_axis..)
                .take(run.iter().filter(|step| step.label.is_some()).count())
                .collect_vec();
            next_axis += axes.len();
            let mut marks = run
                .iter()
                .map(|step| 2 * operator as u64 + u64::from(step.label.is_some()))
                .collect_vec();
            if commute {
                marks.sort_unstable();
            }
            symmetry.seed = marks.into_iter().fold(symmetry.seed, Seed::and);
            let bianchi = declared.bianchi.iter().find(|bianchi| bianchi.operator == operator);
            if let Some(bianchi) = bianchi.filter(|_| runs.peek().is_none()) {
                let innermost =
                    run.iter().rev().take_while(|step| commute || step.label.is_some()).count();
                symmetry.bianchi_axes =
                    axes.split_off(axes.len().saturating_sub(bianchi.depth.min(innermost)));
                symmetry.tableaux[0][0].extend(&symmetry.bianchi_axes);
            }
            if commute && axes.len() > 1 {
                symmetry.tableaux.push(vec![axes]);
            }
        }
        symmetry
    }

    /// The pairs of axes whose traces vanish. A Bianchi identity passes that on to the derivative.
    fn traced_pairs(
        &self,
        object: &Object,
        sides: &Sides,
        rank: usize,
        bianchi_axes: &[usize],
    ) -> Vec<[usize; 2]> {
        let Some(traceless) = object.symmetries.traceless else { return Vec::new() };
        let family = |axis: usize| &self.model.families[sides[axis].family];
        let counts = |axis: &usize| match traceless {
            _ if family(*axis).size == Size::Lone => false,
            Traceless::Written => *axis < object.written_rank || *axis >= rank,
            Traceless::Matrix => true,
            Traceless::Over(set) => family(*axis).name == Some(set),
        };
        let axes = (0..rank).chain(bianchi_axes.iter().copied()).filter(counts);
        axes.array_combinations()
            .filter(|[one, other]| family(*one).frame == family(*other).frame)
            .collect()
    }
}

struct Symmetry {
    /// Tells this derivative of this object from all others.
    seed: Seed,
    tableaux: Vec<Rows>,
    bianchi_axes: Vec<usize>,
}

struct Projector {
    /// The tableaux that are one column. Sorting does for those, too.
    columns: Vec<Vec<usize>>,
    /// The rows of the other tableaux.
    rows: Vec<Vec<usize>>,
    /// Each order of their columns.
    orders: Vec<Order>,
}

#[derive(Clone, Default)]
struct Order {
    /// An axis, and the one whose value it takes.
    moves: Vec<[usize; 2]>,
    is_odd: bool,
}

impl Projector {
    fn new(tableaux: &[Rows]) -> Result<Self> {
        let mut projector =
            Self { columns: Vec::new(), rows: Vec::new(), orders: vec![Order::default()] };
        for rows in tableaux {
            let column =
                |at: usize| rows.iter().filter_map(|row| row.get(at).copied()).collect_vec();
            if rows[0].len() == 1 {
                projector.columns.push(column(0));
                continue;
            }
            projector.rows.extend(rows.iter().filter(|row| row.len() > 1).cloned());
            for column in (0..rows[0].len()).map(column).filter(|column| column.len() > 1) {
                let count = (1..=column.len()).fold(projector.orders.len(), usize::saturating_mul);
                if count > MOST_ORDERS {
                    return Err(Error::not_implemented("has too large a Young tableau"));
                }
                let own = (0..column.len()).permutations(column.len());
                let longer =
                    projector.orders.iter().cartesian_product(own).map(|(earlier, mut own)| {
                        let moves =
                            own.iter().enumerate().map(|(to, from)| [column[to], column[*from]]);
                        let moves = earlier.moves.iter().copied().chain(moves).collect();
                        Order { moves, is_odd: earlier.is_odd != sort_counting(&mut own) }
                    });
                projector.orders = longer.collect();
            }
        }
        Ok(projector)
    }

    fn component(&self, seed: Seed, mut keys: Keys) -> Residue {
        let mut is_negative = false;
        for column in &self.columns {
            is_negative ^= sort_along(&mut keys, column);
            if column.windows(2).any(|pair| keys[pair[0]] == keys[pair[1]]) {
                return Residue::ZERO;
            }
        }
        let term = |order: &Order| {
            let mut moved = Keys::from_slice(&keys);
            order.moves.iter().for_each(|[to, from]| moved[*to] = keys[*from]);
            for row in &self.rows {
                sort_along(&mut moved, row);
            }
            let value = moved.iter().fold(seed, |seed, key| seed.and(*key)).residue();
            if order.is_odd != is_negative { -value } else { value }
        };
        self.orders.iter().map(term).sum()
    }
}

/// Sorts the keys of these axes among themselves, and tells whether that took an odd number of
/// swaps.
fn sort_along(keys: &mut Keys, axes: &[usize]) -> bool {
    let mut own: Keys = axes.iter().map(|axis| keys[*axis]).collect();
    let is_odd = sort_counting(&mut own);
    axes.iter().zip(own).for_each(|(axis, key)| keys[*axis] = key);
    is_odd
}

/// Sorts, and tells whether that took an odd number of swaps.
pub fn sort_counting<T: Ord>(items: &mut [T]) -> bool {
    let mut is_odd = false;
    for end in 1..items.len() {
        let mut at = end;
        while at > 0 && items[at - 1] > items[at] {
            items.swap(at - 1, at);
            is_odd = !is_odd;
            at -= 1;
        }
    }
    is_odd
}
