//! Hiding, union and intersection of graphs. Operands share their actions and have their own clocks.

use std::cell::RefCell;
use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashSet;

use super::graph::{Entry, Graph, Setting, Visit};
use crate::budget::Meter;
use crate::network::{Guard, Reset, Step};
use crate::{ActionId, Answer, Label};

pub(super) struct Hidden<'a> {
    pub(super) inner: Box<dyn Graph + 'a>,
    pub(super) actions: FxHashSet<ActionId>,
}

impl Graph for Hidden<'_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        self.inner.cells()
    }

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        self.inner.initial_states(meter)
    }

    fn successors(&self, state: &[i32], only: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        self.inner.successors(state, only.filter(Option::is_some), meter, &mut |step| {
            let label = step.label.filter(|action| !self.actions.contains(action));
            if only.is_none_or(|only| only == label) { visit(Step { label, ..step }) } else { Ok(()) }
        })
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, meter: &Meter) -> Answer<Entry> {
        self.inner.describe(state, setting, meter)
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        self.inner.is_accepting(state)
    }

    fn progress(&self, state: &[i32]) -> u64 {
        self.inner.progress(state)
    }
}

/// Operands whose states lie side by side after a first cell, which tells which of them run.
struct Operands<'a> {
    graphs: Vec<(Box<dyn Graph + 'a>, Range<usize>)>,
    cells: Vec<RangeInclusive<i32>>,
    /// What the cells of an operand hold while it does not run.
    idle: Vec<i32>,
}

impl<'a> Operands<'a> {
    fn new(operands: Vec<Box<dyn Graph + 'a>>, modes: RangeInclusive<i32>) -> Self {
        let (mut graphs, mut cells) = (Vec::new(), vec![modes]);
        for graph in operands {
            let start = cells.len();
            cells.extend(graph.cells());
            graphs.push((graph, start..cells.len()));
        }
        Operands { graphs, idle: cells.iter().map(|range| *range.start()).collect(), cells }
    }

    fn get<'s>(&self, operand: usize, state: &'s [i32]) -> (&dyn Graph, &'s [i32]) {
        let (graph, part) = &self.graphs[operand];
        (&**graph, &state[part.clone()])
    }

    fn set(&self, operand: usize, state: &mut [i32], part: &[i32]) {
        state[self.graphs[operand].1.clone()].copy_from_slice(part);
    }

    fn is_accepting(&self, operand: usize, state: &[i32]) -> bool {
        let (graph, part) = self.get(operand, state);
        graph.is_accepting(part)
    }

    fn progress(&self, operand: usize, state: &[i32]) -> u64 {
        let (graph, part) = self.get(operand, state);
        graph.progress(part)
    }

    /// Visits a step of one operand as a step of the whole.
    fn lift(
        &self,
        operand: usize,
        step: Step,
        state: &[i32],
        target: &mut Vec<i32>,
        visit: &mut Visit,
    ) -> Answer<()> {
        let target = step.target.map(|part| {
            state.clone_into(target);
            self.set(operand, target, part);
            target.as_slice()
        });
        visit(Step { target, ..step })
    }
}

/// The first cell is the operand that runs.
pub(super) struct Union<'a>(Operands<'a>);

impl<'a> Union<'a> {
    pub(super) fn new(operands: Vec<Box<dyn Graph + 'a>>) -> Self {
        let modes = 0..=operands.len() as i32;
        Union(Operands::new(operands, modes))
    }
}

impl Graph for Union<'_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        self.0.cells.clone()
    }

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        let mut states = Vec::new();
        for (operand, (graph, _)) in self.0.graphs.iter().enumerate() {
            for part in graph.initial_states(meter)? {
                meter.memory(size_of_val(&*self.0.idle))?;
                let mut state = self.0.idle.clone();
                state[0] = operand as i32;
                self.0.set(operand, &mut state, &part);
                states.push(state);
            }
        }
        Ok(states)
    }

    fn successors(&self, state: &[i32], only: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        let (operand, mut target) = (state[0] as usize, Vec::new());
        let (graph, part) = self.0.get(operand, state);
        graph.successors(part, only, meter, &mut |step| self.0.lift(operand, step, state, &mut target, visit))
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, meter: &Meter) -> Answer<Entry> {
        let (graph, part) = self.0.get(state[0] as usize, state);
        graph.describe(part, setting, meter)
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        self.0.is_accepting(state[0] as usize, state)
    }

    fn progress(&self, state: &[i32]) -> u64 {
        self.0.progress(state[0] as usize, state)
    }
}

