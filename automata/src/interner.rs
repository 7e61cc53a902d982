//! Slices stored once, back to back, and named by dense ids.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::prefetch::prefetch;

pub(crate) struct Interner<T> {
    items: Vec<T>,
    /// Where in `items` each slice ends.
    ends: Vec<usize>,
    /// Linear probing, at most five eighths full. A large search waits mostly on this table, and a probe here
    /// misses the cache once where a library's table, with its separate control bytes, misses it twice.
    slots: Vec<Slot>,
}

/// With the hash beside the id, neither a mismatch nor growing the table reads a slice.
#[derive(Clone, Copy)]
struct Slot {
    id: u32,
    hash: u32,
}

const FREE: Slot = Slot { id: u32::MAX, hash: 0 };

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { items: Vec::new(), ends: Vec::new(), slots: Vec::new() }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The slice's id, and whether it is new. Ids count up from 0.
    pub(crate) fn intern(&mut self, slice: &[T]) -> (u32, bool) {
        self.intern_hashed(slice, FxBuildHasher.hash_one(slice) as u32)
    }

    /// Gives the slice's hash, and starts to load its part of the table.
    #[inline]
    pub(crate) fn announce(&self, slice: &[T]) -> u32 {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        self.slots.get(hash as usize & self.slots.len().wrapping_sub(1)).into_iter().for_each(prefetch);
        hash
    }

    /// `hash` is what [`announce`](Self::announce) gave.
    #[inline]
    pub(crate) fn intern_hashed(&mut self, slice: &[T], hash: u32) -> (u32, bool) {
        if 8 * self.len() >= 5 * self.slots.len() {
            self.grow();
        }
        let index = self.probe(hash, |slot| slot.hash == hash && self.get(slot.id) == slice);
        let is_new = self.slots[index].id == FREE.id;
        if is_new {
            self.slots[index] = Slot { id: self.len() as u32, hash };
            self.items.extend_from_slice(slice);
            self.ends.push(self.items.len());
        }
        (self.slots[index].id, is_new)
    }

    pub(crate) fn find(&self, slice: &[T]) -> Option<u32> {
        if self.slots.is_empty() {
            return None;
        }
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let id = self.slots[self.probe(hash, |slot| slot.hash == hash && self.get(slot.id) == slice)].id;
        (id != FREE.id).then_some(id)
    }

    /// Replaces `ids` with those of the slices in `keys`, and may miss a few. All slices, here and there, have
    /// `length` items. Each pass loads what the next one reads, so that the waits overlap.
    pub(crate) fn find_many(&self, keys: &[T], length: usize, ids: &mut Vec<Option<u32>>) {
        ids.clear();
        if self.slots.is_empty() {
            return ids.resize(keys.len() / length, None);
        }
        let stored = |id: u32| &self.items[id as usize * length..][..length];
        ids.extend(keys.chunks_exact(length).map(|key| Some(self.announce(key))));
        for id in ids.iter_mut() {
            let guess = id.map(|hash| self.slots[self.probe(hash, |slot| slot.hash == hash)].id);
            *id = guess.filter(|&guess| guess != FREE.id).inspect(|&guess| prefetch(&stored(guess)[0]));
        }
        for (id, key) in ids.iter_mut().zip(keys.chunks_exact(length)) {
            *id = id.filter(|&guess| stored(guess).iter().eq(key));
        }
    }

    /// Keeps its memory.
    pub(crate) fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
        self.slots.fill(FREE);
    }

    pub(crate) fn get(&self, id: u32) -> &[T] {
        let start = id.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.items[start..self.ends[id as usize]]
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// About what storing the slice costs, while the table grows too.
    pub(crate) fn bytes(slice: &[T]) -> usize {
        size_of_val(slice) + 56
    }

    /// The first slot for the hash that is free or matches.
    fn probe(&self, hash: u32, matches: impl Fn(Slot) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        while self.slots[index].id != FREE.id && !matches(self.slots[index]) {
            index = (index + 1) & mask;
        }
        index
    }

    fn grow(&mut self) {
        let larger = vec![FREE; (2 * self.slots.len()).max(16)];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot.id != FREE.id) {
            let index = self.probe(slot.hash, |_| false);
            self.slots[index] = slot;
        }
    }
}
