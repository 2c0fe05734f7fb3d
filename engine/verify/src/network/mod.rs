//! An expression as a network: sums and products of tables, joined by labels.
//!
//! Here every convention becomes explicit. A raised index is a factor of the inverse metric, a
//! product of matrices is a chain of labels, `u_{0}` is `u` times a unit vector, and a commutator
//! is two products. What is left needs no declarations, and holds for any dimension.

mod curvature;
mod defined;
mod derivatives;
pub mod functions;
pub mod node;
mod products;
pub mod tables;
mod tensors;
mod wiring;

use cdbls_tensor::properties::Position;
use cdbls_tensor::{Context, Expr, Name, Result};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::node::{Net, Node};
use self::tables::{Constant, Table, Tables};
use crate::arithmetic::dense::{Label, Labels};
use crate::arithmetic::residue::{Residue, Seed};
use crate::arithmetic::work::Work;
use crate::model::families::Side;
use crate::model::given;
use crate::model::head::{Head, head};
use crate::model::{Model, quoted, refusal};

/// What it costs to translate a new node, and one that has been met before.
const NEW_NODE_COST: usize = 1500;
const KNOWN_NODE_COST: usize = 150;

pub struct Network {
    pub tables: Vec<Table>,
    pub terms: Vec<Term>,
    /// Whether a metric moves an index of some object.
    pub moves_indices: bool,
    pub has_defined_metric: bool,
}

/// A term of a question. It becomes a number when each open label is contracted with a random
/// vector.
pub struct Term {
    pub net: Net,
    pub closings: Vec<Closing>,
}

#[derive(Clone, Copy)]
pub struct Closing {
    pub label: Label,
    pub family: usize,
    /// Tells this vector from the others.
    pub seed: Seed,
}

/// A part of an expression, and how it can be joined to others.
#[derive(Clone)]
struct Piece {
    net: Net,
    /// Its free indices.
    ends: SmallVec<[End; 6]>,
    /// Its implicit indices that nothing has closed.
    openings: SmallVec<[Opening; 1]>,
    /// Whether all its objects commute with everything.
    is_plain: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct End {
    /// Its number in the survey.
    index: usize,
    side: Side,
}

/// A matrix has a row and a column, a spinor only a row, and a barred spinor only a column.
#[derive(Clone, Copy, PartialEq)]
struct Opening {
    space: usize,
    has_row: bool,
    has_column: bool,
}

impl End {
    fn label(self) -> Label {
        Label::Index(self.index as u32)
    }
}

impl Opening {
    fn row(self) -> Label {
        Label::Row(self.space as u32)
    }

    fn column(self) -> Label {
        Label::Column(self.space as u32)
    }

    fn labels(self) -> impl Iterator<Item = Label> {
        self.has_row
            .then_some(self.row())
            .into_iter()
            .chain(self.has_column.then_some(self.column()))
    }
}

impl Piece {
    fn scalar(net: Net) -> Self {
        Self { net, ends: SmallVec::new(), openings: SmallVec::new(), is_plain: true }
    }

    fn with_net(&self, net: Net) -> Self {
        Self { net, ..self.clone() }
    }

    fn scaled(mut self, factor: Residue) -> Self {
        self.net = Node::scaled(self.net, factor);
        self
    }

    fn implicit_labels(&self) -> Labels {
        self.openings.iter().flat_map(|opening| opening.labels()).collect()
    }
}

impl Network {
    pub fn new(
        cx: &Context,
        work: &Work,
        model: &Model,
        terms: &[Expr],
        metrics: &[given::Rule],
    ) -> Result<Self> {
        let mut builder = Builder {
            cx,
            work,
            model,
            tables: Tables::default(),
            known: FxHashMap::default(),
            is_barred: false,
            links: 0,
            moves_indices: false,
            defined_metrics: Vec::new(),
        };
        builder.define_metrics(metrics)?;
        let mut pieces = terms.iter().map(|term| builder.term(term)).collect::<Result<Vec<_>>>()?;
        builder.open_alike(&mut pieces);
        let terms = pieces.into_iter().map(|piece| builder.closed(piece)).collect();
        builder.check_no_frame_is_needed(metrics)?;
        Ok(Self {
            tables: builder.tables.into_list(),
            terms,
            moves_indices: builder.moves_indices,
            has_defined_metric: !metrics.is_empty(),
        })
    }
}

struct Builder<'a> {
    cx: &'a Context<'a>,
    work: &'a Work<'a>,
    model: &'a Model,
    tables: Tables,
    /// The factors met so far, and whether under a Dirac bar.
    known: FxHashMap<(Expr, bool), Piece>,
    is_barred: bool,
    links: u32,
    moves_indices: bool,
    defined_metrics: Vec<usize>,
}

