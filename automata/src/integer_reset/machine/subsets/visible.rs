//! The visible moves of a set of states: one for each action and each stretch of `n` in which the
//! same moves of the members are enabled.

use std::ops::Range;

use super::agenda::{Agenda, Groups};
use super::closure::settle;
use super::{Purpose, Subsets, trailer};
use crate::Answer;
use crate::integer_reset::machine::{ANONYMOUS, Action, FOREVER, Half, Move, Span, State};

/// Up to this many enabled moves, looking for twins costs more than it saves.
const FEW_MOVES: usize = 64;

/// From so many sets on, their table outgrows the processor's cache.
const MANY_SETS: usize = 1 << 14;

/// Reused from row to row.
#[derive(Default)]
pub(super) struct Buffers {
    pub(super) members: Vec<State>,
    agenda: Option<Box<Agenda>>,
    enabled: Vec<Move>,
    targets: Vec<State>,
    /// The moves whose targets get their numbers at the end of the row, when the table has been loaded.
    unnumbered: Vec<Unnumbered>,
    keys: Vec<u32>,
}

struct Unnumbered {
    /// Among the moves.
    index: usize,
    key: Range<usize>,
    hash: u32,
}

impl Subsets<'_> {
    pub(super) fn visible_moves(
        &mut self,
        members: &[State],
        window: Span,
        moves: &mut Vec<Move>,
    ) -> Answer<()> {
        let mut agenda = self.buffers.agenda.take().unwrap_or_default();
        let (groups, start) = (agenda.of(&mut self.inner, members, window)?, moves.len());
        self.buffers.unnumbered.clear();
        self.buffers.keys.clear();
        self.sweep(groups, start, moves)?;
        self.buffers.agenda = Some(agenda);
        let keys = std::mem::take(&mut self.buffers.keys);
        for next in 0..self.buffers.unnumbered.len() {
            let Unnumbered { index, ref key, hash } = self.buffers.unnumbered[next];
            moves[index].target = self.intern(&keys[key.clone()], hash)?;
        }
        self.buffers.keys = keys;
        self.complete(window, start, moves)
    }

    fn sweep(&mut self, mut groups: Groups, start: usize, moves: &mut Vec<Move>) -> Answer<()> {
        let mut enabled = std::mem::take(&mut self.buffers.enabled);
        enabled.clear();
        let (mut upcoming, mut crowd) = (groups.next(), FEW_MOVES);
        while let Some(starting) = upcoming {
            upcoming = groups.next();
            let (action, mut first) = (starting[0].action, starting[0].span.first);
            // Every reset is enabled for one instant only, and such moves need no bookkeeping.
            if enabled.is_empty() && starting.iter().all(|step| step.span.last == first) {
                let step = self.fire(starting, Span::at(first), moves.len())?;
                push_joined(moves, start, step);
                continue;
            }
            let next = upcoming.map(|group| group[0]).filter(|next| next.action == action);
            let before_next = next.map_or(FOREVER, |next| next.span.first - 1);
            enabled.extend_from_slice(starting);
            if enabled.len() > crowd && next.is_some() {
                drop_twins(&mut enabled);
                crowd = FEW_MOVES + 2 * enabled.len();
            }
            while !enabled.is_empty() && first <= before_next {
                let last = enabled.iter().map(|step| step.span.last).fold(before_next, Half::min);
                let step = self.fire(&enabled, Span { first, last }, moves.len())?;
                self.meter.work(enabled.len())?;
                push_joined(moves, start, step);
                enabled.retain(|other| other.span.last > step.span.last);
                first = step.span.last.saturating_add(1);
            }
            if next.is_none() {
                crowd = FEW_MOVES;
            }
        }
        self.buffers.enabled = enabled;
        Ok(())
    }

    /// The move that fires all of `enabled`, for as much of `span` as gives one target. If it resets, it must become
    /// the row's move at `index`, and its target may be left for later.
    // Returning a move through memory was a tenth of the subset construction.
    #[inline(always)]
    fn fire(&mut self, enabled: &[Move], mut span: Span, index: usize) -> Answer<Move> {
        if let [only] = enabled
            && !self.has_tau
            && !self.is_thinning()
            && let Some(&Some(target)) = self.singletons.get(only.target as usize)
        {
            return Ok(Move { span, target, step: ANONYMOUS, ..*only });
        }
        let mut resets = enabled.iter().any(|step| step.resets);
        let mut targets = std::mem::take(&mut self.buffers.targets);
        targets.clear();
        for step in enabled {
            let lags = resets && !step.resets;
            targets.push(if lags {
                self.inner.machine.rebase(step.target, span.first)?
            } else {
                step.target
            });
        }
        self.thin(&mut targets, if resets { Span::at(0) } else { span })?;
        let mut growth = FOREVER;
        if self.has_tau {
            let settled = settle(&mut self.inner, &mut targets, if resets { 0 } else { span.first }, false)?;
            if !resets {
                span.last = span.last.min(settled.same_until);
            }
            (resets, growth) = (resets || settled.reset, settled.growth);
            if settled.reset {
                growth = self.thin_after_reset(&mut targets, growth)?;
            }
        } else if targets.len() > 1 {
            targets.sort_unstable();
            targets.dedup();
        }
        let target = match resets && targets.len() > 1 && self.len() >= MANY_SETS {
            true => self.enter_later(&mut targets, growth, index).map(|()| State::MAX)?,
            false => self.enter(&mut targets, growth)?,
        };
        self.buffers.targets = targets;
        Ok(Move { span, action: enabled[0].action, target, step: ANONYMOUS, resets })
    }

    #[inline]
    fn enter_later(&mut self, members: &mut Vec<State>, growth: Half, index: usize) -> Answer<()> {
        let accepting = self.judge(members, growth)?;
        let Buffers { unnumbered, keys, .. } = &mut self.buffers;
        let start = keys.len();
        keys.extend_from_slice(members);
        keys.extend(trailer(growth, accepting));
        unnumbered.push(Unnumbered {
            index,
            key: start..keys.len(),
            hash: self.keys.announce(&keys[start..]),
        });
        Ok(())
    }

    /// For an observer, sends what `moves[start..]` cannot read within `window` to the empty set.
    fn complete(&mut self, window: Span, start: usize, moves: &mut Vec<Move>) -> Answer<()> {
        let Purpose::Observe { alphabet, .. } = &self.purpose else { return Ok(()) };
        let mut gaps: Vec<(Action, Span)> = Vec::new();
        let read = &moves[start..];
        for &action in alphabet {
            let mut rest = Some(window);
            let own = &read[read.partition_point(|step| step.action < action)..];
            for step in own.iter().take_while(|step| step.action == action) {
                let before = rest.zip(step.span.first.checked_sub(1));
                gaps.extend(
                    before.and_then(|(rest, last)| Span::new(rest.first, last)).map(|gap| (action, gap)),
                );
                rest = step.span.last.checked_add(1).and_then(|first| window.not_before(first));
            }
            gaps.extend(rest.map(|gap| (action, gap)));
        }
        if !gaps.is_empty() {
            let target = self.enter(&mut Vec::new(), FOREVER)?;
            let to_nothing = |(action, span)| Move { span, action, target, step: ANONYMOUS, resets: false };
            moves.extend(gaps.into_iter().map(to_nothing));
        }
        Ok(())
    }
}

/// Of enabled moves with one outcome, keeps the one that lasts longest. Without this, many edges that
/// overlap would make the sweep quadratic.
fn drop_twins(enabled: &mut Vec<Move>) {
    enabled.sort_unstable_by_key(|step| (step.target, step.resets, std::cmp::Reverse(step.span.last)));
    enabled.dedup_by_key(|step| (step.target, step.resets));
}

/// Appends the move, or lengthens the last one from `start` on if it only continues that.
#[inline]
fn push_joined(moves: &mut Vec<Move>, start: usize, step: Move) {
    match moves[start..].last_mut() {
        Some(last)
            if !step.resets
                && Move { span: step.span, ..*last } == step
                && last.span.last.checked_add(1) == Some(step.span.first) =>
        {
            last.span.last = step.span.last;
        }
        _ => moves.push(step),
    }
}
