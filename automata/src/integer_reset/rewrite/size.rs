//! The size of a one-clock form.

use std::collections::VecDeque;

use super::Size;
use super::minimize::MAX_MOVES_TO_MERGE;
use super::one_clock::edge_key;
use super::thin_sets::SetRows;
use crate::Answer;
use crate::budget::Meter;
use crate::integer_reset::machine::{Action, FOREVER, Graph, Half, Machine, Move, Search, State, slot};

pub(super) fn of_graph(graph: &Graph) -> Size {
    let mut keys = Vec::new();
    let edges = (0..graph.vertices.len()).map(|vertex| count_edges(graph.moves(vertex), &mut keys)).sum();
    Size { locations: graph.vertices.len().max(1), edges }
}

/// What [`of_graph`] gives for the machine's graph. No row is kept, and rows are most of a graph.
pub(super) fn of_machine(machine: &mut dyn Machine, paper: bool, meter: &Meter) -> Answer<Size> {
    // For each state, its earliest entry and the edges that it has from then on.
    let mut states: Vec<(Half, usize)> = Vec::new();
    let mut queue: VecDeque<(State, Half)> = VecDeque::new();
    let mut arrivals: Vec<(State, Half)> = machine.initial()?.into_iter().map(|state| (state, 0)).collect();
    let (mut moves, mut keys) = (Vec::new(), Vec::new());
    loop {
        for (state, entry) in arrivals.drain(..) {
            let known = &mut slot(&mut states, state, (FOREVER, 0)).0;
            if entry < *known {
                *known = entry;
                queue.push_back((state, entry));
                meter.memory(32)?;
            }
        }
        let Some((state, entry)) = queue.pop_front() else { break };
        if states[state as usize].0 == entry {
            moves.clear();
            machine.row(state, &mut moves)?;
            meter.work(moves.len())?;
            if entry > 0 {
                moves.retain(|step| step.span.last >= entry);
            }
            states[state as usize].1 = count_edges(&moves, &mut keys);
            let arrival = |step: &Move| if step.resets { 0 } else { step.span.first.max(entry) };
            if paper {
                arrivals.extend(keys.iter().map(|&(_, target, _)| (target, 0)));
            } else {
                arrivals.extend(moves.iter().map(|step| (step.target, arrival(step))));
            }
        }
    }
    let locations = states.iter().filter(|state| state.0 != FOREVER).count().max(1);
    Ok(Size { locations, edges: states.iter().map(|state| state.1).sum() })
}

/// Counts during a search of sets, so that a graph which is too large to merge need not be built.
#[derive(Default)]
pub(super) struct Tally {
    /// For each state, its moves and its edges since its earliest entry.
    counts: Vec<(u32, u32)>,
    moves: Vec<Move>,
    keys: Vec<(Action, State, bool)>,
}

impl Tally {
    /// How many moves the search keeps. The rows of a graph that is merged mostly fit.
    pub(super) const KEPT_MOVES: usize = 2 * MAX_MOVES_TO_MERGE;

    pub(super) fn add(&mut self, rows: &mut SetRows, state: State, entry: Half) -> Answer<()> {
        self.moves.clear();
        self.moves.extend(rows.row(state)?.moves.iter().filter_map(|step| step.not_before(entry)));
        let edges = count_edges(&self.moves, &mut self.keys);
        *slot(&mut self.counts, state, (0, 0)) = (self.moves.len() as u32, edges as u32);
        rows.meter.memory(size_of::<(u32, u32)>())
    }

    pub(super) fn unless_merged(&self, search: &Search) -> Option<Size> {
        let (mut size, mut moves) = (Size { locations: 0, edges: 0 }, 0);
        for (_, count) in (0..).zip(&self.counts).filter(|(state, _)| search.entry(*state) != FOREVER) {
            size = Size { locations: size.locations + 1, edges: size.edges + count.1 as usize };
            moves += count.0 as usize;
        }
        (moves > MAX_MOVES_TO_MERGE).then_some(size)
    }
}

/// Leaves each edge in `keys` once.
fn count_edges(moves: &[Move], keys: &mut Vec<(Action, State, bool)>) -> usize {
    keys.clear();
    keys.extend(moves.iter().map(edge_key));
    // Repeats are mostly neighbours, and dropping those first leaves little to sort.
    keys.dedup();
    keys.sort_unstable();
    keys.dedup();
    keys.len()
}
