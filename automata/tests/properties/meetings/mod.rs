//! The means that make a search for states cheaper: each against the search without it, and against the oracle.

mod ticking;

use std::cell::Cell;

use irta_automata::*;
use rustc_hash::FxHashSet;
use ticking::ticking;

use crate::generate::{self, Shape};
use crate::harness::{Checked, Stop, budget, check, graph, markers, seeds, system};
use crate::oracle::{Graph, region_graph, replay};
use crate::surveys::{edges, faults, runs_to};
use crate::witness::{ends_in, length};

/// No model counts as small, and only the means that `enable` turns on are used.
fn only(enable: impl FnOnce(&mut Tuning)) -> Tuning {
    let mut tuning = Tuning::default();
    (tuning.walks, tuning.ranges, tuning.change_of_engine, tuning.shortcuts) = (false, false, false, false);
    tuning.small_search = 0;
    enable(&mut tuning);
    tuning
}

/// Counts the cases in which a means was used.
#[derive(Default)]
struct Uses(Cell<usize>);

impl Uses {
    fn note(&self, is_used: bool) {
        self.0.set(self.0.get() + usize::from(is_used));
    }

    fn require(&self, least: usize) {
        assert!(seeds(2).count() == 1 || self.0.get() >= least, "used in only {} cases", self.0.get());
    }
}

fn meet(system: &System, conditions: &[Expr]) -> Meetings {
    system.meet(conditions, Unproven::Timed, u64::MAX, &budget())
}

/// Each answer is as expected, and each run is one to its condition.
fn answers(
    model: &Automaton,
    found: &Meetings,
    asked: &[Expr],
    is_met: impl Fn(&Expr) -> Checked<bool>,
) -> Checked {
    ensure!(found.answers[0].is_some(), "the first condition has no answer");
    for (condition, answer) in asked.iter().zip(&found.answers) {
        let Some(run) = answer.clone().transpose()? else { continue };
        agree!(run.is_some(), is_met(condition)?, "{} is met", condition.display(model));
        if let Some(run) = run {
            ends_in(model, run.whole().unwrap(), asked, |machine, at| machine.holds(condition, at))?;
        }
    }
    Ok(())
}

fn is_met(graph: &Graph, condition: &Expr) -> Checked<bool> {
    Ok(graph.configs().any(|at| graph.machine.holds(condition, at)))
}

fn with_faults(shape: Shape) -> Shape {
    Shape { faults: shape.max_constant == 2, ..shape }
}

fn any_kind(shape: Shape) -> Shape {
    Shape { timed: shape.max_constant == 1, ..with_faults(shape) }
}

fn oracle<'m>(model: &'m Automaton, asked: &[Expr]) -> Checked<Graph<'m>> {
    if model.timed { region_graph(model, asked).ok_or(Stop::Skip) } else { graph(model, asked) }
}

fn as_declared(model: &Automaton) -> System {
    if model.timed { System::of_model(markers::flat(model), None) } else { system(model) }
}

#[test]
fn a_walk_finds_only_runs() {
    let uses = Uses::default();
    check(400, any_kind, |[model], rng| {
        let asked = [generate::condition(rng, model)];
        let model =
            &if !model.ints.is_empty() && rng.bool() { markers::marked(model, rng) } else { model.clone() };
        let graph = oracle(model, &asked)?;
        let found = meet(&as_declared(model).tuned(only(|it| it.walks = true)), &asked);
        uses.note(found.means == Means::Walk);
        answers(model, &found, &asked, |condition| is_met(&graph, condition))
    });
    uses.require(40);
}

#[test]
fn conditions_that_share_a_search_get_the_answers_that_they_get_alone() {
    let uses = Uses::default();
    check(600, any_kind, |[model], rng| {
        let mut asked = Vec::from_iter((0..8).map(|_| generate::condition(rng, model)));
        let is_untimed = rng.bool();
        asked.retain(|condition| !is_untimed || !condition.has_clocks());
        asked.push(Expr::Bool(false));
        let (graph, system) = (oracle(model, &asked)?, as_declared(model));
        let found = meet(&system, &asked);
        answers(model, &found, &asked, |condition| is_met(&graph, condition))?;
        ensure!(!found.is_faultless || graph.faults().next().is_none(), "a fault is missed");
        if found.answers[0] == Some(Ok(None)) {
            ensure!(
                found.answers.iter().all(Option::is_some),
                "a search of all states leaves a condition open"
            );
            ensure!(found.is_faultless || model.can_fault(), "a fault is seen where none can be");
        }
        for (index, answer) in found.answers.iter().enumerate().skip(1).filter(|_| is_untimed) {
            uses.note(matches!(answer, Some(Ok(Some(_)))));
            let alone = meet(&system, &asked[index..=index]).answers.remove(0);
            ensure!(answer.is_none() || *answer == alone, "{answer:?} is {alone:?} alone");
        }
        Ok(())
    });
    uses.require(100);
}

