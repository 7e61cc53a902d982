//! What a name stands for.

use std::sync::Arc;

use crate::tree::{SmolStr, Span};

/// An index into [`Origins::declarations`](crate::Origins::declarations).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclarationId(pub u32);

/// All the instances of a template share their symbols.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A constant or type of the file or its imports.
    Global(SmolStr),
    Declared(DeclarationId),
    /// What a quantifier outside any automaton binds, by the place of its name.
    Bound(Span),
    /// A field of the record that is written out in the declaration of the other symbol.
    Field(Arc<Symbol>, SmolStr),
    /// An action or a channel, without its indices.
    Action(SmolStr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declaration,
    Read,
    /// A reset, a `stop` or the target of an update.
    Write,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub span: Span,
    pub symbol: Symbol,
    pub role: Role,
}
