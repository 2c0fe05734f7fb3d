//! Rules that give components, such as `g_{t t} = -1`, `f = 1 - r` or `\partial_{t}{A_{r}} = E`.
//!
//! An index that is a value, such as the `t` of `g_{t a}`, is called a *label* here.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::symmetry::images;
use super::{Axis, Key, Table, all_keys, assignment};
use crate::scalars::{Entry, derivative_parts, without_declared_arguments};
use cdbls_tensor::dependence::values_of;
use cdbls_tensor::indices::Renaming;
use cdbls_tensor::matching::Rules;
use cdbls_tensor::{Context, Expr, Kind, Name, Result, clean};

/// The rules, by the name on their left side.
#[derive(Default)]
pub struct ComponentRules(FxHashMap<Name, Vec<Rule>>);

struct Rule {
    pattern: Expr,
    value: Expr,
    /// It follows from a written rule by a symmetry, and counts only where none is written.
    is_implied: bool,
}

/// An index of a tensor, and what a rule has in its place.
struct Slot<'e> {
    own: &'e Expr,
    written: &'e Expr,
}

/// What one rule gives to one component.
struct Row {
    key: Key,
    value: Expr,
    /// Whether the rule has the index positions of the tensor. Free positions fit either way.
    is_in_position: bool,
}

impl ComponentRules {
    pub fn new(cx: &Context, written: &Expr) -> Result<ComponentRules> {
        let mut all = ComponentRules::default();
        if written.entries().is_empty() {
            return Ok(all);
        }
        let rules = Rules::new(cx, written).map_err(|error| error.prefixed("substitute: "))?;
        for rule in rules.iter() {
            let shape = rule.pattern.shape;
            let pattern = without_declared_arguments(cx, shape).unwrap_or_else(|| shape.clone());
            all.add(Rule { pattern, value: rule.replacement.detached(), is_implied: false });
        }
        for rule in rules.iter() {
            // A rule without labels gives every component by itself.
            if !rule.pattern.shape.descendants().any(|node| node.is_index() && cx.is_value(node)) {
                continue;
            }
            for image in images(cx, rule.pattern.shape) {
                let value = rule.replacement.detached().scaled(&image.sign);
                all.add(Rule { pattern: image.component, value, is_implied: true });
            }
        }
        Ok(all)
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Expr> {
        self.0.values().flatten().map(|rule| &rule.pattern)
    }

    /// Drops the rules for symbols that something in `exprs` is differentiated or integrated by. To
    /// put in `r = 2` first would make every derivative by `r` zero.
    pub fn drop_those_for_variables(&mut self, cx: &Context, exprs: [&Expr; 2]) {
        if !self.patterns().any(Expr::is_leaf) {
            return;
        }
        let nodes = exprs.into_iter().flat_map(Expr::descendants).filter(|node| !node.is_leaf());
        for variable in nodes.flat_map(|node| variables_of(cx, node)) {
            let Some(rules) = self.0.get_mut(&variable.name) else { continue };
            if rules.extract_if(.., |rule| rule.pattern.is_leaf()).count() > 0 {
                cx.warn(format!(
                    "The rule for `{variable}` is not applied, as it is the variable of a \
                     derivative or integral. Substitute it in the result."
                ));
            }
        }
    }

    /// Whether they give a tensor, apart from those in `expr`, that could be a metric or a
    /// connection.
    pub fn may_curve_space_for(&self, expr: &Expr) -> bool {
        let is_other = |pattern: &Expr| expr.descendants().all(|node| node.name != pattern.name);
        self.patterns().any(|pattern| pattern.indices().count() >= 2 && is_other(pattern))
    }

    /// Whether one rule gives all of `tensor`'s name as a table of components.
    pub fn has_table_for(&self, tensor: &Expr) -> bool {
        self.named(tensor.name).iter().any(|rule| rule.value.name == Name::COMPONENTS)
    }

    /// What each rule gives to `component`, which has only labels for indices. `None` if no rule
    /// is about that tensor at all.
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
        for Rule { pattern, value, is_implied } in self.named(component.name) {
            let children = component.children();
            if pattern.children().len() != children.len()
                || !children.iter().zip(pattern.children()).all(fits)
            {
                continue;
            }
            let values: &mut Vec<Expr> = values.get_or_insert_default();
            let slots = component.indices().zip(pattern.indices());
            let slots = slots.map(|(own, written)| Slot { own, written }).collect_vec();
            if (!is_implied || values.is_empty())
                && let Some(renaming) = specialisation(cx, &slots)
            {
                values.push(Replacement::new(cx, value).with(cx, &renaming)?);
            }
        }
        Ok(values)
    }

