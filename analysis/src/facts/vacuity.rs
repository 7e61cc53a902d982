//! Assertions that hold without checking anything.

use irta_automata::{Answer, Budget, System};
use irta_program::question::Liveness;
use rustc_hash::FxHashSet;

use super::courses::quoted;
use crate::inputs::db::Db;
use crate::lowering::{Claim, Property};

/// Why a refinement or a requirement holds whatever it asks of an action, or an `eventually` whatever its goal is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Vacuity {
    NoWord,
    OnlyTheEmptyWord,
    /// Then the left side has no other word than the empty one either.
    NoSharedAction,
    /// No initial location meets its invariant.
    NoRun,
    NoTrigger,
    /// In no run, or in none that meets the trigger.
    NoDivergence,
    /// The requirement is about this action, and the subject has no such one.
    UnknownAction(String),
    /// The requirement allows this action, and no run of the subject has it.
    UnusedAction(String),
}

impl Vacuity {
    /// Of a refinement that holds.
    pub(super) fn find(left: &System, right: &System, budget: &Budget) -> Answer<Option<Vacuity>> {
        if left.accepted_word(budget)?.is_none() {
            return Ok(Some(Vacuity::NoWord));
        }
        if !share_an_action(left, right) {
            return Ok(Some(Vacuity::NoSharedAction));
        }
        let longer = left.word_outside(&System::universal(&[]), budget)?;
        Ok(longer.is_none().then_some(Vacuity::OnlyTheEmptyWord))
    }

    /// Of a requirement that is satisfied.
    pub(super) fn of_requirement(
        subject: &System,
        requirement: &System,
        budget: &Budget,
    ) -> Answer<Option<Vacuity>> {
        if subject.as_requirement()?.accepted_word(budget)?.is_none() {
            return Ok(Some(Vacuity::NoRun));
        }
        let (own, actions) = (subject.alphabet(), requirement.alphabet());
        if let Some(unknown) = actions.iter().find(|action| !own.contains(action)) {
            return Ok(Some(Vacuity::UnknownAction(unknown.clone())));
        }
        for action in actions {
            // An action that the requirement forbids is meant not to happen.
            if !subject.performs(&action, budget)? && requirement.performs(&action, budget)? {
                return Ok(Some(Vacuity::UnusedAction(action)));
            }
        }
        Ok(None)
    }

    /// A clause that can follow "holds, but".
    pub(crate) fn brief(&self) -> &'static str {
        match self {
            Vacuity::NoWord => "the left side is empty",
            Vacuity::OnlyTheEmptyWord => "the left side accepts only []",
            Vacuity::NoSharedAction => "the sides share no action",
            Vacuity::NoRun => "there is no run",
            Vacuity::NoTrigger => "its first condition is never met",
            Vacuity::NoDivergence => "time never diverges",
            Vacuity::UnknownAction(_) | Vacuity::UnusedAction(_) => "one of its actions never happens",
        }
    }

    /// A clause that can follow "only because".
    pub(crate) fn reason<'db>(&self, db: &'db Db, claim: &Claim<'db>) -> String {
        let titles: Vec<String> = claim.sides().map(|side| side.title(db)).collect();
        let (left, right) = (&titles[0], &titles[titles.len() - 1]);
        let trigger = match &claim.property {
            Property::Liveness(Liveness::Eventually { trigger, .. }, _) => trigger.as_ref().map(quoted),
            _ => None,
        };
        match self {
            Vacuity::NoWord => format!("`{left}` accepts no word"),
            Vacuity::OnlyTheEmptyWord => format!("`{left}` accepts only the empty word []"),
            Vacuity::NoSharedAction => {
                format!("`{left}` accepts only the empty word [], and shares no action with `{right}`")
            }
            Vacuity::NoRun => format!("`{left}` has no run: no initial location meets its invariant"),
            Vacuity::NoTrigger => format!("no run of `{left}` meets {}", trigger.unwrap_or_default()),
            Vacuity::UnknownAction(action) => {
                format!("`{right}` is about `{action}`, which is no action of `{left}`")
            }
            Vacuity::UnusedAction(action) => {
                format!("`{right}` is about `{action}`, which no run of `{left}` has")
            }
            Vacuity::NoDivergence => {
                let after = trigger.map(|trigger| format!(" after {trigger}")).unwrap_or_default();
                format!("`{left}` has no run in which time diverges{after}")
            }
        }
    }

    pub(crate) fn message<'db>(&self, db: &'db Db, claim: &Claim<'db>) -> String {
        format!("this {} only because {}", self.certainty("holds", "may hold"), self.reason(db, claim))
    }

    /// Without one of its actions, a requirement may still have checked the others.
    pub(crate) fn certainty<'w>(&self, certain: &'w str, likely: &'w str) -> &'w str {
        if matches!(self, Vacuity::UnknownAction(_) | Vacuity::UnusedAction(_)) { likely } else { certain }
    }
}

pub(super) fn share_an_action(left: &System, right: &System) -> bool {
    let actions: FxHashSet<String> = left.alphabet().into_iter().collect();
    right.alphabet().iter().any(|action| actions.contains(action))
}
