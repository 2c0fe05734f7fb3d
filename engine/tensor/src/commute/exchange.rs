//! The sign of an exchange, from what is declared of two objects or else of their parts.

use super::Swap;
use super::declared::{alike, entries, listed};
use crate::implicit::{explicit_form, open_spaces, overlap, own_spaces};
use crate::indices::for_each_slot;
use crate::{Context, Expr, Kind, Kinds, Name};

/// What still holds two factors in place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Within {
    /// Everything.
    Product,
    /// Not their implicit indices, which are written out or traced over.
    Components,
    /// Only their Grassmann parity: one is inside a trace, which is a number whatever its matrices
    /// do.
    Trace,
}

#[derive(Clone, Copy)]
pub struct Exchange<'a> {
    cx: &'a Context<'a>,
    within: Within,
    /// Whether an `ImplicitIndex` object with no explicit form may be a Grassmann-odd field. It may
    /// in a bracket with a single index, such as `(M v)_{a}`.
    allows_odd_fields: bool,
}

impl<'a> Exchange<'a> {
    pub fn new(cx: &'a Context<'a>, within: Within) -> Self {
        Self { cx, within, allows_odd_fields: false }
    }

    pub fn with_odd_fields(self) -> Self {
        Self { allows_odd_fields: true, ..self }
    }

    pub fn of(self, left: &Expr, right: &Expr) -> Swap {
        self.as_declared(left, right)
            .or_else(|| self.by_parts(left, right))
            .or_else(|| self.by_parts(right, left))
            .or_else(|| self.by_components(left, right))
            .unwrap_or_else(|| self.by_indices(left, right))
            .then(self.of_functions(left, right))
    }

    fn as_declared(self, left: &Expr, right: &Expr) -> Option<Swap> {
        let cx = self.cx;
        let are_matrices = || overlap(&own_spaces(cx, left), &own_spaces(cx, right));
        let in_list = listed(cx, left, right);
        if self.within == Within::Product {
            return in_list
                .or_else(|| are_matrices().then_some(Swap::Forbidden))
                .or_else(|| alike(cx, left, right));
        }
        // That two matrices anticommute says nothing of their entries.
        let is_about_entries = |swap: &Swap| {
            *swap != Swap::Anticommutes
                || !are_matrices()
                || (self.may_have_odd_entries(left) && self.may_have_odd_entries(right))
        };
        let in_list = in_list.filter(|swap| self.heeds(*swap)).filter(is_about_entries);
        in_list.or_else(|| alike(cx, left, right).filter(|swap| self.heeds(*swap)))
    }

    /// Operators that do not commute can still go round a trace.
    fn heeds(self, declared: Swap) -> bool {
        declared != Swap::Forbidden || self.within != Within::Trace
    }

    /// True of spinors and other vectors, which cannot anticommute in any other way, and of what
    /// anticommutes with itself.
    fn may_have_odd_entries(self, object: &Expr) -> bool {
        let cx = self.cx;
        if cx.property(object, Kind::Spinor | Kind::SelfAntiCommuting).is_some() {
            return true;
        }
        match explicit_form(cx, object) {
            Some(explicit) => explicit.hidden.len() == 1,
            None => {
                self.allows_odd_fields
                    && cx.property(object, Kind::Matrix | Kind::GammaMatrix).is_none()
            }
        }
    }

    /// What is declared of the explicit forms, and not of the objects themselves as well.
    fn by_components(self, left: &Expr, right: &Expr) -> Option<Swap> {
        let cx = self.cx;
        let [this, that] = [left, right].map(|object| Some(explicit_form(cx, object)?.form));
        if this.is_none() && that.is_none() {
            return None;
        }
        let this = this.as_ref().unwrap_or(left);
        let that = that.as_ref().unwrap_or(right);
        let in_list = listed(cx, this, that).filter(|_| listed(cx, left, right).is_none());
        in_list.or_else(|| alike(cx, this, that)).filter(|swap| self.heeds(*swap))
    }

