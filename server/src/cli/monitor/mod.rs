//! `irta monitor`.

mod report;

use std::path::PathBuf;

use irta_automata::{Due, System, Time, Watch};
use irta_formats::{LogReader, LogRow};

use super::budget::BudgetFlags;
use super::log::{self, Log, LogFlags, Source};
use super::outcome::{Failure, Outcome, Status};
use super::project::{Project, Target};
use report::{Report, Totals};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    target: Target,
    /// A file or a pipe whose rows give times and actions (CSV, TSV, words or JSON Lines), or `-` for standard
    /// input. A pipe has no default timeout
    #[arg(long)]
    log: PathBuf,
    /// Give each value of this column a run of its own: its header, or its position from 1
    #[arg(long, value_name = "COLUMN")]
    key_column: Option<String>,
    /// Print each violation and each open deadline as a line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    log_flags: LogFlags,
    #[command(flatten)]
    budget: BudgetFlags,
}

struct Session<'a> {
    project: &'a Project,
    automaton: &'a str,
    log: Log<'a>,
    rows: LogReader<Source>,
    watch: Watch<'a>,
    report: Report,
    has_keys: bool,
    /// Whether a search has shown that no run goes out of range.
    stays_in_range: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    log::refuse_shared_input(&arguments.target.file, &arguments.log)?;
    let is_live = log::is_live(&arguments.log);
    let budget =
        if is_live { arguments.budget.start_without_default_timeout() } else { arguments.budget.start() };
    let (project, name) = arguments.target.open(&budget)?;
    let requirement = requirement(&project, &name)?;
    project.warn_of_uneven_alphabets(&name);
    let watch = requirement.watch(&budget)?;

    let mut options = arguments.log_flags.options();
    (options.ignore_unknown, options.is_monitored, options.is_live) = (true, true, is_live);
    options.key_column.clone_from(&arguments.key_column);
    let log = Log::new(&arguments.log, &budget);
    let rows = log.open(&requirement.alphabet(), &options);
    let rows = rows.map_err(|failure| if log.is_out_of_time() { log.cut_off(None) } else { failure })?;
    let (has_keys, report) = (options.key_column.is_some(), Report::new(arguments.json));
    let mut session = Session {
        project: &project,
        automaton: &name,
        log,
        rows,
        watch,
        report,
        has_keys,
        stays_in_range: false,
    };
    // A violation outranks a budget that runs out later.
    Ok(session.follow().unwrap_or_else(|failure| failure.report().max(session.report.status())))
}

/// In the form that suits a log.
fn requirement(project: &Project, name: &str) -> Result<System, Failure> {
    let Project { analysis, path, .. } = project;
    let requirement = project.answer(analysis.system(path, name))?.as_requirement()?.for_long_logs()?;
    let Some(timed) = requirement.for_exact_faults() else { return Ok(requirement) };
    let has_fault = matches!(analysis.stays_in_range(path, name)?, Err(irta_analysis::Failure::Model(_)));
    Ok(if has_fault { timed } else { requirement })
}

impl Session<'_> {
    fn follow(&mut self) -> Outcome {
        if !self.has_keys {
            self.watch.run_for(b"", Time::ZERO)?;
        }
        let mut actions = 0;
        let is_cut_off = loop {
            let next = self.rows.next_row();
            if self.rows.has_warnings() {
                self.log.warn(self.rows.take_warnings());
            }
            let row = match next {
                Ok(Some(row)) => row,
                Ok(None) => break false,
                Err(_) if self.log.is_out_of_time() => break true,
                Err(error) => return Err(self.log.failure(error)),
            };
            actions += u64::from(row.action.is_some());
            self.read(&row)?;
            if self.report.has_lost_its_reader() {
                return Ok(Status::Faulty);
            }
        };
        let (last_row, end) = self.rows.latest_row().unzip();
        self.list_pending(end.unwrap_or(Time::ZERO))?;
        let keys = self.has_keys.then(|| self.watch.runs() as u64);
        let totals = Totals { actions, keys, other_rows: self.rows.ignored_rows(), end, is_cut_off };
        let status = self.report.conclude(&totals, log::time_notes(&self.rows))?;
        if keys == Some(0) {
            self.log.warn(["no row has a key, so nothing was checked".to_owned()]);
        } else if actions == 0 {
            let automaton = self.automaton;
            self.log
                .warn([format!("no row has an action of `{automaton}`, so only its silence was checked")]);
        }
        if is_cut_off { Err(self.log.cut_off(last_row)) } else { Ok(status) }
    }

    #[inline]
    fn read(&mut self, row: &LogRow) -> Result<(), Failure> {
        let at_row = |reason| self.log.at_row(row.row, Failure::from(reason));
        let run = match self.has_keys {
            true => match self.rows.key(row).map_err(|error| self.log.failure(error))? {
                Some(key) => Some(self.watch.run_for(&key, row.time).map_err(at_row)?),
                None => None,
            },
            false => Some(0),
        };
        self.watch.read(run.zip(row.action), row.time).map_err(at_row)?;
        self.report_violations(Some(row.row))
    }

    #[inline]
    fn report_violations(&mut self, row: Option<u64>) -> Result<(), Failure> {
        if !self.stays_in_range && self.watch.met_fault() {
            self.rule_out_faults(row)?;
        }
        let Some(alerts) = self.watch.take_alerts() else { return Ok(()) };
        for alert in alerts {
            let key = self.key(alert.run);
            self.report.violation(key.as_deref(), row, &alert, log::time_notes(&self.rows))?;
        }
        self.report.flush()
    }

    /// A step that goes out of range was left out, so no further verdict counts unless no run can take it.
    #[cold]
    fn rule_out_faults(&mut self, row: Option<u64>) -> Result<(), Failure> {
        let Project { analysis, path, .. } = self.project;
        let answer = self.project.answer(analysis.stays_in_range(path, self.automaton));
        answer
            .map_err(|failure| row.into_iter().fold(failure, |failure, row| self.log.at_row(row, failure)))?;
        self.stays_in_range = true;
        Ok(())
    }

    fn key(&self, run: usize) -> Option<String> {
        self.has_keys.then(|| String::from_utf8_lossy(self.watch.key(run)).into_owned())
    }

    /// The verdict stands even where the budget does not stretch to this, or a step on the way goes out of range.
    fn list_pending(&mut self, end: Time) -> Result<(), Failure> {
        // A log without a row can have a violation too.
        self.report_violations(None)?;
        let mut pending: Vec<(Due, usize)> = Vec::new();
        for run in 0..self.watch.runs() {
            match self.watch.pending(run, end) {
                Ok(due) => pending.extend(due.map(|due| (due, run))),
                Err(reason) => {
                    self.log.warn([format!("some open deadlines may not be listed, because {reason}")]);
                    break;
                }
            }
        }
        let Project { analysis, path, .. } = self.project;
        if !self.stays_in_range
            && self.watch.met_fault()
            && let Err(fault) = analysis.stays_in_range(path, self.automaton)?
        {
            self.log.warn([format!("open deadlines may be wrong, because after the log's end {fault}")]);
        }
        pending.sort_by_key(|(due, _)| (due.time, !due.is_strict));
        pending.iter().try_for_each(|(due, run)| self.report.pending(self.key(*run).as_deref(), due))
    }
}
