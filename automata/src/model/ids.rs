//! Typed indices into a model.

macro_rules! index_types {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The id of the entry at this index, which must fit in 32 bits.
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The number, for indexing.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_types! {
    /// An index into `Automaton::actions`.
    ActionId;
    /// An index into `Automaton::clocks`: a clock or a stopwatch.
    ClockId;
    /// An index into `Automaton::ints`.
    IntId;
    /// An index into the locations of one process.
    LocationId;
    /// An index into `Automaton::processes`.
    ProcessId;
}

/// A location of an automaton. [`Automaton::location`](super::Automaton::location) looks it up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocationRef {
    /// The process that has it.
    pub process: ProcessId,
    /// Its place among that process's locations.
    pub location: LocationId,
}

impl LocationRef {
    /// From an index into the processes, and one into that process's locations.
    pub fn new(process: usize, location: usize) -> Self {
        Self { process: ProcessId::new(process), location: LocationId::new(location) }
    }
}

/// An edge of an automaton. [`Automaton::edge`](super::Automaton::edge) looks it up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeRef {
    /// The process that has it.
    pub process: ProcessId,
    /// An index into the edges of that process.
    pub index: u32,
}

impl EdgeRef {
    /// From an index into the processes, and one into that process's edges.
    pub fn new(process: usize, index: usize) -> Self {
        Self { process: ProcessId::new(process), index: index as u32 }
    }
}
