//! An automaton without routines, and what its file asks about it.

use std::path::Path;

use irta_automata::Automaton;
use irta_automata::routines::FlatModel;
use irta_program::question::{FlatQuestion, Question};

use super::models::{claims_on, exportable, without_routines};
use crate::inputs::db::{Db, File};
use crate::lowering::{Condition, Property};
use crate::{Analysis, Cancellable, Failure};

impl Analysis {
    /// Like [`model`](Self::model), with every question about states and runs.
    #[doc(hidden)]
    pub fn flat_questions(
        &self,
        path: &Path,
        automaton: &str,
    ) -> Cancellable<Result<(Automaton, Vec<FlatQuestion>), Failure>> {
        self.try_with_file(path, |db, file| flat_questions(db, file, automaton))
    }
}

fn flat_questions(db: &Db, file: File, name: &str) -> Result<(Automaton, Vec<FlatQuestion>), Failure> {
    let (subject, model, has_conditions) = exportable(db, file, name)?;
    let (mut questions, mut conditions) = (Vec::new(), Vec::new());
    for (assertion, claim) in claims_on(db, file, &subject) {
        let asked = asked(&claim.property).filter(|_| has_conditions).map(|(mut question, own)| {
            question.renumber_clocks(|clock| {
                let name = own.routines.predeclared.iter().find(|(_, it)| **it == clock);
                name.map_or(clock, |(name, _)| FlatQuestion::clock(&model, *name))
            });
            let parts = question.expressions().into_iter();
            conditions.extend(parts.map(|part| Condition { expr: part.clone(), model: own.clone() }));
            question
        });
        questions.push(FlatQuestion { text: file.text(db)[assertion.range(db)].to_owned(), question: asked });
    }
    let extended = model.with_automaton(FlatQuestion::extended(&model));
    let (mut plain, conditions) = without_routines(&extended, &conditions).map_err(|obstacle| {
        Failure::Unsupported(format!("`{name}` cannot be written without functions, because of {obstacle}"))
    })?;
    plain.clocks.truncate(model.clocks.len());
    let mut conditions = conditions.into_iter();
    for FlatQuestion { question, .. } in &mut questions {
        let mut is_plain = true;
        for (part, written) in question.iter_mut().flat_map(Question::expressions_mut).zip(&mut conditions) {
            is_plain &= written.is_some();
            *part = written.unwrap_or_default();
        }
        question.take_if(|_| !is_plain);
    }
    Ok((plain, questions))
}

fn asked<'p>(property: &'p Property) -> Option<(Question, &'p FlatModel)> {
    let question = match property {
        Property::Reaches(condition) => Question::Reaches(condition.expr.clone()),
        Property::Avoids(condition) => Question::Avoids(condition.expr.clone()),
        Property::Liveness(liveness, _) => Question::Liveness(liveness.clone()),
        Property::Measure(measure, _) => Question::Measure(measure.clone()),
        Property::Accepts(_) | Property::Rejects(_) | Property::Refines(_) | Property::Equals(_) => {
            return None;
        }
        Property::Satisfies(_) | Property::Empty | Property::Universal | Property::Deterministic => {
            return None;
        }
    };
    Some((question, property.model()?))
}
