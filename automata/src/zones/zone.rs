//! Zones as difference-bound matrices.

use super::bound::Bound;

/// `x[row] - x[column]` is within `bound`. Position 0 is the constant zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constraint<B> {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) bound: B,
}

/// A non-empty convex set of clock values. Between operations every entry is as tight as the others
/// imply. An operation that returns false found the zone empty, and leaves it unusable.
#[derive(Clone, Debug)]
pub(super) struct Zone<B> {
    dimension: usize,
    stride: usize,
    /// `dimension` padded rows, and a spare one for the pivot.
    cells: Vec<B>,
}

impl<B: Bound> Zone<B> {
    /// The zone without clocks.
    pub(super) fn new() -> Self {
        let mut zone = Zone { dimension: 0, stride: 0, cells: Vec::new() };
        zone.unbound(1);
        zone
    }

    /// Forgets every bound. The caller sets row 0, then any others, and then closes the zone.
    pub(super) fn unbound(&mut self, dimension: usize) {
        self.dimension = dimension;
        self.stride = dimension.next_multiple_of(B::LANES);
        self.cells.clear();
        self.cells.resize((dimension + 1) * self.stride, B::INFINITE);
        self.cells
            .iter_mut()
            .step_by(self.stride + 1)
            .take(dimension)
            .for_each(|cell| *cell = B::AT_MOST_ZERO);
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        (self.dimension, self.stride) = (other.dimension, other.stride);
        self.cells.clone_from(&other.cells);
    }

    /// The units of work in one pass over the matrix.
    pub(super) fn cost(&self) -> usize {
        1 + self.cells.len() / 16
    }

    #[inline]
    pub(super) fn get(&self, row: usize, column: usize) -> B {
        self.cells[row * self.stride + column]
    }

    /// With its padding.
    #[inline]
    pub(super) fn row(&self, row: usize) -> &[B] {
        &self.cells[row * self.stride..][..self.stride]
    }

    #[inline]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [B] {
        &mut self.cells[row * self.stride..][..self.stride]
    }

    pub(super) fn finite_bounds(&mut self) -> impl Iterator<Item = &mut B> {
        self.cells[..self.dimension * self.stride].iter_mut().filter(|bound| **bound != B::INFINITE)
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        let length = self.dimension * self.stride;
        B::compare(&other.cells[..length], &self.cells[..length]).0
    }

    /// Tightens every entry of a matrix that is known to have a solution. Cubic.
    pub(super) fn close(&mut self) {
        for pivot in 0..self.dimension {
            self.relax_through(pivot, pivot, B::AT_MOST_ZERO);
        }
    }

    /// Intersects with one constraint. Quadratic.
    #[inline]
    pub(super) fn constrain(&mut self, Constraint { row, column, bound }: Constraint<B>) -> bool {
        if bound >= self.get(row, column) {
            return true;
        }
        if self.get(column, row) <= bound.complement() {
            return false;
        }
        self.relax_through(row, column, bound);
        true
    }

    /// Shortens every path that can use an edge of weight `bound` from `from` to `to`.
    #[inline]
    fn relax_through(&mut self, from: usize, to: usize, bound: B) {
        let (rows, pivot) = self.cells.split_at_mut(self.dimension * self.stride);
        pivot.copy_from_slice(&rows[to * self.stride..][..self.stride]);
        for row in rows.chunks_exact_mut(self.stride) {
            if row[from] != B::INFINITE {
                B::relax(row, pivot, row[from].plus(bound));
            }
        }
    }

    /// Intersects with upper bounds on single clocks. One pass does for all, because a shortest
    /// path enters position 0 at most once.
    pub(super) fn constrain_above(&mut self, limits: &[(usize, B)]) -> bool {
        if limits.is_empty() {
            return true;
        }
        let (origin, rows) = self.cells[..self.dimension * self.stride].split_at_mut(self.stride);
        if limits.iter().any(|&(clock, limit)| origin[clock] <= limit.complement()) {
            return false;
        }
        for row in rows.chunks_exact_mut(self.stride) {
            let mut best = B::INFINITE;
            for &(clock, limit) in limits {
                if row[clock] != B::INFINITE {
                    best = best.min(row[clock].plus(limit));
                }
            }
            if best < row[0] {
                B::relax(row, origin, best);
            }
        }
        true
    }

    /// Lets any amount of time pass.
    pub(super) fn delay(&mut self) {
        for row in 1..self.dimension {
            self.cells[row * self.stride] = B::INFINITE;
        }
    }

    pub(super) fn reset(&mut self, clock: usize) {
        self.cells.copy_within(..self.stride, clock * self.stride);
        self.copy_origin_column(clock);
    }

    pub(super) fn set(&mut self, clock: usize, value: i128) {
        let (above, below) = (B::new(value, false), B::new(-value, false));
        let sum = |bound: B, shift| if bound == B::INFINITE { bound } else { bound.plus(shift) };
        for other in (0..self.dimension).filter(|&other| other != clock) {
            self.cells[clock * self.stride + other] = sum(self.get(0, other), above);
            self.cells[other * self.stride + clock] = sum(self.get(other, 0), below);
        }
    }

    /// Lets the clock have any value.
    pub(super) fn free(&mut self, clock: usize) {
        self.row_mut(clock).fill(B::INFINITE);
        self.copy_origin_column(clock);
    }

    fn copy_origin_column(&mut self, clock: usize) {
        self.cells.chunks_exact_mut(self.stride).for_each(|row| row[clock] = row[0]);
        self.row_mut(clock)[clock] = B::AT_MOST_ZERO;
    }

    /// Becomes the zone whose position `i` has the value of position `sources[i]` in `other`. That
    /// drops dead clocks and, where a source is 0, resets.
    pub(super) fn gather(&mut self, other: &Self, sources: &[usize]) {
        self.dimension = sources.len();
        self.stride = self.dimension.next_multiple_of(B::LANES);
        self.cells.clear();
        self.cells.resize((self.dimension + 1) * self.stride, B::INFINITE);
        for (row, &source) in self.cells.chunks_exact_mut(self.stride).zip(sources) {
            let from = other.row(source);
            row.iter_mut().zip(sources).for_each(|(cell, &column)| *cell = from[column]);
        }
    }
}
