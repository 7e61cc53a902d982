//! Decision diagrams from the values of the integers to zones of which none covers another.
//!
//! Each level is a cell, and none is skipped. Equal diagrams have the same number, and none is ever dropped.

use std::hash::BuildHasher;

use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::leaves::{Leaves, PassageId, STAY, ZoneId};
use crate::Answer;
use crate::budget::Meter;
use crate::interner::Interner;
use crate::zones::bound::Bound;

pub(super) type SetId = u32;
pub(super) type RelationId = u32;

pub(super) const EMPTY: SetId = 0;
/// The relation that keeps all further cells.
pub(super) const KEEP: RelationId = 0;

/// In place of a branch's child, where its value is a zone.
const LEAF: SetId = SetId::MAX;
/// In place of a passage, in the key of a union.
const UNION: PassageId = PassageId::MAX;
const MAX_CACHE: usize = 1 << 22;

/// A value, and the rest of the set. A node's branches are sorted.
type Branch = (i32, SetId);

/// A relation is a list of these for one level. It keeps the cells of the levels that it leaves out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Change {
    pub(super) level: u32,
    pub(super) old: i32,
    pub(super) new: i32,
    pub(super) rest: RelationId,
}

pub(super) struct Diagrams<'m, B> {
    pub(super) leaves: Leaves<B>,
    pub(super) relations: Interner<Change>,
    /// By level, the values that some set has had.
    pub(super) values: Vec<Vec<i32>>,
    /// The branches and zones that operations have handled.
    pub(super) work: usize,
    nodes: Interner<Branch>,
    /// By set, about how many pairs of a state and a zone it has.
    sizes: Vec<f32>,
    /// Recent operations and their results. A new one replaces whichever has its place.
    cache: Vec<([u32; 3], SetId)>,
    /// The branches of the nodes under construction.
    stack: Vec<Branch>,
    meter: &'m Meter<'m>,
}

impl<'m, B: Bound> Diagrams<'m, B> {
    pub(super) fn new(leaves: Leaves<B>, levels: usize, meter: &'m Meter<'m>) -> Self {
        let (mut nodes, mut relations) = (Interner::default(), Interner::default());
        nodes.intern(&[]);
        relations.intern(&[]);
        let (values, cache) = (vec![Vec::new(); levels], vec![Default::default(); 1 << 10]);
        Diagrams {
            leaves,
            relations,
            values,
            work: 0,
            nodes,
            sizes: vec![0.0],
            cache,
            stack: Vec::new(),
            meter,
        }
    }

    pub(super) fn size(&self, set: SetId) -> f64 {
        self.sizes[set as usize].into()
    }

    /// The node of the branches on the stack from `start` on, which it takes off.
    fn finish(&mut self, start: usize, level: usize) -> Answer<SetId> {
        let branches = &self.stack[start..];
        let (set, is_new) = self.nodes.intern(branches);
        self.work += 1 + branches.len() / 4;
        self.meter.work(1 + branches.len())?;
        if is_new {
            self.sizes.push(branches.iter().map(|it| self.sizes.get(it.1 as usize).unwrap_or(&1.0)).sum());
            if let Some(known) = self.values.get_mut(level) {
                for &(value, _) in branches {
                    known
                        .binary_search(&value)
                        .err()
                        .into_iter()
                        .for_each(|place| known.insert(place, value));
                }
            }
            self.meter.memory(Interner::bytes(branches))?;
            if self.nodes.len() > self.cache.len() && self.cache.len() < MAX_CACHE {
                self.meter.memory(3 * size_of_val(&self.cache[..]))?;
                self.cache = vec![Default::default(); 4 * self.cache.len()];
            }
        }
        self.stack.truncate(start);
        Ok(set)
    }

    #[inline]
    fn cached(&mut self, key: [u32; 3], compute: impl FnOnce(&mut Self) -> Answer<SetId>) -> Answer<SetId> {
        let hash = FxBuildHasher.hash_one((key[0], key[1], key[2])) as usize;
        if let (known, result) = self.cache[hash & (self.cache.len() - 1)]
            && known == key
        {
            return Ok(result);
        }
        let (result, mask) = (compute(self)?, self.cache.len() - 1);
        self.cache[hash & mask] = (key, result);
        Ok(result)
    }

    /// Adds a zone to the leaf under construction. It can be related only to the zones before `rivals`.
    fn add_zone(&mut self, start: usize, rivals: &mut usize, zone: ZoneId) {
        let mut index = start;
        self.work += (*rivals - start) / 16;
        while index < *rivals {
            match self.leaves.compare(zone, self.stack[index].0.cast_unsigned()) {
                (true, _) => return,
                (false, true) => {
                    self.stack.remove(index);
                    *rivals -= 1;
                }
                (false, false) => index += 1,
            }
        }
        self.stack.push((zone.cast_signed(), LEAF));
    }

