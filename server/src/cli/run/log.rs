//! `irta run --log`.

use std::io::{self, Read};
use std::path::Path;
use std::time::Instant;

use irta_automata::{Budget, NoAnswer};
use irta_formats::{LogDateOrder, LogError, LogOptions, LogReader, LogUnit};

use super::verdict::Judge;
use crate::cli::outcome::{Failure, Outcome};
use crate::cli::output::{self, counted};
use crate::cli::{input, progress};
use crate::files;

#[derive(clap::Args)]
#[command(next_help_heading = "Logs")]
pub(super) struct LogFlags {
    /// The column with the times: its header, or its position from 1
    #[arg(long, value_name = "COLUMN")]
    time_column: Option<String>,
    /// The column with the actions: its header, or its position from 1
    #[arg(long, value_name = "COLUMN")]
    action_column: Option<String>,
    /// The column with the dates, where the time column has times of day
    #[arg(long, value_name = "COLUMN")]
    date_column: Option<String>,
    /// A column that is no part of the time, though it looks like one; may be repeated
    #[arg(long, value_name = "COLUMN")]
    ignore_column: Vec<String>,
    /// The order of day, month and year, where a date such as 01/02/2025 leaves it open: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<LogDateOrder>,
    /// The length of the model's time unit: 100ms, 1s, 5min, or a number in the log's own unit
    #[arg(long, value_name = "LENGTH")]
    unit: Option<LogUnit>,
    /// The model's time 0, written like the log's times, or `first` for the first row
    #[arg(long, value_name = "TIME")]
    start: Option<String>,
    /// The decimal mark, where a time such as 1,250 leaves it open
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<DecimalMark>,
    /// Skip the rows whose action is not in the model's alphabet
    #[arg(long)]
    ignore_unknown: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum DecimalMark {
    Point,
    Comma,
}

impl LogFlags {
    fn options(&self) -> LogOptions {
        let mut options = LogOptions::default();
        options.time_column = self.time_column.clone();
        options.action_column = self.action_column.clone();
        options.date_column = self.date_column.clone();
        options.ignored_columns = self.ignore_column.clone();
        options.date_order = self.date_order;
        options.unit = self.unit.clone();
        options.start = self.start.clone();
        options.decimal_comma = self.decimal_mark.map(|mark| mark == DecimalMark::Comma);
        options.ignore_unknown = self.ignore_unknown;
        options
    }
}

pub(super) fn run(path: &Path, flags: &LogFlags, mut judge: Judge, budget: &Budget) -> Outcome {
    let name = input::display_name(path);
    let (reader, is_file) =
        open(path).map_err(|error| Failure::unusable(format!("cannot read {name}: {error}")))?;
    let source = Timed { reader, bytes: 0, deadline: budget.deadline };
    let failure = |error: LogError| match is_past(budget.deadline) {
        true => Failure::from(NoAnswer::OutOfTime),
        false => Failure::unusable(format!("{name}: {error}")),
    };

    let mut log = LogReader::new(source, judge.alphabet(), &flags.options()).map_err(failure)?;
    while let Some(event) = log.next_event().map_err(failure)? {
        if !judge.step(event.action, event.time)? {
            let mut notes = notes(&log);
            if log.time_scale().is_some() {
                notes.insert(0, format!("the row has the time {}", log.written_time()));
            }
            let warnings = log.take_warnings();
            // A pipe may never end, and its reader wants the verdict now.
            log.check_rest(is_file).map_err(failure)?;
            warn(&name, warnings);
            return judge.refuse(&format!("row {}", event.row), event.action, event.time, &notes);
        }
    }
    warn(&name, log.take_warnings());
    if judge.has_read_nothing() {
        let automaton = judge.automaton();
        warn(&name, [format!("no row has an action of `{automaton}`, so the verdict is on the empty word")]);
    }
    let status = judge.conclude(&notes(&log))?;
    warn(&name, log.latest_row().and_then(|(row, time)| judge.overrun(row, time)));
    Ok(status)
}

fn warn(name: &str, warnings: impl IntoIterator<Item = String>) {
    warnings.into_iter().for_each(|warning| output::warning(&format!("{name}: {warning}")));
}

/// Also tells whether the log is a regular file.
fn open(path: &Path) -> io::Result<(Box<dyn Read>, bool)> {
    if input::is_stdin(path) {
        return Ok((Box::new(io::stdin().lock()), false));
    }
    let file = files::open(path)?;
    let is_file = file.metadata()?.is_file();
    Ok((Box::new(file), is_file))
}

/// How the log was read, where that could surprise.
fn notes(log: &LogReader<Timed>) -> Vec<String> {
    let skipped = Some(log.ignored_rows()).filter(|&rows| rows > 0);
    let skipped = skipped.map(|rows| format!("skipped {} with an unknown action", counted(rows, "row")));
    let scale = log.time_scale().map(str::to_owned);
    scale.into_iter().chain(log.joined_columns().iter().cloned()).chain(skipped).collect()
}

/// Shows progress and keeps the deadline at each read, so that rows without events count as well.
struct Timed {
    reader: Box<dyn Read>,
    bytes: u64,
    deadline: Option<Instant>,
}

impl Read for Timed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if is_past(self.deadline) {
            return Err(io::ErrorKind::TimedOut.into());
        }
        progress::show("Reading the log", self.bytes >> 20, "MiB");
        self.reader.read(buffer).inspect(|&count| self.bytes += count as u64)
    }
}

fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}
