//! Cuts a formula into fragments, between which a row may break.
//!
//! A typesetter breaks no line between `\left` and `\right`, in a fraction or under a root. So
//! these are written another way where they are too wide for a row: `\frac{a + b + …}{c}` becomes
//! the fragments `\frac{1}{c}`, `\Bigl(a`, `+ b` and `+ …\Bigr)`.

use std::iter::Peekable;

use cdbls_tensor::print::latex_tokens;

// Widths are in em. A row of a narrow panel has about 30.
/// A term or a bracket up to this wide stays in one piece.
const WIDEST_TERM: f64 = 18.0;
/// A fraction or a root looks better whole, so it may take most of a row.
const WIDEST_FRACTION: f64 = 26.0;
const LETTER: f64 = 0.62;
const SIGN: f64 = 1.3;
const SCRIPT_SCALE: f64 = 0.72;

const SIGNS: [&str; 8] = ["+", "-", "=", "<", ">", r"\rightarrow", r"\neq", r"\wedge"];
/// Commands that act on the group after them, and not only stand before it.
const ACTING: &str = r"hat widehat tilde widetilde bar overline underline breve dot ddot check vec
    boldsymbol operatorname text texttt textrm mbox binom overset underset stackrel";

pub fn fragments(latex: &str) -> Vec<String> {
    let mut reader = Reader { latex, tokens: latex_tokens(latex).into_iter().peekable(), read: 0 };
    let atoms = reader.atoms(None);
    let mut writer = Fragments::default();
    writer.sum(&atoms);
    writer.fragments.push(writer.fragment);
    writer.fragments.iter().map(|fragment| fragment.trim().to_owned()).collect()
}

/// A symbol or a bracketed thing, with its sub- and superscripts.
struct Atom<'a> {
    /// As written, without the scripts.
    text: &'a str,
    scripts: &'a str,
    width: f64,
    shape: Shape<'a>,
}

enum Shape<'a> {
    /// Cannot be taken apart.
    Whole,
    Group(Vec<Atom<'a>>),
    Brackets {
        opening: &'a str,
        inside: Vec<Atom<'a>>,
        closing: &'a str,
    },
    Fraction {
        above: Box<Atom<'a>>,
        below: Box<Atom<'a>>,
    },
    Root(Box<Atom<'a>>),
}

struct Reader<'a> {
    latex: &'a str,
    tokens: Peekable<std::vec::IntoIter<&'a str>>,
    /// How many bytes.
    read: usize,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> &'a str {
        let token = self.tokens.next().unwrap_or_default();
        self.read += token.len();
        token
    }

    fn is_at(&mut self, token: &str) -> bool {
        self.tokens.peek() == Some(&token)
    }

    /// Up to and with `end`.
    fn atoms(&mut self, end: Option<&str>) -> Vec<Atom<'a>> {
        let mut atoms = Vec::new();
        while self.tokens.peek().is_some_and(|token| Some(*token) != end) {
            atoms.push(self.with_scripts());
        }
        self.next();
        atoms
    }

    fn with_scripts(&mut self) -> Atom<'a> {
        let mut atom = self.atom();
        let start = self.read;
        let mut widest: f64 = 0.0;
        while self.is_at("^") || self.is_at("_") {
            self.next();
            widest = widest.max(self.atom().width);
        }
        atom.scripts = &self.latex[start..self.read];
        atom.width += widest * SCRIPT_SCALE;
        atom
    }

    fn atom(&mut self) -> Atom<'a> {
        let start = self.read;
        let (width, shape) = match self.next() {
            "{" => {
                let inside = self.atoms(Some("}"));
                (width_of(&inside), Shape::Group(inside))
            }
            r"\left" => {
                let opening = self.next();
                let inside = self.atoms(Some(r"\right"));
                (
                    width_of(&inside) + SIGN,
                    Shape::Brackets { opening, inside, closing: self.next() },
                )
            }
            r"\frac" => {
                let above = Box::new(self.atom());
                let below = Box::new(self.atom());
                (above.width.max(below.width) + LETTER / 2.0, Shape::Fraction { above, below })
            }
            r"\sqrt" if self.is_at("{") => {
                let inside = Box::new(self.atom());
                (inside.width + SIGN, Shape::Root(inside))
            }
            r"\sqrt" if self.is_at("[") => {
                self.atoms(Some("]"));
                (self.atom().width + SIGN, Shape::Whole)
            }
            r"\begin" => (width_of(&self.atoms(Some(r"\end"))) + self.atom().width, Shape::Whole),
            token => (self.symbol(token), Shape::Whole),
        };
        Atom { text: &self.latex[start..self.read], scripts: "", width, shape }
    }

    /// Reads what belongs to `token`, and gives the width of it all.
    fn symbol(&mut self, token: &str) -> f64 {
        let name = token.strip_prefix('\\').unwrap_or_default();
        if name.starts_with("math") || ACTING.split_whitespace().any(|acting| acting == name) {
            let mut width = 0.0;
            while self.is_at("{") {
                width += self.atom().width;
            }
            return width;
        }
        if name.starts_with(char::is_alphabetic) && self.is_at(" ") {
            self.next();
        }
        match token {
            " " => 0.0,
            r"\," => LETTER / 3.0,
            r"\quad" => SIGN,
            _ if SIGNS.contains(&token) => SIGN,
            _ if cdbls_tensor::print::is_function(token) => name.len() as f64 * LETTER,
            _ => LETTER,
        }
    }
}

