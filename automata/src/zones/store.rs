//! The signatures found so far, without those that another one covers.

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::states::StateId;
use crate::Answer;
use crate::budget::Meter;

pub(super) type NodeId = u32;

const NO_NODE: NodeId = NodeId::MAX;

/// Waste below this is never worth longer witnesses.
const TOLERATED_WASTE: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Waiting,
    Expanded,
    Covered,
}

struct Node {
    /// Where its signature starts in `cells`.
    offset: usize,
    state: StateId,
    /// The next node of the same state.
    next: NodeId,
    depth: u32,
    status: Status,
}

pub(super) struct Store<B> {
    nodes: Vec<Node>,
    /// By state: its newest node.
    heads: Vec<NodeId>,
    cells: Vec<B>,
    /// The offsets that covered nodes gave back, by length.
    vacant: FxHashMap<usize, Vec<usize>>,
    /// Nodes at this depth or deeper are covered only by nodes that are no deeper, so that the first
    /// path found to a state is a shortest one.
    pub(super) frontier: u32,
    occupied_states: usize,
    /// Nodes that were expanded and then covered, or kept for their depth alone.
    wasted: usize,
    comparisons: usize,
}

impl<B: Bound> Store<B> {
    pub(super) fn new() -> Self {
        Store {
            nodes: Vec::new(),
            heads: Vec::new(),
            cells: Vec::new(),
            vacant: FxHashMap::default(),
            frontier: 0,
            occupied_states: 0,
            wasted: 0,
            comparisons: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.drain(..).for_each(|node| self.heads[node.state as usize] = NO_NODE);
        self.cells.clear();
        self.vacant.clear();
        (self.occupied_states, self.wasted) = (0, 0);
    }

    /// How many nodes were ever added. They are numbered in that order.
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn occupied_states(&self) -> usize {
        self.occupied_states
    }

    /// Whether so much was expanded in vain that a search should change its order.
    pub(super) fn is_wasteful(&self) -> bool {
        self.wasted > TOLERATED_WASTE.max(self.len() / 8)
    }

    /// The work so far, in comparisons of two signatures.
    pub(super) fn effort(&self) -> usize {
        self.comparisons + 100 * self.nodes.len()
    }

    pub(super) fn depth(&self, node: NodeId) -> u32 {
        self.nodes[node as usize].depth
    }

    pub(super) fn state(&self, node: NodeId) -> StateId {
        self.nodes[node as usize].state
    }

    /// Unless the node is covered: its state, and cells that begin with its signature.
    pub(super) fn get(&self, node: NodeId) -> Option<(StateId, &[B])> {
        let node = &self.nodes[node as usize];
        (node.status != Status::Covered).then(|| (node.state, &self.cells[node.offset..]))
    }

    pub(super) fn uncovered(&self) -> impl Iterator<Item = (StateId, &[B])> {
        (0..self.nodes.len() as NodeId).filter_map(|node| self.get(node))
    }

    pub(super) fn mark_expanded(&mut self, node: NodeId) {
        self.nodes[node as usize].status = Status::Expanded;
    }

    /// Whether a node of the state covers the signature, at any depth.
    #[inline]
    pub(super) fn covers(&self, state: StateId, signature: &[B], meter: &Meter) -> Answer<bool> {
        self.covers_within(state, signature, u32::MAX, meter)
    }

    /// Likewise, by a node that is no deeper than `depth` where depths matter.
    #[inline]
    pub(super) fn covers_within(
        &self,
        state: StateId,
        signature: &[B],
        depth: u32,
        meter: &Meter,
    ) -> Answer<bool> {
        let depth = if depth < self.frontier { u32::MAX } else { depth };
        let (mut current, mut compared) = (self.heads.get(state as usize).copied().unwrap_or(NO_NODE), 0);
        while let Some(node) = self.nodes.get(current as usize)
            && !(node.depth <= depth
                && B::compare(signature, &self.cells[node.offset..][..signature.len()]).0)
        {
            (current, compared) = (node.next, compared + 1);
        }
        meter.work(compared).map(|()| current != NO_NODE)
    }

    /// Adds a node, unless one of the same state covers it, and drops those that it covers.
    #[inline]
    pub(super) fn add(
        &mut self,
        state: StateId,
        signature: &[B],
        depth: u32,
        meter: &Meter,
    ) -> Answer<Option<NodeId>> {
        if self.heads.len() <= state as usize {
            self.heads.resize(state as usize + 1, NO_NODE);
        }
        let mut current = self.heads[state as usize];
        self.occupied_states += usize::from(current == NO_NODE);
        let (mut previous, mut compared, mut spared) = (NO_NODE, 0, false);
        let mut free = None;
        while current != NO_NODE {
            compared += 1;
            self.comparisons += 1;
            let node = &mut self.nodes[current as usize];
            let next = node.next;
            let (smaller, larger) = B::compare(signature, &self.cells[node.offset..][..signature.len()]);
            if smaller && (node.depth <= depth || depth < self.frontier) {
                self.release(free, signature.len());
                return meter.work(compared).map(|()| None);
            }
            if larger && (depth <= node.depth || node.depth < self.frontier) {
                self.wasted += usize::from(node.status == Status::Expanded);
                node.status = Status::Covered;
                let earlier = free.replace(node.offset);
                self.release(earlier, signature.len());
                match previous {
                    NO_NODE => self.heads[state as usize] = next,
                    _ => self.nodes[previous as usize].next = next,
                }
            } else {
                spared |= smaller || larger;
                previous = current;
            }
            current = next;
        }
        self.wasted += usize::from(spared);
        meter.work(compared)?;
        // With room for the search's own record of the node, and for growing tables.
        meter.state(2 * size_of::<Node>() + 16)?;
        let offset = match free.or_else(|| self.vacant.get_mut(&signature.len())?.pop()) {
            Some(offset) => {
                self.cells[offset..][..signature.len()].copy_from_slice(signature);
                offset
            }
            None => {
                meter.memory(size_of_val(signature))?;
                self.cells.extend_from_slice(signature);
                self.cells.len() - signature.len()
            }
        };
        let node = self.nodes.len() as NodeId;
        let next = std::mem::replace(&mut self.heads[state as usize], node);
        self.nodes.push(Node { offset, state, next, depth, status: Status::Waiting });
        Ok(Some(node))
    }

    fn release(&mut self, offset: Option<usize>, length: usize) {
        if let Some(offset) = offset {
            self.vacant.entry(length).or_default().push(offset);
        }
    }
}
