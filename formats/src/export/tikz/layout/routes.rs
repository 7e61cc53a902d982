//! A bend or a direction for each arrow, and a place for its label, given where the locations are.
//!
//! Each arrow in turn takes the cheapest of a few choices, given the others, until none changes.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::geometry::{Curve, Point, Rect, Shape, point};
use super::scene::{Arrow, COLLISION, CROWDING, Path, Route, Scene};
use super::{Graph, LABEL_MARGIN, LOOP_REACH, START_LENGTH};

/// About how many nearby arrows one round may look at. In a dense graph, an arrow's choices end early.
const WORK: usize = 250_000;

/// Anticlockwise from the right, as TikZ names them.
const SIDES: [(&str, f64, f64); 8] = [
    ("right", 1.0, 0.0),
    ("above right", 1.0, 1.0),
    ("above", 0.0, 1.0),
    ("above left", -1.0, 1.0),
    ("left", -1.0, 0.0),
    ("below left", -1.0, -1.0),
    ("below", 0.0, -1.0),
    ("below right", 1.0, -1.0),
];

/// A route for each edge, and then one for each initial location.
pub(super) fn route(graph: &Graph, shapes: &[Shape], rounds: usize) -> Vec<Route> {
    let arrows = arrows(graph);
    let hull = Rect::hull(shapes.iter().map(|shape| shape.frame));
    let mut routes: Vec<Option<Route>> = vec![None; arrows.len()];
    // Loops and starts have the most freedom, so they choose last.
    let mut order: Vec<usize> = (0..arrows.len()).collect();
    order.sort_by_key(|&index| (arrows[index].source == arrows[index].target, arrows[index].label.is_some()));
    for _ in 0..rounds {
        let mut is_settled = true;
        for &index in &order {
            let old = routes[index].take();
            let others = routes.iter().flatten().collect();
            let new = Scene { shapes, hull, others, work_left: Cell::new(WORK / arrows.len()) }
                .best(&arrows[index]);
            is_settled &=
                old.is_some_and(|old| (old.path, old.time, old.side) == (new.path, new.time, new.side));
            routes[index] = Some(new);
        }
        if is_settled {
            break;
        }
    }
    routes.into_iter().flatten().collect()
}

fn arrows(graph: &Graph) -> Vec<Arrow> {
    let edges = graph.edges.iter();
    let mut arrows: Vec<Arrow> = edges
        .map(|it| Arrow { source: it.source, target: it.target, label: Some(it.label), lane: 0 })
        .collect();
    let mut bundles = BTreeMap::<[usize; 2], Vec<usize>>::new();
    graph
        .edges
        .iter()
        .enumerate()
        .for_each(|(index, edge)| bundles.entry(edge.ends()).or_default().push(index));
    for ([first, _], mut bundle) in bundles {
        bundle.sort_by_key(|&index| arrows[index].source != first);
        let lanes: &[i32] = match bundle.len() {
            1 => &[0],
            2 => &[15, -15],
            3 => &[45, 0, -30],
            _ => &[60, 10, -10, -60],
        };
        for (index, &lane) in bundle.into_iter().zip(lanes) {
            arrows[index].lane = if arrows[index].source == first { lane } else { -lane };
        }
    }
    let starts = (0..graph.nodes.len()).filter(|&node| graph.nodes[node].is_initial);
    arrows.extend(starts.map(|node| Arrow { source: node, target: node, label: None, lane: 0 }));
    arrows
}

