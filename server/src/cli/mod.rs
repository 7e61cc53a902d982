//! The command line. Each command has a file with its arguments and a `run`.

mod budget;
mod check;
mod explain;
mod export;
mod fmt;
mod import;
mod input;
mod log;
mod monitor;
mod outcome;
mod output;
mod positions;
mod progress;
mod project;
mod render;
mod rewrite;
mod run;
mod stats;
mod verify;

use std::process::ExitCode;
use std::{panic, thread};

use clap::{Parser, Subcommand};
use irta_analysis::RewriteKind;

use outcome::{Failure, Outcome};

/// Check, rewrite and run integer reset timed automata.
#[derive(Parser)]
#[command(name = "irta", version, after_help = outcome::HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report the diagnostics of files or folders, and evaluate their assertions
    Check(check::Arguments),
    /// Answer the assertions or queries of an .irta, UPPAAL or TChecker model, with a trace of each failure
    Verify(verify::Arguments),
    /// Describe automata: determinism, regions and reachable locations
    Stats(stats::Arguments),
    /// Rewrite an automaton with one clock
    OneClock(rewrite::OneClockArguments),
    /// Rewrite an automaton as a deterministic one with one clock
    Determinize(rewrite::Arguments),
    /// Determinize an automaton, and drop every location and reset that it can do without
    Minimize(rewrite::Arguments),
    /// Rewrite an automaton without stopwatches
    RemoveStopwatches(rewrite::Arguments),
    /// Write a union, intersect, complement or hide out as a body
    Expand(rewrite::Arguments),
    /// Make an automaton integer-reset, at the price of accepting fewer or more words
    Approximate(rewrite::ApproximateArguments),
    /// Tell whether an automaton accepts a timed word or a log
    Run(run::Arguments),
    /// Follow a log or a pipe, and report each violation of a requirement as soon as a row shows it
    Monitor(monitor::Arguments),
    /// Format files or folders in place
    Fmt(fmt::Arguments),
    /// Print an UPPAAL (.xml, .xta, .ta) or TChecker (.tck) model as .irta
    Import(import::Arguments),
    /// Print an automaton for Graphviz, UPPAAL or TChecker, as a LaTeX figure, or as a monitor in C
    Export(export::Arguments),
    /// Print the page that explains a diagnostic code
    Explain(explain::Arguments),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// The editor's process; the server ends when it does
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<u32>,
    },
}

pub(crate) fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let outcome = match thread::Builder::new().stack_size(crate::STACK_BYTES).spawn(|| run(command)) {
        Ok(worker) => worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
        Err(error) => Err(Failure::unusable(format!("cannot start a thread: {error}"))),
    };
    progress::clear();
    outcome.unwrap_or_else(Failure::report).into()
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Stats(arguments) => stats::run(&arguments),
        Command::OneClock(arguments) => rewrite::one_clock(&arguments),
        Command::Approximate(arguments) => rewrite::approximate(&arguments),
        Command::Determinize(arguments) => rewrite::run(&arguments, RewriteKind::Determinize),
        Command::Minimize(arguments) => rewrite::run(&arguments, RewriteKind::Minimize),
        Command::RemoveStopwatches(arguments) => rewrite::run(&arguments, RewriteKind::RemoveStopwatches),
        Command::Expand(arguments) => rewrite::run(&arguments, RewriteKind::Expand),
        Command::Run(arguments) => run::run(&arguments),
        Command::Monitor(arguments) => monitor::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Lsp { stdio: _, client_process } => {
            let Err(error) = crate::lsp::serve(client_process);
            Err(outcome::Failure::unusable(format!("cannot start the language server: {error}")))
        }
    }
}
