//! The exploration of a zone graph, node by node.
//!
//! Nodes are expanded in the order of their number of visible actions, so the first path to a state
//! is a shortest one. On some models that order keeps finding a zone after its subsets have been
//! expanded, at exponential cost. Once much work is wasted so, the search may give up on shortest
//! paths. It then takes the states in a topological order, as Herbreteau and Tran proposed, so that
//! the paths that meet in a state are followed before it is left.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::antichain::Antichain;
use super::bound::Bound;
use super::build::SystemGraph;
use super::frame::{Frame, Unit};
use super::signature::Scratch;
use super::space::{Arrival, FrameId, Space};
use super::states::StateId;
use super::store::{NodeId, Store};
use super::trail::{Link, Paths, Trail};
use super::zone::Zone;
use crate::budget::Meter;
use crate::network::{Atom, Step};
use crate::{Answer, Fault};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Shortest,
    ShortestWhileCheap,
    Fastest,
}

pub(super) struct ZoneSearch<'b, 'a, B> {
    subject: &'b SystemGraph<'a>,
    space: Space<B>,
    frontier: Frontier<'b, B>,
    /// The node being expanded.
    state: StateId,
    cells: Vec<i32>,
    zone: Zone<B>,
}

struct Frontier<'a, B> {
    order: Order,
    store: Store<B>,
    trail: Trail,
    waiting: VecDeque<NodeId>,
    /// The nodes with one more visible action than those waiting.
    deeper: VecDeque<NodeId>,
    /// In the fastest order, where the waiting nodes go.
    by_progress: BinaryHeap<Reverse<(u64, NodeId)>>,
    scratch: Scratch<B>,
    antichain: Option<Antichain<'a>>,
}

/// A step that can be taken, or a start.
pub(super) struct Event<'e> {
    from: Option<(NodeId, &'e Step<'e>, &'e [Atom])>,
    pub(super) outcome: Result<&'e [i32], Fault>,
    frame: Option<FrameId>,
    trail: &'e mut Trail,
}

impl Event<'_> {
    pub(super) fn step(&self) -> Option<&Step<'_>> {
        self.from.map(|(_, step, _)| step)
    }

    /// The path that ends with this event.
    pub(super) fn link(&mut self, meter: &Meter) -> Answer<Link> {
        let from = self.from.map(|(node, step, guard)| Ok((node, self.trail.intern(step, guard, meter)?)));
        Ok(Link { from: from.transpose()?, frame: self.frame })
    }
}

impl<'b, 'a, B: Bound> ZoneSearch<'b, 'a, B> {
    pub(super) fn new(subject: &'b SystemGraph<'a>, order: Order) -> Self {
        let unit = Unit::Coarser(subject.extent.divisor.max(1));
        let space = Space::new(&*subject.graph, subject.extent.clocks, unit, false);
        let frontier = Frontier {
            order,
            store: Store::new(),
            trail: Trail::default(),
            waiting: VecDeque::new(),
            deeper: VecDeque::new(),
            by_progress: BinaryHeap::new(),
            scratch: Scratch::new(),
            antichain: Antichain::of(subject),
        };
        ZoneSearch { subject, space, frontier, state: 0, cells: Vec::new(), zone: Zone::new() }
    }

    pub(super) fn start(&mut self, mut watch: impl FnMut(&mut Event) -> Answer<()>) -> Answer<()> {
        let ZoneSearch { subject, space, frontier, .. } = self;
        let meter = &*subject.meter;
        space.start(&*subject.graph, meter, |arrival| frontier.arrive(None, arrival, meter, &mut watch))
    }

    /// Moves to the next node to expand.
    pub(super) fn advance(&mut self) -> Answer<Option<NodeId>> {
        while let Some(node) = self.pop() {
            let Frontier { store, scratch, .. } = &mut self.frontier;
            let Some((state, signature)) = store.get(node) else { continue };
            let frame = self.space.frame(state);
            frame.abstraction.restore(signature, &mut self.zone, scratch);
            self.subject.meter.work(self.zone.cost() * frame.dimension())?;
            store.mark_expanded(node);
            self.state = state;
            self.space.states.unpack(state, &mut self.cells);
            return Ok(Some(node));
        }
        Ok(None)
    }

