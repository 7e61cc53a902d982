//! Which configurations of a deterministic graph have the same future.
//!
//! Time is cut into cells, alternately an integer and the stretch up to the next one that matters.
//! Configurations then form a finite automaton over the actions and "next cell", whose
//! Myhill-Nerode classes are their futures. With cuts at every multiple of the constants' greatest
//! common divisor that is exact. Where that grid is too fine, only the constants themselves are
//! cuts: equal classes still mean equal futures, but some equal futures go unnoticed.

use num_integer::Integer;

use super::tick_of;
use crate::Answer;
use crate::budget::Meter;
use crate::integer_reset::machine::{FOREVER, Graph, Half, TAU};
use crate::partition::{self, Arc};

/// Numbers of configurations.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// The exact grid is always used if it gives no more than this.
    pub(super) exact_up_to: u64,
    pub(super) at_most: u64,
}

const NEXT_CELL: u32 = u32::MAX;

enum Grid {
    Multiples(u64),
    /// Increasing, from 0 to one past the largest constant.
    Cuts(Vec<u64>),
}

impl Grid {
    /// Even cells are the cuts, and odd ones lie between.
    fn cell(&self, n: Half) -> u64 {
        let (index, cut) = match self {
            Grid::Multiples(step) => (n / 2 / step, n / 2 / step * step),
            Grid::Cuts(cuts) => {
                let index = cuts.partition_point(|&cut| cut <= n / 2) - 1;
                (index as u64, cuts[index])
            }
        };
        2 * index + u64::from(n != 2 * cut)
    }

    fn length(&self, cell: u64) -> u64 {
        match self {
            _ if cell.is_multiple_of(2) => 0,
            Grid::Multiples(step) => *step,
            Grid::Cuts(cuts) => {
                cuts.get(cell as usize / 2 + 1).map_or(1, |next| next - cuts[cell as usize / 2])
            }
        }
    }
}

/// A vertex's cells. Unless it ticks, its last two repeat for ever.
#[derive(Clone, Copy)]
struct Timeline {
    first_node: u64,
    first_cell: u64,
    end_cell: u64,
}

impl Timeline {
    fn node(self, cell: u64) -> u32 {
        let cell = if cell < self.end_cell { cell } else { self.end_cell - 2 + cell % 2 };
        (self.first_node + cell - self.first_cell) as u32
    }

    fn end_node(self) -> u64 {
        self.first_node.saturating_add(self.end_cell - self.first_cell)
    }
}

pub(super) struct Futures {
    grid: Grid,
    timelines: Vec<Timeline>,
    classes: Vec<u32>,
}

impl Futures {
    /// `None` if there are too many configurations.
    pub(super) fn of(graph: &Graph, precision: Precision, meter: &Meter) -> Answer<Option<Futures>> {
        let horizons = horizons(graph);
        let (exact, coarse) = grids(graph);
        let [fine, few] = [&exact, &coarse].map(|grid| timelines(graph, &horizons, grid));
        let size = |timelines: &[Timeline]| timelines.last().map_or(0, |last| last.end_node());
        let fits = size(&fine) <= precision.exact_up_to.max(2 * size(&few));
        let (grid, timelines) = if fits { (exact, fine) } else { (coarse, few) };
        if size(&timelines) > precision.at_most {
            return Ok(None);
        }
        meter.memory((size(&timelines) as usize).saturating_mul(80))?;
        let (mut colours, mut arcs) = (Vec::new(), Vec::new());
        for (vertex, &line) in timelines.iter().enumerate() {
            let tick = tick_of(graph.moves(vertex));
            for cell in line.first_cell..line.end_cell {
                colours.push(grid.length(cell));
                let target = match tick {
                    Some(tick) if cell + 1 == line.end_cell => timelines[tick.target as usize].node(0),
                    _ => line.node(cell + 1),
                };
                arcs.push(Arc { source: line.node(cell), letter: NEXT_CELL, target });
            }
            for step in graph.moves(vertex).iter().filter(|step| step.action != TAU) {
                let target = timelines[step.target as usize];
                // Acceptance rides on the action, because it says nothing of what may come later.
                let letter = 2 * step.action + u32::from(graph.vertices[step.target as usize].accepting);
                let last =
                    if step.span.last == FOREVER { line.end_cell - 1 } else { grid.cell(step.span.last) };
                let cells = grid.cell(step.span.first)..last + 1;
                meter.memory((cells.end - cells.start) as usize * 40)?;
                let arc = |cell| Arc {
                    source: line.node(cell),
                    letter,
                    target: target.node(if step.resets { 0 } else { cell }),
                };
                arcs.extend(cells.map(arc));
            }
        }
        Ok(Some(Futures { grid, timelines, classes: partition::classes(&colours, arcs, meter)? }))
    }

