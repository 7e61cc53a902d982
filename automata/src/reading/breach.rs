//! How a run breaks a requirement.

use std::fmt;

use super::{Due, Expectation, Reader};
use crate::Time;

/// The first moment up to which a requirement has no run. It prints as a clause.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    /// No initial location meets its invariant.
    NoRun,
    /// Time passed a deadline.
    Missed(Due),
    /// `expected` are the nearest windows in which the same action is allowed.
    Refused { action: String, time: Time, expected: Vec<Expectation> },
}

impl Breach {
    /// For an action that the selected run has just refused. It stands even where the budget does not stretch
    /// to the windows.
    pub(crate) fn refused(reader: &mut dyn Reader, action: &str, time: Time) -> Breach {
        let mut expected = reader.expected(Some(time)).unwrap_or_default();
        expected.retain(|window| window.action == action);
        Breach::Refused { action: action.to_owned(), time, expected }
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Breach::NoRun => out.write_str("it has no run: no initial location meets its invariant"),
            Breach::Missed(due) => due.describe("was", out),
            Breach::Refused { action, time, expected } => {
                write!(out, "`{action}` is not allowed at {time}")?;
                let windows: Vec<String> = expected.iter().map(ToString::to_string).collect();
                if windows.is_empty() { Ok(()) } else { write!(out, "; expected {}", windows.join(" or ")) }
            }
        }
    }
}
