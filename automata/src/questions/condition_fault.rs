//! Where evaluating a condition goes wrong, and how a run gets there.

use std::cell::RefCell;

use super::engine::{self, Unproven};
use super::meetings::whole_run;
use crate::fault::Cause;
use crate::goals::Goals;
use crate::model::routines::Site;
use crate::network::{Formula, Resolved};
use crate::{Answer, Budget, Expr, Meetings, NoAnswer, Outline, Run, System};

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConditionFault {
    /// A clause, as [`Fault::describe`](crate::Fault::describe) gives one.
    pub cause: String,
    pub site: Option<Site>,
    pub run: Run,
}

impl System {
    /// A reachable state in which the condition has no value, if there is one.
    #[doc(hidden)]
    pub fn condition_fault(&self, condition: &Expr, budget: &Budget) -> Answer<Option<ConditionFault>> {
        if self.model().is_some_and(|model| model.asks_for_lock(condition)) {
            return Err(NoAnswer::Unsupported("a fault is not traced in a condition on deadlocks".into()));
        }
        let search = |is_wanted: &dyn Fn(Cause) -> bool| {
            let aim = |resolved: Resolved| {
                let wanted = resolved.fault.filter(|&(_, cause)| is_wanted(cause));
                Resolved { holds: wanted.map_or(Formula::Constant(false), |(when, _)| when), fault: None }
            };
            let (conditions, max_steps) = (std::slice::from_ref(condition), Outline::most_steps(budget));
            let (goals, mut found) = (Goals { conditions, aim: &aim, max_steps }, Meetings::open(1));
            engine::meet(self, Unproven::Timed, goals, &mut found, &mut |_| Ok(true), budget)?;
            whole_run(found, budget)
        };
        let seen = RefCell::new(Vec::new());
        let any = search(&|cause| {
            seen.borrow_mut().push(cause);
            true
        })?;
        let Some(any) = any else { return Ok(None) };
        // The search also saw causes at clock values that no run has. Most often the last one ended it.
        let mut seen = seen.into_inner();
        let is_certain = seen.iter().all(|cause| *cause == seen[0]);
        while let Some(cause) = seen.pop() {
            let run = if is_certain { Some(any.clone()) } else { search(&|other| other == cause)? };
            if let Some(run) = run {
                let site = cause.origin.and_then(|origin| origin.site);
                let cause = cause.describe_within(self.body()?.0.view(), None);
                return Ok(Some(ConditionFault { cause, site, run }));
            }
            seen.retain(|other| *other != cause);
        }
        Ok(None)
    }
}
