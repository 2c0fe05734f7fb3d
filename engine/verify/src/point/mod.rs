//! The value of a network at one random point, in given dimensions.
//!
//! Derivatives are never taken numerically. They are passed down to the tables by the rules of
//! Leibniz and of the chain, and there each derivative of each object is a random array of its own.
//! At one point that is all that can be asked of a field.

mod constants;
mod functions;
mod random;
mod traceless;
mod value;

use std::rc::Rc;

use cdbls_tensor::{Error, Result};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::value::{Total, Value, plain};
use crate::arithmetic::dense::{Contractor, Label, Labels, Shape, Tensor};
use crate::arithmetic::linear;
use crate::arithmetic::residue::{Residue, Seed};
use crate::arithmetic::work::Work;
use crate::model::Model;
use crate::model::dependence::Direction;
use crate::model::letters::Word;
use crate::network::node::{Form, Net, Node, Step, renamed};
use crate::network::tables::{Constant, Table, slots};
use crate::network::{Closing, Term};

const NODE_COST: usize = 100;

/// Derivatives that are still to be taken, the outermost first.
type Steps = SmallVec<[Step; 6]>;
type Closings = SmallVec<[Closing; 8]>;

pub struct Point<'a> {
    model: &'a Model,
    tables: &'a [Table],
    work: &'a Work<'a>,
    /// Of each family.
    sizes: &'a [usize],
    seed: Seed,
    contractor: Contractor<'a>,
    known: FxHashMap<(usize, SmallVec<[Direction; 4]>), Rc<Value>>,
    vectors: FxHashMap<Seed, Tensor>,
    /// Whether one of several roots was chosen, so that another choice might give another answer.
    pub has_chosen_root: bool,
    /// Likewise for the imaginary unit, whose sign matters only beside a fraction.
    pub has_chosen_i: bool,
}

impl<'a> Point<'a> {
    pub fn new(
        model: &'a Model,
        tables: &'a [Table],
        work: &'a Work<'a>,
        sizes: &'a [usize],
        seed: Seed,
    ) -> Self {
        Self {
            model,
            tables,
            work,
            sizes,
            seed,
            contractor: Contractor::new(work),
            known: FxHashMap::default(),
            vectors: FxHashMap::default(),
            has_chosen_root: false,
            has_chosen_i: false,
        }
    }

    /// The number that each word of letters is multiplied by. Zeros are left out.
    pub fn term(&mut self, term: &Term) -> Result<Vec<(Word, Residue)>> {
        let parts = self.value(&term.net, &[], &term.closings)?.into_iter();
        Ok(parts
            .map(|(word, number)| (word, number.scale))
            .filter(|(_, number)| !number.is_zero())
            .collect())
    }

    /// The derivative of `node` by `steps`, with the vectors of `closings` in those of its labels
    /// that have one. The vectors go in as early as they can, which keeps the arrays small.
    fn value(&mut self, node: &Node, steps: &[Step], closings: &[Closing]) -> Result<Value> {
        self.work.spend(NODE_COST)?;
        let is_own = |closing: &&Closing| node.free.contains(&closing.label);
        let closings: Closings = closings.iter().filter(is_own).copied().collect();
        let mut value = match &node.form {
            Form::Leaf { table, labels } => self.leaf(*table, labels, steps)?,
            Form::Sum(terms) => {
                let mut total = Total::default();
                for term in terms {
                    total.add_all(self.work, self.value(term, steps, &closings)?)?;
                }
                total.finish()
            }
            Form::Product { coefficient, factors } => {
                self.product(*coefficient, factors, steps, &closings)?
            }
            Form::Renamed { inner, renamings } => {
                let is_kept =
                    |closing: &&Closing| renamed(closing.label, renamings) == closing.label;
                let kept: Closings = closings.iter().filter(is_kept).copied().collect();
                let value = self.value(inner, steps, &kept)?;
                self.relabelled(value, |label| renamed(label, renamings))?
            }
            Form::Derivative { step, argument } => {
                self.derivative(*step, argument, steps, &closings)?
            }
            Form::Function { function, arguments } => self.function(function, arguments, steps)?,
        };
        for closing in &closings {
            for (_, tensor) in
                value.iter_mut().filter(|(_, tensor)| tensor.labels.contains(&closing.label))
            {
                let vector = self.vector(closing);
                *tensor = self.contractor.pair(tensor, &vector)?;
            }
        }
        Ok(value)
    }

    fn vector(&mut self, closing: &Closing) -> Tensor {
        let size = self.sizes[closing.family];
        let seed = self.seed.and(closing.seed.0);
        let vector = self.vectors.entry(closing.seed).or_insert_with(|| {
            let entries = (0..size as u64).map(|place| seed.and(place).residue()).collect();
            Tensor::new(Labels::new(), Shape::from_slice(&[size]), entries)
        });
        Tensor { labels: Labels::from_slice(&[closing.label]), ..vector.clone() }
    }

