//! Hashes that stand for a value on their own, as the keys of caches do.
//!
//! The 64-bit hash in each tree only finds candidates in tables, which then compare them. A cache
//! has nothing to compare with, so it uses 128 bits of XXH3.

use std::fmt;
use std::hash::{Hash, Hasher};

use twox_hash::XxHash3_128;

use crate::Expr;

/// Bytes are hashed in pieces of this size, each starting with the digest of those before it.
/// A piece is small enough to live on the stack.
const PIECE_BYTES: usize = 240;
const DIGEST_BYTES: usize = size_of::<Digest>();

/// A subtree of this many nodes remembers its digest, so that no step reads it a second time.
const REMEMBERED_FROM: usize = 128;

/// The same in every process of one build.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Digest(pub u128);

impl Digest {
    /// `value` must feed all of itself to the hasher. An [`Expr`] or a [`Name`](crate::Name) does
    /// not: give [`Expr::content_hash`] or the name's text in its place.
    pub fn of(value: impl Hash) -> Self {
        let mut digester = Digester::default();
        value.hash(&mut digester);
        digester.digest()
    }

    /// For where a rare collision does no harm.
    pub fn shortened(self) -> u64 {
        self.0 as u64
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:032x}", self.0)
    }
}

impl Expr {
    /// A digest of everything that can be observed, square brackets and floats included.
    pub fn content_hash(&self) -> Digest {
        let mut digester = Digester::default();
        digester.node(self);
        digester.digest()
    }
}

struct Digester {
    piece: [u8; PIECE_BYTES],
    filled: usize,
}

impl Default for Digester {
    fn default() -> Self {
        Self { piece: [0; PIECE_BYTES], filled: 0 }
    }
}

impl Digester {
    /// The flags tell what follows them, so different trees give different bytes.
    fn node(&mut self, node: &Expr) {
        let is_float = node.coefficient.is_float();
        let has_coefficient = is_float || !node.coefficient.is_one();
        let is_large = node.size() >= REMEMBERED_FROM;
        let flags = [node.in_square_brackets, has_coefficient, is_float, is_large];
        let flags = flags.iter().fold(node.role as u8, |all, flag| all << 1 | u8::from(*flag));
        let mut head = [0; 10];
        head[..8].copy_from_slice(&node.name.stable_hash().to_le_bytes());
        head[8] = flags;
        head[9] = if is_large { 0 } else { node.children().len() as u8 };
        self.write(&head);
        if is_float {
            self.write_u64(node.coefficient.to_f64().to_bits());
        } else if has_coefficient {
            node.coefficient.to_rational().hash(self);
        }
        match node.digest_of_children().filter(|_| is_large) {
            Some(memo) => memo.get_or_init(|| Box::new(Self::of_all(node.children()))).hash(self),
            None => node.children().iter().for_each(|child| self.node(child)),
        }
    }

    fn of_all(nodes: &[Expr]) -> Digest {
        let mut digester = Self::default();
        digester.write_usize(nodes.len());
        nodes.iter().for_each(|node| digester.node(node));
        digester.digest()
    }

    fn digest(&self) -> Digest {
        Digest(XxHash3_128::oneshot(&self.piece[..self.filled]))
    }

    #[inline(never)]
    fn start_next_piece(&mut self) {
        let so_far = self.digest();
        self.piece[..DIGEST_BYTES].copy_from_slice(&so_far.0.to_le_bytes());
        self.filled = DIGEST_BYTES;
    }

    /// Inlined, so that a copy of a few bytes is no call.
    #[inline(always)]
    fn append(&mut self, bytes: &[u8]) {
        if self.filled + bytes.len() > PIECE_BYTES {
            self.start_next_piece();
        }
        self.piece[self.filled..][..bytes.len()].copy_from_slice(bytes);
        self.filled += bytes.len();
    }
}

impl Hasher for Digester {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        if bytes.len() > PIECE_BYTES - DIGEST_BYTES {
            self.append(&XxHash3_128::oneshot(bytes).to_le_bytes());
        } else {
            self.append(bytes);
        }
    }

    fn finish(&self) -> u64 {
        self.digest().shortened()
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use crate::testing::Session;

    #[test]
    fn all_that_can_be_seen_is_in_the_digest() {
        // With this coefficient, the hash for tables ignores the rest of the term.
        let blind = 0x243f_6a88_85a3_08d3_u64;
        let long = (0..3000).map(|number| format!("u{number}")).join(" + ");
        let texts = [
            format!("{blind} u"),
            format!("{blind} v"),
            format!("p + {long}"),
            format!("q + {long}"),
            format!("{long} + p"),
            format!("{long} + 2 p"),
        ];
        let short = ["f(x)", "f[x]", "f_{x}", "f^{x}", "2 x", "2.0 x", "f(g(x), y)", "f(g(x, y))"];
        let session = Session::new(&[]);
        let digest = |text: &str| session.parse(text).content_hash();
        assert!(texts.iter().map(String::as_str).chain(short).map(digest).all_unique());
        assert_eq!(digest(&long), digest(&long));
    }
}
