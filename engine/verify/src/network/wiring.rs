//! Giving labels to the indices of one product, tensor or derivative, and pairing them up.

use cdbls_tensor::properties::Position;
use cdbls_tensor::{Expr, Result};
use smallvec::SmallVec;

use super::node::{Net, Node, Renaming};
use super::tables::Constant;
use super::{Builder, End, Piece};
use crate::arithmetic::dense::{Label, Labels};
use crate::model::families::{Relation, Side, Takes};
use crate::model::refusal;

pub struct Wiring<'a> {
    /// What is being wired, for messages.
    whole: &'a Expr,
    ends: SmallVec<[End; 6]>,
    paired: SmallVec<[usize; 16]>,
    /// The metrics, unit vectors and projectors that the indices have called for.
    pub helpers: Vec<Net>,
}

impl<'a> Wiring<'a> {
    pub fn new(whole: &'a Expr) -> Self {
        Self { whole, ends: SmallVec::new(), paired: SmallVec::new(), helpers: Vec::new() }
    }

    /// The product of `factors` and the helpers, with the indices that are still free.
    pub fn finish(self, mut factors: Vec<Net>) -> Piece {
        factors.extend(self.helpers);
        Piece { ends: self.ends, ..Piece::scalar(Node::times(factors)) }
    }
}

impl Builder<'_> {
    pub(super) fn end(&self, index: &Expr) -> End {
        let survey = &self.model.survey;
        End { index: survey.index_number(index), side: self.model.families.side(survey, index) }
    }

    /// The label for one more occurrence of an index.
    pub(super) fn attach(&mut self, wiring: &mut Wiring, end: End) -> Result<Label> {
        if wiring.paired.contains(&end.index) {
            return Err(refusal(wiring.whole, "an index occurs more than twice in it"));
        }
        let Some(at) = wiring.ends.iter().position(|other| other.index == end.index) else {
            wiring.ends.push(end);
            return Ok(end.label());
        };
        wiring.paired.push(end.index);
        if wiring.ends.remove(at).side != end.side || !self.pairs_through_metric(end.side.family) {
            return Ok(end.label());
        }
        let metric = self.mover(end.side.family);
        let table = self.metric(metric, !end.side.is_upper);
        Ok(self.through(wiring, table, end.label()))
    }

    /// Whether two lower indices of this family, or two upper ones, have a metric between them.
    pub(super) fn pairs_through_metric(&self, family: usize) -> bool {
        let family = &self.model.families[family];
        family.relation == Relation::Tied && family.position != Position::Independent
    }

    /// The label for a slot that holds `index`, which may be a value or have a short range.
    pub(super) fn attach_written(&mut self, wiring: &mut Wiring, index: &Expr) -> Result<Label> {
        let model = self.model;
        let end = self.end(index);
        let family = end.side.family;
        match &model.families.memberships[end.index].takes {
            Takes::All => self.attach(wiring, end),
            Takes::Some(places) => {
                let label = self.attach(wiring, end)?;
                let projector = self.constant_table(Constant::Projector(family, places.clone()));
                Ok(self.through(wiring, projector, label))
            }
            Takes::One(place) => {
                let label = self.link();
                wiring
                    .helpers
                    .push(self.constant(Constant::Unit { family, place: *place }, [label]));
                Ok(label)
            }
        }
    }

    pub(super) fn attach_all(&mut self, wiring: &mut Wiring, tensor: &Expr) -> Result<Labels> {
        tensor.indices().map(|index| self.attach_written(wiring, index)).collect()
    }

    /// Attaches the free indices of `piece`, and returns what must be renamed in it.
    pub(super) fn attach_piece(
        &mut self,
        wiring: &mut Wiring,
        piece: &Piece,
    ) -> Result<Vec<Renaming>> {
        let mut renamings = Vec::new();
        for end in &piece.ends {
            let label = self.attach(wiring, *end)?;
            if label != end.label() {
                renamings.push(Renaming { from: end.label(), to: label });
            }
        }
        Ok(renamings)
    }

    /// A new label, which the matrix `table` joins to `label`.
    pub(super) fn through(&mut self, wiring: &mut Wiring, table: usize, label: Label) -> Label {
        let link = self.link();
        wiring.helpers.push(Node::leaf(table, [label, link].into_iter().collect(), 0));
        link
    }

    /// Raises or lowers a free index.
    pub(super) fn move_end(&mut self, piece: &mut Piece, at: usize, side: Side) {
        let end = piece.ends[at];
        let Some(metric) = self.converter(end.side, side) else { return };
        let link = self.link();
        let inner =
            Node::renamed(piece.net.clone(), vec![Renaming { from: end.label(), to: link }]);
        piece.net =
            Node::times([inner, Node::leaf(metric, [end.label(), link].into_iter().collect(), 0)]);
        piece.ends[at].side = side;
    }

    /// Gives `piece` the free indices `wanted`. False if that takes more than a move of free
    /// position.
    pub(super) fn match_ends(&mut self, piece: &mut Piece, wanted: &[End]) -> bool {
        for at in 0..piece.ends.len() {
            let Some(goal) = wanted.iter().find(|goal| goal.index == piece.ends[at].index) else {
                return false;
            };
            if self.model.families[goal.side.family].position == Position::Free {
                self.move_end(piece, at, goal.side);
            }
        }
        piece.ends.len() == wanted.len() && piece.ends.iter().all(|end| wanted.contains(end))
    }
}
