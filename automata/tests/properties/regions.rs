//! Region counts, their descriptions, firing windows and the region graph.

use std::collections::BTreeSet;

use irta_automata::*;

use crate::harness::{Checked, budget, check, graph, system};
use crate::oracle::Config;
use crate::rewrites::subtracts;

#[test]
fn regions_are_counted_and_described_exactly() {
    check(1500, |shape| shape, |[model], _| counts_and_ranges(model));
}

pub(crate) fn counts_and_ranges(model: &Automaton) -> Checked {
    let (graph, regions) = (graph(model, &[])?, system(model).regions(&budget())?);
    let distinct: BTreeSet<&[i64]> = graph.configs().map(|at| at.clocks.as_slice()).collect();
    agree!(regions.reachable(), distinct.len() as u128, "the regions of all locations");
    let all = RegionTotals::all_in(crate::harness::markers::flat(model).view());
    ensure!(distinct.len() <= all.parse().unwrap(), "more regions than there are");
    for (at, _) in model.locations() {
        let expected = graph.regions(at);
        agree!(regions.count(at), expected.len() as u128, "the regions of {at:?}");
        let (ranges, total) = regions.ranges(at, usize::MAX);
        agree!(
            regions.ranges(at, 1),
            (ranges.iter().take(1).cloned().collect(), ranges.len()),
            "the first of {total} ranges"
        );
        let mut described = Vec::new();
        for (range, count) in &ranges {
            let members = Vec::from_iter(
                distinct
                    .iter()
                    .copied()
                    .filter(|clocks| graph.machine.holds(range, &graph.machine.showing(clocks))),
            );
            agree!(*count, members.len() as u128, "the regions in {} at {at:?}", range.display(model));
            described.extend(members);
        }
        described.sort();
        // Ranges along which different stopwatches run may cross.
        if model.has_stopwatches() {
            described.dedup();
        }
        agree!(described, Vec::from_iter(expected), "the regions in the ranges of {at:?}");
    }
    Ok(())
}

#[test]
fn a_window_holds_the_values_at_which_its_edge_fires() {
    check(
        1000,
        |shape| shape,
        |[model], _| {
            let (graph, regions) = (graph(model, &[])?, system(model).regions(&budget())?);
            for (edge, _) in model.edges() {
                let window = regions.window(edge);
                let shown = window.display(model);
                let firings: BTreeSet<&[i64]> = graph.firings(edge).map(|at| at.clocks.as_slice()).collect();
                let inside = |clocks: &[i64]| graph.machine.holds(&window, &graph.machine.showing(clocks));
                ensure!(firings.iter().all(|clocks| inside(clocks)), "{edge:?} fires outside {shown}");
                let Some(sample) = firings.first() else {
                    agree!(window, Expr::Bool(false), "the window of the dead {edge:?}");
                    continue;
                };
                for (clock, value) in
                    (0..sample.len()).flat_map(|x| (0..=graph.machine.beyond()).map(move |value| (x, value)))
                {
                    let mut varied = sample.to_vec();
                    varied[clock] = value;
                    let occurs = firings.iter().any(|clocks| clocks[clock] == value);
                    ensure!(
                        occurs || !inside(&varied),
                        "{edge:?} never fires with clock {clock} at {value}/2 in {shown}"
                    );
                }
            }
            Ok(())
        },
    );
}

#[test]
fn the_region_graph_has_the_untimed_behaviour() {
    check(
        600,
        |shape| shape,
        |[model], _| {
            let (graph, drawn) = (graph(model, &[])?, system(model).region_graph(&budget())?);
            let body = &drawn.automaton.processes[0];
            ensure!(drawn.automaton.clocks.is_empty(), "the region graph has clocks");
            agree!(drawn.origins.len(), body.locations.len(), "nodes with an origin");
            if subtracts(model) || graph.starts == 0 {
                return Ok(());
            }
            let region = |at: &Config| (at.locations.clone(), at.ints.clone(), at.clocks.clone());
            let nodes: BTreeSet<_> = graph.configs().map(region).collect();
            agree!(body.locations.len(), nodes.len(), "nodes");
            let steps = graph
                .moves()
                .filter_map(|(at, step)| Some((region(at), step.label, region(step.target.as_ref().ok()?))));
            let is_step = |edge: &&Edge| {
                edge.label.is_none_or(|label| drawn.automaton.actions[label.index()] != "delay")
            };
            let arcs: BTreeSet<_> = body
                .edges
                .iter()
                .filter(is_step)
                .map(|edge| (edge.source, edge.label, edge.target))
                .collect();
            agree!(arcs.len(), steps.collect::<BTreeSet<_>>().len(), "steps");
            Ok(())
        },
    );
}
