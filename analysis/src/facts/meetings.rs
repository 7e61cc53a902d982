//! Deciding `reaches` and `avoids`.

use irta_automata::{CourseEnding, Goal, LocationRef, Outline, Process, Run, Simulator, System};

use super::courses::sequel;
use super::passes::Meeting;
use super::systems::explain;
use super::verdicts::{Refutation, Side, Verdict};
use super::witness::for_replay;
use crate::inputs::search::{Effort, lasting};
use crate::lowering::Condition;
use crate::results::prose::{abridged_outline, moment};
use crate::{Failure, Witness};

/// A run to the condition.
struct Found {
    run: Outline,
    ending: CourseEnding,
    witness: Witness,
}

/// Without a `meeting`, the condition asks for a deadlock or a timelock.
impl Side<'_, '_> {
    pub(super) fn reaches(
        &self,
        condition: &Condition,
        meeting: Option<Meeting>,
    ) -> Result<Verdict, Failure> {
        Ok(match self.find(condition, meeting)? {
            Some(found) => Verdict::Holds(Some(found.witness)),
            None => {
                let message = format!("no run of `{}` meets this condition", self.title);
                Verdict::Fails(Refutation { message, ..Refutation::default() })
            }
        })
    }

    pub(super) fn avoids(&self, condition: &Condition, meeting: Option<Meeting>) -> Result<Verdict, Failure> {
        let Some(Found { run: outline, ending, witness }) = self.find(condition, meeting)? else {
            return Ok(self.holds_of_every_state());
        };
        let (run, witness) = (&outline.kept, Some(witness));
        if ending != CourseEnding::State {
            let message = format!("`{}` {}", self.title, sequel(run, ending));
            return Ok(Verdict::Fails(Refutation { message, witness, ..Refutation::default() }));
        }
        // Rejecting the word guards against this run only if the word is accepted now.
        let accepted = outline.visible_left_out == 0
            && self.ask(Effort::Glance, run.word(), System::accepts) == Ok(true);
        Ok(Verdict::Fails(Refutation {
            message: format!(
                "`{}` meets this condition {}",
                self.title,
                moment(run, &abridged_outline(&outline))
            ),
            witness,
            regression_assertions: Vec::from_iter(
                accepted.then(|| self.regression_assertion("rejects", run)).flatten(),
            ),
            ..Refutation::default()
        }))
    }

    fn find(&self, condition: &Condition, meeting: Option<Meeting>) -> Result<Option<Found>, Failure> {
        let Some(meeting) = meeting else {
            let input = (condition.model.clone(), condition.expr.clone());
            let course = self.ask(Effort::Full, input, |system, (model, condition), budget| {
                system.over(model).course_to(condition, budget)
            })?;
            return Ok(course.map(|course| {
                let witness = Witness::of_course(&self.title, &course);
                Found { run: course.run.into(), ending: course.ending, witness }
            }));
        };
        let run = meeting.run.clone().map_err(|reason| explain(self.db, self.operation, reason))?;
        Ok(run.map(|run| {
            let start = run.whole().and_then(|run| self.start_of(condition, run)).unwrap_or_default();
            Found {
                witness: Witness::of_outline(&self.title, &start, &run),
                run,
                ending: CourseEnding::State,
            }
        }))
    }

    /// A process that never moves leaves no sign in the run of where it starts, so the witness says that.
    fn start_of(&self, condition: &Condition, run: &Run) -> Option<Vec<LocationRef>> {
        let has_choice = |process: &Process| process.locations.iter().filter(|at| at.initial).count() > 1;
        let model = Some(&condition.model).filter(|model| model.processes.iter().any(has_choice))?;
        let input = (model.clone(), condition.expr.clone(), run.clone());
        lasting(
            self.db,
            Effort::Full,
            ("Tracing a run of", &self.title, &self.operation.named()),
            input,
            |(model, condition, run), budget| {
                let simulator = Simulator::of(model, &for_replay(budget, run));
                let replay = simulator.replay(run, Goal::Meeting(condition)).ok()?;
                replay.stuck.is_none().then(|| simulator.locations(&replay.start))
            },
        )
    }
}
