//! Shrinking a deterministic one-clock graph.
//!
//! Useless moves go first, then locations with equal rows become one, and then those with the same
//! future. That last stage is greedy: the result is not always the smallest automaton there is.

mod draft;
mod futures;
mod merger;

use std::rc::Rc;

use draft::Draft;
use futures::{Futures, Precision};
use merger::Merger;
use rustc_hash::FxHashMap;

use crate::Answer;
use crate::budget::Meter;
use crate::integer_reset::machine::{FOREVER, Graph, Half, Move, Span, State, TAU};
use crate::partition::{self, Arc};

/// Determinizing merges, and compares futures, only where that takes less than about a second.
const MERGING: Precision = Precision { exact_up_to: 100_000, at_most: 1_000_000 };
pub(super) const MAX_MOVES_TO_MERGE: usize = 1_000_000;
const MINIMIZING: Precision = Precision { exact_up_to: 2_000_000, at_most: u64::MAX };

/// A graph with the language of another.
pub(super) struct Reduced {
    pub(super) graph: Graph,
    /// For each vertex of the original, the one that took its place, if one did.
    pub(super) images: Vec<Option<usize>>,
    /// For each vertex, the last `n` at which one could be in any that it stands for.
    deadlines: Vec<Half>,
}

/// Merges whole locations, so that no edge is split, and keeps invariants as far as they still hold.
pub(super) fn merge(deterministic: Graph, meter: &Rc<Meter>) -> Answer<Reduced> {
    if deterministic.move_count() > MAX_MOVES_TO_MERGE {
        let images = (0..deterministic.vertices.len()).map(Some).collect();
        return Ok(Reduced { graph: deterministic, images, deadlines: Vec::new() });
    }
    let mut reduced = Reduced::merged(deterministic, meter)?;
    for (vertex, &deadline) in reduced.graph.vertices.iter_mut().zip(&reduced.deadlines) {
        vertex.stay.last = vertex.stay.last.min(deadline);
    }
    Ok(reduced)
}

/// Goes on from [`merge`] to drop every location and reset that it can, and keeps no invariant that
/// does not force a tick.
pub(super) fn minimize(deterministic: Graph, meter: &Rc<Meter>) -> Answer<Reduced> {
    let mut reduced = Reduced::merged(deterministic, meter)?;
    reduced.repeat(MINIMIZING, meter, |merger| Ok(merger.drop_locations()? | merger.drop_resets()?))?;
    Ok(reduced)
}

impl Reduced {
    fn merged(graph: Graph, meter: &Rc<Meter>) -> Answer<Reduced> {
        let mut draft = without_useless_moves(&graph, meter)?;
        let images = (0..graph.vertices.len()).map(Some).collect();
        drop(graph);
        merge_equal_rows(&mut draft, meter)?;
        let mut reduced = Reduced { graph: Graph::default(), images, deadlines: Vec::new() };
        reduced.adopt(draft, meter)?;
        reduced.repeat(MERGING, meter, |merger| merger.merge_locations())?;
        Ok(reduced)
    }

    /// Applies `step` for as long as it says that it changed something.
    fn repeat(
        &mut self,
        precision: Precision,
        meter: &Rc<Meter>,
        step: impl Fn(&mut Merger) -> Answer<bool>,
    ) -> Answer<()> {
        while let Some(futures) = Futures::of(&self.graph, precision, meter)? {
            let mut merger = Merger::new(Draft::of(&self.graph, self.deadlines.clone()), futures, meter)?;
            if !step(&mut merger)? {
                break;
            }
            self.adopt(merger.draft, meter)?;
        }
        Ok(())
    }

    /// Takes over what is still reachable in a draft of this graph.
    fn adopt(&mut self, mut draft: Draft, meter: &Rc<Meter>) -> Answer<()> {
        let (heirs, deadlines) = (std::mem::take(&mut draft.heirs), std::mem::take(&mut draft.deadlines));
        let numbers;
        (self.graph, numbers) = draft.finish(meter)?;
        self.deadlines = vec![FOREVER; self.graph.vertices.len()];
        for (number, deadline) in numbers.iter().zip(deadlines) {
            number.inspect(|&number| self.deadlines[number] = deadline);
        }
        let follow = |vertex: usize| {
            std::iter::successors(Some(vertex), |&vertex| heirs[vertex]).find_map(|vertex| numbers[vertex])
        };
        self.images.iter_mut().for_each(|image| *image = image.and_then(follow));
        Ok(())
    }
}

/// In a deterministic graph, the silent move of a row is its forced tick, and comes last.
fn tick_of(row: &[Move]) -> Option<&Move> {
    row.last().filter(|step| step.action == TAU)
}

/// Keeps an action only while acceptance is still possible after it, and a tick only if an action
/// can follow.
fn without_useless_moves(graph: &Graph, meter: &Rc<Meter>) -> Answer<Draft> {
    let deadline = |vertex: usize| match tick_of(graph.moves(vertex)) {
        Some(_) => FOREVER,
        None => graph.vertices[vertex].stay.last,
    };
    let mut draft = Draft::of(graph, (0..graph.vertices.len()).map(deadline).collect());
    let coreachable = graph.latest_to_reach(|vertex| graph.vertices[vertex].accepting, meter)?;
    for row in &mut draft.rows {
        row.retain_mut(|step| match coreachable[step.target as usize] {
            Some(last) if !step.resets => {
                step.span.meet(Span::until(last)).map(|span| step.span = span).is_some()
            }
            latest => latest.is_some(),
        });
    }
    if draft.rows.iter().any(|row| tick_of(row).is_some()) {
        let reads = |vertex: usize| draft.rows[vertex].iter().any(|step| step.action != TAU);
        let can_read = graph.latest_to_reach(reads, meter)?;
        for row in &mut draft.rows {
            row.retain(|step| step.action != TAU || can_read[step.target as usize].is_some());
        }
    }
    Ok(draft)
}

/// Merges the locations that agree in their verdict and in their moves, up to such merges. Unlike
/// comparing futures, this does not cut time into cells.
fn merge_equal_rows(draft: &mut Draft, meter: &Meter) -> Answer<()> {
    let (mut letters, mut arcs) = (FxHashMap::default(), Vec::new());
    for (source, row) in (0..).zip(&draft.rows) {
        meter.memory(64 + 40 * row.len())?;
        for step in row {
            let fresh = letters.len() as u32;
            let letter = *letters.entry((step.action, step.span, step.resets)).or_insert(fresh);
            arcs.push(Arc { source, letter, target: step.target });
        }
    }
    let verdicts: Vec<u64> = draft.vertices.iter().map(|vertex| vertex.accepting.into()).collect();
    let mut firsts = vec![None; verdicts.len()];
    for (vertex, class) in partition::classes(&verdicts, arcs, meter)?.into_iter().enumerate() {
        let first = *firsts[class as usize].get_or_insert(vertex);
        draft.heirs[vertex] = (first != vertex).then_some(first);
        draft.deadlines[first] = draft.deadlines[first].max(draft.deadlines[vertex]);
    }
    for step in draft.rows.iter_mut().flatten() {
        step.target = draft.heirs[step.target as usize].map_or(step.target, |heir| heir as State);
    }
    Ok(())
}
