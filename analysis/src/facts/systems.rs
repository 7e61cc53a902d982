//! The system behind a name or an operation, and what can be asked of it.

use irta_automata::routines::FlatModel;
use irta_automata::{NoAnswer, Promise, Survey, System, Unproven};

use super::{coverage, model, promise, quick_promise, quick_survey};
use crate::Failure;
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::inputs::search::{Effort, lasting};
use crate::lowering::{Body, Operation, body, has_errors, spelled_model};

/// The system of as much as could be read. A verdict also needs it to be [`sound`].
pub(crate) fn system<'db>(db: &'db Db, operation: &Operation<'db>) -> Result<System, Failure> {
    combine(db, operation, false)
}

/// The system of an automaton or a `hide` of one, without waiting for a large search to decide its promise.
pub(super) fn unproven_system<'db>(db: &'db Db, operation: &Operation<'db>) -> Option<(System, Unproven)> {
    match operation {
        Operation::Hide(operand, actions) => {
            unproven_system(db, operand).map(|(system, promise)| (system.hide(actions.clone()), promise))
        }
        Operation::Named(definition) => match body(db, *definition) {
            Body::Model(model) => {
                let promise = quick_promise(db, *definition);
                let is_open = promise.is_some_and(|promise| promise.kept.is_err());
                Some((
                    System::of_model(model.clone(), promise),
                    if is_open { Unproven::Presumed } else { Unproven::Timed },
                ))
            }
            Body::Operation(operation) => unproven_system(db, operation),
            Body::Broken => None,
        },
        Operation::Union(_) | Operation::Intersect(_) | Operation::Complement(_) => None,
    }
}

/// The same with its bounds as they are written, for printing.
pub(crate) fn spelled_system<'db>(db: &'db Db, operation: &Operation<'db>) -> Result<System, Failure> {
    combine(db, operation, true)
}

fn combine<'db>(db: &'db Db, operation: &Operation<'db>, is_spelled: bool) -> Result<System, Failure> {
    let system = |operand: &Operation<'db>| combine(db, operand, is_spelled);
    let all =
        |operands: &[Operation<'db>]| operands.iter().map(system).collect::<Result<Vec<System>, Failure>>();
    let defined = if is_spelled { defined_spelled_system } else { defined_system };
    Ok(match operation {
        Operation::Named(definition) => match defined(db, *definition) {
            // The definition has a diagnostic of its own, which its users need not repeat.
            Err(Failure::Unsupported(_)) => return Err(has_an_error(db, *definition)),
            other => other.clone()?,
        },
        Operation::Union(operands) => System::union(all(operands)?),
        Operation::Intersect(operands) => System::intersect(all(operands)?),
        Operation::Hide(operand, actions) => system(operand)?.hide(actions.clone()),
        Operation::Complement(operand) => {
            let complement = system(operand)?.complement();
            match integer_reset(db, operand) {
                Err(Failure::Unsupported(_)) => {
                    let task = ("Checking the determinism of", &*operand.title(db), &*operand.named());
                    lasting(db, Effort::Full, task, complement.clone(), System::require_complements)?
                }
                other => other?,
            }
            complement
        }
    })
}

#[salsa::tracked(no_eq)]
fn defined_system<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Result<System, Failure> {
    match body(db, definition) {
        Body::Model(model) => Ok(System::of_model(model.clone(), promise(db, definition))),
        Body::Operation(operation) => system(db, operation),
        Body::Broken => Err(has_an_error(db, definition)),
    }
}

#[salsa::tracked(no_eq)]
fn defined_spelled_system<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Result<System, Failure> {
    match (body(db, definition), spelled_model(db, definition).zip(promise(db, definition))) {
        (Body::Operation(operation), _) => spelled_system(db, operation),
        (_, Some(((model, _), promise))) => Ok(System::of_model(model, Some(promise))),
        _ => defined_system(db, definition).clone(),
    }
}

/// Succeeds if every automaton in the operation makes the integer-reset promise and keeps it.
pub(crate) fn integer_reset<'db>(db: &'db Db, operation: &Operation<'db>) -> Result<(), Failure> {
    operation.named().into_iter().try_for_each(|definition| defined_integer_reset(db, definition).clone())
}

#[salsa::tracked]
fn defined_integer_reset<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
) -> Result<(), Failure> {
    match body(db, definition) {
        Body::Operation(operation) => integer_reset(db, operation),
        Body::Broken => Err(has_an_error(db, definition)),
        Body::Model(_) => kept(definition.name(db), promise(db, definition)),
    }
}

/// Succeeds if the automaton `name` makes the promise, and keeps it.
pub(crate) fn kept(name: &str, promise: Option<&Promise>) -> Result<(), Failure> {
    match promise.map(|promise| &promise.kept) {
        None => Err(Failure::Unsupported(format!("`{name}` is declared `timed`"))),
        Some(Ok(true)) => Ok(()),
        Some(Ok(false)) => Err(Failure::Model(format!("`{name}` breaks the integer-reset promise"))),
        Some(Err(reason)) => Err(Failure::from(reason.clone())
            .map(|reason| format!("`{name}` is not known to be integer-reset: {reason}"))),
    }
}

/// Succeeds if the operation's text has no errors and no run of its automata goes out of range.
pub(crate) fn sound<'db>(db: &'db Db, operation: &Operation<'db>) -> Result<(), Failure> {
    let results = operation.named().into_iter().map(|definition| defined_sound(db, definition).clone());
    // An error counts for more than a search that was cut off.
    results
        .filter_map(Result::err)
        .min_by_key(|failure| !matches!(failure, Failure::Model(_)))
        .map_or(Ok(()), Err)
}

#[salsa::tracked]
fn defined_sound<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Result<(), Failure> {
    if has_errors(db, definition) {
        return Err(has_an_error(db, definition));
    }
    if let Body::Operation(operation) = body(db, definition) {
        return sound(db, operation);
    }
    let Some(model) = model(db, definition).filter(|model| model.can_fault()) else { return Ok(()) };
    let survey = coverage(db, definition).map_err(Failure::clone)?;
    faultless(model, survey)?;
    survey.cut_off().map_or(Ok(()), |reason| Err(reason.clone().into()))
}

/// Like [`sound`] after a small search, for reading a word where the state space may be too large.
pub(crate) fn no_early_fault<'db>(db: &'db Db, operation: &Operation<'db>) -> Result<(), Failure> {
    operation.named().into_iter().try_for_each(|definition| match body(db, definition) {
        Body::Operation(operation) => no_early_fault(db, operation),
        Body::Model(model) if model.can_fault() => {
            system(db, &Operation::Named(definition))?;
            quick_survey(db, definition).as_ref().map_or(Ok(()), |survey| faultless(model, survey))
        }
        _ => Ok(()),
    })
}

fn faultless(model: &FlatModel, survey: &Survey) -> Result<(), Failure> {
    survey.lazy_faults().next().map_or(Ok(()), |(fault, _)| {
        Err(Failure::Model(format!("`{}` has a run in which {}", model.name, fault.describe_in(model))))
    })
}

/// An engine that refuses a question may only be missing a promise that is broken or undecided.
pub(super) fn explain<'db>(db: &'db Db, operation: &Operation<'db>, reason: NoAnswer) -> Failure {
    match (!reason.is_out_of_budget()).then(|| integer_reset(db, operation)) {
        Some(Err(cause @ (Failure::Model(_) | Failure::OutOfBudget(_)))) => cause,
        _ => reason.into(),
    }
}

pub(super) fn has_an_error(db: &Db, definition: Definition<'_>) -> Failure {
    Failure::has_an_error(definition.name(db))
}
