//! A graph of a machine, written as an automaton.

use super::naming::location_names;
use super::{Construction, RewriteOptions, Rewritten};
use crate::integer_reset::machine::{Action, Description, Graph, Landmark, Move, Span, Spans, State, TAU};
use crate::integer_reset::machines::Machines;
use crate::{
    ActionId, Answer, Automaton, Clock, ClockId, ClockTest, Comparison, Edge, Expr, Location, LocationId,
    LocationRef, Process, System, UniqueNames,
};

pub(super) const CLOCK: ClockId = ClockId(0);

/// Moves that agree in this become one edge.
pub(super) fn edge_key(step: &Move) -> (Action, State, bool) {
    (step.action, step.target, step.resets)
}

/// The result has a clock, and no conditions yet.
pub(super) fn write(
    construction: &Construction,
    source: &System,
    paper: bool,
    options: &RewriteOptions,
    machines: &Machines,
) -> Answer<Rewritten> {
    let Construction { machine, graph, .. } = construction;
    let mut names = UniqueNames::from_iter(&options.taken_names);
    // Comments give the source's variables in terms of the clock, so it should not be called as one of them.
    let model = source.automaton().filter(|_| !paper);
    let wanted = model.map_or("n", |model| unused_name(model, &names));
    let clock = Clock { name: names.fresh(wanted), ..Clock::default() };
    let (mut descriptions, mut process) = (Vec::new(), Process::default());
    for (index, vertex) in graph.vertices.iter().enumerate() {
        let mut description = machine.describe(vertex.state, &clock.name);
        machines.meter.memory(512 + description.sentence.len() + 256 * graph.moves(index).len())?;
        let landmarks = Landmarks::new(std::mem::take(&mut description.landmarks));
        process.edges.extend(edges(graph, index, &landmarks));
        process.locations.push(Location {
            initial: index < graph.initial,
            accepting: vertex.accepting,
            invariant: landmarks.spell(&invariant(vertex.stay), None),
            ..Location::default()
        });
        descriptions.push(description);
    }
    let named = location_names(&descriptions, paper, &mut names);
    for ((location, name), Description { sentence, .. }) in
        process.locations.iter_mut().zip(named).zip(descriptions)
    {
        location.comment = match construction.is_reduced {
            true if graph.move_count() == 0 && !location.accepting => Some("no word is accepted".to_owned()),
            true => (sentence != name).then(|| format!("like {sentence}")),
            false => (sentence != name).then_some(sentence),
        };
        location.name = name;
    }
    let automaton = Automaton { clocks: vec![clock], processes: vec![process], ..Automaton::default() };
    Ok(with_a_start(
        Rewritten { automaton, conditions: Vec::new(), origins: origins(construction) },
        &mut names,
    ))
}

/// A short name for a new clock.
fn unused_name(model: &Automaton, taken: &UniqueNames) -> &'static str {
    let is_integer = |name: &str| model.ints.iter().any(|variable| variable.name == name);
    ["n", "t", "c"].into_iter().find(|name| !taken.contains(name) && !is_integer(name)).unwrap_or("n")
}

pub(super) fn drop_unread_clock(Rewritten { automaton, conditions, .. }: &mut Rewritten) {
    if !automaton.conditions().chain(conditions.iter().flatten()).any(Expr::has_clocks) {
        automaton.clocks.clear();
    }
}

/// The source's constants that bounds in one location may have come from, by value.
struct Landmarks(Vec<Landmark>);

impl Landmarks {
    fn new(mut landmarks: Vec<Landmark>) -> Landmarks {
        landmarks.sort_by_key(|landmark| landmark.value);
        Landmarks(landmarks)
    }

    /// Writes each bound as the source does. The source's test on the same action is the best witness
    /// of where a bound came from, and only that may have moved by an offset.
    fn spell(&self, condition: &Expr, action: Option<Action>) -> Expr {
        condition.map_clock_tests(true, &mut |test, _| {
            let Expr::Int(value @ 1..) = *test.bound else { return Expr::Clock(test.clone()) };
            let from_value = &self.0[self.0.partition_point(|landmark| landmark.value < value)..];
            let equal = from_value.iter().take_while(|landmark| landmark.value == value);
            let best = equal.filter(|landmark| landmark.offset == 0 || landmark.action == action).min_by_key(
                |landmark| (landmark.offset > 0, landmark.action != action, landmark.action.is_some()),
            );
            let bound =
                best.map_or(Expr::Int(value), |landmark| landmark.constant.clone().plus(-landmark.offset));
            Expr::Clock(ClockTest { bound: Box::new(bound), ..test.clone() })
        })
    }
}

/// An automaton needs an initial location even where no run can start.
pub(super) fn with_a_start(mut rewritten: Rewritten, names: &mut UniqueNames) -> Rewritten {
    let locations = &mut rewritten.automaton.processes[0].locations;
    if locations.is_empty() {
        let comment = Some("no run can start".to_owned());
        locations.push(Location {
            name: names.fresh("Stuck"),
            initial: true,
            comment,
            ..Location::default()
        });
        rewritten.origins.push(Vec::new());
    }
    rewritten
}

fn invariant(stay: Span) -> Expr {
    match stay.last {
        0 => Expr::clock(CLOCK, Comparison::AtMost, 0),
        last => Span::until(last).condition(CLOCK, Span::ALWAYS),
    }
}

/// The vertex's edges in the order of time, with those that differ only in their action together.
fn edges(graph: &Graph, source: usize, landmarks: &Landmarks) -> Vec<Edge> {
    let mut moves = graph.moves(source).to_vec();
    moves.sort_unstable_by_key(edge_key);
    let groups = moves.chunk_by(|a, b| edge_key(a) == edge_key(b));
    let mut merged: Vec<(Spans, &Move)> =
        groups.map(|group| (group.iter().map(|step| step.span).collect(), &group[0])).collect();
    merged.sort_by(|(a_spans, a), (b_spans, b)| {
        let order = |step: &Move| (step.target, step.resets, step.action);
        (a_spans.as_slice(), order(a)).cmp(&(b_spans.as_slice(), order(b)))
    });
    let edge = |(spans, step): (Spans, &Move)| {
        // A reset spells its instant out, so that the edge alone shows that it keeps the promise.
        let known = if step.resets { Span::ALWAYS } else { graph.vertices[source].stay };
        Edge {
            source: LocationId::new(source),
            target: LocationId(step.target),
            label: (step.action != TAU).then_some(ActionId(step.action)),
            guard: landmarks.spell(&spans.condition(CLOCK, known), Some(step.action)),
            resets: if step.resets { vec![CLOCK] } else { Vec::new() },
            updates: Vec::new(),
        }
    };
    merged.into_iter().map(edge).collect()
}

fn origins(construction: &Construction) -> Vec<Vec<LocationRef>> {
    let mut origins = vec![Vec::new(); construction.graph.vertices.len()];
    for &(state, location) in &construction.images {
        let known = &mut origins[location];
        construction.machine.origins(state, known);
        known.sort_unstable();
        known.dedup();
        known.shrink_to_fit();
    }
    origins
}
