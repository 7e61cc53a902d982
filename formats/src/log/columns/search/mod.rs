//! Finding the dialect and the columns, below whatever titles a log starts with.

mod json;
mod words;

use std::io::Read;

use super::Columns;
use super::header::{ACTION_NAMES, Header, TIME_NAMES, choose, matching, position};
use crate::log::actions::Actions;
use crate::log::rows::{Dialect, Row, Rows};
use crate::log::time::{Shape, unit_named};
use crate::log::{LogError, LogOptions, shown, text};

const SEPARATORS: [u8; 4] = *b"\t;,|";
const MAX_ROWS_ABOVE_HEADER: u64 = 1000;

/// Leaves `rows` just before the first row of data. `notify` gets the warnings that cannot wait for that.
pub(in crate::log) fn find<R: Read>(
    rows: &mut Rows<R>,
    options: &LogOptions,
    actions: &Actions,
    notify: &dyn Fn(String),
) -> Result<Columns, LogError> {
    let mut search = Search {
        options,
        actions,
        notify,
        has_told_of_waiting: false,
        above: Vec::new(),
        closest: None,
        table_follows: None,
    };
    search.run(rows)?.ok_or_else(|| {
        let empty = LogError::new("it is empty; a log without events still has its header");
        search.closest.map_or(empty, |(_, error)| error)
    })
}

#[derive(Clone)]
struct Search<'a> {
    options: &'a LogOptions,
    actions: &'a Actions,
    notify: &'a dyn Fn(String),
    has_told_of_waiting: bool,
    /// For columns given by position: the latest row that was no data, in each dialect.
    above: Vec<(Dialect, Vec<Header>)>,
    /// Why the likeliest row is not the header.
    closest: Option<([usize; 3], LogError)>,
    /// Once that has been looked up. If so, the search is for that table alone.
    table_follows: Option<bool>,
}

type Found = Result<Option<Columns>, LogError>;

