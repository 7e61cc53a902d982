//! Compares the library's answers on random models with those of an oracle that shares no code with it.
//!
//! `IRTA_SEEDS=20` tries twenty times as many seeds, and `IRTA_SEED=123` only the one that a failure names.

#[macro_use]
mod harness;

mod budgets;
mod decisions;
mod generate;
mod meetings;
mod monitor;
mod oracle;
mod paper;
mod population;
mod promise;
mod reductions;
mod regions;
mod regressions;
mod requirements;
mod rewrites;
mod routines;
mod shrink;
mod silence;
mod simulation;
mod sketch;
mod surveys;
mod temporal;
mod terms;
mod watch;
mod witness;
mod words;
mod zones;
