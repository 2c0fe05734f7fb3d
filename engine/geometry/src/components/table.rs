//! The components of one tensor. Only one of those that a symmetry relates is ever computed.

use std::collections::BTreeMap;

use cdbls_symmetry::Young;
use cdbls_tensor::dependence::values_of;
use cdbls_tensor::{Context, Error, Expr, Name, Number, Result, Role, clean};
use itertools::Itertools;

use crate::scalars::evaluated;

/// For each axis, the place of a value.
pub type Key = Vec<usize>;

#[derive(Clone)]
pub struct Table {
    pub axes: Vec<Axis>,
    /// Each holds while the axes that it exchanges are in the same position.
    pub symmetries: Vec<Symmetry>,
    /// None is zero.
    entries: BTreeMap<Key, Expr>,
}

#[derive(Clone)]
pub struct Axis {
    /// An index of the right set, in the position of the axis.
    pub index: Expr,
    pub values: Vec<Expr>,
}

/// Axes that trade places all at once, and whether that changes the sign.
#[derive(Clone)]
pub struct Symmetry {
    swaps: Vec<(usize, usize)>,
    is_odd: bool,
}

/// The keys that the symmetries lead to from one, each with whether its entry has the other sign.
/// `None` if the entries must be zero.
type Orbit = Option<BTreeMap<Key, bool>>;

impl Axis {
    pub fn of(cx: &Context, index: &Expr) -> Result<Self> {
        let values = values_of(cx, index).filter(|values| !values.is_empty()).ok_or_else(|| {
            Error::runtime(format!("evaluate: the index {} has no range.", index.detached()))
                .with_hint(
                    "declare its set with values, as in Indices(values={t, r}, position=fixed)",
                )
        })?;
        Ok(Self { index: index.clone(), values })
    }

    pub fn with_role(&self, role: Role) -> Self {
        Self { index: self.index.clone().with_role(role), ..self.clone() }
    }
}

impl Symmetry {
    pub fn of(tableaux: &[Young]) -> Vec<Self> {
        let generators =
            tableaux.iter().flat_map(|tableau| tableau.monoterm_symmetry().generators());
        generators.map(|generator| Self { swaps: generator.swaps, is_odd: generator.odd }).collect()
    }

    /// With one more axis in front.
    pub fn shifted(&self) -> Self {
        Self {
            swaps: self.swaps.iter().map(|(one, other)| (one + 1, other + 1)).collect(),
            ..*self
        }
    }
}

impl Table {
    pub fn empty(axes: Vec<Axis>, symmetries: Vec<Symmetry>) -> Self {
        Self { axes, symmetries, entries: BTreeMap::new() }
    }

    /// Fills an empty table. `terms` gives the terms of one component, which may hold partial
    /// derivatives.
    pub fn computed(
        mut self,
        cx: &Context,
        terms: impl Fn(&[usize]) -> Result<Vec<Expr>>,
    ) -> Result<Self> {
        cx.check_terms(
            self.axes.iter().map(|axis| axis.values.len()).fold(1, usize::saturating_mul),
        )?;
        let mut orbits = Vec::new();
        let mut sums = Vec::new();
        for key in self.axes.iter().map(|axis| 0..axis.values.len()).multi_cartesian_product() {
            cx.check_interrupt()?;
            let Some(orbit) = self.orbit(&key).filter(|orbit| orbit.keys().next() == Some(&key))
            else {
                continue;
            };
            let sum = clean::sum(cx, terms(&key)?)?;
            if !sum.is_zero() {
                orbits.push(orbit);
                sums.push(sum);
            }
        }
        for (orbit, value) in
            orbits.into_iter().zip(evaluated(cx, sums)?).filter(|(_, value)| !value.is_zero())
        {
            self.entries.extend(
                orbit
                    .into_iter()
                    .map(|(key, is_odd)| (key, value.clone().scaled(&Number::sign(is_odd)))),
            );
        }
        Ok(self)
    }