    /// The class of the vertex at an `n` at which one can be there, before its tick.
    pub(super) fn at(&self, vertex: usize, n: Half) -> u32 {
        self.classes[self.timelines[vertex].node(self.grid.cell(n)) as usize]
    }

    /// Every class that the vertex passes through.
    pub(super) fn all_of(&self, vertex: usize) -> &[u32] {
        let line = self.timelines[vertex];
        &self.classes[line.first_node as usize..line.end_node() as usize]
    }
}

/// The integers that bound the vertex's entry and moves.
fn constants(graph: &Graph, vertex: usize) -> impl Iterator<Item = u64> {
    let spans = graph.moves(vertex).iter().map(|step| step.span).chain([graph.vertices[vertex].stay]);
    spans
        .flat_map(|span| [Some(span.first / 2), (span.last != FOREVER).then(|| span.last.div_ceil(2))])
        .flatten()
}

fn grids(graph: &Graph) -> (Grid, Grid) {
    let cuts: rustc_hash::FxHashSet<u64> =
        (0..graph.vertices.len()).flat_map(|vertex| constants(graph, vertex)).collect();
    let mut cuts: Vec<u64> = cuts.into_iter().collect();
    cuts.sort_unstable();
    let step = cuts.iter().fold(0, |step, cut| cut.gcd(&step)).max(1);
    cuts.push(cuts[cuts.len() - 1] + step);
    (Grid::Multiples(step), Grid::Cuts(cuts))
}

/// For each vertex, the constant past which its future no longer depends on `n`.
fn horizons(graph: &Graph) -> Vec<u64> {
    let vertices = 0..graph.vertices.len();
    let mut horizons: Vec<u64> =
        vertices.clone().map(|vertex| constants(graph, vertex).max().unwrap_or(0)).collect();
    let mut sources = vec![Vec::new(); horizons.len()];
    for source in vertices.clone() {
        let unbounded = graph.moves(source).iter().filter(|step| step.span.last == FOREVER);
        unbounded.for_each(|step| sources[step.target as usize].push(source));
    }
    let mut stack: Vec<usize> = vertices.collect();
    stack.sort_by_key(|&vertex| horizons[vertex]);
    while let Some(target) = stack.pop() {
        for &source in &sources[target] {
            if horizons[source] < horizons[target] {
                horizons[source] = horizons[target];
                stack.push(source);
            }
        }
    }
    horizons
}

fn timelines(graph: &Graph, horizons: &[u64], grid: &Grid) -> Vec<Timeline> {
    let mut first_node = 0;
    let timeline = |(vertex, &horizon): (usize, &u64)| {
        let end_cell = match tick_of(graph.moves(vertex)) {
            Some(tick) => grid.cell(tick.span.first),
            None => grid.cell(2 * horizon) + 4,
        };
        let line =
            Timeline { first_node, first_cell: grid.cell(graph.vertices[vertex].stay.first), end_cell };
        first_node = line.end_node();
        line
    };
    horizons.iter().enumerate().map(timeline).collect()
}
