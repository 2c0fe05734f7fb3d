//! What the editor can do, and what the server offers it.

use lsp_types::*;
use serde_json::{Value, json};

use super::features::{actions, semantic_tokens};
use super::text::Encoding;

pub const EVALUATE: &str = "cdbls.evaluate";
pub const EVALUATE_TO: &str = "cdbls.evaluateTo";
pub const EVALUATE_FRESH: &str = "cdbls.evaluateFresh";
pub const INTERRUPT: &str = "cdbls.interrupt";
pub const CLEAR_RESULTS: &str = "cdbls.clearResults";

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub configuration: bool,
    pub watches_files: bool,
    pub progress: bool,
    pub hint_refresh: bool,
    pub lens_refresh: bool,
    pub nested_symbols: bool,
    pub hover_markdown: bool,
    pub completion_markdown: bool,
    pub signature_markdown: bool,
    pub all_completion_kinds: bool,
    pub related_information: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub prepares_rename: bool,
    /// Takes `cdbls/results`.
    pub results: bool,
}

impl Abilities {
    /// `client` has come through [`loosen_request`].
    pub fn of(client: ClientCapabilities) -> Self {
        let all = client.experimental.unwrap_or_default();
        let has = |pointer| all.pointer(pointer).is_some_and(|value| value == true);
        let list = |pointer| all.pointer(pointer).and_then(Value::as_array).into_iter().flatten();
        let takes_markdown = |pointer| list(pointer).any(|kind| kind == "markdown");
        Self {
            encoding: Encoding::choose(
                list("/general/positionEncodings").filter_map(Value::as_str),
            ),
            configuration: has("/workspace/configuration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            progress: has("/window/workDoneProgress"),
            hint_refresh: has("/workspace/inlayHint/refreshSupport"),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            hover_markdown: takes_markdown("/textDocument/hover/contentFormat"),
            completion_markdown: takes_markdown(
                "/textDocument/completion/completionItem/documentationFormat",
            ),
            signature_markdown: takes_markdown(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
            ),
            // A client that lists its kinds promises to cope with any other.
            all_completion_kinds: list("/textDocument/completion/completionItemKind/valueSet")
                .next()
                .is_some(),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            action_literals: all
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            results: has("/experimental/cdblsResults"),
        }
    }
}

/// Prepares the parameters of `initialize` for `lsp-types`, which refuses a value that it does not
/// know, such as a newer kind of markup. The capabilities move to where it looks at nothing.
pub fn loosen_request(params: &mut Value) {
    let Some(fields) = params.as_object_mut() else { return };
    fields.remove("trace");
    if let Some(capabilities) = fields.get_mut("capabilities") {
        *capabilities = json!({ "experimental": capabilities.take() });
    }
}

/// Adds what this version of `lsp-types` cannot say to the result of `initialize`.
pub fn extend_result(result: &mut Value) {
    let notebooks =
        json!({ "notebookSelector": [{ "notebook": "*", "cells": [{ "language": "cdb" }] }] });
    result["capabilities"]["notebookDocumentSync"] = notebooks;
}

pub fn offered(abilities: Abilities) -> ServerCapabilities {
    let strings = |items: &[&str]| items.iter().map(|item| item.to_string()).collect::<Vec<_>>();
    ServerCapabilities {
        position_encoding: Some(abilities.encoding.kind()),
        text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        })),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: strings(&[EVALUATE, EVALUATE_TO, EVALUATE_FRESH, INTERRUPT, CLEAR_RESULTS]),
            ..Default::default()
        }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(strings(&["\\", ":", "@", "(", ".", "{"])),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(strings(&["(", ","])),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(match abilities.prepares_rename {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        }),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(
            SemanticTokensOptions {
                legend: semantic_tokens::legend(),
                range: Some(true),
                full: Some(SemanticTokensFullOptions::Bool(true)),
                ..Default::default()
            }
            .into(),
        ),
        code_action_provider: abilities.action_literals.then(|| {
            CodeActionOptions {
                code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, actions::FIX_ALL]),
                ..Default::default()
            }
            .into()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: None,
        }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        ..Default::default()
    }
}

/// The files that change what the linter says about others.
pub fn file_watchers() -> Registration {
    let watchers = ["**/*.cdb", "**/*.py", "**/*.cnb", "**/*.ipynb", "**/*.tex", "**/cdbls.toml"]
        .map(|pattern| json!({ "globPattern": pattern }));
    Registration {
        id: "files".to_owned(),
        method: "workspace/didChangeWatchedFiles".to_owned(),
        register_options: Some(json!({ "watchers": watchers })),
    }
}
