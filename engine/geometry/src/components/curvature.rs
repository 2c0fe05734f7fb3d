//! The tables that follow from the metric's, and what they do to other tables.

use cdbls_symmetry::Young;
use cdbls_tensor::{Error, Expr, Kind, Name, Number, Result, Role, clean};
use cdbls_verify::Derived;
use itertools::Itertools;

use super::private_index;
use super::rules::Rules;
use super::table::{Axis, Symmetry, Table};
use crate::scalars::run;
use crate::space::{Space, lower, upper};

/// How many of the tables an expression needs. Each takes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Metric,
    Christoffel,
    Riemann,
}

pub struct Curvature<'a> {
    space: &'a Space<'a>,
    /// Low.
    pub axis: Axis,
    pub metric: Table,
    pub inverse: Table,
    /// With its first index high. Like the next, it is empty if it is beyond the stage.
    pub christoffel: Table,
    /// With all indices low.
    pub riemann: Table,
}

impl<'a> Curvature<'a> {
    /// With all tables empty.
    fn new(space: &'a Space<'a>) -> Result<Self> {
        let axis = Axis::of(space.cx, &lower(&space.index()))?;
        let high = axis.with_role(Role::Upper);
        let table = |axes: &[&Axis], tableau: Young| {
            Table::empty(axes.iter().copied().cloned().collect(), Symmetry::of(&[tableau]))
        };
        Ok(Self {
            space,
            metric: table(&[&axis; 2], Young::row(0..2)),
            inverse: table(&[&high; 2], Young::row(0..2)),
            christoffel: table(&[&high, &axis, &axis], Young::row(1..3)),
            riemann: table(&[&axis; 4], Young::filled(&[2, 2], [0, 2, 1, 3])),
            axis,
        })
    }

    /// With only the metric, from its own components or from those of its inverse.
    pub fn given(space: &'a Space<'a>, rules: &Rules) -> Result<Self> {
        let mut curvature = Self::new(space)?;
        let metric = &space.names.metric;
        let given = rules.table(metric)?.ok_or_else(|| {
            Error::runtime(format!("evaluate: no component of {metric} is given."))
        })?;
        curvature.metric = match given.axes.iter().map(|axis| axis.index.role).all_equal_value() {
            Ok(Role::Lower) => given,
            Ok(_) => curvature.inverted(&given, curvature.metric.clone())?,
            Err(_) => {
                return Err(Error::runtime(format!(
                    "evaluate: give the components of {metric} with both indices low."
                )));
            }
        };
        Ok(curvature)
    }

    /// Reads what [`Self::written`] gives.
    pub fn read(space: &'a Space<'a>, tables: &[Expr]) -> Result<Self> {
        let mut curvature = Self::new(space)?;
        let places = [
            &mut curvature.metric,
            &mut curvature.inverse,
            &mut curvature.christoffel,
            &mut curvature.riemann,
        ];
        for (table, written) in places.into_iter().zip(tables) {
            *table = table.clone().read(written, &own_indices(space, table))?;
        }
        Ok(curvature)
    }

    pub fn written(&self) -> Result<Vec<Expr>> {
        let tables = [&self.metric, &self.inverse, &self.christoffel, &self.riemann];
        tables
            .into_iter()
            .map(|table| table.written(self.space.cx, &own_indices(self.space, table)))
            .collect()
    }

    /// Computes the other tables from the metric's.
    pub fn complete(&mut self, stage: Stage) -> Result<()> {
        let cx = self.space.cx;
        self.inverse = self.inverted(&self.metric, self.inverse.clone())?;
        if stage == Stage::Metric {
            return Ok(());
        }
        let first_kind =
            Table::empty(vec![self.axis.clone(); 3], self.christoffel.symmetries.clone())
                .computed(cx, |key| {
                    let slope = |sign, along: usize, row: usize, column: usize| {
                        Ok(self
                            .slope(key[along], self.metric.get(&[key[row], key[column]]))?
                            .scaled(&Number::ratio(sign, 2)))
                    };
                    [slope(1, 1, 0, 2), slope(1, 2, 0, 1), slope(-1, 0, 1, 2)].into_iter().collect()
                })?;
        self.christoffel = self.moved(&first_kind, 0)?;
        if stage == Stage::Christoffel {
            return Ok(());
        }
        self.riemann = self.riemann.clone().computed(cx, |key| {
            let a = key[0];
            let b = key[1];
            let mut terms = Vec::new();
            for (sign, c, d) in [(1, key[2], key[3]), (-1, key[3], key[2])] {
                terms.push(self.slope(c, first_kind.get(&[a, b, d]))?.scaled(&sign.into()));
                for e in self.places() {
                    terms.push(self.product(
                        -sign,
                        [first_kind.get(&[e, a, c]), self.christoffel.get(&[e, b, d])],
                    )?);
                }
            }
            Ok(terms)
        })?;
        Ok(())
    }

