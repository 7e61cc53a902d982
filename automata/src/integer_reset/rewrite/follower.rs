//! The deterministic form of a requirement.
//!
//! [`Form::Deterministic`](super::Form) keeps the language only, and so may drop or move a deadline. Here
//! no set is thinned, and two locations become one only if they agree in their invariants and all their moves.

use rustc_hash::FxHashMap;

use super::{Construction, RewriteOptions, one_clock};
use crate::budget::Meter;
use crate::integer_reset::machine::{Cached, Graph, Move, Pruning, Purpose, Vertex};
use crate::integer_reset::machines::Machines;
use crate::partition::{self, Arc};
use crate::{ActionId, Answer, Automaton, Budget, Expr, System};

/// Every location of `requirement` accepts.
pub(crate) fn follower(requirement: &System, budget: &Budget) -> Answer<Automaton> {
    let mut machines = Machines::for_a_question_on(requirement, budget);
    let sets = machines.subsets(requirement, Purpose::Determinize { tidy: false })?;
    let mut rows: Cached = Cached::new(Box::new(sets), &machines.meter);
    let graph = merged(&Graph::explore(&mut rows, Pruning::Later)?, &machines.meter)?;
    let construction = Construction { machine: rows.machine, graph, images: Vec::new(), is_reduced: true };
    let mut rewritten =
        one_clock::write(&construction, requirement, false, &RewriteOptions::default(), &machines)?;
    one_clock::drop_unread_clock(&mut rewritten);
    let mut automaton = rewritten.automaton;
    // Only the empty set does not accept. It is the start if no run has one.
    for location in automaton.processes[0].locations.iter_mut().filter(|location| !location.accepting) {
        location.invariant = Expr::Bool(false);
    }
    machines.names.truncate(machines.alphabet.len());
    automaton.actions = machines.names;
    automaton.declared_alphabet = machines.alphabet.into_iter().map(ActionId).collect();
    Ok(automaton)
}

fn merged(graph: &Graph, meter: &Meter) -> Answer<Graph> {
    let (mut letters, mut arcs) = (FxHashMap::default(), Vec::new());
    for source in 0..graph.vertices.len() {
        meter.memory(128 + 80 * graph.moves(source).len())?;
        for step in graph.moves(source) {
            let fresh = letters.len() as u32;
            let letter = *letters.entry((step.action, step.span, step.resets)).or_insert(fresh);
            arcs.push(Arc { source: source as u32, letter, target: step.target });
        }
    }
    let limits = Vec::from_iter(graph.vertices.iter().map(|vertex| vertex.stay.last));
    let classes = partition::classes(&limits, arcs, meter)?;
    // For each class in the order of discovery: its first vertex, with the earliest entry of any.
    let (mut numbers, mut kept) = (vec![None; classes.len()], Vec::<(usize, Vertex)>::new());
    let mut images = Vec::new();
    for (index, (&class, vertex)) in classes.iter().zip(&graph.vertices).enumerate() {
        let number = *numbers[class as usize].get_or_insert_with(|| {
            kept.push((index, *vertex));
            kept.len() - 1
        });
        let entry = &mut kept[number].1.stay.first;
        *entry = vertex.stay.first.min(*entry);
        images.push(number as u32);
    }
    let mut result = Graph::default();
    result.initial = graph.initial;
    for (index, vertex) in kept {
        let moves = graph.moves(index).iter();
        result.push(vertex, moves.map(|step| Move { target: images[step.target as usize], ..*step }));
    }
    Ok(result)
}
