//! The concrete simulator, walked side by side with the oracle.

use std::ops::RangeBounds;

use fastrand::Rng;
use irta_automata::*;

use crate::generate::Shape;
use crate::harness::{Checked, Stop, budget, check, language};
use crate::oracle::{Config, Machine, ticks};
use crate::words;

/// Delays are multiples of 1/6; the ticks are finer, so that they meet every open window.
const UNIT: i64 = 12;

fn time(ticks: i64) -> Time {
    Time::fraction(ticks as u128, UNIT as u128).unwrap()
}

fn same_state(simulator: &Simulator, state: &State, machine: &Machine, at: &Config) -> Checked {
    agree!(simulator.locations(state), machine.places(at), "the locations");
    agree!(simulator.is_accepting(state), machine.is_accepting(at), "accepting");
    for (index, cells) in at.ints.iter().enumerate() {
        let found = simulator.cells(state, IntId::new(index)).iter().map(|&cell| i64::from(cell));
        agree!(found.collect::<Vec<_>>(), *cells, "integer {index}");
    }
    for (clock, &value) in (0..).map(ClockId).zip(&at.clocks) {
        agree!(ticks(state.clock(clock), UNIT).min(machine.beyond()), value, "{clock:?}");
        agree!(simulator.is_stopped(state, clock), machine.is_stopped(at, clock), "{clock:?} is stopped");
    }
    Ok(())
}

fn same_future(simulator: &Simulator, state: &State, machine: &Machine, at: &Config) -> Checked {
    let (longest, upcoming) = (simulator.longest_delay(state)?, simulator.upcoming(state)?);
    let mut met: Vec<(Label, Vec<EdgeRef>)> = Vec::new();
    for delay in 0..=machine.beyond() {
        let later = machine.wait(at, delay);
        agree!(
            (std::ops::Bound::Unbounded, longest).contains(&time(delay)),
            later.is_some(),
            "waiting {}",
            time(delay)
        );
        for step in later.iter().flat_map(|later| machine.moves(later)) {
            let key = (step.label, step.edges);
            let listed = upcoming.iter().any(|next| {
                (next.label, &next.edges) == (key.0, &key.1)
                    && (next.window.from, next.window.until).contains(&time(delay))
            });
            ensure!(
                delay == 0 || listed || met.contains(&key),
                "{key:?} is not upcoming after {}",
                time(delay)
            );
            met.push(key);
        }
    }
    for next in upcoming {
        let later = simulator.delay(state, next.delay)?.map(|later| simulator.enabled(&later)).transpose()?;
        ensure!(later.iter().flatten().any(|step| step.edges == next.edges), "{next:?} is not enabled then");
    }
    let delays = simulator.next_delays(state)?;
    agree!(delays.is_empty(), machine.wait(at, 1).is_none(), "no delay is offered");
    for delay in delays {
        ensure!(delay > Time::ZERO && simulator.delay(state, delay)?.is_some(), "{delay} cannot pass");
    }
    Ok(())
}

/// Takes a random walk, and returns it.
pub(crate) fn walk(model: &Automaton, simulator: &Simulator, rng: &mut Rng) -> Checked<Run> {
    let machine = Machine::new(model, UNIT, &[]);
    let starts = simulator.initial_states()?;
    agree!(starts.len(), machine.initial().len(), "initial states");
    let mut state = rng.choice(starts).ok_or(Stop::Skip)?;
    let places = simulator.locations(&state);
    let mut at = machine.config(places.iter().map(|place| place.location.index()).collect(), 0);
    let mut run = Run::default();
    for _ in 0..8 {
        same_future(simulator, &state, &machine, &at)?;
        let delay = [0, 2, 6, UNIT - at.phase, UNIT - at.phase][rng.usize(..5)];
        if let Some(later) = simulator.delay(&state, time(delay))? {
            (state, at) = (later, machine.wait(&at, delay).unwrap());
        }
        same_state(simulator, &state, &machine, &at)?;
        let (mut found, mut expected) = (simulator.enabled(&state)?, machine.moves(&at));
        found.sort_by_key(|step| (step.label, step.edges.clone()));
        expected.sort_by_key(|step| (step.label, step.edges.clone()));
        agree!(
            Vec::from_iter(found.iter().map(|step| (
                step.label,
                &step.edges,
                step.target.as_ref().err().map(|fault| fault.place)
            ))),
            Vec::from_iter(expected.iter().map(|step| (
                step.label,
                &step.edges,
                step.target.as_ref().err().copied()
            ))),
            "the steps after {run} at {}",
            state.time()
        );
        if let Some((step, twin)) = rng.choice(found.into_iter().zip(expected))
            && let (Ok(next), Ok(next_at)) = (step.target, twin.target)
        {
            let action = step.label.map(|action| model.actions[action.index()].clone());
            run.steps.push(RunStep { action, time: next.time(), edges: step.edges });
            (state, at) = (next, next_at);
        }
    }
    run.end = state.time();
    Ok(run)
}

#[test]
fn walks_agree_with_the_oracle_and_replay() {
    let any = |shape: Shape| Shape { timed: shape.stopwatches == 0, faults: shape.sloppy, ..shape };
    check(400, any, |[model], rng| {
        let simulator = Simulator::new(model, &budget());
        let run = walk(model, &simulator, rng)?;
        let followed = simulator.replay(&run, Goal::End)?;
        agree!((followed.stuck, followed.end.time()), (None, run.end), "following {run}");

        let mut word = run.clone();
        word.steps.iter_mut().for_each(|step| step.edges.clear());
        let stuck = simulator.replay(&word, Goal::End)?.stuck.map(|stuck| stuck.reason);
        ensure!(matches!(stuck, None | Some(StuckReason::Undecided(_))), "{word} sticks: {stuck:?}");
        Ok(())
    });
}

#[test]
fn replay_decides_the_words_of_an_integer_reset_automaton() {
    check(
        400,
        |shape| Shape { silent: true, ..shape },
        |[model], rng| {
            let language = language(model)?;
            let simulator = Simulator::new(model, &budget());
            if simulator.initial_states()?.is_empty() {
                return Err(Stop::Skip);
            }
            for _ in 0..6 {
                let word = words::random(&language, rng);
                let stuck = simulator.replay(&word, Goal::Accepting)?.stuck.map(|stuck| stuck.reason);
                ensure!(!matches!(stuck, Some(StuckReason::Undecided(_))), "{word} is undecided");
                agree!(stuck.is_none(), language.accepts(&word), "{word} is accepted ({stuck:?})");
            }
            Ok(())
        },
    );
}
