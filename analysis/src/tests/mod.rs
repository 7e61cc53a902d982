//! Tests that span several modules. Those of a single feature stand beside it.

mod diagnostic_pages;
mod edits;
mod parameters;
mod questions;
mod quick;
mod random_models;
mod random_runs;
mod requirements;
mod shared_memory;
mod templates;
