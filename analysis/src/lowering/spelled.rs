//! Lowering for rewrites, which print what they are given: a clock's bound stays `SLOT - GAP`, where
//! the usual model has its value.

use irta_automata::Expr;
use irta_automata::routines::FlatModel;
use rowan::TextRange;

use super::{Findings, assertion, automaton};
use crate::inputs::db::Db;
use crate::inputs::items::{Assertion, Definition};

/// Each comparison that involves a clock, in the order of the text. Ranges count from the start of the item.
pub(crate) type Comparisons = Vec<(TextRange, Expr)>;

pub(crate) fn spelled_model<'db>(
    db: &'db Db,
    definition: Definition<'db>,
) -> Option<(FlatModel, Comparisons)> {
    let lowered = automaton::lower(db, definition, Findings::spelling())?;
    Some((lowered.model, comparisons(lowered.findings)))
}

pub(crate) fn spelled_condition<'db>(db: &'db Db, assertion: Assertion<'db>) -> Comparisons {
    comparisons(assertion::lower(db, assertion, Findings::spelling()).1)
}

fn comparisons(findings: Findings) -> Comparisons {
    let mut comparisons = findings.spelled.unwrap_or_default();
    comparisons.sort_by_key(|(range, _)| range.start());
    comparisons
}
