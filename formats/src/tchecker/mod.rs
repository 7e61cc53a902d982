//! TChecker's `.tck` files.

mod declarations;
mod events;
mod faults;
mod read;
mod rewind;
mod statements;
mod traps;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
