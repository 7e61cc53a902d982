//! Runs that end in a state of interest: `reaches`, `avoids` and `is deterministic`.

use irta_automata::{CourseEnding, EdgeRef, Involved, Simulator, Transition};

use super::{Hearing, Marks, Shown};
use crate::facts::provenance::Shows;
use crate::lowering::Condition;
use crate::results::prose::action_name;

impl Hearing<'_, '_> {
    pub(super) fn meeting(&self, Condition { expr, model }: &Condition) -> Option<Shown> {
        let (observer, state) = (Simulator::of(model, self.budget), &self.player.state);
        observer.holds(state, expr).ok()?.then_some(())?;
        let remark = if *self.case.shows == Shows::Truth { "reached" } else { "the forbidden state" };
        let mut marks =
            self.marks(self.end(), state, &observer.reasons(state, expr).ok()?, remark.to_owned());
        let lock = self.player.simulator.lock(state).ok()?.filter(|_| model.asks_for_lock(expr));
        let what = match (lock, self.described(&marks, state)) {
            (Some(CourseEnding::Timelock), _) => {
                "no step is possible, now or later, and time stops".to_owned()
            }
            (Some(_), _) => "no step is possible, now or later".to_owned(),
            (None, parts) if parts.is_empty() => "the condition holds".to_owned(),
            (None, parts) => parts,
        };
        if lock.is_some() {
            // The run's ending says it.
            marks.remark.clear();
        }
        // Where the condition names no process, the whole step is to blame.
        let is_marked = |edge: &EdgeRef| marks.locations.iter().any(|at| at.process == edge.process);
        let last = self.marks_of_move(self.end(), String::new()).edges.into_iter();
        marks.edges = last.filter(|edge| marks.locations.is_empty() || is_marked(edge)).collect();
        Some(Shown::new(format!("at time {}, {what}", state.time()), marks))
    }

    pub(super) fn condition_fault(&self, Condition { expr, model }: &Condition) -> Option<Shown> {
        let (observer, state) = (Simulator::of(model, self.budget), &self.player.state);
        let cause = self.player.names.retitled(&observer.condition_fault(state, expr).ok()??);
        let remark = "the condition has no value".to_owned();
        let marks = self.marks(self.end(), state, &observer.reasons(state, expr).ok()?, remark);
        Some(Shown::new(format!("at time {}, the condition goes wrong: {cause}", state.time()), marks))
    }

    pub(super) fn clash(&self) -> Option<Shown> {
        let (Shows::Failure(blamed), state) = (self.case.shows, &self.player.state) else { return None };
        let mut rivals = self.player.simulator.enabled(state).ok()?;
        rivals.retain(|step| step.edges.iter().all(|edge| blamed.contains(edge)));
        let has_rival =
            |step: &&Transition| rivals.iter().any(|it| it.label == step.label && it.target != step.target);
        let remark = match rivals.iter().find(has_rival).or(rivals.iter().find(|it| it.label.is_some())) {
            Some(step) => {
                format!(
                    "`{}` can lead to two different states",
                    action_name(&self.player.names.written, step.label)
                )
            }
            None => rivals.first().map(|_| "a `tau` step is possible but not forced".to_owned())?,
        };
        let edges = Vec::from_iter(rivals.into_iter().flat_map(|step| step.edges));
        let involved =
            Involved { processes: edges.iter().map(|it| it.process).collect(), ..Involved::default() };
        let message = format!("at time {}, {remark}", state.time());
        Some(Shown::new(message, Marks { edges, ..self.marks(self.end(), state, &involved, remark) }))
    }
}
