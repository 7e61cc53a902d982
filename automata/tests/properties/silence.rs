//! What a monitor says of a silence: when each action is possible, and how long it can last.

use std::collections::BTreeSet;
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::sync::Arc;

use fastrand::Rng;
use irta_automata::*;

use crate::generate::Shape;
use crate::harness::{self, Checked, Stop, budget, check};
use crate::oracle::{Graph, region_graph};
use crate::sketch::sketch;
use crate::words::instant;

type Nodes = BTreeSet<usize>;

/// The oracle's configurations in each half step from `start` on. Those from `repeat` on recur.
#[derive(Clone)]
pub(crate) struct Lasso<'g> {
    pub(crate) graph: &'g Graph<'g>,
    start: u128,
    sets: Vec<Nodes>,
    repeat: usize,
}

impl<'g> Lasso<'g> {
    pub(crate) fn new(graph: &'g Graph<'g>, start: u128, mut pending: Vec<usize>) -> Self {
        let mut sets: Vec<Nodes> = Vec::new();
        loop {
            let mut set = Nodes::new();
            while let Some(node) = pending.pop() {
                if set.insert(node) {
                    pending.extend(targets(graph, node, None));
                }
            }
            if let Some(repeat) = sets.iter().position(|earlier| *earlier == set) {
                return Lasso { graph, start, sets, repeat };
            }
            pending.extend(set.iter().filter_map(|&node| graph.nodes[node].tick));
            sets.push(set);
        }
    }

    fn at(&self, half_step: u128) -> &Nodes {
        let (offset, repeat) = (half_step - self.start, self.repeat as u128);
        let round = self.sets.len() as u128 - repeat;
        &self.sets[if offset < repeat { offset } else { repeat + (offset - repeat) % round } as usize]
    }

    /// The first half step without a configuration.
    pub(crate) fn end(&self) -> Option<u128> {
        self.sets.iter().position(Nodes::is_empty).map(|offset| self.start + offset as u128)
    }

    pub(crate) fn after(&self, action: &str, half_step: u128) -> Vec<usize> {
        self.at(half_step).iter().flat_map(|&node| targets(self.graph, node, Some(action))).collect()
    }
}

fn targets<'g>(graph: &'g Graph, node: usize, action: Option<&'g str>) -> impl Iterator<Item = usize> {
    let name = |id: ActionId| graph.machine.model.actions[id.index()].as_str();
    let moves = graph.nodes[node].moves.iter();
    moves.filter(move |(step, _)| step.label.map(name) == action).filter_map(|(_, target)| *target)
}

/// The outermost half step within an end that is an integer; `inwards` is 1 or -1.
fn half_step(end: Bound<Time>, inwards: i128) -> Option<u128> {
    let (Included(time) | Excluded(time)) = end else { return None };
    assert_eq!(time.parts().1, 1, "{time} is no integer");
    (2 * time.parts().0).checked_add_signed(if end == Included(time) { 0 } else { inwards })
}

/// Compares windows, deadlines and steps after short and very long waits. Actions fall on integers,
/// where half steps tell all about a timed automaton too.
fn follows(system: &System, graph: &Graph, counts: &dyn Fn(usize) -> bool, rng: &mut Rng) -> Checked {
    let (alphabet, mut monitor) = (system.alphabet(), system.monitor(&budget())?);
    let mut lasso = Lasso::new(graph, 0, (0..graph.starts).collect());
    if graph.starts == 0 || alphabet.is_empty() {
        return Err(Stop::Skip);
    }
    for _ in 0..5 {
        let longest = [6, 6, 600, 1 << 50][rng.usize(..4)];
        let around = lasso.start + rng.u128(..longest);
        let possible = |action: &str, at: u128| lasso.after(action, at).into_iter().any(counts);

        let deadline = monitor.deadline_before(instant(around, 3))?;
        let lasts = (lasso.start..).take(lasso.sets.len()).take_while(|&at| !lasso.at(at).is_empty()).last();
        let expected = lasts.filter(|_| lasso.at(around).is_empty());
        agree!(deadline.and_then(|end| half_step(end, -1)), expected, "the deadline before {around}/2");

        let expectations = monitor.expected(Some(instant(around, 3)))?;
        let mut listed = BTreeSet::new();
        for next in &expectations {
            let (first, last) = (half_step(next.from, 1).unwrap(), half_step(next.until, -1));
            let mut inside = (first..=last.unwrap_or(u128::MAX)).take(lasso.sets.len() + 1);
            ensure!(inside.all(|at| possible(&next.action, at)), "{next} is too wide");
            ensure!(first == lasso.start || !possible(&next.action, first - 1), "{next} starts earlier");
            let goes_on = last.is_some_and(|last| possible(&next.action, last + 1));
            ensure!(next.may_last_longer || !goes_on, "{next} ends later");
            listed
                .extend((first <= around && last.is_none_or(|last| around <= last)).then_some(&next.action));
        }
        let now: BTreeSet<_> = alphabet.iter().filter(|action| possible(action, around)).collect();
        agree!(listed, now, "the actions expected at {around}/2");

        let (action, at) = (rng.usize(..alphabet.len()), around / 2 * 2);
        let taken = monitor.step(action, instant(at, 0))?;
        agree!(taken, possible(&alphabet[action], at), "{} at {at}/2", alphabet[action]);
        if taken {
            lasso = Lasso::new(graph, at, lasso.after(&alphabet[action], at));
        }
    }
    Ok(())
}