fn width_of(atoms: &[Atom]) -> f64 {
    atoms.iter().map(|atom| atom.width).sum()
}

#[derive(Default)]
struct Fragments {
    fragments: Vec<String>,
    fragment: String,
    /// Whether the fragment has more than signs and opening brackets, which must not stand alone.
    has_operand: bool,
}

impl Fragments {
    fn cut(&mut self) {
        if std::mem::take(&mut self.has_operand) {
            self.fragments.push(std::mem::take(&mut self.fragment));
        }
    }

    /// Cuts before each sign, and after each comma.
    fn sum(&mut self, atoms: &[Atom]) {
        let mut is_after_comma = false;
        for term in atoms.chunk_by(|left, right| left.text != "," && !is_sign(right)) {
            if is_after_comma {
                self.fragment += r"\;";
            }
            if is_after_comma || is_sign(&term[0]) {
                self.cut();
            }
            is_after_comma = term.last().is_some_and(|last| last.text == ",");
            self.product(term);
        }
    }

    /// Cuts a wide one between its factors.
    fn product(&mut self, atoms: &[Atom]) {
        let is_wide = width_of(atoms) > WIDEST_TERM;
        // Our own printer puts a thin space between factors, and SymPy a blank.
        let gap = if atoms.iter().any(|atom| atom.text == r"\,") { r"\," } else { " " };
        let mut is_after_gap = false;
        for atom in atoms {
            if is_wide && is_after_gap && atom.width >= LETTER && atom.text != "," {
                self.cut();
            }
            is_after_gap = atom.text == gap || (is_after_gap && atom.text == " ");
            self.atom(atom);
        }
    }

    fn atom(&mut self, atom: &Atom) {
        match &atom.shape {
            Shape::Brackets { opening, inside, closing } if atom.width > WIDEST_TERM => {
                self.bracketed(opening, closing, |writer| writer.sum(inside));
            }
            Shape::Group(inside) if atom.width > WIDEST_TERM && can_lose_braces(atom, inside) => {
                self.sum(inside);
            }
            Shape::Fraction { .. } | Shape::Root(_) | Shape::Group(_)
                if atom.width > WIDEST_FRACTION && !atom.scripts.is_empty() =>
            {
                self.bracketed("(", ")", |writer| writer.opened(atom));
            }
            Shape::Fraction { .. } | Shape::Root(_) if atom.width > WIDEST_FRACTION => {
                self.opened(atom);
            }
            _ => {
                self.fragment += atom.text;
                self.has_operand |= atom.width >= LETTER && !is_sign(atom);
            }
        }
        self.fragment += atom.scripts;
    }

