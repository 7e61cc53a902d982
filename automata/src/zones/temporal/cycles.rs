//! The search for a watched run with endlessly many steps.
//!
//! Covering keeps what is reachable, so it serves until watching starts. It does not keep cycles. So the watched
//! part is searched depth first, and a node is dropped only if it is covered by one that is *spent*: from which,
//! as the search has already seen, every path ends.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::digraph::{ARC_BYTES, Arc, Digraph};
use super::explorer::{Antichain, Explorer};
use super::lasso::Lasso;
use super::probe::{Probe, Probed};
use super::progress::{unblocked_cycle, unblocked_parts};
use super::subject::Inquiry;
use super::watch::{Plan, Watch, inner, is_watched};
use crate::zones::bound::{Bound, with_narrowest};
use crate::zones::build::SystemGraph;
use crate::zones::store::NodeId;
use crate::{Answer, Course, Runs};

/// Locations and integers.
type Discrete = Vec<i32>;

#[derive(Clone, Copy)]
enum Wanted<'w> {
    Any,
    /// One cycle is tried in each component. The states of those in which it takes no time are collected.
    Divergent(&'w RefCell<FxHashSet<Discrete>>),
    /// A cycle with a step that has tested the spare clock.
    Lingering,
}

pub(super) fn endless_course(inquiry: &Inquiry, plan: Plan, runs: Runs) -> Answer<Option<Course>> {
    let (constant, undecided) = (plan.deadline.unwrap_or(0), RefCell::default());
    let wanted = if runs == Runs::Maximal { Wanted::Any } else { Wanted::Divergent(&undecided) };
    let found = inquiry.search(plan, None, |watch| {
        let graph = watch.subject.searchable(watch, constant);
        with_narrowest!(graph.extent, search(watch, &graph, wanted))
    })?;
    let undecided = undecided.into_inner();
    if found.is_some() || undecided.is_empty() {
        return Ok(found);
    }
    // Telling delays from none can multiply the zones, so it is done only where it may help.
    inquiry.search(plan, None, |watch| {
        let subject = watch.subject;
        let applies = &|state: &[i32]| {
            is_watched(state) && subject.with_discrete(inner(state), |discrete| undecided.contains(discrete))
        };
        let probed = Probed { inner: watch, clock: subject.spare_clock(), probe: Probe::Linger, applies };
        let graph = subject.searchable(&probed, constant);
        with_narrowest!(graph.extent, search(watch, &graph, Wanted::Lingering))
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    New,
    /// It is on the path of the search, or a cycle can be reached from it.
    Live,
    Spent,
}

struct CycleSearch<'s, 'a, B> {
    watch: &'s Watch<'s, 'a>,
    wanted: Wanted<'s>,
    explorer: Explorer<'s, B>,
    roots: Vec<NodeId>,
    arcs: Vec<Arc>,
    statuses: Vec<Status>,
    spent: Antichain<B>,
    /// Whether an arc to a live node was found since the cycles were last examined.
    has_new_cycle: bool,
    /// They are examined again when there are so many arcs, which keeps the total cost linear.
    next_look: usize,
}

fn search<B: Bound>(watch: &Watch, graph: &SystemGraph, wanted: Wanted) -> Answer<Option<Course>> {
    let mut explorer = Explorer::<B>::new(graph);
    let (roots, mut unwatched) = (explorer.roots()?, Antichain::new());
    roots.iter().try_for_each(|&root| unwatched.enqueue(&mut explorer, root))?;
    let mut search = CycleSearch {
        watch,
        wanted,
        explorer,
        roots,
        arcs: Vec::new(),
        statuses: Vec::new(),
        spent: Antichain::new(),
        has_new_cycle: false,
        next_look: 0,
    };
    while let Some(node) = unwatched.dequeue() {
        for index in search.expand(node, &unwatched)? {
            let target = search.arcs[index].to;
            if !is_watched(search.explorer.cells(target)) {
                unwatched.enqueue(&mut search.explorer, target)?;
            } else if let Some(course) = search.descend(target)? {
                return Ok(Some(course));
            }
        }
    }
    if search.has_new_cycle { search.examine() } else { Ok(None) }
}

impl<B: Bound> CycleSearch<'_, '_, B> {
    /// Gives the indices of the new arcs.
    fn expand(&mut self, node: NodeId, unwatched: &Antichain<B>) -> Answer<Range<usize>> {
        let (first, spent, meter) = (self.arcs.len(), &self.spent, &*self.explorer.graph.meter);
        self.explorer.expand(node, &mut self.arcs, |_, state, signature| {
            Ok(spent.store.covers(state, signature, meter)?
                || unwatched.store.covers(state, signature, meter)?)
        })?;
        meter.memory(ARC_BYTES * (self.arcs.len() - first))?;
        self.statuses.resize(self.explorer.len(), Status::New);
        Ok(first..self.arcs.len())
    }

    fn descend(&mut self, start: NodeId) -> Answer<Option<Course>> {
        let (mut next, nothing) = (Some(start), Antichain::new());
        // Each node with all its arcs, and those that are still to be followed.
        let mut path: Vec<(NodeId, Range<usize>, Range<usize>)> = Vec::new();
        loop {
            if let Some(node) = next.filter(|&node| self.statuses[node as usize] == Status::New) {
                let (state, signature) = self.explorer.key(node);
                if self.spent.store.covers(state, signature, &self.explorer.graph.meter)? {
                    self.statuses[node as usize] = Status::Spent;
                } else {
                    self.statuses[node as usize] = Status::Live;
                    let arcs = self.expand(node, &nothing)?;
                    self.has_new_cycle |= self.leads_to_live_node(arcs.clone());
                    if self.has_new_cycle
                        && self.arcs.len() >= self.next_look
                        && let Some(course) = self.examine()?
                    {
                        return Ok(Some(course));
                    }
                    path.push((node, arcs.clone(), arcs));
                }
            }
            let Some((node, all, rest)) = path.last_mut() else { return Ok(None) };
            next = rest.next().map(|index| self.arcs[index].to);
            if next.is_none() {
                if !self.leads_to_live_node(all.clone()) {
                    self.statuses[*node as usize] = Status::Spent;
                    self.spent.add(&self.explorer, *node)?;
                }
                path.pop();
            }
        }
    }

    fn leads_to_live_node(&self, arcs: Range<usize>) -> bool {
        self.arcs[arcs].iter().any(|arc| self.statuses[arc.to as usize] == Status::Live)
    }

    /// Looks for a wanted cycle among the arcs so far.
    fn examine(&mut self) -> Answer<Option<Course>> {
        (self.has_new_cycle, self.next_look) = (false, 2 * self.arcs.len());
        let (subject, meter) = (self.watch.subject, &*self.explorer.graph.meter);
        let is_live = |node: NodeId| self.statuses[node as usize] == Status::Live;
        let live = Digraph::new(self.arcs.iter().copied().filter(|arc| is_live(arc.from) && is_live(arc.to)));
        let parts = match self.wanted {
            Wanted::Any => live.cyclic_parts(meter)?,
            Wanted::Divergent(_) | Wanted::Lingering => unblocked_parts(&self.explorer, live)?,
        };
        let tree = Digraph::new(self.arcs.iter().copied()).tree(&self.roots, meter)?;
        for part in parts {
            let explorer = &self.explorer;
            let suits = |&arc: &Arc| match self.wanted {
                Wanted::Any => true,
                Wanted::Divergent(_) => explorer.leg(arc).stay.is_some_and(|stay| !stay.urgent),
                Wanted::Lingering => {
                    explorer.leg(arc).guard.iter().any(|atom| atom.clock == subject.spare_clock())
                }
            };
            let Some(first) = part.arcs().iter().copied().find(suits) else { continue };
            let cycle = match self.wanted {
                Wanted::Any => part.tour(&[first], meter)?,
                Wanted::Divergent(_) | Wanted::Lingering => unblocked_cycle(explorer, &part, first)?,
            };
            let lasso = Lasso::new(&tree, cycle);
            let start = self.explorer.cells(lasso.root).to_vec();
            match (lasso.divergent(self.watch, &self.explorer, &start)?, self.wanted) {
                (Some(course), _) => return Ok(Some(course)),
                (None, Wanted::Any) => return lasso.zeno(self.watch, &self.explorer, &start).map(Some),
                (None, Wanted::Lingering) => return Err(Lasso::not_repeatable()),
                (None, Wanted::Divergent(undecided)) => {
                    for arcs in part.arcs().chunk_by(|a, b| a.from == b.from) {
                        let discrete =
                            subject.with_discrete(inner(self.explorer.cells(arcs[0].from)), <[i32]>::to_vec);
                        let bytes = 48 + size_of_val(discrete.as_slice());
                        meter.memory(if undecided.borrow_mut().insert(discrete) { bytes } else { 0 })?;
                    }
                }
            }
        }
        Ok(None)
    }
}
