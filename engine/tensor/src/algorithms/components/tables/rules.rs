//! Rules that give components, such as `g_{t t} = -1` or `\partial_{t}{A_{r}} = E`.

use itertools::Itertools;

use super::{Axis, Key, Table, all_keys, assignment};
use crate::algorithms::components::scalars::Entry;
use crate::indices::Renaming;
use crate::matching::Rules;
use crate::{Context, Expr, Name, Result, Role, clean};

/// The two sides of each rule.
pub struct ComponentRules<'r>(Vec<(&'r Expr, &'r Expr)>);

/// For each index of a tensor that is no value: that index, and what a rule has in its place.
type Slots<'e> = Vec<(&'e Expr, &'e Expr)>;

impl<'r> ComponentRules<'r> {
    pub fn new(cx: &Context, written: &'r Expr) -> Result<ComponentRules<'r>> {
        if written.entries().is_empty() {
            return Ok(ComponentRules(Vec::new()));
        }
        let rules = Rules::new(cx, written).map_err(|error| error.prefixed("substitute: "))?;
        Ok(ComponentRules(rules.iter().map(|rule| (rule.pattern.shape, rule.replacement)).collect()))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'r Expr, &'r Expr)> {
        self.0.iter().copied()
    }

    /// The entries that the rules give to `tensor`, with its indices in slot order. `None` if no rule fits.
    pub fn table(&self, cx: &Context, tensor: &Expr) -> Result<Option<Table>> {
        let mut axes: Option<Vec<Axis>> = None;
        let mut found: Vec<(Key, Entry, bool)> = Vec::new();
        for (pattern, value) in self.iter().filter(|(pattern, _)| pattern.name == tensor.name) {
            let mut slots = Slots::new();
            if !has_shape(cx, tensor, pattern, &mut slots) || slots.is_empty() {
                continue;
            }
            let axes = axes
                .get_or_insert_with(|| slots.iter().filter_map(|(index, _)| Axis::new(cx, index)).collect());
            let is_in_position = slots.iter().all(|(index, written)| index.role == written.role);
            let entries = entries_of_rule(cx, axes, &slots, value)?;
            found.extend(entries.into_iter().map(|(key, value)| (key, Entry::Given(value), is_in_position)));
        }
        // Rules for a metric and its inverse both fit indices of free position, but they must not be added.
        let is_given_twice = |key: &Key| found.iter().any(|other| other.0 == *key && other.2);
        if found.iter().any(|(key, _, is_in_position)| !is_in_position && is_given_twice(key)) {
            found.retain(|&(_, _, is_in_position)| is_in_position);
        }
        let entries: Vec<_> = found.into_iter().map(|(key, entry, _)| (key, entry)).collect();
        Ok(axes.filter(|_| !entries.is_empty()).map(|axes| Table { axes, entries }))
    }
}

/// Whether `pattern` is `tensor` with anything in the places of its abstract indices, which go to `slots`.
fn has_shape<'e>(cx: &Context, tensor: &'e Expr, pattern: &'e Expr, slots: &mut Slots<'e>) -> bool {
    let fits = |(own, written): (&'e Expr, &'e Expr)| {
        if own.is_index() && !cx.is_value(own) {
            slots.push((own, written));
            own.role == written.role || (written.role != Role::Argument && cx.has_free_position(own))
        } else if !own.is_index() && own.has_indices() && own.name != Name::SUM && cx.inherits_indices(tensor)
        {
            !written.is_index()
                && own.coefficient == written.coefficient
                && has_shape(cx, own, written, slots)
        } else {
            own == written
        }
    };
    tensor.name == pattern.name
        && tensor.children().len() == pattern.children().len()
        && tensor.children().iter().zip(pattern.children()).all(fits)
}

/// One entry, or one for each value of the abstract indices that the rule has itself.
fn entries_of_rule(cx: &Context, axes: &[Axis], slots: &Slots, value: &Expr) -> Result<Vec<(Key, Expr)>> {
    let written = || axes.iter().zip(slots).map(|(axis, &(_, written))| (axis, written));
    let open = written().filter(|(axis, written)| axis.place(written).is_none());
    let mut own_axes = Vec::new();
    for (axis, written) in open.unique_by(|(_, written)| written.detached()) {
        match Axis::new(cx, written) {
            Some(own) if own.has_values() || !axis.has_values() || written.name.wildcard().is_some() => {
                own_axes.push(Axis { index: own.index, values: axis.values.clone() });
            }
            _ => return Ok(Vec::new()),
        }
    }
    let mut entries = Vec::new();
    for own_key in all_keys(cx, &own_axes)? {
        let renaming: Renaming = assignment(&own_axes, &own_key);
        let key = written().map(|(axis, written)| axis.place(&renaming.apply(cx, written)));
        if let Some(key) = key.collect() {
            let value = value.detached();
            entries.push((
                key,
                if renaming.is_empty() { value } else { clean::deep(cx, &renaming.apply(cx, &value))? },
            ));
        }
    }
    // One entry stays in any case, as the sign that the tensor has a rule.
    if entries.iter().any(|(_, value)| !value.is_zero()) {
        entries.retain(|(_, value)| !value.is_zero());
    }
    Ok(entries)
}
