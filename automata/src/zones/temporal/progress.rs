//! Which cycles do not bound the time.
//!
//! A set of arcs is *blocked* if it bounds from above a clock that it never sets: by a constant, or by a clock
//! that it does set. A run that takes all of them again and again lasts only so long.

use rustc_hash::FxHashSet;

use super::digraph::{Arc, Digraph};
use super::explorer::Explorer;
use crate::zones::atoms::{halves, is_upper};
use crate::zones::bound::Bound;
use crate::zones::schedule::Leg;
use crate::{Answer, ClockId};

/// A clock, and the one whose value bounds it, if any.
type Cap = (ClockId, Option<ClockId>);

fn caps<'l>(leg: &Leg<'l>) -> impl Iterator<Item = Cap> + use<'l> {
    let atoms = leg.guard.iter().chain(leg.stay.into_iter().flat_map(|stay| &stay.invariant));
    atoms.flat_map(halves).filter_map(|atom| match is_upper(&atom) {
        true => Some((atom.clock, atom.minus)),
        false => Some((atom.minus?, Some(atom.clock))),
    })
}

fn sets<B: Bound>(explorer: &Explorer<B>, arc: Arc, clock: ClockId) -> bool {
    explorer.leg(arc).resets.iter().any(|reset| reset.clock == clock)
}

/// What blocks the arcs, the bounds by constants first.
pub(super) fn blocking_caps<B: Bound>(explorer: &Explorer<B>, arcs: &[Arc]) -> Answer<Vec<Cap>> {
    explorer.graph.meter.work(4 * arcs.len())?;
    let legs = || arcs.iter().map(|&arc| explorer.leg(arc));
    let set: FxHashSet<ClockId> = legs().flat_map(|leg| leg.resets).map(|reset| reset.clock).collect();
    let blocks = |(clock, by): &Cap| !set.contains(clock) && by.is_none_or(|by| set.contains(&by));
    let found: FxHashSet<Cap> = legs().flat_map(|leg| caps(&leg)).filter(blocks).collect();
    let mut found = Vec::from_iter(found);
    found.sort_unstable_by_key(|&(clock, by)| (by, clock));
    Ok(found)
}

/// Strongly connected sets of arcs that are not blocked. Every other such set lies within one of them.
pub(super) fn unblocked_parts<B: Bound>(explorer: &Explorer<B>, graph: Digraph) -> Answer<Vec<Digraph>> {
    let meter = &explorer.graph.meter;
    let (mut pending, mut unblocked) = (graph.cyclic_parts(meter)?, Vec::new());
    while let Some(part) = pending.pop() {
        let mut blocking = blocking_caps(explorer, part.arcs())?;
        let mut keep_only = |keeps: &dyn Fn(Arc) -> bool| {
            let rest = Digraph::new(part.arcs().iter().copied().filter(|&arc| keeps(arc)));
            rest.cyclic_parts(meter).map(|parts| pending.extend(parts))
        };
        match blocking.first().copied() {
            None => {
                meter.memory(size_of_val(part.arcs()))?;
                unblocked.push(part);
                continue;
            }
            Some((_, None)) => blocking.retain(|cap| cap.1.is_none()),
            // A run may also give up setting the other clock.
            Some((_, Some(other))) => {
                blocking.truncate(1);
                keep_only(&|arc| !sets(explorer, arc, other))?;
            }
        }
        keep_only(&|arc| !caps(&explorer.leg(arc)).any(|cap| blocking.contains(&cap)))?;
    }
    meter.release(unblocked.iter().map(|part| size_of_val(part.arcs())).sum());
    Ok(unblocked)
}

/// A short cycle through `first` that is not blocked, within one of the [`unblocked_parts`].
pub(super) fn unblocked_cycle<B: Bound>(
    explorer: &Explorer<B>,
    part: &Digraph,
    first: Arc,
) -> Answer<Vec<Arc>> {
    let mut stops = vec![first];
    loop {
        let cycle = part.tour(&stops, &explorer.graph.meter)?;
        let setter = |&(clock, _): &Cap| part.arcs().iter().find(|&&arc| sets(explorer, arc, clock));
        match blocking_caps(explorer, &cycle)?.first().and_then(setter) {
            Some(&arc) => stops.push(arc),
            None => return Ok(cycle),
        }
    }
}