    fn leaf(&mut self, zones: &[ZoneId]) -> Answer<SetId> {
        let start = self.stack.len();
        for &zone in zones {
            self.meter.work(self.stack.len() - start)?;
            self.add_zone(start, &mut self.stack.len(), zone);
        }
        self.stack[start..].sort_unstable();
        self.finish(start, self.values.len())
    }

    pub(super) fn single(&mut self, values: &[i32], zones: &[ZoneId]) -> Answer<SetId> {
        let mut set = self.leaf(zones)?;
        for (level, &value) in values.iter().enumerate().rev().filter(|_| !zones.is_empty()) {
            self.stack.push((value, set));
            set = self.finish(self.stack.len() - 1, level)?;
        }
        Ok(set)
    }

    pub(super) fn union(&mut self, left: SetId, right: SetId, level: usize) -> Answer<SetId> {
        if left == right || left.min(right) == EMPTY {
            return Ok(left.max(right));
        }
        self.cached([left.min(right), left.max(right), UNION], |this| {
            let start = this.stack.len();
            this.stack.extend_from_slice(this.nodes.get(left));
            let (mut own, mut end) = (start, this.stack.len());
            for index in 0..this.nodes.get(right).len() {
                let (value, child) = this.nodes.get(right)[index];
                if child == LEAF {
                    if this.stack[start..end].binary_search(&(value, LEAF)).is_err() {
                        this.meter.work(end - start)?;
                        this.add_zone(start, &mut end, value.cast_unsigned());
                    }
                    continue;
                }
                while own < end && this.stack[own].0 < value {
                    own += 1;
                }
                if own < end && this.stack[own].0 == value {
                    this.stack[own].1 = this.union(this.stack[own].1, child, level + 1)?;
                } else {
                    this.stack.push((value, child));
                }
            }
            this.stack[start..].sort_unstable();
            this.finish(start, level)
        })
    }

    /// The states and zones that a step leads to.
    pub(super) fn image(
        &mut self,
        set: SetId,
        relation: RelationId,
        passage: PassageId,
        level: usize,
    ) -> Answer<SetId> {
        if set == EMPTY || (relation, passage) == (KEEP, STAY) {
            return Ok(set);
        }
        self.cached([set, relation, passage], |this| {
            let start = this.stack.len();
            if level == this.values.len() {
                let mut zones = Vec::new();
                for &(zone, _) in this.nodes.get(set) {
                    zones.extend(this.leaves.successors(passage, zone.cast_unsigned(), this.meter)?);
                }
                this.work += zones.len();
                zones.sort_unstable();
                zones.dedup();
                return this.leaf(&zones);
            }
            if this.relations.get(relation).first().is_none_or(|change| change.level as usize != level) {
                for index in 0..this.nodes.get(set).len() {
                    let (value, child) = this.nodes.get(set)[index];
                    let child = this.image(child, relation, passage, level + 1)?;
                    this.stack.extend((child != EMPTY).then_some((value, child)));
                }
                return this.finish(start, level);
            }
            this.work += this.relations.get(relation).len() / 4;
            for index in 0..this.relations.get(relation).len() {
                let Change { old, new, rest, .. } = this.relations.get(relation)[index];
                let child = this.image(this.child(set, old), rest, passage, level + 1)?;
                match this.stack[start..].binary_search_by_key(&new, |branch| branch.0) {
                    _ if child == EMPTY => {}
                    Ok(at) => {
                        this.stack[start + at].1 = this.union(this.stack[start + at].1, child, level + 1)?
                    }
                    Err(at) => this.stack.insert(start + at, (new, child)),
                }
            }
            this.finish(start, level)
        })
    }

    fn child(&self, set: SetId, value: i32) -> SetId {
        let branches = self.nodes.get(set);
        branches.binary_search_by_key(&value, |branch| branch.0).map_or(EMPTY, |at| branches[at].1)
    }

    pub(super) fn zones_at(&self, set: SetId, values: &[i32]) -> Vec<ZoneId> {
        let leaf = values.iter().fold(set, |set, &value| self.child(set, value));
        self.nodes.get(leaf).iter().map(|branch| branch.0.cast_unsigned()).collect()
    }

    /// Some state and zone of a set that has one.
    pub(super) fn any(&self, mut set: SetId) -> (Vec<i32>, ZoneId) {
        let mut values = Vec::new();
        loop {
            let (value, child) = self.nodes.get(set)[0];
            if child == LEAF {
                return (values, value.cast_unsigned());
            }
            values.push(value);
            set = child;
        }
    }

    pub(super) fn count_states(&self, set: SetId, known: &mut FxHashMap<SetId, BigUint>) -> BigUint {
        let branches = self.nodes.get(set);
        if branches.first().is_some_and(|branch| branch.1 == LEAF) {
            return 1u8.into();
        }
        known.get(&set).cloned().unwrap_or_else(|| {
            let count: BigUint = branches.iter().map(|branch| self.count_states(branch.1, known)).sum();
            known.insert(set, count.clone());
            count
        })
    }
}
