//! The state that stands for an orbit: the one whose slots are sorted, by their cells and then by their clocks.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::One;

use super::{SlotId, Symmetry, Turn};
use crate::zones::bound::Bound;
use crate::zones::frame::Frame;
use crate::zones::zone::Zone;

/// In a key, a cell that points at another slot. One that points at its own has a number just above.
const ELSEWHERE: i64 = i64::MIN;

pub(in crate::zones) struct Orbits<'s> {
    pub(in crate::zones) symmetry: &'s Symmetry,
    /// The last representative, and the turn that led to it.
    pub(in crate::zones) cells: Vec<i32>,
    pub(in crate::zones) turn: Vec<SlotId>,
    /// Runs of its slots whose permutations keep its cells.
    ties: Vec<Range<usize>>,
    /// The turn within the ties.
    tiebreak: Vec<SlotId>,
    keys: Vec<Vec<i64>>,
    /// By slot: it points at another one, or another one at it.
    is_linked: Vec<bool>,
    order: Vec<SlotId>,
}

impl<'s> Orbits<'s> {
    pub(in crate::zones) fn new(symmetry: &'s Symmetry) -> Self {
        let slots = symmetry.slots.len();
        Orbits {
            symmetry,
            cells: Vec::new(),
            turn: symmetry.identity(),
            ties: Vec::new(),
            tiebreak: symmetry.identity(),
            keys: vec![Vec::new(); slots],
            is_linked: vec![false; slots],
            order: symmetry.identity(),
        }
    }

    /// Sets `cells` and `turn`. Cells beyond the model's own stay as they are.
    pub(in crate::zones) fn represent(&mut self, state: &[i32]) {
        self.describe(state);
        let Orbits { symmetry, cells, turn, ties, keys, is_linked, order, .. } = self;
        ties.clear();
        for class in &symmetry.classes {
            sort(class.clone(), keys, order, turn);
            let is_tie = |&left: &SlotId, &right: &SlotId| {
                let (left, right) = (left as usize, right as usize);
                keys[left] == keys[right] && !is_linked[left] && !is_linked[right]
            };
            let mut start = class.start;
            for run in order[class.clone()].chunk_by(is_tie) {
                ties.extend((run.len() > 1).then_some(start..start + run.len()));
                start += run.len();
            }
        }
        state.clone_into(cells);
        for (slot, &target) in symmetry.slots.iter().zip(&*turn) {
            let pairs = slot.cells.iter().zip(&symmetry.slots[target as usize].cells);
            pairs.for_each(|(&from, &to)| cells[to] = state[from]);
        }
        for pointer in &symmetry.pointers {
            let cell = &mut cells[pointer.cell];
            if let Some(&(slot, position)) = symmetry.identities.get(&(pointer.sort, (*cell).into())) {
                *cell = symmetry.slots[turn[slot as usize] as usize].identities[position] as i32;
            }
        }
    }

    /// A slot's key is its cells, the first shared cell that points at it, and how many slots do.
    fn describe(&mut self, state: &[i32]) {
        let Orbits { symmetry, keys, is_linked, .. } = self;
        is_linked.fill(false);
        for (key, slot) in keys.iter_mut().zip(&symmetry.slots) {
            key.clear();
            key.extend(slot.cells.iter().map(|&cell| i64::from(state[cell])).chain([0, 0]));
        }
        for (rank, pointer) in (1..).zip(symmetry.pointers.iter().rev()) {
            let Some(&(target, which)) = symmetry.identities.get(&(pointer.sort, state[pointer.cell].into()))
            else {
                continue;
            };
            let marks = keys[target as usize].len() - 2;
            match pointer.owner {
                None => keys[target as usize][marks] = rank,
                Some((slot, position)) if slot == target => {
                    keys[slot as usize][position] = ELSEWHERE + 1 + which as i64
                }
                Some((slot, position)) => {
                    keys[slot as usize][position] = ELSEWHERE;
                    keys[target as usize][marks + 1] += 1;
                    (is_linked[slot as usize], is_linked[target as usize]) = (true, true);
                }
            }
        }
    }

    /// A further turn, if one is needed, that keeps the cells and sorts the clocks of `zone`. It is added to `turn`.
    pub(in crate::zones) fn break_ties<B: Bound>(
        &mut self,
        frame: &Frame<B>,
        zone: &Zone<B>,
    ) -> Option<&Turn> {
        let Orbits { symmetry, turn, ties, tiebreak, keys, order, .. } = self;
        (0..).zip(&mut *tiebreak).for_each(|(slot, target)| *target = slot);
        // A clock that is never below another one has no smaller entry in its row, and no larger one in its column.
        let weight = |bound: B| bound.wide().min(1 << 50) as i64;
        let mut is_needed = false;
        for tie in &*ties {
            for (key, slot) in keys[tie.clone()].iter_mut().zip(&symmetry.slots[tie.clone()]) {
                key.clear();
                for position in slot.clocks.iter().map(|&clock| frame.position(clock)).filter(|&it| it != 0) {
                    let balance =
                        |other| weight(zone.get(position, other)) - weight(zone.get(other, position));
                    key.push((0..frame.dimension()).map(balance).fold(0, i64::wrapping_add));
                }
            }
            if !keys[tie.clone()].is_sorted_by(|left, right| left >= right) {
                sort(tie.clone(), keys, order, tiebreak);
                is_needed = true;
            }
        }
        turn.iter_mut().for_each(|slot| *slot = tiebreak[*slot as usize]);
        is_needed.then_some(tiebreak)
    }

    /// The number of discrete states in the orbit of one, if the symmetry is canonical.
    pub(in crate::zones) fn size(&mut self, state: &[i32]) -> BigUint {
        self.represent(state);
        let mut size = BigUint::one();
        let mut ties = self.ties.iter().peekable();
        // A multinomial coefficient for each class, built up so that every division is exact.
        for class in &self.symmetry.classes {
            for (count, slot) in (1usize..).zip(class.clone()) {
                ties.next_if(|tie| tie.end <= slot);
                size *= count;
                size /= ties.peek().map_or(0, |tie| slot.saturating_sub(tie.start)) + 1;
            }
        }
        size
    }
}

/// Largest key first, so that the slots that have moved on tend to be those of the first processes.
fn sort(slots: Range<usize>, keys: &[Vec<i64>], order: &mut [SlotId], turn: &mut Turn) {
    let (first, order) = (slots.start as SlotId, &mut order[slots]);
    (first..).zip(&mut *order).for_each(|(slot, place)| *place = slot);
    order.sort_by(|&left, &right| keys[right as usize].cmp(&keys[left as usize]));
    (first..).zip(&*order).for_each(|(place, &slot)| turn[slot as usize] = place);
}
