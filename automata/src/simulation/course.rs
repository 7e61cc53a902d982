//! Replaying the answers to questions about whole runs.

use std::ops::Bound;

use super::{Goal, Replay, Simulator, State};
use crate::model::routines::Predeclared;
use crate::network::Formula;
use crate::{Answer, Comparison, Course, CourseEnding, Expr, Location, LocationRef};

impl Simulator<'_> {
    /// Follows a course from its own start. The model need not have the names that the question added.
    #[doc(hidden)]
    pub fn replay_course(&self, course: &Course) -> Answer<Replay> {
        let mut starts = self.initial_states()?;
        starts.retain(|state| self.locations(state) == course.start);
        self.replay_from(starts, &course.run, Goal::End)
    }

    /// The location that forbids waiting, or whose invariant ends first. `None` where time can pass for ever, or
    /// where only an urgent sync stops it.
    #[doc(hidden)]
    pub fn time_stopper(&self, state: &State) -> Answer<Option<LocationRef>> {
        let (model, places) = (&self.network.model, self.locations(state));
        let first = |is: fn(&Location) -> bool| places.iter().copied().find(|&at| is(model.location(at)));
        if let Some(at) = first(|it| it.committed).or_else(|| first(|it| it.urgent)) {
            return Ok(Some(at));
        }
        let longest = self.longest_delay(state)?;
        for &at in places.iter().filter(|_| longest != Bound::Unbounded) {
            let invariant = self.network.layout.resolve(&model.location(at).invariant, &state.discrete).holds;
            if self
                .windows(state, &invariant, Bound::Unbounded)?
                .first()
                .is_some_and(|stay| stay.until == longest)
            {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// `Deadlock` or `Timelock`, if no step is possible now or later.
    #[doc(hidden)]
    pub fn lock(&self, state: &State) -> Answer<Option<CourseEnding>> {
        if !self.enabled(state)?.is_empty() || !self.upcoming(state)?.is_empty() {
            return Ok(None);
        }
        let can_idle = self.longest_delay(state)? == Bound::Unbounded;
        Ok(Some(if can_idle { CourseEnding::Deadlock } else { CourseEnding::Timelock }))
    }

    /// False also where the condition has no value.
    pub(super) fn meets(&self, state: &State, condition: &Expr) -> Answer<bool> {
        let layout = &self.network.layout;
        let holds = layout.resolve(condition, &state.discrete).holds.try_map_atoms(&mut |atom| {
            let Some(lock) = layout.model.routines.lock_behind(atom.clock) else {
                return Ok(Formula::Atom(atom));
            };
            let is_locked = self
                .lock(state)?
                .is_some_and(|it| lock == Predeclared::Deadlock || it == CourseEnding::Timelock);
            Answer::Ok(Formula::Constant(is_locked == (atom.comparison == Comparison::Greater)))
        })?;
        state.meets(&holds)
    }
}
