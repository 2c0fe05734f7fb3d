//! How each name is used in the maths of the whole file: the evidence for what its author means by
//! it.

use cdbls_syntax::Span;
use cdbls_syntax::maths::{Head, Node, Operator, Role};
use cdbls_syntax::statements;
use cdbls_tensor::{Kind, Kinds, Name};
use rustc_hash::FxHashMap;

use crate::document::Document;
use crate::piece::{Piece, entries};

/// Uses are counted no further, so that most edits leave the [`Habits`] of a name as they are.
pub const MANY_USES: u8 = 3;

#[derive(Default)]
pub struct Symbol {
    /// The properties that it is given, with the place of each.
    pub declared: Vec<(Kind, Span)>,
    /// The offsets of the first and the last use outside declarations.
    pub first_use: usize,
    pub last_use: usize,
    /// The first use that has indices.
    pub with_indices: Option<Span>,
    pub most_indices: usize,
    pub habits: Habits,
}

/// What is known of a name, but for its places.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Habits {
    /// The properties that it is given anywhere.
    pub declared: Kinds,
    /// Outside declarations, up to [`MANY_USES`].
    pub uses: u8,
    /// Whether it ever stands without indices, and is no index itself.
    pub is_used_bare: bool,
    /// Whether it ever has an index that cannot be an exponent: a lower one, a name, 0 or 1.
    pub has_components: bool,
    /// Whether it occurs on the left of a rule or an equation.
    pub is_on_left: bool,
    /// Whether it is all of the left of a rule or an equation.
    pub is_defined: bool,
    /// Whether it ever stands bare, other than as the base of a power such as `E**x`.
    pub is_plain_symbol: bool,
    /// Whether it is all of the right of a rule.
    pub is_on_right: bool,
}

pub type Symbols = FxHashMap<Name, Symbol>;

/// What one piece of maths shows of each of its names, with offsets from its own start. A piece
/// keeps this, so that a keystroke need not go through all the trees of the file.
pub type Uses = Vec<(Name, Symbol)>;

pub fn survey(document: &Document) -> Symbols {
    let mut symbols = Symbols::default();
    for statement in &document.file.statements {
        let pieces = document.pieces_in(&statement.span);
        let statements::Kind::Declaration { property, .. } = &statement.kind else {
            for piece in pieces {
                for (name, in_piece) in piece.uses.get_or_init(|| uses_in(piece)) {
                    symbols.entry(*name).or_default().add(in_piece, piece.span.start);
                }
            }
            continue;
        };
        let Some(kind) = Kind::named(&document.text[property.clone()]) else { continue };
        for entry in pieces.iter().find_map(Piece::tree).into_iter().flat_map(entries) {
            if let Head::Name(name) = &entry.head {
                update(&mut symbols, name, |symbol| {
                    symbol.declared.push((kind, entry.span.clone()));
                    symbol.habits.declared = symbol.habits.declared | kind;
                    symbol.habits.has_components |= !entry.children.is_empty();
                });
            }
        }
    }
    symbols
}

fn uses_in(piece: &Piece) -> Uses {
    let mut symbols = Symbols::default();
    piece.tree().into_iter().for_each(|tree| note_uses(tree, Standing::default(), &mut symbols));
    let start = piece.span.start;
    for symbol in symbols.values_mut() {
        symbol.first_use = symbol.first_use.saturating_sub(start);
        symbol.last_use = symbol.last_use.saturating_sub(start);
        symbol.with_indices = symbol.with_indices.take().map(|at| at.start - start..at.end - start);
    }
    symbols.into_iter().collect()
}

impl Habits {
    pub fn is_declared(self) -> bool {
        self.declared != Kinds::NONE
    }
}

impl Symbol {
    /// The first place where it is declared as one of `kinds`.
    pub fn declared_as(&self, kinds: Kinds) -> Option<Span> {
        self.declared.iter().find(|(kind, _)| kinds.meets(*kind)).map(|(_, span)| span.clone())
    }

    /// Counts in the uses within a later piece, which starts at `start`.
    fn add(&mut self, later: &Symbol, start: usize) {
        if self.habits.uses == 0 {
            self.first_use = start + later.first_use;
        }
        self.last_use = start + later.last_use;
        if self.with_indices.is_none() {
            self.with_indices =
                later.with_indices.clone().map(|at| start + at.start..start + at.end);
        }
        self.most_indices = self.most_indices.max(later.most_indices);
        let habits = &mut self.habits;
        habits.uses = MANY_USES.min(habits.uses + later.habits.uses);
        habits.is_used_bare |= later.habits.is_used_bare;
        habits.has_components |= later.habits.has_components;
        habits.is_on_left |= later.habits.is_on_left;
        habits.is_defined |= later.habits.is_defined;
        habits.is_plain_symbol |= later.habits.is_plain_symbol;
        habits.is_on_right |= later.habits.is_on_right;
    }

    fn note_use(&mut self, node: &Node) {
        if self.habits.uses == 0 {
            self.first_use = node.span.start;
        }
        self.habits.uses = MANY_USES.min(self.habits.uses + 1);
        self.last_use = node.span.start;
        let mut indices =
            node.children.iter().filter(|child| child.role != Role::Argument).peekable();
        self.most_indices = self.most_indices.max(indices.clone().count());
        if indices.peek().is_none() {
            self.habits.is_used_bare |= node.role == Role::Argument;
        } else if self.with_indices.is_none() {
            self.with_indices = Some(node.span.clone());
        }
        self.habits.has_components = self.habits.has_components
            || indices.any(|index| match &index.head {
                _ if index.role == Role::Lower => true,
                Head::Integer(digits) => matches!(digits.as_str(), "0" | "1"),
                head => matches!(head, Head::Name(_)),
            });
    }
}

/// Where a node stands in its maths.
#[derive(Clone, Copy, Default)]
struct Standing {
    /// Anywhere in the left of a rule or an equation.
    is_on_left: bool,
    is_whole_left: bool,
    /// Of a power whose exponent has a name in it.
    is_base: bool,
}

fn note_uses(node: &Node, standing: Standing, symbols: &mut Symbols) {
    match (&node.head, node.children.as_slice()) {
        (Head::Name(name), children) => update(symbols, name, |symbol| {
            symbol.note_use(node);
            symbol.habits.is_on_left |= standing.is_on_left;
            symbol.habits.is_defined |= standing.is_whole_left;
            symbol.habits.is_plain_symbol |=
                children.is_empty() && node.role == Role::Argument && !standing.is_base;
        }),
        (Head::Operator(Operator::Arrow), [_, Node { head: Head::Name(name), .. }]) => {
            update(symbols, name, |symbol| symbol.habits.is_on_right = true);
        }
        _ => {}
    }
    let Some((first, rest)) = node.children.split_first() else { return };
    let has_sides = matches!(node.head, Head::Operator(Operator::Arrow | Operator::Equals));
    let is_power = matches!(node.head, Head::Operator(Operator::Power));
    let of_first = Standing {
        is_on_left: standing.is_on_left || has_sides,
        is_whole_left: has_sides,
        is_base: is_power && rest.iter().any(has_name),
    };
    note_uses(first, of_first, symbols);
    let of_rest = Standing { is_on_left: standing.is_on_left, ..Standing::default() };
    rest.iter().for_each(|child| note_uses(child, of_rest, symbols));
}

fn has_name(node: &Node) -> bool {
    matches!(node.head, Head::Name(_)) || node.children.iter().any(has_name)
}

fn update(symbols: &mut Symbols, name: &str, change: impl FnOnce(&mut Symbol)) {
    change(symbols.entry(Name::new(name)).or_default());
}
