//! The lines that `irta monitor` prints, as text or as JSON.

use irta_automata::{Alert, Due, Time};
use serde_json::json;

use crate::cli::outcome::{Failure, Outcome, Status};
use crate::cli::output::{self, counted, plain};

/// Lines that come together are written in pieces of about this size.
const BUFFERED_BYTES: usize = 64 << 10;

pub(super) struct Report {
    is_json: bool,
    lines: String,
    violations: u64,
    has_reader: bool,
}

pub(super) struct Totals {
    pub(super) actions: u64,
    /// `None` without a key column.
    pub(super) keys: Option<u64>,
    pub(super) other_rows: u64,
    /// The time of the last row.
    pub(super) end: Option<Time>,
    /// Whether the timeout came before the end of the log.
    pub(super) is_cut_off: bool,
}

impl Report {
    pub(super) fn new(is_json: bool) -> Report {
        Report { is_json, lines: String::new(), violations: 0, has_reader: true }
    }

    /// As after `| head -1`. A pipe that never ends would otherwise be followed for nobody.
    pub(super) fn has_lost_its_reader(&self) -> bool {
        !self.has_reader
    }

    /// `notes` tell how times are counted. They come with the first verdict, since the last may never come.
    pub(super) fn violation(
        &mut self,
        key: Option<&str>,
        row: Option<u64>,
        alert: &Alert,
        notes: impl Iterator<Item = String>,
    ) -> Result<(), Failure> {
        self.violations += 1;
        let message = alert.breach.to_string();
        if self.is_json {
            let time = alert.time.to_string();
            return self.line(
                json!({"verdict": "violation", "key": key, "row": row, "time": time, "message": message}),
            );
        }
        let place = row.map(|row| format!(" at row {row}")).unwrap_or_default();
        self.line(format!("violation{place}{}: {message}", for_key(key)))?;
        if self.violations == 1 { self.notes(notes) } else { Ok(()) }
    }

    pub(super) fn pending(&mut self, key: Option<&str>, due: &Due) -> Result<(), Failure> {
        if self.is_json {
            let (time, message) = (due.time.to_string(), due.to_string());
            return self.line(json!({"verdict": "pending", "key": key, "time": time, "message": message}));
        }
        self.line(format!("pending{}: {due}", for_key(key)))
    }

    pub(super) fn conclude(&mut self, totals: &Totals, notes: impl Iterator<Item = String>) -> Outcome {
        if !self.is_json {
            let so_far = if totals.is_cut_off { " so far" } else { "" };
            let verdict = match (self.violations, totals.keys) {
                (0, None) => "satisfied".to_owned(),
                (_, None) => "violated".to_owned(),
                (0, Some(keys)) => format!("satisfied by {}", counted(keys, "key")),
                (broken, Some(keys)) => format!("violated by {broken} of {}", counted(keys, "key")),
            };
            let others = Some(totals.other_rows).filter(|&rows| rows > 0);
            let others =
                others.map(|rows| format!(" and {}", counted(rows, "other row"))).unwrap_or_default();
            let end = totals.end.map(|end| format!(" up to time {end}")).unwrap_or_default();
            self.line(format!("{verdict}{so_far}: {}{others}{end}", counted(totals.actions, "action")))?;
            if self.violations == 0 {
                self.notes(notes)?;
            }
        }
        self.flush()?;
        Ok(self.status())
    }

    pub(super) fn status(&self) -> Status {
        if self.violations == 0 { Status::Fine } else { Status::Faulty }
    }

    fn notes(&mut self, mut notes: impl Iterator<Item = String>) -> Result<(), Failure> {
        notes.try_for_each(|note| self.line(format!("  {note}")))
    }

    fn line(&mut self, line: impl ToString) -> Result<(), Failure> {
        self.lines += &line.to_string();
        self.lines.push('\n');
        if self.lines.len() < BUFFERED_BYTES { Ok(()) } else { self.flush() }
    }

    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        self.has_reader &= output::deliver(&self.lines)?;
        self.lines.clear();
        Ok(())
    }
}

fn for_key(key: Option<&str>) -> String {
    key.map(|key| format!(" for `{}`", plain(key))).unwrap_or_default()
}
