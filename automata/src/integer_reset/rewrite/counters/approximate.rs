//! An integer-reset automaton with fewer or more words than one that resets clocks at any time.
//!
//! A clock that can be reset between two integers counts ticks instead, from the one before its reset.
//! That can unpin the resets of other clocks, so the promise is checked again until it is kept.

use std::collections::{BTreeMap, BTreeSet};

use super::substitute::not;
use super::{Builder, Counted, ends, stops_time};
use crate::budget::Meter;
use crate::{
    ActionId, Answer, Automaton, Budget, ClockId, ClockTest, Comparison, Duty, Edge, EdgeRef, Expr, Finding,
    Location, LocationId, LocationRef, MAX_CLOCK_CONSTANT, NoAnswer, Promise, UniqueNames, UnpinnedEdge,
};

/// A clock whose resets take more states than this to clear is counted too. The result then keeps the
/// promise by its text alone.
const MAX_STATES: usize = 200_000;

/// Which way an approximation errs.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Each of its runs is one of the source.
    Under,
    /// It has each run of the source.
    Over,
}

/// What keeps the source from being integer-reset.
#[derive(Clone, Default, PartialEq)]
struct Offenders {
    clocks: BTreeSet<ClockId>,
    /// Urgent and committed locations that are entered between integers.
    locations: BTreeSet<LocationRef>,
    /// Edges that may fire on a tick only.
    edges: BTreeSet<EdgeRef>,
    urgent_syncs: bool,
}

impl Counted {
    /// Each bound on an offending clock moves by at most `tick`. A source that keeps the promise only
    /// loses its `timed`.
    pub fn approximation(
        source: &Automaton,
        side: Side,
        tick: u64,
        taken_names: &[String],
        budget: &Budget,
    ) -> Answer<Counted> {
        let tick = i64::try_from(tick).ok().filter(|tick| (1..=MAX_CLOCK_CONSTANT).contains(tick));
        let tick = tick.ok_or_else(|| unsupported(format!("a tick lasts from 1 to {MAX_CLOCK_CONSTANT}")))?;
        let (mut offenders, meter) = (Offenders::default(), Meter::new(budget));
        loop {
            let mut builder = Builder::new(source, &[], taken_names, &meter)?;
            (builder.result.side, builder.result.unit) = (Some(side), tick);
            let result = builder.approximate(&offenders, side)?;
            let promise = Promise::check(
                &result.automaton,
                &Budget { max_states: budget.max_states.min(MAX_STATES), ..*budget },
            );
            let is_cut_off = match promise.kept {
                Ok(true) => return Ok(result),
                Ok(false) => false,
                Err(NoAnswer::OutOfStates(_)) => true,
                Err(reason) => return Err(reason),
            };
            let known = offenders.clone();
            for edge in
                promise.edges.iter().filter(|edge| is_cut_off || matches!(edge.finding, Finding::Breaks(_)))
            {
                offenders.blame(source, edge, side, is_cut_off)?;
            }
            if offenders == known {
                offenders.urgent_syncs = side == Side::Over;
            }
            if offenders == known {
                return Err(promise
                    .kept
                    .err()
                    .unwrap_or_else(|| unsupported("no tick makes it integer-reset".into())));
            }
        }
    }
}

fn unsupported(reason: String) -> NoAnswer {
    NoAnswer::Unsupported(reason)
}

impl Offenders {
    /// `is_suspicion` says that no run has shown the offence.
    fn blame(
        &mut self,
        source: &Automaton,
        offence: &UnpinnedEdge,
        side: Side,
        is_suspicion: bool,
    ) -> Answer<()> {
        let Some(edge) = source
            .processes
            .get(offence.edge.process.index())
            .and_then(|it| it.edges.get(offence.edge.index as usize))
        else {
            return Ok(());
        };
        let stopwatch = match offence.duty {
            Duty::Starts(clock) | Duty::Stops(clock) => Some(clock),
            Duty::Reset(_) => {
                edge.resets.iter().copied().find(|clock| source.clocks[clock.index()].stopwatch)
            }
            Duty::Urgency => None,
        };
        if let Some(stopwatch) = stopwatch {
            let (name, edge) = (source.clock_name(stopwatch), source.display_edge(offence.edge));
            return if is_suspicion {
                Ok(())
            } else {
                Err(unsupported(format!(
                    "the stopwatch `{name}` can change between two ticks on `{edge}`, and such errors add up without bound"
                )))
            };
        }
        let target = ends(offence.edge, edge)[1];
        let is_optional = |at: EdgeRef| source.is_optional(at.process, source.edge(at).label);
        // A stricter guard would let an optional participant stay out, which the source does not allow.
        let can_wait = |at: &EdgeRef| {
            source.processes.get(at.process.index()).is_some_and(|it| (at.index as usize) < it.edges.len())
                && !is_optional(*at)
                && source.may_test_clocks(at.process, source.edge(*at).label)
        };
        match (offence.duty, side) {
            (Duty::Reset(_), _) => self.clocks.extend(&edge.resets),
            (_, Side::Under) if can_wait(&offence.edge) => _ = self.edges.insert(offence.edge),
            _ if stops_time(source.location(target)) && self.locations.insert(target) => {}
            (_, Side::Over) => self.urgent_syncs |= !stops_time(source.location(target)),
            (_, Side::Under) => {
                let Finding::Breaks(run) = &offence.finding else { return Ok(()) };
                let partners = run.steps.last().into_iter().flat_map(|step| step.edges.iter().copied());
                self.edges.extend(partners.filter(can_wait).take(1));
            }
        }
        Ok(())
    }
}

