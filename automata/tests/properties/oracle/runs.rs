//! The region graph as a source of whole runs. Stopwatches may stand still in it, at integers.
//!
//! Every delay leads to the very next region. Global time has a fractional part like any clock, so a run
//! diverges exactly if it arrives at integer instants again and again.

use irta_automata::*;
use rustc_hash::FxHashMap;

use super::language::backwards;
use super::regions::spread;
use super::{Config, Machine};

/// Larger cases are skipped, to keep the suite quick.
const MAX_REGIONS: usize = 6_000;

#[derive(Clone)]
pub(crate) struct Link {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// `None` for a delay.
    pub(crate) step: Option<(Label, Vec<EdgeRef>)>,
    /// It is a delay that ends at an integer instant.
    pub(crate) ticks: bool,
}

/// A graph on so many nodes.
#[derive(Clone, Default)]
pub(crate) struct Links(pub(crate) usize, pub(crate) Vec<Link>);

pub(crate) struct RegionRuns<'m> {
    pub(crate) machine: Machine<'m>,
    pub(crate) configs: Vec<Config>,
    pub(crate) links: Links,
    /// By region: a step from it goes wrong.
    pub(crate) faulty: Vec<bool>,
    unit: i64,
    known: FxHashMap<Config, usize>,
}

impl<'m> RegionRuns<'m> {
    /// Its unit is a multiple of `finest`.
    pub(crate) fn new(model: &'m Automaton, asked: &[Expr], finest: i64) -> Self {
        let unit = ((2 * model.clocks.len() as u64 + 4).next_multiple_of(finest as u64)) as i64;
        let (configs, links, faulty, known) = Default::default();
        RegionRuns { machine: Machine::new(model, unit, asked), configs, links, faulty, unit, known }
    }

    pub(crate) fn unit(&self) -> i64 {
        self.unit
    }

    /// Adds the region and all that follow it, unless they are too many.
    pub(crate) fn add(&mut self, start: &Config) -> Option<usize> {
        let first = self.number(start);
        while let Some(at) = self.configs.get(self.faulty.len()).cloned() {
            let (from, moves) = (self.faulty.len(), self.machine.moves(&at));
            self.faulty.push(moves.iter().any(|step| step.target.is_err()));
            for step in moves {
                let Ok(target) = &step.target else { continue };
                let to = self.number(target);
                self.links.1.push(Link { from, to, step: Some((step.label, step.edges)), ticks: false });
            }
            if let Some(later) = self.machine.wait(&at, self.next_delay(&at)) {
                let to = self.number(&later);
                self.links.1.push(Link { from, to, step: None, ticks: later.phase == 0 });
            }
            if self.configs.len() > MAX_REGIONS {
                return None;
            }
        }
        self.links.0 = self.configs.len();
        Some(first)
    }

    fn number(&mut self, config: &Config) -> usize {
        let region = spread(config, self.unit, self.machine.beyond());
        *self.known.entry(region.clone()).or_insert_with(|| {
            self.configs.push(region);
            self.configs.len() - 1
        })
    }

    fn next_delay(&self, at: &Config) -> i64 {
        let matters = |&(clock, &value): &(usize, &i64)| {
            value < self.machine.beyond() && !self.machine.is_stopped(at, ClockId::new(clock))
        };
        let values = at.clocks.iter().enumerate().filter(matters).map(|(_, value)| value).chain([&at.phase]);
        values
            .map(|value| value % self.unit)
            .map(|part| if part == 0 { 1 } else { self.unit - part })
            .min()
            .unwrap()
    }
}

impl Links {
    pub(crate) fn within(&self, kept: &[bool]) -> Links {
        Links(self.0, self.1.iter().filter(|link| kept[link.from] && kept[link.to]).cloned().collect())
    }

    pub(crate) fn reached_from(&self, starts: Vec<bool>) -> Vec<bool> {
        backwards(starts, self.1.iter().map(|link| (link.to, link.from)))
    }

    pub(crate) fn leading_to(&self, goals: Vec<bool>) -> Vec<bool> {
        backwards(goals, self.1.iter().map(|link| (link.from, link.to)))
    }

    /// The nodes from which an endless path takes links of each kind again and again.
    pub(crate) fn fair(&self, kinds: &[&dyn Fn(&Link) -> bool]) -> Vec<bool> {
        let mut kept = vec![true; self.0];
        loop {
            let before = kept.clone();
            for kind in kinds {
                let mut sources = vec![false; self.0];
                self.1
                    .iter()
                    .filter(|link| kind(link) && kept[link.to])
                    .for_each(|link| sources[link.from] = true);
                kept.iter_mut().zip(self.leading_to(sources)).for_each(|(kept, leads)| *kept &= leads);
            }
            if kept == before {
                return kept;
            }
        }
    }
}

/// The configurations that waiting leads through, until only the time of day changes.
fn waits(machine: &Machine, at: &Config) -> impl Iterator<Item = Config> {
    std::iter::successors(Some(at.clone()), |at| machine.wait(at, 1)).take(machine.beyond() as usize + 2)
}

/// Fractional parts must be at least two ticks apart, so that no region is passed over.
pub(crate) fn is_deadlock(machine: &Machine, at: &Config) -> bool {
    waits(machine, at).all(|later| machine.moves(&later).is_empty())
}

pub(crate) fn is_timelock(machine: &Machine, at: &Config) -> bool {
    is_deadlock(machine, at) && waits(machine, at).count() < machine.beyond() as usize + 2
}
