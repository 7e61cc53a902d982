//! `alphabet` declarations.
//!
//! That of an automaton lists every action that an observer can see. That of a process lists the
//! actions on its edges, and those among them that no `sync` names are visible.

use std::collections::BTreeSet;

use irta_automata::{ActionId, Label, ProcessId};
use irta_syntax::ast::{self, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::Builder;
use crate::Code;
use crate::lowering::symbol::Role;

#[derive(Default)]
pub(super) struct ActionUses {
    /// By the process that declares them, or `None` for the automaton.
    declared: FxHashMap<Option<ProcessId>, BTreeSet<ActionId>>,
    /// On an edge of a process, or as the name of a sync. Kept only if some alphabet is declared.
    used: Vec<(Option<ProcessId>, ActionId, Name)>,
    synchronised: FxHashSet<(ProcessId, ActionId)>,
}

impl ActionUses {
    pub(super) fn note_edge(&mut self, process: ProcessId, label: Label, name: Name) {
        self.note(Some(process), label, name);
    }

    pub(super) fn note_sync(&mut self, label: Label, name: Name) {
        self.note(None, label, name);
    }

    pub(super) fn note_participant(&mut self, process: ProcessId, action: ActionId) {
        self.synchronised.insert((process, action));
    }

    fn note(&mut self, process: Option<ProcessId>, label: Label, name: Name) {
        if let Some(action) = label.filter(|_| !self.declared.is_empty()) {
            self.used.push((process, action, name));
        }
    }

    fn is_visible(&self, process: Option<ProcessId>, action: ActionId) -> bool {
        process.is_none_or(|process| !self.synchronised.contains(&(process, action)))
    }
}

impl Builder<'_> {
    pub(super) fn declare_alphabet(&mut self, owner: Option<ProcessId>, alphabet: &ast::Alphabet) {
        for name in alphabet.names() {
            let action = self.label(&name, Role::Declaration);
            self.uses.declared.entry(owner).or_default().extend(action);
        }
    }

    pub(super) fn check_alphabets(&mut self) {
        let uses = &self.uses;
        for &(process, action, ref name) in &uses.used {
            let own = process.and_then(|_| uses.declared.get(&process));
            let outer = uses.declared.get(&None).filter(|_| uses.is_visible(process, action));
            if let Some(alphabet) = own.into_iter().chain(outer).find(|alphabet| !alphabet.contains(&action))
            {
                let candidates = alphabet.iter().map(|action| self.model.actions[action.index()].as_str());
                let message = format!("the action `{}` is not in the alphabet", name.text());
                self.findings.misspelled(Code::UnknownName, message, name, candidates);
            }
        }
        let visible: BTreeSet<ActionId> = uses
            .declared
            .iter()
            .flat_map(|(&owner, actions)| {
                actions.iter().copied().filter(move |&it| uses.is_visible(owner, it))
            })
            .collect();
        self.model.declared_alphabet = visible.into_iter().collect();
    }
}
