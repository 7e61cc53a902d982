//! Requirements: what can be seen up to any moment, whatever accepts.

use super::inclusion::{Inclusion, Question};
use crate::system::Shape;
use crate::{Answer, Breach, Budget, NoAnswer, Run, System, Time};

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
            Breach::Missed(_) | Breach::Refused { .. } => {
                run.steps.get(before).map_or(run.end, |step| step.time)
            }
        };
        run.steps.truncate(before + usize::from(matches!(breach, Breach::Refused { .. })));
        Ok(Violation { run, breach })
    }

    /// Whether some run has the action, whatever accepts.
    pub fn performs(&self, action: &str, budget: &Budget) -> Answer<bool> {
        let mut others = self.alphabet();
        let Some(index) = others.iter().position(|other| other == action) else { return Ok(false) };
        others.remove(index);
        Ok(self.as_requirement()?.word_outside(&System::universal(&others), budget)?.is_some())
    }

    /// Where a run first breaks this [requirement](Self::as_requirement), and how many of its steps come
    /// before that. Actions outside the alphabet only let time pass.
    pub fn first_breach(&self, run: &Run, budget: &Budget) -> Answer<Option<(usize, Breach)>> {
        let (alphabet, mut watch) = (self.alphabet(), self.watch(budget)?);
        let only = watch.run_for(&[], Time::ZERO)?;
        let number = |name: &String| alphabet.iter().position(|known| known == name);
        let rows = run.steps.iter().map(|step| (step.action.as_ref().and_then(number), step.time));
        for (index, (action, time)) in rows.chain([(None, run.end)]).enumerate() {
            watch.read(action.map(|action| (only, action)), time)?;
            if let Some(alert) = watch.take_alerts().and_then(|mut alerts| alerts.pop()) {
                return Ok(Some((index, alert.breach)));
            }
        }
        Ok(None)
    }
}
