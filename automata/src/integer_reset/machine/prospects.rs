//! Whether acceptance can still be reached, found on demand and remembered.

use rustc_hash::FxHashMap;

use super::{Cached, FOREVER, Half, State, Trail, slot};
use crate::{Answer, NoAnswer};

pub(crate) struct Prospects {
    silent_only: bool,
    max_nodes: usize,
    /// The size of the largest search so far, which is what memory has been charged for.
    most_nodes: usize,
    /// For each state: acceptance is known to be reachable up to this `n`.
    coreachable_until: Vec<Option<Half>>,
    /// For each state: it is known to be unreachable from this `n` on.
    dead_from: Vec<Half>,
}

impl Prospects {
    /// By delays and silent moves alone.
    pub(crate) fn silent() -> Self {
        Prospects { silent_only: true, ..Prospects::within(usize::MAX) }
    }

    /// By any moves. A question that needs more than `max_nodes` is out of states.
    pub(crate) fn within(max_nodes: usize) -> Self {
        Prospects {
            silent_only: false,
            max_nodes,
            most_nodes: 0,
            coreachable_until: Vec::new(),
            dead_from: Vec::new(),
        }
    }

    /// If acceptance is reachable from the state at `n = from`, an `n` up to which that stays so.
    #[inline]
    pub(crate) fn can_accept_until(
        &mut self,
        system: &mut Cached,
        state: State,
        from: Half,
    ) -> Answer<Option<Half>> {
        match self.recall(state, from) {
            Some(known) => Ok(known),
            None => self.search(system, state, from),
        }
    }

    fn recall(&self, state: State, from: Half) -> Option<Option<Half>> {
        let until = self.coreachable_until.get(state as usize).copied().flatten();
        if until >= Some(from) {
            return Some(until);
        }
        self.dead_from.get(state as usize).is_some_and(|&first| first <= from).then_some(None)
    }

    fn search(&mut self, system: &mut Cached, start: State, from: Half) -> Answer<Option<Half>> {
        let mut trail = Trail::default();
        let mut entries = FxHashMap::from_iter([(start, from)]);
        let mut first = Trail::start(start);
        first.span = super::Span { first: from, last: FOREVER };
        trail.push(None, first);
        let mut node = 0;
        while node < trail.len() {
            if node as usize > self.max_nodes {
                return Err(NoAnswer::OutOfStates(self.max_nodes));
            }
            let (state, entry) = trail.arrival(node);
            let known = self.recall(state, entry);
            if let Some(until) = system.machine.is_accepting(state).then_some(FOREVER).or(known.flatten()) {
                return Ok(Some(self.remember_path(&trail, node, until)));
            }
            if known.is_none() {
                let row = system.row(state)?;
                let moves = if self.silent_only { row.silent() } else { row.moves };
                let work = 1 + moves.len();
                for step in moves.iter().filter_map(|step| step.not_before(entry)) {
                    let earliest = entries.entry(step.target).or_insert(FOREVER);
                    if step.entry() < *earliest {
                        *earliest = step.entry();
                        trail.push(Some(node), step);
                    }
                }
                system.meter.work(work)?;
                let growth = (trail.len() as usize).saturating_sub(self.most_nodes);
                self.most_nodes += growth;
                system.meter.memory(growth * (Trail::NODE_BYTES + 32))?;
            }
            node += 1;
        }
        for (state, entry) in entries {
            let first = slot(&mut self.dead_from, state, FOREVER);
            *first = entry.min(*first);
        }
        Ok(None)
    }

    fn remember_path(&mut self, trail: &Trail, node: u32, mut until: Half) -> Half {
        for step in trail.path(node).iter().rev() {
            let known = slot(&mut self.coreachable_until, step.target, None);
            *known = (*known).max(Some(until));
            until = if step.resets { step.span.last } else { step.span.last.min(until) };
        }
        until
    }
}
