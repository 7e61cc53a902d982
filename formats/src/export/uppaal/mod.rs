//! UPPAAL's XML, from the model as written or from a flat one.

mod dialect;
mod document;
pub(super) mod flat;
mod layout;
pub(super) mod structured;

use irta_automata::{Automaton, Comparison, Edge, Expr};

use super::guards::positive;
use super::has_clock_test;

/// What UPPAAL's queries have no form for.
const DIVERGENCE: &str = "`if time diverges`";
const LATE_RESPONSE: &str = "`within` with `after`";
const DELAY: &str = "`delay`";
const MISPLACED_DEADLOCK: &str = "`deadlock` outside `E<>` and `A[]`";

fn left_out(assertion: &str, cause: &str) -> String {
    format!("`{assertion}` is left out: UPPAAL has no form for {cause}")
}

/// What UPPAAL may refuse or only approximate, given the edges that receive a broadcast.
fn warnings<'a>(model: &Automaton, receivers: impl Iterator<Item = &'a Edge>) -> Vec<String> {
    let invariants: Vec<Expr> =
        model.locations().map(|(_, location)| positive(location.invariant.clone())).collect();
    let findings = [
        (
            has_clock_test(&invariants, |test| {
                !matches!(test.comparison, Comparison::Less | Comparison::AtMost)
            }),
            "an invariant bounds a clock from below, which UPPAAL's manual does not allow",
        ),
        (
            has_clock_test(receivers.map(|edge| &edge.guard), |_| true),
            "the receiver of a broadcast has a clock guard, which older versions of UPPAAL refuse",
        ),
        (
            model.has_stopwatches(),
            "the model has stopwatches, for which UPPAAL's answers are over-approximations",
        ),
    ];
    findings.into_iter().filter(|(applies, _)| *applies).map(|(_, warning)| warning.to_owned()).collect()
}