impl Builder<'_> {
    fn approximate(mut self, offenders: &Offenders, side: Side) -> Answer<Counted> {
        let source = self.source;
        let mut ticks = !offenders.edges.is_empty() || !offenders.locations.is_empty();
        ticks |= offenders.clocks.iter().any(|&clock| self.bounds.is_read(clock));
        if ticks {
            self.declare_clock("tick");
        }
        self.drop_clocks(offenders.clocks.iter().copied());
        self.count(&self.moved_tests())?;
        source.edges().for_each(|(at, edge)| self.zero_counters(at, edge, Vec::new()));
        let on_a_tick = Expr::clock(self.result.clock, Comparison::Equal, 0);
        self.result.added_guards.extend(offenders.edges.iter().map(|&edge| (edge, on_a_tick.clone())));
        for &at in &offenders.locations {
            match side {
                Side::Under => _ = self.result.added_invariants.insert(at, on_a_tick.clone()),
                Side::Over => (self.location(at).urgent, self.location(at).committed) = (false, false),
            }
        }
        self.result.automaton.syncs.iter_mut().for_each(|sync| sync.urgent &= !offenders.urgent_syncs);
        self.settle_optional_edges(side);
        if ticks {
            self.add_ticks();
        }
        self.explain_approximation(offenders, side);
        self.finish()
    }

    /// Each test of the source as the result makes it, with the sign that it has there.
    fn moved_tests(&self) -> Vec<Expr> {
        let moved = |condition: &Expr, positive| {
            let mut tests = Vec::new();
            condition.map_clock_tests(positive, &mut |test, positive| {
                let comparison = if positive { test.comparison } else { test.comparison.negated() };
                tests.push(self.result.moved(&ClockTest { comparison, ..test.clone() }));
                Expr::Bool(true)
            });
            tests
        };
        let optional =
            self.source.edges().filter(|(at, edge)| self.source.is_optional(at.process, edge.label));
        let negated = optional.flat_map(|(_, edge)| moved(&edge.guard, false));
        self.source.conditions().flat_map(|condition| moved(condition, true)).chain(negated).collect()
    }

    /// An optional participant stays out of a sync if its guards are false. Where the counters cannot
    /// tell, an over-approximation gets an edge that does as staying out does, and an
    /// under-approximation one that blocks the sync.
    fn settle_optional_edges(&mut self, side: Side) {
        let mut guards: BTreeMap<(LocationRef, Option<ActionId>), Vec<Expr>> = BTreeMap::new();
        for (at, edge) in
            self.source.edges().filter(|(at, edge)| self.source.is_optional(at.process, edge.label))
        {
            guards.entry((ends(at, edge)[0], edge.label)).or_default().push(edge.guard.clone());
        }
        for ((at, label), guards) in guards {
            let (enabled, mut is_inexact) = (Expr::any(guards), false);
            enabled.for_each_clock_test(&mut |test| is_inexact |= self.result.is_inexact(test));
            if is_inexact {
                let opposite = self.result.translate(&enabled, false, Some(at));
                let (guard, target) = match side {
                    Side::Over => (not(opposite), at.location),
                    Side::Under => (opposite, self.dead_end(at)),
                };
                let edge = Edge { source: at.location, target, label, guard, ..Edge::default() };
                self.result.automaton.processes[at.process.index()].edges.push(edge);
            }
        }
    }

    /// A location of the same process that no step can enter.
    fn dead_end(&mut self, beside: LocationRef) -> LocationId {
        let count = self.source.processes[beside.process.index()].locations.len();
        let locations = &mut self.result.automaton.processes[beside.process.index()].locations;
        if locations.len() == count {
            let name =
                UniqueNames::from_iter(locations.iter().map(|location| &location.name)).fresh("Unsure");
            let comment = Some("Blocks a sync while it is unsure whether this process joins.".to_owned());
            locations.push(Location { name, invariant: Expr::Bool(false), comment, ..Location::default() });
        }
        LocationId::new(count)
    }

    fn explain_approximation(&mut self, offenders: &Offenders, side: Side) {
        let (source, tick) = (self.source, self.result.unit);
        let (words, bounds) = if side == Side::Under { ("fewer", "stricter") } else { ("more", "looser") };
        let mut changes = Vec::new();
        let names: Vec<String> = offenders
            .clocks
            .iter()
            .filter(|&&it| self.bounds.is_read(it))
            .map(|&it| source.clock_name(it))
            .collect();
        if !names.is_empty() {
            changes.push(format!("each bound on `{}` is {bounds} by at most {tick}", names.join("`, `")));
        }
        let (mut has_equality, mut outlives_counter) = (false, false);
        for condition in source.conditions() {
            condition.for_each_clock_test(&mut |test| {
                has_equality |= self.result.moved(test) == Expr::Bool(false);
                outlives_counter |=
                    self.result.is_inexact(test) && !test.clocks().all(|it| offenders.clocks.contains(&it));
            });
        }
        let is_urgent = !offenders.locations.is_empty() || !offenders.edges.is_empty();
        let is_committed = offenders.locations.iter().any(|&at| source.location(at).committed);
        let others = [
            (has_equality, "a test for equality can never be known to hold, so it is `false`"),
            (outlives_counter, "a difference with a counter is unknown once that has stopped"),
            (is_urgent && side == Side::Under, "time stands still on a tick only"),
            (is_urgent && side == Side::Over, "an urgent location may last until the next tick"),
            (
                is_committed && side == Side::Over && source.is_network(),
                "a committed one no longer goes first",
            ),
            (offenders.urgent_syncs, "no sync is urgent"),
        ];
        changes.extend(others.into_iter().filter(|other| other.0).map(|other| other.1.to_owned()));
        self.result.loss = (!changes.is_empty())
            .then(|| format!("it may accept {words} words, since {}", changes.join("; ")));
        self.explain_counters();
    }
}
