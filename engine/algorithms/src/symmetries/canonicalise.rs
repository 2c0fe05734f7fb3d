//! Bringing each term to the least arrangement of its indices that its symmetries allow.

use std::sync::Mutex;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::catalogue::{Occupants, is_trace_of_traceless_matrix};
use super::monomial::Monomial;

use cdbls_symmetry::{Minimiser, Outcome};
use cdbls_tensor::algorithm::{Algorithm, Example, Fact, Keeps};
use cdbls_tensor::walk::{Place, Sweep};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, clean, commute};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "canonicalise",
    help: "Rearranges the indices of each term into a standard form, using the symmetries of its tensors, the exchange \
           of identical factors and the renaming of dummies. Factors keep their order: call `sort_product` first.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::RaisesAndLowersDummies],
    example: Example(
        &[
            "F_{a b}::AntiSymmetric.",
            "ex := F_{b a} u_{b} + F_{c d} u_{c} u_{d} w_{a}.",
            "canonicalise(ex);",
        ],
        "-F_{a b} u_{b}",
    ),
    apply: |call| Canonicaliser::default().sweep(call.cx, call.expr, call.sweep),
};

/// A worker forgets what it has seen after this many factors and shapes, to bound its memory.
const MOST_CACHED: usize = 1 << 16;

/// Whether `node` is a product, or a tensor that is no factor of one.
pub fn is_monomial(node: &Expr, place: &Place) -> bool {
    use Name as N;
    !matches!(node.name, N::SUM | N::POWER | N::LIST | N::EQUALS | N::ARROW)
        && !place.parent_is(N::PRODUCT)
}

/// What the threads of one step have learnt, kept from term to term.
#[derive(Default)]
pub struct Canonicaliser {
    workers: [Mutex<Option<Box<Worker>>>; 32],
}

impl Canonicaliser {
    pub fn sweep(&self, cx: &Context, expr: &Expr, sweep: Sweep) -> Result<Expr> {
        sweep.inside_out(cx, expr, &|node| !node.is_leaf() && !node.is_index(), &|node, place| {
            if is_trace_of_traceless_matrix(cx, node) {
                return Ok(Some(Expr::zero()));
            }
            // An accent shows the symmetry of its tensor, which Cadabra does not treat on its own
            // first.
            let is_accented = || {
                node.name != Name::PRODUCT
                    && place.parent().is_some_and(|parent| cx.is(parent, Kinds::ACCENT))
            };
            if !node.has_indices() || !is_monomial(node, place) || is_accented() {
                return Ok(None);
            }
            let own =
                &self.workers[rayon::current_thread_index().unwrap_or(0) % self.workers.len()];
            let mut worker = own.lock().expect("no panic under this lock");
            worker.take_if(|worker| worker.monomial.cached() > MOST_CACHED);
            worker.get_or_insert_default().term(cx, node)
        })
    }
}

#[derive(Default)]
struct Worker {
    monomial: Monomial,
    minimiser: Minimiser,
    /// The results for tensors that stand alone, mostly under derivatives, where they recur.
    lone: FxHashMap<Expr, Option<Expr>>,
}

struct Rearranged {
    /// 1, -1 or 0.
    sign: Number,
    factors: SmallVec<[Expr; 16]>,
}

impl Worker {
    fn term(&mut self, cx: &Context, term: &Expr) -> Result<Option<Expr>> {
        // Some algorithms leave `\delta_{1 2}` standing. As in Cadabra, it gets its value if it is
        // alone.
        if term.children().iter().all(Expr::is_number) && cx.is(term, Kind::KroneckerDelta) {
            let evaluated = clean::top(cx, term)?;
            if evaluated.is_number() {
                return Ok(Some(evaluated));
            }
        }
        if term.name == Name::PRODUCT {
            let Some(Rearranged { sign, factors }) = self.rearranged(cx, term.children())? else {
                return Ok(None);
            };
            return Ok(Some(term.with_children(factors).scaled(&sign)));
        }
        let tensor = term.detached().with_coefficient(Number::ONE);
        let result = match self.lone.get(&tensor) {
            Some(known) => known.clone(),
            None => {
                let result = self.rearranged(cx, std::slice::from_ref(&tensor))?;
                let result = result.map(|Rearranged { sign, mut factors }| {
                    factors.pop().unwrap_or_default().scaled(&sign)
                });
                self.lone.entry(tensor).or_insert(result).clone()
            }
        };
        Ok(result.map(|result| result.scaled(&term.coefficient)))
    }

    /// `None` if nothing changes.
    fn rearranged(&mut self, cx: &Context, factors: &[Expr]) -> Result<Option<Rearranged>> {
        let zero = || Ok(Some(Rearranged { sign: Number::ZERO, factors: SmallVec::new() }));
        let monomial = &mut self.monomial;
        let matters =
            |&at: &usize| factors[at].has_indices() || !commute::commutes_freely(cx, &factors[at]);
        let places: SmallVec<[usize; 16]> = (0..factors.len()).filter(matters).collect();
        monomial.read(cx, places.iter().map(|&at| &factors[at]))?;
        if monomial.forms().any(|form| form.is_opaque) {
            return Ok(None);
        }
        if monomial.forms().any(|form| form.vanishes) {
            return zero();
        }
        let group = monomial.label(cx)?;
        let outcome =
            self.minimiser
                .minimise(&group, &monomial.labels, &mut monomial.word, &|| cx.check_interrupt())?;
        if outcome == Outcome::Zero {
            return zero();
        }

        let mut labels = monomial.word.iter();
        let mut result: SmallVec<[Expr; 16]> = SmallVec::new();
        for (&at, &factor) in places.iter().zip(&monomial.factors) {
            let old = &monomial.catalogue.factors[factor].occupants;
            let new: Occupants =
                labels.by_ref().take(old.len()).map(|&label| monomial.meanings[label]).collect();
            if new != *old {
                result.extend(factors[result.len()..at].iter().cloned());
                result.push(monomial.catalogue.refilled(cx, factor, new));
            }
        }
        if result.is_empty() && outcome == Outcome::Plus {
            return Ok(None);
        }
        result.extend(factors[result.len()..].iter().cloned());
        Ok(Some(Rearranged { sign: outcome.sign().into(), factors: result }))
    }
}
