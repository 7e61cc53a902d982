//! What an automaton is. A model holds no text positions, so equal models compare equal.

mod expr;
mod ids;
mod predeclared;
mod renumber;
mod roles;
pub(crate) mod routines;
mod terms;
mod variants;
mod view;

pub use expr::{Arithmetic, ClockTest, Comparison, Expr};
pub use ids::{ActionId, ClockId, EdgeRef, IntId, LocationId, LocationRef, ProcessId};
pub use roles::{Role, Roles};
pub(crate) use variants::set_apart;
pub(crate) use view::SetValues;

/// The largest magnitude that a clock may be compared with.
pub const MAX_CLOCK_CONSTANT: i64 = 1_000_000_000_000;
/// The most processes in one automaton.
pub const MAX_PROCESSES: usize = 1_000;
/// The most clocks and stopwatches in one automaton.
pub const MAX_CLOCKS: usize = 1_000;
/// The most integers in one automaton, counting each cell of an array.
pub const MAX_CELLS: usize = 100_000;

/// An action, or `None` for `tau`.
pub type Label = Option<ActionId>;

/// A network of processes. An automaton without processes is a network of one nameless process.
///
/// The engines rely on these invariants, which whoever builds a model upholds:
/// - every id is in range, and there is at least one process;
/// - clock tests stand only under `&&`, `||` and `!`, never in updates or indices;
/// - once its integers are known, an invariant is a conjunction of clock tests other than `!=`;
/// - no difference involves a stopwatch, and a `timed` automaton has no stopwatch;
/// - the edges of an urgent sync have no clock tests, and a sync names a process at most once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Automaton {
    pub name: String,
    /// Declared `timed`: it makes no integer-reset promise.
    pub timed: bool,
    pub clocks: Vec<Clock>,
    pub ints: Vec<IntVariable>,
    /// The names behind [`ActionId`]s, including those that only a sync line uses.
    pub actions: Vec<String>,
    /// What `alphabet` declares. See [`Automaton::alphabet`].
    pub declared_alphabet: Vec<ActionId>,
    pub processes: Vec<Process>,
    pub syncs: Vec<Synchronisation>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clock {
    pub name: String,
    /// The process that declares it, or `None` at the top of the automaton.
    pub owner: Option<ProcessId>,
    pub stopwatch: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct IntVariable {
    pub name: String,
    pub owner: Option<ProcessId>,
    pub is_array: bool,
    pub min: i32,
    pub max: i32,
    /// One value within the range for each cell; a scalar has one cell.
    pub initial: Vec<i32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Process {
    /// `None` for the body of an automaton without processes.
    pub name: Option<String>,
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Location {
    pub name: String,
    pub initial: bool,
    pub accepting: bool,
    pub urgent: bool,
    pub committed: bool,
    pub invariant: Expr,
    pub stops: Vec<ClockId>,
    /// What a generated location stands for. Models lowered from text leave it empty.
    pub comment: Option<String>,
}

/// One edge for one action: `on a, b` is two edges.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Edge {
    pub source: LocationId,
    pub target: LocationId,
    pub label: Label,
    pub guard: Expr,
    pub resets: Vec<ClockId>,
    pub updates: Vec<Update>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Update {
    pub variable: IntId,
    pub index: Option<Expr>,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Synchronisation {
    /// What an observer sees.
    pub label: Label,
    pub urgent: bool,
    /// In the order in which their updates run.
    pub participants: Vec<Participant>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Participant {
    pub process: ProcessId,
    pub action: ActionId,
    /// Marked `?`: the others go without it if none of its edges is enabled.
    pub optional: bool,
}

impl IntVariable {
    /// It has no cells, and stands for a term of the model's routines.
    #[doc(hidden)]
    pub fn is_computed(&self) -> bool {
        self.initial.is_empty()
    }
}

impl Automaton {
    pub fn is_network(&self) -> bool {
        self.processes.iter().any(|process| process.name.is_some())
    }

    pub fn has_stopwatches(&self) -> bool {
        self.clocks.iter().any(|clock| clock.stopwatch)
    }

    pub fn location(&self, at: LocationRef) -> &Location {
        &self.processes[at.process.index()].locations[at.location.index()]
    }

    pub fn edge(&self, at: EdgeRef) -> &Edge {
        &self.processes[at.process.index()].edges[at.index as usize]
    }

    pub fn locations(&self) -> impl Iterator<Item = (LocationRef, &Location)> {
        self.processes.iter().enumerate().flat_map(|(process, body)| {
            let located = move |(index, location)| (LocationRef::new(process, index), location);
            body.locations.iter().enumerate().map(located)
        })
    }

    pub fn edges(&self) -> impl Iterator<Item = (EdgeRef, &Edge)> {
        self.processes.iter().enumerate().flat_map(|(process, body)| {
            let located = move |(index, edge)| (EdgeRef::new(process, index), edge);
            body.edges.iter().enumerate().map(located)
        })
    }

    /// Every guard and invariant.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = &Expr> {
        let invariants = self.locations().map(|(_, location)| &location.invariant);
        invariants.chain(self.edges().map(|(_, edge)| &edge.guard))
    }

    /// `location`, or `Process.location` in a network; not quoted.
    pub fn location_name(&self, at: LocationRef) -> String {
        self.qualified(Some(at.process), &self.location(at).name)
    }

    /// `clock`, or `Process.clock` for one that a process declares; not quoted.
    pub fn clock_name(&self, clock: ClockId) -> String {
        let clock = &self.clocks[clock.index()];
        self.qualified(clock.owner, &clock.name)
    }

    #[doc(hidden)]
    pub fn int_name(&self, variable: IntId) -> String {
        let variable = &self.ints[variable.index()];
        self.qualified(variable.owner, &variable.name)
    }

    pub(crate) fn qualified(&self, owner: Option<ProcessId>, name: &str) -> String {
        match owner.and_then(|owner| self.processes[owner.index()].name.as_ref()) {
            Some(process) => format!("{process}.{name}"),
            None => name.to_owned(),
        }
    }

    /// The declared actions plus the visible ones in use, in the order of their ids.
    pub fn alphabet(&self) -> Vec<ActionId> {
        let synchronised: rustc_hash::FxHashSet<(ProcessId, ActionId)> = self
            .syncs
            .iter()
            .flat_map(|sync| &sync.participants)
            .map(|participant| (participant.process, participant.action))
            .collect();
        let alone = self.edges().filter_map(|(at, edge)| {
            edge.label.filter(|&action| !synchronised.contains(&(at.process, action)))
        });
        let mut alphabet: Vec<ActionId> = alone
            .chain(self.syncs.iter().filter_map(|sync| sync.label))
            .chain(self.declared_alphabet.iter().copied())
            .collect();
        alphabet.sort_unstable();
        alphabet.dedup();
        alphabet
    }

    /// The largest magnitude that each clock is compared with, or `None` where it never is.
    pub fn ceilings(&self) -> Vec<Option<i64>> {
        routines::ModelRef::from(self).ceilings_with(&[])
    }

    /// The paper's `c`: the largest of the [`ceilings`](Self::ceilings).
    pub fn max_constant(&self) -> i64 {
        self.ceilings().into_iter().flatten().max().unwrap_or(0)
    }
}
