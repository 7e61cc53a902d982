//! `sync` lines.

use irta_automata::{ActionId, Participant, ProcessId, Synchronisation};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Builder;
use crate::findings::{Problem, ProblemKind};
use crate::symbol::Role;
use crate::tree::{self, Item, ItemKind, Span};

/// For each action that a process has edges on, the first of their guards that tests a clock.
type Guards = FxHashMap<(ProcessId, ActionId), Option<Span>>;

impl<'p> Builder<'p> {
    /// `is_broken` says that the automaton has a syntax error.
    pub(super) fn syncs(&mut self, items: &'p [Item], is_broken: bool) {
        if !items.iter().any(|item| matches!(item.kind, ItemKind::Sync(_))) {
            return;
        }
        let mut guards = Guards::default();
        for (at, edge) in self.model.edges() {
            let Some(action) = edge.label else { continue };
            let origin = &self.origins.processes[at.process.index()].edges[at.index as usize];
            let first = guards.entry((at.process, action)).or_default();
            *first = first.or(origin.guard.filter(|_| edge.guard.has_clocks()));
        }
        // A process may lack an edge only because that edge has an error.
        let is_complete = !self.report.findings.failed && !is_broken;
        for item in items {
            if let ItemKind::Sync(sync) = &item.kind {
                let is_intact = self.enter(item);
                let lowered = self.sync(sync, &guards, is_complete).filter(|_| is_intact);
                self.automaton_mut().syncs.extend(lowered);
            }
        }
    }

    fn sync(&mut self, sync: &'p tree::Sync, guards: &Guards, is_complete: bool) -> Option<Synchronisation> {
        let label = self.label(&sync.action, Role::Declaration);
        self.actions.note_visible(label.flatten(), &sync.action);
        let mut seen = FxHashSet::default();
        let checked = |written: &'p tree::Participant| {
            let participant = self.participant(written)?;
            if !seen.insert(participant.process) {
                let message = "a process can take part in a sync only once";
                return self.report.refuse(ProblemKind::DuplicateName, written.span, message);
            }
            match guards.get(&(participant.process, participant.action)) {
                Some(&Some(guard)) if sync.urgent => {
                    let message = "the edges of an `urgent sync` cannot test clocks";
                    let problem = Problem::new(ProblemKind::Type, written.span, message);
                    self.report.report(problem.with_related(guard, "this guard tests a clock"));
                    return None;
                }
                None if is_complete => self.without_edge(written, participant)?,
                _ => {}
            }
            Some(participant)
        };
        let participants: Vec<Option<Participant>> = sync.participants.iter().map(checked).collect();
        let participants = participants.into_iter().collect::<Option<_>>()?;
        Some(Synchronisation { label: label?, urgent: sync.urgent, participants })
    }

    fn participant(&mut self, written: &'p tree::Participant) -> Option<Participant> {
        let process = self.process(&written.process, &written.arguments, written.process.span);
        let action = self.plain_label(&written.action)??;
        self.actions.synchronised.insert((process?, action));
        Some(Participant { process: process?, action, optional: written.optional })
    }

    /// This is legal, but a misspelling here would let the intended edge fire alone.
    fn without_edge(&mut self, written: &tree::Participant, participant: Participant) -> Option<()> {
        let (process, actions) = (participant.process.index(), &self.model.actions);
        let outcome = if participant.optional { "it never joins this sync" } else { "this sync never fires" };
        let title = &self.origins.processes[process].title;
        let message =
            format!("`{title}` has no edge on `{}`, so {outcome}", actions[participant.action.index()]);
        let labels = self.model.processes[process].edges.iter().filter_map(|edge| edge.label);
        let candidates = labels.filter(|_| written.action.indices.is_empty()).map(|it| &*actions[it.index()]);
        self.report.misspelled(ProblemKind::DeadEdge, message, written.action.name.as_ref()?, candidates);
        Some(())
    }
}
