//! What exact counters and approximations share: declaring the integers, and the updates that keep them.

use rustc_hash::FxHashMap;

use super::substitute::not;
use super::{Counted, Fate, assign, ends, spelled_maximum};
use crate::budget::Meter;
use crate::network::ClockBounds;
use crate::{
    Answer, Arithmetic, Automaton, Clock, ClockId, Edge, EdgeRef, Expr, IntId, IntVariable, Location,
    LocationRef, NoAnswer, ProcessId, Roles, UniqueNames, Update,
};

/// A [`Counted`] in the making.
pub(super) struct Builder<'m> {
    pub(super) source: &'m Automaton,
    pub(super) result: Counted,
    pub(super) bounds: ClockBounds,
    pub(super) roles: Roles,
    names: UniqueNames,
    added_updates: FxHashMap<EdgeRef, Vec<Update>>,
}

impl<'m> Builder<'m> {
    /// With no clock counted yet. `watched` are conditions that must stay sayable.
    pub(super) fn new(
        source: &'m Automaton,
        watched: &[Expr],
        taken_names: &[String],
        meter: &Meter,
    ) -> Answer<Self> {
        crate::model::routines::ModelRef::from(source).require_routines()?;
        let variables = source.clocks.iter().map(|it| &it.name).chain(source.ints.iter().map(|it| &it.name));
        let mut stops: FxHashMap<ClockId, Vec<LocationRef>> = FxHashMap::default();
        for (at, location) in source.locations() {
            location.stops.iter().for_each(|&clock| stops.entry(clock).or_default().push(at));
        }
        let result = Counted {
            automaton: Automaton { timed: false, ..source.clone() },
            loss: None,
            legend: None,
            fates: vec![Fate::Stays; source.clocks.len()],
            clock: ClockId::new(source.clocks.len()),
            unit: 1,
            side: None,
            ceilings: FxHashMap::default(),
            differences: Vec::new(),
            stops,
            stop_flags: Vec::new(),
            lateness: FxHashMap::default(),
            maxima: FxHashMap::default(),
            added_guards: FxHashMap::default(),
            added_invariants: FxHashMap::default(),
        };
        Ok(Builder {
            source,
            result,
            bounds: ClockBounds::new(source.into(), watched, meter)?,
            roles: Roles::new(source),
            names: variables.chain(taken_names).collect(),
            added_updates: FxHashMap::default(),
        })
    }

    pub(super) fn declare_clock(&mut self, name: &str) {
        self.result.automaton.clocks.push(Clock { name: self.names.fresh(name), ..Clock::default() });
    }

    /// Variables of different processes may share a name.
    pub(super) fn fresh_name(&mut self, owner: Option<ProcessId>, wanted: &str) -> String {
        let mut namesakes = self.result.automaton.ints.iter().filter(|variable| variable.name == wanted);
        let is_local =
            |variable: &IntVariable| owner.and(variable.owner).is_some() && variable.owner != owner;
        let may_share = namesakes.next().is_some_and(is_local) && namesakes.all(is_local);
        let is_new = !self.source.clocks.iter().any(|clock| clock.name == wanted);
        if may_share && is_new { wanted.to_owned() } else { self.names.fresh(wanted) }
    }

    pub(super) fn declare_integer(
        &mut self,
        name: String,
        owner: Option<ProcessId>,
        max: i32,
        initial: i32,
    ) -> IntId {
        let ints = &mut self.result.automaton.ints;
        ints.push(IntVariable { name, owner, max, initial: vec![initial], ..IntVariable::default() });
        IntId::new(ints.len() - 1)
    }

    pub(super) fn drop_clocks(&mut self, clocks: impl Iterator<Item = ClockId>) {
        clocks.for_each(|clock| self.result.fates[clock.index()] = Fate::Dropped);
    }

