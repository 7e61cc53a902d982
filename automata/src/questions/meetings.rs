//! Which states an automaton reaches, for several conditions in one search.

use super::engine::{self, Unproven};
use super::paced_walk::PacedWalk;
use crate::goals::Goals;
use crate::{Answer, Budget, Expr, Means, Meetings, NoAnswer, Run, System};

impl System {
    /// Looks for a state that meets the first condition, and answers the others where that takes no further search.
    /// None may ask for a deadlock or a timelock. A run of more than `max_steps` may come in outline.
    #[doc(hidden)]
    pub fn meet(&self, conditions: &[Expr], promise: Unproven, max_steps: u64, budget: &Budget) -> Meetings {
        let mut found = Meetings::open(conditions.len());
        if conditions.is_empty() {
            return found;
        }
        let goals = Goals { conditions, aim: &|resolved| resolved, max_steps };
        let mut walk = PacedWalk::new(self, goals, budget);
        let search =
            |()| engine::meet(self, promise, goals, &mut found, &mut |it| walk.keep_pace(it), budget);
        let halt = budget.check_deadline().and_then(search);
        if found.answers[0].is_none() {
            let is_refused = matches!(halt, Err(NoAnswer::Unsupported(_)));
            found.answers[0] = match (!is_refused).then(|| walk.finish()).flatten() {
                Some(outline) => {
                    found.means = Means::Walk;
                    Some(Ok(Some(outline)))
                }
                None => halt.err().map(Err),
            };
        }
        found
    }
}

/// The run to the first condition, with every step.
pub(super) fn whole_run(found: Meetings, budget: &Budget) -> Answer<Option<Run>> {
    found.into_first()?.map(|outline| outline.into_whole(budget)).transpose()
}
