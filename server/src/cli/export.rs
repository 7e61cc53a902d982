//! `irta export`.

use irta_analysis::{Model, ModelAssertion};
use irta_formats::{ExportOptions, Format, Query};

use super::budget::BudgetFlags;
use super::outcome::{Failure, Outcome, Status};
use super::output;
use super::project::Target;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The format to print
    #[arg(long, value_name = "FORMAT")]
    to: Destination,
    /// With `--to uppaal`: wait for each action, as `a?`, instead of broadcasting it
    #[arg(long)]
    observer: bool,
    #[command(flatten)]
    budget: BudgetFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Destination {
    Dot,
    Uppaal,
    Tchecker,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    if arguments.observer && arguments.to != Destination::Uppaal {
        return Err(Failure::unusable("--observer applies to --to uppaal only"));
    }
    let (project, name) = arguments.target.open(&arguments.budget.start())?;
    let model = project.answer(project.analysis.model(&project.path, &name))?;
    output::print(match arguments.to {
        Destination::Dot => {
            let captions = project.answer(project.analysis.captions(&project.path, &name))?;
            irta_formats::captioned_diagram(&model.automaton, captions.as_ref(), &|_| Vec::new()).dot
        }
        Destination::Uppaal => convert(model, Format::Uppaal, arguments.observer)?,
        Destination::Tchecker => convert(model, Format::TChecker, false)?,
    })?;
    Ok(Status::Fine)
}

fn convert(model: Model, format: Format, observer: bool) -> Result<String, Failure> {
    let mut options = ExportOptions::default();
    options.observer = observer;
    let mut left_out = Vec::new();
    for assertion in model.assertions {
        let query = |reaches, condition| Query { reaches, condition, comment: String::new() };
        match assertion {
            ModelAssertion::Reaches(condition) => options.queries.push(query(true, condition)),
            ModelAssertion::Avoids(condition) => options.queries.push(query(false, condition)),
            ModelAssertion::Other(text) => {
                left_out.push(format!("`{text}` is left out: {format} has no such query"))
            }
        }
    }
    let exported = irta_formats::export(&model.automaton, format, &options)
        .map_err(|error| Failure::unusable(format!("cannot export `{}`: {error}", model.automaton.name)))?;
    exported.warnings.iter().chain(&left_out).for_each(|warning| output::warning(warning));
    Ok(exported.text)
}
