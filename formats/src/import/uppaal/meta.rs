//! UPPAAL's `meta` variables, which its search leaves out when it compares states.
//!
//! What one holds at the start of a step thus depends on the order of the search. It is exactly an ordinary
//! variable if no step reads that value: nothing assigns it, or the step does before each read.

use std::collections::BTreeSet;

use irta_program::tree::Direction;
use rustc_hash::FxHashMap;

use super::system::Reader;
use crate::import::translate::effects::{Cell, Effects};
use crate::import::translate::symbols::SymbolId;

#[derive(Default)]
pub(super) struct Accesses {
    /// Of guards, invariants and the indices of channels, which come before all updates.
    pub(super) tested: Effects,
    pub(super) edges: Vec<EdgeAccess>,
}

pub(super) struct EdgeAccess {
    pub(super) channel: Option<(SymbolId, Direction)>,
    /// Of its updates.
    pub(super) effects: Effects,
}

impl Reader<'_, '_> {
    /// Warns of each one whose value may be read in a later step than the one that assigns it.
    pub(super) fn note_meta_variables(&self) {
        if !self.translator.symbols.iter().any(|symbol| symbol.is_meta) {
            return;
        }
        let channels = |edge: &EdgeAccess, wanted: Direction| {
            let channel = edge.channel.filter(|&(_, direction)| direction == wanted);
            channel.map(|(channel, _)| self.targets(channel)).unwrap_or_default()
        };
        // What every sender on a channel assigns.
        let mut provided = FxHashMap::<SymbolId, BTreeSet<Cell>>::default();
        for edge in &self.accesses.edges {
            for channel in channels(edge, Direction::Send) {
                let assigns = &edge.effects.assigns;
                provided
                    .entry(channel)
                    .or_insert_with(|| assigns.clone())
                    .retain(|cell| assigns.contains(cell));
            }
        }
        let mut kept: BTreeSet<&Cell> =
            self.accesses.tested.reads.iter().chain(&self.translator.asked.reads).collect();
        for edge in &self.accesses.edges {
            let senders = channels(edge, Direction::Receive);
            let is_provided = |cell: &Cell| {
                !senders.is_empty()
                    && senders
                        .iter()
                        .all(|channel| provided.get(channel).is_none_or(|all| cell.is_covered_by(all)))
            };
            kept.extend(edge.effects.reads.iter().filter(|cell| !is_provided(cell)));
        }
        let written: BTreeSet<&Cell> =
            self.accesses.edges.iter().flat_map(|edge| &edge.effects.writes).collect();
        let [kept, written] = [kept, written]
            .map(|cells| BTreeSet::from_iter(cells.into_iter().flat_map(|cell| self.targets(cell.symbol))));
        for symbol in
            kept.intersection(&written).map(|&id| &self.translator[id]).filter(|symbol| symbol.is_meta)
        {
            let message = format!(
                "the `meta` variable `{}` may be read in a later step than the one that assigns it; here it keeps \
                 its value, while in UPPAAL that depends on the order of the search",
                symbol.name.text
            );
            self.translator.notes.add(symbol.name.span.start as usize, message);
        }
    }
}
