//! Why a request has no result.

use std::fmt;

use irta_automata::NoAnswer;

/// Each case holds a message for a person: lower case, with no full stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The model has an error, which the diagnostics show.
    Model(String),
    /// The request is wrong, or does not apply to this model.
    Unsupported(String),
    /// A budget ran out first.
    OutOfBudget(String),
}

impl Failure {
    pub(crate) fn has_an_error(automaton: &str) -> Failure {
        Failure::Model(format!("`{automaton}` has an error"))
    }

    /// The same kind of failure in other words.
    pub(crate) fn map(self, reword: impl FnOnce(String) -> String) -> Failure {
        match self {
            Failure::Model(message) => Failure::Model(reword(message)),
            Failure::Unsupported(message) => Failure::Unsupported(reword(message)),
            Failure::OutOfBudget(message) => Failure::OutOfBudget(reword(message)),
        }
    }

    /// Adds to "`A` is declared `timed`" why that is in the way.
    pub(crate) fn because(self, why: &str) -> Failure {
        match self {
            Failure::Unsupported(message) => Failure::Unsupported(format!("{message}, and {why}")),
            other => other,
        }
    }
}

impl From<NoAnswer> for Failure {
    fn from(reason: NoAnswer) -> Failure {
        if reason.is_out_of_budget() {
            Failure::OutOfBudget(reason.to_string())
        } else {
            Failure::Unsupported(reason.to_string())
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Failure::Model(message) | Failure::Unsupported(message) | Failure::OutOfBudget(message)) = self;
        out.write_str(message)
    }
}

impl std::error::Error for Failure {}
