//! The model's syncs and initial locations, reshaped into those that UPPAAL has.
//!
//! Every sync gets a channel of its own. Two required participants meet on a binary channel. Any other
//! sync is a broadcast whose sender first checks that each required receiver has an enabled edge; for
//! that, a variable follows the receiver's location.

use irta_automata::{
    Automaton, Comparison, Edge, Expr, IntId, IntVariable, Label, Location, LocationId, LocationRef,
    Participant, ProcessId, Synchronisation, Update,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::export::guards::Splitter;
use crate::export::{EdgesByAction, ExportError, Result, edges_by_action, process_name};
use crate::expr::{compare, negated, variables};

pub(super) struct Channel {
    /// Not yet an identifier, nor distinct.
    pub(super) name: String,
    pub(super) urgent: bool,
    pub(super) broadcast: bool,
}

/// A channel, and whether the edge sends on it.
pub(super) type Port = (usize, bool);

pub(super) struct Network {
    /// Its labels and syncs no longer mean anything.
    pub(super) model: Automaton,
    pub(super) channels: Vec<Channel>,
    /// By process, then edge.
    pub(super) ports: Vec<Vec<Option<Port>>>,
}

/// Gives each process one initial location. Returns the locations that were added for that.
pub(super) fn single_starts(model: &mut Automaton) -> Result<Vec<LocationRef>> {
    let starts_committed = model.locations().any(|(_, location)| location.initial && location.committed);
    let mut added = Vec::new();
    for index in 0..model.processes.len() {
        let process = &model.processes[index];
        let initial: Vec<usize> =
            (0..process.locations.len()).filter(|&at| process.locations[at].initial).collect();
        if initial.len() == 1 {
            continue;
        }
        if starts_committed && model.processes.len() > 1 {
            return Err(ExportError(format!(
                "UPPAAL has one initial location for a process, and the choice among those of `{}` cannot come \
                 first, because an initial location is committed",
                process_name(model, index)
            )));
        }
        let process = &mut model.processes[index];
        let source = LocationId::new(process.locations.len());
        for target in initial {
            process.locations[target].initial = false;
            process.edges.push(Edge { source, target: LocationId::new(target), ..Edge::default() });
        }
        process.locations.push(Location {
            name: "start".into(),
            initial: true,
            committed: true,
            ..Location::default()
        });
        added.push(LocationRef::new(index, source.index()));
    }
    Ok(added)
}

pub(super) fn reshape(model: &Automaton, observer: bool) -> Result<Network> {
    let mut network = Network {
        model: model.clone(),
        channels: Vec::new(),
        ports: vec![Vec::new(); model.processes.len()],
    };
    network.model.processes.iter_mut().for_each(|process| process.edges.clear());
    let mut reshaping = Reshaping {
        model,
        edges: edges_by_action(model),
        network,
        splitter: Splitter::new(model),
        followers: FxHashMap::default(),
    };

    let participants = model.syncs.iter().flat_map(|sync| &sync.participants);
    let synchronised: FxHashSet<_> =
        participants.map(|participant| (participant.process, Some(participant.action))).collect();
    let mut lone_channels = FxHashMap::default();
    for (at, edge) in model.edges().filter(|(at, edge)| !synchronised.contains(&(at.process, edge.label))) {
        let channel = |action| {
            *lone_channels.entry(action).or_insert_with(|| reshaping.channel(Some(action), false, !observer))
        };
        let port = edge.label.map(channel).map(|channel| (channel, !observer));
        reshaping.add(at.process, edge, port)?;
    }
    model.syncs.iter().try_for_each(|sync| reshaping.sync(sync))?;

    let Reshaping { mut network, followers, .. } = reshaping;
    for (process, variable) in followers {
        let moves = network.model.processes[process.index()]
            .edges
            .iter_mut()
            .filter(|edge| edge.source != edge.target);
        moves.for_each(|edge| {
            edge.updates.push(Update { variable, index: None, value: Expr::Int(edge.target.0.into()) })
        });
    }
    Ok(network)
}

struct Reshaping<'m> {
    model: &'m Automaton,
    edges: EdgesByAction<'m>,
    network: Network,
    splitter: Splitter,
    /// The variable that holds a process's location.
    followers: FxHashMap<ProcessId, IntId>,
}

