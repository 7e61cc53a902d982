//! The subset construction (section 3.2 of the paper), extended to silent moves and invariants.
//!
//! A state is the set of inner states that the word so far leads to, all counting from one `n`.
//! When any of them resets `n`, the others are rebased. Silent moves make the set grow while time
//! passes, so a state also holds the `n` of its next growth; a silent reset becomes a forced tick.
//! A row costs one sweep over the members' moves, however large the constants are.

mod agenda;
mod closure;
mod thinning;
mod visible;

use std::rc::Rc;

use closure::{drop_expired, drop_spent, settle};
use thinning::Thinning;

use super::{
    Action, AnyMachine, BOOKKEEPING, Cached, Description, FOREVER, Half, Machine, Move, Prospects, Span,
    Spans, State, TAU, slot,
};
use crate::budget::Meter;
use crate::interner::Interner;
use crate::{Answer, Expr, LocationRef};

/// How many members a description draws on.
const DESCRIBED_MEMBERS: usize = 6;

pub(crate) enum Purpose {
    /// The same language, with no empty set, and with the invariants that the members share.
    /// If `tidy`, a set may leave out members that add nothing to its language, so that an automaton
    /// which ticks already does not double. [`Machine::meeting`] then misses those.
    Determinize { tidy: bool },
    /// Never holds time back, and changes its verdict on visible actions only. It reads every action
    /// of `alphabet`, which is sorted, at every time. If `negated`, it accepts the other words.
    Observe { alphabet: Vec<Action>, negated: bool },
}

pub(crate) struct Subsets<'a> {
    pub(crate) inner: Cached<'a>,
    purpose: Purpose,
    has_tau: bool,
    is_literal: bool,
    /// The sorted members, then the [`TRAILER`].
    keys: Interner<u32>,
    /// The set of each inner state alone, where that cannot grow. Many moves lead to one.
    singletons: Vec<Option<State>>,
    silent_prospects: Prospects,
    thinning: Thinning,
    meter: Rc<Meter<'a>>,
    buffers: visible::Buffers,
}

/// Two words for the next growth, and one for whether the state accepts.
const TRAILER: usize = 3;

fn trailer(growth: Half, accepting: bool) -> [u32; TRAILER] {
    [(growth >> 32) as u32, growth as u32, accepting.into()]
}

