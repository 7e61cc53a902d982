//! Convex sets of clock values as lists of atoms, and how waiting enters and leaves them.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::Meter;
use crate::network::{Atom, Bounds, Formula, Guard};
use crate::zones::atoms::{halves, is_upper};
use crate::zones::bound::Bound;
use crate::zones::frame::{Frame, Unit};
use crate::zones::graph::Setting;
use crate::zones::zone::Zone;
use crate::{Answer, ClockId, Comparison};

/// A conjunction, sorted by what waiting does to each atom. None of them is `==`.
#[derive(Default)]
pub(super) struct Sides {
    /// Waiting makes these true.
    pub(super) lower: Vec<Atom>,
    /// Waiting makes these false.
    pub(super) upper: Vec<Atom>,
    pub(super) differences: Vec<Atom>,
}

impl Sides {
    /// `None` if an atom holds for no value.
    pub(super) fn of(atoms: &[Atom]) -> Option<Sides> {
        let mut sides = Sides::default();
        for atom in atoms.iter().flat_map(halves) {
            let holds_at_zero = atom.comparison.holds(0, atom.bound);
            match (atom.minus, is_upper(&atom)) {
                (Some(_), _) => sides.differences.push(atom),
                (None, true) if holds_at_zero => sides.upper.push(atom),
                (None, true) => return None,
                (None, false) if holds_at_zero => {}
                (None, false) => sides.lower.push(atom),
            }
        }
        Some(sides)
    }

    /// Whether one of its atoms alone implies this one, which is not `==`.
    pub(super) fn implies(&self, atom: &Atom) -> bool {
        let tightness =
            |atom: &Atom| (if is_upper(atom) { -atom.bound } else { atom.bound }, is_strict(atom));
        let kind = |atom: &Atom| (atom.clock, atom.minus, is_upper(atom));
        let mut all = self.lower.iter().chain(&self.upper).chain(&self.differences);
        all.any(|known| kind(known) == kind(atom) && tightness(known) >= tightness(atom))
    }
}

fn is_strict(atom: &Atom) -> bool {
    matches!(atom.comparison, Comparison::Less | Comparison::Greater)
}

/// Of an atom that is not `==`.
pub(super) fn negated(atom: &Atom) -> Atom {
    Atom { comparison: atom.comparison.negated(), ..*atom }
}

pub(super) fn compared(clock: ClockId, comparison: Comparison, bound: i64) -> Atom {
    Atom { clock, minus: None, comparison, bound }
}

pub(super) fn conjunction(atoms: impl IntoIterator<Item = Atom>) -> Formula {
    atoms.into_iter().map(Formula::Atom).fold(Formula::Constant(true), Formula::and)
}

/// The condition that `lower` comes true before `upper` has become false. Waiting does not change it.
pub(super) fn in_time(lower: &Atom, upper: &Atom) -> Formula {
    let comparison = if is_strict(lower) || is_strict(upper) { Comparison::Less } else { Comparison::AtMost };
    let bound = upper.bound - lower.bound;
    if lower.clock == upper.clock {
        return Formula::Constant(comparison.holds(0, bound));
    }
    Formula::Atom(Atom { clock: upper.clock, minus: Some(lower.clock), comparison, bound })
}

/// A frame for these clocks in which nothing is abstracted, and the zone of all their values.
pub(super) fn all_values(clocks: impl IntoIterator<Item = ClockId>) -> (Frame<i128>, Zone<i128>) {
    let mut setting = Setting::default();
    for clock in clocks {
        setting.bounds.resize(setting.bounds.len().max(clock.index() + 1), Bounds::NONE);
        setting.bounds[clock.index()] = Bounds { lower: 0, upper: 0 };
    }
    let (frame, mut zone) = (Frame::new(setting, Unit::Finer(1), false), Zone::new());
    zone.unbound(frame.dimension());
    zone.row_mut(0).fill(i128::AT_MOST_ZERO);
    (frame, zone)
}

/// Splits formulas into convex parts, and remembers the results.
#[derive(Default)]
pub(super) struct Splitter {
    known: RefCell<FxHashMap<Formula, Rc<[Vec<Atom>]>>>,
}

impl Splitter {
    /// Satisfiable conjunctions whose union is the formula.
    pub(super) fn parts(&self, formula: &Formula, meter: &Meter) -> Answer<Rc<[Vec<Atom>]>> {
        if let Some(known) = self.known.borrow().get(formula) {
            return Ok(known.clone());
        }
        let mut clocks = Vec::new();
        formula.for_each_atom(&mut |atom| clocks.extend(std::iter::once(atom.clock).chain(atom.minus)));
        let mut bytes = 128 + 2 * size_of::<Formula>() * clocks.len();
        let (frame, zone) = all_values(clocks);
        let pieces =
            Guard::of(formula.clone()).map(|guard| frame.pieces(&zone, &guard, meter)).transpose()?;
        let parts: Rc<[Vec<Atom>]> = pieces.into_iter().flatten().map(|piece| piece.atoms).collect();
        bytes += parts.iter().map(|atoms| 24 + size_of_val(atoms.as_slice())).sum::<usize>();
        meter.memory(bytes)?;
        self.known.borrow_mut().insert(formula.clone(), parts.clone());
        Ok(parts)
    }

    pub(super) fn is_satisfiable(&self, formula: &Formula, meter: &Meter) -> Answer<bool> {
        match formula {
            Formula::Constant(value) => Ok(*value),
            _ => Ok(!self.parts(formula, meter)?.is_empty()),
        }
    }
}
