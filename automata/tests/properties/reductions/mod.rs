//! Symmetry and local time, against the search without them and against the region graph.

mod calls;
mod crowds;

use std::cell::Cell;

use crowds::Crowd;
use fastrand::Rng;
use irta_automata::routines::FlatModel;
use irta_automata::*;
use rustc_hash::FxHashSet;

use crate::generate::{self, Shape};
use crate::harness::{Checked, Stop, budget, seeds};
use crate::oracle::{region_graph, replay};
use crate::surveys::{edges, runs_to};
use crate::witness::{ends_in, length};
use crate::zones::{summary, surveyed};

fn tuning(symmetry: bool, local_time: bool) -> Tuning {
    let mut tuning = Tuning::default();
    (tuning.symmetry, tuning.local_time, tuning.diagrams, tuning.trials) =
        (symmetry, local_time, false, false);
    // A reduced search must keep the threads out, however large it is.
    (tuning.threads, tuning.large_search) = (Some(2), if symmetry || local_time { 0 } else { usize::MAX });
    tuning
}

/// How many cases got as far as a comparison with the reduction at work.
#[derive(Default)]
struct Triggered {
    surveys: Cell<u64>,
    conditions: Cell<u64>,
    with_oracle: Cell<u64>,
}

struct Case {
    model: Automaton,
    /// The same, as the engine gets it.
    flat: FlatModel,
    asked: [Expr; 2],
}

impl Case {
    fn of(crowd: Crowd, rng: &mut Rng) -> Case {
        let mut model = crowd.network(rng);
        if rng.u8(..4) == 0 {
            crowd.spoil(&mut model, rng);
        }
        let flat = if rng.u8(..4) == 0 { calls::with_calls(&model) } else { model.clone().into() };
        Case { model, flat, asked: [(); 2].map(|()| crowd.condition(rng)) }
    }

    fn system(&self, tuning: Tuning) -> System {
        System::of_model(self.flat.clone(), None).tuned(tuning)
    }

    fn compare(&self, on: Tuning, triggered: &Triggered) -> Checked {
        let Case { model, asked, .. } = self;
        let (reduced, plain) = (self.system(on), self.system(tuning(false, false)));
        let count = |counter: &Cell<u64>, condition| {
            let found = reduced.reductions(condition, &budget())?;
            let is_used =
                on.symmetry != found.interchangeable.is_empty() && on.local_time == found.local_time;
            counter.set(counter.get() + u64::from(is_used));
            Checked::Ok(())
        };
        let small = Budget { max_states: 3000, ..budget() };
        let expected = summary(model, &plain.survey(&small)?)?;
        let survey = reduced.survey(&budget())?;
        agree!(summary(model, &survey)?, expected, "the survey");
        witnesses(model, &survey)?;
        // A survey that meets a fault starts again without the reduction.
        if survey.faults().next().is_none() {
            count(&triggered.surveys, None)?;
        }
        for condition in asked {
            let [found, expected] = [&reduced, &plain].map(|system| system.run_to(condition, &budget()));
            let (found, text) = (found?, condition.display(model));
            agree!(found.as_ref().map(length), expected?.as_ref().map(length), "a run to {text}");
            found.map_or(Ok(()), |run| {
                ends_in(model, &run, asked, |machine, at| machine.holds(condition, at))
            })?;
            count(&triggered.conditions, Some(condition))?;
        }
        let [found, expected] = [&reduced, &plain].map(|system| system.accepted_word(&budget()));
        agree!(found?.as_ref().map(length), expected?.as_ref().map(length), "an accepted word");
        if model.clocks.len() <= 4 && survey.discrete_states()? <= 40 {
            let graph = region_graph(model, asked).ok_or(Stop::Skip)?;
            surveyed(model, &graph, &survey)?;
            runs_to(model, &graph, &reduced, asked)?;
            count(&triggered.with_oracle, None)?;
        }
        Ok(())
    }
}

/// Each run of the survey is one of the model, and ends where it should.
fn witnesses(model: &Automaton, survey: &Survey) -> Checked {
    for (at, run) in model.locations().filter_map(|(at, _)| Some((at, survey.run_to_location(at)?))) {
        ends_in(model, &run, &[], |_, config| config.locations[at.process.index()] == at.location.index())?;
    }
    for (at, _) in model.edges() {
        let run = survey.run_through_edge(at);
        agree!(run.is_some(), survey.can_fire(at)?, "{at:?} has a run");
        let Some(run) = run else { continue };
        ensure!(run.steps.last().is_some_and(|step| step.edges.contains(&at)), "{run} misses {at:?}");
        ensure!(!replay(model, &run, &[]).1.is_empty(), "{run:?} is no run");
    }
    Ok(())
}

