//! Adds a tick to a random model, with clocks and counters that span many.

use fastrand::Rng;
use irta_automata::Arithmetic::{Add, Multiply, Subtract};
use irta_automata::Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use irta_automata::*;

struct Ticking<'r> {
    rng: &'r mut Rng,
    tick: ClockId,
    period: i64,
    clocks: Vec<ClockId>,
    /// Each with its top value, and whether it counts down from there.
    counters: Vec<(IntId, i64, bool)>,
    /// The numbers of ticks that tests ask for.
    marks: [i64; 2],
}

/// The model with a tick, and conditions to ask about it.
pub(super) fn ticking(model: &Automaton, rng: &mut Rng) -> (Automaton, Vec<Expr>) {
    let mut model = model.clone();
    let marks = [rng.i64(13..=18), rng.i64(2..=30)];
    let (period, counters) = ([1, 1, 1, 2, 3][rng.usize(..5)], [0, 0, 1, 1, 2][rng.usize(..5)]);
    let mut clock = |name: &str, stopwatch| {
        model.clocks.push(Clock { name: name.to_owned(), owner: None, stopwatch });
        ClockId::new(model.clocks.len() - 1)
    };
    let tick = clock("t", false);
    let names =
        &["long", "longer"][..if counters == 0 { rng.usize(1..=2) } else { rng.usize(..=2 - counters) }];
    let clocks = names.iter().map(|name| clock(name, rng.u8(..5) == 0)).collect();
    let counter = |index| {
        let (max, falls) = (marks[0].max(marks[1]) + rng.i64(0..=3), rng.u8(..4) == 0);
        let (name, initial) = (format!("c{index}"), vec![if falls { max as i32 } else { 0 }]);
        model.ints.push(IntVariable { name, max: max as i32, initial, ..IntVariable::default() });
        (IntId::new(model.ints.len() - 1), max, falls)
    };
    let counters = (0..counters).map(counter).collect();
    let mut maker = Ticking { rng, tick, period, clocks, counters, marks };
    maker.entangle(&mut model);
    maker.add_ticks(&mut model);
    let condition = |_| {
        let at = Expr::At(LocationRef::new(0, maker.rng.usize(..model.processes[0].locations.len())));
        let tests = maker.rng.usize(..3);
        Expr::all((0..tests).map(|_| maker.any_test(false)).chain([at]))
    };
    let asked = (0..3).map(condition).collect();
    (model, asked)
}

fn of(operator: Arithmetic, left: Expr, right: Expr) -> Expr {
    Expr::Arithmetic(operator, left.into(), right.into())
}

fn compare(left: Expr, comparison: Comparison, right: i64) -> Expr {
    Expr::Compare(comparison, left.into(), Expr::Int(right).into())
}

