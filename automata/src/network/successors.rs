//! Combining the processes' edges into steps.

use std::ops::Range;

use super::compiled::Outcome;
use super::{Formula, Guard, Network, Reset, Resolved};
use crate::budget::Meter;
use crate::code::set_clock;
use crate::{Answer, EdgeRef, Fault, FaultPlace, Label, Participant};

/// Edges that fire together, with their integer guards already met.
pub(crate) struct Step<'s> {
    pub(crate) label: Label,
    /// In the order of their updates.
    pub(crate) edges: &'s [EdgeRef],
    /// What the clocks must meet. Neither state's invariant is part of it.
    pub(crate) guard: &'s Guard,
    pub(crate) resets: &'s [Reset],
    /// A fault happens at the clock values that meet `guard`.
    pub(crate) target: Result<&'s [i32], Fault>,
}

/// What steps come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    /// One that fires alone.
    Edge(EdgeRef),
    Sync(u32),
}

/// Buffers that [`Network::successors`] reuses from call to call.
#[derive(Default)]
pub(crate) struct Scratch {
    options: Vec<Choice>,
    /// For each participant, its part of `options`, and which of them is being tried.
    ranges: Vec<Range<usize>>,
    picks: Vec<usize>,
    edges: Vec<EdgeRef>,
    guard: Guard,
    resets: Vec<Reset>,
    target: Vec<i32>,
}

/// One thing that a participant can do: take an edge or, without one, stay out.
struct Choice {
    edge: Option<EdgeRef>,
    /// `None` where it is the edge's precompiled guard.
    guard: Option<Guard>,
    fault: Option<Fault>,
}

