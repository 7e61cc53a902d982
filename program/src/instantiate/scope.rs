//! The tables of names.
//!
//! Constants, types, variables, clocks, channels and functions share one table in each scope, and an inner
//! name hides an outer one. Locations, processes and actions each have a namespace of their own.

use std::sync::Arc;

use irta_automata::{LocationId, ProcessId};
use rustc_hash::FxHashMap;

use super::Builder;
use super::functions::Signature;
use super::memory::Cells;
use super::objects::Object;
use super::parameters::ActionParameter;
use crate::findings::Voice;
use crate::globals::Global;
use crate::origins::{Declaration, DeclarationKind, Part};
use crate::symbol::{DeclarationId, Role, Symbol};
use crate::tree::{Name, SmolStr, Span};
use crate::types::Type;

/// The most parameters, local variables and bound names that are visible at once.
const MAX_LOCALS: usize = 1_000;

/// 0 for the automaton or the file, and one more than its id for a process.
pub(super) type ScopeId = usize;

#[derive(Clone, Debug)]
pub(super) enum Binding {
    Number(i64),
    Object(Object),
    Type(Type),
    Function(Arc<Signature>),
}

#[derive(Clone, Debug)]
pub(super) enum State {
    /// An index into `Builder::pending`. A declaration is worked out when it is first needed.
    Pending(usize),
    /// It is being worked out, so a use of it now closes a cycle.
    Open(usize),
    Known(Binding),
    Broken,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) symbol: Symbol,
    pub(super) name: Span,
    pub(super) state: State,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub(super) entries: FxHashMap<SmolStr, Entry>,
    /// Also for the scope of an automaton without processes.
    pub(super) process: Option<ProcessId>,
    pub(super) voice: Voice,
}

/// The processes that one declaration makes.
#[derive(Clone, Debug)]
pub(super) struct Family {
    pub(super) declaration: DeclarationId,
    /// By the values of the parameters.
    pub(super) members: FxHashMap<Vec<i64>, ProcessId>,
    pub(super) parameters: usize,
    /// Another declaration instantiates it.
    pub(super) is_template: bool,
    /// Its heading has a syntax error.
    pub(super) is_broken: bool,
}

/// What an automaton declares.
#[derive(Clone, Debug)]
pub(super) struct Names {
    pub(super) scopes: Vec<Scope>,
    pub(super) families: FxHashMap<SmolStr, Family>,
    /// The members of families with parameters, by their flat names, each with its family's name.
    pub(super) aliases: FxHashMap<SmolStr, (ProcessId, SmolStr)>,
    /// By process.
    pub(super) locations: Vec<FxHashMap<SmolStr, (LocationId, DeclarationId)>>,
    pub(super) cells: Cells,
    pub(super) action_parameters: FxHashMap<SmolStr, ActionParameter>,
    pub(super) has_parameters: bool,
    /// Those have no arguments.
    pub(super) is_open: bool,
}

impl Default for Names {
    fn default() -> Names {
        Names {
            scopes: vec![Scope::default()],
            families: FxHashMap::default(),
            aliases: FxHashMap::default(),
            locations: Vec::new(),
            cells: Cells::default(),
            action_parameters: FxHashMap::default(),
            has_parameters: false,
            is_open: false,
        }
    }
}

impl Names {
    pub(super) fn scope(&self, scope: ScopeId) -> &Scope {
        &self.scopes[scope]
    }

    pub(super) fn process(&self, name: &str) -> Option<ProcessId> {
        let first = || self.families.get(name)?.members.values().min().copied();
        self.aliases.get(name).map(|alias| alias.0).or_else(first)
    }

    /// The names of a scope and of the automaton around it, in no particular order.
    pub(super) fn visible(&self, scope: ScopeId) -> impl Iterator<Item = (&str, &Entry)> {
        let scopes = [scope].into_iter().chain((scope != 0).then_some(0));
        scopes.flat_map(|scope| &self.scopes[scope].entries).map(|(name, entry)| (name.as_str(), entry))
    }
}

impl From<Option<Binding>> for State {
    fn from(binding: Option<Binding>) -> State {
        binding.map_or(State::Broken, State::Known)
    }
}

impl From<Global> for State {
    fn from(global: Global) -> State {
        State::Known(match global {
            Global::Number(value) => Binding::Number(value),
            Global::Table(table) => Binding::Object(Object::of_table(table)),
            Global::Type(ty) => Binding::Type(ty),
            Global::Broken => return State::Broken,
        })
    }
}

/// Where a name is declared, and where it can be used.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) item: Span,
    pub(super) visible: Span,
}

