//! Edits that name the version they were made for, so that a client cannot apply them to a newer text.

use std::collections::HashSet;

use irta_analysis::{Cancellable, FileEdit, TextEdit};
use tower_lsp::lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, WorkspaceEdit,
};

use crate::files::resolved;
use crate::lsp::abilities::Abilities;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;

/// The edits of files that the analysis knows by their paths.
pub(super) fn with_sources(
    snapshot: &Snapshot,
    files: Vec<FileEdit>,
) -> Cancellable<Vec<(Source, Vec<TextEdit>)>> {
    let mut edits = Vec::new();
    for file in files {
        edits.extend(snapshot.source(&file.path)?.map(|source| (source, file.edits)));
    }
    // A link that is a file of its own still shares its target's text, which must change only once.
    let open = edits.iter().filter(|(source, _)| source.version.is_some());
    let mut edited: HashSet<_> = open.map(|(source, _)| resolved(&source.file)).collect();
    edits.retain(|(source, _)| source.version.is_some() || edited.insert(resolved(&source.file)));
    Ok(edits)
}

pub(super) fn workspace_edit(
    abilities: Abilities,
    files: impl IntoIterator<Item = (Source, Vec<TextEdit>)>,
) -> WorkspaceEdit {
    let files = files.into_iter().map(|(source, edits)| (source.edits(edits), source.uri, source.version));
    if !abilities.versioned_edits {
        return WorkspaceEdit::new(files.map(|(edits, uri, _)| (uri, edits)).collect());
    }
    let changes = files.map(|(edits, uri, version)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    });
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(changes.collect())),
        ..WorkspaceEdit::default()
    }
}