#[test]
fn a_presumed_promise_is_checked_on_the_way() {
    let (kept, broken) = (Uses::default(), Uses::default());
    let sloppy = |shape| Shape { sloppy: true, stopwatches: 0, max_constant: 2, ..shape };
    check(600, sloppy, |[model], rng| {
        let asked = [
            if rng.bool() { Expr::Bool(false) } else { generate::condition(rng, model) },
            generate::condition(rng, model),
        ];
        let graph = region_graph(model, &asked).ok_or(Stop::Skip)?;
        let found = System::timed(model.clone().into()).meet(&asked, Unproven::Presumed, u64::MAX, &budget());
        if found.answers[0] == Some(Ok(None)) {
            agree!(found.means == Means::Offsets, keeps_promise(model, &budget())?, "offsets suffice");
        }
        kept.note(found.means == Means::Offsets);
        broken.note(found.means == Means::Zones);
        answers(model, &found, &asked, |condition| is_met(&graph, condition))
    });
    kept.require(100);
    broken.require(30);
}

#[test]
fn zones_answer_for_an_integer_reset_automaton_as_offsets_do() {
    let uses = Uses::default();
    check(600, with_faults, |[model], rng| {
        let asked = [(); 2].map(|()| generate::condition(rng, model));
        let (graph, plain) = (graph(model, &asked)?, system(model).survey(&budget())?);
        let system = system(model).tuned(only(|it| it.change_of_engine = true));
        let survey = system.survey(&budget())?;
        uses.note(survey.means() == Means::Zones && meet(&system, &asked).means == Means::Zones);
        agree!(survey.discrete_states()?, plain.discrete_states()?, "discrete states");
        for (at, _) in model.locations() {
            let [found, expected] = [&survey, &plain].map(|it| it.run_to_location(at).as_ref().map(length));
            agree!(found, expected, "the length of a run to {at:?}");
            agree!(survey.has_shortest_run_to(at), found.is_some(), "a run to {at:?} is shortest");
        }
        edges(model, &graph, &survey)?;
        faults(model, &graph, &survey)?;
        runs_to(model, &graph, &system, &asked)
    });
    uses.require(200);
}

#[test]
fn what_is_evident_agrees_with_the_search() {
    let (deterministic, clockless) = (Uses::default(), Uses::default());
    let none = Budget { max_states: 1, ..budget() };
    check(1500, with_faults, |[model], _| {
        let searching = |model| system(model).tuned(only(|_| {}));
        graph(model, &[])?;
        agree!(system(model).clash(&budget())?, searching(model).clash(&budget())?, "the clash");
        deterministic.note(system(model).clash(&none).is_ok() && searching(model).clash(&none).is_err());

        let mut bare = Automaton { clocks: Vec::new(), ..model.clone() };
        let untimed =
            |condition: &Expr| if condition.has_clocks() { Expr::Bool(true) } else { condition.clone() };
        for Process { locations, edges, .. } in &mut bare.processes {
            for it in locations {
                (it.invariant, it.stops, it.urgent, it.committed) =
                    (untimed(&it.invariant), Vec::new(), false, false);
            }
            edges.iter_mut().for_each(|it| (it.guard, it.resets) = (untimed(&it.guard), Vec::new()));
        }
        bare.syncs.iter_mut().for_each(|sync| sync.urgent = false);
        let survey = system(&bare).survey(&budget())?;
        agree!(
            system(&bare).regions_after(&survey, &budget())?,
            system(&bare).regions(&budget())?,
            "the regions"
        );
        clockless.note(
            system(&bare).regions_after(&survey, &none).is_ok() && system(&bare).regions(&none).is_err(),
        );
        Ok(())
    });
    deterministic.require(3);
    clockless.require(200);
}

fn small_beside_a_tick(shape: Shape) -> Shape {
    let processes = shape.processes.min(2);
    Shape {
        clocks: 1 + usize::from(shape.differences),
        stopwatches: 0,
        processes,
        sloppy: false,
        ..with_faults(shape)
    }
}

