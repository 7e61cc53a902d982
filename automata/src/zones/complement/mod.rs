//! The words that a deterministic automaton rejects, as a graph.
//!
//! It follows the automaton's one run. Where that cannot take an action or let time pass, it leaves the
//! automaton, and accepts whatever follows. Its size is that of the automaton, times the patience where
//! silent steps come in chains.
//!
//! Such a chain may never end. After `patience` steps it is guessed not to, so the graph can accept too much.
//! Whoever finds a word tries it on the automaton, and raises the patience if the guess was wrong. No chain
//! that ends is longer than the automaton has regions, so this comes to an end too.

mod rows;
mod strays;

use std::ops::RangeInclusive;
use std::rc::Rc;

use rows::{Offer, Row, Rows, none_of};
pub(super) use strays::Strays;

use super::graph::{Entry, Graph, Setting, Visit};
use crate::budget::Meter;
use crate::network::{Atom, Bounds, Formula, Guard, Reset, Step};
use crate::{ActionId, Answer, ClockId, Comparison, Label, NoAnswer};

/// Where no guess is allowed, the question is given up after so many steps.
const STEPS_WITHOUT_GUESS: i32 = 10_000;

/// The first cell: what has become of the automaton's run.
const RUNNING: i32 = 0;
/// It has come to its last instant, and the graph waits on without it.
const EXPIRED: i32 = 1;
const REFUSED: i32 = 2;

/// The second cell: the automaton's verdict on the word so far. A number from 0 on leaves it to the silent
/// steps, and counts those since the last action.
const ACCEPTED: i32 = -2;
const REJECTED: i32 = -1;

/// The third cell counts the silent steps at the present instant. The automaton's own cells follow.
const OWN_CELLS: usize = 3;

pub(super) struct Complement<'a> {
    rows: Rows<'a>,
    alphabet: Vec<ActionId>,
    /// The time since the last silent step.
    timer: ClockId,
    patience: Option<i32>,
    /// What the automaton's cells hold once it is left.
    idle: Vec<i32>,
}

impl<'a> Complement<'a> {
    /// `timer` is a clock of its own, which comes after the automaton's.
    pub(super) fn new(
        automaton: Box<dyn Graph + 'a>,
        mut alphabet: Vec<ActionId>,
        timer: ClockId,
        patience: Option<i32>,
        meter: &Rc<Meter<'a>>,
    ) -> Self {
        alphabet.sort_unstable();
        let idle = automaton.cells().iter().map(|range| *range.start()).collect();
        Complement {
            rows: Rows::new(automaton, timer.index(), meter.clone()),
            alphabet,
            timer,
            patience,
            idle,
        }
    }

    fn left(&self, phase: i32, verdict: i32) -> Vec<i32> {
        [&[phase, verdict, 0], self.idle.as_slice()].concat()
    }

    /// The verdict on a word that leads to the state, and then takes so many silent steps without accepting.
    fn verdict(&self, state: &[i32], steps: i32, meter: &Meter) -> Answer<i32> {
        if self.rows.graph.is_accepting(state) {
            return Ok(ACCEPTED);
        }
        Ok(if self.rows.may_accept_later(state, meter)? && !self.is_endless(steps)? {
            steps
        } else {
            REJECTED
        })
    }

    fn is_endless(&self, steps: i32) -> Answer<bool> {
        match self.patience {
            Some(patience) => Ok(steps >= patience),
            None if steps < STEPS_WITHOUT_GUESS => Ok(false),
            None => Err(NoAnswer::Unsupported(format!(
                "the automaton under `complement` takes over {STEPS_WITHOUT_GUESS} silent steps before it decides"
            ))),
        }
    }

    fn timer_test(&self, comparison: Comparison) -> Formula {
        Formula::Atom(Atom { clock: self.timer, minus: None, comparison, bound: 0 })
    }

    fn silent_steps(
        &self,
        (verdict, hurry): (i32, i32),
        (row, ticks): (&Row, &[Offer]),
        meter: &Meter,
        visit: &mut Visit,
    ) -> Answer<()> {
        let restart = [Reset::to_zero(self.timer)];
        for tick in ticks {
            let verdict = if verdict < 0 { verdict } else { self.verdict(&tick.target, verdict + 1, meter)? };
            let resets = [&tick.resets, &restart[..]].concat();
            let mut take = |when: Formula, hurry: i32| {
                let target = [&[RUNNING, verdict, hurry], tick.target.as_slice()].concat();
                offer(visit, None, tick.guard.to_formula().and(when), &resets, &target)
            };
            if hurry == 0 {
                take(Formula::Constant(true), 1)?;
            } else {
                take(self.timer_test(Comparison::Greater), 1)?;
                take(self.timer_test(Comparison::AtMost), hurry + 1)?;
            }
        }
        let expired = self.left(EXPIRED, if verdict == ACCEPTED { ACCEPTED } else { REJECTED });
        offer(visit, None, row.at_limit.clone().and(none_of(ticks)), &restart, &expired)
    }
}

