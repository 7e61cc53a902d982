//! Breadth-first search of a machine, by the number of visible actions.

use rustc_hash::FxHashMap;

use super::{Cached, FOREVER, Half, Machine, Move, NodeId, Span, State, Trail, slot};
use crate::{Answer, Run};

/// Scanning a larger antichain would cost more than it saves. States left out of it are still
/// recognised when they recur.
pub(crate) const ANTICHAIN_LIMIT: usize = 256;

/// Which arrivals need no visit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pruning {
    /// Those in a state that was reached at an earlier `n`, since one can wait there.
    Later,
    /// Also those that an earlier arrival covers. This keeps a shortest accepted word only.
    Covered,
    /// Those in a known state. Every state is entered at `n = 0`, as the paper's constructions assume.
    Known,
}

pub(crate) struct Search {
    pub(crate) trail: Trail,
    pruning: Pruning,
    /// The earliest `n` at which each state is entered.
    entries: Vec<Half>,
    antichains: FxHashMap<u64, Vec<(State, Half)>>,
    /// Nodes before these have had their silent, and their visible, moves followed.
    closed: NodeId,
    expanded: NodeId,
    buffer: Vec<Move>,
}

impl Search {
    pub(crate) fn new<M: Machine + ?Sized>(system: &mut Cached<M>, pruning: Pruning) -> Answer<Search> {
        let mut search = Search {
            trail: Trail::default(),
            pruning,
            entries: Vec::new(),
            antichains: FxHashMap::default(),
            closed: 0,
            expanded: 0,
            buffer: Vec::new(),
        };
        for state in system.machine.initial()? {
            search.arrive(system, None, Trail::start(state))?;
        }
        Ok(search)
    }

    /// The next arrival, whose row is then computed. A state recurs when a longer word enters it earlier.
    pub(crate) fn next<M: Machine + ?Sized>(&mut self, system: &mut Cached<M>) -> Answer<Option<NodeId>> {
        if self.closed == self.trail.len() {
            for node in self.expanded..self.closed {
                self.follow(system, node, false)?;
            }
            self.expanded = self.closed;
            if self.closed == self.trail.len() {
                return Ok(None);
            }
        }
        self.follow(system, self.closed, true)?;
        self.closed += 1;
        Ok(Some(self.closed - 1))
    }

    pub(crate) fn entry(&self, state: State) -> Half {
        self.entries.get(state as usize).copied().unwrap_or(FOREVER)
    }

    /// A run to the node that then waits until `end`.
    pub(crate) fn run<M: Machine + ?Sized>(
        &self,
        machine: &M,
        node: NodeId,
        end: Span,
        names: &[String],
    ) -> Run {
        let wait = Move { span: end, ..Trail::start(0) };
        self.trail.run(node, Some(wait), names, |step| machine.edges(step))
    }

    fn follow<M: Machine + ?Sized>(
        &mut self,
        system: &mut Cached<M>,
        node: NodeId,
        silent: bool,
    ) -> Answer<()> {
        let (state, entry) = self.trail.arrival(node);
        let entry = if self.pruning == Pruning::Known { 0 } else { entry };
        let row = system.row(state)?;
        let moves = if silent { row.silent() } else { row.visible() };
        let work = 1 + moves.len();
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.extend(moves.iter().filter_map(|step| step.not_before(entry)));
        system.meter.work(work)?;
        for step in buffer.drain(..) {
            self.arrive(system, Some(node), step)?;
        }
        self.buffer = buffer;
        Ok(())
    }

    fn arrive<M: Machine + ?Sized>(
        &mut self,
        system: &mut Cached<M>,
        parent: Option<NodeId>,
        step: Move,
    ) -> Answer<()> {
        let (state, entry) = (step.target, if self.pruning == Pruning::Known { 0 } else { step.entry() });
        let known = slot(&mut self.entries, state, FOREVER);
        if *known <= entry {
            return Ok(());
        }
        *known = entry;
        if self.pruning == Pruning::Covered {
            let machine = &mut system.machine;
            let antichain = self.antichains.entry(machine.family(state)).or_default();
            system.meter.work(antichain.len())?;
            for &(other, since) in antichain.iter() {
                if since <= entry && machine.covers(other, state, entry)? {
                    return Ok(());
                }
            }
            for index in (0..antichain.len()).rev() {
                let (other, since) = antichain[index];
                if since >= entry && machine.covers(state, other, since)? {
                    antichain.remove(index);
                }
            }
            if antichain.len() < ANTICHAIN_LIMIT {
                system.meter.memory(64)?;
                antichain.push((state, entry));
            }
        }
        self.trail.push(parent, step);
        system.meter.memory(Trail::NODE_BYTES)
    }
}
