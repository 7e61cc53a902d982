//! What the client can do. Everything optional is off unless it says so.

use serde_json::Value;

use super::text::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Abilities {
    pub(super) encoding: Encoding,
    pub(super) progress: bool,
    pub(super) answers_configuration: bool,
    pub(super) registers_configuration: bool,
    pub(super) registers_watchers: bool,
    pub(super) refreshes_lenses: bool,
    pub(super) refreshes_hints: bool,
    pub(super) refreshes_tokens: bool,
    pub(super) versioned_edits: bool,
    pub(super) applies_edits: bool,
    pub(super) action_literals: bool,
    /// Whether an action's edit can wait until the user has chosen it.
    pub(super) resolves_edits: bool,
    pub(super) disabled_actions: bool,
    pub(super) prepares_rename: bool,
    pub(super) markdown_hover: bool,
    pub(super) snippets: bool,
    /// Whether each line of the completions can have a description.
    pub(super) label_details: bool,
    pub(super) parameter_offsets: bool,
    pub(super) nested_symbols: bool,
    pub(super) shows_diagram: bool,
    pub(super) simulates: bool,
}

pub(super) const SHOW_DIAGRAM: &str = "irta.showDiagram";
pub(super) const SIMULATE: &str = "irta.simulate";

impl Abilities {
    pub(super) fn of(json: &Value) -> Abilities {
        let has = |path| json.pointer(path) == Some(&Value::Bool(true));
        let list = |path| {
            json.pointer(path).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
        };
        let lists = |path, item: &str| list(path).any(|entry| entry == item);
        let resolves_edits = lists("/textDocument/codeAction/resolveSupport/properties", "edit");
        let disabled_actions = has("/textDocument/codeAction/disabledSupport");
        let action_literals = json.pointer("/textDocument/codeAction/codeActionLiteralSupport").is_some_and(Value::is_object)
            // Only a literal can be resolved or disabled.
            || resolves_edits
            || disabled_actions;
        Abilities {
            encoding: Encoding::negotiate(list("/general/positionEncodings")),
            progress: has("/window/workDoneProgress"),
            answers_configuration: has("/workspace/configuration"),
            registers_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            registers_watchers: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges")
                // This implies it, and is all that Neovim declares.
                || json.pointer("/workspace/workspaceEdit/resourceOperations/0").is_some(),
            applies_edits: has("/workspace/applyEdit"),
            action_literals,
            resolves_edits: resolves_edits || !action_literals,
            disabled_actions,
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            label_details: has("/textDocument/completion/completionItem/labelDetailsSupport"),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            shows_diagram: lists("/experimental/commands", SHOW_DIAGRAM),
            simulates: lists("/experimental/commands", SIMULATE),
        }
    }
}
