//! How a run breaks a requirement.

use std::fmt;
use std::ops::Bound;

use super::Expectation;
use crate::Time;

/// The first moment up to which a requirement has no run. It prints as a clause.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    /// No initial location meets its invariant.
    NoRun,
    /// Time passed a deadline, which is never unbounded. `due` are the actions that would have put it off.
    Missed { deadline: Bound<Time>, due: Vec<String> },
    /// `expected` are the nearest windows in which the same action is allowed.
    Refused { action: String, time: Time, expected: Vec<Expectation> },
}

impl fmt::Display for Breach {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Breach::NoRun => out.write_str("it has no run: no initial location meets its invariant"),
            Breach::Missed { deadline, due } => {
                let (until, beyond, time) = match *deadline {
                    Bound::Included(time) => ("by", "pass", time),
                    Bound::Excluded(time) => ("before", "reach", time),
                    Bound::Unbounded => return out.write_str("time cannot pass"),
                };
                if due.is_empty() {
                    return write!(out, "time cannot {beyond} {time}, and no single action changes that");
                }
                write!(out, "`{}` was due {until} {time}", due.join("` or `"))
            }
            Breach::Refused { action, time, expected } => {
                write!(out, "`{action}` is not allowed at {time}")?;
                let windows: Vec<String> = expected.iter().map(ToString::to_string).collect();
                if windows.is_empty() { Ok(()) } else { write!(out, "; expected {}", windows.join(" or ")) }
            }
        }
    }
}
