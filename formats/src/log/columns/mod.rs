//! Which columns of a log hold the time and the action.

mod companions;
mod evidence;
mod header;
mod sample;
mod search;
mod strays;

use std::io::Read;

use super::rows::{Dialect, Row, Rows};
use super::time::TimeColumn;
use super::{LogError, LogOptions, shown};
pub(super) use companions::Companions;
use header::Header;
pub(super) use sample::samples;
pub(super) use search::find;
pub(super) use strays::Strays;

pub(super) struct Columns {
    pub(super) dialect: Dialect,
    pub(super) width: usize,
    pub(super) time: usize,
    pub(super) action: usize,
    /// From `--key-column`.
    pub(super) key: Option<usize>,
    /// From `--date-column`.
    date: Option<usize>,
    /// From `--ignore-column`.
    ignored: Vec<usize>,
    /// None for a log without a header.
    headers: Vec<Header>,
    /// The JSON keys that a flag names and the first objects lack, each with the flag.
    awaited: Vec<(usize, &'static str)>,
    /// Whether a row may have more words than `width`.
    ends_in_free_text: bool,
}

impl Columns {
    fn new(dialect: Dialect, width: usize, time: usize, action: usize, headers: Vec<Header>) -> Columns {
        let ends_in_free_text = time.max(action) + 1 < width;
        let (key, date, ignored, awaited) = Default::default();
        Columns { dialect, width, time, action, key, date, ignored, headers, awaited, ends_in_free_text }
    }

    /// Finds the columns that `--key-column`, `--date-column` and `--ignore-column` name. `renumber` gives the
    /// column at a position.
    fn with_flags(
        mut self,
        options: &LogOptions,
        renumber: impl Fn(usize) -> usize,
    ) -> Result<Columns, LogError> {
        let named = |flag: &str, name: &String| {
            let found = match header::position(Some(name)) {
                Some(index) => Vec::from_iter(Some(renumber(index)).filter(|&index| index < self.width)),
                None => header::matching(&self.headers, Some(name), &[]),
            };
            let problem = match found[..] {
                [] => "is not in the log; give a header, or a position from 1",
                [index] if index == self.action => "is the action's",
                [index] if index == self.time => "is the time's; choose another with --time-column",
                [index] => return Ok(index),
                _ => "is in the log twice; give its position",
            };
            Err(LogError::new(format!("{flag}: the column {} {problem}", shown(name.as_bytes()))))
        };
        // If the dates are all that a header offers, the cells show where their times of day are.
        let stands_for_time = |name: &&String| {
            options.time_column.is_none() && header::matching(&self.headers, Some(name), &[]) == [self.time]
        };
        let date = options.date_column.as_ref().filter(|name| !stands_for_time(name));
        let date = date.map(|name| named("--date-column", name)).transpose()?;
        let ignored = options.ignored_columns.iter().map(|name| named("--ignore-column", name));
        let key = options.key_column.as_ref().map(|name| named("--key-column", name)).transpose()?;
        (self.key, self.date, self.ignored) = (key, date, ignored.collect::<Result<_, _>>()?);
        // Two keys must not become one by losing their last words.
        self.ends_in_free_text &= key != Some(self.width - 1);
        Ok(self)
    }

    fn header(&self, index: usize) -> Header {
        self.headers.get(index).cloned().unwrap_or_default()
    }

    /// What the dialect and the header say about the times.
    pub(super) fn time_column(&self) -> TimeColumn {
        let header = self.header(self.time);
        TimeColumn {
            unit: header.unit,
            unknown_unit: header.unknown_unit(),
            notation: header.notation(),
            holds_dates: header.has_any(&["date", "datetime"]),
            holds_stamps: header.name.contains("stamp"),
            holds_compact_clocks: header.has_any(&["hhmmss"]),
            usually_has_decimal_comma: self.dialect == Dialect::Delimited(b';'),
            ..TimeColumn::default()
        }
    }

    /// Moves to the next row with a time or an action. Returns false at the end.
    pub(super) fn advance_to_data<R: Read>(&self, rows: &mut Rows<R>) -> Result<bool, LogError> {
        while rows.advance(self.dialect)? {
            let row = rows.row(self.dialect);
            let (time, action) = (row.cell(self.time), row.cell(self.action));
            if !(time.is_empty() && action.is_empty() || self.skips(row, time, action)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the row is no part of the table.
    #[inline]
    pub(super) fn skips(&self, row: Row, time: &[u8], action: &[u8]) -> bool {
        match self.dialect {
            Dialect::Delimited(_) => {
                time.is_empty() && action.is_empty() && (row.width() > 1 || row.is_blank())
            }
            Dialect::Words { .. } => row.width() == 0 || row.is_comment(),
            Dialect::Json => row.width() == 0,
        }
    }

    /// A row may be wider or narrower than the header, unless that shifts or hides the two columns.
    #[cold]
    pub(super) fn check_odd_row(&self, row: Row) -> Result<(), LogError> {
        let (time, next) = (row.cell(self.time), row.cell(self.time + 1));
        let is_wider = row.width() > self.width;
        let is_split = !time.contains(&b'.') && next.first().is_some_and(u8::is_ascii_digit);
        let problem = match self.dialect {
            Dialect::Delimited(separator) if row.width() == 1 => format!(
                "{} is one cell, but the table has {} columns separated by `{}`; mend or remove this row",
                shown(row.cell(0)),
                self.width,
                separator.escape_ascii()
            ),
            Dialect::Delimited(b',') if is_wider && is_split => format!(
                "it has more cells than the header, and {} looks like one time split at its comma; \
                 put it in quotes or write a decimal point",
                shown(&[time, b",", next].concat())
            ),
            Dialect::Words { .. } if is_wider && !self.ends_in_free_text => format!(
                "{} goes on past the last column; put a cell that has spaces in double quotes",
                shown(row.span(self.width - 1, row.width() - 1))
            ),
            Dialect::Words { .. } if row.width() <= self.time.max(self.action) => format!(
                "{} has too few words for a time and an action; mend or remove this row",
                shown(row.span(0, row.width() - 1))
            ),
            Dialect::Delimited(_) | Dialect::Words { .. } | Dialect::Json => return Ok(()),
        };
        Err(LogError::new(problem))
    }
}
