//! A search on several threads against the same search on one, and against the region graph.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::time::Instant;

use fastrand::Rng;
use irta_automata::*;
use rustc_hash::FxHashSet;

use super::{timed, zones};
use crate::generate::{self, Shape};
use crate::harness::{self, Stop, budget, check};
use crate::oracle::region_graph;
use crate::sketch::sketch;
use crate::surveys::{edges, faults, runs_to};

/// Every search counts as large.
fn on(threads: usize) -> Tuning {
    let mut tuning = Tuning::default();
    (tuning.threads, tuning.large_search) = (Some(threads), 0);
    tuning
}

/// It also gives up on shortest runs as soon as that may pay.
fn hasty(threads: usize) -> Tuning {
    let mut tuning = on(threads);
    tuning.tolerated_waste = 0;
    tuning
}

/// All that can be seen of a survey and of two searches.
fn output(model: &Automaton, condition: &Expr, tuning: Tuning, budget: &Budget) -> String {
    let system = zones(model).tuned(tuning);
    let survey = system.survey(budget).map(|survey| {
        let location =
            |(at, _)| (survey.run_to_location(at), survey.has_shortest_run_to(at), survey.can_accept(at));
        (
            survey.discrete_states(),
            Vec::from_iter(model.locations().map(location)),
            Vec::from_iter(model.edges().map(|(at, _)| survey.run_through_edge(at))),
            Vec::from_iter(survey.faults().map(|(fault, run)| (*fault, run))),
            survey.accepted_run(),
        )
    });
    format!("{survey:?} {:?} {:?}", system.run_to(condition, budget), system.accepted_word(budget))
}

/// The least budget with which `search` has an answer.
fn least(most: usize, search: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, most);
    while low < high {
        let middle = low.midpoint(high);
        if search(middle) { high = middle } else { low = middle + 1 }
    }
    low
}

/// One automaton that resets four clocks freely, so that a location has many zones and most get covered.
fn tangle(rng: &mut Rng) -> Automaton {
    let (size, clocks) = (rng.usize(3..12), ["w", "x", "y", "z"]);
    let mut text = String::from("clock w, x, y, z\ninitial location L0\n");
    for index in 1..size {
        text += &format!("location L{index} invariant {} <= {}\n", clocks[rng.usize(..4)], rng.u8(4..9));
    }
    for index in 0..3 * size {
        let (source, target, action) = (index % size, rng.usize(..size), ["a", "tau"][rng.usize(..2)]);
        let [tested, reset] = [(); 2].map(|()| clocks[rng.usize(..4)]);
        let (sign, bound) = (["<", "<=", "==", ">=", ">"][rng.usize(..5)], rng.u8(1..7));
        text += &format!("L{source} -> L{target} on {action} when {tested} {sign} {bound} reset {reset}\n");
    }
    sketch(&text)
}

#[test]
fn several_threads_find_what_the_region_graph_does() {
    check(150, timed, |[model], rng| {
        let asked = [generate::condition(rng, model)];
        let graph = region_graph(model, &asked).ok_or(Stop::Skip)?;
        let discrete: FxHashSet<_> = graph.configs().map(|at| (&at.locations, &at.ints)).collect();
        let system = zones(model).tuned(on(3));
        let survey = system.survey(&budget())?;
        agree!(survey.discrete_states()?, discrete.len(), "discrete states");
        edges(model, &graph, &survey)?;
        faults(model, &graph, &survey)?;
        runs_to(model, &graph, &system, &asked)?;
        let survey = zones(model).tuned(hasty(3)).survey(&budget())?;
        agree!(survey.discrete_states()?, discrete.len(), "discrete states in the fastest order");
        faults(model, &graph, &survey)
    });
}

#[test]
fn any_number_of_threads_gives_the_same_output() {
    let network = |shape| Shape { processes: 3, clocks: 3, max_constant: 4, ints: true, ..timed(shape) };
    check(120, network, |[model], rng| {
        let condition = generate::condition(rng, model);
        let tight = [
            Budget { max_states: rng.usize(..40), ..budget() },
            Budget { max_bytes: rng.usize(..20_000), ..budget() },
        ];
        let budget = [Budget { max_states: 3000, ..budget() }, tight[rng.usize(..2)]][rng.usize(..3) / 2];
        let tuning = [on, hasty][rng.usize(..2)];
        let expected = output(model, &condition, tuning(1), &budget);
        for threads in [2, 5] {
            agree!(output(model, &condition, tuning(threads), &budget), expected, "{threads} threads");
        }
        Ok(())
    });
}

