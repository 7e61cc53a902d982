//! The declarations of a file, an automaton or a process, which may come in any order.

use irta_automata::{Clock, ClockId, MAX_CLOCKS, ProcessId};

use super::Builder;
use super::objects::{Object, Root};
use super::scope::{Binding, Entry, Extent, ScopeId, State};
use crate::findings::ProblemKind;
use crate::origins::{DeclarationKind, Part};
use crate::symbol::Symbol;
use crate::tree::{self, Declared, Item, ItemKind, Name, Shaped, Span};
use crate::types::{Domain, Shape, Type, indexed};

/// The levels that a declaration counts as while another waits for it.
const WAITING_LEVELS: usize = 4;

/// A declaration that may not have been worked out yet.
#[derive(Clone)]
pub(super) struct Pending<'p> {
    scope: ScopeId,
    pub(super) name: &'p Name,
    pub(super) item: &'p Item,
    written: Declared<'p>,
    symbol: Symbol,
    /// False where an earlier declaration has its name.
    is_named: bool,
    is_started: bool,
}

fn kind_of(declared: Declared) -> DeclarationKind {
    match declared {
        Declared::Constant(_) => DeclarationKind::Constant,
        Declared::Type(_) => DeclarationKind::Type,
        Declared::Variable(_) => DeclarationKind::Variable,
        Declared::Clock { stopwatch: false, .. } => DeclarationKind::Clock,
        Declared::Clock { stopwatch: true, .. } => DeclarationKind::Stopwatch,
        Declared::Channel(..) => DeclarationKind::Channel,
        Declared::Function(_) => DeclarationKind::Function,
    }
}

impl<'p> Builder<'p> {
    /// Enters the items' names in the present scope, and gives their part of `pending`.
    pub(super) fn declare_names(&mut self, items: &'p [Item], visible: Span) -> std::ops::Range<usize> {
        let (first, scope) = (self.pending.len(), self.here.scope);
        for item in items {
            self.enter(item);
            for written in Declared::all_in(item) {
                let (name, kind) = (written.name(), kind_of(written));
                let earlier = self.names.scope(scope).entries.get(&name.text).map(|entry| entry.name);
                // A file's names may clash through imports too, so the caller reports those.
                if let Some(earlier) = earlier.filter(|_| self.keeps_origins) {
                    self.report.duplicate::<()>(&name.text, name.span, earlier);
                    continue;
                }
                if self.spend_on_repeat(2, name.span).is_none() {
                    break;
                }
                let symbol = self.introduce(name, kind, Extent { item: item.span, visible });
                let state = State::Pending(self.pending.len());
                let entry = Entry { symbol: symbol.clone(), name: name.span, state };
                self.names.to_mut().scopes[scope].entries.entry(name.text.clone()).or_insert(entry);
                let is_named = earlier.is_none();
                self.pending.push(Pending {
                    scope,
                    name,
                    item,
                    written,
                    symbol,
                    is_named,
                    is_started: false,
                });
            }
        }
        first..self.pending.len()
    }

    /// Works out the declarations of one item, which come first in `waiting`. Functions wait for all processes.
    pub(super) fn define_item(&mut self, item: &'p Item, waiting: &mut std::ops::Range<usize>) {
        while waiting.start < waiting.end && std::ptr::eq(self.pending[waiting.start].item, item) {
            if !matches!(item.kind, ItemKind::Function(_)) {
                self.define(waiting.start);
            }
            waiting.start += 1;
        }
    }

    pub(super) fn define_functions(&mut self) {
        (0..self.pending.len()).for_each(|index| self.define(index));
    }

    pub(super) fn define(&mut self, index: usize) {
        if !self.pending[index].is_started {
            self.work_out(index);
        }
    }

    pub(super) fn work_out(&mut self, index: usize) -> Option<Binding> {
        self.globals.check_cancelled();
        self.pending[index].is_started = true;
        let pending = self.pending[index].clone();
        self.set_state(&pending, State::Open(index));
        let binding = self.nested(WAITING_LEVELS, pending.name.span, |this| {
            this.in_scope(pending.scope, |this| {
                let is_intact = this.enter(pending.item);
                let binding = this.binding(&pending);
                // What a syntax error has left of a value, a list of parameters or one of fields would mislead.
                binding.filter(|binding| {
                    is_intact
                        || matches!(binding, Binding::Object(it) if !matches!(it.ty.element().shape(), Shape::Record(_)))
                })
            })
        });
        self.report.findings.failed |= binding.is_none();
        self.set_state(&pending, binding.clone().into());
        binding
    }