    /// With the positions that it is simplest in. `lesser` gives the Ricci tensor and the scalar.
    pub fn derived(
        &self,
        tensor: Derived,
        lesser: &mut dyn FnMut(Derived) -> Result<Table>,
    ) -> Result<Table> {
        let cx = self.space.cx;
        let symmetric = || Table::empty(self.metric.axes.clone(), self.metric.symmetries.clone());
        let pairs = || self.places().cartesian_product(self.places());
        let size = self.axis.values.len() as i64;
        match tensor {
            Derived::Christoffel => Ok(self.christoffel.clone()),
            Derived::Riemann => Ok(self.riemann.clone()),
            Derived::Ricci => symmetric().computed(cx, |key| {
                pairs()
                    .map(|(a, c)| {
                        self.product(
                            1,
                            [self.inverse.get(&[a, c]), self.riemann.get(&[a, key[0], c, key[1]])],
                        )
                    })
                    .collect()
            }),
            Derived::Scalar => {
                let ricci = lesser(Derived::Ricci)?;
                Table::empty(Vec::new(), Vec::new()).computed(cx, |_| {
                    pairs()
                        .map(|(a, b)| {
                            self.product(1, [self.inverse.get(&[a, b]), ricci.get(&[a, b])])
                        })
                        .collect()
                })
            }
            Derived::Einstein => self.ricci_less_trace(2, lesser),
            Derived::Weyl if size < 3 => {
                Err(Error::runtime("evaluate: the Weyl tensor needs three dimensions or more."))
            }
            Derived::Weyl => {
                let schouten = self.ricci_less_trace(2 * (size - 1), lesser)?;
                Table::empty(self.riemann.axes.clone(), self.riemann.symmetries.clone()).computed(
                    cx,
                    |key| {
                        let part = |(sign, [a, b, c, d]): (i64, [usize; 4])| {
                            self.product(
                                Number::ratio(sign, size - 2),
                                [
                                    self.metric.get(&[key[a], key[b]]),
                                    schouten.get(&[key[c], key[d]]),
                                ],
                            )
                        };
                        let parts = [
                            (-1, [0, 2, 1, 3]),
                            (-1, [1, 3, 0, 2]),
                            (1, [0, 3, 1, 2]),
                            (1, [1, 2, 0, 3]),
                        ];
                        parts.into_iter().map(part).chain([Ok(self.riemann.get(key))]).collect()
                    },
                )
            }
        }
    }

    /// `table` with one index raised or lowered.
    pub fn moved(&self, table: &Table, axis: usize) -> Result<Table> {
        let (mover, role) = match table.axes[axis].index.role {
            Role::Upper => (&self.metric, Role::Lower),
            _ => (&self.inverse, Role::Upper),
        };
        let mut axes = table.axes.clone();
        axes[axis] = axes[axis].with_role(role);
        Table::empty(axes, table.symmetries.clone()).computed(self.space.cx, |key| {
            self.places()
                .map(|place| {
                    self.product(
                        1,
                        [mover.get(&[key[axis], place]), table.get_with(key, axis, place)],
                    )
                })
                .collect()
        })
    }

