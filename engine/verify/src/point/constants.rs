//! The tensors that are the same at every point of an orthonormal frame.

use cdbls_tensor::{Error, Result};
use itertools::Itertools;

use super::Point;
use super::random::sort_counting;
use crate::arithmetic::dense::{Dense, Shape, Tensor};
use crate::arithmetic::residue::Residue;
use crate::model::families::Size;
use crate::network::tables::{Constant, slots};

impl Point<'_> {
    pub(super) fn constant(&self, constant: &Constant) -> Result<Tensor> {
        let size = |family: &usize| self.sizes[*family];
        let one_if = |holds: bool| Residue::integer(holds.into());
        match constant {
            Constant::Size(family) => Ok(Tensor::number(Residue::integer(size(family) as i64))),
            Constant::Generic(seed) => {
                Ok(Tensor::number(self.seed.and_text("generic").and(seed.0).residue()))
            }
            // Either root will do, and changing between them keeps i from passing for a fraction.
            Constant::ImaginaryUnit => {
                Ok(Tensor::number(Residue::I * Residue::sign(self.seed.and(0).0 % 2 == 1)))
            }
            Constant::Identity(family) => {
                self.filled(&[size(family); 2], |at| one_if(at[0] == at[1]))
            }
            Constant::Projector(family, places) => self
                .filled(&[size(family); 2], |at| one_if(at[0] == at[1] && places.contains(&at[0]))),
            Constant::Unit { family, place } => {
                self.filled(&[size(family)], |at| one_if(at[0] == *place))
            }
            Constant::Epsilon { family, rank } if size(family) == *rank => {
                self.filled(&vec![*rank; *rank], |at| sign(at).map_or(Residue::ZERO, Residue::sign))
            }
            Constant::Epsilon { .. } => {
                Err(Error::not_implemented("has an epsilon tensor of another dimension"))
            }
            Constant::Gamma { family, rank, space } => {
                self.gammas(size(family), *rank, size(space))
            }
            Constant::Conjugation { space, is_majorana } => self.conjugation(*space, *is_majorana),
        }
    }

    fn filled(&self, shape: &[usize], entry: impl FnMut(&[usize]) -> Residue) -> Result<Tensor> {
        self.work.spend_on_array(shape, 2 * shape.len())?;
        Ok(Tensor::new(slots(shape.len()), shape.into(), Dense::fill(shape, entry)))
    }

    /// The antisymmetrised products: different gamma matrices anticommute, so each is one product.
    fn gammas(&self, dimension: usize, rank: usize, size: usize) -> Result<Tensor> {
        let mut shape = Shape::from_elem(dimension, rank);
        shape.extend([size, size]);
        let mut entries = Vec::with_capacity(self.work.spend_on_array(&shape, 2)?);
        for directions in (0..rank).map(|_| 0..dimension).multi_cartesian_product() {
            match sign(&directions) {
                Some(_) => entries.extend(gamma_product(&directions, size)),
                None => entries.resize(entries.len() + size * size, Residue::ZERO),
            }
        }
        Ok(Tensor::new(slots(shape.len()), shape, entries))
    }

    /// The matrix C that makes `C G C^-1` minus the transpose of each gamma matrix G.
    ///
    /// It is the product of the symmetric gamma matrices or of the antisymmetric ones. In 2, 3 and
    /// 4 dimensions modulo 8 it is antisymmetric itself, as Majorana spinors need.
    fn conjugation(&self, space: usize, is_majorana: bool) -> Result<Tensor> {
        let size = self.sizes[space];
        let bits = size.trailing_zeros() as usize;
        let dimension = match self.model.families[space].size {
            Size::Spinors(vectors) => self.sizes[vectors],
            _ => 2 * bits,
        };
        let exists = if is_majorana { matches!(dimension % 8, 2..=4) } else { dimension % 4 != 1 };
        if !size.is_power_of_two() || !exists {
            return Err(Error::not_implemented(format!(
                "has a spinor with no such bar in {dimension} dimensions"
            )));
        }
        self.work.spend_on_array(&[size, size], 2)?;
        let directions = (0..bits).map(|bit| 2 * bit + bits % 2).collect_vec();
        Ok(Tensor::new(slots(2), Shape::from_elem(size, 2), gamma_product(&directions, size)))
    }
}

/// Whether the permutation that sorts `places` is odd; `None` if two are equal.
fn sign(places: &[usize]) -> Option<bool> {
    let mut sorted = Shape::from_slice(places);
    let is_odd = sort_counting(&mut sorted);
    sorted.windows(2).all(|pair| pair[0] != pair[1]).then_some(is_odd)
}

/// The matrices of Jordan and Wigner. The rows are numbered by bits. Matrix 2k flips bit k, with a
/// sign for each lower bit that is set; matrix 2k + 1 does the same with a factor of i or -i. The
/// last of an odd number flips nothing, and its signs are the chirality.
fn gamma_product(directions: &[usize], size: usize) -> Vec<Residue> {
    let mut entries = vec![Residue::ZERO; size * size];
    for row in 0..size {
        let mut column = row;
        let mut entry = Residue::ONE;
        for direction in directions {
            let bit = 1 << (direction / 2);
            entry *= Residue::sign((column & (bit - 1)).count_ones() % 2 == 1);
            if direction % 2 == 1 {
                entry *= Residue::I * Residue::sign(column & bit == 0);
            }
            column ^= bit & (size - 1);
        }
        entries[row * size + column] = entry;
    }
    entries
}
