//! Properties that an object has without being declared so, as Python's `X.get` reports them.
//! The engine itself knows these heads by name.

use std::sync::Arc;

use super::declare::sealed;
use super::{Details, Inheritance, Kind, Kinds, Property};
use crate::{Context, Expr, Name, Number};

impl Context<'_> {
    /// One of `kinds` that `object` has by its nature: a product is `Distributable`, a trace is
    /// `IndexInherit`, and an index with `values={1, 2, 3}` is an `Integer`.
    pub fn built_in_property(&self, object: &Expr, kinds: Kinds) -> Option<Arc<Property>> {
        let range = self.index_set(object).and_then(|set| set.range.as_ref());
        let implied = if range.is_some() { &[Kind::Integer] } else { self.implied_kinds(object) };
        let kind = *implied.iter().find(|kind| kinds.meets(**kind))?;
        let mut property = Property::bare(kind, vec![object.detached().without_coefficient()]);
        if let Some(range) = range {
            property.details = Details::Range(range.clone());
        } else if kind == Kind::WeightInherit {
            let inheritance = match object.name {
                Name::SUM => Inheritance::Additive,
                Name::POWER => Inheritance::Power,
                _ => Inheritance::Multiplicative,
            };
            let label = Name::new("all");
            property.details = Details::Weight { label, value: Number::ZERO, inheritance };
        }
        Some(sealed(property))
    }

    fn implied_kinds(&self, object: &Expr) -> &'static [Kind] {
        use Kind::*;
        match object.name {
            Name::PRODUCT => &[
                CommutingAsProduct,
                Distributable,
                IndexInherit,
                NumericalFlat,
                TableauInherit,
                WeightInherit,
            ],
            Name::SUM => &[CommutingAsSum, IndexInherit, WeightInherit],
            Name::WEDGE => &[Distributable, IndexInherit, NumericalFlat, WeightInherit],
            Name::POWER => &[WeightInherit],
            Name::INDEX_BRACKET | Name::INTEGRAL => &[IndexInherit],
            Name::HIDDEN => &[Accent, IndexInherit, NumericalFlat],
            _ if self.is(object, Kinds::DERIVATIVE) => &[TableauInherit],
            _ if self.is(object, Kind::Trace) => &[IndexInherit, NumericalFlat, TableauInherit],
            _ => &[],
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Kind;
    use crate::testing::Session;

    #[test]
    fn operators_pass_on_indices_and_functions_do_not() {
        let session = Session::new(&["tr{#}::Trace"]);
        let inherits = |text| {
            let object = session.parse(text);
            session.context().built_in_property(&object, Kind::IndexInherit.into()).is_some()
        };
        assert_eq!(["u v", "tr(u)", "f(u)", "u**2"].map(inherits), [true, true, false, false]);
    }
}
