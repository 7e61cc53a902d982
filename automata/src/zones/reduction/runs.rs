//! From a path of a reduced search to a run of the model.

use super::Reduction;
use crate::budget::Meter;
use crate::network::{Atom, Reset};
use crate::zones::graph::Stay;
use crate::zones::schedule::{Leg, schedule};
use crate::zones::symmetry::{SlotId, Symmetry, Turn};
use crate::{Answer, Run, RunStep};

/// A step, and the state that it enters once its turn has renamed it. The first of a path has no step.
#[derive(Default)]
pub(in crate::zones) struct Station {
    pub(in crate::zones) step: Option<RunStep>,
    pub(in crate::zones) guard: Vec<Atom>,
    pub(in crate::zones) resets: Vec<Reset>,
    pub(in crate::zones) turn: Box<Turn>,
    pub(in crate::zones) stay: Stay,
}

/// What a run is to end with, under the names that it has in the search.
#[derive(Clone, Copy)]
pub(in crate::zones) enum Ending<'g> {
    /// The last state of the path, with clocks that meet these atoms.
    State(&'g [Atom]),
    Step,
}

impl Reduction {
    pub(in crate::zones) fn run(&self, mut path: Vec<Station>, ending: Ending, meter: &Meter) -> Answer<Run> {
        if let Some(symmetry) = &self.symmetry {
            restore_names(symmetry, &mut path, ending, meter)?;
        }
        let mut steps = Vec::from_iter(path.iter_mut().filter_map(|station| station.step.take()));
        let legs = path.iter().map(|it| Leg { guard: &it.guard, resets: &it.resets, stay: Some(&it.stay) });
        let legs = Vec::from_iter(legs);
        let goal = if let Ending::State(goal) = ending { goal } else { &[] };
        let times = match &self.groups {
            Some(groups) => groups.schedule(&legs, &steps, goal, meter)?,
            None => schedule(&legs, goal, meter)?,
        };
        steps.iter_mut().zip(&times[1..]).for_each(|(step, &time)| step.time = time);
        let end = times[legs.len() - usize::from(matches!(ending, Ending::Step))];
        steps.retain(|step| step.time <= end);
        steps.sort_by_key(|step| step.time);
        Ok(Run { steps, end })
    }
}

/// Undoes the turns from the end backwards. Whatever the first state then becomes is an initial one too.
fn restore_names(symmetry: &Symmetry, path: &mut [Station], ending: Ending, meter: &Meter) -> Answer<()> {
    let mut real = symmetry.identity();
    if let (Ending::Step, Some(last)) = (ending, path.last()) {
        (0..).zip(&last.turn).for_each(|(slot, &turned)| real[turned as usize] = slot);
    }
    let rename = |turn: &Turn, atom: &mut Atom| {
        atom.clock = symmetry.clock(turn, atom.clock);
        atom.minus = atom.minus.map(|clock| symmetry.clock(turn, clock));
    };
    for station in path.iter_mut().rev() {
        meter.work(real.len())?;
        station.stay.invariant.iter_mut().for_each(|atom| rename(&real, atom));
        let Some(step) = &mut station.step else { continue };
        real = station.turn.iter().map(|&slot| real[slot as usize]).collect::<Vec<SlotId>>();
        station.guard.iter_mut().for_each(|atom| rename(&real, atom));
        station.resets.iter_mut().for_each(|reset| reset.clock = symmetry.clock(&real, reset.clock));
        symmetry.rename(&symmetry.exchanges(&real), step);
    }
    Ok(())
}
