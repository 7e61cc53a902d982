//! The subject beside an observer that, from some state on, lets only those runs continue that avoid a goal.
//!
//! The goal must be avoided during delays too, and it need not be convex. A delay misses a convex set exactly if
//! it starts beyond one of its upper bounds, ends before one of its lower bounds, or passes it by. Each of
//! those is an invariant. So a watched step chooses a *refuge*: one such invariant for each convex part of the goal.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::convex::{Sides, compared, conjunction, in_time, negated};
use super::subject::{Meeting, Subject};
use crate::budget::Meter;
use crate::interner::Interner;
use crate::network::{Atom, Bounds, Formula, Guard, Reset, Step};
use crate::zones::graph::{Entry, Graph, Setting, Visit};
use crate::{Answer, Comparison, Expr, Label};

/// The default watches nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Plan<'e> {
    pub(super) goal: Option<&'e Expr>,
    /// Where watching may start; `None` for the start of a run.
    pub(super) trigger: Option<&'e Expr>,
    /// The goal counts only while the subject's timer is at most this.
    pub(super) deadline: Option<i64>,
    /// Whether a run may end with a delay whose last instant meets the goal.
    pub(super) touches: bool,
    pub(super) at_a_fault: AtAFault,
}

/// What a [`scan`](super::scan::scan) makes of a step that goes wrong.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum AtAFault {
    /// What lies beyond it is unknown, so a search that finds nothing has no answer.
    #[default]
    Doubt,
    /// Nothing lies beyond it.
    EndTheRun,
}

impl<'e> Plan<'e> {
    pub(super) fn conditions(self) -> impl Iterator<Item = &'e Expr> {
        self.goal.into_iter().chain(self.trigger)
    }
}

/// The last cell of a state. Any other value is twice the number of a refuge's invariant, plus one if no step follows.
const UNWATCHED: i32 = -1;
/// The goal may not have a value here. No step follows.
const DOUBTFUL: i32 = -2;

#[derive(Clone, Default)]
struct Refuge {
    invariant: Vec<Atom>,
    /// The upper bounds of the parts that are passed by. With them, bisimilar valuations choose alike.
    on_entry: Vec<Atom>,
}

/// For each refuge, the last cell of the state and what must hold on entering it.
type Choices = Rc<[(i32, Vec<Atom>)]>;

pub(super) struct Watch<'s, 'a> {
    pub(super) subject: &'s Subject<'a>,
    pub(super) plan: Plan<'s>,
    invariants: RefCell<Interner<Atom>>,
    by_goal: RefCell<FxHashMap<Formula, Choices>>,
}

/// The subject's part of a state.
pub(super) fn inner(state: &[i32]) -> &[i32] {
    &state[..state.len() - 1]
}

pub(super) fn is_watched(state: &[i32]) -> bool {
    state[state.len() - 1] >= 0
}

impl<'s, 'a> Watch<'s, 'a> {
    pub(super) fn new(subject: &'s Subject<'a>, plan: Plan<'s>) -> Self {
        Watch { subject, plan, invariants: RefCell::default(), by_goal: RefCell::default() }
    }

    /// The plan's condition that decides what follows this state, if it might have no value there.
    pub(super) fn condition_at_risk(&self, state: &[i32]) -> Option<&Expr> {
        match state[state.len() - 1] {
            UNWATCHED => self.plan.trigger,
            DOUBTFUL => self.plan.goal,
            _ => None,
        }
    }

    /// Visits the step once for each refuge in its target.
    fn enter(&self, goal: &Expr, step: Step, buffer: &mut Vec<i32>, visit: &mut Visit) -> Answer<()> {
        let Ok(target) = step.target else { return visit(step) };
        let Meeting { mut holds, fault } = self.subject.meeting(goal, target)?;
        let mut visit_as = |mode: i32, guard: &Guard| {
            target.clone_into(buffer);
            buffer.push(mode);
            visit(Step { guard, target: Ok(buffer), ..step })
        };
        if let Some((when, _)) = fault {
            visit_as(DOUBTFUL, step.guard)?;
            holds = holds.or(when);
        }
        if let Some(deadline) = self.plan.deadline {
            holds = holds.and(Formula::Atom(compared(self.subject.timer(), Comparison::AtMost, deadline)));
        }
        if holds != Formula::Constant(false)
            && let Err(fault) = self.subject.inspect(target, &mut Setting::default())?
        {
            return visit(Step { target: Err(fault), ..step });
        }
        for (mode, on_entry) in self.choices(holds)?.iter() {
            if on_entry.is_empty() {
                visit_as(*mode, step.guard)?;
                continue;
            }
            let mut guard = step.guard.clone();
            if on_entry.iter().all(|atom| guard.require(atom.before(step.resets))) {
                visit_as(*mode, &guard)?;
            }
        }
        Ok(())
    }

