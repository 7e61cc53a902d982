//! How much a walk towards the goal may cost beside the search of all states.

use crate::goals::Goals;
use crate::walk::Walker;
use crate::{Answer, Budget, NoAnswer, Outline, System};

/// The steps that walks get at once, when the search turns out not to be small.
const HEAD_START: usize = 5_000;
/// The search pays this for each state that it stores, and a step of a walk costs one of the following.
const INCOME: usize = 4;
const PRICE_ON_COURSE: usize = 1;
const PRICE_ASTRAY: usize = 64;
/// A walk's run is used once the search, whose run would be shorter, is so many times as large as a small one.
const PATIENCE: usize = 5;

/// The shares are counted in states and steps, so the outcome does not depend on the machine's speed.
pub(super) struct PacedWalk<'s> {
    system: &'s System,
    goals: Goals<'s>,
    budget: Budget<'s>,
    walker: Option<Walker<'s>>,
    is_done: bool,
    /// Of all searches so far, and of the present one.
    effort: usize,
    last_effort: usize,
    free_steps: usize,
    credit: usize,
    found: Option<Outline>,
}

impl<'s> PacedWalk<'s> {
    pub(super) fn new(system: &'s System, goals: Goals<'s>, budget: &Budget<'s>) -> Self {
        PacedWalk {
            system,
            goals,
            // A walk's memory comes on top of the search's.
            budget: Budget { max_bytes: budget.max_bytes / 8, ..*budget },
            walker: None,
            is_done: !system.tuning().walks,
            effort: 0,
            last_effort: 0,
            free_steps: HEAD_START,
            credit: 0,
            found: None,
        }
    }

    /// A [`Pace`](crate::goals::Pace).
    #[inline]
    pub(super) fn keep_pace(&mut self, effort: usize) -> Answer<bool> {
        let (gain, small) = (effort.saturating_sub(self.last_effort), self.system.tuning().small_search);
        (self.effort, self.last_effort) = (self.effort + gain, effort);
        if self.effort > small && !self.is_done {
            self.credit += INCOME * gain;
            self.walk()?;
        }
        Ok(self.found.is_none() || self.effort < small.saturating_mul(PATIENCE))
    }

    /// The run of a walk, once the search has ended without an answer. A walk that is on course may go on.
    pub(super) fn finish(mut self) -> Option<Outline> {
        while !self.is_done && self.walker.as_ref().is_some_and(Walker::is_on_course) {
            (self.free_steps, self.credit) = (1, 0);
            self.walk().ok()?;
        }
        self.found
    }

    fn walk(&mut self) -> Answer<()> {
        match self.spend() {
            Err(NoAnswer::OutOfTime) => return Err(NoAnswer::OutOfTime),
            Ok(None) => return Ok(()),
            outcome => self.found = outcome.ok().flatten(),
        }
        (self.walker, self.is_done) = (None, true);
        Ok(())
    }

    fn spend(&mut self) -> Answer<Option<Outline>> {
        let walker = match &mut self.walker {
            Some(walker) => walker,
            None => {
                let (model, hidden) = self.system.body()?;
                self.walker.insert(Walker::new(
                    model.view(),
                    hidden,
                    &self.goals.conditions[0],
                    &self.budget,
                )?)
            }
        };
        let price = |walker: &Walker| if walker.is_on_course() { PRICE_ON_COURSE } else { PRICE_ASTRAY };
        while self.free_steps > 0 || self.credit >= price(walker) {
            match self.free_steps {
                0 => self.credit -= price(walker),
                _ => self.free_steps -= 1,
            }
            if let Some(outline) = walker.advance(self.goals.max_steps)? {
                return Ok(Some(outline));
            }
        }
        Ok(None)
    }
}
