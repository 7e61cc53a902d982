//! The bounds of a clock or stopwatch of an integer-reset automaton.
//!
//! Its value is what the steps since it was last set have added up, plus the machine's one clock if it runs.
//! Nothing else depends on that sum beyond the constants. So the least value is a shortest path in the machine's
//! graph, and the largest a longest one, which is unbounded after a cycle that adds something.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::digraph::{ARC_BYTES, Arc, Digraph, Tree};
use super::explorer::Explorer;
use super::measure::Record;
use super::offsets::{ELAPSED, SHADOW};
use super::scan::{Sight, course};
use super::subject::Inquiry;
use super::watch::{Plan, Watch, inner};
use crate::zones::bound::{Bound, with_narrowest};
use crate::zones::build::SystemGraph;
use crate::zones::store::NodeId;
use crate::{Answer, ClockId, CourseEnding, Expr, Extremum, Limit, Measured, NoAnswer};

const ENDLESS: i128 = i128::MAX / 2;

pub(crate) fn accumulated_bound(
    inquiry: &Inquiry,
    extremum: Extremum,
    clock: ClockId,
    condition: &Expr,
) -> Answer<Measured> {
    inquiry.search(Plan::default(), Some(condition), |watch| {
        let graph = watch.subject.searchable(watch, 0);
        with_narrowest!(graph.extent, bound(watch, &graph, extremum, clock, condition))
    })
}

/// The whole graph of the machine.
struct Weighted<'g, B> {
    explorer: Explorer<'g, B>,
    roots: Vec<NodeId>,
    arcs: Digraph,
    /// By node: whether the clock runs.
    running: Vec<bool>,
}

fn bound<B: Bound>(
    watch: &Watch,
    graph: &SystemGraph,
    extremum: Extremum,
    clock: ClockId,
    condition: &Expr,
) -> Answer<Measured> {
    let mut weighted = Weighted::<B>::explore(watch, graph, clock)?;
    let (sums, last_arcs) = weighted.sums(extremum)?;
    let (mut record, mut best) = (Record { extremum, limit: None }, None);
    for (node, &sum) in (0..).zip(&sums) {
        let elapsed = weighted.running[node as usize].then_some(ELAPSED);
        let (state, sight) = weighted.explorer.sight(node)?;
        let sight: &dyn Sight = &sight;
        for (mut atoms, range) in sight.parts(sight.resolve(watch, condition, state)?, elapsed)? {
            let limit = if extremum == Extremum::Min { Some(range.least) } else { range.most };
            let Some(limit) = limit.filter(|_| sum < ENDLESS) else { return Ok(Measured::Unbounded) };
            let too_large = |_| NoAnswer::Unsupported("the bound does not fit in 64 bits".to_owned());
            let value = i64::try_from(sum + i128::from(limit.value)).map_err(too_large)?;
            if record.offer(Limit { value, ..limit }) {
                atoms.extend(elapsed.map(|elapsed| record.at_limit(elapsed, limit)));
                best = Some((node, atoms));
            }
        }
    }
    let initial_fault = watch.subject.offsets.as_ref().and_then(|offsets| offsets.initial_fault());
    if let Some(fault) = initial_fault.or(weighted.explorer.fault) {
        return Err(watch.subject.went_wrong(fault));
    }
    let Some((limit, (node, atoms))) = record.limit.zip(best) else { return Ok(Measured::NoState) };
    let (root, path) = weighted.path_to(node, &last_arcs)?;
    let explorer = &mut weighted.explorer;
    let run = explorer.run(root, &path, path.iter().map(|&arc| explorer.leg(arc)).collect(), &atoms)?;
    Ok(Measured::Bounded(limit, course(watch, explorer.cells(root), run, CourseEnding::State)))
}

impl<'g, B: Bound> Weighted<'g, B> {
    fn explore(watch: &Watch, graph: &'g SystemGraph<'g>, clock: ClockId) -> Answer<Self> {
        let no_machine = || NoAnswer::Unsupported("the automaton is not integer-reset".to_owned());
        let offsets = watch.subject.offsets.as_ref().ok_or_else(no_machine)?;
        offsets.follow(clock);
        let mut explorer = Explorer::new(graph);
        let (roots, mut arcs, mut running) = (explorer.roots()?, Vec::new(), Vec::new());
        while running.len() < explorer.len() {
            let (node, known) = (running.len() as NodeId, arcs.len());
            running.push(offsets.is_running(inner(explorer.cells(node)), clock));
            explorer.expand(node, &mut arcs, |_, _, _| Ok(false))?;
            graph.meter.memory(128 + ARC_BYTES * (arcs.len() - known))?;
        }
        Ok(Weighted { explorer, roots, arcs: Digraph::new(arcs), running })
    }

