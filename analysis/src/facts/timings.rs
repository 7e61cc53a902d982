//! When a location can be occupied, as far as small searches show.

use irta_automata::{Automaton, Budget, ClockId, LocationRef, LocationTiming};

use super::systems::has_an_error;
use super::{model, system};
use crate::Failure;
use crate::inputs::items::Definition;
use crate::inputs::search::{Effort, search};
use crate::lowering::Operation;

/// Each takes two searches.
pub(crate) const MAX_TIMED_CLOCKS: usize = 8;

/// The clocks of the location's process, and then the shared ones.
pub(crate) fn clocks_at(model: &Automaton, at: LocationRef) -> Vec<ClockId> {
    let owned_by = |owner| (0..model.clocks.len()).filter(move |&it| model.clocks[it].owner == owner);
    owned_by(Some(at.process)).chain(owned_by(None)).map(ClockId::new).collect()
}

/// For the first of the [`clocks_at`] the location. `None` if no run gets there.
#[salsa::tracked]
pub(crate) fn timing<'db>(
    db: &'db dyn salsa::Database,
    definition: Definition<'db>,
    at: LocationRef,
) -> Result<Option<LocationTiming>, Failure> {
    let model = model(db, definition).ok_or_else(|| has_an_error(db, definition))?;
    let (system, mut clocks) = (system(db, &Operation::Named(definition))?, clocks_at(model, at));
    clocks.truncate(MAX_TIMED_CLOCKS);
    Ok(search(db, Effort::Glance, "Timing a location of", &model.name, |budget| {
        // More clocks take more searches, but no longer.
        let max_states = budget.max_states.div_ceil(clocks.len().max(1));
        system.timing(at, &clocks, &Budget { max_states, ..*budget })
    })?)
}
