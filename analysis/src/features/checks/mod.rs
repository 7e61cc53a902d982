//! The diagnostics that come from state spaces, joined with those that come from the text.

mod acceptance_fixes;
mod calls;
mod coverage;
mod dead_edges;
mod faults;
mod fix_effects;
mod operations;
mod pins;
mod promise;
mod promise_fixes;
mod reachability;
mod settled;
mod timelocks;
mod verdicts;

use std::path::Path;

use acceptance_fixes::never_accepts;
pub(crate) use faults::fault_range;
pub(crate) use promise::implicit_reason;

use crate::features::quick;
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Definition, assertions, definitions};
use crate::inputs::search::{Urgency, ready};
use crate::lowering::has_errors;
use crate::{Analysis, Cancellable, Code, Diagnostic, Failure, TextRange, facts};

impl Analysis {
    /// Syntax, names and pinning: quick enough for every keystroke. In the order of the text.
    pub fn quick_diagnostics(&self, path: &Path) -> Cancellable<Vec<Diagnostic>> {
        self.with_file(path, |db, file| {
            let mut found = quick::quick_diagnostics(db, file).clone();
            for definition in readable(db, file) {
                found.extend(quick_promise_diagnostics(db, definition, || definition.range(db)));
            }
            found.extend(calls::quick_diagnostics(db, file));
            sorted(found)
        })
    }

    /// Everything, the quick diagnostics included. In the order of the text.
    pub fn diagnostics(&self, path: &Path) -> Cancellable<Vec<Diagnostic>> {
        self.with_file(path, |db, file| {
            let mut found = quick::quick_diagnostics(db, file).clone();
            // A command has one deadline for everything, so what the user asked for goes first.
            let asked = settled::open_assertions(db, file);
            for &(assertion, _) in &asked {
                ready(Urgency::Asked, || assertion.range(db), || facts::provisional_verdict(db, assertion));
            }
            let open = settled::open_definitions(db, file);
            for &(definition, _) in &open {
                found.extend(known_diagnostics(db, definition));
            }
            found.extend(calls::diagnostics(db, file, |_| true));
            let of_assertions = asked.iter().flat_map(|&(assertion, standing)| {
                let own = ready(
                    Urgency::Asked,
                    || assertion.range(db),
                    || Vec::from_iter(verdicts::diagnostics(db, assertion)),
                );
                if own.as_ref().is_some_and(Vec::is_empty) {
                    standing.settle();
                }
                own.into_iter().flatten()
            });
            for diagnostic in of_assertions {
                // Several conditions and edges can call one function.
                let is_same = |it: &Diagnostic| (it.code, it.range) == (diagnostic.code, diagnostic.range);
                if diagnostic.code != Code::OutOfRange || !found.iter().any(is_same) {
                    found.push(diagnostic);
                }
            }
            for (definition, standing) in open.into_iter().filter(|it| !has_errors(db, it.0)) {
                let conclude = || {
                    found.extend(timelocks::diagnostics(db, definition));
                    if definition_diagnostics(db, definition).is_empty()
                        && timelocks::has_none(db, definition)
                    {
                        standing.settle();
                    }
                };
                ready(Urgency::Unasked, || definition.range(db), conclude);
            }
            sorted(found)
        })
    }

    /// The diagnostics that touch the range and have a fix or a witness. Only here are the fixes complete.
    pub fn quick_fixes(&self, path: &Path, range: TextRange) -> Cancellable<Vec<Diagnostic>> {
        let touches = |other: TextRange| range.intersect(other).is_some();
        self.with_file(path, |db, file| {
            let mut found: Vec<Diagnostic> = quick::quick_diagnostics(db, file)
                .iter()
                .filter(|found| touches(found.range))
                .cloned()
                .collect();
            for definition in readable(db, file).filter(|definition| touches(definition.range(db))) {
                found.extend(promise_fixes::diagnostics(db, definition, range));
                found.extend(faults::diagnostics_at(db, definition, range));
                found.extend(timelocks::diagnostics_at(db, definition, range));
                if dead_edges::has_unanswered_at(db, definition, range) {
                    let all = definition_diagnostics(db, definition).iter();
                    found.extend(all.filter(|it| it.code == Code::DeadEdge && touches(it.range)).cloned());
                }
                if touches(definition.name_range(db))
                    && facts::model(db, definition).is_some_and(|it| never_accepts(it))
                {
                    let on_the_name = definition_diagnostics(db, definition).iter();
                    found.extend(on_the_name.filter(|found| found.code == Code::EmptyLanguage).cloned());
                }
            }
            found.extend(calls::diagnostics(db, file, touches));
            found.extend(faults::of_assertions_at(db, file, range, &found));
            for &assertion in assertions(db, file).iter().filter(|assertion| touches(assertion.range(db))) {
                found.extend(verdicts::diagnostic_with_fixes(db, assertion));
            }
            found.retain(|found| !found.fixes.is_empty() || found.witness.is_some());
            sorted(found)
        })
    }
}

/// While the exploration goes on, what is known of the promise.
fn known_diagnostics<'db>(db: &'db Db, definition: Definition<'db>) -> Vec<Diagnostic> {
    let place = || definition.range(db);
    match ready(Urgency::Unasked, place, || definition_diagnostics(db, definition)) {
        Some(all) => all.to_vec(),
        None if has_errors(db, definition) => Vec::new(),
        None => ready(Urgency::Unasked, place, || promise_diagnostics(db, definition))
            .unwrap_or_else(|| quick_promise_diagnostics(db, definition, place)),
    }
}

fn promise_diagnostics<'db>(db: &'db Db, definition: Definition<'db>) -> Vec<Diagnostic> {
    let all = facts::promise(db, definition).into_iter();
    all.flat_map(|promise| promise::diagnostics(db, definition, promise)).map(|(_, it)| it).collect()
}

fn quick_promise_diagnostics<'db>(
    db: &'db Db,
    definition: Definition<'db>,
    place: impl FnOnce() -> TextRange,
) -> Vec<Diagnostic> {
    let all = ready(Urgency::Unasked, place, || facts::quick_promise(db, definition)).flatten().into_iter();
    let all = all.flat_map(|promise| promise::diagnostics(db, definition, promise)).map(|(_, it)| it);
    all.filter(|diagnostic| diagnostic.code != Code::Undecided).collect()
}

/// A definition without findings reads no position, so edits elsewhere leave this as it is.
#[salsa::tracked(no_eq, returns(deref))]
fn definition_diagnostics<'db>(db: &'db dyn salsa::Database, definition: Definition<'db>) -> Vec<Diagnostic> {
    let mut found = Vec::from_iter(operations::diagnostic(db, definition));
    if !has_errors(db, definition) {
        found.extend(promise_diagnostics(db, definition));
        found.extend(faults::diagnostics(db, definition));
        found.extend(reachability::diagnostics(db, definition));
    }
    found
}

/// The automata whose text has no error. The others get no verdicts: what is missing could change them.
fn readable(db: &Db, file: File) -> impl Iterator<Item = Definition<'_>> {
    definitions(db, file).iter().copied().filter(move |&definition| !has_errors(db, definition))
}

fn sorted(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start(), diagnostic.code));
    diagnostics
}

/// `question` is a clause such as "whether this holds".
fn undecided(range: TextRange, question: &str, reason: &Failure) -> Diagnostic {
    Diagnostic::new(Code::Undecided, range, format!("{question} is undecided, because {reason}"))
}
