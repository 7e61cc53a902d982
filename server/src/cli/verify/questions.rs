//! What a file asks. Queries and labels become assertions, so that one analysis answers them all.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use irta_analysis::{Blame, Severity};
use irta_automata::Budget;
use irta_formats::{Format, ImportOptions, Translation, WrittenQuery};

use super::Arguments;
use crate::cli::import::{self, Import};
use crate::cli::input::Input;
use crate::cli::outcome::Failure;
use crate::cli::positions::Positions;
use crate::cli::project::{self, Project};

pub(super) struct Question {
    /// The model, or the `.q` file.
    pub(super) file: String,
    pub(super) line: usize,
    /// As it is written, on one line.
    pub(super) text: String,
    /// The index of its assertion in the project, or why it has none.
    pub(super) assertion: Result<usize, String>,
}

pub(super) struct Questions {
    /// At least one.
    pub(super) list: Vec<Question>,
    pub(super) project: Project,
    pub(super) model_name: String,
    /// What reading the model and the queries warned of, each with its place.
    pub(super) warnings: Vec<String>,
    positions: Positions,
    /// Unless the project is the model's own text.
    imported: Option<Translation>,
    query_path: Option<PathBuf>,
}

impl Questions {
    pub(super) fn read(arguments: &Arguments, budget: &Budget) -> Result<Questions, Failure> {
        let model = Input::read(&arguments.file)?;
        let format = model.foreign_format();
        let misplaced = |flag: &str, kind: &str| {
            Err(Failure::unusable(format!("{flag} is for {kind}, and {} is not one", model.name)))
        };
        match format {
            _ if !arguments.labels.is_empty() && format != Some(Format::TChecker) => {
                misplaced("--labels", "a TChecker model")
            }
            None if arguments.import.open => misplaced("--open", "an UPPAAL model"),
            None if arguments.import.template.is_some() => misplaced("--template", "an UPPAAL model"),
            Some(_) if arguments.automaton.is_some() => misplaced("--automaton", "an .irta file"),
            Some(format) => Questions::of_import(model, format, arguments, budget),
            None => {
                let project = Project::readable(model, budget)?;
                match &arguments.import.queries {
                    Some(path) => Questions::of_query_file(project, path, arguments, budget),
                    None => Questions::of_assertions(project),
                }
            }
        }
    }

    fn new(project: Project, list: Vec<Question>) -> Questions {
        let (model_name, positions) = (project.input.name.clone(), project.positions());
        Questions {
            list,
            project,
            model_name,
            warnings: Vec::new(),
            positions,
            imported: None,
            query_path: None,
        }
    }

    /// An import leaves the queries that it cannot ask as comments, and they still count.
    fn of_assertions(project: Project) -> Result<Questions, Failure> {
        let mut questions = Questions::new(project, Vec::new());
        let Project { analysis, path, input, .. } = &questions.project;
        let question = |irta_analysis::Question { range, assertion, .. }| Question {
            file: input.name.clone(),
            line: questions.positions.line_and_column(range.start().into()).0,
            text: questions.project.on_one_line(range),
            assertion,
        };
        questions.list = analysis.questions(path)?.into_iter().map(question).collect();
        if questions.list.is_empty() {
            return Err(nothing_to_ask(&input.name, "has no assertion or measure"));
        }
        Ok(questions)
    }

    fn of_query_file(
        project: Project,
        path: &Path,
        arguments: &Arguments,
        budget: &Budget,
    ) -> Result<Questions, Failure> {
        let (query_file, queries) = import::read_queries(path, &project.input)?;
        let name = arguments.automaton.clone().map_or_else(|| project.only_automaton(), Ok)?;
        let model = project.answer(project.analysis.flat_model(&project.path, &name))?;
        let (written, warnings) = queries.about(&model, &project.input.file.text);
        import::warn(&query_file, &warnings);
        if written.is_empty() {
            return Err(nothing_to_ask(&query_file.name, "has no query"));
        }
        let mut text = project.input.file.text.clone();
        for assertion in written.iter().filter_map(|written| written.assertion.as_ref().ok()) {
            _ = write!(text, "\n{}", assertion.display(&model.name));
        }
        let mut next = project.analysis.assertion_ranges(&project.path)?.len();
        let list = listed(&written, &query_file, &mut next);
        let project = generated(project.input, &text, next, budget)?;
        let warnings = import::placed(&query_file, &warnings).collect();
        Ok(Questions { warnings, query_path: query_file.path, ..Questions::new(project, list) })
    }

