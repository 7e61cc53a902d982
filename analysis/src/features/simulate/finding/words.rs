//! Runs that matter for their word: `accepts`, `rejects`, `is empty`, `is universal`, and specifications.

use irta_automata::{Breach, Involved, ProcessId, Run};

use super::specification::Reads;
use super::{Hearing, Marks, Shown};
use crate::facts;
use crate::facts::counterexample::{Reading, read};
use crate::lowering::Operation;
use crate::results::prose::abridged;

impl<'db> Hearing<'_, 'db> {
    pub(super) fn acceptance(&self, word: &Run) -> Option<Shown> {
        self.is_accepted(word).then_some(())?;
        let message = format!("`{}` accepts {}", self.title(), self.quoted_word(word));
        Some(Shown::new(message, self.marks_at_the_end("the word is accepted".to_owned())))
    }

    pub(super) fn rejection(&self, word: &Run) -> Option<Shown> {
        is_same_word(word, &self.case.evidence.run).then_some(())?;
        let (objection, refused_after) = self.objection(self.case.subject, word)?;
        let message = format!("`{}` rejects {}: {objection}", self.title(), self.quoted_word(word));
        let marks = match refused_after.and_then(|count| self.position_of_action(count)) {
            Some(position) => self.marks_of_move(position, objection),
            None => self.marks_at_the_end(objection),
        };
        Some(Shown::new(message, marks))
    }

    /// A word with a foreign action does not count against `is universal`.
    pub(super) fn rejection_within_alphabet(&self) -> Option<Shown> {
        let (word, alphabet) =
            (&self.case.evidence.run, facts::system(self.case.db, self.case.subject).ok()?.alphabet());
        word.steps
            .iter()
            .flat_map(|step| &step.action)
            .all(|it| alphabet.contains(it))
            .then(|| self.rejection(word))?
    }

    /// The subject accepts the word, and the specification does not.
    pub(super) fn excess(&self, specification: &Operation<'db>) -> Option<Shown> {
        let word = &self.player.run;
        self.is_accepted(word).then_some(())?;
        let (objection, refused_after) = self.objection(specification, word)?;
        let other = specification.title(self.case.db);
        let message =
            format!("`{}` accepts this run's word, but `{other}` does not: {objection}", self.title());
        let remark = format!("`{other}`: {objection}");
        let marks = match refused_after {
            Some(count) => self.marks_of_move(self.position_of_action(count)?, remark),
            None => self.marks_at_the_end(remark),
        };
        let specification = Some(self.specification(specification, Reads::Word));
        Some(Shown { specification, ..Shown::new(message, marks) })
    }

    pub(super) fn breach(&self, requirement: &Operation<'db>) -> Option<Shown> {
        let (db, run) = (self.case.db, &self.player.run);
        let system = facts::system(db, requirement).ok()?.as_requirement().ok()?;
        if !self.case.is_unchanged {
            // The requirement lacks a run, which a step that goes out of range can cause.
            facts::sound(db, requirement).ok()?;
        }
        let (before, breach) = system.first_breach(run, self.budget).ok()??;
        let step = self.player.step_positions().nth(before);
        let (other, how) = (requirement.title(db), self.player.names.retitled(&breach.to_string()));
        let remark = format!("`{other}`: {how}");
        let marks = match breach {
            Breach::NoRun => self.marks_of_move(0, remark),
            Breach::Refused { .. } => self.marks_of_move(step?, remark),
            Breach::Missed(_) => {
                let position = step.map_or(self.end(), |it| it - 1);
                self.marks(position, &self.player.state_at(position)?, &self.everyone(), remark)
            }
        };
        let specification = Some(self.specification(requirement, Reads::Behaviour(&system.alphabet())));
        Some(Shown {
            specification,
            ..Shown::new(format!("`{}` breaks `{other}`: {how}", self.title()), marks)
        })
    }

    fn is_accepted(&self, word: &Run) -> bool {
        let Hearing { case, player, .. } = self;
        // An operation may accept because a run is missing.
        let is_sound = || {
            case.is_unchanged
                || case.subject.automaton(case.db).is_some()
                || facts::sound(case.db, case.subject).is_ok()
        };
        is_same_word(word, &player.run) && player.simulator.is_accepting(&player.state) && is_sound()
    }

    /// Why the side rejects the word, and after how many actions that is certain.
    fn objection(&self, side: &Operation<'db>, word: &Run) -> Option<(String, Option<usize>)> {
        let system = facts::system(self.case.db, side).ok()?;
        let Reading { objection, refused_after, met_fault } = read(&system, word, self.budget).ok()?;
        let objection = objection.filter(|_| self.case.is_unchanged || !met_fault)?;
        Some((self.player.names.retitled(&objection), refused_after))
    }

    /// The position after the visible step that has so many before it.
    fn position_of_action(&self, count: usize) -> Option<usize> {
        let steps = self.player.step_positions().zip(&self.player.run.steps);
        steps.filter(|(_, step)| step.action.is_some()).nth(count).map(|(position, _)| position)
    }

    fn marks_at_the_end(&self, remark: String) -> Marks {
        self.marks(self.end(), &self.player.state, &self.everyone(), remark)
    }

    fn everyone(&self) -> Involved {
        let processes = (0..self.player.names.flat.processes.len()).map(ProcessId::new).collect();
        Involved { processes, ..Involved::default() }
    }

    fn quoted_word(&self, run: &Run) -> String {
        let word = run.word();
        if word.steps.is_empty() {
            "the empty word".to_owned()
        } else {
            self.player.names.retitled(&abridged(&word))
        }
    }
}

fn is_same_word(one: &Run, other: &Run) -> bool {
    let events =
        |run: &Run| Vec::from_iter(run.word().steps.into_iter().map(|step| (step.action, step.time)));
    events(one) == events(other)
}
