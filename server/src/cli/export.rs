//! `irta export`.

use irta_analysis::AsWritten;
use irta_formats::{ExportOptions, Format};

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
    let flat = |format| -> Result<String, Failure> {
        let (model, questions) = project.answer(project.analysis.flat_questions(&project.path, &name))?;
        let mut options = ExportOptions::default();
        options.observer = arguments.observer;
        let exported = irta_formats::export_asking(&model, format, &options, &questions)
            .map_err(|error| Failure::unusable(format!("cannot export `{}`: {error}", model.name)))?;
        exported.warnings.iter().for_each(|warning| output::warning(warning));
        Ok(exported.text)
    };
    output::print(match arguments.to {
        Destination::Dot => {
            let model = project.answer(project.analysis.flat_model(&project.path, &name))?;
            let captions = project.answer(project.analysis.captions(&project.path, &name))?;
            irta_formats::captioned_diagram(&model, captions.as_ref(), &|_| Vec::new()).dot
        }
        Destination::Tchecker => flat(Format::TChecker)?,
        Destination::Uppaal => {
            let written = project.answer(project.analysis.as_written(&project.path, &name))?;
            written
                .and_then(|it| structured(&it, arguments.observer))
                .map_or_else(|| flat(Format::Uppaal), Ok)?
        }
    })?;
    Ok(Status::Fine)
}

/// `None` where the flat model must do.
fn structured(written: &AsWritten, observer: bool) -> Option<String> {
    let program = Some(&written.program).filter(|it| irta_formats::has_structure(it, &written.model))?;
    let exported = irta_formats::export_as_written(program, &written.model, observer);
    let exported =
        exported.map_err(|cause| output::warning(&format!("the model is exported flat: {cause}"))).ok()?;
    exported.warnings.iter().for_each(|warning| output::warning(warning));
    written
        .other_assertions
        .iter()
        .for_each(|text| output::warning(&format!("`{text}` is left out: UPPAAL has no such query")));
    Some(exported.text)
}
