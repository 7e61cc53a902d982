//! What it costs to draw an arrow or a label among the others.

use std::cell::Cell;

use super::geometry::{Curve, Point, Rect, Shape};

/// The cost of something that covers something else. All other costs are matters of taste.
pub(super) const COLLISION: f64 = 1000.0;
const CROSSING: f64 = 40.0;
/// Two arrows that meet a location at one point.
const SHARED_END: f64 = 30.0;
/// A label so close to another arrow or label that it could belong there.
pub(super) const CROWDING: f64 = 14.0;
/// How close that is, in points.
const NEAR: f64 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Path {
    /// Degrees to the left.
    Bend(i32),
    Loop {
        out: i32,
        into: i32,
    },
    /// The arrow that marks an initial location, on this side of it.
    Start(&'static str),
}

#[derive(Clone)]
pub(crate) struct Route {
    pub(crate) path: Path,
    /// How far along the arrow its label is, and on which side of that point.
    pub(crate) time: f64,
    pub(crate) side: &'static str,
    pub(crate) curve: Curve,
    pub(super) label: Option<Rect>,
    pub(super) cost: f64,
}

pub(super) struct Arrow {
    pub(super) source: usize,
    pub(super) target: usize,
    /// The size of its text. The arrow into an initial location has none.
    pub(super) label: Option<Point>,
    /// The bend that spreads it evenly among the arrows between the same locations.
    pub(super) lane: i32,
}

/// What an arrow has to keep clear of.
pub(super) struct Scene<'a> {
    pub(super) shapes: &'a [Shape],
    pub(super) hull: Rect,
    pub(super) others: Vec<&'a Route>,
    pub(super) work_left: Cell<usize>,
}

impl Scene<'_> {
    /// The arrows that come near the area, or whose labels do.
    fn near(&self, area: Rect) -> impl Iterator<Item = &&Route> {
        let is_near =
            move |it: &&&Route| it.curve.bounds.meets(&area) || it.label.is_some_and(|it| it.meets(&area));
        self.others.iter().filter(is_near).inspect(|_| self.work_left.update(|left| left.saturating_sub(1)))
    }

    /// Whether a choice of this cost is not worth a look, given the best so far.
    pub(super) fn passes_over(&self, cost: f64, bound: f64) -> bool {
        cost >= bound || bound.is_finite() && self.work_left.get() == 0
    }

    /// The count stops once it has reached `bound`.
    pub(super) fn curve_cost(&self, arrow: &Arrow, curve: &Curve, bound: f64) -> f64 {
        let (mut cost, reach) = (0.0, curve.bounds.grown(6.0));
        for (node, shape) in self.shapes.iter().enumerate().filter(|it| it.1.frame.meets(&reach)) {
            if node != arrow.source && node != arrow.target && curve.meets(&shape.frame.grown(4.0)) {
                cost += COLLISION;
            }
        }
        for other in self.near(curve.bounds.grown(NEAR)) {
            if cost >= bound {
                break;
            }
            cost += other.label.map_or(0.0, |label| label_against_curve(&label, curve));
            if !other.curve.bounds.meets(&reach) {
                continue;
            }
            let is_short = [arrow.source == arrow.target, !matches!(other.path, Path::Bend(_))];
            // The arrow into an initial location would fit inside a loop.
            let gap = if is_short == [true; 2] { 6.0 } else { 2.0 };
            if curve.runs_along(&other.curve, gap) || other.curve.runs_along(curve, gap) {
                cost += COLLISION;
            } else if curve.crosses(&other.curve) {
                cost += if is_short.contains(&true) { 4.0 * CROSSING } else { CROSSING };
            }
            let hides = |start: &Curve, other: &Curve| other.meets(&start.bounds.grown(6.0));
            if arrow.label.is_none() && hides(curve, &other.curve)
                || other.label.is_none() && hides(&other.curve, curve)
            {
                cost += CROWDING;
            }
            let is_shared = |end: &Point| other.curve.ends().iter().any(|&it| (it - *end).length() < 3.5);
            cost += SHARED_END * curve.ends().into_iter().filter(is_shared).count() as f64;
        }
        cost
    }

    pub(super) fn label_cost(&self, label: &Rect, bound: f64) -> f64 {
        let growth = Rect::hull([self.hull, *label]).size() - self.hull.size();
        let mut cost = 0.04 * (growth.x + growth.y);
        let (tight, loose) = (label.grown(1.5), label.grown(NEAR));
        if cost < bound {
            for shape in self.shapes.iter().filter(|shape| shape.frame.meets(&loose)) {
                cost += if shape.frame.meets(&tight) { COLLISION } else { CROWDING / 3.0 };
            }
        }
        for other in self.near(label.grown(NEAR)) {
            if cost >= bound {
                break;
            }
            cost += label_against_curve(label, &other.curve);
            if let Some(other) = other.label.filter(|other| other.meets(&loose)) {
                cost += if other.meets(&tight) { COLLISION } else { 2.0 * CROWDING };
            }
        }
        cost
    }
}

fn label_against_curve(label: &Rect, curve: &Curve) -> f64 {
    match curve.meets(&label.grown(NEAR)) {
        false => 0.0,
        true if curve.meets(&label.grown(1.5)) => COLLISION,
        true if curve.meets(&label.grown(4.0)) => 3.0 * CROWDING,
        true => CROWDING,
    }
}
