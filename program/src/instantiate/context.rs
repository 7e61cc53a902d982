//! Where in the text the builder is, and what the text so far has done.

use irta_automata::ProcessId;

use super::Builder;
use super::functions::Returns;
use super::scope::{Entry, ScopeId};
use crate::findings::Voice;
use crate::tree::{SmolStr, Span};

#[derive(Clone, Default)]
pub(super) struct Context {
    pub(super) scope: ScopeId,
    /// Whose locations a bare name can mean.
    pub(super) process: Option<ProcessId>,
    /// Parameters, local variables and bound names, the innermost last.
    pub(super) locals: Vec<(SmolStr, Entry)>,
    /// This is the condition of an assertion, which may name locations.
    pub(super) observing: bool,
    /// This is a function's body or an edge's `do`.
    pub(super) may_write: bool,
    pub(super) returns: Option<Returns>,
    /// A constant has ruled this operand out.
    pub(super) is_dead: bool,
    /// This is inside a bound that stays as it is spelled.
    pub(super) spells: bool,
    /// The first arithmetic on constants that has no value.
    pub(super) undefined: Option<(Span, &'static str)>,
    pub(super) tally: Tally,
    /// The `ref` parameters that the function writes, by position.
    pub(super) written_parameters: Vec<usize>,
}

/// Counts that only rise. Comparing them before and after an operand tells what is in it.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) clock_reads: usize,
    /// Chains of comparisons, such as `1 < x < 2`.
    pub(super) chains: usize,
    pub(super) state_reads: usize,
    pub(super) local_reads: usize,
    pub(super) state_writes: usize,
    /// Of any cell or clock, local ones too.
    pub(super) writes: usize,
    pub(super) calls: usize,
}

impl Tally {
    /// Whether nothing since `before` has read or written a variable.
    pub(super) fn is_constant_since(self, before: Tally) -> bool {
        (self.state_reads, self.local_reads, self.writes)
            == (before.state_reads, before.local_reads, before.writes)
    }
}

impl Builder<'_> {
    /// Works directly inside a scope, and then comes back.
    pub(super) fn in_scope<T>(&mut self, scope: ScopeId, work: impl FnOnce(&mut Self) -> T) -> T {
        let target = self.names.scope(scope);
        let here = Context { scope, process: target.process, ..Context::default() };
        let voice = Voice { muted: false, ..target.voice.clone() };
        let outer =
            (std::mem::replace(&mut self.here, here), std::mem::replace(&mut self.report.voice, voice));
        let result = work(self);
        (self.here, self.report.voice) = outer;
        result
    }

    /// Forgets the names that `work` declares.
    pub(super) fn in_block<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let known = self.here.locals.len();
        let result = work(self);
        self.here.locals.truncate(known);
        result
    }

    /// Works out the constants in a part of a spelled bound whose value matters.
    pub(super) fn unspelled<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.here.spells);
        let result = work(self);
        self.here.spells = outer;
        result
    }

    pub(super) fn unless_dead<T>(&mut self, is_dead: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.here.is_dead;
        self.here.is_dead |= is_dead;
        let result = work(self);
        self.here.is_dead = outer;
        result
    }
}