    fn relabelled(&mut self, value: Value, new: impl Fn(Label) -> Label) -> Result<Value> {
        let part = |(word, mut tensor): (Word, Tensor)| {
            tensor.labels.iter_mut().for_each(|label| *label = new(*label));
            Ok((word, self.contractor.traced(tensor)?))
        };
        value.into_iter().map(part).collect()
    }

    /// While it is on its way down, a derivative has a label that no dummy inside can have.
    fn derivative(
        &mut self,
        step: Step,
        argument: &Node,
        outer: &[Step],
        closings: &[Closing],
    ) -> Result<Value> {
        if step.is_exterior && outer.iter().any(|other| other.is_exterior) {
            return match outer.last() {
                Some(last) if last.direction == step.direction => Ok(Value::new()),
                _ => {
                    Err(Error::not_implemented("has another derivative between two exterior ones"))
                }
            };
        }
        let depths = outer.iter().filter_map(|other| match other.label {
            Some(Label::Step(depth)) => Some(depth + 1),
            _ => None,
        });
        let own = Label::Step(depths.max().unwrap_or(0));
        let mut steps = Steps::from_slice(outer);
        steps.push(Step { label: step.label.map(|_| own), ..step });
        let value = self.value(argument, &steps, closings)?;
        self.relabelled(value, |label| step.label.filter(|_| label == own).unwrap_or(label))
    }

    fn product(
        &mut self,
        coefficient: Residue,
        factors: &[Net],
        steps: &[Step],
        closings: &[Closing],
    ) -> Result<Value> {
        if steps.len() >= usize::BITS as usize / 2 {
            return Err(Error::not_implemented("has too many derivatives"));
        }
        let mut leibniz = Leibniz {
            factors,
            steps,
            closings,
            known: FxHashMap::default(),
            chosen: SmallVec::new(),
            total: Total::default(),
        };
        if !coefficient.is_zero() {
            self.share_steps(&mut leibniz, (1 << steps.len()) - 1, &Word::new(), coefficient)?;
        }
        Ok(leibniz.total.finish())
    }

    /// Tries each way to give some of the `remaining` steps, a set of bits, to the next factor.
    fn share_steps(
        &mut self,
        leibniz: &mut Leibniz,
        remaining: usize,
        word: &Word,
        scale: Residue,
    ) -> Result<()> {
        let at = leibniz.chosen.len();
        let Some(factor) = leibniz.factors.get(at) else {
            if remaining == 0 {
                let product = self.contractor.network(leibniz.chosen.iter().cloned())?;
                leibniz.total.add(self.work, word.clone(), product.scaled(scale))?;
            }
            return Ok(());
        };
        let is_last = at + 1 == leibniz.factors.len();
        let smaller = |share: &usize| (*share != 0 && !is_last).then(|| (share - 1) & remaining);
        for share in std::iter::successors(Some(remaining), smaller) {
            let steps = leibniz.steps_in(share);
            let value = match leibniz.known.get(&(at, share)) {
                Some(known) => known.clone(),
                None => self.value(factor, &steps, leibniz.closings)?,
            };
            // Only a product with one plain value for each factor meets each of them just once.
            if !leibniz.steps.is_empty() || !word.is_empty() {
                leibniz.known.entry((at, share)).or_insert_with(|| value.clone());
            }
            // An exterior derivative changes sign as it passes an odd form.
            let passes = factor.degree % 2 == 1
                && leibniz.steps_in(remaining ^ share).iter().any(|step| step.is_exterior);
            for (letters, tensor) in value {
                self.work.spend(NODE_COST + 50 * word.len() * word.len())?;
                let Some((longer, flips)) = self.model.letters.product(word, &letters) else {
                    continue;
                };
                leibniz.chosen.push(tensor);
                let scale = if flips != passes { -scale } else { scale };
                self.share_steps(leibniz, remaining ^ share, &longer, scale)?;
                leibniz.chosen.pop();
            }
        }
        Ok(())
    }

    fn leaf(&mut self, table: usize, labels: &[Label], steps: &[Step]) -> Result<Value> {
        let known = self.table(table, steps)?;
        let labels: Labels =
            labels.iter().copied().chain(steps.iter().filter_map(|step| step.label)).collect();
        let part = |(word, tensor): &(Word, Tensor)| {
            let tensor =
                Tensor { scale: tensor.scale, dense: tensor.dense.clone(), labels: labels.clone() };
            Ok((word.clone(), self.contractor.traced(tensor)?))
        };
        known.iter().map(part).collect()
    }

