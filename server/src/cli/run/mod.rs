//! `irta run`.

mod log;
mod verdict;

use std::collections::HashMap;
use std::path::PathBuf;

use clap::ArgGroup;
use irta_automata::Run;

use super::budget::BudgetFlags;
use super::log::{LogFlags, refuse_shared_input};
use super::outcome::{Failure, Outcome};
use super::project::Target;
use verdict::Judge;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("input").required(true)))]
pub(super) struct Arguments {
    #[command(flatten)]
    target: Target,
    /// A timed word, such as '[a@0.5, b@1]'
    #[arg(long, group = "input", conflicts_with = "LogFlags")]
    word: Option<String>,
    /// A file whose rows give times and actions (CSV, TSV, words or JSON Lines), or `-` for standard input
    #[arg(long, group = "input")]
    log: Option<PathBuf>,
    #[command(flatten)]
    log_flags: LogFlags,
    #[command(flatten)]
    budget: BudgetFlags,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    arguments.log.iter().try_for_each(|log| refuse_shared_input(&arguments.target.file, log))?;
    let budget = arguments.budget.start();
    let (project, name) = arguments.target.open(&budget)?;
    let system = project.answer(project.analysis.system(&project.path, &name))?;
    let judge = Judge::new(&project, &name, &system, &budget)?;
    match &arguments.log {
        Some(path) => log::run(path, &arguments.log_flags, judge, &budget),
        None => {
            let word = irta_analysis::parse_word(arguments.word.as_deref().unwrap_or_default());
            run_word(&word.map_err(|failure| Failure::unusable(format!("--word: {failure}")))?, judge)
        }
    }
}

fn run_word(word: &Run, mut judge: Judge) -> Outcome {
    let indices: HashMap<&str, usize> = judge.alphabet().iter().map(String::as_str).zip(0..).collect();
    let mut steps = Vec::new();
    for (position, step) in (1..).zip(&word.steps) {
        let Some(name) = step.action.as_deref() else { continue };
        let Some(&action) = indices.get(name) else {
            let automaton = judge.automaton();
            let message = format!(
                "--word: step {position}: unknown action `{name}`, not in the alphabet of `{automaton}`"
            );
            return Err(Failure::unusable(message));
        };
        steps.push((position, action, step.time));
    }
    for (position, action, time) in steps {
        if !judge.step(action, time)? {
            return judge.refuse(&format!("step {position}"), action, time, &[]);
        }
    }
    judge.conclude(&[])
}