    fn set_state(&mut self, pending: &Pending<'p>, state: State) {
        let entries = &mut self.names.to_mut().scopes[pending.scope].entries;
        if let Some(entry) = entries.get_mut(&pending.name.text).filter(|_| pending.is_named) {
            entry.state = state;
        }
    }

    pub(super) fn close_cycle(&mut self, index: usize, used: &Name) -> Option<Binding> {
        let Pending { name, written, .. } = self.pending[index];
        match written {
            Declared::Function(_) => {
                let message =
                    format!("this leads back to `{}`, and a function cannot call itself", name.text);
                self.report.mistyped(used.span, message)
            }
            Declared::Variable(_) => {
                self.report.mistyped(used.span, "this must be a constant, not a variable")
            }
            _ => self.report.mistyped(name.span, format!("`{}` is defined in terms of itself", name.text)),
        }
    }

    fn binding(&mut self, pending: &Pending<'p>) -> Option<Binding> {
        let symbol = &pending.symbol;
        match pending.written {
            Declared::Constant(constant) => self.declared_constant(constant, symbol),
            Declared::Type(declarator) => {
                let ty = self.declarator(declarator, symbol)?.named(Some(&pending.name.text));
                self.describe(pending.name, Some(&ty), []);
                Some(Binding::Type(ty))
            }
            Declared::Variable(variable) => self.variable(variable, symbol).map(Binding::Object),
            Declared::Clock { shaped, stopwatch } => {
                self.clocks(shaped, stopwatch, pending.item.span).map(Binding::Object)
            }
            Declared::Channel(shaped, kind) => self.declare_channel(shaped, kind).map(Binding::Object),
            Declared::Function(function) => {
                self.function(function, pending.item.span, symbol).map(|it| Binding::Function(it.into()))
            }
        }
    }

    /// The process that declares what the present scope does.
    pub(super) fn owner(&self) -> Option<ProcessId> {
        self.here.process.filter(|_| self.here.scope != 0)
    }

    fn variable(&mut self, variable: &'p tree::Variable, symbol: &Symbol) -> Option<Object> {
        let declarator = &variable.declarator;
        let ty = self.data_declarator(declarator, symbol);
        let initial = variable.initial.as_ref().and_then(|it| self.initial_cells(it, ty.as_ref()));
        // Edges that use a half-typed `int` stay in the diagram.
        let ty = ty.or_else(|| {
            let zero = Domain { first: 0, last: 0 };
            let cell = Type::new(Shape::Range(zero));
            let is_array = !declarator.shaped.dimensions.is_empty();
            variable.is_int.then(|| if is_array { Type::new(Shape::Array(zero, cell.into())) } else { cell })
        })?;
        self.add_state(&declarator.shaped, ty, initial, variable.is_int)
    }

    fn clocks(&mut self, shaped: &'p Shaped, stopwatch: bool, item: Span) -> Option<Object> {
        if stopwatch && self.model.timed {
            let message = "a `timed` automaton cannot have stopwatches: without integer resets, they make \
                           reachability undecidable";
            self.report.error(ProblemKind::Unsupported, item, message);
        }
        let (name, ty) = (&shaped.name, self.shaped(shaped, Some(Type::new(Shape::Clock)))?);
        let (first, owner, declaration) = (self.model.clocks.len(), self.owner(), self.declaration_of(name)?);
        self.within_limit(first + ty.cells() as usize, MAX_CLOCKS, "clocks", name.span)?;
        for indices in Domain::combinations(&ty.runs("")[0].dimensions) {
            self.automaton_mut().clocks.push(Clock { name: indexed(&name.text, &indices), owner, stopwatch });
            self.origins.clocks.push(declaration);
        }
        self.describe(name, Some(&ty), (first..self.model.clocks.len()).map(ClockId::new).map(Part::Clock));
        Some(Object::new(&name.text, ty, Root::Numbered, first as u32))
    }
}
