//! Deadlock, liveness, bounds and determinism in both engines, against the region graph.

mod case;
mod courses;
mod examples;
mod measures;

use std::cell::RefCell;
use std::collections::BTreeMap;

use case::{Case, check_cases, overlap, unless_faulty};
use courses::{ends_as_it_says, follow};
use irta_automata::*;

use crate::harness::{Checked, budget, seeds};
use crate::oracle::{Config, Machine, RegionRuns, is_deadlock, is_timelock};

/// The kinds of answer that a test has seen, so that it does not pass on dull cases alone.
#[derive(Default)]
struct Tally(RefCell<BTreeMap<String, usize>>);

impl Tally {
    fn note(&self, kind: impl std::fmt::Debug) {
        let name = format!("{kind:?}").chars().take_while(char::is_ascii_alphabetic).collect();
        *self.0.borrow_mut().entry(name).or_default() += 1;
    }

    fn note_course(&self, course: &Option<Course>) {
        course.as_ref().map_or_else(|| self.note(course), |course| self.note(course.ending));
    }

    fn expect(self, kinds: &[&str]) {
        let seen = self.0.into_inner();
        println!("{seen:?}");
        let is_common = |kind: &&str| seen.get(*kind).is_some_and(|&count| count >= 5);
        assert!(seeds(2).count() == 1 || kinds.iter().all(is_common), "too few of some kind: {seen:?}");
    }
}

#[test]
fn conditions_with_locks_and_time_are_reached_as_in_the_region_graph() {
    let tally = Tally::default();
    check_cases(250, |case, rng| {
        let locked = if rng.bool() { case.extended.deadlock() } else { case.extended.timelock() };
        let (runs, _) = case.regions()?;
        let [first, second] = case.conditions.clone();
        for condition in [Expr::all([first.clone(), locked]), Expr::all([first, second])] {
            let expected = case.meeting(&runs, &condition).contains(&true);
            for system in &case.systems {
                let Some(found) = unless_faulty(system.course_to(&condition, &budget()), &runs)? else {
                    continue;
                };
                agree!(found.is_some(), expected, "{condition:?} is reached");
                agree!(system.run_to(&condition, &budget())?.is_some(), expected, "a run to {condition:?}");
                tally.note_course(&found);
                let Some(course) = found else {
                    ensure!(!runs.faulty.contains(&true), "a verdict in spite of a fault");
                    continue;
                };
                let followed = follow(case, &course)?;
                ensure!(
                    case.holds(&followed.runs.machine, &condition, followed.end()),
                    "{course:?} ends elsewhere"
                );
                ends_as_it_says(case, &course, followed, |_| Vec::new())?;
                let replay = Simulator::of(&case.extended, &budget())
                    .replay(&course.run, Goal::Meeting(&condition))?;
                agree!(replay.stuck, None, "the simulator's way to {condition:?}");
            }
        }
        Ok(())
    });
    tally.expect(&["None", "State", "Deadlock", "Timelock"]);
}

#[test]
fn a_timelock_is_found_or_ruled_out() {
    let tally = Tally::default();
    check_cases(400, |case, _| {
        case.asked.clear();
        let (runs, _) = case.regions()?;
        let expected = runs.configs.iter().any(|at| is_timelock(&runs.machine, at));
        if !case.extended.may_timelock() && case.model.locations().any(|(_, at)| at.invariant.has_clocks()) {
            tally.note(format_args!("Shortcut"));
        }
        for system in &case.systems {
            let Some(found) = unless_faulty(system.timelock(&budget()), &runs)? else { continue };
            agree!(
                found.as_ref().map(|it| it.ending),
                expected.then_some(CourseEnding::Timelock),
                "a timelock"
            );
            tally.note_course(&found);
            found.map_or(Ok(()), |course| {
                ends_as_it_says(case, &course, follow(case, &course)?, |_| Vec::new())
            })?;
        }
        Ok(())
    });
    tally.expect(&["None", "Timelock", "Shortcut"]);
}

fn evasions(case: &Case, claim: Eventually, tally: &Tally) -> Checked {
    let is_late = |runs: &RegionRuns, at: &Config| {
        claim.within.is_some_and(|within| at.clocks[case.timer.index()] > within * runs.unit())
    };
    let evades =
        |runs: &RegionRuns, at: &Config| is_late(runs, at) || !case.holds(&runs.machine, claim.goal, at);
    let allows = |runs: &RegionRuns| Vec::from_iter(runs.configs.iter().map(|at| evades(runs, at)));
    let (runs, triggers) = case.triggered(claim.trigger, claim.within.is_some())?;
    let allowed = allows(&runs);
    let links = runs.links.within(&allowed);
    let watched = links.reached_from(triggers.iter().zip(&allowed).map(|(&a, &b)| a && b).collect());
    let expected = match claim.runs {
        Runs::Divergent => overlap(&watched, &links.fair(&[&|link| link.ticks])),
        Runs::Maximal => {
            let mut configs = runs.configs.iter().zip(&watched).filter(|(_, watched)| **watched);
            configs.any(|(at, _)| is_late(&runs, at) || is_deadlock(&runs.machine, at))
                || overlap(&watched, &links.fair(&[&|_| true]))
        }
    };
    for system in &case.systems {
        let Some(found) = unless_faulty(system.evasion(claim, &budget()), &runs)? else { continue };
        agree!(found.is_some(), expected, "{claim:?} fails, by {found:?}");
        tally.note_course(&found);
        let Some(course) = found else {
            ensure!(!overlap(&watched, &runs.faulty), "{claim:?} holds in spite of a fault");
            continue;
        };
        agree!(course.trigger.is_some(), claim.trigger.is_some(), "{course:?} has a trigger");
        let followed = follow(case, &course)?;
        let (fine, watched) = (&followed.runs, &followed.configs[followed.trigger..]);
        let is_triggered = claim.trigger.is_none_or(|it| case.holds(&fine.machine, it, &watched[0]));
        ensure!(
            is_triggered && watched.iter().all(|at| evades(fine, at)),
            "{course:?} does not refute {claim:?}"
        );
        let counts = match course.ending {
            CourseEnding::State => claim.runs == Runs::Maximal && is_late(fine, followed.end()),
            CourseEnding::Deadlock | CourseEnding::Timelock | CourseEnding::Zeno(_) => {
                claim.runs == Runs::Maximal
            }
            CourseEnding::Idle | CourseEnding::Loop(_) => true,
        };
        ensure!(counts, "{course:?} does not count for {claim:?}");
        ends_as_it_says(case, &course, followed, allows)?;
    }
    Ok(())
}

