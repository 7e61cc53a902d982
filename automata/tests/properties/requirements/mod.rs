//! Inclusion in `timed` specifications, and `satisfies`, against pairs of regions.

mod examples;

use std::cell::Cell;
use std::ops::RangeBounds;

use fastrand::Rng;
use irta_automata::*;

use crate::generate::Shape;
use crate::harness::{Checked, Stop, budget, check};
use crate::oracle::{Meaning, allows, exceeds, replay};

fn small(shape: Shape) -> Shape {
    let (clocks, max_constant, processes) =
        (shape.clocks.min(2), shape.max_constant.min(2), shape.processes.min(2));
    Shape { timed: true, clocks, max_constant, processes, ..shape }
}

fn alone(shape: Shape) -> Shape {
    Shape { processes: 1, silent: shape.silent || shape.max_constant == 2, ..small(shape) }
}

/// A `timed` automaton makes no promise, even one that it would keep.
fn system(model: &Automaton) -> System {
    if model.timed { System::timed(model.clone().into()) } else { crate::harness::system(model) }
}

fn not(condition: Expr) -> Expr {
    Expr::Not(Box::new(condition))
}

/// Each edge yields to the earlier ones that it could clash with, and a silent one fires only when time is up.
fn made_deterministic(model: &Automaton) -> Automaton {
    let mut model = model.clone();
    let Process { locations, edges, .. } = &mut model.processes[0];
    locations.iter_mut().skip(1).for_each(|location| location.initial = false);
    edges.sort_by_key(|edge| edge.label.is_some());
    for index in 0..edges.len() {
        let Edge { source, label, .. } = edges[index];
        let place = &mut locations[source.index()];
        let mut guard = vec![edges[index].guard.clone()];
        if label.is_none() && !place.urgent && !place.committed {
            let clock = ClockId::new(source.index() % model.clocks.len());
            let limit = Expr::clock(clock, Comparison::AtMost, 1);
            place.invariant = Expr::all([place.invariant.clone(), limit]);
            guard.push(Expr::clock(clock, Comparison::Equal, 1));
        }
        let rivals = edges[..index]
            .iter()
            .filter(|it| it.source == source && (it.label.is_none() || it.label == label));
        guard.extend(rivals.map(|rival| not(rival.guard.clone())));
        edges[index].guard = Expr::all(guard);
    }
    model
}

/// Unrelated models differ within a step or two. A relative differs late, or not at all.
fn relative(model: &Automaton, stranger: &Automaton, rng: &mut Rng) -> Automaton {
    let mut relative = model.clone();
    let Process { locations, edges, .. } = &mut relative.processes[0];
    let (location, edge) = (rng.usize(..locations.len()), rng.usize(..edges.len().max(1)));
    match (rng.u8(..7), edges.get_mut(edge)) {
        (0, _) => return stranger.clone(),
        (1, Some(edge)) => edge.guard = Expr::Bool(rng.bool()),
        (2, Some(edge)) => edge.resets.clear(),
        (3, _) => locations[location].invariant = Expr::Bool(true),
        (4, _) => locations[location].accepting ^= true,
        (5, Some(edge)) => edge.label = None,
        _ => {}
    }
    Automaton { timed: true, ..relative }
}

/// Gives the argument, and whether there is a counterexample.
fn compare(
    subject: &Automaton,
    specification: &Automaton,
    meaning: Meaning,
    budget: &Budget,
) -> Checked<(Argument, bool)> {
    let (left, right) = (system(subject), system(specification));
    let stop = |reason: NoAnswer, argument| match argument {
        Some(Argument::Approximation(..)) => Stop::Skip,
        _ => reason.into(),
    };
    let (found, argument) = match meaning {
        Meaning::Refines => {
            let Inclusion { counterexample, argument } = left.inclusion(&right, budget);
            (counterexample.map_err(|reason| stop(reason, argument))?, argument)
        }
        Meaning::Satisfies => {
            let Inclusion { counterexample, argument } = left.satisfaction(&right, budget);
            let counterexample = counterexample.map_err(|reason| stop(reason, argument));
            (counterexample?.map(|violation| first_breach(specification, violation)).transpose()?, argument)
        }
    };
    if let Some(run) = &found {
        let (machine, ways) = replay(subject, run, &[]);
        let mut ends = ways.iter().flat_map(|way| &way.end);
        ensure!(
            ends.any(|end| meaning == Meaning::Satisfies || machine.is_accepting(end)),
            "{run} is no run"
        );
        ensure!(!allows(specification, run, meaning).ok_or(Stop::Skip)?, "{meaning:?}: {run} is allowed");
    } else {
        ensure!(
            !exceeds(subject, specification, meaning).ok_or(Stop::Skip)?,
            "{meaning:?} holds by {argument:?}"
        );
    }
    Ok((argument.unwrap(), found.is_some()))
}

