//! Reading a log row by row, once its columns are known.

use std::borrow::Cow;
use std::io::Read;

use irta_automata::Time;

use super::actions::Actions;
use super::cell::{decoded_key, text};
use super::columns::{self, Columns, Companions, Strays};
use super::rows::{Dialect, Rows};
use super::time::Timeline;
use super::{LogError, LogOptions};

/// A row of a log that has a visible action of the alphabet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogEvent {
    /// Counted from 1 as a spreadsheet does, with the header and blank rows.
    pub row: u64,
    /// An index into the alphabet.
    pub action: usize,
    /// In the model's units, since the start.
    pub time: Time,
}

/// A row with a time, whatever its action.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LogRow {
    pub row: u64,
    /// `None` for one that is silent or skipped.
    pub action: Option<usize>,
    pub time: Time,
}

/// Reads the rows of a log (CSV, TSV, words or JSON Lines) as a timed word, in constant memory.
pub struct LogReader<R> {
    rows: Rows<R>,
    columns: Columns,
    companions: Companions,
    strays: Strays,
    timeline: Timeline,
    actions: Actions,
    /// Until the first row of data has been judged.
    options: Option<Box<LogOptions>>,
}

impl<R: Read> LogReader<R> {
    /// Reads as far as the header.
    pub fn new(source: R, alphabet: &[String], options: &LogOptions) -> Result<LogReader<R>, LogError> {
        LogReader::notifying(source, alphabet, options, &|_| {})
    }

    /// Like [`new`](Self::new). `notify` gets the warnings about a live log that cannot wait for its header.
    #[doc(hidden)]
    pub fn notifying(
        source: R,
        alphabet: &[String],
        options: &LogOptions,
        notify: &dyn Fn(String),
    ) -> Result<LogReader<R>, LogError> {
        let mut rows = Rows::new(source)?;
        let actions = Actions::new(alphabet, options.ignore_unknown);
        let columns = columns::find(&mut rows, options, &actions, notify)?;
        let strays = Strays::new(&columns, options);
        let timeline = Timeline::new(options, columns.time_column());
        let (companions, options) = (Companions::default(), Some(Box::new(options.clone())));
        Ok(LogReader { rows, columns, companions, strays, timeline, actions, options })
    }

    /// The next row with a visible action of the alphabet. Times never decrease.
    #[inline]
    pub fn next_event(&mut self) -> Result<Option<LogEvent>, LogError> {
        while let Some(LogRow { row, action, time }) = self.next_row()? {
            if let Some(action) = action {
                return Ok(Some(LogEvent { row, action, time }));
            }
        }
        Ok(None)
    }

    /// The next row with a time. It reads no further than that row's end, once that has arrived.
    #[doc(hidden)]
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<LogRow>, LogError> {
        if self.options.is_some() {
            self.judge_first_row()?;
        }
        while self.rows.advance(self.columns.dialect)? {
            let number = self.rows.number();
            if let Some(row) = self.timed_row(number).map_err(|error| error.at(number))? {
                return Ok(Some(row));
            }
        }
        self.strays.check_end(self.rows.keys()).map(|()| None)
    }