    fn of_import(
        model: Input,
        format: Format,
        arguments: &Arguments,
        budget: &Budget,
    ) -> Result<Questions, Failure> {
        let options = ImportOptions { reports_unchecked_queries: true, ..ImportOptions::default() };
        let Import { mut imported, query_file } = arguments.import.import(&model, format, options, budget)?;
        let mut next = 0;
        let mut list = listed(&imported.queries, query_file.as_ref().unwrap_or(&model), &mut next);
        if !arguments.labels.is_empty() {
            let names: Vec<String> = arguments.labels.iter().map(|name| name.trim().to_owned()).collect();
            let written = imported.labels.together(&names).map_err(|name| {
                Failure::unusable(format!(
                    "{} has no label `{name}`; {}",
                    model.name,
                    known_labels(&imported)
                ))
            })?;
            list.extend(listed(std::slice::from_ref(&written), &model, &mut next));
            imported.ask(&written);
        }
        if list.is_empty() {
            return Err(match (&query_file, format) {
                (Some(file), _) => nothing_to_ask(&file.name, "has no query"),
                (None, Format::TChecker) => {
                    let known = known_labels(&imported);
                    nothing_to_ask(&model.name, &format!("needs --labels or --queries; {known}"))
                }
                (None, _) => nothing_to_ask(&model.name, "has no query; --queries takes them from a .q file"),
            });
        }
        let of_queries =
            query_file.iter().flat_map(|file| import::placed(file, &imported.query_file_warnings));
        let warnings = import::placed(&model, &imported.warnings).chain(of_queries).collect();
        let project = generated(model, &imported.to_string(), next, budget)?;
        let query_path = query_file.and_then(|file| file.path);
        Ok(Questions { warnings, imported: Some(imported), query_path, ..Questions::new(project, list) })
    }

    pub(super) fn has_unanswered_edges(&self) -> bool {
        self.imported.as_ref().is_some_and(|imported| imported.has_unanswered_edges)
    }

    /// The files that were named or found.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.project.input.path.iter().chain(&self.query_path).map(PathBuf::as_path)
    }

    /// `file:line` of an error, in what the user wrote.
    pub(super) fn locate(&self, blame: &Blame) -> Option<String> {
        let start = usize::from(blame.source.range.start());
        let (name, (line, _)) = match (&self.imported, &blame.source.path) {
            (Some(imported), _) => (
                self.model_name.clone(),
                self.positions.line_and_column(imported.origin(blame.place?, blame.site)?),
            ),
            (None, None) => (self.model_name.clone(), self.positions.line_and_column(start)),
            (None, Some(path)) => {
                let (name, positions) = self.project.imported(path)?;
                (name, positions.line_and_column(start))
            }
        };
        Some(format!("{name}:{line}"))
    }
}

/// `next` is the index of the next assertion.
fn listed(queries: &[WrittenQuery], source: &Input, next: &mut usize) -> Vec<Question> {
    let positions = Positions::new(source.file.text.as_str().into());
    let question = |written: &WrittenQuery| Question {
        file: source.name.clone(),
        line: positions.line_and_column(written.at).0,
        text: written.text.clone(),
        assertion: written
            .assertion
            .as_ref()
            .map(|_| std::mem::replace(next, *next + 1))
            .map_err(String::clone),
    };
    queries.iter().map(question).collect()
}

/// The project for `text`, which stands for the model. An assertion lost on the way would shift the answers.
fn generated(model: Input, text: &str, assertions: usize, budget: &Budget) -> Result<Project, Failure> {
    let project = Project::with_text(model, text, budget);
    if project.analysis.assertion_ranges(&project.path)?.len() == assertions {
        return Ok(project);
    }
    let diagnostics = project.analysis.quick_diagnostics(&project.path)?;
    let error = diagnostics.into_iter().find(|it| it.severity() == Severity::Error);
    let cause = error.map(|it| format!(": {}", it.message)).unwrap_or_default();
    Err(Failure::unusable(format!("{} cannot be read once it is written out{cause}", project.input.name)))
}

fn known_labels(imported: &Translation) -> String {
    match Vec::from_iter(imported.labels.names()).as_slice() {
        [] => "it has no labels".to_owned(),
        names => format!("its labels are {}", project::choices(names)),
    }
}

fn nothing_to_ask(file: &str, why: &str) -> Failure {
    Failure::unusable(format!("there is nothing to verify: {file} {why}"))
}
