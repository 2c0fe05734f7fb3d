//! Hands each message of the protocol to the code that answers it.

use std::sync::Arc;

use cdbls_syntax::source::Format;
use lsp_types::*;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::capabilities::{
    self, Abilities, CLEAR_RESULTS, EVALUATE, EVALUATE_FRESH, EVALUATE_TO, INTERRUPT,
};
use super::evaluation::pages::{PageParams, ResultPage, TextParams};
use super::evaluation::{Wish, progress};
use super::export::prose::Paragraph;
use super::export::{ExportParams, ProseParams};
use super::features::tags::Tag;
use super::features::{
    actions, completion, hints, hover, navigation, semantic_tokens, signature, structure, symbols,
};
use super::output::Output;
use super::session::{Layer, Session, View, in_background};
use super::settings::Evaluate;
use super::snapshot::Contents;
use super::text::Text;
use super::{diagnostics, notebook};

/// The protocol's `RequestFailed`: a valid request that cannot be met, with a message for the user.
const REQUEST_FAILED: i64 = -32803;

pub struct Server {
    pub session: Arc<Session>,
}

pub fn service(output: Output) -> (LspService<Server>, ClientSocket) {
    LspService::build(|client| Server { session: Arc::new(Session::new(client, output)) })
        .custom_method("cdbls/result", Server::result_page)
        .custom_method("cdbls/resultText", Server::result_text)
        .custom_method("cdbls/prose", Server::prose)
        .custom_method("cdbls/export", Server::export)
        .custom_method("notebookDocument/didOpen", Server::did_open_notebook)
        .custom_method("notebookDocument/didChange", Server::did_change_notebook)
        .custom_method("notebookDocument/didClose", Server::did_close_notebook)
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

    async fn prose(&self, params: ProseParams) -> Result<Vec<Paragraph>> {
        self.session.prose(params).await
    }

    async fn export(&self, params: ExportParams) -> Result<Option<String>> {
        self.session.export(params).await
    }

    async fn did_open_notebook(&self, params: notebook::Opened) {
        self.session.open_notebook(params);
    }

    async fn did_change_notebook(&self, params: notebook::Changed) {
        self.session.edit_notebook(params);
    }

    async fn did_close_notebook(&self, params: notebook::Closed) {
        self.close(&params.notebook_document.uri).await;
    }

    async fn close(&self, uri: &Url) {
        let snapshot =
            self.session.state().documents.get(uri).map(|document| document.snapshot.clone());
        self.session.close(uri);
        let Some(snapshot) = snapshot.filter(|snapshot| !snapshot.is_idle()) else { return };
        for message in diagnostics::none(&snapshot) {
            self.session.client.publish_diagnostics(message.uri, Vec::new(), None).await;
        }
    }

    /// Answers a request about one place: on a tag of a LaTeX file, or else at a byte of the
    /// script.
    async fn at<T: Default + Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        on_tag: impl FnOnce(&View, Tag) -> T + Send + 'static,
        in_code: impl FnOnce(&View, usize) -> T + Send + 'static,
    ) -> Result<T> {
        let work = move |view: &View| match Tag::at(&view.snapshot, place.position) {
            Some(tag) => on_tag(view, tag),
            None => {
                view.offset(place.position).map_or_else(T::default, |offset| in_code(view, offset))
            }
        };
        self.session.read(&place.text_document.uri, work).await
    }

    /// Answers a request about the structure of a script. That of a LaTeX file is left to the tools
    /// for LaTeX.
    async fn of_script<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        answer: impl FnOnce(&View) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        self.session
            .read(&document.uri, |view| (!view.snapshot.is_paper()).then(|| answer(view)))
            .await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(params.capabilities);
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
            capabilities: capabilities::offered(abilities),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        tracing::info!("cdbls {} is ready", env!("CARGO_PKG_VERSION"));
        if self.session.state().abilities.watches_files {
            let client = self.session.client.clone();
            tokio::spawn(async move {
                client.register_capability(vec![capabilities::file_watchers()]).await
            });
        }
        self.session.pull_settings().await;
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.stop().await;
        Ok(())
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: Vec<WorkspaceFolder>| {
            folders.into_iter().filter_map(|folder| folder.uri.to_file_path().ok())
        };
        let removed: Vec<_> = paths(params.event.removed).collect();
        let folders = &mut self.session.state().folders;
        folders.retain(|folder| !removed.contains(folder));
        folders.extend(paths(params.event.added));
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
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let is_paper = matches!(language_id.as_str(), "latex" | "tex" | "plaintex")
            || uri.path().ends_with(".tex");
        let format = if is_paper { Format::Tex } else { Format::Script };
        let text = Text::new(&text, self.session.state().abilities.encoding);
        self.session.open(uri, Contents { version, ..Contents::new(text, format) });
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.session.edit(&uri, |contents| {
            contents.version = version;
            contents.text.apply_all(&params.content_changes)
        });
        if self.session.evaluation_mode().await == Evaluate::OnType {
            self.session.clone().evaluate_typed(uri, version).await;
        }
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        let uri = params.text_document.uri;
        if matches!(self.session.evaluation_mode().await, Evaluate::OnSave | Evaluate::OnType) {
            self.session.evaluate(&uri, Wish::default());
        }
        self.session.files_changed(&[uri]);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.close(&params.text_document.uri).await;
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let ExecuteCommandParams { command, arguments, .. } = params;
        let is_off = self.session.evaluation_mode().await == Evaluate::Off;
        let argument = arguments.first().map(|argument| argument.get("uri").unwrap_or(argument));
        let named = argument.and_then(Value::as_str).and_then(|uri| Url::parse(uri).ok());
        let owner = named.as_ref().and_then(|uri| self.session.state().owner(uri));
        let (Some(named), Some(snapshot)) = (named, owner) else {
            return Err(Error::invalid_params(format!(
                "{command} takes the URI of an open document."
            )));
        };
        let uri = &snapshot.uri;
        match command.as_str() {
            EVALUATE | EVALUATE_TO | EVALUATE_FRESH if is_off => {
                return Err(refusal("The setting cdbls.evaluate is \"off\".".to_owned()));
            }
            EVALUATE | EVALUATE_FRESH => {
                self.session
                    .evaluate(uri, Wish { last_line: None, is_fresh: command == EVALUATE_FRESH });
            }
            EVALUATE_TO => {
                let Some(line) =
                    arguments.get(1).and_then(Value::as_u64).and_then(|line| line.try_into().ok())
                else {
                    return Err(Error::invalid_params(format!(
                        "{command} takes a URI and a line."
                    )));
                };
                let wish =
                    Wish { last_line: Some(snapshot.script_line(&named, line)), is_fresh: false };
                return Ok(self.session.evaluate(uri, wish).map(Value::from));
            }
            INTERRUPT => self.session.interrupt(uri),
            CLEAR_RESULTS => self.session.clear_results(uri),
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
        self.of_script(&params.text_document, |view| hints::lens(view).into_iter().collect()).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let plan =
            self.at(params.text_document_position_params, hover::of_tag, hover::plan).await?;
        let Some(plan) = plan else { return Ok(None) };
        let hover = plan.complete(&self.session).await?;
        Ok(Some(self.session.state().abilities.hover(hover)))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.and_then(|context| context.trigger_character);
        let in_code = move |view: &View, offset| {
            let items = completion::at(view, offset, trigger.as_deref()).into_iter();
            Some(items.map(|item| view.abilities.completion(item)).collect::<Vec<_>>().into())
        };
        self.at(params.text_document_position, |_, tag| Some(tag.completions().into()), in_code)
            .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let help = |view: &View, offset| {
            Some(view.abilities.signature_help(signature::help(view, offset)?))
        };
        self.at(params.text_document_position_params, |_, _| None, help).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let place = params.text_document_position_params;
        let found = self.at(place, |_, tag| tag.definitions(), navigation::definitions).await?;
        Ok((!found.is_empty()).then(|| found.into()))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definition = params.context.include_declaration;
        let in_code =
            move |view: &View, offset| navigation::references(view, offset, with_definition);
        self.at(
            params.text_document_position,
            move |_, tag| Some(tag.references(with_definition)),
            in_code,
        )
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, |_, _| None, navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let on_tag = |_: &View, tag: Tag| Some(Ok(PrepareRenameResponse::Range(tag.range)));
        self.at(params, on_tag, navigation::prepare_rename).await?.transpose().map_err(refusal)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let name = params.new_name.trim().to_owned();
        let on_tag = move |_: &View, tag: Tag| Some(tag.rename(&name));
        let in_code = move |view: &View, offset| navigation::rename(view, offset, &params.new_name);
        self.at(params.text_document_position, on_tag, in_code).await?.transpose().map_err(refusal)
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.of_script(&params.text_document, symbols::of_document).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let workspace = self.session.state().workspace();
        in_background(move || Some(symbols::of_workspace(&workspace, &params.query))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.of_script(&params.text_document, structure::folds).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.of_script(&params.text_document, move |view| {
            structure::selections(view, &params.positions)
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        let tokens = |view: &View| Some(semantic_tokens::within(view, 0..usize::MAX).into());
        self.session.read(&params.text_document.uri, tokens).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let tokens = move |view: &View| {
            Some(semantic_tokens::within(view, view.snapshot.span(&view.uri, params.range)).into())
        };
        self.session.read(&params.text_document.uri, tokens).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let list = move |view: &View| {
            let all = actions::within(view, params.range, params.context.only).into_iter();
            Some(all.filter_map(|action| view.abilities.action(action)).collect())
        };
        self.session.read(&params.text_document.uri, list).await
    }
}

fn refusal(message: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into(), data: None }
}