impl Builder<'_> {
    /// An integral is linear, and nothing more is known of it. So it can only be a whole term.
    fn term(&mut self, term: &Expr) -> Result<Piece> {
        let Head::Integral(integrand) = head(self.cx, term)? else { return self.piece(term) };
        self.model.doubt.note(format_args!("the boundary terms of {}", quoted(term)));
        let variables = term.children()[1..].iter().map(Expr::to_string);
        let seed = variables.fold(Seed(0), |seed, variable| seed.and_text(&variable));
        let measure = self.constant(Constant::Generic(seed), []);
        let piece = self.piece(integrand)?;
        Ok(piece.with_net(Node::product(self.coefficient(term)?, vec![measure, piece.net.clone()])))
    }

    fn closed(&mut self, mut piece: Piece) -> Term {
        // With free position, `u^{a}` and `u_{a}` may be added.
        for at in 0..piece.ends.len() {
            let family = piece.ends[at].side.family;
            if self.model.families[family].position == Position::Free {
                self.move_end(&mut piece, at, Side::lower(family));
            }
        }
        let index = |end: &End| {
            let seed = Seed(end.index as u64).and(end.side.is_upper.into());
            Closing { label: end.label(), family: end.side.family, seed }
        };
        let mut closings: Vec<_> = piece.ends.iter().map(index).collect();
        for opening in &piece.openings {
            closings.extend(opening.labels().map(|label| {
                let seed = Seed(opening.space as u64).and(2 + u64::from(label == opening.row()));
                Closing { label, family: opening.space, seed }
            }));
        }
        Term { net: piece.net, closings }
    }

    fn piece(&mut self, node: &Expr) -> Result<Piece> {
        let coefficient = self.coefficient(node)?;
        if matches!(node.name, Name::SUM | Name::PRODUCT) {
            self.work.spend(NEW_NODE_COST / 2)?;
            return Ok(self.new_piece(node)?.scaled(coefficient));
        }
        self.work.spend(KNOWN_NODE_COST)?;
        let key = (node.without_coefficient(), self.is_barred);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone().scaled(coefficient));
        }
        self.work.spend(NEW_NODE_COST)?;
        let piece = self.new_piece(node)?;
        self.known.insert(key, piece.clone());
        Ok(piece.scaled(coefficient))
    }

    /// Without the coefficient of `node`.
    fn new_piece(&mut self, node: &Expr) -> Result<Piece> {
        match head(self.cx, node)? {
            Head::Number => Ok(Piece::scalar(Node::number(Residue::ONE))),
            Head::ImaginaryUnit => Ok(Piece::scalar(self.constant(Constant::ImaginaryUnit, []))),
            Head::Sum(terms) => {
                let terms = terms.iter().map(|term| self.piece(term)).collect::<Result<_>>()?;
                self.sum(node, terms)
            }
            Head::Product(factors) => self.product(node, factors),
            Head::Power { base, exponent } => self.power(node, base, exponent),
            Head::Commutator { left, right } => self.commutator(node, left, right),
            Head::Derivative { argument, .. } => self.derivative(node, argument),
            Head::Trace(inner) => self.trace(node, inner),
            Head::IndexBracket(inner) => self.index_bracket(node, inner),
            Head::DiracBar(inner) => self.dirac_bar(node, inner),
            Head::Integral(_) => Err(refusal(node, "it is an integral within a term")),
            Head::Defined(found) => self.defined(node, &found),
            Head::Function => self.function(node),
            Head::Determinant(tensor) => self.determinant(&tensor),
            Head::Contraction(tensor) => self.piece(&tensor),
            Head::Tensor => self.tensor(node),
        }
    }

    fn coefficient(&self, node: &Expr) -> Result<Residue> {
        if node.coefficient.is_float() {
            self.model.doubt.note(format_args!("how the float in {} was rounded", quoted(node)));
        }
        Residue::of(&node.coefficient).ok_or_else(|| refusal(node, "its coefficient is not finite"))
    }

    fn link(&mut self) -> Label {
        self.links += 1;
        Label::Link(self.links)
    }
}