impl<'a> Subsets<'a> {
    /// `unit` divides every constant of `inner`. Without one, this is the paper's construction.
    pub(crate) fn new(
        inner: AnyMachine<'a>,
        purpose: Purpose,
        unit: Option<u64>,
        meter: &Rc<Meter<'a>>,
    ) -> Self {
        Subsets {
            thinning: Thinning::new(
                unit.filter(|_| !matches!(purpose, Purpose::Determinize { tidy: false })),
            ),
            is_literal: unit.is_none(),
            has_tau: inner.has_tau(),
            inner: Cached::new(inner, meter),
            purpose,
            keys: Interner::default(),
            singletons: Vec::new(),
            silent_prospects: Prospects::silent(),
            meter: meter.clone(),
            buffers: visible::Buffers::default(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(crate) fn members(&self, state: State) -> &[State] {
        let key = self.keys.get(state);
        &key[..key.len() - TRAILER]
    }

    pub(crate) fn forget_all(&mut self) {
        self.keys = Interner::default();
        self.singletons.clear();
        self.thinning.profiles.clear();
    }

    /// Forgets every state but `kept`, which get new numbers. Later states are charged to `meter`.
    pub(crate) fn forget_all_but<'k>(
        &mut self,
        kept: impl Iterator<Item = &'k mut State>,
        meter: &Rc<Meter<'a>>,
    ) {
        let keys = std::mem::take(&mut self.keys);
        self.forget_all();
        self.meter = meter.clone();
        kept.for_each(|state| *state = self.keys.intern(keys.get(*state)).0);
    }

    fn trailer(&self, state: State) -> (Half, bool) {
        let key = self.keys.get(state);
        let trailer = &key[key.len() - TRAILER..];
        (Half::from(trailer[0]) << 32 | Half::from(trailer[1]), trailer[2] != 0)
    }

    fn is_negated(&self) -> bool {
        matches!(self.purpose, Purpose::Observe { negated: true, .. })
    }

    fn number(&mut self, members: &mut Vec<State>, growth: Half, accepting: bool) -> Answer<State> {
        members.extend(trailer(growth, accepting));
        let state = self.intern(members, self.keys.announce(members));
        members.truncate(members.len() - TRAILER);
        state
    }

    #[inline]
    fn intern(&mut self, key: &[u32], hash: u32) -> Answer<State> {
        let (state, is_new) = self.keys.intern_hashed(key, hash);
        if is_new {
            self.meter.state(Interner::bytes(key))?;
            if key.len() > 1 + TRAILER {
                self.count_wide_set()?;
            }
        }
        Ok(state)
    }

    /// The state for a closed set, with the verdict on a word that leads to it.
    #[inline]
    fn enter(&mut self, members: &mut Vec<State>, growth: Half) -> Answer<State> {
        let (&[only], FOREVER) = (members.as_slice(), growth) else {
            let accepting = self.judge(members, growth)?;
            return self.number(members, growth, accepting);
        };
        if let Some(known) = *slot(&mut self.singletons, only, None) {
            return Ok(known);
        }
        let accepting = self.judge(members, growth)?;
        let state = self.number(members, growth, accepting)?;
        self.singletons[only as usize] = Some(state);
        Ok(state)
    }

    /// Whether the set accepts. It may lose members that add nothing.
    #[inline]
    fn judge(&mut self, members: &mut Vec<State>, growth: Half) -> Answer<bool> {
        let mut accepted = members.iter().any(|&member| self.inner.is_accepting(member));
        if growth != FOREVER {
            for &member in members.iter() {
                accepted = accepted
                    || self.silent_prospects.can_accept_until(&mut self.inner, member, growth)?.is_some();
            }
        }
        if self.has_tau && matches!(self.purpose, Purpose::Determinize { tidy: true }) {
            drop_spent(&mut self.inner, members)?;
        }
        Ok(accepted != self.is_negated())
    }

    /// Lets time pass in a state, calling `visit` with each stretch of `n` and the members all
    /// through it. Returns the state's limit, and its forced tick if it has one.
    fn wait(
        &mut self,
        state: State,
        mut visit: impl FnMut(&mut Self, &[State], Span) -> Answer<()>,
    ) -> Answer<(Half, Option<Move>)> {
        let mut members = std::mem::take(&mut self.buffers.members);
        self.members(state).clone_into(&mut members);
        let (mut growth, accepting) = self.trailer(state);
        let mut first = 0;
        while growth != FOREVER {
            visit(self, &members, Span { first, last: growth - 1 })?;
            drop_expired(&mut self.inner, &mut members, growth)?;
            let settled = settle(&mut self.inner, &mut members, growth, false)?;
            if settled.reset {
                let next_growth = self.thin_after_reset(&mut members, settled.growth)?;
                let target = match self.purpose {
                    Purpose::Determinize { .. } => self.enter(&mut members, next_growth)?,
                    Purpose::Observe { .. } => self.number(&mut members, next_growth, accepting)?,
                };
                let tick =
                    Move { span: Span::at(growth), action: TAU, target, step: BOOKKEEPING, resets: true };
                return Ok((growth, Some(tick)));
            }
            (first, growth) = (growth, settled.growth);
        }
        visit(self, &members, Span { first, last: FOREVER })?;
        let mut limit = FOREVER;
        if matches!(self.purpose, Purpose::Determinize { .. }) && !members.is_empty() {
            limit =
                members.iter().try_fold(0, |limit, &member| Ok(self.inner.row(member)?.limit.max(limit)))?;
        }
        self.buffers.members = members;
        Ok((limit, None))
    }
}

impl Machine for Subsets<'_> {
    fn initial(&mut self) -> Answer<Vec<State>> {
        let mut members = self.inner.machine.initial()?;
        self.thin(&mut members, Span::at(0))?;
        let settled = settle(&mut self.inner, &mut members, 0, false)?;
        Ok(vec![self.enter(&mut members, settled.growth)?])
    }

    fn row(&mut self, state: State, moves: &mut Vec<Move>) -> Answer<Half> {
        let (limit, tick) =
            self.wait(state, |this, members, window| this.visible_moves(members, window, moves))?;
        moves.extend(tick);
        Ok(limit)
    }

    fn is_accepting(&self, state: State) -> bool {
        self.trailer(state).1
    }

    fn rebase(&mut self, state: State, at: Half) -> Answer<State> {
        let mut members = self.members(state).to_vec();
        let (mut growth, accepting) = self.trailer(state);
        while growth < at {
            drop_expired(&mut self.inner, &mut members, growth)?;
            growth = settle(&mut self.inner, &mut members, growth, false)?.growth;
        }
        drop_expired(&mut self.inner, &mut members, at)?;
        let settled = settle(&mut self.inner, &mut members, at, true)?;
        self.number(&mut members, settled.growth, accepting)
    }

    fn has_tau(&self) -> bool {
        self.has_tau
    }

    fn accepts_late(&self) -> bool {
        false
    }

    fn family(&self, state: State) -> u64 {
        let (growth, accepting) = self.trailer(state);
        if self.is_negated() { growth << 1 | u64::from(accepting) } else { state.into() }
    }

    /// The fewer runs the inner machine has left, the more words its complement accepts.
    fn covers(&mut self, state: State, other: State, at: Half) -> Answer<bool> {
        if state == other || !self.is_negated() || self.trailer(state) != self.trailer(other) {
            return Ok(state == other);
        }
        let (few, mut many) = (self.members(state), self.members(other).iter());
        let is_subset = few.len() <= many.len()
            && few.iter().all(|member| many.find(|&other| other >= member) == Some(member));
        Ok(is_subset || at <= self.trailer(state).0 && self.is_simulated(state, other, at)?)
    }

    fn describe(&self, state: State, clock: &str) -> Description {
        let (members, machine) = (self.members(state), &self.inner.machine);
        let mut described = members[..members.len().min(DESCRIBED_MEMBERS)].to_vec();
        if !self.is_literal {
            described.sort_by_cached_key(|&member| {
                let mut origins = Vec::new();
                machine.origins(member, &mut origins);
                origins
            });
        }
        let parts = described.iter().map(|&member| machine.describe(member, clock)).collect();
        Description::of_any(parts, members.len() - described.len(), self.is_literal)
    }

    fn origins(&self, state: State, origins: &mut Vec<LocationRef>) {
        self.members(state).iter().for_each(|&member| self.inner.machine.origins(member, origins));
    }

    fn meeting(&mut self, state: State, condition: &Expr) -> Answer<Option<Spans>> {
        let mut found = Some(Vec::new());
        self.wait(state, |this, members, window| {
            for &member in members {
                let alive = Span::until(this.inner.row(member)?.limit).meet(window);
                match (this.inner.machine.meeting(member, condition)?, &mut found) {
                    (Some(spans), Some(found)) => {
                        found.extend(spans.as_slice().iter().filter_map(|span| span.meet(alive?)));
                    }
                    _ => found = None,
                }
            }
            Ok(())
        })?;
        Ok(found.map(Spans::from_iter))
    }
}
