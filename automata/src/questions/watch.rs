//! Following a log with a requirement, in memory that does not grow with the log.

use super::engine;
use crate::system::Shape;
use crate::{Answer, Automaton, Budget, System, Watch};

/// The integer-reset engine keeps every state of an automaton that it has met, so it gets none with more.
const KEPT_STATES: f64 = 250_000.0;

impl System {
    /// The same requirement, read as a `timed` one where a log could lead it to ever new states.
    #[doc(hidden)]
    pub fn for_long_logs(&self) -> Answer<System> {
        if self.most_states() <= KEPT_STATES { Ok(self.clone()) } else { self.without_promises() }
    }

    /// Starts on a log, with no run yet. The system must be a [requirement](Self::as_requirement).
    #[doc(hidden)]
    pub fn watch<'a>(&'a self, budget: &Budget<'a>) -> Answer<Watch<'a>> {
        Watch::new((engine(self).reader)(self, false, budget)?, self.alphabet(), budget)
    }

    fn most_states(&self) -> f64 {
        match self.shape() {
            Shape::Automaton { model, .. } => most_states(model),
            other => other.operands().iter().map(System::most_states).product(),
        }
    }

    /// Only the integer-reset engine has stopwatches.
    fn without_promises(&self) -> Answer<System> {
        match self.shape() {
            Shape::Automaton { model, hidden } if model.clocks.iter().all(|clock| !clock.stopwatch) => {
                Ok(System::of(model.clone(), false).hide(hidden.clone()))
            }
            _ => self.map_operands(System::without_promises, |model| Ok(model.clone())),
        }
    }
}

/// The combinations of locations, integers and whole parts of clocks.
fn most_states(model: &Automaton) -> f64 {
    let mut ceilings = vec![0; model.clocks.len()];
    for condition in model.conditions() {
        condition.for_each_clock_test(&mut |test| {
            for clock in test.clocks() {
                ceilings[clock.index()] = test.magnitude(model).max(ceilings[clock.index()]);
            }
        });
    }
    let locations = model.processes.iter().map(|process| process.locations.len() as f64);
    let cells = model
        .ints
        .iter()
        .flat_map(|int| int.initial.iter().map(|_| f64::from(int.max.abs_diff(int.min)) + 1.0));
    locations.chain(cells).chain(ceilings.iter().map(|&ceiling| ceiling as f64 + 2.0)).product()
}
