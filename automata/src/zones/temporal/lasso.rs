//! Times for a path and one round of a cycle, after which the cycle can be repeated for ever.
//!
//! Such a round need not end with the clock values that it began with. The values from which the cycle can go
//! on for ever are the greatest fixed point of its exact predecessor function, which is one zone. The round is
//! scheduled to end in that zone.

use super::convex::{all_values, compared};
use super::digraph::{Arc, Tree};
use super::explorer::Explorer;
use super::progress::blocking_caps;
use super::scan::course;
use super::watch::Watch;
use crate::budget::Meter;
use crate::network::{Atom, Reset};
use crate::zones::bound::Bound;
use crate::zones::frame::Frame;
use crate::zones::schedule::Leg;
use crate::zones::store::NodeId;
use crate::zones::zone::Zone;
use crate::{Answer, ClockId, Comparison, Course, CourseEnding, NoAnswer, Run};

pub(super) struct Lasso {
    pub(super) root: NodeId,
    /// The path to the cycle, and then the cycle.
    arcs: Vec<Arc>,
    loop_from: usize,
}

impl Lasso {
    /// Enters the cycle where the tree first meets it.
    pub(super) fn new(tree: &Tree, mut cycle: Vec<Arc>) -> Lasso {
        let (root, mut arcs) = tree.path_to(cycle[0].from);
        let places: rustc_hash::FxHashMap<NodeId, usize> =
            cycle.iter().map(|arc| arc.from).zip(0..).collect();
        if let Some((length, &place)) =
            arcs.iter().enumerate().find_map(|(index, arc)| Some((index, places.get(&arc.from)?)))
        {
            arcs.truncate(length);
            cycle.rotate_left(place);
        }
        let loop_from = arcs.len();
        arcs.extend(cycle);
        Lasso { root, arcs, loop_from }
    }

    pub(super) fn not_repeatable() -> NoAnswer {
        NoAnswer::Unsupported("no times were found for a cycle of the search".to_owned())
    }

    /// `None` if time is bounded on every run that repeats the cycle. `start` is the root's state.
    pub(super) fn divergent<B: Bound>(
        &self,
        watch: &Watch,
        explorer: &Explorer<B>,
        start: &[i32],
    ) -> Answer<Option<Course>> {
        if !blocking_caps(explorer, &self.arcs[self.loop_from..])?.is_empty() {
            return Ok(None);
        }
        Ok(self.run(explorer, true)?.map(|run| course(watch, start, run, CourseEnding::Loop(self.loop_from))))
    }

    pub(super) fn zeno<B: Bound>(
        &self,
        watch: &Watch,
        explorer: &Explorer<B>,
        start: &[i32],
    ) -> Answer<Course> {
        let run = self.run(explorer, false)?.ok_or_else(Lasso::not_repeatable)?;
        Ok(course(watch, start, run, CourseEnding::Zeno(self.loop_from)))
    }

    /// The run ends with the round's last step.
    fn run<B: Bound>(&self, explorer: &Explorer<B>, rounds_take_time: bool) -> Answer<Option<Run>> {
        let mut legs = Vec::from_iter(self.arcs.iter().map(|&arc| explorer.leg(arc)));
        let Leg { guard, resets, stay } = explorer.leg(self.arcs[self.loop_from]);
        let round = ClockId::new(explorer.graph.extent.clocks);
        let (mut guard_again, mut resets) = (guard.to_vec(), resets.to_vec());
        if rounds_take_time {
            guard_again.push(compared(round, Comparison::Greater, 0));
            resets.push(Reset::to_zero(round));
        }
        legs[self.loop_from] = Leg { guard: &guard_again, resets: &resets, stay };
        let Some(goal) = repeatable(&legs[self.loop_from..], &explorer.graph.meter)? else { return Ok(None) };
        legs[self.loop_from].guard = guard;
        match explorer.run(self.root, &self.arcs, legs, &goal) {
            Ok(run) => Ok(Some(Run { end: run.steps.last().map_or(run.end, |step| step.time), ..run })),
            Err(reason) if reason.is_out_of_budget() => Err(reason),
            Err(_) => Ok(None),
        }
    }
}

/// The values, just before its first step, from which the cycle can be taken for ever.
fn repeatable(cycle: &[Leg], meter: &Meter) -> Answer<Option<Vec<Atom>>> {
    let invariants = cycle.iter().filter_map(|leg| leg.stay).flat_map(|stay| &stay.invariant);
    let tests = cycle.iter().flat_map(|leg| leg.guard).chain(invariants);
    let mut clocks = Vec::from_iter(tests.flat_map(|atom| std::iter::once(atom.clock).chain(atom.minus)));
    clocks.sort_unstable();
    clocks.dedup();
    let (frame, mut zone) = all_values(clocks.iter().copied());
    loop {
        let after = zone.clone();
        for leg in cycle.iter().rev() {
            meter.work(zone.cost() * frame.dimension())?;
            if !step_back(&frame, &mut zone, leg, &clocks) {
                return Ok(None);
            }
        }
        if zone.includes(&after) {
            return atoms_of(&zone, &clocks).map(Some);
        }
    }
}

/// From the values at the end of a leg's stay to those before its step. Returns false if there are none.
fn step_back(frame: &Frame<i128>, zone: &mut Zone<i128>, leg: &Leg, clocks: &[ClockId]) -> bool {
    if let Some(stay) = leg.stay {
        if !frame.constrain(zone, &stay.invariant) {
            return false;
        }
        if !stay.urgent {
            zone.row_mut(0).fill(i128::AT_MOST_ZERO);
            zone.close();
        }
        if !frame.constrain(zone, &stay.invariant) {
            return false;
        }
    }
    for &Reset { clock, value } in
        leg.resets.iter().rev().filter(|reset| clocks.binary_search(&reset.clock).is_ok())
    {
        if !frame.constrain(zone, &[compared(clock, Comparison::Equal, value)]) {
            return false;
        }
        zone.free(frame.position(clock));
    }
    frame.constrain(zone, leg.guard)
}

/// `clocks` are at the positions from 1 on.
fn atoms_of(zone: &Zone<i128>, clocks: &[ClockId]) -> Answer<Vec<Atom>> {
    let placed = || [None].into_iter().chain(clocks.iter().copied().map(Some)).enumerate();
    let mut atoms = Vec::new();
    for ((row, clock), (column, minus)) in placed().flat_map(|row| placed().map(move |column| (row, column)))
    {
        let entry = zone.get(row, column);
        if row == column || entry == i128::INFINITE {
            continue;
        }
        let bound = i64::try_from(entry.constant()).map_err(|_| Lasso::not_repeatable())?;
        let comparison = if entry.is_strict() { Comparison::Less } else { Comparison::AtMost };
        atoms.extend(match clock {
            Some(clock) => Some(Atom { clock, minus, comparison, bound }),
            None => minus.map(|clock| compared(clock, comparison.mirrored(), -bound)),
        });
    }
    Ok(atoms)
}
