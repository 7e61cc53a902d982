//! The words for a picture of a flat model, taken from its source.

/// Indexed as the flat model is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Captions {
    pub processes: Vec<ProcessCaptions>,
    /// The channels and the `sync` lines.
    pub legend: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProcessCaptions {
    /// As in `Worker(1)` or `Fast`.
    pub name: String,
    /// The name, with the arguments of a named instance: `Fast = Worker(2)`.
    pub title: String,
    /// The name of the heading whose body it has.
    pub template: String,
    /// The invariant and the stops of each location.
    pub locations: Vec<Vec<String>>,
    /// One for each written edge, in order.
    pub arrows: Vec<Arrow>,
    /// Its template, with the names of the parameters: `Worker(id)`.
    pub heading: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrow {
    /// How many adjacent flat edges it stands for.
    pub edges: usize,
    /// A line for each clause.
    pub label: String,
}
