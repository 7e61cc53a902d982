//! Discrete states, packed into bits and numbered in the order of their discovery.

use std::ops::RangeInclusive;

use crate::interner::Interner;

pub(super) type StateId = u32;

pub(super) struct States {
    fields: Vec<Field>,
    /// Where each word's fields end.
    ends: Vec<usize>,
    table: Interner<u64>,
    packed: Vec<u64>,
}

struct Field {
    least: i32,
    shift: u32,
    mask: u32,
}

impl States {
    pub(super) fn new(cells: &[RangeInclusive<i32>]) -> Self {
        let (mut fields, mut ends, mut used) = (Vec::new(), Vec::new(), 0);
        for range in cells {
            let bits = range.end().abs_diff(*range.start()).max(1).ilog2() + 1;
            if used + bits > u64::BITS {
                ends.push(fields.len());
                used = 0;
            }
            fields.push(Field { least: *range.start(), shift: used, mask: u32::MAX >> (32 - bits) });
            used += bits;
        }
        ends.push(fields.len());
        States { fields, packed: vec![0; ends.len()], ends, table: Interner::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    /// What one state costs.
    pub(super) fn bytes_each(&self) -> usize {
        Interner::bytes(&self.packed)
    }

    /// A new state gets the number `len()`.
    #[inline]
    pub(super) fn intern(&mut self, state: &[i32]) -> StateId {
        self.pack(state);
        self.table.intern(&self.packed).0
    }

    /// The state's number in `base`, which packs alike; or else, as the error, its number here.
    #[inline]
    pub(super) fn intern_unless_in(&mut self, base: &States, state: &[i32]) -> Result<StateId, StateId> {
        self.pack(state);
        base.table.find(&self.packed).ok_or_else(|| self.table.intern(&self.packed).0)
    }

    /// Appends the state as [`find_many`](Self::find_many) takes it; without one, a filler.
    #[inline]
    pub(super) fn append_key(&mut self, state: Option<&[i32]>, keys: &mut Vec<u64>) {
        state.into_iter().for_each(|state| self.pack(state));
        self.packed.iter().for_each(|&word| keys.push(word));
    }

    /// It may miss a few.
    pub(super) fn find_many(&self, keys: &[u64], ids: &mut Vec<Option<StateId>>) {
        self.table.find_many(keys, self.packed.len(), ids);
    }

    #[inline]
    fn pack(&mut self, state: &[i32]) {
        let States { fields, ends, packed, .. } = self;
        let mut start = 0;
        for (word, &end) in packed.iter_mut().zip(&*ends) {
            let cells = fields[start..end].iter().zip(&state[start..end]);
            *word = cells
                .fold(0, |word, (field, cell)| word | u64::from(cell.abs_diff(field.least)) << field.shift);
            start = end;
        }
    }

    pub(super) fn clear(&mut self) {
        self.table.clear();
    }

    pub(super) fn unpack(&self, id: StateId, state: &mut Vec<i32>) {
        state.clear();
        self.append(id, state);
    }

    pub(super) fn append(&self, id: StateId, cells: &mut Vec<i32>) {
        let mut start = 0;
        for (word, &end) in self.table.get(id).iter().zip(&self.ends) {
            let cell = |field: &Field| {
                field.least.saturating_add_unsigned((word >> field.shift) as u32 & field.mask)
            };
            cells.extend(self.fields[start..end].iter().map(cell));
            start = end;
        }
    }
}
