//! An integer-reset system as a graph with one clock.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use smallvec::SmallVec;

use super::graph::{Entry, Graph, Setting, Visit};
use crate::budget::Meter;
use crate::integer_reset::machine::{Cached, FOREVER, Half, Move, Span, State, TAU};
use crate::network::{Atom, Bounds, Guard, Reset, Step};
use crate::{ActionId, Answer, ClockId, Comparison, Label, NoAnswer};

/// Its clones share one machine.
#[derive(Clone)]
pub(super) struct MachineGraph<'a> {
    machine: Rc<RefCell<Cached<'a>>>,
    clock: ClockId,
    /// No guard or invariant of the machine has a larger constant.
    ceiling: i64,
    guard: RefCell<Guard>,
}

impl<'a> MachineGraph<'a> {
    pub(super) fn new(machine: Cached<'a>, clock: ClockId, ceiling: i64) -> Self {
        MachineGraph { machine: Rc::new(RefCell::new(machine)), clock, ceiling, guard: RefCell::default() }
    }
}

/// A machine's own order on its states. The methods are those of `Machine`.
pub(super) trait Preorder {
    fn clock(&self) -> ClockId;
    fn family(&self, state: State) -> u64;
    fn covers(&self, state: State, other: State, at: Half) -> Answer<bool>;
}

impl Preorder for MachineGraph<'_> {
    fn clock(&self) -> ClockId {
        self.clock
    }

    fn family(&self, state: State) -> u64 {
        self.machine.borrow().machine.family(state)
    }

    fn covers(&self, state: State, other: State, at: Half) -> Answer<bool> {
        self.machine.borrow_mut().machine.covers(state, other, at)
    }
}

impl Graph for MachineGraph<'_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        vec![i32::MIN..=i32::MAX]
    }

    fn initial_states(&self, _: &Meter) -> Answer<Vec<Vec<i32>>> {
        let states = self.machine.borrow_mut().machine.initial()?;
        Ok(states.into_iter().map(|state| vec![state.cast_signed()]).collect())
    }

    fn successors(&self, state: &[i32], only: Option<Label>, _: &Meter, visit: &mut Visit) -> Answer<()> {
        // Copied, because a visit asks the machine about the target.
        let moves: SmallVec<[Move; 8]> = {
            let mut machine = self.machine.borrow_mut();
            let row = machine.row(number(state))?;
            SmallVec::from_slice(only.map_or(row.moves, |label| row.on(label.map_or(TAU, |action| action.0))))
        };
        let guard = &mut *self.guard.borrow_mut();
        let reset = [Reset::to_zero(self.clock)];
        for step in moves {
            guard.clear();
            push_atoms(step.span, self.clock, self.ceiling, &mut guard.atoms)?;
            visit(Step {
                label: (step.action != TAU).then_some(ActionId(step.action)),
                edges: &[],
                guard,
                resets: if step.resets { &reset } else { &[] },
                target: Ok(&[step.target.cast_signed()]),
            })?;
        }
        Ok(())
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, _: &Meter) -> Answer<Entry> {
        let limit = self.machine.borrow_mut().row(number(state))?.limit;
        push_atoms(Span::until(limit), self.clock, self.ceiling, &mut setting.stay.invariant)?;
        setting.bounds[self.clock.index()] = Bounds { lower: self.ceiling, upper: self.ceiling };
        Ok(Ok(true))
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        self.machine.borrow().machine.is_accepting(number(state))
    }

    fn progress(&self, _: &[i32]) -> u64 {
        0
    }
}

pub(super) fn number(state: &[i32]) -> State {
    state[0].cast_unsigned()
}

/// The span as tests of a machine's clock.
pub(super) fn push_atoms(span: Span, clock: ClockId, ceiling: i64, atoms: &mut Vec<Atom>) -> Answer<()> {
    let mut push = |comparison, integer: Half| {
        let bound = i64::try_from(integer).ok().filter(|&bound| bound <= ceiling);
        let beyond = || NoAnswer::Unsupported("a clock is tested beyond its largest constant".to_owned());
        atoms.push(Atom { clock, minus: None, comparison, bound: bound.ok_or_else(beyond)? });
        Ok(())
    };
    if span.first > 0 {
        let comparison = if span.first.is_multiple_of(2) { Comparison::AtLeast } else { Comparison::Greater };
        push(comparison, span.first / 2)?;
    }
    if span.last != FOREVER {
        let comparison = if span.last.is_multiple_of(2) { Comparison::AtMost } else { Comparison::Less };
        push(comparison, span.last.div_ceil(2))?;
    }
    Ok(())
}
