//! The components of what no rule gives: symbols such as `T_{t r}`, and the numbers of epsilon.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Evaluator;
use crate::scalars::Entry;
use crate::tables::{Axis, Key, Table, all_keys};
use cdbls_tensor::indices::name_order;
use cdbls_tensor::order::is_odd;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, clean};

impl Evaluator<'_, '_, '_> {
    pub(super) fn symbols(&mut self, node: &Expr) -> Result<Table> {
        if let Some(table) = self.epsilon(node)? {
            return Ok(table);
        }
        let table = self.spelled_out(node)?;
        if self.subjects.bear_on(self.cx, node) {
            for (_, entry) in &table.entries {
                if let Entry::Given(component) = entry {
                    self.calculator.note_varying(component);
                }
            }
        }
        Ok(table)
    }

    /// The permutations of the values, in lexicographic order. `None` for any other tensor.
    fn epsilon(&self, node: &Expr) -> Result<Option<Table>> {
        let axes: Vec<Axis> =
            node.indices().filter_map(|index| Axis::new(self.cx, index)).collect();
        let rank = node.children().len();
        let Some(first) = axes
            .first()
            .filter(|first| first.values.len() <= rank && self.cx.is(node, Kind::EpsilonTensor))
        else {
            return Ok(None);
        };
        if axes.iter().any(|axis| !axis.has_values() || axis.values != first.values) {
            return Ok(None);
        }
        warn_of_metric(self.cx, node);
        self.cx.check_terms((1..=axes.len()).fold(1, usize::saturating_mul))?;
        let fixed: Vec<Option<u32>> =
            node.children().iter().map(|index| first.place(index)).collect();
        let open = (0..first.values.len() as u32).filter(|place| !fixed.contains(&Some(*place)));
        let mut entries = Vec::new();
        for key in open.permutations(axes.len()) {
            let mut chosen = key.iter().copied();
            let places: Option<Vec<usize>> =
                fixed.iter().map(|place| Some(place.or_else(|| chosen.next())? as usize)).collect();
            if let Some(places) = places.filter(|places| places.iter().all_unique()) {
                entries
                    .push((key.into(), Entry::Given(Expr::number(Number::sign(is_odd(&places))))));
            }
        }
        Ok(Some(Table { axes, entries }))
    }

    /// Each component as the node itself with values for its indices, and components for the
    /// arguments whose indices it shows.
    pub(super) fn spelled_out(&mut self, node: &Expr) -> Result<Table> {
        let is_open = self.cx.inherits_indices(node);
        let node = &if is_open { node.clone() } else { self.with_evaluated_arguments(node)? };
        let mut parts = Vec::new();
        for child in node.children() {
            parts.push(match Axis::new(self.cx, child).filter(|_| child.is_index()) {
                Some(axis) => {
                    let entries = axis.values.iter().zip(0..).map(|(value, place)| {
                        (Key::from_slice(&[place]), Entry::Given(value.clone()))
                    });
                    Table { entries: entries.collect(), axes: vec![axis] }
                }
                None if is_open && !child.is_index() && child.name != Name::LIST => {
                    self.table(child)?
                }
                None => Table::scalar(Entry::Given(child.clone())),
            });
        }
        let slots: Vec<&Axis> = parts.iter().flat_map(|part| &part.axes).collect();
        let order = (0..slots.len())
            .sorted_by(|&a, &b| name_order(&slots[a].index, &slots[b].index))
            .collect_vec();
        let axes: Vec<Axis> = order.iter().map(|&slot| slots[slot].clone()).collect();
        let lookups: Vec<FxHashMap<&[u32], &Entry>> = parts
            .iter()
            .map(|part| part.entries.iter().map(|(key, entry)| (&key[..], entry)).collect())
            .collect();
        let mut entries = Vec::new();
        for key in all_keys(self.cx, &axes)? {
            self.cx.check_interrupt()?;
            let in_slots: Key = order.iter().zip(&key).sorted().map(|(_, &place)| place).collect();
            let mut rest = &in_slots[..];
            let mut children = Vec::new();
            for ((part, lookup), child) in parts.iter().zip(&lookups).zip(node.children()) {
                let (own, later) = rest.split_at(part.axes.len());
                let value =
                    lookup.get(own).map(|entry| self.calculator.result(entry)).transpose()?;
                children.push(value.unwrap_or_else(Expr::zero).in_place_of(child));
                rest = later;
            }
            let vanishes = (self.cx.is(node, Kinds::LINEAR) || node.name == Name::INDEX_BRACKET)
                && children.iter().any(|child| !child.is_index() && child.is_zero());
            if !vanishes {
                entries.push((key, Entry::Given(clean::node(self.cx, node, children)?)));
            } else if !self.cx.is(node, Kinds::ACCENT) {
                // Cadabra lists these zeros, and scripts read entries by their place.
                entries.push((key, Entry::Given(Expr::zero())));
            }
        }
        Ok(Table { axes, entries })
    }
}

fn warn_of_metric(cx: &Context, epsilon: &Expr) {
    let metric =
        cx.property(epsilon, Kind::EpsilonTensor).and_then(|found| found.argument("metric"));
    if let Some(metric) = metric.filter(|metric| !cx.is(metric, Kind::KroneckerDelta)) {
        cx.warn(format!(
            "As in Cadabra, `{epsilon}` is evaluated as the symbol with entries 1 and -1. The tensor \
             has a further factor from the determinant of `{metric}`."
        ));
    }
}