impl Scene<'_> {
    fn best(&self, arrow: &Arrow) -> Route {
        let mut paths = self.paths(arrow);
        paths.sort_by(|first, second| first.1.total_cmp(&second.1));
        let mut best: Option<Route> = None;
        for (path, cost) in paths {
            let bound = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
            if self.passes_over(cost, bound) {
                break;
            }
            let curve = self.curve(arrow, path);
            let cost = cost + self.curve_cost(arrow, &curve, bound - cost);
            let route = Route { path, time: 0.5, side: "", curve, label: None, cost };
            best = match arrow.label {
                Some(size) => self.labelled(route, size, bound),
                None => Some(route).filter(|_| cost < bound),
            }
            .or(best);
        }
        best.expect("every arrow has a path")
    }

    /// Each with what it costs in itself.
    fn paths(&self, arrow: &Arrow) -> Vec<(Path, f64)> {
        if arrow.label.is_none() {
            return [("left", 0.0), ("above", 5.0), ("below", 9.0), ("right", 12.0)]
                .map(|(side, cost)| (Path::Start(side), cost))
                .into();
        }
        if arrow.source != arrow.target {
            let bends = [0, 10, 15, 30, 45, 60, 80].into_iter().flat_map(|bend| [bend, -bend]).skip(1);
            let cost = |bend: i32| {
                if bend == arrow.lane { 0.0 } else { 6.0 + 0.3 * f64::from((bend - arrow.lane).abs()) }
            };
            return bends.map(|bend| (Path::Bend(bend), cost(bend))).collect();
        }
        let shape = &self.shapes[arrow.source];
        let half = shape.frame.size() * 0.5;
        let looped = |(_, x, y): (&str, f64, f64)| {
            let (middle, across) = (point(x * half.x, y * half.y), point(-y, x) * 5.0);
            let angles = match (shape.is_circle, x * y == 0.0) {
                (true, _) => [20.0, -20.0].map(|turn| point(x, y).degrees() + turn),
                (false, true) => [(middle + across).degrees(), (middle - across).degrees()],
                // One end is on each side of the corner.
                (false, false) => {
                    [point(x * 12.0, 0.0), point(0.0, y * 8.0)].map(|it| (middle - it).degrees())
                }
            };
            let [out, into] = angles.map(|angle| (angle.round() as i32).rem_euclid(360));
            (Path::Loop { out, into }, if x * y != 0.0 { 22.0 } else { 4.0 * x.abs() + (1.0 - y) })
        };
        SIDES.map(looped).into()
    }

    fn curve(&self, arrow: &Arrow, path: Path) -> Curve {
        let shape = &self.shapes[arrow.source];
        match path {
            Path::Bend(bend) => Curve::bent(shape, &self.shapes[arrow.target], bend),
            Path::Loop { out, into } => Curve::looped(shape, out, into, LOOP_REACH),
            Path::Start(side) => {
                let degrees = 45.0 * SIDES.iter().position(|it| it.0 == side).unwrap_or(0) as f64;
                Curve::line(
                    shape.border(degrees) + Point::towards(degrees) * START_LENGTH,
                    shape.border(degrees),
                )
            }
        }
    }

    /// The route with the best place for its label, if it then costs less than `bound`.
    fn labelled(&self, mut route: Route, size: Point, mut bound: f64) -> Option<Route> {
        let (curve, base) = (route.curve.clone(), route.cost);
        let is_loop = matches!(route.path, Path::Loop { .. });
        let [start, end] = curve.ends();
        let bulge = curve.at(0.5) - (start + end) * 0.5;
        let times: &[f64] = if is_loop { &[0.5] } else { &[0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8] };
        for &time in times {
            let (at, heading) = (curve.at(time), curve.at(time + 0.01) - curve.at(time - 0.01));
            for (side, x, y) in SIDES {
                // A label reads best squarely beside its arrow.
                let slant = (heading.dot(point(x, y)) / heading.length() / point(x, y).length()).abs();
                let cost = base + 40.0 * (time - 0.5).abs() + 8.0 * slant + 0.3 * (1.0 - y) + 0.1 * (1.0 - x);
                let is_inside = bulge.dot(point(x, y)) < -1.0;
                let cost = if is_inside { cost + CROWDING } else { cost };
                let offset = point(x * (size.x / 2.0 + LABEL_MARGIN), y * (size.y / 2.0 + LABEL_MARGIN));
                let label = Rect::around(at + offset, size);
                if self.passes_over(cost, bound) {
                    continue;
                }
                let own = if curve.meets(&label.grown(0.5)) { COLLISION } else { 0.0 };
                let cost = cost + own + self.label_cost(&label, bound - cost - own);
                if cost < bound {
                    (route.time, route.side, route.label, route.cost, bound) =
                        (time, side, Some(label), cost, cost);
                }
            }
        }
        route.label.is_some().then_some(route)
    }
}
