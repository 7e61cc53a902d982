//! Configurations, ticks and steps.
//!
//! Two markers stand for what needs routines. `set[i] = v`, on a variable without cells, sets clock `i` unless
//! that is -1. A location whose comment is a number stops nothing while the first integer has that value.

use irta_automata::*;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Config {
    pub(crate) locations: Vec<usize>,
    pub(crate) ints: Vec<Vec<i64>>,
    /// In ticks, and at most one tick above the ceiling.
    pub(crate) clocks: Vec<i64>,
    /// For each pair of clocks that the model subtracts, the difference, clipped likewise.
    differences: Vec<i64>,
    /// Ticks since the last integer instant.
    pub(crate) phase: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub(crate) label: Label,
    pub(crate) edges: Vec<EdgeRef>,
    pub(crate) target: Result<Config, FaultPlace>,
}

pub(crate) struct Machine<'m> {
    pub(crate) model: &'m Automaton,
    /// Ticks in one unit of time.
    unit: i64,
    ceiling: i64,
    pairs: Vec<(ClockId, ClockId)>,
}

fn compare(comparison: Comparison, left: i64, right: i64) -> bool {
    match comparison {
        Comparison::Less => left < right,
        Comparison::AtMost => left <= right,
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::AtLeast => left >= right,
        Comparison::Greater => left > right,
    }
}

impl<'m> Machine<'m> {
    /// `asked` are the conditions that will be evaluated beside the model's own.
    pub(crate) fn new(model: &'m Automaton, unit: i64, asked: &[Expr]) -> Self {
        let mut ceiling = model.max_constant();
        let mut pairs = Vec::new();
        for condition in asked {
            condition.for_each_clock_test(&mut |test| {
                // The generator's integers stay within 0..2.
                ceiling = ceiling.max(if let Expr::Int(bound) = *test.bound { bound.abs() } else { 2 });
            });
        }
        let guards = model.edges().map(|(_, edge)| &edge.guard);
        for condition in guards.chain(model.locations().map(|(_, at)| &at.invariant)).chain(asked) {
            condition.for_each_clock_test(&mut |test| pairs.extend(test.minus.map(|y| (test.clock, y))));
        }
        pairs.sort();
        pairs.dedup();
        let set = model.ints.iter().find(|it| it.initial.is_empty()).map_or(0, |it| i64::from(it.max));
        let ceiling = if pairs.is_empty() { ceiling.max(set) } else { ceiling + set };
        Machine { model, unit, ceiling, pairs }
    }

    /// The value of every clock that is past the ceiling.
    pub(crate) fn beyond(&self) -> i64 {
        self.ceiling * self.unit + 1
    }

    /// `None` where evaluation goes wrong.
    fn value(&self, expr: &Expr, at: &Config) -> Option<i64> {
        Some(match expr {
            Expr::Bool(value) => i64::from(*value),
            Expr::Int(value) | Expr::Constant { value, .. } => *value,
            Expr::Variable(id) => at.ints[id.index()][0],
            Expr::Element(id, index) => {
                *at.ints[id.index()].get(usize::try_from(self.value(index, at)?).ok()?)?
            }
            Expr::At(place) => i64::from(at.locations[place.process.index()] == place.location.index()),
            Expr::Clock(test) => i64::from(self.clock_test(test, at)?),
            Expr::Negate(inner) => -self.value(inner, at)?,
            Expr::Arithmetic(operator, left, right) => {
                let (left, right) = (self.value(left, at)?, self.value(right, at)?);
                match operator {
                    Arithmetic::Add => left + right,
                    Arithmetic::Subtract => left - right,
                    Arithmetic::Multiply => left * right,
                    Arithmetic::Divide => left.checked_div(right)?,
                    Arithmetic::Remainder => left.checked_rem(right)?,
                }
            }
            Expr::Compare(how, left, right) => {
                i64::from(compare(*how, self.value(left, at)?, self.value(right, at)?))
            }
            Expr::Not(inner) => i64::from(self.value(inner, at)? == 0),
            Expr::And(parts) | Expr::Or(parts) => {
                let stop_at = matches!(expr, Expr::Or(_));
                for part in parts {
                    if (self.value(part, at)? != 0) == stop_at {
                        return Some(i64::from(stop_at));
                    }
                }
                i64::from(!stop_at)
            }
        })
    }

