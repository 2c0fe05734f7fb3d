//! Properties: what they are, how they are declared, and which uses a declaration covers.

mod arguments;
mod consulted;
mod declare;
mod implied;
mod index_sets;
mod kind;
mod lookup;
mod markers;
mod ranges;
mod scope;
mod table;

pub(crate) use consulted::Consulted;
pub use consulted::Lookup;
pub use kind::{Kind, Kinds};
pub use ranges::Overlap;
pub use scope::{Declaration, Scope};
pub use table::{PROPERTIES, PropertyParameter, PropertySpec};

use crate::{Expr, Name, Number};

/// One declaration statement, shared by the objects that it names.
#[derive(Clone, Debug)]
pub struct Property {
    pub kind: Kind,
    /// The patterns left of `::`. For an index set, those of all its declarations.
    pub members: Vec<Expr>,
    /// Key and value, in written order. A value given without a key has the key that it stands for.
    pub arguments: Vec<(&'static str, Expr)>,
    pub details: Details,
    /// Arguments that the property has no use for. Cadabra passes over them in silence.
    pub ignored: Vec<Expr>,
    /// A hash of the content: equal for two objects of the same statement.
    pub id: crate::Digest,
}

/// The arguments that need interpreting.
#[derive(Clone, Debug)]
pub enum Details {
    None,
    IndexSet(IndexSet),
    /// Of `Integer`.
    Range(Range),
    /// Of `TableauSymmetry`, `RiemannTensor` and `WeylTensor`.
    Tableaux(Vec<Tableau>),
    /// Of `Weight`, and of `WeightInherit`, where `value` is the head's own weight.
    Weight {
        label: Name,
        value: Number,
        inheritance: Inheritance,
    },
    Spinor(Spinor),
}

#[derive(Clone, Debug)]
pub struct IndexSet {
    /// All unnamed sets share the empty name.
    pub name: Name,
    pub parent: Option<Name>,
    pub position: Position,
    /// Ranges are written out.
    pub values: Vec<Expr>,
    /// Of `values` that are successive whole numbers, which also stand for `Integer(from..to)`.
    pub range: Option<Range>,
    /// Where fresh names come from, in order.
    pub members: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Position {
    Free,
    Fixed,
    Independent,
}

#[derive(Clone, Debug)]
pub struct Range {
    pub from: Expr,
    pub to: Expr,
    /// `to - from + 1`
    pub size: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tableau {
    /// Slot numbers, from 0.
    pub rows: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inheritance {
    Multiplicative,
    Additive,
    Power,
}

#[derive(Clone, Copy, Debug)]
pub struct Spinor {
    pub dimension: i64,
    pub majorana: bool,
    pub weyl: bool,
    pub positive_chirality: bool,
}

impl Property {
    /// With no arguments, and no `id` yet.
    fn bare(kind: Kind, members: Vec<Expr>) -> Self {
        Self {
            kind,
            members,
            arguments: Vec::new(),
            details: Details::None,
            ignored: Vec::new(),
            id: crate::Digest::default(),
        }
    }

    /// What to tell the user if the declaration has arguments that do nothing.
    pub fn ignored_warning(&self) -> Option<String> {
        if self.has_duality() {
            return Some("No algorithm uses `selfdual` or `antiselfdual`, so what follows from them is missed.".into());
        }
        let first = self.ignored.first()?;
        let keys = arguments::keys(self.kind);
        Some(format!("{} ignores `{first}`: its keys are {keys}.", self.kind.name()))
    }

    /// Whether a tableau is marked self-dual or anti-self-dual.
    pub fn has_duality(&self) -> bool {
        self.argument("selfdual").or(self.argument("antiselfdual")).is_some()
    }

    pub fn argument(&self, key: &str) -> Option<&Expr> {
        self.arguments.iter().find(|(found, _)| *found == key).map(|(_, value)| value)
    }

    /// All values of `key`, with lists opened: `Depends(x, y)` and `Depends({x, y})` give the same.
    pub fn entries<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a Expr> {
        self.arguments
            .iter()
            .filter(move |(found, _)| *found == key)
            .flat_map(|(_, value)| value.entries())
    }

    #[inline]
    pub fn index_set(&self) -> Option<&IndexSet> {
        match &self.details {
            Details::IndexSet(set) => Some(set),
            _ => None,
        }
    }

    pub fn range(&self) -> Option<&Range> {
        match &self.details {
            Details::Range(range) => Some(range),
            _ => None,
        }
    }

    pub fn tableaux(&self) -> &[Tableau] {
        match &self.details {
            Details::Tableaux(tableaux) => tableaux,
            _ => &[],
        }
    }

    pub fn spinor(&self) -> Option<Spinor> {
        match self.details {
            Details::Spinor(spinor) => Some(spinor),
            _ => None,
        }
    }

    /// The label of a `Weight` or `WeightInherit`.
    pub fn label(&self) -> Option<Name> {
        match self.details {
            Details::Weight { label, .. } => Some(label),
            _ => None,
        }
    }

    /// What Cadabra calls the property when a declaration ends in `;`, quirks included.
    pub fn display_name(&self) -> String {
        match (self.kind, self.index_set()) {
            (_, Some(set)) if set.values.is_empty() => {
                format!("Indices(position={})", set.position.word())
            }
            (_, Some(set)) => {
                let values: Vec<_> = set.values.iter().map(Expr::to_string).collect();
                format!(
                    "Indices(position={}, values=\\{{{}\\}})",
                    set.position.word(),
                    values.join(", ")
                )
            }
            (Kind::RiemannTensor | Kind::InverseMetric, _) => "TableauSymmetry".into(),
            (Kind::WeylTensor, _) => "TableauSymmetryWeylTensor".into(),
            (kind, _) => kind.name().into(),
        }
    }
}

impl Position {
    pub const ALL: [Self; 3] = [Self::Free, Self::Fixed, Self::Independent];

    /// As written after `position=`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Free => "free",
            Self::Fixed => "fixed",
            Self::Independent => "independent",
        }
    }
}

impl Range {
    /// Whether `value` is within those ends of the range that are numbers.
    pub fn allows(&self, value: &Number) -> bool {
        self.from.as_number().is_none_or(|from| from <= value)
            && self.to.as_number().is_none_or(|to| value <= to)
    }
}
