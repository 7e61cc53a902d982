//! `irta stats`.

use irta_analysis::{LocationStats, Stats};
use serde::Serialize;

use super::budget::BudgetFlags;
use super::outcome::{Failure, Outcome, Status};
use super::output;
use super::project::Target;

/// A longer name pushes its own row out rather than pad every other.
const MAX_NAME_WIDTH: usize = 40;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    target: Target,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    budget: BudgetFlags,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let project = arguments.target.open_file(&arguments.budget.start())?;
    let names =
        arguments.target.automaton.clone().map_or_else(|| project.automata(), |name| Ok(vec![name]))?;
    let mut all = Vec::new();
    for name in &names {
        let stats = project.answer(project.analysis.stats(&project.path, name))?;
        if !arguments.json {
            let summary = project.answer(project.analysis.summary(&project.path, name))?;
            let gap = if all.is_empty() { "" } else { "\n" };
            output::print(gap.to_owned() + &describe(&stats, &summary))?;
        }
        all.push(stats);
    }
    if arguments.json {
        output::print_json(&Report { automata: all.iter().map(Automaton::from).collect() })?;
    }
    let gaps: Vec<_> = all.into_iter().filter_map(|stats| stats.incomplete).collect();
    if gaps.iter().any(|gap| matches!(gap, irta_analysis::Failure::Model(_))) {
        project.show_model_errors()?;
    }
    Ok(gaps.into_iter().map(|gap| Failure::from(gap).report()).max().unwrap_or(Status::Fine))
}

fn describe(stats: &Stats, summary: &[String]) -> String {
    let mut text = format!("automaton {}\n", stats.name);
    text.extend(summary.iter().map(|line| format!("  {line}\n")));
    if stats.locations.is_empty() {
        return text;
    }
    let longest = stats.locations.iter().map(|location| location.title.chars().count()).max().unwrap_or(0);
    let width = longest.clamp("location".len(), MAX_NAME_WIDTH);
    let row =
        |name: &str, regions: &str, reached: &str| format!("  {name:width$}  {regions:>7}  {reached}\n");
    text += "\n";
    text += &row("location", "regions", "reached by");
    for location in &stats.locations {
        let reached = match location.reachable {
            Some(true) => location.witness.as_deref().unwrap_or("reachable"),
            Some(false) => "unreachable",
            None => "undecided",
        };
        text += &row(&location.title, location.regions.as_deref().unwrap_or("-"), reached);
    }
    text
}

#[derive(Serialize)]
struct Report<'a> {
    automata: Vec<Automaton<'a>>,
}

#[derive(Serialize)]
struct Automaton<'a> {
    name: &'a str,
    integer_reset: Option<bool>,
    deterministic: Option<bool>,
    max_constant: Option<i64>,
    regions: Option<&'a str>,
    reachable_regions: Option<&'a str>,
    discrete_states: Option<&'a str>,
    locations: Vec<Location<'a>>,
}

#[derive(Serialize)]
struct Location<'a> {
    name: &'a str,
    reachable: Option<bool>,
    regions: Option<&'a str>,
    witness: Option<&'a str>,
}

impl<'a> From<&'a Stats> for Automaton<'a> {
    fn from(stats: &'a Stats) -> Automaton<'a> {
        Automaton {
            name: &stats.name,
            integer_reset: stats.integer_reset,
            deterministic: stats.deterministic,
            max_constant: stats.max_constant,
            regions: stats.regions.as_deref(),
            reachable_regions: stats.reachable_regions.as_deref(),
            discrete_states: stats.discrete_states.as_deref(),
            locations: stats.locations.iter().map(Location::from).collect(),
        }
    }
}

impl<'a> From<&'a LocationStats> for Location<'a> {
    fn from(location: &'a LocationStats) -> Location<'a> {
        Location {
            name: &location.name,
            reachable: location.reachable,
            regions: location.regions.as_deref(),
            witness: location.witness.as_deref(),
        }
    }
}
