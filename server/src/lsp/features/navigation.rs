//! Definition, references, highlights and rename, for Python names, tensors and indices.

use std::sync::Arc;

use cdbls_lint::{BindingKind, Declaration, IndexKind};
use cdbls_syntax::Span;
use cdbls_syntax::maths::{self, Head};
use cdbls_syntax::statements::is_identifier;
use lsp_types::{DocumentHighlight, Location, PrepareRenameResponse, WorkspaceEdit};

use super::actions::workspace_edit;
use super::cursor::word_at;
use super::names::{MathsName, Variable, maths_name_at, maths_names};
use super::tags::keeping_tag;
use crate::lsp::session::View;
use crate::lsp::snapshot::Snapshot;

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";

enum Symbol {
    Variable(Variable),
    /// A name in maths, wherever it stands.
    Tensor(String),
    /// One index of one expression: a dummy pair, or a free index in all terms.
    Index(Vec<Span>),
}

pub fn definitions(view: &View, offset: usize) -> Vec<Location> {
    let View { snapshot, workspace, .. } = view;
    if let Some(MathsName { name, .. }) = maths_name_at(snapshot, offset) {
        let locate = |declaration: &Declaration| {
            let named = declaration.names.iter().find(|(declared, _)| declared == name);
            let span = named.map_or(&declaration.pattern, |(_, span)| span);
            match &declaration.import {
                Some(import) => {
                    Some(workspace.imported_as(&import.path, &import.text)?.location(span))
                }
                None => Some(snapshot.location(span)),
            }
        };
        let covering: Vec<_> =
            snapshot.analysis().declarations_of(offset).filter_map(locate).collect();
        return if covering.is_empty() {
            declarations_named(snapshot, name).filter_map(locate).collect()
        } else {
            covering
        };
    }
    if let Some(module) = workspace.module_at(snapshot, offset) {
        return vec![module.location(&(0..0))];
    }
    let variable =
        workspace.variable_at(snapshot, offset).map(|variable| workspace.follow(variable, true));
    variable.iter().map(|variable| variable.file.location(&variable.binding().span)).collect()
}

pub fn references(view: &View, offset: usize, with_definitions: bool) -> Option<Vec<Location>> {
    let (symbol, _) = Symbol::at(view, offset)?;
    let left_out = if with_definitions { Vec::new() } else { definitions(view, offset) };
    let mut found = Vec::new();
    for file in symbol.files(view) {
        found.extend(symbol.occurrences(view, &file).iter().map(|span| file.location(span)));
    }
    found.retain(|location| !left_out.contains(location));
    Some(found)
}

pub fn highlights(view: &View, offset: usize) -> Option<Vec<DocumentHighlight>> {
    let (symbol, _) = Symbol::at(view, offset)?;
    let highlight = |span| DocumentHighlight { range: view.snapshot.range(span), kind: None };
    let occurrences = symbol.occurrences(view, &view.snapshot);
    Some(occurrences.iter().filter(|span| view.shows(span)).map(highlight).collect())
}

pub fn prepare_rename(view: &View, offset: usize) -> Option<Result<PrepareRenameResponse, String>> {
    let (symbol, span) = Symbol::at(view, offset)?;
    Some(symbol.check_is_ours().map(|()| PrepareRenameResponse::Range(view.snapshot.range(&span))))
}

pub fn rename(view: &View, offset: usize, name: &str) -> Option<Result<WorkspaceEdit, String>> {
    let (symbol, _) = Symbol::at(view, offset)?;
    Some(symbol.check_is_ours().and_then(|()| symbol.rename(view, name.trim())))
}

impl Symbol {
    fn at(view: &View, offset: usize) -> Option<(Self, Span)> {
        let snapshot = &view.snapshot;
        let Some(MathsName { name, span, .. }) = maths_name_at(snapshot, offset) else {
            let variable = view.workspace.variable_at(snapshot, offset)?;
            return Some((Self::Variable(variable), word_at(snapshot.script(), offset)));
        };
        let partners: Vec<_> =
            snapshot.analysis().expression_at(offset)?.partners(offset).collect();
        if partners.iter().any(|index| index.span == span && index.kind != IndexKind::Value) {
            return Some((
                Self::Index(partners.iter().map(|index| index.span.clone()).collect()),
                span,
            ));
        }
        Some((Self::Tensor(name.to_owned()), span))
    }

    /// Those in which it may occur.
    fn files(&self, view: &View) -> Vec<Arc<Snapshot>> {
        let View { snapshot, workspace, .. } = view;
        match self {
            Self::Variable(variable)
                if variable.is_global() || variable.binding().kind == BindingKind::Parameter =>
            {
                workspace.with_importers(&variable.file)
            }
            Self::Variable(_) | Self::Index(_) => vec![snapshot.clone()],
            Self::Tensor(name) => {
                let declarers = |file: &Arc<Snapshot>| -> Vec<_> {
                    let declarer = |declaration: &Declaration| match &declaration.import {
                        Some(import) => workspace.load(&import.path),
                        None => Some(file.clone()),
                    };
                    declarations_named(file, name).filter_map(declarer).collect()
                };
                let mut origins = declarers(snapshot);
                origins.dedup_by(|one, other| one.uri == other.uri);
                let is_origin =
                    |file: &Arc<Snapshot>| origins.iter().any(|origin| origin.uri == file.uri);
                let mut files: Vec<_> =
                    origins.iter().flat_map(|origin| workspace.with_importers(origin)).collect();
                files.retain(|file| declarers(file).iter().any(is_origin));
                files.push(snapshot.clone());
                files.sort_by(|one, other| one.uri.cmp(&other.uri));
                files.dedup_by(|one, other| one.uri == other.uri);
                files
            }
        }
    }

