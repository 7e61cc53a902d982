//! Stopwatch removal, section 5 of the paper.
//!
//! Locations remember each stopwatch's value at the last rebasing step, and a fresh clock measures
//! the time since. Clocks stay as they are. The paper has one fresh clock for each stopwatch and
//! remembers the clocks too; neither is needed, since the fresh clocks are always equal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::by_location;
use super::naming::location_names;
use super::one_clock::with_a_start;
use super::{RewriteOptions, Rewritten, pruning};
use crate::integer_reset::machine::{Cached, Graph, Machine, Move, Offsets, Reading, Span, State, TAU};
use crate::integer_reset::machines::Machines;
use crate::model::routines::FlatModel;
use crate::names::one_word;
use crate::network::{Atom, Formula, Step};
use crate::{
    ActionId, Answer, Automaton, Clock, ClockId, ClockTest, Comparison, Edge, Expr, Location, LocationId,
    Process, System, UniqueNames,
};

/// The result's clocks, and how to say a condition with them.
struct Clocks<'m> {
    model: &'m Automaton,
    clocks: Vec<Clock>,
    /// The clock that takes each variable's place.
    replacements: Vec<ClockId>,
    /// Those that replace stopwatches. There is at least one.
    fresh: Vec<ClockId>,
}

/// Whether every clock that stays is only ever reset to 0, which is all that a plain edge can say.
pub(super) fn can_keep_clocks(model: &FlatModel) -> bool {
    model.clocks.iter().zip(model.view().set_values().0).all(|(clock, value)| clock.stopwatch || value == 0)
}

pub(super) fn remove<'a>(
    system: &'a System,
    paper: bool,
    options: &RewriteOptions,
    machines: &mut Machines<'a>,
) -> Answer<Rewritten> {
    let mut system = Cached::new(Box::new(machines.automaton(system)?), &machines.meter);
    let graph = Graph::explore(&mut system, pruning(paper))?;
    let machine = &mut *system.machine;
    let mut names = UniqueNames::from_iter(&options.taken_names);
    let clocks = Clocks::new(machine.network.model, paper, &mut names);
    let (representatives, location_of) = group_states(machine, &graph, paper);
    let n = &clocks.clocks[clocks.fresh[0].index()].name;
    let descriptions: Vec<_> =
        representatives.iter().map(|&state| machine.description(state, n, !paper)).collect();
    let mut process = Process::default();
    for ((name, description), &state) in
        location_names(&descriptions, paper, &mut names).into_iter().zip(descriptions).zip(&representatives)
    {
        machines.meter.memory(512)?;
        let comment = (description.sentence != name).then_some(description.sentence);
        process.locations.push(Location { name, comment, ..clocks.location(machine, state) });
    }
    let mut known = FxHashSet::default();
    for (index, vertex) in graph.vertices.iter().enumerate() {
        process.locations[location_of[&vertex.state].index()].initial |= index < graph.initial;
        for edge in clocks.edges(machine, vertex.state, vertex.stay, &location_of)? {
            if known.insert(edge.clone()) {
                machines.meter.memory(1024)?;
                process.edges.push(edge);
            }
        }
    }
    process.edges.sort_by_key(|edge| edge.source);
    let translate = |condition: &Expr| clocks.condition(machine, &representatives, condition);
    let rewritten = Rewritten {
        conditions: options.conditions.iter().map(translate).collect(),
        origins: representatives.iter().map(|&state| machine.places(state).collect()).collect(),
        automaton: Automaton { clocks: clocks.clocks, processes: vec![process], ..Automaton::default() },
    };
    Ok(with_a_start(rewritten, &mut names))
}

/// One state for each location of the result, and each state's location.
fn group_states(machine: &Offsets, graph: &Graph, paper: bool) -> (Vec<State>, FxHashMap<State, LocationId>) {
    let (mut representatives, mut location_of) = (Vec::new(), FxHashMap::default());
    let mut groups: FxHashMap<(u32, Vec<i64>), LocationId> = FxHashMap::default();
    for vertex in &graph.vertices {
        let readings = machine.readings(vertex.state).into_iter().zip(&machine.network.model.clocks);
        let remembered =
            readings.filter(|(_, clock)| paper || clock.stopwatch).map(|(reading, _)| reading.offset);
        let location =
            *groups.entry((machine.discrete(vertex.state).0, remembered.collect())).or_insert_with(|| {
                representatives.push(vertex.state);
                LocationId::new(representatives.len() - 1)
            });
        location_of.insert(vertex.state, location);
    }
    (representatives, location_of)
}

impl<'m> Clocks<'m> {
    fn new(model: &'m Automaton, paper: bool, names: &mut UniqueNames) -> Self {
        let mut result = Clocks { model, clocks: Vec::new(), replacements: Vec::new(), fresh: Vec::new() };
        let mut declare = |name: &str| {
            result.clocks.push(Clock { name: names.fresh(&one_word(name)), ..Clock::default() });
            ClockId::new(result.clocks.len() - 1)
        };
        let variables = || {
            model
                .clocks
                .iter()
                .enumerate()
                .map(|(index, clock)| (model.clock_name(ClockId::new(index)), clock))
        };
        let kept: Vec<_> =
            variables().map(|(name, clock)| (!clock.stopwatch).then(|| declare(&name))).collect();
        for ((name, _), kept) in variables().zip(kept) {
            if kept.is_none() && (paper || result.fresh.is_empty()) {
                result.fresh.push(declare(&if paper { format!("x_{name}") } else { "n".to_owned() }));
            }
            result.replacements.extend(kept.or(result.fresh.last().copied()));
        }
        if result.fresh.is_empty() {
            result.fresh.push(declare("n"));
        }
        result
    }

