//! Rules that give components, such as `g_{t t} = -1` or `\partial_{t}{A_{r}} = E`.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Axis, Key, Table, all_keys, assignment, values_of};
use crate::scalars::Entry;
use cdbls_tensor::indices::Renaming;
use cdbls_tensor::matching::Rules;
use cdbls_tensor::{Context, Expr, Name, Result, Role, clean};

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
        Ok(ComponentRules(
            rules.iter().map(|rule| (rule.pattern.shape, rule.replacement)).collect(),
        ))
    }

    /// What each rule gives to `component`, which has only values for indices. `None` if no rule is about
    /// that tensor at all.
    pub fn values(
        &self,
        cx: &Context,
        component: &Expr,
        ignores_positions: bool,
    ) -> Result<Option<Vec<Expr>>> {
        let fits = |(own, written): (&Expr, &Expr)| match own.is_index() {
            true => {
                cx.is_value(own)
                    && written.is_index()
                    && (ignores_positions || own.role == written.role)
            }
            false => own == written,
        };
        let mut values = None;
        for (pattern, value) in self.named(component.name) {
            let children = component.children();
            if pattern.children().len() == children.len()
                && children.iter().zip(pattern.children()).all(fits)
            {
                let values: &mut Vec<Expr> = values.get_or_insert_default();
                if let Some(renaming) = specialisation(cx, pattern, component) {
                    values.push(renamed(cx, value, &renaming)?);
                }
            }
        }
        Ok(values)
    }

    /// The entries that the rules give to `tensor`, with its indices in slot order. `None` if no rule fits.
    pub fn table(&self, cx: &Context, tensor: &Expr) -> Result<Option<Table>> {
        let mut axes: Option<Vec<Axis>> = None;
        let mut found: Vec<(Key, Entry, bool)> = Vec::new();
        for (pattern, value) in self.named(tensor.name) {
            let mut slots = Slots::new();
            if !has_shape(cx, tensor, pattern, &mut slots) || slots.is_empty() {
                continue;
            }
            let axes = axes.get_or_insert_with(|| {
                slots.iter().filter_map(|(index, _)| Axis::new(cx, index)).collect()
            });
            let is_in_position = slots.iter().all(|(index, written)| index.role == written.role);
            let entries = entries_of_rule(cx, axes, &slots, value)?;
            found.extend(
                entries.into_iter().map(|(key, value)| (key, Entry::Given(value), is_in_position)),
            );
        }
        // Rules for a metric and its inverse both fit indices of free position, but they must not be added.
        let in_position: FxHashSet<&Key> =
            found.iter().filter(|row| row.2).map(|row| &row.0).collect();
        if found.iter().any(|(key, _, is_in_position)| !is_in_position && in_position.contains(key))
        {
            found.retain(|&(_, _, is_in_position)| is_in_position);
        }
        let entries: Vec<_> = found.into_iter().map(|(key, entry, _)| (key, entry)).collect();
        Ok(axes.filter(|_| !entries.is_empty()).map(|axes| Table { axes, entries }))
    }

    fn named(&self, name: Name) -> impl Iterator<Item = (&'r Expr, &'r Expr)> {
        self.0.iter().copied().filter(move |(pattern, _)| pattern.name == name)
    }
}

/// The values that the abstract indices of `pattern` need for it to be `component`, if there are any.
fn specialisation(cx: &Context, pattern: &Expr, component: &Expr) -> Option<Renaming> {
    let mut renaming = Renaming::default();
    for (written, own) in pattern.indices().zip(component.indices()) {
        let index = renaming.get(written).unwrap_or_else(|| written.clone());
        if index.is_same_index(own) {
            continue;
        }
        let takes_it = |values: Vec<Expr>| values.iter().any(|value| value.is_same_index(own));
        if cx.is_value(&index)
            || !(index.name.wildcard().is_some() || values_of(cx, &index).is_some_and(takes_it))
        {
            return None;
        }
        renaming.insert(written, own.detached());
    }
    Some(renaming)
}

/// The right side of a rule, with values for its indices.
fn renamed(cx: &Context, value: &Expr, renaming: &Renaming) -> Result<Expr> {
    let value = value.detached();
    if renaming.is_empty() { Ok(value) } else { clean::deep(cx, &renaming.apply(cx, &value)) }
}

/// Whether `pattern` is `tensor` with anything in the places of its abstract indices, which go to `slots`.
fn has_shape<'e>(cx: &Context, tensor: &'e Expr, pattern: &'e Expr, slots: &mut Slots<'e>) -> bool {
    let fits = |(own, written): (&'e Expr, &'e Expr)| {
        if own.is_index() && !cx.is_value(own) {
            slots.push((own, written));
            own.role == written.role
                || (written.role != Role::Argument && cx.has_free_position(own))
        } else if !own.is_index()
            && own.has_indices()
            && own.name != Name::SUM
            && cx.inherits_indices(tensor)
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
fn entries_of_rule(
    cx: &Context,
    axes: &[Axis],
    slots: &Slots,
    value: &Expr,
) -> Result<Vec<(Key, Expr)>> {
    let written = || axes.iter().zip(slots).map(|(axis, &(_, written))| (axis, written));
    let open = written().filter(|(axis, written)| axis.place(written).is_none());
    let mut own_axes = Vec::new();
    for (axis, written) in open.unique_by(|(_, written)| written.detached()) {
        match Axis::new(cx, written) {
            Some(own)
                if own.has_values() || !axis.has_values() || written.name.wildcard().is_some() =>
            {
                own_axes.push(Axis { index: own.index, values: axis.values.clone() });
            }
            _ => return Ok(Vec::new()),
        }
    }
    let mut entries = Vec::new();
    for own_key in all_keys(cx, &own_axes)? {
        let renaming = assignment(&own_axes, &own_key);
        let key = written().map(|(axis, written)| axis.place(&renaming.apply(cx, written)));
        if let Some(key) = key.collect() {
            entries.push((key, renamed(cx, value, &renaming)?));
        }
    }
    // One entry stays in any case, as the sign that the tensor has a rule.
    if entries.iter().any(|(_, value)| !value.is_zero()) {
        entries.retain(|(_, value)| !value.is_zero());
    }
    Ok(entries)
}
