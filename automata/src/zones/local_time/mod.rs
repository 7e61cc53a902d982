//! Zones in which each group of processes has a time of its own, after Govind, Herbreteau, Srivathsan and
//! Walukiewicz. Steps of different groups then commute exactly. `docs/reductions.md` has the argument.
//!
//! A local zone has a variable for each group's present time, and then one for the instant at which each live
//! clock was last reset. Its *synchronised* part, in which all groups are at the same time, is an ordinary zone.

mod groups;
mod times;

pub(super) use groups::Groups;
use groups::stops_time;

use super::atoms::upper_bounds;
use super::bound::Bound;
use super::frame::{Frame, Unit};
use super::graph::Extent;
use super::zone::{Constraint, Zone};
use crate::network::{Atom, Step};
use crate::{ClockId, ProcessId};

/// Nothing bounds its entries, so a search gives up on local time once they grow too large.
pub(super) type LocalZone = Zone<i32>;

/// Renames the processes and clocks of a zone.
pub(super) trait Naming {
    fn process(&self, process: ProcessId) -> ProcessId;
    fn clock(&self, clock: ClockId) -> ClockId;
}

pub(super) struct LocalTime<'g> {
    groups: &'g Groups,
    unit: Unit,
    /// No entry of a synchronised zone beyond this matters.
    largest_constant: i128,
    /// No sum along a simple path overflows if no entry is larger.
    largest_entry: i32,
    sources: Vec<usize>,
    /// By group: it took the step, and its time can pass.
    is_moving: Vec<bool>,
    is_halted: Vec<bool>,
    /// By position, its bounds to and from the common time.
    margins: Vec<(i32, i32)>,
}

impl<'g> LocalTime<'g> {
    /// `None` if the constants are too large.
    pub(super) fn new(groups: &'g Groups, extent: Extent) -> Option<Self> {
        let unit = Unit::Coarser(extent.divisor.max(1));
        let largest_constant = unit.count(extent.largest) + 1;
        let largest_entry = i32::MAX / (4 * (groups.count + extent.clocks + 2)) as i32;
        (4 * largest_constant < largest_entry.into()).then(|| LocalTime {
            groups,
            unit,
            largest_constant,
            largest_entry,
            sources: Vec::new(),
            is_moving: vec![false; groups.count],
            is_halted: vec![false; groups.count],
            margins: Vec::new(),
        })
    }

    fn variable(&self, position: usize) -> usize {
        self.groups.count + position - 1
    }

    fn constrain<B: Bound>(&self, zone: &mut LocalZone, frame: &Frame<B>, atom: &Atom) -> bool {
        let (now, reset) = (self.groups.of_clock(atom.clock), self.variable(frame.position(atom.clock)));
        let constant = if atom.bound < 0 { -1 } else { self.unit.count(atom.bound) };
        upper_bounds(atom.comparison).iter().all(|&(negated, strict)| {
            zone.constrain(match negated {
                false => Constraint { row: now, column: reset, bound: i32::new(constant, strict) },
                true => Constraint { row: reset, column: now, bound: i32::new(-constant, strict) },
            })
        })
    }

    /// Keeps the values at which the step's groups are at the same time, and meet the atoms of its guard.
    pub(super) fn enable<B: Bound>(&self, zone: &mut LocalZone, frame: &Frame<B>, step: &Step) -> bool {
        let mut meet = |row, column| zone.constrain(Constraint { row, column, bound: i32::AT_MOST_ZERO });
        let met = step.edges.windows(2).all(|pair| {
            let [left, right] = [pair[0], pair[1]].map(|edge| self.groups.of_process(edge.process));
            meet(left, right) && meet(right, left)
        });
        met && step.guard.atoms.iter().all(|atom| self.constrain(zone, frame, atom))
    }

