//! Opening a log, for `irta run` and `irta monitor`.

use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use irta_automata::{Budget, NoAnswer};
use irta_formats::{LogDateOrder, LogError, LogOptions, LogReader, LogUnit};

use super::outcome::Failure;
use super::{input, output, progress};
use crate::files;

const CHUNK_BYTES: usize = 64 << 10;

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
    pub(super) fn options(&self) -> LogOptions {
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

pub(super) fn refuse_shared_input(model: &Path, log: &Path) -> Result<(), Failure> {
    match input::is_stdin(model) && input::is_stdin(log) {
        true => Err(Failure::unusable("the model and the log cannot both come from standard input")),
        false => Ok(()),
    }
}

/// Whether the log may never end: it is standard input, or no regular file.
pub(super) fn is_live(path: &Path) -> bool {
    input::is_stdin(path) || path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

/// How the times were read, where that could surprise.
pub(super) fn time_notes(rows: &LogReader<Source>) -> impl Iterator<Item = String> {
    rows.time_scale().into_iter().chain(rows.joined_columns().iter().map(String::as_str)).map(str::to_owned)
}

pub(super) struct Log<'a> {
    path: &'a Path,
    /// What messages call it.
    name: String,
    deadline: Option<Instant>,
}

impl<'a> Log<'a> {
    pub(super) fn new(path: &'a Path, budget: &Budget) -> Log<'a> {
        Log { path, name: input::display_name(path), deadline: budget.deadline }
    }

    /// Reads as far as the header.
    pub(super) fn open(
        &self,
        alphabet: &[String],
        options: &LogOptions,
    ) -> Result<LogReader<Source>, Failure> {
        let unreadable = |error| Failure::unusable(format!("cannot read {}: {error}", self.name));
        let mut reader: Box<dyn Read + Send> = match input::is_stdin(self.path) {
            true => Box::new(io::stdin()),
            false => Box::new(files::open(self.path).map_err(unreadable)?),
        };
        if let Some(deadline) = self.deadline.filter(|_| options.is_live) {
            reader = Box::new(Impatient::new(reader, deadline).map_err(unreadable)?);
        }
        let source = Source { reader, bytes: 0, deadline: self.deadline };
        LogReader::notifying(source, alphabet, options, &|warning| self.warn([warning]))
            .map_err(|error| self.failure(error))
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        is_past(self.deadline)
    }

    /// The budget's end, told as that of the reading and not of a search.
    pub(super) fn cut_off(&self, last_row: Option<u64>) -> Failure {
        let place = last_row.map_or("before its first row".to_owned(), |row| format!("after row {row}"));
        irta_analysis::Failure::OutOfBudget(format!("the time for reading {} ran out {place}", self.name))
            .into()
    }

    pub(super) fn failure(&self, error: LogError) -> Failure {
        match is_past(self.deadline) {
            true => Failure::from(NoAnswer::OutOfTime),
            false => Failure::unusable(format!("{}: {error}", self.name)),
        }
    }

    /// Names the row at which something other than the log went wrong.
    pub(super) fn at_row(&self, row: u64, mut failure: Failure) -> Failure {
        failure.message = format!("{}: row {row}: {}", self.name, failure.message);
        failure
    }

    pub(super) fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        warnings.into_iter().for_each(|warning| output::warning(&format!("{}: {warning}", self.name)));
    }
}

/// Shows progress and keeps the deadline at each read, so that rows without events count as well.
pub(super) struct Source {
    reader: Box<dyn Read>,
    bytes: u64,
    deadline: Option<Instant>,
}

impl Read for Source {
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

/// Reads a pipe on a thread of its own, so that the deadline also ends a wait for rows that never come.
struct Impatient {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    deadline: Instant,
}

impl Impatient {
    fn new(mut reader: Box<dyn Read + Send>, deadline: Instant) -> io::Result<Impatient> {
        let (sender, chunks) = mpsc::sync_channel(4);
        thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; CHUNK_BYTES];
            loop {
                let read = reader.read(&mut buffer);
                if matches!(read, Ok(0)) || sender.send(read.map(|count| buffer[..count].to_vec())).is_err() {
                    break;
                }
            }
        })?;
        Ok(Impatient { chunks, chunk: Cursor::default(), deadline })
    }
}

impl Read for Impatient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            match self.chunks.recv_timeout(self.deadline.saturating_duration_since(Instant::now())) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => return Err(io::ErrorKind::TimedOut.into()),
                Err(RecvTimeoutError::Disconnected) => {}
            }
        }
        self.chunk.read(buffer)
    }
}
