//! What a monitor would have accepted next.

use std::fmt;
use std::ops::Bound;

use crate::Time;

/// An action and a window of absolute time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation {
    /// A name from the system's alphabet.
    pub action: String,
    /// The start of the window, as a time of the word and not as a delay.
    pub from: Bound<Time>,
    /// The end of the window; unbounded if it stays open.
    pub until: Bound<Time>,
    /// Whether `until` is only as far as the window was followed, so that it may end later or never.
    pub may_last_longer: bool,
}

impl Expectation {
    /// Its last instant, or its middle if it has no last one; `None` if it has no end.
    pub(crate) fn late_instant(&self) -> Option<Time> {
        match (self.from, self.until) {
            (_, Bound::Included(last)) => Some(last),
            (Bound::Included(from) | Bound::Excluded(from), Bound::Excluded(until)) => {
                from.checked_add(until)?.checked_div(Time::integer(2))
            }
            (Bound::Unbounded, _) | (_, Bound::Unbounded) => None,
        }
    }
}

/// "`b` at 2", "`a` in (0, 1]", "`c` after 3" or "`d` from 0 until at least 9".
impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "`{}` ", self.action)?;
        let (open, from) = match self.from {
            Bound::Included(from) => ('[', from),
            Bound::Excluded(from) => ('(', from),
            Bound::Unbounded => ('[', Time::ZERO),
        };
        match self.until {
            Bound::Included(until) | Bound::Excluded(until) if self.may_last_longer => {
                write!(out, "{} {from} until at least {until}", if open == '(' { "after" } else { "from" })
            }
            Bound::Included(until) if until == from => write!(out, "at {from}"),
            Bound::Included(until) => write!(out, "in {open}{from}, {until}]"),
            Bound::Excluded(until) => write!(out, "in {open}{from}, {until})"),
            Bound::Unbounded if open == '(' => write!(out, "after {from}"),
            Bound::Unbounded => write!(out, "at {from} or later"),
        }
    }
}
