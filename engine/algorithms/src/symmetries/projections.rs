//! Products of tensors as vectors, in a space where all identities between them are linear
//! relations.
//!
//! Each factor is replaced by its Young projection, which keeps the value, and each term of the
//! result is minimised. The different monomials that remain are the axes.
//!
//! `R_{a b c d}` becomes `2/3 R_{a b c d} - 1/3 R_{a d b c} + 1/3 R_{a c b d}`, a vector with three
//! entries. The vectors of `R_{a b c d}`, `R_{a c d b}` and `R_{a d b c}` add up to zero, which is
//! the cyclic identity.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::catalogue::{Form, Numbering, Occupant, Purpose};
use super::monomial::Monomial;
use super::span::Vector;

use cdbls_symmetry::{Labels, Minimiser, Outcome, Permuted, SlotGroup, Young};
use cdbls_tensor::indices::{Renaming, classify};
use cdbls_tensor::{Context, Expr, Name, Number, Result};

/// Collects products, and then computes their vectors all at once, in parallel.
pub struct Projections {
    monomial: Monomial,
    minimiser: Minimiser,
    families: Numbering<Family>,
    /// The vector of each family and word, minimised without symmetries or with them.
    known: FxHashMap<(usize, Vec<usize>), Multiple>,
    jobs: Vec<Job>,
    /// By form.
    projectors: FxHashMap<usize, Projectors>,
}

/// Those projectors of one factor that say more than the slot group does.
type Projectors = Arc<[Vec<Permuted>]>;

/// A multiple of the vector with the given number.
#[derive(Clone, Copy)]
pub struct Multiple {
    pub vector: usize,
    /// 1, -1, or 0 for a product that is known to vanish; `vector` then means nothing.
    pub sign: i64,
}

/// Products of the same tensors with the same free indices. Within a family, the labels in the
/// slots, the *word*, determine the product.
#[derive(PartialEq, Eq, Hash)]
struct Family {
    skeletons: Vec<usize>,
    fixed: Vec<Occupant>,
    labels: Labels,
}

struct Job {
    family: usize,
    word: Vec<usize>,
    group: Arc<SlotGroup>,
    projectors: Vec<FactorProjectors>,
}

struct FactorProjectors {
    /// Where the slots of the factor begin, among those of the product.
    first_slot: usize,
    all: Projectors,
}

/// One projector, and the first slot of the factor that it acts on.
#[derive(Clone, Copy)]
struct Step<'a> {
    first: usize,
    projector: &'a [Permuted],
}

impl Projections {
    pub fn new(tableaux_are_summed: bool) -> Self {
        Self {
            monomial: Monomial::new(Purpose::Comparing { tableaux_are_summed }),
            minimiser: Minimiser::default(),
            families: Numbering::default(),
            known: FxHashMap::default(),
            jobs: Vec::new(),
            projectors: FxHashMap::default(),
        }
    }

    /// A number for each of `factors`, which is the same for factors that differ only in their
    /// indices.
    pub fn skeletons(&mut self, cx: &Context, factors: &[Expr]) -> Result<Vec<usize>> {
        let factors: Vec<_> =
            factors.iter().map(|factor| with_sealed_dummies_numbered(cx, factor)).try_collect()?;
        self.monomial.read(cx, &factors)?;
        Ok(self.monomial.forms().map(|form| form.skeleton).collect())
    }

    /// Asks for the vector of the product of `factors`, which hold no sum of tensors.
    pub fn add(&mut self, cx: &Context, factors: &[Expr]) -> Result<Multiple> {
        let skeletons = self.skeletons(cx, factors)?;
        if self.monomial.forms().any(|form| form.vanishes) {
            return Ok(Multiple { vector: 0, sign: 0 });
        }
        let group = self.monomial.label(cx)?;
        let Monomial { labels, meanings, word, .. } = &self.monomial;
        let fixed = meanings[..labels.fixed].to_vec();
        let family =
            self.families.insert_full(Family { skeletons, fixed, labels: labels.clone() }).0;

        // Raising and lowering a dummy can hide a tensor's declared symmetry, so the product is
        // also looked for as it is written.
        let mut keys = Vec::new();
        for group in [&SlotGroup::trivial(word.len()), &*group] {
            let mut word = word.clone();
            let sign =
                self.minimiser.minimise(group, labels, &mut word, &|| cx.check_interrupt())?.sign();
            keys.push(((family, word), sign));
        }
        let (minimised, sign) = keys[1].clone();
        if sign == 0 {
            return Ok(Multiple { vector: 0, sign });
        }
        let found =
            keys.iter().find_map(|(key, sign)| self.known.get(key).map(|known| known.times(*sign)));
        let multiple = match found {
            Some(found) => found,
            None => {
                let projectors = self.current_projectors(cx)?;
                self.jobs.push(Job { family, word: minimised.1, group, projectors });
                Multiple { vector: self.jobs.len() - 1, sign }
            }
        };
        for (key, sign) in keys {
            self.known.entry(key).or_insert(multiple.times(sign));
        }
        Ok(multiple)
    }

    /// The vectors, by their number.
    pub fn finish(self, cx: &Context) -> Result<Vec<Vector>> {
        let work = self
            .jobs
            .iter()
            .map(|job| job.term_count().saturating_mul(job.word.len()))
            .fold(0, usize::saturating_add);
        let expansions = cx.map_parallel(&self.jobs, work, |job| {
            job.expand(cx, &self.families[job.family].labels)
        })?;
        let mut axes = Numbering::default();
        let vectors = self.jobs.iter().zip(expansions).map(|(job, expansion)| {
            let entries = expansion.into_iter().filter(|(_, weight)| !weight.is_zero());
            Vector(
                entries
                    .map(|(word, weight)| (axes.insert_full((job.family, word)).0, weight))
                    .collect(),
            )
        });
        Ok(vectors.collect())
    }

