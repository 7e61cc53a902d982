//! Assertions that keep a run.

use std::path::Path;

use irta_automata::Expr;

use super::Simulation;
use super::names::Names;
use crate::features::models::written_out;
use crate::inputs::db::{Db, File};
use crate::inputs::search::{Effort, search};
use crate::lowering::operations::subject;
use crate::lowering::{Operation, source_map};
use crate::{Analysis, Cancellable, Failure, TextEdit, TextSize, facts};

/// An assertion that holds.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    pub text: String,
    /// What it says about the run, as a clause.
    pub meaning: &'static str,
    /// Adds it at the end of the file.
    pub edit: TextEdit,
}

impl Analysis {
    /// At least one, for a simulation of this automaton.
    #[doc(hidden)]
    pub fn assertions_for(
        &self,
        path: &Path,
        automaton: &str,
        simulation: &Simulation,
    ) -> Cancellable<Result<Vec<Proposal>, Failure>> {
        self.try_with_file(path, |db, file| {
            let operation = subject(db, file, automaton)?;
            if operation.has_errors(db) {
                return Err(Failure::has_an_error(automaton));
            }
            facts::system(db, &operation)?;
            let (model, owner) = written_out(db, &operation, Effort::Glance)?;
            let propose = |(claim, meaning)| proposal(db, file, &operation, claim, meaning);
            let word = about_the_word(db, &operation, simulation).map(propose);
            if owner.is_none() {
                return word.map(|it| vec![it]);
            }
            let written = Names::new(db, model, owner).written;
            let places = Expr::all(simulation.locations.iter().map(|it| Expr::At(it.location)));
            let claim = format!("reaches {}", written.text(places.display(&written)));
            let mut all = vec![propose((claim, "the locations that the run ends in can be reached"))];
            // An empty word says little of a run, and a rejected one says less than its end does.
            let is_telling = simulation.accepting && !simulation.run.word().steps.is_empty();
            word.into_iter().for_each(|word| all.insert(usize::from(!is_telling), word));
            Ok(all)
        })
    }
}

fn about_the_word<'db>(
    db: &'db Db,
    operation: &Operation<'db>,
    simulation: &Simulation,
) -> Result<(String, &'static str), Failure> {
    let (system, word, owner) =
        (facts::system(db, operation)?, simulation.run.word(), operation.automaton(db));
    let ambiguous = owner.map_or(&[][..], |it| &source_map(db, it).origins().ambiguous_actions);
    if let Some(name) = ambiguous.first() {
        return Err(Failure::Unsupported(format!("two channels have the flat name `{name}`")));
    }
    let title = operation.title(db);
    let is_accepted = search(db, Effort::Full, "Reading a word of", &title, |it| system.accepts(&word, it))?;
    // Any other verdict rests on a run that is missing, which a step that goes out of range can cause.
    if !is_accepted || owner.is_none() {
        facts::sound(db, operation)?;
    }
    Ok(match is_accepted {
        true => (format!("accepts {}", simulation.written.word), "the run's word is accepted"),
        false => {
            (format!("rejects {}", simulation.written.word), "no run of this word ends in an accepting state")
        }
    })
}

fn proposal(db: &Db, file: File, subject: &Operation, claim: String, meaning: &'static str) -> Proposal {
    let (text, before) = (format!("assert {} {claim}", subject.text(db)), file.text(db));
    let line_break = if before.ends_with('\n') { "" } else { "\n" };
    Proposal { edit: TextEdit::insert(TextSize::of(before), format!("{line_break}{text}\n")), text, meaning }
}