impl Search<'_> {
    fn run<R: Read>(&mut self, rows: &mut Rows<R>) -> Found {
        while rows.number() < MAX_ROWS_ABOVE_HEADER {
            let number = rows.number() + 1;
            let is_json = rows.starts_like_json()?;
            let mut likeliest = (0, SEPARATORS[0]);
            for separator in SEPARATORS {
                let dialect = Dialect::Delimited(separator);
                // A row may well be malformed under a separator that is not its own.
                let Ok(Some(row)) = rows.peek(dialect) else { continue };
                likeliest = likeliest.max((row.width(), separator));
                if !is_json
                    && let Some(columns) = self.delimited(rows, dialect).map_err(|error| error.at(number))?
                {
                    return Ok(Some(columns));
                }
            }
            // A title can look like words or JSON, so those count only if no table follows.
            if self.table_follows != Some(true)
                && (is_json || self.fits_words(rows))
                && !self.is_above_table(rows)
                && let Some(columns) = if is_json { self.json(rows).map(Some) } else { self.words(rows) }?
            {
                return Ok(Some(columns));
            }
            let dialect = Dialect::Delimited(likeliest.1);
            let own_dialect = if likeliest.0 > 1 { dialect } else { Dialect::WORDS };
            let headless = |dialect| self.headless_with_other_action(rows, dialect);
            if let Some(columns) = [own_dialect, Dialect::WORDS].into_iter().find_map(headless) {
                return columns.with_flags(self.options, |index| index).map(Some);
            }
            self.note_what_is_missing(rows, own_dialect)?;
            if !rows.advance(dialect)? {
                break;
            }
            if self.would_wait(rows)
                && !self.has_passed_only_comments()
                && let Some((_, missing)) = self.closest.clone()
            {
                self.tell_of_waiting(&missing);
            }
        }
        Ok(None)
    }

    /// Whether a live log that is monitored has no further row yet.
    fn would_wait<R: Read>(&self, rows: &Rows<R>) -> bool {
        self.options.is_monitored && self.options.is_live && rows.would_wait()
    }

    /// A monitor that still looks for its columns would seem to find nothing wrong.
    fn tell_of_waiting(&mut self, missing: &LogError) {
        if !std::mem::replace(&mut self.has_told_of_waiting, true) {
            (self.notify)(format!("the columns are not known yet, so nothing is checked: {missing}"));
        }
    }

    /// A monitored log of just times and actions may start with any action. Unlike a title, that row has its
    /// time where the next one does, or in front if no other has arrived.
    fn headless_with_other_action<R: Read>(&self, rows: &mut Rows<R>, dialect: Dialect) -> Option<Columns> {
        if !self.options.is_monitored || !self.may_lack_header() || self.table_follows == Some(true) {
            return None;
        }
        let row = rows.peek(dialect).ok()??;
        let is_time = |cell: &[u8]| Shape::of(cell).is_time();
        let is_name =
            |cell: &[u8]| cell.first().is_some_and(|first| !first.is_ascii_digit()) && !is_time(cell);
        let columns = match dialect {
            Dialect::Delimited(_) if row.width() == 2 => {
                let time = (0..2).find(|&time| is_time(row.cell(time)) && is_name(row.cell(1 - time)))?;
                Columns::new(dialect, 2, time, 1 - time, Vec::new())
            }
            Dialect::Words { .. } if !row.is_comment() => self.headless_words(row, is_name)?,
            Dialect::Delimited(_) | Dialect::Words { .. } | Dialect::Json => return None,
        };
        let is_data = rows.look_ahead(false, |rows| {
            match rows.advance(columns.dialect).and_then(|_| columns.advance_to_data(rows)) {
                Ok(true) => {
                    let next = rows.row(columns.dialect);
                    next.width() == 2 && is_time(next.cell(columns.time))
                }
                Ok(false) => columns.time == 0,
                Err(_) => false,
            }
        });
        is_data.then_some(columns)
    }

    /// Whether a table with a separator starts among the rows that have arrived.
    fn is_above_table<R: Read>(&mut self, rows: &mut Rows<R>) -> bool {
        let mut ahead = Search { table_follows: Some(true), ..self.clone() };
        let look = || matches!(rows.look_ahead(false, |rows| ahead.run(rows)), Ok(Some(_)));
        *self.table_follows.get_or_insert_with(look)
    }

    fn positions(&self) -> Option<(usize, usize)> {
        position(self.options.time_column.as_deref()).zip(position(self.options.action_column.as_deref()))
    }

    fn has_passed_only_comments(&self) -> bool {
        self.closest.as_ref().is_none_or(|(score, _)| *score == COMMENT)
    }

    /// Whether the next row may be data with just a time and an action.
    fn may_lack_header(&self) -> bool {
        let LogOptions { time_column, action_column, .. } = self.options;
        self.has_passed_only_comments() && time_column.is_none() && action_column.is_none()
    }

    /// Unless a flag says which it is, the time is not a column that another flag names.
    fn choose_time(&self, headers: &[Header]) -> Option<Result<usize, LogError>> {
        let LogOptions { time_column, date_column, ignored_columns, .. } = self.options;
        let mut free = headers.to_vec();
        for flag in date_column.iter().chain(ignored_columns).filter(|_| time_column.is_none()) {
            matching(headers, Some(flag), &[]).into_iter().for_each(|index| free[index] = Header::default());
        }
        [&free, headers]
            .into_iter()
            .find_map(|headers| choose(headers, time_column.as_deref(), TIME_NAMES, "time"))
    }

    /// The time and the action column, if the headers have both.
    fn choose_both(&self, headers: &[Header]) -> Result<Option<(usize, usize)>, LogError> {
        let time = self.choose_time(headers);
        let action = choose(headers, self.options.action_column.as_deref(), ACTION_NAMES, "action");
        let Some((time, action)) = time.zip(action) else { return Ok(None) };
        match (time?, action?) {
            (time, action) if time == action => {
                Err(LogError::new("the time and the action cannot be the same column"))
            }
            both => Ok(Some(both)),
        }
    }

    fn delimited<R: Read>(&mut self, rows: &mut Rows<R>, dialect: Dialect) -> Found {
        let row = rows.row(dialect);
        let (width, headers) = (row.width(), headers_of(row));
        let columns = match self.choose_both(&headers)? {
            Some((time, action)) if self.positions().is_none() => {
                below_header(rows, Columns::new(dialect, width, time, action, headers))?
            }
            // Positions fit any row, so the data starts where either cell looks like data.
            Some((time, action))
                if starts_like_a_time(row.cell(time)) || self.actions.knows(row.cell(action)) =>
            {
                Columns::new(dialect, width, time, action, self.take_above(dialect, width))
            }
            Some((time, _)) => {
                self.remember_above(row, dialect, time);
                return Ok(None);
            }
            None if width == 2 && self.may_lack_header() => {
                let fits = |&time: &usize| {
                    starts_like_a_time(row.cell(time)) && self.actions.knows(row.cell(1 - time))
                };
                let Some(time) = [0, 1].into_iter().find(fits) else { return Ok(None) };
                Columns::new(dialect, 2, time, 1 - time, Vec::new())
            }
            None => return Ok(None),
        };
        columns.with_flags(self.options, |index| index).map(Some)
    }

    /// Keeps a row as the header of the data that may follow, or as the units below that header.
    fn remember_above(&mut self, row: Row, dialect: Dialect, time: usize) {
        let (known, headers) = (self.above.iter().position(|(known, _)| *known == dialect), headers_of(row));
        match (known, unit_named(&text(row.cell(time)))) {
            _ if row.is_blank() || headers.len() <= time => {}
            (Some(known), Some(unit)) if self.above[known].1.len() == headers.len() => {
                self.above[known].1[time].unit = Some(unit);
            }
            (Some(known), _) => self.above[known].1 = headers,
            (None, _) => self.above.push((dialect, headers)),
        }
    }

    /// Words are counted, so a header with spaces in its names would be out of step with them.
    fn take_above(&mut self, dialect: Dialect, width: usize) -> Vec<Header> {
        let fits = |(known, headers): &(Dialect, Vec<Header>)| {
            *known == dialect && (dialect != Dialect::WORDS || headers.len() == width)
        };
        self.above.drain(..).find(fits).map_or(Vec::new(), |(_, headers)| headers)
    }

    fn note_what_is_missing<R: Read>(
        &mut self,
        rows: &mut Rows<R>,
        dialect: Dialect,
    ) -> Result<(), LogError> {
        let number = rows.number() + 1;
        let Some(row) = rows.peek(dialect)?.filter(|row| !row.is_blank()) else { return Ok(()) };
        let (found, error) = self.what_is_missing(&headers_of(row), row.cells());
        // Words are more often a title than a header.
        let score = match dialect {
            _ if row.cell(0).starts_with(b"# ") || row.is_comment() => COMMENT,
            Dialect::Delimited(_) => [found, 2, 0],
            _ => [0, 1, found],
        };
        if self.closest.as_ref().is_none_or(|(best, _)| score > *best) {
            self.closest = Some((score, error.at(number)));
        }
        Ok(())
    }

    /// How many of the two columns these headers have, and why they do not serve.
    fn what_is_missing<'c>(
        &self,
        headers: &[Header],
        cells: impl Iterator<Item = &'c [u8]>,
    ) -> (usize, LogError) {
        let roles = [
            ("time", &self.options.time_column, TIME_NAMES),
            ("action", &self.options.action_column, ACTION_NAMES),
        ];
        let (mut missing, mut flags) = (Vec::new(), Vec::new());
        for (role, flag, usual) in roles {
            if choose(headers, flag.as_deref(), usual, role).is_none() {
                missing.push(
                    flag.as_ref().map_or(format!("no {role} column"), |name| format!("no column `{name}`")),
                );
                flags.push(format!("--{role}-column"));
            }
        }
        let cells = cells.take(12).map(shown).collect::<Vec<_>>().join(", ");
        let message = match missing.len() {
            0 => format!("neither this row ({cells}) nor a later one has a time and an action there"),
            _ => format!(
                "there is {} among {cells}; give a header or a position with {}",
                missing.join(" and "),
                flags.join(" and ")
            ),
        };
        (2 - missing.len(), LogError::new(message))
    }
}

