//! What can be asked of a [`System`]. Only this layer chooses an engine.

mod condition_fault;
mod engine;
mod follower;
mod inclusion;
mod meetings;
mod monitor;
mod paced_walk;
mod requirement;
mod temporal;
mod variants;
mod watch;

use std::sync::Arc;

pub use condition_fault::ConditionFault;
pub use engine::Unproven;
use engine::engine;
pub use inclusion::{Argument, Inclusion};
pub use monitor::Monitor;
pub use requirement::Violation;

use crate::integer_reset::{determinism, regions, rewrite};
use crate::model::routines::FlatModel;
use crate::{
    Answer, Automaton, Budget, Clash, Expr, Form, Outline, Promise, Regions, RewriteOptions, Rewritten, Run,
    Size, Survey, System,
};

impl System {
    /// Integer-reset if `promise`, which must be this model's, is kept; else as [`System::timed`].
    pub fn new(model: Arc<Automaton>, promise: &Promise) -> System {
        System::of_model(model.into(), Some(promise))
    }

    /// Like [`System::new`], with routines. Without a promise it is [`System::timed`].
    #[doc(hidden)]
    pub fn of_model(model: FlatModel, promise: Option<&Promise>) -> System {
        System::of(model, promise.is_some_and(|promise| promise.kept == Ok(true)))
    }

    /// What is reachable in an automaton.
    pub fn survey(&self, budget: &Budget) -> Answer<Survey> {
        engine::survey(self, budget)
    }

    /// What the zone engine makes use of in [`run_to`](Self::run_to), or without a condition in a survey.
    #[doc(hidden)]
    pub fn reductions(&self, condition: Option<&Expr>, budget: &Budget) -> Answer<crate::Reductions> {
        crate::zones::reductions(self, condition, budget)
    }

    /// A complete survey at a cost that does not grow with the ticks in a wait. It counts no discrete states, and its
    /// runs need not be shortest. `None` where that gains nothing over [`survey`](Self::survey).
    #[doc(hidden)]
    pub fn coverage(&self, budget: &Budget) -> Option<Survey> {
        engine::coverage(self, budget)
    }

    /// A run of an automaton to a state that meets the condition. If the automaton is integer-reset, and
    /// some thousands of states suffice to find it, no run has fewer visible actions.
    pub fn run_to(&self, condition: &Expr, budget: &Budget) -> Answer<Option<Run>> {
        if self.model().is_some_and(|model| model.asks_for_lock(condition)) {
            return Ok(self.course_to(condition, budget)?.map(|course| course.run));
        }
        let found =
            self.meet(std::slice::from_ref(condition), Unproven::Timed, Outline::most_steps(budget), budget);
        meetings::whole_run(found, budget)
    }

    /// An accepted word; `None` means that the language is empty. If the system is integer-reset, no word has
    /// fewer visible actions. A search with zones may give that up for speed.
    pub fn accepted_word(&self, budget: &Budget) -> Answer<Option<Run>> {
        self.require_complements(budget)?;
        self.confirmed_word(None, budget)
    }

    /// A word that `self` accepts and `other` does not; `None` means that `self` refines it. It is sure to have
    /// the fewest visible actions only if both are integer-reset.
    pub fn word_outside(&self, other: &System, budget: &Budget) -> Answer<Option<Run>> {
        self.inclusion(other, budget).counterexample
    }

    /// A rejected word; `None` means that the language is universal. It is sure to have the fewest visible actions
    /// only if the system is integer-reset.
    pub fn rejected_word(&self, budget: &Budget) -> Answer<Option<Run>> {
        self.universality(budget).counterexample
    }
}

/// Only the integer-reset engine answers these. It refuses any other system by name.
impl System {
    /// `None` means deterministic.
    pub fn clash(&self, budget: &Budget) -> Answer<Option<Clash>> {
        determinism::clash(self, budget)
    }

    /// The regions that an automaton reaches. The cost depends on its one-clock form with the paper's
    /// ceilings, and not on the number of regions.
    pub fn regions(&self, budget: &Budget) -> Answer<Regions> {
        regions::regions(self, budget)
    }

    /// Like [`regions`](Self::regions), with no further search where the automaton's survey shows them.
    #[doc(hidden)]
    pub fn regions_after(&self, survey: &Survey, budget: &Budget) -> Answer<Regions> {
        regions::without_clocks(self, survey).map_or_else(|| self.regions(budget), Ok)
    }

    /// The reachable region graph of an automaton, as an automaton without clocks in which time passes
    /// on edges labelled `delay`. Each node counts as a state of the budget.
    pub fn region_graph(&self, budget: &Budget) -> Answer<Rewritten> {
        regions::region_graph(self, budget)
    }

    /// An automaton with the same language and alphabet.
    pub fn rewrite(&self, form: Form, options: &RewriteOptions, budget: &Budget) -> Answer<Rewritten> {
        rewrite::rewrite(self, form, options, budget)
    }

    /// The size of what [`System::rewrite`] returns, without naming its parts.
    pub fn size(&self, form: Form, options: &RewriteOptions, budget: &Budget) -> Answer<Size> {
        rewrite::size(self, form, options, budget)
    }
}
