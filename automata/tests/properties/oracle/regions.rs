//! Alur and Dill's region graph, for automata that make no promise.
//!
//! A region is one configuration in it, whose fractional parts are spread evenly in their order.
//! Global time counts as one more clock, and only a delay that takes it onto or off an integer is
//! a tick; the others are silent moves. So the graph's `Language` is the set of half-step words that
//! some accepted word rounds to, which is all that an integer-reset specification can see.

use irta_automata::*;
use rustc_hash::FxHashMap;

use super::graph::Node;
use super::{Config, Graph, Machine, Move};

/// Larger cases are skipped, to keep the suite quick.
const MAX_REGIONS: usize = 8_000;

pub(crate) fn region_graph<'m>(model: &'m Automaton, asked: &[Expr]) -> Option<Graph<'m>> {
    let unit = 2 * (model.clocks.len() as i64 + 2);
    let machine = Machine::new(model, unit, asked);
    let mut regions = machine.initial();
    let mut known: FxHashMap<Config, usize> = regions.iter().cloned().zip(0..).collect();
    let (starts, mut nodes) = (regions.len(), Vec::new());
    while let Some(config) = regions.get(nodes.len()).cloned() {
        let mut index = |target: &Config| {
            let region = spread(target, unit, machine.beyond());
            *known.entry(region.clone()).or_insert_with(|| {
                regions.push(region);
                regions.len() - 1
            })
        };
        let mut node = Node { config: config.clone(), tick: None, moves: Vec::new() };
        for step in machine.moves(&config) {
            let target = step.target.as_ref().ok().map(&mut index);
            node.moves.push((step, target));
        }
        let fractions = fractions(&config, unit, machine.beyond());
        let delay = if fractions[0] == 0 { 1 } else { unit - fractions[fractions.len() - 1] };
        if let Some(later) = machine.wait(&config, delay) {
            let target = Some(index(&later));
            if (later.phase == 0) != (config.phase == 0) {
                node.tick = target;
            } else {
                node.moves.push((Move { label: None, edges: Vec::new(), target: Ok(later) }, target));
            }
        }
        nodes.push(node);
        if regions.len() > MAX_REGIONS {
            return None;
        }
    }
    Some(Graph { machine, nodes, starts })
}

/// The distinct fractional parts that matter, in increasing order.
fn fractions(config: &Config, unit: i64, beyond: i64) -> Vec<i64> {
    let values = config.clocks.iter().filter(|&&value| value < beyond).chain([&config.phase]);
    let mut fractions: Vec<i64> = values.map(|value| value % unit).collect();
    fractions.sort_unstable();
    fractions.dedup();
    fractions
}

/// Moves the positive fractional parts to 2, 4, 6, … ticks.
pub(super) fn spread(config: &Config, unit: i64, beyond: i64) -> Config {
    let fractions = fractions(config, unit, beyond);
    let mut region = config.clone();
    for value in region.clocks.iter_mut().filter(|value| **value < beyond).chain([&mut region.phase]) {
        let rank = fractions.iter().filter(|&&other| 0 < other && other <= *value % unit).count();
        *value = *value / unit * unit + 2 * rank as i64;
    }
    region
}
