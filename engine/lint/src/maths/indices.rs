//! Finds where in the written maths each index is free, pairs up or clashes.
//!
//! The engine decides what an index is, which heads pass indices on, and whether a fault stops the
//! run. But it works on clean expressions, which have no places, and it stops at the first fault.
//! This walk adds the places.
//!
//! It goes from the leaves up. In `A_{a b} v^{b} + w_{c}`, the factor `A` brings `a` and `b`. Then
//! `v` brings a second `b`, so the two become a pair, and the product is left with `a`. The sum
//! compares that with the `c` of its other term, and notes a mismatch between the two terms.

use cdbls_syntax::maths::{Head, Node, Operator, Role};
use cdbls_tensor::indices::{Met, free_indices_agree};
use cdbls_tensor::properties::Position;
use cdbls_tensor::{Context, Expr, Kinds, Name, Wildcard};
use smallvec::SmallVec;

use super::part::{Item, Tree};

/// The free indices of what an `@(...)` pulls in, if they are known.
type FreeInPull<'a> = &'a dyn Fn(&Node) -> Option<&'a [Expr]>;

#[derive(Clone, Copy, Debug)]
pub struct Index<'a> {
    pub expr: &'a Expr,
    /// The number of the index, or of the `@(...)` that brings it.
    pub at: usize,
    pub is_pulled: bool,
}

pub struct Fault<'a> {
    pub kind: FaultKind<'a>,
    /// The smallest part that has the fault.
    pub site: usize,
    /// False inside lists, rules and the arguments of functions, where the engine does not look.
    pub is_checked: bool,
}

