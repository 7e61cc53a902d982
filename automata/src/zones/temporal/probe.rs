//! A graph with one more demand on one clock. It has the same states, and the same runs.

use std::ops::RangeInclusive;

use super::convex::compared;
use crate::budget::Meter;
use crate::network::{Bounds, Guard, Reset, Step};
use crate::zones::graph::{Entry, Graph, Setting, Visit};
use crate::{Answer, ClockId, Comparison, Label};

#[derive(Clone, Copy)]
pub(super) enum Probe {
    /// The abstraction keeps the clock as if it could meet these bounds.
    Keep(Bounds),
    /// A step without edges tests and resets the clock once it has run for `period`. It restarts with `measured`.
    Tick { period: i64, measured: ClockId },
    /// Every step resets the clock, and has a twin which tests that time has passed since the last one.
    Linger,
}

pub(super) struct Probed<'g> {
    pub(super) inner: &'g dyn Graph,
    pub(super) clock: ClockId,
    pub(super) probe: Probe,
    /// The states in which the demand is made. A step into them from outside must reset the clock.
    pub(super) applies: &'g dyn Fn(&[i32]) -> bool,
}

impl Graph for Probed<'_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        self.inner.cells()
    }

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        self.inner.initial_states(meter)
    }

    fn successors(&self, state: &[i32], only: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        let (applies, restart, mut resets) = ((self.applies)(state), Reset::to_zero(self.clock), Vec::new());
        match self.probe {
            Probe::Keep(_) => self.inner.successors(state, only, meter, visit),
            Probe::Tick { period, measured } => {
                if applies {
                    let atoms = vec![compared(self.clock, Comparison::AtLeast, period)];
                    let guard = &Guard { atoms, choices: Vec::new() };
                    visit(Step { label: None, edges: &[], guard, resets: &[restart], target: Ok(state) })?;
                }
                self.inner.successors(state, only, meter, &mut |step| {
                    step.resets.clone_into(&mut resets);
                    resets.extend(step.resets.iter().any(|reset| reset.clock == measured).then_some(restart));
                    visit(Step { resets: &resets, ..step })
                })
            }
            Probe::Linger => self.inner.successors(state, only, meter, &mut |step| {
                step.resets.clone_into(&mut resets);
                resets.push(restart);
                if applies {
                    let mut guard = step.guard.clone();
                    guard.atoms.push(compared(self.clock, Comparison::Greater, 0));
                    visit(Step { guard: &guard, resets: &resets, ..step })?;
                }
                visit(Step { resets: &resets, ..step })
            }),
        }
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, meter: &Meter) -> Answer<Entry> {
        let entry = self.inner.describe(state, setting, meter)?;
        if (self.applies)(state) {
            setting.bounds[self.clock.index()].raise(match self.probe {
                Probe::Keep(bounds) => bounds,
                Probe::Tick { period, .. } => Bounds { lower: period, upper: -1 },
                Probe::Linger => Bounds { lower: 0, upper: -1 },
            });
        }
        Ok(entry)
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        self.inner.is_accepting(state)
    }

    fn progress(&self, state: &[i32]) -> u64 {
        self.inner.progress(state)
    }
}
