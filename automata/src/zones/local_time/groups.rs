//! The groups of processes that share nothing but syncs, so that each can keep a time of its own.

use std::sync::Arc;

use crate::model::routines::FlatModel;
use crate::zones::footprint::{Footprint, Footprints};
use crate::zones::symmetry::Symmetry;
use crate::{Automaton, ClockId, Expr, Location, Process, ProcessId};

pub(in crate::zones) struct Groups {
    pub(super) model: Arc<Automaton>,
    pub(super) count: usize,
    /// By process, then by clock.
    members: Vec<usize>,
}

pub(super) fn stops_time(location: &Location) -> bool {
    location.urgent || location.committed
}

impl Groups {
    /// `None` if local time does not apply, or if fewer than two groups have clocks.
    pub(in crate::zones) fn of(model: &FlatModel, asked: &[Expr]) -> Option<Groups> {
        if model.processes.len() < 2 || !is_suitable(model, asked) {
            return None;
        }
        let (footprints, processes) = (Footprints::new(model.view()), model.processes.len());
        let footprint = |process: &Process| {
            let invariants = process.locations.iter().map(|location| &location.invariant);
            let mut all =
                footprints.of_conditions(invariants.chain(process.edges.iter().map(|it| &it.guard)));
            all.add(&footprints.of_effects(&process.edges));
            all
        };
        let used: Vec<Footprint> = model.processes.iter().map(footprint).collect();
        let mut varies = vec![false; footprints.addresses()];
        varies[footprints.cells..].fill(true);
        used.iter().flat_map(|it| &it.writes).for_each(|range| varies[range.clone()].fill(true));

        // The last one stands for the clocks that only the question reads.
        let mut leaders = Vec::from_iter(0..=processes);
        let mut join = |first: usize, second: usize| {
            let (kept, dropped) = (leaders[first], leaders[second]);
            if kept != dropped {
                leaders.iter_mut().filter(|leader| **leader == dropped).for_each(|leader| *leader = kept);
            }
        };
        let mut users = vec![None; varies.len()];
        for (process, Footprint { reads, writes }) in used.iter().enumerate() {
            for address in reads.iter().chain(writes).cloned().flatten().filter(|&address| varies[address]) {
                join(*users[address].get_or_insert(process), process);
            }
        }
        // Staying out of a sync depends on a process's state, and the step does not name it.
        for sync in model.syncs.iter().filter(|sync| sync.participants.iter().any(|member| member.optional)) {
            sync.participants
                .windows(2)
                .for_each(|pair| join(pair[0].process.index(), pair[1].process.index()));
        }

        let owners =
            (0..processes).chain(users[footprints.cells..].iter().map(|user| user.unwrap_or(processes)));
        let (mut numbers, mut count) = (vec![None; processes + 1], 0);
        let number = |owner: usize| {
            *numbers[leaders[owner]].get_or_insert_with(|| {
                count += 1;
                count - 1
            })
        };
        let members: Vec<usize> = owners.map(number).collect();
        let is_split = members[processes..].windows(2).any(|pair| pair[0] != pair[1]);
        is_split.then(|| Groups { model: model.automaton.clone(), count, members })
    }

    /// What a process may touch is estimated, so processes that are alike can be grouped differently.
    pub(in crate::zones) fn are_kept_by(&self, symmetry: &Symmetry) -> bool {
        symmetry.keeps_groups(|process| self.of_process(process), |clock| self.of_clock(clock))
    }

    pub(super) fn of_process(&self, process: ProcessId) -> usize {
        self.members[process.index()]
    }

    pub(super) fn of_clock(&self, clock: ClockId) -> usize {
        self.members[self.model.processes.len() + clock.index()]
    }
}

fn is_suitable(model: &FlatModel, asked: &[Expr]) -> bool {
    let mut is_local = true;
    for condition in model.conditions().chain(asked) {
        condition.for_each_clock_test(&mut |test| is_local &= test.minus.is_none());
    }
    let updates = model.edges().flat_map(|(_, edge)| &edge.updates);
    for expr in model.conditions().chain(updates.flat_map(|it| it.index.iter().chain([&it.value]))) {
        expr.walk(&mut |part| is_local &= !matches!(part, Expr::At(_)));
    }
    // A path does not say where a process starts that never moves.
    let starts_alike = |process: &Process| {
        let mut starts = process.locations.iter().filter(|location| location.initial).map(stops_time);
        starts.next().is_none_or(|first| starts.all(|other| other == first))
    };
    is_local
        && model.processes.iter().all(starts_alike)
        && model.syncs.iter().all(|sync| !sync.urgent)
        && model.view().set_values().0.iter().all(|&value| value == 0)
}
