//! The expression tree: immutable, shared, and summarised so that most walks can skip most of it.

use std::fmt;
use std::hash::{Hash, Hasher};

use once_cell::race::OnceBox;
use triomphe::ThinArc;

use crate::{Digest, Name, Number, Role, Wildcard};

/// A node with its subtree. Cloning is cheap, and a leaf allocates nothing.
///
/// Every node carries a coefficient; a number is a leaf called [`Name::NUMBER`]. Equality is
/// literal.
#[derive(Clone)]
pub struct Expr {
    pub name: Name,
    pub coefficient: Number,
    pub role: Role,
    /// `f[x]`. Only printing looks at it.
    pub in_square_brackets: bool,
    children: Option<ThinArc<Header, Expr>>,
}

struct Header {
    summary: Summary,
    digest: OnceBox<Digest>,
}

/// What is known of all the descendants of a node.
#[derive(Clone, Copy, Default)]
struct Summary {
    hash: u64,
    /// The bits of the names of all descendants, bare indices aside.
    heads: u64,
    size: u32,
    depth: u16,
    flags: u8,
}

const HAS_INDEX: u8 = 1;
const HAS_WILDCARD: u8 = 2;

impl Expr {
    pub fn new(name: Name, children: Vec<Expr>) -> Self {
        Self::symbol(name).with_children(children)
    }

    pub const fn symbol(name: Name) -> Self {
        Self {
            name,
            coefficient: Number::ONE,
            role: Role::Argument,
            in_square_brackets: false,
            children: None,
        }
    }

    pub fn number(value: impl Into<Number>) -> Self {
        Self::symbol(Name::NUMBER).with_coefficient(value.into())
    }

    pub fn zero() -> Self {
        Self::number(0)
    }

    pub fn one() -> Self {
        Self::symbol(Name::NUMBER)
    }

    /// Python's `Ex()`.
    pub const fn empty() -> Self {
        Self::symbol(Name::EMPTY)
    }

    /// This node, with its name, coefficient and role, over other children. Nothing is cleaned up.
    pub fn with_children<I>(&self, children: I) -> Self
    where
        I: AsRef<[Expr]> + IntoIterator<Item = Expr, IntoIter: ExactSizeIterator>,
    {
        let summary = Summary::of(children.as_ref());
        Self {
            name: self.name,
            coefficient: self.coefficient.clone(),
            role: self.role,
            in_square_brackets: self.in_square_brackets,
            children: (summary.size > 0).then(|| {
                ThinArc::from_header_and_iter(
                    Header { summary, digest: OnceBox::new() },
                    children.into_iter(),
                )
            }),
        }
    }

    /// This node with one child replaced; the new child takes the role of the old.
    pub fn with_child(&self, at: usize, child: Expr) -> Self {
        let mut children = self.children().to_vec();
        children[at] = child.in_place_of(&children[at]);
        self.with_children(children)
    }

    #[inline]
    pub fn with_coefficient(mut self, coefficient: Number) -> Self {
        self.coefficient = coefficient;
        self
    }

    #[inline]
    pub fn with_role(mut self, role: Role) -> Self {
        self.role = role;
        self
    }

    /// Ready to hang where `old` hung.
    #[inline]
    pub fn in_place_of(mut self, old: &Expr) -> Self {
        self.role = old.role;
        self.in_square_brackets = old.in_square_brackets;
        self
    }

    /// A copy that hangs from nothing: no index position, no brackets.
    #[inline]
    pub fn detached(&self) -> Self {
        self.clone().in_place_of(&Self::empty())
    }

    /// A copy with coefficient 1.
    pub fn without_coefficient(&self) -> Self {
        self.clone().with_coefficient(Number::ONE)
    }

    /// A copy with its indices alone: of a derivative, the operator.
    pub fn without_arguments(&self) -> Self {
        self.with_children(self.indices().cloned().collect::<Vec<_>>())
    }

