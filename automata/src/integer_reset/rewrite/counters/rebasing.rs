//! Which edges move the value of the shared clock into the counters, and how they know that value.
//!
//! An update cannot read a clock. But an edge that fires only when `y == c` knows that `n` is `c` minus
//! the counter of `y`. Of the edges that fire together, the first with a reset, a change of rate or an
//! urgent target must know it, or one before it. A later one that knows it too finds nothing left to add.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builder, ends, stops_time};
use crate::{ClockId, ClockTest, Comparison, Edge, EdgeRef, Expr, IntId, ProcessId, Synchronisation};

/// How an edge knows the value of the shared clock.
#[derive(Clone, Copy)]
pub(super) enum Pin<'m> {
    /// Its source lets no time pass, and every edge into that restarts the clock.
    Urgency,
    /// It fires only when this clock has this value.
    At(ClockId, &'m Expr),
}

struct Plan<'b, 'm> {
    builder: &'b Builder<'m>,
    /// The clock of the source that stays as the shared one.
    kept: Option<ClockId>,
    pins: FxHashMap<EdgeRef, Pin<'m>>,
    /// The edges after which the counters must be up to date.
    bound: FxHashSet<EdgeRef>,
}

impl<'m> Builder<'m> {
    /// The edges that rebase, or `None` if some step would have to without knowing how.
    pub(super) fn plan_rebasing(&self, kept: Option<ClockId>) -> Option<FxHashMap<EdgeRef, Pin<'m>>> {
        let source = self.source;
        let is_urgent = |at: EdgeRef, edge: &Edge| ends(at, edge).map(|end| stops_time(source.location(end)));
        let changes_clocks = |at: EdgeRef, edge: &Edge| !self.changes(at, edge).is_empty();
        let relies_on_urgency =
            source.edges().any(|(at, edge)| is_urgent(at, edge)[0] && changes_clocks(at, edge));
        let mut plan = Plan { builder: self, kept, pins: FxHashMap::default(), bound: FxHashSet::default() };
        for (at, edge) in source.edges() {
            let [leaves_urgency, enters_urgency] = is_urgent(at, edge).map(|end| end && relies_on_urgency);
            let pin = if leaves_urgency { Some(Pin::Urgency) } else { self.pin(at, edge) };
            plan.pins.extend(pin.map(|pin| (at, pin)));
            plan.bound.extend((enters_urgency || changes_clocks(at, edge)).then_some(at));
        }
        plan.settle()
    }

    /// The clocks that are read and that the edge resets, starts or stops. Resetting a stopwatch that
    /// stands still does not count, since its counter is then its whole value.
    pub(super) fn changes(&self, at: EdgeRef, edge: &Edge) -> Vec<ClockId> {
        let [before, after] = ends(at, edge).map(|end| &self.source.location(end).stops);
        let switched = before.iter().chain(after).filter(|it| before.contains(it) != after.contains(it));
        let running = edge.resets.iter().filter(|it| !before.contains(it));
        running.chain(switched).copied().filter(|&clock| self.bounds.is_read(clock)).collect()
    }

    pub(super) fn is_stopped_only_by(&self, clock: ClockId, process: ProcessId) -> bool {
        self.result.stops.get(&clock).into_iter().flatten().all(|stop| stop.process == process)
    }

    /// A running clock that the guard and the source's invariant hold to one value.
    fn pin(&self, at: EdgeRef, edge: &'m Edge) -> Option<Pin<'m>> {
        let site = ends(at, edge)[0];
        let runs = |clock| {
            self.is_stopped_only_by(clock, at.process) && !self.source.location(site).stops.contains(&clock)
        };
        let mut tests = Vec::new();
        conjuncts(&edge.guard, &mut tests);
        conjuncts(&self.source.location(site).invariant, &mut tests);
        tests.retain(|test| test.minus.is_none() && runs(test.clock));
        let range = |test: &ClockTest| test.bound.range(self.source);
        let is_reached = |upper: &ClockTest| {
            let is_same = |lower: &ClockTest| lower.bound == upper.bound || range(lower).0 >= range(upper).1;
            range(upper).1 <= 0
                || tests
                    .iter()
                    .any(|it| (it.clock, it.comparison) == (upper.clock, Comparison::AtLeast) && is_same(it))
        };
        let pins = |test: &&&ClockTest| {
            test.comparison == Comparison::Equal || test.comparison == Comparison::AtMost && is_reached(test)
        };
        tests.iter().find(pins).map(|test| Pin::At(test.clock, &test.bound))
    }
}

