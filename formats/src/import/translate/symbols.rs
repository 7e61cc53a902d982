//! What the names of a source model stand for, and which of them the model needs.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use irta_program::tree::{ChannelKind, Dimension, Name, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::{Cell, Effects};
use super::{Needs, Translator};
use crate::import::report::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SymbolId(pub(super) u32);

pub(crate) struct Symbol {
    /// As the result has it.
    pub(crate) name: Name,
    pub(crate) role: Role,
    /// Of a function, that of its result.
    pub(crate) sort: Sort,
    /// Of its declaration.
    pub(crate) needs: Needs,
    /// An obstacle in its declaration, or in one that it needs.
    pub(crate) blocked_by: Option<Rc<Refusal>>,
    /// A constant or type outside the automaton may use it.
    pub(crate) is_global: bool,
    /// It is declared in one list with the symbol before it.
    pub(crate) continues_list: bool,
    pub(crate) is_meta: bool,
    pub(crate) is_stopwatch: bool,
    pub(crate) is_assigned: bool,
}

#[derive(Clone)]
pub(crate) enum Role {
    /// With its value, if that is written as a number.
    Constant(Option<i64>),
    /// What a `select` chooses, with the type that it chooses from.
    Selected(Type),
    Variable(Storage),
    /// `is_declared` is false where the result cannot name the type, so that each use writes it out.
    Type {
        shape: Rc<Shape>,
        is_declared: bool,
    },
    Function(Rc<Signature>),
    /// What queries can name in it, which is known only for a process of the system.
    Process(Rc<FxHashMap<String, SymbolId>>),
    Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Storage {
    State,
    /// Of a function.
    Local,
    /// A parameter that stands for its argument.
    Reference,
}

#[derive(Default)]
pub(crate) struct Signature {
    pub(crate) parameters: Vec<SymbolId>,
    /// On the state, and on its reference parameters.
    pub(crate) effects: Effects,
}

/// As much of a type as the translation depends on. Instantiation checks the rest.
#[derive(Clone, Default)]
pub(crate) enum Sort {
    #[default]
    Unknown,
    Number,
    /// Written `int[0,1]`.
    Bit,
    Bool,
    Clock,
    Channel(ChannelKind),
    Record(Rc<[(String, Sort)]>),
    Array(Rc<Sort>),
}

impl Sort {
    /// The sort of an array's cells, at any depth.
    pub(crate) fn element(&self) -> &Sort {
        if let Sort::Array(element) = self { element.element() } else { self }
    }

    pub(crate) fn is_number(&self) -> bool {
        matches!(self, Sort::Unknown | Sort::Number | Sort::Bit | Sort::Bool)
    }

    pub(crate) fn is_clock_or_channel(&self) -> bool {
        matches!(self.element(), Sort::Clock | Sort::Channel(_))
    }
}

/// A translated type.
#[derive(Clone)]
pub(crate) struct Shape {
    pub(crate) element: Type,
    pub(crate) dimensions: Vec<Dimension>,
    pub(crate) sort: Sort,
    pub(crate) constant: bool,
    pub(crate) meta: bool,
    /// The levels of arrays and records.
    pub(super) depth: usize,
    /// The nodes that it is written with.
    pub(super) size: usize,
}

impl Index<SymbolId> for Translator<'_> {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

impl IndexMut<SymbolId> for Translator<'_> {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.0 as usize]
    }
}

impl Translator<'_> {
    /// A symbol that no name of the source leads to yet.
    pub(crate) fn symbol(&mut self, name: &str, at: usize, role: Role, sort: Sort) -> SymbolId {
        let name = self.declared_name(name, at);
        self.symbols.push(Symbol {
            name,
            role,
            sort,
            needs: Needs::default(),
            blocked_by: None,
            is_global: false,
            continues_list: false,
            is_meta: false,
            is_stopwatch: false,
            is_assigned: false,
        });
        SymbolId(self.symbols.len() as u32 - 1)
    }

    /// The cell that stands for all of a variable.
    pub(crate) fn cell(&self, id: SymbolId) -> Option<Cell> {
        let Role::Variable(storage) = self[id].role else { return None };
        let element = self[id].sort.element();
        let cell = Cell { symbol: id, storage, is_clock: matches!(element, Sort::Clock), field: None };
        (!matches!(element, Sort::Channel(_))).then_some(cell)
    }

    pub(crate) fn first_obstacle(&self, needs: &Needs) -> Option<Rc<Refusal>> {
        let own = needs.obstacles.first().cloned().map(Rc::new);
        own.or_else(|| needs.symbols.iter().find_map(|&id| self[id].blocked_by.clone()))
    }

    /// The symbols that these need, directly or through others, and they themselves.
    pub(crate) fn closure(&self, roots: &[SymbolId]) -> FxHashSet<SymbolId> {
        let (mut found, mut open) = (FxHashSet::default(), roots.to_vec());
        while let Some(id) = open.pop() {
            if found.insert(id) {
                open.extend(&self[id].needs.symbols);
            }
        }
        found
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.len() as u32).map(SymbolId)
    }
}