fn offer(visit: &mut Visit, label: Label, when: Formula, resets: &[Reset], target: &[i32]) -> Answer<()> {
    Guard::of(when)
        .map_or(Ok(()), |guard| visit(Step { label, edges: &[], guard: &guard, resets, target: Ok(target) }))
}

/// The actions of a sorted alphabet that `only` leaves.
fn among(alphabet: &[ActionId], only: Option<Label>) -> &[ActionId] {
    match only.map(|label| alphabet.binary_search(&label?).ok()) {
        None => alphabet,
        Some(found) => found.map_or(&[], |index| &alphabet[index..=index]),
    }
}

impl Graph for Complement<'_> {
    fn cells(&self) -> Vec<RangeInclusive<i32>> {
        let steps = self.patience.unwrap_or(STEPS_WITHOUT_GUESS);
        [RUNNING..=REFUSED, ACCEPTED..=steps, 0..=steps].into_iter().chain(self.rows.graph.cells()).collect()
    }

    fn initial_states(&self, meter: &Meter) -> Answer<Vec<Vec<i32>>> {
        for start in self.rows.graph.initial_states(meter)? {
            let holds_at_zero = |atom: &Atom| atom.comparison.holds(0, atom.bound);
            if self.rows.setting(&start, meter)?.is_some_and(|it| it.stay.invariant.iter().all(holds_at_zero))
            {
                return Ok(vec![[&[RUNNING, self.verdict(&start, 0, meter)?, 0], start.as_slice()].concat()]);
            }
        }
        Ok(vec![self.left(REFUSED, REJECTED)])
    }

    fn successors(&self, state: &[i32], only: Option<Label>, meter: &Meter, visit: &mut Visit) -> Answer<()> {
        let (&[phase, verdict, hurry], inner) =
            state.split_first_chunk::<OWN_CELLS>().expect("it has these cells");
        let (actions, refused) = (among(&self.alphabet, only), self.left(REFUSED, REJECTED));
        meter.work(actions.len())?;
        if phase != RUNNING {
            let when =
                if phase == EXPIRED { self.timer_test(Comparison::Greater) } else { Formula::Constant(true) };
            return actions
                .iter()
                .try_for_each(|&action| offer(visit, Some(action), when.clone(), &[], &refused));
        }
        let row = self.rows.row(inner, meter)?;
        let is_stuck = self.is_endless(hurry)?;
        let ticks = if is_stuck { &[] } else { row.on(None) };
        for &action in actions {
            let label = Some(action);
            for Offer { guard, resets, target, .. } in row.on(label) {
                let target = [&[RUNNING, self.verdict(target, 0, meter)?, 0], target.as_slice()].concat();
                visit(Step { label, edges: &[], guard, resets, target: Ok(&target) })?;
            }
            // The action may yet be possible after a silent step at this instant.
            offer(visit, label, none_of(row.on(label).iter().chain(ticks)), &[], &refused)?;
        }
        if only.flatten().is_some() {
            Ok(())
        } else {
            self.silent_steps((verdict, hurry), (&row, ticks), meter, visit)
        }
    }

    fn describe(&self, state: &[i32], setting: &mut Setting, meter: &Meter) -> Answer<Entry> {
        if state[0] == EXPIRED || state[2] > 0 {
            setting.bounds[self.timer.index()] = Bounds { lower: 0, upper: 0 };
        }
        if state[0] == RUNNING
            && let Some(own) = self.rows.setting(&state[OWN_CELLS..], meter)?
        {
            // It stays for the instant at which a strict limit is reached, since it expires only then.
            let limits = own.stay.limits().map(|limit| Atom { comparison: Comparison::AtMost, ..limit });
            setting.stay.invariant.extend(limits);
            setting.stay.urgent |= own.stay.urgent;
            setting.cuts.extend(own.cuts);
            for (bounds, ceiling) in
                setting.bounds.iter_mut().zip(own.bounds.into_iter().map(Bounds::ceiling))
            {
                bounds.raise(Bounds { lower: ceiling, upper: ceiling });
            }
        }
        Ok(Ok(true))
    }

    fn is_accepting(&self, state: &[i32]) -> bool {
        state[1] == REJECTED
    }

    fn progress(&self, state: &[i32]) -> u64 {
        if state[0] == RUNNING { self.rows.graph.progress(&state[OWN_CELLS..]) } else { 0 }
    }
}