/// What the earlier participants of a sync may have changed.
#[derive(Default)]
struct Changed {
    clocks: FxHashSet<ClockId>,
    integers: FxHashSet<IntId>,
}

impl Changed {
    /// Whether that includes what the pin is computed from.
    fn disturbs(&self, pin: Pin) -> bool {
        let Pin::At(clock, value) = pin else { return false };
        let mut is_changed = self.clocks.contains(&clock);
        value.walk(&mut |part| {
            if let Expr::Variable(read) | Expr::Element(read, _) = part {
                is_changed |= self.integers.contains(read);
            }
        });
        is_changed
    }
}

fn conjuncts<'m>(condition: &'m Expr, tests: &mut Vec<&'m ClockTest>) {
    match condition {
        Expr::Clock(test) => tests.push(test),
        Expr::And(parts) => parts.iter().for_each(|part| conjuncts(part, tests)),
        _ => {}
    }
}

impl<'m> Plan<'_, 'm> {
    fn settle(mut self) -> Option<FxHashMap<EdgeRef, Pin<'m>>> {
        let source = self.builder.source;
        let mut members: FxHashMap<_, Vec<EdgeRef>> = FxHashMap::default();
        source.edges().for_each(|(at, edge)| members.entry((at.process, edge.label)).or_default().push(at));
        let edges_of = |sync: &Synchronisation| -> Vec<&[EdgeRef]> {
            let edges =
                sync.participants.iter().map(|member| members.get(&(member.process, Some(member.action))));
            edges.map(|edges| edges.map_or(&[][..], Vec::as_slice)).collect()
        };
        // Each round can only bind more edges and leave fewer pins.
        let mut progress = None;
        while progress.replace((self.bound.len(), self.pins.len()))
            != Some((self.bound.len(), self.pins.len()))
        {
            for sync in &source.syncs {
                self.arrange(sync, &edges_of(sync))?;
            }
        }
        let synchronised: FxHashSet<EdgeRef> =
            source.syncs.iter().flat_map(&edges_of).flatten().copied().collect();
        self.pins.retain(|edge, _| self.bound.contains(edge));
        let is_served =
            self.bound.iter().all(|edge| self.pins.contains_key(edge) || synchronised.contains(edge));
        (is_served && self.pins.iter().all(|(&at, &pin)| self.may_restart(at, pin))).then_some(self.pins)
    }

    /// Gives each bound edge of the sync a pin that still holds at its turn, or a leader before it.
    fn arrange(&mut self, sync: &Synchronisation, edges: &[&[EdgeRef]]) -> Option<()> {
        let (mut changed, mut leader) = (Changed::default(), None);
        for (member, &own) in sync.participants.iter().zip(edges) {
            let mut needs_leader = false;
            for edge in own.iter().filter(|edge| self.bound.contains(edge)) {
                if self.pins.get(edge).is_none_or(|&pin| changed.disturbs(pin)) {
                    self.pins.remove(edge);
                    needs_leader = true;
                }
            }
            if needs_leader {
                self.bound.extend(leader?);
            }
            leader = leader
                .or((!member.optional && own.iter().all(|it| self.pins.contains_key(it))).then_some(own));
            for at in own {
                let edge = self.builder.source.edge(*at);
                changed
                    .clocks
                    .extend(edge.resets.iter().copied().chain(self.kept.filter(|_| self.bound.contains(at))));
                changed.integers.extend(edge.updates.iter().map(|update| update.variable));
            }
        }
        Some(())
    }

    /// A clock that stays can only be restarted where the source does so too, or no longer needs it.
    fn may_restart(&self, at: EdgeRef, pin: Pin) -> bool {
        let (Some(clock), Pin::At(..)) = (self.kept, pin) else { return true };
        let source = self.builder.source;
        let edge = source.edge(at);
        let is_in_scope = source.clocks[clock.index()].owner.is_none_or(|owner| owner == at.process);
        edge.resets.contains(&clock)
            || is_in_scope && !self.builder.bounds.may_be_read_from(ends(at, edge)[1], clock)
    }
}
