//! Bounds. The oracle is made exact just past each bound that an engine gives, and must then find the same.

use irta_automata::*;

use super::Tally;
use super::case::{Case, check_cases, overlap, unless_faulty};
use super::courses::follow;
use crate::harness::{Checked, Stop, budget};
use crate::oracle::{Config, Links, RegionRuns};
use crate::zones::scaled;

/// The oracle is not asked to count further.
const LARGEST: i64 = 7;

/// The limit of the clock's values in one region, in this direction.
fn limit_in(runs: &RegionRuns, at: &Config, clock: ClockId, extremum: Extremum) -> Limit {
    let ticks = at.clocks[clock.index()];
    let reached = ticks % runs.unit() == 0;
    Limit { value: ticks / runs.unit() + i64::from(!reached && extremum == Extremum::Max), reached }
}

fn extreme(limits: impl Iterator<Item = Limit>, extremum: Extremum) -> Option<Limit> {
    limits.min_by_key(|it| (if extremum == Extremum::Max { -it.value } else { it.value }, !it.reached))
}

/// Whether a reached cycle lets the clock run without setting it, and leads on like that to a region that counts.
fn is_unbounded(
    runs: &RegionRuns,
    links: &Links,
    clock: ClockId,
    reached: &[bool],
    counts: Vec<bool>,
) -> bool {
    let is_past = |(at, &reached): (&Config, _)| reached && at.clocks[clock.index()] == runs.machine.beyond();
    let past = Vec::from_iter(runs.configs.iter().zip(reached).map(is_past));
    let links = links.within(&past);
    let useful = links.within(&links.leading_to(counts));
    useful
        .fair(&[&|link| link.ticks && !runs.machine.is_stopped(&runs.configs[link.from], clock)])
        .contains(&true)
}

/// What the engines agree on, with the oracle made exact for it.
fn measured(
    case: &mut Case,
    clock: ClockId,
    ask: impl Fn(&System) -> Answer<Measured>,
) -> Checked<Vec<Answer<Measured>>> {
    let answers = Vec::from_iter(case.systems.iter().map(ask));
    let largest = answers.iter().flatten().filter_map(Measured::limit).map(|it| it.value).max().unwrap_or(0);
    case.ask(clock, largest);
    if largest > LARGEST { Err(Stop::Skip) } else { Ok(answers) }
}

fn agrees(found: &Measured, limit: Option<Limit>, is_unbounded: bool) -> Checked {
    agree!(*found == Measured::Unbounded, is_unbounded, "it is unbounded, where {found:?} is given");
    ensure!(is_unbounded || found.limit() == limit, "found {found:?}, expected {limit:?}");
    Ok(())
}

#[test]
fn clocks_have_the_bounds_of_the_region_graph() {
    let tally = Tally::default();
    check_cases(400, |case, rng| {
        let extremum = if rng.u8(..3) == 0 { Extremum::Min } else { Extremum::Max };
        let (clock, condition) = (ClockId(rng.u32(..=case.time.0)), case.conditions[0].clone());
        case.asked.truncate(1);
        let answers =
            measured(case, clock, |it| it.measure(extremum, Quantity::Clock(clock), &condition, &budget()))?;
        let (runs, _) = case.regions()?;
        let counts = case.meeting(&runs, &condition);
        let regions = runs.configs.iter().zip(&counts).filter(|(_, counts)| **counts);
        let limit = extreme(regions.map(|(at, _)| limit_in(&runs, at, clock, extremum)), extremum);
        let all = vec![true; counts.len()];
        let is_endless = extremum == Extremum::Max && is_unbounded(&runs, &runs.links, clock, &all, counts);
        for answer in answers {
            let Some(found) = unless_faulty(answer, &runs)? else { continue };
            ensure!(is_endless || !runs.faulty.contains(&true), "a bound in spite of a fault");
            agrees(&found, limit, is_endless)
                .map_err(|stop| Stop::Mismatch(format!("{extremum:?} {clock:?}: {stop:?}")))?;
            tally.note(&found);
            let Measured::Bounded(limit, course) = found else { continue };
            let followed = follow(case, &course)?;
            ensure!(
                case.holds(&followed.runs.machine, &condition, followed.end()),
                "{course:?} ends elsewhere"
            );
            agree!(limit_in(&followed.runs, followed.end(), clock, extremum), limit, "the end of {course:?}");
        }
        Ok(())
    });
    tally.expect(&["NoState", "Unbounded", "Bounded"]);
}

