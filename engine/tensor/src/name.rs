//! Interned names.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::sync::{LazyLock, RwLock};

use rustc_hash::FxHashMap;

/// The name of a node. Equality is one comparison; the order is the byte order of the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(u32);

/// What the ending of a name makes of it in a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wildcard {
    /// `X?`
    Name,
    /// `X??`
    Object,
    /// `u#`
    Family,
    /// A lone `#`.
    Children,
}

macro_rules! built_in_names {
    ($($constant:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum BuiltIn { $($constant,)* }
        const BUILT_IN: &[&str] = &[$($text,)*];
        impl Name {
            $(#[doc = concat!("`", $text, "`")] pub const $constant: Name = Name(BuiltIn::$constant as u32);)*
        }
    };
}

// The first `EXACT_BITS` of these have a bit of their own in `Name::bit`.
built_in_names! {
    SUM = "\\sum",
    PRODUCT = "\\prod",
    POWER = "\\pow",
    WEDGE = "\\wedge",
    HIDDEN = "\\ldots",
    NUMBER = "1",
    EMPTY = "",
    LIST = "\\comma",
    EQUALS = "\\equals",
    UNEQUALS = "\\unequals",
    LESS = "\\less",
    GREATER = "\\greater",
    ARROW = "\\arrow",
    CONDITIONAL = "\\conditional",
    SEQUENCE = "\\sequence",
    TIE = "\\tie",
    FACTORIAL = "\\factorial",
    FRACTION = "\\frac",
    ROOT = "\\sqrt",
    INDEX_BRACKET = "\\indexbracket",
    INTEGRAL = "\\int",
    COMMUTATOR = "\\commutator",
    ANTICOMMUTATOR = "\\anticommutator",
    INNER = "\\inner",
    COMPONENTS = "\\components",
    PARTIAL = "\\partial",
    IMAGINARY_UNIT = "\\iu",
    REGEX = "\\regex",
    INTERPOLATION = "\\interpolation",
    ANY_CHILDREN = "#",
    PULL = "@",
}

const EXACT_BITS: u32 = 5;

struct Entry {
    text: &'static str,
    /// Depends on the text alone, so it is the same in every process.
    hash: u64,
    /// The first eight bytes, which decide most comparisons.
    prefix: u64,
    wildcard: Option<Wildcard>,
    stem: Option<Name>,
    number: Option<u64>,
}

struct Table {
    entries: boxcar::Vec<Entry>,
    by_text: RwLock<FxHashMap<&'static str, Name>>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let table = Table { entries: boxcar::Vec::with_capacity(1024), by_text: RwLock::default() };
    for text in BUILT_IN {
        table.intern(text);
    }
    table
});

impl Name {
    pub fn new(text: &str) -> Self {
        TABLE.intern(text)
    }

    /// `u7` for `u` and 7.
    pub fn numbered(self, number: u64) -> Self {
        thread_local! {
            static KNOWN: RefCell<FxHashMap<(Name, u64), Name>> = RefCell::default();
        }
        KNOWN.with_borrow_mut(|known| {
            *known.entry((self, number)).or_insert_with(|| Self::new(&format!("{self}{number}")))
        })
    }

    pub fn text(self) -> &'static str {
        self.entry().text
    }

    #[inline]
    pub fn wildcard(self) -> Option<Wildcard> {
        self.entry().wildcard
    }

    /// `u` for `u7`, `u#`, `u?` and `u??`.
    #[inline]
    pub fn stem(self) -> Option<Name> {
        self.entry().stem
    }

    /// `u` and 7 for `u7`.
    #[inline]
    pub fn stem_and_number(self) -> Option<(Name, u64)> {
        let entry = self.entry();
        entry.stem.zip(entry.number)
    }

    /// The name's bit in a set of heads; see [`Expr::may_contain`](crate::Expr::may_contain).
    #[inline]
    pub const fn bit(self) -> u64 {
        1 << if self.0 < EXACT_BITS { self.0 } else { EXACT_BITS + self.0 % (64 - EXACT_BITS) }
    }

    #[inline]
    pub(crate) fn stable_hash(self) -> u64 {
        self.entry().hash
    }

    /// Small and dense, but different from one process to the next.
    #[inline]
    pub(crate) fn id(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn from_id(id: usize) -> Self {
        Self(id as u32)
    }

    #[inline]
    fn entry(self) -> &'static Entry {
        &TABLE.entries[self.id()]
    }
}

impl Table {
    fn intern(&self, text: &str) -> Name {
        if let Some(&name) = self.by_text.read().expect("interning does not panic").get(text) {
            return name;
        }
        let Ending { stem, wildcard, number } = Ending::of(text);
        let stem = stem.filter(|stem| !stem.is_empty()).map(|stem| self.intern(stem));
        let mut by_text = self.by_text.write().expect("interning does not panic");
        if let Some(&name) = by_text.get(text) {
            return name;
        }
        let text: &'static str = Box::leak(text.into());
        let mut prefix = [0; 8];
        prefix.iter_mut().zip(text.bytes()).for_each(|(slot, byte)| *slot = byte);
        let hash = crate::Digest::of(text).shortened();
        let entry =
            Entry { text, hash, prefix: u64::from_be_bytes(prefix), wildcard, stem, number };
        let name = Name(self.entries.push(entry) as u32);
        by_text.insert(text, name);
        name
    }
}

/// A name taken apart: `u` and 7 for `u7`, or `u` and a kind of wildcard for `u?`.
#[derive(Default)]
struct Ending<'a> {
    stem: Option<&'a str>,
    wildcard: Option<Wildcard>,
    number: Option<u64>,
}

impl<'a> Ending<'a> {
    fn of(text: &'a str) -> Self {
        if text == "#" {
            return Self { wildcard: Some(Wildcard::Children), ..Self::default() };
        }
        for (ending, wildcard) in
            [("??", Wildcard::Object), ("?", Wildcard::Name), ("#", Wildcard::Family)]
        {
            if let Some(stem) = text.strip_suffix(ending) {
                return Self { stem: Some(stem), wildcard: Some(wildcard), number: None };
            }
        }
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = text[stem.len()..].parse().ok();
        Self { stem: number.map(|_| stem), wildcard: None, number }
    }
}

impl Ord for Name {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let this = self.entry();
        let that = other.entry();
        this.prefix.cmp(&that.prefix).then_with(|| this.text.cmp(that.text))
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_sort_by_their_bytes() {
        let mut names = ["b", "a2", "\\varepsilon", "a10", "Z", "\\varepsilom"].map(Name::new);
        names.sort();
        assert_eq!(names.map(Name::text), ["Z", "\\varepsilom", "\\varepsilon", "a10", "a2", "b"]);
    }

    #[test]
    fn endings_are_understood() {
        assert_eq!(Name::new("u17").stem_and_number(), Some((Name::new("u"), 17)));
        assert_eq!(Name::new("u??").wildcard(), Some(Wildcard::Object));
        assert_eq!(Name::NUMBER.stem_and_number(), None);
        assert_eq!(Name::new("\\comma"), Name::LIST);
    }
}
