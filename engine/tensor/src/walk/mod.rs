//! Applying a rule throughout an expression.
//!
//! A rule gets a clean node, with its coefficient, and returns a clean replacement or `None`.
//! The walk restores the node's role and cleans up its ancestors. Hidden terms are never entered.

mod place;

pub use place::Place;

use smallvec::SmallVec;

use crate::repetition::until_settled;
use crate::{Context, Error, ErrorKind, Expr, Name, Result, clean};

/// Which nodes a rule is tried on: the `deep`, `repeat` and `depth` of an algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sweep {
    pub deep: bool,
    pub repeat: bool,
    /// If not 0, only the nodes exactly this many levels down are tried, once.
    pub depth: usize,
}

/// False if the rule can apply neither to this node nor to one below it.
pub type Filter<'a> = &'a (dyn Fn(&Expr) -> bool + Sync);
pub type Rule<'a> = &'a (dyn Fn(&Expr, &Place) -> Result<Option<Expr>> + Sync);

/// The usual filter: everything but indices.
pub fn not_index(node: &Expr) -> bool {
    !node.is_index()
}

/// A filter for rules that work on indices.
pub fn with_indices(node: &Expr) -> bool {
    !node.is_index() && node.has_indices()
}

impl Sweep {
    pub const DEEP: Self = Self { deep: true, repeat: false, depth: 0 };
    pub const TOP: Self = Self { deep: false, repeat: false, depth: 0 };

    /// Children before their parent, left to right. New material is not visited again.
    pub fn inside_out(self, cx: &Context, expr: &Expr, filter: Filter, rule: Rule) -> Result<Expr> {
        self.run(Walk { cx, filter, rule }, expr, |walk, expr| walk.inside_out(expr, &Place::top()))
    }

    /// A parent before its children, which are visited only if the rule left it alone.
    pub fn outside_in(self, cx: &Context, expr: &Expr, filter: Filter, rule: Rule) -> Result<Expr> {
        self.run(Walk { cx, filter, rule }, expr, |walk, expr| walk.outside_in(expr, &Place::top()))
    }

    fn run(
        self,
        walk: Walk,
        expr: &Expr,
        deep_pass: fn(&Walk, &Expr) -> Result<Option<Expr>>,
    ) -> Result<Expr> {
        if self.depth > expr.depth() {
            return Err(Error::new(
                ErrorKind::Value,
                format!("The expression has no level at depth {}.", self.depth),
            ));
        }
        let Walk { cx, filter, rule } = walk;
        let filter: Filter = &|node| node.name != Name::HIDDEN && filter(node);
        let round = |expr: &Expr, rule: Rule| {
            cx.check_interrupt()?;
            let walk = Walk { cx, filter, rule };
            let next = match self {
                _ if !filter(expr) => None,
                Self { deep: true, depth: 0, .. } => deep_pass(&walk, expr)?,
                Self { depth, .. } => walk.at_depth(expr, &Place::top(), depth)?,
            };
            let next = next.unwrap_or_else(|| expr.clone());
            cx.check_depth(&next).map(|()| next)
        };
        if self.repeat && self.depth == 0 {
            until_settled(cx, expr, rule, round)
        } else {
            round(expr, rule)
        }
    }
}

struct Walk<'a> {
    cx: &'a Context<'a>,
    filter: Filter<'a>,
    rule: Rule<'a>,
}

impl Walk<'_> {
    fn inside_out(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        let visit = |child: &Expr, place: &Place| self.inside_out(child, place);
        let Some(children) = place.edit_children(self.cx, node, self.filter, &visit)? else {
            return (self.rule)(node, place);
        };
        // If a sum or product shrinks to one operand, the rule has just been tried on that operand,
        // and must not be tried on it again.
        let is_spent = match node.name {
            Name::SUM => children.iter().filter(|term| !term.is_zero()).nth(1).is_none(),
            Name::PRODUCT => children.iter().filter(|factor| !factor.is_number()).nth(1).is_none(),
            _ => false,
        };
        let cleaned = self.rebuilt(node, children, place)?;
        if is_spent || cleaned.is_zero() {
            return Ok(Some(cleaned));
        }
        Ok((self.rule)(&cleaned, place)?.or(Some(cleaned)))
    }

    fn outside_in(&self, node: &Expr, place: &Place) -> Result<Option<Expr>> {
        match (self.rule)(node, place)? {
            None => self.descend(node, place, &|child, place| self.outside_in(child, place)),
            replaced => Ok(replaced),
        }
    }

    fn at_depth(&self, node: &Expr, place: &Place, depth: usize) -> Result<Option<Expr>> {
        match depth {
            0 => (self.rule)(node, place),
            _ => self.descend(node, place, &|child, place| self.at_depth(child, place, depth - 1)),
        }
    }

    fn descend(&self, node: &Expr, place: &Place, visit: Rule) -> Result<Option<Expr>> {
        let children = place.edit_children(self.cx, node, self.filter, visit)?;
        children.map(|children| self.rebuilt(node, children, place)).transpose()
    }

    fn rebuilt(&self, node: &Expr, children: SmallVec<[Expr; 16]>, place: &Place) -> Result<Expr> {
        match (node.name, node.children(), &children[..]) {
            // Cadabra leaves `x**0` as it is written, but makes 1 of a power whose exponent becomes
            // zero.
            (Name::POWER, [_, old], [_, new]) if new.is_zero() && !old.is_zero() => {
                Ok(Expr::number(node.coefficient.clone()).in_place_of(node))
            }
            // If the exponent has become 1, the dummies of the base come out into the term.
            (Name::POWER, ..) => match clean::node(self.cx, node, children)? {
                power if power.name == Name::POWER => Ok(power),
                base => place.relabel(self.cx, base),
            },
            _ => clean::node(self.cx, node, children),
        }
    }
}
