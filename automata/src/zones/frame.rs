//! A discrete state's view of the clocks: which are alive, where they are in its matrices, and
//! how conditions and time act on them.

use super::atoms::upper_bounds;
use super::bound::Bound;
use super::graph::Setting;
use super::signature::Abstraction;
use super::zone::{Constraint, Zone};
use crate::budget::Meter;
use crate::network::{Atom, Formula, Guard, Reset};
use crate::prefetch::prefetch;
use crate::{Answer, ClockId};

/// How the model's constants become a matrix's.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unit {
    /// Every constant is a multiple of this.
    Coarser(i64),
    /// A matrix counts in these parts of a time unit.
    Finer(i128),
}

impl Unit {
    #[inline]
    pub(super) fn count(self, constant: i64) -> i128 {
        match self {
            Unit::Coarser(1) => constant.into(),
            Unit::Coarser(unit) => (constant / unit).into(),
            Unit::Finer(parts) => i128::from(constant) * parts,
        }
    }
}

/// The position of the clock that a monitor adds to every matrix, and that is never abstracted.
pub(super) const ELAPSED: usize = 1;

pub(super) struct Frame<B> {
    pub(super) setting: Setting,
    pub(super) abstraction: Abstraction<B>,
    unit: Unit,
    /// By clock: its position, or 0 for a dead one.
    positions: Box<[u32]>,
    dimension: usize,
    /// The invariant's upper bounds on single clocks, and the rest of it, which delays keep.
    limits: Box<[(usize, B)]>,
    on_entry: Box<[Constraint<B>]>,
}

/// A convex part of a zone, and the atoms that select it.
#[derive(Clone)]
pub(super) struct Piece<B> {
    pub(super) zone: Zone<B>,
    pub(super) atoms: Vec<Atom>,
}

impl<B: Bound> Frame<B> {
    pub(super) fn new(setting: Setting, unit: Unit, with_elapsed: bool) -> Self {
        let mut dimension = 1 + usize::from(with_elapsed);
        let mut positions = vec![0; setting.bounds.len()].into_boxed_slice();
        for (position, _) in
            positions.iter_mut().zip(&setting.bounds).filter(|(_, bounds)| bounds.ceiling() >= 0)
        {
            *position = dimension as u32;
            dimension += 1;
        }
        let abstraction = Abstraction::new(&setting, &positions, unit, with_elapsed);
        let (mut limits, mut on_entry) = (Vec::new(), Vec::new());
        for constraint in setting.stay.invariant.iter().flat_map(|atom| constraints(atom, &positions, unit)) {
            match constraint {
                Constraint { row, column: 0, bound } => limits.push((row, bound)),
                other => on_entry.push(other),
            }
        }
        Frame {
            setting,
            abstraction,
            unit,
            positions,
            dimension,
            limits: limits.into(),
            on_entry: on_entry.into(),
        }
    }

    /// The lists that entering the state reads.
    #[inline]
    pub(super) fn prefetch(&self) {
        prefetch(&*self.positions);
        prefetch(&*self.limits);
        self.abstraction.prefetch();
    }

    pub(super) fn dimension(&self) -> usize {
        self.dimension
    }

    /// 0 for a dead clock.
    pub(super) fn position(&self, clock: ClockId) -> usize {
        self.positions[clock.index()] as usize
    }

    /// Replaces `sources` with the argument of [`Zone::gather`] for a step from `from` to here.
    /// Without `from`, every clock is 0.
    pub(super) fn sources(&self, from: Option<&Self>, resets: &[Reset], sources: &mut Vec<usize>) {
        sources.clear();
        sources.resize(self.dimension, 0);
        let Some(from) = from else { return };
        // Position 0 takes the writes for dead clocks, and is put right at the end.
        sources[ELAPSED.min(self.dimension - 1)] = ELAPSED;
        for (&here, &there) in self.positions.iter().zip(&from.positions) {
            sources[here as usize] = there as usize;
        }
        resets.iter().for_each(|reset| sources[self.positions[reset.clock.index()] as usize] = 0);
        sources[0] = 0;
    }

