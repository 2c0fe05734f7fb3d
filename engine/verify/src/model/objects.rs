//! The things that get random components, and which written tensors are the same thing.

use cdbls_tensor::{Context, Expr, Kind, Name, Result, Role};
use itertools::Itertools;
use smallvec::SmallVec;

use super::dependence::Dependence;
use super::families::{Families, Relation, Side, Size};
use super::head::bare;
use super::survey::{Class, Identity, Numbered, Sighting, Survey, declared, levelled};
use super::symmetries::Symmetries;
pub use super::symmetries::{Rows, Traceless};
use super::{Doubt, quoted, refusal};

pub type Sides = SmallVec<[Side; 8]>;

pub struct Objects {
    pub all: Vec<Object>,
    /// For each spelling of the survey that is an ordinary tensor.
    pub uses: Vec<Option<Use>>,
    pub metrics: Vec<Metric>,
    /// For each spelling that is a metric, its number in `metrics`.
    pub metric_of: Vec<Option<usize>>,
}

#[derive(Default)]
pub struct Object {
    /// The ways in which it is written. The first is shown in messages.
    pub forms: Vec<Expr>,
    /// The number of its slots, without those of a matrix that has no explicit form.
    pub written_rank: usize,
    pub symmetries: Symmetries,
    pub dependence: Dependence,
    /// Whether its components are drawn in an orthonormal frame, where a trace is a plain sum.
    pub is_framed: bool,
    /// Otherwise: which slots are upper when its components are drawn. A metric gives the other
    /// positions.
    pub home: SmallVec<[bool; 8]>,
    /// The family of its implicit indices.
    pub space: Option<usize>,
    pub spinor: Option<Spinor>,
    pub is_stand_in: bool,
}

#[derive(Clone, Copy)]
pub struct Spinor {
    pub is_majorana: bool,
    /// Whether a Weyl spinor is positive.
    pub chirality: Option<bool>,
    pub is_conjugate: bool,
}

/// How one spelling fills the slots of its object.
pub struct Use {
    pub object: usize,
    pub sources: SmallVec<[Source; 8]>,
    pub sides: Sides,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// The written index of this number.
    Written(usize),
    Row,
    Column,
}

/// A metric is `e e^T`, for a random square matrix `e`. So it comes with an orthonormal frame.
pub struct Metric {
    pub family: usize,
    /// Its accents and name; none if the question has no metric for its family.
    pub names: SmallVec<[Name; 2]>,
    /// The object `e`.
    pub frame: usize,
}

impl Objects {
    pub fn new(cx: &Context, survey: &Survey, families: &Families, doubt: &Doubt) -> Result<Self> {
        let mut objects =
            Self { all: Vec::new(), uses: Vec::new(), metrics: Vec::new(), metric_of: Vec::new() };
        let mut numbers: Numbered<(Identity, Sides), ()> = Numbered::default();
        for (spelling, sighting) in &survey.tensors {
            if sighting.class != Class::Ordinary {
                objects.uses.push(None);
                continue;
            }
            let mut found = slots(survey, families, sighting);
            let mut identity = spelling.identity.clone();
            let mut form = sighting.whole.clone();
            if let Some((explicit, _)) =
                sighting.implicit.as_ref().and_then(|found| found.explicit.as_ref())
            {
                identity.names.pop();
                identity.names.push(explicit.name);
                form = explicit.clone();
            }
            let is_conjugate = identity.is_conjugate;
            let sides =
                found.sides.iter().map(|side| families.told_apart(*side)).sorted().collect();
            found.object = numbers.insert_full((identity, sides), ()).0;
            if found.object == objects.all.len() {
                let written_rank = bare(cx, &form).indices().count();
                objects.all.push(Object { written_rank, ..Object::default() });
            }
            objects.all[found.object].add(cx, families, sighting, form, is_conjugate);
            objects.uses.push(Some(found));
        }
        for number in 0..objects.all.len() {
            let uses =
                objects.uses.iter().flatten().filter(|found| found.object == number).collect_vec();
            objects.all[number].finish(cx, survey, families, &uses, doubt)?;
        }
        objects.add_metrics(cx, survey, families);
        Ok(objects)
    }

