//! Emptiness and inclusion. Each stops at its first, and shortest, witness.

use crate::integer_reset::machine::{Cached, Product, Pruning, Search};
use crate::integer_reset::machines::Machines;
use crate::{Answer, Budget, Run, System};

pub(crate) fn accepted_word(system: &System, budget: &Budget) -> Answer<Option<Run>> {
    let mut machines = Machines::for_a_question_on(system, budget);
    let machine = machines.machine(system)?;
    first_accepted(Cached::new(machine, &machines.meter), &machines.names)
}

/// Explores `left` together with the sets of states that `right` can be in. A pair is skipped when
/// one with a smaller set is known, so the deterministic automaton is never built.
pub(crate) fn word_outside(left: &System, right: &System, budget: &Budget) -> Answer<Option<Run>> {
    let mut machines = Machines::for_a_question_on(left, budget);
    let observer = Box::new(machines.rejections(right, &left.alphabet())?);
    let product = Product::new(machines.machine(left)?, observer, true, &machines.meter);
    first_accepted(Cached::new(Box::new(product), &machines.meter), &machines.names)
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
