//! The nodes of a search: which arrivals are stored, and in which queue they wait.

use std::collections::{BTreeMap, VecDeque};

use super::reducer::Arrive;
use crate::budget::Meter;
use crate::network::{Atom, Step};
use crate::zones::antichain::Antichain;
use crate::zones::bound::Bound;
use crate::zones::build::SystemGraph;
use crate::zones::parallel::Reached;
use crate::zones::signature::Scratch;
use crate::zones::space::{Arrival, FrameId};
use crate::zones::store::{NodeId, Store};
use crate::zones::trail::{Link, Trail};
use crate::{Answer, Fault};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::zones) enum Order {
    Shortest,
    ShortestWhileCheap,
    Fastest,
}

pub(super) struct Frontier<'a, B> {
    pub(super) order: Order,
    pub(super) store: Store<B>,
    pub(super) trail: Trail,
    pub(super) waiting: VecDeque<NodeId>,
    /// The nodes with one more visible action than those waiting.
    pub(super) deeper: VecDeque<NodeId>,
    /// In the fastest order, where the waiting nodes go.
    pub(super) by_progress: BTreeMap<u64, VecDeque<NodeId>>,
    /// The nodes that have left `by_progress`, to be expanded next.
    pub(super) due: VecDeque<NodeId>,
    pub(super) scratch: Scratch<B>,
    antichain: Option<Antichain<'a>>,
}

/// A step that can be taken, or a start.
pub(in crate::zones) struct Event<'e> {
    from: Option<(NodeId, &'e Step<'e>, &'e [Atom])>,
    pub(in crate::zones) outcome: Result<&'e [i32], Fault>,
    frame: Option<FrameId>,
    trail: &'e mut Trail,
}

impl Event<'_> {
    pub(in crate::zones) fn step(&self) -> Option<&Step<'_>> {
        self.from.map(|(_, step, _)| step)
    }

    /// The path that ends with this event.
    pub(in crate::zones) fn link(&mut self, meter: &Meter) -> Answer<Link> {
        let from = self.from.map(|(node, step, guard)| Ok((node, self.trail.intern(step, guard, meter)?)));
        Ok(Link { from: from.transpose()?, frame: self.frame })
    }

    /// Queues the node that this event added, if any.
    #[inline]
    fn record(&mut self, added: Option<NodeId>, queue: &mut VecDeque<NodeId>, meter: &Meter) -> Answer<()> {
        if let Some(node) = added {
            let link = self.link(meter)?;
            self.trail.links.push(link);
            queue.push_back(node);
        }
        Ok(())
    }
}

impl<'b, B: Bound> Frontier<'b, B> {
    pub(super) fn new(subject: &'b SystemGraph, order: Order) -> Self {
        Frontier {
            order,
            store: Store::new(),
            trail: Trail::default(),
            waiting: VecDeque::new(),
            deeper: VecDeque::new(),
            by_progress: BTreeMap::new(),
            due: VecDeque::new(),
            scratch: Scratch::new(),
            antichain: Antichain::of(subject),
        }
    }

    /// Lets a reducer make the arrivals: those of the steps of `node`, or the starts.
    pub(super) fn reduced(
        &mut self,
        node: NodeId,
        meter: &Meter,
        mut watch: impl FnMut(&mut Event) -> Answer<()>,
        make: impl FnOnce(&mut Arrive<B>) -> Answer<()>,
    ) -> Answer<()> {
        make(&mut |by, turn, arrival| {
            let next = self.store.len();
            turn.clone_into(&mut self.trail.turn);
            self.arrive(by.map(|(step, guard)| (node, step, guard)), arrival, meter, &mut watch)?;
            Ok((self.store.len() > next).then_some(next as NodeId))
        })
    }

    #[inline]
    pub(super) fn arrive(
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
            event.record(store.add(landing.state, signature, depth, meter)?, queue, meter)
        })
    }

    /// Like [`arrive`](Self::arrive), for a step that was tried ahead.
    #[inline]
    pub(super) fn merge(
        &mut self,
        from @ (node, step, _): (NodeId, &Step, &[Atom]),
        reached: Result<Reached<'_, B>, Fault>,
        meter: &Meter,
        watch: &mut impl FnMut(&mut Event) -> Answer<()>,
    ) -> Answer<()> {
        let (Frontier { order, store, trail, waiting, deeper, .. }, from) = (self, Some(from));
        let reached = match reached {
            Ok(reached) => reached,
            Err(fault) => return watch(&mut Event { from, outcome: Err(fault), frame: None, trail }),
        };
        let mut event = Event { from, outcome: Ok(reached.cells), frame: Some(reached.frame_id), trail };
        watch(&mut event)?;
        let is_deeper = *order != Order::Fastest && step.label.is_some();
        let queue = if is_deeper { deeper } else { waiting };
        reached.parts().try_for_each(|(signature, precedent)| {
            let candidate = (reached.state, signature, store.depth(node) + u32::from(is_deeper));
            event.record(store.add_after(precedent, candidate, meter)?, queue, meter)
        })
    }
}
