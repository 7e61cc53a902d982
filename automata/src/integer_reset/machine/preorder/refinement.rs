//! The largest simulation on a finite automaton: a node simulates another if it can answer each of
//! the other's arcs with one that has the same letter and leads to a node that simulates its target.
//!
//! Bisimilar nodes are merged first. The rest takes a bit for each pair of classes, and
//! `O(classes * arcs)` for each pass.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Fuel;
use super::configurations::{Letter, Node};
use crate::Answer;
use crate::interner::Interner;

pub(super) type Class = u32;

type Arcs = Vec<(Letter, Node)>;

/// The bits for more classes would take over 8 MiB.
const MAX_CLASSES: usize = 8192;

pub(super) struct Preorder {
    /// Nodes that simulate each other share a class.
    pub(super) classes: Vec<Class>,
    /// For each class, those that simulate it.
    above: Vec<FixedBitSet>,
}

impl Preorder {
    /// `None` if the fuel runs out.
    pub(super) fn of(arcs: &[Arcs], fuel: &mut Fuel) -> Answer<Option<Preorder>> {
        let Some((mut classes, quotient)) = bisimulation(arcs, fuel)? else { return Ok(None) };
        fuel.meter.memory(quotient.len().pow(2) / 8)?;
        let Some(above) = simulation(&quotient, fuel)? else { return Ok(None) };
        let first_peer =
            |class: usize| above[class].ones().find(|&other| above[other][class]).unwrap_or(class);
        let peers: Vec<Class> = (0..above.len()).map(|class| first_peer(class) as Class).collect();
        classes.iter_mut().for_each(|class| *class = peers[*class as usize]);
        Ok(Some(Preorder { classes, above }))
    }

    #[inline]
    pub(super) fn is_below(&self, class: Class, other: Class) -> bool {
        self.above[class as usize][other as usize]
    }
}

/// Each node's class, and the arcs between classes.
fn bisimulation(arcs: &[Arcs], fuel: &mut Fuel) -> Answer<Option<(Vec<Class>, Vec<Arcs>)>> {
    let size: usize = arcs.iter().map(|own| 4 + own.len()).sum();
    let (mut classes, mut count, mut signature) = (vec![0; arcs.len()], 0, Vec::new());
    loop {
        let mut signatures = Interner::default();
        let refine = |own: &Arcs| {
            signature.clear();
            signature.extend(own.iter().map(|&(letter, target)| (letter, classes[target as usize])));
            signature.sort_unstable();
            signature.dedup();
            signatures.intern(&signature).0
        };
        classes = arcs.iter().map(refine).collect();
        if signatures.len() > MAX_CLASSES || !fuel.spend(8 * size)? {
            return Ok(None);
        }
        // Classes are numbered by their first nodes, so the same partition has the same numbers.
        if std::mem::replace(&mut count, signatures.len()) == count {
            return Ok(Some((
                classes,
                (0..count as Class).map(|class| signatures.get(class).to_vec()).collect(),
            )));
        }
    }
}

fn simulation(arcs: &[Arcs], fuel: &mut Fuel) -> Answer<Option<Vec<FixedBitSet>>> {
    let count = arcs.len();
    let mut incoming: Vec<Arcs> = vec![Vec::new(); count];
    let mut readers: FxHashMap<Letter, FixedBitSet> = FxHashMap::default();
    for (source, own) in arcs.iter().enumerate() {
        for &(letter, target) in own {
            incoming[target as usize].push((letter, source as Node));
            readers.entry(letter).or_insert_with(|| FixedBitSet::with_capacity(count)).insert(source);
        }
    }
    incoming.iter_mut().for_each(|sources| sources.sort_unstable());
    let mut answers = FixedBitSet::with_capacity(count);
    answers.insert_range(..);
    let mut above = vec![answers.clone(); count];
    for (own, candidates) in arcs.iter().zip(&mut above) {
        own.chunk_by(|a, b| a.0 == b.0).for_each(|same| candidates.intersect_with(&readers[&same[0].0]));
    }
    // Late nodes tend to be the targets of early ones.
    let mut queue: VecDeque<usize> = (0..count).rev().collect();
    let mut is_queued = vec![true; count];
    while let Some(target) = queue.pop_front() {
        is_queued[target] = false;
        for challenges in incoming[target].chunk_by(|a, b| a.0 == b.0) {
            let (letter, mut work) = (challenges[0].0, (2 + challenges.len()) * (1 + count / 128));
            answers.clear();
            for reply in above[target].ones() {
                let sources = &incoming[reply][incoming[reply].partition_point(|arc| arc.0 < letter)..];
                let sources = sources.iter().take_while(|arc| arc.0 == letter);
                work += 4 + sources.map(|arc| answers.insert(arc.1 as usize)).count();
            }
            for source in challenges.iter().map(|arc| arc.1 as usize) {
                if !above[source].is_subset(&answers) {
                    above[source].intersect_with(&answers);
                    queue.extend((!std::mem::replace(&mut is_queued[source], true)).then_some(source));
                }
            }
            if !fuel.spend(work)? {
                return Ok(None);
            }
        }
    }
    Ok(Some(above))
}