impl Ticking<'_> {
    fn one_in(&mut self, odds: u8) -> bool {
        self.rng.u8(..odds) == 0
    }

    fn any_test(&mut self, may_add: bool) -> Expr {
        let comparison = [Less, AtMost, Equal, NotEqual, AtLeast, AtLeast, Greater][self.rng.usize(..7)];
        self.test(comparison, may_add)
    }

    /// With `may_add`, a counter may be added to the tick's clock, as in an approximation.
    fn test(&mut self, comparison: Comparison, may_add: bool) -> Expr {
        let mark = self.marks[self.rng.usize(..2)];
        let bound = mark * self.period + self.rng.i64(..).rem_euclid(self.period);
        let index = self.rng.usize(..self.clocks.len() + self.counters.len());
        let Some(&(counter, max, falls)) = self.counters.get(index) else {
            return Expr::clock(self.clocks[index - self.counters.len()], comparison, bound);
        };
        let ticks = if falls {
            of(Subtract, Expr::Int(max), Expr::Variable(counter))
        } else {
            Expr::Variable(counter)
        };
        if !may_add || self.one_in(3) {
            return compare(ticks, comparison, mark);
        }
        let bound = of(Subtract, Expr::Int(bound), of(Multiply, Expr::Int(self.period), ticks)).into();
        Expr::Clock(ClockTest { clock: self.tick, minus: None, comparison, bound })
    }

    /// Makes the model's own edges and locations test and reset the new variables.
    fn entangle(&mut self, model: &mut Automaton) {
        let has_urgent_sync = model.syncs.iter().any(|sync| sync.urgent);
        let watches =
            Vec::from_iter(self.clocks.iter().copied().filter(|it| model.clocks[it.index()].stopwatch));
        for Process { locations, edges, .. } in &mut model.processes {
            for location in locations.iter_mut() {
                let limit = self.one_in(5).then(|| self.test(AtMost, true));
                location.invariant = Expr::all([location.invariant.clone()].into_iter().chain(limit));
                location.stops.extend(watches.iter().filter(|_| self.one_in(4)));
            }
            for edge in edges.iter_mut().filter(|_| !has_urgent_sync) {
                let test = self.rng.bool().then(|| self.any_test(true));
                let before = edge.resets.len();
                edge.resets.extend(self.clocks.clone().into_iter().filter(|_| self.one_in(4)));
                let changes_rates =
                    locations[edge.source.index()].stops != locations[edge.target.index()].stops;
                let instant = self.rng.i64(0..=self.period);
                let pin = (edge.resets.len() > before || changes_rates)
                    .then(|| Expr::clock(self.tick, Equal, instant));
                edge.guard = Expr::all([edge.guard.clone()].into_iter().chain(test).chain(pin));
                for (variable, max, falls) in self.counters.clone() {
                    let value = if self.one_in(6) { self.rng.i64(0..=max) } else { max * i64::from(falls) };
                    edge.updates.extend(self.one_in(4).then_some(Update {
                        variable,
                        index: None,
                        value: Expr::Int(value),
                    }));
                }
            }
        }
    }

    /// As loops in the first process, or as a cycle in a process of its own.
    fn add_ticks(&mut self, model: &mut Automaton) {
        let is_apart = self.rng.bool();
        if is_apart {
            let location = |index| Location {
                name: format!("T{index}"),
                initial: index == 0,
                accepting: true,
                ..Location::default()
            };
            let locations = (0..[1, 1, 2, 3][self.rng.usize(..4)]).map(location).collect();
            model.processes[0].name.get_or_insert("P".to_owned());
            model.processes.push(Process { name: Some("T".to_owned()), locations, edges: Vec::new() });
        }
        model.actions.push("tick".to_owned());
        let label = self.one_in(4).then(|| ActionId::new(model.actions.len() - 1));
        let process = if is_apart { model.processes.len() - 1 } else { 0 };
        let Process { locations, edges, .. } = &mut model.processes[process];
        let size = locations.len();
        for (index, location) in locations.iter_mut().enumerate() {
            if !is_apart && index > 0 && self.one_in(5) {
                continue;
            }
            let limit = (!self.one_in(8)).then(|| Expr::clock(self.tick, AtMost, self.period));
            location.invariant = Expr::all([location.invariant.clone()].into_iter().chain(limit));
            let stop = self.one_in(6).then(|| self.test(Less, true));
            let counted = Vec::from_iter(self.counters.clone().into_iter().filter(|_| !self.one_in(5)));
            edges.push(Edge {
                source: LocationId::new(index),
                target: LocationId::new(if is_apart { (index + 1) % size } else { index }),
                label,
                guard: Expr::all([Expr::clock(self.tick, Equal, self.period)].into_iter().chain(stop)),
                resets: vec![self.tick],
                updates: counted.into_iter().map(|counter| self.count(counter)).collect(),
            });
        }
    }

    /// Most counters stop at the end of their range. The others go out of it.
    fn count(&mut self, (variable, max, falls): (IntId, i64, bool)) -> Update {
        let old = Expr::Variable(variable);
        let amount = match (self.one_in(6), falls) {
            (true, _) => Expr::Int(self.rng.i64(1..=2)),
            (false, true) => compare(old.clone(), Greater, 0),
            (false, false) => compare(old.clone(), Less, max),
        };
        Update { variable, index: None, value: of(if falls { Subtract } else { Add }, old, amount) }
    }
}
