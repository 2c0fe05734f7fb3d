//! Which derivatives of an object vanish.

use cdbls_tensor::properties::Position;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Role};

use super::families::{Families, Family, Side, Size};
use super::head::bare;
use super::survey::{Class, Survey, declared};
use super::{Model, quoted};

/// What is constant, besides numbers and deltas.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Constants {
    /// An object whose `Depends` leaves the derivative out.
    #[default]
    Declared,
    /// Also every object with no `Depends`, as `unwrap` has it.
    Undeclared,
    /// Also every metric.
    Metrics,
}

#[derive(Default)]
pub struct Dependence {
    /// Whether a declaration, or the object's arguments, say what it depends on.
    is_listed: bool,
    /// Whether it has an argument that may itself depend on anything.
    has_open_argument: bool,
    operators: Vec<Name>,
    coordinates: Vec<Expr>,
    /// `Depends(a)` means: on the direction of any index.
    has_index: bool,
    /// The object is this coordinate.
    pub coordinate: Option<Expr>,
    /// It is a metric that nobody named. With `Constants::Undeclared` it is constant.
    is_unnamed_metric: bool,
}

/// One derivative: its operator, and the slot of its index if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Direction {
    pub operator: usize,
    pub side: Option<Side>,
}

impl Dependence {
    pub fn add(&mut self, cx: &Context, survey: &Survey, form: &Expr) {
        let declarations = declared(cx, form, Kind::Depends);
        let is_constant = survey.connections.iter().any(|connection| connection.is_constant(form));
        self.is_listed |= is_constant || !declarations.is_empty();
        for on in declarations.iter().flat_map(|found| found.property.entries("on")) {
            if cx.is(on, Kind::Coordinate) {
                self.coordinates.push(on.detached());
            } else if cx.is(on, Kinds::DERIVATIVE | Kinds::ACCENT) {
                self.operators.push(on.name);
            } else {
                self.has_index = true;
            }
        }
        for argument in bare(cx, form).arguments().filter(|argument| !argument.is_number()) {
            self.is_listed = true;
            match argument.is_leaf() && cx.is(argument, Kind::Coordinate) {
                true => self.coordinates.push(argument.detached()),
                false => self.has_open_argument = true,
            }
        }
        if form.is_leaf() && cx.is(form, Kind::Coordinate) {
            self.coordinate = (!self.is_listed).then(|| form.clone());
            self.coordinates.push(form.clone());
            self.is_listed = true;
        }
        if form.is_leaf() && form.name.text() == "\\pi" {
            self.is_listed = true;
        }
    }

    /// It varies under partial derivatives, unless the family is used as a flat space is: with
    /// gamma matrices, an epsilon tensor, or a raised derivative.
    pub fn of_unnamed_metric(
        survey: &Survey,
        families: &Families,
        number: usize,
        family: &Family,
    ) -> Self {
        let is_raised = |index: &Expr| families.side(survey, index) == Side::upper(number);
        let partials =
            || survey.operators.iter().filter(|(_, found)| found.kind == Kind::PartialDerivative);
        let is_flat =
            family.is_flat || partials().any(|(_, found)| found.indices.iter().any(is_raised));
        Self {
            // A vielbein is a field like any other.
            is_listed: !family.has_vielbein,
            operators: partials().filter(|_| !is_flat).map(|(name, _)| *name).collect(),
            is_unnamed_metric: true,
            ..Self::default()
        }
    }

    pub fn is_constant(&self) -> bool {
        self.is_listed
            && self.operators.is_empty()
            && !(self.names_variables() || self.has_index || self.has_open_argument)
    }

    pub fn names_variables(&self) -> bool {
        !self.coordinates.is_empty()
    }
}

impl Model {
    /// Whether `object` varies in `direction`, when the index of that has the value at `place`.
    pub fn varies(&self, object: usize, direction: Direction, place: usize) -> bool {
        let dependence = &self.objects.all[object].dependence;
        let is_strict = self.premises.constants != Constants::Undeclared;
        let is_metric = || self.objects.metrics.iter().any(|metric| metric.frame == object);
        if (self.premises.constants == Constants::Metrics && is_metric())
            || (!is_strict && dependence.is_unnamed_metric)
        {
            return false;
        }
        if !dependence.is_listed || dependence.has_open_argument {
            return is_strict || dependence.has_open_argument;
        }
        // A derivative that is defined through others makes a field of what depends on it.
        let covers = |name: &Name| {
            self.survey.operators.get_index_of(name) == Some(direction.operator)
                || self.survey.defined_operators.contains(name)
                || self.survey.connection_of(*name).is_some()
        };
        if dependence.operators.iter().any(covers) {
            return true;
        }
        match self.variable(direction, place) {
            Some(variable) if !variable.is_number() => {
                dependence.coordinates.contains(variable) || (dependence.has_index && is_strict)
            }
            _ if dependence.has_index => is_strict || direction.side.is_some(),
            // Nobody has said that this direction is not one of the coordinates.
            _ => is_strict && dependence.names_variables(),
        }
    }

    /// The coordinate or number that the direction is, if it has a name.
    pub fn variable(&self, direction: Direction, place: usize) -> Option<&Expr> {
        match direction.side {
            Some(side) if side.is_upper => None,
            Some(side) => self.families[side.family].values.get(place),
            None => self.survey.operators[direction.operator].variable.as_ref(),
        }
    }

    /// Whether the way in which the question is written suggests that its metric is constant:
    /// Cadabra then moves indices through derivatives without asking.
    pub fn suggests_constant_metric(&self) -> bool {
        let mut named = self.objects.metrics.iter().filter(|metric| !metric.names.is_empty());
        let has_raised = self
            .survey
            .operators
            .values()
            .flat_map(|found| &found.indices)
            .any(|index| index.role == Role::Upper);
        let has_bianchi =
            self.objects.all.iter().any(|object| !object.symmetries.bianchi.is_empty());
        !self.survey.operators.is_empty()
            && self.survey.connections.is_empty()
            && named.any(|metric| {
                has_raised || has_bianchi || self.families[metric.family].position == Position::Free
            })
    }

    pub(super) fn doubt_dependence(&self) {
        let is_lenient = self.premises.constants == Constants::Undeclared;
        for sighting in self.survey.sightings() {
            let tensor = &sighting.whole;
            let is_variable = |index: &Expr| {
                index.is_like(tensor)
                    && self.families[self.families.of(&self.survey, index)].size != Size::Lone
                    && !self.survey.indices[self.survey.index_number(index)].is_value
            };
            if self
                .survey
                .operators
                .values()
                .any(|operator| operator.indices.iter().any(is_variable))
            {
                self.doubt
                    .note(format_args!("whether {} is an index or a coordinate", quoted(tensor)));
            }
            let is_marked = *tensor != sighting.bare || sighting.bare.arguments().next().is_some();
            if is_lenient && (is_marked || sighting.class == Class::Vielbein) {
                self.doubt
                    .note(format_args!("when Cadabra takes {} to be constant", quoted(tensor)));
            }
        }
    }
}
