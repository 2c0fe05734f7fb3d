//! Which expressions are scalars, and arithmetic with them.

mod assumptions;
mod calculator;
mod decimals;
mod derivatives;
mod functions;
mod objects;
mod read;
mod spelling;
mod write;

pub use assumptions::{check_assumptions, domains, relations};
pub use calculator::{Calculator, Entry};
pub use derivatives::{
    Derivative, derivative_parts, is_covariant, is_partial, partial_parts, warn_of_upper_labels,
};
pub use functions::without_declared_arguments;
pub use spelling::{Spelling, is_imaginary_unit};

use rustc_hash::FxHashMap;

use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, bail, clean};

/// What can be done with an expression. Its class is the last one that any part of it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// A scalar within the domain of our own algebra.
    Native,
    /// A scalar that needs SymPy.
    Special,
    /// A component with numbers for indices. Cadabra never rearranges these, and scripts rely on
    /// it.
    Numbered,
    /// It would be a scalar if it commuted.
    NonCommuting,
    /// It has open, summed or hidden indices, or is no algebraic expression.
    Other,
}

impl Class {
    pub fn of(cx: &Context, node: &Expr) -> Class {
        Class::from_parts(cx, node, &mut |part| Class::of(cx, part))
    }

    /// As [`Class::of`], for long expressions in which the same factors recur.
    pub fn remembered(cx: &Context, node: &Expr, known: &mut FxHashMap<Expr, Class>) -> Class {
        if let Some(&class) = known.get(node) {
            return class;
        }
        let class = Class::from_parts(cx, node, &mut |part| Class::remembered(cx, part, known));
        if node.name != Name::PRODUCT {
            known.insert(node.clone(), class);
        }
        class
    }

    fn from_parts(cx: &Context, node: &Expr, of_part: &mut dyn FnMut(&Expr) -> Class) -> Class {
        let mut class = match node.name {
            Name::NUMBER | Name::SUM | Name::PRODUCT | Name::POWER => Class::Native,
            Name::LIST
            | Name::EQUALS
            | Name::UNEQUALS
            | Name::LESS
            | Name::GREATER
            | Name::ARROW => Class::Other,
            Name::CONDITIONAL | Name::SEQUENCE | Name::TIE | Name::EMPTY | Name::HIDDEN => {
                Class::Other
            }
            Name::COMPONENTS | Name::INDEX_BRACKET | Name::WEDGE | Name::INNER => Class::Other,
            Name::COMMUTATOR | Name::ANTICOMMUTATOR => Class::Other,
            _ => Class::of_head(cx, node),
        };
        let takes_lists = class == Class::Special;
        for child in node.children() {
            if class == Class::Other {
                break;
            }
            class = class.max(match child {
                _ if child.is_index() && child.is_number() => Class::Numbered,
                _ if child.is_index() && cx.is_value(child) => Class::Native,
                _ if child.is_index() => Class::Other,
                _ if takes_lists => Class::of_entries(cx, child),
                _ => of_part(child),
            });
        }
        class
    }

    fn of_head(cx: &Context, node: &Expr) -> Class {
        use Kind::*;
        if cx.is(
            node,
            Kinds::of(&[AntiCommuting, NonCommuting, SelfAntiCommuting, SelfNonCommuting]),
        ) {
            Class::NonCommuting
        } else if cx.is(node, Kinds::IMPLICIT_INDEX | DerivativeOp) {
            Class::Other
        } else if functions::needs_sympy(cx, node) {
            Class::Special
        } else {
            Class::Native
        }
    }

    fn of_entries(cx: &Context, node: &Expr) -> Class {
        let entries = node.children().iter().map(|entry| Class::of_entries(cx, entry));
        if node.name == Name::LIST {
            entries.max().unwrap_or(Class::Native)
        } else {
            Class::of(cx, node)
        }
    }

    pub fn is_scalar(self) -> bool {
        self <= Class::Special
    }

    /// As [`Class::is_scalar`], but an error where commuting the factors would change the value.
    pub fn is_commuting_scalar(self) -> Result<bool> {
        if self == Class::NonCommuting {
            bail!("Cannot handle NonCommuting/AntiCommuting objects in the SymPy bridge.");
        }
        Ok(self.is_scalar())
    }
}

/// Rewrites the scalar operands of a sum or product together, and puts the result in the place of
/// the first.
pub fn with_scalar_operands(
    cx: &Context,
    node: &Expr,
    rewrite: impl FnOnce(&Expr) -> Result<Expr>,
) -> Result<Option<Expr>> {
    let is_scalar = |operand: &Expr| Class::of(cx, operand).is_scalar();
    let Some(first) = node.children().iter().position(is_scalar) else { return Ok(None) };
    let (scalars, mut operands): (Vec<Expr>, Vec<Expr>) =
        node.children().iter().cloned().partition(is_scalar);
    let together = clean::node(cx, &node.detached().with_coefficient(Number::ONE), scalars)?;
    operands.insert(first, rewrite(&together)?);
    clean::node(cx, node, operands).map(Some)
}
