//! Looking tensors up in the rules, whose right sides may in turn hold what other rules give.

use super::Evaluator;
use super::subjects::head;
use crate::scalars::{Class, Entry, without_declared_arguments};
use crate::tables::Table;
use cdbls_tensor::{Expr, Result};

impl Evaluator<'_, '_, '_> {
    /// The entries that the rules give to `node`. `None` if it stays as a symbol.
    pub(super) fn looked_up(&mut self, node: &Expr) -> Result<Option<Table>> {
        let cx = self.cx;
        if !self.subjects.include(cx, node) {
            return Ok(None);
        }
        let node = &without_declared_arguments(cx, node).unwrap_or_else(|| node.clone());
        let is_open = self.open.contains(&head(node));
        if is_open && self.rules.has_table_for(node) {
            return Ok(None);
        }
        let Some(table) = self.rules.table(cx, node)? else { return Ok(None) };
        let is_missing = table.entries.is_empty() && table.axes.is_empty();
        if is_missing && (is_open || !self.subjects.is_tensor(cx, node)) {
            return Ok(None);
        }
        // `g_{r r} = -1/g_{t t}` may use the rule for `g_{t t}`, but `a = 2 a` must end.
        if is_open && table.entries.iter().any(|(_, entry)| self.leads_back(entry)) {
            self.calculator.note_varying(node);
            return Ok(None);
        }
        self.open.push(head(node));
        let table = self.resolved(table);
        self.open.pop();
        table.map(Some)
    }

    /// The table with the rules applied inside its entries.
    pub(super) fn resolved(&mut self, mut table: Table) -> Result<Table> {
        for (_, entry) in &mut table.entries {
            let Entry::Given(value) = entry else { continue };
            if let Some(known) = self.resolved_values.get(value) {
                *entry = known.clone();
                continue;
            }
            let value = value.clone();
            if self.subjects.occur_in(self.cx, &value) && self.needs_rules(&value) {
                self.is_differentiating |= self.subjects.are_differentiated_in(self.cx, &value);
                let mut inner = self.table(&value)?;
                *entry = match inner.entries.len() {
                    1 if inner.axes.is_empty() => inner.entries.remove(0).1,
                    _ => Entry::Given(inner.write(self.calculator)?),
                };
            }
            self.resolved_values.insert(value, entry.clone());
        }
        Ok(table)
    }

    /// Cadabra leaves `p g_{r r}` as it is in the rule for another tensor. That is only wrong if
    /// `g_{r r}` is then taken for a constant, and only incomplete if it holds a scalar or a sum.
    fn needs_rules(&mut self, value: &Expr) -> bool {
        let is_ruled_scalar = |node: &Expr| {
            !node.is_index()
                && node.indices().next().is_none()
                && self.subjects.include(self.cx, node)
        };
        self.is_differentiating
            || self.subjects.are_differentiated_in(self.cx, value)
            || value.descendants().any(is_ruled_scalar)
            || self.calculator.class(value) == Class::Other
    }

    fn leads_back(&self, entry: &Entry) -> bool {
        let Entry::Given(value) = entry else { return false };
        value.descendants().any(|node| !node.is_index() && self.open.contains(&head(node)))
    }
}