    fn value_set(&self, arc: Arc) -> Option<i128> {
        self.explorer
            .leg(arc)
            .resets
            .iter()
            .find(|reset| reset.clock == SHADOW)
            .map(|reset| reset.value.into())
    }

    /// A step that resets the machine's clock has a guard that fixes it.
    fn added(&self, arc: Arc) -> i128 {
        let leg = self.explorer.leg(arc);
        let adds = self.running[arc.from as usize] && leg.resets.iter().any(|reset| reset.clock == ELAPSED);
        leg.guard.first().filter(|_| adds).map_or(0, |atom| atom.bound.into())
    }

    /// The extreme sum of each node, and the last arc of a path that has it.
    ///
    /// This is Dijkstra's algorithm. For longest paths it takes one component after the other: within one,
    /// either no arc adds anything or all sums are endless.
    fn sums(&self, extremum: Extremum) -> Answer<(Vec<i128>, Tree)> {
        let meter = &self.explorer.graph.meter;
        let arcs = || self.arcs.arcs().iter().copied();
        let keeping = Digraph::new(arcs().filter(|&arc| self.value_set(arc).is_none()));
        let components =
            if extremum == Extremum::Max { keeping.components(meter)? } else { FxHashMap::default() };
        let component = |node: NodeId| components.get(&node).copied();
        let pumps = |arc: &&Arc| self.added(**arc) > 0 && component(arc.from) == component(arc.to);
        let pumping: FxHashSet<u32> =
            keeping.arcs().iter().filter(pumps).filter_map(|arc| component(arc.to)).collect();
        let sign = if extremum == Extremum::Max { 1 } else { -1 };
        // The heap holds an arc as its place in `offered`, so that the earliest offer wins a tie.
        let (mut heap, mut offered) = (BinaryHeap::new(), Vec::new());
        let offer =
            |heap: &mut BinaryHeap<_>, offered: &mut Vec<_>, node: NodeId, sum: i128, arc: Option<Arc>| {
                let sum = if component(node).is_some_and(|it| pumping.contains(&it)) {
                    ENDLESS
                } else {
                    sum.min(ENDLESS)
                };
                heap.push((component(node), sign * sum, Reverse(offered.len())));
                offered.push((node, arc));
                meter.memory(96)
            };
        self.roots.iter().try_for_each(|&root| offer(&mut heap, &mut offered, root, 0, None))?;
        for (arc, value) in arcs().filter_map(|arc| Some((arc, self.value_set(arc)?))) {
            offer(&mut heap, &mut offered, arc.to, value, Some(arc))?;
        }
        let (mut sums, mut last_arcs) = (vec![0; self.explorer.len()], Tree::default());
        while let Some((_, key, Reverse(index))) = heap.pop() {
            let (node, arc) = offered[index];
            if last_arcs.0.contains_key(&node) {
                continue;
            }
            last_arcs.0.insert(node, arc);
            sums[node as usize] = sign * key;
            for &arc in keeping.leaving(node).iter().filter(|arc| !last_arcs.0.contains_key(&arc.to)) {
                offer(&mut heap, &mut offered, arc.to, sign * key + self.added(arc), Some(arc))?;
            }
        }
        Ok((sums, last_arcs))
    }

    /// Follows `last_arcs` back to where the clock was set. Any path to there will do.
    fn path_to(&self, node: NodeId, last_arcs: &Tree) -> Answer<(NodeId, Vec<Arc>)> {
        let before = |&arc: &Arc| last_arcs.0[&arc.from].filter(|_| self.value_set(arc).is_none());
        let backwards = Vec::from_iter(std::iter::successors(last_arcs.0[&node], before));
        let tree = self.arcs.tree(&self.roots, &self.explorer.graph.meter)?;
        let (root, mut path) = tree.path_to(backwards.last().map_or(node, |arc| arc.from));
        path.extend(backwards.into_iter().rev());
        Ok((root, path))
    }
}