impl Network<'_> {
    /// Visits every step that leaves `state`, in a fixed order.
    pub(crate) fn successors(
        &self,
        state: &[i32],
        scratch: &mut Scratch,
        meter: &Meter,
        mut visit: impl FnMut(Step<'_>) -> Answer<()>,
    ) -> Answer<()> {
        let committed = self.locations(state).any(|location| location.committed);
        for at in self.places(state) {
            let table = &self.processes[at.process.index()].locations[at.location.index()];
            meter.work(1 + table.alone.len() + table.led_syncs.len())?;
            if !committed || self.model.location(at).committed {
                for &index in &table.alone {
                    let edge = EdgeRef { process: at.process, index };
                    self.fire_alone(edge, state, false, scratch, meter, &mut visit)?;
                }
            }
            for &sync in &table.led_syncs {
                self.synchronise(sync, state, committed, scratch, meter, &mut visit)?;
            }
        }
        for &sync in &self.leaderless_syncs {
            self.synchronise(sync, state, committed, scratch, meter, &mut visit)?;
        }
        self.charge(meter)
    }

    #[inline]
    fn fire_alone(
        &self,
        edge: EdgeRef,
        state: &[i32],
        needs_committed: bool,
        scratch: &mut Scratch,
        meter: &Meter,
        visit: &mut impl FnMut(Step<'_>) -> Answer<()>,
    ) -> Answer<()> {
        scratch.options.clear();
        self.push_choices(edge, state, &mut scratch.options);
        self.charge(meter)?;
        for pick in 0..scratch.options.len() {
            scratch.picks.clear();
            scratch.picks.push(pick);
            self.fire(self.model.edge(edge).label, state, needs_committed, scratch, visit)?;
        }
        Ok(())
    }

    /// Those that can have steps in the locations of `state`.
    pub(crate) fn sources(&self, state: &[i32]) -> Vec<Source> {
        let mut sources = Vec::new();
        for at in self.places(state) {
            let table = &self.processes[at.process.index()].locations[at.location.index()];
            sources.extend(
                table.alone.iter().map(|&index| Source::Edge(EdgeRef { process: at.process, index })),
            );
            sources.extend(table.led_syncs.iter().copied().map(Source::Sync));
        }
        sources.extend(self.leaderless_syncs.iter().copied().map(Source::Sync));
        sources
    }

    /// The edges that its steps evaluate in the locations of `state`.
    pub(crate) fn edges_behind(&self, source: Source, state: &[i32]) -> Vec<EdgeRef> {
        match source {
            Source::Edge(edge) => vec![edge],
            Source::Sync(sync) => {
                let participants = self.model.syncs[sync as usize].participants.iter();
                participants.flat_map(|participant| self.edges_of(participant, state)).collect()
            }
        }
    }

    /// The [`successors`](Self::successors) that come from one of the state's [`sources`](Self::sources).
    pub(crate) fn steps_from(
        &self,
        source: Source,
        state: &[i32],
        scratch: &mut Scratch,
        meter: &Meter,
        mut visit: impl FnMut(Step<'_>) -> Answer<()>,
    ) -> Answer<()> {
        let committed = self.locations(state).any(|location| location.committed);
        meter.work(state.len())?;
        match source {
            Source::Edge(edge) => self.fire_alone(edge, state, committed, scratch, meter, &mut visit),
            Source::Sync(sync) => self.synchronise(sync, state, committed, scratch, meter, &mut visit),
        }
    }

    /// Whether a sync without clock guards can fire.
    pub(super) fn is_enabled(&self, sync: u32, state: &[i32]) -> bool {
        let mut anyone = false;
        for participant in &self.model.syncs[sync as usize].participants {
            let ready = self.edges_of(participant, state).any(|edge| match self.guard_of(edge, state) {
                Outcome::False => false,
                Outcome::Fixed(_) => true,
                Outcome::General(resolved) => resolved.holds != Formula::Constant(false),
            });
            if !ready && !participant.optional {
                return false;
            }
            anyone |= ready;
        }
        anyone
    }

    fn edges_of(&self, participant: &Participant, state: &[i32]) -> impl Iterator<Item = EdgeRef> {
        let Participant { process, action, .. } = *participant;
        let edges = &self.processes[process.index()].locations[state[process.index()] as usize].synchronised;
        let first = edges.partition_point(|edge| edge.0 < action);
        let matching = edges[first..].iter().take_while(move |edge| edge.0 == action);
        matching.map(move |&(_, index)| EdgeRef { process, index })
    }

    #[inline]
    fn guard_of(&self, edge: EdgeRef, state: &[i32]) -> Outcome<'_> {
        self.processes[edge.process.index()].guards[edge.index as usize].evaluate(&self.layout, state)
    }

    fn fixed_guard(&self, edge: EdgeRef) -> Option<&Guard> {
        self.processes[edge.process.index()].guards[edge.index as usize].fixed()
    }

    fn clock_guard<'g>(&'g self, choice: &'g Choice) -> Option<&'g Guard> {
        choice.guard.as_ref().or_else(|| self.fixed_guard(choice.edge?))
    }

    #[inline]
    fn push_choices(&self, edge: EdgeRef, state: &[i32], options: &mut Vec<Choice>) {
        match self.guard_of(edge, state) {
            Outcome::False => {}
            Outcome::Fixed(_) => options.push(Choice { edge: Some(edge), guard: None, fault: None }),
            Outcome::General(Resolved { holds, fault }) => {
                let place = FaultPlace::Guard(edge);
                let faulty = fault.map(|(when, cause)| (when, Some(Fault { place, cause })));
                for (when, fault) in [(holds, None)].into_iter().chain(faulty) {
                    let choice = |guard| Choice { edge: Some(edge), guard: Some(guard), fault };
                    options.extend(Guard::of(when).map(choice));
                }
            }
        }
    }

    fn synchronise(
        &self,
        sync: u32,
        state: &[i32],
        committed: bool,
        scratch: &mut Scratch,
        meter: &Meter,
        visit: &mut impl FnMut(Step<'_>) -> Answer<()>,
    ) -> Answer<()> {
        let sync = &self.model.syncs[sync as usize];
        scratch.options.clear();
        scratch.ranges.clear();
        for participant in &sync.participants {
            let first = scratch.options.len();
            for edge in self.edges_of(participant, state) {
                self.push_choices(edge, state, &mut scratch.options);
                self.charge(meter)?;
            }
            if participant.optional {
                let guards = scratch.options[first..].iter().filter_map(|choice| self.clock_guard(choice));
                let enabled = guards.map(Guard::to_formula).fold(Formula::Constant(false), Formula::or);
                let stay_out = |guard| Choice { edge: None, guard: Some(guard), fault: None };
                scratch.options.extend(Guard::of(enabled.negated()).map(stay_out));
            }
            if scratch.options.len() == first {
                return Ok(());
            }
            scratch.ranges.push(first..scratch.options.len());
        }
        scratch.picks.clear();
        scratch.picks.extend(scratch.ranges.iter().map(|range| range.start));
        loop {
            meter.work(scratch.picks.len())?;
            self.charge(meter)?;
            self.fire(sync.label, state, committed, scratch, visit)?;
            let mut wheels = scratch.picks.iter_mut().zip(&scratch.ranges).rev();
            let advanced = wheels.any(|(pick, range)| {
                *pick = if *pick + 1 < range.end { *pick + 1 } else { range.start };
                *pick != range.start
            });
            if !advanced {
                return Ok(());
            }
        }
    }

    /// Visits the step that `scratch.picks` selects, if there is one.
    fn fire(
        &self,
        label: Label,
        state: &[i32],
        needs_committed: bool,
        scratch: &mut Scratch,
        visit: &mut impl FnMut(Step<'_>) -> Answer<()>,
    ) -> Answer<()> {
        let Scratch { options, picks, edges, guard, resets, target, .. } = scratch;
        let picked = || picks.iter().map(|&pick| &options[pick]);
        edges.clear();
        edges.extend(picked().filter_map(|choice| choice.edge));
        let is_committed = |edge: &EdgeRef| {
            let process = edge.process.index();
            self.model.processes[process].locations[state[process] as usize].committed
        };
        if edges.is_empty() || needs_committed && !edges.iter().any(is_committed) {
            return Ok(());
        }
        guard.clear();
        picked().filter_map(|choice| self.clock_guard(choice)).for_each(|part| guard.extend(part));
        resets.clear();
        state.clone_into(target);
        let outcome = match picked().find_map(|choice| choice.fault) {
            Some(fault) => Err(fault),
            None => self.take(edges, target, resets),
        };
        visit(Step { label, edges, guard, resets, target: outcome.map(|()| target.as_slice()) })
    }

    fn take(&self, edges: &[EdgeRef], state: &mut [i32], resets: &mut Vec<Reset>) -> Result<(), Fault> {
        for &at in edges {
            let edge = self.model.edge(at);
            state[at.process.index()] = edge.target.0 as i32;
            for reset in edge.resets.iter().copied().map(Reset::to_zero) {
                if self.has_routines { set_clock(resets, reset) } else { resets.push(reset) }
            }
            for (index, update) in (0..).zip(&self.processes[at.process.index()].updates[at.index as usize]) {
                let place = FaultPlace::Update(at, index);
                update.apply(&self.layout, state, resets).map_err(|cause| Fault { place, cause })?;
            }
        }
        Ok(())
    }
}
