//! Semantic tokens for what no grammar can tell: free from dummy indices, and declared tensors from
//! others.

use cdbls_lint::IndexKind;
use cdbls_syntax::Span;
use cdbls_syntax::maths::Role;
use cdbls_syntax::statements::Kind;
use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend,
};

use super::names::{MathsName, maths_names};
use crate::lsp::session::View;

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Type {
    Tensor,
    FreeIndex,
    DummyIndex,
    Property,
}

/// Editors stop colouring long before a file has this many.
const MOST_TOKENS: usize = 200_000;

pub fn legend() -> SemanticTokensLegend {
    use SemanticTokenType as Standard;
    SemanticTokensLegend {
        token_types: vec![
            Standard::VARIABLE,
            Standard::PARAMETER,
            Standard::TYPE_PARAMETER,
            Standard::CLASS,
        ],
        token_modifiers: vec![SemanticTokenModifier::new("declared")],
    }
}

pub fn within(view: &View, wanted: Span) -> SemanticTokens {
    let snapshot = &view.snapshot;
    let analysis = snapshot.analysis();
    let is_wanted =
        |span: &Span| span.start < wanted.end && wanted.start < span.end && view.shows(span);
    let mut tokens = Vec::new();
    for maths in analysis.expressions.iter().filter(|maths| is_wanted(&maths.span)) {
        tokens.extend(maths.indices.iter().filter_map(|index| match index.kind {
            IndexKind::Free => Some((index.span.clone(), Type::FreeIndex, false)),
            IndexKind::Dummy => Some((index.span.clone(), Type::DummyIndex, false)),
            IndexKind::Value => None,
        }));
        for MathsName { span, .. } in
            maths_names(snapshot.script(), &maths.tree).filter(|found| found.role == Role::Argument)
        {
            let is_declared =
                maths.covered.binary_search_by_key(&span.start, |(name, _)| name.start).is_ok();
            tokens.push((span, Type::Tensor, is_declared));
        }
    }
    tokens.extend(snapshot.file().statements.iter().filter_map(
        |statement| match &statement.kind {
            Kind::Declaration { property, .. } => Some((property.clone(), Type::Property, false)),
            _ => None,
        },
    ));
    tokens.retain(|(span, ..)| is_wanted(span));
    tokens.sort_by_key(|(span, ..)| span.start);

    let mut data = Vec::new();
    let mut previous = Position::default();
    let mut previous_end = 0;
    for (span, kind, is_declared) in tokens.into_iter().take(MOST_TOKENS) {
        let range = snapshot.range(&span);
        if span.is_empty() || span.start < previous_end || range.start.line != range.end.line {
            continue;
        }
        let delta_line = range.start.line - previous.line;
        data.push(SemanticToken {
            delta_line,
            delta_start: range.start.character
                - if delta_line == 0 { previous.character } else { 0 },
            length: range.end.character - range.start.character,
            token_type: kind as u32,
            token_modifiers_bitset: is_declared.into(),
        });
        previous = range.start;
        previous_end = span.end;
    }
    SemanticTokens { result_id: None, data }
}