/// The oracle, where the model is small enough for it. It tells apart all values up to the largest constant.
fn tick_oracle<'m>(model: &'m Automaton, asked: &[Expr], rng: &mut fastrand::Rng) -> Option<Graph<'m>> {
    (rng.u8(..4) == 0).then(|| Graph::of(model, asked))?
}

#[test]
fn ranges_meet_the_conditions_that_single_offsets_do() {
    let (uses, judged) = (Uses::default(), Uses::default());
    check(500, small_beside_a_tick, |[model], rng| {
        let (model, asked) = &ticking(model, rng);
        if !keeps_promise(model, &budget())? {
            return Err(Stop::Skip);
        }
        let (plain, ranged) =
            (system(model).tuned(only(|_| {})), system(model).tuned(only(|it| it.ranges = true)));
        let (found, expected) =
            (meet(&ranged, asked), meet(&plain, &[&[Expr::Bool(false)], &asked[..]].concat()));
        uses.note(found.means == Means::Ranges);
        let position = |condition: &Expr| 1 + asked.iter().position(|it| it == condition).unwrap();
        answers(model, &found, asked, |it| {
            Ok(expected.answers[position(it)].clone().ok_or(Stop::Skip)??.is_some())
        })?;
        if let Some(graph) = tick_oracle(model, asked, rng) {
            judged.note(found.means == Means::Ranges);
            ensure!(!found.is_faultless || graph.faults().next().is_none(), "a fault is missed");
            answers(model, &found, asked, |condition| is_met(&graph, condition))?;
        }
        let is_ranged = found.means == Means::Ranges;
        let Some(whole) = found.into_first()?.filter(|_| is_ranged) else { return Ok(()) };
        let most = rng.u64(..60);
        let outline = ranged.meet(asked, Unproven::Timed, most, &budget()).into_first()?;
        agree!(outline, Some(outline_of(&whole.kept, most as usize)), "the outline in {most} steps");
        Ok(())
    });
    uses.require(80);
    judged.require(5);
}

/// What is to be kept of a run.
fn outline_of(run: &Run, most: usize) -> Outline {
    let (mut outline, visible, mut seen) =
        (Outline::from(Run { steps: Vec::new(), end: run.end }), length(run), 0);
    for (index, step) in run.steps.iter().enumerate() {
        let is_shown = step.action.is_some() && (visible <= most || seen < 10 || seen + 10 >= visible);
        seen += usize::from(step.action.is_some());
        match step.action {
            _ if is_shown || run.steps.len() <= most || index + 1 == run.steps.len() => {
                outline.kept.steps.push(step.clone())
            }
            Some(_) => outline.visible_left_out += 1,
            None => outline.silent_left_out += 1,
        }
    }
    outline
}

#[test]
fn ranges_cover_what_single_offsets_do() {
    let uses = Uses::default();
    check(500, small_beside_a_tick, |[model], rng| {
        let (model, _) = &ticking(model, rng);
        let survey =
            system(model).tuned(only(|it| it.ranges = true)).coverage(&budget()).ok_or(Stop::Skip)?;
        let plain = system(model).tuned(only(|_| {})).survey(&budget())?;
        plain.discrete_states()?;
        uses.note(survey.means() == Means::Ranges);
        agree!(survey.is_empty()?, plain.is_empty()?, "empty");
        for (at, _) in model.locations() {
            agree!(survey.is_reachable(at)?, plain.is_reachable(at)?, "{at:?} is reachable");
            if let Some(run) = survey.run_to_location(at) {
                ends_in(model, &run, &[], |_, end| end.locations[at.process.index()] == at.location.index())?;
            }
        }
        for (at, _) in model.edges() {
            agree!(survey.can_fire(at)?, plain.can_fire(at)?, "{at:?} can fire");
            let run = survey.run_through_edge(at);
            ensure!(run.iter().all(|run| !replay(model, run, &[]).1.is_empty()), "{run:?} is no run");
        }
        let places = |survey: &Survey| FxHashSet::from_iter(survey.faults().map(|(fault, _)| fault.place));
        agree!(places(&survey), places(&plain), "the faults");
        tick_oracle(model, &[], rng)
            .map_or(Ok(()), |graph| edges(model, &graph, &survey).and(faults(model, &graph, &survey)))
    });
    uses.require(100);
}
