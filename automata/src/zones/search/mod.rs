//! The exploration of a zone graph, node by node.
//!
//! Nodes are expanded in the order of their number of visible actions, so the first path to a state
//! is a shortest one. On some models that order keeps finding a zone after its subsets have been
//! expanded, at exponential cost. Once much work is wasted so, the search may give up on shortest
//! paths. It then takes the states in a topological order, as Herbreteau and Tran proposed, so that
//! the paths that meet in a state are followed before it is left.

mod frontier;
mod reducer;

use num_bigint::BigUint;

use frontier::Frontier;
pub(super) use frontier::{Event, Order};
use reducer::Reducer;

use super::bound::Bound;
use super::build::SystemGraph;
use super::frame::{Frame, Piece};
use super::parallel::Lookahead;
use super::space::{FrameId, Space};
use super::states::StateId;
use super::store::NodeId;
use super::trail::{Link, Paths};
use super::zone::Zone;
use crate::Answer;
use crate::network::Guard;

pub(super) struct ZoneSearch<'b, 'a, B> {
    subject: &'b SystemGraph<'a>,
    space: Space<B>,
    frontier: Frontier<'b, B>,
    reducer: Option<Reducer<'b, 'a, B>>,
    /// Unset until the search is large. It repeats [`Space::steps`], so it suits no search that takes others.
    lookahead: Option<Option<Lookahead<B>>>,
    /// The node being expanded. Its zone is restored on demand.
    node: NodeId,
    state: StateId,
    cells: Vec<i32>,
    zone: Zone<B>,
    has_zone: bool,
}

impl<'b, 'a, B: Bound> ZoneSearch<'b, 'a, B> {
    pub(super) fn new(subject: &'b SystemGraph<'a>, order: Order) -> Self {
        ZoneSearch {
            subject,
            space: Space::of(subject),
            frontier: Frontier::new(subject, order),
            reducer: Reducer::of(subject),
            lookahead: None,
            node: 0,
            state: 0,
            cells: Vec::new(),
            zone: Zone::new(),
            has_zone: false,
        }
    }

    pub(super) fn start(&mut self, mut watch: impl FnMut(&mut Event) -> Answer<()>) -> Answer<()> {
        let ZoneSearch { subject, space, frontier, reducer, .. } = self;
        let meter = &*subject.meter;
        if let Some(reducer) = reducer {
            return frontier.reduced(0, meter, watch, |arrive| reducer.start(space, arrive));
        }
        space.start(&*subject.graph, meter, |arrival| frontier.arrive(None, arrival, meter, &mut watch))
    }

    /// Moves to the next node to expand.
    pub(super) fn advance(&mut self) -> Answer<Option<NodeId>> {
        while let Some(node) = self.pop() {
            let store = &mut self.frontier.store;
            let Some((state, _)) = store.get(node) else {
                self.reducer.as_mut().and_then(|reducer| reducer.release(node));
                continue;
            };
            self.subject.meter.work(1)?;
            store.mark_expanded(node);
            (self.node, self.state, self.has_zone) = (node, state, false);
            self.space.states.unpack(state, &mut self.cells);
            return Ok(Some(node));
        }
        Ok(None)
    }

    fn pop(&mut self) -> Option<NodeId> {
        let Frontier { order, store, waiting, deeper, .. } = &mut self.frontier;
        if *order == Order::ShortestWhileCheap && store.is_wasteful(self.subject.tuning.tolerated_waste) {
            *order = Order::Fastest;
            store.frontier = u32::MAX;
            waiting.extend(self.lookahead.take().flatten().into_iter().flat_map(Lookahead::into_nodes));
            waiting.append(deeper);
            waiting.make_contiguous().sort_unstable();
        }
        let is_large = store.len() >= self.subject.tuning.large_search;
        // The other threads take plain steps, which would bypass a reduction.
        if is_large && self.lookahead.is_none() && self.subject.reduction.is_none() {
            self.lookahead = Some(Lookahead::start(self.subject));
        }
        loop {
            let Frontier { order, store, waiting, due, .. } = &mut self.frontier;
            let counts_actions = *order != Order::Fastest;
            let queue = if counts_actions { waiting } else { due };
            let lookahead = self.lookahead.as_mut().and_then(Option::as_mut);
            let tables = (&mut self.space, store);
            let ahead = lookahead.and_then(|it| it.pop(queue, tables, counts_actions, self.subject));
            if let Some(node) = ahead.or_else(|| queue.pop_front()) {
                return Some(node);
            }
            self.refill(is_large)?;
        }
    }

