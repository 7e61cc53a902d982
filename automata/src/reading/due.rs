//! What would put a deadline off.

use std::cmp::Reverse;
use std::fmt;
use std::ops::Bound;

use super::{Deadline, Reader, order};
use crate::{Answer, Time};

/// A deadline of a requirement. It prints as a clause about one that is still open.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Due {
    /// The last instant that a run can wait until, or if `is_strict` the first that it cannot.
    pub time: Time,
    pub is_strict: bool,
    /// Those after which the deadline is a later one, each with the end of its last chance; `None` if the
    /// budget did not stretch to finding them.
    pub actions: Option<Vec<(String, Bound<Time>)>>,
}

impl Due {
    /// For the selected run, whose deadline this is. Only actions from `now` on count.
    pub(crate) fn of(
        reader: &mut dyn Reader,
        alphabet: &[String],
        deadline: Deadline,
        now: Time,
    ) -> Option<Due> {
        let (Bound::Included(time) | Bound::Excluded(time)) = deadline else { return None };
        let mut due = Due { time, is_strict: deadline == Bound::Excluded(time), actions: None };
        due.actions = due.find_actions(reader, alphabet, now).ok();
        Some(due)
    }

    pub fn deadline(&self) -> Bound<Time> {
        if self.is_strict { Bound::Excluded(self.time) } else { Bound::Included(self.time) }
    }

    /// Tries each action late in its last windows, on a copy of the run.
    fn find_actions(
        &self,
        reader: &mut dyn Reader,
        alphabet: &[String],
        now: Time,
    ) -> Answer<Vec<(String, Deadline)>> {
        let (run, beyond, mut actions) =
            (*reader.selected(), self.time.later_by(1).unwrap_or(self.time), Vec::new());
        for window in reader.expected(Some(self.time))?.into_iter().rev() {
            let is_listed = actions.last().is_some_and(|(action, _)| *action == window.action);
            if is_listed || order(window.until) < order(Bound::Included(now)) {
                continue;
            }
            let action = alphabet.iter().position(|name| *name == window.action);
            let Some((action, time)) = action.zip(window.late_instant()) else { continue };
            reader.copy_run();
            let is_later = |next| order(next) > order(self.deadline());
            let helps = reader
                .step(action, time)
                .and_then(|is_taken| Ok(is_taken && reader.deadline_before(beyond)?.is_none_or(is_later)));
            reader.pop_run();
            *reader.selected() = run;
            actions.extend(helps?.then_some((window.action, window.until)));
        }
        actions.reverse();
        actions.sort_by_key(|&(_, until)| Reverse(order(until)));
        Ok(actions)
    }

    /// `verb` is "is" or "was".
    pub(super) fn describe(&self, verb: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limit = format!("time cannot {} {}", if self.is_strict { "reach" } else { "pass" }, self.time);
        let Some(actions) = &self.actions else { return out.write_str(&limit) };
        let Some((_, latest)) = actions.first() else {
            return write!(out, "{limit}, and no single action changes that");
        };
        for (index, group) in actions.chunk_by(|one, other| one.1 == other.1).enumerate() {
            let names = Vec::from_iter(group.iter().map(|(name, _)| name.as_str())).join("` or `");
            if index == 0 { write!(out, "`{names}` {verb} due") } else { write!(out, ", or `{names}`") }?;
            match group[0].1 {
                Bound::Included(time) => write!(out, " by {time}")?,
                Bound::Excluded(time) => write!(out, " before {time}")?,
                Bound::Unbounded => {}
            }
        }
        if *latest == self.deadline() { Ok(()) } else { write!(out, ", and without that {limit}") }
    }
}

impl fmt::Display for Due {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.describe("is", out)
    }
}
