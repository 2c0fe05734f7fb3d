//! Removing the traces of a tensor without touching its symmetries.
//!
//! Let W take the trace over each pair of axes, put a delta in its place, and add up the results. W
//! commutes with every exchange of axes, and is zero on just the traceless tensors. Its other
//! eigenvalues are positive whole numbers (it is a sum of Jucys-Murphy elements of the Brauer
//! algebra). So the factors 1 - W/k, for k = 1, 2, ..., remove one eigenspace after another.

use cdbls_tensor::{Error, Result};

use crate::arithmetic::dense::{offsets, stride};
use crate::arithmetic::residue::Residue;
use crate::arithmetic::work::Work;

pub fn remove_traces(
    work: &Work,
    shape: &[usize],
    pairs: &[[usize; 2]],
    entries: &mut [Residue],
) -> Result<()> {
    if pairs.is_empty() {
        return Ok(());
    }
    // Each pair adds at most its length to an eigenvalue.
    let largest: usize = pairs.iter().map(|[axis, _]| shape[*axis]).sum();
    for eigenvalue in 1..=largest + 1 {
        work.spend(4 * entries.len())?;
        let traces = spread_traces(work, shape, pairs, entries)?;
        if traces.iter().all(|trace| trace.is_zero()) {
            return Ok(());
        }
        let weight = -Residue::integer(eigenvalue as i64).inverse().unwrap_or_default();
        entries.iter_mut().zip(traces).for_each(|(entry, trace)| *entry += weight * trace);
    }
    Err(Error::not_implemented("has traces that cannot be removed"))
}

/// W.
fn spread_traces(
    work: &Work,
    shape: &[usize],
    pairs: &[[usize; 2]],
    entries: &[Residue],
) -> Result<Vec<Residue>> {
    let mut traces = vec![Residue::ZERO; entries.len()];
    for pair @ [first, second] in pairs {
        work.spend(3 * entries.len() / shape[*first])?;
        let step = stride(shape, *first) + stride(shape, *second);
        for start in offsets(shape, (0..shape.len()).filter(|axis| !pair.contains(axis))) {
            let diagonal = (0..shape[*first]).map(|at| start + at * step);
            let trace: Residue = diagonal.clone().map(|at| entries[at]).sum();
            diagonal.for_each(|at| traces[at] += trace);
        }
    }
    Ok(traces)
}
