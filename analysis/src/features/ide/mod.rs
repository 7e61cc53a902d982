//! The editor features that need only names: one file for each.

mod aliases;
mod completion;
mod completion_context;
mod folding;
mod formatting;
mod kinds;
mod navigation;
mod outline;
mod rename;
mod semantic_tokens;
mod signature;
mod snippets;
mod surroundings;

use std::path::PathBuf;

use rowan::TextRange;

use crate::inputs::db::{Db, File};

pub use completion::Completion;
pub use folding::{Fold, FoldKind};
pub use kinds::{NameKind, SymbolKind};
pub use navigation::Highlight;
pub use outline::{OutlineItem, WorkspaceSymbol};
pub use semantic_tokens::SemanticToken;
pub use signature::Signature;
pub use snippets::Snippet;

/// A place in any of the host's files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileRange {
    /// The file, as the [`Host`](crate::Host) knows it.
    pub path: PathBuf,
    /// Byte offsets in its text.
    pub range: TextRange,
}

impl FileRange {
    fn new(db: &Db, file: File, range: TextRange) -> FileRange {
        FileRange { path: file.path(db).clone(), range }
    }
}
