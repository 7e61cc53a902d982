//! Sets of points with whole coordinates, as difference-bound matrices. Axis `i` has position `i + 1`.

use super::super::bound::Bound;
use super::super::zone::{Constraint, Zone};

/// Every entry is finite and weak, so the matrix is exact for integers, and its least corner is a member.
#[derive(Clone)]
pub(super) struct Points {
    zone: Zone<i64>,
    axes: usize,
}

impl Points {
    pub(super) fn origin(axes: usize) -> Points {
        let mut zone = Zone::new();
        zone.gather(&Zone::new(), &vec![0; axes + 1]);
        Points { zone, axes }
    }

    pub(super) fn bytes(&self) -> usize {
        8 * (self.axes + 2).pow(2)
    }

    /// The largest difference between two positions.
    fn most(&self, row: usize, column: usize) -> i64 {
        self.zone.get(row, column) >> 1
    }

    pub(super) fn bounds(&self, axis: usize) -> (i64, i64) {
        (-self.most(0, axis + 1), self.most(axis + 1, 0))
    }

    pub(super) fn least(&self) -> Vec<i64> {
        (0..self.axes).map(|axis| self.bounds(axis).0).collect()
    }

    /// The most values on any one axis.
    pub(super) fn extent(&self) -> i64 {
        (0..self.axes).map(|axis| self.bounds(axis)).map(|(least, most)| most - least + 1).max().unwrap_or(1)
    }

    pub(super) fn includes(&self, other: &Points) -> bool {
        self.zone.includes(&other.zone)
    }

    pub(super) fn set(&mut self, axis: usize, value: i64) {
        self.zone.set(axis + 1, value.into());
    }

    pub(super) fn shift(&mut self, axis: usize, amount: i64) {
        for other in (0..=self.axes).filter(|&other| other != axis + 1) {
            self.zone.row_mut(axis + 1)[other] += 2 * amount;
            self.zone.row_mut(other)[axis + 1] -= 2 * amount;
        }
    }

    /// The interval must meet the axis's [`bounds`](Self::bounds).
    pub(super) fn restrict(&mut self, axis: usize, (least, most): (i64, i64)) {
        for (row, column, bound) in [(axis + 1, 0, most), (0, axis + 1, -least)] {
            let is_inhabited =
                self.zone.constrain(Constraint { row, column, bound: Bound::new(bound.into(), false) });
            assert!(is_inhabited, "a closed matrix has a point for each value within its bounds");
        }
    }

    /// The positions of the axes that are `moving`, and the others with the origin's.
    fn split(&self, moving: &[usize]) -> (Vec<usize>, Vec<usize>) {
        (0..=self.axes).partition(|position| moving.contains(&position.wrapping_sub(1)))
    }

    /// The points that result from adding one number, 0 or more, on all the moving axes, as far as their `limits`.
    /// `None` if no matrix holds just those.
    pub(super) fn swept(&self, moving: &[usize], limits: &[i64]) -> Option<Points> {
        let (moving, still) = self.split(moving);
        // Eliminating the number leaves a bound on `(i - j) + (l - h)`, which must follow from those that stay.
        let pairs = || moving.iter().flat_map(|&i| still.iter().map(move |&j| (i, j)));
        let follows = |(i, j), (h, l)| self.most(i, h) + self.most(l, j) <= self.most(i, j) + self.most(l, h);
        if !pairs().all(|first| pairs().all(|second| follows(first, second))) {
            return None;
        }
        let mut swept = self.clone();
        pairs().for_each(|(i, j)| swept.zone.row_mut(i)[j] = i64::INFINITE);
        for &position in &moving {
            swept.zone.row_mut(position)[0] = Bound::new(limits[position - 1].into(), false);
        }
        swept.zone.close();
        Some(swept)
    }

    /// The least number whose sweep takes one of these points to `point`, which some number must.
    pub(super) fn rounds_to(&self, moving: &[usize], point: &[i64]) -> i64 {
        let (moving, still) = self.split(moving);
        let value = |position: usize| position.checked_sub(1).map_or(0, |axis| point[axis]);
        let excess = |&i: &usize| still.iter().map(move |&j| (i, j));
        moving.iter().flat_map(excess).map(|(i, j)| value(i) - value(j) - self.most(i, j)).fold(0, i64::max)
    }
}
