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
        if self.most_states() <= KEPT_STATES { Ok(self.clone()) } else { self.wholly_for_zones() }
    }

    /// The same requirement, read as a `timed` one, if silent steps could lead the integer-reset engine to a fault
    /// that the log does not reach. Only zones tell those apart.
    #[doc(hidden)]
    pub fn for_exact_faults(&self) -> Option<System> {
        let has_promise = |system: &System| system.has_part(&System::is_integer_reset);
        let timed = self.wholly_for_zones().ok().filter(|timed| !has_promise(timed));
        timed.filter(|_| has_promise(self) && self.has_part(&may_step_silently))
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
}

/// Leaves the operands out of account.
fn may_step_silently(system: &System) -> bool {
    match system.shape() {
        Shape::Automaton { model, hidden } => {
            let labels = model.edges().map(|(_, edge)| edge.label);
            !hidden.is_empty()
                || labels.chain(model.syncs.iter().map(|sync| sync.label)).any(|it| it.is_none())
        }
        Shape::Hide(..) => true,
        Shape::Union(_) | Shape::Intersection(_) | Shape::Complement(_) | Shape::TooLarge => false,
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
