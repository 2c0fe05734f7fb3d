//! What is being typed at the cursor. It reads only the text before it, as what follows may be
//! missing.

use cdbls_syntax::Span;
use cdbls_syntax::lines::line_start;
use cdbls_syntax::statements::{Kind, first_word};

use crate::lsp::snapshot::Snapshot;

pub struct Cursor<'a> {
    pub region: Region,
    /// The innermost call that is still open.
    pub call: Option<Call<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Region {
    /// A comment or a string.
    Prose,
    Python,
    Maths,
    /// After `::`.
    Property,
}

pub struct Call<'a> {
    pub name: Span,
    pub is_property: bool,
    /// Those typed so far, the one at the cursor last.
    pub arguments: Vec<&'a str>,
}

/// An open bracket, and where each of its items starts.
struct Bracket {
    character: char,
    items: Vec<usize>,
}

struct StillOpen {
    brackets: Vec<Bracket>,
    /// A quotation mark or a `$`.
    quote: Option<char>,
}

impl<'a> Cursor<'a> {
    pub fn at(snapshot: &'a Snapshot, offset: usize) -> Self {
        let source = snapshot.script();
        let file = snapshot.file();
        let only = |region| Self { region, call: None };
        let line = line_start(source, offset);
        if !file.comments_in(line..offset).is_empty() {
            return only(Region::Prose);
        }
        let statement = file.statements
            [..file.statements.partition_point(|next| next.span.start < offset)]
            .last();
        let Some(statement) = statement.filter(|statement| statement.span.end >= line) else {
            return only(Region::Python);
        };
        let start = match &statement.kind {
            Kind::Definition { target, .. } if source[target.start..offset].contains(":=") => {
                return only(Region::Maths);
            }
            Kind::Declaration { pattern, .. } if offset <= pattern.end => {
                return only(Region::Maths);
            }
            Kind::Declaration { pattern, .. } => pattern.end,
            _ => statement.span.start,
        };
        let StillOpen { brackets, quote } = scan(&file.maths_text(source, start..offset), start);
        let call = brackets.iter().rev().find_map(|bracket| Call::new(source, bracket, offset));
        let region = match quote {
            Some('$') => Region::Maths,
            Some(_) => Region::Prose,
            None if call.as_ref().is_some_and(|call| call.is_property) => Region::Maths,
            None if brackets.is_empty() && source[..word_start(source, offset)].ends_with("::") => {
                Region::Property
            }
            None => Region::Python,
        };
        Self { region, call }
    }
}

impl<'a> Call<'a> {
    fn new(source: &'a str, bracket: &Bracket, offset: usize) -> Option<Self> {
        let end = source[..bracket.items[0] - 1].trim_end_matches([' ', '\t']).len();
        let name = word_start(source, end)..end;
        let is_call = bracket.character == '(' && !name.is_empty();
        is_call.then(|| Self {
            is_property: source[..name.start].ends_with("::"),
            name,
            arguments: bracket.split(source, offset),
        })
    }

    /// The `name` of the argument at the cursor, if it is given as `name=`.
    pub fn keyword(&self) -> Option<&'a str> {
        keyword_of(self.arguments.last()?)
    }
}

impl Bracket {
    fn split<'a>(&self, source: &'a str, end: usize) -> Vec<&'a str> {
        let ends = self.items[1..].iter().map(|next| next - 1).chain([end]);
        self.items.iter().zip(ends).map(|(&start, end)| source[start..end].trim()).collect()
    }
}

pub fn keyword_of(argument: &str) -> Option<&str> {
    let name = first_word(argument);
    let rest = argument[name.len()..].trim_start();
    (rest.starts_with('=') && !rest.starts_with("==")).then_some(name)
}

/// The items of a list that is written without its brackets.
pub fn items(list: &str) -> Vec<String> {
    let opened = format!("({list}");
    let items = scan(&opened, 0)
        .brackets
        .first()
        .map_or(Vec::new(), |bracket| bracket.split(&opened, opened.len()));
    let one_line = |item: &str| item.split_whitespace().collect::<Vec<_>>().join(" ");
    items.into_iter().filter(|item| !item.is_empty()).map(one_line).collect()
}

/// Where the letters, digits and underscores before `offset` begin.
pub fn word_start(source: &str, offset: usize) -> usize {
    source[..offset]
        .trim_end_matches(|character: char| character.is_alphanumeric() || character == '_')
        .len()
}

/// The Python name that touches `offset`; empty if there is none.
pub fn word_at(source: &str, offset: usize) -> Span {
    word_start(source, offset)..offset + first_word(&source[offset..]).len()
}

/// The brackets and the quote or `$` that are open at the end of `text`, which begins at `start`.
fn scan(text: &str, start: usize) -> StillOpen {
    let mut brackets = Vec::<Bracket>::new();
    let mut quote = None;
    let mut characters = text.char_indices();
    while let Some((index, character)) = characters.next() {
        match (quote, character) {
            (Some(open), _) if open == character => quote = None,
            (Some('"' | '\''), '\\') => _ = characters.next(),
            (Some(_), _) => {}
            (None, '"' | '\'' | '$') => quote = Some(character),
            (None, '(' | '[' | '{') => {
                brackets.push(Bracket { character, items: vec![start + index + 1] })
            }
            (None, ')' | ']' | '}') => _ = brackets.pop(),
            (None, ',') => brackets
                .last_mut()
                .into_iter()
                .for_each(|bracket| bracket.items.push(start + index + 1)),
            (None, _) => {}
        }
    }
    StillOpen { brackets, quote }
}
