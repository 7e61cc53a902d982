//! Name resolution.
//!
//! A process's variable hides a shared one, which hides a constant. Locations, processes and actions
//! each have a namespace of their own.

use irta_automata::{Automaton, ClockId, IntId, LocationId, LocationRef, ProcessId};
use irta_syntax::ast::{self, Name};
use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::Findings;
use crate::inputs::items::Definition;
use crate::lowering::constants::Lookup;
use crate::lowering::symbol::{Role, Symbol};
use crate::{Code, Diagnostic, TextEdit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Clock(ClockId),
    Int(IntId),
}

/// The names that an automaton declares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    pub(super) processes: FxHashMap<String, ProcessId>,
    pub(super) shared: FxHashMap<String, Variable>,
    /// By process.
    pub(super) variables: Vec<FxHashMap<String, Variable>>,
    /// By process.
    pub(super) locations: Vec<FxHashMap<String, LocationId>>,
}

impl Names {
    pub(crate) fn process(&self, name: &str) -> Option<ProcessId> {
        self.processes.get(name).copied()
    }

    pub(super) fn has_variable(&self, name: &str) -> bool {
        self.variables.iter().chain([&self.shared]).any(|variables| variables.contains_key(name))
    }

    pub(super) fn declared_by(&self, owner: Option<ProcessId>) -> &FxHashMap<String, Variable> {
        owner.map_or(&self.shared, |process| &self.variables[process.index()])
    }
}

/// A place within an automaton.
#[derive(Clone, Copy)]
pub(super) struct Inside<'a, 'db> {
    pub(super) definition: Definition<'db>,
    pub(super) model: &'a Automaton,
    pub(super) names: &'a Names,
    pub(super) process: Option<ProcessId>,
    /// This is the condition of an assertion, which may name locations.
    pub(super) observing: bool,
}

pub(crate) struct Scope<'a, 'db> {
    constants: Lookup<'a>,
    pub(super) inside: Option<Inside<'a, 'db>>,
    pub(super) findings: &'a mut Findings<'db>,
    /// How often a clock has been read.
    pub(super) clock_reads: usize,
    /// How many chains of comparisons, such as `1 < x < 2`, have been lowered.
    pub(super) chains: usize,
    /// Whether this is inside a bound that stays as it is spelled.
    pub(super) spells: bool,
    /// The first arithmetic on constants that has no value.
    pub(super) undefined: Option<(TextRange, &'static str)>,
}

/// What a name in an expression stands for.
pub(super) enum Meaning {
    Constant(i64),
    Variable(Variable),
    Location(LocationRef),
}

impl<'a, 'db> Scope<'a, 'db> {
    pub(crate) fn of_file(constants: Lookup<'a>, findings: &'a mut Findings<'db>) -> Self {
        Scope { constants, inside: None, findings, clock_reads: 0, chains: 0, spells: false, undefined: None }
    }

    pub(super) fn within(self, inside: Inside<'a, 'db>) -> Self {
        Scope { inside: Some(inside), ..self }
    }

