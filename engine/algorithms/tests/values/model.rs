//! The components of the declared objects, in an orthonormal frame. They owe nothing to the engine.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Add;

use itertools::Itertools;

use crate::Role;
use crate::value::{Basis, FIRST_ODD, MATRIX_SIZE, MINUS_ONE, PRIME, Value, power, reciprocal};

/// A product of more anticommuting factors than this is zero.
const ODD_GENERATORS: u32 = 4;

const PLANE_WAVES: [&str; 4] = ["U", "W", "X", "Y"];

pub struct Model {
    pub dimension: u8,
    /// Whether the metric, which is diagonal and constant, differs from the unit matrix.
    pub has_fixed_positions: bool,
}

impl Model {
    /// What an index of this value and position multiplies a component by.
    pub fn scale(&self, value: u8, role: Role) -> u64 {
        match role {
            _ if !self.has_fixed_positions => 1,
            Role::Upper => reciprocal(u64::from(value) + 2),
            _ => u64::from(value) + 2,
        }
    }

    /// The component, at a point that is one infinitesimal step away in each of `directions`.
    pub fn component(&self, name: &str, indices: &[u8], directions: &[u8]) -> Value {
        match name {
            "k" => Value::number(random(name)),
            "g" | "V" | "K" => Value::number(delta(indices)),
            "E" => Value::number(sign(indices)),
            "G" => indices
                .iter()
                .fold(Value::number(sign(indices).pow(2) % PRIME), |product, &index| {
                    &product * &gamma(index)
                }),
            "M" | "N" if indices.len() == 2 => {
                entry(&self.component(name, &[], directions), indices[0], indices[1])
            }
            r"\alpha" | r"\beta" => self.form(name, 1, directions),
            r"\omega" => self.form(name, 2, directions),
            _ => field(name, indices, directions),
        }
    }

    fn form(&self, name: &str, degree: usize, directions: &[u8]) -> Value {
        let term = |indices: Vec<u8>| {
            indices.iter().fold(field(name, &indices, directions), |term, &index| {
                &term * &differential(index)
            })
        };
        (0..self.dimension).combinations(degree).map(term).fold(Value::default(), Add::add)
    }
}

/// The one-form of a coordinate.
pub fn differential(direction: u8) -> Value {
    let generators = 1 << (FIRST_ODD + ODD_GENERATORS + u32::from(direction));
    Value::from_iter([(Basis { generators, ..Basis::default() }, 1)])
}

pub fn entry(matrix: &Value, row: u8, column: u8) -> Value {
    let is_it = |basis: Basis| (basis.row, basis.column) == (Some(row), Some(column));
    matrix
        .as_matrix()
        .select(|basis| is_it(basis).then_some(Basis { row: None, column: None, ..basis }))
}

/// The Majorana conjugate: the transpose times the charge conjugation matrix.
pub fn bar(spinor: &Value) -> Value {
    &spinor.select(|basis| Some(Basis { row: None, column: basis.row, ..basis }))
        * &(&gamma(1) * &gamma(3))
}

/// Each derivative of each entry of a field is a random number of its own, unless the field is a plane wave.
fn field(name: &str, indices: &[u8], directions: &[u8]) -> Value {
    let is_spinor = matches!(name, "A" | "B" | "C" | "D");
    let is_matrix = matches!(name, "M" | "N" | "L");
    let places = |is_wide| if is_wide { (0..MATRIX_SIZE).map(Some).collect() } else { vec![None] };
    let odd_parts = match is_spinor || matches!(name, "p" | "q" | "t" | "X" | "Y") {
        true => (0..ODD_GENERATORS).map(|generator| 1 << (FIRST_ODD + generator)).collect(),
        false => vec![0],
    };
    let parts = itertools::iproduct!(
        places(is_spinor || is_matrix),
        places(is_matrix),
        odd_parts,
        0..1u32 << directions.len()
    );
    let part = |(row, column, odd, steps): (_, _, u32, u32)| {
        let derivative = (0..directions.len())
            .filter(|at| steps >> at & 1 == 1)
            .map(|at| directions[at])
            .sorted();
        let seed = match PLANE_WAVES.contains(&name) {
            true => derivative
                .fold(random((name, row, column, odd)), |all, by| all * momentum(name, by) % PRIME),
            false => random((name, row, column, odd, derivative.as_slice())),
        };
        (Basis { row, column, generators: odd | steps }, with_symmetry(name, indices, seed))
    };
    parts.map(part).collect()
}

/// That of the first wave makes up for those of the others.
fn momentum(wave: &str, direction: u8) -> u64 {
    match PLANE_WAVES {
        [first, others @ ..] if wave == first => {
            others.iter().map(|other| PRIME - momentum(other, direction)).sum::<u64>() % PRIME
        }
        _ => random((wave, direction)),
    }
}

fn with_symmetry(name: &str, indices: &[u8], seed: u64) -> u64 {
    let symmetric = |seed: u64, indices: &[u8]| random((seed, indices.iter().sorted().as_slice()));
    match (name, indices) {
        _ if PLANE_WAVES.contains(&name) => seed,
        ("S", _) => symmetric(seed, indices),
        ("F", _) => symmetric(seed, indices) * sign(indices) % PRIME,
        // Squares of symmetric tensors span those with all the symmetries of a curvature.
        ("R", &[a, b, c, d]) => (seed..seed + 2).fold(0, |sum, seed| {
            let product = |this: [u8; 2], that: [u8; 2]| {
                symmetric(seed, &this) * symmetric(seed, &that) % PRIME
            };
            (sum + product([a, c], [b, d]) + PRIME - product([a, d], [b, c])) % PRIME
        }),
        _ => random((seed, indices)),
    }
}

fn random(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish() % PRIME
}

/// Of the permutation that sorts `indices`; 0 if two are equal.
fn sign(indices: &[u8]) -> u64 {
    indices.iter().array_combinations().fold(1, |sign, [left, right]| match left.cmp(right) {
        std::cmp::Ordering::Less => sign,
        std::cmp::Ordering::Equal => 0,
        std::cmp::Ordering::Greater => sign * MINUS_ONE % PRIME,
    })
}

/// The generalised delta, of weight one.
fn delta(indices: &[u8]) -> u64 {
    let (first, second): (Vec<u8>, Vec<u8>) = indices.iter().copied().tuples().unzip();
    if !first.iter().sorted().eq(second.iter().sorted()) {
        return 0;
    }
    sign(&first) * sign(&second) % PRIME * reciprocal((1..=first.len() as u64).product()) % PRIME
}

/// The four Euclidean gamma matrices, as tensor products of Pauli matrices.
fn gamma(index: u8) -> Value {
    // 11 is no square, so this squares to -1.
    let i = power(11, (PRIME - 1) / 4);
    let pauli = [[1, 0, 0, 1], [0, 1, 1, 0], [0, PRIME - i, i, 0], [1, 0, 0, MINUS_ONE]];
    let (outer, inner) =
        if index < 3 { (pauli[2], pauli[usize::from(index) + 1]) } else { (pauli[1], pauli[0]) };
    let part = |(row, column): (u8, u8)| {
        let entry = outer[usize::from(row / 2 * 2 + column / 2)]
            * inner[usize::from(row % 2 * 2 + column % 2)];
        (Basis { row: Some(row), column: Some(column), generators: 0 }, entry % PRIME)
    };
    (0..MATRIX_SIZE).cartesian_product(0..MATRIX_SIZE).map(part).collect()
}
