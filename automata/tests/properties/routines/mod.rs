//! Set clocks, resets that a routine decides, conditional stops and computed bounds, in both engines and the
//! simulator.

mod programs;
mod written_out;

use crate::harness::markers::{flat, marked};
use fastrand::Rng;
use irta_automata::*;
use rustc_hash::FxHashSet;

use crate::generate::{self, Shape};
use crate::harness::{Checked, Stop, budget, check, graph, language, system};
use crate::oracle::{Graph, Language, region_graph, replay};
use crate::witness::length;
use crate::{regions, rewrites, simulation, surveys, words};

fn check_marked(count: u64, timed: bool, property: impl Fn(&Automaton, &mut Rng) -> Checked) {
    let adjust = |shape: Shape| Shape {
        timed,
        ints: true,
        faults: shape.max_constant == 3,
        max_constant: shape.max_constant.min(if timed { 2 } else { 3 }),
        clocks: shape.clocks.min(if timed { 2 } else { 3 }),
        differences: shape.differences || shape.max_constant == 1,
        ..shape
    };
    check(count, adjust, |[model], rng| {
        let model = marked(model, rng);
        property(&model, rng).map_err(|stop| match stop {
            Stop::Mismatch(message) => {
                let updates = model.edges().map(|(at, edge)| format!("{at:?} {:?}\n", edge.updates));
                Stop::Mismatch(format!("{message}\nmarked as\n{model}\n{}", String::from_iter(updates)))
            }
            Stop::Skip => Stop::Skip,
        })
    });
}

fn zones(model: &Automaton) -> System {
    System::of_model(flat(model), None)
}

fn same_survey(model: &Automaton, graph: &Graph, system: &System, asked: &[Expr]) -> Checked {
    let survey = system.survey(&budget())?;
    let discrete: FxHashSet<_> = graph.configs().map(|at| (&at.locations, &at.ints)).collect();
    agree!(survey.discrete_states()?, discrete.len(), "discrete states");
    ensure!(flat(model).can_fault() || graph.faults().next().is_none(), "it is said not to go wrong");
    surveys::edges(model, graph, &survey)?;
    surveys::faults(model, graph, &survey)?;
    surveys::runs_to(model, graph, system, asked)
}

#[test]
fn the_integer_reset_engine_reaches_what_the_oracle_does() {
    check_marked(1200, false, |model, rng| {
        let asked = [(); 2].map(|()| generate::condition(rng, model));
        same_survey(model, &graph(model, &asked)?, &system(model), &asked)
    });
}

#[test]
fn zones_reach_what_the_region_graph_does() {
    check_marked(800, true, |model, rng| {
        let asked = [(); 2].map(|()| generate::condition(rng, model));
        same_survey(model, &region_graph(model, &asked).ok_or(Stop::Skip)?, &zones(model), &asked)
    });
}

#[test]
fn the_promise_is_decided_exactly() {
    check_marked(1500, false, |model, _| {
        let (graph, flat) = (Graph::of(model, &[]).ok_or(Stop::Skip)?, flat(model));
        let promise = Promise::of(&flat, &budget());
        agree!(promise.kept.clone()?, graph.keeps_promise(), "the promise is kept");
        agree!(flat.keeps_promise(&budget())?, graph.keeps_promise(), "the quick verdict");
        let mut blamed = Vec::new();
        for UnpinnedEdge { edge, finding, .. } in &promise.edges {
            let Finding::Breaks(run) = finding else { continue };
            let ways = replay(model, run, &[]).1;
            ensure!(
                ways.iter().any(|way| way.offences == [run.steps.len() - 1]),
                "{run} is no first offence"
            );
            blamed.push(edge);
        }
        for (_, step) in graph.offences() {
            ensure!(
                step.edges.iter().any(|edge| blamed.contains(&edge)),
                "none of {:?} is blamed",
                step.edges
            );
        }
        Ok(())
    });
}

#[test]
fn determinism_and_regions_are_exact() {
    check_marked(800, false, |model, _| {
        surveys::clash(model)?;
        let has_same_ceiling = graph(model, &[])?.machine.beyond() == 2 * flat(model).max_constant() + 1;
        if has_same_ceiling { regions::counts_and_ranges(model) } else { Ok(()) }
    });
}

#[test]
fn words_are_read_and_compared_as_the_oracle_says() {
    check_marked(600, false, |model, rng| {
        let (whole, flat) = (language(model)?, flat(model));
        let simulator = Simulator::of(&flat, &budget());
        for _ in 0..4 {
            let word = words::random(&whole, rng);
            agree!(system(model).accepts(&word, &budget())?, whole.accepts(&word), "accepts {word}");
            if !simulator.initial_states()?.is_empty() {
                let stuck = simulator.replay(&word, Goal::Accepting)?.stuck;
                agree!(stuck.is_none(), whole.accepts(&word), "{word} replays ({stuck:?})");
            }
        }
        let other = marked(&unmarked(model), rng);
        let Ok(part) = language(&other) else { return Ok(()) };
        let expected = whole.find(&part, |left, right| left && !right).map(|word| word.len());
        for left in [system(model)].into_iter().chain((!model.has_stopwatches()).then(|| zones(model))) {
            let found = left.word_outside(&system(&other), &budget())?;
            agree!(found.as_ref().map(length), expected, "a word outside\n{other}");
        }
        Ok(())
    });
}

#[test]
fn every_form_keeps_the_language() {
    check_marked(500, false, |model, rng| {
        let (form, paper) = (rewrites::FORMS[rng.usize(..4)], rng.u8(..4) == 0);
        rewrites::rewritten(&system(model), &language(model)?, rewrites::is_silent(model), form, paper)
            .map(drop)
    });
}

fn unmarked(model: &Automaton) -> Automaton {
    let mut model = model.clone();
    let set = IntId::new(model.ints.len() - 1);
    let edges = model.processes.iter_mut().flat_map(|process| &mut process.edges);
    edges.for_each(|edge| edge.updates.retain(|update| update.variable != set));
    model.ints.pop();
    model
}

#[test]
fn zones_read_words_as_the_region_graph_does() {
    check_marked(300, true, |model, rng| {
        let language = region_graph(model, &[]).as_ref().and_then(Language::of).ok_or(Stop::Skip)?;
        for _ in 0..6 {
            // Rounding loses nothing of a word whose times are integers.
            let mut word = words::random(&language, rng);
            word.steps
                .iter_mut()
                .for_each(|it| it.time = Time::integer(it.time.parts().0 / it.time.parts().1));
            agree!(zones(model).accepts(&word, &budget())?, language.accepts(&word), "accepts {word}");
        }
        Ok(())
    });
}

#[test]
fn the_simulator_walks_with_the_oracle() {
    for timed in [false, true] {
        check_marked(200, timed, |model, rng| {
            let flat = flat(model);
            let simulator = Simulator::of(&flat, &budget());
            let run = simulation::walk(model, &simulator, rng)?;
            agree!(simulator.replay(&run, Goal::End)?.stuck, None, "following {run}");
            Ok(())
        });
    }
}
