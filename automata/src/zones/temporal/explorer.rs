//! A zone graph in which a node is known again only by its very signature, so that its cycles are real.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::digraph::Arc;
use super::scan::ZoneSight;
use crate::interner::Interner;
use crate::network::{Atom, Step};
use crate::zones::bound::Bound;
use crate::zones::build::SystemGraph;
use crate::zones::frame::Unit;
use crate::zones::schedule::{Leg, schedule};
use crate::zones::signature::Scratch;
use crate::zones::space::{Arrival, Space};
use crate::zones::states::StateId;
use crate::zones::store::{NodeId, Store};
use crate::zones::trail::Trail;
use crate::zones::zone::Zone;
use crate::{Answer, Fault, Run, RunStep};

pub(super) struct Explorer<'g, B> {
    pub(super) graph: &'g SystemGraph<'g>,
    /// The first fault that a step ran into.
    pub(super) fault: Option<Fault>,
    space: Space<B>,
    nodes: Nodes<B>,
    trail: Trail,
    cells: Vec<i32>,
    zone: Zone<B>,
    scratch: Scratch<B>,
}

struct Nodes<B> {
    signatures: Interner<B>,
    keys: Vec<(StateId, u32)>,
    ids: FxHashMap<(StateId, u32), NodeId>,
}

impl<'g, B: Bound> Explorer<'g, B> {
    pub(super) fn new(graph: &'g SystemGraph<'g>) -> Self {
        let unit = Unit::Coarser(graph.extent.divisor.max(1));
        Explorer {
            graph,
            fault: None,
            space: Space::new(&*graph.graph, graph.extent.clocks, unit, false),
            nodes: Nodes { signatures: Interner::default(), keys: Vec::new(), ids: FxHashMap::default() },
            trail: Trail::default(),
            cells: Vec::new(),
            zone: Zone::new(),
            scratch: Scratch::new(),
        }
    }

    /// Nodes are numbered in the order of their discovery.
    pub(super) fn len(&self) -> usize {
        self.nodes.keys.len()
    }

    pub(super) fn key(&self, node: NodeId) -> (StateId, &[B]) {
        let (state, signature) = self.nodes.keys[node as usize];
        (state, self.nodes.signatures.get(signature))
    }

    pub(super) fn cells(&mut self, node: NodeId) -> &[i32] {
        self.space.states.unpack(self.nodes.keys[node as usize].0, &mut self.cells);
        &self.cells
    }

    /// The node's discrete state and zone.
    pub(super) fn sight(&mut self, node: NodeId) -> Answer<(&[i32], ZoneSight<'_, B>)> {
        self.cells(node);
        let (state, signature) = self.nodes.keys[node as usize];
        let frame = self.space.frame(state);
        frame.abstraction.restore(self.nodes.signatures.get(signature), &mut self.zone, &mut self.scratch);
        self.graph.meter.work(self.zone.cost() * frame.dimension())?;
        Ok((&self.cells, ZoneSight { frame, zone: &self.zone, graph: self.graph }))
    }

    pub(super) fn roots(&mut self) -> Answer<Vec<NodeId>> {
        let Explorer { graph, fault, space, nodes, scratch, .. } = self;
        let mut roots = Vec::new();
        space.start(&*graph.graph, &graph.meter, |arrival| {
            settle(arrival, graph, fault, scratch, |state, signature| {
                nodes.intern(state, signature, graph).map(|node| roots.push(node))
            })
        })?;
        Ok(roots)
    }

    /// Appends the arcs that leave a node, but for those that `skip` picks.
    pub(super) fn expand(
        &mut self,
        from: NodeId,
        arcs: &mut Vec<Arc>,
        skip: impl Fn(&Step, StateId, &[B]) -> Answer<bool>,
    ) -> Answer<()> {
        self.sight(from)?;
        let Explorer { graph, fault, space, nodes, trail, cells, zone, scratch } = self;
        let (meter, source) = (&*graph.meter, (nodes.keys[from as usize].0, cells.as_slice(), &*zone));
        space.steps(&*graph.graph, source, None, meter, |step, guard, arrival| {
            settle(arrival, graph, fault, scratch, |state, signature| {
                if !skip(step, state, signature)? {
                    let to = nodes.intern(state, signature, graph)?;
                    arcs.push(Arc { from, to, taken: trail.intern(step, guard, meter)? });
                }
                Ok(())
            })
        })
    }

