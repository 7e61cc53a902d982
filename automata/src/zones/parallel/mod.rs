//! Expanding the nodes that a search will come to next, on several threads.
//!
//! The search stays the one that a single thread makes: it takes the same nodes in the same order, and it alone
//! changes its tables and spends its budget. Other threads only tell it beforehand what it would compute. So
//! no result depends on their number or timing.
//!
//! The nodes go in [`Chunk`]s, each of which passes three stages:
//!
//! 1. Any thread *lists* the steps that leave the nodes' discrete states. That needs no table.
//! 2. Any thread *tries* those on the nodes' zones, and compares the results with the stored ones. The search
//!    lends its tables for that, and takes part itself.
//! 3. The search *merges* the results, while the other threads list the steps of the next round of chunks.

mod chunk;
mod crew;
mod expander;
mod listing;

use std::collections::VecDeque;

use chunk::Chunk;
pub(super) use chunk::Reached;
use chunk::Report;
use crew::Crew;

use super::bound::Bound;
use super::build::SystemGraph;
use super::space::Space;
use super::store::{NodeId, Store};

/// Enough that threads seldom meet, and few enough that a round stays in the processor's cache.
const NODES_IN_A_CHUNK: usize = 24;
const CHUNKS_FOR_A_THREAD: usize = 8;

/// The front of a search's queue, and what is known of those nodes.
pub(super) struct Lookahead<B> {
    crew: Crew<B>,
    /// The nodes of all chunks that the search has not had yet.
    taken: VecDeque<NodeId>,
    /// The chunks of this round. Of the first, the search has had the nodes before `next`.
    tried: VecDeque<Box<Chunk<B>>>,
    next: usize,
    spare: VecDeque<Box<Chunk<B>>>,
    /// Fewer nodes than this are not worth a round.
    shortest_queue: usize,
    /// It falls where nodes have so many steps, or such large zones, that chunks overflow.
    longest_chunk: usize,
}

impl<B: Bound> Lookahead<B> {
    /// `None` where the search is better off alone.
    pub(super) fn start(subject: &SystemGraph) -> Option<Self> {
        let threads = subject.tuning.threads.unwrap_or_else(crate::threads::threads);
        Some(Lookahead {
            crew: Crew::start(subject, threads.checked_sub(1)?)?,
            taken: VecDeque::new(),
            tried: VecDeque::new(),
            next: 0,
            spare: VecDeque::new(),
            shortest_queue: (subject.tuning.large_search / 256).clamp(1, 32),
            longest_chunk: NODES_IN_A_CHUNK,
        })
    }

    /// The next of the nodes that it has taken from `queue`. If it has none, it may take more.
    /// `counts_actions` says whether a visible step leads deeper.
    pub(super) fn pop(
        &mut self,
        queue: &mut VecDeque<NodeId>,
        (space, store): (&mut Space<B>, &mut Store<B>),
        counts_actions: bool,
        subject: &SystemGraph,
    ) -> Option<NodeId> {
        if self.tried.front().is_some_and(|chunk| self.next == chunk.nodes.len()) {
            self.spare.extend(self.tried.pop_front());
            self.next = 0;
        }
        if self.tried.is_empty() {
            if self.crew.chunks() == 0 {
                self.hand_out(queue, space, store, counts_actions);
            }
            let due = self.crew.chunks();
            if due == 0 {
                return None;
            }
            self.hand_out(queue, space, store, counts_actions);
            self.crew.finish(due, (space, store), subject, &mut self.tried);
            let overflowed = self.tried.iter().any(|chunk| !chunk.is_whole());
            let longest = if overflowed { self.longest_chunk / 2 } else { self.longest_chunk + 1 };
            self.longest_chunk = longest.clamp(1, NODES_IN_A_CHUNK);
        }
        self.next += 1;
        self.taken.pop_front()
    }

    /// Gives the crew one round of chunks. Nodes that are covered already are dropped.
    fn hand_out(
        &mut self,
        queue: &mut VecDeque<NodeId>,
        space: &Space<B>,
        store: &Store<B>,
        counts_actions: bool,
    ) {
        if queue.len() < self.shortest_queue {
            return;
        }
        let count = CHUNKS_FOR_A_THREAD * self.crew.threads();
        let length = queue.len().div_ceil(count).min(self.longest_chunk);
        for _ in 0..count {
            let mut chunk = self.spare.pop_back().unwrap_or_else(|| Box::new(Chunk::new()));
            let waiting = std::iter::from_fn(|| queue.pop_front()).filter(|&node| store.get(node).is_some());
            chunk.fill(waiting.take(length), space, store, counts_actions);
            if chunk.nodes.is_empty() {
                return self.spare.push_back(chunk);
            }
            self.taken.extend(&chunk.nodes);
            self.crew.submit(chunk);
        }
    }

    /// What expanding the node that was popped last leads to, unless the search must find that itself.
    pub(super) fn report(&mut self) -> Option<Report<'_, B>> {
        self.tried.front_mut()?.report(self.next - 1)
    }

    /// Ends the threads, and frees the tables on another one, which nobody waits for.
    pub(super) fn discard(self, tables: (Space<B>, Store<B>)) {
        _ = std::thread::Builder::new().spawn(move || drop(tables));
    }

    /// Ends the threads, and gives the nodes that were taken and not popped yet.
    pub(super) fn into_nodes(self) -> VecDeque<NodeId> {
        self.taken
    }
}
