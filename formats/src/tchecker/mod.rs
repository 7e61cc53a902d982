//! TChecker's `.tck` files.

mod events;
mod faults;
mod rewind;
mod traps;
mod write;

pub(crate) use write::write;
