//! Completion. Each item replaces the word that is being typed, its backslash included.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use cdbls_catalogue::ALGORITHMS;
use cdbls_lint::{BindingKind, touches};
use cdbls_syntax::maths::greek;
use cdbls_tensor::PROPERTIES;
use lsp_types::{CompletionItem, CompletionItemKind as Kind};

use super::bundled;
use super::cursor::{Call, Cursor, Region, keyword_of, word_start};
use super::help::{Help, Parameter};
use super::markdown::documentation;
use super::names::{Variable, maths_names};
use crate::lsp::session::View;
use crate::lsp::snapshot::Snapshot;

/// Beside the Greek letters and the elementary functions.
const LATEX_NAMES: &str = r"\partial \nabla \frac \sqrt \int \hat \bar \tilde \overline \dot \ddot
    \vec \dagger \commutator \anticommutator \infty \hbar \ell \Box \varepsilon \vartheta";
/// Bounds the search for names in a file of several megabytes.
const MOST_NAMES_READ: usize = 200_000;

/// A trigger character opens the list only where it starts a name: `.` and `:` also end statements.
pub fn at(view: &View, offset: usize, trigger: Option<&str>) -> Vec<CompletionItem> {
    // A brace starts only the tag of `\cdb{...}`.
    if trigger == Some("{") {
        return Vec::new();
    }
    let is_triggered = trigger.is_some();
    let snapshot = &view.snapshot;
    let source = snapshot.script();
    let Cursor { region, call } = Cursor::at(snapshot, offset);
    let word = word_start(source, offset);
    let before = &source[..word];
    // An underscore in maths starts an index.
    let letters = source[..offset].trim_end_matches(char::is_alphanumeric);
    let has_backslash = letters.ends_with('\\');
    let is_in_ex = || snapshot.analysis().expression_at(offset).is_some();
    let region = match region {
        Region::Prose if is_in_ex() => Region::Maths,
        // What will be the pattern of a declaration.
        Region::Python if has_backslash => Region::Maths,
        other => other,
    };
    let (start, items) = match region {
        Region::Property => (word, properties()),
        Region::Maths if before.ends_with("@(") => (word, values(view, offset).collect()),
        Region::Maths if before.ends_with('@') => {
            let bracketed = |item: CompletionItem| CompletionItem {
                insert_text: Some(format!("({})", item.label)),
                ..item
            };
            (word, values(view, offset).map(bracketed).collect())
        }
        Region::Maths if has_backslash => (letters.len() - 1, maths(snapshot, offset)),
        Region::Python if before.ends_with('.') => (word, members(view, word - 1)),
        Region::Maths | Region::Python if is_triggered => (
            word,
            call.filter(|call| call.is_property).map_or(Vec::new(), |call| keywords(view, &call)),
        ),
        Region::Maths => {
            let keywords = call.filter(|call| call.is_property).map(|call| keywords(view, &call));
            let mut names = maths(snapshot, offset);
            // An editor would take `g` for the start of `\gamma`.
            names.retain(|name| letters.len() == offset || !name.label.starts_with('\\'));
            (letters.len(), [keywords.unwrap_or_default(), names].concat())
        }
        Region::Python => (word, python(view, offset, call)),
        Region::Prose => return Vec::new(),
    };
    let range = snapshot.range(&(start..offset));
    let mut seen = HashSet::new();
    let distinct = items.into_iter().filter(|item| seen.insert(item.label.clone()));
    let finish = |(rank, mut item): (usize, CompletionItem)| {
        let new_text = item.insert_text.take().unwrap_or_else(|| item.label.clone());
        let text_edit = Some(lsp_types::TextEdit { range, new_text }.into());
        CompletionItem { text_edit, sort_text: Some(format!("{rank:05}")), ..item }
    };
    distinct.enumerate().map(finish).collect()
}

fn item(label: &str, kind: Kind, detail: Option<String>) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        detail,
        ..CompletionItem::default()
    }
}

fn documented(help: &Help, kind: Kind) -> CompletionItem {
    CompletionItem {
        documentation: Some(documentation(help.details())),
        ..item(&help.name, kind, Some(help.signature()))
    }
}

fn properties() -> Vec<CompletionItem> {
    let helps = PROPERTIES.iter().filter_map(|spec| Help::of_property(spec.kind.name()));
    helps.map(|help| documented(&help, Kind::CLASS)).collect()
}

fn python(view: &View, offset: usize, call: Option<Call>) -> Vec<CompletionItem> {
    let mut items = call.map_or(Vec::new(), |call| keywords(view, &call));
    items.extend(bundled::visible(&view.snapshot).map(|help| documented(help, Kind::FUNCTION)));
    items.extend(in_scope(view, offset).iter().map(|found| variable(view, found)));
    let algorithms = ALGORITHMS.iter().filter_map(|algorithm| Help::of_algorithm(algorithm.name));
    items.extend(algorithms.map(|help| documented(&help, Kind::FUNCTION)));
    items.push(item(
        "converge",
        Kind::KEYWORD,
        Some("converge(ex): repeats a block until ex stays the same".into()),
    ));
    items.extend(cdbls_syntax::predefined_names().map(|name| item(name, Kind::VALUE, None)));
    items.extend(
        cdbls_lint::python_builtins().map(|name| item(name, Kind::FUNCTION, Some("Python".into()))),
    );
    items
}

