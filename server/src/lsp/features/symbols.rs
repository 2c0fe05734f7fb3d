//! The outline of a document, and the search through those of a workspace.

use cdbls_lint::BindingKind;
use cdbls_syntax::Span;
use lsp_types::{DocumentSymbol, DocumentSymbolResponse, SymbolInformation, SymbolKind};

use crate::lsp::session::View;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::text::shorten;
use crate::lsp::workspace::Workspace;

const LONGEST_NAME: usize = 60;
const MOST_FOUND: usize = 500;

struct OutlineItem {
    name: String,
    kind: SymbolKind,
    detail: Option<String>,
    span: Span,
    name_span: Span,
}

pub fn of_document(view: &View) -> DocumentSymbolResponse {
    let mut symbols = outline(&view.snapshot);
    symbols.retain(|symbol| view.shows(&symbol.span));
    let symbols = symbols.into_iter();
    if !view.abilities.nested_symbols {
        return symbols.map(|symbol| flat(&view.snapshot, symbol)).collect::<Vec<_>>().into();
    }
    nested(&view.snapshot, &mut symbols.peekable(), usize::MAX).into()
}

pub fn of_workspace(workspace: &Workspace, query: &str) -> Vec<SymbolInformation> {
    let query = query.to_lowercase();
    let mut found = Vec::new();
    for file in workspace.files(&["cdb"], None) {
        if found.len() < MOST_FOUND && file.script().to_lowercase().contains(&query) {
            let symbols = outline(&file)
                .into_iter()
                .filter(|symbol| symbol.name.to_lowercase().contains(&query));
            found.extend(symbols.map(|symbol| flat(&file, symbol)));
        }
    }
    found
}

/// Declarations, functions, named expressions and global variables, in written order.
fn outline(snapshot: &Snapshot) -> Vec<OutlineItem> {
    let analysis = snapshot.analysis();
    let name = |span: &Span| {
        shorten(
            &snapshot.slice(span).split_whitespace().collect::<Vec<_>>().join(" "),
            LONGEST_NAME,
        )
    };
    let declarations =
        analysis.declarations.iter().filter(|declaration| declaration.import.is_none());
    let declarations = declarations.map(|declaration| OutlineItem {
        name: name(&declaration.pattern),
        kind: SymbolKind::PROPERTY,
        detail: Some(declaration.property.clone()),
        span: declaration.statement.clone(),
        name_span: declaration.pattern.clone(),
    });
    let bindings = analysis.bindings.iter().filter_map(|binding| {
        let statement =
            || Some(snapshot.statement_on(snapshot.line_of(binding.span.start))?.span.clone());
        let definition = || {
            let node = snapshot
                .tree()?
                .root_node()
                .descendant_for_byte_range(binding.span.start, binding.span.end)?;
            node.parent()
                .filter(|parent| parent.kind().ends_with("_definition"))
                .map(|parent| parent.byte_range())
        };
        let (kind, span) = match binding.kind {
            BindingKind::Function if binding.parameters.is_none() => {
                (SymbolKind::CLASS, definition()?)
            }
            BindingKind::Function => (SymbolKind::FUNCTION, definition().or_else(statement)?),
            BindingKind::Expression => (SymbolKind::VARIABLE, statement()?),
            BindingKind::Variable if binding.is_global => {
                (SymbolKind::VARIABLE, binding.span.clone())
            }
            _ => return None,
        };
        let detail = binding.parameters.as_ref().map(name);
        Some(OutlineItem {
            name: binding.name.clone(),
            kind,
            detail,
            span,
            name_span: binding.span.clone(),
        })
    });
    let mut symbols: Vec<_> =
        declarations.chain(bindings).filter(|symbol| !matches!(&*symbol.name, "" | "_")).collect();
    symbols.sort_by_key(|symbol| symbol.span.start);
    symbols.dedup_by(|one, other| one.span == other.span);
    symbols
}

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
fn nested(
    snapshot: &Snapshot,
    symbols: &mut std::iter::Peekable<std::vec::IntoIter<OutlineItem>>,
    end: usize,
) -> Vec<DocumentSymbol> {
    let mut siblings = Vec::new();
    while let Some(OutlineItem { name, kind, detail, span, name_span }) =
        symbols.next_if(|symbol| symbol.span.end <= end)
    {
        let range = snapshot.range(&span);
        let selection_range = snapshot.range(&name_span);
        let children = Some(nested(snapshot, symbols, span.end));
        siblings.push(DocumentSymbol {
            name,
            detail,
            kind,
            range,
            selection_range,
            children,
            tags: None,
            deprecated: None,
        });
    }
    siblings
}

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
fn flat(
    snapshot: &Snapshot,
    OutlineItem { name, kind, span, .. }: OutlineItem,
) -> SymbolInformation {
    SymbolInformation {
        name,
        kind,
        location: snapshot.location(&span),
        container_name: None,
        tags: None,
        deprecated: None,
    }
}
