//! What a `LaTeXForm` declaration asks for.
//!
//! With one string, as in `gb{#}::LaTeXForm("\bar{g}")`, the form replaces the name. Otherwise it
//! is a template for the whole object: `ket{A??}::LaTeXForm("|", A??, "\rangle")`. A template may
//! hold maths too, whose wildcards are filled in: `B{Z??}::LaTeXForm(B_{Z??})`.

use super::{is_natural_number, is_relation, symbols};
use crate::matching::Matcher;
use crate::{Context, Expr, Kind, Name, Wildcard};

/// Placeholders for parts are characters of Unicode's private use area, from this one on.
const FIRST_PLACEHOLDER: u32 = 0xE000;

pub enum LatexForm {
    /// Stands for the name; the children follow as usual.
    Name(&'static str),
    /// Stands for the whole node.
    Template(Template),
}

pub struct Template {
    pub pieces: Vec<Piece>,
    /// Whether it leaves out something that its pattern took, so that different objects look alike.
    pub hides_parts: bool,
}

pub enum Piece {
    Text(&'static str),
    /// What a wildcard took, or maths of the template with its wildcards filled in.
    Maths(Expr),
}

pub fn latex_form(cx: &Context, node: &Expr) -> Option<LatexForm> {
    let declaration = cx.declaration(node, Kind::LaTeXForm)?;
    let written: Vec<&Expr> = declaration.property.entries("form").collect();
    if let [only] = written[..]
        && is_text(only)
        && !is_wildcard(only)
    {
        return Some(LatexForm::Name(unquoted(only)));
    }
    let mut matcher = Matcher::new(cx);
    matcher.children(&declaration.pattern, node);
    let piece = |piece: &&Expr| match is_text(piece) && matcher.binding(piece).is_none() {
        true => Some(Piece::Text(unquoted(piece))),
        false => filled_in(cx, &matcher, piece).map(|maths| Piece::Maths(maths.detached())),
    };
    let pieces: Vec<Piece> = written.iter().map(piece).collect::<Option<_>>()?;
    let is_shown = |taken: &Expr| {
        written.iter().flat_map(|piece| piece.descendants()).any(|own| own.name == taken.name)
    };
    let mut taken = declaration.pattern.descendants().skip(1).filter(|part| {
        part.name == Name::ANY_CHILDREN || is_wildcard(part) || matcher.binding(part).is_some()
    });
    let hides_parts = !node.is_leaf() && !taken.all(is_shown);
    (!pieces.is_empty()).then_some(LatexForm::Template(Template { pieces, hides_parts }))
}

impl Template {
    /// Whether the maths of piece number `at` needs brackets to stay together. A sum does in
    /// `A??, "^*"`, but not in `"\sqrt{", A??, "}"`.
    pub fn needs_brackets(&self, at: usize) -> bool {
        let Piece::Maths(maths) = &self.pieces[at] else { return false };
        let text = |at: Option<usize>| match self.pieces.get(at?)? {
            Piece::Text(text) => Some(text.trim()),
            Piece::Maths(_) => None,
        };
        let before = text(at.checked_sub(1)).unwrap_or_default();
        let after = text(Some(at + 1)).unwrap_or_default();
        let has_script = before.ends_with(['^', '_'])
            || after.trim_start_matches('}').starts_with(['^', '_', '!', '\'']);
        let is_product =
            matches!(maths.name, Name::PRODUCT | Name::WEDGE | Name::INNER | Name::INTEGRAL)
                || !(maths.coefficient.is_one() || is_natural_number(maths));
        let is_sum =
            maths.name == Name::SUM || maths.coefficient.is_negative() || is_relation(maths);
        !(opens(before) && closes(after)) && (is_sum || (is_product && has_script))
    }

    /// As one text, with a placeholder for each piece of maths.
    pub fn with_placeholders(&self) -> String {
        let piece = |(at, piece): (usize, &Piece)| match piece {
            Piece::Text(text) => (*text).to_owned(),
            Piece::Maths(_) => char::from_u32(FIRST_PLACEHOLDER + at as u32).into_iter().collect(),
        };
        self.pieces.iter().enumerate().map(piece).collect()
    }
}

/// The number of the piece that a token of [`Template::with_placeholders`] stands for.
pub fn part_number(token: &str) -> Option<usize> {
    u32::from(token.chars().next()?).checked_sub(FIRST_PLACEHOLDER).map(|number| number as usize)
}

/// Whether a form has a sign outside its brackets, as `"a + b"` has, and so falls apart in a
/// product.
pub fn is_sum(latex: &str) -> bool {
    let mut depth = 0;
    let mut previous = "";
    tokens(latex).into_iter().any(|token| {
        depth += i32::from(matches!(token, "{" | "(" | "[" | "\\{" | "\\langle"));
        depth -= i32::from(matches!(token, "}" | ")" | "]" | "\\}" | "\\rangle"));
        let is_script = matches!(std::mem::replace(&mut previous, token), "^" | "_");
        depth == 0 && !is_script && matches!(token, "+" | "-" | "\\pm" | "\\mp")
    })
}

/// LaTeX as its commands and single characters.
pub fn tokens(mut latex: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while !latex.is_empty() {
        let length = match latex.strip_prefix('\\') {
            Some(name) => 1 + name.bytes().take_while(u8::is_ascii_alphabetic).count().max(1),
            None => 1,
        };
        let (token, rest) = latex.split_at(latex.ceil_char_boundary(length));
        tokens.push(token);
        latex = rest;
    }
    tokens
}

/// Whether the text ends where something visible begins that encloses what follows.
fn opens(text: &str) -> bool {
    match tokens(text)[..] {
        [.., "(" | "[" | "|" | "," | "\\{" | "\\|" | "\\langle" | "\\lvert" | "\\vert"] => true,
        [.., "^" | "_" | "}" | "]" | "\\sqrt" | "\\frac" | "\\tfrac" | "\\dfrac", "{"] => true,
        [.., command, "{"] => symbols::accent(command).is_some(),
        _ => false,
    }
}

fn closes(text: &str) -> bool {
    const CLOSING: &str = r") ] } | , \} \| \rangle \rvert \vert \right \middle";
    tokens(text).first().is_some_and(|first| CLOSING.split(' ').any(|closing| closing == *first))
}

/// `None` if the maths would be printed by a template with maths again, which might never end.
fn filled_in(cx: &Context, matcher: &Matcher, maths: &Expr) -> Option<Expr> {
    if let Some(binding) = matcher.binding(maths).filter(|_| maths.is_leaf()) {
        return Some(binding.value.detached().scaled(&maths.coefficient).in_place_of(maths));
    }
    let children = maths.children().iter().map(|child| filled_in(cx, matcher, child));
    let mut filled = maths.with_children(children.collect::<Option<Vec<_>>>()?);
    if let Some(binding) = matcher.binding(maths) {
        filled.name = binding.value.name;
    }
    let own_form = cx.declaration(&filled, Kind::LaTeXForm);
    let goes_on = own_form.is_some_and(|own| !own.property.entries("form").all(is_text));
    (!goes_on).then_some(filled)
}

fn is_text(piece: &Expr) -> bool {
    piece.is_leaf() && piece.coefficient.is_one() && !piece.is_number()
}

fn is_wildcard(piece: &Expr) -> bool {
    matches!(piece.name.wildcard(), Some(Wildcard::Name | Wildcard::Object))
}

fn unquoted(piece: &Expr) -> &'static str {
    piece.name.text().trim_matches('"')
}