    /// The metric that raises and lowers the indices of a family.
    pub fn main_metric(&self, family: usize) -> usize {
        let own = self.metrics.iter().enumerate().filter(|(_, metric)| metric.family == family);
        own.min_by_key(|(_, metric)| metric.names.len()).map_or(0, |(number, _)| number)
    }

    pub fn has_rival_metrics(&self, family: usize) -> bool {
        self.metrics
            .iter()
            .filter(|metric| metric.family == family && metric.names.len() == 1)
            .count()
            > 1
    }

    fn add_metrics(&mut self, cx: &Context, survey: &Survey, families: &Families) {
        self.metric_of = vec![None; survey.tensors.len()];
        let is_lone_inverse = |sighting: &Sighting| {
            cx.is(&sighting.bare, Kind::InverseMetric)
                && !cx.is(&levelled(&sighting.bare, Role::Lower), Kind::Metric)
        };
        let written = survey
            .tensors
            .iter()
            .enumerate()
            .filter(|(_, (_, found))| found.class == Class::Metric);
        // An inverse that has a name of its own belongs to a metric that came before.
        for (number, (spelling, sighting)) in
            written.sorted_by_key(|(_, (_, found))| is_lone_inverse(found))
        {
            let family = families.of(survey, bare_index(sighting));
            // In `\bar{g}_{a b}` the letter is an argument.
            let Identity { names, arguments, .. } = &spelling.identity;
            let names = &names
                .iter()
                .copied()
                .chain(arguments.iter().map(|part| part.name))
                .collect::<SmallVec<_>>();
            let own = || self.metrics.iter().positions(|metric| metric.family == family);
            let known = own().find(|at| self.metrics[*at].names == *names).or_else(|| {
                own().exactly_one().ok().filter(|_| is_lone_inverse(sighting) && names.len() == 1)
            });
            let metric = known
                .unwrap_or_else(|| self.add_metric(family, names.clone(), Dependence::default()));
            let frame = &mut self.all[self.metrics[metric].frame];
            frame.forms.push(sighting.whole.clone());
            frame.dependence.add(cx, survey, &sighting.whole);
            frame.symmetries.is_diagonal |=
                !declared(cx, &sighting.whole, Kind::Diagonal).is_empty();
            self.metric_of[number] = Some(metric);
        }
        for (number, family) in families.iter().enumerate() {
            if self.metrics.iter().all(|metric| metric.family != number) {
                let dependence = Dependence::of_unnamed_metric(survey, families, number, family);
                self.add_metric(number, SmallVec::new(), dependence);
            }
        }
    }

    fn add_metric(
        &mut self,
        family: usize,
        names: SmallVec<[Name; 2]>,
        dependence: Dependence,
    ) -> usize {
        self.metrics.push(Metric { family, names, frame: self.all.len() });
        self.all.push(Object { written_rank: 2, dependence, ..Object::default() });
        self.metrics.len() - 1
    }
}

fn bare_index(sighting: &Sighting) -> &Expr {
    sighting.bare.indices().next().unwrap_or(&sighting.bare)
}

impl Families {
    /// What of a slot decides which components it reads: a metric or a vielbein takes care of the
    /// rest.
    pub fn told_apart(&self, side: Side) -> Side {
        let family = &self[side.family];
        Side { family: family.frame, is_upper: side.is_upper && family.relation == Relation::Loose }
    }
}

fn slots(survey: &Survey, families: &Families, sighting: &Sighting) -> Use {
    let mut found = Use { object: 0, sources: SmallVec::new(), sides: Sides::new() };
    let mut add = |source, side| {
        found.sources.push(source);
        found.sides.push(side);
    };
    let implicit = sighting.implicit.as_ref();
    if let Some((form, hidden)) = implicit.and_then(|implicit| implicit.explicit.as_ref()) {
        for (at, index) in form.children().iter().enumerate().filter(|(_, child)| child.is_index())
        {
            let written = || sighting.bare.indices().position(|own| own.is_same_index(index));
            let source = match hidden.iter().position(|place| *place == at) {
                Some(0) => Source::Row,
                Some(_) => Source::Column,
                None => Source::Written(written().unwrap_or(0)),
            };
            add(source, families.side(survey, index));
        }
        return found;
    }
    for (number, index) in sighting.bare.indices().enumerate() {
        add(Source::Written(number), families.side(survey, index));
    }
    if let Some(space) = families.space(sighting) {
        add(Source::Row, Side::lower(space));
        if implicit.is_some_and(|implicit| implicit.has_column) {
            add(Source::Column, Side::lower(space));
        }
    }
    found
}

