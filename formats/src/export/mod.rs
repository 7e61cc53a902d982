//! Writing models for other tools: what TChecker and UPPAAL share.
//!
//! An export has the reachable states of the model. What the target cannot express is refused.

mod guards;
mod structure;
mod tchecker;
mod uppaal;

use std::fmt;

use irta_automata::{ActionId, Automaton, ClockTest, Edge, Expr, ProcessId};
use rustc_hash::FxHashMap;

pub use self::structure::{export_as_written, has_structure};
use crate::expr::{constant, expressions, walk};
use crate::overflow::{self, MAX_CLOCK_BOUND};
use crate::{Format, Query};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    pub queries: Vec<Query>,
    /// For UPPAAL: an action that fires alone waits for a sender, as `a?`. Otherwise it is the broadcast `a!`.
    pub observer: bool,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exported {
    pub text: String,
    /// What is left out, and what the target may not analyse.
    pub warnings: Vec<String>,
}

/// What the target cannot express.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExportError(pub(crate) String);

impl fmt::Display for ExportError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for ExportError {}

pub(crate) type Result<T> = std::result::Result<T, ExportError>;

/// Writes the model in the format of another tool.
pub fn export(model: &Automaton, format: Format, options: &ExportOptions) -> Result<Exported> {
    let conditions = options.queries.iter().map(|query| &query.condition);
    check_numbers(model, conditions.clone(), format)?;
    let mut exported = match format {
        Format::TChecker => tchecker::write(model, options),
        Format::Uppaal => uppaal::flat::write(model, options),
    }?;
    // TChecker is given no query with a number in it.
    let written = conditions.filter(|_| format == Format::Uppaal);
    exported.warnings.extend(overflow::warnings(model, written, format));
    Ok(exported)
}

fn check_numbers<'a>(
    model: &'a Automaton,
    conditions: impl Iterator<Item = &'a Expr>,
    format: Format,
) -> Result<()> {
    match model.processes.iter().flat_map(expressions).chain(conditions).find_map(oversized) {
        Some(number) => {
            Err(ExportError(format!("{format} has 32-bit numbers, and {number} is too large for them")))
        }
        None => Ok(()),
    }
}

fn oversized(expr: &Expr) -> Option<i64> {
    let mut found = None;
    walk(expr, &mut |part, _| {
        let (number, limit) = match part {
            Expr::Clock(test) => (constant(&test.bound), MAX_CLOCK_BOUND),
            _ => (constant(part), i32::MAX as u64),
        };
        found = found.or(number.filter(|number| number.unsigned_abs() > limit));
    });
    found
}

/// Whether one of the conditions has a clock test that passes `test`.
pub(crate) fn has_clock_test<'a>(
    conditions: impl IntoIterator<Item = &'a Expr>,
    test: impl Fn(&ClockTest) -> bool,
) -> bool {
    let mut found = false;
    for condition in conditions {
        condition.for_each_clock_test(&mut |candidate| found |= test(candidate));
    }
    found
}

pub(crate) type EdgesByAction<'m> = FxHashMap<(ProcessId, ActionId), Vec<&'m Edge>>;

pub(crate) fn edges_by_action(model: &Automaton) -> EdgesByAction<'_> {
    let mut edges = EdgesByAction::default();
    for (at, edge) in model.edges() {
        if let Some(action) = edge.label {
            edges.entry((at.process, action)).or_default().push(edge);
        }
    }
    edges
}

/// The process's name; the only process of a plain automaton is called as the automaton is.
pub(crate) fn process_name(model: &Automaton, process: usize) -> &str {
    model.processes[process].name.as_deref().unwrap_or(&model.name)
}