fn for_each_case(count: u64, make: impl Fn(&mut Rng) -> Case, check: impl Fn(&Case) -> Checked) -> u64 {
    for seed in seeds(count) {
        let case = make(&mut Rng::with_seed(seed));
        if let Err(Stop::Mismatch(message)) = check(&case) {
            panic!("IRTA_SEED={seed}: {message}\non\n{}", case.model);
        }
    }
    // One seed alone need not trigger anything.
    seeds(count).count() as u64 - 1
}

/// `rarity` is the most cases that it may take for the reduction to be at work in one.
fn compare(count: u64, on: Tuning, rarity: u64, make: impl Fn(&mut Rng) -> Case) {
    let triggered = Triggered::default();
    let cases = for_each_case(count, make, |case| case.compare(on, &triggered));
    let counts = [triggered.surveys.get(), triggered.conditions.get(), 3 * triggered.with_oracle.get()];
    assert!(
        counts.iter().all(|count| count * rarity >= cases),
        "it was at work in {counts:?} of {cases} cases"
    );
}

#[test]
fn symmetry_changes_no_answer() {
    compare(90, tuning(true, false), 5, |rng| Case::of(Crowd::symmetric(rng), rng));
}

#[test]
fn local_time_changes_no_answer() {
    compare(70, tuning(false, true), 5, |rng| Case::of(Crowd::independent(rng), rng));
}

#[test]
fn the_two_together_change_no_answer() {
    compare(70, tuning(true, true), 12, |rng| Case::of(Crowd::independent(rng), rng));
}

#[test]
fn local_time_changes_no_answer_on_arbitrary_networks() {
    compare(150, tuning(false, true), 30, |rng| {
        let shape = Shape { timed: true, processes: 1, clocks: 1, max_constant: 2, ..Shape::random(rng) };
        let shape = Shape { ints: false, differences: false, ..shape };
        let mut model = generate::automaton(rng, Shape { processes: 3, ..shape });
        model.clocks = ["x", "y", "z"].map(|name| Clock { name: name.to_owned(), ..Clock::default() }).into();
        for (own, process) in (0..).map(ClockId).zip(&mut model.processes) {
            process
                .edges
                .iter_mut()
                .for_each(|edge| edge.resets = Vec::from_iter(edge.resets.first().map(|_| own)));
            let invariants = process.locations.iter_mut().map(|location| &mut location.invariant);
            for condition in invariants.chain(process.edges.iter_mut().map(|edge| &mut edge.guard)) {
                condition.walk_mut(&mut |part| {
                    if let Expr::Clock(test) = part {
                        test.clock = own;
                    }
                });
            }
        }
        Case { flat: model.clone().into(), asked: [(); 2].map(|()| generate::condition(rng, &model)), model }
    });
}

#[test]
fn a_reduced_search_gives_the_same_on_any_number_of_threads_in_either_order() {
    let check = |case: &Case| {
        let [alone, together] = [1, 3].map(|threads| {
            let mut tuning = tuning(true, true);
            (tuning.threads, tuning.large_search, tuning.tolerated_waste) = (Some(threads), 0, 0);
            let survey = case.system(tuning).survey(&Budget { max_states: 3000, ..budget() })?;
            Checked::Ok((summary(&case.model, &survey)?, survey.accepted_run()))
        });
        agree!(together?, alone?, "the survey");
        Ok(())
    };
    for_each_case(100, |rng| Case::of(Crowd::symmetric(rng), rng), check);
    for_each_case(100, |rng| Case::of(Crowd::independent(rng), rng), check);
}

