//! Requirements: what can be seen up to any moment, whatever accepts.

use std::ops::Bound;

use super::inclusion::{Inclusion, Question};
use crate::system::Shape;
use crate::{Answer, Breach, Budget, Monitor, NoAnswer, Run, System, Time};

/// An action that only shows that a run has lasted until then. No written name has a line break.
const STILL_RUNNING: &str = "\nstill running";

/// A run that ends where it breaks a requirement.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub run: Run,
    pub breach: Breach,
}

#[doc(hidden)]
impl System {
    /// The same system with every location accepting.
    pub fn as_requirement(&self) -> Answer<System> {
        if let Shape::Complement(_) = self.shape() {
            let reason = "a requirement ignores acceptance, and a complement means nothing without it";
            return Err(NoAnswer::Unsupported(reason.into()));
        }
        self.map_operands(System::as_requirement, |model| Ok(model.accepting_everywhere()))
    }

    /// Whether the requirement can show all that this system can, and for as long.
    ///
    /// That is an inclusion. Every location accepts, the system may say at any moment that it still runs, and
    /// the requirement takes that, like every action that it does not know, wherever it is alive.
    pub fn satisfaction(&self, requirement: &System, budget: &Budget) -> Inclusion<Violation> {
        let sides = self.as_requirement().and_then(|subject| {
            Ok((subject.idling_on(&[STILL_RUNNING.to_owned()])?, requirement.as_requirement()?))
        });
        let (subject, requirement) = match sides {
            Ok(sides) => sides,
            Err(reason) => return Inclusion { counterexample: Err(reason), argument: None },
        };
        let (known, mut others) = (requirement.alphabet(), subject.alphabet());
        others.retain(|action| !known.contains(action));
        let Inclusion { counterexample, argument } =
            Question::new(&subject, &requirement, &|it| it.idling_on(&others), budget).ask();
        let violation = |run: Option<Run>| run.map(|run| requirement.violation(run, budget)).transpose();
        Inclusion { counterexample: counterexample.and_then(violation), argument }
    }

    fn violation(&self, mut run: Run, budget: &Budget) -> Answer<Violation> {
        run.steps.retain(|step| step.action.as_deref() != Some(STILL_RUNNING));
        let unconfirmed =
            || NoAnswer::Unsupported("the requirement allows the run that the search found".into());
        let (before, breach) = self.first_breach(&run, budget)?.ok_or_else(unconfirmed)?;
        run.end = match breach {
            Breach::NoRun => Time::ZERO,
            Breach::Missed { .. } | Breach::Refused { .. } => {
                run.steps.get(before).map_or(run.end, |step| step.time)
            }
        };
        run.steps.truncate(before + usize::from(matches!(breach, Breach::Refused { .. })));
        Ok(Violation { run, breach })
    }

    /// Whether some run has the action, whatever accepts.
    pub fn performs(&self, action: &str, budget: &Budget) -> Answer<bool> {
        let (all, mut others) = (self.alphabet(), self.alphabet());
        others.retain(|other| other != action);
        Ok(others.len() < all.len()
            && self.as_requirement()?.word_outside(&System::universal(&others), budget)?.is_some())
    }

    /// Where a run first breaks this [requirement](Self::as_requirement), and how many of its steps come
    /// before that. Actions outside the alphabet only let time pass.
    pub fn first_breach(&self, run: &Run, budget: &Budget) -> Answer<Option<(usize, Breach)>> {
        let (alphabet, mut monitor) = (self.alphabet(), self.monitor(budget)?);
        if !monitor.is_accepting()? {
            return Ok(Some((0, Breach::NoRun)));
        }
        let number = |name: &String| alphabet.iter().position(|known| known == name);
        let mut read = Vec::new();
        let own = run
            .steps
            .iter()
            .enumerate()
            .filter_map(|(index, step)| Some((index, Some(number(step.action.as_ref()?)?), step.time)));
        for (index, action, time) in own.chain([(run.steps.len(), None, run.end)]) {
            if let Some(deadline) = monitor.deadline_before(time)? {
                let in_time =
                    run.steps.partition_point(|step| order(Bound::Included(step.time)) <= order(deadline));
                let due = self.due(&mut monitor, &read, deadline, budget)?;
                return Ok(Some((in_time, Breach::Missed { deadline, due })));
            }
            let Some(action) = action else { break };
            if !monitor.step(action, time)? {
                let (action, mut expected) = (alphabet[action].clone(), monitor.expected(Some(time))?);
                expected.retain(|window| window.action == action);
                return Ok(Some((index, Breach::Refused { action, time, expected })));
            }
            read.push((action, time));
        }
        Ok(None)
    }

    /// The actions after which, late in one of their windows, the deadline is a later one.
    fn due(
        &self,
        monitor: &mut Monitor,
        read: &[(usize, Time)],
        deadline: Bound<Time>,
        budget: &Budget,
    ) -> Answer<Vec<String>> {
        let (Bound::Included(end) | Bound::Excluded(end)) = deadline else { return Ok(Vec::new()) };
        let (alphabet, mut due) = (self.alphabet(), Vec::new());
        let beyond = end.checked_add(Time::integer(1)).unwrap_or(end);
        for window in monitor.expected(Some(end))? {
            let action = alphabet.iter().position(|name| *name == window.action);
            let Some((action, time)) = action.zip(window.late_instant()) else { continue };
            let mut trial = self.monitor(budget)?;
            let is_possible = read
                .iter()
                .chain([&(action, time)])
                .try_fold(true, |so_far, &(action, time)| Answer::Ok(so_far && trial.step(action, time)?))?;
            let is_later = |next| order(next) > order(deadline);
            if is_possible
                && trial.deadline_before(beyond)?.is_none_or(is_later)
                && !due.contains(&window.action)
            {
                due.push(window.action);
            }
        }
        Ok(due)
    }
}

/// Sorts deadlines from the earliest to the latest.
fn order(deadline: Bound<Time>) -> (bool, Time, bool) {
    match deadline {
        Bound::Excluded(time) => (false, time, false),
        Bound::Included(time) => (false, time, true),
        Bound::Unbounded => (true, Time::ZERO, true),
    }
}
