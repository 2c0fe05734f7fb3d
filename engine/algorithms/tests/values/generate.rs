//! Random expressions whose indices are in order.

use fastrand::Rng;
use itertools::Itertools;

/// The most contractions in one product: each multiplies the time of an evaluation by the
/// dimension.
const MOST_PAIRS: usize = 3;

/// Templates for factors. `@` is an index, `#` an expression with free indices, and `%` one
/// without.
#[derive(Clone, Copy)]
pub struct Vocabulary {
    pub objects: &'static [&'static str],
    /// Used less often, and only near the top.
    pub wrappers: &'static [&'static str],
    pub most_free: usize,
}

pub struct Generator<'a> {
    random: Rng,
    vocabulary: &'a Vocabulary,
    /// Otherwise a pair may have two upper or two lower indices.
    has_fixed_positions: bool,
    /// The names that the current term does not use yet.
    names: Vec<String>,
}

impl<'a> Generator<'a> {
    pub fn new(seed: u64, vocabulary: &'a Vocabulary, has_fixed_positions: bool) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut letters = "abcdefhijlmn".chars().map(String::from).collect_vec();
        random.shuffle(&mut letters);
        Self {
            random,
            vocabulary,
            has_fixed_positions,
            names: (1..200).map(|number| format!("w{number}")).rev().chain(letters).collect(),
        }
    }

    pub fn expression(&mut self) -> String {
        let count = self.random.usize(..=self.vocabulary.most_free);
        let free = (0..count).map(|_| self.pair()[0].clone()).collect_vec();
        self.sum(&free, 0)
    }

    /// Terms often repeat the factors of the one before, so that there is something to collect.
    fn sum(&mut self, free: &[String], depth: usize) -> String {
        let mut terms = Vec::new();
        let mut factors = Vec::new();
        let names = self.names.clone();
        for _ in 0..self.random.usize(1..=if depth == 0 { 3 } else { 2 }) {
            if depth == 0 {
                self.names.clone_from(&names);
            }
            if factors.is_empty() || self.random.bool() {
                factors = self.factors(free.len(), depth);
            } else if self.random.bool() {
                self.random.shuffle(&mut factors);
            }
            let coefficient = self.random.choice(["", "", "2", "(-1)", "(-2/3)"]).unwrap();
            terms.push(format!("{coefficient} {}", self.product(&factors, free, depth)));
        }
        terms.join(" + ")
    }

    /// Templates, each with the number of indices that its `#` shows.
    fn factors(&mut self, free: usize, depth: usize) -> Vec<(&'static str, usize)> {
        let Vocabulary { objects, wrappers, .. } = *self.vocabulary;
        loop {
            let count = self.random.usize(1..=4 - depth);
            let factor = |_| {
                let wraps =
                    depth < 2 && self.random.usize(..3 + 5 * depth) == 0 && !wrappers.is_empty();
                let template = *self.random.choice(if wraps { wrappers } else { objects }).unwrap();
                (template, if template.contains('#') { self.random.usize(..=2) } else { 0 })
            };
            let factors = (0..count).map(factor).collect_vec();
            let paired = slot_count(&factors).checked_sub(free);
            if paired.is_some_and(|paired| paired % 2 == 0 && paired / 2 + depth <= MOST_PAIRS) {
                return factors;
            }
        }
    }

    fn product(&mut self, factors: &[(&str, usize)], free: &[String], depth: usize) -> String {
        let mut indices = free.to_vec();
        while indices.len() < slot_count(factors) {
            indices.extend(self.pair());
        }
        self.random.shuffle(&mut indices);
        let mut text = String::new();
        for (template, inner) in factors {
            for symbol in template.chars().chain([' ']) {
                match symbol {
                    '@' => text += &indices.pop().unwrap(),
                    '#' => text += &self.sum(&indices.split_off(indices.len() - inner), depth + 1),
                    '%' => text += &self.sum(&[], 2),
                    _ => text.push(symbol),
                }
            }
        }
        text
    }

    fn pair(&mut self) -> [String; 2] {
        let name = self.names.pop().expect("enough names");
        let first = self.random.bool();
        let second = if self.has_fixed_positions { !first } else { self.random.bool() };
        [first, second].map(|is_upper| format!("{}{{{name}}}", if is_upper { '^' } else { '_' }))
    }
}

fn slot_count(factors: &[(&str, usize)]) -> usize {
    factors.iter().map(|(template, inner)| template.matches('@').count() + inner).sum()
}
