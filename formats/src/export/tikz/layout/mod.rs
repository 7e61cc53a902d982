//! Where the locations, arrows and labels of one process go.
//!
//! A few placements on a grid are each routed at a few spacings, and the smallest tidy result wins. The number
//! of tries depends on the size of the graph alone, so the result is the same on every run.

mod geometry;
mod grid;
mod routes;
mod scene;

use self::geometry::Shape;
pub(super) use self::geometry::{Point, Rect, point};
use self::grid::{Cell, Grid};
use self::scene::COLLISION;
pub(super) use self::scene::{Path, Route};

/// In points, as all lengths are.
pub(super) const CENTIMETRE: f64 = 28.452_756;
/// The text width of a paper, roughly.
pub(super) const PAGE_WIDTH: f64 = 15.0 * CENTIMETRE;
/// TeX's largest length is 575 cm, and TikZ needs some of that for its arithmetic.
pub(super) const MAX_LENGTH: f64 = 400.0 * CENTIMETRE;
/// Around the text of a label.
pub(super) const LABEL_MARGIN: f64 = 2.5;
/// From a location to the control points of a loop.
pub(super) const LOOP_REACH: f64 = 24.0;
/// Of the arrow into an initial location.
pub(super) const START_LENGTH: f64 = 14.0;
/// The most arrows between two locations, or from one to itself.
pub(super) const MAX_PARALLEL: usize = 4;

pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) has_circles: bool,
}

pub(super) struct Node {
    pub(super) size: Point,
    pub(super) is_initial: bool,
}

pub(super) struct Edge {
    pub(super) source: usize,
    pub(super) target: usize,
    /// The size of its text.
    pub(super) label: Point,
}

impl Edge {
    fn ends(&self) -> [usize; 2] {
        [self.source.min(self.target), self.source.max(self.target)]
    }
}

pub(super) struct Layout {
    pub(super) shapes: Vec<Shape>,
    /// One for each edge, and then one for each initial location.
    pub(super) routes: Vec<Route>,
    pub(super) bounds: Rect,
    /// How many arrows cover something, or have a label that does.
    pub(super) collisions: usize,
    cost: f64,
}

/// A placement at a spacing.
#[derive(Clone, Copy)]
struct Plan<'a> {
    cells: &'a [Cell],
    untidiness: f64,
    /// From one column, and one row, to the next.
    pitch: Point,
}

/// How much is tried.
struct Effort {
    placements: usize,
    /// Factors for the least spacing, across and down.
    stretches: &'static [f64],
    /// How often each arrow may change its route.
    rounds: usize,
    /// How often the spacing may grow while something overlaps.
    widenings: usize,
}

impl Effort {
    /// `parts` counts the locations and edges of one graph, and `total` those of the whole figure.
    fn new(parts: usize, total: usize) -> Effort {
        match parts.max(total / 12) {
            ..=24 => Effort { placements: 8, stretches: &[1.0, 1.2, 1.45, 1.8], rounds: 3, widenings: 7 },
            25..=60 => Effort { placements: 2, stretches: &[1.1, 1.45], rounds: 3, widenings: 7 },
            61..=300 => Effort { placements: 1, stretches: &[1.2], rounds: 3, widenings: 5 },
            _ => Effort { placements: 1, stretches: &[1.2], rounds: 2, widenings: 2 },
        }
    }
}

/// `total` counts the locations and edges of the whole figure.
pub(super) fn layout(graph: &Graph, total: usize) -> Layout {
    let effort = Effort::new(graph.nodes.len() + graph.edges.len(), total);
    let placements = placements(graph, effort.placements);
    let mut best: Option<(Plan, Layout)> = None;
    for (cells, untidiness) in &placements {
        let least = least_pitch(graph, cells);
        for (across, down) in
            effort.stretches.iter().flat_map(|x| effort.stretches.iter().map(move |y| (x, y)))
        {
            let plan = Plan {
                cells,
                untidiness: *untidiness,
                pitch: point(least.x * across, least.y * down.powf(1.4)),
            };
            let bound = best.as_ref().map_or(f64::INFINITY, |best| best.1.cost);
            if plan.cost(&Rect::hull(plan.shapes(graph).iter().map(|shape| shape.frame))) < bound {
                best =
                    Some((plan, plan.routed(graph, effort.rounds))).filter(|new| new.1.cost < bound).or(best);
            }
        }
    }
    let (mut plan, mut best) = best.expect("every graph has a placement");
    for _ in 0..effort.widenings {
        if best.collisions == 0 {
            break;
        }
        plan.pitch = point(plan.pitch.x * 1.2, plan.pitch.y * 1.35);
        let wider = plan.routed(graph, effort.rounds);
        if wider.collisions < best.collisions && wider.bounds.size().length() < MAX_LENGTH {
            best = wider;
        }
    }
    best
}

