//! Black-box tests of `irta lsp`. None depends on how long anything takes.

mod actions;
mod budgets;
mod custom;
mod diagnostics;
mod documents;
mod editing;
mod editors;
mod fixtures;
mod handshake;
#[cfg(unix)]
mod links;
#[path = "../support/lsp.rs"]
mod lsp;
#[path = "../support/optional.rs"]
mod optional;
mod partial;
mod patterns;
mod questions;
mod simulator;
mod test_listing;
mod test_runs;
mod tiles;
mod transport;
mod typing;
mod unopened;
mod uppaal_queries;
mod workspace;
