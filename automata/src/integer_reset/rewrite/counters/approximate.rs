//! An integer-reset automaton with fewer or more words than one that resets clocks at any time.
//!
//! A clock that can be reset between two integers counts ticks instead, from the one before its reset.
//! That can unpin the resets of other clocks, so the promise is checked again until it is kept.

use std::collections::{BTreeMap, BTreeSet};

use super::offenders::Offenders;
use super::substitute::not;
use super::{Builder, Counted, Side, ends};
use crate::budget::Meter;
use crate::{
    ActionId, Answer, Automaton, Budget, ClockId, ClockTest, Comparison, Edge, Expr, Location, LocationId,
    LocationRef, MAX_CLOCK_CONSTANT, NoAnswer, ProcessId, Promise, RewriteOptions, UniqueNames,
};

/// A clock whose resets take more states than this to clear is counted too. The result then keeps the
/// promise by its text alone.
const MAX_STATES: usize = 200_000;

impl Counted {
    /// Each bound on an offending clock moves by at most `tick`. A source that keeps the promise only
    /// loses its `timed`. The options' conditions are further tests that the source's text makes.
    pub fn approximation(
        source: &Automaton,
        side: Side,
        tick: u64,
        options: &RewriteOptions,
        budget: &Budget,
    ) -> Answer<Counted> {
        let tick = i64::try_from(tick).ok().filter(|tick| (1..=MAX_CLOCK_CONSTANT).contains(tick));
        let tick = tick
            .ok_or_else(|| NoAnswer::Unsupported(format!("a tick lasts from 1 to {MAX_CLOCK_CONSTANT}")))?;
        let (mut offenders, meter) = (Offenders::default(), Meter::new(budget));
        let small = Budget { max_states: budget.max_states.min(MAX_STATES), ..*budget };
        loop {
            budget.check_deadline()?;
            let mut builder = Builder::new(source, &options.conditions, &options.taken_names, &meter)?;
            (builder.result.side, builder.result.unit) = (Some(side), tick);
            let result = builder.approximate(&offenders, side, &options.conditions)?;
            let promise = Promise::check(&result.automaton, &small);
            match promise.kept {
                Ok(true) => return Ok(result),
                Ok(false) | Err(NoAnswer::OutOfStates(_)) => offenders.add(source, &promise, side)?,
                Err(reason) => return Err(reason),
            }
        }
    }
}

impl Builder<'_> {
    fn approximate(mut self, offenders: &Offenders, side: Side, idle_tests: &[Expr]) -> Answer<Counted> {
        let source = self.source;
        let mut ticks = !offenders.edges.is_empty() || !offenders.locations.is_empty();
        ticks |= offenders.clocks.iter().any(|&clock| self.bounds.is_read(clock));
        if ticks {
            self.declare_clock("tick");
        }
        self.drop_clocks(offenders.clocks.iter().copied());
        let timers = if side == Side::Under { self.timers() } else { Vec::new() };
        self.count(&self.moved_tests(idle_tests, &timers))?;
        timers.into_iter().for_each(|clock| self.flag_lateness(clock));
        source.edges().for_each(|(at, edge)| self.zero_counters(at, edge, Vec::new()));
        match side {
            Side::Under => self.stop_time_on_ticks_only(offenders),
            Side::Over => self.let_time_pass(offenders),
        }
        self.settle_optional_edges(side);
        if ticks {
            self.add_ticks();
        }
        self.explain_approximation(offenders, side);
        let mut result = self.finish()?;
        result.add_punctual_edges(source);
        Ok(result)
    }

    fn stop_time_on_ticks_only(&mut self, offenders: &Offenders) {
        let on_a_tick = Expr::clock(self.result.clock, Comparison::Equal, 0);
        self.result.added_guards.extend(offenders.edges.iter().map(|&edge| (edge, on_a_tick.clone())));
        self.result.added_invariants.extend(offenders.locations.iter().map(|&at| (at, on_a_tick.clone())));
    }

    fn let_time_pass(&mut self, offenders: &Offenders) {
        let source = self.source;
        // A location that stayed committed would hold back a process in one that no longer is.
        let released: BTreeSet<ProcessId> = offenders
            .locations
            .iter()
            .filter(|&&at| source.location(at).committed)
            .map(|at| at.process)
            .collect();
        let committed = || source.locations().filter(|(_, location)| location.committed).map(|(at, _)| at);
        if committed().any(|at| released.iter().any(|&process| process != at.process)) {
            committed()
                .for_each(|at| (self.location(at).urgent, self.location(at).committed) = (true, false));
        }
        for &at in &offenders.locations {
            (self.location(at).urgent, self.location(at).committed) = (false, false);
        }
        self.result.automaton.syncs.iter_mut().for_each(|sync| sync.urgent &= !offenders.urgent_syncs);
    }

    /// Each test of the source as the result makes it, with the sign that it has there, and at its
    /// furthest for a timer.
    fn moved_tests(&self, idle_tests: &[Expr], timers: &[ClockId]) -> Vec<Expr> {
        let moved = |condition: &Expr, positive| {
            let mut tests = Vec::new();
            condition.map_clock_tests(positive, &mut |test, positive| {
                let comparison = if positive { test.comparison } else { test.comparison.negated() };
                let test = ClockTest { comparison, ..test.clone() };
                let stays =
                    comparison == Comparison::Equal && test.minus.is_none() && timers.contains(&test.clock);
                tests.push(if stays { Expr::Clock(test) } else { self.result.moved(&test) });
                Expr::Bool(true)
            });
            tests
        };
        let optional =
            self.source.edges().filter(|(at, edge)| self.roles.of(at.process, edge.label).optional);
        let negated = optional.map(|(_, edge)| &edge.guard).chain(idle_tests).flat_map(|it| moved(it, false));
        self.source
            .conditions()
            .chain(idle_tests)
            .flat_map(|condition| moved(condition, true))
            .chain(negated)
            .collect()
    }

    /// An optional participant stays out of a sync if its guards are false. Where the counters cannot
    /// tell, an over-approximation gets an edge that does as staying out does, and an
    /// under-approximation one that blocks the sync.
    fn settle_optional_edges(&mut self, side: Side) {
        let mut guards: BTreeMap<(LocationRef, Option<ActionId>), Vec<Expr>> = BTreeMap::new();
        for (at, edge) in
            self.source.edges().filter(|(at, edge)| self.roles.of(at.process, edge.label).optional)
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
            (
                !self.result.lateness.is_empty(),
                "a window shorter than a tick is met only after a reset on a tick",
            ),
            (has_equality, "a difference is never known to equal a number, so such a test is `false`"),
            (outlives_counter, "a difference with a counter is unknown once that has stopped"),
            (is_urgent && side == Side::Under, "time stands still on a tick only"),
            (is_urgent && side == Side::Over, "an urgent location may last until the next tick"),
            (
                is_committed && side == Side::Over && source.is_network(),
                "a committed one may no longer go first",
            ),
            (offenders.urgent_syncs, "no sync is urgent"),
        ];
        changes.extend(others.into_iter().filter(|other| other.0).map(|other| other.1.to_owned()));
        self.result.loss = (!changes.is_empty())
            .then(|| format!("it may accept {words} words, since {}", changes.join("; ")));
        self.explain_counters();
    }
}
