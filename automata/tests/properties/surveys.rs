//! Reachability: surveys, conditions, faults and determinism.

use irta_automata::*;
use rustc_hash::FxHashSet;

use crate::generate::{self, Shape};
use crate::harness::{Checked, Stop, budget, check, graph, system};
use crate::oracle::{Config, Graph, Machine, replay};
use crate::witness::{ends_in, length};

fn with_faults(shape: Shape) -> Shape {
    Shape { faults: shape.max_constant == 2, ..shape }
}

#[test]
fn a_survey_finds_what_the_oracle_does() {
    check(1500, with_faults, |[model], _| {
        let (graph, survey) = (graph(model, &[])?, system(model).survey(&budget())?);
        let discrete: FxHashSet<_> = graph.configs().map(|at| (&at.locations, &at.ints)).collect();
        agree!(survey.discrete_states()?, discrete.len(), "discrete states");
        locations(model, &graph, &survey)?;
        edges(model, &graph, &survey)?;
        faults(model, &graph, &survey)
    });
}

fn locations(model: &Automaton, graph: &Graph, survey: &Survey) -> Checked {
    let hopeful = graph.can_accept();
    for (at, _) in model.locations() {
        let here = |config: &Config| config.locations[at.process.index()] == at.location.index();
        let (distance, run) = (graph.distance(here), survey.run_to_location(at));
        agree!(survey.is_reachable(at)?, distance.is_some(), "{at:?} is reachable");
        agree!(run.as_ref().map(length), distance, "the length of a run to {at:?}");
        if let Some(run) = run {
            ends_in(model, &run, &[], |_, config| here(config))?;
            let can_accept = graph.configs().zip(&hopeful).any(|(config, &hopeful)| hopeful && here(config));
            agree!(survey.can_accept(at), Some(can_accept), "{at:?} can accept");
        }
    }
    let distance = graph.distance(|config| graph.machine.is_accepting(config));
    agree!(survey.is_empty()?, distance.is_none(), "empty");
    agree!(survey.accepted_run().as_ref().map(length), distance, "the length of an accepted run");
    survey
        .accepted_run()
        .map_or(Ok(()), |run| ends_in(model, &run, &[], |machine, at| machine.is_accepting(at)))
}

pub(crate) fn edges(model: &Automaton, graph: &Graph, survey: &Survey) -> Checked {
    for (at, _) in model.edges() {
        // An edge that only goes wrong has its own error, and must not be called dead as well.
        let fires = graph.moves().any(|(_, step)| step.edges.contains(&at));
        agree!(survey.can_fire(at)?, fires, "{at:?} can fire");
        agree!(survey.run_through_edge(at).is_some(), fires, "{at:?} has a run");
        if let Some(run) = survey.run_through_edge(at) {
            ensure!(run.steps.last().is_some_and(|step| step.edges.contains(&at)), "{run} misses {at:?}");
            ensure!(!replay(model, &run, &[]).1.is_empty(), "{run:?} is no run");
        }
    }
    Ok(())
}

pub(crate) fn faults(model: &Automaton, graph: &Graph, survey: &Survey) -> Checked {
    let found: Vec<FaultPlace> = survey.faults().map(|(fault, _)| fault.place).collect();
    let expected: FxHashSet<FaultPlace> = graph.faults().collect();
    ensure!(model.can_fault() || expected.is_empty(), "a model that cannot go wrong has {expected:?}");
    agree!((found.len(), FxHashSet::from_iter(found)), (expected.len(), expected), "the faults");
    for (fault, run) in survey.faults() {
        let ways = run.as_ref().map(|run| replay(model, run, &[]).1);
        ensure!(ways.iter().flatten().any(|way| way.end == Err(fault.place)), "{run:?} misses {fault:?}");
    }
    Ok(())
}

#[test]
fn a_condition_is_reached_by_a_shortest_run() {
    check(1000, with_faults, |[model], rng| {
        let asked = [(); 3].map(|()| generate::condition(rng, model));
        runs_to(model, &graph(model, &asked)?, &system(model), &asked)
    });
}

/// `first && 1 / !second == 0` never holds, and goes wrong exactly where both conditions do.
#[test]
fn a_condition_goes_wrong_only_where_a_run_evaluates_the_faulty_part() {
    check(
        600,
        |shape| shape,
        |[model], rng| {
            let tests_clocks = generate::condition(rng, model);
            let place = Expr::At(LocationRef::new(0, rng.usize(..model.processes[0].locations.len())));
            let quotient = Expr::Arithmetic(
                Arithmetic::Divide,
                Expr::Int(1).into(),
                Expr::Not(place.clone().into()).into(),
            );
            let faulty = Expr::Compare(Comparison::Equal, quotient.into(), Expr::Int(0).into());
            let both = [Expr::And(vec![tests_clocks.clone(), place])];
            let graph = graph(model, &both)?;
            let goes_wrong = graph.distance(|at| graph.machine.holds(&both[0], at)).is_some();
            let condition = Expr::And(vec![tests_clocks, faulty]);
            let zones = (!model.has_stopwatches()).then(|| System::timed(model.clone().into()));
            for system in [system(model)].into_iter().chain(zones) {
                let found = match system.run_to(&condition, &budget()) {
                    Err(NoAnswer::Unsupported(reason)) if reason.contains("divided by zero") => None,
                    other => Some(other?),
                };
                agree!(found, (!goes_wrong).then_some(None), "a run to {}", condition.display(model));
            }
            Ok(())
        },
    );
}

pub(crate) fn runs_to(model: &Automaton, graph: &Graph, system: &System, asked: &[Expr]) -> Checked {
    for condition in asked {
        let run = system.run_to(condition, &budget())?;
        let distance = graph.distance(|at| graph.machine.holds(condition, at));
        agree!(run.as_ref().map(length), distance, "the length of a run to {}", condition.display(model));
        run.map_or(Ok(()), |run| ends_in(model, &run, asked, |machine, at| machine.holds(condition, at)))?;
    }
    Ok(())
}

#[test]
fn a_clash_is_found_exactly_where_there_is_a_choice() {
    check(1500, |shape| shape, |[model], _| clash(model));
}

pub(crate) fn clash(model: &Automaton) -> Checked {
    let graph = graph(model, &[])?;
    if graph.starts == 0 {
        return Err(Stop::Skip);
    }
    let target = |machine: &Machine, at: &Config, action: Option<&String>, edges: &[EdgeRef]| {
        let mut moves = machine.moves(at).into_iter();
        let step = moves.find(|step| {
            step.edges == edges && step.label.map(|label| &model.actions[label.index()]) == action
        });
        step?.target.ok()
    };
    match system(model).clash(&budget())? {
        None => ensure!(graph.is_deterministic(), "no clash is found"),
        Some(Clash::SeveralInitial) => {
            ensure!(!graph.has_one_initial_location(), "there is one initial location")
        }
        Some(Clash::Choice { run, action, first, second }) => ends_in(model, &run, &[], |machine, at| {
            let [first, second] = [&first, &second].map(|edges| target(machine, at, Some(&action), edges));
            first.is_some() && second.is_some() && first != second
        })?,
        Some(Clash::UnforcedTau { run, edges }) => ends_in(model, &run, &[], |machine, at| {
            let forced = at.phase == 0 && machine.wait(at, 1).is_none() && machine.moves(at).len() == 1;
            target(machine, at, None, &edges).is_some() && !forced
        })?,
    }
    Ok(())
}
