//! The zone engine, for systems that hold an automaton without the integer-reset promise.
//!
//! A node of the search is a discrete state and a zone: a convex set of clock values. A system
//! becomes a [`graph`] of discrete states, [`space`] takes its steps on zones, [`signature`] decides
//! which zones matter, and [`schedule`] gives a path exact times. `docs/zones.md` has the argument.

mod antichain;
mod atoms;
mod bound;
mod build;
mod census;
mod complement;
mod differences;
mod footprint;
mod frame;
mod graph;
mod local_time;
mod machine;
mod network;
mod operations;
mod parallel;
pub(crate) mod ranges;
mod reach;
mod reader;
mod reduction;
mod schedule;
mod search;
mod signature;
mod space;
mod spread;
mod states;
mod store;
mod survey;
mod symmetry;
pub(crate) mod temporal;
mod trail;
mod trials;
mod zone;

use build::SystemGraph;
use census::Relief;
use reach::Target;
pub(crate) use reach::Tenure;
pub(crate) use reader::TimedReader;
pub(crate) use trials::reductions;
use trials::{Purpose, reduced, sharing};

use crate::goals::{Goals, Halt, Pace};
use crate::network::{Guard, Layout, Resolved};
use crate::{Answer, Budget, Meetings, Run, Survey, System, Time};

pub(crate) fn survey(system: &System, tenure: Tenure, budget: &Budget) -> Answer<Survey> {
    let (model, _) = system.body()?;
    reduced(system, &[], Purpose::Survey, budget, |subject| {
        survey::survey(subject, model, Relief::of(system, subject, budget), tenure)
    })
}

pub(crate) fn meet(
    system: &System,
    goals: Goals,
    tenure: Tenure,
    found: &mut Meetings,
    pace: Pace,
    budget: &Budget,
) -> Answer<Halt> {
    let (model, _) = system.body()?;
    let layout = Layout::new(model.view());
    let target = |index: usize, state: &[i32]| {
        let Resolved { holds, fault } = (goals.aim)(layout.resolve(&goals.conditions[index], state));
        let error =
            fault.and_then(|(when, cause)| Some((Guard::of(when)?, cause.in_condition(model.view()))));
        Target { goal: Guard::of(holds), error }
    };
    let asked = sharing(system, goals.conditions, budget)?;
    found.for_first(asked.len(), |own| {
        reduced(system, asked, Purpose::Reach, budget, |subject| match own.answers[0] {
            // Only the search for a shorter run had to start again.
            Some(_) => Ok(Halt::Stopped),
            None => reach::meet(subject, &target, tenure, own, pace),
        })
    })
}

pub(crate) fn accepted_word(system: &System, budget: &Budget) -> Answer<Option<Run>> {
    find_word(system, None, budget)
}

pub(crate) fn word_outside(system: &System, other: &System, budget: &Budget) -> Answer<Option<Run>> {
    find_word(system, Some(other), budget)
}

fn find_word(system: &System, outside: Option<&System>, budget: &Budget) -> Answer<Option<Run>> {
    let search = |subject: &SystemGraph| {
        reach::run_to(subject, &|state| Target {
            goal: subject.graph.is_accepting(state).then(Guard::default),
            error: None,
        })
    };
    let found = match outside {
        Some(_) => search(&SystemGraph::new(system, outside, &[], budget)?)?,
        None => reduced(system, &[], Purpose::Reach, budget, search)?,
    };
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