/// The tidiest placements, each with its cost.
fn placements(graph: &Graph, count: usize) -> Vec<(Vec<Cell>, f64)> {
    if graph.nodes.is_empty() {
        return vec![(Vec::new(), 0.0)];
    }
    let (grid, square) = (Grid::new(graph), (graph.nodes.len() as f64).sqrt().ceil() as usize);
    let mut placements: Vec<(Vec<Cell>, f64)> = Vec::new();
    for columns in [square, square + 1, square.max(3) - 1, square + 2].into_iter().take(count) {
        for (seed, heat) in [(0, 0.0), (1, 1.0), (2, 1.0)].into_iter().take(count + 1) {
            let cells = grid.place(columns, heat, seed);
            if placements.iter().all(|known| known.0 != cells) {
                let cost = grid.cost(&cells);
                placements.push((cells, cost));
            }
        }
    }
    placements.sort_by(|first, second| first.1.total_cmp(&second.1));
    placements.truncate(count);
    placements
}

/// The spacing that keeps locations apart, and leaves room for the labels along rows and columns.
fn least_pitch(graph: &Graph, cells: &[Cell]) -> Point {
    const SHORTEST_ARROW: f64 = 28.0;
    let tallest = graph.nodes.iter().map(|node| node.size.y).fold(0.0, f64::max);
    let mut pitch = point(2.0 * SHORTEST_ARROW, tallest + SHORTEST_ARROW);
    let mut make_room = |first: usize, second: usize, room: Point| {
        let (columns, rows) =
            (cells[first].column - cells[second].column, cells[first].row - cells[second].row);
        let needed = (graph.nodes[first].size + graph.nodes[second].size) * 0.5 + room;
        if rows == 0 && columns != 0 {
            pitch.x = pitch.x.max(needed.x * 2.0 / f64::from(columns.abs()));
        } else if rows != 0 && columns == 0 {
            pitch.y = pitch.y.max(needed.y / f64::from(rows.abs()));
        }
    };
    for first in 0..cells.len() {
        (0..first).for_each(|second| make_room(first, second, point(SHORTEST_ARROW, 0.0)));
    }
    graph.edges.iter().for_each(|edge| make_room(edge.source, edge.target, edge.label + point(10.0, 10.0)));
    pitch
}

impl Plan<'_> {
    /// At whole millimetres, which are easy to edit.
    fn shapes(&self, graph: &Graph) -> Vec<Shape> {
        let rounded = |length: f64| (length / CENTIMETRE * 10.0).ceil() * CENTIMETRE / 10.0;
        let (across, down) = (rounded(self.pitch.x / 2.0), rounded(self.pitch.y));
        let shape = |(cell, node): (&Cell, &Node)| Shape {
            frame: Rect::around(
                point(f64::from(cell.column) * across, f64::from(-cell.row) * down),
                node.size,
            ),
            is_circle: graph.has_circles,
        };
        self.cells.iter().zip(&graph.nodes).map(shape).collect()
    }

    fn cost(&self, bounds: &Rect) -> f64 {
        let size = bounds.size();
        8.0 * self.untidiness + 0.12 * size.x + 0.22 * size.y + 0.8 * (size.x - 0.9 * PAGE_WIDTH).max(0.0)
    }

    fn routed(&self, graph: &Graph, rounds: usize) -> Layout {
        let shapes = self.shapes(graph);
        let routes = routes::route(graph, &shapes, rounds);
        let arrows = routes.iter().flat_map(|route| {
            [Some(route.curve.reserved()), route.label.map(|label| label.grown(LABEL_MARGIN))]
        });
        let bounds = Rect::hull(shapes.iter().map(|shape| shape.frame).chain(arrows.flatten()));
        let cost = self.cost(&bounds) + routes.iter().map(|route| route.cost).sum::<f64>();
        let collisions = routes.iter().filter(|route| route.cost >= COLLISION).count();
        Layout { shapes, routes, bounds, collisions, cost }
    }
}
