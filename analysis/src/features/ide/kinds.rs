//! What a name can stand for.

use irta_program::{DeclarationKind, Global, Globals};

use crate::inputs::db::Db;
use crate::lowering::constants::constants;
use crate::lowering::symbol::Symbol;

/// What a name stands for, so that an editor can choose its icon or colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// An automaton, with a body or defined by an operation.
    Automaton,
    /// A process, or a template for processes.
    Process,
    /// A location of an automaton or of a process.
    Location,
    /// A clock that always runs.
    Clock,
    /// A clock that locations can stop.
    Stopwatch,
    /// Any variable, and also a field or a parameter.
    Integer,
    /// Also a type.
    Constant,
    /// Also a channel or a function.
    Action,
    /// Only in an outline.
    Assertion,
}

/// Finer than [`SymbolKind`], which cannot grow.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Automaton,
    Process,
    Location,
    Clock,
    Stopwatch,
    Variable,
    Field,
    /// A variable of a function.
    Local,
    /// Also what `for` or a quantifier binds.
    Parameter,
    Constant,
    Type,
    /// Also a channel.
    Action,
    Function,
    Assertion,
}

impl From<NameKind> for SymbolKind {
    fn from(kind: NameKind) -> SymbolKind {
        match kind {
            NameKind::Automaton => SymbolKind::Automaton,
            NameKind::Process => SymbolKind::Process,
            NameKind::Location => SymbolKind::Location,
            NameKind::Clock => SymbolKind::Clock,
            NameKind::Stopwatch => SymbolKind::Stopwatch,
            NameKind::Variable | NameKind::Field | NameKind::Local | NameKind::Parameter => {
                SymbolKind::Integer
            }
            NameKind::Constant | NameKind::Type => SymbolKind::Constant,
            NameKind::Action | NameKind::Function => SymbolKind::Action,
            NameKind::Assertion => SymbolKind::Assertion,
        }
    }
}

impl NameKind {
    pub(super) fn of(db: &Db, symbol: &Symbol<'_>) -> NameKind {
        match symbol {
            Symbol::Constant(file, name) => NameKind::of_global(constants(db, *file).get(name).as_ref()),
            Symbol::Automaton(_) => NameKind::Automaton,
            Symbol::Declared(..) => {
                symbol.details(db).map_or(NameKind::Variable, |(_, it)| NameKind::of_declared(it.kind))
            }
            Symbol::Bound(..) => NameKind::Parameter,
            Symbol::Field(..) => NameKind::Field,
            Symbol::Action(_) => NameKind::Action,
        }
    }

    pub(super) fn of_global(global: Option<&Global>) -> NameKind {
        if matches!(global, Some(Global::Type(_))) { NameKind::Type } else { NameKind::Constant }
    }

    pub(super) fn of_declared(kind: DeclarationKind) -> NameKind {
        match kind {
            DeclarationKind::Constant => NameKind::Constant,
            DeclarationKind::Type => NameKind::Type,
            DeclarationKind::Variable => NameKind::Variable,
            DeclarationKind::Clock => NameKind::Clock,
            DeclarationKind::Stopwatch => NameKind::Stopwatch,
            DeclarationKind::Channel => NameKind::Action,
            DeclarationKind::Function => NameKind::Function,
            DeclarationKind::Process => NameKind::Process,
            DeclarationKind::Location => NameKind::Location,
            DeclarationKind::Parameter | DeclarationKind::Binder => NameKind::Parameter,
            DeclarationKind::Local => NameKind::Local,
        }
    }
}
