//! Numbers modulo a prime, with roots adjoined one after another.
//!
//! With the square roots `s` and `t`, the list `[a, b, c, d]` is `(a + b s) + (c + d s) t`. Lists
//! have no trailing zeros, so an element stays valid when a further root is adjoined, and zero is
//! the empty list.

use crate::{Integer, Rational};

const LONGEST_ELEMENT: usize = 1 << 12;
/// The bound on both halves of a fraction that is recognised from its residue.
const SMALL: i128 = 1 << 24;

pub struct Tower {
    prime: u64,
    roots: Vec<Root>,
}

/// `root**order = base`
struct Root {
    order: usize,
    base: Vec<u64>,
    /// The length of an element without this root or later ones.
    stride: usize,
}

impl Tower {
    /// With a prime of 62 bits, which `seed` chooses.
    pub fn new(seed: u64) -> Tower {
        let mut tower = Tower { prime: seed >> 3 | 1 << 61 | 1, roots: Vec::new() };
        while !tower.has_prime() {
            tower.prime += 2;
        }
        tower
    }

    pub fn number(&self, number: &Integer) -> Vec<u64> {
        let residue = number.modulo(&(self.prime as i64).into());
        trimmed(vec![residue.to_i64().unwrap_or(0) as u64])
    }

    /// The new root. `None` if there are too many.
    pub fn adjoin(&mut self, order: u32, base: Vec<u64>) -> Option<Vec<u64>> {
        let stride = self.roots.last().map_or(1, |last| last.stride * last.order);
        if stride * order as usize > LONGEST_ELEMENT {
            return None;
        }
        self.roots.push(Root { order: order as usize, base, stride });
        Some([vec![0; stride], vec![1]].concat())
    }

    pub fn add(&self, mut total: Vec<u64>, other: &[u64]) -> Vec<u64> {
        self.add_at(&mut total, 0, other);
        trimmed(total)
    }

    pub fn mul(&self, left: &[u64], right: &[u64]) -> Vec<u64> {
        let [short, long] = if left.len() < right.len() { [left, right] } else { [right, left] };
        if short.iter().all(|&number| number == 0) {
            return Vec::new();
        }
        let last_root = self.roots.iter().rfind(|root| root.stride < long.len());
        let Some(root) = last_root.filter(|_| short.len() > 1) else {
            return trimmed(long.iter().map(|&number| self.times(number, short[0])).collect());
        };
        let mut total = Vec::new();
        for (power, part) in short.chunks(root.stride).enumerate() {
            for (other_power, other_part) in long.chunks(root.stride).enumerate() {
                let mut product = self.mul(part, other_part);
                if power + other_power >= root.order {
                    product = self.mul(&product, &root.base);
                }
                self.add_at(&mut total, (power + other_power) % root.order * root.stride, &product);
            }
        }
        trimmed(total)
    }

    /// `above / below`, if that holds no root.
    pub fn ratio(&self, above: &[u64], below: &[u64]) -> Option<u64> {
        let Some(&last) = above.last() else { return Some(0) };
        let ratio = self.times(last, self.power(*below.last()?, self.prime - 2));
        (self.mul(below, &[ratio]) == above).then_some(ratio)
    }

    /// The fraction of small numbers that is `above / below`, by Euclid's algorithm cut short.
    pub fn small_fraction(&self, above: u64, below: u64) -> Option<Rational> {
        let residue = self.times(above, self.power(below, self.prime - 2));
        // In each pair, the first is the second times the residue.
        let mut earlier = [i128::from(self.prime), 0];
        let mut latest = [i128::from(residue), 1];
        while latest[0] >= SMALL {
            let quotient = earlier[0] / latest[0];
            let next = [0, 1].map(|at| earlier[at] - quotient * latest[at]);
            earlier = std::mem::replace(&mut latest, next);
        }
        (latest[1].abs() < SMALL).then(|| Rational::new(latest[0] as i64, latest[1] as i64))
    }

    fn power(&self, base: u64, exponent: u64) -> u64 {
        let step = |power, bit: u32| {
            self.times(self.times(power, power), if exponent >> bit & 1 == 1 { base } else { 1 })
        };
        (0..u64::BITS).rev().fold(1, step)
    }

    fn add_at(&self, total: &mut Vec<u64>, start: usize, other: &[u64]) {
        total.resize(total.len().max(start + other.len()), 0);
        for (own, number) in total[start..].iter_mut().zip(other) {
            *own = (*own + number) % self.prime;
        }
    }

    fn times(&self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.prime)) as u64
    }

    /// The test of Miller and Rabin, which with these bases is certain for 64 bits.
    fn has_prime(&self) -> bool {
        let minus_one = self.prime - 1;
        let twos = minus_one.trailing_zeros();
        let passes = |base: u64| {
            let odd_power = self.power(base, minus_one >> twos);
            let squares =
                std::iter::successors(Some(odd_power), |&power| Some(self.times(power, power)));
            odd_power == 1 || squares.take(twos as usize).any(|power| power == minus_one)
        };
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(passes)
    }
}

fn trimmed(mut element: Vec<u64>) -> Vec<u64> {
    while element.pop_if(|last| *last == 0).is_some() {}
    element
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_obey_their_relations() {
        let mut tower = Tower::new(0);
        assert_eq!(tower.prime, (1 << 61) + 15);
        let square_root = tower.adjoin(2, vec![2]).unwrap();
        let sum = tower.add(vec![1], &square_root);
        assert_eq!(tower.mul(&sum, &sum), [3, 2]);
        let cube_root = tower.adjoin(3, sum.clone()).unwrap();
        assert_eq!(tower.mul(&cube_root, &tower.mul(&cube_root, &cube_root)), sum);
    }
}