    /// The derivative's axis, which is low, comes first.
    pub fn derivative(&self, table: &Table, is_covariant: bool) -> Result<Table> {
        let axes = [std::slice::from_ref(&self.axis), &table.axes].concat();
        let is_turned = |axis: &Axis| is_covariant && self.space.has_index(&axis.index);
        Table::empty(axes, table.symmetries.iter().map(Symmetry::shifted).collect()).computed(
            self.space.cx,
            |key| {
                let along = key[0];
                let own = &key[1..];
                let mut terms = vec![self.slope(along, table.get(own))?];
                for (axis, place) in
                    table.axes.iter().positions(is_turned).cartesian_product(self.places())
                {
                    let symbol = match table.axes[axis].index.role {
                        Role::Upper => self.christoffel.get(&[own[axis], along, place]),
                        _ => self.christoffel.get(&[place, along, own[axis]]).negated(),
                    };
                    terms.push(self.product(1, [symbol, table.get_with(own, axis, place)])?);
                }
                Ok(terms)
            },
        )
    }

    pub fn determinant(&self) -> Result<Expr> {
        let symbol = Expr::symbol(self.space.names.determinant);
        let completed = self.completed(&self.metric, symbol.clone())?;
        let found = completed.entries().iter().find(|rule| rule.children()[0] == symbol);
        Ok(found.map_or_else(Expr::zero, |rule| rule.children()[1].detached()))
    }

    /// The Ricci tensor, less the metric times the scalar over `divisor`.
    fn ricci_less_trace(
        &self,
        divisor: i64,
        lesser: &mut dyn FnMut(Derived) -> Result<Table>,
    ) -> Result<Table> {
        let ricci = lesser(Derived::Ricci)?;
        let scalar = lesser(Derived::Scalar)?.get(&[]);
        Table::empty(ricci.axes.clone(), ricci.symmetries.clone()).computed(self.space.cx, |key| {
            Ok(vec![
                ricci.get(key),
                self.product(Number::ratio(-1, divisor), [self.metric.get(key), scalar.clone()])?,
            ])
        })
    }

    /// Fills `empty` with the inverse of `matrix`.
    fn inverted(&self, matrix: &Table, empty: Table) -> Result<Table> {
        let metric = &self.space.names.metric;
        let goal = metric.with_children(metric.children().iter().map(upper).collect_vec());
        let completed = self.completed(matrix, goal)?;
        empty.computed(self.space.cx, |key| {
            let wanted = self.component(key, Role::Upper);
            let found = completed.entries().iter().filter(|rule| rule.children()[0] == wanted);
            Ok(found.map(|rule| rule.children()[1].detached()).collect())
        })
    }

    /// What `complete` adds for `goal`, if `matrix` is the metric.
    fn completed(&self, matrix: &Table, goal: Expr) -> Result<Expr> {
        let rule = |(row, column)| {
            Expr::new(
                Name::EQUALS,
                vec![self.component(&[row, column], Role::Lower), matrix.get(&[row, column])],
            )
        };
        let rules = self.places().cartesian_product(self.places()).map(rule);
        run(self.space.cx, "complete", &Expr::new(Name::LIST, rules.collect()), goal)
    }

    fn component(&self, key: &[usize], role: Role) -> Expr {
        Expr::new(
            self.space.names.metric.name,
            key.iter().map(|place| self.axis.values[*place].clone().with_role(role)).collect(),
        )
    }

    /// The partial derivative of a scalar by the coordinate at `place`.
    fn slope(&self, place: usize, scalar: Expr) -> Result<Expr> {
        let coordinate = &self.axis.values[place];
        if scalar.is_number() {
            return Ok(Expr::zero());
        }
        if !self.space.cx.is(coordinate, Kind::Coordinate) {
            return Err(Error::runtime(format!(
                "evaluate cannot differentiate by {coordinate}, which is no Coordinate."
            )));
        }
        clean::node(
            self.space.cx,
            &Expr::symbol(self.space.names.partial),
            [lower(coordinate), scalar],
        )
    }

    fn product(&self, coefficient: impl Into<Number>, factors: [Expr; 2]) -> Result<Expr> {
        clean::product(self.space.cx, coefficient.into(), factors)
    }

    fn places(&self) -> std::ops::Range<usize> {
        0..self.axis.values.len()
    }
}

fn own_indices(space: &Space, table: &Table) -> Vec<Expr> {
    table
        .axes
        .iter()
        .zip(1..)
        .map(|(axis, number)| private_index(space, &axis.index, number))
        .collect()
}
