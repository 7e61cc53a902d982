//! What matters about a zone, given the largest lower and upper bounds that lie ahead.
//!
//! Herbreteau, Srivathsan and Walukiewicz showed that a zone `Z` is *not* simulated by `Z'` exactly
//! if there are `x` and `y` with `Z[0][x] >= (<=, -U(x))`, `Z'[y][x] < Z[y][x]` and
//! `Z'[y][x] + (<, -L(y)) < Z[0][x]`. The last condition is a threshold on `Z'[y][x]` that depends on
//! `Z` alone. A zone's *signature* is its matrix clipped at those thresholds, without the rows of
//! clocks that meet no lower bound. Then
//!
//! - `Z'` simulates `Z` exactly if no entry of its signature is smaller, and
//! - the entries that were not clipped describe a zone that includes `Z` and has its signature.
//!
//! So a search stores signatures alone, and their entries are no larger than the constants.

use super::bound::Bound;
use super::frame::{ELAPSED, Unit};
use super::graph::Setting;
use super::zone::{Constraint, Zone};
use crate::Answer;
use crate::budget::Meter;
use crate::prefetch::prefetch;

pub(super) struct Abstraction<B> {
    /// By position: the least `Z[0][x]` at which an upper bound on `x` can still be met.
    floors: Box<[B]>,
    /// The rows that are kept, with `2 L(y)`.
    rows: Box<[(u32, B)]>,
    cuts: Box<[ScaledCuts]>,
}

/// Bounds on `x[row] - x[column]`: `count` of them, from `first` in steps of `step`.
#[derive(Clone, Copy)]
struct ScaledCuts {
    row: usize,
    column: usize,
    first: i128,
    step: i128,
    count: i128,
}

/// Buffers for [`Abstraction::sign`] and [`Abstraction::restore`].
pub(super) struct Scratch<B> {
    thresholds: Vec<B>,
    signature: Vec<B>,
}

impl<B> Scratch<B> {
    pub(super) fn new() -> Self {
        Scratch { thresholds: Vec::new(), signature: Vec::new() }
    }
}

/// The bound on the elapsed time's tests: beyond any value, yet safe to add to.
pub(super) fn never_reached<B: Bound>() -> i128 {
    B::INFINITE.wide() / 8
}

impl<B: Bound> Abstraction<B> {
    pub(super) fn new(setting: &Setting, positions: &[u32], unit: Unit, with_elapsed: bool) -> Self {
        let (mut floors, mut rows) = (vec![B::AT_MOST_ZERO], vec![(0, B::zero())]);
        if with_elapsed {
            floors.push(B::new(-never_reached::<B>(), false));
            rows.push((ELAPSED as u32, B::new(never_reached::<B>(), true)));
        }
        for (bounds, &position) in
            setting.bounds.iter().zip(positions).filter(|(_, position)| **position != 0)
        {
            floors.push(if bounds.upper < 0 {
                B::INFINITE
            } else {
                B::new(-unit.count(bounds.upper), false)
            });
            if bounds.lower >= 0 {
                rows.push((position, B::new(unit.count(bounds.lower), true)));
            }
        }
        let cuts = setting.cuts.iter().map(|cuts| ScaledCuts {
            row: positions[cuts.clock.index()] as usize,
            column: positions[cuts.minus.index()] as usize,
            first: 2 * unit.count(cuts.first) + i128::from(!cuts.strict),
            step: 2 * unit.count(cuts.step).max(1),
            count: i128::from((cuts.last - cuts.first) / cuts.step + 1),
        });
        Abstraction { floors: floors.into(), rows: rows.into(), cuts: cuts.collect() }
    }

    /// The length of a signature: the kept rows, two bounds for each family of cuts, and padding.
    pub(super) fn length(&self) -> usize {
        (self.clipped_length() + 2 * self.cuts.len()).next_multiple_of(B::LANES)
    }

    #[inline]
    pub(super) fn prefetch(&self) {
        prefetch(&*self.floors);
        prefetch(&*self.rows);
    }

    fn clipped_length(&self) -> usize {
        self.rows.len() * self.floors.len()
    }

