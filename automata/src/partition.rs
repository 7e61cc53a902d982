//! The coarsest partition of a deterministic graph's nodes in which nodes of one class have the same
//! colour and the same arcs into each class: Valmari and Lehtinen's refinement, in `O(m log n)`.

use crate::Answer;
use crate::budget::Meter;

pub(crate) struct Arc {
    pub(crate) source: u32,
    pub(crate) letter: u32,
    pub(crate) target: u32,
}

/// Each node's class. A node has at most one arc for a letter.
pub(crate) fn classes(colours: &[u64], mut arcs: Vec<Arc>, meter: &Meter) -> Answer<Vec<u32>> {
    arcs.sort_unstable_by_key(|arc| arc.target);
    let mut arcs_into = vec![0u32; colours.len() + 1];
    arcs.iter().for_each(|arc| arcs_into[arc.target as usize + 1] += 1);
    for node in 0..colours.len() {
        arcs_into[node + 1] += arcs_into[node];
    }
    let mut nodes = Partition::by_key(colours.len(), |node| colours[node]);
    let mut bundles = Partition::by_key(arcs.len(), |arc| arcs[arc].letter.into());
    let (mut next_class, mut next_bundle) = (1, 0);
    while next_bundle < bundles.sets.len() {
        meter.work(bundles.members(next_bundle).len())?;
        bundles.members(next_bundle).iter().for_each(|&arc| nodes.mark(arcs[arc as usize].source));
        nodes.split();
        next_bundle += 1;
        while next_class < nodes.sets.len() {
            for &node in nodes.members(next_class) {
                (arcs_into[node as usize]..arcs_into[node as usize + 1]).for_each(|arc| bundles.mark(arc));
            }
            bundles.split();
            next_class += 1;
        }
    }
    Ok(nodes.set_of)
}

/// Sets of `0..n`, each a stretch of `elements` with its marked members first.
struct Partition {
    elements: Vec<u32>,
    positions: Vec<u32>,
    set_of: Vec<u32>,
    sets: Vec<Set>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Set {
    start: u32,
    unmarked: u32,
    end: u32,
}

impl Partition {
    fn by_key(size: usize, key: impl Fn(usize) -> u64) -> Partition {
        let mut elements: Vec<u32> = (0..size as u32).collect();
        elements.sort_by_key(|&element| key(element as usize));
        let (mut positions, mut set_of, mut sets) = (vec![0; size], vec![0; size], Vec::new());
        let mut end = 0;
        for members in elements.chunk_by(|&a, &b| key(a as usize) == key(b as usize)) {
            let start = end;
            for &member in members {
                (positions[member as usize], set_of[member as usize]) = (end, sets.len() as u32);
                end += 1;
            }
            sets.push(Set { start, unmarked: start, end });
        }
        Partition { elements, positions, set_of, sets, touched: Vec::new() }
    }

    fn members(&self, set: usize) -> &[u32] {
        &self.elements[self.sets[set].start as usize..self.sets[set].end as usize]
    }

    /// The element must not be marked already.
    fn mark(&mut self, element: u32) {
        let number = self.set_of[element as usize];
        let set = &mut self.sets[number as usize];
        let (from, to) = (self.positions[element as usize], set.unmarked);
        if to == set.start {
            self.touched.push(number);
        }
        set.unmarked += 1;
        self.elements.swap(from as usize, to as usize);
        self.positions[self.elements[from as usize] as usize] = from;
        self.positions[element as usize] = to;
    }

    /// Parts each set's marked members from the rest. The smaller part becomes the new set.
    fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let Set { start, unmarked, end } = self.sets[number as usize];
            let unmarked_set = |start, end| Set { start, unmarked: start, end };
            let mut parts = [unmarked_set(start, unmarked), unmarked_set(unmarked, end)];
            parts.sort_by_key(|part| part.end - part.start);
            self.sets[number as usize] = parts[1];
            if parts[0].start < parts[0].end {
                for position in parts[0].start..parts[0].end {
                    self.set_of[self.elements[position as usize] as usize] = self.sets.len() as u32;
                }
                self.sets.push(parts[0]);
            }
        }
    }
}
