//! When a location of a `timed` automaton can be occupied, and what its clocks can show there.

use irta_automata::{ClockId, ClockRange, Limit, LocationRef};

use super::{Page, Subject};
use crate::Failure;
use crate::facts::{self, MAX_TIMED_CLOCKS};
use crate::results::prose::counted;

pub(super) fn add(page: &mut Page, subject: Subject, at: LocationRef) {
    let within = page.text(subject.family(at.process).within(&[at.process], "every"));
    let timing = match facts::timing(subject.db, subject.definition, at) {
        Ok(Some(timing)) => timing,
        Err(Failure::OutOfBudget(_)) => {
            let advice = page.text("too large a search for a hover; `measure` gives each bound");
            return page.fact("Clocks", advice);
        }
        // The page says already that a run goes wrong.
        Ok(None) | Err(_) => return,
    };
    let Limit { value, reached } = timing.earliest;
    let moment = if reached { "at" } else { "just after" };
    page.fact(&format!("Earliest arrival{within}"), format!("{moment} time {value}"));
    let clocks = facts::clocks_at(subject.model, at);
    let shown = |(&clock, range): (&ClockId, &ClockRange)| {
        page.code(interval(&subject.model.clock_name(clock), range))
    };
    let mut ranges = Vec::from_iter(clocks.iter().zip(&timing.clocks).map(shown));
    let left_out = clocks.len().saturating_sub(MAX_TIMED_CLOCKS);
    ranges.extend((left_out > 0).then(|| format!("and {}", counted(left_out, "more clock"))));
    if !ranges.is_empty() {
        page.fact(&format!("Clocks{within}"), ranges.join(", "));
    }
}

fn interval(clock: &str, &ClockRange { least, most }: &ClockRange) -> String {
    let equal = |limit: Limit| if limit.reached { "=" } else { "" };
    match most {
        None => format!("{clock} >{} {}", equal(least), least.value),
        Some(most) if most == least => format!("{clock} == {}", least.value),
        Some(most) => format!("{} <{} {clock} <{} {}", least.value, equal(least), equal(most), most.value),
    }
}
