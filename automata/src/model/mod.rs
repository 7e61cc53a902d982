//! What an automaton is. A model holds no text positions, so equal models compare equal.

mod balanced;
mod expr;
mod ids;
mod predeclared;
mod renumber;
mod roles;
pub(crate) mod routines;
mod terms;
mod variants;
mod view;

#[doc(hidden)]
pub use balanced::balanced;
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
    /// Without backticks, like every name in a model.
    pub name: String,
    /// Declared `timed`: it makes no integer-reset promise.
    pub timed: bool,
    /// The clocks and stopwatches behind [`ClockId`]s, those of all processes included.
    pub clocks: Vec<Clock>,
    /// The integers behind [`IntId`]s, those of all processes included.
    pub ints: Vec<IntVariable>,
    /// The names behind [`ActionId`]s, including those that only a sync line uses.
    pub actions: Vec<String>,
    /// What `alphabet` declares. See [`Automaton::alphabet`].
    pub declared_alphabet: Vec<ActionId>,
    /// The processes behind [`ProcessId`]s.
    pub processes: Vec<Process>,
    /// The steps that processes take together. An edge whose process and action none of them names fires alone.
    pub syncs: Vec<Synchronisation>,
}

/// A real-valued variable that starts at 0 and grows with time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clock {
    /// Without the name of its process.
    pub name: String,
    /// The process that declares it, or `None` at the top of the automaton.
    pub owner: Option<ProcessId>,
    /// Whether locations may [stop](Location::stops) it.
    pub stopwatch: bool,
}

/// A bounded integer, or an array of them. Storing a value outside the bounds is a [`Fault`](crate::Fault).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct IntVariable {
    /// Without the name of its process.
    pub name: String,
    /// The process that declares it, or `None` at the top of the automaton.
    pub owner: Option<ProcessId>,
    /// Whether it is read and written with an index, even if it has one cell.
    pub is_array: bool,
    /// The least value of a cell.
    pub min: i32,
    /// The greatest value of a cell.
    pub max: i32,
    /// One value within the range for each cell; a scalar has one cell.
    pub initial: Vec<i32>,
}

/// One component of a network. It is in one of its locations at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Process {
    /// `None` for the body of an automaton without processes.
    pub name: Option<String>,
    /// The locations behind its [`LocationId`]s.
    pub locations: Vec<Location>,
    /// The edges behind its [`EdgeRef`]s.
    pub edges: Vec<Edge>,
}

/// A control state of a process.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Location {
    /// Without the name of its process.
    pub name: String,
    /// Whether the process can start here.
    pub initial: bool,
    /// A state accepts if every process is in such a location.
    pub accepting: bool,
    /// No time passes here.
    pub urgent: bool,
    /// No time passes here, and the next step involves a process that is in such a location.
    pub committed: bool,
    /// What must hold for as long as the process is here.
    pub invariant: Expr,
    /// The stopwatches that stand still here.
    pub stops: Vec<ClockId>,
    /// What a generated location stands for. Models lowered from text leave it empty.
    pub comment: Option<String>,
}

/// One edge for one action: `on a, b` is two edges.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The location that it leaves, in its own process.
    pub source: LocationId,
    /// The location that it enters.
    pub target: LocationId,
    /// Its action. In a [`Synchronisation`], an observer sees that one's label instead.
    pub label: Label,
    /// What must hold for it to fire.
    pub guard: Expr,
    /// The clocks that it sets to 0.
    pub resets: Vec<ClockId>,
    /// They run in order, so each sees the values that those before it stored.
    pub updates: Vec<Update>,
}

/// `variable = value`, or `variable[index] = value`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Update {
    /// The integer or array that is written.
    pub variable: IntId,
    /// The cell of an array, counted from 0.
    pub index: Option<Expr>,
    /// What is stored. It holds no clock test.
    pub value: Expr,
}

/// A `sync` line: a step in which each participant takes one of its edges.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Synchronisation {
    /// What an observer sees.
    pub label: Label,
    /// No time passes while the guards of its edges hold.
    pub urgent: bool,
    /// In the order in which their updates run.
    pub participants: Vec<Participant>,
}

/// One process's part in a [`Synchronisation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Participant {
    /// The process that takes part.
    pub process: ProcessId,
    /// The label of the edges that it may take.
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
    /// Whether it has named processes, as opposed to locations of its own.
    pub fn is_network(&self) -> bool {
        self.processes.iter().any(|process| process.name.is_some())
    }

    /// Whether any of its clocks is a stopwatch.
    pub fn has_stopwatches(&self) -> bool {
        self.clocks.iter().any(|clock| clock.stopwatch)
    }

    /// Panics if the automaton has no such location.
    pub fn location(&self, at: LocationRef) -> &Location {
        &self.processes[at.process.index()].locations[at.location.index()]
    }

    /// Panics if the automaton has no such edge.
    pub fn edge(&self, at: EdgeRef) -> &Edge {
        &self.processes[at.process.index()].edges[at.index as usize]
    }

    /// Every location, process by process.
    pub fn locations(&self) -> impl Iterator<Item = (LocationRef, &Location)> {
        self.processes.iter().enumerate().flat_map(|(process, body)| {
            let located = move |(index, location)| (LocationRef::new(process, index), location);
            body.locations.iter().enumerate().map(located)
        })
    }

    /// Every edge, process by process.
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