    /// Makes `target` the zone after the resets of a step, or a mere renaming without one.
    pub(super) fn carry<B: Bound>(
        &mut self,
        (source, from): (&LocalZone, &Frame<B>),
        step: Option<&Step>,
        naming: &impl Naming,
        (target, to): (&mut LocalZone, &Frame<B>),
    ) {
        let (groups, mut sources) = (self.groups, std::mem::take(&mut self.sources));
        sources.clear();
        sources.extend(0..self.variable(to.dimension()));
        for process in (0..groups.model.processes.len()).map(ProcessId::new) {
            sources[groups.of_process(naming.process(process))] = groups.of_process(process);
        }
        for clock in (0..groups.model.clocks.len()).map(ClockId::new) {
            if let position @ 1.. = to.position(naming.clock(clock)) {
                let is_reset = step.is_some_and(|step| step.resets.iter().any(|reset| reset.clock == clock));
                sources[self.variable(position)] =
                    if is_reset { groups.of_clock(clock) } else { self.variable(from.position(clock)) };
            }
        }
        target.gather(source, &sources);
        self.sources = sources;
        self.is_moving.fill(false);
        for edge in step.map_or(&[][..], |step| step.edges) {
            self.is_moving[groups.of_process(naming.process(edge.process))] = true;
        }
    }

    /// Makes it the zone in which all times are the same and every clock is 0.
    pub(super) fn start<B: Bound>(&mut self, zone: &mut LocalZone, frame: &Frame<B>) {
        zone.gather(&Zone::new(), &vec![0; self.variable(frame.dimension())]);
        self.is_moving.fill(true);
    }

    /// Enters the state, and lets time pass in the groups that have just moved.
    pub(super) fn settle<B: Bound>(&mut self, zone: &mut LocalZone, frame: &Frame<B>, state: &[i32]) -> bool {
        let groups = self.groups;
        self.is_halted.fill(false);
        for (id, (process, &location)) in (0..).map(ProcessId).zip(groups.model.processes.iter().zip(state)) {
            self.is_halted[groups.of_process(id)] |= stops_time(&process.locations[location as usize]);
        }
        let admit = |zone: &mut LocalZone| {
            let mut atoms = frame.setting.stay.invariant.iter();
            atoms.all(|it| !self.is_moving[groups.of_clock(it.clock)] || self.constrain(zone, frame, it))
        };
        if !admit(zone) {
            return false;
        }
        for group in (0..groups.count).filter(|&group| self.is_moving[group] && !self.is_halted[group]) {
            let row = zone.row_mut(group);
            row.fill(i32::INFINITE);
            row[group] = i32::AT_MOST_ZERO;
        }
        admit(zone)
    }

    pub(super) fn is_in_range(&self, zone: &mut LocalZone) -> bool {
        zone.finite_bounds().all(|bound| bound.abs() <= self.largest_entry)
    }

    /// Makes `target` the synchronised part, if there is one. Entries beyond every constant are weakened, which
    /// leaves its signature as it is.
    pub(super) fn synchronise<B: Bound>(
        &mut self,
        zone: &LocalZone,
        frame: &Frame<B>,
        target: &mut Zone<B>,
    ) -> bool {
        let (count, dimension) = (self.groups.count, frame.dimension());
        // A shortest path passes through the common time at most once.
        if (0..count).any(|group| zone.row(group)[..count].iter().any(|&bound| bound < i32::AT_MOST_ZERO)) {
            return false;
        }
        let mut margins = std::mem::take(&mut self.margins);
        margins.clear();
        margins.extend((1..dimension).map(|position| self.variable(position)).map(|reset| {
            let both = (0..count).map(|group| (zone.get(reset, group), zone.get(group, reset)));
            both.fold((i32::INFINITE, i32::INFINITE), |least, it| (least.0.min(it.0), least.1.min(it.1)))
        }));
        let (least, most) = (i32::new(-self.largest_constant, true), i32::new(self.largest_constant, false));
        let narrow = |bound: i32| if bound > most { B::INFINITE } else { B::narrow(bound.max(least).into()) };
        target.unbound(dimension);
        for (row, &(before, since)) in (1..).zip(&margins) {
            target.row_mut(0)[row] = narrow(before);
            let cells = target.row_mut(row);
            cells[0] = narrow(since);
            for (column, &(before, _)) in (1..).zip(&margins) {
                let through =
                    if before.max(since) == i32::INFINITE { i32::INFINITE } else { before.plus(since) };
                cells[column] = narrow(through.min(zone.get(self.variable(column), self.variable(row))));
            }
        }
        self.margins = margins;
        true
    }
}
