//! The value of a node, and adding values up.

use cdbls_tensor::Result;
use smallvec::SmallVec;

use crate::arithmetic::dense::Tensor;
use crate::arithmetic::residue::Residue;
use crate::arithmetic::work::Work;
use crate::model::letters::Word;
use crate::model::survey::Numbered;

/// A sum of words, each times an array. Where everything commutes there is only the empty word.
pub type Value = SmallVec<[(Word, Tensor); 1]>;

pub fn plain(tensor: Tensor) -> Value {
    Value::from([(Word::new(), tensor)])
}

#[derive(Default)]
pub struct Total {
    /// That of the empty word, which needs no search.
    plain: Option<Sum>,
    others: Numbered<Word, Sum>,
}

/// A lone term stays the array that it is, so that contractions with it are recognised.
struct Sum {
    first: Tensor,
    /// With the axes of `first`, once there is a second term.
    entries: Option<Vec<Residue>>,
}

impl Total {
    pub fn add(&mut self, work: &Work, word: Word, tensor: Tensor) -> Result<()> {
        let known = if word.is_empty() { self.plain.as_mut() } else { self.others.get_mut(&word) };
        match known {
            Some(sum) => return sum.add(work, &tensor),
            None if word.is_empty() => self.plain = Some(Sum { first: tensor, entries: None }),
            None => drop(self.others.insert(word, Sum { first: tensor, entries: None })),
        }
        Ok(())
    }

    pub fn add_all(&mut self, work: &Work, value: Value) -> Result<()> {
        value.into_iter().try_for_each(|(word, tensor)| self.add(work, word, tensor))
    }

    pub fn finish(self) -> Value {
        let all = self.plain.map(|sum| (Word::new(), sum)).into_iter().chain(self.others);
        all.map(|(word, sum)| (word, sum.finish())).collect()
    }
}

impl Sum {
    fn add(&mut self, work: &Work, term: &Tensor) -> Result<()> {
        if term.dense.is_none() {
            self.first.scale += term.scale;
            return Ok(());
        }
        work.spend(200 + 4 * term.size())?;
        let labels = &self.first.labels;
        let entries = self.entries.get_or_insert_with(|| self.first.entries_along(labels));
        entries.iter_mut().zip(term.entries_along(labels)).for_each(|(entry, more)| *entry += more);
        Ok(())
    }

    fn finish(self) -> Tensor {
        match self.entries {
            Some(entries) => {
                Tensor::new(self.first.labels.clone(), self.first.shape().into(), entries)
            }
            None => self.first,
        }
    }
}
