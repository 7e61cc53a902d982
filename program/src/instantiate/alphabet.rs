//! Actions, and `alphabet` declarations.
//!
//! That of an automaton lists every action that an observer can see. That of a process lists the
//! actions on its edges other than channels, and those among them that no `sync` names are visible.

use std::collections::BTreeSet;

use irta_automata::{ActionId, Label, ProcessId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Builder;
use crate::findings::ProblemKind;
use crate::spelling::element_name;
use crate::symbol::Role;
use crate::tree::{Action, Expr, Name};

#[derive(Default)]
pub(super) struct Actions<'p> {
    ids: FxHashMap<String, ActionId>,
    /// By the process that declares them, or `None` for the automaton.
    declared: FxHashMap<Option<ProcessId>, BTreeSet<ActionId>>,
    /// On an edge of a process, or else visibly. Kept only if some alphabet is declared.
    used: Vec<(Option<ProcessId>, ActionId, &'p Action)>,
    pub(super) synchronised: FxHashSet<(ProcessId, ActionId)>,
}

impl<'p> Actions<'p> {
    pub(super) fn has_alphabet(&self) -> bool {
        !self.declared.is_empty()
    }

    /// For a channel, or the name of a sync.
    pub(super) fn note_visible(&mut self, label: Label, written: &'p Action) {
        self.note(None, label, written);
    }

    fn note(&mut self, process: Option<ProcessId>, label: Label, written: &'p Action) {
        if let Some(action) = label.filter(|_| self.has_alphabet()) {
            self.used.push((process, action, written));
        }
    }

    fn is_visible(&self, process: Option<ProcessId>, action: ActionId) -> bool {
        process.is_none_or(|process| !self.synchronised.contains(&(process, action)))
    }
}

impl<'p> Builder<'p> {
    pub(super) fn action_id(&mut self, name: &str) -> ActionId {
        if let Some(&action) = self.actions.ids.get(name) {
            return action;
        }
        let action = ActionId::new(self.model.actions.len());
        self.automaton_mut().actions.push(name.to_owned());
        self.actions.ids.insert(name.to_owned(), action);
        action
    }

    /// An action that is no channel. `enter[1]` is `enter_1`.
    pub(super) fn label(&mut self, action: &'p Action, role: Role) -> Option<Label> {
        let Some(name) = &action.name else { return Some(None) };
        let name = &Name { text: self.action_named(name, role)?, span: name.span };
        self.spend_on_details(name.text.len() as u64, name.span)?;
        if action.indices.is_empty() {
            return Some(Some(self.action_id(&name.text)));
        }
        let (flat, known) = (self.flat_name(name, &action.indices)?, self.model.actions.len());
        let id = self.action_id(&flat);
        self.origins.indexed_actions.extend((id.index() == known).then(|| (name.text.clone(), flat)));
        Some(Some(id))
    }

    pub(super) fn flat_name(&mut self, name: &Name, indices: &'p [Expr]) -> Option<String> {
        let indices: Vec<Option<i64>> = indices.iter().map(|index| self.constant(index)).collect();
        Some(element_name(&name.text, &indices.into_iter().collect::<Option<Vec<_>>>()?))
    }

    /// Like [`label`](Self::label), where a channel would have to say whether it sends or receives.
    pub(super) fn plain_label(&mut self, action: &'p Action) -> Option<Label> {
        let is_channel = action.name.as_ref().is_some_and(|name| self.channel_named(name).is_some());
        let label = if is_channel { None } else { self.label(action, Role::Read)? };
        if is_channel || label.is_some_and(|it| self.channels.names.contains(&self.model.actions[it.index()]))
        {
            let message =
                format!("`{action}` is a channel: an edge sends on it with `!`, or receives with `?`");
            return self.report.mistyped(action.span, message);
        }
        Some(label)
    }

    pub(super) fn edge_label(&mut self, process: ProcessId, action: &'p Action) -> Option<Label> {
        let label = self.plain_label(action)?;
        self.actions.note(Some(process), label, action);
        Some(label)
    }

    pub(super) fn declare_alphabet(&mut self, actions: &'p [Action]) {
        for action in actions {
            let ids = self.listed_actions(action).unwrap_or_default();
            self.actions.declared.entry(self.owner()).or_default().extend(ids);
        }
    }

    /// The name of an array of channels stands for all its cells.
    fn listed_actions(&mut self, action: &'p Action) -> Option<Vec<ActionId>> {
        let name = action.name.as_ref()?;
        let Some(object) = self.channel_named(name) else {
            return self.label(action, Role::Declaration).map(Vec::from_iter);
        };
        let object = self.indexed_channel(Some(object), action, name)?.settled();
        if !object.indices.is_empty() {
            return self.report.mistyped(action.span, "these indices must be constant and within the array");
        }
        self.spend(object.ty.cells().into(), action.span)?;
        Some(self.channel_cells(&object).iter().map(|cell| self.action_id(cell)).collect())
    }

    pub(super) fn check_alphabets(&mut self) {
        let uses = &self.actions;
        // Arguments may decide an index, and which processes a `sync` names.
        let is_certain = |written: &Action| {
            !self.names.is_open || (written.indices.is_empty() && self.names.families.is_empty())
        };
        for &(process, action, written) in uses.used.iter().filter(|used| is_certain(used.2)) {
            let own = process.and_then(|_| uses.declared.get(&process));
            let outer = uses.declared.get(&None).filter(|_| uses.is_visible(process, action));
            if let Some(alphabet) = own.into_iter().chain(outer).find(|alphabet| !alphabet.contains(&action))
            {
                let is_bare = written.indices.is_empty() && written.direction.is_none();
                let candidates =
                    alphabet.iter().filter(|_| is_bare).map(|it| &*self.model.actions[it.index()]);
                let name =
                    Name { text: self.model.actions[action.index()].as_str().into(), span: written.span };
                let message = format!("the action `{}` is not in the alphabet", name.text);
                self.report.misspelled(ProblemKind::UnknownName, message, &name, candidates);
            }
        }
        let visible = uses.declared.iter().flat_map(|(&owner, actions)| {
            actions.iter().copied().filter(move |&action| uses.is_visible(owner, action))
        });
        let visible: BTreeSet<ActionId> = visible.collect();
        self.automaton_mut().declared_alphabet = visible.into_iter().collect();
    }
}
