//! Times for a path in local time. Sorted by them, its steps are a run.

use super::Groups;
use super::groups::stops_time;
use crate::budget::Meter;
use crate::network::{Atom, Reset};
use crate::zones::graph::Stay;
use crate::zones::schedule::{Gap, Leg, gaps, solve};
use crate::{Answer, ProcessId, RunStep, Time};

/// What one group sees of a leg.
struct Share {
    instant: usize,
    guard: Vec<Atom>,
    resets: Vec<Reset>,
    stay: Stay,
}

impl Groups {
    /// Like [`schedule`](crate::zones::schedule::schedule), but only the steps of one group keep their order.
    /// `steps` are those of all legs but the first.
    pub(in crate::zones) fn schedule(
        &self,
        legs: &[Leg],
        steps: &[RunStep],
        goal: &[Atom],
        meter: &Meter,
    ) -> Answer<Vec<Time>> {
        let mut all = Vec::new();
        for group in 0..self.count {
            meter.work(legs.len() + self.model.processes.len())?;
            let shares = self.shares(group, legs, steps);
            let own =
                shares.iter().map(|it| Leg { guard: &it.guard, resets: &it.resets, stay: Some(&it.stay) });
            let own = Vec::from_iter(own);
            let instant = |index: usize| shares.get(index).map_or(legs.len(), |share| share.instant);
            let place = |gap: Gap| Gap { later: instant(gap.later), earlier: instant(gap.earlier), ..gap };
            all.extend(gaps(&own, &self.atoms_of(group, goal)).into_iter().map(place));
        }
        solve(&all, legs.len() + 1, meter)
    }

    fn atoms_of(&self, group: usize, atoms: &[Atom]) -> Vec<Atom> {
        atoms.iter().filter(|atom| self.of_clock(atom.clock) == group).copied().collect()
    }

    fn shares(&self, group: usize, legs: &[Leg], steps: &[RunStep]) -> Vec<Share> {
        let processes = (0..).map(ProcessId).zip(&self.model.processes);
        let mut halts = Vec::from_iter(processes.map(|(id, process)| {
            self.of_process(id) == group && process.locations.iter().any(|at| at.initial && stops_time(at))
        }));
        let mut shares = Vec::new();
        for (instant, leg) in legs.iter().enumerate() {
            let edges = instant.checked_sub(1).map_or(&[][..], |step| &steps[step].edges);
            let mut takes_part = instant == 0;
            for at in edges.iter().filter(|at| self.of_process(at.process) == group) {
                let locations = &self.model.processes[at.process.index()].locations;
                halts[at.process.index()] = stops_time(&locations[self.model.edge(*at).target.index()]);
                takes_part = true;
            }
            shares.extend(takes_part.then(|| Share {
                instant,
                guard: self.atoms_of(group, leg.guard),
                resets: leg.resets.iter().filter(|it| self.of_clock(it.clock) == group).copied().collect(),
                stay: Stay {
                    urgent: halts.contains(&true),
                    invariant: self.atoms_of(group, leg.stay.map_or(&[], |stay| &stay.invariant)),
                },
            }));
        }
        shares
    }
}
