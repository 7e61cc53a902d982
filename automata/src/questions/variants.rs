//! Systems that questions make of the ones that they are about.

use crate::model::routines::FlatModel;
use crate::model::set_apart;
use crate::system::Shape;
use crate::{Answer, Automaton, Location, MAX_CLOCK_CONSTANT, NoAnswer, Process, System};

impl System {
    /// It has every timed word over the actions.
    #[doc(hidden)]
    pub fn universal(actions: &[String]) -> System {
        let locations = vec![Location { initial: true, accepting: true, ..Location::default() }];
        let processes = vec![Process { locations, ..Process::default() }];
        System::of(FlatModel::from(Automaton { processes, ..Automaton::default() }).idling_on(actions), true)
    }

    /// With these actions, which are not in its alphabet, possible at any time and without effect.
    pub(super) fn idling_on(&self, actions: &[String]) -> Answer<System> {
        let apart = |hidden: &[String]| hidden.iter().map(|name| set_apart(name, actions)).collect();
        let idling = match self.shape() {
            Shape::Automaton { model, hidden } => {
                System::of(model.idling_on(actions), self.is_integer_reset()).hide(apart(hidden))
            }
            Shape::Hide(inner, hidden) => inner.idling_on(actions)?.hide(apart(hidden)),
            _ => self.map_operands(|operand| operand.idling_on(actions), |model| Ok(model.clone()))?,
        };
        Ok(idling.tuned(self.tuning()))
    }

    /// With every time multiplied.
    pub(super) fn slowed_by(&self, factor: u64) -> Answer<System> {
        if factor == 1 {
            return Ok(self.clone());
        }
        let slowed = |model: &FlatModel| {
            i64::try_from(factor).ok().and_then(|factor| model.slowed_by(factor)).ok_or_else(|| {
                NoAnswer::Unsupported(format!("a bound would count more than {MAX_CLOCK_CONSTANT} ticks"))
            })
        };
        self.map_operands(|operand| operand.slowed_by(factor), slowed)
    }

    /// Without its promise if it is an automaton that zones can run, so that their runs name its edges. Only the
    /// integer-reset engine has stopwatches.
    pub(super) fn for_zones(&self) -> System {
        let can_run = self.model().is_some_and(|model| !model.has_stopwatches());
        if can_run { self.without_promise() } else { self.clone() }
    }

    /// The same operation on automata that are all [`for_zones`](Self::for_zones).
    pub(super) fn wholly_for_zones(&self) -> Answer<System> {
        match self.shape() {
            Shape::Automaton { .. } => Ok(self.for_zones()),
            _ => self.map_operands(System::wholly_for_zones, |model| Ok(model.clone())),
        }
    }

    pub(super) fn has_timed_complement(&self) -> bool {
        let shape = self.shape();
        !self.is_integer_reset()
            && (matches!(shape, Shape::Complement(_))
                || shape.operands().iter().any(System::has_timed_complement))
    }
}
