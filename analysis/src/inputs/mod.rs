//! The files, their trees and their items, and the budget of each search on them.

mod background;
pub(crate) mod db;
mod effort;
pub(crate) mod errands;
pub(crate) mod host;
pub(crate) mod imports;
pub(crate) mod items;
pub(crate) mod library;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod search;
