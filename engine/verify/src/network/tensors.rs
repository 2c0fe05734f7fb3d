//! Tensors: random ones, deltas, metrics, epsilons and gamma matrices, and those that rules define.

use cdbls_tensor::{Expr, Kind, Result};
use itertools::Itertools;
use smallvec::SmallVec;

use super::node::Node;
use super::tables::{Constant, Key, Table};
use super::wiring::Wiring;
use super::{Builder, Opening, Piece};
use crate::arithmetic::dense::Labels;
use crate::arithmetic::residue::Residue;
use crate::model::families::{Relation, Side, Size};
use crate::model::head::{Head, bare, head};
use crate::model::objects::{Sides, Source, Use};
use crate::model::survey::{Class, declared};
use crate::model::{quoted, refusal};

/// The most pairs of indices of a generalised delta.
const MOST_DELTA_PAIRS: usize = 8;

impl Builder<'_> {
    pub(super) fn tensor(&mut self, whole: &Expr) -> Result<Piece> {
        let model = self.model;
        if let Some(piece) = self.size_symbol(whole) {
            return Ok(piece);
        }
        let number = self.spelling_number(whole)?;
        let sighting = &model.survey.tensors[number];
        let tensor = bare(self.cx, whole);
        let sides = self.sides(tensor);
        let family = sides.first().map_or(0, |side| side.family);
        let rank = sides.len();
        let table = match (sighting.class, &model.objects.uses[number]) {
            (_, Some(found)) => return self.object(tensor, found),
            (Class::Delta, _) if rank > 2 => {
                return self.product(whole, &[whole.without_coefficient()]);
            }
            (Class::Delta, _) => self.delta(sides[0], sides[1]),
            (Class::Vielbein, _) => self.framed(Constant::Identity(family), sides, 0),
            (Class::Epsilon, _) => return self.epsilon(whole, sides),
            (Class::Gamma, _) => {
                let space = model
                    .families
                    .space(sighting)
                    .ok_or_else(|| refusal(whole, "it acts on nothing"))?;
                let table = self.framed(Constant::Gamma { family, rank, space }, sides, 2);
                let opening = Opening { space, has_row: true, has_column: true };
                return self.indexed(tensor, table, [opening].into(), 0);
            }
            (Class::Derived { connection, tensor }, _) => {
                let own = model.objects.metrics[self.metric_of(connection)].family;
                if sides.iter().any(|side| side.family != own) {
                    return Err(refusal(whole, "its indices are not those of its metric"));
                }
                self.curvature(connection, tensor, sides)
            }
            (Class::Metric | Class::Ordinary, _) => {
                let metric = model.objects.metric_of[number]
                    .ok_or_else(|| refusal(whole, "it is unknown"))?;
                self.metric(metric, sides[0].is_upper)
            }
        };
        self.indexed(tensor, table, SmallVec::new(), 0)
    }

    pub(super) fn sides(&self, tensor: &Expr) -> Sides {
        tensor.indices().map(|index| self.model.families.side(&self.model.survey, index)).collect()
    }

    pub(super) fn spelling_number(&self, tensor: &Expr) -> Result<usize> {
        let number = self.model.survey.tensor_number(self.cx, tensor, self.is_barred);
        number.ok_or_else(|| refusal(tensor, "it stands where no tensor can"))
    }

    /// `table`, with the indices of `tensor` on its first axes and the implicit ones on its last.
    pub(super) fn indexed(
        &mut self,
        tensor: &Expr,
        table: usize,
        openings: SmallVec<[Opening; 1]>,
        degree: usize,
    ) -> Result<Piece> {
        let mut wiring = Wiring::new(tensor);
        let mut labels = self.attach_all(&mut wiring, tensor)?;
        labels.extend(openings.iter().flat_map(|opening| opening.labels()));
        Ok(Piece { openings, ..wiring.finish(vec![Node::leaf(table, labels, degree)]) })
    }

    /// The `d` of `Integer(1..d)`.
    fn size_symbol(&mut self, symbol: &Expr) -> Option<Piece> {
        let (family, offset) =
            self.model.families.iter().enumerate().find_map(|(number, family)| {
                match family.size {
                    Size::Symbol { name, offset } if name == symbol.name && symbol.is_leaf() => {
                        Some((number, offset))
                    }
                    _ => None,
                }
            })?;
        let size = self.constant(Constant::Size(family), []);
        Some(Piece::scalar(Node::sum(vec![size, Node::number(-Residue::integer(offset))])))
    }

    fn object(&mut self, tensor: &Expr, found: &Use) -> Result<Piece> {
        let model = self.model;
        let degree = model.letters.degree(found.object);
        let table = self.table(Key::Written(found.object, found.sides.clone()), |this| {
            this.written(found, degree)
        });
        let opening = model.objects.all[found.object].space.map(|space| Opening {
            space,
            has_row: found.sources.iter().any(|source| matches!(source, Source::Row)),
            has_column: found.sources.iter().any(|source| matches!(source, Source::Column)),
        });
        let opening = opening.filter(|opening| opening.has_row);
        let mut wiring = Wiring::new(tensor);
        let written = self.attach_all(&mut wiring, tensor)?;
        let label = |source: &Source| match source {
            Source::Written(number) => written.get(*number).copied(),
            Source::Row => opening.map(Opening::row),
            Source::Column => opening.map(Opening::column),
        };
        let labels: Option<Labels> = found.sources.iter().map(label).collect();
        let labels = labels.filter(|labels| written.iter().all(|own| labels.contains(own)));
        let labels =
            labels.ok_or_else(|| refusal(tensor, "its explicit form does not have its indices"))?;
        let wired = wiring.finish(vec![Node::leaf(table, labels, degree)]);
        Ok(Piece {
            openings: opening.into_iter().collect(),
            is_plain: model.letters.is_plain(found.object),
            ..wired
        })
    }

    /// The components of an object, taken from where they are drawn to the positions of one use.
    fn written(&mut self, found: &Use, degree: usize) -> usize {
        let model = self.model;
        let object = &model.objects.all[found.object];
        let drawn =
            |side: &Side| Side { is_upper: model.families.told_apart(*side).is_upper, ..*side };
        let random = self.random(found.object, found.sides.iter().map(drawn).collect());
        let converter = |(slot, side): (usize, &Side)| match object.is_framed {
            _ if slot >= object.written_rank => None,
            true => self.converter_from_frame(*side),
            false => self.converter(Side { is_upper: object.home[slot], ..*side }, *side),
        };
        let converters = found.sides.iter().enumerate().map(converter).collect_vec();
        self.converted(random, &converters, degree)
    }

    /// A constant of the orthonormal frame, on `sides`. It has `hidden` more axes.
    fn framed(&mut self, constant: Constant, sides: Sides, hidden: usize) -> usize {
        self.table(Key::Framed(constant.clone(), sides.clone()), |this| {
            let table = this.constant_table(constant);
            let mut converters =
                sides.iter().map(|side| this.converter_from_frame(*side)).collect_vec();
            converters.resize(sides.len() + hidden, None);
            this.converted(table, &converters, 0)
        })
    }

    /// With both indices low it is the metric.
    fn delta(&mut self, first: Side, second: Side) -> usize {
        if first != second || !self.pairs_through_metric(first.family) {
            return self.constant_table(Constant::Identity(first.family));
        }
        let metric = self.mover(first.family);
        self.metric(metric, first.is_upper)
    }

    /// If `factor` is a generalised delta, the factors of each of its terms.
    pub(super) fn delta_terms(&mut self, factor: &Expr) -> Result<Option<Vec<Vec<Piece>>>> {
        let model = self.model;
        let is_delta = |number: usize| model.survey.tensors[number].class == Class::Delta;
        let may_be_one = factor.size() > 4 && model.survey.has_long_delta;
        if !may_be_one
            || !matches!(head(self.cx, factor)?, Head::Tensor)
            || !is_delta(self.spelling_number(factor)?)
        {
            return Ok(None);
        }
        let indices = bare(self.cx, factor).indices().collect_vec();
        let pairs = indices.len() / 2;
        if pairs > MOST_DELTA_PAIRS {
            return Err(refusal(factor, "it has too many indices"));
        }
        let count: Residue = (1..=pairs as i64).map(Residue::integer).product();
        let weight = self.coefficient(factor)? * count.inverse().unwrap_or_default();
        let mut terms = Vec::new();
        for order in (0..pairs).permutations(pairs) {
            let inversions =
                order.iter().array_combinations().filter(|[left, right]| left > right).count();
            let mut deltas =
                vec![Piece::scalar(Node::number(weight * Residue::sign(inversions % 2 == 1)))];
            for (pair, partner) in order.into_iter().enumerate() {
                let delta = Expr::new(
                    factor.name,
                    vec![indices[2 * pair].clone(), indices[2 * partner + 1].clone()],
                );
                let sides = self.sides(&delta);
                let table = self.delta(sides[0], sides[1]);
                deltas.push(self.indexed(&delta, table, SmallVec::new(), 0)?);
            }
            self.work.spend(1000 * pairs)?;
            terms.push(deltas);
        }
        Ok(Some(terms))
    }

    /// The model's frame is Euclidean, so a negative signature is a factor of i.
    fn epsilon(&mut self, whole: &Expr, sides: Sides) -> Result<Piece> {
        let cx = self.cx;
        let tensor = bare(cx, whole);
        let metric = declared(cx, whole, Kind::EpsilonTensor)
            .first()
            .and_then(|found| found.property.argument("metric"));
        let metric =
            metric.and_then(|metric| cx.declaration(metric, Kind::Metric | Kind::InverseMetric));
        let signature = metric.and_then(|found| found.property.argument("signature"));
        let is_lorentzian = signature.is_some_and(|signature| signature.coefficient.is_negative());
        let family = sides[0].family;
        let is_tied = self.model.families[family].relation == Relation::Tied;
        if (is_lorentzian || is_tied) && tensor.indices().all(|index| cx.is_value(index)) {
            self.model.doubt.note(format_args!("the convention for {}", quoted(whole)));
        }
        let table = self.framed(Constant::Epsilon { family, rank: sides.len() }, sides, 0);
        let piece = self.indexed(tensor, table, SmallVec::new(), 0)?;
        Ok(piece.scaled(if is_lorentzian { Residue::I } else { Residue::ONE }))
    }

    pub(super) fn determinant(&mut self, tensor: &Expr) -> Result<Piece> {
        let piece = self.piece(tensor)?;
        let is_square =
            matches!(piece.ends[..], [row, column] if row.side.family == column.side.family);
        if !is_square || !piece.is_plain || !piece.openings.is_empty() {
            return Err(refusal(tensor, "it has no determinant"));
        }
        let matrix = self.define(piece.net, piece.ends.iter().map(|end| end.label()).collect());
        let inverse = self.tables.add(Table::Inverse(matrix));
        let table = self.tables.add(Table::Determinant { matrix, inverse });
        Ok(Piece::scalar(Node::leaf(table, Labels::new(), 0)))
    }
}
