//! Hands each message of the protocol to the code that answers it.

use std::sync::Arc;

use lsp_types::*;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::capabilities::{self, Abilities, CLEAR_RESULTS, EVALUATE, INTERRUPT};
use super::evaluation::pages::{PageParams, ResultPage, TextParams};
use super::evaluation::progress;
use super::features::{
    actions, completion, hints, hover, navigation, semantic_tokens, signature, structure, symbols,
};
use super::output::Output;
use super::session::{Layer, Session, View, in_background};
use super::settings::Evaluate;

/// The protocol's `RequestFailed`: a valid request that cannot be met, with a message for the user.
const REQUEST_FAILED: i64 = -32803;

pub struct Server {
    pub session: Arc<Session>,
}

pub fn service(output: Output) -> (LspService<Server>, ClientSocket) {
    LspService::build(|client| Server { session: Arc::new(Session::new(client, output)) })
        .custom_method("cdbls/result", Server::result_page)
        .custom_method("cdbls/resultText", Server::result_text)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .finish()
}

impl Server {
    async fn result_page(&self, params: PageParams) -> Result<Option<ResultPage>> {
        Ok(self.session.result_page(params).await)
    }

    async fn result_text(&self, params: TextParams) -> Result<Option<String>> {
        Ok(self.session.result_text(params).await)
    }

    async fn cancel_progress(
        &self,
        WorkDoneProgressCancelParams { token }: WorkDoneProgressCancelParams,
    ) {
        let cancelled = self.session.state().documents.iter().find_map(|(uri, document)| {
            (progress::token(document.running()?) == token).then(|| uri.clone())
        });
        cancelled.inspect(|uri| self.session.interrupt(uri));
    }

    /// Answers a request about one place, given as a byte offset.
    async fn at<T: Default + Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: impl FnOnce(&View, usize) -> T + Send + 'static,
    ) -> Result<T> {
        let work = move |view: &View| answer(view, view.snapshot.text.offset(place.position));
        self.session.read(&place.text_document.uri, work).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        let folders = params
            .workspace_folders
            .into_iter()
            .flatten()
            .map(|folder| folder.uri)
            .chain(params.root_uri);
        self.session.state().folders = folders.filter_map(|uri| uri.to_file_path().ok()).collect();
        self.session.state().abilities = abilities;
        self.session.configure(Layer::Options, params.initialization_options.unwrap_or_default());
        tokio::spawn(self.session.clone().watch_inputs());
        let server_info = ServerInfo {
            name: "cdbls".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        };
        Ok(InitializeResult {
            capabilities: capabilities::offered(abilities.encoding),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.session.state().abilities.watches_files {
            let client = self.session.client.clone();
            tokio::spawn(async move {
                client.register_capability(vec![capabilities::file_watchers()]).await
            });
        }
        self.session.pull_settings().await;
    }

    async fn shutdown(&self) -> Result<()> {
        if let Some(stopped) = self.session.stop_worker() {
            let _ = stopped.await;
        }
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.session.configure(Layer::Pushed, params.settings);
        self.session.pull_settings().await;
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.session.files_changed(
            &params.changes.into_iter().map(|change| change.uri).collect::<Vec<_>>(),
        );
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.session.edit(&uri, version, &params.content_changes);
        if self.session.evaluation_mode().await == Evaluate::OnType {
            self.session.clone().evaluate_typed(uri, version).await;
        }
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        let uri = params.text_document.uri;
        if matches!(self.session.evaluation_mode().await, Evaluate::OnSave | Evaluate::OnType) {
            self.session.evaluate(&uri);
        }
        self.session.files_changed(&[uri]);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.close(&params.text_document.uri);
        self.session.client.publish_diagnostics(params.text_document.uri, Vec::new(), None).await;
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let ExecuteCommandParams { command, arguments, .. } = params;
        let argument = arguments.first().map(|argument| argument.get("uri").unwrap_or(argument));
        let uri = argument.and_then(Value::as_str).and_then(|uri| Url::parse(uri).ok());
        let Some(uri) = uri.filter(|uri| self.session.state().documents.contains_key(uri)) else {
            return Err(Error::invalid_params(format!(
                "{command} takes the URI of an open document."
            )));
        };
        match (command.as_str(), self.session.evaluation_mode().await) {
            (EVALUATE, Evaluate::Off) => {
                return Err(refusal("The setting cdbls.evaluate is \"off\".".to_owned()));
            }
            (EVALUATE, _) => self.session.evaluate(&uri),
            (INTERRUPT, _) => self.session.interrupt(&uri),
            (CLEAR_RESULTS, _) => self.session.clear_results(&uri),
            _ => return Err(Error::invalid_params(format!("There is no command {command}."))),
        }
        Ok(None)
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.session
            .read(&params.text_document.uri, move |view| {
                Some(hints::inlay_hints(view, params.range))
            })
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.session
            .read(&params.text_document.uri, |view| Some(hints::lens(view).into_iter().collect()))
            .await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        match self.at(params.text_document_position_params, hover::plan).await? {
            Some(plan) => plan.complete(&self.session).await.map(Some),
            None => Ok(None),
        }
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.and_then(|context| context.trigger_character);
        let complete =
            move |view: &View, offset| Some(completion::at(view, offset, trigger.is_some()).into());
        self.at(params.text_document_position, complete).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, signature::help).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let found = self.at(params.text_document_position_params, navigation::definitions).await?;
        Ok((!found.is_empty()).then(|| found.into()))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definition = params.context.include_declaration;
        let find = move |view: &View, offset| navigation::references(view, offset, with_definition);
        self.at(params.text_document_position, find).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, navigation::prepare_rename).await?.transpose().map_err(refusal)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let rename = move |view: &View, offset| navigation::rename(view, offset, &params.new_name);
        self.at(params.text_document_position, rename).await?.transpose().map_err(refusal)
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.session.read(&params.text_document.uri, |view| Some(symbols::of_document(view))).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let workspace = self.session.state().workspace();
        in_background(move || Some(symbols::of_workspace(&workspace, &params.query))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.session
            .read(&params.text_document.uri, |view| Some(structure::folds(&view.snapshot)))
            .await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        let select =
            move |view: &View| Some(structure::selections(&view.snapshot, &params.positions));
        self.session.read(&params.text_document.uri, select).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let tokens =
            |view: &View| Some(semantic_tokens::within(&view.snapshot, 0..usize::MAX).into());
        self.session.read(&params.text_document.uri, tokens).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let tokens = move |View { snapshot, .. }: &View| {
            Some(semantic_tokens::within(snapshot, snapshot.text.span(params.range)).into())
        };
        self.session.read(&params.text_document.uri, tokens).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let list = move |view: &View| {
            Some(actions::within(&view.snapshot, params.range, params.context.only))
        };
        self.session.read(&params.text_document.uri, list).await
    }
}

fn refusal(message: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into(), data: None }
}
