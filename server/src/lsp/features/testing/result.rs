//! What a client is told of one test.

use irta_analysis::Limits;
use irta_automata::NoAnswer;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Command, Location};

use crate::lsp::settings::{SECTION, TEST_MEMORY, TEST_STATES, TEST_TIME};
use crate::replies::{Reply, ReplyJson};

#[derive(Serialize, Deserialize)]
pub(super) struct TestResult {
    #[serde(flatten)]
    pub(super) reply: ReplyJson,
    /// Of the texts that it is about.
    pub(super) revision: String,
    pub(super) milliseconds: f64,
    /// The value of a measure for a person, such as `< 7`.
    pub(super) figure: Option<String>,
    /// The settings that may decide it.
    pub(super) raise: Vec<String>,
    /// The error that stands in the way of an answer.
    pub(super) cause: Option<Location>,
    /// Lines of plain text.
    pub(super) trace: Option<Vec<String>>,
    pub(super) simulate: Option<Command>,
}

/// The one whose limit the reason or the warning quotes. Where a budget ran out and none is quoted, all.
pub(super) fn settings_to_raise(reply: &Reply, limits: Limits) -> Vec<String> {
    let reason = reply.reason.as_ref().filter(|_| reply.is_out_of_budget);
    let Some(said) = reason.or(reply.warning.as_ref()) else { return Vec::new() };
    let budgets = [
        (TEST_STATES, NoAnswer::OutOfStates(limits.max_states)),
        (TEST_TIME, NoAnswer::OutOfTime),
        (TEST_MEMORY, NoAnswer::OutOfMemory(limits.max_bytes)),
    ];
    let quoted = budgets.iter().find(|(_, exhausted)| said.contains(&exhausted.to_string()));
    let otherwise = if reply.is_out_of_budget { &budgets[..] } else { &[] };
    quoted
        .map_or(otherwise, std::slice::from_ref)
        .iter()
        .map(|(name, _)| format!("{SECTION}.{name}"))
        .collect()
}
