//! One state of a run, with clocks in half steps, and the steps that can follow it.

use std::ops::Range;

use crate::budget::Meter;
use crate::integer_reset::machine::{Half, Span, Spans, Timeline};
use crate::network::{Atom, Formula, Network, Reset, Scratch};
use crate::{Answer, ClockId, EdgeRef, Label};

/// A run ends before this, so that no sum of times overflows.
const END_OF_TIME: Half = 1 << 60;

#[derive(Default)]
pub(super) struct Position {
    pub(super) discrete: Vec<i32>,
    pub(super) clocks: Vec<i64>,
    pub(super) now: Half,
    stopped: Vec<bool>,
    /// The longest delay.
    limit: Half,
    invariant: Vec<Atom>,
}

/// The steps whose guards can be met from a position. Their parts lie back to back.
#[derive(Default)]
pub(super) struct Options {
    pub(super) list: Vec<Choice>,
    edges: Vec<EdgeRef>,
    resets: Vec<Reset>,
    targets: Vec<i32>,
    scratch: Scratch,
}

pub(super) struct Choice {
    /// Delays after which its guard holds.
    pub(super) delays: Span,
    pub(super) label: Label,
    edges: Range<usize>,
    resets: Range<usize>,
    target: Range<usize>,
}

impl Options {
    pub(super) fn edges(&self, choice: &Choice) -> &[EdgeRef] {
        &self.edges[choice.edges.clone()]
    }

    pub(super) fn target(&self, choice: &Choice) -> &[i32] {
        &self.targets[choice.target.clone()]
    }
}

/// The clocks as functions of the delay, just after `resets`.
struct Delayed<'p> {
    position: &'p Position,
    resets: &'p [Reset],
}

impl Delayed<'_> {
    fn clock(&self, clock: ClockId) -> (i64, i64) {
        let running = (self.position.clocks[clock.index()], i64::from(!self.position.stopped[clock.index()]));
        Reset::value_of(self.resets, clock).map_or(running, |value| (2 * value, 0))
    }
}

impl Timeline for Delayed<'_> {
    fn atom(&self, atom: &Atom) -> Option<Span> {
        let (left, right) = (self.clock(atom.clock), atom.minus.map_or((0, 0), |minus| self.clock(minus)));
        Span::solving(left.0 - right.0, left.1 - right.1, atom.comparison, 2 * atom.bound)
    }
}

impl Position {
    /// `None` if no run starts in the state.
    pub(super) fn start(network: &Network, discrete: &[i32]) -> Option<Position> {
        let clocks = vec![0; network.model.clocks.len()];
        let mut start = Position { discrete: discrete.to_vec(), clocks, ..Position::default() };
        (network.invariant(discrete, &mut start.invariant) == Ok(true) && start.settle(network))
            .then_some(start)
    }

    /// Works out how long one can stay. Returns false if the invariant does not hold now.
    fn settle(&mut self, network: &Network) -> bool {
        self.stopped.clear();
        self.stopped.resize(self.clocks.len(), false);
        network.stopped(&self.discrete).for_each(|clock| self.stopped[clock.index()] = true);
        let longest = if network.is_urgent(&self.discrete) { 0 } else { END_OF_TIME - self.now };
        let stay = self.delayed(&[]).atoms(&self.invariant, Span::until(longest)).filter(|it| it.first == 0);
        stay.map(|stay| self.limit = stay.last).is_some()
    }

    fn delayed<'p>(&'p self, resets: &'p [Reset]) -> Delayed<'p> {
        Delayed { position: self, resets }
    }

    /// The first delays after which the formula holds.
    pub(super) fn meeting(&self, formula: &Formula) -> Option<Span> {
        let stay = Spans::of(Some(Span::until(self.limit)));
        self.delayed(&[]).formula(formula).meet(&stay).as_slice().first().copied()
    }

    /// The least delay in the span that ends at an integer instant, or else the least of all.
    pub(super) fn earliest(&self, delays: Span) -> Half {
        (delays.first + (self.now + delays.first) % 2).min(delays.last)
    }

    /// Replaces the options. A step that goes out of range is none.
    pub(super) fn options(&self, network: &Network, options: &mut Options, meter: &Meter) -> Answer<()> {
        let Options { list, edges, resets, targets, scratch } = options;
        list.clear();
        edges.clear();
        resets.clear();
        targets.clear();
        network.successors(&self.discrete, scratch, meter, |step| {
            let Ok(target) = step.target else { return Ok(()) };
            for &delays in self.delayed(&[]).guard(step.guard, Span::until(self.limit)).as_slice() {
                let (edges, resets) = (append(edges, step.edges), append(resets, step.resets));
                list.push(Choice {
                    delays,
                    label: step.label,
                    edges,
                    resets,
                    target: append(targets, target),
                });
            }
            meter.work(target.len() / 8)
        })
    }

    /// Makes `next` the position after the step, at the delay that `pick` takes from those that the target's
    /// invariant leaves. Returns false if it leaves none.
    pub(super) fn step(
        &self,
        network: &Network,
        (options, choice): (&Options, &Choice),
        pick: impl FnOnce(Span) -> Half,
        next: &mut Position,
    ) -> bool {
        let (target, after) = (options.target(choice), self.delayed(&options.resets[choice.resets.clone()]));
        if network.invariant(target, &mut next.invariant) != Ok(true) {
            return false;
        }
        let Some(delay) = after.atoms(&next.invariant, choice.delays).map(pick) else { return false };
        let value = |clock| {
            let (start, slope) = after.clock(ClockId::new(clock));
            start + slope * delay as i64
        };
        next.clocks.clear();
        next.clocks.extend((0..self.clocks.len()).map(value));
        target.clone_into(&mut next.discrete);
        next.now = self.now + delay;
        next.settle(network)
    }
}

fn append<T: Copy>(items: &mut Vec<T>, more: &[T]) -> Range<usize> {
    items.extend_from_slice(more);
    items.len() - more.len()..items.len()
}
