//! When each action is possible during a silence, as far as an engine has followed it.
//!
//! Instants are absolute half steps: `2k` is the tick `k`, and `2k + 1` all of `(k, k + 1)`. The
//! configurations of a long silence repeat in the end, and from then on so do the windows.

use std::ops::Bound;

use super::Expectation;
use crate::{Answer, NoAnswer, Time};

/// Both ends are included.
pub(crate) type Window = (u128, u128);

/// The end of a window that never closes.
pub(crate) const NEVER: u128 = u128::MAX;

/// Rounds written out on each side of an instant. Each has a window of its own, and readers show
/// fewer than this, so they never show one that the unrolling has cut.
const UNROLLED_ROUNDS: u128 = 6;

/// What follows the part of a silence that was searched.
#[derive(Clone, Copy)]
pub(crate) enum Sequel {
    Nothing,
    /// The instants from `from` on repeat, and their first round was searched.
    Rounds {
        from: u128,
        period: u128,
    },
    /// The search was cut off after this instant.
    Unknown(u128),
}

pub(crate) struct Timetable {
    /// By action.
    windows: Vec<Vec<Window>>,
}

impl Timetable {
    pub(crate) fn new(actions: usize) -> Timetable {
        Timetable { windows: vec![Vec::new(); actions] }
    }

    pub(crate) fn add(&mut self, action: usize, (first, last): Window) {
        match self.windows[action].last_mut() {
            Some(open) if open.0 <= first && first <= open.1.saturating_add(1) => open.1 = open.1.max(last),
            _ => self.windows[action].push((first, last)),
        }
    }

    /// Each action's windows in order, whole and apart. Those near `around` are all there.
    pub(crate) fn finish(mut self, sequel: Sequel, around: u128) -> Answer<Vec<Vec<Window>>> {
        if matches!(sequel, Sequel::Unknown(_)) && self.windows.iter().all(Vec::is_empty) {
            let reason = "no action is possible for as long as the silence was followed";
            return Err(NoAnswer::Unsupported(reason.into()));
        }
        for windows in &mut self.windows {
            join(windows);
            if let Sequel::Rounds { from, period } = sequel {
                unroll(windows, from, period, around);
            }
        }
        Ok(self.windows)
    }
}

fn join(windows: &mut Vec<Window>) {
    windows.sort_unstable();
    windows.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1.saturating_add(1);
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
}

fn unroll(windows: &mut Vec<Window>, from: u128, period: u128, around: u128) {
    let end = from + period - 1;
    let clipped = windows.iter().map(|&(first, last)| (first.max(from), last.min(end)));
    let round: Vec<Window> = clipped.filter(|(first, last)| first <= last).collect();
    if round == [(from, end)] {
        windows.push((from, NEVER));
    } else {
        let nearest = around.saturating_sub(from) / period;
        for count in nearest.saturating_sub(UNROLLED_ROUNDS)..=nearest + UNROLLED_ROUNDS {
            windows.extend(round.iter().map(|(first, last)| (first + count * period, last + count * period)));
        }
    }
    join(windows);
}

/// The end of a stretch whose last half step is `last`, with `parts` ticks in a time unit.
pub(crate) fn upper_end(last: u128, parts: u128) -> Bound<Time> {
    if last == NEVER { Bound::Unbounded } else { end_at(last, last.div_ceil(2), parts) }
}

fn end_at(half_step: u128, tick: u128, parts: u128) -> Bound<Time> {
    let bound = if half_step.is_multiple_of(2) { Bound::Included } else { Bound::Excluded };
    Time::fraction(tick, parts).map_or(Bound::Unbounded, bound)
}

impl Expectation {
    pub(crate) fn new(action: &str, (first, last): Window, sequel: Sequel, parts: u128) -> Expectation {
        Expectation {
            action: action.to_owned(),
            from: end_at(first, first / 2, parts),
            until: upper_end(last, parts),
            may_last_longer: matches!(sequel, Sequel::Unknown(searched) if last >= searched && last != NEVER),
        }
    }
}
