//! Did that step keep the value?

use cdbls_tensor::{Context, Error, ErrorKind, Expr, Name, Result};
use itertools::Itertools;

use super::dimensions::Reach;
use super::{Question, Witness, adds_up_to_zero, reason, summands};
use crate::arithmetic::residue::Residue;
use crate::arithmetic::work::{Budget, Work};
use crate::model::dependence::Constants;
use crate::model::families::Size;
use crate::model::head::is_statement;
use crate::model::survey::{Class, Numbered};
use crate::model::{Premises, quoted};

/// A step that took less work than this is tried again in one more dimension.
const LITTLE_WORK: u64 = 1_500_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Same,
    /// Certain. With a counter-example, in words.
    Different(String),
    /// Why not, with the object that is the cause.
    Unjudged(String),
}

/// What a step may rely on, besides the declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// Nothing: under a derivative, all is a field that is not declared constant.
    Fields,
    /// Cadabra's convention that what has no `Depends` is constant.
    OnlyDepends,
    /// That a plain derivative is the Levi-Civita one, with the Riemann tensor for its curvature.
    /// A claim is also tested in every dimension, as far as the budget goes.
    Claim,
}

/// Equations, rules and lists are compared side by side. Fails only if it is interrupted.
pub fn compare(
    cx: &Context,
    before: &Expr,
    after: &Expr,
    reading: Reading,
    budget: Budget,
) -> Result<Verdict> {
    Comparison { cx, work: &Work::new(cx, budget), reading }.statements(before, after)
}

struct Comparison<'a> {
    cx: &'a Context<'a>,
    work: &'a Work<'a>,
    reading: Reading,
}

/// The terms that only one side has: first those of the input, then minus those of the result.
struct Difference {
    terms: Vec<Expr>,
    from_input: usize,
}

/// What one set of premises makes of a difference.
struct Finding {
    counter_example: Option<String>,
    has_derivatives: bool,
    suggests_constant_metric: bool,
    has_several_sets: bool,
    /// A tensor with two indices that only the result has, as `rewrite_indices` brings in.
    new_tensor: Option<String>,
}

impl Comparison<'_> {
    fn statements(&self, before: &Expr, after: &Expr) -> Result<Verdict> {
        if before == after {
            return Ok(Verdict::Same);
        }
        if !is_statement(before.name) && !is_statement(after.name) {
            return self
                .quantities(&Difference::new(before, after))
                .or_else(|error| reason(error).map(Verdict::Unjudged));
        }
        if before.name != after.name || before.children().len() != after.children().len() {
            return Ok(Verdict::Unjudged(format!(
                "{} has not the parts of {}",
                quoted(after),
                quoted(before)
            )));
        }
        let mut verdict = Verdict::Same;
        for (this, that) in before.children().iter().zip(after.children()) {
            match self.statements(this, that)? {
                Verdict::Same => {}
                different @ Verdict::Different(_) => return Ok(different),
                unjudged => verdict = unjudged,
            }
        }
        Ok(verdict)
    }

    /// The value is kept if it is kept under any premises that the reading allows.
    fn quantities(&self, difference: &Difference) -> Result<Verdict> {
        if difference.terms.is_empty() {
            return Ok(Verdict::Same);
        }
        let with = |constants| Premises { constants, ..Premises::default() };
        let is_same = |premises| {
            Ok::<_, Error>(self.finding(difference, premises)?.counter_example.is_none())
        };
        let lenient =
            (self.reading == Reading::OnlyDepends).then(|| is_same(with(Constants::Undeclared)));
        if lenient == Some(Ok(true)) {
            return Ok(Verdict::Same);
        }
        let strict = self.finding(difference, Premises::default());
        let is_open = strict
            .as_ref()
            .map_or(true, |found| found.counter_example.is_some() && found.has_derivatives);
        let guess = Premises { guesses_connection: true, ..Premises::default() };
        if self.reading == Reading::Claim && is_open && is_same(guess)? {
            return Ok(Verdict::Same);
        }
        let strict = strict?;
        let Some(counter_example) = strict.counter_example else { return Ok(Verdict::Same) };
        lenient.transpose()?;
        if let Some(tensor) = strict.new_tensor.filter(|_| self.reading == Reading::OnlyDepends) {
            return Ok(Verdict::Unjudged(format!(
                "{tensor} is not declared a metric or a vielbein"
            )));
        }
        if strict.suggests_constant_metric && is_same(with(Constants::Metrics))? {
            return Ok(Verdict::Unjudged(
                "it keeps the value only if the metric is constant".into(),
            ));
        }
        let merged = Premises { merges_sets: true, ..Premises::default() };
        if strict.has_several_sets
            && is_same(merged).or_else(|error| reason(error).map(|_| false))?
        {
            return Ok(Verdict::Unjudged(
                "it keeps the value only if its index sets are the same".into(),
            ));
        }
        Ok(Verdict::Different(counter_example))
    }

    fn finding(&self, difference: &Difference, premises: Premises) -> Result<Finding> {
        let question =
            Question::new(self.cx, self.work, &difference.terms, &Expr::empty(), premises)?;
        let start = self.work.spent();
        let small = [0, 1].map(|extra| question.small(Reach::Open, extra));
        let mut witness = match question.witness_in(&small[0]) {
            Err(pole) if *pole.kind() == ErrorKind::Runtime => {
                question.witness((1..4).map(|extra| question.small(Reach::Open, extra)))?
            }
            found => found?,
        };
        let further = match self.reading {
            _ if witness.is_some() => Vec::new(),
            Reading::Claim => question.every_dimension(Reach::Open),
            _ if self.work.spent() - start < LITTLE_WORK => small[1..].to_vec(),
            _ => Vec::new(),
        };
        match question.witness(further.into_iter().filter(|sizes| *sizes != small[0])) {
            Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Runtime) => {}
            found => witness = witness.or(found?),
        }
        Ok(Finding {
            counter_example: witness.map(|witness| question.counter_example(difference, &witness)),
            has_derivatives: !question.model.survey.operators.is_empty(),
            suggests_constant_metric: question.model.suggests_constant_metric(),
            has_several_sets: question
                .model
                .families
                .iter()
                .filter(|family| family.name.is_some())
                .count()
                > 1,
            new_tensor: question.new_tensor(difference).map(quoted),
        })
    }
}