#[test]
fn integers_have_the_bounds_of_the_region_graph() {
    let tally = Tally::default();
    check_cases(150, |case, rng| {
        let extremum = if rng.bool() { Extremum::Min } else { Extremum::Max };
        let has_ints = !case.model.ints.is_empty();
        let expr = if has_ints { Expr::Variable(IntId(0)) } else { Expr::At(LocationRef::new(0, 0)) };
        let value = |at: &Config| if has_ints { at.ints[0][0] } else { i64::from(at.locations[0] == 0) };
        let ((runs, _), condition) = (case.regions()?, &case.conditions[0]);
        let regions = runs.configs.iter().filter(|at| case.holds(&runs.machine, condition, at));
        let limit = extreme(regions.map(|at| Limit { value: value(at), reached: true }), extremum);
        for system in &case.systems {
            let answer = system.measure(extremum, Quantity::Integer(&expr), condition, &budget());
            let Some(found) = unless_faulty(answer, &runs)? else { continue };
            ensure!(!runs.faulty.contains(&true), "a bound in spite of a fault");
            agrees(&found, limit, false)?;
            tally.note(&found);
            let Measured::Bounded(limit, course) = found else { continue };
            let followed = follow(case, &course)?;
            ensure!(
                case.holds(&followed.runs.machine, condition, followed.end()),
                "{course:?} ends elsewhere"
            );
            agree!(value(followed.end()), limit.value, "the value after {course:?}");
        }
        Ok(())
    });
    tally.expect(&["NoState", "Bounded"]);
}

#[test]
fn delays_have_the_bounds_of_the_region_graph() {
    let tally = Tally::default();
    check_cases(250, |case, _| {
        let ([from, to], timer) = (case.conditions.clone(), case.timer);
        let answers = measured(case, timer, |it| it.longest_delay(&from, &to, &budget()))?;
        let (runs, triggers) = case.triggered(Some(&from), true)?;
        let outside = Vec::from_iter(case.meeting(&runs, &to).into_iter().map(|meets| !meets));
        let links = runs.links.within(&outside);
        let watched = links.reached_from(triggers.iter().zip(&outside).map(|(&a, &b)| a && b).collect());
        // A delay may also end at the first instant that meets the goal, if there is a first.
        let mut counts = Vec::from_iter(watched.iter().zip(&triggers).map(|(&a, &b)| a || b));
        let is_instant = |at: &Config| at.clocks[timer.index()] % runs.unit() == 0;
        for link in runs.links.1.iter().filter(|link| link.step.is_none() && watched[link.from]) {
            counts[link.to] |= is_instant(&runs.configs[link.to]);
        }
        let regions = runs.configs.iter().zip(&counts).filter(|(_, counts)| **counts);
        let limit = extreme(regions.map(|(at, _)| limit_in(&runs, at, timer, Extremum::Max)), Extremum::Max);
        let is_endless = is_unbounded(&runs, &links, timer, &watched, watched.clone());
        for answer in answers {
            let Some(found) = unless_faulty(answer, &runs)? else { continue };
            ensure!(is_endless || !overlap(&watched, &runs.faulty), "a bound in spite of a fault");
            agrees(&found, limit, is_endless)?;
            tally.note(&found);
            let Measured::Bounded(limit, course) = found else { continue };
            let followed = follow(case, &course)?;
            let (machine, watched) = (&followed.runs.machine, &followed.configs[followed.trigger..]);
            ensure!(case.holds(machine, &from, &watched[0]), "{course:?} has a wrong trigger");
            let is_outside = watched[..watched.len() - 1].iter().all(|at| !case.holds(machine, &to, at));
            ensure!(is_outside, "{course:?} meets the goal early");
            agree!(
                limit_in(&followed.runs, followed.end(), timer, Extremum::Max),
                limit,
                "the end of {course:?}"
            );
        }
        Ok(())
    });
    tally.expect(&["NoState", "Unbounded", "Bounded"]);
}

/// Large constants take wider matrices, and a common divisor a coarser unit.
#[test]
fn a_change_of_unit_scales_every_answer() {
    check_cases(120, |case, rng| {
        let mut model = case.model.clone();
        model.clocks.truncate(case.time.index());
        if model.ints.iter().any(IntVariable::is_computed) {
            return Err(Stop::Skip);
        }
        let (factor, extra) = ([6, 1_000, 1_000_000_000][rng.usize(..3)], model.timed && rng.bool());
        let at = LocationRef::new(0, rng.usize(..model.processes[0].locations.len()));
        let (clocks, here) = (Vec::from_iter((0..case.time.0).map(ClockId)), Expr::At(at));
        let answers = |model: &Automaton, factor: i64, times: i64| {
            let system =
                if model.timed { System::timed(model.clone().into()) } else { crate::harness::system(model) };
            let scale = |limit: Limit| (limit.value * times, limit.reached);
            let timing = system.timing(at, &clocks, &budget())?.map(|timing| {
                let ranges = timing.clocks.iter().map(|range| (scale(range.least), range.most.map(scale)));
                (scale(timing.earliest), Vec::from_iter(ranges))
            });
            let claim =
                Eventually { trigger: None, goal: &here, within: Some(2 * factor), runs: Runs::Divergent };
            let delay = system.longest_delay(&Expr::Bool(true), &here, &budget())?.limit().map(scale);
            let locks = system.timelock(&budget())?.is_some();
            Answer::Ok((timing, delay, locks, system.evasion(claim, &budget())?.is_some()))
        };
        let Ok(expected) = answers(&model, 1, factor) else { return Err(Stop::Skip) };
        agree!(answers(&scaled(&model, factor, extra), factor, 1)?, expected, "times {factor}, at {at:?}");
        Ok(())
    });
}