impl<'m> Reshaping<'m> {
    fn edges_of(&self, participant: &Participant) -> Vec<&'m Edge> {
        self.edges.get(&(participant.process, participant.action)).cloned().unwrap_or_default()
    }

    fn channel(&mut self, label: Label, urgent: bool, broadcast: bool) -> usize {
        let name = label.map_or("silent", |action| &self.model.actions[action.index()]).to_owned();
        self.network.channels.push(Channel { name, urgent, broadcast });
        self.network.channels.len() - 1
    }

    fn add(&mut self, process: ProcessId, edge: &Edge, port: Option<Port>) -> Result<()> {
        let edges = self.splitter.split(edge, process, &self.network.model)?;
        self.network.ports[process.index()].extend(edges.iter().map(|_| port));
        self.network.model.processes[process.index()].edges.extend(edges);
        Ok(())
    }

    fn attach(&mut self, participant: &Participant, port: Port, condition: &Expr) -> Result<()> {
        self.edges_of(participant).into_iter().try_for_each(|edge| {
            let guard = Expr::all([edge.guard.clone(), condition.clone()]);
            self.add(participant.process, &Edge { guard, ..edge.clone() }, Some(port))
        })
    }

    fn sync(&mut self, sync: &Synchronisation) -> Result<()> {
        let is_binary =
            matches!(sync.participants[..], [first, second] if !first.optional && !second.optional);
        self.check_order(sync)?;
        // The sender's updates run first, so the sender is the first participant that joins.
        let mut absent = Vec::new();
        for (position, sender) in sync.participants.iter().enumerate() {
            let receivers = &sync.participants[position + 1..];
            let required = receivers.iter().filter(|receiver| !receiver.optional && !is_binary);
            let condition =
                Expr::all(absent.iter().cloned().chain(required.map(|receiver| self.is_ready(receiver))));
            let channel = self.channel(sync.label, sync.urgent, !is_binary);
            self.attach(sender, (channel, true), &condition)?;
            receivers
                .iter()
                .try_for_each(|receiver| self.attach(receiver, (channel, false), &Expr::Bool(true)))?;
            if !sender.optional || receivers.is_empty() {
                break;
            }
            absent.push(negated(self.is_ready(sender)));
        }
        Ok(())
    }

    /// The condition under which the participant has an enabled edge.
    fn is_ready(&mut self, participant: &Participant) -> Expr {
        let (model, index) = (&mut self.network.model, participant.process.index());
        let follower = *self.followers.entry(participant.process).or_insert_with(|| {
            let locations = &model.processes[index].locations;
            let initial =
                vec![locations.iter().position(|location| location.initial).unwrap_or_default() as i32];
            let (name, max) = (format!("{}_at", process_name(model, index)), locations.len() as i32 - 1);
            model.ints.push(IntVariable { name, owner: None, is_array: false, min: 0, max, initial });
            IntId::new(model.ints.len() - 1)
        });
        Expr::any(self.edges_of(participant).into_iter().map(|edge| {
            let is_there =
                compare(Comparison::Equal, Expr::Variable(follower), Expr::Int(edge.source.0.into()));
            Expr::all([is_there, edge.guard.clone()])
        }))
    }

    /// Receivers update in the order of the processes. That must not matter where the sync has another.
    fn check_order(&self, sync: &Synchronisation) -> Result<()> {
        let receivers = sync.participants.get(1..).unwrap_or_default();
        if receivers.is_sorted_by_key(|receiver| receiver.process) {
            return Ok(());
        }
        let footprints: Vec<_> =
            receivers.iter().map(|receiver| (receiver.process, self.footprint(receiver))).collect();
        for (position, (first, (written, used))) in footprints.iter().enumerate() {
            for (second, (later_written, later_used)) in &footprints[position + 1..] {
                let shared = written.intersection(later_used).chain(later_written.intersection(used)).min();
                if let Some(variable) = shared.filter(|_| second < first) {
                    return Err(ExportError(format!(
                        "UPPAAL runs the receivers' updates in the order of the processes, but `{}` has another \
                         order, which matters to `{}`; declare the processes in the order of that line",
                        self.model.display_sync(sync),
                        self.model.ints[variable.index()].name
                    )));
                }
            }
        }
        Ok(())
    }

    /// The variables that the participant's updates write, and those that they read or write.
    fn footprint(&self, participant: &Participant) -> (FxHashSet<IntId>, FxHashSet<IntId>) {
        let edges = self.edges_of(participant);
        let updates = || edges.iter().flat_map(|edge| &edge.updates);
        let written: FxHashSet<IntId> = updates().map(|update| update.variable).collect();
        let read =
            updates().flat_map(|update| update.index.iter().chain([&update.value])).flat_map(variables);
        let used = read.chain(written.iter().copied()).collect();
        (written, used)
    }
}
