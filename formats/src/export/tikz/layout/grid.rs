//! Locations on a grid, by seeded annealing: short edges that cross neither each other nor locations.

use std::collections::BTreeMap;

use super::Graph;
use super::geometry::{Point, cross, point};

const CROSSING: f64 = 2.0;
const THROUGH_LOCATION: f64 = 1.5;
/// About how many pairs of parts one annealing may compare.
const WORK: usize = 20_000_000;

/// Columns count in halves, so that a location can stand between two of the next row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cell {
    pub(super) column: i32,
    pub(super) row: i32,
}

impl Cell {
    fn point(self) -> Point {
        point(f64::from(self.column) / 2.0, f64::from(self.row))
    }
}

/// All the edges between two locations.
struct Link {
    ends: [usize; 2],
    edges: usize,
}

pub(super) struct Grid<'a> {
    graph: &'a Graph,
    links: Vec<Link>,
    /// For each location, the links that end there.
    incident: Vec<Vec<usize>>,
}

impl Grid<'_> {
    pub(super) fn new(graph: &Graph) -> Grid<'_> {
        let mut counts = BTreeMap::<[usize; 2], usize>::new();
        for edge in graph.edges.iter().filter(|edge| edge.source != edge.target) {
            *counts.entry(edge.ends()).or_default() += 1;
        }
        let links = Vec::from_iter(counts.into_iter().map(|(ends, edges)| Link { ends, edges }));
        let mut incident = vec![Vec::new(); graph.nodes.len()];
        for (index, link) in links.iter().enumerate() {
            link.ends.iter().for_each(|&end| incident[end].push(index));
        }
        Grid { graph, links, incident }
    }

    /// A cell for each location, in at most `columns` whole columns. Without `heat`, no move makes it worse.
    pub(super) fn place(&self, columns: usize, heat: f64, seed: u64) -> Vec<Cell> {
        let (count, mut cells) = (self.graph.nodes.len(), self.snake(columns));
        let (width, height) = (2 * columns as i32 - 1, count.div_ceil(columns) as i32 + 2);
        let work_of_move = (count + self.links.len()) * (4 + 8 * self.links.len() / count);
        let moves = (60 * count * count).min(WORK / work_of_move);
        // Annealing tries random moves. The seed is fixed, so a model always gives the same figure.
        let mut random = fastrand::Rng::with_seed(seed);
        for step in 0..moves {
            let node = random.u32(..count as u32) as usize;
            let links = &self.incident[node];
            let beside = links.get(random.u32(..=links.len() as u32) as usize);
            let near = cells[beside.map_or(node, |&link| self.links[link].ends[usize::from(random.bool())])];
            let (from, to) = (
                cells[node],
                Cell {
                    column: (near.column + random.i32(-3..=3)).clamp(0, width - 1),
                    row: (near.row + random.i32(-1..=1)).clamp(-1, height - 2),
                },
            );
            let is_in_the_way = |&other: &usize| {
                other != node && cells[other].row == to.row && (cells[other].column - to.column).abs() < 2
            };
            let other = (0..count).find(is_in_the_way);
            if from == to || other.is_some_and(|other| cells[other] != to) {
                continue;
            }
            let cost =
                |cells: &[Cell]| self.cost_at(cells, node) + other.map_or(0.0, |it| self.cost_at(cells, it));
            let put = |cells: &mut [Cell], own: Cell, others: Cell| {
                cells[node] = own;
                other.into_iter().for_each(|other| cells[other] = others);
            };
            let before = cost(&cells);
            put(&mut cells, to, from);
            let temperature = heat * (1.0 - 1.2 * step as f64 / moves as f64).max(0.0).powi(2);
            if cost(&cells) - before >= -temperature * random.f64().max(1e-9).ln() - 1e-9 {
                put(&mut cells, from, to);
            }
        }
        self.turned_to_start(cells)
    }

    /// How untidy the placement is.
    pub(super) fn cost(&self, cells: &[Cell]) -> f64 {
        (0..cells.len()).map(|node| self.cost_at(cells, node)).sum::<f64>() / 2.0
    }

    /// Depth first from the initial locations, along rows that alternate in direction.
    fn snake(&self, columns: usize) -> Vec<Cell> {
        let nodes = &self.graph.nodes;
        let mut targets = vec![Vec::new(); nodes.len()];
        self.graph.edges.iter().rev().for_each(|edge| targets[edge.source].push(edge.target));
        let mut stack: Vec<usize> = (0..nodes.len()).rev().collect();
        stack.sort_by_key(|&node| nodes[node].is_initial);
        let (mut cells, mut placed) = (vec![None; nodes.len()], 0);
        while let Some(node) = stack.pop() {
            if cells[node].is_none() {
                let (row, step) = (placed / columns, placed % columns);
                let column = if row % 2 == 0 { step } else { columns - 1 - step };
                cells[node] = Some(Cell { column: 2 * column as i32, row: row as i32 });
                placed += 1;
                stack.extend(&targets[node]);
            }
        }
        cells.into_iter().flatten().collect()
    }

    /// Mirrored so that the start is towards the top left, and moved to the origin.
    fn turned_to_start(&self, mut cells: Vec<Cell>) -> Vec<Cell> {
        let start = self.graph.nodes.iter().position(|node| node.is_initial).unwrap_or(0);
        let axes: [fn(&mut Cell) -> &mut i32; 2] = [|cell| &mut cell.column, |cell| &mut cell.row];
        for axis in axes {
            let values: Vec<i32> = cells.iter_mut().map(|cell| *axis(cell)).collect();
            let (low, high) =
                values.iter().fold((i32::MAX, i32::MIN), |(low, high), &it| (low.min(it), high.max(it)));
            let is_mirrored = 2 * values[start] > low + high;
            for (cell, value) in cells.iter_mut().zip(values) {
                *axis(cell) = if is_mirrored { high - value } else { value - low };
            }
        }
        cells
    }

    /// The part of the cost that depends on where this location is.
    fn cost_at(&self, cells: &[Cell], node: usize) -> f64 {
        let segment = |link: &Link| (cells[link.ends[0]].point(), cells[link.ends[1]].point());
        let blocks = |node: usize, link: &Link, (from, to): (Point, Point)| {
            let at = cells[node].point();
            (at.x - from.x) * (at.x - to.x) <= 0.0
                && (at.y - from.y) * (at.y - to.y) <= 0.0
                && !link.ends.contains(&node)
                && at.distance_to_segment(from, to) < 0.3
        };
        let mut cost =
            THROUGH_LOCATION * self.links.iter().filter(|it| blocks(node, it, segment(it))).count() as f64;
        for link in self.incident[node].iter().map(|&link| &self.links[link]) {
            let (from, to) = segment(link);
            // Labels are wide, so those of parallel edges fit best above each other.
            let length = point(to.x - from.x, (to.y - from.y) * (0.9 + 0.15 * link.edges as f64)).length();
            let is_slanted = from.x != to.x && from.y != to.y;
            let crossed = self.links.iter().map(segment).filter(|other| cross(from, to, other.0, other.1));
            cost += length + 0.1 * length * length + if is_slanted { 0.3 } else { 0.0 };
            cost += CROSSING * crossed.count() as f64;
            cost +=
                THROUGH_LOCATION * (0..cells.len()).filter(|&it| blocks(it, link, (from, to))).count() as f64;
        }
        let pull = if self.graph.nodes[node].is_initial { 0.12 } else { 0.002 };
        cost + pull * (cells[node].point().x + 0.5 * cells[node].point().y)
    }
}
