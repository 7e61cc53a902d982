//! The search for states that meet conditions. Its first run to each has the fewest visible actions.

use super::machine::{Cached, FOREVER, Offsets, Pruning, Search, Span, State};
use super::machines::Machines;
use super::survey::IllegalSteps;
use crate::goals::{Goals, Halt, Pace};
use crate::network::Resolved;
use crate::{Answer, Budget, Means, Meetings, System};

/// It does not rest on the promise: the steps before an offence keep it, and the first offence ends the search.
pub(crate) fn meet(
    system: &System,
    goals: Goals,
    found: &mut Meetings,
    pace: Pace,
    budget: &Budget,
) -> Answer<Halt> {
    found.means = Means::Offsets;
    let (mut machines, is_promised) =
        (Machines::for_a_question_on(system, budget), system.is_integer_reset());
    machines.watched.extend_from_slice(goals.conditions);
    let mut machine = machines.presumed_automaton(system)?;
    machine.reports_illegal_steps = !is_promised;
    let mut system = Cached::new(Box::new(machine), &machines.meter);
    let (mut search, mut illegal_steps) =
        (Search::new(&mut system, Pruning::Later)?, IllegalSteps::default());
    while let Some(node) = search.next(&mut system)? {
        let ((state, entry), machine) = (search.trail.arrival(node), &*system.machine);
        let is_done = found.try_each(|index| {
            let end = first_meeting(machine, state, Span { first: entry, last: FOREVER }, goals, index)?;
            Some(end.map(|end| search.run(machine, node, end, &machines.names).into()))
        });
        if is_done || !pace(search.trail.len() as usize)? {
            return Ok(Halt::Stopped);
        }
        machines.meter.work(goals.conditions.len())?;
        if !is_promised && illegal_steps.after(&mut system, &search, node)?.iter().any(|it| it.is_offence()) {
            return Ok(Halt::Offence);
        }
    }
    Ok(found.exhaust(machines.meter.met_fault.get() || !system.machine.initial_faults.is_empty()))
}

/// When the state first meets a condition during the stay, or why that cannot be told.
pub(crate) fn first_meeting(
    machine: &Offsets,
    state: State,
    stay: Span,
    goals: Goals,
    index: usize,
) -> Option<Answer<Span>> {
    let layout = &machine.network.layout;
    let Resolved { holds, fault } =
        (goals.aim)(layout.resolve(&goals.conditions[index], machine.discrete(state).1));
    let first = |formula| machine.first_meeting(state, stay.first, formula)?.meet(stay);
    first(&holds).map(Ok).or_else(|| {
        let (when, cause) = fault.as_ref()?;
        first(when).map(|_| Err(cause.in_condition(layout.model)))
    })
}
