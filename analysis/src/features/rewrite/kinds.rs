//! The kinds of rewrite, and how each is called in each place that names it.

use irta_automata::{Form, Side};

/// The construction that a [`Rewrite`](crate::Rewrite) applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RewriteKind {
    /// The same language with one clock.
    OneClock,
    /// A deterministic automaton with the same language.
    Determinize,
    /// Like `Determinize`, and then reduced to a local minimum.
    Minimize,
    /// The same language without stopwatches.
    RemoveStopwatches,
    /// An operation, written out as an automaton with locations and edges.
    Expand,
    /// One clock, with the whole parts of the others in integers. The locations and edges stay.
    Counters,
    /// An integer-reset automaton that accepts a subset of the words.
    UnderApproximate,
    /// An integer-reset automaton that accepts a superset of the words.
    OverApproximate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    /// Writes a location for each state.
    Enumerate(Form),
    Count,
    Approximate(Side),
}

pub(super) struct Wording {
    pub(super) command: &'static str,
    /// For progress.
    pub(super) verb: &'static str,
    /// Ends the name of a result that is added below.
    pub(super) suffix: &'static str,
    /// Titles, with `{}` for the automaton.
    pub(super) replace: &'static str,
    pub(super) add: &'static str,
}

impl RewriteKind {
    pub(super) fn method(self) -> Method {
        match self {
            RewriteKind::OneClock | RewriteKind::Expand => Method::Enumerate(Form::OneClock),
            RewriteKind::Determinize => Method::Enumerate(Form::Deterministic),
            RewriteKind::Minimize => Method::Enumerate(Form::Minimal),
            RewriteKind::RemoveStopwatches => Method::Enumerate(Form::WithoutStopwatches),
            RewriteKind::Counters => Method::Count,
            RewriteKind::UnderApproximate => Method::Approximate(Side::Under),
            RewriteKind::OverApproximate => Method::Approximate(Side::Over),
        }
    }

    pub(super) fn wording(self) -> Wording {
        let ([command, verb, suffix], [replace, add]) = match self {
            RewriteKind::OneClock => (
                ["one-clock", "Reducing the clocks of", "one_clock"],
                ["Reduce {} to one clock", "Add the one-clock form of {} below"],
            ),
            RewriteKind::Determinize => (
                ["determinize", "Determinizing", "deterministic"],
                ["Determinize {}", "Add the deterministic form of {} below"],
            ),
            RewriteKind::Minimize => (
                ["minimize", "Minimizing", "minimized"],
                ["Minimize {}", "Add the minimized form of {} below"],
            ),
            RewriteKind::RemoveStopwatches => (
                ["remove-stopwatches", "Removing the stopwatches of", "without_stopwatches"],
                ["Remove the stopwatches of {}", "Add {} without stopwatches below"],
            ),
            RewriteKind::Expand => (
                ["expand", "Expanding", "expanded"],
                ["Expand {} into a body", "Add the expansion of {} below"],
            ),
            RewriteKind::Counters => (
                ["one-clock --counters", "Reducing the clocks of", "counters"],
                ["Rewrite {} with one clock and counters", "Add {} with one clock and counters below"],
            ),
            RewriteKind::UnderApproximate => (
                ["approximate --under", "Approximating", "under"],
                [
                    "Make {} integer-reset, accepting fewer words",
                    "Add an integer-reset {} with fewer words below",
                ],
            ),
            RewriteKind::OverApproximate => (
                ["approximate --over", "Approximating", "over"],
                [
                    "Make {} integer-reset, accepting more words",
                    "Add an integer-reset {} with more words below",
                ],
            ),
        };
        Wording { command, verb, suffix, replace, add }
    }
}
