//! The search of the subset construction. Once it can thin its sets it starts again, so that all are thin.

use crate::integer_reset::machine::{
    AnyMachine, Cached, Graph, Half, Pruning, Purpose, Search, State, Subsets,
};
use crate::integer_reset::machines::Machines;
use crate::{Answer, System};

pub(super) type SetRows<'a> = Cached<'a, Subsets<'a>>;

/// A search that has run to its end.
pub(super) struct ThinSets<'a> {
    pub(super) rows: SetRows<'a>,
    pub(super) search: Search,
}

impl<'a> ThinSets<'a> {
    /// `visit` sees every arrival, also those before a new start, which numbers the states anew.
    pub(super) fn search(
        system: &'a System,
        machines: &mut Machines<'a>,
        max_moves: usize,
        mut visit: impl FnMut(&mut SetRows<'a>, State, Half) -> Answer<()>,
    ) -> Answer<Self> {
        let sets = machines.subsets(system, Purpose::Determinize { tidy: true })?;
        let mut rows = Cached::new(Box::new(sets), &machines.meter);
        rows.max_moves = max_moves;
        let mut search = Search::new(&mut rows, Pruning::Later)?;
        let mut are_all_thin = false;
        loop {
            if !are_all_thin && rows.machine.is_thinning() {
                rows.machine.forget_all();
                rows.clear();
                (search, are_all_thin) = (Search::new(&mut rows, Pruning::Later)?, true);
            }
            let Some(node) = search.next(&mut rows)? else { return Ok(ThinSets { rows, search }) };
            let (state, entry) = search.trail.arrival(node);
            visit(&mut rows, state, entry)?;
        }
    }

    pub(super) fn into_graph(mut self) -> Answer<(AnyMachine<'a>, Graph)> {
        let graph = Graph::of(&self.search, &mut self.rows)?;
        Ok((self.rows.machine, graph))
    }
}
