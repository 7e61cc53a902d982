//! What a piece of code reads and writes, which decides whether two pieces may change places.

use std::collections::BTreeSet;

use irta_program::tree::{Line, Statement, StatementKind};

use super::symbols::{Storage, SymbolId};
use crate::import::report::span;

/// A variable with all its elements, or one field of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub(crate) symbol: SymbolId,
    pub(crate) storage: Storage,
    pub(crate) is_clock: bool,
    /// Of the outermost record, by position.
    pub(crate) field: Option<usize>,
}

impl Cell {
    pub(crate) fn whole(self) -> Cell {
        Cell { field: None, ..self }
    }

    pub(crate) fn is_covered_by(self, cells: &BTreeSet<Cell>) -> bool {
        cells.contains(&self) || cells.contains(&self.whole())
    }
}

#[derive(Clone, Default)]
pub(crate) struct Effects {
    /// Those whose value from before it may read.
    pub(crate) reads: BTreeSet<Cell>,
    pub(crate) writes: BTreeSet<Cell>,
    /// Those that it always writes as a whole.
    pub(crate) assigns: BTreeSet<Cell>,
}

/// A reference may stand for any variable of its kind that is no local.
fn may_meet(first: &BTreeSet<Cell>, second: &BTreeSet<Cell>) -> bool {
    let overlaps = |cell: &Cell| match cell.field {
        Some(_) => cell.is_covered_by(second),
        None => second.range(cell..).next().is_some_and(|next| next.symbol == cell.symbol),
    };
    let may_stand_for = |references: &BTreeSet<Cell>, others: &BTreeSet<Cell>| {
        let fits = |reference: &Cell, other: &Cell| {
            other.symbol != reference.symbol
                && other.is_clock == reference.is_clock
                && other.storage != Storage::Local
        };
        let mut references = references.iter().filter(|cell| cell.storage == Storage::Reference);
        references.any(|reference| others.iter().any(|other| fits(reference, other)))
    };
    !first.is_empty()
        && (first.iter().any(overlaps) || may_stand_for(first, second) || may_stand_for(second, first))
}

impl Effects {
    pub(crate) fn is_empty(&self) -> bool {
        self.reads.is_empty() && self.writes.is_empty()
    }

    /// Adds what happens next.
    pub(crate) fn then(&mut self, next: &Effects) {
        self.then_perhaps(next);
        self.assigns.extend(&next.assigns);
    }

    /// Adds what may happen next.
    pub(crate) fn then_perhaps(&mut self, next: &Effects) {
        self.reads.extend(next.reads.iter().filter(|cell| !cell.is_covered_by(&self.assigns)));
        self.writes.extend(&next.writes);
    }

    /// Whether the order of the two may matter.
    pub(crate) fn conflicts_with(&self, other: &Effects) -> bool {
        may_meet(&self.writes, &other.reads)
            || may_meet(&other.writes, &self.reads)
            || may_meet(&self.writes, &other.writes)
    }
}

pub(crate) struct Step {
    pub(crate) statement: Statement,
    pub(crate) effects: Effects,
}

impl Step {
    pub(crate) fn new(kind: StatementKind, at: usize, effects: Effects) -> Step {
        Step { statement: Line::new(kind, span(at)), effects }
    }
}

pub(crate) fn effects_of(steps: &[Step]) -> Effects {
    let mut all = Effects::default();
    steps.iter().for_each(|step| all.then(&step.effects));
    all
}

/// The statements of steps that may or may not run after `effects`, to which theirs are added.
pub(crate) fn perhaps(steps: Vec<Step>, effects: &mut Effects) -> Vec<Statement> {
    effects.then_perhaps(&effects_of(&steps));
    steps.into_iter().map(|step| step.statement).collect()
}
