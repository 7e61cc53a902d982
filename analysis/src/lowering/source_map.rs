//! Where the parts of a model stand in the text.

use irta_automata::{ClockId, EdgeRef, IntId, LocationRef, ProcessId};
use rowan::{TextRange, TextSize};

use super::lowered;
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

/// Indexed as the model is. Ranges count from the start of the definition.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Ranges {
    pub(super) clocks: Vec<Declared>,
    pub(super) ints: Vec<Declared>,
    pub(super) processes: Vec<ProcessRanges>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ProcessRanges {
    pub(super) declared: Declared,
    pub(super) locations: Vec<LocationSource>,
    pub(super) edges: Vec<EdgeSource>,
}

/// Gives ranges in the definition's file.
#[derive(Clone, Copy)]
pub(crate) struct SourceMap<'db> {
    ranges: &'db Ranges,
    offset: TextSize,
}

/// That of an operation is empty.
pub(crate) fn source_map<'db>(db: &'db Db, definition: Definition<'db>) -> SourceMap<'db> {
    static EMPTY: Ranges = Ranges { clocks: Vec::new(), ints: Vec::new(), processes: Vec::new() };
    let ranges = lowered(db, definition).as_ref().map_or(&EMPTY, |lowered| &lowered.ranges);
    SourceMap { ranges, offset: definition.range(db).start() }
}

impl SourceMap<'_> {
    pub(crate) fn clock(self, clock: ClockId) -> Declared {
        self.declared(self.ranges.clocks[clock.index()])
    }

    pub(crate) fn int(self, int: IntId) -> Declared {
        self.declared(self.ranges.ints[int.index()])
    }

    /// For an automaton without processes, the automaton itself.
    pub(crate) fn process(self, process: ProcessId) -> Declared {
        self.declared(self.ranges.processes[process.index()].declared)
    }

    pub(crate) fn location(self, at: LocationRef) -> LocationSource {
        let source = self.ranges.processes[at.process.index()].locations[at.location.index()];
        LocationSource {
            name: source.name + self.offset,
            declaration: source.declaration + self.offset,
            invariant: source.invariant.map(|range| range + self.offset),
        }
    }

    pub(crate) fn edge(self, at: EdgeRef) -> EdgeSource {
        let source = &self.ranges.processes[at.process.index()].edges[at.index as usize];
        let shift = |range: TextRange| range + self.offset;
        EdgeSource {
            whole: shift(source.whole),
            head: shift(source.head),
            action: shift(source.action),
            actions: shift(source.actions),
            guard: source.guard.map(shift),
            reset_clause: source.reset_clause.map(shift),
            resets: source.resets.iter().copied().map(shift).collect(),
            updates: source.updates.iter().copied().map(shift).collect(),
        }
    }

    /// The edges whose text holds the offset: one for each action.
    pub(crate) fn edges_at(self, offset: TextSize) -> Vec<EdgeRef> {
        let Some(offset) = offset.checked_sub(self.offset) else { return Vec::new() };
        let mut found = Vec::new();
        for (process, ProcessRanges { edges, .. }) in self.ranges.processes.iter().enumerate() {
            let first = edges.partition_point(|edge| edge.whole.end() < offset);
            let end = edges.partition_point(|edge| edge.whole.start() <= offset);
            found.extend((first..end).map(|index| EdgeRef::new(process, index)));
        }
        found
    }

    fn declared(self, declared: Declared) -> Declared {
        Declared { name: declared.name + self.offset, declaration: declared.declaration + self.offset }
    }
}