    fn atom(&self, atom: &Atom, readings: &[Reading]) -> Expr {
        let replace = |clock: ClockId| self.replacements[clock.index()];
        let Atom { clock, minus, comparison, bound } = *atom;
        let Reading { offset, stopped } = readings[clock.index()];
        if !self.model.clocks[clock.index()].stopwatch {
            let bound = Box::new(Expr::Int(bound));
            return Expr::Clock(ClockTest {
                clock: replace(clock),
                minus: minus.map(replace),
                comparison,
                bound,
            });
        }
        match Span::solving(2 * offset, 1, comparison, 2 * bound) {
            _ if stopped => Expr::Bool(comparison.holds(offset, bound)),
            None => Expr::Bool(false),
            Some(span) => span.condition(replace(clock), Span::ALWAYS),
        }
    }

    fn formula(&self, formula: &Formula, readings: &[Reading]) -> Expr {
        match formula {
            Formula::Constant(value) => Expr::Bool(*value),
            Formula::Atom(atom) => self.atom(atom, readings),
            Formula::All(parts) => Expr::all(parts.iter().map(|part| self.formula(part, readings))),
            Formula::Any(parts) => Expr::any(parts.iter().map(|part| self.formula(part, readings))),
        }
    }

    fn location(&self, machine: &Offsets, state: State) -> Location {
        let (discrete, readings) = (machine.discrete(state).1, machine.readings(state));
        let mut atoms = Vec::new();
        // A state is only ever numbered after its invariant has held.
        let _ = machine.network.invariant(discrete, &mut atoms);
        Location {
            accepting: machine.is_accepting(state),
            urgent: machine.network.is_urgent(discrete),
            invariant: Expr::all(atoms.iter().map(|atom| self.atom(atom, &readings))),
            ..Location::default()
        }
    }

    fn edges(
        &self,
        machine: &mut Offsets,
        state: State,
        stay: Span,
        location_of: &FxHashMap<State, LocationId>,
    ) -> Answer<Vec<Edge>> {
        let readings = machine.readings(state);
        let mut found: Vec<(Expr, Vec<ClockId>, Move)> = Vec::new();
        machine.for_each_move(state, |step: &Step, taken: Move| {
            if taken.span.meet(stay).is_some() {
                found.push((
                    self.formula(&step.guard.to_formula(), &readings),
                    step.resets.iter().map(|reset| reset.clock).collect(),
                    taken,
                ));
            }
        })?;
        let edge = |(mut guard, resets, taken): (Expr, Vec<ClockId>, Move)| {
            let after = machine.readings(taken.target);
            let rebases = !resets.is_empty()
                || after.iter().zip(&readings).any(|(after, before)| after.stopped != before.stopped)
                || machine.network.is_urgent(machine.discrete(taken.target).1);
            let mut resets: Vec<ClockId> =
                resets.iter().map(|clock| self.replacements[clock.index()]).collect();
            if rebases {
                let instant = Expr::clock(self.fresh[0], Comparison::Equal, (taken.span.first / 2) as i64);
                guard = Expr::all([without_tests_of(guard, &self.fresh, taken.span), instant]);
                resets.extend(&self.fresh);
            }
            resets.sort_unstable();
            resets.dedup();
            let label = (taken.action != TAU).then_some(ActionId(taken.action));
            let (source, target) = (location_of[&state], location_of[&taken.target]);
            Edge { source, target, label, guard, resets, updates: Vec::new() }
        };
        Ok(found.into_iter().map(edge).collect())
    }

    fn condition(&self, machine: &Offsets, representatives: &[State], condition: &Expr) -> Option<Expr> {
        let case = |&state: &State| {
            let resolved = machine.network.layout.resolve(condition, machine.discrete(state).1);
            let is_known = resolved.fault.is_none() && machine.decides(state, &resolved.holds, true);
            is_known.then(|| self.formula(&resolved.holds, &machine.readings(state)))
        };
        representatives.iter().map(case).collect::<Option<_>>().and_then(by_location)
    }
}

/// The guard with the tests of the fresh clocks decided, given that they stand at `instant`.
fn without_tests_of(guard: Expr, fresh: &[ClockId], instant: Span) -> Expr {
    let decide = |part| without_tests_of(part, fresh, instant);
    match guard {
        Expr::And(parts) => Expr::all(parts.into_iter().map(decide)),
        Expr::Or(parts) => Expr::any(parts.into_iter().map(decide)),
        Expr::Clock(ClockTest { clock, comparison, ref bound, .. }) if fresh.contains(&clock) => Expr::Bool(
            matches!(**bound, Expr::Int(bound) if comparison.holds((instant.first / 2) as i64, bound)),
        ),
        other => other,
    }
}