    /// The entries that the rules give to `tensor`, with its abstract indices in slot order. It has
    /// none if the rules give only other components of the tensor, and is `None` if none is about
    /// it.
    pub fn table(&self, cx: &Context, tensor: &Expr) -> Result<Option<Table>> {
        let mut table: Option<Table> = None;
        let mut rows: Vec<Row> = Vec::new();
        let mut taken: FxHashSet<(Key, bool)> = FxHashSet::default();
        for rule in self.named(tensor.name) {
            let mut slots = Vec::new();
            if !has_shape(cx, tensor, &rule.pattern, &mut slots) {
                continue;
            }
            let is_in_position = slots.iter().all(|slot| slot.own.role == slot.written.role);
            let (labels, open): (Vec<Slot>, Vec<Slot>) =
                slots.into_iter().partition(|slot| cx.is_value(slot.own));
            let axes = open.iter().filter_map(|slot| Axis::new(cx, slot.own)).collect_vec();
            let Some(entries) = entries_of_rule(cx, &axes, &open, &labels, &rule.value)? else {
                continue;
            };
            table.get_or_insert(Table { axes, entries: Vec::new() });
            let has_nonzero = entries.iter().any(|(_, value)| !value.is_zero());
            for (key, value) in entries {
                let is_new = taken.insert((key.clone(), is_in_position));
                // Cadabra lists the zeros of a rule that gives nothing else.
                if (is_new || !rule.is_implied) && !(value.is_zero() && has_nonzero) {
                    rows.push(Row { key, value, is_in_position });
                }
            }
        }
        drop_other_positions(&mut rows);
        if !rows.iter().filter(|row| !row.value.is_zero()).map(|row| &row.key).all_unique() {
            warn_of_two_rules(cx, tensor);
        }
        let entries = rows.into_iter().map(|row| (row.key, Entry::Given(row.value))).collect();
        Ok(table.map(|table| Table { entries, ..table }))
    }

    fn add(&mut self, rule: Rule) {
        self.0.entry(rule.pattern.name).or_default().push(rule);
    }

    fn named(&self, name: Name) -> &[Rule] {
        self.0.get(&name).map_or(&[], Vec::as_slice)
    }
}

/// What a derivative or an integral is taken by.
fn variables_of(cx: &Context, node: &Expr) -> Vec<Expr> {
    if node.name == Name::INTEGRAL {
        return node
            .arguments()
            .skip(1)
            .filter_map(|range| range.entries().first().cloned())
            .collect();
    }
    let variables = derivative_parts(cx, node).into_iter().flat_map(|found| found.variables);
    variables.flat_map(|index| values_of(cx, &index).unwrap_or_else(|| vec![index])).collect()
}

pub fn warn_of_two_rules(cx: &Context, tensor: &Expr) {
    cx.warn(format!(
        "Several rules give the same component of `{tensor}`. As in Cadabra, they are added up."
    ));
}

/// Rules for a metric and its inverse both fit indices of free position, but must not be added.
fn drop_other_positions(rows: &mut Vec<Row>) {
    let in_position: FxHashSet<&Key> =
        rows.iter().filter(|row| row.is_in_position).map(|row| &row.key).collect();
    if rows.iter().any(|row| !row.is_in_position && in_position.contains(&row.key)) {
        rows.retain(|row| row.is_in_position);
    }
}

/// The values that a rule's abstract indices need for it to have these labels, if there are any.
fn specialisation(cx: &Context, labels: &[Slot]) -> Option<Renaming> {
    let mut renaming = Renaming::default();
    for &Slot { own, written } in labels {
        let index = renaming.get(written).unwrap_or_else(|| written.clone());
        if index.is_same_index(own) {
            continue;
        }
        if cx.is_value(&index) || !takes(cx, &index, own) {
            return None;
        }
        renaming.insert(written, own.detached());
    }
    Some(renaming)
}

fn takes(cx: &Context, index: &Expr, label: &Expr) -> bool {
    let values = values_of(cx, index).unwrap_or_default();
    index.name.wildcard().is_some() || values.iter().any(|value| value.is_same_index(label))
}

/// Whether a rule with `written` in a slot is about the tensor that has the label `own` there.
/// `V_{t}` and `V_{r}` are components of one vector, but `V_{0}` is just a name beside them.
fn is_alike(cx: &Context, &Slot { own, written }: &Slot) -> bool {
    if !cx.is_value(written) {
        return takes(cx, written, own);
    }
    let is_coordinate = |label| cx.is(label, Kind::Coordinate);
    own.is_number() == written.is_number() && is_coordinate(own) == is_coordinate(written)
}

