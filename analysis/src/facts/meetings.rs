//! Deciding `reaches` and `avoids`.

use irta_automata::{Course, CourseEnding, Goal, Process, Run, Simulator};

use super::courses::sequel;
use super::verdicts::{Refutation, Side, Verdict};
use super::witness::for_replay;
use crate::inputs::search::{Effort, search};
use crate::lowering::Condition;
use crate::results::prose::{abridged, moment};
use crate::{Failure, Witness};

impl Side<'_, '_> {
    pub(super) fn reaches(&self, condition: &Condition) -> Result<Verdict, Failure> {
        Ok(match self.course_to(condition)? {
            Some(course) => Verdict::Holds(Some(Witness::of_course(&self.title, &course))),
            None => {
                let message = format!("no run of `{}` meets this condition", self.title);
                Verdict::Fails(Refutation { message, ..Refutation::default() })
            }
        })
    }

    pub(super) fn avoids(&self, condition: &Condition) -> Result<Verdict, Failure> {
        let Some(course) = self.course_to(condition)? else {
            return Ok(Verdict::Holds(None));
        };
        let (run, witness) = (&course.run, Some(Witness::of_course(&self.title, &course)));
        if course.ending != CourseEnding::State {
            let message = format!("`{}` {}", self.title, sequel(run, course.ending));
            return Ok(Verdict::Fails(Refutation { message, witness, ..Refutation::default() }));
        }
        // Rejecting the word guards against this run only if the word is accepted now.
        let accepted =
            self.ask(Effort::Glance, |budget| self.system.accepts(&run.word(), budget)) == Ok(true);
        Ok(Verdict::Fails(Refutation {
            message: format!("`{}` meets this condition {}", self.title, moment(run, &abridged(run))),
            witness,
            regression_assertions: Vec::from_iter(
                accepted.then(|| self.regression_assertion("rejects", run)).flatten(),
            ),
            ..Refutation::default()
        }))
    }

    fn course_to(&self, condition: &Condition) -> Result<Option<Course>, Failure> {
        let (Condition { expr, model }, system) = (condition, self.system.over(&condition.model));
        if model.asks_for_lock(expr) {
            return self.ask(Effort::Full, |budget| system.course_to(expr, budget));
        }
        let run = self.ask(Effort::Full, |budget| system.run_to(expr, budget))?;
        Ok(run.map(|run| self.with_start(condition, run)))
    }

    /// A process that never moves leaves no sign in the run of where it starts, so the witness says that.
    fn with_start(&self, condition: &Condition, run: Run) -> Course {
        let has_choice = |process: &Process| process.locations.iter().filter(|at| at.initial).count() > 1;
        let model = Some(&condition.model).filter(|model| model.processes.iter().any(has_choice));
        let start = model.and_then(|model| {
            search(self.db, Effort::Full, "Tracing a run of", &self.title, |budget| {
                let simulator = Simulator::of(model, &for_replay(budget, &run));
                let replay = simulator.replay(&run, Goal::Meeting(&condition.expr)).ok()?;
                replay.stuck.is_none().then(|| simulator.locations(&replay.start))
            })
        });
        Course { start: start.unwrap_or_default(), run, trigger: None, ending: CourseEnding::State }
    }
}
