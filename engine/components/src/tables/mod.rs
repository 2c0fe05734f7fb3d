//! Sparse tables of components. The order of their indices and entries is Cadabra's, as scripts
//! read entries by their place.

mod contract;
mod rules;
mod symmetry;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

pub use contract::{product, trace};
pub use rules::{ComponentRules, warn_of_two_rules};

use super::scalars::{Calculator, Entry};
use cdbls_tensor::dependence::values_of;
use cdbls_tensor::indices::Renaming;
use cdbls_tensor::{Context, Error, Expr, Name, Number, Result, bail};

/// For each index of a table, the place of its value among those that the index takes.
pub type Key = SmallVec<[u32; 8]>;

#[derive(Clone, Debug)]
pub struct Axis {
    pub index: Expr,
    /// An index without values takes itself as its only one.
    pub values: Vec<Expr>,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub axes: Vec<Axis>,
    /// Entries with the same key add up.
    pub entries: Vec<(Key, Entry)>,
}

/// Every key for these axes, with the first axis running fastest.
pub fn all_keys<'t>(cx: &Context, axes: &'t [Axis]) -> Result<impl Iterator<Item = Key> + use<'t>> {
    let count = axes.iter().map(|axis| axis.values.len()).fold(1, usize::saturating_mul);
    cx.check_terms(count)?;
    Ok((0..count).map(|mut number| {
        let digit = |axis: &Axis| {
            let place = number % axis.values.len();
            number /= axis.values.len();
            place as u32
        };
        axes.iter().map(digit).collect()
    }))
}

/// The renaming that gives each index its value.
pub fn assignment(axes: &[Axis], key: &[u32]) -> Renaming {
    let mut renaming = Renaming::default();
    axes.iter()
        .zip(key)
        .for_each(|(axis, &place)| renaming.insert(&axis.index, axis.value(place).clone()));
    renaming
}

impl Axis {
    /// `None` if `index` is itself a value.
    pub fn new(cx: &Context, index: &Expr) -> Option<Axis> {
        let values = (!cx.is_value(index))
            .then(|| values_of(cx, index).unwrap_or_else(|| vec![index.detached()]))?;
        Some(Axis { index: index.clone(), values })
    }

    pub fn has_values(&self) -> bool {
        !matches!(&self.values[..], [only] if only.is_same_index(&self.index))
    }

    pub fn value(&self, place: u32) -> &Expr {
        &self.values[place as usize]
    }

    pub fn place(&self, value: &Expr) -> Option<u32> {
        self.values.iter().position(|own| own.is_same_index(value)).map(|place| place as u32)
    }

    /// The place here of each value of `other`, adding those that are new.
    fn adopt_values(&mut self, other: &Axis) -> Vec<u32> {
        other.values.iter().map(|value| self.place_or_add(value)).collect()
    }

    fn place_or_add(&mut self, value: &Expr) -> u32 {
        self.place(value).unwrap_or_else(|| {
            self.values.push(value.detached());
            self.values.len() as u32 - 1
        })
    }
}

impl Table {
    pub fn scalar(entry: Entry) -> Table {
        Table { axes: Vec::new(), entries: vec![(Key::new(), entry)] }
    }

