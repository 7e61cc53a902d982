//! Lowering for rewrites, which print what they are given: a clock's bound stays `SLOT - GAP`, where
//! the usual model has its value.

use irta_automata::Expr;
use irta_automata::routines::FlatModel;
use irta_program::Bounds;
use rowan::TextRange;

use super::{assertion, automaton};
use crate::inputs::db::Db;
use crate::inputs::items::{Assertion, Definition};

/// Each comparison that involves a clock, in the order of the text. Ranges count from the start of the item.
pub(crate) type Comparisons = Vec<(TextRange, Expr)>;

pub(crate) fn spelled_model<'db>(
    db: &'db Db,
    definition: Definition<'db>,
) -> Option<(FlatModel, Comparisons)> {
    let lowered = automaton::lower(db, definition, Bounds::Spelled)?;
    Some((lowered.model.clone(), lowered.findings.spelled))
}

pub(crate) fn spelled_condition<'db>(db: &'db Db, assertion: Assertion<'db>) -> Comparisons {
    assertion::lower(db, assertion, Bounds::Spelled).1.spelled
}