/// The violation's run, once the specification is seen to allow all that comes before its breach.
fn first_breach(specification: &Automaton, Violation { run, breach }: Violation) -> Checked<Run> {
    let allowed = |steps: &[RunStep], end| {
        allows(specification, &Run { steps: steps.to_vec(), end }, Meaning::Satisfies) == Some(true)
    };
    let is_right = match &breach {
        Breach::NoRun => run == Run::default(),
        Breach::Refused { action, time, .. } => {
            let (last, earlier) = run.steps.split_last().unwrap();
            (last.action.as_ref(), last.time, run.end) == (Some(action), *time, *time)
                && allowed(earlier, *time)
        }
        Breach::Missed(due) => {
            let deadline = due.deadline();
            let last = run.steps.last().map_or(Time::ZERO, |step| step.time);
            let eighths = (0..200).filter_map(|eighths| Time::fraction(eighths, 8));
            let mut instants = eighths.filter(|time| (last..=run.end).contains(time)).chain([last, run.end]);
            instants.all(|time| {
                allowed(&run.steps, time) == (std::ops::Bound::Unbounded, deadline).contains(&time)
            }) && last < run.end
        }
    };
    ensure!(is_right, "{run} until {} does not end in {breach:?}", run.end);
    Ok(run)
}

/// How often each verdict was confirmed.
#[derive(Default)]
struct Tally([Cell<usize>; 2]);

impl Tally {
    fn count(&self, fails: bool) {
        self.0[usize::from(fails)].update(|count| count + 1);
    }

    fn require(&self, least: usize) {
        let is_one_seed = std::env::var_os("IRTA_SEED").is_some();
        assert!(
            is_one_seed || self.0.iter().all(|count| count.get() >= least),
            "held and failed: {:?}",
            self.0
        );
    }
}

#[test]
fn a_deterministic_specification_is_decided_exactly() {
    for meaning in [Meaning::Refines, Meaning::Satisfies] {
        let tally = Tally::default();
        check(500, alone, |[model, stranger], rng| {
            let specification = made_deterministic(model);
            let subject = relative(&specification, stranger, rng);
            let (argument, fails) = compare(&subject, &specification, meaning, &budget())?;
            agree!(argument, Argument::Deterministic, "the argument");
            tally.count(fails);
            Ok(())
        });
        tally.require(40);
    }
}

#[test]
fn any_other_specification_gets_no_wrong_verdict() {
    for meaning in [Meaning::Refines, Meaning::Satisfies] {
        let tally = Tally::default();
        check(
            300,
            |shape| Shape { silent: false, ..small(shape) },
            |[specification, stranger], rng| {
                let budget = Budget { max_states: 250, ..budget() };
                let subject = relative(specification, stranger, rng);
                // An optional participant of an urgent sync is beyond the under-approximation.
                if specification.syncs.iter().any(|sync| sync.urgent) {
                    return Err(Stop::Skip);
                }
                if let (Argument::Approximation(..), fails) =
                    compare(&subject, specification, meaning, &budget)?
                {
                    tally.count(fails);
                }
                Ok(())
            },
        );
        tally.require(8);
    }
}