fn timed(model: &Automaton) -> System {
    System::timed(Arc::new(model.clone()))
}

#[test]
fn windows_and_deadlines_are_those_of_the_half_step_graph() {
    check(
        400,
        |shape| Shape { silent: true, ..shape },
        |[model], rng| {
            let graph = harness::graph(model, &[])?;
            let hopeful = graph.can_accept();
            follows(&harness::system(model), &graph, &|node| hopeful[node], rng)
        },
    );
}

#[test]
fn windows_and_deadlines_are_those_of_the_region_graph() {
    check(
        400,
        |shape| Shape {
            timed: true,
            silent: true,
            clocks: shape.clocks.min(2),
            max_constant: shape.max_constant.min(3),
            ..shape
        },
        |[model], rng| follows(&timed(model), &region_graph(model, &[]).ok_or(Stop::Skip)?, &|_| true, rng),
    );
}

fn expected(system: &System, around: Option<u128>) -> Answer<Vec<String>> {
    let expectations = system.monitor(&Budget::default())?.expected(around.map(Time::integer))?;
    Ok(expectations.iter().map(ToString::to_string).collect())
}

#[test]
fn a_window_that_a_silent_loop_keeps_open_has_no_end() {
    let system = timed(&sketch(
        "clock z
        initial location S invariant z <= 1
        accepting location T
        S -> S on tau reset z
        S -> T on a",
    ));
    for around in [None, Some(5000), Some(1 << 70)] {
        let expectations = system.monitor(&budget()).unwrap().expected(around.map(Time::integer)).unwrap();
        assert_eq!((expectations.len(), expectations[0].until), (1, Unbounded));
        assert_eq!(expectations[0].to_string(), "`a` at 0 or later");
    }
}

/// A tick of 1, beside a guard that changes much later.
fn ticking(guard: &str) -> [System; 2] {
    let model = sketch(&format!(
        "clock z, y
        initial location S invariant z <= 1
        accepting location T
        S -> S on tau when z == 1 reset z
        S -> T on a when {guard}"
    ));
    [harness::system(&model), timed(&model)]
}

#[test]
fn a_cut_off_is_never_given_as_a_bound() {
    for system in ticking("y >= 2 && y <= 9000") {
        let near = expected(&system, None).unwrap();
        assert!(near.len() == 1 && near[0].starts_with("`a` from 2 until at least "), "{near:?}");
        assert_eq!(expected(&system, Some(9500)).unwrap(), ["`a` in [2, 9000]"]);
    }
    for system in ticking("y >= 9000") {
        assert!(matches!(expected(&system, None), Err(NoAnswer::Unsupported(_))));
        assert_eq!(expected(&system, Some(8999)).unwrap(), ["`a` at 9000 or later"]);
    }
}

#[test]
fn a_long_wait_is_cheap_beside_a_step_that_can_come_at_any_time() {
    let system = timed(&sketch(
        "clock z
        initial accepting location S, Free
        location T invariant z <= 1
        S -> S on tau when z == 1 reset z
        S -> S on a
        Free -> T on tau reset z",
    ));
    for wait in [32_000, 1 << 80] {
        let mut monitor = system.monitor(&Budget { max_states: 2000, ..budget() }).unwrap();
        assert_eq!(monitor.step(0, Time::integer(wait)), Ok(true));
    }
}

#[test]
fn a_long_period_is_found_without_going_through_all_its_phases() {
    let system = timed(&sketch(
        "clock x, y, z
        initial accepting location S invariant x <= 7 && y <= 11 && z <= 1300
        S -> S on tau when x == 7 reset x
        S -> S on tau when y == 11 reset y
        S -> S on tau when z == 1300 reset z
        S -> S on a when x == 0 && y == 3",
    ));
    for wait in 1_000_000_000_012..1_000_000_000_015 {
        let mut monitor = system.monitor(&Budget { max_states: 1_000_000, ..budget() }).unwrap();
        assert_eq!(monitor.step(0, Time::integer(wait)), Ok(wait % 7 == 0 && wait % 11 == 3));
    }
}