    fn current_projectors(&mut self, cx: &Context) -> Result<Vec<FactorProjectors>> {
        let catalogue = &self.monomial.catalogue;
        let mut all = Vec::new();
        let mut first_slot = 0;
        for &factor in &self.monomial.factors {
            let form = catalogue.form_of(factor);
            let projectors = match self.projectors.entry(catalogue.factors[factor].form) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(projectors_of(cx, form)?),
            };
            all.push(FactorProjectors { first_slot, all: projectors.clone() });
            first_slot += form.slots.len();
        }
        Ok(all)
    }
}

fn projectors_of(cx: &Context, form: &Form) -> Result<Projectors> {
    let size = form.slots.len();
    let mixed = form.tableaux.iter().filter(|tableau| tableau.is_mixed());
    let short = mixed.map(|tableau| tableau.short_projector(size, &|| cx.check_interrupt()));
    let mut projectors: Vec<_> = short.try_collect()?;
    if !form.summands.is_empty() {
        let parts = form.summands.iter().map(|tableau| summand_operator(cx, form, tableau));
        projectors.push(parts.flatten_ok().try_collect()?);
    }
    Ok(projectors.into())
}

fn summand_operator(cx: &Context, form: &Form, tableau: &Young) -> Result<Vec<Permuted>> {
    if tableau.is_built_in_stages() {
        cx.warn(format!(
            "meld: as in Cadabra, the part of `{}` for the tableau {:?} is projected box by box, so it \
             need not be antisymmetric in the columns.",
            form.example.name, tableau.rows
        ));
    }
    cx.check_terms((1..=tableau.slots().count()).fold(1, usize::saturating_mul))?;
    tableau.summand_operator(form.slots.len(), &|| cx.check_interrupt())
}

/// The vectors of sums of products.
pub fn vectors(cx: &Context, polynomials: &[&Expr]) -> Result<Vec<Vector>> {
    let mut projections = Projections::new(false);
    let mut add = |term: &Expr| {
        let (number, factors) = term.split_factors();
        Ok((number, projections.add(cx, &factors)?))
    };
    let sums: Vec<Vec<_>> = polynomials
        .iter()
        .map(|sum| sum.terms().iter().map(&mut add).collect::<Result<_>>())
        .try_collect()?;
    let vectors = projections.finish(cx)?;
    Ok(sums.into_iter().map(|terms| combination(&vectors, terms)).collect())
}

/// The weighted sum of some of `vectors`.
pub fn combination(
    vectors: &[Vector],
    terms: impl IntoIterator<Item = (Number, Multiple)>,
) -> Vector {
    let mut sum = Vector::default();
    for (weight, multiple) in terms.into_iter().filter(|(_, multiple)| multiple.sign != 0) {
        sum.add_multiple(&(&weight * &multiple.sign.into()), &vectors[multiple.vector]);
    }
    sum
}

/// `expr` with standard names for the dummies in its functions and powers, which are no slots of
/// it.
fn with_sealed_dummies_numbered(cx: &Context, expr: &Expr) -> Result<Expr> {
    if !expr.arguments().any(Expr::has_indices) {
        return Ok(expr.clone());
    }
    let is_sealed = !cx.inherits_indices(expr);
    let numbered = |child: &Expr| {
        let mut renaming = Renaming::default();
        if is_sealed && !child.is_index() {
            for (number, dummy) in (0..).zip(classify(cx, child)?.dummies) {
                // No user can write this name. Each set keeps its own, as sets differ in range.
                let set = cx.index_set(dummy).map_or(Name::EMPTY, |set| set.name);
                let name = format!("{set} {:?} {number}", cx.own_range(dummy));
                renaming.insert(dummy, Expr::symbol(Name::new(&name)));
            }
        }
        Ok(renaming.apply(cx, &with_sealed_dummies_numbered(cx, child)?))
    };
    Ok(expr.with_children(expr.children().iter().map(numbered).collect::<Result<Vec<_>>>()?))
}

impl Multiple {
    pub fn times(self, sign: i64) -> Self {
        Self { sign: self.sign * sign, ..self }
    }
}

impl Job {
    fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        self.projectors.iter().flat_map(|factor| {
            factor.all.iter().map(|projector| Step { first: factor.first_slot, projector })
        })
    }

    fn term_count(&self) -> usize {
        self.steps().map(|step| step.projector.len()).fold(1, usize::saturating_mul)
    }

    fn expand(&self, cx: &Context, labels: &Labels) -> Result<FxHashMap<Vec<usize>, Number>> {
        cx.check_terms(self.term_count())?;
        let steps = self.steps().collect_vec();
        let mut totals: FxHashMap<Vec<usize>, Number> = FxHashMap::default();
        let mut minimiser = Minimiser::default();
        let mut pending = vec![(0, self.word.clone(), Number::ONE)];
        while let Some((step, mut word, weight)) = pending.pop() {
            if let Some(&Step { first, projector }) = steps.get(step) {
                pending.extend(projector.iter().map(|permuted| {
                    let mut moved = word.clone();
                    permuted
                        .sources
                        .iter()
                        .enumerate()
                        .for_each(|(slot, source)| moved[first + slot] = word[first + source]);
                    (step + 1, moved, &weight * &permuted.weight.clone().into())
                }));
                continue;
            }
            let outcome =
                minimiser.minimise(&self.group, labels, &mut word, &|| cx.check_interrupt())?;
            if outcome != Outcome::Zero {
                let total = totals.entry(word).or_insert(Number::ZERO);
                *total = &*total + &(&weight * &outcome.sign().into());
            }
        }
        Ok(totals)
    }
}
