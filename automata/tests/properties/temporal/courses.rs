//! Following a course on the oracle, tick by tick, and then round its loop for ever.

use irta_automata::*;

use super::case::Case;
use crate::harness::{Checked, Stop, budget};
use crate::oracle::{Config, Link, Links, RegionRuns, is_deadlock, is_timelock, ticks};

pub(super) struct Followed<'c> {
    pub(super) runs: RegionRuns<'c>,
    /// Every configuration on the way.
    pub(super) configs: Vec<Config>,
    /// The index of the trigger's configuration, from which the timer counts.
    pub(super) trigger: usize,
}

impl Followed<'_> {
    pub(super) fn end(&self) -> &Config {
        &self.configs[self.configs.len() - 1]
    }
}

pub(super) fn follow<'c>(case: &'c Case, course: &Course) -> Checked<Followed<'c>> {
    let Course { run, start, .. } = course;
    let replay = Simulator::of(&case.extended, &budget()).replay_course(course)?;
    agree!(replay.stuck, None, "the simulator's replay of {course:?}");
    agree!((replay.steps.len(), replay.end.time()), (run.steps.len(), run.end), "its steps and end");
    let (before, since) = course.trigger.unwrap_or_default();
    let times = run.steps.iter().map(|step| step.time).chain([run.end, since]);
    let finest = 2 * times.fold(1, |unit, time| num_integer::lcm(unit, time.parts().1 as i64));
    let runs = RegionRuns::new(&case.model, &case.asked, finest);
    let machine = &runs.machine;
    let mut configs =
        Vec::from_iter(case.starts(machine).into_iter().filter(|at| machine.places(at) == *start));
    agree!(configs.len(), 1, "initial states like that of {course:?}");
    let (mut now, mut trigger) = (0, 0);
    let mut wait_until = |configs: &mut Vec<Config>, time: Time| {
        ensure!(now <= ticks(time, runs.unit()), "time goes back in {course:?}");
        while now < ticks(time, runs.unit()) {
            let later = machine.wait(&configs[configs.len() - 1], 1);
            ensure!(later.is_some(), "{course:?} cannot wait until {time}");
            configs.extend(later);
            now += 1;
        }
        Ok(configs.len() - 1)
    };
    for index in 0..=run.steps.len() {
        if index == before {
            trigger = wait_until(&mut configs, since)?;
            configs[trigger].clocks[case.timer.index()] = 0;
        }
        let Some(step) = run.steps.get(index) else { break };
        let last = wait_until(&mut configs, step.time)?;
        let mut moves = machine.moves(&configs[last]).into_iter();
        let taken = moves.find(|it| is_like(case, step, it.label, &it.edges)).and_then(|it| it.target.ok());
        ensure!(taken.is_some(), "step {index} of {course:?} is not possible");
        configs.extend(taken);
    }
    wait_until(&mut configs, run.end)?;
    Ok(Followed { runs, configs, trigger })
}

fn is_like(case: &Case, step: &RunStep, label: Label, edges: &[EdgeRef]) -> bool {
    step.edges == edges && step.action.as_ref() == label.map(|action| &case.model.actions[action.index()])
}

/// The course can go on as it says, through the regions that `allows` picks.
pub(super) fn ends_as_it_says(
    case: &Case,
    course: &Course,
    mut followed: Followed,
    allows: impl Fn(&RegionRuns) -> Vec<bool>,
) -> Checked {
    let (end, runs) = (followed.end().clone(), &mut followed.runs);
    let lock = (is_deadlock(&runs.machine, &end), is_timelock(&runs.machine, &end));
    let round = match course.ending {
        CourseEnding::State => return Ok(()),
        CourseEnding::Deadlock | CourseEnding::Timelock => {
            agree!(lock, (true, course.ending == CourseEnding::Timelock), "the locks after {course:?}");
            return Ok(());
        }
        CourseEnding::Idle => &[][..],
        CourseEnding::Loop(from) | CourseEnding::Zeno(from) => &course.run.steps[from..],
    };
    let start = runs.add(&end).ok_or(Stop::Skip)?;
    // A node is a region and a place in the round.
    let (regions, places) = (runs.configs.len(), round.len().max(1));
    let mut rounds = Links(regions * places, Vec::new());
    for link in runs.links.within(&allows(runs)).1 {
        for place in 0..places {
            let next = match (&link.step, round.get(place)) {
                (None, _) => place,
                (Some((label, edges)), Some(step)) if is_like(case, step, *label, edges) => {
                    (place + 1) % places
                }
                _ => continue,
            };
            rounds.1.push(Link {
                from: link.from + place * regions,
                to: link.to + next * regions,
                ..link.clone()
            });
        }
    }
    let (steps, ticks) = (&|link: &Link| link.step.is_some(), &|link: &Link| link.ticks);
    let is_right = match course.ending {
        CourseEnding::Loop(_) => rounds.fair(&[steps, ticks])[start],
        CourseEnding::Zeno(_) => rounds.fair(&[steps])[start] && !rounds.fair(&[steps, ticks])[start],
        _ => rounds.fair(&[ticks])[start],
    };
    ensure!(is_right, "{course:?} cannot go on as it says");
    Ok(())
}
