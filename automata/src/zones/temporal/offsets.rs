//! An integer-reset automaton as a graph with one clock, with its edges, its faults and its conditions.

use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::convex::conjunction;
use crate::budget::Meter;
use crate::integer_reset::machine::{Machine, Move, Offsets, Span, TAU, Violation};
use crate::integer_reset::machines::Machines;
use crate::network::{Atom, Bounds, Formula, Guard, Reset, Step};
use crate::zones::graph::{Entry, Extent, Graph, Setting, Visit};
use crate::zones::machine::{number, push_atoms};
use crate::{ActionId, Answer, Budget, ClockId, Expr, Fault, Label, System};

/// The time since the last step that set a clock, changed a rate or stopped time.
pub(super) const ELAPSED: ClockId = ClockId(0);
/// Steps set this whenever they set the clock that is [followed](OffsetsGraph::follow). Nothing tests it.
pub(super) const SHADOW: ClockId = ClockId(1);

pub(super) struct OffsetsGraph<'a> {
    machine: RefCell<Offsets<'a>>,
    /// No guard, invariant or condition has a larger constant.
    ceiling: i64,
    unit: i64,
    followed: Cell<Option<ClockId>>,
}

impl<'a> OffsetsGraph<'a> {
    /// Also gives the names of its actions, and its meter.
    pub(super) fn new(
        system: &'a System,
        watched: Vec<Expr>,
        budget: &Budget<'a>,
    ) -> Answer<(Self, Vec<String>, Rc<Meter<'a>>)> {
        let (model, _) = system.body()?;
        let ceiling = model.view().ceilings_with(&watched).into_iter().flatten().max().unwrap_or(0);
        let mut unit = system.time_unit();
        for condition in &watched {
            condition
                .for_each_clock_test(&mut |test| unit = num_integer::gcd(unit, test.bound.divisor(model)));
        }
        let mut machines = Machines::for_a_question_on(system, budget);
        machines.watched = watched;
        let mut machine = machines.automaton(system)?;
        machine.reports_illegal_steps = true;
        let unit = i64::try_from(unit).unwrap_or(1);
        let graph = OffsetsGraph { machine: RefCell::new(machine), ceiling, unit, followed: Cell::new(None) };
        Ok((graph, machines.names, machines.meter))
    }

    pub(super) fn extent(&self) -> Extent {
        Extent { clocks: 2, largest: self.ceiling, divisor: self.unit }
    }

    pub(super) fn follow(&self, clock: ClockId) {
        self.followed.set(Some(clock));
    }

    pub(super) fn with_discrete<T>(&self, state: &[i32], read: impl FnOnce(&[i32]) -> T) -> T {
        read(self.machine.borrow().discrete(number(state)).1)
    }

    pub(super) fn is_running(&self, state: &[i32], clock: ClockId) -> bool {
        !self.machine.borrow().readings(number(state))[clock.index()].stopped
    }

    /// A watched test of the automaton's clocks, as one of [`ELAPSED`].
    pub(super) fn translate(&self, state: &[i32], atom: Atom) -> Answer<Formula> {
        let span = self.machine.borrow().span_of(number(state), &atom);
        span.map_or(Ok(Formula::Constant(false)), |span| Ok(conjunction(self.atoms(span)?)))
    }

    /// A fault in the invariant of an initial state.
    pub(super) fn initial_fault(&self) -> Option<Fault> {
        self.machine.borrow().initial_faults.first().copied()
    }

    fn atoms(&self, span: Span) -> Answer<Vec<Atom>> {
        let mut atoms = Vec::new();
        push_atoms(span, ELAPSED, self.ceiling, &mut atoms).map(|()| atoms)
    }
}

impl Graph for OffsetsGraph<'_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        vec![i32::MIN..=i32::MAX]
    }

    fn initial_states(&self, _: &Meter) -> Answer<Vec<Vec<i32>>> {
        let states = self.machine.borrow_mut().initial()?;
        Ok(states.into_iter().map(|state| vec![state.cast_signed()]).collect())
    }

    fn successors(&self, state: &[i32], _: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        // Collected first, because a visit asks the machine about the target.
        let mut row: Vec<(Move, Option<i64>, Option<Fault>)> = Vec::new();
        let mut machine = self.machine.borrow_mut();
        // The search counts its own nodes, of which each state has one at least.
        meter.without_counting_states(|| {
            machine.for_each_move(number(state), |step, taken| {
                let set = self.followed.get().and_then(|clock| Reset::value_of(step.resets, clock));
                row.push((taken, set, None));
            })
        })?;
        row.extend(machine.illegal_steps.drain(..).filter_map(|illegal| match illegal.violation {
            Violation::Fault(fault) => Some((illegal.step, None, Some(fault))),
            // The promise is kept, so no run is there early enough for that.
            Violation::Offence(_) => None,
        }));
        drop(machine);
        let (mut guard, mut edges, mut resets) = (Guard::default(), Vec::new(), Vec::new());
        for (taken, set, fault) in row {
            guard.clear();
            push_atoms(taken.span, ELAPSED, self.ceiling, &mut guard.atoms)?;
            self.machine.borrow().edges(taken.step).clone_into(&mut edges);
            resets.clear();
            resets.extend(taken.resets.then_some(Reset::to_zero(ELAPSED)));
            resets.extend(set.map(|value| Reset { clock: SHADOW, value }));
            let target = [taken.target.cast_signed()];
            visit(Step {
                label: (taken.action != TAU).then_some(ActionId(taken.action)),
                edges: &edges,
                guard: &guard,
                resets: &resets,
                target: fault.map_or(Ok(&target), Err),
            })?;
        }
        Ok(())
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, _: &Meter) -> Answer<Entry> {
        let limit = self.machine.borrow().limit(number(state));
        setting.stay.urgent |= limit == 0;
        push_atoms(Span::until(limit), ELAPSED, self.ceiling, &mut setting.stay.invariant)?;
        setting.bounds[ELAPSED.index()] = Bounds { lower: self.ceiling, upper: self.ceiling };
        Ok(Ok(true))
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        self.machine.borrow().is_accepting(number(state))
    }

    fn progress(&self, _: &[i32]) -> u64 {
        0
    }
}
