//! The delays after which a condition holds.

use std::ops::{Bound, RangeBounds};

use super::state::{add, subtract, too_precise};
use super::{Simulator, State};
use crate::network::{Atom, Formula};
use crate::{Answer, Time};

/// An interval of delays. `from` is never unbounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// The lower end.
    pub from: Bound<Time>,
    /// The upper end; unbounded if any longer delay will do.
    pub until: Bound<Time>,
}

impl Window {
    pub(super) fn up_to(until: Bound<Time>) -> Window {
        Window { from: Bound::Included(Time::ZERO), until }
    }

    pub(super) fn open(from: Time, until: Option<Time>) -> Window {
        Window { from: Bound::Excluded(from), until: until.map_or(Bound::Unbounded, Bound::Excluded) }
    }

    fn point(delay: Time) -> Window {
        Window { from: Bound::Included(delay), until: Bound::Included(delay) }
    }

    pub(super) fn is_point(&self) -> bool {
        self.from == self.until
    }

    pub(super) fn contains(&self, delay: Time) -> bool {
        (self.from, self.until).contains(&delay)
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = Time> + use<> {
        value(self.from).into_iter().chain(value(self.until))
    }

    /// The first delay, or where there is none, the one from `now` to the first integer instant in
    /// the window, or failing that to the first half, quarter and so on.
    pub(super) fn early(&self, now: Time) -> Answer<Time> {
        self.first_on_grid(now, 1)
    }

    /// Like [`early`](Self::early), but it passes no integer instant that it need not.
    pub(super) fn earliest(&self, now: Time) -> Answer<Time> {
        let Bound::Excluded(from) = self.from else { return self.early(now) };
        let whole = subtract(next_multiple(add(now, from)?, 1)?, now)?;
        let until = if self.contains(whole) { Bound::Excluded(whole) } else { self.until };
        Window { until, ..*self }.first_on_grid(now, 2)
    }

    fn first_on_grid(&self, now: Time, mut denominator: u128) -> Answer<Time> {
        let Bound::Excluded(from) = self.from else { return Ok(value(self.from).unwrap_or_default()) };
        loop {
            let delay = subtract(next_multiple(add(now, from)?, denominator)?, now)?;
            if self.contains(delay) {
                return Ok(delay);
            }
            denominator = denominator.checked_mul(2).ok_or_else(too_precise)?;
        }
    }
}

fn value(bound: Bound<Time>) -> Option<Time> {
    match bound {
        Bound::Included(time) | Bound::Excluded(time) => Some(time),
        Bound::Unbounded => None,
    }
}

/// The first multiple of `1 / denominator` after `time`.
fn next_multiple(time: Time, denominator: u128) -> Answer<Time> {
    let scaled = time.checked_mul(Time::integer(denominator)).map(Time::parts);
    let next = scaled.and_then(|(above, below)| Time::fraction((above / below).checked_add(1)?, denominator));
    next.ok_or_else(too_precise)
}

impl Simulator<'_> {
    /// The maximal windows within `longest` in which `condition` holds, in ascending order.
    pub(super) fn windows(
        &self,
        state: &State,
        condition: &Formula,
        longest: Bound<Time>,
    ) -> Answer<Vec<Window>> {
        let mut atoms = Vec::new();
        collect_atoms(condition, &mut atoms);
        // The condition can change only where a clock meets a bound; differences stay as they are.
        let mut cuts = vec![Time::ZERO];
        for atom in atoms.iter().filter(|atom| atom.minus.is_none()) {
            let bound = Time::integer(atom.bound.max(0).unsigned_abs().into());
            if state.clock(atom.clock) < bound {
                cuts.push(subtract(bound, state.clock(atom.clock))?);
            }
        }
        cuts.extend(value(longest));
        cuts.sort_unstable();
        cuts.dedup();

        let allowed = Window::up_to(longest);
        let pieces = (cuts.iter().enumerate())
            .flat_map(|(index, &cut)| [Window::point(cut), Window::open(cut, cuts.get(index + 1).copied())]);
        let mut windows: Vec<Window> = Vec::new();
        let mut held = false;
        for piece in pieces {
            self.meter.work(atoms.len() + state.clocks.len())?;
            let delay = piece.early(state.time())?;
            if !allowed.contains(delay) {
                break;
            }
            let holds = self.advance(state, delay)?.meets(condition)?;
            match windows.last_mut() {
                Some(last) if holds && held => last.until = piece.until,
                _ => windows.extend(holds.then_some(piece)),
            }
            held = holds;
        }
        Ok(windows)
    }
}

fn collect_atoms(formula: &Formula, atoms: &mut Vec<Atom>) {
    match formula {
        Formula::Constant(_) => {}
        Formula::Atom(atom) => atoms.push(*atom),
        Formula::All(parts) | Formula::Any(parts) => parts.iter().for_each(|part| collect_atoms(part, atoms)),
    }
}
