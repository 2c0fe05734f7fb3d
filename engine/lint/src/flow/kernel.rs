//! The declarations in force, in the engine's own scope, and where each was made.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cdbls_syntax::Span;
use cdbls_syntax::maths::{Head, Node, Operator};
use cdbls_tensor::properties::Declaration;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Property, Scope};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Walker;
use crate::Diagnostic;
use crate::document::Document;
use crate::maths::{Usage, name_span};
use crate::piece::entries;

/// The properties that decide which indices are free.
const SHAPES_INDICES: Kinds =
    Kinds::INHERITS_INDICES.and(Kinds::VALUE).and(Kinds::of(&[Kind::Indices]));

#[derive(Clone)]
pub struct Kernel {
    pub scope: Scope,
    /// False once code that cannot be followed may have declared something.
    pub is_certain: bool,
    /// Every kind that has been declared.
    pub kinds: Kinds,
    /// The label of every weight.
    pub labels: FxHashSet<Name>,
    /// A stamp that is renewed by each declaration which can change the free indices of an
    /// expression, as `t::Coordinate.` does for `u_{t}`. Indices found under an older one are
    /// stale.
    pub(super) edition: usize,
    /// From the scope's number of a statement to its number in the analysis.
    numbers: FxHashMap<usize, usize>,
    /// The latest declaration of each index set.
    sets: FxHashMap<Name, (Arc<Property>, usize)>,
}

/// A declaration that has just been made, or refused.
pub struct Declared<'a> {
    pub document: &'a Document<'a>,
    /// With the new declaration in force.
    pub cx: &'a Context<'a>,
    pub scope: &'a Scope,
    pub is_certain: bool,
    pub kind: Kind,
    pub statement: Span,
    /// The written entries of the pattern.
    pub objects: &'a [Node],
    pub arguments: Option<&'a Node>,
    pub result: &'a cdbls_tensor::Result<Arc<Property>>,
    /// What covered each object before.
    pub earlier: Vec<Earlier>,
    /// The index set that had this one's name.
    pub earlier_set: Option<Earlier>,
}

#[derive(Clone)]
pub struct Earlier {
    /// Which of the new declaration's objects it covers, from 0.
    pub object: usize,
    pub pattern: Expr,
    pub property: Arc<Property>,
    /// The statement, unless it is built in or imported.
    pub place: Option<Span>,
}

impl Kernel {
    pub fn new() -> Self {
        Self::with(Scope::new())
    }

    pub(super) fn with(scope: Scope) -> Self {
        Self {
            scope,
            is_certain: true,
            kinds: Kinds::NONE,
            labels: FxHashSet::default(),
            edition: next_edition(),
            numbers: FxHashMap::default(),
            sets: FxHashMap::default(),
        }
    }

    /// The number of a declaration in the analysis. The built-in ones have none.
    pub fn number_of(&self, declaration: &Declaration) -> Option<usize> {
        self.numbers.get(&declaration.statement).copied()
    }

    /// Takes note of the scope's statement `number`, which has the place `record` in the analysis.
    pub(super) fn note(&mut self, property: &Property, number: usize, record: usize) {
        self.kinds = self.kinds | property.kind;
        self.labels.extend(property.label());
        self.numbers.insert(number, record);
        if SHAPES_INDICES.meets(property.kind) {
            self.edition = next_edition();
        }
    }

    pub(super) fn has_index_sets(&self) -> bool {
        !self.sets.is_empty()
    }
}

impl<'a> Declared<'a> {
    /// The written value of each `key = value` among the arguments.
    pub fn arguments_named(&self, key: &'a str) -> impl Iterator<Item = &'a Node> + use<'a> {
        self.arguments.into_iter().flat_map(entries).filter_map(move |entry| {
            let [Node { head: Head::Name(name), .. }, value] = entry.children.as_slice() else {
                return None;
            };
            (entry.head == Head::Operator(Operator::Equals) && name == key).then_some(value)
        })
    }
}

impl Earlier {
    pub fn label<'d>(&self, found: &'d mut Diagnostic, message: &str) -> &'d mut Diagnostic {
        match &self.place {
            Some(place) => found.label(place.clone(), message),
            None => found,
        }
    }
}

