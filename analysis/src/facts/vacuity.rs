//! Assertions that hold without checking anything.

use std::sync::Arc;

use irta_automata::{Answer, Automaton, Budget, Location, Process, Promise, System};
use irta_program::question::Liveness;
use rustc_hash::FxHashSet;

use super::courses::quoted;
use crate::inputs::db::Db;
use crate::lowering::{Claim, Property};

/// Why a refinement holds whatever its right side asks of actions, or an `eventually` whatever its goal is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        let longer = left.word_outside(&only_the_empty_word(budget), budget)?;
        Ok(longer.is_none().then_some(Vacuity::OnlyTheEmptyWord))
    }

    /// A clause that can follow "holds, but".
    pub(crate) fn brief(self) -> &'static str {
        match self {
            Vacuity::NoWord => "the left side is empty",
            Vacuity::OnlyTheEmptyWord => "the left side accepts only []",
            Vacuity::NoSharedAction => "the sides share no action",
            Vacuity::NoRun => "there is no run",
            Vacuity::NoTrigger => "its first condition is never met",
            Vacuity::NoDivergence => "time never diverges",
        }
    }

    /// A clause that can follow "only because".
    pub(crate) fn reason<'db>(self, db: &'db Db, claim: &Claim<'db>) -> String {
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
            Vacuity::NoDivergence => {
                let after = trigger.map(|trigger| format!(" after {trigger}")).unwrap_or_default();
                format!("`{left}` has no run in which time diverges{after}")
            }
        }
    }

    pub(crate) fn message<'db>(self, db: &'db Db, claim: &Claim<'db>) -> String {
        format!("this holds only because {}", self.reason(db, claim))
    }
}

pub(super) fn share_an_action(left: &System, right: &System) -> bool {
    let actions: FxHashSet<String> = left.alphabet().into_iter().collect();
    right.alphabet().iter().any(|action| actions.contains(action))
}

fn only_the_empty_word(budget: &Budget) -> System {
    let locations = vec![Location { initial: true, accepting: true, ..Location::default() }];
    let model =
        Automaton { processes: vec![Process { locations, ..Process::default() }], ..Automaton::default() };
    let promise = Promise::check(&model, budget);
    System::new(Arc::new(model), &promise)
}