    /// The multiple of a clean expression, still clean: the factor goes into the terms of a sum,
    /// the entries of a list or a component table, and the sides of a relation.
    pub fn scaled(mut self, factor: &Number) -> Self {
        if factor.is_one() {
            return self;
        }
        let scale = |child: &Expr| child.clone().scaled(factor);
        match (self.name, self.children()) {
            (Name::LIST | Name::EQUALS, children) => {
                self.with_children(children.iter().map(scale).collect::<Vec<_>>())
            }
            _ if factor.is_zero() => Self::zero().in_place_of(&self),
            (Name::SUM, terms) => self.with_children(terms.iter().map(scale).collect::<Vec<_>>()),
            (Name::COMPONENTS, [indices @ .., table]) if table.name == Name::LIST => {
                let entries = table.children().iter().map(|entry| match entry.children() {
                    [_, value] => entry.with_child(1, scale(value)),
                    _ => entry.clone(),
                });
                self.with_child(indices.len(), table.with_children(entries.collect::<Vec<_>>()))
            }
            _ if self.is_zero() => self,
            _ => {
                self.coefficient = &self.coefficient * factor;
                self
            }
        }
    }

    pub fn negated(self) -> Self {
        self.scaled(&Number::MINUS_ONE)
    }

    /// Indices and arguments, in written order.
    #[inline]
    pub fn children(&self) -> &[Expr] {
        self.children.as_ref().map_or(&[], |children| &children.slice)
    }

    /// The children that are indices.
    #[inline]
    pub fn indices(&self) -> impl DoubleEndedIterator<Item = &Expr> + Clone {
        self.children().iter().filter(|child| child.is_index())
    }

    /// The children that are not indices.
    #[inline]
    pub fn arguments(&self) -> impl DoubleEndedIterator<Item = &Expr> + Clone {
        self.children().iter().filter(|child| !child.is_index())
    }

    /// The terms of a sum; anything else is its own only term.
    pub fn terms(&self) -> &[Expr] {
        self.operands(Name::SUM)
    }

    /// The factors of a product, without its coefficient; anything else is its own only factor,
    /// coefficient included. See also [`Self::split_factors`].
    pub fn factors(&self) -> &[Expr] {
        self.operands(Name::PRODUCT)
    }

    /// The coefficient of a term, and its factors without it. A number has no factors.
    pub fn split_factors(&self) -> (Number, Vec<Expr>) {
        let factors = match self.name {
            Name::PRODUCT => self.children().to_vec(),
            _ if self.is_number() => Vec::new(),
            _ => vec![self.detached().with_coefficient(Number::ONE)],
        };
        (self.coefficient.clone(), factors)
    }

    /// The entries of a list; the empty expression has none, and anything else is its own only
    /// entry.
    pub fn entries(&self) -> &[Expr] {
        if self.is_empty() { &[] } else { self.operands(Name::LIST) }
    }

    /// The index that `_{a}` stands for when it is written alone; anything else is itself.
    pub fn as_item(&self) -> &Expr {
        match (self.name, self.children()) {
            (Name::EMPTY, [index]) if index.is_index() => index,
            _ => self,
        }
    }

