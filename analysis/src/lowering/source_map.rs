//! Where the parts of a model stand in the text.

use std::sync::LazyLock;

use irta_automata::{EdgeRef, LocationRef};
use irta_program::tree::Span;
use irta_program::{DeclarationId, Origins, ProcessOrigin};
use rowan::{TextRange, TextSize};

use super::{lowered, translate};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Declared {
    pub(crate) name: TextRange,
    /// The whole item, which may declare other names too.
    pub(crate) declaration: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LocationSource {
    pub(crate) name: TextRange,
    pub(crate) declaration: TextRange,
    pub(crate) invariant: Option<TextRange>,
}

/// The edges of `on a, b` differ only in `action`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct EdgeSource {
    pub(crate) whole: TextRange,
    /// `S -> T`
    pub(crate) head: TextRange,
    pub(crate) action: TextRange,
    /// `on a, b`
    pub(crate) actions: TextRange,
    /// The expression after `when`.
    pub(crate) guard: Option<TextRange>,
    /// `reset x, y`
    pub(crate) reset_clause: Option<TextRange>,
    /// One for each of the edge's resets.
    pub(crate) resets: Vec<TextRange>,
    /// One for each of the edge's updates.
    pub(crate) updates: Vec<TextRange>,
}

/// Gives ranges in the definition's file. The instances of a template share theirs.
#[derive(Clone, Copy)]
pub(crate) struct SourceMap<'db> {
    origins: &'db Origins,
    offset: TextSize,
}

/// That of an operation is empty.
pub(crate) fn source_map<'db>(db: &'db Db, definition: Definition<'db>) -> SourceMap<'db> {
    static EMPTY: LazyLock<Origins> = LazyLock::new(Origins::default);
    let origins = lowered(db, definition).as_ref().map_or(&*EMPTY, |lowered| &lowered.origins);
    SourceMap { origins, offset: definition.range(db).start() }
}

impl<'db> SourceMap<'db> {
    /// Its spans count from the start of the definition: see [`range`](Self::range).
    pub(crate) fn origins(self) -> &'db Origins {
        self.origins
    }

    pub(crate) fn range(self, span: Span) -> TextRange {
        translate::range(span) + self.offset
    }

    pub(crate) fn declared(self, id: DeclarationId) -> Declared {
        let declaration = self.origins.declaration(id);
        Declared { name: self.range(declaration.name_span), declaration: self.range(declaration.span) }
    }

    pub(crate) fn location(self, at: LocationRef) -> LocationSource {
        let origin = self.origins.processes[at.process.index()].locations[at.location.index()];
        let Declared { name, declaration } = self.declared(origin.declaration);
        LocationSource { name, declaration, invariant: origin.invariant.map(|span| self.range(span)) }
    }

    pub(crate) fn edge(self, at: EdgeRef) -> EdgeSource {
        let origin = &self.origins.processes[at.process.index()].edges[at.index as usize];
        let range = |span: Span| self.range(span);
        EdgeSource {
            whole: range(origin.whole),
            head: range(origin.head),
            action: range(origin.action),
            actions: range(origin.actions),
            guard: origin.guard.map(range),
            reset_clause: origin.reset_clause.map(range),
            resets: origin.resets.iter().copied().map(range).collect(),
            updates: origin.updates.iter().copied().map(range).collect(),
        }
    }

    /// The edges whose text holds the offset: one for each action, instance and value of `for`.
    pub(crate) fn edges_at(self, offset: TextSize) -> Vec<EdgeRef> {
        let Some(offset) = offset.checked_sub(self.offset).map(u32::from) else { return Vec::new() };
        let mut found = Vec::new();
        for (process, ProcessOrigin { edges, .. }) in self.origins.processes.iter().enumerate() {
            let first = edges.partition_point(|edge| edge.whole.end < offset);
            let end = edges.partition_point(|edge| edge.whole.start <= offset);
            found.extend((first..end).map(|index| EdgeRef::new(process, index)));
        }
        found
    }
}
