//! The processes that share one body, and how a message names some of them.

use irta_automata::ProcessId;
use irta_program::{Origins, listed};

pub(super) struct Family<'o> {
    origins: &'o Origins,
    pub(super) members: Vec<ProcessId>,
}

impl<'o> Family<'o> {
    pub(super) fn of(origins: &'o Origins, member: ProcessId) -> Family<'o> {
        let body = origins.processes[member.index()].declaration;
        let members = (0..origins.processes.len()).filter(|&it| origins.processes[it].declaration == body);
        Family { origins, members: members.map(ProcessId::new).collect() }
    }

    pub(super) fn is_single(&self) -> bool {
        self.members.len() == 1
    }

    pub(super) fn template(&self) -> &'o str {
        &self.origins.processes[self.members[0].index()].template
    }

    /// "`Worker(1)` and `Worker(2)`"
    pub(super) fn titles(&self, some: &[ProcessId]) -> String {
        listed(&Vec::from_iter(some.iter().map(|it| &self.origins.processes[it.index()].title)))
    }

    /// Their titles or, for all of several, "every `Worker`" where the quantifier is "every".
    pub(super) fn naming(&self, some: &[ProcessId], quantifier: &str) -> String {
        if some.len() == self.members.len() && !self.is_single() {
            format!("{quantifier} `{}`", self.template())
        } else {
            self.titles(some)
        }
    }

    /// " in `Worker(1)`", and nothing where there is no other instance.
    pub(super) fn within(&self, some: &[ProcessId], quantifier: &str) -> String {
        if self.is_single() { String::new() } else { format!(" in {}", self.naming(some, quantifier)) }
    }

    /// What follows a message whose details are those of `example`, and that holds for `all`.
    pub(super) fn aside(&self, example: ProcessId, all: impl IntoIterator<Item = ProcessId>) -> String {
        if self.is_single() {
            return String::new();
        }
        let mut others: Vec<ProcessId> = all.into_iter().filter(|&it| it != example).collect();
        others.sort_unstable();
        others.dedup();
        let likewise = match others.len() {
            0 => String::new(),
            count if count > 1 && count + 1 == self.members.len() => {
                format!(", and likewise in every other `{}`", self.template())
            }
            _ => format!(", and likewise in {}", self.titles(&others)),
        };
        format!(" (in {}{likewise})", self.titles(&[example]))
    }
}
