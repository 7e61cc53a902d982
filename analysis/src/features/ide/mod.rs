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

use rowan::TextRange;

use crate::inputs::db::{Db, File};
use crate::lowering::lowered;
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
            Symbol::Process(..) => SymbolKind::Process,
            Symbol::Location(..) => SymbolKind::Location,
            Symbol::Int(..) => SymbolKind::Integer,
            Symbol::Action(_) => SymbolKind::Action,
            Symbol::Clock(definition, clock) => {
                let lowered = lowered(db, definition).as_ref();
                SymbolKind::of_clock(lowered.is_some_and(|it| it.model.clocks[clock.index()].stopwatch))
            }
        }
    }

    fn of_clock(stopwatch: bool) -> SymbolKind {
        if stopwatch { SymbolKind::Stopwatch } else { SymbolKind::Clock }
    }
}
