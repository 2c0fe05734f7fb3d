//! Arrays with labelled axes, and the contraction of a network of them.
//!
//! A label that two axes share is summed over. `R_{a b c d} u_{a} u_{c}` is a network of three
//! arrays. It is contracted pair by pair, each time choosing the pair that shrinks it most, so the
//! work is far less than that of one loop for each index. The terms of a long sum have many such
//! pairs in common, whatever their indices are called, so each result is remembered.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use cdbls_tensor::Result;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::residue::Residue;
use super::work::Work;

/// What it costs to look for a contraction among the known ones, and to set up a new one.
const LOOK_UP_COST: usize = 150;
const SET_UP_COST: usize = 600;

/// Known contractions are forgotten when they hold this many entries.
const MOST_REMEMBERED: usize = 1 << 24;

/// The name of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label {
    /// A written index, by its number in the survey.
    Index(u32),
    /// The unwritten indices of a matrix, by their family.
    Row(u32),
    Column(u32),
    /// A slot of a table.
    Slot(u32),
    /// Joins two factors of one product.
    Link(u32),
    /// The direction of a derivative that is being taken, by its depth.
    Step(u32),
}

pub type Labels = SmallVec<[Label; 8]>;
pub type Shape = SmallVec<[usize; 8]>;
type Axes = SmallVec<[u8; 16]>;

/// The last axis runs fastest.
#[derive(Debug)]
pub struct Dense {
    /// Different for all arrays.
    id: u64,
    pub shape: Shape,
    pub entries: Vec<Residue>,
}

/// A multiple of an array, with a label on each axis. Scaling and relabelling copy nothing.
#[derive(Clone, Debug)]
pub struct Tensor {
    pub scale: Residue,
    /// `None` for a number.
    pub dense: Option<Rc<Dense>>,
    pub labels: Labels,
}

impl Dense {
    /// Calls `entry` with each choice of one position on each axis.
    pub fn fill(shape: &[usize], mut entry: impl FnMut(&[usize]) -> Residue) -> Vec<Residue> {
        let mut positions: Shape = shape.iter().map(|_| 0).collect();
        let mut next = |_| {
            let value = entry(&positions);
            for (position, length) in positions.iter_mut().zip(shape).rev() {
                *position += 1;
                if *position < *length {
                    break;
                }
                *position = 0;
            }
            value
        };
        (0..shape.iter().product::<usize>()).map(&mut next).collect()
    }
}

/// How far apart the entries are that differ by one along `axis`.
pub fn stride(shape: &[usize], axis: usize) -> usize {
    shape[axis + 1..].iter().product()
}

/// Where the entries are that lie along `axes`, in order, when the other axes are at 0.
pub fn offsets(shape: &[usize], axes: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut offsets = vec![0];
    for axis in axes {
        let stride = stride(shape, axis);
        let mut longer = Vec::with_capacity(offsets.len() * shape[axis]);
        for offset in offsets {
            longer.extend((0..shape[axis]).map(|position| offset + position * stride));
        }
        offsets = longer;
    }
    offsets
}

impl Tensor {
    pub fn number(scale: Residue) -> Self {
        Self { scale, dense: None, labels: Labels::new() }
    }

