//! The zone engine against the region graph, and against the integer-reset engine.

mod examples;
mod threads;
mod words;

use std::sync::Arc;

use fastrand::Rng;
use irta_automata::*;
use rustc_hash::FxHashSet;

use crate::generate::{self, Shape};
use crate::harness::{self, Checked, Stop, budget, check};
use crate::oracle::{Config, Graph, Language, region_graph};
use crate::surveys::{edges, faults, runs_to};
use crate::terms::{Term, small};
use crate::witness::{ends_in, length};

fn timed(shape: Shape) -> Shape {
    let max_constant = shape.max_constant.min(if shape.clocks > 2 { 2 } else { 3 });
    Shape { timed: true, max_constant, faults: shape.max_constant == 2, ..shape }
}

fn zones(model: &Automaton) -> System {
    System::timed(Arc::new(model.clone()))
}

/// The model with every constant that a clock is compared with multiplied by `factor`, plus `extra`
/// in one guard that nothing reaches, which takes the common divisor away.
pub(crate) fn scaled(model: &Automaton, factor: i64, extra: bool) -> Automaton {
    fn scale(expr: &mut Expr, factor: i64) {
        match expr {
            Expr::Clock(test) => {
                *test.bound =
                    Expr::Arithmetic(Arithmetic::Multiply, test.bound.clone(), Expr::Int(factor).into());
            }
            Expr::Not(inner) => scale(inner, factor),
            Expr::And(parts) | Expr::Or(parts) => parts.iter_mut().for_each(|part| scale(part, factor)),
            _ => {}
        }
    }
    let mut model = model.clone();
    for process in &mut model.processes {
        process.locations.iter_mut().for_each(|location| scale(&mut location.invariant, factor));
        process.edges.iter_mut().for_each(|edge| scale(&mut edge.guard, factor));
    }
    let invariant = Expr::clock(ClockId(0), Comparison::AtMost, 1);
    model.processes[0].locations.extend(extra.then(|| Location { invariant, ..Location::default() }));
    model
}

#[test]
fn a_survey_finds_what_the_region_graph_does() {
    check(1200, timed, |[model], _| {
        surveyed(model, &region_graph(model, &[]).ok_or(Stop::Skip)?, &zones(model).survey(&budget())?)
    });
}

pub(crate) fn surveyed(model: &Automaton, graph: &Graph, survey: &Survey) -> Checked {
    let discrete: FxHashSet<_> = graph.configs().map(|at| (&at.locations, &at.ints)).collect();
    agree!(survey.discrete_states()?, discrete.len(), "discrete states");
    let hopeful = graph.can_accept();
    for (at, _) in model.locations() {
        let here = |config: &Config| config.locations[at.process.index()] == at.location.index();
        let (distance, run) = (graph.distance(here), survey.run_to_location(at));
        agree!(survey.is_reachable(at)?, distance.is_some(), "{at:?} is reachable");
        agree!(run.as_ref().map(length), distance, "the length of a run to {at:?}");
        agree!(survey.has_shortest_run_to(at), run.is_some(), "the run to {at:?} is called shortest");
        run.map_or(Ok(()), |run| ends_in(model, &run, &[], |_, config| here(config)))?;
        let can_accept = graph.configs().zip(&hopeful).any(|(config, &hopeful)| hopeful && here(config));
        agree!(survey.can_accept(at).unwrap_or(can_accept), can_accept, "{at:?} can accept");
    }
    let distance = graph.distance(|config| graph.machine.is_accepting(config));
    agree!(survey.accepted_run().as_ref().map(length), distance, "the length of an accepted run");
    edges(model, graph, survey)?;
    faults(model, graph, survey)
}

