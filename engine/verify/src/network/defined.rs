//! The objects and metrics that `given` defines.

use cdbls_tensor::{Expr, Name, Result};
use itertools::Itertools;

use super::tables::{Key, Table};
use super::{Builder, End, Piece};
use crate::arithmetic::dense::Labels;
use crate::model::families::{Relation, Side};
use crate::model::{given, refusal};

impl Builder<'_> {
    /// Must come before anything asks for a metric. A position with no rule is the inverse of the
    /// other.
    pub(super) fn define_metrics(&mut self, rules: &[given::Rule]) -> Result<()> {
        let mut defined = Vec::new();
        for rule in rules {
            let ends = rule.left.indices().map(|index| self.end(index)).collect_vec();
            let metric = self.model.objects.metric_of[self.spelling_number(&rule.left)?];
            let mut value = self.piece(&rule.right)?;
            let is_tensor =
                self.match_ends(&mut value, &ends) && value.is_plain && value.openings.is_empty();
            let Some(metric) = metric.filter(|_| is_tensor) else {
                return Err(refusal(&rule.right, "it cannot be the metric that it is to define"));
            };
            let table = self.define(value.net, ends.iter().map(|end| end.label()).collect());
            defined.push((metric, ends[0].side.is_upper, table));
            self.defined_metrics.push(metric);
        }
        for &(metric, is_upper, table) in &defined {
            self.table(Key::Metric { metric, is_upper }, |_| table);
        }
        for (metric, is_upper, table) in defined {
            self.table(Key::Metric { metric, is_upper: !is_upper }, |this| {
                this.tables.add(Table::Inverse(table))
            });
        }
        Ok(())
    }

    /// A defined metric has no frame. One is asked for by a tensor that is drawn in it, and by a
    /// definition that uses the metric itself.
    pub(super) fn check_no_frame_is_needed(&self, rules: &[given::Rule]) -> Result<()> {
        let has_frame =
            |metric: &usize| self.tables.has(&Key::Frame { metric: *metric, is_upper: false });
        match self.defined_metrics.iter().position(has_frame) {
            None => Ok(()),
            Some(at) => Err(refusal(
                &rules[at].left,
                "it is defined through itself, or used with an epsilon, a gamma matrix or a traceless tensor",
            )),
        }
    }

    /// An object that `given` defines.
    pub(super) fn defined(&mut self, whole: &Expr, found: &given::Use) -> Result<Piece> {
        let model = self.model;
        let mut value = self.piece(found.value)?;
        let parameters = found.parameters.iter().map(|index| self.end(index)).collect_vec();
        if !found.value.is_zero() && !self.match_ends(&mut value, &parameters) {
            return Err(refusal(
                found.value,
                "it has not the free indices of the object that it defines",
            ));
        }
        let sides = self.sides(whole);
        let is_out_of_reach = |(parameter, side): (&End, &Side)| {
            parameter.side.family != side.family
                || (parameter.side != *side
                    && model.families[side.family].relation == Relation::Loose)
        };
        if parameters.iter().zip(&sides).any(is_out_of_reach) {
            return Err(refusal(
                found.value,
                "what it defines is also used with indices in other positions",
            ));
        }
        let degree = value.net.degree;
        let definition = Expr::new(Name::LIST, whole.arguments().cloned().collect());
        let table =
            self.table(Key::Definition(definition, sides.clone(), self.is_barred), |this| {
                let labels: Labels = parameters
                    .iter()
                    .map(|end| end.label())
                    .chain(value.implicit_labels())
                    .collect();
                let mut converters = parameters
                    .iter()
                    .zip(&sides)
                    .map(|(end, side)| this.converter(end.side, *side))
                    .collect_vec();
                converters.resize(labels.len(), None);
                let table = this.define(value.net.clone(), labels);
                this.converted(table, &converters, degree)
            });
        Ok(Piece {
            is_plain: value.is_plain,
            ..self.indexed(whole, table, value.openings, degree)?
        })
    }
}
