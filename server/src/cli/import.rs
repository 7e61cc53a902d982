//! `irta import`, and the reading of other tools' models that `verify` shares with it.

use std::path::{Path, PathBuf};

use irta_automata::Budget;
use irta_formats::{Format, ImportError, ImportOptions, QueryFile, Translation};

use super::budget::BudgetFlags;
use super::input::{self, Input};
use super::outcome::{Failure, Outcome, Status};
use super::output;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The model, or `-` for standard input
    file: PathBuf,
    #[command(flatten)]
    flags: ImportFlags,
    #[command(flatten)]
    budget: BudgetFlags,
}

#[derive(clap::Args)]
pub(super) struct ImportFlags {
    /// UPPAAL queries to take in place of the model's own [default for an UPPAAL model that has none: the .q
    /// file of the same name]
    #[arg(long, value_name = "Q")]
    pub(super) queries: Option<PathBuf>,
    /// Let an edge on an UPPAAL channel that no other process answers fire alone
    #[arg(long)]
    pub(super) open: bool,
    /// Take this UPPAAL template or process as the whole system, in place of the `system` line
    #[arg(long, value_name = "T")]
    pub(super) template: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let model = Input::read(&arguments.file)?;
    let Some(format) = model.foreign_format() else {
        return Err(Failure::unusable(format!(
            "{} is neither an UPPAAL model, which is XML or has a `process` with `state` and `init`, nor a TChecker model, which starts with `system:`",
            model.name
        )));
    };
    let import =
        arguments.flags.import(&model, format, ImportOptions::default(), &arguments.budget.start())?;
    output::print(import.imported.to_string())?;
    Ok(Status::Fine)
}

pub(super) struct Import {
    pub(super) imported: Translation,
    /// Where the queries come from, if not from the model.
    pub(super) query_file: Option<Input>,
}

impl ImportFlags {
    /// Adds the flags to `options`, and prints the warnings.
    pub(super) fn import(
        &self,
        model: &Input,
        format: Format,
        options: ImportOptions,
        budget: &Budget,
    ) -> Result<Import, Failure> {
        if self.open && format != Format::Uppaal {
            output::warning(&format!("--open changes nothing, since a model for {format} has no channels"));
        }
        if self.template.is_some() && format != Format::Uppaal {
            return Err(Failure::unusable(format!(
                "--template is for an UPPAAL model, and {} is not one",
                model.name
            )));
        }
        let path = self.queries.clone().or_else(|| queries_beside(model, format));
        let (query_file, queries) = path.map(|path| read_queries(&path, model)).transpose()?.unzip();
        let options = ImportOptions { open: self.open, template: self.template.clone(), queries, ..options };
        let (name, text) = (&model.name, &model.file.text);
        let stem = model.path.as_deref().and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
        let imported = irta_formats::import_with(text, format, &stem, &options, budget)
            .map_err(|error| refusal(name, &error))?;
        warn(model, &imported.warnings);
        query_file.iter().for_each(|file| warn(file, &imported.query_file_warnings));
        if imported.has_unanswered_edges {
            output::note(
                "if this is one part of a system, --open lets the edges that nothing answers fire alone",
            );
        }
        Ok(Import { imported, query_file })
    }
}

/// Prints each obstacle but the last, which is the failure.
fn refusal(file: &str, error: &ImportError) -> Failure {
    let mut last = error;
    for next in &error.others {
        output::error(&format!("{file}:{last}"));
        last = next;
    }
    Failure::unusable(format!("{file}:{last}"))
}

/// The `.q` file of the same name, for an UPPAAL model without queries.
fn queries_beside(model: &Input, format: Format) -> Option<PathBuf> {
    let path = model.path.as_ref()?.with_extension("q");
    if format != Format::Uppaal || !path.is_file() {
        return None;
    }
    if irta_formats::has_queries(&model.file.text) {
        let (model, path) = (&model.name, path.display());
        output::warning(&format!(
            "{model} has queries of its own, so {path} is not read; --queries reads it instead"
        ));
        return None;
    }
    Some(path)
}

pub(super) fn read_queries(path: &Path, model: &Input) -> Result<(Input, QueryFile), Failure> {
    if input::is_stdin(path) && model.path.is_none() {
        return Err(Failure::unusable("the model and the queries cannot both come from standard input"));
    }
    let input = Input::read(path)?;
    if let Some(format) = Format::detect(&input.file.text) {
        return Err(Failure::unusable(format!(
            "{} is a model for {format}, not a .q file of queries",
            input.name
        )));
    }
    let queries = QueryFile::parse(&input.file.text)
        .map_err(|error| Failure::unusable(format!("{}:{error}", input.name)))?;
    Ok((input, queries))
}

/// Each warning is `line:column: message`.
pub(super) fn placed(file: &Input, warnings: &[String]) -> impl Iterator<Item = String> {
    warnings.iter().map(|warning| format!("{}:{warning}", file.name))
}

pub(super) fn warn(file: &Input, warnings: &[String]) {
    placed(file, warnings).for_each(|warning| output::warning(&warning));
}
