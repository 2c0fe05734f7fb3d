//! Sums and products, with the implicit indices of matrices and spinors.

use cdbls_tensor::{Expr, Kind, Name, Result};
use itertools::Itertools;
use smallvec::SmallVec;

use super::node::{Node, Renaming};
use super::tables::Constant;
use super::wiring::Wiring;
use super::{Builder, Opening, Piece};
use crate::arithmetic::residue::{Residue, Seed};
use crate::model::families::{Relation, Size};
use crate::model::{quoted, refusal};

/// A product is contracted once for each choice of letters. With more factors than this that have
/// any, it is multiplied from the left instead, so that equal words are added up on the way.
const MOST_LETTERED: usize = 3;

/// Neighbouring factors that are multiplied as matrices, and which of them have the open ends.
#[derive(Clone, Copy)]
struct Chain {
    row: Option<usize>,
    column: Option<usize>,
}

impl Builder<'_> {
    pub(super) fn sum(&mut self, whole: &Expr, mut terms: Vec<Piece>) -> Result<Piece> {
        terms.retain(|term| term.net.as_number() != Some(Residue::ZERO));
        self.open_alike(&mut terms);
        let Some(first) = terms.first().cloned() else {
            return Ok(Piece::scalar(Node::number(Residue::ZERO)));
        };
        for term in &mut terms {
            let is_alike = self.match_ends(term, &first.ends)
                && term.openings == first.openings
                && term.net.degree == first.net.degree;
            if !is_alike {
                return Err(refusal(
                    whole,
                    "its terms differ in their free indices or their degree",
                ));
            }
        }
        let is_plain = terms.iter().all(|term| term.is_plain);
        Ok(Piece {
            net: Node::sum(terms.into_iter().map(|term| term.net).collect()),
            is_plain,
            ..first
        })
    }

    /// Beside a matrix, a number is a multiple of the unit matrix.
    pub(super) fn open_alike(&mut self, terms: &mut [Piece]) {
        let openings = terms.iter().flat_map(|term| &term.openings);
        let matrices = openings.filter(|opening| opening.has_row && opening.has_column);
        for space in matrices.map(|opening| opening.space).unique().collect_vec() {
            terms.iter_mut().for_each(|term| self.open(term, space));
        }
    }

    fn open(&mut self, piece: &mut Piece, space: usize) {
        if piece.openings.iter().any(|opening| opening.space == space) {
            return;
        }
        let opening = Opening { space, has_row: true, has_column: true };
        let identity = self.constant(Constant::Identity(space), opening.labels());
        piece.net = Node::times([piece.net.clone(), identity]);
        piece.openings.push(opening);
        piece.openings.sort_by_key(|opening| opening.space);
    }

    pub(super) fn product(&mut self, whole: &Expr, factors: &[Expr]) -> Result<Piece> {
        self.product_after(whole, Vec::new(), factors)
    }

    /// A generalised delta is multiplied out, as its table would be huge and nearly empty.
    fn product_after(
        &mut self,
        whole: &Expr,
        mut done: Vec<Piece>,
        factors: &[Expr],
    ) -> Result<Piece> {
        for (at, factor) in factors.iter().enumerate() {
            let Some(expansion) = self.delta_terms(factor)? else {
                done.push(self.piece(factor)?);
                continue;
            };
            let term = |deltas| {
                self.product_after(whole, [done.clone(), deltas].concat(), &factors[at + 1..])
            };
            let terms = expansion.into_iter().map(term).try_collect()?;
            return self.sum(whole, terms);
        }
        self.multiply(whole, done)
    }

    pub(super) fn multiply(&mut self, whole: &Expr, factors: Vec<Piece>) -> Result<Piece> {
        self.work.spend(100 * factors.len())?;
        if whole.name != Name::WEDGE
            && factors.iter().filter(|factor| factor.net.degree > 0).count() > 1
        {
            return Err(refusal(whole, "it multiplies forms without a wedge"));
        }
        let mut wiring = Wiring::new(whole);
        let mut renamings: Vec<_> =
            factors.iter().map(|factor| self.attach_piece(&mut wiring, factor)).try_collect()?;
        let mut openings = SmallVec::new();
        let spaces =
            factors.iter().flat_map(|factor| &factor.openings).map(|opening| opening.space);
        for space in spaces.sorted().dedup() {
            let (has_row, has_column) = match self.chains(space, &factors, &mut renamings)[..] {
                [] => continue,
                [only] => (only.row.is_some(), only.column.is_some()),
                [Chain { column: None, .. }, Chain { row: None, .. }] => (true, true),
                _ => return Err(refusal(whole, "its spinors and matrices do not form chains")),
            };
            openings.push(Opening { space, has_row, has_column });
        }
        let is_plain = factors.iter().all(|factor| factor.is_plain);
        let mut nets = Vec::new();
        let mut lettered = 0;
        for (factor, renamings) in factors.into_iter().zip(renamings) {
            lettered += usize::from(!factor.is_plain);
            if !factor.is_plain && lettered > MOST_LETTERED {
                nets = vec![Node::times(nets)];
            }
            nets.push(Node::renamed(factor.net, renamings));
        }
        Ok(Piece { openings, is_plain, ..wiring.finish(nets) })
    }

    /// Links each row to the open column before it. A chain with both ends closed is a number, and
    /// does not come between its neighbours.
    fn chains(
        &mut self,
        space: usize,
        factors: &[Piece],
        renamings: &mut [Vec<Renaming>],
    ) -> Vec<Chain> {
        let mut chains: Vec<Chain> = Vec::new();
        for (at, factor) in factors.iter().enumerate() {
            let Some(opening) = factor.openings.iter().find(|opening| opening.space == space)
            else {
                continue;
            };
            let mut chain = Chain {
                row: opening.has_row.then_some(at),
                column: opening.has_column.then_some(at),
            };
            if let Some(&Chain { row, column: Some(before) }) = chains.last()
                && opening.has_row
            {
                let link = self.link();
                renamings[before].push(Renaming { from: opening.column(), to: link });
                renamings[at].push(Renaming { from: opening.row(), to: link });
                chain.row = row;
                chains.pop();
            }
            if chain.row.or(chain.column).is_some() {
                chains.push(chain);
            }
        }
        chains
    }

    pub(super) fn commutator(&mut self, whole: &Expr, left: &Expr, right: &Expr) -> Result<Piece> {
        let left = self.piece(left)?;
        let right = self.piece(right)?;
        let forward = self.multiply(whole, vec![left.clone(), right.clone()])?;
        let backward = self.multiply(whole, vec![right, left])?;
        self.sum(
            whole,
            vec![forward, backward.scaled(Residue::sign(whole.name == Name::COMMUTATOR))],
        )
    }

    pub(super) fn trace(&mut self, whole: &Expr, inner: &Expr) -> Result<Piece> {
        let model = self.model;
        let declared = self.cx.declaration(whole, Kind::Trace);
        let set = declared.and_then(|found| found.property.argument("indices")).map(|set| set.name);
        let is_traced = |space: &usize| {
            set.zip(model.families[*space].name).is_none_or(|(set, own)| set == own)
        };
        let spaces = model.survey.sightings().filter_map(|sighting| model.families.space(sighting));
        let spaces = spaces.filter(is_traced).unique().collect_vec();
        let mut piece = self.piece(inner)?;
        for &space in &spaces {
            self.open(&mut piece, space);
            let opening = Opening { space, has_row: true, has_column: true };
            let at = piece.openings.iter().position(|own| *own == opening);
            piece.openings.remove(at.ok_or_else(|| refusal(whole, "it is the trace of a spinor"))?);
            piece.net = Node::renamed(
                piece.net,
                vec![Renaming { from: opening.column(), to: opening.row() }],
            );
        }
        // The trace of the unit matrix must not give away the size that the model happens to use.
        if spaces.iter().all(|space| model.families[*space].size == Size::Matrices) {
            let scale = self.constant(Constant::Generic(Seed(1).and_text(whole.name.text())), []);
            piece.net = Node::times([piece.net, scale]);
        }
        Ok(piece)
    }

    pub(super) fn index_bracket(&mut self, whole: &Expr, inner: &Expr) -> Result<Piece> {
        let model = self.model;
        let families = whole.indices().map(|index| model.families.of(&model.survey, index));
        let Ok(space) = families.dedup().exactly_one() else {
            return Err(refusal(whole, "its indices are not of one set"));
        };
        if model.families[space].relation == Relation::Tied {
            model.doubt.note(format_args!("what the positions mean in {}", quoted(whole)));
        }
        let mut piece = self.piece(inner)?;
        self.open(&mut piece, space);
        let at = piece.openings.iter().take_while(|opening| opening.space != space).count();
        let implicit = piece.openings.remove(at).labels().collect_vec();
        let mut wiring = Wiring::new(whole);
        let mut renamings = self.attach_piece(&mut wiring, &piece)?;
        let written = self.attach_all(&mut wiring, whole)?;
        if written.len() != implicit.len() {
            return Err(refusal(whole, "it has not as many indices as its content"));
        }
        renamings.extend(implicit.into_iter().zip(written).map(|(from, to)| Renaming { from, to }));
        let wired = wiring.finish(vec![Node::renamed(piece.net, renamings)]);
        Ok(Piece { openings: piece.openings, is_plain: piece.is_plain, ..wired })
    }

    /// The transpose, times the charge conjugation matrix. A spinor that is not Majorana has first
    /// become another object, its conjugate.
    pub(super) fn dirac_bar(&mut self, whole: &Expr, inner: &Expr) -> Result<Piece> {
        if std::mem::replace(&mut self.is_barred, true) {
            return Err(refusal(whole, "it stands under another bar"));
        }
        let mut piece = self.piece(inner)?;
        self.is_barred = false;
        let [opening @ Opening { space, has_row: true, has_column: false }] = piece.openings[..]
        else {
            return Err(refusal(whole, "what it conjugates is not one spinor"));
        };
        if self.cx.is(whole, Kind::AntiCommuting | Kind::SelfAntiCommuting | Kind::NonCommuting) {
            return Err(refusal(
                whole,
                "it has rules of commutation apart from those of its spinor",
            ));
        }
        let objects = self.model.objects.all.iter().filter(|object| object.space == Some(space));
        let is_majorana =
            objects.filter_map(|object| object.spinor).any(|spinor| spinor.is_majorana);
        let conjugation = self.constant(
            Constant::Conjugation { space, is_majorana },
            [opening.row(), opening.column()],
        );
        piece.net = Node::times([piece.net, conjugation]);
        piece.openings[0] = Opening { space, has_row: false, has_column: true };
        Ok(piece)
    }
}