    fn choices(&self, goal: Formula) -> Answer<Choices> {
        if let Some(known) = self.by_goal.borrow().get(&goal) {
            return Ok(known.clone());
        }
        let mut choices = Vec::new();
        let number = |invariant: &[Atom]| 2 * self.invariants.borrow_mut().intern(invariant).0 as i32;
        for Refuge { mut invariant, on_entry } in self.refuges(&goal)? {
            choices.push((number(&invariant), on_entry.clone()));
            let is_open = |atom: &Atom| atom.minus.is_none() && atom.comparison == Comparison::Less;
            if self.plan.touches && invariant.iter().any(is_open) {
                let open = invariant.iter_mut().filter(|atom| is_open(atom));
                open.for_each(|atom| atom.comparison = Comparison::AtMost);
                choices.push((number(&invariant) + 1, on_entry));
            }
        }
        Ok(self.by_goal.borrow_mut().entry(goal).or_insert(choices.into()).clone())
    }

    fn refuges(&self, goal: &Formula) -> Answer<Vec<Refuge>> {
        let Subject { splitter, meter, .. } = self.subject;
        let mut refuges = vec![Refuge::default()];
        for part in splitter.parts(goal, meter)?.iter().filter_map(|atoms| Sides::of(atoms)) {
            let (ways, mut narrower) = (ways_to_miss(&part), Vec::new());
            for refuge in refuges {
                let known = Sides::of(&refuge.invariant).unwrap_or_default();
                if ways.iter().any(|way| way.on_entry.is_empty() && known.implies(&way.invariant[0])) {
                    narrower.push(refuge);
                    continue;
                }
                for way in &ways {
                    let invariant = [refuge.invariant.as_slice(), &way.invariant].concat();
                    let on_entry = [refuge.on_entry.as_slice(), &way.on_entry].concat();
                    let at_first = conjunction(invariant.iter().chain(&on_entry).copied());
                    meter.work(invariant.len() + on_entry.len())?;
                    if splitter.is_satisfiable(&at_first, meter)? {
                        narrower.push(Refuge { invariant, on_entry });
                    }
                }
            }
            refuges = narrower;
        }
        Ok(refuges)
    }
}

/// Refuges of one atom each, such that every delay that misses the part lies in one.
fn ways_to_miss(part: &Sides) -> Vec<Refuge> {
    let outside = |atom: &Atom| Refuge { invariant: vec![negated(atom)], on_entry: Vec::new() };
    let races = part.lower.iter().flat_map(|lower| part.upper.iter().map(move |upper| in_time(lower, upper)));
    let mut differences = part.differences.clone();
    races.for_each(|race| race.for_each_atom(&mut |atom| differences.push(*atom)));
    let passing = differences.iter().map(|atom| Refuge { on_entry: part.upper.clone(), ..outside(atom) });
    part.lower.iter().chain(&part.upper).map(outside).chain(passing).collect()
}

impl Graph for Watch<'_, '_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        let modes = if self.plan.goal.is_some() { DOUBTFUL..=i32::MAX } else { UNWATCHED..=UNWATCHED };
        self.subject.graph.cells().into_iter().chain([modes]).collect()
    }

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        let mut states = self.subject.graph.initial_states(meter)?;
        states.iter_mut().for_each(|state| state.push(UNWATCHED));
        Ok(states)
    }

    /// Watching starts with a silent step that has no edges.
    fn successors(&self, state: &[i32], _: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        let (subject, mode, mut buffer) = (self.subject, state[state.len() - 1], Vec::new());
        let state = inner(state);
        if let Some(goal) = self.plan.goal {
            if mode != UNWATCHED {
                let enter = &mut |step: Step| self.enter(goal, step, &mut buffer, visit);
                let goes_on = mode >= 0 && mode % 2 == 0;
                return if goes_on { subject.graph.successors(state, None, meter, enter) } else { Ok(()) };
            }
            let triggered = subject.meeting(self.plan.trigger.unwrap_or(&Expr::Bool(true)), state)?.holds;
            if let Some(guard) = &Guard::of(triggered) {
                let resets = &[Reset::to_zero(subject.timer())];
                let start = Step { label: None, edges: &[], guard, resets, target: Ok(state) };
                self.enter(goal, start, &mut buffer, visit)?;
            }
            if self.plan.trigger.is_none() {
                return Ok(());
            }
        }
        subject.graph.successors(state, None, meter, &mut |step| {
            let target = step.target.map(|target| {
                target.clone_into(&mut buffer);
                buffer.push(UNWATCHED);
                buffer.as_slice()
            });
            visit(Step { target, ..step })
        })
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, _: &Meter) -> Answer<Entry> {
        let (entry, mode) = (self.subject.describe(inner(state), setting)?, state[state.len() - 1]);
        let Plan { goal, trigger, deadline, .. } = self.plan;
        setting.stay.urgent |= mode == UNWATCHED && goal.is_some() && trigger.is_none();
        if mode >= 0 {
            setting.stay.invariant.extend(self.invariants.borrow().get(mode as u32 / 2));
        }
        if let Some(deadline) = deadline.filter(|_| mode != UNWATCHED) {
            // Without clocks in the goal, the timer is only ever required to be past the deadline.
            let upper = if goal.is_some_and(Expr::has_clocks) { deadline } else { -1 };
            setting.bounds[self.subject.timer().index()] = Bounds { lower: deadline, upper };
        }
        Ok(entry)
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        self.subject.graph.is_accepting(inner(state))
    }

    fn progress(&self, state: &[i32]) -> u64 {
        self.subject.graph.progress(inner(state)) + (u64::from(is_watched(state)) << 40)
    }
}
