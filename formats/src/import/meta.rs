//! UPPAAL's `meta` variables, which its search leaves out when it compares states.
//!
//! What one holds at the start of a step thus depends on the order of the search. It is an ordinary
//! variable exactly if no step reads that value: nothing assigns it, or the step does before each read.

use irta_automata::{Edge, Expr, IntId, Label, ProcessId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use super::report::Result;
use crate::expr::{conjuncts, variables};

/// A process's part in a synchronisation.
type Role = (ProcessId, Label);

/// A variable, and the place of the location or edge that reads it.
type Read = (IntId, usize);

impl Builder<'_> {
    /// Refuses each read of a value that a `meta` variable has kept from an earlier step.
    pub(crate) fn check_meta_variables(&mut self) -> Result<()> {
        let assigned = self.model.edges().flat_map(|(_, edge)| &edge.updates).map(|update| update.variable);
        self.transient = assigned.filter(|variable| self.meta.contains(variable)).collect();
        if self.transient.is_empty() {
            return Ok(());
        }
        // Reads in updates, which a sender may yet provide for, and what all edges of a role assign.
        let mut open = FxHashMap::<Role, Vec<Read>>::default();
        let mut provided = FxHashMap::<Role, FxHashSet<IntId>>::default();
        for (at, location) in self.model.locations() {
            let place = self.origins[at.process.index()].locations[at.location.index()];
            self.transient_in(&location.invariant).for_each(|variable| self.refuse_read((variable, place)));
        }
        let can_fire = |edge: &Edge| !conjuncts(&edge.guard).contains(&Expr::Bool(false));
        for (at, edge) in self.model.edges().filter(|(_, edge)| can_fire(edge)) {
            let (role, place) =
                ((at.process, edge.label), self.origins[at.process.index()].edges[at.index as usize]);
            self.transient_in(&edge.guard).for_each(|variable| self.refuse_read((variable, place)));
            let mut assigned = FxHashSet::default();
            for update in &edge.updates {
                let reads =
                    update.index.iter().chain([&update.value]).flat_map(|expr| self.transient_in(expr));
                let reads = reads.filter(|variable| !assigned.contains(variable));
                open.entry(role).or_default().extend(reads.map(|variable| (variable, place)));
                assigned.extend(update.index.is_none().then_some(update.variable));
            }
            provided.entry(role).and_modify(|all| all.retain(|it| assigned.contains(it))).or_insert(assigned);
        }

        let mut senders = FxHashMap::<Role, Vec<Option<Role>>>::default();
        for sync in &self.model.syncs {
            let mut sender = None;
            for participant in &sync.participants {
                let role = (participant.process, Some(participant.action));
                senders.entry(role).or_default().push(sender);
                sender = sender.or((!participant.optional).then_some(role));
            }
        }
        for (role, reads) in open {
            let senders = senders.get(&role).map_or(&[None][..], Vec::as_slice);
            for (variable, place) in reads {
                self.spend(senders.len(), place)?;
                let provides = |sender: Role| provided.get(&sender).is_none_or(|all| all.contains(&variable));
                if !senders.iter().all(|sender| sender.is_some_and(provides)) {
                    self.refuse_read((variable, place));
                }
            }
        }
        self.notes.check_obstacles()
    }

    fn transient_in(&self, expr: &Expr) -> impl Iterator<Item = IntId> {
        variables(expr).into_iter().filter(|variable| self.transient.contains(variable))
    }

    fn refuse_read(&self, (variable, at): Read) {
        self.notes.add_obstacle(at, self.stale_read(variable));
    }

    pub(super) fn stale_read(&self, variable: IntId) -> String {
        let name = &self.model.ints[variable.index()].name;
        format!("reading what the `meta` variable `{name}` has kept from an earlier step is not supported")
    }
}
