//! Automata, and what they and their processes hold.

use super::{Binder, Declarator, Expr, Line, Name, Reset, Shaped, Span, Statement, Type, Update};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Automaton {
    pub name: Name,
    pub timed: bool,
    /// Every location accepts.
    pub accepting: bool,
    /// Constants and actions, which each call gives.
    pub parameters: Vec<Parameter>,
    pub items: Vec<Item>,
}

pub type Item = Line<ItemKind>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Constant(Constant),
    /// `type Name[dimensions] = Type`
    Type(Declarator),
    Variable(Variable),
    Clocks {
        stopwatch: bool,
        names: Vec<Shaped>,
    },
    Channels(ChannelKind, Vec<Shaped>),
    Function(Function),
    Process(Process),
    Alphabet(Vec<Action>),
    Locations(Locations),
    Edge(Edge),
    Sync(Sync),
    /// Only its comments.
    Comment,
}

/// `const name[dimensions]: Type = value`. Without a type, the elements are integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constant {
    pub shaped: Shaped,
    pub element: Option<Type>,
    pub value: Expr,
}

/// `var name[dimensions]: Type = initial`, or `int name[length] in low..high = initial`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub declarator: Declarator,
    /// One number fills every cell.
    pub initial: Option<Expr>,
    /// Declared with `int`, so that it starts at its lower bound even where it could hold 0.
    pub is_int: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChannelKind {
    /// An edge that no process answers fires alone.
    pub open: bool,
    pub urgent: bool,
    pub broadcast: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Marked `ref`. Clocks and channels are passed so without it.
    pub by_reference: bool,
    pub declarator: Declarator,
}

/// It makes one process for each combination of its parameters' values, unless another one instantiates it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Process {
    pub name: Name,
    /// Every location accepts.
    pub accepting: bool,
    pub parameters: Vec<Parameter>,
    pub body: ProcessBody,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProcessBody {
    Items(Vec<Item>),
    /// `= Template(arguments)`
    Instance(Name, Vec<Expr>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Locations {
    pub names: Vec<Name>,
    pub initial: bool,
    pub accepting: bool,
    pub urgent: bool,
    pub committed: bool,
    pub invariant: Option<Expr>,
    pub stops: Vec<Stop>,
}

/// `clock for binders when condition`, as in `stop w[i] for i: Id when i != running`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop {
    pub binders: Vec<Binder>,
    pub clock: Expr,
    pub condition: Option<Expr>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edge {
    /// The source and the target, unless the text lacks them.
    pub ends: [Option<Name>; 2],
    pub binders: Vec<Binder>,
    pub actions: Vec<Action>,
    /// `on a, b`
    pub actions_clause: Span,
    pub guard: Option<Expr>,
    pub resets: Vec<Reset>,
    /// `reset x, y`
    pub resets_clause: Option<Span>,
    pub updates: Vec<Update>,
}

/// `tau`, `name[indices]`, or the same with `!` or `?`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Action {
    /// `None` for `tau`.
    pub name: Option<Name>,
    pub indices: Vec<Expr>,
    pub direction: Option<Direction>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Send,
    Receive,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sync {
    pub urgent: bool,
    /// Without a direction, like the actions of its participants.
    pub action: Action,
    pub participants: Vec<Participant>,
}

/// `Process(arguments).action?`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Participant {
    pub process: Name,
    pub arguments: Vec<Expr>,
    pub action: Action,
    pub optional: bool,
    pub span: Span,
}
