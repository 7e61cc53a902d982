//! `sync` lines.

use irta_automata::{ActionId, Participant, ProcessId, Synchronisation};
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::Builder;
use crate::lowering::symbol::Role;
use crate::{Code, Diagnostic};

/// For each action that a process has edges on, the first of their guards that tests a clock.
type Guards = FxHashMap<(ProcessId, ActionId), Option<TextRange>>;

impl Builder<'_> {
    pub(super) fn syncs(&mut self, syncs: &[ast::Sync]) {
        if syncs.is_empty() {
            return;
        }
        let mut guards = Guards::default();
        for (at, edge) in self.model.edges() {
            let Some(action) = edge.label else { continue };
            let source = &self.ranges.processes[at.process.index()].edges[at.index as usize];
            let first = guards.entry((at.process, action)).or_default();
            *first = first.or(source.guard.filter(|_| edge.guard.has_clocks()));
        }
        // A process may lack an edge only because that edge has an error.
        let complete = !self.findings.failed && self.is_intact();
        for sync in syncs {
            self.sync(sync, &guards, complete);
        }
    }

    fn sync(&mut self, sync: &ast::Sync, guards: &Guards, complete: bool) -> Option<()> {
        let mut intact = self.enter(sync);
        let name = sync.name()?;
        let label = self.label(&name, Role::Declaration);
        self.uses.note_sync(label, name);
        let urgent = sync.is_urgent();
        let mut participants = Vec::new();
        let mut seen = FxHashSet::default();
        for written in sync.participants() {
            let Some(participant) = self.participant(&written) else {
                intact = false;
                continue;
            };
            if !seen.insert(participant.process) {
                let message = "a process can take part in a sync only once";
                self.findings.error(Code::DuplicateName, written.range(), message);
                intact = false;
            }
            match guards.get(&(participant.process, participant.action)) {
                Some(&Some(guard)) if urgent => {
                    let message = "the edges of an `urgent sync` cannot test clocks";
                    let diagnostic = Diagnostic::new(Code::Type, written.range(), message);
                    self.findings.report(diagnostic.with_related(guard, "this guard tests a clock"));
                    intact = false;
                }
                None if complete => self.without_edge(&written, participant)?,
                _ => {}
            }
            participants.push(participant);
        }
        if intact {
            self.model.syncs.push(Synchronisation { label, urgent, participants });
        }
        Some(())
    }

    fn participant(&mut self, written: &ast::Participant) -> Option<Participant> {
        let process = self.scope(None).process(&written.process()?);
        let action = self.label(&written.action()?, Role::Read)?;
        self.uses.note_participant(process?, action);
        Some(Participant { process: process?, action, optional: written.is_optional() })
    }

    /// This is legal, but a misspelling here would let the intended edge fire alone.
    fn without_edge(&mut self, written: &ast::Participant, participant: Participant) -> Option<()> {
        let (process, action) = (written.process()?, written.action()?);
        let outcome = if participant.optional { "it never joins this sync" } else { "this sync never fires" };
        let message = format!("`{}` has no edge on `{}`, so {outcome}", process.text(), action.text());
        let labels =
            self.model.processes[participant.process.index()].edges.iter().filter_map(|edge| edge.label);
        let candidates = labels.map(|label| self.model.actions[label.index()].as_str());
        self.findings.misspelled(Code::DeadEdge, message, &action, candidates);
        Some(())
    }
}