    /// Gives a counter to each dropped clock that `conditions` read. They are as the result will test
    /// them, but in terms of the source's clocks.
    pub(super) fn count(&mut self, conditions: &[Expr]) -> Answer<()> {
        let mut pairs = Vec::new();
        for condition in conditions {
            condition.for_each_clock_test(&mut |test| {
                self.result.raise_ceilings(self.source, test);
                pairs.extend(test.minus.map(|minus| (test.clock, minus)));
            });
        }
        for (index, clock) in self.source.clocks.iter().enumerate() {
            if self.result.ceilings.contains_key(&ClockId::new(index)) {
                // Under its old name, a condition elsewhere would read an approximate count as the clock.
                let name = match self.result.side {
                    Some(_) => self.fresh_name(clock.owner, &format!("{}_ticks", clock.name)),
                    None => clock.name.clone(),
                };
                self.result.fates[index] = Fate::Counted(self.declare_integer(name, clock.owner, 0, 0));
            }
        }
        for (clock, minus) in pairs {
            let is_known = |known: &(ClockId, ClockId, IntId)| {
                [(clock, minus), (minus, clock)].contains(&(known.0, known.1))
            };
            if self.result.counter(clock).and(self.result.counter(minus)).is_some()
                && !self.result.differences.iter().any(is_known)
            {
                let [first, second] = [clock, minus].map(|clock| &self.source.clocks[clock.index()]);
                let name = self.names.fresh(&format!("{}_minus_{}", first.name, second.name));
                let difference =
                    self.declare_integer(name, first.owner.filter(|_| first.owner == second.owner), 0, 0);
                self.result.differences.push((clock, minus, difference));
            }
        }
        self.flag_stops()
    }

    /// A process cannot test where another is, so it reads a flag to know whether a stopwatch runs.
    fn flag_stops(&mut self) -> Answer<()> {
        for (clock, _) in self.result.counters().into_iter().filter(|_| self.source.is_network()) {
            let mut stoppers: Vec<ProcessId> =
                self.result.stops.get(&clock).into_iter().flatten().map(|at| at.process).collect();
            stoppers.dedup();
            for process in stoppers {
                let name = &self.source.clocks[clock.index()].name;
                let stops = |at: LocationRef| self.source.location(at).stops.contains(&clock);
                let (flag, is_right_at_first) = self.flag(process, &format!("{name}_stopped"), stops);
                if !is_right_at_first {
                    return Err(NoAnswer::Unsupported(format!(
                        "`{name}` is stopped in only some of a process's initial locations, and an integer \
                         has one initial value"
                    )));
                }
                self.result.stop_flags.push((clock, flag));
            }
        }
        Ok(())
    }

    /// An integer that is 1 while the process is in a chosen location. Where only some of its initial
    /// locations are chosen, the flag starts at 0, and the second result is false.
    pub(super) fn flag(
        &mut self,
        process: ProcessId,
        name: &str,
        is_chosen: impl Fn(LocationRef) -> bool,
    ) -> (IntId, bool) {
        let initial =
            self.source.locations().filter(|(at, location)| at.process == process && location.initial);
        let starts: Vec<bool> = initial.map(|(at, _)| is_chosen(at)).collect();
        let name = self.fresh_name(Some(process), name);
        let flag = self.declare_integer(name, Some(process), 1, (!starts.contains(&false)).into());
        for (at, edge) in self.source.edges().filter(|(at, _)| at.process == process) {
            let [before, after] = ends(at, edge).map(&is_chosen);
            if before != after {
                self.added_updates.entry(at).or_default().push(assign(flag, Expr::Int(after.into())));
            }
        }
        (flag, starts.iter().all(|&start| start == starts[0]))
    }

    /// Adds `counts` to a counter, unless it has stopped counting or its stopwatch stands still at `site`.
    pub(super) fn advance(
        &self,
        clock: ClockId,
        counter: IntId,
        counts: Expr,
        site: LocationRef,
    ) -> Option<Update> {
        let runs = not(self.result.is_stopped(clock, Some(site)));
        let counts_on = Some(Expr::all([runs, self.result.is_counting(clock, counter)]));
        let gain = match (counts_on.filter(|it| *it != Expr::Bool(false))?, counts) {
            (_, Expr::Int(0)) => return None,
            (counts_on, Expr::Int(1)) => counts_on,
            (counts_on, counts) => Arithmetic::Multiply.of(counts_on, counts),
        };
        Some(assign(counter, Arithmetic::Add.of(Expr::Variable(counter), gain)))
    }

    /// Lets a counter's range hold one step of at most `counts` from its ceiling.
    pub(super) fn make_room(&mut self, clock: ClockId, counter: IntId, counts: &Expr) {
        let last = self.result.counts_in(self.result.ceilings[&clock].clone());
        let room = match spelled_maximum(counts, self.source) {
            Expr::Int(counts) => last.plus(counts),
            counts => Arithmetic::Add.of(last, counts),
        };
        let value = |maximum: &Expr| maximum.range(self.source).1;
        if value(&room) > self.result.maxima.get(&counter).map_or(0, value) {
            self.result.maxima.insert(counter, room);
        }
    }

