//! Every system as an automaton with one clock, built on demand.
//!
//! The clock `n` is the time since the last reset. A state holds all else, so a configuration is a
//! state and a value of `n`. An automaton ([`Offsets`]), the Boolean operations and the subset
//! construction are all [`Machine`]s, and each search is written once against that.

mod cached;
mod description;
mod graph;
mod hide;
mod offsets;
mod preorder;
mod product;
mod prospects;
mod search;
mod span;
mod subsets;
mod timeline;
mod trail;
mod union;

pub(crate) use cached::Cached;
pub(crate) use description::{Description, Landmark};
pub(crate) use graph::{Graph, Vertex};
pub(crate) use hide::Hide;
pub(crate) use offsets::{Ceilings, IllegalStep, Offence, Offsets, Reading, Violation};
pub(crate) use product::Product;
pub(crate) use prospects::Prospects;
pub(crate) use search::{ANTICHAIN_LIMIT, Pruning, Search};
pub(crate) use span::{FOREVER, Half, Span, Spans};
pub(crate) use subsets::{Purpose, Subsets};
pub(crate) use timeline::Timeline;
pub(crate) use trail::{NodeId, Trail, instants};
pub(crate) use union::Union;

use crate::{Answer, EdgeRef, Expr, LocationRef};

/// States are numbered from 0 as a machine first names them.
pub(crate) type State = u32;

/// An index into the action names that the machines of one question share, or [`TAU`].
pub(crate) type Action = u32;

pub(crate) const TAU: Action = Action::MAX;

/// Names the edges behind a move, for [`Machine::edges`].
pub(crate) type StepId = u32;

/// A move with no edges to show.
pub(crate) const ANONYMOUS: StepId = StepId::MAX;

/// A silent move that a construction added. Runs leave it out.
pub(crate) const BOOKKEEPING: StepId = StepId::MAX - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Move {
    /// When it can fire. Both states' invariants hold all through it.
    pub(crate) span: Span,
    pub(crate) action: Action,
    pub(crate) target: State,
    pub(crate) step: StepId,
    /// Whether it resets `n`. If so, `span` is one positive integer.
    pub(crate) resets: bool,
}

impl Move {
    pub(crate) fn not_before(&self, first: Half) -> Option<Move> {
        self.span.not_before(first).map(|span| Move { span, ..*self })
    }

    /// The earliest `n` in the target.
    pub(crate) fn entry(&self) -> Half {
        if self.resets { 0 } else { self.span.first }
    }
}

pub(crate) trait Machine {
    /// The states in which a run can start, with `n = 0`.
    fn initial(&mut self) -> Answer<Vec<State>>;

    /// Appends the state's moves, and returns the last `n` at which one can be in it.
    fn row(&mut self, state: State, moves: &mut Vec<Move>) -> Answer<Half>;

    fn is_accepting(&self, state: State) -> bool;

    /// The state whose future from `n = 0` is this one's from `n = at`, an integer within its limit.
    fn rebase(&mut self, state: State, at: Half) -> Answer<State>;

    /// False only if no move is silent.
    fn has_tau(&self) -> bool;

    /// False only if silent moves never lead from a rejecting state to an accepting one.
    fn accepts_late(&self) -> bool {
        self.has_tau()
    }

    /// Equal for any two states of which one [`covers`](Self::covers) the other.
    fn family(&self, state: State) -> u64 {
        state.into()
    }

    /// True only if `state` accepts all that `other` does, from `n = at`.
    fn covers(&mut self, state: State, other: State, _at: Half) -> Answer<bool> {
        Ok(state == other)
    }

    fn edges(&self, _step: StepId) -> &[EdgeRef] {
        &[]
    }

    /// `clock` is what `n` is called.
    fn describe(&self, state: State, clock: &str) -> Description;

    /// Appends the locations that the state stands for, if the machine is of one automaton.
    fn origins(&self, _state: State, _origins: &mut Vec<LocationRef>) {}

    /// Each clock, in order, if the machine is an automaton itself.
    fn readings(&self, _state: State) -> Vec<Reading> {
        Vec::new()
    }

    /// The values of `n` that meet the condition in this state, whether or not one can be there then.
    /// `None` if the state cannot tell.
    fn meeting(&mut self, _state: State, _condition: &Expr) -> Answer<Option<Spans>> {
        Ok(None)
    }
}

pub(crate) type AnyMachine<'a> = Box<dyn Machine + 'a>;

/// The entry for `state` in a table that grows with the machine.
pub(crate) fn slot<T: Clone>(table: &mut Vec<T>, state: State, blank: T) -> &mut T {
    if table.len() <= state as usize {
        table.resize(state as usize + 1, blank);
    }
    &mut table[state as usize]
}
