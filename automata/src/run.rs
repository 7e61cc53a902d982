//! Witnesses: timed words, with the steps that explain them.

use std::fmt;

use crate::notation::quote_name;
use crate::{EdgeRef, Time};

/// A finite run. It prints as a timed word, silent steps included: `[a@0.5, tau@1]`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Run {
    /// In order; their times never decrease.
    pub steps: Vec<RunStep>,
    /// When the run ends: the time of its last step, or later after a final delay.
    pub end: Time,
}

/// A discrete step of a [`Run`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RunStep {
    /// `None` for `tau`.
    pub action: Option<String>,
    /// Since the start of the run.
    pub time: Time,
    /// The edges that fire together. Empty where the run is not of one automaton.
    pub edges: Vec<EdgeRef>,
}

impl Run {
    /// The timed word alone, without silent steps.
    pub fn word(&self) -> Run {
        let steps: Vec<RunStep> = self.steps.iter().filter(|step| step.action.is_some()).cloned().collect();
        Run { end: steps.last().map_or(Time::ZERO, |step| step.time), steps }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("[")?;
        for (index, step) in self.steps.iter().enumerate() {
            let separator = if index == 0 { "" } else { ", " };
            let action = step.action.as_deref().map_or("tau".into(), quote_name);
            write!(out, "{separator}{action}@{}", step.time)?;
        }
        out.write_str("]")
    }
}
