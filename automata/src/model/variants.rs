//! Models that differ from a given one in one respect. Every part keeps its id.

use std::sync::Arc;

use super::routines::{FlatModel, Operator, Term};
use super::{
    ActionId, Arithmetic, Automaton, Edge, Expr, LocationId, MAX_CLOCK_CONSTANT, Participant, ProcessId,
    Synchronisation,
};

/// A hidden or internal action's name, unless that is taken. No written name has a line break.
pub(crate) fn set_apart(name: &String, taken: &[String]) -> String {
    if taken.contains(name) { format!("{name}\n") } else { name.clone() }
}

impl FlatModel {
    pub(crate) fn accepting_everywhere(&self) -> FlatModel {
        let mut automaton = Automaton::clone(self);
        let locations = automaton.processes.iter_mut().flat_map(|process| &mut process.locations);
        locations.for_each(|location| location.accepting = true);
        self.with_automaton(automaton)
    }

    /// With these further actions, which can happen in every state and change nothing. All processes take
    /// part in them, so that a committed location does not hold them back.
    pub(crate) fn idling_on(&self, actions: &[String]) -> FlatModel {
        if actions.is_empty() {
            return self.clone();
        }
        let mut automaton = Automaton::clone(self);
        automaton.actions.iter_mut().for_each(|name| *name = set_apart(name, actions));
        let idle = ActionId::new(automaton.actions.len());
        automaton.actions.push("\n".to_owned());
        for process in &mut automaton.processes {
            let stay = |at| Edge { source: at, target: at, label: Some(idle), ..Edge::default() };
            process.edges.extend((0..process.locations.len()).map(LocationId::new).map(stay));
        }
        let member = |process| Participant { process, action: idle, optional: false };
        let everyone: Vec<_> = (0..automaton.processes.len()).map(ProcessId::new).map(member).collect();
        for action in actions {
            let label = Some(ActionId::new(automaton.actions.len()));
            automaton.actions.push(action.clone());
            automaton.syncs.push(Synchronisation { label, urgent: false, participants: everyone.clone() });
        }
        self.with_automaton(automaton)
    }

    /// With every time multiplied; `None` if one would pass the limit.
    pub(crate) fn slowed_by(&self, factor: i64) -> Option<FlatModel> {
        let largest = self.view().set_values().0.into_iter().fold(self.max_constant(), i64::max);
        largest.checked_mul(factor).filter(|&largest| largest <= MAX_CLOCK_CONSTANT)?;
        let times = |time: &Expr| match *time {
            Expr::Int(value) | Expr::Constant { value, .. } => Expr::Int(value.saturating_mul(factor)),
            ref other => Arithmetic::Multiply.of(Expr::Int(factor), other.clone()),
        };
        let mut slowed = self.clone();
        for process in &mut Arc::make_mut(&mut slowed.automaton).processes {
            let invariants = process.locations.iter_mut().map(|location| &mut location.invariant);
            for condition in invariants.chain(process.edges.iter_mut().map(|edge| &mut edge.guard)) {
                condition.walk_mut(&mut |part| {
                    if let Expr::Clock(test) = part {
                        *test.bound = times(&test.bound);
                    }
                });
            }
        }
        Arc::make_mut(&mut slowed.routines).walk_mut(&mut |term| {
            if let Term::SetClock { value, largest, .. } = term {
                *largest = largest.saturating_mul(factor);
                **value = match &**value {
                    Term::Flat(time) => Term::Flat(times(time)),
                    other => Term::Binary(
                        Operator::Arithmetic(Arithmetic::Multiply),
                        Box::new([Term::Flat(Expr::Int(factor)), other.clone()]),
                    ),
                };
            }
        });
        Some(slowed)
    }
}