impl Difference {
    fn new(before: &Expr, after: &Expr) -> Self {
        let mut surplus: Numbered<Expr, isize> = Numbered::default();
        for (side, count) in [(before, 1), (after, -1)] {
            for term in summands(side) {
                *surplus.entry(term).or_default() += count;
            }
        }
        let copies = |sign: isize| {
            let counts = surplus
                .iter()
                .map(move |(term, count)| (term, usize::try_from(count * sign).unwrap_or(0)));
            counts.flat_map(|(term, count)| std::iter::repeat_n(term.clone(), count))
        };
        let mut terms = copies(1).collect_vec();
        let from_input = terms.len();
        terms.extend(copies(-1).map(Expr::negated));
        Self { terms, from_input }
    }
}

impl Question<'_> {
    /// Terms that are multiples of each other and cancel are left out, so that the fault stands
    /// alone.
    fn counter_example(&self, difference: &Difference, witness: &Witness) -> String {
        let values = &witness.sample.terms;
        let likeness = |at: &usize| {
            let (word, number) = values[*at].first()?;
            let bare = *number * Residue::of(&difference.terms[*at].coefficient)?.inverse()?;
            Some((word.clone(), bare.min(-bare)))
        };
        let mut groups: Numbered<_, Vec<usize>> = Numbered::default();
        (0..values.len()).for_each(|at| groups.entry(likeness(&at)).or_default().push(at));
        let faulty = groups
            .into_values()
            .filter(|group| !adds_up_to_zero(group.iter().map(|at| &values[*at])));
        let (input, result): (Vec<usize>, Vec<usize>) =
            faulty.flatten().sorted().partition(|at| *at < difference.from_input);
        let shown = |places: &[usize], is_negated: bool| {
            let terms = places.iter().map(|at| difference.terms[*at].clone());
            let terms =
                terms.map(|term| if is_negated { term.negated() } else { term }).collect_vec();
            quoted(&if let [only] = &terms[..] {
                only.clone()
            } else {
                Expr::new(Name::SUM, terms)
            })
        };
        let place = self.place(witness);
        match (&input[..], &result[..]) {
            (_, []) => format!("{} is lost, but is not zero{place}", shown(&input, false)),
            ([], _) => format!("{} is new, but is not zero{place}", shown(&result, true)),
            _ => {
                let total = |places: &[usize]| {
                    places
                        .iter()
                        .filter_map(|at| values[*at].first())
                        .map(|(_, number)| *number)
                        .sum::<Residue>()
                };
                let ratio = total(&input)
                    .inverse()
                    .and_then(|inverse| (-total(&result) * inverse).as_ratio());
                let how = match ratio.filter(|ratio| !ratio.is_one()) {
                    Some(ratio) => format!("is {ratio} times as much"),
                    None => "has another value".into(),
                };
                format!(
                    "{} became {}, which {how}{place}",
                    shown(&input, false),
                    shown(&result, true)
                )
            }
        }
    }

    fn new_tensor(&self, difference: &Difference) -> Option<&Expr> {
        let input = &difference.terms[..difference.from_input];
        let is_old = |name: Name| {
            input
                .iter()
                .flat_map(Expr::descendants)
                .any(|part| part.name == name && part.has_indices())
        };
        let ordinary = self.model.survey.sightings().filter(|found| found.class == Class::Ordinary);
        let mut tensors = ordinary.map(|found| &found.bare);
        tensors.find(|tensor| {
            !input.is_empty() && tensor.indices().count() == 2 && !is_old(tensor.name)
        })
    }

    fn place(&self, witness: &Witness) -> String {
        let families = self.model.families.iter().zip(&witness.sizes.families);
        let mut spaces = families.filter(|(family, _)| {
            matches!(
                family.size,
                Size::Open | Size::Declared(_) | Size::Implied(_) | Size::Symbol { .. }
            )
        });
        match spaces.next() {
            Some((_, size)) => format!(" for random components in {size} dimensions"),
            None => " for random values".into(),
        }
    }
}
