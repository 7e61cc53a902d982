//! The editor features that need only names: one file for each.

mod completion;
mod completion_context;
mod folding;
mod formatting;
mod navigation;
mod outline;
mod rename;
mod semantic_tokens;

use std::path::PathBuf;

use irta_program::DeclarationKind;
use rowan::TextRange;

use crate::inputs::db::{Db, File};
use crate::lowering::symbol::Symbol;

pub use completion::Completion;
pub use folding::{Fold, FoldKind};
pub use navigation::Highlight;
pub use outline::{OutlineItem, WorkspaceSymbol};
pub use semantic_tokens::SemanticToken;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileRange {
    pub path: PathBuf,
    pub range: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Automaton,
    Process,
    Location,
    Clock,
    Stopwatch,
    Integer,
    Constant,
    Action,
    /// Only in an outline.
    Assertion,
}

impl FileRange {
    fn new(db: &Db, file: File, range: TextRange) -> FileRange {
        FileRange { path: file.path(db).clone(), range }
    }
}

impl SymbolKind {
    fn of(db: &Db, symbol: &Symbol<'_>) -> SymbolKind {
        match *symbol {
            Symbol::Constant(..) => SymbolKind::Constant,
            Symbol::Automaton(_) => SymbolKind::Automaton,
            Symbol::Action(_) => SymbolKind::Action,
            Symbol::Bound(..) => SymbolKind::Constant,
            Symbol::Field(..) => SymbolKind::Integer,
            Symbol::Declared(..) => match symbol.details(db).map(|(_, declaration)| declaration.kind) {
                Some(DeclarationKind::Process) => SymbolKind::Process,
                Some(DeclarationKind::Location) => SymbolKind::Location,
                Some(DeclarationKind::Clock) => SymbolKind::Clock,
                Some(DeclarationKind::Stopwatch) => SymbolKind::Stopwatch,
                Some(DeclarationKind::Constant | DeclarationKind::Binder) => SymbolKind::Constant,
                _ => SymbolKind::Integer,
            },
        }
    }

    fn of_clock(stopwatch: bool) -> SymbolKind {
        if stopwatch { SymbolKind::Stopwatch } else { SymbolKind::Clock }
    }
}
