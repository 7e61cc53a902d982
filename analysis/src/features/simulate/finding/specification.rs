//! Where a specification can be while it follows a run.

use irta_automata::{Answer, Budget, Simulator, Time, WordRuns};

use super::{Hearing, Specification};
use crate::features::models::written_out;
use crate::features::simulate::names::Names;
use crate::inputs::db::Db;
use crate::inputs::search::Effort;
use crate::lowering::{Body, Operation, body};

/// More operands than this would not be read.
const MAX_PARTS: usize = 8;
const STATES_PER_EVENT: usize = 50;

#[derive(Clone, Copy)]
pub(super) enum Reads<'a> {
    /// Only actions count.
    Word,
    /// So does time, and actions outside this alphabet only let that pass.
    Behaviour(&'a [String]),
}

struct Event<'a> {
    position: usize,
    action: Option<&'a String>,
    time: Time,
}

impl<'db> Hearing<'_, 'db> {
    pub(super) fn specification(&self, operation: &Operation<'db>, reads: Reads) -> Specification {
        let (db, events, mut parts) = (self.case.db, self.events(reads), Vec::new());
        let mut is_complete = add_parts(db, operation, &mut parts) && parts.len() <= MAX_PARTS;
        let mut locations = Vec::from_iter(events.iter().map(|event| (event.position, Vec::new())));
        let max_states = self.budget.max_states + STATES_PER_EVENT * events.len();
        for part in parts.iter().take(MAX_PARTS) {
            let prefix = if parts.len() > 1 { format!("{}.", part.title(db)) } else { String::new() };
            let mut followed = 0;
            let note = |names: Vec<String>| {
                if let Some((_, known)) = locations.get_mut(followed) {
                    known.extend(names.iter().map(|name| format!("{prefix}{name}")));
                }
                followed += 1;
            };
            is_complete &=
                follow(db, part, &events, &Budget { max_states, ..*self.budget }, note) == Ok(true);
            locations.truncate(followed);
        }
        // Where runs may be missing, an empty list would claim too much.
        locations.retain(|(_, names)| is_complete || !names.is_empty());
        Specification { title: operation.title(db), locations, is_complete }
    }

    fn events(&self, reads: Reads) -> Vec<Event<'_>> {
        let mut steps = self.player.step_positions().zip(&self.player.run.steps).peekable();
        let moves = (1..).zip(&self.player.footprints).filter_map(|(position, footprint)| {
            let action = steps.next_if(|step| step.0 == position).and_then(|step| step.1.action.as_ref());
            let action = match reads {
                Reads::Word => Some(action?),
                Reads::Behaviour(alphabet) => action.filter(|it| alphabet.contains(it)),
            };
            Some(Event { position, action, time: footprint.time })
        });
        [Event { position: 0, action: None, time: Time::ZERO }].into_iter().chain(moves).collect()
    }
}

/// Adds the automata that read the word side by side. False if some are missing, since actions of an operation
/// are hidden.
fn add_parts<'db>(db: &'db Db, operation: &Operation<'db>, parts: &mut Vec<Operation<'db>>) -> bool {
    if operation.automaton(db).is_some() {
        parts.extend((!parts.contains(operation)).then(|| operation.clone()));
        return true;
    }
    match operation {
        Operation::Named(definition) => {
            matches!(body(db, *definition), Body::Operation(inner) if add_parts(db, inner, parts))
        }
        Operation::Hide(..) => false,
        Operation::Union(_) | Operation::Intersect(_) | Operation::Complement(_) => {
            operation.operands().iter().all(|operand| add_parts(db, operand, parts))
        }
    }
}

/// Notes the locations after each event, and tells whether those were all.
fn follow<'db>(
    db: &'db Db,
    part: &Operation<'db>,
    events: &[Event],
    budget: &Budget,
    mut note: impl FnMut(Vec<String>),
) -> Answer<bool> {
    let Ok((model, owner)) = written_out(db, part, Effort::Glance) else { return Ok(false) };
    let names = Names::new(db, model, owner);
    let simulator = Simulator::of(&names.flat, budget);
    let mut runs = WordRuns::new(&simulator)?;
    for event in events {
        match event.action {
            Some(action) => runs.read(action, event.time)?,
            None => runs.wait_until(event.time)?,
        }
        note(runs.locations().into_iter().map(|at| names.written.location_name(at)).collect());
    }
    Ok(runs.is_complete())
}