fn check_evasions(count: u64, runs: Runs, has_deadline: bool, kinds: &[&str]) {
    let tally = Tally::default();
    check_cases(count, |case, rng| {
        let within = has_deadline.then(|| rng.i64(0..=2));
        case.ask(case.timer, within.unwrap_or(0));
        let [trigger, goal] = &case.conditions;
        // Without deadlocks and idling there are more loops to see.
        let stays = Expr::any([goal.clone(), case.extended.clone().deadlock()]);
        for (trigger, goal) in [(None, goal), (Some(trigger), if rng.bool() { goal } else { &stays })] {
            evasions(case, Eventually { trigger, goal, within, runs }, &tally)?;
        }
        Ok(())
    });
    tally.expect(kinds);
}

#[test]
fn maximal_runs_evade_as_in_the_region_graph() {
    check_evasions(300, Runs::Maximal, false, &["None", "Deadlock", "Timelock", "Idle", "Loop", "Zeno"]);
}

#[test]
fn divergent_runs_evade_as_in_the_region_graph() {
    check_evasions(300, Runs::Divergent, false, &["None", "Idle", "Loop"]);
}

#[test]
fn maximal_runs_are_late_as_in_the_region_graph() {
    check_evasions(200, Runs::Maximal, true, &["None", "State", "Zeno"]);
}

#[test]
fn divergent_runs_are_late_as_in_the_region_graph() {
    check_evasions(200, Runs::Divergent, true, &["None", "Idle", "Loop"]);
}

/// The label and the resulting state of each step that does not go wrong, with its edges.
fn outcomes(machine: &Machine, at: &Config) -> Vec<((Label, impl PartialEq), Vec<EdgeRef>)> {
    let state = |to: Config| (to.locations, to.ints, to.clocks);
    machine
        .moves(at)
        .into_iter()
        .filter_map(|it| Some(((it.label, state(it.target.ok()?)), it.edges)))
        .collect()
}

fn is_clash(machine: &Machine, at: &Config, blames: impl Fn(Label, &[EdgeRef], &[EdgeRef]) -> bool) -> bool {
    let steps = outcomes(machine, at);
    steps.iter().any(|(first, edges)| {
        steps.iter().any(|(second, others)| {
            let clashes = match first.0 {
                Some(_) => first.0 == second.0 && first != second,
                None => first != second || machine.wait(at, 1).is_some(),
            };
            clashes && blames(first.0, edges, others)
        })
    })
}

#[test]
fn determinism_is_decided_as_in_the_region_graph() {
    let tally = Tally::default();
    check_cases(400, |case, _| {
        case.asked.clear();
        let ((runs, _), model) = (case.regions()?, &case.model);
        let starts_once =
            model.processes.iter().all(|it| it.locations.iter().filter(|at| at.initial).count() == 1);
        let expected =
            !starts_once || runs.configs.iter().any(|at| is_clash(&runs.machine, at, |_, _, _| true));
        for system in &case.systems {
            let Some(found) = unless_faulty(system.any_clash(&budget()), &runs)? else { continue };
            agree!(found.is_some(), expected, "there is a clash: {found:?}");
            found.as_ref().map_or_else(|| tally.note(&found), |clash| tally.note(clash));
            let (run, action, first, second) = match found {
                None => continue,
                Some(Clash::SeveralInitial) => {
                    ensure!(!starts_once, "there is one start");
                    continue;
                }
                Some(Clash::Choice { run, action, first, second }) => {
                    (run, Some(action), first, Some(second))
                }
                Some(Clash::UnforcedTau { run, edges }) => (run, None, edges, None),
            };
            let blames = |label: Label, edges: &[EdgeRef], others: &[EdgeRef]| {
                label.map(|it| &model.actions[it.index()]) == action.as_ref()
                    && edges == first
                    && second.as_ref().is_none_or(|second| second == others)
            };
            let start = runs.machine.places(&runs.configs[0]);
            let followed = follow(case, &Course { start, run, trigger: None, ending: CourseEnding::State })?;
            ensure!(is_clash(&followed.runs.machine, followed.end(), blames), "{first:?} is wrongly blamed");
        }
        Ok(())
    });
    tally.expect(&["None", "Choice", "UnforcedTau", "SeveralInitial"]);
}
