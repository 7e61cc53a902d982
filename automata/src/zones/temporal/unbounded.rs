//! A proof that a clock grows without bound in the states that count.
//!
//! A spare clock ticks each time that the measured one has run for another period. *Layer* `k` is what can be
//! reached after `k` ticks without setting the measured clock. If the entries of one layer are covered by those of
//! the next, that goes on for ever. So a state that counts in that layer has its like in every later one.

use super::explorer::{Antichain, Explorer};
use super::measure::Gauge;
use super::probe::{Probe, Probed};
use super::scan::Sight;
use super::watch::Watch;
use crate::Answer;
use crate::zones::bound::{Bound, with_narrowest};
use crate::zones::build::SystemGraph;

/// False if the clock is bounded, or if so many layers do not tell.
pub(super) fn is_unbounded(watch: &Watch, gauge: Gauge, period: i64, layers: usize) -> Answer<bool> {
    let subject = watch.subject;
    let probe = Probe::Tick { period, measured: gauge.clock(subject) };
    let probed =
        Probed { inner: watch, clock: subject.spare_clock(), probe, applies: &|state| gauge.runs_in(state) };
    let graph = subject.searchable(&probed, period);
    with_narrowest!(graph.extent, compare_layers(watch, &graph, gauge, layers))
}

fn compare_layers<B: Bound>(watch: &Watch, graph: &SystemGraph, gauge: Gauge, layers: usize) -> Answer<bool> {
    let (measured, spare, meter) = (gauge.clock(watch.subject), watch.subject.spare_clock(), &*graph.meter);
    let mut explorer = Explorer::<B>::new(graph);
    let (mut entries, mut arcs) = (explorer.roots()?, Vec::new());
    for layer in 0..layers {
        let (mut reached, mut ticked, mut counts) = (Antichain::new(), Antichain::new(), false);
        entries.iter().try_for_each(|&entry| reached.enqueue(&mut explorer, entry))?;
        while let Some(node) = reached.dequeue() {
            if !counts {
                let (state, sight) = explorer.sight(node)?;
                let sight: &dyn Sight = &sight;
                counts = sight.part(gauge.counts(watch, state, sight)?)?.is_some();
            }
            explorer.expand(node, &mut arcs, |step, state, signature| {
                let is_tick = step.guard.atoms.iter().any(|atom| atom.clock == spare);
                let restarts = layer > 0 && step.resets.iter().any(|reset| reset.clock == measured);
                Ok(restarts
                    || (if is_tick { &ticked } else { &reached }).store.covers(state, signature, meter)?)
            })?;
            for arc in arcs.drain(..) {
                if explorer.leg(arc).guard.iter().any(|atom| atom.clock == spare) {
                    ticked.add(&explorer, arc.to)?;
                } else {
                    reached.enqueue(&mut explorer, arc.to)?;
                }
            }
        }
        if !counts {
            return Ok(false);
        }
        let mut recurs = layer > 0;
        for (state, signature) in entries.iter().map(|&entry| explorer.key(entry)) {
            recurs = recurs && ticked.store.covers(state, signature, meter)?;
        }
        if recurs {
            return Ok(true);
        }
        entries = ticked.members().collect();
    }
    Ok(false)
}