    /// The key of the row that was just read, in UTF-8. Only one without an action may have none.
    #[doc(hidden)]
    #[inline]
    pub fn key(&self, of: &LogRow) -> Result<Option<Cow<'_, [u8]>>, LogError> {
        let Some(column) = self.columns.key else { return Ok(None) };
        let row = self.rows.row(self.columns.dialect);
        let cell = row.cell(column);
        let key = match cell.iter().all(|&byte| byte.is_ascii() && byte != b'"') {
            true => Cow::Borrowed(cell),
            false => decoded_key(cell, row.doubles_quotes(column)),
        };
        match key.is_empty() {
            true if of.action.is_some() => {
                Err(self.strays.missing_key(&self.columns, column, self.rows.keys()).at(of.row))
            }
            is_empty => Ok((!is_empty).then_some(key)),
        }
    }

    /// Settles how times are read, by the first row that has one.
    #[cold]
    fn judge_first_row(&mut self) -> Result<(), LogError> {
        let Some(options) = self.options.take() else { return Ok(()) };
        let LogReader { rows, columns, companions, timeline, .. } = self;
        let dialect = columns.dialect;
        let samples = columns::samples(rows, columns)?;
        if samples.is_empty() {
            return Ok(());
        }
        *companions = Companions::new(columns, samples, &options);
        *timeline = Timeline::new(&options, companions.time_column(columns));
        rows.look_ahead(true, |rows| {
            if columns.advance_to_data(rows)?
                && companions.time(columns, rows.row(dialect)).is_ok_and(|time| timeline.preview(time))
            {
                // A day past 12 leaves no doubt. A row that cannot be read is reported in its turn.
                rows.look_ahead(!options.is_live, |rows| {
                    while !timeline.is_date_order_settled() && rows.advance(dialect) == Ok(true) {
                        let _ =
                            companions.time(columns, rows.row(dialect)).map(|time| timeline.preview(time));
                    }
                });
                if !timeline.is_date_order_settled() && options.start.is_some() {
                    companions.give_up_inferred_date();
                }
            }
            Ok(())
        })
    }

    #[inline]
    fn timed_row(&mut self, number: u64) -> Result<Option<LogRow>, LogError> {
        let columns = &self.columns;
        let row = self.rows.row(columns.dialect);
        let (mut time, action) = (row.cell(columns.time), row.cell(columns.action));
        if columns.skips(row, time, action) {
            self.companions.check_heading(columns, row, number, self.timeline.latest().is_some());
            return Ok(None);
        }
        let is_json = columns.dialect == Dialect::Json;
        self.strays.note_keys_of(row);
        // Unlike an empty row of a table, such an object may have both under other keys.
        if time.is_empty() && action.is_empty() && is_json {
            self.companions.check_heading(columns, row, number, self.timeline.latest().is_some());
            self.actions.read(action, number)?;
            return self
                .strays
                .check_object(columns, row, number, self.rows.keys(), &self.actions)
                .map(|()| None);
        }
        if row.width() != columns.width || self.companions.is_needed(row) {
            if row.width() != columns.width && !is_json {
                columns.check_odd_row(row)?;
                self.strays.check_width(columns, row, number, &self.actions)?;
            }
            self.companions.check(columns, row, number, self.rows.keys())?;
            time = self.companions.time(columns, row)?;
        }
        let time = self.timeline.read(time, number)?;
        let action = self.actions.read(action, number)?;
        if is_json && action.is_none() {
            self.strays.check_object(columns, row, number, self.rows.keys(), &self.actions)?;
        }
        Ok(Some(LogRow { row: number, action, time }))
    }

    /// Reads on after a verdict, to find what would void it: rows out of order, or a misread decimal
    /// mark. It looks only at what has arrived, or if `wait` at the whole log.
    pub fn check_rest(&mut self, wait: bool) -> Result<(), LogError> {
        if !wait {
            self.rows.stop_reading();
        }
        self.actions.ignore_unknown();
        loop {
            match self.next_event() {
                Ok(Some(_)) => {}
                Err(error) if error.retroactive => return Err(error),
                Ok(None) | Err(_) => return Ok(()),
            }
        }
    }

    /// How the log's times became the model's, as a sentence; `None` if they are the same numbers.
    pub fn time_scale(&self) -> Option<&str> {
        self.timeline.description()
    }

    /// The time of the latest event, as the log writes it.
    pub fn written_time(&self) -> String {
        text(self.rows.row(self.columns.dialect).cell(self.columns.time)).into_owned()
    }

    /// The rows skipped so far for an action outside the alphabet.
    pub fn ignored_rows(&self) -> u64 {
        self.actions.ignored()
    }

    /// The last row so far and its time, whether it was an event or was skipped.
    #[doc(hidden)]
    pub fn latest_row(&self) -> Option<(u64, Time)> {
        self.timeline.latest()
    }

    /// Sentences on the columns whose cells showed them to be part of the time.
    #[doc(hidden)]
    pub fn joined_columns(&self) -> &[String] {
        &self.companions.notes
    }

    #[doc(hidden)]
    #[inline]
    pub fn has_warnings(&self) -> bool {
        self.timeline.warning.is_some()
            || !self.companions.warnings.is_empty()
            || !self.actions.warnings.is_empty()
            || !self.strays.warnings.is_empty()
    }

    /// The doubts since the last call that were too slight to stop the reading.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let (times, actions) = (self.timeline.warning.take(), self.actions.warnings.drain(..));
        times
            .into_iter()
            .chain(self.companions.warnings.drain(..))
            .chain(actions)
            .chain(self.strays.warnings.drain(..))
            .collect()
    }
}