/// Whether `pattern` is `tensor` with anything in the places of its indices, which go to `slots`.
fn has_shape<'e>(
    cx: &Context,
    tensor: &'e Expr,
    pattern: &'e Expr,
    slots: &mut Vec<Slot<'e>>,
) -> bool {
    let fits = |(own, written): (&'e Expr, &'e Expr)| {
        if own.is_index() {
            slots.push(Slot { own, written });
            let abstract_index = if cx.is_value(own) { written } else { own };
            own.role == written.role || (written.is_index() && cx.has_free_position(abstract_index))
        } else if own.has_indices() && own.name != Name::SUM && cx.inherits_indices(tensor) {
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

/// One entry, or one for each value of the abstract indices that the rule has itself; none if it
/// has other labels. `None` if its indices are of another kind than those of the tensor.
fn entries_of_rule(
    cx: &Context,
    axes: &[Axis],
    open: &[Slot],
    labels: &[Slot],
    value: &Expr,
) -> Result<Option<Vec<(Key, Expr)>>> {
    let written = || axes.iter().zip(open).map(|(axis, slot)| (axis, slot.written));
    let abstract_indices = written().filter(|(axis, written)| axis.place(written).is_none());
    let mut own_axes = Vec::new();
    for (axis, written) in abstract_indices.unique_by(|(_, written)| written.detached()) {
        let Some(own) = Axis::new(cx, written) else { return Ok(None) };
        // A rule for `A_{i}` says nothing of `A_{t}`, unless `i` takes the value `t`.
        let mut values = axis.values.clone();
        values.retain(|value| !axis.has_values() || takes(cx, written, value));
        if values.is_empty() {
            return Ok(None);
        }
        own_axes.push(Axis { index: own.index, values });
    }
    if !labels.iter().all(|slot| is_alike(cx, slot)) {
        return Ok(None);
    }
    let mut entries = Vec::new();
    let Some(fixed) = specialisation(cx, labels) else { return Ok(Some(entries)) };
    own_axes.retain(|axis| fixed.get(&axis.index).is_none());
    let replacement = Replacement::new(cx, value);
    for own_key in all_keys(cx, &own_axes)? {
        cx.check_interrupt()?;
        let mut renaming = assignment(&own_axes, &own_key);
        for slot in labels.iter().filter(|slot| !cx.is_value(slot.written)) {
            renaming.insert(slot.written, slot.own.detached());
        }
        let key = written().map(|(axis, written)| axis.place(&renaming.apply(cx, written)));
        if let Some(key) = key.collect() {
            entries.push((key, replacement.with(cx, &renaming)?));
        }
    }
    Ok(Some(entries))
}

/// The right side of a rule.
struct Replacement<'e> {
    value: &'e Expr,
    /// If it is a table of components: its entries by their labels, as it may have thousands.
    entries: Option<FxHashMap<&'e [Expr], &'e Expr>>,
}

impl<'e> Replacement<'e> {
    fn new(cx: &Context, value: &'e Expr) -> Self {
        let is_table = value.name == Name::COMPONENTS
            && value.coefficient.is_one()
            && value.indices().all(|index| values_of(cx, index).is_some());
        let row = |entry: &'e Expr| match entry.children() {
            [labels, value] => Some((labels.entries(), value)),
            _ => None,
        };
        let rows = value.arguments().flat_map(Expr::entries).map(row);
        Self { value, entries: if is_table { rows.collect() } else { None } }
    }

    /// With values for its indices.
    fn with(&self, cx: &Context, renaming: &Renaming) -> Result<Expr> {
        if renaming.is_empty() {
            return Ok(self.value.clone());
        }
        let label =
            |index| renaming.get(index).filter(|new| cx.is_value(new)).map(|new| new.detached());
        if let Some(entries) = &self.entries
            && let Some(labels) = self.value.indices().map(label).collect::<Option<Vec<_>>>()
        {
            return Ok(entries.get(&labels[..]).map_or_else(Expr::zero, |value| value.detached()));
        }
        cleaned(cx, &renaming.apply(cx, self.value))
    }
}

/// Cleans what a renaming may have changed, which the entries of a table are not.
fn cleaned(cx: &Context, node: &Expr) -> Result<Expr> {
    if node.is_index() || !node.has_indices() {
        return Ok(node.clone());
    }
    if node.name == Name::COMPONENTS {
        return clean::top(cx, node);
    }
    let children = node.children().iter().map(|child| cleaned(cx, child));
    clean::node(cx, node, children.collect::<Result<Vec<_>>>()?)
}
