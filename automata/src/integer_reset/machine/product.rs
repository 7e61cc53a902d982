//! The intersection of two machines.
//!
//! Both read each visible action, and silent moves interleave. When one side resets `n`, the other
//! is rebased. After the last action each side may take its own time to accept, so an accepting side
//! whose invariant would hold the other back can retire.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{
    AnyMachine, BOOKKEEPING, Cached, Description, FOREVER, Half, Machine, Move, Span, State, StepId, TAU,
};
use crate::budget::Meter;
use crate::{Answer, EdgeRef};

/// `None` is a side that has retired: it accepts, waits for ever, and reads nothing.
type Pair = [Option<State>; 2];

pub(crate) struct Product<'a> {
    sides: [Cached<'a>; 2],
    accepts_late: [bool; 2],
    pairs: Vec<Pair>,
    numbers: FxHashMap<Pair, State>,
    /// Whether the right side only observes, so that a run is one of the left side.
    observing: bool,
    meter: Rc<Meter<'a>>,
}

impl<'a> Product<'a> {
    pub(crate) fn new(
        left: AnyMachine<'a>,
        right: AnyMachine<'a>,
        observing: bool,
        meter: &Rc<Meter<'a>>,
    ) -> Self {
        Product {
            accepts_late: [left.accepts_late(), right.accepts_late()],
            sides: [left, right].map(|side| Cached::new(side, meter)),
            pairs: Vec::new(),
            numbers: FxHashMap::default(),
            observing,
            meter: meter.clone(),
        }
    }

    fn number(&mut self, pair: Pair) -> Answer<State> {
        let number = *self.numbers.entry(pair).or_insert(self.pairs.len() as State);
        if number as usize == self.pairs.len() {
            self.pairs.push(pair);
            self.meter.state(64)?;
        }
        Ok(number)
    }

    /// Fires each side's move, where it has one, at the times in `base`.
    fn combine(&mut self, from: Pair, steps: [Option<&Move>; 2], base: Move) -> Answer<Move> {
        let resets = steps.iter().flatten().any(|step| step.resets);
        let mut target = from;
        for (side, step) in steps.into_iter().enumerate() {
            target[side] = step.map(|step| step.target).or(from[side]);
            if let Some(state) = target[side]
                && resets
                && !step.is_some_and(|step| step.resets)
            {
                target[side] = Some(self.sides[side].machine.rebase(state, base.span.first)?);
            }
        }
        Ok(Move { target: self.number(target)?, resets, ..base })
    }

    /// Each side's machine and state, unless one has retired.
    pub(crate) fn sides(&mut self, state: State) -> Option<[(&mut (dyn Machine + 'a), State); 2]> {
        let ([left, right], [first, second]) = (&mut self.sides, self.pairs[state as usize]);
        Some([(&mut *left.machine, first?), (&mut *right.machine, second?)])
    }

    fn side_accepts(&self, pair: Pair, side: usize) -> bool {
        pair[side].is_none_or(|state| self.sides[side].machine.is_accepting(state))
    }
}

impl Machine for Product<'_> {
    fn initial(&mut self) -> Answer<Vec<State>> {
        let (left, right) = (self.sides[0].machine.initial()?, self.sides[1].machine.initial()?);
        let pairs = left.iter().flat_map(|&left| right.iter().map(move |&right| [Some(left), Some(right)]));
        pairs.map(|pair| self.number(pair)).collect()
    }

    fn row(&mut self, state: State, moves: &mut Vec<Move>) -> Answer<Half> {
        let pair = self.pairs[state as usize];
        let (mut rows, mut limits) = ([Vec::new(), Vec::new()], [FOREVER; 2]);
        for side in 0..2 {
            if let Some(state) = pair[side] {
                let row = self.sides[side].row(state)?;
                (rows[side], limits[side]) = (row.moves.to_vec(), row.limit);
            }
        }
        let stay = Span::until(limits[0].min(limits[1]));
        // Both rows are sorted by action and then by start, so a partner that has ended stays behind.
        let mut partners = rows[1].as_slice();
        for left in rows[0].iter().filter(|step| step.action != TAU) {
            let has_ended = |step: &&Move| (step.action, step.span.last) < (left.action, left.span.first);
            partners = &partners[partners.iter().take_while(has_ended).count()..];
            let has_begun = |step: &&Move| (step.action, step.span.first) <= (left.action, left.span.last);
            for right in partners.iter().take_while(has_begun) {
                self.meter.work(1)?;
                if let Some(span) = left.span.meet(right.span) {
                    self.meter.memory(size_of::<Move>())?;
                    moves.push(self.combine(pair, [Some(left), Some(right)], Move { span, ..*left })?);
                }
            }
        }
        for side in 0..2 {
            for step in rows[side].iter().filter(|step| step.action == TAU) {
                if let Some(span) = step.span.meet(stay) {
                    let mut steps = [None; 2];
                    steps[side] = Some(step);
                    moves.push(self.combine(pair, steps, Move { span, ..*step })?);
                }
            }
            let other = 1 - side;
            let holds_back = limits[side] != FOREVER && self.accepts_late[other];
            if holds_back && self.side_accepts(pair, side) && !self.side_accepts(pair, other) {
                let mut retired = pair;
                retired[side] = None;
                let target = self.number(retired)?;
                moves.push(Move { span: stay, action: TAU, target, step: BOOKKEEPING, resets: false });
            }
        }
        Ok(stay.last)
    }

    fn is_accepting(&self, state: State) -> bool {
        (0..2).all(|side| self.side_accepts(self.pairs[state as usize], side))
    }

    fn rebase(&mut self, state: State, at: Half) -> Answer<State> {
        let mut pair = self.pairs[state as usize];
        for (side, state) in self.sides.iter_mut().zip(&mut pair) {
            *state = state.map(|state| side.machine.rebase(state, at)).transpose()?;
        }
        self.number(pair)
    }

    fn has_tau(&self) -> bool {
        self.sides.iter().any(|side| side.machine.has_tau())
    }

    fn accepts_late(&self) -> bool {
        self.accepts_late.contains(&true)
    }

    fn family(&self, state: State) -> u64 {
        let pair = self.pairs[state as usize];
        FxBuildHasher
            .hash_one([0, 1].map(|side| pair[side].map(|state| self.sides[side].machine.family(state))))
    }

    fn covers(&mut self, state: State, other: State, at: Half) -> Answer<bool> {
        let (pair, other) = (self.pairs[state as usize], self.pairs[other as usize]);
        for side in 0..2 {
            let covers = match (pair[side], other[side]) {
                (Some(state), Some(other)) => self.sides[side].machine.covers(state, other, at)?,
                (state, other) => state == other,
            };
            if !covers {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn edges(&self, step: StepId) -> &[EdgeRef] {
        if self.observing { self.sides[0].machine.edges(step) } else { &[] }
    }

    fn describe(&self, state: State, clock: &str) -> Description {
        let [left, right] = [0, 1].map(|side| match self.pairs[state as usize][side] {
            Some(state) => self.sides[side].machine.describe(state, clock),
            None => {
                Description { stem: "done".into(), sentence: "has accepted".into(), ..Description::default() }
            }
        });
        Description {
            stem: format!("{}_{}", left.stem, right.stem),
            tags: [left.tags, right.tags].concat(),
            sentence: format!("{}; {}", left.sentence, right.sentence),
            landmarks: left.landmarks.into_iter().chain(right.landmarks).collect(),
            is_a_set: left.is_a_set || right.is_a_set,
        }
    }
}
