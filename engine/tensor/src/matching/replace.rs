//! Writing out the right side of a rule for one match.

use smallvec::SmallVec;

use super::{Binding, Bound, Matcher, Rule};
use crate::indices::{self, Fresh, IndexList, Renaming, opposite, separate_dummies, shows_slots};
use crate::{Context, Error, Expr, Name, Result, clean};

impl Rule<'_> {
    /// The replacement, clean and free of clashes within itself. Its surroundings are not
    /// consulted.
    pub fn instantiate(&self, cx: &Context, matcher: &Matcher) -> Result<Expr> {
        if matcher.bindings.is_empty() {
            return Ok(self.replacement.clone());
        }
        let mut renaming = Renaming::default();
        let mut fresh = Fresh::default();
        if !self.own_dummies.is_empty() || self.exposes_dummies {
            let brought_in = brought_in(cx, matcher, &self.dropped);
            fresh = Fresh::avoiding(
                brought_in.iter().chain(&self.own_dummies).chain(&self.own_free).copied(),
            );
            let clashing = self
                .own_dummies
                .iter()
                .copied()
                .filter(|own| brought_in.iter().any(|other| other.is_same_index(own)));
            if let Some(undeclared) = clashing.clone().find(|index| cx.index_set(index).is_none()) {
                return Err(Error::runtime(format!(
                    "Need to know an index set for {undeclared}\n."
                ))
                .with_hint(format!("declare {} with ::Indices", undeclared.detached())));
            }
            renaming.add_fresh(cx, &mut fresh, clashing)?;
        }
        let mut writer = Writer { cx, matcher, fresh: self.exposes_dummies.then_some(fresh) };
        Ok(writer.write(self.replacement, &renaming)?.unwrap_or_else(|| self.replacement.clone()))
    }
}

fn brought_in<'a>(cx: &Context, matcher: &Matcher<'a, '_>, dropped: &[&Expr]) -> IndexList<'a> {
    let mut all = IndexList::new();
    for binding in matcher
        .bindings
        .iter()
        .filter(|binding| !dropped.iter().any(|name| name.is_like(binding.pattern)))
    {
        match binding.bound {
            Bound::Index { .. } => all.push(binding.value),
            Bound::Object => {
                indices::for_each_slot(cx, binding.value, &mut |slot| all.push(slot.index))
            }
            Bound::Head { .. } => {}
        }
    }
    all
}

struct Writer<'m, 'a, 'c> {
    cx: &'m Context<'m>,
    matcher: &'m Matcher<'a, 'c>,
    /// For when the dummies that a wildcard brings meet other indices, as in `X?? X??`.
    fresh: Option<Fresh>,
}

impl Writer<'_, '_, '_> {
    /// `None` if `template` stays as it is. `renaming` is that of the rule's own dummies.
    fn write(&mut self, template: &Expr, renaming: &Renaming) -> Result<Option<Expr>> {
        if template.is_index()
            && let Some(renamed) = renaming.get(template)
        {
            return Ok(Some(renamed));
        }
        let binding = self.matcher.binding(template);
        if let Some(binding) =
            binding.filter(|binding| !matches!(binding.bound, Bound::Head { .. }))
        {
            return value(binding, template).map(Some);
        }
        if template.is_leaf() && binding.is_none() {
            return Ok(None);
        }

        let mut children: SmallVec<[Expr; 12]> = SmallVec::new();
        let mut is_changed = binding.is_some();
        for child in template.children() {
            // The dummies in an argument of a power or function are local to it.
            let is_sealed =
                !child.is_index() && child.has_indices() && !shows_slots(self.cx, template);
            let new = match is_sealed {
                true => self.write(child, &self.sealed_renaming(child)?)?,
                false => self.write(child, renaming)?,
            };
            is_changed |= new.is_some();
            children.push(new.unwrap_or_else(|| child.clone()));
        }
        if !is_changed {
            return Ok(None);
        }
        if let Some(fresh) = &mut self.fresh
            && children.len() > 1
            && template.name != Name::SUM
            && self.cx.inherits_indices(template)
        {
            separate_dummies(self.cx, &mut children, fresh)?;
        }
        let Some(binding) = binding else {
            return clean::node(self.cx, template, children).map(Some);
        };
        let mut head = binding.head().in_place_of(template);
        head.coefficient = &head.coefficient * &template.coefficient;
        clean::node(self.cx, &head, children).map(Some)
    }

    /// New names for those dummies of an argument of a power or function that the match would make
    /// the same as another of its indices.
    fn sealed_renaming(&self, argument: &Expr) -> Result<Renaming> {
        let cx = self.cx;
        let indices = indices::classify(cx, argument)?;
        let bound = |index| self.matcher.binding(index).map_or(index, |binding| binding.value);
        let mut written: IndexList = indices.all().map(bound).collect();
        let bindings = argument.descendants().filter_map(|node| self.matcher.binding(node));
        for binding in bindings.filter(|binding| binding.bound == Bound::Object) {
            indices::for_each_slot(cx, binding.value, &mut |slot| written.push(slot.index));
        }
        let clashes = |dummy: &&Expr| {
            let own = self.matcher.binding(dummy).map_or(*dummy, |binding| binding.value);
            written.iter().filter(|other| other.is_same_index(own)).count() > 1 && !cx.is_value(own)
        };
        let mut fresh = Fresh::avoiding(indices.all().chain(written.iter().copied()));
        let mut renaming = Renaming::default();
        renaming.add_fresh(cx, &mut fresh, indices.dummies.iter().copied().filter(clashes))?;
        Ok(renaming)
    }
}

/// What a bound index or object wildcard becomes where `template` uses it.
#[inline]
fn value(binding: &Binding, template: &Expr) -> Result<Expr> {
    let mut value = binding.value.clone().in_place_of(template).scaled(&template.coefficient);
    if let Bound::Index { flipped } = binding.bound {
        if flipped {
            value.role = opposite(value.role);
        }
        if !binding.pattern.coefficient.is_one() && !binding.pattern.is_number() {
            value = value.scaled(&binding.pattern.coefficient.reciprocal()?);
        }
    }
    Ok(value)
}
