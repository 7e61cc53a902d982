//! One file for each group of requests. They convert to and from the protocol, and decide nothing.

pub(super) mod actions;
pub(super) mod annotations;
mod commands;
pub(super) mod completion;
pub(super) mod diagram;
pub(super) mod formatting;
pub(super) mod hover;
pub(super) mod import;
pub(super) mod navigation;
pub(super) mod outline;
pub(super) mod rename;
pub(super) mod signature;
pub(super) mod simulator;
mod target;
pub(super) mod testing;
pub(super) mod tokens;
mod workspace_edit;

use std::fmt::Display;

/// A message of the analysis, as a sentence that can stand alone.
fn sentence(clause: impl Display) -> String {
    let clause = clause.to_string();
    let mut characters = clause.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    let stop = (!clause.ends_with(['.', '?', '!'])).then_some('.');
    first.chain(characters).chain(stop).collect()
}
