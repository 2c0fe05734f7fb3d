//! What a `LaTeXForm` declaration asks for.

use crate::matching::Matcher;
use crate::{Context, Expr, Kind};

pub enum LatexForm<'a> {
    /// Stands for the name; the children follow as usual.
    Name(&'static str),
    /// Stands for the whole node.
    Pieces(Vec<Piece<'a>>),
}

pub enum Piece<'a> {
    Text(&'static str),
    /// What a wildcard of the declaration took.
    Part(&'a Expr),
}

pub fn latex_form<'a>(cx: &Context<'a>, node: &'a Expr) -> Option<LatexForm<'a>> {
    let declaration = cx.declaration(node, Kind::LaTeXForm)?;
    let unquoted = |piece: &Expr| piece.name.text().trim_matches('"');
    let pieces: Vec<&Expr> = declaration.property.entries("form").collect();
    if let [only] = pieces[..] {
        return Some(LatexForm::Name(unquoted(only)));
    }
    let mut matcher = Matcher::new(cx);
    matcher.children(&declaration.pattern, node);
    let piece = |piece| {
        matcher
            .binding(piece)
            .map_or(Piece::Text(unquoted(piece)), |binding| Piece::Part(binding.value))
    };
    (!pieces.is_empty()).then(|| LatexForm::Pieces(pieces.into_iter().map(piece).collect()))
}
