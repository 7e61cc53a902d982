//! Which clocks and counters are taken as ranges, and the stretches of their values in which all behave alike.

use std::collections::BTreeMap;

use num_integer::Integer;
use rustc_hash::FxHashSet;

use super::counters::{Counter, Liveness, counters};
use crate::budget::Meter;
use crate::model::routines::ModelRef;
use crate::{Answer, ClockId, Comparison, EdgeRef, Expr, IntId, IntVariable, MAX_CLOCK_CONSTANT};

/// A stretch of fewer ticks is not worth a range.
const LEAST_TICKS: i64 = 8;
/// Each node has a matrix over them. The rest keep exact values.
const MAX_AXES: usize = 12;

pub(super) struct Plan {
    /// No time between two rebasings is longer, while any value stands for a range.
    pub(super) horizon: i64,
    pub(super) axes: Vec<Axis>,
    /// The clocks that are added to a counter in a test. The stretches hold while their offsets are within the horizon.
    pub(super) summands: Vec<ClockId>,
}

/// A clock's offset or a counter, as a *coordinate* that starts at 0 and only a reset can lower.
pub(super) struct Axis {
    pub(super) variable: Variable,
    /// The maximal intervals of coordinates that no test tells apart within one step, in order.
    stretches: Vec<(i64, i64)>,
    /// What one round of a cycle is expected to add.
    pub(super) stride: i64,
}

pub(super) enum Variable {
    Clock(ClockId),
    /// Its value is `origin + sign * coordinate`.
    Counter {
        id: IntId,
        origin: i64,
        sign: i64,
        resets: FxHashSet<EdgeRef>,
        liveness: Liveness,
    },
}

impl Plan {
    /// `None` unless the model has a tick, beside a clock or a counter that spans many.
    pub(super) fn new(model: ModelRef, watched: &[Expr], meter: &Meter) -> Answer<Option<Plan>> {
        let ticks = ticks(model);
        let Some(&shortest) = ticks.values().min() else { return Ok(None) };
        let has_routines = !model.routines.computed.is_empty() || !model.routines.stop_conditions.is_empty();
        let counters =
            if has_routines { BTreeMap::new() } else { counters(&model, watched, &ticks, LEAST_TICKS) };
        let tests = counters.values().flat_map(|counter| &counter.tests);
        let mut summands = Vec::from_iter(tests.filter_map(|test| test.clock));
        summands.sort_unstable();
        summands.dedup();
        let horizon = summands.iter().map(|clock| ticks[clock]).max().unwrap_or(shortest);

        // By clock, the values near a bound. One in a difference, or a summand, keeps its exact value.
        let mut near = vec![Some(vec![(0, 1)]); model.clocks.len()];
        summands.iter().for_each(|clock| near[clock.index()] = None);
        for condition in model.conditions().chain(watched) {
            condition.for_each_clock_test(&mut |test| match (test.minus, &mut near[test.clock.index()]) {
                (Some(_), _) => test.clocks().for_each(|clock| near[clock.index()] = None),
                (None, Some(near)) => {
                    let least = test.bound.range(&model).0.clamp(0, MAX_CLOCK_CONSTANT);
                    near.push((least - horizon - 1, test.magnitude(&model) + 1));
                }
                (None, None) => {}
            });
        }
        let clock = |(index, near): (usize, Option<_>)| {
            let variable = Variable::Clock(ClockId::new(index));
            Some(Axis { variable, stretches: between(near?, horizon)?, stride: horizon })
        };
        let mut axes = Vec::from_iter(near.into_iter().enumerate().filter_map(clock).take(MAX_AXES));
        for (id, counter) in counters {
            let variable = &model.ints[id.index()];
            let (origin, sign) =
                if counter.falls { (variable.max.into(), -1) } else { (variable.min.into(), 1) };
            let near = near_tests(variable, &counter, (origin, sign), horizon);
            if let Some(stretches) = between(near, counter.most_change).filter(|_| axes.len() < MAX_AXES) {
                let liveness = Liveness::new(&model, watched, id, &counter, meter)?;
                let variable = Variable::Counter { id, origin, sign, resets: counter.resets, liveness };
                axes.push(Axis { variable, stretches, stride: 1 });
            }
        }
        Ok((!axes.is_empty()).then_some(Plan { horizon, axes, summands }))
    }
}

impl Axis {
    /// The stretch that holds the coordinate, or else that coordinate alone.
    pub(super) fn around(&self, coordinate: i64) -> (i64, i64) {
        let next = self.stretches.get(self.stretches.partition_point(|stretch| stretch.1 < coordinate));
        next.copied().filter(|stretch| stretch.0 <= coordinate).unwrap_or((coordinate, coordinate))
    }
}

/// The clocks that an edge resets once they reach a fixed number, each with the least such number.
fn ticks(model: ModelRef) -> BTreeMap<ClockId, i64> {
    let mut ticks: BTreeMap<ClockId, i64> = BTreeMap::new();
    for (_, edge) in model.edges() {
        edge.guard.for_each_clock_test(&mut |test| {
            let (least, most) = test.bound.range(&model);
            let waits = matches!(test.comparison, Comparison::Equal | Comparison::AtLeast);
            let is_fixed = least == most && (1..=MAX_CLOCK_CONSTANT).contains(&least);
            if waits && is_fixed && test.minus.is_none() && edge.resets.contains(&test.clock) {
                ticks.entry(test.clock).and_modify(|tick| *tick = least.min(*tick)).or_insert(least);
            }
        });
    }
    ticks
}

/// The coordinates from which one step can take the counter past a test, or out of its range.
fn near_tests(
    variable: &IntVariable,
    counter: &Counter,
    (origin, sign): (i64, i64),
    horizon: i64,
) -> Vec<(i64, i64)> {
    let last = i64::from(variable.max) - i64::from(variable.min);
    let mut near = vec![(0, 0), (last - counter.most_change, last)];
    for test in &counter.tests {
        let clock = test.clock.map_or(0, |_| 2 * horizon);
        let ends = [-test.rest.1, clock - test.rest.0]
            .map(|it| sign * (Integer::div_floor(&it, &test.factor) - origin));
        near.push((
            (ends[0].min(ends[1]) - 1 - counter.most_change).min(last),
            (ends[0].max(ends[1]) + 1).min(last),
        ));
    }
    near
}

/// The gaps between the intervals, if one of them spans many ticks of this length.
fn between(mut intervals: Vec<(i64, i64)>, tick: i64) -> Option<Vec<(i64, i64)>> {
    intervals.sort_unstable();
    let (mut gaps, mut next) = (Vec::new(), 0);
    for (first, last) in intervals {
        gaps.extend((first - 1 > next).then_some((next, first - 1)));
        next = next.max(last + 1);
    }
    gaps.iter().any(|(first, last)| last - first >= LEAST_TICKS * tick).then_some(gaps)
}
