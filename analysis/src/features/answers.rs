//! The assertions of a file, answered one at a time and without any other work.

use std::path::Path;

use irta_automata::routines::Site;
use irta_automata::{CourseEnding, Fault, FaultPlace};

use crate::facts::{self, Figure, Verdict, courses, witness};
use crate::features::checks::fault_range;
use crate::features::quick;
use crate::inputs::db::{Db, File};
use crate::inputs::items::{Assertion, Definition, assertions};
use crate::lowering::{Body, Claim, Operation, Property, body, claim, definition_findings, has_errors};
use crate::results::prose::{counted, shortened};
use crate::{Analysis, Cancellable, Code, Failure, Related, Severity, TextRange, Witness};

/// The message of an error can quote much of a line.
const MAX_QUOTED_CHARS: usize = 300;

/// The errors that make a guess of what a file declares, so that none of its questions is answered.
#[doc(hidden)]
pub const UNREADABLE: [Code; 3] = [Code::Syntax, Code::Import, Code::DuplicateName];

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub outcome: Outcome,
    /// Why it holds or fails, where there is more to say than that.
    pub explanation: Option<String>,
    /// Why the answer may not mean what it seems to.
    pub warning: Option<String>,
    /// What shows the outcome or, for an undecided one, the step that goes out of range.
    pub witness: Option<Witness>,
}

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    Fails,
    Measured(Figure),
    /// It was asked, and has no answer.
    Undecided(Failure, Option<Blame>),
    /// It cannot be asked, for this reason.
    Skipped(String),
}

/// The error in the model that stands in the way of an answer.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blame {
    pub source: Related,
    /// For a step that goes out of range.
    pub place: Option<FaultPlace>,
    /// For one that does so inside a function.
    pub site: Option<Site>,
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Answer {
        Answer { outcome, explanation: None, warning: None, witness: None }
    }
}

impl Analysis {
    /// In the order of the text.
    #[doc(hidden)]
    pub fn assertion_ranges(&self, path: &Path) -> Cancellable<Vec<TextRange>> {
        self.with_file(path, |db, file| assertions(db, file).iter().map(|it| it.range(db)).collect())
    }

    /// The answer to every question of a file that is [`UNREADABLE`].
    #[doc(hidden)]
    pub fn refusal(&self, path: &Path) -> Cancellable<Option<Answer>> {
        self.with_file(path, |db, file| {
            let error = quick::quick_diagnostics(db, file).iter().find(|it| UNREADABLE.contains(&it.code))?;
            let message = shortened(&error.message, MAX_QUOTED_CHARS);
            let failure = Failure::Model(format!("the file has an error: {message}"));
            let in_import = error.related.first().filter(|_| error.code == Code::Import).cloned();
            let source = in_import.unwrap_or(Related { path: None, range: error.range, message });
            Some(Outcome::Undecided(failure, Some(Blame { source, place: None, site: None })).into())
        })
    }

    /// `index` counts the [`assertion_ranges`](Self::assertion_ranges).
    #[doc(hidden)]
    pub fn answer(&self, path: &Path, index: usize) -> Cancellable<Option<Answer>> {
        self.with_file(path, |db, file| Some(answer(db, *assertions(db, file).get(index)?)))
    }
}

fn answer<'db>(db: &'db Db, assertion: Assertion<'db>) -> Answer {
    let file = assertion.file(db);
    let (Some(claim), Some(verdict)) = (claim(db, assertion), facts::verdict(db, assertion)) else {
        let error = first_error(db, file, assertion.range(db)).map(|(_, message)| message);
        return Outcome::Skipped(error.unwrap_or_else(|| "what it names has an error".to_owned())).into();
    };
    let is_about_states = claim.property.model().is_some();
    let by_a_run = |witness: &Option<Witness>| {
        let evidence = witness::decode(&witness.as_ref().filter(|_| is_about_states)?.replay).ok()?;
        let run = &evidence.run;
        Some(match evidence.ending {
            CourseEnding::State => {
                format!("by a run of {}, at time {}", counted(evidence.step_count(), "step"), run.end)
            }
            ending => format!("by a run that {}", courses::sequel(run, ending)),
        })
    };
    match verdict {
        Verdict::Holds(witness) => Answer {
            outcome: Outcome::Holds,
            explanation: by_a_run(witness),
            warning: None,
            witness: witness.clone(),
        },
        Verdict::Included(bases) => Answer {
            explanation: bases.iter().find(|basis| basis.is_approximate()).map(|basis| basis.sentence()),
            ..Outcome::Holds.into()
        },
        Verdict::Vacuous(vacuity) => {
            Answer { warning: Some(vacuity.message(db, claim)), ..Outcome::Holds.into() }
        }
        Verdict::Fails(refutation) => Answer {
            outcome: Outcome::Fails,
            explanation: match claim.property {
                Property::Liveness(..) => Some(refutation.message.clone()),
                _ => by_a_run(&refutation.witness).or_else(|| Some(refutation.message.clone())),
            },
            warning: refutation.warning.clone(),
            witness: refutation.witness.clone(),
        },
        Verdict::Measured(measurement) => Answer {
            outcome: Outcome::Measured(measurement.figure),
            explanation: Some(measurement.message.clone()),
            warning: measurement.warning.clone(),
            witness: measurement.witness.clone(),
        },
        Verdict::Open(Failure::Unsupported(reason)) if !is_about_states => {
            Outcome::Skipped(reason.clone()).into()
        }
        Verdict::Open(failure @ Failure::Model(_)) => blocked(db, file, claim, failure),
        Verdict::Open(failure) => Outcome::Undecided(failure.clone(), None).into(),
    }
}

