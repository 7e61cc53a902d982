//! Keeps TChecker from stopping at an error that no run has.
//!
//! TChecker evaluates the integers of a step, updates included, before it tests the clocks, and it aborts
//! at an invalid value, index or divisor. So an edge that only clocks or partners may keep from going
//! wrong is guarded against that. Where it would go wrong, a twin leads to a location whose only edge
//! aborts. TChecker then stops where the model has an `out-of-range` error, and not before.

use std::collections::BTreeMap;

use irta_automata::{
    ActionId, Arithmetic, Automaton, Edge, Expr, IntId, IntVariable, Location, LocationId, LocationRef,
    Participant, ProcessId, Synchronisation, Update,
};

use super::events::action_like;
use super::faults::{can_go_wrong, protect_edge, willing};
use crate::export::edges_by_action;
use crate::expr::arithmetic;
use crate::ranges::{Ranges, partners};

/// The name of the location, and of the variable that its edge overflows.
pub(super) const TRAP: &str = "out_of_range";

/// For a process and an action that a sync names, the action of the twins of its edges.
type Twins = BTreeMap<(ProcessId, ActionId), ActionId>;

pub(super) struct Protected {
    pub(super) model: Automaton,
    pub(super) has_trap: bool,
    /// The first place that could not be protected.
    pub(super) exposed: Option<String>,
}

pub(super) fn protect(model: &Automaton) -> Protected {
    let (mut ranges, partners) = (Ranges::new(model), partners(model));
    let (mut result, mut failing, mut exposed) = (model.clone(), Twins::new(), None);
    // An array whose cells start differently is written as differences, which need a wider range.
    let uneven: Vec<bool> =
        model.ints.iter().map(|int| int.initial.windows(2).any(|it| it[0] != it[1])).collect();
    for (at, edge) in model.edges() {
        let is_widened = edge.updates.iter().any(|update| uneven[update.variable.index()]);
        let partners = edge.label.and_then(|action| partners.get(&(at.process, action)));
        let protection = protect_edge(edge, is_widened, partners, model, &mut ranges);
        if !protection.is_complete {
            let source = model.location_name(LocationRef { process: at.process, location: edge.source });
            exposed.get_or_insert_with(|| format!("an edge from `{source}`"));
        }
        if protection.wrong == Expr::Bool(false) {
            continue;
        }
        let label = edge.label.map(|action| match partners {
            Some(_) => *failing
                .entry((at.process, action))
                .or_insert_with(|| action_like(action, "_fails", &mut result)),
            None => action,
        });
        let process = &mut result.processes[at.process.index()];
        process.edges[at.index as usize].guard = protection.guard;
        let (target, guard) = (LocationId::new(process.locations.len()), protection.wrong);
        process.edges.push(Edge { source: edge.source, target, label, guard, ..Edge::default() });
    }
    add_failing_syncs(model, &failing, &mut ranges, &mut result);
    // An invariant is evaluated after the updates, and no guard can speak for all the processes.
    if model.edges().any(|(_, edge)| edge.guard.has_clocks()) {
        let risky = model.locations().find(|(_, location)| can_go_wrong(&location.invariant, &mut ranges));
        exposed = exposed.or(risky.map(|(at, _)| format!("the invariant of `{}`", model.location_name(at))));
    }
    Protected { has_trap: add_traps(&mut result), model: result, exposed }
}

/// The others only show that they are willing, by a loop. If they moved, an invariant could hide the error.
fn add_failing_syncs(model: &Automaton, failing: &Twins, ranges: &mut Ranges, result: &mut Automaton) {
    let mut standing_by = Twins::new();
    for sync in &model.syncs {
        for culprit in &sync.participants {
            let Some(&fails) = failing.get(&(culprit.process, culprit.action)) else { continue };
            let twin = |it: &Participant| match it == culprit {
                true => Participant { action: fails, ..*it },
                false => {
                    let action = standing_by.entry((it.process, it.action));
                    Participant {
                        action: *action.or_insert_with(|| action_like(it.action, "_ready", result)),
                        ..*it
                    }
                }
            };
            let participants = sync.participants.iter().map(twin).collect();
            result.syncs.push(Synchronisation { participants, ..*sync });
        }
    }
    let edges = edges_by_action(model);
    for (role, action) in standing_by {
        for edge in edges.get(&role).into_iter().flatten() {
            let (source, guard) = (edge.source, willing(&edge.guard, ranges));
            let twin = Edge { source, target: source, label: Some(action), guard, ..Edge::default() };
            result.processes[role.0.index()].edges.push(twin);
        }
    }
}

/// Adds the location to each process with an edge that leads past its last one.
fn add_traps(model: &mut Automaton) -> bool {
    let (variable, mut has_trap) = (IntId::new(model.ints.len()), false);
    for process in &mut model.processes {
        let trap = LocationId::new(process.locations.len());
        if process.edges.iter().any(|edge| edge.target == trap) {
            let value = arithmetic(Arithmetic::Add, Expr::Variable(variable), Expr::Int(1));
            let updates = vec![Update { variable, index: None, value }];
            process.locations.push(Location {
                name: TRAP.to_owned(),
                committed: true,
                ..Location::default()
            });
            process.edges.push(Edge { source: trap, target: trap, updates, ..Edge::default() });
            has_trap = true;
        }
    }
    if has_trap {
        model.ints.push(IntVariable { name: TRAP.to_owned(), initial: vec![0], ..IntVariable::default() });
    }
    has_trap
}
