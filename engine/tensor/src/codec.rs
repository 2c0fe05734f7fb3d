//! The structural format of pickles and the disk cache. It keeps everything that printing loses.
//!
//! A version byte, then the nodes, parents first. A node is a byte of flags, its name, its
//! coefficient if that is not 1, and the number of its children if it has any. Numbers are LEB128.
//! A name is its number in order of first use, followed on first use by its text. A subtree that
//! has been written before is referred to by its number in order of completion.

use cdbls_number::Rational;
use rustc_hash::FxHashMap;

use crate::{Error, Expr, Name, Number, Result, Role};

const VERSION: u8 = 1;
/// Deeper than any expression that passes the default limits, and well within the stack.
const MAX_DEPTH: usize = 4000;

const ROLES: [Role; 3] = [Role::Argument, Role::Lower, Role::Upper];
const ROLE_BITS: u8 = 3;
const SQUARE: u8 = 4;
const RATIONAL: u8 = 8;
const FLOAT: u8 = 16;
const CHILDREN: u8 = 32;
const SHARED_CHILDREN: u8 = 64;

pub fn encode(expr: &Expr) -> Vec<u8> {
    let mut encoder =
        Encoder { bytes: vec![VERSION], names: FxHashMap::default(), shared: FxHashMap::default() };
    encoder.node(expr);
    encoder.bytes
}

/// Fails on damaged bytes and on those of a later version.
pub fn decode(bytes: &[u8]) -> Result<Expr> {
    let damaged = || Error::runtime("The stored expression is damaged.");
    match bytes.split_first() {
        Some((&VERSION, rest)) => {
            let mut decoder = Decoder { rest, names: Vec::new(), shared: Vec::new() };
            decoder.node(0).filter(|_| decoder.rest.is_empty()).ok_or_else(damaged)
        }
        Some((version, _)) => Err(Error::runtime(format!(
            "The stored expression is in an unknown format ({version})."
        ))),
        None => Err(damaged()),
    }
}

struct Encoder {
    bytes: Vec<u8>,
    names: FxHashMap<Name, usize>,
    shared: FxHashMap<usize, usize>,
}

impl Encoder {
    fn node(&mut self, expr: &Expr) {
        let shared = expr.allocation().and_then(|address| self.shared.get(&address)).copied();
        let coefficient = match &expr.coefficient {
            value if value.is_float() => FLOAT,
            value if value.is_one() => 0,
            _ => RATIONAL,
        };
        let children =
            if shared.is_some() { SHARED_CHILDREN } else { CHILDREN * u8::from(!expr.is_leaf()) };
        self.bytes.push(
            expr.role as u8 | (SQUARE * u8::from(expr.in_square_brackets)) | coefficient | children,
        );

        let next = self.names.len();
        let name = *self.names.entry(expr.name).or_insert(next);
        self.count(name);
        if name == next {
            self.text(expr.name.text());
        }
        match coefficient {
            FLOAT => self.bytes.extend(expr.coefficient.to_f64().to_le_bytes()),
            RATIONAL => self.text(&expr.coefficient.to_string()),
            _ => {}
        }
        if let Some(number) = shared {
            self.count(number);
        } else if let Some(address) = expr.allocation() {
            self.count(expr.children().len());
            expr.children().iter().for_each(|child| self.node(child));
            self.shared.insert(address, self.shared.len());
        }
    }

    fn count(&mut self, mut value: usize) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.bytes.extend(text.as_bytes());
    }
}

struct Decoder<'a> {
    rest: &'a [u8],
    names: Vec<Name>,
    shared: Vec<Expr>,
}

impl<'a> Decoder<'a> {
    fn node(&mut self, depth: usize) -> Option<Expr> {
        let flags = self.take(1)?[0];
        let number = self.count()?;
        if number == self.names.len() {
            let name = Name::new(self.text()?);
            self.names.push(name);
        }
        let name = *self.names.get(number)?;
        let coefficient = match flags & (FLOAT | RATIONAL) {
            FLOAT => Number::float(f64::from_le_bytes(self.take(8)?.try_into().ok()?)),
            RATIONAL => Rational::parse(self.text()?)?.into(),
            _ => Number::ONE,
        };
        let mut expr = match flags & (CHILDREN | SHARED_CHILDREN) {
            CHILDREN if depth < MAX_DEPTH => {
                let children =
                    (0..self.count()?).map(|_| self.node(depth + 1)).collect::<Option<_>>()?;
                self.shared.push(Expr::new(name, children));
                self.shared.last()?.clone()
            }
            SHARED_CHILDREN => {
                let number = self.count()?;
                self.shared
                    .get(number)
                    .filter(|shared| depth + shared.depth() <= MAX_DEPTH)?
                    .clone()
            }
            0 => Expr::symbol(name),
            _ => return None,
        };
        expr.name = name;
        expr.coefficient = coefficient;
        expr.role = *ROLES.get(usize::from(flags & ROLE_BITS))?;
        expr.in_square_brackets = flags & SQUARE != 0;
        Some(expr)
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    fn count(&mut self) -> Option<usize> {
        let mut value = 0;
        for shift in (0..usize::BITS).step_by(7) {
            let byte = self.take(1)?[0];
            value |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    fn text(&mut self) -> Option<&'a str> {
        let length = self.count()?;
        std::str::from_utf8(self.take(length)?).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Session;

    fn sample() -> Expr {
        let text = r"-2/3 \commutator{u_{a}}{f[0.1234567891 x]} + 123456789012345678901234567890 \ldots{v_{a}}";
        let expr = Session::new(&[]).parse(text);
        Expr::new(Name::LIST, vec![expr.clone(), expr.negated()])
    }

    #[test]
    fn everything_comes_back() {
        let decoded = decode(&encode(&sample())).unwrap();
        assert_eq!(decoded, sample());
        assert_eq!(decoded.content_hash(), sample().content_hash());
    }

    #[test]
    fn the_format_is_stable() {
        assert_eq!(
            decode(b"\x01\x28\x00\x01u\x031/2\x01\x01\x01\x01a").unwrap().to_string(),
            " 1/2 u_{a}"
        );
    }

    #[test]
    fn every_truncation_is_refused() {
        let bytes = encode(&sample());
        assert!((0..bytes.len()).all(|length| decode(&bytes[..length]).is_err()));
    }
}
