//! The protocol's methods. Notifications take effect here, without an `.await`, and so in order.

use std::path::PathBuf;

use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::abilities::Abilities;
use super::features::{
    actions, annotations, completion, formatting, hover, navigation, outline, rename, signature, tokens,
};
use super::places::file_path;
use super::session::Session;
use super::{capabilities, diagnostics, transport};

#[tower_lsp::async_trait]
impl LanguageServer for Session {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(transport::client_capabilities(&params));
        let mut roots = folder_paths(&params.workspace_folders.unwrap_or_default());
        if roots.is_empty() {
            roots.extend(params.root_uri.as_ref().and_then(file_path));
        }
        self.world.change_roots(roots, &[]);
        self.start(abilities, &params.initialization_options.unwrap_or_default());
        let server_info = ServerInfo { name: "irta".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult {
            capabilities: capabilities::offered_to(abilities),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.register_for_changes();
        self.update_settings(&serde_json::Value::Null);
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        diagnostics::start(self, self.world.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let Some(document) = self.world.open_document(&params.text_document.uri) else { return };
        let mut source = document.source.clone();
        source.version = Some(params.text_document.version);
        params.content_changes.iter().for_each(|change| source.text.apply(change));
        diagnostics::start(self, self.world.edit(source));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        let renewed = self.world.save(&params.text_document.uri);
        if !renewed.is_empty() {
            diagnostics::start(self, renewed);
            self.refresh_views();
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        if let Some(renewed) = self.world.close(&params.text_document.uri) {
            diagnostics::start(self, renewed);
            diagnostics::clear(self, params.text_document.uri);
        }
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.update_settings(&params.settings);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        for path in params.changes.iter().filter_map(|change| file_path(&change.uri)) {
            self.world.reported_on_disk(&path);
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.world.change_roots(folder_paths(&params.event.added), &folder_paths(&params.event.removed));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        hover::hover(self, params.text_document_position_params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        actions::list(self, params).await.map(Some)
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        actions::resolve(self, action).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<serde_json::Value>> {
        actions::execute(self, params).await.map(|()| None)
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        annotations::lenses(self, &params.text_document.uri).await.map(Some)
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        annotations::inlay_hints(self, &params.text_document.uri, params.range).await.map(Some)
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        completion::complete(self, params).await.map(|items| Some(items.into()))
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        signature::help(self, params.text_document_position_params).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        navigation::definition(self, params.text_document_position_params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        navigation::references(self, params).await.map(Some)
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        navigation::highlights(self, params.text_document_position_params).await.map(Some)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        rename::prepare(self, params).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        rename::rename(self, params).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        outline::document_symbols(self, &params.text_document.uri).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        outline::workspace_symbols(self, params.query).await.map(Some)
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        outline::folding(self, &params.text_document.uri).await.map(Some)
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        tokens::tokens(self, &params.text_document.uri, None).await.map(|tokens| Some(tokens.into()))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        tokens::tokens(self, &params.text_document.uri, Some(params.range))
            .await
            .map(|tokens| Some(tokens.into()))
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        formatting::format(self, &params.text_document.uri).await.map(Some)
    }

    async fn on_type_formatting(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        formatting::after_brace(self, params.text_document_position).await.map(Some)
    }
}

pub(super) async fn cancel_progress(session: &Session, params: WorkDoneProgressCancelParams) {
    session.bars.cancel(&params.token);
}

fn folder_paths(folders: &[WorkspaceFolder]) -> Vec<PathBuf> {
    folders.iter().filter_map(|folder| file_path(&folder.uri)).collect()
}
