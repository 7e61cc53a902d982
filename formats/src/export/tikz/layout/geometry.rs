//! Points, boxes and curves, in points and with y upwards, as TikZ computes them.

use std::ops::{Add, Mul, Sub};

/// How many straight pieces stand for a curve.
const PIECES: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

pub(crate) fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub(super) fn towards(degrees: f64) -> Point {
        point(degrees.to_radians().cos(), degrees.to_radians().sin())
    }

    pub(super) fn degrees(self) -> f64 {
        self.y.atan2(self.x).to_degrees()
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(super) fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(super) fn distance_to_segment(self, from: Point, to: Point) -> f64 {
        let along = to - from;
        let share = ((self - from).dot(along) / along.dot(along).max(1e-9)).clamp(0.0, 1.0);
        (self - from - along * share).length()
    }
}

/// Whether the segments cross; touching is not enough.
pub(super) fn cross(a: Point, b: Point, c: Point, d: Point) -> bool {
    let side = |p: Point, q: Point, r: Point| (q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x);
    side(a, b, c) * side(a, b, d) < 0.0 && side(c, d, a) * side(c, d, b) < 0.0
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rect {
    pub(crate) low: Point,
    pub(crate) high: Point,
}

impl Rect {
    pub(super) fn around(center: Point, size: Point) -> Rect {
        Rect { low: center - size * 0.5, high: center + size * 0.5 }
    }

    pub(super) fn hull(boxes: impl IntoIterator<Item = Rect>) -> Rect {
        let join = |a: Rect, b: Rect| Rect {
            low: point(a.low.x.min(b.low.x), a.low.y.min(b.low.y)),
            high: point(a.high.x.max(b.high.x), a.high.y.max(b.high.y)),
        };
        boxes.into_iter().reduce(join).unwrap_or_default()
    }

    pub(crate) fn size(&self) -> Point {
        self.high - self.low
    }

    pub(crate) fn center(&self) -> Point {
        (self.low + self.high) * 0.5
    }

    pub(super) fn grown(&self, margin: f64) -> Rect {
        Rect { low: self.low - point(margin, margin), high: self.high + point(margin, margin) }
    }

    pub(super) fn meets(&self, other: &Rect) -> bool {
        self.low.x < other.high.x
            && other.low.x < self.high.x
            && self.low.y < other.high.y
            && other.low.y < self.high.y
    }

    /// Whether the segment's own box meets this one.
    fn is_near(&self, a: Point, b: Point) -> bool {
        (a.x > self.low.x || b.x > self.low.x)
            && (a.x < self.high.x || b.x < self.high.x)
            && (a.y > self.low.y || b.y > self.low.y)
            && (a.y < self.high.y || b.y < self.high.y)
    }

    fn meets_segment(&self, a: Point, b: Point) -> bool {
        self.is_near(a, b) && {
            let (normal, half) = (point(a.y - b.y, b.x - a.x), self.size() * 0.5);
            normal.dot(self.center() - a).abs() <= half.x * normal.x.abs() + half.y * normal.y.abs()
        }
    }
}

/// A location on the page.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) frame: Rect,
    pub(super) is_circle: bool,
}

impl Shape {
    pub(super) fn border(&self, degrees: f64) -> Point {
        let (ray, half) = (Point::towards(degrees), self.frame.size() * 0.5);
        let reach = if self.is_circle { half.x } else { (half.x / ray.x.abs()).min(half.y / ray.y.abs()) };
        self.frame.center() + ray * reach
    }
}

#[derive(Clone)]
pub(crate) struct Curve {
    controls: [Point; 4],
    points: [Point; PIECES + 1],
    pub(super) bounds: Rect,
}

impl Curve {
    fn new(controls: [Point; 4]) -> Curve {
        let points = std::array::from_fn(|index| bezier(&controls, index as f64 / PIECES as f64));
        Curve { controls, points, bounds: Rect::hull(points.map(|at| Rect::around(at, point(0.1, 0.1)))) }
    }

    pub(super) fn line(start: Point, end: Point) -> Curve {
        Curve::new([start, start + (end - start) * (1.0 / 3.0), end + (start - end) * (1.0 / 3.0), end])
    }

    /// TikZ's `bend left`.
    pub(super) fn bent(from: &Shape, to: &Shape, bend: i32) -> Curve {
        let (heading, turn) = ((to.frame.center() - from.frame.center()).degrees(), f64::from(bend));
        let (start, end) = (from.border(heading + turn), to.border(heading + 180.0 - turn));
        if bend == 0 {
            return Curve::line(start, end);
        }
        let (chord, reach) = ((end - start).degrees(), 0.3915 * (end - start).length());
        let (out, into) = (Point::towards(chord + turn), Point::towards(chord + 180.0 - turn));
        Curve::new([start, start + out * reach, end + into * reach, end])
    }

    /// TikZ's `loop` with `out`, `in` and `distance`.
    pub(super) fn looped(shape: &Shape, out: i32, into: i32, reach: f64) -> Curve {
        let (out, into) = (f64::from(out), f64::from(into));
        let (start, end) = (shape.border(out), shape.border(into));
        Curve::new([start, start + Point::towards(out) * reach, end + Point::towards(into) * reach, end])
    }

    pub(super) fn at(&self, time: f64) -> Point {
        bezier(&self.controls, time)
    }

    pub(super) fn ends(&self) -> [Point; 2] {
        [self.controls[0], self.controls[3]]
    }

    pub(crate) fn controls(&self) -> [Point; 2] {
        [self.controls[1], self.controls[2]]
    }

    /// What TikZ reserves for it, which includes the control points.
    pub(super) fn reserved(&self) -> Rect {
        Rect::hull(self.controls.map(|at| Rect { low: at, high: at }))
    }

    pub(super) fn meets(&self, area: &Rect) -> bool {
        self.bounds.meets(area) && self.points.windows(2).any(|it| area.meets_segment(it[0], it[1]))
    }

    pub(super) fn crosses(&self, other: &Curve) -> bool {
        // Lines that cross at the ends of two pieces would only touch.
        let nudge = point(0.013, 0.007);
        let mut near = self.points.windows(2).filter(|it| other.bounds.is_near(it[0], it[1]));
        near.any(|a| other.points.windows(2).any(|b| cross(a[0] + nudge, a[1] + nudge, b[0], b[1])))
    }

    /// Whether a third of this curve is within `gap` of the other.
    pub(super) fn runs_along(&self, other: &Curve, gap: f64) -> bool {
        let is_close = |index: usize| other.meets(&Rect::around(self.points[index], point(gap, gap) * 2.0));
        is_close(PIECES / 2) && (is_close(PIECES / 6) || is_close(PIECES - PIECES / 6))
    }
}

fn bezier(controls: &[Point; 4], time: f64) -> Point {
    let rest = 1.0 - time;
    let weights =
        [rest * rest * rest, 3.0 * rest * rest * time, 3.0 * rest * time * time, time * time * time];
    controls[0] * weights[0] + controls[1] * weights[1] + controls[2] * weights[2] + controls[3] * weights[3]
}