    /// This node and all below it, parents first.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending: smallvec::SmallVec<[_; 8]> =
            smallvec::smallvec![std::slice::from_ref(self).iter()];
        std::iter::from_fn(move || {
            loop {
                if let Some(node) = pending.last_mut()?.next() {
                    if !node.is_leaf() {
                        pending.push(node.children().iter());
                    }
                    return Some(node);
                }
                pending.pop();
            }
        })
    }

    #[inline]
    pub fn is_leaf(&self) -> bool {
        self.children.is_none()
    }

    #[inline]
    pub fn is_index(&self) -> bool {
        self.role != Role::Argument
    }

    #[inline]
    pub fn is_number(&self) -> bool {
        self.name == Name::NUMBER && self.is_leaf()
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub fn is_empty(&self) -> bool {
        self.name == Name::EMPTY && self.is_leaf()
    }

    pub fn as_number(&self) -> Option<&Number> {
        self.is_number().then_some(&self.coefficient)
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    /// Whether any node below this one is an index.
    #[inline]
    pub fn has_indices(&self) -> bool {
        self.summary().flags & HAS_INDEX != 0
    }

    /// Whether this node, or one below it, is a wildcard.
    #[inline]
    pub fn has_wildcards(&self) -> bool {
        self.summary().flags & HAS_WILDCARD != 0 || self.name.wildcard().is_some()
    }

    /// False only if neither this node nor any argument below it is called `name`.
    /// Exact for sums, products, powers, wedges and hidden terms.
    #[inline]
    pub fn may_contain(&self, name: Name) -> bool {
        self.heads() & name.bit() != 0
    }

    /// The union of [`Name::bit`] over this node and the arguments below it.
    #[inline]
    pub fn heads(&self) -> u64 {
        self.name.bit() | self.heads_below()
    }

    /// As [`Self::heads`], without this node.
    #[inline]
    pub fn heads_below(&self) -> u64 {
        self.summary().heads
    }

    /// The number of nodes, counting shared ones each time. Saturates.
    #[inline]
    pub fn size(&self) -> usize {
        self.summary().size as usize + 1
    }

    /// The number of levels below this node.
    pub fn depth(&self) -> usize {
        self.summary().depth.into()
    }

    /// Equal apart from the coefficient and the role of the top nodes.
    #[inline]
    pub fn is_like(&self, other: &Expr) -> bool {
        self.name == other.name && self.has_same_children(other)
    }

    /// Equal apart from the role of the top nodes: the same index, in any position.
    #[inline]
    pub fn is_same_index(&self, other: &Expr) -> bool {
        self.is_like(other) && self.coefficient == other.coefficient
    }

    /// A hash that agrees with [`Self::is_like`].
    #[inline]
    pub fn likeness_hash(&self) -> u64 {
        mix(self.name.stable_hash(), self.summary().hash)
    }

    /// Where [`Self::content_hash`] keeps its work.
    pub(crate) fn digest_of_children(&self) -> Option<&OnceBox<Digest>> {
        self.children.as_ref().map(|children| &children.header.header.digest)
    }

    /// The address of the children, by which a cache can count shared subtrees once.
    pub fn allocation(&self) -> Option<usize> {
        self.children.as_ref().map(|children| children.as_ptr() as usize)
    }

    #[inline]
    fn equality_hash(&self) -> u64 {
        let head = self.name.stable_hash().wrapping_add(self.role as u64);
        let node = if self.is_leaf() { head } else { mix(head, self.summary().hash) };
        if self.coefficient.is_one() { node } else { mix(self.coefficient.stable_hash(), node) }
    }

    #[inline]
    fn has_same_children(&self, other: &Expr) -> bool {
        match (&self.children, &other.children) {
            (None, None) => true,
            (Some(these), Some(those)) => {
                these.as_ptr() == those.as_ptr()
                    || (these.header.header.summary.hash == those.header.header.summary.hash
                        && these.slice == those.slice)
            }
            _ => false,
        }
    }

    fn operands(&self, operator: Name) -> &[Expr] {
        if self.name == operator { self.children() } else { std::slice::from_ref(self) }
    }

    #[inline]
    fn summary(&self) -> Summary {
        self.children
            .as_ref()
            .map_or_else(Summary::default, |children| children.header.header.summary)
    }
}

impl Summary {
    fn of(children: &[Expr]) -> Self {
        let mut all = Self { hash: children.len() as u64, ..Self::default() };
        for child in children {
            let below = child.summary();
            all.hash = mix(all.hash, child.equality_hash());
            all.heads |= below.heads;
            all.size = all.size.saturating_add(below.size).saturating_add(1);
            all.depth = all.depth.max(below.depth.saturating_add(1));
            all.flags |= below.flags;
            if child.is_index() {
                all.flags |= HAS_INDEX;
            }
            if !child.is_index() || !child.is_leaf() {
                all.heads |= child.name.bit();
            }
            if matches!(
                child.name.wildcard(),
                Some(Wildcard::Name | Wildcard::Object | Wildcard::Children)
            ) {
                all.flags |= HAS_WILDCARD;
            }
        }
        all
    }
}

/// Folds one more word into a hash for tables. It is quick, but too weak to stand for a value.
#[inline]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let wide = u128::from(hash ^ 0x243f_6a88_85a3_08d3) * u128::from(word ^ 0x9e37_79b9_7f4a_7c15);
    (wide >> 64) as u64 ^ wide as u64
}

impl PartialEq for Expr {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.role == other.role && self.is_same_index(other)
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.equality_hash());
    }
}

impl Default for Expr {
    fn default() -> Self {
        Self::empty()
    }
}

/// Cadabra input, as far as it can be written without declarations: for messages.
impl fmt::Display for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scope = crate::Scope::new();
        formatter.write_str(&crate::print::input_form(&crate::Context::new(&scope), self))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
