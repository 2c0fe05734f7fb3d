//! A sum that can be extended without copying, so that `total = total + term` in a loop stays
//! linear.

use std::sync::{Arc, Mutex, OnceLock};

use cdbls_tensor::{Expr, Name};

use crate::lock;

/// The first `length` terms of a buffer that longer sums share.
#[derive(Clone)]
pub struct GrowingSum {
    buffer: Arc<Mutex<Vec<Expr>>>,
    length: usize,
    frozen: OnceLock<Expr>,
}

impl GrowingSum {
    /// `terms` are two or more, and clean.
    pub fn new(terms: Vec<Expr>) -> GrowingSum {
        GrowingSum {
            length: terms.len(),
            buffer: Arc::new(Mutex::new(terms)),
            frozen: OnceLock::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn extended(&self, terms: &[Expr]) -> GrowingSum {
        let mut buffer = lock(&self.buffer);
        if buffer.len() > self.length {
            // Another sum has grown from this one already.
            return GrowingSum::new([&buffer[..self.length], terms].concat());
        }
        buffer.extend_from_slice(terms);
        GrowingSum {
            buffer: Arc::clone(&self.buffer),
            length: buffer.len(),
            frozen: OnceLock::new(),
        }
    }

    pub fn freeze(&self) -> Expr {
        self.frozen
            .get_or_init(|| Expr::new(Name::SUM, lock(&self.buffer)[..self.length].to_vec()))
            .clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_that_share_a_start_keep_their_own_ends() {
        let numbers =
            |values: &[i64]| values.iter().map(|value| Expr::number(*value)).collect::<Vec<_>>();
        let start = GrowingSum::new(numbers(&[1, 2]));
        let first = start.extended(&numbers(&[3]));
        let second = start.extended(&numbers(&[4]));
        assert!(Arc::ptr_eq(&start.buffer, &first.buffer));
        assert_eq!(start.freeze().children(), numbers(&[1, 2]));
        assert_eq!(first.freeze().children(), numbers(&[1, 2, 3]));
        assert_eq!(second.freeze().children(), numbers(&[1, 2, 4]));
    }
}