/// A ring of locations whose edges reset clocks freely, and edges off it that probe its zones with few
/// enough tests that the abstraction has something to forget.
fn probed_ring(rng: &mut Rng) -> Automaton {
    let (size, clocks, differences) = (rng.usize(2..=5), ["x", "y", "z"], rng.bool());
    let guard = |rng: &mut Rng, tests: usize| {
        let test = |_| {
            let (clock, sign) = (rng.usize(..3), ["<", "<=", "==", ">=", ">"][rng.usize(..5)]);
            match differences && rng.u8(..3) == 0 {
                true => format!("{} - {} {sign} {}", clocks[clock], clocks[(clock + 1) % 3], rng.i8(-2..=2)),
                false => format!("{} {sign} {}", clocks[clock], rng.u8(..=2)),
            }
        };
        Vec::from_iter((0..tests).map(test)).join(" && ")
    };
    let mut text = String::from("clock x, y, z\ninitial location L0\nlocation L1, L2, L3, L4, Off\n");
    for index in 0..=size {
        let (source, target) =
            (index % size, if index < size { (index + 1) % size } else { rng.usize(..size) });
        let (tests, reset) = (rng.usize(..=1), clocks[rng.usize(..3)]);
        text += &format!("L{source} -> L{target} on a when {} reset {reset}\n", guard(rng, tests));
    }
    for _ in 0..rng.usize(1..=4) {
        let (source, tests) = (rng.usize(..size), rng.usize(2..=3));
        text += &format!("L{source} -> Off on b when {} reset x, y, z\n", guard(rng, tests));
    }
    crate::sketch::sketch(&text)
}

#[test]
fn the_abstraction_enables_no_edge_and_disables_none() {
    let mut compared = 0;
    for seed in harness::seeds(300) {
        let model = probed_ring(&mut Rng::with_seed(seed));
        let Some(graph) = region_graph(&model, &[]) else { continue };
        let outcome = edges(&model, &graph, &zones(&model).survey(&budget()).unwrap());
        assert!(outcome.is_ok(), "IRTA_SEED={seed}: {outcome:?}\non\n{model}");
        compared += 1;
    }
    assert!(2 * compared > harness::seeds(300).count(), "only {compared} cases applied");
}

#[test]
fn a_condition_is_reached_by_a_shortest_run() {
    check(800, timed, |[model], rng| {
        let asked = [(); 3].map(|()| generate::condition(rng, model));
        let graph = region_graph(model, &asked).ok_or(Stop::Skip)?;
        runs_to(model, &graph, &zones(model), &asked)
    });
}

/// All that a survey decides, with the length of each run.
pub(crate) fn summary(
    model: &Automaton,
    survey: &Survey,
) -> Checked<impl PartialEq + std::fmt::Debug + use<>> {
    let runs: Vec<_> =
        model.locations().map(|(at, _)| survey.run_to_location(at).as_ref().map(length)).collect();
    let fire: Vec<_> = model.edges().map(|(at, _)| survey.can_fire(at)).collect();
    Ok((survey.discrete_states()?, survey.is_empty()?, runs, fire))
}

#[test]
fn every_width_of_matrix_gives_the_same_survey() {
    check(
        300,
        |shape| Shape { timed: true, ..shape },
        |[model], _| {
            let expected = summary(model, &zones(model).survey(&budget())?)?;
            // The factors lie on both sides of the limits of 16 and of 32 bits.
            for factor in [100_000, 350, 450, 900, 2000, 24_000_000, 60_000_000, 100_000_000_000] {
                let large = scaled(model, factor, factor != 100_000);
                agree!(summary(model, &zones(&large).survey(&budget())?)?, expected, "times {factor}");
            }
            Ok(())
        },
    );
}

#[test]
fn the_two_engines_agree_on_integer_reset_networks() {
    check(
        800,
        |shape| Shape { stopwatches: 0, processes: shape.processes.max(2), ..shape },
        |[model, other], rng| {
            let (left, right) = (harness::system(model), harness::system(other));
            if !left.is_integer_reset() || !right.is_integer_reset() {
                return Err(Stop::Skip);
            }
            let condition = generate::condition(rng, model);
            let [found, expected] = [zones(model), left].map(|system| -> Checked<_> {
                let runs = [system.run_to(&condition, &budget())?, system.word_outside(&right, &budget())?];
                Ok((summary(model, &system.survey(&budget())?)?, runs.map(|run| run.as_ref().map(length))))
            });
            agree!(found?, expected?, "the survey, {} and refinement", condition.display(model));
            Ok(())
        },
    );
}