    /// `None` if `composite` is not made of parts.
    fn by_parts(self, composite: &Expr, other: &Expr) -> Option<Swap> {
        let cx = self.cx;
        if composite.is_leaf() || composite.is_index() {
            return None;
        }
        if let (Name::POWER, [base, exponent]) = (composite.name, composite.children()) {
            return Some(match (self.of(base, other), exponent.as_integer()) {
                _ if self.of(exponent, other) != Swap::Commutes => Swap::Forbidden,
                (Swap::Anticommutes, Some(exponent)) => Swap::odd(exponent % 2 != 0),
                (Swap::Anticommutes, None) => Swap::Forbidden,
                (sign, _) => sign,
            });
        }
        if composite.name == Name::SUM || cx.is(composite, Kind::CommutingAsSum) {
            let mut signs = composite.arguments().map(|term| self.of(term, other));
            let first = signs.next()?;
            return Some(if signs.all(|sign| sign == first) { first } else { Swap::Forbidden });
        }
        if !commutes_as_product(cx, composite) {
            return None;
        }
        let inside = self.inside(composite, other);
        let signs = composite.children().iter().map(|part| inside.of(part, other));
        Some(signs.fold(Swap::Commutes, Swap::then))
    }

    /// How the parts of `composite` are exchanged with `other`.
    fn inside(mut self, composite: &Expr, other: &Expr) -> Self {
        let cx = self.cx;
        if composite.name == Name::INDEX_BRACKET {
            self.allows_odd_fields |= composite.indices().count() == 1;
            if self.within == Within::Product {
                self.within = Within::Components;
            }
        } else if cx.is(composite, Kind::Trace)
            && !overlap(&open_spaces(cx, composite), &open_spaces(cx, other))
        {
            self.within = Within::Trace;
        }
        self
    }

    /// Each pair of indices, or of an index and an object, that a list declares anticommuting gives
    /// a sign.
    fn by_indices(self, left: &Expr, right: &Expr) -> Swap {
        let parts = |object| {
            let mut parts = vec![object];
            if self.cx.declaration(object, Kinds::COMMUTATION).is_none() {
                for_each_slot(self.cx, object, &mut |slot| parts.push(slot.index));
            }
            parts
        };
        let [these, those] = [left, right].map(parts);
        let odd_pairs = itertools::iproduct!(&these, &those).filter(|(this, that)| {
            (this.is_index() || that.is_index()) && self.are_odd(this, that)
        });
        Swap::odd(odd_pairs.count() % 2 == 1)
    }

    /// Unlike an object, an index of an anticommuting list anticommutes with itself too.
    fn are_odd(self, this: &Expr, that: &Expr) -> bool {
        let lists = |part| entries(self.cx, part, Kind::AntiCommuting | Kind::SelfAntiCommuting);
        let [these, those] = [this, that].map(lists);
        itertools::iproduct!(these, &those).any(|(this, that)| this.property.id == that.property.id)
    }

    /// A function of which nothing is declared, such as `\exp(M)`, passes only what its argument
    /// commutes with.
    fn of_functions(self, left: &Expr, right: &Expr) -> Swap {
        let is_held = |function: &Expr, other: &Expr| {
            let mut signs = function.arguments().map(|argument| self.of(argument, other));
            match function.arguments().count() {
                1 => signs.any(|sign| sign != Swap::Commutes),
                // A superfield, `F(x, \theta)`, does not take the parity of its variables.
                _ => signs.any(|sign| sign == Swap::Forbidden),
            }
        };
        // The parts of a composite are each asked in turn, so it need not be asked as a whole.
        let is_either_held = match [left, right].map(|object| Shape::of(self.cx, object)) {
            [Shape::Composite, _] | [_, Shape::Composite] => false,
            [Shape::Function, _] => is_held(left, right),
            [_, Shape::Function] => is_held(right, left),
            [Shape::Object, Shape::Object] => false,
        };
        if is_either_held { Swap::Forbidden } else { Swap::Commutes }
    }
}

enum Shape {
    /// A symbol or tensor, or a function with a declaration of its own.
    Object,
    Composite,
    Function,
}

impl Shape {
    fn of(cx: &Context, node: &Expr) -> Self {
        if node.is_index() || node.arguments().next().is_none() {
            Self::Object
        } else if matches!(node.name, Name::SUM | Name::POWER)
            || cx.is(node, Kind::CommutingAsSum)
            || commutes_as_product(cx, node)
        {
            Self::Composite
        } else if cx.is(node, super::AFFECTS_ORDER | Kind::Determinant) {
            Self::Object
        } else {
            Self::Function
        }
    }
}

fn commutes_as_product(cx: &Context, node: &Expr) -> bool {
    matches!(
        node.name,
        Name::PRODUCT | Name::WEDGE | Name::INDEX_BRACKET | Name::INTEGRAL | Name::HIDDEN
    ) || cx.is(node, Kinds::OPERATOR | Kind::CommutingAsProduct)
}