/// The answer where an error in the model leaves none.
fn blocked<'db>(db: &'db Db, file: File, claim: &Claim<'db>, failure: &Failure) -> Answer {
    let sides = || claim.sides().flat_map(Operation::named);
    let blame = |definition: Definition, range, message, fault: Option<&Fault>| {
        let path = (definition.file(db) != file).then(|| definition.file(db).path(db).clone());
        Some(Blame {
            source: Related { path, range, message },
            place: fault.map(|it| it.place),
            site: fault.and_then(Fault::site),
        })
    };
    let is_unsound = |it| matches!(facts::sound(db, &Operation::Named(it)), Err(Failure::Model(_)));
    if let Some(broken) = innermost(db, sides(), &|it| has_errors(db, it)) {
        let in_instance = || {
            let found = &definition_findings(db, broken).diagnostics;
            let error = found.iter().find(|it| it.severity() == Severity::Error)?;
            Some((error.range + broken.range(db).start(), shortened(&error.message, MAX_QUOTED_CHARS)))
        };
        let in_text = || first_error(db, broken.file(db), broken.range(db));
        if let Some((range, message)) = broken.template(db).and_then(|_| in_instance()).or_else(in_text) {
            let failure = Failure::has_an_error(broken.name(db)).map(|what| format!("{what}: {message}"));
            return Outcome::Undecided(failure, blame(broken, range, message, None)).into();
        }
    } else if let Some(unsound) = innermost(db, sides(), &is_unsound)
        && let (Some(model), Ok(survey)) = (facts::model(db, unsound), facts::coverage(db, unsound))
        && let Some((fault, run)) = survey.lazy_faults().next()
        && let Err(failure) = facts::sound(db, &Operation::Named(unsound))
    {
        let range = fault_range(db, unsound, fault);
        let outcome =
            Outcome::Undecided(failure, blame(unsound, range, fault.describe_in(model), Some(fault)));
        let witness = run(witness::MAX_WHOLE_STEPS).map(|run| Witness::of_outline(&model.name, &[], &run));
        let witness = witness.map(|it| it.showing(db, facts::provenance::Flaw::OutOfRange, unsound));
        return Answer { witness, ..outcome.into() };
    }
    Outcome::Undecided(failure.clone(), None).into()
}

/// The definition that has the flaw itself, where the others only name it.
fn innermost<'db>(
    db: &'db Db,
    mut definitions: impl Iterator<Item = Definition<'db>>,
    is_flawed: &dyn Fn(Definition<'db>) -> bool,
) -> Option<Definition<'db>> {
    let mut flawed = definitions.find(|&definition| is_flawed(definition))?;
    while let Body::Operation(operation) = body(db, flawed)
        && let Some(operand) = operation.named().into_iter().find(|&operand| is_flawed(operand))
    {
        flawed = operand;
    }
    Some(flawed)
}

fn first_error(db: &Db, file: File, within: TextRange) -> Option<(TextRange, String)> {
    let diagnostics = quick::quick_diagnostics(db, file);
    let first = diagnostics.partition_point(|it| it.range.start() < within.start());
    let mut inside = diagnostics[first..].iter().take_while(|it| it.range.start() < within.end());
    let error = inside.find(|it| it.severity() == Severity::Error)?;
    Some((error.range, shortened(&error.message, MAX_QUOTED_CHARS)))
}