/// A timed automaton, with the half-step words that its words round to.
fn rounded(model: &Automaton) -> Checked<Term> {
    let language = region_graph(model, &[]).as_ref().and_then(Language::of).ok_or(Stop::Skip)?;
    Ok(Term { system: zones(model), language, text: "timed 0".to_owned() })
}

/// An operation on the first model as a timed automaton and on the others as integer-reset ones.
/// Rounding commutes with each of these.
fn operation(models: &[Automaton], rng: &mut Rng) -> Checked<Term> {
    let mut term = rounded(&Automaton { timed: true, ..models[0].clone() })?;
    for _ in 0..rng.u8(..=2) {
        let other = Term::random(&models[1..], rng.u8(..=1), rng)?;
        term = match rng.u8(..5) {
            0 => term.union(&other)?,
            1 => other.union(&term)?,
            2 => term.intersect(&other)?,
            3 => other.intersect(&term)?,
            _ => term.hide(["a", "b"][rng.usize(..2)])?,
        };
    }
    Ok(term)
}

/// Makes the first of each `N` models timed.
fn one_timed_in<const N: usize>() -> impl Fn(Shape) -> Shape {
    let made = std::cell::Cell::new(0usize);
    move |shape| Shape {
        timed: made.replace(made.get() + 1).is_multiple_of(N),
        max_constant: shape.max_constant.min(2),
        ..small(shape)
    }
}

#[test]
fn refinement_has_a_shortest_counterexample_that_replays() {
    check(400, one_timed_in::<3>(), |models: &[Automaton; 3], rng| {
        let (left, right) = (operation(&models[..2], rng)?, Term::random(&models[1..], rng.u8(..=1), rng)?);
        let what = format!("{} refines {}", left.text, right.text);
        let found = left.system.accepted_word(&budget())?;
        agree!(
            found.as_ref().map(length),
            left.language.shortest().map(|word| word.len()),
            "{what}: accepted"
        );
        let found = left.system.word_outside(&right.system, &budget())?;
        let expected = left.language.find(&right.language, |left, right| left && !right);
        agree!(
            found.as_ref().map(length),
            expected.as_ref().map(Vec::len),
            "{what}: {found:?}, {expected:?}"
        );
        let Some(run) = found else { return Ok(()) };
        ensure!(left.system.accepts(&run, &budget())?, "{what}: the left rejects {run}");
        ensure!(left.language.accepts(&run) && !right.language.accepts(&run), "{what}: {run} is no witness");
        match left.text.as_str() {
            "timed 0" => ends_in(&models[0], &run, &[], |machine, at| machine.is_accepting(at)),
            _ => Ok(()),
        }
    });
}

#[test]
fn a_tight_budget_gives_the_same_verdict_or_none() {
    let (cut, answered) = (std::cell::Cell::new(false), std::cell::Cell::new(false));
    check(150, timed, |[model], rng| {
        let (system, condition) = (zones(model), generate::condition(rng, model));
        let ask = |budget: &Budget| {
            let survey = system.survey(budget);
            let reachable = |(at, _)| survey.clone()?.is_reachable(at);
            let searches = [system.accepted_word(budget), system.run_to(&condition, budget)];
            let searches = searches.map(|run| run.map(|run| run.is_some()));
            Vec::from_iter(model.locations().map(reachable).chain(searches))
        };
        let full = ask(&budget());
        for (max_states, max_bytes) in [(0, 9999), (1, 9999), (3, 9999), (8, 99_999), (99, 500), (99, 2500)] {
            for (found, expected) in ask(&Budget { max_states, max_bytes, ..budget() }).iter().zip(&full) {
                let gave_up = found.as_ref().is_err_and(NoAnswer::is_out_of_budget);
                if gave_up { &cut } else { &answered }.set(true);
                ensure!(
                    gave_up || found == expected,
                    "{found:?} within {max_states} states, {max_bytes} bytes"
                );
            }
        }
        Ok(())
    });
    assert!(cut.get() && answered.get(), "the budgets cut off every search, or none");
}
