//! The model's syncs, reshaped into those that TChecker takes.
//!
//! TChecker needs two participants in a sync, allows no guard on an optional participant's edges, and
//! takes no two syncs of the same participants. In each case a participant gets copies of its edges
//! under an event of their own.

use irta_automata::{ActionId, Automaton, Edge, Expr, LocationId, Participant, ProcessId, Synchronisation};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::export::{EdgesByAction, ExportError, Result, edges_by_action};
use crate::expr::negated;

/// The new actions are named after the old ones, and so are not yet distinct.
pub(super) fn reshape(model: &Automaton) -> Result<Automaton> {
    let mut reshaping = Reshaping { model, result: model.clone(), edges: edges_by_action(model) };
    reshaping.result.syncs.clear();
    let (mut idling, mut written, mut meetings) =
        (FxHashMap::default(), FxHashSet::default(), FxHashSet::default());
    for sync in &model.syncs {
        if sync.urgent {
            return Err(ExportError(format!("TChecker has nothing like `{}`", model.display_sync(sync))));
        }
        if let [only] = sync.participants[..] {
            let label = sync.label.map(|action| action_like(action, "", &mut reshaping.result));
            reshaping.copy_edges(only, label);
            continue;
        }
        let mut reshaped = sync.clone();
        for participant in reshaped.participants.iter_mut().filter(|participant| participant.optional) {
            if reshaping.edges_of(*participant).any(|edge| edge.guard != Expr::Bool(true)) {
                reshaping.check_idling(*participant, sync)?;
                let key = (participant.process, participant.action);
                let action = *idling.entry(key).or_insert_with(|| reshaping.with_idle_loops(*participant));
                *participant = Participant { action, optional: false, ..*participant };
            }
        }
        if !written.insert(reshaped.participants.clone()) {
            continue;
        }
        let mut members: Vec<_> =
            reshaped.participants.iter().map(|member| (member.process, member.action)).collect();
        members.sort_unstable();
        if !meetings.insert(members) {
            reshaping.rename(&mut reshaped.participants[0]);
        }
        reshaping.result.syncs.push(reshaped);
    }

    // An edge that is no longer named by any sync would fire alone.
    let mut result = reshaping.result;
    let (before, after) = (roles(model), roles(&result));
    for (index, process) in result.processes.iter_mut().enumerate() {
        let role = |edge: &Edge| edge.label.map(|action| (ProcessId::new(index), action));
        process
            .edges
            .retain(|edge| role(edge).is_none_or(|role| after.contains(&role) || !before.contains(&role)));
    }
    Ok(result)
}

/// A new action, named after another.
pub(super) fn action_like(like: ActionId, suffix: &str, model: &mut Automaton) -> ActionId {
    model.actions.push(format!("{}{suffix}", model.actions[like.index()]));
    ActionId::new(model.actions.len() - 1)
}

fn roles(model: &Automaton) -> FxHashSet<(ProcessId, ActionId)> {
    let participants = model.syncs.iter().flat_map(|sync| &sync.participants);
    participants.map(|participant| (participant.process, participant.action)).collect()
}

struct Reshaping<'m> {
    model: &'m Automaton,
    result: Automaton,
    edges: EdgesByAction<'m>,
}

impl<'m> Reshaping<'m> {
    fn edges_of(&self, participant: Participant) -> impl Iterator<Item = &'m Edge> {
        self.edges.get(&(participant.process, participant.action)).into_iter().flatten().copied()
    }

    fn copy_edges(&mut self, participant: Participant, label: Option<ActionId>) {
        let copies: Vec<Edge> =
            self.edges_of(participant).map(|edge| Edge { label, ..edge.clone() }).collect();
        self.result.processes[participant.process.index()].edges.extend(copies);
    }

    /// Moves the participant, which may already have an event of its own, to copies of its edges.
    fn rename(&mut self, participant: &mut Participant) {
        let (old, new) = (participant.action, action_like(participant.action, "", &mut self.result));
        let edges = &mut self.result.processes[participant.process.index()].edges;
        let copies = edges.iter().filter(|edge| edge.label == Some(old));
        let copies: Vec<Edge> = copies.map(|edge| Edge { label: Some(new), ..edge.clone() }).collect();
        edges.extend(copies);
        participant.action = new;
    }

    /// Staying out becomes a loop that is enabled exactly when no edge is, so the participant can be required.
    fn with_idle_loops(&mut self, participant: Participant) -> ActionId {
        let action = action_like(participant.action, "_or_idle", &mut self.result);
        self.copy_edges(participant, Some(action));
        let mut disabled =
            vec![Vec::new(); self.model.processes[participant.process.index()].locations.len()];
        self.edges_of(participant)
            .for_each(|edge| disabled[edge.source.index()].push(negated(edge.guard.clone())));
        let loops = disabled.into_iter().enumerate().map(|(index, guards)| {
            let (source, target) = (LocationId::new(index), LocationId::new(index));
            Edge { source, target, label: Some(action), guard: Expr::all(guards), ..Edge::default() }
        });
        let edges = &mut self.result.processes[participant.process.index()].edges;
        edges.extend(loops.filter(|edge| edge.guard != Expr::Bool(false)));
        action
    }

    /// An idle loop counts as a move, which matters if it is the only one, or the only committed one.
    fn check_idling(&self, participant: Participant, sync: &Synchronisation) -> Result<()> {
        let process = &self.model.processes[participant.process.index()];
        let reason = if sync.participants.iter().all(|participant| participant.optional) {
            "no participant is required"
        } else if process.locations.iter().any(|location| location.committed) {
            "that process has a committed location"
        } else {
            return Ok(());
        };
        Err(ExportError(format!(
            "TChecker allows no guard on an optional participant, and the guards of `{}` in `{}` cannot be \
             written otherwise, because {reason}",
            process.name.as_deref().unwrap_or_default(),
            self.model.display_sync(sync)
        )))
    }
}
