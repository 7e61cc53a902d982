//! The constants and types of a file, as its automata see them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::tree::SmolStr;
use crate::types::{Domain, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Global {
    Number(i64),
    Table(Arc<Table>),
    Type(Type),
    /// Its declaration has an error.
    Broken,
}

/// A constant array or record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub name: SmolStr,
    pub ty: Type,
    pub cells: Vec<i32>,
    /// From the least of the cells to the greatest.
    pub(crate) values: Domain,
}

/// The surroundings of what is checked.
pub trait Globals {
    fn get(&self, name: &str) -> Option<Global>;

    /// For suggestions, in any order.
    fn names(&self) -> Vec<&str>;

    /// An import failed, so an unknown name may be no mistake.
    fn is_incomplete(&self) -> bool {
        false
    }

    /// Called often enough that the caller can cancel by unwinding.
    fn check_cancelled(&self) {}
}

pub type GlobalTable = FxHashMap<SmolStr, Global>;

impl Globals for GlobalTable {
    fn get(&self, name: &str) -> Option<Global> {
        self.get(name).cloned()
    }

    fn names(&self) -> Vec<&str> {
        self.keys().map(SmolStr::as_str).collect()
    }
}
