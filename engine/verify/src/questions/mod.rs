//! The questions that the model answers.

pub mod compare;
mod dimensions;
pub mod relations;
pub mod zero;

use cdbls_tensor::{Context, Error, ErrorKind, Expr, Name, Result};
use itertools::Itertools;

use self::dimensions::Sizes;
use crate::arithmetic::residue::{Residue, Seed};
use crate::arithmetic::work::Work;
use crate::model::given::Definitions;
use crate::model::letters::Word;
use crate::model::survey::Numbered;
use crate::model::{Model, Premises, quoted};
use crate::network::Network;
use crate::point::Point;

/// How many points are tried when roots are involved. One in two could be zero by its choice of
/// signs.
const POINTS_WITH_ROOTS: u64 = 40;

/// How many points are tried to find one at which all roots exist.
const MOST_ATTEMPTS: u64 = 5000;

/// The least work that a node of an expression takes.
const LEAST_NODE_COST: usize = 60;

/// Some terms, ready to be given values.
struct Question<'a> {
    cx: &'a Context<'a>,
    work: &'a Work<'a>,
    /// As the user wrote them.
    written: &'a [Expr],
    /// With what `given` defines.
    terms: Vec<Expr>,
    model: Model,
    network: Network,
}

/// The value of each term at one point.
struct Sample {
    terms: Vec<Vec<(Word, Residue)>>,
    has_chosen_root: bool,
    has_chosen_i: bool,
}

/// A point at which the terms do not add up to zero.
struct Witness {
    sizes: Sizes,
    sample: Sample,
}

impl<'a> Question<'a> {
    fn new(
        cx: &'a Context<'a>,
        work: &'a Work<'a>,
        written: &'a [Expr],
        given: &Expr,
        premises: Premises,
    ) -> Result<Self> {
        let definitions = Definitions::new(cx, given)?;
        let build = || {
            let size: usize = written.iter().map(Expr::size).sum();
            work.check_affordable(size.saturating_mul(LEAST_NODE_COST))?;
            let terms: Vec<Expr> =
                written.iter().map(|term| definitions.applied(work, term)).try_collect()?;
            let metrics = definitions.metrics(work)?;
            let sides = metrics.iter().flat_map(|rule| [&rule.left, &rule.right]);
            let mut model =
                Model::new(cx, work, &terms.iter().chain(sides).cloned().collect_vec(), premises)?;
            if let Some(object) = definitions.redefined(&model.survey.connections) {
                model.doubt.note(format_args!(
                    "what the rule for {} means for its geometry",
                    quoted(object)
                ));
            }
            model.survey.defined_operators = definitions.operators().collect();
            if let Some(missed) = terms.iter().find_map(|term| definitions.missed(term)) {
                model.doubt.note(format_args!("what the given rules make of {}", quoted(missed)));
            }
            let network = Network::new(cx, work, &model, &terms, &metrics)?;
            Ok(Self { cx, work, written, terms, model, network })
        };
        build().map_err(|error| named(error, &Expr::new(Name::SUM, written.to_vec())))
    }

    /// The values at point number `point`.
    fn sample(&self, sizes: &Sizes, point: u64) -> Result<Sample> {
        let mut attempts = 0..MOST_ATTEMPTS;
        loop {
            let attempt = attempts.next();
            let seed = sizes.families.iter().fold(Seed(point), |seed, size| seed.and(*size as u64));
            match self.sample_at(sizes, seed.and(attempt.unwrap_or(MOST_ATTEMPTS))) {
                Err(error) if *error.kind() == ErrorKind::Value && attempt.is_some() => {}
                outcome => return outcome,
            }
        }
    }

    fn sample_at(&self, sizes: &Sizes, seed: Seed) -> Result<Sample> {
        let mut point =
            Point::new(&self.model, &self.network.tables, self.work, &sizes.families, seed);
        let mut terms = Vec::new();
        for (term, written) in self.network.terms.iter().zip(self.written) {
            let mut value = point.term(term).map_err(|error| named(error, written))?;
            value.retain(|(word, _)| {
                sizes.top_degree.is_none_or(|top| self.model.letters.degree_of(word) <= top)
            });
            value.sort_unstable();
            terms.push(value);
        }
        Ok(Sample {
            terms,
            has_chosen_root: point.has_chosen_root,
            has_chosen_i: point.has_chosen_i,
        })
    }

    /// `None` if the terms add up to zero in these dimensions.
    fn witness_in(&self, sizes: &Sizes) -> Result<Option<Witness>> {
        let sample = self.sample(sizes, 0)?;
        let is_zero = adds_up_to_zero(sample.terms.iter());
        for point in (1..POINTS_WITH_ROOTS).take_while(|_| sample.has_chosen_root) {
            if adds_up_to_zero(self.sample(sizes, point)?.terms.iter()) != is_zero {
                return Err(Error::not_implemented("the answer depends on which roots are meant"));
            }
        }
        match self.model.doubt.reason() {
            _ if is_zero => Ok(None),
            Some(reason) => Err(Error::not_implemented(reason)),
            None => Ok(Some(Witness { sizes: sizes.clone(), sample })),
        }
    }

    /// The first witness in any of these dimensions. Those in which the terms have a pole are
    /// passed over.
    fn witness(&self, dimensions: impl IntoIterator<Item = Sizes>) -> Result<Option<Witness>> {
        let mut outcome = Ok(None);
        let mut has_value = false;
        for sizes in dimensions {
            match self.witness_in(&sizes) {
                Ok(None) => has_value = true,
                Err(pole) if *pole.kind() == ErrorKind::Runtime => outcome = Err(pole),
                found => return found,
            }
        }
        if has_value { Ok(None) } else { outcome }
    }
}

fn adds_up_to_zero<'a>(terms: impl Iterator<Item = &'a Vec<(Word, Residue)>>) -> bool {
    let mut totals: Numbered<&Word, Residue> = Numbered::default();
    for (word, number) in terms.flatten() {
        *totals.entry(word).or_default() += *number;
    }
    totals.values().all(|total| total.is_zero())
}

/// The layers below the questions leave out the subject of a message, such as "divides by zero".
fn named(error: Error, subject: &Expr) -> Error {
    if error.message().starts_with('`') || *error.kind() == ErrorKind::Interrupted {
        return error;
    }
    let shown = if let [only] = subject.terms() { only } else { subject };
    error.prefixed(&format!("{} ", quoted(shown)))
}

/// The terms of `expr`, hidden ones included.
fn summands(expr: &Expr) -> Vec<Expr> {
    match expr.name {
        Name::SUM | Name::HIDDEN => {
            let terms = expr.children().iter().flat_map(summands);
            terms.map(|term| term.scaled(&expr.coefficient)).collect()
        }
        _ if expr.is_zero() => Vec::new(),
        _ => vec![expr.detached()],
    }
}

/// What an error means for a question that nobody is to be stopped by.
fn reason(error: Error) -> Result<String> {
    match error.kind() {
        ErrorKind::Interrupted => Err(error),
        _ => Ok(error.message().into()),
    }
}
