//! Deciding `eventually` and `sustains`.

use irta_automata::routines::FlatModel;
use irta_automata::{Course, CourseEnding, Eventually, Expr, Runs, Simulator, System};
use irta_program::question::{Liveness, Quoted};

use super::courses::{quoted, sequel};
use super::vacuity::Vacuity;
use super::verdicts::{Refutation, Side, Verdict};
use crate::inputs::search::Effort;
use crate::{Failure, Witness};

impl Side<'_, '_> {
    pub(super) fn lives(&self, liveness: &Liveness) -> Result<Verdict, Failure> {
        match liveness {
            Liveness::Sustains(condition, runs) => self.sustains(condition, *runs),
            Liveness::Eventually { .. } if self.cannot_start() => Ok(Verdict::Vacuous(Vacuity::NoRun)),
            Liveness::Eventually { trigger, goal, within, runs } => {
                let flat_trigger = trigger.as_ref().map(|it| &it.flat);
                let claim =
                    Eventually { trigger: flat_trigger, goal: &goal.flat, within: *within, runs: *runs };
                Ok(match self.evasion(claim, Effort::Full)? {
                    Some(course) => self.evaded(trigger.as_ref(), goal, claim, &course),
                    None => self.vacuity(claim).map_or(Verdict::Holds(None), Verdict::Vacuous),
                })
            }
        }
    }

    pub(super) fn cannot_start(&self) -> bool {
        let is_empty = |model: &FlatModel| {
            self.ask(Effort::Glance, model.clone(), |_, model, budget| {
                Ok(Simulator::of(model, budget).initial_states()?.is_empty())
            })
        };
        self.model().map(is_empty) == Some(Ok(true))
    }

    /// A run that refutes the claim.
    pub(super) fn evasion(&self, claim: Eventually, effort: Effort) -> Result<Option<Course>, Failure> {
        let input = (claim.trigger.cloned(), claim.goal.clone(), claim.within, claim.runs);
        self.ask(effort, input, |system, &(ref trigger, ref goal, within, runs), budget| {
            system.evasion(Eventually { trigger: trigger.as_ref(), goal, within, runs }, budget)
        })
    }

    fn evaded(
        &self,
        trigger: Option<&Quoted<Expr>>,
        goal: &Quoted<Expr>,
        Eventually { within, runs, .. }: Eventually,
        course: &Course,
    ) -> Verdict {
        let since = trigger
            .zip(course.trigger)
            .map(|(trigger, (_, time))| format!(" meets {} at time {time}, and then", quoted(trigger)));
        let failing = match within {
            Some(within) => format!("does not meet {} within {within}", quoted(goal)),
            None => format!("never meets {}", quoted(goal)),
        };
        // Such a run may meet the goal late, and goes on only to show that time diverges.
        let link = if within.is_some() && runs == Runs::Divergent { "; in the end" } else { ":" };
        let is_zeno = matches!(course.ending, CourseEnding::Zeno(_));
        let advice = if is_zeno { "; add `if time diverges` to leave out such runs" } else { "" };
        let (since, sequel) = (since.unwrap_or_default(), sequel(&course.run, course.ending));
        Verdict::Fails(Refutation {
            message: format!("a run of `{}`{since} {failing}{link} it {sequel}{advice}", self.title),
            witness: Some(Witness::of_course(&self.title, course)),
            is_zeno,
            ..Refutation::default()
        })
    }

    /// Of a claim that holds: whether it is about no run at all.
    fn vacuity(&self, claim: Eventually) -> Option<Vacuity> {
        if let Some(trigger) = claim.trigger
            && self.ask(Effort::Full, trigger.clone(), System::run_to) == Ok(None)
        {
            return Some(Vacuity::NoTrigger);
        }
        (claim.runs == Runs::Divergent && self.time_stops(claim.trigger, Effort::Full))
            .then_some(Vacuity::NoDivergence)
    }

    /// Whether it is known that time diverges in no run, or in none that meets the trigger.
    pub(super) fn time_stops(&self, trigger: Option<&Expr>, effort: Effort) -> bool {
        let never = Eventually { trigger, goal: &Expr::Bool(false), within: None, runs: Runs::Divergent };
        self.evasion(never, effort) == Ok(None)
    }

    fn sustains(&self, condition: &Quoted<Expr>, runs: Runs) -> Result<Verdict, Failure> {
        let title = &self.title;
        let fails = |message| Ok(Verdict::Fails(Refutation { message, ..Refutation::default() }));
        if self.cannot_start() {
            return fails(format!("`{title}` has no run: no initial location meets its invariant"));
        }
        let found =
            self.ask(Effort::Full, (condition.flat.clone(), runs), |system, (condition, runs), budget| {
                system.sustaining(condition, *runs, budget)
            });
        match found? {
            Some(course) => Ok(Verdict::Holds(Some(Witness::of_course(title, &course)))),
            None if runs == Runs::Maximal => {
                fails(format!("no run of `{title}` keeps {} throughout", quoted(condition)))
            }
            None if self.time_stops(None, Effort::Full) => {
                fails(format!("`{title}` has no run in which time diverges"))
            }
            None => fails(format!(
                "no run of `{title}` in which time diverges keeps {} throughout",
                quoted(condition)
            )),
        }
    }
}
