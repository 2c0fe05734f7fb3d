//! Cuts an answer down to what the editor has declared that it understands.

use lsp_types::{
    CodeActionOrCommand, CompletionItem, CompletionItemKind, Diagnostic, Documentation, Hover,
    HoverContents, MarkupContent, MarkupKind, SignatureHelp,
};

use super::capabilities::Abilities;
use super::features::markdown;

impl Abilities {
    pub fn hover(self, mut hover: Hover) -> Hover {
        if let HoverContents::Markup(content) = &mut hover.contents
            && !self.hover_markdown
        {
            *content = MarkupContent {
                kind: MarkupKind::PlainText,
                value: markdown::as_text(&content.value),
            };
        }
        hover
    }

    pub fn completion(self, mut item: CompletionItem) -> CompletionItem {
        fit(&mut item.documentation, self.completion_markdown);
        // The first version of the protocol lacks these two.
        let is_late = [Some(CompletionItemKind::CONSTANT), Some(CompletionItemKind::ENUM_MEMBER)];
        if !self.all_completion_kinds && is_late.contains(&item.kind) {
            item.kind = Some(CompletionItemKind::VALUE);
        }
        item
    }

    pub fn signature_help(self, mut help: SignatureHelp) -> SignatureHelp {
        for signature in &mut help.signatures {
            fit(&mut signature.documentation, self.signature_markdown);
            for parameter in signature.parameters.iter_mut().flatten() {
                fit(&mut parameter.documentation, self.signature_markdown);
            }
        }
        help
    }

    pub fn diagnostic(self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.related_information.take_if(|_| !self.related_information);
        diagnostic
    }

    /// An editor that takes only commands gets no action, as all of ours are edits.
    pub fn action(self, mut action: CodeActionOrCommand) -> Option<CodeActionOrCommand> {
        if let CodeActionOrCommand::CodeAction(action) = &mut action {
            action.is_preferred.take_if(|_| !self.preferred_actions);
            let diagnostics = action.diagnostics.take();
            action.diagnostics =
                diagnostics.map(|all| all.into_iter().map(|one| self.diagnostic(one)).collect());
        }
        self.action_literals.then_some(action)
    }
}

fn fit(documentation: &mut Option<Documentation>, takes_markdown: bool) {
    if let Some(Documentation::MarkupContent(content)) = documentation
        && !takes_markdown
    {
        *documentation = Some(Documentation::String(markdown::as_text(&content.value)));
    }
}