    pub fn new(labels: Labels, shape: Shape, entries: Vec<Residue>) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        if shape.is_empty() {
            return Self::number(entries[0]);
        }
        let dense = Dense { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), shape, entries };
        Self { scale: Residue::ONE, dense: Some(Rc::new(dense)), labels }
    }

    pub fn scaled(mut self, factor: Residue) -> Self {
        self.scale *= factor;
        self
    }

    pub fn shape(&self) -> &[usize] {
        self.dense.as_ref().map_or(&[], |dense| &dense.shape)
    }

    pub fn size(&self) -> usize {
        self.entries().len()
    }

    pub fn axis(&self, label: Label) -> Option<usize> {
        self.labels.iter().position(|own| *own == label)
    }

    /// The entries, scale included, with the axes in the order of `labels`.
    pub fn entries_along(&self, labels: &[Label]) -> Vec<Residue> {
        let axes: Shape = labels.iter().filter_map(|label| self.axis(*label)).collect();
        let mut entries = self.gathered(&axes);
        if self.scale != Residue::ONE {
            entries.iter_mut().for_each(|entry| *entry *= self.scale);
        }
        entries
    }

    pub fn shape_along(&self, labels: &[Label]) -> Shape {
        labels.iter().filter_map(|label| Some(self.shape()[self.axis(*label)?])).collect()
    }

    fn entries(&self) -> &[Residue] {
        self.dense.as_ref().map_or(&[Residue::ONE], |dense| &dense.entries)
    }

    fn id(&self) -> u64 {
        self.dense.as_ref().map_or(0, |dense| dense.id)
    }

    /// The entries, without the scale, with the axes in this order.
    fn gathered(&self, axes: &[usize]) -> Vec<Residue> {
        let entries = self.entries();
        if axes.is_sorted() {
            return entries.to_vec();
        }
        offsets(self.shape(), axes.iter().copied()).into_iter().map(|at| entries[at]).collect()
    }

    /// The number of entries along the axes that `other` has too.
    fn shared_size(&self, other: &Self) -> Option<usize> {
        let axes = self.labels.iter().zip(self.shape());
        let shared = axes.filter(|(label, _)| other.labels.contains(label));
        shared.map(|(_, length)| *length).reduce(|size, length| size * length)
    }
}

/// Two arrays, and the pairs of their axes that are summed over. A trace has no second array.
#[derive(PartialEq, Eq, Hash)]
struct Contraction {
    left: u64,
    right: u64,
    pairs: Axes,
}

pub struct Contractor<'a> {
    work: &'a Work<'a>,
    known: FxHashMap<Contraction, Tensor>,
    remembered: usize,
}

impl<'a> Contractor<'a> {
    pub fn new(work: &'a Work<'a>) -> Self {
        Self { work, known: FxHashMap::default(), remembered: 0 }
    }

    /// The product of `factors`, summed over each label that two of them have.
    pub fn network(&mut self, factors: impl IntoIterator<Item = Tensor>) -> Result<Tensor> {
        let mut scale = Residue::ONE;
        let mut pending: SmallVec<[Tensor; 8]> = SmallVec::new();
        for factor in factors {
            match factor.dense {
                Some(_) => pending.push(factor),
                None => scale *= factor.scale,
            }
        }
        while pending.len() > 1 {
            self.work.spend(4 * pending.len() * pending.len())?;
            let [first, second] = best_pair(&pending);
            let right = pending.remove(second);
            pending[first] = self.pair(&pending[first], &right)?;
        }
        Ok(pending.pop().map_or(Tensor::number(scale), |last| last.scaled(scale)))
    }

    /// Has the remaining axes of `left`, and then those of `right`.
    pub fn pair(&mut self, left: &Tensor, right: &Tensor) -> Result<Tensor> {
        let mut pairs = Axes::new();
        let mut labels = Labels::new();
        for (axis, label) in left.labels.iter().enumerate() {
            match right.axis(*label) {
                Some(partner) => pairs.extend([axis as u8, partner as u8]),
                None => labels.push(*label),
            }
        }
        labels.extend(right.labels.iter().copied().filter(|label| !left.labels.contains(label)));
        let contraction = Contraction { left: left.id(), right: right.id(), pairs };
        let product =
            self.recall(contraction, labels, |work, pairs| multiply(work, left, right, pairs))?;
        Ok(product.scaled(left.scale * right.scale))
    }

    /// Sums over each label that `tensor` has twice.
    pub fn traced(&mut self, mut tensor: Tensor) -> Result<Tensor> {
        while let Some([first, second]) = repeated_axes(&tensor.labels) {
            let mut labels = tensor.labels.clone();
            labels.remove(second);
            labels.remove(first);
            let pairs = Axes::from_slice(&[first as u8, second as u8]);
            let contraction = Contraction { left: tensor.id(), right: u64::MAX, pairs };
            let trace =
                self.recall(contraction, labels, |work, _| trace(work, &tensor, first, second))?;
            tensor = trace.scaled(tensor.scale);
        }
        Ok(tensor)
    }

