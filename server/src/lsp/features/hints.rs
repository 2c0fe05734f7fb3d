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
    let text = &view.snapshot.text;
    let hint = |Placed { line, stale, entry }| InlayHint {
        position: text.position(text.line_span(line).end),
        label: format!(
            "{}{}",
            if stale { "(stale) " } else { "" },
            entry.inline(view.settings.inline_width)
        )
        .into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    let lines = range.start.line as usize..=range.end.line as usize;
    view.results().into_iter().filter(|result| lines.contains(&result.line)).map(hint).collect()
}

pub fn lens(view: &View) -> Option<CodeLens> {
    let (title, command) = match (view.settings.evaluate, view.status()) {
        (Evaluate::Off, _) => return None,
        (_, Status::Running) => ("Interrupt", INTERRUPT),
        _ => ("Evaluate", EVALUATE),
    };
    let command =
        Command::new(title.into(), command.into(), Some(vec![view.snapshot.uri.as_str().into()]));
    Some(CodeLens { range: Range::default(), command: Some(command), data: None })
}
