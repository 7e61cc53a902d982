//! Writing models for other tools: what TChecker and UPPAAL share.
//!
//! An export has the reachable states of the model. What the target cannot express is refused.

pub(crate) mod guards;
pub(crate) mod printer;

use std::fmt;

use irta_automata::{ActionId, Automaton, ClockTest, Edge, Expr, ProcessId};
use rustc_hash::FxHashMap;

use crate::expr::{constant, expressions, walk};
use crate::overflow::{self, MAX_CLOCK_BOUND};
use crate::{Format, Query, tchecker, uppaal};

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
    let mut all = model.processes.iter().flat_map(expressions).chain(conditions.clone());
    if let Some(number) = all.find_map(oversized) {
        return Err(ExportError(format!("{format} has 32-bit numbers, and {number} is too large for them")));
    }
    let mut exported = match format {
        Format::TChecker => tchecker::write(model, options),
        Format::Uppaal => uppaal::write(model, options),
    }?;
    // TChecker is given no query with a number in it.
    let written = conditions.filter(|_| format == Format::Uppaal);
    exported.warnings.extend(overflow::warnings(model, written, format));
    Ok(exported)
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

/// The expressions directly inside, in the order of their evaluation.
pub(crate) fn operands(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut operands = Vec::new();
    walk(expr, &mut |part, depth| operands.extend((depth == 2).then_some(part)));
    operands.into_iter()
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