/// The `name=` that the call lacks, or the values of the one at the cursor.
fn keywords(view: &View, call: &Call) -> Vec<CompletionItem> {
    let Some(help) = view.workspace.help(&view.snapshot, &call.name) else { return Vec::new() };
    if let Some(keyword) = call.keyword() {
        let parameter = help.parameters.iter().find(|parameter| parameter.name() == keyword);
        let choices = parameter.map_or(Vec::new(), |parameter| parameter.choices());
        return choices.into_iter().map(|choice| item(choice, Kind::ENUM_MEMBER, None)).collect();
    }
    let given: Vec<_> = call.arguments.iter().filter_map(|argument| keyword_of(argument)).collect();
    let can_be_named = |is_optional| call.is_property || (is_optional && call.arguments.len() > 1);
    let open = help.parameters.iter().filter(|parameter| {
        can_be_named(parameter.is_optional()) && !given.contains(&parameter.name())
    });
    let keyword = |parameter: &Parameter| CompletionItem {
        documentation: Some(documentation(parameter.help.to_owned())),
        ..item(&format!("{}=", parameter.name()), Kind::PROPERTY, None)
    };
    open.map(keyword).collect()
}

fn in_scope(view: &View, offset: usize) -> Vec<Variable> {
    let snapshot = &view.snapshot;
    let is_visible = |variable: &Variable| {
        let binding = variable.binding();
        // The scope of a function ends with its last statement, which may be above a line that is
        // still empty.
        let is_just_below = || {
            let between =
                snapshot.slice(&(binding.scope.end..word_start(snapshot.script(), offset)));
            between.trim().is_empty() && between.ends_with([' ', '\t'])
        };
        (touches(&binding.scope, offset) || is_just_below()) && !touches(&binding.span, offset)
    };
    let mut variables: Vec<_> = Variable::all(snapshot).filter(is_visible).collect();
    variables.sort_by_key(|variable| variable.binding().scope.len());
    variables.extend(globals(&view.workspace.with_star_imports(snapshot)[1..]));
    variables
}

fn globals(files: &[Arc<Snapshot>]) -> impl Iterator<Item = Variable> {
    files.iter().flat_map(Variable::all).filter(Variable::is_global)
}

/// What `@(...)` can pull in.
fn values(view: &View, offset: usize) -> impl Iterator<Item = CompletionItem> {
    let items = in_scope(view, offset).into_iter().map(|found| variable(view, &found));
    items.filter(|item| item.kind == Some(Kind::VARIABLE))
}

fn members(view: &View, dot: usize) -> Vec<CompletionItem> {
    let Some(module) = view.workspace.module_at(&view.snapshot, dot) else {
        return bundled::members(&view.snapshot, dot)
            .iter()
            .map(|help| documented(help, Kind::FUNCTION))
            .collect();
    };
    globals(&view.workspace.with_star_imports(&module))
        .map(|found| variable(view, &found))
        .collect()
}

fn variable(view: &View, variable: &Variable) -> CompletionItem {
    let label = variable.binding().name.clone();
    let is_import = variable.binding().kind == BindingKind::Import;
    let origin =
        if is_import { view.workspace.follow(variable.clone(), true) } else { variable.clone() };
    match (origin.help(), origin.binding().kind) {
        (Some(help), _) => CompletionItem { label, ..documented(&help, Kind::FUNCTION) },
        (None, BindingKind::Import) => item(&label, Kind::MODULE, None),
        (None, _) => item(&label, Kind::VARIABLE, None),
    }
}

/// Declared names, then the others of this file, then LaTeX's.
fn maths(snapshot: &Snapshot, offset: usize) -> Vec<CompletionItem> {
    let analysis = snapshot.analysis();
    let mut items: Vec<CompletionItem> = Vec::new();
    let mut places = HashMap::new();
    for declaration in analysis.declarations_at(offset) {
        let written = declaration.names.iter().map(|(name, _)| name.trim_end_matches('#'));
        for name in written.chain(declaration.implied.iter().copied()) {
            let place = *places.entry(name).or_insert(items.len());
            match items.get_mut(place).and_then(|item| item.detail.as_mut()) {
                Some(detail) if detail.split(", ").any(|known| known == declaration.property) => {}
                Some(detail) => *detail += &format!(", {}", declaration.property),
                None => items.push(item(name, Kind::CONSTANT, Some(declaration.property.clone()))),
            }
        }
    }
    let names =
        analysis.expressions.iter().flat_map(|maths| maths_names(snapshot.script(), &maths.tree));
    let mut seen = HashSet::new();
    let others = names
        .take(MOST_NAMES_READ)
        .filter(|found| !touches(&found.span, offset) && seen.insert(found.name));
    items.extend(others.map(|found| item(found.name.trim_end_matches('#'), Kind::VARIABLE, None)));
    items
        .extend(greek::letters().map(|(letter, name)| item(name, Kind::TEXT, Some(letter.into()))));
    let commands = LATEX_NAMES.split_whitespace().chain(cdbls_tensor::elementary::commands());
    items.extend(commands.map(|name| item(name, Kind::TEXT, None)));
    items
}
