//! The reachable part of a machine, written out.

use std::collections::BinaryHeap;

use super::{Cached, Half, Machine, Move, Pruning, Search, Span, State, slot};
use crate::Answer;
use crate::budget::Meter;

/// Vertices are numbered in the order of discovery, and a move's target is such a number.
#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) vertices: Vec<Vertex>,
    /// The initial vertices are the first so many.
    pub(crate) initial: usize,
    moves: Vec<Move>,
    /// Where each vertex's moves end.
    ends: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub(crate) state: State,
    /// The values of `n` that runs have here. Moves are cut to it.
    pub(crate) stay: Span,
    pub(crate) accepting: bool,
}

impl Graph {
    pub(crate) fn explore<M: Machine + ?Sized>(system: &mut Cached<M>, pruning: Pruning) -> Answer<Graph> {
        let mut search = Search::new(system, pruning)?;
        while search.next(system)?.is_some() {}
        Graph::of(&search, system)
    }

    /// What a search that has run to its end has found.
    pub(crate) fn of<M: Machine + ?Sized>(search: &Search, system: &mut Cached<M>) -> Answer<Graph> {
        let mut numbers: Vec<Option<State>> = Vec::new();
        let mut states = Vec::new();
        for node in 0..search.trail.len() {
            let (state, _) = search.trail.arrival(node);
            slot(&mut numbers, state, None).get_or_insert_with(|| {
                states.push(state);
                states.len() as State - 1
            });
        }
        let mut initial = system.machine.initial()?;
        initial.sort_unstable();
        initial.dedup();
        let mut graph = Graph { initial: initial.len(), ..Graph::default() };
        for state in states {
            let (first, accepting) = (search.entry(state), system.machine.is_accepting(state));
            let row = system.row(state)?;
            let bytes = size_of::<Vertex>() + size_of_val(row.moves);
            let moves = row.moves.iter().filter_map(|step| {
                let step = step.not_before(first)?;
                Some(Move { target: numbers[step.target as usize]?, ..step })
            });
            graph.push(Vertex { state, stay: Span { first, last: row.limit }, accepting }, moves);
            system.meter.memory(bytes)?;
        }
        Ok(graph)
    }

    pub(crate) fn push(&mut self, vertex: Vertex, moves: impl IntoIterator<Item = Move>) {
        self.vertices.push(vertex);
        self.moves.extend(moves);
        self.ends.push(self.moves.len());
    }

    pub(crate) fn move_count(&self) -> usize {
        self.moves.len()
    }

    pub(crate) fn moves(&self, vertex: usize) -> &[Move] {
        let start = vertex.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.moves[start..self.ends[vertex]]
    }

    /// For each vertex, the latest `n` from which a run can get to one that is a goal.
    pub(crate) fn latest_to_reach(
        &self,
        is_goal: impl Fn(usize) -> bool,
        meter: &Meter,
    ) -> Answer<Vec<Option<Half>>> {
        meter.memory(48 * self.vertices.len() + 16 * self.moves.len())?;
        let mut incoming: Vec<(State, u32, &Move)> = Vec::with_capacity(self.moves.len());
        let mut latest = vec![None; self.vertices.len()];
        let mut queue = BinaryHeap::new();
        for (source, vertex) in self.vertices.iter().enumerate() {
            incoming.extend(self.moves(source).iter().map(|step| (step.target, source as u32, step)));
            if is_goal(source) {
                latest[source] = Some(vertex.stay.last);
                queue.push((vertex.stay.last, source as State));
            }
        }
        incoming.sort_unstable_by_key(|&(target, ..)| target);
        while let Some((deadline, target)) = queue.pop() {
            if latest[target as usize] != Some(deadline) {
                continue;
            }
            let first = incoming.partition_point(|entry| entry.0 < target);
            for &(_, source, step) in incoming[first..].iter().take_while(|entry| entry.0 == target) {
                meter.work(1)?;
                let last = if step.resets { step.span.last } else { step.span.last.min(deadline) };
                if last >= step.span.first && latest[source as usize] < Some(last) {
                    latest[source as usize] = Some(last);
                    queue.push((last, source));
                }
            }
        }
        Ok(latest)
    }
}
