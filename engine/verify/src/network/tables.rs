//! The tables that the leaves of a network stand for. Each is computed once at a point, and so is
//! each of its derivatives.

use cdbls_tensor::Expr;
use rustc_hash::FxHashMap;

use super::Builder;
use super::node::{Net, Node};
use crate::arithmetic::dense::{Label, Labels};
use crate::arithmetic::residue::Seed;
use crate::model::connection::Derived;
use crate::model::families::{Relation, Side};
use crate::model::objects::Sides;

pub enum Table {
    Random {
        object: usize,
        sides: Sides,
    },
    /// The value of a network, with its axes in the order of `labels`.
    Defined {
        net: Net,
        labels: Labels,
    },
    /// Of a table with two axes.
    Inverse(usize),
    Determinant {
        matrix: usize,
        inverse: usize,
    },
    Constant(Constant),
}

/// All numbers here but `place` and `rank` are families.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Constant {
    Identity(usize),
    /// The identity on the values at these places.
    Projector(usize, Vec<usize>),
    Unit {
        family: usize,
        place: usize,
    },
    Epsilon {
        family: usize,
        rank: usize,
    },
    Gamma {
        family: usize,
        rank: usize,
        space: usize,
    },
    /// The charge conjugation matrix.
    Conjugation {
        space: usize,
        is_majorana: bool,
    },
    Size(usize),
    ImaginaryUnit,
    /// A random number.
    Generic(Seed),
}

/// What a table is known by.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Constant(Constant),
    Random(usize, Sides),
    /// An object in the positions in which it is written.
    Written(usize, Sides),
    /// A tensor that is constant in an orthonormal frame, in those positions.
    Framed(Constant, Sides),
    Metric {
        metric: usize,
        is_upper: bool,
    },
    Frame {
        metric: usize,
        is_upper: bool,
    },
    Curvature(usize, Derived, Sides),
    CurvatureAtHome(usize, Derived),
    Definition(Expr, Sides, bool),
}

#[derive(Default)]
pub struct Tables {
    list: Vec<Table>,
    numbers: FxHashMap<Key, usize>,
}

impl Tables {
    pub fn add(&mut self, table: Table) -> usize {
        self.list.push(table);
        self.list.len() - 1
    }

    pub fn has(&self, key: &Key) -> bool {
        self.numbers.contains_key(key)
    }

    pub fn into_list(self) -> Vec<Table> {
        self.list
    }
}

pub fn slots(count: usize) -> Labels {
    (0..count as u32).map(Label::Slot).collect()
}

impl Builder<'_> {
    /// The table of this key, which `make` adds if it is new.
    pub(super) fn table(&mut self, key: Key, make: impl FnOnce(&mut Self) -> usize) -> usize {
        if let Some(known) = self.tables.numbers.get(&key) {
            return *known;
        }
        let table = make(self);
        self.tables.numbers.insert(key, table);
        table
    }

    pub(super) fn define(&mut self, net: Net, labels: Labels) -> usize {
        self.tables.add(Table::Defined { net, labels })
    }

    pub(super) fn constant_table(&mut self, constant: Constant) -> usize {
        self.table(Key::Constant(constant.clone()), |this| {
            this.tables.add(Table::Constant(constant))
        })
    }

    pub(super) fn constant(
        &mut self,
        constant: Constant,
        labels: impl IntoIterator<Item = Label>,
    ) -> Net {
        Node::leaf(self.constant_table(constant), labels.into_iter().collect(), 0)
    }

    pub(super) fn random(&mut self, object: usize, sides: Sides) -> usize {
        self.table(Key::Random(object, sides.clone()), |this| {
            this.tables.add(Table::Random { object, sides })
        })
    }

    /// The matrix that takes a component in the orthonormal frame, its second axis, to a lower or
    /// an upper index: `e`, or the transpose of its inverse.
    pub(super) fn frame(&mut self, metric: usize, is_upper: bool) -> usize {
        self.table(Key::Frame { metric, is_upper }, |this| {
            let found = &this.model.objects.metrics[metric];
            let frame = this.random(found.frame, Sides::from_elem(Side::lower(found.family), 2));
            if !is_upper {
                return frame;
            }
            let inverse = this.tables.add(Table::Inverse(frame));
            this.define(Node::leaf(inverse, slots(2), 0), slots(2).into_iter().rev().collect())
        })
    }

    /// The metric or its inverse.
    pub(super) fn metric(&mut self, metric: usize, is_upper: bool) -> usize {
        self.table(Key::Metric { metric, is_upper }, |this| {
            let frame = this.frame(metric, is_upper);
            let half = |slot| {
                Node::leaf(frame, [Label::Slot(slot), Label::Link(0)].into_iter().collect(), 0)
            };
            this.define(Node::times([half(0), half(1)]), slots(2))
        })
    }

    /// The metric that moves the indices of a family.
    pub(super) fn mover(&mut self, family: usize) -> usize {
        if self.model.objects.has_rival_metrics(family) {
            self.model.doubt.note("which of several metrics raises and lowers indices");
        }
        self.moves_indices = true;
        self.model.objects.main_metric(family)
    }

    /// The table that takes an index from one side of its family to the other; `None` if there is
    /// no need.
    pub(super) fn converter(&mut self, from: Side, to: Side) -> Option<usize> {
        let is_moved = from.is_upper != to.is_upper
            && self.model.families[to.family].relation == Relation::Tied;
        is_moved.then(|| {
            let metric = self.mover(to.family);
            self.metric(metric, to.is_upper)
        })
    }

    /// The table that takes an index from the orthonormal frame to `side`; `None` if there is no
    /// need.
    pub(super) fn converter_from_frame(&mut self, side: Side) -> Option<usize> {
        (self.model.families[side.family].relation == Relation::Tied).then(|| {
            let metric = self.mover(side.family);
            self.frame(metric, side.is_upper)
        })
    }

    /// `table`, with each axis that has a converter contracted with the second axis of that.
    pub(super) fn converted(
        &mut self,
        table: usize,
        converters: &[Option<usize>],
        degree: usize,
    ) -> usize {
        if converters.iter().all(Option::is_none) {
            return table;
        }
        let mut labels = slots(converters.len());
        let mut factors = Vec::new();
        for (label, converter) in labels.iter_mut().zip(converters) {
            let Some(converter) = converter else { continue };
            let inner = self.link();
            factors.push(Node::leaf(*converter, [*label, inner].into_iter().collect(), 0));
            *label = inner;
        }
        factors.push(Node::leaf(table, labels, degree));
        self.define(Node::times(factors), slots(converters.len()))
    }
}
