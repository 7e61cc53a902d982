//! Emptiness, inclusion and reachability. Each stops at its first, and shortest, witness.

use crate::machine::{Cached, Product, Pruning, Search};
use crate::network::Resolved;
use crate::system::Question;
use crate::{Answer, Budget, Expr, Run, System};

pub(crate) fn accepted_word(system: &System, budget: &Budget) -> Answer<Option<Run>> {
    let mut question = Question::about(system, budget);
    let machine = question.machine(system)?;
    first_accepted(Cached::new(machine, &question.meter), &question.names)
}

/// Explores `left` together with the sets of states that `right` can be in. A pair is skipped when
/// one with a smaller set is known, so the deterministic automaton is never built.
pub(crate) fn word_outside(left: &System, right: &System, budget: &Budget) -> Answer<Option<Run>> {
    let mut question = Question::about(left, budget);
    let observer = Box::new(question.violations(right)?);
    let product = Product::new(question.machine(left)?, observer, true, &question.meter);
    first_accepted(Cached::new(Box::new(product), &question.meter), &question.names)
}

fn first_accepted(mut system: Cached, names: &[String]) -> Answer<Option<Run>> {
    let mut search = Search::new(&mut system, Pruning::Covered)?;
    while let Some(node) = search.next(&mut system)? {
        if system.machine.is_accepting(search.trail.arrival(node).0) {
            return Ok(Some(search.trail.run(node, None, names, |step| system.machine.edges(step))));
        }
    }
    Ok(None)
}

pub(crate) fn run_to(system: &System, condition: &Expr, budget: &Budget) -> Answer<Option<Run>> {
    let mut question = Question::about(system, budget);
    question.watched.push(condition.clone());
    let mut system = Cached::new(Box::new(question.automaton(system)?), &question.meter);
    let mut search = Search::new(&mut system, Pruning::Later)?;
    while let Some(node) = search.next(&mut system)? {
        let (state, entry) = search.trail.arrival(node);
        let machine = &*system.machine;
        let Resolved { holds, fault } = machine.network.layout.resolve(condition, machine.discrete(state).1);
        if let Some(end) = machine.first_meeting(state, entry, &holds) {
            return Ok(Some(search.run(machine, node, end, &question.names)));
        }
        if let Some((_, cause)) =
            fault.filter(|(when, _)| machine.first_meeting(state, entry, when).is_some())
        {
            return Err(cause.in_condition(machine.network.model));
        }
    }
    Ok(None)
}