    fn occurrences(&self, view: &View, file: &Arc<Snapshot>) -> Vec<Span> {
        match self {
            Self::Index(partners) => partners.clone(),
            Self::Tensor(wanted) => {
                let names = file
                    .analysis()
                    .expressions
                    .iter()
                    .flat_map(|maths| maths_names(file.script(), &maths.tree));
                names.filter(|found| found.name == wanted).map(|found| found.span).collect()
            }
            Self::Variable(variable) => {
                let words = file
                    .script()
                    .match_indices(&variable.binding().name)
                    .map(|(start, name)| start..start + name.len());
                let is_it = |word: &Span| {
                    word_at(file.script(), word.start) == *word
                        && view.workspace.variable_at(file, word.start).as_ref() == Some(variable)
                };
                words.filter(is_it).collect()
            }
        }
    }

    fn check_is_ours(&self) -> Result<(), String> {
        let Self::Variable(variable) = self else { return Ok(()) };
        let binding = variable.binding();
        let imports = &variable.file.analysis().imports;
        let mut aliases = imports
            .iter()
            .flat_map(|import| import.names.iter().map(|(_, alias)| alias).chain([&import.alias]));
        if binding.kind == BindingKind::Import
            && !aliases.any(|alias| alias.as_ref() == Some(&binding.span))
        {
            return Err(format!("`{}` is named by the module that it comes from.", binding.name));
        }
        Ok(())
    }

    fn rename(&self, view: &View, name: &str) -> Result<WorkspaceEdit, String> {
        let canonical =
            self.read_name(name).ok_or_else(|| format!("`{name}` is not a valid name here."))?;
        let mut edits = Vec::new();
        for file in self.files(view) {
            let spans = self.occurrences(view, &file);
            if spans.iter().all(|span| file.slice(span) == name) {
                continue;
            }
            if self.would_clash(&file, &spans, &canonical) {
                return Err(format!("`{name}` is already used in {}.", file.name()));
            }
            for span in &spans {
                let text = keeping_tag(&file, span, &self.spell(file.script(), span, name));
                let refusal =
                    || format!("{} takes part of it from another file, by \\Input.", file.name());
                edits.push((
                    file.uri_at(span.start).clone(),
                    file.edit(span, &text).ok_or_else(refusal)?,
                ));
            }
        }
        Ok(workspace_edit(edits))
    }

    /// The name as the parser gives it, if it is one.
    fn read_name(&self, name: &str) -> Option<String> {
        if let Self::Variable(_) = self {
            return (is_identifier(name) && !KEYWORDS.split(' ').any(|keyword| keyword == name))
                .then(|| name.to_owned());
        }
        let node = maths::parse(name).ok()??;
        let Head::Name(read) = node.head else { return None };
        (node.children.is_empty() && node.span.len() == name.len()).then_some(read)
    }

    fn would_clash(&self, file: &Snapshot, spans: &[Span], name: &str) -> bool {
        let analysis = file.analysis();
        let mentions = |maths: &cdbls_lint::Expression| {
            maths_names(file.script(), &maths.tree).any(|found| found.name == name)
        };
        match self {
            Self::Tensor(_) => analysis.expressions.iter().any(mentions),
            Self::Index(_) => {
                // Each term has dummies of its own, so only the terms that hold this index count.
                let Some(maths) = analysis.expression_at(spans[0].start) else { return false };
                let is_sum = maths.tree.head == Head::Operator(maths::Operator::Sum);
                let terms = if is_sum {
                    &maths.tree.children[..]
                } else {
                    std::slice::from_ref(&maths.tree)
                };
                let mut terms = terms
                    .iter()
                    .filter(|term| spans.iter().any(|span| term.span.contains(&span.start)));
                terms.any(|term| maths_names(file.script(), term).any(|found| found.name == name))
            }
            Self::Variable(variable) => {
                let is_home = variable.file.uri == file.uri;
                let scope =
                    if is_home { variable.binding().scope.clone() } else { 0..file.script().len() };
                let namesakes = analysis.bindings.iter().filter(|binding| binding.name == name);
                let mut rivals = namesakes.map(|binding| (&binding.scope, &binding.uses));
                let hides_or_is_hidden =
                    |(other, uses): (&Span, &Vec<Span>)| match other.len() < scope.len() {
                        true => spans.iter().any(|span| other.contains(&span.start)),
                        false => uses.iter().any(|used| scope.contains(&used.start)),
                    };
                rivals.any(hides_or_is_hidden)
                    || analysis
                        .unbound
                        .iter()
                        .any(|used| scope.contains(&used.start) && file.slice(used) == name)
            }
        }
    }

    /// In `A_m` and `\alpha\beta` a new name needs braces or a blank to stay one name.
    fn spell(&self, source: &str, span: &Span, name: &str) -> String {
        if let Self::Variable(_) = self {
            return name.to_owned();
        }
        let before = &source[..span.start];
        let after = &source[span.end..];
        if before.ends_with(['_', '^']) {
            return format!("{{{name}}}");
        }
        let blank = |is_needed| if is_needed { " " } else { "" };
        let joins_before = before.ends_with(char::is_alphanumeric) && !name.starts_with('\\');
        format!("{}{name}{}", blank(joins_before), blank(after.starts_with(char::is_alphanumeric)))
    }
}

fn declarations_named<'a>(
    file: &'a Snapshot,
    name: &'a str,
) -> impl Iterator<Item = &'a Declaration> {
    let declarations = file.analysis().declarations.iter();
    declarations
        .filter(move |declaration| declaration.names.iter().any(|(declared, _)| declared == name))
}
