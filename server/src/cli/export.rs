//! `irta export`.

use irta_analysis::AsWritten;
use irta_formats::{ExportError, ExportOptions, Exported, Format, MonitorOptions};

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
    /// With `--to c`: what every name in the header starts with [default: the automaton's name]
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
    #[command(flatten)]
    budget: BudgetFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Destination {
    Dot,
    Uppaal,
    Tchecker,
    /// A monitor for the automaton as a requirement, in one C99 header
    C,
    /// A figure for LaTeX, which pdflatex compiles alone or through `\input`
    Tikz,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    if arguments.observer && arguments.to != Destination::Uppaal {
        return Err(Failure::unusable("--observer applies to --to uppaal only"));
    }
    if arguments.prefix.is_some() && arguments.to != Destination::C {
        return Err(Failure::unusable("--prefix applies to --to c only"));
    }
    let (project, name) = arguments.target.open(&arguments.budget.start())?;
    let flat = |format| -> Result<String, Failure> {
        let (model, questions) = project.answer(project.analysis.flat_questions(&project.path, &name))?;
        let mut options = ExportOptions::default();
        options.observer = arguments.observer;
        reported(&model.name, irta_formats::export_asking(&model, format, &options, &questions))
    };
    let drawn = || -> Result<_, Failure> {
        let model = project.answer(project.analysis.flat_model(&project.path, &name))?;
        Ok((model, project.answer(project.analysis.captions(&project.path, &name))?))
    };
    output::print(match arguments.to {
        Destination::Dot => {
            let (model, captions) = drawn()?;
            irta_formats::captioned_diagram(&model, captions.as_ref(), &|_| Vec::new()).dot
        }
        Destination::Tikz => {
            let (model, captions) = drawn()?;
            reported(&model.name, irta_formats::export_tikz(&model, captions.as_ref()))?
        }
        Destination::C => {
            project.warn_of_uneven_alphabets(&name);
            let follower = project.answer(project.analysis.follower(&project.path, &name))?;
            let options = MonitorOptions {
                prefix: arguments.prefix.as_deref(),
                is_determinized: follower.is_determinized,
            };
            let header = irta_formats::export_monitor(&follower.model, options)
                .map_err(|error| Failure::unusable(error.to_string()))?;
            if let Some(fault) = &follower.fault {
                output::warning(&format!("{fault}; the monitor stops there with the status OUT_OF_RANGE"));
            }
            header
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

/// The text, once its warnings are printed.
fn reported(name: &str, exported: Result<Exported, ExportError>) -> Result<String, Failure> {
    let exported = exported.map_err(|error| Failure::unusable(format!("cannot export `{name}`: {error}")))?;
    exported.warnings.iter().for_each(|warning| output::warning(warning));
    Ok(exported.text)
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