    /// Fills an empty table from what `evaluate` gave, in which axis number n has the index
    /// `indices[n]`.
    pub fn read(mut self, written: &Expr, indices: &[Expr]) -> Result<Self> {
        if indices.is_empty() || written.is_zero() {
            self.entries.extend((!written.is_zero()).then(|| (Key::new(), written.detached())));
            return Ok(self);
        }
        let unreadable =
            || Error::runtime(format!("evaluate: {written} is no table of components."));
        let (Name::COMPONENTS, [own @ .., list]) = (written.name, written.children()) else {
            return Err(unreadable());
        };
        let columns =
            indices.iter().map(|index| own.iter().position(|other| other.is_same_index(index)));
        let columns: Vec<usize> = columns.collect::<Option<_>>().ok_or_else(unreadable)?;
        for entry in list.entries() {
            let [values, value] = entry.children() else { return Err(unreadable()) };
            let place = |(axis, column): (&Axis, &usize)| {
                axis.values.iter().position(|known| {
                    values.entries().get(*column).is_some_and(|own| known.is_same_index(own))
                })
            };
            let key = self
                .axes
                .iter()
                .zip(&columns)
                .map(place)
                .collect::<Option<_>>()
                .ok_or_else(unreadable)?;
            self.entries.extend((!value.is_zero()).then(|| (key, value.detached())));
        }
        Ok(self)
    }

    /// Adds the entries that follow from the others. Those that are given twice must agree.
    pub fn filled_in(mut self, cx: &Context, name: Name) -> Result<Self> {
        for (key, value) in self.entries.clone() {
            let contradiction = || {
                let indices =
                    self.axes.iter().zip(&key).map(|(axis, place)| {
                        axis.values[*place].clone().with_role(axis.index.role)
                    });
                Error::runtime(format!(
                    "evaluate: {} contradicts the symmetry of its tensor.",
                    Expr::new(name, indices.collect())
                ))
            };
            let mut added = Vec::new();
            for (other, is_odd) in self.orbit(&key).ok_or_else(contradiction)? {
                let expected = value.clone().scaled(&Number::sign(is_odd));
                match self.entries.get(&other) {
                    None => added.push((other, expected)),
                    Some(given) if *given == expected => {}
                    Some(given) => {
                        let difference = clean::sum(cx, [given.clone(), expected.negated()])?;
                        if !evaluated(cx, vec![difference])?.iter().all(Expr::is_zero) {
                            return Err(contradiction());
                        }
                    }
                }
            }
            self.entries.extend(added);
        }
        Ok(self)
    }

    pub fn get(&self, key: &[usize]) -> Expr {
        self.entries.get(key).cloned().unwrap_or_else(Expr::zero)
    }

    /// The entry with `place` on one axis, and otherwise as `key` has it.
    pub fn get_with(&self, key: &[usize], axis: usize, place: usize) -> Expr {
        let mut key = key.to_vec();
        key[axis] = place;
        self.get(&key)
    }

    /// As a node of an expression. `indices` may hold values, and pairs that are yet to be summed.
    pub fn written(&self, cx: &Context, indices: &[Expr]) -> Result<Expr> {
        if indices.is_empty() {
            return Ok(self.get(&[]));
        }
        let entry = |(key, value): (&Key, &Expr)| {
            let values =
                self.axes.iter().zip(key).map(|(axis, place)| axis.values[*place].detached());
            Expr::new(Name::EQUALS, vec![Expr::new(Name::LIST, values.collect()), value.clone()])
        };
        let list = Expr::new(Name::LIST, self.entries.iter().map(entry).collect());
        clean::node(cx, &Expr::symbol(Name::COMPONENTS), [indices, &[list]].concat())
    }

    fn orbit(&self, start: &Key) -> Orbit {
        let role = |axis: usize| self.axes[axis].index.role;
        let holding = self.symmetries.iter().filter(|symmetry| {
            symmetry.swaps.iter().all(|(one, other)| role(*one) == role(*other))
        });
        let mut orbit = BTreeMap::from([(start.clone(), false)]);
        let mut pending = vec![start.clone()];
        while let Some(key) = pending.pop() {
            for symmetry in holding.clone() {
                let mut next = key.clone();
                symmetry.swaps.iter().for_each(|(one, other)| next.swap(*one, *other));
                let is_odd = orbit[&key] != symmetry.is_odd;
                match orbit.insert(next.clone(), is_odd) {
                    None => pending.push(next),
                    Some(known) if known != is_odd => return None,
                    Some(_) => {}
                }
            }
        }
        Some(orbit)
    }
}