#[test]
fn symmetry_finds_the_same_locks() {
    let found = Cell::new(0);
    let check = |case: &Case| {
        let mut flat = case.flat.clone();
        for lock in [flat.deadlock(), flat.timelock()] {
            let [reduced, plain] = [true, false].map(|on| case.system(tuning(on, false)).over(&flat));
            let small = Budget { max_states: 2000, ..budget() };
            // Where a run goes wrong, neither has an answer.
            let expected = plain.course_to(&lock, &small).map_err(|_| Stop::Skip)?;
            let course = reduced.course_to(&lock, &budget())?;
            let [length, expected] = [&course, &expected].map(|it| it.as_ref().map(|it| length(&it.run)));
            agree!(length, expected, "a run to a lock");
            let Some(course) = course else { continue };
            let simulator = Simulator::of(&case.flat, &budget());
            let replay = simulator.replay_course(&course)?;
            ensure!(replay.stuck.is_none(), "{} does not replay", course.run);
            ends_in(&case.model, &course.run, &[], |_, _| true)?;
            let is_used = !reduced.reductions(Some(&lock), &budget())?.interchangeable.is_empty();
            found.set(found.get() + u64::from(is_used));
        }
        Ok(())
    };
    let cases = for_each_case(80, |rng| Case::of(Crowd::symmetric(rng), rng), check);
    assert!(6 * found.get() >= cases, "only {} locks were found with a symmetry", found.get());
}

#[test]
fn an_action_that_is_hidden_for_one_member_sets_it_apart() {
    let apart = Cell::new(0);
    let check = |case: &Case| {
        let [reduced, plain] = [true, false].map(|on| {
            System::of_model(case.flat.clone(), None).hide(vec!["call1".to_owned()]).tuned(tuning(on, false))
        });
        let expected = summary(&case.model, &plain.survey(&Budget { max_states: 3000, ..budget() })?)?;
        agree!(summary(&case.model, &reduced.survey(&budget())?)?, expected, "the survey");
        let classes = reduced.reductions(None, &budget())?.interchangeable;
        let is_apart = !classes.is_empty() && classes.iter().flatten().all(|process| process.0 > 0);
        apart.set(apart.get() + u64::from(is_apart));
        Ok(())
    };
    let cases = for_each_case(80, |rng| Case::of(Crowd::symmetric(rng), rng), check);
    assert!(20 * apart.get() >= cases, "only {} cases applied", apart.get());
}

/// A survey by diagrams calls no run the shortest, which shows that they were used.
#[test]
fn diagrams_change_no_survey() {
    let used = Cell::new(0);
    let make = |rng: &mut Rng| {
        if rng.bool() {
            return Case::of(Crowd::symmetric(rng), rng);
        }
        let shape = Shape::random(rng);
        let shape = Shape { timed: true, ints: true, faults: shape.max_constant == 1, ..shape };
        let model = generate::automaton(rng, shape);
        Case { flat: model.clone().into(), asked: Default::default(), model }
    };
    let check = |case @ Case { model, .. }: &Case| {
        let mut on = tuning(false, false);
        on.diagrams = true;
        let expected = case.system(tuning(false, false)).survey(&Budget { max_states: 2000, ..budget() })?;
        let facts = |survey: &Survey| {
            let reached = Vec::from_iter(model.locations().map(|(at, _)| survey.is_reachable(at)));
            let fired = Vec::from_iter(model.edges().map(|(at, _)| survey.can_fire(at)));
            let faults = Vec::from_iter(survey.faults().map(|(fault, _)| *fault));
            Checked::Ok((survey.discrete_states()?, survey.is_empty()?, reached, fired, faults))
        };
        let (expected, survey) = (facts(&expected)?, case.system(on).survey(&budget())?);
        agree!(facts(&survey)?, expected, "the survey");
        witnesses(model, &survey)?;
        let accepts = |run| ends_in(model, &run, &[], |machine, at| machine.is_accepting(at));
        survey.accepted_run().map_or(Ok(()), accepts)?;
        let is_used = |(at, _)| survey.is_reachable(at) == Ok(true) && !survey.has_shortest_run_to(at);
        used.set(used.get() + u64::from(model.locations().any(is_used)));
        if model.clocks.len() <= 3 && survey.discrete_states()? <= 20 {
            let graph = region_graph(model, &[]).ok_or(Stop::Skip)?;
            let discrete: FxHashSet<_> = graph.configs().map(|at| (&at.locations, &at.ints)).collect();
            agree!(survey.discrete_states()?, discrete.len(), "discrete states");
            edges(model, &graph, &survey)?;
        }
        Ok(())
    };
    let cases = for_each_case(150, make, check);
    assert!(4 * used.get() >= cases, "only {} cases used diagrams", used.get());
}