    pub(super) fn leg(&self, arc: Arc) -> Leg<'_> {
        let taken = self.trail.taken(arc.taken);
        Leg { guard: &taken.guard, resets: &taken.resets, ..self.first_leg(arc.to) }
    }

    fn first_leg(&self, node: NodeId) -> Leg<'_> {
        let frame = self.space.frame(self.nodes.keys[node as usize].0);
        Leg { guard: &[], resets: &[], stay: Some(&frame.setting.stay) }
    }

    /// A run from the root along the path, whose `legs` may demand more than its arcs do. A last delay makes
    /// `goal` hold.
    pub(super) fn run(&self, root: NodeId, path: &[Arc], legs: Vec<Leg>, goal: &[Atom]) -> Answer<Run> {
        let legs = Vec::from_iter([self.first_leg(root)].into_iter().chain(legs));
        let times = schedule(&legs, goal, &self.graph.meter)?;
        let steps = path.iter().zip(&times[1..]).map(|(arc, &time)| {
            let taken = self.trail.taken(arc.taken);
            let action = taken.label.map(|action| self.graph.actions[action.index()].clone());
            RunStep { action, time, edges: taken.edges.to_vec() }
        });
        Ok(Run { steps: steps.collect(), end: times[legs.len()] })
    }
}

/// Lets time pass after an arrival, and visits the signatures of the result.
fn settle<B: Bound>(
    arrival: Arrival<'_, B>,
    graph: &SystemGraph,
    first_fault: &mut Option<Fault>,
    scratch: &mut Scratch<B>,
    mut visit: impl FnMut(StateId, &[B]) -> Answer<()>,
) -> Answer<()> {
    *first_fault = first_fault.or(arrival.as_ref().err().copied());
    let Ok(landing) = arrival else { return Ok(()) };
    if !landing.frame.settle(landing.zone) {
        return Ok(());
    }
    landing
        .frame
        .abstraction
        .sign(landing.zone, scratch, &graph.meter, |signature| visit(landing.state, signature))
}

impl<B: Bound> Nodes<B> {
    fn intern(&mut self, state: StateId, signature: &[B], graph: &SystemGraph) -> Answer<NodeId> {
        let (number, is_new) = self.signatures.intern(signature);
        graph.meter.memory(if is_new { Interner::bytes(signature) } else { 0 })?;
        let fresh = self.keys.len() as NodeId;
        let node = *self.ids.entry((state, number)).or_insert(fresh);
        if node == fresh {
            self.keys.push((state, number));
            graph.meter.state(64)?;
        }
        Ok(node)
    }
}

/// Some of an explorer's nodes, without those that another one covers.
pub(super) struct Antichain<B> {
    pub(super) store: Store<B>,
    /// By the store's numbers.
    nodes: Vec<NodeId>,
    waiting: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl<B: Bound> Antichain<B> {
    pub(super) fn new() -> Self {
        Antichain { store: Store::new(), nodes: Vec::new(), waiting: BinaryHeap::new() }
    }

    /// Returns whether the node was not covered.
    pub(super) fn add(&mut self, explorer: &Explorer<B>, node: NodeId) -> Answer<bool> {
        let (meter, (state, signature)) = (&explorer.graph.meter, explorer.key(node));
        let added = meter.without_counting_states(|| self.store.add(state, signature, 0, meter))?;
        self.nodes.extend(added.map(|_| node));
        Ok(added.is_some())
    }

    /// Adds the node and lets it wait: breadth first, or in the graph's order once that wastes much.
    pub(super) fn enqueue(&mut self, explorer: &mut Explorer<B>, node: NodeId) -> Answer<()> {
        if self.add(explorer, node)? {
            let graph = &explorer.graph.graph;
            let is_wasteful = self.store.is_wasteful(explorer.graph.tuning.tolerated_waste);
            let rank = if is_wasteful { graph.progress(explorer.cells(node)) } else { 0 };
            self.waiting.push(Reverse((rank, self.nodes.len() as NodeId - 1)));
        }
        Ok(())
    }

    pub(super) fn dequeue(&mut self) -> Option<NodeId> {
        let mut waiting = std::iter::from_fn(|| self.waiting.pop().map(|Reverse((_, stored))| stored));
        let stored = waiting.find(|&stored| self.store.get(stored).is_some())?;
        self.store.mark_expanded(stored);
        Some(self.nodes[stored as usize])
    }

    pub(super) fn members(&self) -> impl Iterator<Item = NodeId> {
        (0..).zip(&self.nodes).filter(|&(stored, _)| self.store.get(stored).is_some()).map(|(_, &node)| node)
    }
}