    /// Reads a `\components` node. An index that is a value selects entries.
    pub fn read(cx: &Context, node: &Expr) -> Result<Table> {
        let indices: Vec<&Expr> = node.indices().collect();
        let mut axes: Vec<Option<Axis>> =
            indices.iter().map(|index| Axis::new(cx, index)).collect();
        let mut entries = Vec::new();
        'entries: for entry in node.arguments().flat_map(Expr::entries) {
            let (Name::EQUALS, [values, value]) = (entry.name, entry.children()) else {
                bail!(
                    "An entry of \\components must read {{values}} = value, which {entry} does not."
                );
            };
            if values.entries().len() != indices.len() {
                bail!(
                    "The entry {entry} of \\components needs one value for each of {} indices.",
                    indices.len()
                );
            }
            let mut key = Key::new();
            let mut renaming = Renaming::default();
            for ((index, axis), value) in indices.iter().zip(&mut axes).zip(values.entries()) {
                match axis {
                    None if index.is_same_index(value) => {}
                    None => continue 'entries,
                    Some(axis) if !axis.has_values() && !cx.is_value(value) => {
                        renaming.insert(value, index.detached());
                        key.push(0);
                    }
                    // The table itself may name values that the index was not declared with.
                    Some(axis) => key.push(axis.place_or_add(value)),
                }
            }
            entries.push((key, Entry::Given(renaming.apply(cx, &value.detached()))));
        }
        Ok(Table { axes: axes.into_iter().flatten().collect(), entries })
    }

    /// A `\components` node, or the bare value if no index has values. Equal keys must have been
    /// added up.
    pub fn write(&self, calculator: &mut Calculator) -> Result<Expr> {
        let mut rows = Vec::with_capacity(self.entries.len());
        for (key, entry) in &self.entries {
            if !self.axes.iter().any(Axis::has_values) {
                return calculator.rounded_result(entry);
            }
            let value = calculator.result(entry)?;
            if entry.is_zero() || !value.is_zero() {
                let values =
                    self.axes.iter().zip(key).map(|(axis, &place)| axis.value(place).clone());
                rows.push(Expr::new(
                    Name::EQUALS,
                    vec![Expr::new(Name::LIST, values.collect()), value],
                ));
            }
        }
        if rows.is_empty() {
            return Ok(Expr::zero());
        }
        let indices = self.axes.iter().map(|axis| axis.index.clone());
        Ok(Expr::new(Name::COMPONENTS, indices.chain([Expr::new(Name::LIST, rows)]).collect()))
    }

    /// The same table with its indices in name order.
    pub fn in_name_order(self) -> Table {
        let mut order: Vec<usize> = (0..self.axes.len()).collect();
        order.sort_by(|&a, &b| {
            cdbls_tensor::indices::name_order(&self.axes[a].index, &self.axes[b].index)
        });
        self.reordered(&order)
    }

    /// Takes entries from `given` where it has them. Both tables have the same indices, in any
    /// order.
    pub fn overridden_by(mut self, given: Table) -> Table {
        let mut unused: Vec<usize> = (0..given.axes.len()).collect();
        let mut take = |axis: &Axis| {
            Some(unused.remove(unused.iter().position(|&at| given.axes[at].index == axis.index)?))
        };
        let Some(order) = self
            .axes
            .iter()
            .map(&mut take)
            .collect::<Option<Vec<_>>>()
            .filter(|_| unused.is_empty())
        else {
            return given;
        };
        let given = given.reordered(&order).entries;
        let given_keys: FxHashSet<&Key> = given.iter().map(|(key, _)| key).collect();
        self.entries.retain(|(key, _)| !given_keys.contains(key));
        self.entries.extend(given);
        self
    }

    fn reordered(self, order: &[usize]) -> Table {
        let reordered =
            |(key, entry): (Key, Entry)| (order.iter().map(|&at| key[at]).collect(), entry);
        let axes = order.iter().map(|&at| self.axes[at].clone()).collect();
        Table { axes, entries: self.entries.into_iter().map(reordered).collect() }
    }

    /// Appends the entries of another term of a sum.
    pub fn append(&mut self, other: Table) -> Result<()> {
        if self.entries.is_empty() {
            *self = other;
            return Ok(());
        }
        let place_of =
            |axis: &Axis| other.axes.iter().position(|own| own.index.is_same_index(&axis.index));
        let order: Option<Vec<usize>> = self.axes.iter().map(place_of).collect();
        let Some(order) = order.filter(|order| order.len() == other.axes.len()) else {
            if other.entries.is_empty() {
                return Ok(());
            }
            return Err(Error::runtime("Free indices in different terms in a sum do not match."));
        };
        let places: Vec<Vec<u32>> = self
            .axes
            .iter_mut()
            .zip(&order)
            .map(|(axis, &at)| axis.adopt_values(&other.axes[at]))
            .collect();
        for (key, entry) in other.entries {
            let key = order.iter().zip(&places).map(|(&at, places)| places[key[at] as usize]);
            self.entries.push((key.collect(), entry));
        }
        Ok(())
    }

    pub fn scaled(mut self, calculator: &mut Calculator, number: &Number) -> Result<Table> {
        if !number.is_one() {
            for (_, entry) in &mut self.entries {
                *entry = calculator.scaled(entry, number)?;
            }
        }
        Ok(self)
    }

    /// Adds up the entries of each key, at the place of the first.
    pub fn added_up(self, calculator: &mut Calculator) -> Result<Table> {
        self.map_groups(|terms| {
            Ok(if terms.len() == 1 { terms } else { vec![calculator.sum(&terms)?] })
        })
    }

    /// Adds up, simplifies, and drops zeros.
    pub fn simplified(self, calculator: &mut Calculator) -> Result<Table> {
        self.map_groups(|terms| {
            let sum = calculator.sum(&terms)?;
            Ok(Some(calculator.simplified(sum)?).filter(|entry| !entry.is_zero()))
        })
    }

    fn map_groups<I: IntoIterator<Item = Entry>>(
        self,
        mut map: impl FnMut(Vec<Entry>) -> Result<I>,
    ) -> Result<Table> {
        let mut groups: IndexMap<Key, Vec<Entry>, FxBuildHasher> = IndexMap::default();
        for (key, entry) in self.entries {
            groups.entry(key).or_default().push(entry);
        }
        let mut entries = Vec::with_capacity(groups.len());
        for (key, terms) in groups {
            entries.extend(map(terms)?.into_iter().map(|entry| (key.clone(), entry)));
        }
        Ok(Table { axes: self.axes, entries })
    }
}
