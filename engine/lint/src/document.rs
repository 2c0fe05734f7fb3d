//! A file with its statements, its maths and its Python all parsed: what can be known without
//! following it.

use std::cell::OnceCell;
use std::path::Path;

use cdbls_syntax::Span;
use cdbls_syntax::maths::Oddity;
use cdbls_syntax::source::{Format, Source};
use cdbls_syntax::statements::{self, File, Kind, Statement};
use cdbls_syntax::tags::{self, Marker};
use cdbls_tensor::Name;
use ruff_text_size::Ranged;

use crate::Settings;
use crate::piece::Piece;
use crate::python::{self, Names, Python};
use crate::symbols::{self, Habits, Symbol, Symbols};

pub struct Document<'a> {
    /// The code.
    pub text: &'a str,
    pub source: &'a Source,
    pub path: Option<&'a Path>,
    pub settings: &'a Settings,
    pub file: File,
    /// Only a LaTeX file has any.
    pub markers: Vec<Marker>,
    pub python: Python,
    /// All maths, in order.
    pub pieces: Vec<Piece>,
    pub names: Names,
    symbols: Symbols,
    declared_commands: OnceCell<Vec<String>>,
    has_scopes: bool,
    /// The statements that do not parse, in order.
    broken: Vec<Span>,
}

impl<'a> Document<'a> {
    /// `earlier` are the pieces of an earlier version of the text, if any are at hand.
    pub fn new(
        source: &'a Source,
        path: Option<&'a Path>,
        settings: &'a Settings,
        earlier: Vec<Piece>,
    ) -> Self {
        let text = source.text.as_str();
        let file = statements::parse(text);
        let python = Python::parse(text, &file);
        let spans = file
            .statements
            .iter()
            .flat_map(Statement::maths)
            .chain(python.literals.iter().cloned());
        let mut spans: Vec<Span> = spans.collect();
        spans.sort_by_key(|span| span.start);
        let pieces = Piece::read_all(text, &file, &spans, earlier);
        let is_tex = source.format == Format::Tex;
        let mut document = Self {
            text,
            source,
            path,
            settings,
            markers: if is_tex { tags::markers(text, &file) } else { Vec::new() },
            file,
            python,
            pieces,
            names: Names::default(),
            symbols: Symbols::default(),
            declared_commands: OnceCell::new(),
            has_scopes: text.contains("__cdbkernel__"),
            broken: Vec::new(),
        };
        document.names = Names::resolve(&document);
        document.symbols = symbols::survey(&document);
        document.broken = document.find_broken();
        document
    }

    /// The number of the piece that starts at `offset`.
    pub fn piece_from(&self, offset: usize) -> Option<usize> {
        self.pieces.binary_search_by_key(&offset, |piece| piece.span.start).ok()
    }

    /// The pieces that start in `span`.
    pub fn pieces_in(&self, span: &Span) -> &[Piece] {
        let first_from = |offset| self.pieces.partition_point(|piece| piece.span.start < offset);
        &self.pieces[first_from(span.start)..first_from(span.end + 1)]
    }

    /// The last statement that starts at or before `offset`.
    pub fn statement_at(&self, offset: usize) -> Option<&Statement> {
        let statements = &self.file.statements;
        statements[..statements.partition_point(|statement| statement.span.start <= offset)].last()
    }

    /// The span of a block of Python, with all of the maths that it may end in.
    pub fn block_span(&self, block: &impl Ranged) -> Span {
        let Span { start, end } = python::span(block);
        start..self.statement_at(end.saturating_sub(1)).map_or(end, |last| last.span.end.max(end))
    }

    /// The definition, declaration or `converge` that starts at `offset`.
    pub fn maths_statement_from(&self, offset: usize) -> Option<&Statement> {
        let statement =
            self.statement_at(offset).filter(|statement| statement.span.start == offset)?;
        (!matches!(statement.kind, Kind::Python { .. })).then_some(statement)
    }

    pub fn is_tex(&self) -> bool {
        self.source.format == Format::Tex
    }

    pub fn is_broken(&self, offset: usize) -> bool {
        self.broken
            .get(self.broken.partition_point(|span| span.end < offset))
            .is_some_and(|span| span.start <= offset)
    }

    pub fn broken(&self) -> &[Span] {
        &self.broken
    }

    /// Whether the file starts afresh with `create_scope()` anywhere.
    pub fn has_scopes(&self) -> bool {
        self.has_scopes
    }

    /// Whether anything but declarations holds maths within `span`.
    pub fn has_expression_in(&self, span: Span) -> bool {
        let pieces = if span.start <= span.end { self.pieces_in(&span) } else { &[] };
        pieces
            .iter()
            .filter_map(|piece| self.statement_at(piece.span.start))
            .any(|statement| !matches!(statement.kind, Kind::Declaration { .. }))
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(&Name::new(name))
    }

    pub fn habits(&self, name: &str) -> Habits {
        self.habits_of(Name::new(name))
    }

    pub fn habits_of(&self, name: Name) -> Habits {
        self.symbols.get(&name).map_or_else(Habits::default, |symbol| symbol.habits)
    }

    /// The names with a backslash that have a property, in the order of the alphabet.
    pub fn declared_commands(&self) -> &[String] {
        self.declared_commands.get_or_init(|| {
            let declared = self.symbols.iter().filter(|(name, symbol)| {
                name.text().starts_with('\\') && !symbol.declared.is_empty()
            });
            let mut names: Vec<_> = declared.map(|(name, _)| name.text().to_owned()).collect();
            names.sort();
            names
        })
    }

    /// The places of one kind of oddity, each with the piece that it is in.
    pub fn oddities(&self, wanted: Oddity) -> impl Iterator<Item = (&Piece, Span)> {
        let most = self.settings.most_per_expression();
        self.pieces.iter().flat_map(move |piece| {
            let all = piece.reading.iter().flat_map(|reading| &reading.oddities);
            let found = all.filter(move |(oddity, _)| *oddity == wanted).take(most);
            found.map(move |(_, span)| (piece, span.clone()))
        })
    }

    pub fn quote(&self, span: Span) -> String {
        quote(&self.text[span])
    }

    fn find_broken(&self) -> Vec<Span> {
        let malformed = self.file.statements.iter().filter(|statement| statement.error.is_some());
        let errors =
            self.python.errors.iter().map(|error| match self.statement_at(error.span.start) {
                Some(statement) => statement.span.start..statement.span.end.max(error.span.start),
                None => error.span.start..error.span.start,
            });
        let mut broken: Vec<_> =
            malformed.map(|statement| statement.span.clone()).chain(errors).collect();
        broken.sort_by_key(|span| span.end);
        broken
    }
}

/// `text` in backticks, on one line and cut short if it is long.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 48;
    let kept = &text[..text.floor_char_boundary(LONGEST)];
    let words: Vec<_> = kept.split_whitespace().collect();
    format!("`{}{}`", words.join(" "), if kept.len() < text.len() { " ..." } else { "" })
}