    /// Visits the signature of each part of `zone` between the cuts.
    #[inline]
    pub(super) fn sign(
        &self,
        zone: &Zone<B>,
        scratch: &mut Scratch<B>,
        meter: &Meter,
        mut visit: impl FnMut(&[B]) -> Answer<()>,
    ) -> Answer<()> {
        if self.cuts.is_empty() {
            return visit(self.clip(zone, &[], scratch));
        }
        let mut pending = vec![(zone.clone(), Vec::new())];
        while let Some((mut part, mut sides)) = pending.pop() {
            for cuts in &self.cuts[sides.len() / 2..] {
                meter.work(part.cost())?;
                let (above, below) = cuts.lowest_band(&part);
                if above < part.get(cuts.row, cuts.column) {
                    let mut rest = part.clone();
                    rest.constrain(Constraint {
                        row: cuts.column,
                        column: cuts.row,
                        bound: above.complement(),
                    });
                    pending.push((rest, sides.clone()));
                    part.constrain(Constraint { row: cuts.row, column: cuts.column, bound: above });
                }
                sides.extend([above, below]);
            }
            visit(self.clip(&part, &sides, scratch))?;
        }
        Ok(())
    }

    fn clip<'s>(&self, zone: &Zone<B>, sides: &[B], scratch: &'s mut Scratch<B>) -> &'s [B] {
        let Scratch { thresholds, signature } = scratch;
        self.thresholds(zone.row(0), thresholds);
        let (dimension, length) = (self.floors.len(), self.length());
        if signature.len() < length + B::LANES {
            signature.resize(length + B::LANES, B::zero());
        }
        // Each row overwrites the padding of the one before.
        for (index, &(row, shift)) in self.rows.iter().enumerate() {
            let out = &mut signature[index * dimension..][..thresholds.len()];
            B::clip(out, zone.row(row as usize), thresholds, shift);
        }
        let tail = &mut signature[self.clipped_length()..];
        tail[..sides.len()].copy_from_slice(sides);
        tail[sides.len()..][..B::LANES].fill(B::zero());
        &signature[..length]
    }

    /// By column, the threshold for `L(y) = 0`; the least integer where the column does not matter.
    #[inline]
    fn thresholds(&self, origin: &[B], thresholds: &mut Vec<B>) {
        thresholds.clear();
        thresholds.resize(self.floors.len().next_multiple_of(B::LANES), B::min_value());
        for ((threshold, &bound), &floor) in thresholds.iter_mut().zip(origin).zip(&self.floors) {
            *threshold = if bound >= floor { (bound + B::one()) & !B::one() } else { B::min_value() };
        }
    }

    /// Makes `zone` the largest that the signature describes.
    pub(super) fn restore(&self, signature: &[B], zone: &mut Zone<B>, scratch: &mut Scratch<B>) {
        let dimension = self.floors.len();
        self.thresholds(signature, &mut scratch.thresholds);
        zone.unbound(dimension);
        for ((cell, &bound), &floor) in zone.row_mut(0).iter_mut().zip(signature).zip(&self.floors) {
            *cell = bound.max(if floor == B::INFINITE { B::AT_MOST_ZERO } else { floor - B::one() });
        }
        for (&(row, shift), kept) in self.rows.iter().zip(signature.chunks_exact(dimension)).skip(1) {
            let cells = zone.row_mut(row as usize);
            for ((cell, &bound), &threshold) in cells.iter_mut().zip(kept).zip(&scratch.thresholds) {
                *cell = if bound < threshold + shift { bound } else { B::INFINITE };
            }
            cells[row as usize] = B::AT_MOST_ZERO;
        }
        for (cuts, sides) in self.cuts.iter().zip(signature[self.clipped_length()..].chunks_exact(2)) {
            for (row, column, bound) in [(cuts.row, cuts.column, sides[0]), (cuts.column, cuts.row, sides[1])]
            {
                let cell = &mut zone.row_mut(row)[column];
                *cell = bound.min(*cell);
            }
        }
        zone.close();
    }
}

impl ScaledCuts {
    /// The lowest stretch between two cuts that meets the zone, as bounds on the difference and on
    /// its negation.
    fn lowest_band<B: Bound>(&self, zone: &Zone<B>) -> (B, B) {
        let least = zone.get(self.column, self.row);
        let failed = match least == B::INFINITE {
            true => 0,
            false => {
                ((least.complement().wide() - self.first).div_euclid(self.step) + 1).clamp(0, self.count)
            }
        };
        let cut = |index: i128| B::narrow(self.first + index * self.step);
        let above = if failed < self.count { cut(failed) } else { B::INFINITE };
        (above, if failed > 0 { cut(failed - 1).complement() } else { B::INFINITE })
    }
}
