//! Rewrites that keep an automaton's shape, and turn clocks into bounded integers.
//!
//! A counted clock `x` becomes a counter of the same name, and its value is `x + n` for one shared
//! clock `n`. A counter stops once it is past every bound on its clock. The result has about as many
//! locations and edges as the source, whatever the constants are.

mod approximate;
mod exact;
mod moving;
mod offenders;
mod rebasing;
mod substitute;
mod ticks;
mod timers;

use rustc_hash::FxHashMap;

pub use approximate::Side;

use crate::budget::Meter;
use crate::network::ClockBounds;
use crate::{
    Answer, Arithmetic, Automaton, Clock, ClockId, Comparison, Edge, EdgeRef, Expr, IntId, IntVariable,
    Location, LocationRef, NoAnswer, ProcessId, Roles, UniqueNames, Update,
};

/// An automaton with counters, and what an editor needs to make it from the source's text.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Counted {
    /// Every part of the source keeps its id, and new parts follow. So the clocks that are gone are
    /// still declared, though nothing uses them. An edge's new updates come before its old ones.
    pub automaton: Automaton,
    /// How an approximation differs from its source, as a clause.
    pub loss: Option<String>,
    /// What the counters mean, in sentences.
    pub legend: Option<String>,
    /// By the source's clocks.
    fates: Vec<Fate>,
    /// The clock that the counters are added to.
    clock: ClockId,
    /// How much time one count is.
    unit: i64,
    /// `None` where the result is exact.
    side: Option<Side>,
    /// For each counted clock, the value past which it stops counting.
    ceilings: FxHashMap<ClockId, Expr>,
    /// The first counter minus the second, for two clocks whose difference is tested.
    differences: Vec<(ClockId, ClockId, IntId)>,
    /// Where each stopwatch stands still, and the flags that tell this to other processes.
    stops: FxHashMap<ClockId, Vec<LocationRef>>,
    stop_flags: Vec<(ClockId, IntId)>,
    /// For a timer, the flag that says that its reset came after a tick.
    lateness: FxHashMap<ClockId, IntId>,
    maxima: FxHashMap<IntId, Expr>,
    added_guards: FxHashMap<EdgeRef, Expr>,
    added_invariants: FxHashMap<LocationRef, Expr>,
}

/// What becomes of a clock.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Stays,
    /// Nothing reads it.
    Dropped,
    Counted(IntId),
}

impl Counted {
    pub fn fate(&self, clock: ClockId) -> Fate {
        self.fates.get(clock.index()).copied().unwrap_or(Fate::Stays)
    }

    /// The upper end of a new integer's range, in terms of the source's constants.
    pub fn maximum(&self, variable: IntId) -> Expr {
        let number = || Expr::Int(self.automaton.ints[variable.index()].max.into());
        self.maxima.get(&variable).cloned().unwrap_or_else(number)
    }

    /// What an edge of the source must meet besides its own guard.
    pub fn added_guard(&self, edge: EdgeRef) -> Option<&Expr> {
        self.added_guards.get(&edge)
    }

    pub fn added_invariant(&self, location: LocationRef) -> Option<&Expr> {
        self.added_invariants.get(&location)
    }

    /// The names of the clocks that are gone.
    pub fn replaced_clocks(&self) -> Vec<String> {
        let replaced =
            (0..self.fates.len()).map(ClockId::new).filter(|&clock| self.fate(clock) != Fate::Stays);
        replaced.map(|clock| self.automaton.clock_name(clock)).collect()
    }

    /// Whether some window is only met by the runs that reset its clock on a tick.
    pub fn has_timers(&self) -> bool {
        !self.lateness.is_empty()
    }

    fn counter(&self, clock: ClockId) -> Option<IntId> {
        match self.fate(clock) {
            Fate::Counted(counter) => Some(counter),
            Fate::Stays | Fate::Dropped => None,
        }
    }

    fn counters(&self) -> Vec<(ClockId, IntId)> {
        (0..self.fates.len())
            .map(ClockId::new)
            .filter_map(|clock| Some((clock, self.counter(clock)?)))
            .collect()
    }

    /// The time that a count stands for.
    fn time_of(&self, count: IntId) -> Expr {
        match self.unit {
            1 => Expr::Variable(count),
            unit => Arithmetic::Multiply.of(Expr::Int(unit), Expr::Variable(count)),
        }
    }

    /// The whole counts in a time.
    fn counts_in(&self, time: Expr) -> Expr {
        match (self.unit, time) {
            (1, time) => time,
            (unit, Expr::Int(time)) => Expr::Int(time / unit),
            (unit, time) => Arithmetic::Divide.of(time, Expr::Int(unit)),
        }
    }

