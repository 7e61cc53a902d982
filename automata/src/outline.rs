//! Runs that may be too long to write out.

use crate::{Answer, Budget, EdgeRef, NoAnswer, Run, RunStep, Time};

/// Of too many visible steps, so many are kept at each end.
pub(crate) const STEPS_AT_EACH_END: u64 = 10;

/// A run, or what is kept of a long one: its last step, and its visible steps. If even those are too many,
/// only the first and last few remain.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub kept: Run,
    pub silent_left_out: u64,
    pub visible_left_out: u64,
}

impl Outline {
    /// The whole run, unless steps were left out.
    pub fn whole(&self) -> Option<&Run> {
        (self.silent_left_out == 0 && self.visible_left_out == 0).then_some(&self.kept)
    }

    /// The longest run that fits in the budget.
    pub(crate) fn most_steps(budget: &Budget) -> u64 {
        (budget.max_bytes / (size_of::<RunStep>() + 32)) as u64
    }

    /// For an outline of at most [`most_steps`](Self::most_steps).
    pub(crate) fn into_whole(self, budget: &Budget) -> Answer<Run> {
        if self.whole().is_some() { Ok(self.kept) } else { Err(NoAnswer::OutOfMemory(budget.max_bytes)) }
    }

    pub fn step_count(&self) -> u64 {
        (self.kept.steps.len() as u64)
            .saturating_add(self.silent_left_out)
            .saturating_add(self.visible_left_out)
    }
}

impl From<Run> for Outline {
    fn from(kept: Run) -> Outline {
        Outline { kept, ..Outline::default() }
    }
}

/// Takes the steps of a run whose length is known, and builds only those that its outline keeps.
pub(crate) struct Outliner {
    outline: Outline,
    steps: u64,
    visible: u64,
    max_steps: u64,
    visible_so_far: u64,
}

impl Outliner {
    /// `visible` of the `steps` are not silent.
    pub(crate) fn new(steps: u64, visible: u64, max_steps: u64) -> Outliner {
        Outliner { outline: Outline::default(), steps, visible, max_steps, visible_so_far: 0 }
    }

    /// Whether every step of this kind is kept. Otherwise only some near an end of the run are.
    pub(crate) fn keeps_every(&self, is_visible: bool) -> bool {
        self.steps <= self.max_steps || is_visible && self.visible <= self.max_steps
    }

    pub(crate) fn push(&mut self, half_steps: u128, action: Option<&String>, edges: &[EdgeRef]) {
        let from_an_end =
            self.visible_so_far.min(self.visible.saturating_sub(self.visible_so_far).saturating_sub(1));
        let is_kept = self.keeps_every(action.is_some())
            || action.is_some() && from_an_end < STEPS_AT_EACH_END
            || self.outline.step_count() == self.steps - 1;
        if is_kept {
            self.visible_so_far = self.visible_so_far.saturating_add(action.is_some().into());
            let time = Time::from_half_steps(half_steps);
            self.outline.kept.steps.push(RunStep { action: action.cloned(), time, edges: edges.to_vec() });
        } else {
            self.skip(u64::from(action.is_none()), u64::from(action.is_some()));
        }
    }

    /// Passes over steps of which none is kept.
    pub(crate) fn skip(&mut self, silent: u64, visible: u64) {
        let Outline { silent_left_out, visible_left_out, .. } = &mut self.outline;
        for (count, more) in
            [(silent_left_out, silent), (visible_left_out, visible), (&mut self.visible_so_far, visible)]
        {
            *count = count.saturating_add(more);
        }
    }

    pub(crate) fn finish(mut self, half_steps: u128) -> Outline {
        self.outline.kept.end = Time::from_half_steps(half_steps);
        self.outline
    }
}
