//! Finding the parts that can be exchanged. Colour refinement guesses, and a comparison of the facts proves.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sorts::Sort;
use super::structure::{Node, Part, PartId, Structure};
use crate::EdgeRef;
use crate::budget::Meter;
use crate::interner::Interner;

/// Look-alikes that are not interchangeable, such as those of a ring, are left after so many attempts.
const MAX_FAILURES: usize = 3;

/// Parts that move together.
pub(super) struct Member {
    /// In the same order in each member of a class.
    pub(super) parts: Vec<Part>,
    /// What becomes of the edges when this member and the first of its class are exchanged.
    pub(super) edges: FxHashMap<EdgeRef, EdgeRef>,
}

type Colour = u64;

pub(super) struct Detector<'d, 'a> {
    pub(super) structure: &'d mut Structure,
    /// The work that is left. Without any, the methods give `None`.
    pub(super) allowance: usize,
    pub(super) meter: &'d Meter<'a>,
}

fn mix(first: u64, second: u64) -> u64 {
    let sum = (first.rotate_left(23) ^ second).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let spread = (sum ^ sum >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let spread = (spread ^ spread >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    spread ^ spread >> 31
}

impl Detector<'_, '_> {
    /// Disjoint classes. Each permutation of a class's members maps the facts onto themselves.
    pub(super) fn classes(&mut self) -> Option<Vec<Vec<Member>>> {
        self.structure.name_values(|_| true);
        let identities = self.sorts_of_identities()?;
        self.structure.name_values(|sort| identities.contains(&sort));
        let colours = self.refine(self.first_colours(true))?;
        let mut alike: BTreeMap<(u8, Colour), Vec<PartId>> = BTreeMap::new();
        for (id, part) in self.structure.parts.iter().enumerate() {
            alike.entry((part.kind().0, colours[id])).or_default().push(id);
        }
        let (mut classes, mut taken) = (Vec::new(), FxHashSet::default());
        for processes in alike.values().filter(|parts| parts.len() > 1) {
            if matches!(self.structure.parts[processes[0]], Part::Process(_))
                && !taken.contains(&processes[0])
            {
                let companions =
                    Vec::from_iter(alike.values().filter(|parts| parts.len() == processes.len()));
                classes.extend(self.class(processes, &companions, &colours, &mut taken));
            }
        }
        Some(classes)
    }

    fn pass(&mut self) -> Option<()> {
        self.allowance = self.allowance.checked_sub(self.structure.size())?;
        self.meter.work(self.structure.size()).ok()
    }

    fn first_colours(&self, by_sort: bool) -> Vec<Colour> {
        let colour = |(kind, band, sort): (u8, u32, Sort)| {
            mix(mix(kind.into(), band.into()), if by_sort { sort.into() } else { 0 })
        };
        self.structure.parts.iter().map(|part| colour(part.kind())).collect()
    }

    /// The sorts with values that look alike. Those of which each process has a copy are left out.
    fn sorts_of_identities(&mut self) -> Option<FxHashSet<Sort>> {
        let mut by_colour: FxHashMap<Colour, Vec<Sort>> = FxHashMap::default();
        for (colour, part) in self.refine(self.first_colours(false))?.into_iter().zip(&self.structure.parts) {
            if let Part::Value { sort, .. } = part {
                by_colour.entry(colour).or_default().push(*sort);
            }
        }
        let is_one_sort = |sorts: &Vec<Sort>| sorts.len() > 1 && sorts.iter().all(|sort| *sort == sorts[0]);
        Some(by_colour.into_values().filter(is_one_sort).map(|sorts| sorts[0]).collect())
    }

    /// Tells parts apart by the terms that they stand in, until that tells no more.
    fn refine(&mut self, mut colours: Vec<Colour>) -> Option<Vec<Colour>> {
        let (mut hashes, mut contexts, mut count) = (Vec::<u64>::new(), Vec::<u64>::new(), 0);
        loop {
            self.pass()?;
            let structure = &*self.structure;
            let place = |is_ordered: bool, position: u64| if is_ordered { position } else { 0 };
            hashes.clear();
            for node in &structure.nodes {
                hashes.push(match node {
                    Node::Part(part) => colours[*part],
                    Node::Literal(value) => mix(1, value.cast_unsigned()),
                    Node::Branch { head, is_ordered, children } => {
                        let children = (0..).zip(structure.children(children));
                        let each =
                            children.map(|(at, &child)| mix(hashes[child as usize], place(*is_ordered, at)));
                        mix(each.fold(2, u64::wrapping_add), (*head).into())
                    }
                });
            }
            contexts.clear();
            contexts.resize(hashes.len(), 0);
            for (term, node) in structure.nodes.iter().enumerate().rev() {
                let around = mix(contexts[term], hashes[term]);
                match node {
                    Node::Part(part) => colours[*part] = colours[*part].wrapping_add(around),
                    Node::Literal(_) => {}
                    Node::Branch { is_ordered, children, .. } => {
                        for (at, &child) in (0..).zip(structure.children(children)) {
                            let context = &mut contexts[child as usize];
                            *context = context.wrapping_add(mix(around, place(*is_ordered, at)));
                        }
                    }
                }
            }
            let distinct = colours.iter().collect::<FxHashSet<_>>().len();
            if std::mem::replace(&mut count, distinct) >= distinct {
                return Some(colours);
            }
        }
    }

    /// The process, and of each set of companions the one that stands out once the process does.
    fn belongings(
        &mut self,
        process: PartId,
        companions: &[&Vec<PartId>],
        colours: &[Colour],
    ) -> Option<Vec<PartId>> {
        let mut marked = colours.to_vec();
        marked[process] = mix(marked[process], 3);
        let marked = self.refine(marked)?;
        let outstanding = |parts: &&Vec<PartId>| {
            let mut sorted = Vec::from_iter(parts.iter().map(|&part| (part != process, marked[part], part)));
            sorted.sort_unstable();
            sorted
                .chunk_by(|left, right| left.1 == right.1)
                .find(|same| same.len() == 1)
                .map(|only| only[0].2)
        };
        Some(companions.iter().filter_map(outstanding).collect())
    }

    fn class(
        &mut self,
        processes: &[PartId],
        companions: &[&Vec<PartId>],
        colours: &[Colour],
        taken: &mut FxHashSet<PartId>,
    ) -> Option<Vec<Member>> {
        let first = self.belongings(processes[0], companions, colours)?;
        if first.iter().any(|part| taken.contains(part)) {
            return None;
        }
        let mut known = Interner::default();
        let original = self.structure.identities(|part| part, &mut known);
        let (mut members, mut failures) = (vec![(first.clone(), FxHashMap::default())], 0);
        for &process in &processes[1..] {
            let Some(own) = self.belongings(process, companions, colours) else { break };
            let kinds =
                |ids: &[PartId]| Vec::from_iter(ids.iter().map(|&id| self.structure.parts[id].kind()));
            let is_free = own.iter().all(|part| !taken.contains(part) && !first.contains(part));
            let fits = is_free && kinds(&own) == kinds(&first);
            match fits.then(|| self.exchange(&first, &own, &original, &mut known)).flatten() {
                Some(edges) => {
                    taken.extend(first.iter().chain(&own));
                    members.push((own, edges));
                }
                None if failures + 1 == MAX_FAILURES => break,
                None => failures += 1,
            }
        }
        let member = |(ids, edges): (Vec<PartId>, _)| Member {
            parts: ids.into_iter().map(|id| self.structure.parts[id]).collect(),
            edges,
        };
        (members.len() > 1).then(|| members.into_iter().map(member).collect())
    }

    /// If exchanging the parts keeps the facts: the edges that become others.
    fn exchange(
        &mut self,
        left: &[PartId],
        right: &[PartId],
        original: &[u32],
        known: &mut Interner<i64>,
    ) -> Option<FxHashMap<EdgeRef, EdgeRef>> {
        self.pass()?;
        let structure = &*self.structure;
        let mut renamed = Vec::from_iter(0..structure.parts.len());
        left.iter().zip(right).for_each(|(&left, &right)| renamed.swap(left, right));
        let exchanged = structure.identities(|part| renamed[part], known);
        let both = [&exchanged[..], original];
        let [found, wanted] = both.map(|identities| {
            let mut facts = Vec::from_iter(structure.facts.iter().map(|&fact| identities[fact as usize]));
            facts.sort_unstable();
            facts
        });
        let [from, to] = both.map(|identities| {
            let mut edges =
                Vec::from_iter(structure.edges.iter().map(|&(at, it)| (identities[it as usize], at)));
            edges.sort_unstable();
            edges.into_iter().map(|(_, at)| at)
        });
        (found == wanted).then(|| from.zip(to).filter(|(from, to)| from != to).collect())
    }
}
