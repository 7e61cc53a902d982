//! Reads TChecker's `.tck` files.

mod declarations;
mod edges;
mod read;
mod statements;

pub(super) use read::read;
