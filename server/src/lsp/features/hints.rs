//! Inlay hints for results, and the code lens that starts or stops a run.

use lsp_types::{CodeLens, Command, InlayHint, Range};

use crate::lsp::capabilities::{EVALUATE, INTERRUPT};
use crate::lsp::evaluation::results::{Placed, Status};
use crate::lsp::session::View;
use crate::lsp::settings::Evaluate;

pub fn inlay_hints(view: &View, range: Range) -> Vec<InlayHint> {
    if !view.settings.inlay_hints {
        return Vec::new();
    }
    let snapshot = &view.snapshot;
    let hint = |Placed { line, stale, entry, .. }| {
        let end = snapshot.line_span(line).end;
        let position = snapshot.position(end);
        let is_wanted =
            view.shows(&(end..end)) && (range.start.line..=range.end.line).contains(&position.line);
        let mark = if stale { "(stale) " } else { "" };
        is_wanted.then(|| InlayHint {
            position,
            label: format!("{mark}{}", entry.inline(view.settings.inline_width)).into(),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            text_edits: None,
            tooltip: None,
            data: None,
        })
    };
    view.results().into_iter().filter_map(hint).collect()
}

pub fn lens(view: &View) -> Option<CodeLens> {
    let (title, command) = match (view.settings.evaluate, view.status()) {
        _ if view.snapshot.contents.notebook.is_some() => return None,
        (Evaluate::Off, _) => return None,
        (_, Status::Running) => ("Interrupt", INTERRUPT),
        _ => ("Evaluate", EVALUATE),
    };
    let command =
        Command::new(title.into(), command.into(), Some(vec![view.snapshot.uri.as_str().into()]));
    Some(CodeLens { range: Range::default(), command: Some(command), data: None })
}
