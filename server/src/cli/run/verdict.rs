//! Feeding actions to a model, and saying what came of it.

use std::ops::Bound;

use irta_automata::{Answer, Budget, Monitor, System, Time};

use crate::cli::outcome::{Failure, Outcome, Status};
use crate::cli::output::{self, counted};
use crate::cli::project::Project;

const MAX_EXPECTATIONS: usize = 12;

pub(super) struct Judge<'a> {
    project: &'a Project,
    automaton: &'a str,
    alphabet: Vec<String>,
    monitor: Monitor<'a>,
    actions: u64,
    latest: Time,
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        project: &'a Project,
        automaton: &'a str,
        system: &'a System,
        budget: &Budget<'a>,
    ) -> Answer<Judge<'a>> {
        let monitor = system.monitor(budget)?;
        Ok(Judge { project, automaton, alphabet: system.alphabet(), monitor, actions: 0, latest: Time::ZERO })
    }

    pub(super) fn automaton(&self) -> &str {
        self.automaton
    }

    pub(super) fn alphabet(&self) -> &[String] {
        &self.alphabet
    }

    pub(super) fn has_read_nothing(&self) -> bool {
        self.actions == 0
    }

    /// False if the model cannot accept after this action.
    #[inline]
    pub(super) fn step(&mut self, action: usize, time: Time) -> Answer<bool> {
        let taken = self.monitor.step(action, time)?;
        if taken {
            self.actions += 1;
            self.latest = time;
        }
        Ok(taken)
    }

    /// Reports the action that `step` refused.
    pub(super) fn refuse(mut self, place: &str, action: usize, time: Time, notes: &[String]) -> Outcome {
        self.rule_out_faults()?;
        let (automaton, action) = (self.automaton, &self.alphabet[action]);
        let mut text =
            format!("rejected at {place}: `{automaton}` cannot accept after `{action}` at {time}\n");
        text += &self.expected(Some(time));
        if !self.monitor.looks_ahead() {
            text +=
                "  this is the first impossible action; acceptance may have been out of reach before it\n";
        }
        report(text, notes, Status::Faulty)
    }

    /// Reports on a word whose every action was taken.
    pub(super) fn conclude(&mut self, notes: &[String]) -> Outcome {
        let word = match self.actions {
            0 => "the empty word".to_owned(),
            count => format!("{} up to time {}", counted(count, "action"), self.latest),
        };
        let accepted = self.monitor.is_accepting()?;
        self.rule_out_faults()?;
        if accepted {
            return report(format!("accepted: {word}\n"), notes, Status::Fine);
        }
        let text =
            format!("rejected at the end: after {word}, `{}` is not in an accepting state\n", self.automaton);
        report(text + &self.expected(None), notes, Status::Faulty)
    }

    /// A warning if the model cannot wait from the last action until the log's last row.
    pub(super) fn overrun(&mut self, row: u64, time: Time) -> Option<String> {
        let (automaton, goes_on) = (self.automaton, format!("the log goes on to time {time} in row {row}"));
        if time <= self.latest {
            return None;
        }
        let limit = match self.monitor.deadline_before(time) {
            Ok(None | Some(Bound::Unbounded)) => return None,
            Ok(Some(Bound::Included(deadline))) => format!("past {deadline}"),
            Ok(Some(Bound::Excluded(deadline))) => format!("until {deadline}"),
            Err(reason) => {
                return Some(format!(
                    "{goes_on}, and whether `{automaton}` can wait that long is undecided, because {reason}"
                ));
            }
        };
        let warning = format!(
            "{goes_on}, but `{automaton}` cannot wait {limit}; the verdict covers only the time up to the last action\n"
        );
        Some(warning + self.expected(Some(time)).trim_end())
    }

    /// A long word can lead to a fault that the search before the first action did not reach.
    fn rule_out_faults(&self) -> Result<(), Failure> {
        if !self.monitor.met_fault() {
            return Ok(());
        }
        let Project { analysis, path, .. } = self.project;
        self.project.answer(analysis.stays_in_range(path, self.automaton))
    }

    /// The verdict stands even where the budget does not stretch to this.
    fn expected(&mut self, refused: Option<Time>) -> String {
        let expectations = match self.monitor.expected(refused) {
            Ok(expectations) => expectations,
            Err(reason) => return format!("  what it expected is undecided, because {reason}\n"),
        };
        let mut shown: Vec<String> =
            expectations.iter().take(MAX_EXPECTATIONS).map(ToString::to_string).collect();
        match expectations.len() {
            0 => shown.push("no further action".to_owned()),
            count if count > MAX_EXPECTATIONS => {
                shown.push(format!("one of {} more", count - MAX_EXPECTATIONS))
            }
            _ => {}
        }
        format!("  expected {}\n", shown.join("\n        or "))
    }
}

fn report(mut text: String, notes: &[String], status: Status) -> Result<Status, Failure> {
    text.extend(notes.iter().map(|note| format!("  {note}\n")));
    output::print(text).map(|()| status)
}
