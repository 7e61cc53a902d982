//! `irta monitor`.

mod report;

use std::path::PathBuf;

use irta_automata::{Due, Time, Watch};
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
    let requirement =
        project.answer(project.analysis.system(&project.path, &name))?.as_requirement()?.for_long_logs()?;
    let watch = requirement.watch(&budget)?;

    let mut options = arguments.log_flags.options();
    (options.ignore_unknown, options.is_live) = (true, is_live);
    options.key_column.clone_from(&arguments.key_column);
    let log = Log::new(&arguments.log, &budget);
    let rows = log.open(&requirement.alphabet(), &options)?;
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

impl Session<'_> {
    fn follow(&mut self) -> Outcome {
        if !self.has_keys {
            self.watch.run_for(b"", Time::ZERO)?;
        }
        let mut actions = 0;
        loop {
            let next = self.rows.next_row();
            if self.rows.has_warnings() {
                self.log.warn(self.rows.take_warnings());
            }
            let Some(row) = next.map_err(|error| self.log.failure(error))? else { break };
            actions += u64::from(row.action.is_some());
            self.read(&row)?;
            if self.report.has_lost_its_reader() {
                return Ok(Status::Faulty);
            }
        }
        let end = self.rows.latest_row().map(|(_, time)| time);
        self.list_pending(end.unwrap_or(Time::ZERO))?;
        let keys = self.has_keys.then(|| self.watch.runs() as u64);
        let totals = Totals { actions, keys, other_rows: self.rows.ignored_rows(), end };
        let status = self.report.conclude(&totals, log::time_notes(&self.rows))?;
        if actions == 0 {
            let automaton = self.automaton;
            self.log
                .warn([format!("no row has an action of `{automaton}`, so only its silence was checked")]);
        }
        Ok(status)
    }

    #[inline]
    fn read(&mut self, row: &LogRow) -> Result<(), Failure> {
        let at_row = |reason| self.log.at_row(row.row, Failure::from(reason));
        let run = match self.has_keys {
            true => match self.rows.key(row).map_err(|error| self.log.failure(error))? {
                Some(key) => Some(self.watch.run_for(key, row.time).map_err(at_row)?),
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
        self.has_keys.then(|| self.rows.key_text(self.watch.key(run)))
    }

    /// The verdict stands even where the budget does not stretch to this.
    fn list_pending(&mut self, end: Time) -> Result<(), Failure> {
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
        // A log without a row can have a violation too, and the look ahead may have met a fault.
        self.report_violations(None)?;
        pending.sort_by_key(|(due, _)| (due.time, !due.is_strict));
        pending.iter().try_for_each(|(due, run)| self.report.pending(self.key(*run).as_deref(), due))
    }
}
