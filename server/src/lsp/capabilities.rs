//! What the editor can do, and what the server offers it.

use lsp_types::*;

use super::features::{actions, semantic_tokens};
use super::text::Encoding;

pub const EVALUATE: &str = "cdbls.evaluate";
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
    /// Takes `cdbls/results`.
    pub results: bool,
}

impl Abilities {
    pub fn of(client: &ClientCapabilities) -> Self {
        let offered =
            client.general.as_ref().and_then(|general| general.position_encodings.as_deref());
        let all = serde_json::to_value(client).unwrap_or_default();
        let has = |pointer| all.pointer(pointer).is_some_and(|value| value == true);
        Self {
            encoding: Encoding::choose(offered.unwrap_or_default()),
            configuration: has("/workspace/configuration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            progress: has("/window/workDoneProgress"),
            hint_refresh: has("/workspace/inlayHint/refreshSupport"),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            results: has("/experimental/cdblsResults"),
        }
    }
}

pub fn offered(encoding: Encoding) -> ServerCapabilities {
    let strings = |items: &[&str]| items.iter().map(|item| item.to_string()).collect::<Vec<_>>();
    ServerCapabilities {
        position_encoding: Some(encoding.kind()),
        text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        })),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: strings(&[EVALUATE, INTERRUPT, CLEAR_RESULTS]),
            ..Default::default()
        }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(strings(&["\\", ":", "@", "(", "."])),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(strings(&["(", ","])),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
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
        code_action_provider: Some(
            CodeActionOptions {
                code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, actions::FIX_ALL]),
                ..Default::default()
            }
            .into(),
        ),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        ..Default::default()
    }
}

/// The files that change what the linter says about others.
pub fn file_watchers() -> Registration {
    let watchers = ["**/*.cdb", "**/*.py", "**/cdbls.toml"]
        .map(|pattern| serde_json::json!({ "globPattern": pattern }));
    Registration {
        id: "files".to_owned(),
        method: "workspace/didChangeWatchedFiles".to_owned(),
        register_options: Some(serde_json::json!({ "watchers": watchers })),
    }
}