    fn is_counting(&self, clock: ClockId, counter: IntId) -> Expr {
        Comparison::AtMost.of(self.time_of(counter), self.ceilings[&clock].clone())
    }
}

/// A [`Counted`] in the making.
struct Builder<'m> {
    source: &'m Automaton,
    result: Counted,
    bounds: ClockBounds,
    roles: Roles,
    names: UniqueNames,
    added_updates: FxHashMap<EdgeRef, Vec<Update>>,
}

impl<'m> Builder<'m> {
    /// With no clock counted yet. `watched` are conditions that must stay sayable.
    fn new(source: &'m Automaton, watched: &[Expr], taken_names: &[String], meter: &Meter) -> Answer<Self> {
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
            bounds: ClockBounds::new(source, watched, meter)?,
            roles: Roles::new(source),
            names: variables.chain(taken_names).collect(),
            added_updates: FxHashMap::default(),
        })
    }

    fn declare_clock(&mut self, name: &str) {
        self.result.automaton.clocks.push(Clock { name: self.names.fresh(name), ..Clock::default() });
    }

    /// Variables of different processes may share a name.
    fn fresh_name(&mut self, owner: Option<ProcessId>, wanted: &str) -> String {
        let mut namesakes = self.result.automaton.ints.iter().filter(|variable| variable.name == wanted);
        let is_local =
            |variable: &IntVariable| owner.and(variable.owner).is_some() && variable.owner != owner;
        let may_share = namesakes.next().is_some_and(is_local) && namesakes.all(is_local);
        let is_new = !self.source.clocks.iter().any(|clock| clock.name == wanted);
        if may_share && is_new { wanted.to_owned() } else { self.names.fresh(wanted) }
    }

    fn declare_integer(&mut self, name: String, owner: Option<ProcessId>, max: i32, initial: i32) -> IntId {
        let ints = &mut self.result.automaton.ints;
        ints.push(IntVariable { name, owner, max, initial: vec![initial], ..IntVariable::default() });
        IntId::new(ints.len() - 1)
    }

    fn drop_clocks(&mut self, clocks: impl Iterator<Item = ClockId>) {
        clocks.for_each(|clock| self.result.fates[clock.index()] = Fate::Dropped);
    }

    /// Gives a counter to each dropped clock that `conditions` read. They are as the result will test
    /// them, but in terms of the source's clocks.
    fn count(&mut self, conditions: &[Expr]) -> Answer<()> {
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
    fn flag(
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
    fn advance(&self, clock: ClockId, counter: IntId, counts: Expr, site: LocationRef) -> Option<Update> {
        let runs = substitute::not(self.result.is_stopped(clock, Some(site)));
        let counts_on = Some(Expr::all([runs, self.result.is_counting(clock, counter)]));
        let gain = match (counts_on.filter(|it| *it != Expr::Bool(false))?, counts) {
            (_, Expr::Int(0)) => return None,
            (counts_on, Expr::Int(1)) => counts_on,
            (counts_on, counts) => Arithmetic::Multiply.of(counts_on, counts),
        };
        Some(assign(counter, Arithmetic::Add.of(Expr::Variable(counter), gain)))
    }

    /// Lets a counter's range hold one step of at most `counts` from its ceiling.
    fn make_room(&mut self, clock: ClockId, counter: IntId, counts: &Expr) {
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
    fn zero_counters(&mut self, at: EdgeRef, edge: &Edge, mut first: Vec<Update>) {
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

    fn edge(&mut self, at: EdgeRef) -> &mut Edge {
        &mut self.result.automaton.processes[at.process.index()].edges[at.index as usize]
    }

    fn location(&mut self, at: LocationRef) -> &mut Location {
        &mut self.result.automaton.processes[at.process.index()].locations[at.location.index()]
    }

    fn finish(mut self) -> Answer<Counted> {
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
    fn explain_counters(&mut self) {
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

fn assign(variable: IntId, value: Expr) -> Update {
    Update { variable, index: None, value }
}

/// The source and the target.
fn ends(at: EdgeRef, edge: &Edge) -> [LocationRef; 2] {
    [edge.source, edge.target].map(|location| LocationRef { process: at.process, location })
}

fn stops_time(location: &Location) -> bool {
    location.urgent || location.committed
}

/// The largest value of a number, as the source spells it if it is a constant.
fn spelled_maximum(number: &Expr, model: &Automaton) -> Expr {
    if number.reads_state() { Expr::Int(number.range(model).1) } else { number.clone() }
}
