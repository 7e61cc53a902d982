//! What the names of a source model stand for.

use std::ops::RangeInclusive;

use irta_automata::{Expr, IntId, LocationRef};
use rustc_hash::FxHashMap;

use super::report::{Result, refuse};

/// The values of a type, or the indices of one dimension of an array. Both ends fit in 32 bits.
pub(crate) type Domain = RangeInclusive<i64>;

pub(crate) fn size(domain: &Domain) -> usize {
    (domain.end() - domain.start() + 1) as usize
}

/// The number of cells of an array, or 1 without dimensions.
pub(crate) fn cell_count(dimensions: &[Domain]) -> usize {
    dimensions.iter().map(size).fold(1, usize::saturating_mul)
}

/// The indices of the cell with this position in row-major order.
pub(crate) fn indices_of(dimensions: &[Domain], mut cell: usize) -> Vec<i64> {
    let mut indices = vec![0; dimensions.len()];
    for (index, domain) in indices.iter_mut().zip(dimensions).rev() {
        *index = domain.start() + (cell % size(domain)) as i64;
        cell /= size(domain);
    }
    indices
}

#[derive(Clone, Debug)]
pub(crate) enum Binding {
    Constant(Expr),
    Object(Object),
    Type(Shape),
    Location(LocationRef),
}

/// A variable, a clock or a channel, an array of them, or a part of such an array.
#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub(crate) storage: Storage,
    /// The first cell: within the variable or table, or among all clocks or all channels.
    pub(crate) first: usize,
    pub(crate) dimensions: Vec<Domain>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Int(IntId),
    Bool(IntId),
    /// An array of constants, by its index among the builder's tables.
    Table(usize),
    Clock,
    Channel {
        urgent: bool,
        broadcast: bool,
    },
}

/// A type with its names and bounds worked out.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) sort: Sort,
    pub(crate) constant: bool,
    pub(crate) meta: bool,
    pub(crate) dimensions: Vec<Domain>,
}

#[derive(Clone, Debug)]
pub(crate) enum Sort {
    /// Without a range of its own it is a plain `int`.
    Int(Option<Domain>),
    Bool,
    Clock,
    Channel {
        urgent: bool,
        broadcast: bool,
    },
}

impl Shape {
    /// The values of a bounded type, which is written at `at`.
    pub(crate) fn values(&self, at: usize) -> Result<Domain> {
        match &self.sort {
            Sort::Int(Some(values)) if self.dimensions.is_empty() => Ok(values.clone()),
            Sort::Bool if self.dimensions.is_empty() => Ok(0..=1),
            _ => refuse!(at, "expected an integer type with a range"),
        }
    }
}

#[derive(Default)]
pub(crate) struct Scope<'outer> {
    outer: Option<&'outer Scope<'outer>>,
    pub(crate) names: FxHashMap<String, Binding>,
}

impl Scope<'_> {
    pub(crate) fn inner(&self) -> Scope<'_> {
        Scope { outer: Some(self), names: FxHashMap::default() }
    }

    /// An inner scope in which `name` is a number.
    pub(crate) fn with(&self, name: &str, value: i64) -> Scope<'_> {
        let mut inner = self.inner();
        inner.names.insert(name.to_owned(), Binding::Constant(Expr::Int(value)));
        inner
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Binding> {
        self.names.get(name).or_else(|| self.outer?.get(name))
    }

    pub(crate) fn declare(&mut self, name: &str, binding: Binding, at: usize) -> Result<()> {
        if self.names.insert(name.to_owned(), binding).is_some() {
            refuse!(at, "`{name}` is declared twice");
        }
        Ok(())
    }
}
