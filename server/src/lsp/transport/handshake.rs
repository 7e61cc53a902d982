//! The parameters of `initialize`, cut down to those that the server reads.
//!
//! lsp-types refuses a whole request for one value that its enums lack, where the protocol says to
//! ignore that value. So the client's capabilities pass through it untyped.

use serde_json::{Value, json};
use tower_lsp::lsp_types::InitializeParams;

pub(super) fn lenient(mut params: Value) -> Value {
    let Some(fields) = params.as_object_mut() else { return params };
    let capabilities = fields.remove("capabilities");
    fields
        .retain(|name, _| matches!(name.as_str(), "rootUri" | "workspaceFolders" | "initializationOptions"));
    fields.insert("capabilities".to_owned(), json!({ "experimental": capabilities }));
    params
}

/// The capabilities as the client sent them.
pub(in crate::lsp) fn client_capabilities(params: &InitializeParams) -> &Value {
    params.capabilities.experimental.as_ref().unwrap_or(&Value::Null)
}
