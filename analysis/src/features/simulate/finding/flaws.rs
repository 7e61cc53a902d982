//! The runs of diagnostics: a step that goes out of range, a broken promise, a timelock.

use std::ops::Bound;

use irta_automata::{ClockId, CourseEnding, EdgeRef, Involved, Time};

use super::{Hearing, MAX_TITLE_CHARS, Marks, Shown};
use crate::facts::provenance::Flaw;
use crate::features::checks::fault_range;
use crate::features::written::one_line;
use crate::inputs::items::Definition;
use crate::lowering::source_map;
use crate::results::prose::{action_name, listed, shortened};
use crate::{Code, FileRange, TextRange};

impl<'db> Hearing<'_, 'db> {
    pub(super) fn flaw(&self, flaw: Flaw) -> Option<Shown> {
        let db = self.case.db;
        let owner = self.case.subject.automaton(db)?;
        let (code, range, shown) = match flaw {
            Flaw::OutOfRange => self.fault(owner),
            Flaw::BrokenPromise => self.broken_promise(owner),
            Flaw::Timelock => self.timelock(owner),
        }?;
        let text = one_line(&owner.fragment(db).root(), range.checked_sub(owner.range(db).start())?);
        let source = FileRange { path: owner.file(db).path(db).clone(), range };
        Some(Shown { culprit: Some((code, shortened(&text, MAX_TITLE_CHARS), source)), ..shown })
    }

    /// The witness ends with the step that goes wrong, which is never taken.
    fn fault(&self, owner: Definition<'db>) -> Option<(Code, TextRange, Shown)> {
        let (player, last) = (self.player, self.case.evidence.run.steps.last()?);
        let (model, state) = (&player.names.written, &player.state);
        let enabled = player.simulator.enabled(state).ok()?.into_iter();
        let action = last.action.as_deref().unwrap_or("tau");
        let faulty =
            enabled.filter(|it| it.target.is_err() && action_name(&player.names.flat, it.label) == action);
        let step = faulty.min_by_key(|it| it.edges != last.edges)?;
        let fault = step.target.err()?;
        let remark = format!("`{}` goes wrong: {}", action_name(model, step.label), fault.describe_in(model));
        let message = format!("at time {}, {remark}", state.time());
        let marks = self.marks(self.end(), state, &player.simulator.involved_in(state, &fault), remark);
        let shown = Shown::new(message, Marks { edges: step.edges, ..marks });
        Some((Code::OutOfRange, fault_range(self.case.db, owner, &fault), shown))
    }

    fn broken_promise(&self, owner: Definition<'db>) -> Option<(Code, TextRange, Shown)> {
        let (player, model) = (self.player, &self.player.names.written);
        let position = player.step_positions().last().filter(|_| !model.timed)?;
        let step = player.timeline[position - 1].written.as_ref().filter(|it| it.time.parts().1 != 1)?;
        let (before, after) = (player.state_at(position - 1)?, player.state_at(position)?);
        let is_switched = |&it: &ClockId| {
            player.simulator.is_stopped(&before, it) != player.simulator.is_stopped(&after, it)
        };
        let switched = (0..model.clocks.len()).map(ClockId::new).filter(is_switched);
        let switched = Vec::from_iter(switched.map(|it| model.clock_name(it)));
        let reset = Vec::from_iter(step.resets.iter().chain(step.sets.iter().map(|it| &it.0)).cloned());
        let names = |clocks: &[String]| {
            let verb = if clocks.len() == 1 { "is" } else { "are" };
            format!("{} {verb}", listed(clocks.iter().map(|name| format!("`{name}`")), "and"))
        };
        let (code, what, variables) = if !reset.is_empty() {
            (Code::NonIntegerReset, format!("{} reset", names(&reset)), reset)
        } else if !switched.is_empty() {
            (Code::NonIntegerRateChange, format!("{} started or stopped", names(&switched)), switched)
        } else {
            // Whether that breaks the promise depends on what follows.
            self.case
                .is_unchanged
                .then(|| (Code::NonIntegerReset, "an urgent state is entered".to_owned(), Vec::new()))?
        };
        let marks = self.marks_of_move(position, format!("{what} at {}", step.time));
        let source = |&edge: &EdgeRef| source_map(self.case.db, owner).edge(edge);
        let clause = marks.edges.iter().find_map(|it| source(it).reset_clause);
        let range = clause.or_else(|| Some(source(marks.edges.first()?).whole))?;
        let message = format!("{what} at time {}, between two integer instants", step.time);
        Some((code, range, Shown::new(message, Marks { variables, locations: Vec::new(), ..marks })))
    }

    fn timelock(&self, owner: Definition<'db>) -> Option<(Code, TextRange, Shown)> {
        let (db, simulator, state) = (self.case.db, &self.player.simulator, &self.player.state);
        simulator.lock(state).ok()?.filter(|&lock| lock == CourseEnding::Timelock)?;
        let (model, mut involved) = (&self.player.names.written, Involved::default());
        let (range, cause) = match simulator.time_stopper(state).ok()? {
            None => (owner.name_range(db), "an urgent sync or channel forbids waiting".to_owned()),
            Some(at) => {
                let (location, name) = (model.location(at), model.location_name(at));
                let cause = match simulator.longest_delay(state).ok()? {
                    _ if location.committed => format!("`{name}` is committed"),
                    _ if location.urgent => format!("`{name}` is urgent"),
                    Bound::Included(stay) | Bound::Excluded(stay) if stay > Time::ZERO => {
                        format!("the invariant of `{name}` runs out {stay} later")
                    }
                    _ => format!("the invariant of `{name}` has run out"),
                };
                involved = simulator.reasons(state, &location.invariant).ok()?;
                involved.processes.insert(at.process);
                (source_map(db, owner).location(at).declaration, cause)
            }
        };
        let message = format!("at time {}, no step is possible any more, and {cause}", state.time());
        Some((
            Code::Timelock,
            range,
            Shown::new(message, self.marks(self.end(), state, &involved, String::new())),
        ))
    }
}
