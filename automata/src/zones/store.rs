//! The signatures found so far, without those that another one covers.

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::states::StateId;
use crate::Answer;
use crate::budget::Meter;
use crate::prefetch::prefetch;

pub(super) type NodeId = u32;

const NO_NODE: NodeId = NodeId::MAX;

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

/// The nodes of one state that are not covered.
#[derive(Clone, Copy)]
struct List {
    newest: NodeId,
    length: u32,
}

const EMPTY: List = List { newest: NO_NODE, length: 0 };

/// A node that does not cover a signature, though one of the two includes the other.
#[derive(Clone, Copy)]
pub(super) struct Relative {
    node: NodeId,
    /// The node before it, once the signature is added.
    previous: NodeId,
    /// Whether the signature covers it. If not, their depths keep both.
    gives_way: bool,
}

/// What [`Store::compare`] found earlier for a signature, with the same `frontier`.
#[derive(Clone, Copy)]
pub(super) enum Precedent<'p> {
    Covered(NodeId),
    /// The store had so many nodes, and these relatives among them.
    Uncovered(NodeId, &'p [Relative]),
}

impl Precedent<'_> {
    const NONE: Self = Precedent::Uncovered(0, &[]);
}

pub(super) struct Store<B> {
    nodes: Vec<Node>,
    /// By state.
    lists: Vec<List>,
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
    relatives: Vec<Relative>,
}

impl<B: Bound> Store<B> {
    pub(super) fn new() -> Self {
        Store {
            nodes: Vec::new(),
            lists: Vec::new(),
            cells: Vec::new(),
            vacant: FxHashMap::default(),
            frontier: 0,
            occupied_states: 0,
            wasted: 0,
            comparisons: 0,
            relatives: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.drain(..).for_each(|node| self.lists[node.state as usize] = EMPTY);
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
    pub(super) fn is_wasteful(&self, tolerated: usize) -> bool {
        self.wasted > tolerated.max(self.len() / 8)
    }

    /// About the work so far, in comparisons of two signatures.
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
        let (mut current, mut compared) = (self.newest(state), 0);
        while let Some(node) = self.nodes.get(current as usize)
            && !(node.depth <= depth
                && B::compare(signature, &self.cells[node.offset..][..signature.len()]).0)
        {
            (current, compared) = (node.next, compared + 1);
        }
        meter.work(compared).map(|()| current != NO_NODE)
    }

    fn newest(&self, state: StateId) -> NodeId {
        self.lists.get(state as usize).map_or(NO_NODE, |list| list.newest)
    }

    /// This and the next two are the steps to the first comparison.
    #[inline]
    pub(super) fn prefetch_list(&self, state: StateId) {
        self.lists.get(state as usize).into_iter().for_each(prefetch);
    }

    #[inline]
    pub(super) fn prefetch_newest(&self, state: StateId) {
        self.nodes.get(self.newest(state) as usize).into_iter().for_each(prefetch);
    }

    #[inline]
    pub(super) fn prefetch_signature(&self, state: StateId, length: usize) {
        if let Some(node) = self.nodes.get(self.newest(state) as usize) {
            prefetch(&self.cells[node.offset..][..length]);
        }
    }

    /// A node, numbered `since` or later, that covers the signature at its depth. Until it has one, it appends
    /// to `relatives`.
    #[inline]
    pub(super) fn compare(
        &self,
        (state, signature, depth): (StateId, &[B], u32),
        since: NodeId,
        relatives: &mut Vec<Relative>,
        meter: &Meter,
    ) -> Answer<Option<NodeId>> {
        let (mut current, mut previous, mut compared) = (self.newest(state), NO_NODE, 0);
        while current >= since
            && let Some(node) = self.nodes.get(current as usize)
        {
            compared += 1;
            let (smaller, larger) = B::compare(signature, &self.cells[node.offset..][..signature.len()]);
            if smaller && (node.depth <= depth || depth < self.frontier) {
                return meter.work(compared).map(|()| Some(current));
            }
            let gives_way = larger && (depth <= node.depth || node.depth < self.frontier);
            if smaller || larger {
                relatives.push(Relative { node: current, previous, gives_way });
            }
            (current, previous) = (node.next, if gives_way { previous } else { current });
        }
        meter.work(compared).map(|()| None)
    }

    /// Whether what `cover` covers at `depth` is covered as long as the frontier stays. A node behind the frontier
    /// can give way to one beyond it, which covers nothing on it.
    pub(super) fn stays_covered(&self, depth: u32, cover: NodeId) -> bool {
        depth != self.frontier || self.depth(cover) == self.frontier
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
        self.add_after(Precedent::NONE, (state, signature, depth), meter)
    }

    /// Does what [`add`](Self::add) does, without the comparisons that were made before.
    #[inline]
    pub(super) fn add_after(
        &mut self,
        precedent: Precedent,
        (state, signature, depth): (StateId, &[B], u32),
        meter: &Meter,
    ) -> Answer<Option<NodeId>> {
        let (since, older) = match precedent {
            Precedent::Covered(cover) if self.get(cover).is_some() => return Ok(None),
            Precedent::Covered(_) => (0, &[][..]),
            Precedent::Uncovered(since, relatives) => (since, relatives),
        };
        let mut newer = std::mem::take(&mut self.relatives);
        newer.clear();
        let node = match self.compare((state, signature, depth), since, &mut newer, meter)? {
            Some(_) => None,
            None => Some(self.insert((state, signature, depth), newer.iter().chain(older), meter)?),
        };
        self.relatives = newer;
        Ok(node)
    }

    fn insert<'r>(
        &mut self,
        (state, signature, depth): (StateId, &[B], u32),
        relatives: impl Iterator<Item = &'r Relative>,
        meter: &Meter,
    ) -> Answer<NodeId> {
        if self.lists.len() <= state as usize {
            self.lists.resize(state as usize + 1, EMPTY);
        }
        let length = self.lists[state as usize].length as usize;
        self.occupied_states += usize::from(length == 0);
        // A guess at those for covered signatures too, whose true number depends on who made them when.
        self.comparisons += 4 * length;
        let (mut free, mut spared) = (None, false);
        for relative in relatives {
            let node = &mut self.nodes[relative.node as usize];
            if node.status != Status::Covered && relative.gives_way {
                self.wasted += usize::from(node.status == Status::Expanded);
                node.status = Status::Covered;
                let earlier = free.replace(node.offset);
                self.release(earlier, signature.len());
                self.unlink(state, relative);
            } else {
                spared |= node.status != Status::Covered;
            }
        }
        self.wasted += usize::from(spared);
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
        let list = &mut self.lists[state as usize];
        self.nodes.push(Node { offset, state, next: list.newest, depth, status: Status::Waiting });
        *list = List { newest: node, length: list.length + 1 };
        Ok(node)
    }

    fn unlink(&mut self, state: StateId, &Relative { node, mut previous, .. }: &Relative) {
        let (list, next) = (&mut self.lists[state as usize], self.nodes[node as usize].next);
        list.length -= 1;
        if list.newest == node {
            list.newest = next;
            return;
        }
        // The list may have changed since the comparison.
        if self.nodes.get(previous as usize).is_none_or(|it| it.status == Status::Covered) {
            previous = list.newest;
        }
        while self.nodes[previous as usize].next != node {
            previous = self.nodes[previous as usize].next;
        }
        self.nodes[previous as usize].next = next;
    }

    fn release(&mut self, offset: Option<usize>, length: usize) {
        if let Some(offset) = offset {
            self.vacant.entry(length).or_default().push(offset);
        }
    }
}
