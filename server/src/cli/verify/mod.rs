//! `irta verify`.

mod json;
mod junit;
mod questions;
mod results;
mod text;

use std::path::PathBuf;

use junit::JunitFile;
use questions::Questions;
use results::Answered;

use super::budget::BudgetFlags;
use super::import::ImportFlags;
use super::outcome::{Outcome, Status};
use super::{input, output, progress};
use crate::replies::Verdict;

const STATUS_HELP: &str = "\
Exit status:
  0  every assertion holds, and every measure is taken
  1  one fails, or the file has a syntax error
  2  there is nothing to ask, or the input cannot be read
  3  none fails, but one is undecided or skipped";

#[derive(clap::Args)]
#[command(after_help = STATUS_HELP)]
pub(super) struct Arguments {
    /// An .irta, UPPAAL or TChecker model, or `-` for standard input
    file: PathBuf,
    #[command(flatten)]
    import: ImportFlags,
    /// Ask whether a TChecker model reaches a state with all these labels
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    labels: Vec<String>,
    /// Which automaton of an .irta file the queries are about, where it has several
    #[arg(long, value_name = "NAME", requires = "queries")]
    automaton: Option<String>,
    /// Give the trace of every answer that has one, not only of the failures
    #[arg(long)]
    trace: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write a JUnit report to this file
    #[arg(long, value_name = "OUT")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    budget: BudgetFlags,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    answer_all(arguments).inspect_err(|failure| record_failure(arguments, &failure.message))
}

/// The command's own error matters more than one in writing this report.
fn record_failure(arguments: &Arguments, message: &str) {
    let Some(path) = &arguments.junit else { return };
    let inputs = [&arguments.file].into_iter().chain(&arguments.import.queries).map(PathBuf::as_path);
    if let Some(file) = JunitFile::new(path, inputs).ok().filter(JunitFile::is_new_or_a_report) {
        _ = file.save(&junit::unanswered(&input::display_name(&arguments.file), message));
    }
}

fn answer_all(arguments: &Arguments) -> Outcome {
    let questions = Questions::read(arguments, &arguments.budget.start())?;
    let junit = arguments.junit.as_deref().map(|path| JunitFile::new(path, questions.files())).transpose()?;
    let mut results = Vec::new();
    for (number, question) in (1..).zip(&questions.list) {
        progress::set_stage(&format!("[{number}/{}] ", questions.list.len()));
        let mut answered = Answered::new(&questions, question, arguments.trace)?;
        if !arguments.json {
            text::print(&answered)?;
            if junit.is_none() {
                answered.trace = None;
            }
        }
        if let Some(warning) = &answered.reply.warning {
            output::warning(&format!("{}:{}: {warning}", question.file, question.line));
        }
        results.push(answered);
    }
    let status = results.iter().map(Answered::status).max().unwrap_or(Status::Unusable);
    let report =
        junit.map(|file| (file, junit::report(&questions.model_name, &results, &questions.warnings)));
    if arguments.json {
        output::print_json(&json::report(results, &questions.warnings))?;
    } else {
        output::print(text::summary(&results))?;
    }
    report.map_or(Ok(()), |(file, xml)| file.save(&xml))?;
    Ok(status)
}

fn count(results: &[Answered], verdict: Verdict) -> usize {
    results.iter().filter(|answered| answered.reply.verdict == verdict).count()
}
