//! Facts about a whole scope. Each is filed under a *marker*, a name that no user can write, so
//! that a step which asks for one is recorded and cached like any other look-up.

use super::declare::sealed;
use super::{Declaration, Kind, Property, Scope};
use crate::{Context, Expr, Name};

/// The marker of an index set, by which it is found from its name.
pub(super) fn set_marker(name: Name) -> Expr {
    Expr::symbol(Name::new(&format!("Indices({name})")))
}

pub(super) fn imaginary_unit_marker() -> Expr {
    Expr::symbol(Name::new("ImaginaryI()"))
}

fn assumptions_marker() -> Expr {
    Expr::symbol(Name::new("assume()"))
}

impl Scope {
    /// Adds relations that scalars obey from here on. They are kept as given.
    pub fn assume(&mut self, conditions: &Expr) {
        let mut property = Property::bare(Kind::Symbol, Vec::new());
        property.arguments.push(("conditions", conditions.clone()));
        let statement = self.next_statement();
        let pattern = assumptions_marker();
        self.insert(Declaration { pattern, property: sealed(property), place: 0, statement });
    }
}

impl<'a> Context<'a> {
    /// All that [`Scope::assume`] was given, oldest first.
    pub fn assumptions(&self) -> Vec<&'a Expr> {
        let statements = self.declarations(&assumptions_marker(), Kind::Symbol);
        statements.into_iter().flat_map(|found| found.property.entries("conditions")).collect()
    }

    /// The symbol that was last declared `ImaginaryI`.
    pub fn imaginary_unit(&self) -> Name {
        let declared = self.declarations(&imaginary_unit_marker(), Kind::ImaginaryI);
        let latest = declared.last().and_then(|found| found.property.members.first());
        latest.map_or(Name::IMAGINARY_UNIT, |symbol| symbol.name)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn assumptions_add_up_and_outdate_what_asked_for_them() {
        let mut session = Session::new(&[]);
        session.scope.assume(&session.parse("{r > 0, m > 0}"));
        let cx = session.context();
        assert_eq!(cx.assumptions().len(), 2);
        let lookup = cx.take_consulted()[0];
        let before = session.scope.fingerprint(&lookup);
        session.scope.assume(&session.parse("r > m"));
        assert_eq!(session.context().assumptions().len(), 3);
        assert_ne!(session.scope.fingerprint(&lookup), before);
    }

    #[test]
    fn the_imaginary_unit_is_the_last_that_was_declared() {
        assert_eq!(Session::new(&[]).context().imaginary_unit().text(), r"\iu");
        let session = Session::new(&["I::ImaginaryI", "j::ImaginaryI"]);
        assert_eq!(session.context().imaginary_unit().text(), "j");
    }
}
