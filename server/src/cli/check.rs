//! `irta check`.

use std::cell::LazyCell;
use std::path::PathBuf;

use irta_analysis::{Code, Diagnostic, Figure, MeasureValue, Severity};
use serde::Serialize;

use super::budget::BudgetFlags;
use super::input;
use super::outcome::{BUDGET_ADVICE, Failure, Outcome, Status};
use super::output::{self, counted, plain};
use super::project::Project;
use super::render::DiagnosticPrinter;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Models, folders to search for .irta files, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    budget: BudgetFlags,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let budget = arguments.budget.start();
    let (mut status, mut tally, mut report) = (Status::Fine, Tally::default(), Report::default());
    let mut record = |project: &Project, diagnostics: Vec<Diagnostic>, measures: Vec<MeasureValue>| {
        tally.add(&diagnostics);
        if arguments.json {
            report.add(project, diagnostics, &measures);
            return Ok(());
        }
        print(project, &diagnostics).and_then(|()| print_measures(project, &measures))
    };
    let (mut files, mut unfinished) = (0, Vec::new());
    for input in input::read_all(&arguments.paths) {
        let project = match input {
            Ok(input) => Project::new(input, &budget),
            Err(failure) => {
                status = failure.report();
                continue;
            }
        };
        record(&project, project.diagnostics()?, project.analysis.measures(&project.path)?)?;
        if project.analysis.may_have_late_diagnostics(&project.path)? {
            unfinished.push(project.input);
        }
        files += 1;
    }
    // These searches share the deadline, so they come after everything that decides the status.
    for input in unfinished {
        let project = Project::new(input, &budget);
        record(&project, project.analysis.late_diagnostics(&project.path)?, Vec::new())?;
    }
    tally.files = files;
    if arguments.json {
        output::print_json(&report)?;
    } else if tally.files > 0 {
        output::print(tally.summary())?;
    }
    Ok(status.max(tally.status()))
}

fn print(project: &Project, diagnostics: &[Diagnostic]) -> Result<(), Failure> {
    const PER_WRITE: usize = 256;
    let styled = output::is_styled();
    let mut printer = DiagnosticPrinter::new(project, styled);
    diagnostics.chunks(PER_WRITE).try_for_each(|chunk| {
        let text: String = chunk.iter().map(|diagnostic| printer.render(diagnostic)).collect();
        if styled { output::print_styled(&text) } else { output::print(text) }
    })
}

fn print_measures(project: &Project, measures: &[MeasureValue]) -> Result<(), Failure> {
    let line = |it: Measure| {
        format!("{}:{}: measured: {} — {}\n", plain(&it.file), it.line, plain(&it.text), it.figure)
    };
    output::print(Measure::all(project, measures).into_iter().map(line).collect::<String>())
}

#[derive(Default)]
struct Tally {
    files: u64,
    errors: u64,
    warnings: u64,
    undecided: u64,
    is_out_of_budget: bool,
    first_error: Option<Code>,
}

impl Tally {
    fn add(&mut self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            match diagnostic.severity() {
                _ if diagnostic.code == Code::Undecided => {
                    self.undecided += 1;
                    self.is_out_of_budget |= !diagnostic.follows_from_an_error;
                }
                Severity::Error => {
                    self.errors += 1;
                    self.first_error.get_or_insert(diagnostic.code);
                }
                Severity::Warning => self.warnings += 1,
                Severity::Hint => {}
            }
        }
    }

    fn status(&self) -> Status {
        match (self.errors, self.undecided) {
            (0, 0) => Status::Fine,
            (0, _) => Status::Undecided,
            _ => Status::Faulty,
        }
    }

    fn summary(&self) -> String {
        let (errors, warnings) = (counted(self.errors, "error"), counted(self.warnings, "warning"));
        let mut summary = format!("checked {}: {errors}, {warnings}", counted(self.files, "file"));
        if self.undecided > 0 {
            summary += &format!(", {} undecided", self.undecided);
        }
        if self.is_out_of_budget {
            summary += &format!(" ({BUDGET_ADVICE})");
        }
        if let Some(code) = self.first_error {
            summary += &format!("\nfor more on the first error, run `irta explain {}`", code.name());
        }
        summary + "\n"
    }
}

#[derive(Default, Serialize)]
struct Report {
    diagnostics: Vec<Entry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    measures: Vec<Measure>,
}

#[derive(Serialize)]
struct Measure {
    file: String,
    line: usize,
    text: String,
    value: Option<String>,
    strict: Option<bool>,
    #[serde(skip)]
    figure: Figure,
}

impl Measure {
    fn all(project: &Project, measures: &[MeasureValue]) -> Vec<Measure> {
        let positions = LazyCell::new(|| project.positions());
        let measure = |&MeasureValue { range, figure }: &MeasureValue| {
            let (line, (value, strict)) = (positions.line_and_column(range.start().into()).0, figure.parts());
            Measure {
                file: project.input.name.clone(),
                line,
                text: project.on_one_line(range),
                value,
                strict,
                figure,
            }
        };
        measures.iter().map(measure).collect()
    }
}

#[derive(Serialize)]
struct Entry {
    file: String,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    severity: &'static str,
    code: &'static str,
    message: String,
    witness: Option<String>,
}

impl Report {
    fn add(&mut self, project: &Project, diagnostics: Vec<Diagnostic>, measures: &[MeasureValue]) {
        self.measures.extend(Measure::all(project, measures));
        let positions = project.positions();
        self.diagnostics.extend(diagnostics.into_iter().map(|diagnostic| {
            let (line, column) = positions.line_and_column(diagnostic.range.start().into());
            let (end_line, end_column) = positions.line_and_column(diagnostic.range.end().into());
            Entry {
                file: project.input.name.clone(),
                line,
                column,
                end_line,
                end_column,
                severity: match diagnostic.severity() {
                    Severity::Error => "error",
                    Severity::Warning => "warning",
                    Severity::Hint => "hint",
                },
                code: diagnostic.code.name(),
                message: diagnostic.message,
                witness: diagnostic.witness.and_then(|witness| witness.timed_word()),
            }
        }));
    }
}
