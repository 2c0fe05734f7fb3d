//! Derivatives. Of several indices on one operator, the last acts first.

use cdbls_tensor::{Expr, Kind, Result};

use super::node::{Node, Renaming, Step};
use super::wiring::Wiring;
use super::{Builder, Piece};
use crate::arithmetic::dense::{Label, Labels};
use crate::arithmetic::residue::Residue;
use crate::model::connection::Derived;
use crate::model::dependence::Direction;
use crate::model::families::Side;
use crate::model::refusal;

impl Builder<'_> {
    pub(super) fn derivative(&mut self, whole: &Expr, argument: &Expr) -> Result<Piece> {
        let model = self.model;
        let inner = self.piece(argument)?;
        if let Some(connection) = model.survey.connection_of(whole.name) {
            return self.covariant(whole, connection, inner);
        }
        let operator = model.survey.operators.get_index_of(&whole.name).unwrap_or_default();
        let is_exterior = model.survey.operators[operator].kind == Kind::ExteriorDerivative;
        let mut wiring = Wiring::new(whole);
        self.attach_piece(&mut wiring, &inner)?;
        let mut net = inner.net;
        for index in whole.indices().rev() {
            if is_exterior {
                return Err(refusal(whole, "it is an exterior derivative with an index"));
            }
            let written = model.families.side(&model.survey, index);
            let mut label = self.attach_written(&mut wiring, index)?;
            let mut side = written;
            // An index is raised outside all the derivatives of this operator, so that partial ones
            // commute.
            if let Some(metric) = self.converter(Side::lower(side.family), written) {
                label = self.through(&mut wiring, metric, label);
                side = Side::lower(side.family);
            }
            let direction = Direction { operator, side: Some(side) };
            net = Node::derivative(Step { direction, label: Some(label), is_exterior }, net);
        }
        if whole.indices().next().is_none() {
            let direction = Direction { operator, side: None };
            net = Node::derivative(Step { direction, label: None, is_exterior }, net);
        }
        let is_plain = inner.is_plain && !is_exterior;
        Ok(Piece { openings: inner.openings, is_plain, ..wiring.finish(vec![net]) })
    }

    /// The Levi-Civita derivative: the partial one, and a Christoffel symbol for each free index.
    fn covariant(&mut self, whole: &Expr, connection: usize, mut piece: Piece) -> Result<Piece> {
        let model = self.model;
        let metric = self.metric_of(connection);
        let family = model.objects.metrics[metric].family;
        let family_of = |index: &Expr| {
            let number = model.survey.indices.get_index_of(&index.detached())?;
            Some(model.families.memberships[number].family)
        };
        let is_no_tensor = |part: &Expr| match part.is_index() {
            true => self.cx.is_value(part) && family_of(part) == Some(family),
            false => self.cx.is(part, Kind::Determinant | Kind::Spinor | Kind::GammaMatrix),
        };
        let is_foreign = |side: &Side| side.family != family;
        let sides = self.sides(whole);
        if whole.descendants().any(is_no_tensor) || sides.is_empty() || sides.iter().any(is_foreign)
        {
            return Err(refusal(whole, "it is not the covariant derivative of a tensor"));
        }
        let christoffel = self.curvature_at_home(connection, Derived::Christoffel);
        for index in whole.indices().rev() {
            let labels: Labels =
                piece.ends.iter().map(|end| end.label()).chain(piece.implicit_labels()).collect();
            let table = self.define(piece.net.clone(), labels.clone());
            let degree = piece.net.degree;
            let along = self.link();
            let mut terms =
                vec![self.partial(connection, along, Node::leaf(table, labels.clone(), degree))];
            for (slot, end) in
                piece.ends.iter().enumerate().filter(|(_, end)| !is_foreign(&end.side))
            {
                let mut turned = labels.clone();
                turned[slot] = self.link();
                let symbol: [Label; 3] = match end.side.is_upper {
                    true => [end.label(), along, turned[slot]],
                    false => [turned[slot], along, end.label()],
                };
                let factors = vec![
                    Node::leaf(christoffel, Labels::from_slice(&symbol), 0),
                    Node::leaf(table, turned, degree),
                ];
                terms.push(Node::product(Residue::sign(!end.side.is_upper), factors));
            }
            let mut wiring = Wiring::new(whole);
            self.attach_piece(&mut wiring, &piece)?;
            let mut label = self.attach_written(&mut wiring, index)?;
            if model.families.side(&model.survey, index).is_upper {
                let inverse = self.metric(metric, true);
                label = self.through(&mut wiring, inverse, label);
            }
            let net = Node::renamed(Node::sum(terms), vec![Renaming { from: along, to: label }]);
            piece = Piece {
                openings: piece.openings,
                is_plain: piece.is_plain,
                ..wiring.finish(vec![net])
            };
        }
        Ok(piece)
    }
}