#[test]
fn an_integer_reset_requirement_is_decided_exactly() {
    let tally = Tally::default();
    let shape = |shape| Shape { timed: false, stopwatches: 0, ..small(shape) };
    check(500, shape, |[specification, stranger], rng| {
        let subject = Automaton { timed: rng.bool(), ..relative(specification, stranger, rng) };
        if !system(specification).is_integer_reset() {
            return Err(Stop::Skip);
        }
        let (argument, fails) = compare(&subject, specification, Meaning::Satisfies, &budget())?;
        agree!(argument, Argument::IntegerReset, "the argument");
        tally.count(fails);
        Ok(())
    });
    tally.require(40);
}

#[test]
fn the_boolean_laws_hold_for_deterministic_automata() {
    check(
        120,
        |shape| Shape { clocks: 1, ..alone(shape) },
        |models: &[Automaton; 2], _| {
            let [a, b] = &models.each_ref().map(|model| {
                let (actions, declared_alphabet) =
                    (["a", "b", "c"].map(str::to_owned).into(), (0..3).map(ActionId).collect());
                system(&Automaton { actions, declared_alphabet, ..made_deterministic(model) })
            });
            let not = |operand: &System| operand.clone().complement();
            let or = |left: &System, right: &System| System::union(vec![left.clone(), right.clone()]);
            let and = |left: &System, right: &System| System::intersect(vec![left.clone(), right.clone()]);
            for (law, left, right) in [
                ("double complement", not(&not(a)), a.clone()),
                ("De Morgan", not(&or(a, b)), and(&not(a), &not(b))),
                ("absorption", or(a, &and(a, b)), a.clone()),
            ] {
                agree!(left.word_outside(&right, &budget())?, None, "{law}");
                agree!(right.word_outside(&left, &budget())?, None, "{law}, backwards");
            }
            agree!(or(a, &not(a)).rejected_word(&budget())?, None, "the excluded middle");
            agree!(and(a, &not(a)).accepted_word(&budget())?, None, "contradiction");
            let excess = and(a, &not(b)).accepted_word(&budget())?;
            let [first, second] = &models.each_ref().map(made_deterministic);
            agree!(
                excess.is_some(),
                exceeds(first, second, Meaning::Refines).ok_or(Stop::Skip)?,
                "{excess:?}"
            );
            Ok(())
        },
    );
}

#[test]
fn a_monitor_reads_the_complement_of_a_deterministic_automaton() {
    check(300, alone, |[model], rng| {
        let model = made_deterministic(model);
        let (complement, mut word) = (system(&model).complement(), Run::default());
        let (alphabet, mut monitor) = (complement.alphabet(), complement.monitor(&budget())?);
        for _ in 0..if alphabet.is_empty() { 0 } else { 5 } {
            let (action, quarters) =
                (rng.usize(..alphabet.len()), 4 * word.end.parts().0 / word.end.parts().1);
            word.end = Time::fraction(quarters + [0, 1, 2, 4, 4][rng.usize(..5)], 4).unwrap();
            word.steps.push(RunStep {
                action: Some(alphabet[action].clone()),
                time: word.end,
                edges: Vec::new(),
            });
            let rejects = !allows(&model, &word, Meaning::Refines).ok_or(Stop::Skip)?;
            agree!(complement.accepts(&word, &budget())?, rejects, "the complement accepts {word}");
            // A monitor gives up on an endless chain of silent steps.
            let read = monitor.step(action, word.end).and_then(|taken| Ok(taken && monitor.is_accepting()?));
            agree!(read.map_err(|_| Stop::Skip)?, rejects, "its monitor accepts {word}");
        }
        Ok(())
    });
}

#[test]
fn the_antichain_changes_no_verdict_and_no_length() {
    let shape = |shape| Shape { timed: false, stopwatches: 0, sloppy: false, ..shape };
    check(800, shape, |[specification, stranger], rng| {
        let subject = Automaton { timed: true, ..relative(specification, stranger, rng) };
        let right = Some(system(specification)).filter(System::is_integer_reset).ok_or(Stop::Skip)?;
        let [with, without] = [true, false].map(|antichain| {
            let mut tuning = Tuning::default();
            tuning.antichain = antichain;
            let found = system(&subject).tuned(tuning).word_outside(&right, &budget());
            found.map(|run| run.map(|run| run.word().steps.len()))
        });
        agree!(with?, without?, "the length of a counterexample");
        Ok(())
    });
}
