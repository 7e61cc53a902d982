//! From channels to `sync` lines: one for each sender and receiver, or for each sender of a broadcast.

use std::ops::Range;

use irta_automata::{Expr, Participant, ProcessId, Synchronisation, UniqueNames};

use crate::expr::conjuncts;
use crate::import::builder::Builder;
use crate::import::report::Result;
use crate::import::scope::{Domain, cell_count, indices_of};
use crate::names::element_name;

#[derive(Default)]
pub(super) struct Channels {
    channels: Vec<Channel>,
    names: UniqueNames,
}

struct Channel {
    name: String,
    urgent: bool,
    broadcast: bool,
    /// In the order of the processes.
    uses: Vec<Use>,
}

/// Edges that send or receive on one channel.
pub(super) struct Use {
    pub(super) process: ProcessId,
    pub(super) sends: bool,
    pub(super) edges: Range<usize>,
    pub(super) at: usize,
}

impl Channels {
    /// Returns the index of the first cell.
    pub(super) fn declare(
        &mut self,
        name: &str,
        dimensions: &[Domain],
        urgent: bool,
        broadcast: bool,
    ) -> usize {
        let first = self.channels.len();
        for cell in 0..cell_count(dimensions) {
            let name = self.names.fresh(&element_name(name, &indices_of(dimensions, cell)));
            self.channels.push(Channel { name, urgent, broadcast, uses: Vec::new() });
        }
        first
    }

    pub(super) fn add(&mut self, channel: usize, used: Use) {
        self.channels[channel].uses.push(used);
    }

    /// In an `open` model, the environment answers an edge that no process does.
    pub(super) fn connect(&mut self, builder: &mut Builder, open: bool) -> Result<()> {
        let mut used = self.channels.iter().filter(|channel| !channel.uses.is_empty());
        used.try_for_each(|channel| channel.connect(builder, &mut self.names, open))
    }
}

impl Channel {
    fn connect(&self, builder: &mut Builder, names: &mut UniqueNames, open: bool) -> Result<()> {
        let (senders, receivers) = self.label_edges(builder, names);
        let label = Some(builder.action(&self.name));
        for sender in &senders {
            builder.spend(4 * receivers.len(), self.uses[0].at)?;
            let others = receivers.iter().copied().filter(|receiver| receiver.process != sender.process);
            let mut add = |participants| {
                builder.model.syncs.push(Synchronisation { label, urgent: self.urgent, participants })
            };
            if !self.broadcast {
                others.for_each(|receiver| add(vec![*sender, receiver]));
            } else if !receivers.is_empty() || self.urgent {
                add([*sender].into_iter().chain(others).collect());
            }
        }
        let is_answered = |used: &&Use| {
            let partners = if used.sends { &receivers } else { &senders };
            used.sends && self.broadcast || partners.iter().any(|partner| partner.process != used.process)
        };
        let unanswered: Vec<&Use> = self.uses.iter().filter(|used| !is_answered(used)).collect();
        if open && self.broadcast && receivers.len() > 1 && !unanswered.is_empty() {
            // A broadcast from outside moves all its receivers at once.
            builder.model.syncs.push(Synchronisation { label, urgent: false, participants: receivers });
            return Ok(());
        }
        for used in unanswered {
            // No `sync` names such an edge, so it fires alone.
            let edges = &mut builder.model.processes[used.process.index()].edges[used.edges.clone()];
            edges.iter_mut().for_each(|edge| edge.label = label);
            if !open {
                self.disable(used, builder);
            }
        }
        Ok(())
    }

    fn disable(&self, used: &Use, builder: &mut Builder) {
        for edge in &mut builder.model.processes[used.process.index()].edges[used.edges.clone()] {
            edge.guard = match conjuncts(&edge.guard) {
                [] => Expr::Bool(false),
                parts => Expr::And([&[Expr::Bool(false)], parts].concat()),
            };
        }
        let verb = if used.sends { "receives" } else { "sends" };
        let message =
            format!("no other process {verb} on `{}`, so this edge gets the guard `false`", self.name);
        builder.notes.add(used.at, message);
        builder.has_unanswered_edges = true;
    }

    /// Gives each edge its action, and returns the senders and the receivers. The action is the channel's
    /// name, unless the process uses the channel in both directions.
    fn label_edges(
        &self,
        builder: &mut Builder,
        names: &mut UniqueNames,
    ) -> (Vec<Participant>, Vec<Participant>) {
        let (mut senders, mut receivers) = (Vec::new(), Vec::new());
        let mut directed = None;
        for uses in self.uses.chunk_by(|first, second| first.process == second.process) {
            let process = uses[0].process;
            let [sending, receiving] = if uses.iter().all(|used| used.sends == uses[0].sends) {
                [builder.action(&self.name); 2]
            } else {
                let action = |suffix| builder.action(&names.fresh(&format!("{}_{suffix}", self.name)));
                *directed.get_or_insert_with(|| ["send", "receive"].map(action))
            };
            for used in uses {
                let edges = &mut builder.model.processes[process.index()].edges[used.edges.clone()];
                edges
                    .iter_mut()
                    .for_each(|edge| edge.label = Some(if used.sends { sending } else { receiving }));
            }
            if uses.iter().any(|used| used.sends) {
                senders.push(Participant { process, action: sending, optional: false });
            }
            if uses.iter().any(|used| !used.sends) {
                receivers.push(Participant { process, action: receiving, optional: self.broadcast });
            }
        }
        (senders, receivers)
    }
}
