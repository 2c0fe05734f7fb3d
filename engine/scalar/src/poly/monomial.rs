//! Products of powers of variables.

use smallvec::SmallVec;

pub type Var = u32;

/// One word for each variable that is present, in ascending order of variables. The low half of a
/// word is the exponent. The high half is the variable with its bits flipped, so that an earlier
/// variable makes a larger word. Comparing the lists then gives `x**2 > x y > x > y**5`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(SmallVec<[u64; 5]>);

impl Monomial {
    pub fn power(var: Var, exponent: u32) -> Monomial {
        [(var, exponent)].into_iter().collect()
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Var, u32)> + '_ {
        self.0.iter().map(|&word| (!(word >> 32) as Var, word as u32))
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.iter().map(|(var, _)| var)
    }

    pub fn exponent(&self, var: Var) -> u32 {
        let found = self.0.binary_search_by_key(&var, |&word| !(word >> 32) as Var);
        found.map_or(0, |at| self.0[at] as u32)
    }

    pub fn filter(&self, keep: impl Fn(Var) -> bool) -> Monomial {
        self.iter().filter(|&(var, _)| keep(var)).collect()
    }

    /// The highest power of each variable among some monomials.
    pub fn lcm<'m>(monomials: impl IntoIterator<Item = &'m Monomial>) -> Monomial {
        let mut words: SmallVec<[u64; 32]> = SmallVec::new();
        for monomial in monomials {
            let mut at = 0;
            for &word in &monomial.0 {
                at += words[at..].iter().take_while(|&&known| known >> 32 > word >> 32).count();
                match words.get_mut(at) {
                    Some(known) if *known >> 32 == word >> 32 => *known = word.max(*known),
                    _ => words.insert(at, word),
                }
            }
        }
        Monomial(SmallVec::from_slice(&words))
    }

    pub fn gcd(&self, other: &Monomial) -> Monomial {
        self.iter().map(|(var, exponent)| (var, exponent.min(other.exponent(var)))).collect()
    }

    pub fn divides(&self, other: &Monomial) -> bool {
        self.iter().all(|(var, exponent)| exponent <= other.exponent(var))
    }

    pub fn div(&self, divisor: &Monomial) -> Option<Monomial> {
        let quotient = self.iter().map(|(var, exponent)| (var, exponent - divisor.exponent(var)));
        divisor.divides(self).then(|| quotient.collect())
    }

    #[inline]
    pub fn mul(&self, other: &Monomial) -> Monomial {
        let mut left = &self.0[..];
        let mut right = &other.0[..];
        let mut words: SmallVec<[u64; 24]> = SmallVec::new();
        while let ([a, ..], [b, ..]) = (left, right) {
            if a >> 32 == b >> 32 {
                words.push(a + u64::from(*b as u32));
                left = &left[1..];
                right = &right[1..];
            } else if a > b {
                words.push(*a);
                left = &left[1..];
            } else {
                words.push(*b);
                right = &right[1..];
            }
        }
        words.extend_from_slice(if left.is_empty() { right } else { left });
        Monomial(SmallVec::from_slice(&words))
    }
}

/// The variables must ascend. Zero exponents are dropped.
impl FromIterator<(Var, u32)> for Monomial {
    fn from_iter<I: IntoIterator<Item = (Var, u32)>>(powers: I) -> Monomial {
        let present = powers.into_iter().filter(|&(_, exponent)| exponent > 0);
        Monomial(
            present.map(|(var, exponent)| u64::from(!var) << 32 | u64::from(exponent)).collect(),
        )
    }
}