pub enum FaultKind<'a> {
    /// Two terms or sides whose free indices differ. `odd` is the one to blame.
    Mismatch { odd: usize, other: usize },
    /// The first three occurrences of an index in one term.
    Repeated([Index<'a>; 3]),
    /// A pair of upper or of lower indices, whose position is not free.
    SamePosition { pair: [Index<'a>; 2], on_derivative: bool },
    /// An index that is free in a power or a denominator.
    InPower(Index<'a>),
}

impl<'a> Tree<'a> {
    /// `expr` is the engine's node-for-node copy of `node`. Unless `is_certain`, declarations may
    /// be missing.
    pub fn new(
        cx: &Context,
        node: &'a Node,
        expr: &'a Expr,
        pulled: FreeInPull<'a>,
        is_certain: bool,
    ) -> Self {
        let mut walk = Walk { cx, pulled, is_certain, tree: Tree::default() };
        walk.visit(node, expr, 0, true);
        walk.tree
    }
}

/// Whether terms with these free indices may be added.
pub fn agree(cx: &Context, these: &[Index], those: &[Index]) -> bool {
    fn exprs<'a>(indices: &[Index<'a>]) -> SmallVec<[&'a Expr; 8]> {
        indices.iter().map(|index| index.expr).collect()
    }
    free_indices_agree(cx, &exprs(these), &exprs(those))
}

/// The indices of a part.
#[derive(Default)]
struct Uses<'a> {
    free: SmallVec<[Index<'a>; 4]>,
    /// One pair for each name, by its number in [`Tree::pairs`].
    dummies: SmallVec<[usize; 4]>,
    is_unknown: bool,
}

struct Walk<'a, 'c> {
    cx: &'c Context<'c>,
    pulled: FreeInPull<'a>,
    is_certain: bool,
    tree: Tree<'a>,
}

impl<'a> Walk<'a, '_> {
    fn visit(
        &mut self,
        node: &'a Node,
        expr: &'a Expr,
        parent: usize,
        is_checked: bool,
    ) -> Uses<'a> {
        let at = self.tree.items.len();
        self.tree.items.push(Item { node, expr, parent, end: at, free: None });
        let uses = match &node.head {
            // The engine has a coefficient where the text has a minus sign.
            Head::Operator(Operator::Negate) => self.visit(&node.children[0], expr, at, is_checked),
            Head::Pull(_) => self.pull(node, at),
            _ => {
                if matches!(node.head, Head::Name(_)) && !expr.is_index() {
                    self.tree.tensors.push(at);
                }
                match expr.name {
                    Name::SUM | Name::EQUALS => self.alternatives(at, is_checked),
                    Name::ARROW => {
                        Uses { is_unknown: true, ..self.alternatives(at, false) }.without_dummies()
                    }
                    _ => self.term(at, is_checked),
                }
            }
        };
        let first = self.tree.pool.len();
        self.tree.pool.extend_from_slice(&uses.free);
        self.tree.items[at].free = (!uses.is_unknown).then_some(first..self.tree.pool.len());
        self.tree.items[at].end = self.tree.items.len();
        uses
    }

    fn pull(&mut self, node: &Node, at: usize) -> Uses<'a> {
        let free = (self.pulled)(node);
        self.tree.pulls.push(at);
        self.tree.has_unknown_pull |= free.is_none();
        let indices = free.into_iter().flatten().map(|expr| Index { expr, at, is_pulled: true });
        Uses { free: indices.collect(), is_unknown: free.is_none(), ..Uses::default() }
    }

    /// A product, or a head with its own indices and its arguments.
    fn term(&mut self, at: usize, is_checked: bool) -> Uses<'a> {
        let Item { node, expr, .. } = self.tree.items[at];
        let is_open_ended =
            matches!(expr.name.wildcard(), Some(Wildcard::Object | Wildcard::Children));
        let is_unknown = expr.is_zero()
            || is_open_ended
            || matches!(expr.name, Name::LIST | Name::TIE | Name::PULL);
        let mut uses = Uses { is_unknown, ..Uses::default() };
        if node.children.is_empty() {
            return uses;
        }
        let inherits = expr.arguments().next().is_some() && self.cx.inherits_indices(expr);
        for (number, (child, child_expr)) in node.children.iter().zip(expr.children()).enumerate() {
            let child_at = self.tree.items.len();
            let pulls = self.tree.pulls.len();
            if child.role != Role::Argument {
                self.visit(child, child_expr, at, false);
                let index = Index { expr: child_expr, at: child_at, is_pulled: false };
                if child_expr.name == Name::ANY_CHILDREN || self.tree.pulls.len() > pulls {
                    uses.is_unknown = true;
                } else if !self.cx.is_value(child_expr) {
                    let may_be_value = !self.is_certain && self.cx.index_set(child_expr).is_none();
                    uses.is_unknown |= may_be_value;
                    if !may_be_value {
                        self.add(index, &mut uses, at, is_checked);
                    }
                }
            } else if is_in_power(expr, number) {
                let inner = self.visit(child, child_expr, at, is_checked);
                let free = inner
                    .free
                    .iter()
                    .find(|index| !inner.is_unknown && !index.expr.has_wildcards());
                if let Some(index) = free {
                    self.tree.faults.push(Fault {
                        kind: FaultKind::InPower(*index),
                        site: at,
                        is_checked,
                    });
                }
                uses.is_unknown |= free.is_some() || (number == 0 && child_expr.is_zero());
            } else {
                let inner = self.visit(child, child_expr, at, is_checked && inherits);
                if inherits {
                    self.add_factor(inner, &mut uses, at, is_checked);
                    uses.is_unknown |=
                        child_expr.is_number() && self.cx.is(expr, Kinds::DERIVATIVE);
                }
                uses.is_unknown |= child_expr.name == Name::ANY_CHILDREN
                    || (!inherits && !self.is_certain && child_expr.has_indices());
            }
        }
        uses
    }

    fn add_factor(&mut self, factor: Uses<'a>, uses: &mut Uses<'a>, site: usize, is_checked: bool) {
        uses.is_unknown |= factor.is_unknown;
        for &pair in &factor.dummies {
            let (first, second) = self.tree.pairs[pair];
            let name = first.expr;
            let earlier = uses.free.iter().find(|index| index.expr.is_same_index(name)).copied();
            if let Some(earlier) = earlier.or_else(|| Some(self.pair_named(name, uses)?.0)) {
                self.repeated([earlier, first, second], uses, site, is_checked);
            }
        }
        for index in factor.free {
            self.add(index, uses, site, is_checked);
        }
        uses.dummies.extend(factor.dummies);
    }

    /// Notes one more occurrence of an index in the term at `site`.
    fn add(&mut self, index: Index<'a>, uses: &mut Uses<'a>, site: usize, is_checked: bool) {
        if let Some((first, second)) = self.pair_named(index.expr, uses) {
            self.repeated([first, second, index], uses, site, is_checked);
        }
        let Some(place) = uses.free.iter().position(|other| other.expr.is_same_index(index.expr))
        else {
            return uses.free.push(index);
        };
        let partner = uses.free.remove(place);
        uses.dummies.push(self.tree.pairs.len());
        self.tree.pairs.push((partner, index));
        if partner.expr.role == index.expr.role
            && let Some(set) =
                self.cx.index_set(index.expr).filter(|set| set.position != Position::Free)
        {
            let is_own = self.tree.items[index.at].parent == site;
            let on_derivative = is_own
                && set.position == Position::Fixed
                && self.cx.is(self.tree.items[site].expr, Kinds::DERIVATIVE);
            let kind = FaultKind::SamePosition { pair: [partner, index], on_derivative };
            self.tree.faults.push(Fault { kind, site, is_checked });
        }
    }

    fn pair_named(&self, name: &Expr, uses: &Uses) -> Option<(Index<'a>, Index<'a>)> {
        uses.dummies
            .iter()
            .map(|pair| self.tree.pairs[*pair])
            .find(|(first, _)| first.expr.is_same_index(name))
    }

    fn repeated(&mut self, three: [Index<'a>; 3], uses: &mut Uses, site: usize, is_checked: bool) {
        // Dummies are renamed to make way for what is pulled in, so it is not clear what stays
        // free.
        uses.is_unknown = true;
        let is_news = !self.tree.faults.last().is_some_and(
            |last| matches!(last.kind, FaultKind::Repeated([first, ..]) if first.at == three[0].at),
        );
        if is_news && three.iter().all(|index| !index.is_pulled) {
            self.tree.faults.push(Fault { kind: FaultKind::Repeated(three), site, is_checked });
        }
    }

    /// The terms of a sum, or the sides of an equation or a rule.
    fn alternatives(&mut self, at: usize, is_checked: bool) -> Uses<'a> {
        let Item { node, expr, .. } = self.tree.items[at];
        let mut uses = Uses { is_unknown: true, ..Uses::default() };
        let mut met = Met::default();
        let mut first = at;
        let mut differing = Vec::new();
        let mut agreeing = 0;
        for (child, child_expr) in node.children.iter().zip(expr.children()) {
            let child_at = self.tree.items.len();
            let own = self.visit(child, child_expr, at, is_checked);
            uses.dummies.extend(
                own.dummies.into_iter().filter(|pair| met.insert(self.tree.pairs[*pair].0.expr)),
            );
            for index in &own.free {
                let same = uses.free.iter().find(|other| other.expr.is_same_index(index.expr));
                self.tree.links.extend(same.map(|same| (same.at, index.at)));
            }
            if own.is_unknown {
                continue;
            } else if uses.is_unknown {
                first = child_at;
                uses.free = own.free;
                uses.is_unknown = false;
            } else if agree(self.cx, &uses.free, &own.free) {
                agreeing += 1;
            } else {
                differing.push(child_at);
            }
        }
        if let Some(&second) = differing.first().filter(|_| expr.name != Name::ARROW) {
            let is_outvoted = agreeing == 0 && differing.len() > 1;
            let (odd, other) = if is_outvoted { (first, second) } else { (second, first) };
            self.tree.faults.push(Fault {
                kind: FaultKind::Mismatch { odd, other },
                site: at,
                is_checked,
            });
            // One slip should not be blamed again by every sum around this one.
            uses.is_unknown = true;
        }
        uses
    }
}

impl Uses<'_> {
    fn without_dummies(self) -> Self {
        Self { dummies: SmallVec::new(), ..self }
    }
}

/// Whether child `number` ends up as the base or the exponent of a power.
fn is_in_power(expr: &Expr, number: usize) -> bool {
    match expr.name {
        Name::POWER | Name::ROOT => true,
        Name::FRACTION => number > 0 || expr.children().len() == 1,
        _ => false,
    }
}
