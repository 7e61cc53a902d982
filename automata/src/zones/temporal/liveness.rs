//! Runs that get to a condition, and runs that never do.

use std::cell::Cell;

use super::convex::compared;
use super::cycles::endless_course;
use super::scan::{Sight, Visited, scan};
use super::subject::{Clocks, Inquiry};
use super::watch::{Plan, Watch, inner, is_watched};
use crate::model::routines::Predeclared;
use crate::network::Formula;
use crate::zones::build::SystemGraph;
use crate::zones::trials::{Purpose, choose};
use crate::{
    Answer, Budget, Comparison, Course, CourseEnding, Eventually, Expr, MAX_CLOCK_CONSTANT, NoAnswer,
    Process, Runs,
};

/// A finite counterexample is the easier to read, so this many nodes are searched for one before any cycle is.
const NODES_BEFORE_CYCLES: usize = 1000;
/// A run in which time diverges says more than a Zeno run, and is worth so many states.
const STATES_AFTER_ZENO: usize = 20_000;

pub(crate) fn course_to(inquiry: &Inquiry, condition: &Expr) -> Answer<Option<Course>> {
    // A course says where its run starts, and a symmetry would have to rename that.
    let has_one_start = |process: &Process| process.locations.iter().filter(|at| at.initial).count() == 1;
    let reduction = match inquiry.system.body()?.0.processes.iter().all(has_one_start) {
        true if inquiry.clocks == Clocks::Zones => {
            choose(inquiry.system, std::slice::from_ref(condition), Purpose::Locks, inquiry.budget)?
        }
        _ => None,
    };
    inquiry.search(Plan::default(), Some(condition), |watch| {
        let subject = watch.subject;
        let graph = SystemGraph { reduction: reduction.clone(), ..subject.searchable(watch, 0) };
        let asks_for_lock = subject.model.asks_for_lock(condition);
        scan(watch, &graph, &mut |state, sight| {
            let holds = sight.resolve(watch, condition, state)?;
            let Some(atoms) = sight.part(holds.clone())? else { return Ok(Visited::Pass) };
            let stuck = if asks_for_lock { deadlock(watch, state, sight, holds)? } else { None };
            Ok(stuck.unwrap_or(Visited::Stop(atoms, CourseEnding::State)))
        })
    })
}

/// A run that refutes the claim.
pub(crate) fn evasion(inquiry: &Inquiry, claim: Eventually) -> Answer<Option<Course>> {
    if let Some(within) = claim.within.filter(|within| !(0..=MAX_CLOCK_CONSTANT).contains(within)) {
        return Err(NoAnswer::Unsupported(format!(
            "the deadline {within} is outside 0..{MAX_CLOCK_CONSTANT}"
        )));
    }
    let found = first_evasion(inquiry, claim)?;
    if !matches!(found, Some(Course { ending: CourseEnding::Zeno(_), .. })) {
        return Ok(found);
    }
    let budget = &Budget { max_states: inquiry.budget.max_states.min(STATES_AFTER_ZENO), ..*inquiry.budget };
    let divergent =
        first_evasion(&Inquiry { budget, ..*inquiry }, Eventually { runs: Runs::Divergent, ..claim });
    Ok(divergent.unwrap_or(None).or(found))
}

fn first_evasion(inquiry: &Inquiry, claim: Eventually) -> Answer<Option<Course>> {
    // A timer makes a search go round each loop until the deadline, so it comes last.
    let plan = Plan { goal: Some(claim.goal), trigger: claim.trigger, ..Plan::default() };
    let never = whole_run(inquiry, plan, claim.runs);
    let Some(deadline) = claim.within.filter(|_| !matches!(never, Ok(Some(_)))) else { return never };
    let plan = Plan { deadline: Some(deadline), ..plan };
    match (late_run(inquiry, plan, deadline)?, claim.runs) {
        (None, _) => never,
        (late, Runs::Maximal) => Ok(late),
        (Some(_), Runs::Divergent) => whole_run(inquiry, plan, Runs::Divergent),
    }
}

fn late_run(inquiry: &Inquiry, plan: Plan, deadline: i64) -> Answer<Option<Course>> {
    inquiry.search(plan, None, |watch| {
        let late = Formula::Atom(compared(watch.subject.timer(), Comparison::Greater, deadline));
        scan(watch, &watch.subject.searchable(watch, deadline), &mut |state, sight| {
            let found =
                sight.part(if is_watched(state) { late.clone() } else { Formula::Constant(false) })?;
            Ok(found.map_or(Visited::Pass, |atoms| Visited::Stop(atoms, CourseEnding::State)))
        })
    })
}

/// A run that counts, and that is watched from some state on.
fn whole_run(inquiry: &Inquiry, plan: Plan, runs: Runs) -> Answer<Option<Course>> {
    let (early, is_complete) = finite_run(inquiry, plan, runs, NODES_BEFORE_CYCLES);
    if let Ok(Some(_)) = early {
        return early;
    }
    // Either search may find a run where the other has no answer.
    let endless = endless_course(inquiry, plan, runs);
    if let Ok(Some(_)) = endless {
        return endless;
    }
    let finite = if is_complete { early } else { finite_run(inquiry, plan, runs, usize::MAX).0 };
    finite?.map_or(endless, |course| Ok(Some(course)))
}

/// A watched run that ends in waiting or in a deadlock, and whether more nodes would change nothing.
fn finite_run(inquiry: &Inquiry, plan: Plan, runs: Runs, max_nodes: usize) -> (Answer<Option<Course>>, bool) {
    let nodes = Cell::new(0);
    let found = inquiry.search(plan, None, |watch| {
        nodes.set(0);
        scan(watch, &watch.subject.searchable(watch, plan.deadline.unwrap_or(0)), &mut |state, sight| {
            nodes.set(nodes.get() + 1);
            if nodes.get() > max_nodes {
                return Ok(Visited::Abandon);
            }
            if !is_watched(state) {
                return Ok(Visited::Pass);
            }
            let idle =
                sight.stay().can_last_for_ever().then(|| Visited::Stop(Vec::new(), CourseEnding::Idle));
            let stuck = match runs {
                Runs::Maximal => deadlock(watch, state, sight, Formula::Constant(true))?,
                Runs::Divergent => None,
            };
            Ok(stuck.or(idle).unwrap_or(Visited::Pass))
        })
    });
    let nowhere = || NoAnswer::Unsupported("no initial location meets its invariant".to_owned());
    let found = found.and_then(|found| if nodes.get() == 0 { Err(nowhere()) } else { Ok(found) });
    (found, nodes.get() <= max_nodes)
}

/// Stops at a deadlock of the zone that meets the formula.
fn deadlock(watch: &Watch, state: &[i32], sight: &dyn Sight, also: Formula) -> Answer<Option<Visited>> {
    let stuck = watch.subject.locked(inner(state), Predeclared::Deadlock, true)?;
    let Some(atoms) = sight.part(also.and(stuck))? else { return Ok(None) };
    Ok(Some(Visited::Stop(atoms, watch.subject.kind_of_deadlock(inner(state))?)))
}