impl Builder<'_> {
    /// The same for every instance.
    pub(super) fn declaration(
        &mut self,
        name: &Name,
        kind: DeclarationKind,
        extent: Extent,
    ) -> DeclarationId {
        let declarations = &mut self.origins.declarations;
        *self.declaration_ids.entry(std::ptr::from_ref(name).addr()).or_insert_with(|| {
            declarations.push(Declaration {
                name: name.text.clone(),
                kind,
                name_span: name.span,
                span: extent.item,
                visible: extent.visible,
                ty: None,
                parts: Vec::new(),
            });
            DeclarationId(declarations.len() as u32 - 1)
        })
    }

    /// Notes a declaration and the occurrence of its name.
    pub(super) fn introduce(&mut self, name: &Name, kind: DeclarationKind, extent: Extent) -> Symbol {
        let declared = self.keeps_origins.then(|| self.declaration(name, kind, extent));
        let symbol = match (kind, declared) {
            (DeclarationKind::Channel, _) => Symbol::Action(name.text.clone()),
            (_, Some(id)) => Symbol::Declared(id),
            (DeclarationKind::Binder, None) => Symbol::Bound(name.span),
            (_, None) => Symbol::Global(name.text.clone()),
        };
        self.report.occurs(name.span, &symbol, Role::Declaration);
        symbol
    }

    pub(super) fn declaration_of(&self, name: &Name) -> Option<DeclarationId> {
        self.declaration_ids.get(&std::ptr::from_ref(name).addr()).copied()
    }

    /// Notes what an introduced name has become in this instance.
    pub(super) fn describe(&mut self, name: &Name, ty: Option<&Type>, parts: impl IntoIterator<Item = Part>) {
        if let Some(id) = self.declaration_of(name) {
            let declaration = &mut self.origins.declarations[id.0 as usize];
            declaration.ty = declaration.ty.take().or_else(|| ty.cloned());
            declaration.parts.extend(parts);
        }
    }

    /// Declares a name up to the end of the block, in which the locals from `first` on may not have it.
    pub(super) fn add_local(&mut self, name: &Name, symbol: Symbol, binding: Option<Binding>, first: usize) {
        let earlier = self.here.locals[first..].iter().find(|(other, _)| *other == name.text);
        if let Some((_, earlier)) = earlier {
            self.report.duplicate::<()>(&name.text, name.span, earlier.name);
        } else if self.here.locals.len() == MAX_LOCALS {
            let message = format!("at most {MAX_LOCALS} parameters and local names can be visible at once");
            self.report.exhaust::<()>(name.span, message);
        } else {
            self.here
                .locals
                .push((name.text.clone(), Entry { symbol, name: name.span, state: binding.into() }));
        }
    }

    /// What a bare name stands for here, short of a location. The inner `None` is for a broken declaration.
    pub(super) fn look_up(&mut self, name: &Name) -> Option<(Symbol, Option<Binding>)> {
        let local = self.here.locals.iter().rev().find(|(local, _)| *local == name.text);
        if let Some((_, entry)) = local {
            return Some(self.settle(entry.clone(), name));
        }
        let declared = self.look_up_in(self.here.scope, name).or_else(|| self.look_up_in(0, name));
        declared.or_else(|| {
            let state = self.globals.get(&name.text)?.into();
            Some(
                self.settle(
                    Entry { symbol: Symbol::Global(name.text.clone()), name: name.span, state },
                    name,
                ),
            )
        })
    }

    pub(super) fn look_up_in(&mut self, scope: ScopeId, name: &Name) -> Option<(Symbol, Option<Binding>)> {
        let entry = self.names.scope(scope).entries.get(&name.text)?.clone();
        Some(self.settle(entry, name))
    }

    fn settle(&mut self, entry: Entry, used: &Name) -> (Symbol, Option<Binding>) {
        let binding = match entry.state {
            State::Known(binding) => Some(binding),
            State::Broken => self.report.give_up(),
            State::Pending(index) => self.work_out(index),
            State::Open(index) => self.close_cycle(index, used),
        };
        (entry.symbol, binding)
    }

    /// Reports that no `what` has this name, and suggests one of those that `fits`, or of `others`.
    pub(super) fn unknown<T>(
        &mut self,
        what: &str,
        name: &Name,
        fits: fn(&Binding) -> bool,
        others: &[&str],
    ) -> Option<T> {
        if self.globals.is_incomplete() && what != "clock" && what != "stopwatch" {
            return self.report.give_up();
        }
        let is_fit = |state: &State| !matches!(state, State::Known(binding) if !fits(binding));
        let locals = self.here.locals.iter().map(|(name, entry)| (name.as_str(), entry));
        let declared = locals.chain(self.names.visible(self.here.scope));
        let declared = declared.filter(|(_, entry)| is_fit(&entry.state)).map(|(name, _)| name);
        let globals = self.globals;
        let of_file = std::iter::once_with(|| globals.names()).flatten();
        let of_file = of_file.filter(|name| globals.get(name).is_some_and(|global| is_fit(&global.into())));
        self.report.unknown(what, name, declared.chain(of_file).chain(others.iter().copied()))
    }
}

pub(super) fn keys<T>(table: &FxHashMap<SmolStr, T>) -> impl Iterator<Item = &str> {
    table.keys().map(SmolStr::as_str)
}