/// Two operands that take visible actions together and silent steps alone. A step shows the edges
/// of the left one.
///
/// Their accepting runs of a word may end at different times, and an invariant may not let the
/// first one wait. So an operand that accepts can retire, after which no action follows.
/// The first cell is the retired operand, or [`NOBODY`].
pub(super) struct Product<'a> {
    operands: Operands<'a>,
    scratch: RefCell<(Guard, Vec<Reset>, Vec<i32>)>,
}

const LEFT: usize = 0;
const RIGHT: usize = 1;
const NOBODY: i32 = -1;

impl<'a> Product<'a> {
    pub(super) fn new(left: Box<dyn Graph + 'a>, right: Box<dyn Graph + 'a>) -> Self {
        Product { operands: Operands::new(vec![left, right], NOBODY..=1), scratch: RefCell::default() }
    }

    pub(super) fn both_run(state: &[i32]) -> bool {
        state[0] == NOBODY
    }

    fn running(state: &[i32]) -> impl Iterator<Item = usize> {
        [LEFT, RIGHT].into_iter().filter(move |&operand| state[0] != operand as i32)
    }

    fn retire(&self, state: &[i32], visit: &mut Visit) -> Answer<()> {
        let operand = match [LEFT, RIGHT].map(|operand| self.operands.is_accepting(operand, state)) {
            [true, false] => LEFT,
            [false, true] => RIGHT,
            _ => return Ok(()),
        };
        let mut target = state.to_vec();
        target[0] = operand as i32;
        self.operands.set(operand, &mut target, self.operands.get(operand, &self.operands.idle).1);
        visit(Step { label: None, edges: &[], guard: &Guard::default(), resets: &[], target: Ok(&target) })
    }
}

impl Graph for Product<'_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        self.operands.cells.clone()
    }

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        let rights = self.operands.graphs[RIGHT].0.initial_states(meter)?;
        let mut states = Vec::new();
        for left in self.operands.graphs[LEFT].0.initial_states(meter)? {
            for right in &rights {
                meter.memory(24 + size_of_val(&*self.operands.idle))?;
                states.push([&[NOBODY], left.as_slice(), right].concat());
            }
        }
        Ok(states)
    }

    fn successors(&self, state: &[i32], only: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        let (guard, resets, target) = &mut *self.scratch.borrow_mut();
        let [(left, left_part), (right, right_part)] =
            [LEFT, RIGHT].map(|operand| self.operands.get(operand, state));
        if state[0] != LEFT as i32 {
            left.successors(left_part, only, meter, &mut |first| match first.label {
                None => self.operands.lift(LEFT, first, state, target, visit),
                Some(_) if state[0] != NOBODY => Ok(()),
                Some(_) => right.successors(right_part, Some(first.label), meter, &mut |second| {
                    guard.clear();
                    guard.extend(first.guard);
                    guard.extend(second.guard);
                    first.resets.clone_into(resets);
                    resets.extend(second.resets);
                    let target = first.target.and_then(|first| {
                        target.clear();
                        target.extend([NOBODY].iter().chain(first).chain(second.target?));
                        Ok(target.as_slice())
                    });
                    visit(Step { guard, resets, target, ..first })
                }),
            })?;
        }
        if only.is_some_and(|only| only.is_some()) {
            return Ok(());
        }
        if state[0] != RIGHT as i32 {
            right.successors(right_part, Some(None), meter, &mut |step| {
                self.operands.lift(RIGHT, Step { edges: &[], ..step }, state, target, visit)
            })?;
        }
        if state[0] == NOBODY { self.retire(state, visit) } else { Ok(()) }
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, meter: &Meter) -> Answer<Entry> {
        for (graph, part) in Self::running(state).map(|operand| self.operands.get(operand, state)) {
            let entry = graph.describe(part, setting, meter)?;
            if entry != Ok(true) {
                return Ok(entry);
            }
        }
        Ok(Ok(true))
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        Self::running(state).all(|operand| self.operands.is_accepting(operand, state))
    }

    fn progress(&self, state: &[i32]) -> u64 {
        Self::running(state).map(|operand| self.operands.progress(operand, state)).sum()
    }
}