    fn recall(
        &mut self,
        contraction: Contraction,
        labels: Labels,
        compute: impl FnOnce(&Work, &[u8]) -> Result<Tensor>,
    ) -> Result<Tensor> {
        self.work.spend(LOOK_UP_COST)?;
        if let Some(known) = self.known.get(&contraction) {
            return Ok(Tensor { scale: known.scale, dense: known.dense.clone(), labels });
        }
        self.work.spend(SET_UP_COST)?;
        let result = compute(self.work, &contraction.pairs)?;
        self.remembered += result.size() + 40;
        if self.remembered > MOST_REMEMBERED {
            self.known.clear();
            self.remembered = 0;
        }
        self.known.insert(contraction, result.clone());
        Ok(Tensor { labels, ..result })
    }
}

/// The two factors whose contraction removes the most entries. Factors with nothing in common come
/// last.
fn best_pair(factors: &[Tensor]) -> [usize; 2] {
    let mut best = [0, 1];
    let mut least_growth = f64::INFINITY;
    for (first, left) in factors.iter().enumerate() {
        for (second, right) in factors.iter().enumerate().skip(first + 1) {
            let Some(shared) = left.shared_size(right) else { continue };
            let size = (left.size() / shared) as f64 * (right.size() / shared) as f64;
            let growth = size - (left.size() + right.size()) as f64;
            if growth < least_growth {
                least_growth = growth;
                best = [first, second];
            }
        }
    }
    best
}

fn repeated_axes(labels: &[Label]) -> Option<[usize; 2]> {
    let earlier =
        |second: usize| labels[..second].iter().position(|label| *label == labels[second]);
    (1..labels.len()).find_map(|second| Some([earlier(second)?, second]))
}

/// Lays both arrays out as matrices with the summed axes last, and multiplies those.
fn multiply(work: &Work, left: &Tensor, right: &Tensor, pairs: &[u8]) -> Result<Tensor> {
    let mut shape = Shape::new();
    let mut lay_out = |tensor: &Tensor, side: usize| {
        let summed = pairs.iter().skip(side).step_by(2).map(|axis| usize::from(*axis));
        let is_kept = |axis: &usize| summed.clone().all(|other| other != *axis);
        let mut axes: Shape = (0..tensor.labels.len()).filter(is_kept).collect();
        shape.extend(axes.iter().map(|axis| tensor.shape()[*axis]));
        axes.extend(summed);
        tensor.gathered(&axes)
    };
    work.spend(2 * (left.size() + right.size()))?;
    let rows = lay_out(left, 0);
    let columns = lay_out(right, 1);
    let length = left.shared_size(right).unwrap_or(1);
    let mut entries = Vec::with_capacity(work.spend_on_array(&shape, 1)?);
    let width = columns.len() / length;
    for row in rows.chunks(length) {
        // Deltas, epsilons and gamma matrices are mostly zero.
        if row.iter().all(|entry| entry.is_zero()) {
            entries.resize(entries.len() + width, Residue::ZERO);
            continue;
        }
        work.spend(width * (length + 3))?;
        entries.extend(columns.chunks(length).map(|column| Residue::dot(row, column)));
    }
    Ok(Tensor::new(Labels::new(), shape, entries))
}

fn trace(work: &Work, tensor: &Tensor, first: usize, second: usize) -> Result<Tensor> {
    work.spend(tensor.size())?;
    let shape = tensor.shape();
    let kept = || (0..shape.len()).filter(|axis| *axis != first && *axis != second);
    let step = stride(shape, first) + stride(shape, second);
    let diagonal = |start| (0..shape[first]).map(|at| tensor.entries()[start + at * step]).sum();
    let entries = offsets(shape, kept()).into_iter().map(diagonal).collect();
    Ok(Tensor::new(Labels::new(), kept().map(|axis| shape[axis]).collect(), entries))
}