#[test]
fn any_number_of_threads_needs_the_same_states_and_bytes() {
    let (large, reordered) = (Cell::new(0), Cell::new(0));
    for seed in harness::seeds(24) {
        let model = tangle(&mut Rng::with_seed(seed));
        let tuning = [on, hasty][seed as usize % 2];
        let fits = |threads, max_states, max_bytes| {
            let survey =
                zones(&model).tuned(tuning(threads)).survey(&Budget { max_states, max_bytes, ..budget() });
            survey.is_ok_and(|survey| survey.cut_off().is_none())
        };
        if !fits(1, 1500, 1 << 19) {
            continue;
        }
        let states = least(1500, |states| fits(1, states, usize::MAX));
        let bytes = least(1 << 19, |bytes| fits(1, states, bytes));
        let nowhere = Expr::Int(0);
        let expected = output(&model, &nowhere, tuning(1), &budget());
        for threads in [2, 5] {
            let found = [(states, bytes), (states - 1, bytes), (states, bytes - 1)];
            assert_eq!(found.map(|it| fits(threads, it.0, it.1)), [true, false, false], "IRTA_SEED={seed}");
            assert_eq!(output(&model, &nowhere, tuning(threads), &budget()), expected, "IRTA_SEED={seed}");
        }
        large.set(large.get() + usize::from(states > 100));
        let unhurried = Budget { max_states: states, ..budget() };
        let [slow, fast] = [on(1), tuning(1)].map(|it| output(&model, &nowhere, it, &unhurried));
        reordered.set(reordered.get() + usize::from(slow != fast));
    }
    let seeds = harness::seeds(24).count();
    assert!(
        seeds == 1 || large.get() > 4 && reordered.get() > 0,
        "{large:?} are large, {reordered:?} reordered"
    );
}

/// Clocks that drift apart for a million zones and more, in a frontier that is wide enough to share.
fn endless() -> System {
    let ticks = ["w", "x", "y"].map(|clock| format!("S -> S on a when {clock} == 7 reset {clock}\n"));
    let probes =
        "S -> S on b when w >= 1 reset w\nS -> S on b when x == 5 reset x\nS -> T on c when z == 9000000";
    zones(&sketch(&format!("clock w, x, y, z\ninitial location S\nlocation T\n{}{probes}", ticks.concat())))
}

#[test]
fn only_the_calling_thread_polls_and_its_unwinding_ends_the_search() {
    let callers = Mutex::new(FxHashSet::default());
    let poll = |states| {
        callers.lock().unwrap().insert(std::thread::current().id());
        if states > 1500 {
            resume_unwind(Box::new("cancelled"));
        }
    };
    let search = || endless().tuned(on(4)).survey(&Budget { poll: &poll, ..Budget::default() });
    let payload = catch_unwind(AssertUnwindSafe(search)).expect_err("the search is cancelled");
    assert_eq!(payload.downcast_ref(), Some(&"cancelled"));
    assert_eq!(Vec::from_iter(callers.into_inner().unwrap()), [std::thread::current().id()]);
}

#[test]
fn a_deadline_ends_a_search_on_several_threads() {
    let deadline = Some(Instant::now() + std::time::Duration::from_millis(30));
    let survey = endless().tuned(on(4)).survey(&Budget { deadline, ..Budget::default() });
    assert_eq!(survey.and_then(|survey| survey.discrete_states()), Err(NoAnswer::OutOfTime));
}

/// The steps of one node fill more than a chunk may hold.
#[test]
fn nodes_with_very_many_steps_are_left_to_the_search() {
    let edge =
        |index: usize| format!("L{} -> L{} on a when x == {} reset x\n", index % 2, index % 3, index % 50);
    let edges: String = (0..30_000).map(edge).collect();
    let model = sketch(&format!("clock x\ninitial location L0\nlocation L1\naccepting location L2\n{edges}"));
    let [alone, together] = [1, 3].map(|threads| {
        let survey = zones(&model).tuned(on(threads)).survey(&budget()).unwrap();
        assert!(model.edges().all(|(at, _)| survey.can_fire(at) == Ok(true)));
        (survey.discrete_states(), survey.accepted_run())
    });
    assert_eq!((&alone.0, &alone), (&Ok(3), &together));
}