impl Object {
    fn add(
        &mut self,
        cx: &Context,
        families: &Families,
        sighting: &Sighting,
        form: Expr,
        is_conjugate: bool,
    ) {
        if form != sighting.whole {
            self.forms.push(form);
        }
        self.forms.push(sighting.whole.clone());
        self.space = self.space.or(families.space(sighting));
        self.is_stand_in |= sighting.implicit.as_ref().is_some_and(|implicit| implicit.is_stand_in);
        let spinors = declared(cx, &sighting.whole, Kind::Spinor);
        self.spinor =
            spinors.first().and_then(|found| found.property.spinor()).map(|spinor| Spinor {
                is_majorana: spinor.majorana,
                chirality: spinor.weyl.then_some(spinor.positive_chirality),
                is_conjugate,
            });
    }

    fn finish(
        &mut self,
        cx: &Context,
        survey: &Survey,
        families: &Families,
        uses: &[&Use],
        doubt: &Doubt,
    ) -> Result<()> {
        let shown = self.forms[0].clone();
        let sides = &uses[0].sides;
        let has = |relation| sides.iter().any(|side| families[side.family].relation == relation);
        let mut forms = self.forms.clone();
        if has(Relation::Tied) && !has(Relation::Loose) {
            // What is declared in one position holds in the others, too.
            forms.extend([Role::Lower, Role::Upper].map(|role| levelled(&shown, role)));
        }
        self.symmetries = Symmetries::of(cx, survey, families, &forms, self.written_rank, doubt)?;
        for form in &self.forms {
            self.dependence.add(cx, survey, form);
        }

        self.is_framed = self.symmetries.traceless.is_some()
            || sides.iter().any(|side| families[side.family].has_vielbein);
        self.choose_home(cx, uses);
        let is_curved = has(Relation::Tied);
        if !self.symmetries.bianchi.is_empty()
            && ((self.is_framed && is_curved) || self.dependence.names_variables())
        {
            doubt.note(format_args!(
                "the Bianchi identity of {} together with its other properties",
                quoted(&shown)
            ));
        }
        if self.symmetries.is_diagonal && is_curved && (self.is_framed || uses.len() > 1) {
            doubt.note(format_args!("in which positions {} is diagonal", quoted(&shown)));
        }
        if !bare(cx, &shown).arguments().all(|argument| argument.is_leaf()) || shown.has_wildcards()
        {
            doubt.note(format_args!("how {} depends on its parts", quoted(&shown)));
        }
        let has_lone_slots = sides.iter().any(|side| families[side.family].size == Size::Lone);
        if self.is_framed
            && has_lone_slots
            && self.symmetries.traceless.is_some()
            && !self.symmetries.tableaux.is_empty()
        {
            return Err(refusal(&shown, "it is traceless, and its indices have no known range"));
        }
        Ok(())
    }

    /// The positions in which it is first met with a `Depends`, or else first met. Slots that a
    /// symmetry exchanges must stand alike, and a Bianchi identity needs them low, like the
    /// derivative.
    fn choose_home(&mut self, cx: &Context, uses: &[&Use]) {
        let declared_at = self.forms.iter().position(|form| cx.is(form, Kind::Depends));
        let chosen = uses.get(declared_at.unwrap_or(0)).unwrap_or(&uses[0]);
        self.home = chosen.sides.iter().map(|side| side.is_upper).collect();
        for rows in &self.symmetries.tableaux {
            let is_upper = self.symmetries.bianchi.is_empty()
                && rows.iter().flatten().all(|slot| self.home[*slot]);
            rows.iter().flatten().for_each(|slot| self.home[*slot] = is_upper);
        }
    }
}
