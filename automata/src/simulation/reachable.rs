//! The locations that a word can lead to.

use std::collections::BTreeSet;

use super::{Simulator, State};
use crate::{Answer, LocationRef, Time};

/// All runs of a word so far.
#[doc(hidden)]
pub struct WordRuns<'s> {
    simulator: &'s Simulator<'s>,
    states: Vec<State>,
    is_complete: bool,
}

impl<'s> WordRuns<'s> {
    pub fn new(simulator: &'s Simulator<'s>) -> Answer<Self> {
        let mut runs = WordRuns { simulator, states: simulator.initial_states()?, is_complete: true };
        runs.wait_until(Time::ZERO).map(|()| runs)
    }

    /// Keeps the runs that can last until then, with any silent steps.
    pub fn wait_until(&mut self, time: Time) -> Answer<()> {
        let (states, is_complete) = self.simulator.after_silence(std::mem::take(&mut self.states), time)?;
        (self.states, self.is_complete) = (states, self.is_complete && is_complete);
        Ok(())
    }

    /// Keeps the runs that can take the action then.
    pub fn read(&mut self, action: &str, time: Time) -> Answer<()> {
        self.wait_until(time)?;
        let names = &self.simulator.network.model.actions;
        for state in std::mem::take(&mut self.states) {
            let enabled = self.simulator.enabled(&state)?.into_iter();
            let wanted = enabled.filter(|step| step.label.is_some_and(|it| names[it.index()] == action));
            self.states.extend(wanted.filter_map(|step| step.target.ok()));
        }
        self.wait_until(time)
    }

    /// Where some run is. It is empty if there is none.
    pub fn locations(&self) -> BTreeSet<LocationRef> {
        self.states.iter().flat_map(|state| self.simulator.locations(state)).collect()
    }

    /// False once the instant of a silent step was guessed, so that runs may be missing.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