    /// Writes a fraction, a root or a group in a way that can break.
    fn opened(&mut self, atom: &Atom) {
        match &atom.shape {
            Shape::Fraction { above, below } if below.width < WIDEST_FRACTION => {
                self.fragment += &format!(r"\frac{{1}}{}", below.text);
                self.has_operand = true;
                self.raised(above, "");
            }
            Shape::Fraction { above, below } => {
                self.raised(above, "");
                self.raised(below, "^{-1}");
            }
            Shape::Root(inside) => self.raised(inside, "^{1/2}"),
            Shape::Group(inside) => self.sum(inside),
            Shape::Whole | Shape::Brackets { .. } => self.fragment += atom.text,
        }
    }

    fn raised(&mut self, base: &Atom, exponent: &str) {
        self.bracketed("(", ")", |writer| match &base.shape {
            Shape::Group(inside) => writer.sum(inside),
            _ => writer.atom(base),
        });
        self.fragment += exponent;
    }

    fn bracketed(&mut self, opening: &str, closing: &str, write: impl FnOnce(&mut Self)) {
        self.cut();
        self.fragment += &format!(r"\Bigl{opening} ");
        write(self);
        self.fragment += &format!(r"\Bigr{closing}");
        self.has_operand = true;
    }
}

fn is_sign(atom: &Atom) -> bool {
    SIGNS.contains(&atom.text.trim_end())
}

/// Scripts would move to the last symbol of the group, unless that is a bracket around it all.
fn can_lose_braces(group: &Atom, inside: &[Atom]) -> bool {
    match inside {
        [Atom { shape: Shape::Brackets { .. }, scripts: "", .. }] => true,
        _ => group.scripts.is_empty(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn long_sum() -> String {
        [r"x\, R_{a b}"; 14].join(" - ")
    }

    /// Without the terms in the middle of `long_sum`.
    fn outline(latex: &str) -> Vec<String> {
        let mut fragments = fragments(latex);
        for fragment in &fragments {
            assert!(ratex_parser::parser::parse(fragment).is_ok(), "{fragment}");
        }
        fragments.retain(|fragment| fragment != r"- x\, R_{a b}");
        fragments
    }

    #[test]
    fn short_terms_stay_whole_and_signs_lead() {
        let latex = r"a = -\frac{b + c}{2}\, \left(d - e\right) + f^{g + h}";
        assert_eq!(
            outline(latex),
            ["a", r"= -\frac{b + c}{2}\, \left(d - e\right)", "+ f^{g + h}"]
        );
    }

    #[test]
    fn a_wide_bracket_keeps_its_exponent() {
        let latex = format!(r"+ {{\left({}\right)}}^{{2}}", long_sum());
        assert_eq!(outline(&latex), [r"+ \Bigl( x\, R_{a b}", r"- x\, R_{a b}\Bigr)^{2}"]);
    }

    #[test]
    fn wide_fractions_and_roots_keep_their_value() {
        let sum = long_sum();
        let first = r"\Bigl( x\, R_{a b}";
        let last = |exponent: &str| format!(r"- x\, R_{{a b}}\Bigr){exponent}");
        assert_eq!(outline(&format!(r"\frac{{{sum}}}{{r}}")), [r"\frac{1}{r}", first, &last("")]);
        assert_eq!(
            outline(&format!(r"\frac{{r}}{{{sum}}}")),
            [r"\Bigl( r\Bigr)", first, &last("^{-1}")]
        );
        assert_eq!(outline(&format!(r"\sqrt{{{sum}}}")), [first, &last("^{1/2}")]);
    }

    #[test]
    fn a_comma_ends_its_fragment() {
        assert_eq!(outline("a, b, c"), [r"a,\;", r"b,\;", "c"]);
    }

    #[test]
    fn broken_latex_is_kept() {
        for latex in [r"\left(", "}{", r"\frac", "^", r"\sqrt[", r"\begin{x}"] {
            assert_eq!(fragments(latex).concat(), latex);
        }
    }
}
