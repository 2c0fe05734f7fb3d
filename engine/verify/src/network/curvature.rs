//! The connection and the curvature of a metric, with the signs of Misner, Thorne and Wheeler.

use itertools::Itertools;

use super::Builder;
use super::node::{Net, Node, Ratio, Step};
use super::tables::{Constant, Key, slots};
use crate::arithmetic::dense::{Label, Labels};
use crate::arithmetic::residue::Residue;
use crate::model::connection::Derived;
use crate::model::dependence::Direction;
use crate::model::families::Side;
use crate::model::objects::Sides;

const A: Label = Label::Slot(0);
const B: Label = Label::Slot(1);
const C: Label = Label::Slot(2);
const D: Label = Label::Slot(3);
/// A dummy.
const S: Label = Label::Link(0);

fn leaf<const RANK: usize>(table: usize, labels: [Label; RANK]) -> Net {
    Node::leaf(table, Labels::from_slice(&labels), 0)
}

fn minus(net: Net) -> Net {
    Node::scaled(net, -Residue::ONE)
}

impl Builder<'_> {
    /// The number of the metric of a connection.
    pub(super) fn metric_of(&self, connection: usize) -> usize {
        let model = self.model;
        let metric = &model.survey.connections[connection].metric;
        let spelling = model.survey.tensor_number(self.cx, metric, false);
        spelling.and_then(|spelling| model.objects.metric_of[spelling]).unwrap_or_default()
    }

    pub(super) fn partial(&self, connection: usize, label: Label, argument: Net) -> Net {
        let survey = &self.model.survey;
        let operator = survey
            .operators
            .get_index_of(&survey.connections[connection].partial)
            .unwrap_or_default();
        let side = Side::lower(self.model.objects.metrics[self.metric_of(connection)].family);
        let direction = Direction { operator, side: Some(side) };
        Node::derivative(Step { direction, label: Some(label), is_exterior: false }, argument)
    }

    /// In any positions.
    pub(super) fn curvature(&mut self, connection: usize, tensor: Derived, sides: Sides) -> usize {
        self.table(Key::Curvature(connection, tensor, sides.clone()), |this| {
            let table = this.curvature_at_home(connection, tensor);
            let metric = this.metric_of(connection);
            let starts_upper = matches!(tensor, Derived::Christoffel | Derived::Riemann);
            let converter = |(slot, side): (usize, &Side)| {
                (side.is_upper != (starts_upper && slot == 0))
                    .then(|| this.metric(metric, side.is_upper))
            };
            let converters = sides.iter().enumerate().map(converter).collect_vec();
            this.converted(table, &converters, 0)
        })
    }

    /// With lower indices, but for the first of the Christoffel symbol and of the Riemann tensor.
    pub(super) fn curvature_at_home(&mut self, connection: usize, tensor: Derived) -> usize {
        self.table(Key::CurvatureAtHome(connection, tensor), |this| {
            let net = this.formula(connection, tensor);
            let labels = slots(net.free.len());
            this.define(net, labels)
        })
    }

    fn formula(&mut self, connection: usize, tensor: Derived) -> Net {
        let metric = self.metric_of(connection);
        let lower = self.metric(metric, false);
        let upper = self.metric(metric, true);
        let mut table = |tensor| self.curvature_at_home(connection, tensor);
        match tensor {
            Derived::Christoffel => {
                let slope = |along, row, column| {
                    self.partial(connection, along, leaf(lower, [row, column]))
                };
                let slopes = Node::sum(vec![slope(B, S, C), slope(C, B, S), minus(slope(S, B, C))]);
                Node::product(Residue::HALF, vec![leaf(upper, [A, S]), slopes])
            }
            Derived::Riemann => {
                let symbol = table(Derived::Christoffel);
                let half = |first, second| {
                    let slope = self.partial(connection, first, leaf(symbol, [A, B, second]));
                    let square =
                        Node::times([leaf(symbol, [A, first, S]), leaf(symbol, [S, B, second])]);
                    Node::sum(vec![slope, square])
                };
                Node::sum(vec![half(C, D), minus(half(D, C))])
            }
            Derived::Ricci => leaf(table(Derived::Riemann), [S, A, S, B]),
            Derived::Scalar => {
                Node::times([leaf(upper, [A, B]), leaf(table(Derived::Ricci), [A, B])])
            }
            Derived::Einstein => {
                let trace = vec![leaf(lower, [A, B]), leaf(table(Derived::Scalar), [])];
                Node::sum(vec![
                    leaf(table(Derived::Ricci), [A, B]),
                    Node::product(-Residue::HALF, trace),
                ])
            }
            Derived::Weyl => self.weyl(connection, metric),
        }
    }

    /// The Riemann tensor, less four products of the metric and the Schouten tensor.
    fn weyl(&mut self, connection: usize, metric: usize) -> Net {
        let [riemann, ricci, scalar] = [Derived::Riemann, Derived::Ricci, Derived::Scalar]
            .map(|tensor| self.curvature_at_home(connection, tensor));
        let lower = self.metric(metric, false);
        let size = self.constant(Constant::Size(self.model.objects.metrics[metric].family), []);
        let over_size_less = |less: i64| {
            Node::power(
                Node::sum(vec![size.clone(), Node::number(Residue::integer(-less))]),
                Ratio::whole(-1),
            )
        };
        let trace = Node::product(
            -Residue::HALF,
            vec![over_size_less(1), leaf(scalar, []), leaf(lower, [A, B])],
        );
        let schouten =
            Node::times([over_size_less(2), Node::sum(vec![leaf(ricci, [A, B]), trace])]);
        let schouten = self.define(schouten, slots(2));
        let part = |first, second| Node::times([leaf(lower, first), leaf(schouten, second)]);
        Node::sum(vec![
            Node::times([leaf(lower, [A, S]), leaf(riemann, [S, B, C, D])]),
            minus(part([A, C], [B, D])),
            minus(part([B, D], [A, C])),
            part([A, D], [B, C]),
            part([B, C], [A, D]),
        ])
    }
}
