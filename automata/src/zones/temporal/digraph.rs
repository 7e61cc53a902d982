//! Paths and strongly connected components among a set of arcs.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::Answer;
use crate::budget::Meter;
use crate::zones::store::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Arc {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    /// The number of its move.
    pub(super) taken: u32,
}

/// What an arc costs while it is stored, with its share of the tables that are made from it.
pub(super) const ARC_BYTES: usize = 4 * size_of::<Arc>();

/// Sorted by source.
pub(super) struct Digraph(Vec<Arc>);

/// For each node that was reached, the arc that led there.
#[derive(Default)]
pub(super) struct Tree(pub(super) FxHashMap<NodeId, Option<Arc>>);

impl Digraph {
    pub(super) fn new(arcs: impl IntoIterator<Item = Arc>) -> Digraph {
        let mut arcs = Vec::from_iter(arcs);
        arcs.sort_by_key(|arc| arc.from);
        Digraph(arcs)
    }

    pub(super) fn arcs(&self) -> &[Arc] {
        &self.0
    }

    pub(super) fn leaving(&self, node: NodeId) -> &[Arc] {
        let rest = &self.0[self.0.partition_point(|arc| arc.from < node)..];
        &rest[..rest.iter().take_while(|arc| arc.from == node).count()]
    }

    /// Shortest paths from the roots.
    pub(super) fn tree(&self, roots: &[NodeId], meter: &Meter) -> Answer<Tree> {
        let mut tree = Tree(roots.iter().map(|&root| (root, None)).collect());
        let mut queue = VecDeque::from(roots.to_vec());
        while let Some(node) = queue.pop_front() {
            for arc in self.leaving(node) {
                meter.work(1)?;
                if let Entry::Vacant(entry) = tree.0.entry(arc.to) {
                    entry.insert(Some(*arc));
                    queue.push_back(arc.to);
                }
            }
        }
        Ok(tree)
    }

    /// The component of each node on an arc. No arc leads to a higher number. This is Gabow's algorithm.
    pub(super) fn components(&self, meter: &Meter) -> Answer<FxHashMap<NodeId, u32>> {
        let (mut components, mut count) = (FxHashMap::default(), 0);
        let mut places: FxHashMap<NodeId, usize> = FxHashMap::default();
        // The nodes without a component yet, and the places in that list at which one may begin.
        let (mut open, mut boundaries) = (Vec::new(), Vec::new());
        for start in
            self.0.chunk_by(|a, b| a.from == b.from).map(|arcs| [Arc { to: arcs[0].from, ..arcs[0] }])
        {
            let mut path = vec![(usize::MAX, start.iter())];
            while let Some((place, arcs)) = path.last_mut() {
                meter.work(1)?;
                match arcs.next().map(|arc| arc.to) {
                    Some(node) if components.contains_key(&node) => {}
                    Some(node) if places.contains_key(&node) => {
                        let known = places[&node];
                        boundaries.truncate(boundaries.partition_point(|&boundary| boundary <= known));
                    }
                    Some(node) => {
                        places.insert(node, open.len());
                        boundaries.push(open.len());
                        path.push((open.len(), self.leaving(node).iter()));
                        open.push(node);
                    }
                    None => {
                        if boundaries.pop_if(|boundary| boundary == place).is_some() {
                            components.extend(open.drain(*place..).map(|node| (node, count)));
                            count += 1;
                        }
                        path.pop();
                    }
                }
            }
        }
        Ok(components)
    }

    /// The arcs inside each component that has any.
    pub(super) fn cyclic_parts(&self, meter: &Meter) -> Answer<Vec<Digraph>> {
        let components = self.components(meter)?;
        let inside = |arc: &Arc| Some((components[&arc.from], *arc)).filter(|it| it.0 == components[&arc.to]);
        let mut arcs = Vec::from_iter(self.0.iter().filter_map(inside));
        arcs.sort_by_key(|&(component, _)| component);
        Ok(arcs
            .chunk_by(|a, b| a.0 == b.0)
            .map(|part| Digraph(part.iter().map(|it| it.1).collect()))
            .collect())
    }

    /// A cycle through these arcs in turn, in a graph that is strongly connected.
    pub(super) fn tour(&self, stops: &[Arc], meter: &Meter) -> Answer<Vec<Arc>> {
        let mut tour = Vec::new();
        for (stop, next) in stops.iter().zip(stops.iter().cycle().skip(1)) {
            tour.push(*stop);
            tour.extend(self.tree(&[stop.to], meter)?.path_to(next.from).1);
        }
        Ok(tour)
    }
}

impl Tree {
    /// The root above a node of the tree, and the arcs from there.
    pub(super) fn path_to(&self, node: NodeId) -> (NodeId, Vec<Arc>) {
        let mut path = Vec::from_iter(std::iter::successors(self.0[&node], |arc| self.0[&arc.from]));
        path.reverse();
        (path.first().map_or(node, |arc| arc.from), path)
    }
}