/// The score of a comment, which is the least likely header.
const COMMENT: [usize; 3] = [0; 3];

/// A header of words may be written as a comment.
fn headers_of(row: Row) -> Vec<Header> {
    row.cells().skip(usize::from(row.is_comment())).map(Header::new).collect()
}

/// Passes the header, and a row of units if one follows.
fn below_header<R: Read>(rows: &mut Rows<R>, mut columns: Columns) -> Result<Columns, LogError> {
    rows.advance(columns.dialect)?;
    let Some(row) = rows.peek(columns.dialect)? else { return Ok(columns) };
    if is_row_of_units(row, &columns) {
        let header = &mut columns.headers[columns.time];
        header.unit = unit_named(&text(row.cell(columns.time))).or(header.unit);
        rows.advance(columns.dialect)?;
    }
    Ok(columns)
}

fn is_row_of_units(row: Row, columns: &Columns) -> bool {
    let (time, action) = (row.cell(columns.time), row.cell(columns.action));
    unit_named(&text(time)).is_some() || time == b"-" && matches!(action, b"" | b"-")
}

/// A malformed time counts too, but not several words that only begin with a number.
fn starts_like_a_time(cell: &[u8]) -> bool {
    cell.first().is_some_and(u8::is_ascii_digit) && !cell.contains(&b' ') || Shape::of(cell).is_time()
}
