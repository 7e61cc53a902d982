//! Reads a rewritten file back, as the user's next check will, and compares it with the original.

use std::collections::BTreeSet;

use irta_automata::{Budget, Side, System};

use super::kinds::Method;
use super::{Changes, Rewriter};
use crate::features::quick::quick_diagnostics;
use crate::inputs::db::{Content, Database, Db, File, files};
use crate::inputs::items::Definition;
use crate::inputs::search::{Effort, Settings, search};
use crate::lowering::operations::automaton_named;
use crate::lowering::{Operation, has_errors};
use crate::results::prose::abridged;
use crate::{Failure, Severity, TextEdit, facts};

impl Rewriter<'_> {
    /// Succeeds if the changes leave an automaton `name` with the original's alphabet and language.
    /// Of an approximation's language, only a superset can be shown.
    pub(super) fn verify(&self, changes: &Changes, name: &str) -> Result<(), Failure> {
        let result = self.read_back(changes, name, |db, definition| {
            let operation = Operation::Named(definition);
            facts::integer_reset(db, &operation)
                .and_then(|()| facts::system(db, &operation))
                .map_err(unchecked)
        })?;
        let method = self.request.kind.method();
        let alphabet = |system: &System| system.alphabet().into_iter().collect::<BTreeSet<_>>();
        if alphabet(&result) != alphabet(&self.system) {
            return Err(mismatch("has another alphabet"));
        }
        let has_stopwatches = self.system.automaton().is_some_and(|model| model.has_stopwatches());
        let (keeps_all, adds_none) = match method {
            Method::Approximate(side) => (side == Side::Over && !has_stopwatches, false),
            Method::Enumerate(_) | Method::Count => (true, true),
        };
        // Counters are for the models whose states are too many to list, so an editor does not insist.
        let is_optional = self.request.max_locations.is_some() && !matches!(method, Method::Enumerate(_));
        let effort = if is_optional { Effort::Glance } else { Effort::Full };
        let inclusions =
            [(keeps_all, &self.system, &result, "rejects"), (adds_none, &result, &self.system, "accepts")];
        for (_, left, right, verb) in inclusions.into_iter().filter(|inclusion| inclusion.0) {
            let compare = |budget: &Budget| left.word_outside(right, budget);
            match search(self.db, effort, "Checking the rewrite of", &self.request.automaton, compare) {
                Ok(Some(run)) => {
                    return Err(mismatch(&format!("{verb} {}, unlike the original", abridged(&run.word()))));
                }
                Err(reason) if !(is_optional && reason.is_out_of_budget()) => {
                    return Err(unchecked(reason.into()));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Asks a question about the automaton `name`, unless the changes cause an error.
    pub(super) fn read_back<T>(
        &self,
        changes: &Changes,
        name: &str,
        question: impl for<'db> FnOnce(&'db Db, Definition<'db>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let db = self.db;
        let mut scratch = Database::default();
        Settings::new(&scratch, Settings::get(db).limits(db));
        let mut edited = Vec::new();
        for file in files(db) {
            let edits = changes.of(file);
            if edits.is_empty() && file != self.file {
                scratch.set_file(file.path(db), file.content(db).clone());
                continue;
            }
            let text = TextEdit::apply(&edits, file.text(db));
            if let Some(error) = irta_syntax::size_error(&text) {
                return Err(unchecked(Failure::Unsupported(error.message)));
            }
            edited.push((file, scratch.set_file(file.path(db), Content::Text(text.into()))));
        }
        let own = edited.iter().find(|(old, _)| *old == self.file);
        let definition = own.and_then(|&(_, file)| automaton_named(&scratch, file, name).ok());
        let definition = definition.filter(|&it| !has_errors(&scratch, it));
        let definition = definition.ok_or_else(|| mismatch("does not read back without errors"))?;
        for (old, new) in edited {
            let known: BTreeSet<&String> = errors(db, old).collect();
            if let Some(error) = errors(&scratch, new).find(|error| !known.contains(error)) {
                let place = if old == self.file { "the file".into() } else { old.path(db).to_string_lossy() };
                return Err(Failure::Unsupported(format!(
                    "the edit would cause an error elsewhere in {place}: {error}"
                )));
            }
        }
        question(&scratch, definition)
    }
}

fn errors(db: &Db, file: File) -> impl Iterator<Item = &String> {
    let errors =
        quick_diagnostics(db, file).iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    errors.map(|diagnostic| &diagnostic.message)
}

fn mismatch(how: &str) -> Failure {
    Failure::Unsupported(format!("the edit is refused, because the result {how}; this is a fault in irta"))
}

fn unchecked(failure: Failure) -> Failure {
    failure.map(|reason| format!("the result could not be checked against the original, because {reason}"))
}