    /// Decides which nodes come next, now that all that came before are expanded. `None` if there are none.
    fn refill(&mut self, is_large: bool) -> Option<()> {
        let Frontier { order, store, waiting, deeper, by_progress, due, .. } = &mut self.frontier;
        if *order != Order::Fastest {
            deeper.front()?;
            std::mem::swap(waiting, deeper);
            store.frontier += 1;
            return Some(());
        }
        for node in waiting.drain(..) {
            if store.get(node).is_none() {
                self.reducer.as_mut().and_then(|reducer| reducer.release(node));
                continue;
            }
            self.space.states.unpack(store.state(node), &mut self.cells);
            by_progress.entry(self.subject.graph.progress(&self.cells)).or_default().push_back(node);
        }
        // A large search takes all that are equally far, so that threads can share them.
        let mut least = by_progress.first_entry()?;
        let count = if is_large { least.get().len() } else { 1 };
        due.extend(least.get_mut().drain(..count));
        if least.get().is_empty() {
            least.remove();
        }
        Some(())
    }

    /// The discrete state of the current node.
    pub(super) fn cells(&self) -> &[i32] {
        &self.cells
    }

    /// The current node's discrete state, frame and zone, before it is expanded.
    pub(super) fn zone(&mut self) -> Answer<(&[i32], &Frame<B>, &Zone<B>)> {
        let (frame, Frontier { store, scratch, .. }) = (self.space.frame(self.state), &mut self.frontier);
        if !std::mem::replace(&mut self.has_zone, true) {
            let (_, signature) = store.get(self.node).expect("only its own successors can cover the node");
            frame.abstraction.restore(signature, &mut self.zone, scratch);
            self.subject.meter.work(self.zone.cost() * frame.dimension())?;
        }
        Ok((&self.cells, frame, &self.zone))
    }

    /// The convex parts of that zone that meet the guard.
    pub(super) fn pieces(&mut self, guard: &Guard) -> Answer<Vec<Piece<B>>> {
        let meter = &*self.subject.meter;
        self.zone().and_then(|(_, frame, zone)| frame.pieces(zone, guard, meter))
    }

    /// Adds the successors of the current node.
    pub(super) fn expand(
        &mut self,
        node: NodeId,
        mut watch: impl FnMut(&mut Event) -> Answer<()>,
    ) -> Answer<()> {
        let meter = &*self.subject.meter;
        if let Some(Some(lookahead)) = &mut self.lookahead
            && let Some(report) = lookahead.report()
        {
            return report.replay(&mut self.space, meter, |step, guard, reached| {
                self.frontier.merge((node, step, guard), reached, meter, &mut watch)
            });
        }
        self.zone()?;
        let ZoneSearch { subject, space, frontier, reducer, state, cells, zone, .. } = self;
        if let Some(reducer) = reducer {
            let source = (*state, &cells[..], &*zone);
            return frontier
                .reduced(node, meter, watch, |arrive| reducer.expand(space, node, source, arrive));
        }
        space.steps(&*subject.graph, (*state, cells, zone), None, meter, |step, guard, arrival| {
            frontier.arrive(Some((node, step, guard)), arrival, meter, &mut watch)
        })
    }

    /// Whether every node so far was reached by a shortest path.
    pub(super) fn is_shortest(&self) -> bool {
        self.frontier.order != Order::Fastest
    }

    pub(super) fn nodes(&self) -> usize {
        self.frontier.store.len()
    }

    pub(super) fn effort(&self) -> usize {
        self.frontier.store.effort()
    }

    pub(super) fn discrete_states(&self) -> usize {
        self.frontier.store.occupied_states()
    }

    /// The discrete states that those of the search stand for.
    pub(super) fn represented_states(&self) -> BigUint {
        let Some(reduction) = &self.subject.reduction else { return self.discrete_states().into() };
        reduction.count(&self.space.states, self.frontier.store.uncovered().map(|(state, _)| state))
    }

    pub(super) fn link(&self, node: NodeId) -> Link {
        self.frontier.trail.links[node as usize]
    }

    pub(super) fn unpack(&self, node: NodeId, cells: &mut Vec<i32>) {
        self.space.states.unpack(self.frontier.store.state(node), cells);
    }

    pub(super) fn into_paths(self, ends: Vec<Link>) -> Paths {
        let stay = |frame: FrameId| self.space.frames[frame as usize].setting.stay.clone();
        let mut paths = self.frontier.trail.keep(ends, &self.subject.actions, stay);
        paths.reduction.clone_from(&self.subject.reduction);
        if let Some(Some(lookahead)) = self.lookahead {
            lookahead.discard((self.space, self.frontier.store));
        }
        paths
    }
}