fn next_edition() -> usize {
    static EDITIONS: AtomicUsize = AtomicUsize::new(0);
    EDITIONS.fetch_add(1, Ordering::Relaxed)
}

impl Walker<'_, '_> {
    /// `pattern` and `arguments` are numbers of pieces. `kind` is `None` for a name that is no
    /// property.
    pub(super) fn declare(
        &mut self,
        kind: Option<Kind>,
        statement: Span,
        pattern: usize,
        arguments: Option<usize>,
    ) {
        let pieces = &self.document.pieces;
        let objects = self.read(pattern, &Usage::Declaration).origin;
        let values = arguments
            .map_or(Some(Expr::empty()), |piece| self.read(piece, &Usage::Declaration).origin);
        let (Some(kind), Some(tree), Some(objects), Some(values)) =
            (kind, pieces[pattern].tree(), objects, values)
        else {
            self.kernel_mut().is_certain = false;
            return;
        };

        let records = &mut self.program.declarations;
        let kernel = self.frame.kernel.as_mut().unwrap_or(&mut self.program.kernel);
        let place = |number: usize| {
            records[number].import.is_none().then(|| records[number].statement.clone())
        };
        let mut earlier = Vec::new();
        let cx = Context::new(&kernel.scope);
        for (number, object) in objects.entries().iter().enumerate().take(entries(tree).len()) {
            for found in cx.declarations(object, Kinds::ALL) {
                let place = kernel.number_of(found).and_then(place);
                earlier.push(Earlier {
                    object: number,
                    pattern: found.pattern.clone(),
                    property: found.property.clone(),
                    place,
                });
            }
        }

        let number = kernel.scope.statements();
        // A list that is declared again changes nothing, and a file that repeats it often should
        // not grow slow.
        let repeated = earlier.iter().map(|earlier| &earlier.property).find(|old| {
            old.kind == kind
                && kind != Kind::Indices
                && Kinds::LIST.meets(kind)
                && old.members == objects.entries()
        });
        let result =
            repeated.cloned().map_or_else(|| kernel.scope.declare(kind, &objects, &values), Ok);
        let mut earlier_set = None;
        if let Ok(property) = &result {
            kernel.note(property, number, records.len());
            if let Some(set) = property.index_set() {
                let replaced = kernel.sets.insert(set.name, (property.clone(), records.len()));
                earlier_set = replaced.map(|(property, number)| Earlier {
                    object: 0,
                    pattern: objects,
                    property,
                    place: place(number),
                });
            }
        }
        self.report.check_declaration(&Declared {
            document: self.document,
            cx: &Context::new(&kernel.scope),
            scope: &kernel.scope,
            is_certain: kernel.is_certain,
            kind,
            statement: statement.clone(),
            objects: entries(tree),
            arguments: arguments.and_then(|piece| pieces[piece].tree()),
            result: &result,
            earlier,
            earlier_set,
        });
        // What follows a refused declaration would only echo it.
        kernel.is_certain &= result.is_ok();

        let name = |node: &Node| match &node.head {
            Head::Name(name) => Some((name.clone(), name_span(node, self.document.text))),
            _ => None,
        };
        let end = self.scope_end();
        self.program.declarations.push(crate::Declaration {
            property: kind.name().into(),
            pattern: pieces[pattern].span.clone(),
            arguments: arguments.map(|piece| pieces[piece].span.clone()),
            names: entries(tree).iter().filter_map(name).collect(),
            implied: Vec::new(),
            import: None,
            in_force: statement.end..end,
            statement,
        });
    }

    /// `__cdbkernel__ = ...`, where `scope` is `None` unless the value is a new scope.
    pub(super) fn replace_kernel(&mut self, scope: Option<Scope>, is_global: bool, offset: usize) {
        let is_certain = scope.is_some() && !self.frame.is_conditional;
        let kernel = Kernel { is_certain, ..scope.map_or_else(Kernel::new, Kernel::with) };
        let old = match is_global {
            true => Some(std::mem::replace(&mut self.program.kernel, kernel)),
            false => self.frame.kernel.replace(kernel),
        };
        for number in old.into_iter().flat_map(|old| old.numbers.into_values()) {
            let in_force = &mut self.program.declarations[number].in_force;
            in_force.end = offset.max(in_force.start);
        }
    }
}