    fn clock_test(&self, test: &ClockTest, at: &Config) -> Option<bool> {
        let bound = self.value(&test.bound, at)?;
        assert!(bound <= self.ceiling, "the ceiling {} is below the bound {bound}", self.ceiling);
        let clock = at.clocks[test.clock.index()];
        let left = test.minus.map_or(clock, |minus| match self.pairs.binary_search(&(test.clock, minus)) {
            Ok(pair) => at.differences[pair],
            // Descriptions of regions subtract clocks that are below the ceiling.
            Err(_) => clock - at.clocks[minus.index()],
        });
        Some(compare(test.comparison, left, bound * self.unit))
    }

    pub(crate) fn holds(&self, condition: &Expr, at: &Config) -> bool {
        self.value(condition, at).is_some_and(|value| value != 0)
    }

    pub(crate) fn places(&self, at: &Config) -> Vec<LocationRef> {
        at.locations.iter().enumerate().map(|(process, &index)| LocationRef::new(process, index)).collect()
    }

    fn location(&self, at: &Config, process: usize) -> &'m Location {
        &self.model.processes[process].locations[at.locations[process]]
    }

    fn anywhere(&self, at: &Config, test: impl Fn(&Location) -> bool) -> bool {
        (0..at.locations.len()).any(|process| test(self.location(at, process)))
    }

    pub(crate) fn is_legal(&self, at: &Config) -> bool {
        !self.anywhere(at, |location| !self.holds(&location.invariant, at))
    }

    pub(crate) fn is_accepting(&self, at: &Config) -> bool {
        !self.anywhere(at, |location| !location.accepting)
    }

    pub(crate) fn is_stopped(&self, at: &Config, clock: ClockId) -> bool {
        let lifts = |comment: &String| comment.parse().is_ok_and(|value: i64| value == at.ints[0][0]);
        self.anywhere(at, |location| location.stops.contains(&clock) && !location.comment.iter().any(lifts))
    }

    pub(crate) fn is_urgent(&self, at: &Config) -> bool {
        self.anywhere(at, |location| location.urgent || location.committed)
            || self.model.syncs.iter().any(|sync| sync.urgent && !self.teams(sync, at).is_empty())
    }

    /// The configuration in these locations in which all clocks show `ticks`.
    pub(crate) fn config(&self, locations: Vec<usize>, ticks: i64) -> Config {
        let cells = |variable: &IntVariable| variable.initial.iter().map(|&cell| i64::from(cell)).collect();
        Config {
            locations,
            ints: self.model.ints.iter().map(cells).collect(),
            clocks: vec![ticks.min(self.beyond()); self.model.clocks.len()],
            differences: vec![0; self.pairs.len()],
            phase: ticks % self.unit,
        }
    }

    /// A configuration with these clock values, in which to evaluate a description of regions.
    pub(crate) fn showing(&self, clocks: &[i64]) -> Config {
        let differences = self.pairs.iter().map(|(x, y)| clocks[x.index()] - clocks[y.index()]).collect();
        Config { clocks: clocks.to_vec(), differences, ..self.config(Vec::new(), 0) }
    }

    pub(crate) fn initial(&self) -> Vec<Config> {
        let initial = |process: &Process| {
            (0..process.locations.len()).filter(|&at| process.locations[at].initial).collect()
        };
        let starts = combinations(self.model.processes.iter().map(initial));
        starts.into_iter().map(|start| self.config(start, 0)).filter(|at| self.is_legal(at)).collect()
    }

    /// Invariants are convex, so one that holds before and after a delay holds all through it.
    pub(crate) fn wait(&self, at: &Config, ticks: i64) -> Option<Config> {
        let mut later = at.clone();
        later.phase = (at.phase + ticks) % self.unit;
        for (index, clock) in later.clocks.iter_mut().enumerate() {
            if !self.is_stopped(at, ClockId::new(index)) {
                *clock = (*clock + ticks).min(self.beyond());
            }
        }
        (ticks == 0 || !self.is_urgent(at) && self.is_legal(&later)).then_some(later)
    }

    fn leaving(&self, at: &Config, process: usize) -> impl Iterator<Item = (EdgeRef, &'m Edge)> {
        let source = at.locations[process];
        let edges = self.model.processes[process].edges.iter().enumerate();
        edges
            .filter(move |(_, edge)| edge.source.index() == source)
            .map(move |(index, edge)| (EdgeRef::new(process, index), edge))
    }

    /// The sets of edges with true guards that a sync line can fire together.
    fn teams(&self, sync: &Synchronisation, at: &Config) -> Vec<Vec<EdgeRef>> {
        let ready = sync.participants.iter().filter_map(|member| {
            let edges: Vec<EdgeRef> = (self.leaving(at, member.process.index()))
                .filter(|(_, edge)| edge.label == Some(member.action) && self.holds(&edge.guard, at))
                .map(|(id, _)| id)
                .collect();
            (!edges.is_empty() || !member.optional).then_some(edges)
        });
        combinations(ready).into_iter().filter(|team| !team.is_empty()).collect()
    }

    pub(crate) fn moves(&self, at: &Config) -> Vec<Move> {
        let mut moves = Vec::new();
        for (id, edge) in (0..at.locations.len()).flat_map(|process| self.leaving(at, process)) {
            let mut members = self.model.syncs.iter().flat_map(|sync| &sync.participants);
            if members.any(|member| member.process == id.process && Some(member.action) == edge.label) {
                continue;
            }
            match self.value(&edge.guard, at) {
                None => moves.push(Move {
                    label: edge.label,
                    edges: vec![id],
                    target: Err(FaultPlace::Guard(id)),
                }),
                Some(0) => {}
                Some(_) => moves.extend(self.fire(at, edge.label, vec![id])),
            }
        }
        for sync in &self.model.syncs {
            moves.extend(self.teams(sync, at).into_iter().filter_map(|team| self.fire(at, sync.label, team)));
        }
        if self.anywhere(at, |location| location.committed) {
            moves.retain(|step| step.edges.iter().any(|id| self.location(at, id.process.index()).committed));
        }
        moves
    }

    fn fire(&self, at: &Config, label: Label, edges: Vec<EdgeRef>) -> Option<Move> {
        let mut next = at.clone();
        let done = edges.iter().try_for_each(|&id| self.take(id, &mut next));
        (done.is_err() || self.is_legal(&next)).then(|| Move { label, edges, target: done.map(|()| next) })
    }

    fn take(&self, id: EdgeRef, at: &mut Config) -> Result<(), FaultPlace> {
        let edge = self.model.edge(id);
        edge.resets.iter().for_each(|&clock| self.set(clock, 0, at));
        for (index, update) in (0..).zip(&edge.updates) {
            self.assign(update, at).ok_or(FaultPlace::Update(id, index))?;
        }
        at.locations[id.process.index()] = edge.target.index();
        Ok(())
    }

    fn set(&self, clock: ClockId, value: i64, at: &mut Config) {
        at.clocks[clock.index()] = value * self.unit;
        for (pair, &(first, second)) in self.pairs.iter().enumerate() {
            if clock == first || clock == second {
                at.differences[pair] = at.clocks[first.index()] - at.clocks[second.index()];
            }
        }
    }

    fn assign(&self, update: &Update, at: &mut Config) -> Option<()> {
        let cell = update.index.as_ref().map_or(Some(0), |index| self.value(index, at))?;
        let value = self.value(&update.value, at)?;
        let declared = &self.model.ints[update.variable.index()];
        if declared.initial.is_empty() {
            usize::try_from(cell).into_iter().for_each(|clock| self.set(ClockId::new(clock), value, at));
            return Some(());
        }
        *at.ints[update.variable.index()].get_mut(usize::try_from(cell).ok()?)? = value;
        (i64::from(declared.min)..=i64::from(declared.max)).contains(&value).then_some(())
    }

    /// Whether the step breaks the integer-reset promise.
    pub(crate) fn offends(&self, at: &Config, step: &Move) -> bool {
        let Ok(next) = &step.target else { return false };
        let mut clocks = (0..at.clocks.len()).map(ClockId::new);
        let resets = || {
            let mut probe = Config { clocks: vec![-1; at.clocks.len()], ..at.clone() };
            step.edges.iter().for_each(|&id| _ = self.take(id, &mut probe));
            probe.clocks.iter().any(|&value| value >= 0)
        };
        at.phase != 0
            && (resets()
                || clocks.any(|clock| self.is_stopped(at, clock) != self.is_stopped(next, clock))
                || self.is_urgent(next))
    }
}

/// Every way of taking one item from each list.
fn combinations<T: Copy>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.fold(vec![Vec::new()], |prefixes, list| {
        prefixes
            .iter()
            .flat_map(|prefix| list.iter().map(move |&item| [prefix, &[item][..]].concat()))
            .collect()
    })
}