    /// The axes of the table come first, and then those of the steps.
    fn table(&mut self, table: usize, steps: &[Step]) -> Result<Rc<Value>> {
        let key = (table, steps.iter().map(|step| step.direction).collect());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let numbered = |(step, depth): (&Step, u32)| Step {
            label: step.label.map(|_| Label::Step(depth)),
            ..*step
        };
        let steps: Steps = steps.iter().zip(0..).map(numbered).collect();
        let value = match (&self.tables[table], steps.split_last()) {
            (Table::Random { object, sides }, _) => self.random(*object, sides, &steps)?,
            (Table::Constant(constant), None) => {
                self.has_chosen_i |= *constant == Constant::ImaginaryUnit;
                plain(self.constant(constant)?)
            }
            (Table::Constant(_), Some(_)) => Value::new(),
            (Table::Defined { net, labels }, _) => self.ordered(net, labels, &steps, &steps)?,
            (Table::Inverse(matrix), None) => {
                let (entries, size) = self.matrix(*matrix)?;
                let inverse = linear::inverse(&entries, size).ok_or_else(division_by_zero)?;
                plain(Tensor::new(slots(2), Shape::from_elem(size, 2), inverse))
            }
            (Table::Determinant { matrix, .. }, None) => {
                let (entries, size) = self.matrix(*matrix)?;
                plain(Tensor::number(linear::determinant(&entries, size)))
            }
            // The derivative of the inverse of M is -M^-1 dM M^-1.
            (Table::Inverse(matrix), Some((inner, outer))) => {
                let [row, column, left, right] = [0, 1, 2, 3].map(Label::Slot);
                let factors = vec![
                    matrix_leaf(table, [row, left]),
                    Node::derivative(*inner, matrix_leaf(*matrix, [left, right])),
                    matrix_leaf(table, [right, column]),
                ];
                self.ordered(&Node::product(-Residue::ONE, factors), &slots(2), outer, &steps)?
            }
            // That of its determinant is det M tr(M^-1 dM).
            (Table::Determinant { matrix, inverse }, Some((inner, outer))) => {
                let [left, right] = [0, 1].map(Label::Slot);
                let change = Node::derivative(*inner, matrix_leaf(*matrix, [left, right]));
                let net = Node::times([
                    change,
                    matrix_leaf(*inverse, [right, left]),
                    Node::leaf(table, Labels::new(), 0),
                ]);
                self.ordered(&net, &[], outer, &steps)?
            }
        };
        let value = Rc::new(value);
        self.known.insert(key, value.clone());
        Ok(value)
    }

    /// The derivative of `net` by `steps`, with its axes in the order of `labels` and `all_steps`.
    fn ordered(
        &mut self,
        net: &Node,
        labels: &[Label],
        steps: &[Step],
        all_steps: &[Step],
    ) -> Result<Value> {
        let order: Labels =
            labels.iter().copied().chain(all_steps.iter().filter_map(|step| step.label)).collect();
        let mut value = self.value(net, steps, &[])?;
        for (_, tensor) in value.iter_mut().filter(|(_, tensor)| tensor.labels != order) {
            self.work.spend(3 * tensor.size())?;
            *tensor = Tensor::new(
                order.clone(),
                tensor.shape_along(&order),
                tensor.entries_along(&order),
            );
        }
        Ok(value)
    }

    /// The entries of a table with two axes, and the length of each.
    fn matrix(&mut self, table: usize) -> Result<(Vec<Residue>, usize)> {
        let value = self.table(table, &[])?;
        let [(_, matrix)] = &value[..] else { return Err(division_by_zero()) };
        let size = matrix.shape()[0];
        self.work.spend(4 * size.pow(3))?;
        Ok((matrix.entries_along(&matrix.labels), size))
    }
}

fn division_by_zero() -> Error {
    Error::runtime("divides by zero")
}

fn matrix_leaf(table: usize, labels: [Label; 2]) -> Net {
    Node::leaf(table, Labels::from_slice(&labels), 0)
}

/// A product whose derivative is being summed up, term by term.
struct Leibniz<'a> {
    factors: &'a [Net],
    steps: &'a [Step],
    closings: &'a [Closing],
    /// The derivatives of the factors, by their place and their share of the steps.
    known: FxHashMap<(usize, usize), Value>,
    /// What the earlier factors give to the current term.
    chosen: SmallVec<[Tensor; 8]>,
    total: Total,
}

impl Leibniz<'_> {
    fn steps_in(&self, share: usize) -> Steps {
        self.steps
            .iter()
            .enumerate()
            .filter(|(bit, _)| share >> bit & 1 == 1)
            .map(|(_, step)| *step)
            .collect()
    }
}
