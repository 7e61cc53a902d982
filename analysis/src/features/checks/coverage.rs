//! What a survey has not met, for each location and edge of the text rather than of the flat model.
//!
//! A guard such as `id == 0` gives an edge to one instance of a template. That the others lack this edge,
//! and the locations behind it, is what the author meant.

use std::collections::BTreeMap;

use irta_automata::{Automaton, EdgeRef, LocationId, LocationRef, Process, ProcessId, Survey};
use irta_program::tree::Span;
use irta_program::{DeclarationId, Origins, ProcessOrigin};

use crate::features::written::edge_origin;

/// If the survey was cut off, a longer one may yet meet these.
pub(super) struct Unmet {
    pub(super) locations: Vec<UnmetLocation>,
    pub(super) edges: Vec<UnmetEdge>,
}

pub(super) struct UnmetLocation {
    /// One for each instance to report.
    pub(super) copies: Vec<LocationRef>,
    pub(super) is_met_elsewhere: bool,
}

pub(super) struct UnmetEdge {
    pub(super) whole: Span,
    /// Where the edge has other actions, which fare differently.
    pub(super) action: Option<Span>,
    /// The instances to report, in order.
    pub(super) processes: Vec<ProcessId>,
    /// Their flat edges. There are none where constants alone make the guard false.
    pub(super) copies: Vec<EdgeRef>,
    pub(super) is_met_elsewhere: bool,
}

impl Unmet {
    pub(super) fn of(model: &Automaton, origins: &Origins, survey: &Survey) -> Unmet {
        Unmet { locations: locations(model, origins, survey), edges: edges(model, origins, survey) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.locations.is_empty() && self.edges.is_empty()
    }
}

fn locations(model: &Automaton, origins: &Origins, survey: &Survey) -> Vec<UnmetLocation> {
    let mut written: BTreeMap<DeclarationId, UnmetLocation> = BTreeMap::new();
    for (at, _) in model.locations() {
        let id = origins.processes[at.process.index()].locations[at.location.index()].declaration;
        let entry =
            written.entry(id).or_insert(UnmetLocation { copies: Vec::new(), is_met_elsewhere: false });
        match survey.is_reachable(at) {
            Ok(true) => entry.is_met_elsewhere = true,
            Ok(false) | Err(_) => entry.copies.push(at),
        }
    }
    let mut connected: Vec<Option<Vec<bool>>> = vec![None; model.processes.len()];
    for unmet in written.values_mut().filter(|it| it.is_met_elsewhere) {
        unmet.copies.retain(|at| {
            let process = at.process.index();
            let find = || connected_locations(&model.processes[process], &origins.processes[process]);
            connected[process].get_or_insert_with(find)[at.location.index()]
        });
    }
    written.into_values().filter(|it| !it.copies.is_empty()).collect()
}

/// Whether edges that are not ruled out lead to each location.
fn connected_locations(process: &Process, origin: &ProcessOrigin) -> Vec<bool> {
    let mut targets = vec![Vec::new(); process.locations.len()];
    for (edge, _) in process.edges.iter().zip(&origin.edges).filter(|(_, origin)| !origin.is_ruled_out) {
        targets[edge.source.index()].push(edge.target.index());
    }
    let mut connected: Vec<bool> = process.locations.iter().map(|it| it.initial).collect();
    let mut stack: Vec<usize> = (0..connected.len()).filter(|&it| connected[it]).collect();
    while let Some(source) = stack.pop() {
        stack.extend(targets[source].iter().filter(|&&it| !std::mem::replace(&mut connected[it], true)));
    }
    connected
}

/// The copies of one written edge.
#[derive(Default)]
struct Copies {
    /// By action, in order.
    possible: BTreeMap<Span, Vec<EdgeRef>>,
    /// The instances that reach the source and have a copy that is ruled out.
    ruled_out: Vec<ProcessId>,
}

/// An edge that leaves an unreachable location is not worth a warning of its own.
fn edges(model: &Automaton, origins: &Origins, survey: &Survey) -> Vec<UnmetEdge> {
    let reaches =
        |process, location: LocationId| survey.is_reachable(LocationRef { process, location }) == Ok(true);
    let mut written: BTreeMap<Span, Copies> = BTreeMap::new();
    for (at, edge) in model.edges() {
        let origin = edge_origin(origins, at);
        let copies = written.entry(origin.whole).or_default();
        if !origin.is_ruled_out {
            copies.possible.entry(origin.action).or_default().push(at);
        } else if reaches(at.process, edge.source) {
            copies.ruled_out.push(at.process);
        }
    }
    for (index, origin) in origins.processes.iter().enumerate() {
        let process = ProcessId::new(index);
        for (whole, _) in origin.dropped.iter().filter(|&&(_, source)| reaches(process, source)) {
            written.entry(*whole).or_default().ruled_out.push(process);
        }
    }
    let fires = |at: &EdgeRef| survey.can_fire(*at) == Ok(true);
    let mut unmet = Vec::new();
    for (whole, Copies { possible, ruled_out: mut processes }) in written {
        if possible.is_empty() && !processes.is_empty() {
            processes.dedup();
            unmet.push(UnmetEdge {
                whole,
                action: None,
                processes,
                copies: Vec::new(),
                is_met_elsewhere: false,
            });
        }
        let of_action = |(action, copies): (Span, Vec<EdgeRef>)| {
            let instances = copies.chunk_by(|first, second| first.process == second.process);
            let dead = instances
                .filter(|it| !it.iter().any(fires) && reaches(it[0].process, model.edge(it[0]).source));
            UnmetEdge {
                whole,
                action: Some(action),
                processes: dead.clone().map(|it| it[0].process).collect(),
                copies: dead.flatten().copied().collect(),
                is_met_elsewhere: copies.iter().any(fires),
            }
        };
        let mut actions: Vec<UnmetEdge> = possible.into_iter().map(of_action).collect();
        if actions.iter().all(|it| it.processes == actions[0].processes) {
            let joined = actions.into_iter().reduce(|mut all, other| {
                all.copies.extend(other.copies);
                all.is_met_elsewhere |= other.is_met_elsewhere;
                all
            });
            actions = Vec::from_iter(joined.map(|all| UnmetEdge { action: None, ..all }));
        }
        unmet.extend(actions.into_iter().filter(|it| !it.processes.is_empty()));
    }
    unmet
}