    fn pop(&mut self) -> Option<NodeId> {
        let Frontier { order, store, waiting, deeper, by_progress, .. } = &mut self.frontier;
        if *order == Order::ShortestWhileCheap && store.is_wasteful() {
            *order = Order::Fastest;
            store.frontier = u32::MAX;
            waiting.append(deeper);
        }
        if *order == Order::Fastest {
            for node in waiting.drain(..) {
                self.space.states.unpack(store.state(node), &mut self.cells);
                by_progress.push(Reverse((self.subject.graph.progress(&self.cells), node)));
            }
            return by_progress.pop().map(|Reverse((_, node))| node);
        }
        if waiting.is_empty() && !deeper.is_empty() {
            std::mem::swap(waiting, deeper);
            store.frontier += 1;
        }
        waiting.pop_front()
    }

    /// The discrete state of the current node.
    pub(super) fn cells(&self) -> &[i32] {
        &self.cells
    }

    pub(super) fn zone(&self) -> (&Frame<B>, &Zone<B>) {
        (self.space.frame(self.state), &self.zone)
    }

    /// Adds the successors of the current node.
    pub(super) fn expand(
        &mut self,
        node: NodeId,
        mut watch: impl FnMut(&mut Event) -> Answer<()>,
    ) -> Answer<()> {
        let ZoneSearch { subject, space, frontier, state, cells, zone } = self;
        let meter = &*subject.meter;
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

    pub(super) fn link(&self, node: NodeId) -> Link {
        self.frontier.trail.links[node as usize]
    }

    pub(super) fn unpack(&self, node: NodeId, cells: &mut Vec<i32>) {
        self.space.states.unpack(self.frontier.store.state(node), cells);
    }

    pub(super) fn into_paths(self, ends: Vec<Link>) -> Paths {
        let stay = |frame: FrameId| self.space.frames[frame as usize].setting.stay.clone();
        self.frontier.trail.keep(ends, &self.subject.actions, stay)
    }
}

impl<B: Bound> Frontier<'_, B> {
    #[inline]
    fn arrive(
        &mut self,
        from: Option<(NodeId, &Step, &[Atom])>,
        arrival: Arrival<'_, B>,
        meter: &Meter,
        watch: &mut impl FnMut(&mut Event) -> Answer<()>,
    ) -> Answer<()> {
        let Frontier { order, store, trail, waiting, deeper, scratch, antichain, .. } = self;
        let landing = match arrival {
            Ok(landing) => landing,
            Err(fault) => return watch(&mut Event { from, outcome: Err(fault), frame: None, trail }),
        };
        if !landing.frame.settle(landing.zone) {
            return Ok(());
        }
        let mut event = Event { from, outcome: Ok(landing.cells), frame: Some(landing.frame_id), trail };
        watch(&mut event)?;
        let is_deeper = *order != Order::Fastest && from.is_some_and(|(_, step, _)| step.label.is_some());
        let depth = from.map_or(0, |(node, ..)| store.depth(node)) + u32::from(is_deeper);
        let queue = if is_deeper { deeper } else { waiting };
        let entry = antichain.as_ref().and_then(|antichain| antichain.entry(&landing));
        landing.frame.abstraction.sign(landing.zone, scratch, meter, |signature| {
            if let Some((antichain, entry)) = antichain.as_mut().zip(entry)
                && antichain.skips((landing.state, landing.cells, entry), (signature, depth), store, meter)?
            {
                return Ok(());
            }
            if let Some(node) = store.add(landing.state, signature, depth, meter)? {
                let link = event.link(meter)?;
                event.trail.links.push(link);
                queue.push_back(node);
            }
            Ok(())
        })
    }
}

/// Calls a function that is generic over [`Bound`] with the narrowest type that suffices.
macro_rules! with_narrowest {
    ($extent:expr, $function:ident($($argument:expr),*)) => {{
        use $crate::zones::bound::Bound;
        let (clocks, largest) = ($extent.clocks, i128::from($extent.largest / $extent.divisor.max(1)));
        if i16::suffices(clocks, largest) {
            $function::<i16>($($argument),*)
        } else if i32::suffices(clocks, largest) {
            $function::<i32>($($argument),*)
        } else if i64::suffices(clocks, largest) {
            $function::<i64>($($argument),*)
        } else {
            Err($crate::NoAnswer::Unsupported(format!("{clocks} clocks are too many for constants so large")))
        }
    }};
}
pub(super) use with_narrowest;
