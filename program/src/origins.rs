//! Where the parts of a flat model come from.

use irta_automata::routines::Site;
use irta_automata::{ClockId, IntId, LocationId, LocationRef, ProcessId};

use crate::symbol::DeclarationId;
use crate::tree::{ChannelKind, Direction, SmolStr, Span};
use crate::types::{Shape, Type};

/// Indexed as the flat model is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origins {
    pub declarations: Vec<Declaration>,
    pub clocks: Vec<DeclarationId>,
    /// `None` for a computed variable.
    pub ints: Vec<Option<DeclarationId>>,
    pub processes: Vec<ProcessOrigin>,
    pub sites: Vec<Span>,
    /// The flat name of each action or channel that has indices, after the name without them.
    pub indexed_actions: Vec<(SmolStr, String)>,
    /// The flat names that two channels would have, as `c[1]` and `c_1` do. The later one has got another.
    pub ambiguous_actions: Vec<String>,
    /// The uses of channels that no other process answers.
    pub unanswered: Vec<Unanswered>,
    /// One for each cell of each channel.
    pub channels: Vec<ChannelOrigin>,
    /// Indexed as the functions of the routines are.
    pub functions: Vec<FunctionOrigin>,
}

/// A name that the automaton declares, once for all the instances of a template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub name: SmolStr,
    pub kind: DeclarationKind,
    pub name_span: Span,
    /// The whole item, which may declare other names too.
    pub span: Span,
    /// The text in which the bare name stands for it.
    pub visible: Span,
    /// In the first instance. For a function, that of its result.
    pub ty: Option<Type>,
    /// What it became, in all instances. For `process P = T(..)`, both `P` and `T` have the processes.
    /// A template's `ref`, `clock` or `channel` parameter has what its arguments name.
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Constant,
    Type,
    Variable,
    Clock,
    Stopwatch,
    /// Its name occurs as an action.
    Channel,
    Function,
    Process,
    Location,
    /// Of a function or a template.
    Parameter,
    /// A variable of a function.
    Local,
    /// What `for` or a quantifier binds.
    Binder,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Process(ProcessId),
    Location(LocationRef),
    Clock(ClockId),
    Int(IntId),
    /// A cell of a channel.
    Action(String),
    /// Of a constant or a template's parameter.
    Value(i64),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProcessOrigin {
    /// As in `Worker(1)`; the automaton's name where it has no processes.
    pub title: SmolStr,
    /// The heading whose body it has: the process's, its template's or the automaton's.
    pub name: Span,
    /// The text of `name`.
    pub template: SmolStr,
    pub declaration: Span,
    pub locations: Vec<LocationOrigin>,
    /// In the order of the text.
    pub edges: Vec<EdgeOrigin>,
    /// Each edge with `for` of which some copy is left out for a guard that is false, and its source.
    pub dropped: Vec<(Span, LocationId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocationOrigin {
    pub declaration: DeclarationId,
    pub invariant: Option<Span>,
}

/// One written edge becomes several through `on a, b`, `for`, and a channel's index that varies.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EdgeOrigin {
    pub whole: Span,
    /// `S -> T`
    pub head: Span,
    pub action: Span,
    /// `on a, b`
    pub actions: Span,
    /// The expression after `when`.
    pub guard: Option<Span>,
    /// `reset x, y`
    pub reset_clause: Option<Span>,
    /// One for each of the flat edge's resets.
    pub resets: Vec<Span>,
    /// One for each of the flat edge's updates.
    pub updates: Vec<Span>,
    /// What `for` has bound.
    pub bound: Vec<(SmolStr, i64)>,
    /// Constants alone make the guard false, as `id == 0` is in most instances.
    pub is_ruled_out: bool,
    pub channel: Option<ChannelUse>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChannelUse {
    /// An index into [`Origins::channels`].
    pub cell: u32,
    pub direction: Direction,
    /// A variable chooses the cell, which the flat edge's guard tests.
    pub is_selected: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChannelOrigin {
    pub declaration: DeclarationId,
    /// As in `ask[1]`.
    pub title: String,
    /// As in `ask_1`.
    pub flat: String,
    pub kind: ChannelKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FunctionOrigin {
    pub declaration: DeclarationId,
    pub reads_state: bool,
    /// Itself or through others, and not counting its `ref` parameters.
    pub writes_state: bool,
    pub written_parameters: Vec<SmolStr>,
    /// Bounds on a result that is a number.
    pub result: Option<(i64, i64)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unanswered {
    pub process: ProcessId,
    /// The action, as in `ask[i]!`.
    pub span: Span,
    /// The flat name of the channel's cell.
    pub channel: String,
    pub direction: Direction,
}

impl Declaration {
    /// A clock or a stopwatch, an array of them, or a parameter that stands for one.
    pub fn is_clock(&self) -> bool {
        self.ty.as_ref().is_some_and(|ty| *ty.element().shape() == Shape::Clock)
    }
}

impl Origins {
    pub fn declaration(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id.0 as usize]
    }

    /// The statement of a function in which a fault happened.
    pub fn site(&self, site: Site) -> Option<Span> {
        self.sites.get(site.0 as usize).copied()
    }
}
