//! The visible moves of a set of states: one for each action and each stretch of `n` in which the
//! same moves of the members are enabled.

use super::closure::settle;
use super::{Purpose, Subsets};
use crate::Answer;
use crate::integer_reset::machine::{ANONYMOUS, Action, FOREVER, Half, Move, Span, State};

/// Up to this many enabled moves, looking for twins costs more than it saves.
const FEW_MOVES: usize = 64;

/// Reused from row to row.
#[derive(Default)]
pub(super) struct Buffers {
    pub(super) members: Vec<State>,
    offered: Vec<Move>,
    enabled: Vec<Move>,
    targets: Vec<State>,
}

impl Subsets<'_> {
    pub(super) fn visible_moves(
        &mut self,
        members: &[State],
        window: Span,
        moves: &mut Vec<Move>,
    ) -> Answer<()> {
        let mut offered = std::mem::take(&mut self.buffers.offered);
        offered.clear();
        for &member in members {
            let visible = self.inner.row(member)?.visible().iter();
            offered.extend(visible.filter_map(|step| Some(Move { span: step.span.meet(window)?, ..*step })));
        }
        self.meter.work(members.len() + offered.len())?;
        offered
            .sort_unstable_by_key(|step| u128::from(step.action) << Half::BITS | u128::from(step.span.first));
        let start = moves.len();
        for same_action in offered.chunk_by(|a, b| a.action == b.action) {
            self.sweep(same_action, start, moves)?;
        }
        self.buffers.offered = offered;
        self.complete(window, start, moves)
    }

    fn sweep(&mut self, mut offered: &[Move], start: usize, moves: &mut Vec<Move>) -> Answer<()> {
        let mut enabled = std::mem::take(&mut self.buffers.enabled);
        enabled.clear();
        let (mut first, mut crowd) = (0, FEW_MOVES);
        while !(offered.is_empty() && enabled.is_empty()) {
            if enabled.is_empty() {
                first = offered[0].span.first;
            }
            let starting;
            (starting, offered) =
                offered.split_at(offered.iter().take_while(|step| step.span.first <= first).count());
            // Every reset is enabled for one instant only, and such moves need no bookkeeping.
            if enabled.is_empty() && starting.iter().all(|step| step.span.last == first) {
                push_joined(moves, start, self.fire(starting, Span::at(first))?);
                continue;
            }
            enabled.extend_from_slice(starting);
            if enabled.len() > crowd && !offered.is_empty() {
                drop_twins(&mut enabled);
                crowd = FEW_MOVES + 2 * enabled.len();
            }
            let before_next = offered.first().map_or(FOREVER, |step| step.span.first - 1);
            let last = enabled.iter().map(|step| step.span.last).fold(before_next, Half::min);
            let step = self.fire(&enabled, Span { first, last })?;
            self.meter.work(enabled.len())?;
            push_joined(moves, start, step);
            enabled.retain(|other| other.span.last > step.span.last);
            first = step.span.last.saturating_add(1);
        }
        self.buffers.enabled = enabled;
        Ok(())
    }

    /// The move that fires all of `enabled`, for as much of `span` as gives one target.
    // Returning a move through memory was a tenth of the subset construction.
    #[inline(always)]
    fn fire(&mut self, enabled: &[Move], mut span: Span) -> Answer<Move> {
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
        let target = self.enter(&mut targets, growth)?;
        self.buffers.targets = targets;
        Ok(Move { span, action: enabled[0].action, target, step: ANONYMOUS, resets })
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
