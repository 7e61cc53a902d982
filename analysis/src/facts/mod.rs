//! What the engines find out about an automaton, as salsa queries.
//!
//! Nothing here reads a text position. So salsa keeps these answers through every edit that leaves the
//! model equal.

pub(crate) mod counterexample;
pub(crate) mod courses;
mod inclusion;
mod liveness;
mod measures;
mod meetings;
mod passes;
pub(crate) mod provenance;
mod systems;
#[cfg(test)]
mod tests;
pub(crate) mod timelocks;
mod timings;
mod vacuity;
mod verdicts;
pub(crate) mod witness;

use irta_automata::routines::FlatModel;
use irta_automata::{
    Answer, Clash, Finding, Form, Promise, Regions, RewriteOptions, Run, Size, Survey, System,
};

pub(crate) use counterexample::describe_clash;
pub(crate) use inclusion::uneven_alphabets;
pub use measures::Figure;
pub(crate) use measures::Measurement;
pub(crate) use systems::{integer_reset, kept, no_early_fault, sound, spelled_system, system};
pub(crate) use timings::{MAX_TIMED_CLOCKS, clocks_at, timing};
pub(crate) use verdicts::{Refutation, Verdict, provisional_verdict, verdict};

use crate::Failure;
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::inputs::search::{Derived, Effort, lasting, search};
use crate::lowering::{Body, Operation, body};

const CHECKING_RESETS: &str = "Checking the resets of";

/// The definition's own locations and edges; an operation has none.
pub(crate) fn model<'db>(db: &'db Db, definition: Definition<'db>) -> Option<&'db FlatModel> {
    match body(db, definition) {
        Body::Model(model) => Some(model),
        _ => None,
    }
}

/// As much of the [`promise`] as can be decided on every keystroke.
#[salsa::tracked(returns(as_ref))]
pub(crate) fn quick_promise<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Option<Promise> {
    let model = model(db, definition).filter(|model| !model.timed)?;
    Some(check_promise(db, definition, model, Effort::Keystroke))
}

/// `None` for what makes no promise: a `timed` automaton or an operation.
pub(crate) fn promise<'db>(db: &'db Db, definition: Definition<'db>) -> Option<&'db Promise> {
    let quick = quick_promise(db, definition)?;
    let decided = quick.kept.is_ok() && quick.edges.iter().all(|edge| edge.finding != Finding::Undecided);
    if decided { Some(quick) } else { full_promise(db, definition) }
}

#[salsa::tracked(returns(as_ref))]
fn full_promise<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Option<Promise> {
    Some(check_promise(db, definition, model(db, definition)?, Effort::Full))
}

fn check_promise<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    model: &FlatModel,
    effort: Effort,
) -> Promise {
    let task = (CHECKING_RESETS, &*model.name, &[definition][..]);
    lasting(db, effort, task, model.clone(), |model, budget| Promise::of(model, budget))
}

/// Whether a `timed` automaton would keep the promise if it made it, where a small search shows that.
#[salsa::tracked(returns(copy))]
pub(crate) fn would_keep_promise<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Option<bool> {
    let model = model(db, definition)?;
    search(db, Effort::Glance, CHECKING_RESETS, &model.name, |budget| model.keeps_promise(budget)).ok()
}

#[salsa::tracked(no_eq)]
pub(crate) fn survey<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Result<Survey, Failure> {
    explore(db, definition, Effort::Full)
}

/// What is reachable and what goes wrong, for those who need neither counts nor shortest runs.
pub(crate) fn coverage<'db>(db: &'db Db, definition: Definition<'db>) -> Result<&'db Survey, &'db Failure> {
    coverage_by_ranges(db, definition).map_or_else(|| survey(db, definition).as_ref(), Ok)
}

#[salsa::tracked(no_eq, returns(as_ref))]
fn coverage_by_ranges<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Option<Survey> {
    let system = system(db, &Operation::Named(definition)).ok()?;
    lasting(db, Effort::Full, ("Exploring", definition.name(db), &[definition]), system, System::coverage)
}

/// The [`survey`] as far as a small search gets.
#[salsa::tracked(no_eq)]
pub(crate) fn quick_survey<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Result<Survey, Failure> {
    explore(db, definition, Effort::Glance)
}

fn explore<'db>(db: &'db Db, definition: Definition<'db>, effort: Effort) -> Result<Survey, Failure> {
    let operation = Operation::Named(definition);
    let system = system(db, &operation)?;
    let survey =
        lasting(db, effort, ("Exploring", definition.name(db), &[definition]), system, System::survey);
    survey.map_err(|reason| systems::explain(db, &operation, reason))
}

#[salsa::tracked(no_eq)]
pub(crate) fn regions<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Result<Regions, Failure> {
    let operation = Operation::Named(definition);
    integer_reset(db, &operation)?;
    // Regions cost at least as much as the survey, so there is no point in running out of budget twice.
    let survey = survey(db, definition).as_ref().map_err(Failure::clone)?;
    if let Some(reason) = survey.cut_off() {
        return Err(reason.clone().into());
    }
    let (input, task) = ((system(db, &operation)?, Derived(survey.clone())), "Counting the regions of");
    Ok(lasting(
        db,
        Effort::Full,
        (task, definition.name(db), &[definition]),
        input,
        |(system, survey), budget| system.regions_after(&survey.0, budget),
    )?)
}

/// `None` means deterministic.
#[salsa::tracked]
pub(crate) fn clash<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Result<Option<Clash>, Failure> {
    find_clash(db, &Operation::Named(definition))
}

fn find_clash<'db>(db: &'db Db, operation: &Operation<'db>) -> Result<Option<Clash>, Failure> {
    integer_reset(db, operation)?;
    let (system, title) = (system(db, operation)?, operation.title(db));
    Ok(lasting(
        db,
        Effort::Full,
        ("Checking the determinism of", &title, &operation.named()),
        system,
        System::clash,
    )?)
}

/// An accepted word, or `None` for an empty language, where a small search shows that.
#[salsa::tracked]
pub(crate) fn sample_word<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Result<Option<Run>, Failure> {
    let system = system(db, &Operation::Named(definition))?;
    Ok(lasting(
        db,
        Effort::Glance,
        ("Exploring", definition.name(db), &[definition]),
        system,
        System::accepted_word,
    )?)
}

/// The size of a rewritten form, where a small search shows it.
#[salsa::tracked]
pub(crate) fn size<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
    form: Form,
) -> Result<Answer<Size>, Failure> {
    let operation = Operation::Named(definition);
    integer_reset(db, &operation)?;
    let (system, options) = (system(db, &operation)?, RewriteOptions::default());
    Ok(search(db, Effort::Glance, "Measuring", definition.name(db), |budget| {
        system.size(form, &options, budget)
    }))
}