    /// Sets the counters of the clocks that an edge resets, after the updates in `first`.
    pub(super) fn zero_counters(&mut self, at: EdgeRef, edge: &Edge, mut first: Vec<Update>) {
        let live =
            edge.resets.iter().filter(|&&clock| self.bounds.may_be_read_from(ends(at, edge)[1], clock));
        for &clock in live {
            first.extend(self.result.counter(clock).map(|counter| assign(counter, Expr::Int(0))));
            first.extend(self.result.lateness.get(&clock).map(|&flag| assign(flag, Expr::Int(1))));
        }
        for &(clock, minus, difference) in &self.result.differences {
            let value = |clock| self.result.counter(clock).filter(|_| !edge.resets.contains(&clock));
            first.push(match (value(clock).map(Expr::Variable), value(minus).map(Expr::Variable)) {
                (Some(_), Some(_)) => continue,
                (None, Some(minus)) => assign(difference, Expr::Negate(Box::new(minus))),
                (clock, None) => assign(difference, clock.unwrap_or(Expr::Int(0))),
            });
        }
        self.added_updates.entry(at).or_default().splice(..0, first);
    }

    pub(super) fn edge(&mut self, at: EdgeRef) -> &mut Edge {
        &mut self.result.automaton.processes[at.process.index()].edges[at.index as usize]
    }

    pub(super) fn location(&mut self, at: LocationRef) -> &mut Location {
        &mut self.result.automaton.processes[at.process.index()].locations[at.location.index()]
    }

    pub(super) fn finish(mut self) -> Answer<Counted> {
        self.set_ranges()?;
        let is_kept = |fates: &[Fate], clock: &ClockId| {
            fates.get(clock.index()).is_none_or(|&fate| fate == Fate::Stays)
        };
        let fates = self.result.fates.clone();
        for (at, location) in self.source.locations() {
            let own = self.result.translate(&location.invariant, true, Some(at));
            let invariant = Expr::all([own].into_iter().chain(self.result.added_invariant(at).cloned()));
            self.location(at).invariant = invariant;
            self.location(at).stops.retain(|clock| is_kept(&fates, clock));
        }
        for (at, edge) in self.source.edges() {
            let own = self.result.translate(&edge.guard, true, Some(ends(at, edge)[0]));
            let guard = Expr::all([own].into_iter().chain(self.result.added_guard(at).cloned()));
            let added = self.added_updates.remove(&at).unwrap_or_default();
            let edge = self.edge(at);
            edge.guard = guard;
            edge.resets.retain(|clock| is_kept(&fates, clock));
            edge.updates.splice(..0, added);
        }
        for (clock, fate) in self.result.automaton.clocks.iter_mut().zip(fates) {
            clock.stopwatch &= fate == Fate::Stays;
        }
        Ok(self.result)
    }

    fn set_ranges(&mut self) -> Answer<()> {
        for (clock, counter) in self.result.counters() {
            let maximum = self.result.maximum(counter).range(self.source).1;
            self.result.automaton.ints[counter.index()].max = i32::try_from(maximum).map_err(|_| {
                let name = self.source.clock_name(clock);
                NoAnswer::Unsupported(format!(
                    "`{name}` would count up to {maximum}, which does not fit in 32 bits"
                ))
            })?;
        }
        for (clock, minus, difference) in self.result.differences.clone() {
            let [max, min] = [clock, minus].map(|clock| {
                self.result
                    .counter(clock)
                    .map_or(0, |counter| self.result.automaton.ints[counter.index()].max)
            });
            let difference = &mut self.result.automaton.ints[difference.index()];
            (difference.min, difference.max) = (-min, max);
        }
        Ok(())
    }

    /// Says what the counters mean, by the first of them.
    pub(super) fn explain_counters(&mut self) {
        let counters = self.result.counters();
        let Some(&(clock, counter)) = counters.first() else { return };
        let (model, name) = (&self.result.automaton, self.source.clock_name(clock));
        let value = format!(
            "`{} + {}`",
            self.result.time_of(counter).display(model),
            model.clock_name(self.result.clock)
        );
        let meaning = match self.result.side {
            Some(_) => format!("{value} is `{name}`, counted from the last tick before its reset"),
            None if self.source.clocks[clock.index()].stopwatch => {
                format!("{value} is the stopwatch `{name}` while that runs")
            }
            None => format!("{value} is the clock `{name}`"),
        };
        let others = if counters.len() > 1 { ", and likewise for the others" } else { "" };
        let late =
            self.result.lateness.values().min().map(|&flag| Expr::Variable(flag).display(model).to_string());
        let late = late
            .map(|flag| format!("\n`{flag}` is 0 after a reset on a tick, when the count is exact."))
            .unwrap_or_default();
        self.result.legend =
            Some(format!("{meaning}{others}.{late}\nA counter stops once it is past its largest bound."));
    }
}
