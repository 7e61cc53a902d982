//! Exact, simple times for a path.
//!
//! Every test along a path bounds the distance between two of its instants: a clock's value is the
//! time since its last reset plus the value set. The instants are eliminated from the last to the first, and then
//! chosen from the first to the last. Each is tied to at most one earlier instant for each clock, so
//! the cost is linear in the path. All times lie on the coarsest of a few grids that has a solution.

use rustc_hash::FxHashMap;

use super::atoms::upper_bounds;
use super::graph::Stay;
use crate::budget::Meter;
use crate::network::{Atom, Reset};
use crate::{Answer, ClockId, NoAnswer, Time};

/// A step and the state that it enters. The first leg of a path has no step, and a fault no state.
pub(super) struct Leg<'a> {
    pub(super) guard: &'a [Atom],
    pub(super) resets: &'a [Reset],
    pub(super) stay: Option<&'a Stay>,
}

/// `t[later] - t[earlier]` is at most `constant`, or below it; `later` need not be the later one.
pub(super) struct Gap {
    pub(super) later: usize,
    pub(super) earlier: usize,
    pub(super) constant: i64,
    pub(super) strict: bool,
}

/// Parts of a time unit. A path with `k` instants that has times has some in `k`ths.
fn grids() -> impl Iterator<Item = i128> {
    [1, 2, 4, 10, 20].into_iter().chain((2..=10).map(|power| 10i128.pow(power)))
}

/// The time of each leg's step, starting with 0, and then the time at which `goal` holds.
pub(super) fn schedule(legs: &[Leg], goal: &[Atom], meter: &Meter) -> Answer<Vec<Time>> {
    solve(&gaps(legs, goal), legs.len() + 1, meter)
}

pub(super) fn solve(gaps: &[Gap], instants: usize, meter: &Meter) -> Answer<Vec<Time>> {
    for grid in grids() {
        if let Some(ties) = eliminate(gaps, instants, grid, meter)? {
            let time = |ticks: i128| Time::fraction(ticks.unsigned_abs(), grid.unsigned_abs());
            return Ok(choose(&ties, grid).into_iter().filter_map(time).collect());
        }
    }
    Err(NoAnswer::Unsupported("no times were found for a path of the search".to_owned()))
}

pub(super) fn gaps(legs: &[Leg], goal: &[Atom]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    let mut last_resets: FxHashMap<ClockId, (usize, i64)> = FxHashMap::default();
    let require = |gaps: &mut Vec<Gap>, last_resets: &FxHashMap<_, _>, atoms: &[Atom], now: usize| {
        let reset = |clock| last_resets.get(&clock).copied().unwrap_or((0, 0));
        for atom in atoms {
            let ((start, added), (stop, taken)) = (reset(atom.clock), atom.minus.map_or((now, 0), reset));
            let bound = atom.bound - added + taken;
            gaps.extend(upper_bounds(atom.comparison).iter().map(|&(negated, strict)| match negated {
                false => Gap { later: stop, earlier: start, constant: bound, strict },
                true => Gap { later: start, earlier: stop, constant: -bound, strict },
            }));
        }
    };
    for (now, leg) in legs.iter().enumerate() {
        require(&mut gaps, &last_resets, leg.guard, now);
        last_resets.extend(leg.resets.iter().map(|reset| (reset.clock, (now, reset.value))));
        gaps.push(Gap { later: now, earlier: now + 1, constant: 0, strict: false });
        if let Some(stay) = leg.stay {
            // An invariant is convex, so it holds all through the stay if it does at both ends.
            require(&mut gaps, &last_resets, &stay.invariant, now);
            require(&mut gaps, &last_resets, &stay.invariant, now + 1);
            if stay.urgent {
                gaps.push(Gap { later: now + 1, earlier: now, constant: 0, strict: false });
            }
        }
    }
    require(&mut gaps, &last_resets, goal, legs.len());
    gaps
}

/// An instant's bounds in terms of earlier instants, in ticks of the grid.
#[derive(Clone, Default)]
struct Ties {
    /// `t <= t[other] + ticks`
    above: Vec<(usize, i128)>,
    /// `t >= t[other] - ticks`
    below: Vec<(usize, i128)>,
}

/// Ties under which any choice for the first instants extends to all. `None` without a solution.
fn eliminate(gaps: &[Gap], instants: usize, grid: i128, meter: &Meter) -> Answer<Option<Vec<Ties>>> {
    let mut ties = vec![Ties::default(); instants];
    let ticks = |gap: &Gap| i128::from(gap.constant) * grid - i128::from(gap.strict);
    meter.work(gaps.len())?;
    if !gaps.iter().all(|gap| tie(&mut ties, gap.later, gap.earlier, ticks(gap))) {
        return Ok(None);
    }
    for instant in (1..instants).rev() {
        let (earlier, rest) = ties.split_at_mut(instant);
        let Ties { above, below } = &rest[0];
        meter.work(above.len() * below.len())?;
        for &(floor, under) in below {
            if !above.iter().all(|&(ceiling, over)| tie(earlier, floor, ceiling, under + over)) {
                return Ok(None);
            }
        }
    }
    Ok(Some(ties))
}

/// Records `t[later] - t[earlier] <= ticks`, and returns false if that is absurd.
fn tie(ties: &mut [Ties], later: usize, earlier: usize, ticks: i128) -> bool {
    let (list, other) = match later.cmp(&earlier) {
        std::cmp::Ordering::Equal => return ticks >= 0,
        std::cmp::Ordering::Greater => (&mut ties[later].above, earlier),
        std::cmp::Ordering::Less => (&mut ties[earlier].below, later),
    };
    match list.binary_search_by_key(&other, |tie| tie.0) {
        Ok(index) => list[index].1 = list[index].1.min(ticks),
        Err(index) => list.insert(index, (other, ticks)),
    }
    true
}

/// For each instant in turn, the earliest time on the coarsest grid that its window meets.
fn choose(ties: &[Ties], grid: i128) -> Vec<i128> {
    let mut times: Vec<i128> = Vec::with_capacity(ties.len());
    for Ties { above, below } in ties {
        let earliest = below.iter().map(|&(other, ticks)| times[other] - ticks).max().unwrap_or(0);
        let latest = above.iter().map(|&(other, ticks)| times[other] + ticks).min().unwrap_or(i128::MAX);
        if times.len() + 1 == ties.len() && times.last() == Some(&earliest) {
            // A run ends with its last step unless the goal needs a delay. After a fault it must.
            times.push(earliest);
            break;
        }
        let strides = grids().filter(|coarser| grid % coarser == 0).map(|coarser| grid / coarser);
        let mut rounded = strides.map(|stride| (earliest + stride - 1) / stride * stride);
        times.push(rounded.find(|&time| time <= latest).unwrap_or(earliest));
    }
    times
}
