//! What silent moves add to a set of states.

use rustc_hash::FxHashSet;

use crate::Answer;
use crate::integer_reset::machine::{Cached, FOREVER, Half, State};

/// A set that has been closed at one instant.
pub(super) struct Settled {
    /// Whether `n` was reset, so that the set now counts from 0.
    pub(super) reset: bool,
    /// The next `n` at which a silent move adds a state or resets, or `FOREVER`.
    pub(super) growth: Half,
    /// The last `n` at which closing the original set gives this one.
    pub(super) same_until: Half,
}

/// Sorts `members` and closes them under the silent moves at `n = at`. If one of those resets `n`,
/// or `reset` says so, every member is rebased.
pub(super) fn settle(inner: &mut Cached, members: &mut Vec<State>, at: Half, reset: bool) -> Answer<Settled> {
    let mut known = FxHashSet::default();
    members.retain(|&member| known.insert(member));
    let (mut after_reset, mut upcoming, mut same_until) = (Vec::new(), Vec::new(), FOREVER);
    let mut next = 0;
    while let Some(&member) = members.get(next) {
        next += 1;
        let moves = inner.row(member)?.silent();
        for step in moves {
            if step.span.first > at {
                upcoming.push(*step);
            } else if step.span.last >= at && step.resets {
                after_reset.push(step.target);
            } else if step.span.last >= at {
                same_until = same_until.min(step.span.last);
                if known.insert(step.target) {
                    members.push(step.target);
                }
            }
        }
        let work = 1 + moves.len();
        inner.meter.work(work)?;
    }
    if at > 0 && (reset || !after_reset.is_empty()) {
        for member in members.iter_mut() {
            *member = inner.machine.rebase(*member, at)?;
        }
        members.append(&mut after_reset);
        let settled = settle(inner, members, 0, false)?;
        return Ok(Settled { reset: true, same_until: at, ..settled });
    }
    members.sort_unstable();
    let news = upcoming.iter().filter(|step| step.resets || !known.contains(&step.target));
    let growth = news.map(|step| step.span.first).min().unwrap_or(FOREVER);
    let same_until = if growth == FOREVER { same_until } else { same_until.min(growth - 1) };
    Ok(Settled { reset: false, growth, same_until })
}

/// Drops the members whose invariant ends before `n = at`.
pub(super) fn drop_expired(inner: &mut Cached, members: &mut Vec<State>, at: Half) -> Answer<()> {
    let mut alive = Vec::with_capacity(members.len());
    for &member in members.iter() {
        if inner.row(member)?.limit >= at {
            alive.push(member);
        }
    }
    *members = alive;
    Ok(())
}

/// Drops the members of a closed set that can neither wait nor read an action, unless that is all.
pub(super) fn drop_spent(inner: &mut Cached, members: &mut Vec<State>) -> Answer<()> {
    let mut useful = Vec::with_capacity(members.len());
    for &member in members.iter() {
        let row = inner.row(member)?;
        if row.limit > 0 || !row.visible().is_empty() {
            useful.push(member);
        }
    }
    if !useful.is_empty() {
        *members = useful;
    }
    Ok(())
}
