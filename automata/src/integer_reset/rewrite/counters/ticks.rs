//! A silent step at every unit of time, which restarts the shared clock and advances the counters.

use super::{Builder, stops_time};
use crate::{ClockId, Comparison, Edge, Expr, Location, LocationRef, Process, ProcessId, UniqueNames};

impl Builder<'_> {
    /// A network gets one more process for it, and any other automaton a loop on each location. No tick
    /// happens in a location in which the source lets no time pass.
    pub(super) fn add_ticks(&mut self) {
        let until_the_tick = self.tick_test(Comparison::AtMost);
        if self.source.is_network() {
            return self.add_ticker(until_the_tick);
        }
        for (at, location) in self.source.locations() {
            if !stops_time(self.location(at)) {
                self.result.added_invariants.insert(at, until_the_tick.clone());
            }
            if !stops_time(location) {
                let tick = self.tick(at, |this, clock| this.bounds.may_be_read_from(at, clock));
                self.result.automaton.processes[0].edges.push(tick);
            }
        }
    }

    pub(super) fn tick_test(&self, comparison: Comparison) -> Expr {
        Expr::clock(self.result.clock, comparison, self.result.unit)
    }

    fn add_ticker(&mut self, invariant: Expr) {
        let mut tick = self.tick(LocationRef::new(self.source.processes.len(), 0), |_, _| true);
        for process in (0..self.source.processes.len()).map(ProcessId::new) {
            let own = self.source.locations().filter(|(at, _)| at.process == process);
            let hurried: Vec<LocationRef> = own
                .filter(|&(at, it)| stops_time(it) && !stops_time(self.location(at)))
                .map(|(at, _)| at)
                .collect();
            if !hurried.is_empty() {
                let flag = Expr::Variable(self.flag(process, "hurried", |at| hurried.contains(&at)).0);
                tick.guard = Expr::all([tick.guard, Comparison::Equal.of(flag, Expr::Int(0))]);
            }
        }
        let mut names =
            UniqueNames::from_iter(self.source.processes.iter().flat_map(|process| &process.name));
        let location = Location {
            name: "Ticking".into(),
            initial: true,
            accepting: true,
            invariant,
            ..Location::default()
        };
        let ticker =
            Process { name: Some(names.fresh("Ticker")), locations: vec![location], edges: vec![tick] };
        self.result.automaton.processes.push(ticker);
    }

    fn tick(&mut self, at: LocationRef, matters: impl Fn(&Self, ClockId) -> bool) -> Edge {
        let mut updates = Vec::new();
        for (clock, counter) in self.result.counters() {
            if matters(self, clock) {
                updates.extend(self.advance(clock, counter, Expr::Int(1), at));
                self.make_room(clock, counter, &Expr::Int(1));
            }
        }
        let (guard, resets) = (self.tick_test(Comparison::Equal), vec![self.result.clock]);
        Edge { source: at.location, target: at.location, label: None, guard, resets, updates }
    }
}