    /// Raises the clocks that were just reset from 0 to their values.
    #[inline]
    pub(super) fn set_values(&self, zone: &mut Zone<B>, resets: &[Reset]) {
        for reset in resets.iter().filter(|reset| reset.value != 0) {
            if let position @ 1.. = self.positions[reset.clock.index()] {
                zone.set(position as usize, self.unit.count(reset.value));
            }
        }
    }

    /// Keeps the clock values at which the state can be entered.
    pub(super) fn admit(&self, zone: &mut Zone<B>) -> bool {
        self.on_entry.iter().all(|&constraint| zone.constrain(constraint))
            && zone.constrain_above(&self.limits)
    }

    /// Enters the state and lets time pass, as far as it may.
    pub(super) fn settle(&self, zone: &mut Zone<B>) -> bool {
        if !self.on_entry.iter().all(|&constraint| zone.constrain(constraint)) {
            return false;
        }
        if !self.setting.stay.urgent {
            zone.delay();
        }
        zone.constrain_above(&self.limits)
    }

    #[inline]
    pub(super) fn constrain(&self, zone: &mut Zone<B>, atoms: &[Atom]) -> bool {
        atoms
            .iter()
            .all(|atom| constraints(atom, &self.positions, self.unit).all(|each| zone.constrain(each)))
    }

    /// Convex zones whose union is the part of `zone` that meets `guard`.
    pub(super) fn pieces(&self, zone: &Zone<B>, guard: &Guard, meter: &Meter) -> Answer<Vec<Piece<B>>> {
        let mut whole = Piece { zone: zone.clone(), atoms: guard.atoms.clone() };
        if !self.constrain(&mut whole.zone, &guard.atoms) {
            return Ok(Vec::new());
        }
        guard.choices.iter().try_fold(vec![whole], |pieces, choice| self.restrict(pieces, choice, meter))
    }

    fn restrict(&self, mut pieces: Vec<Piece<B>>, formula: &Formula, meter: &Meter) -> Answer<Vec<Piece<B>>> {
        meter.work(pieces.iter().map(|piece| piece.zone.cost()).sum())?;
        match formula {
            Formula::Constant(value) => pieces.retain(|_| *value),
            Formula::Atom(atom) => pieces.retain_mut(|piece| {
                piece.atoms.push(*atom);
                self.constrain(&mut piece.zone, std::slice::from_ref(atom))
            }),
            Formula::All(parts) => {
                return parts.iter().try_fold(pieces, |pieces, part| self.restrict(pieces, part, meter));
            }
            Formula::Any(parts) => {
                let mut kept: Vec<Piece<B>> = Vec::new();
                for part in parts {
                    for piece in self.restrict(pieces.clone(), part, meter)? {
                        meter.work(kept.len() * piece.zone.cost())?;
                        if !kept.iter().any(|other| other.zone.includes(&piece.zone)) {
                            kept.retain(|other| !piece.zone.includes(&other.zone));
                            kept.push(piece);
                        }
                    }
                }
                return Ok(kept);
            }
        }
        Ok(pieces)
    }
}

#[inline]
pub(super) fn constraints<B: Bound>(
    atom: &Atom,
    positions: &[u32],
    unit: Unit,
) -> impl Iterator<Item = Constraint<B>> {
    let position = |clock: ClockId| {
        debug_assert_ne!(positions[clock.index()], 0, "a tested clock is alive");
        positions[clock.index()] as usize
    };
    let (clock, minus) = (position(atom.clock), atom.minus.map_or(0, position));
    // No clock is negative, so one negative constant serves for all, and it fits.
    let constant = if minus == 0 && atom.bound < 0 { -1 } else { unit.count(atom.bound) };
    upper_bounds(atom.comparison).iter().map(move |&(negated, strict)| match negated {
        false => Constraint { row: clock, column: minus, bound: B::new(constant, strict) },
        true => Constraint { row: minus, column: clock, bound: B::new(-constant, strict) },
    })
}
