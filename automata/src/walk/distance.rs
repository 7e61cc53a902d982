//! A guess at how many steps lie between a discrete state and a condition.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::budget::Meter;
use crate::network::Layout;
use crate::{Answer, Automaton, Comparison, Expr, LocationRef};

/// The distance from a location from which no edges lead to the wanted one. No gap between integers is larger.
const FAR: u64 = 1 << 32;

/// A location is as far as the fewest edges that lead there, whatever their guards, and a comparison as the gap
/// between its sides. The parts of a conjunction add up, and tests of clocks count for nothing.
pub(super) struct Distance<'c> {
    condition: &'c Expr,
    /// For each location that the condition names, by location of the same process.
    edges_to: FxHashMap<LocationRef, Vec<u64>>,
    /// The units of work in one estimate.
    pub(super) cost: usize,
}

impl<'c> Distance<'c> {
    pub(super) fn new(model: &Automaton, condition: &'c Expr, meter: &Meter) -> Answer<Self> {
        let (mut named, mut parts) = (Vec::new(), 0);
        condition.walk(&mut |part| {
            parts += 1;
            if let Expr::At(at) = part {
                named.push(*at);
            }
        });
        named.sort_unstable();
        named.dedup();
        let mut edges_to = FxHashMap::default();
        for at in named {
            let process = &model.processes[at.process.index()];
            meter.memory(8 * process.locations.len())?;
            meter.work(process.edges.len())?;
            edges_to.insert(at, fewest_edges_to(model, at));
        }
        Ok(Distance { condition, edges_to, cost: 1 + parts / 8 })
    }

    pub(super) fn from(&self, state: &[i32], layout: &Layout) -> u64 {
        self.until(self.condition, true, state, layout)
    }

    fn until(&self, condition: &Expr, wanted: bool, state: &[i32], layout: &Layout) -> u64 {
        let value = |expr| layout.value(expr, state).ok();
        match condition {
            Expr::At(at) if wanted => self.edges_to[at][state[at.process.index()] as usize],
            Expr::Not(inner) => self.until(inner, !wanted, state, layout),
            Expr::And(parts) | Expr::Or(parts) => {
                let each = parts.iter().map(|part| self.until(part, wanted, state, layout));
                match matches!(condition, Expr::And(_)) == wanted {
                    true => each.fold(0, u64::saturating_add),
                    false => each.min().unwrap_or(FAR),
                }
            }
            Expr::Clock(_) => 0,
            Expr::Compare(comparison, left, right) => {
                let comparison = if wanted { *comparison } else { comparison.negated() };
                value(left).zip(value(right)).map_or(FAR, |(left, right)| gap(left, comparison, right))
            }
            Expr::At(_)
            | Expr::Bool(_)
            | Expr::Int(_)
            | Expr::Constant { .. }
            | Expr::Variable(_)
            | Expr::Element(..)
            | Expr::Negate(_)
            | Expr::Arithmetic(..) => value(condition).map_or(FAR, |value| u64::from((value != 0) != wanted)),
        }
    }
}

fn gap(left: i64, comparison: Comparison, right: i64) -> u64 {
    let is_strict = !comparison.holds(0, 0);
    if comparison.holds(left, right) { 0 } else { left.abs_diff(right).min(FAR - 1) + u64::from(is_strict) }
}

fn fewest_edges_to(model: &Automaton, at: LocationRef) -> Vec<u64> {
    let process = &model.processes[at.process.index()];
    let mut sources = vec![Vec::new(); process.locations.len()];
    process.edges.iter().for_each(|edge| sources[edge.target.index()].push(edge.source.index()));
    let (mut distances, mut queue) = (vec![FAR; sources.len()], VecDeque::from([(at.location.index(), 0)]));
    while let Some((location, distance)) = queue.pop_front() {
        if distances[location] == FAR {
            distances[location] = distance;
            queue.extend(sources[location].iter().map(|&source| (source, distance + 1)));
        }
    }
    distances
}
