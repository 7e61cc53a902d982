//! The zone engine, for systems that hold an automaton without the integer-reset promise.
//!
//! A node of the search is a discrete state and a zone: a convex set of clock values. A system
//! becomes a [`graph`] of discrete states, [`space`] takes its steps on zones, [`signature`] decides
//! which zones matter, and [`schedule`] gives a path exact times. `docs/zones.md` has the argument.

mod antichain;
mod atoms;
mod bound;
mod build;
mod complement;
mod differences;
mod frame;
mod graph;
mod machine;
mod network;
mod operations;
mod parallel;
mod reach;
mod reader;
mod schedule;
mod search;
mod signature;
mod space;
mod states;
mod store;
mod survey;
pub(crate) mod temporal;
mod trail;
mod zone;

use build::SystemGraph;
use reach::Target;
pub(crate) use reader::TimedReader;

use crate::network::{Aim, Guard, Layout, Resolved};
use crate::{Answer, Budget, Expr, Run, Survey, System, Time};

pub(crate) fn survey(system: &System, budget: &Budget) -> Answer<Survey> {
    let (model, _) = system.body()?;
    survey::survey(&SystemGraph::new(system, None, &[], budget)?, model)
}

pub(crate) fn run_to(system: &System, condition: &Expr, aim: Aim, budget: &Budget) -> Answer<Option<Run>> {
    let (model, _) = system.body()?;
    let layout = Layout::new(model.view());
    let subject = SystemGraph::new(system, None, std::slice::from_ref(condition), budget)?;
    reach::run_to(&subject, &|state| {
        let Resolved { holds, fault } = aim(layout.resolve(condition, state));
        let error =
            fault.and_then(|(when, cause)| Some((Guard::of(when)?, cause.in_condition(model.view()))));
        Target { goal: Guard::of(holds), error }
    })
}

pub(crate) fn accepted_word(system: &System, budget: &Budget) -> Answer<Option<Run>> {
    find_word(system, None, budget)
}

pub(crate) fn word_outside(system: &System, other: &System, budget: &Budget) -> Answer<Option<Run>> {
    find_word(system, Some(other), budget)
}

fn find_word(system: &System, outside: Option<&System>, budget: &Budget) -> Answer<Option<Run>> {
    let subject = SystemGraph::new(system, outside, &[], budget)?;
    let found = reach::run_to(&subject, &|state| Target {
        goal: subject.graph.is_accepting(state).then(Guard::default),
        error: None,
    })?;
    Ok(found.map(|mut run| {
        if system.automaton().is_none() {
            run.steps.iter_mut().for_each(|step| step.edges.clear());
        }
        // The silent steps without edges are an observer's, or those of several automata.
        run.steps.retain(|step| step.action.is_some() || !step.edges.is_empty());
        run.end = run.steps.last().map_or(Time::ZERO, |step| step.time);
        run
    }))
}
