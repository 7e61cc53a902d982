//! The timelocks of an automaton, which nobody has asked for. A search that gives no answer reports nothing.

use std::ops::Bound;

use irta_automata::routines::FlatModel;
use irta_automata::{Answer, Budget, Course, Expr, LocationRef, Simulator, System, Time};
use irta_program::DeclarationId;

use super::systems::unproven_system;
use super::witness::for_replay;
use super::{model, system};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::inputs::search::{Effort, lasting};
use crate::lowering::{Operation, source_map};

/// Each takes a search of its own.
const MAX_TIMELOCKS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Timelock {
    pub(crate) course: Course,
    /// `None` where an urgent sync stops time.
    pub(crate) stopper: Option<LocationRef>,
    /// How much longer the run can wait at its end, or nearly.
    pub(crate) stay: Time,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Timelocks {
    /// No two blame the same location of a template.
    pub(crate) found: Vec<Timelock>,
    /// A larger search could find more.
    pub(crate) is_cut_off: bool,
}

/// Those that a search finds which is small enough for every edit.
#[salsa::tracked]
pub(crate) fn early<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Timelocks {
    find(db, definition, Effort::Keystroke, Vec::new())
}

/// Those that are not among the [`early`] ones.
#[salsa::tracked(returns(deref))]
pub(crate) fn late<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Vec<Timelock> {
    match early(db, definition) {
        Timelocks { found, is_cut_off: true } => {
            find(db, definition, Effort::Aside, found.clone()).found.split_off(found.len())
        }
        _ => Vec::new(),
    }
}

fn find<'db>(db: &'db Db, definition: Definition<'db>, effort: Effort, found: Vec<Timelock>) -> Timelocks {
    let mut timelocks = Timelocks { found, is_cut_off: false };
    let Some(model) = model(db, definition).filter(|model| model.may_timelock()) else { return timelocks };
    // A small search is not worth a large one for the promise, which only stopwatches need.
    let (named, is_small) = (Operation::Named(definition), matches!(effort, Effort::Keystroke));
    let unproven = unproven_system(db, &named).filter(|_| is_small && !model.has_stopwatches());
    let Some(system) = unproven.map(|it| it.0).or_else(|| system(db, &named).ok()) else { return timelocks };
    while timelocks.found.len() < MAX_TIMELOCKS {
        let Some(blamed) = timelocks.found.iter().map(|it| it.stopper).collect::<Option<Vec<_>>>() else {
            break;
        };
        let declared =
            |at: LocationRef| declarations(db, definition)[at.process.index()][at.location.index()];
        let known = model
            .locations()
            .map(|(at, _)| at)
            .filter(|&at| blamed.iter().any(|&it| declared(it) == declared(at)));
        let known = Vec::from_iter(known);
        let task = ("Looking for timelocks in", &*model.name, &[definition][..]);
        match lasting(db, effort, task, (system.clone(), model.clone(), known), outside) {
            Ok(Some(timelock)) => timelocks.found.push(timelock),
            other => {
                timelocks.is_cut_off = other.is_err_and(|reason| reason.is_out_of_budget());
                break;
            }
        }
    }
    timelocks
}

/// A timelock in none of these locations.
fn outside(
    (system, model, known): &(System, FlatModel, Vec<LocationRef>),
    budget: &Budget,
) -> Answer<Option<Timelock>> {
    let mut extended = model.clone();
    let elsewhere = known.iter().map(|&at| Expr::Not(Box::new(Expr::At(at))));
    let condition = Expr::all(elsewhere.chain([extended.timelock()]));
    let Some(course) = system.over(&extended).course_to(&condition, budget)? else { return Ok(None) };
    let simulator = Simulator::of(model, &for_replay(budget, &course.run));
    let end = simulator.replay_course(&course)?.end;
    let (Bound::Included(stay) | Bound::Excluded(stay)) = simulator.longest_delay(&end)? else {
        return Ok(None);
    };
    let stopper = simulator.time_stopper(&end)?;
    Ok(Some(Timelock { course, stopper, stay }))
}

/// Of each location of each process. Unlike the source map, this outlasts an edit that only moves text.
#[salsa::tracked]
fn declarations<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Vec<Vec<DeclarationId>> {
    let processes = source_map(db, definition).origins().processes.iter();
    processes.map(|process| process.locations.iter().map(|it| it.declaration).collect()).collect()
}
