//! The automaton that `irta/diagram` or `irta/simulate` is about.

use irta_analysis::{Analysis, Cancellable};
use serde::Deserialize;
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

use crate::lsp::source::Source;

pub(super) const NOT_OPEN: &str = "The document is not open, and cannot be read from disk.";
pub(super) const NO_AUTOMATON: &str = "The document has no automaton.";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Target {
    pub(super) text_document: TextDocumentIdentifier,
    automaton: Option<String>,
    position: Option<Position>,
}

impl Target {
    pub(super) fn automaton(&self, analysis: &Analysis, source: &Source) -> Cancellable<Option<String>> {
        match (&self.automaton, self.position) {
            (Some(name), _) => Ok(Some(name.clone())),
            (None, Some(position)) => analysis.automaton_at(&source.path, source.offset(position)),
            (None, None) => match analysis.automaton_names(&source.path)?.into_iter().next() {
                None => analysis.automaton_at(&source.path, 0.into()),
                first => Ok(first),
            },
        }
    }
}
