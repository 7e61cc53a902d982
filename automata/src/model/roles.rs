//! What the syncs of a network ask of each edge.

use rustc_hash::FxHashMap;

use super::{Automaton, Label, ProcessId};

/// The syncs that the edges of one process with one action take part in.
#[doc(hidden)]
#[derive(Clone, Copy, Default)]
pub struct Role {
    /// One of them goes ahead without these edges where none is enabled.
    pub optional: bool,
    /// One of them is urgent, so the edges may not test clocks.
    pub urgent: bool,
    /// One of them is not urgent.
    pub unhurried: bool,
}

#[doc(hidden)]
pub struct Roles(FxHashMap<(ProcessId, Label), Role>);

impl Roles {
    pub fn new(model: &Automaton) -> Roles {
        let mut roles: FxHashMap<_, Role> = FxHashMap::default();
        for sync in &model.syncs {
            for member in &sync.participants {
                let role = roles.entry((member.process, Some(member.action))).or_default();
                role.optional |= member.optional;
                role.urgent |= sync.urgent;
                role.unhurried |= !sync.urgent;
            }
        }
        Roles(roles)
    }

    pub fn of(&self, process: ProcessId, label: Label) -> Role {
        self.0.get(&(process, label)).copied().unwrap_or_default()
    }
}
