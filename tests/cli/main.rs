//! Black-box tests of the command line.

mod check;
mod convert;
mod docs;
mod exports;
mod files;
mod fmt;
mod layers;
mod limits;
mod links;
#[path = "../support/models.rs"]
mod models;
mod monitor;
#[path = "../support/optional.rs"]
mod optional;
mod paper;
mod patterns;
mod reductions;
mod released;
mod rewrite;
mod run;
mod snapshots;
mod stats;
#[path = "../support/cli.rs"]
mod support;
mod usage;
mod verify;