    /// The variable that a bare name stands for here.
    pub(super) fn variable(&self, name: &str) -> Option<Variable> {
        let Inside { names, process, .. } = self.inside?;
        names.declared_by(process).get(name).or_else(|| names.shared.get(name)).copied()
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = (&'a str, Variable)> + use<'a, 'db> {
        let tables =
            self.inside.map(|inside| [inside.names.declared_by(inside.process), &inside.names.shared]);
        tables.into_iter().flatten().flatten().map(|(name, &variable)| (name.as_str(), variable))
    }

    pub(super) fn note_variable(&mut self, name: &Name, variable: Variable, role: Role) {
        if let Some(inside) = self.inside {
            self.findings.occurs(name, variable.symbol(inside.definition), role);
        }
    }

    pub(super) fn process(&mut self, name: &Name) -> Option<ProcessId> {
        let names = self.inside.map(|inside| inside.names);
        let Some((inside, process)) = self.inside.zip(names.and_then(|names| names.process(name.text())))
        else {
            return self.findings.unknown(
                "process",
                name,
                names.into_iter().flat_map(|it| keys(&it.processes)),
            );
        };
        self.findings.occurs(name, Symbol::Process(inside.definition, process), Role::Read);
        Some(process)
    }

    pub(super) fn location(&mut self, process: ProcessId, name: &Name) -> Option<LocationRef> {
        let inside = self.inside?;
        let locations = &inside.names.locations[process.index()];
        let Some(&location) = locations.get(name.text()) else {
            return self.findings.unknown("location", name, keys(locations));
        };
        let location = LocationRef { process, location };
        self.findings.occurs(name, Symbol::Location(inside.definition, location), Role::Read);
        Some(location)
    }

    /// Where a location and a variable share the name, a truth value is the location.
    pub(super) fn resolve(
        &mut self,
        reference: &ast::Reference,
        as_truth: bool,
        role: Role,
    ) -> Option<Meaning> {
        let (qualifier, name) = reference.path();
        let owner = match qualifier {
            Some(qualifier) => Some(self.process(&qualifier)?),
            None => None,
        };
        let name = name?;
        let variable = match owner {
            Some(_) => self.inside?.names.declared_by(owner).get(name.text()).copied(),
            None => self.variable(name.text()),
        };
        let constant =
            if owner.is_none() && variable.is_none() { self.constants.get(name.text()) } else { None };
        let preferred = as_truth && reference.index().is_none() && self.inside.is_some_and(|it| it.observing);
        if let Some((process, locations)) = self.locations(owner)
            && locations.contains_key(name.text())
            && (preferred || (variable.is_none() && constant.is_none()))
        {
            let location = self.location(process, &name)?;
            if !self.inside?.observing {
                let message =
                    format!("`{}` is a location: only `reaches` and `avoids` can test one", name.text());
                return self.findings.refuse(Code::Type, name.range(), message);
            }
            Some(Meaning::Location(location))
        } else if let Some(variable) = variable {
            self.note_variable(&name, variable, role);
            Some(Meaning::Variable(variable))
        } else if let Some(constant) = constant {
            self.findings.occurs(&name, Symbol::Constant(constant.file, name.text().to_owned()), role);
            constant.value.map(Meaning::Constant).or_else(|| self.findings.give_up())
        } else {
            self.unresolved(owner, &name)
        }
    }

    /// The locations that a name could mean, after `owner.` or alone.
    fn locations(&self, owner: Option<ProcessId>) -> Option<(ProcessId, &'a FxHashMap<String, LocationId>)> {
        let inside = self.inside?;
        let only = inside.names.processes.is_empty().then(ProcessId::default);
        let process = owner.or(inside.process).or(only)?;
        Some((process, &inside.names.locations[process.index()]))
    }

    fn unresolved(&mut self, owner: Option<ProcessId>, name: &Name) -> Option<Meaning> {
        let observing = self.inside.is_some_and(|inside| inside.observing);
        let locations = self.locations(owner).filter(|_| observing).into_iter().flat_map(|(_, it)| keys(it));
        if owner.is_some() {
            let variables = keys(self.inside?.names.declared_by(owner));
            return self.findings.unknown("name", name, variables.chain(locations));
        }
        if let Some(process) = self.process_that_declares(name.text()).filter(|_| observing) {
            let qualifier = format!("{}.", irta_automata::quote_name(process));
            let message = format!("unknown name `{0}`; did you mean `{process}.{0}`?", name.text());
            let title = format!("Change to `{process}.{}`", name.text());
            let edit = TextEdit::insert(name.range().start(), qualifier);
            self.findings.report(
                Diagnostic::new(Code::UnknownName, name.range(), message).with_fix(title, vec![edit]),
            );
            return None;
        }
        if self.constants.all().incomplete {
            return self.findings.give_up();
        }
        let variables = self.variables().map(|(name, _)| name);
        self.findings.unknown("name", name, variables.chain(self.constants.all().names()).chain(locations))
    }

    fn process_that_declares(&self, name: &str) -> Option<&'a str> {
        let Inside { model, names, .. } = self.inside?;
        let declares = |index: usize| {
            names.locations[index].contains_key(name) || names.variables[index].contains_key(name)
        };
        model.processes[(0..model.processes.len()).find(|&index| declares(index))?].name.as_deref()
    }

    /// A name after `reset` or `stop`.
    pub(super) fn clock(&mut self, name: &Name, what: &str) -> Option<ClockId> {
        let Some(variable) = self.variable(name.text()) else {
            let clocks = self.variables().filter(|(_, variable)| matches!(variable, Variable::Clock(_)));
            return self.findings.unknown(what, name, clocks.map(|(name, _)| name));
        };
        self.note_variable(name, variable, Role::Write);
        match variable {
            Variable::Clock(clock) => Some(clock),
            Variable::Int(_) => {
                let message = format!("`{}` is an integer, not a {what}", name.text());
                self.findings.refuse(Code::Type, name.range(), message)
            }
        }
    }
}

impl Variable {
    pub(super) fn symbol(self, definition: Definition<'_>) -> Symbol<'_> {
        match self {
            Variable::Clock(clock) => Symbol::Clock(definition, clock),
            Variable::Int(int) => Symbol::Int(definition, int),
        }
    }
}

pub(super) fn keys<T>(table: &FxHashMap<String, T>) -> impl Iterator<Item = &str> {
    table.keys().map(String::as_str)
}
