//! What one column looks like, by its header and its first cells.

use std::io::Read;

use super::Columns;
use super::header::Header;
use crate::log::rows::Rows;
use crate::log::time::{self, Notation, SERIAL_DATES, Shape};
use crate::log::{LogError, text};

const MAX_SAMPLED_ROWS: usize = 200;
const MAX_SAMPLED_CELLS: usize = 16;

const DATE_WORDS: [&str; 17] = [
    "date",
    "day",
    "datum",
    "tag",
    "jour",
    "fecha",
    "dia",
    "día",
    "dag",
    "dato",
    "päivä",
    "tarih",
    "дата",
    "日付",
    "日期",
    "날짜",
    "datestamp",
];
/// These name a date only above cells that look like one.
const VAGUE_DATE_NAMES: [&str; 2] = ["dt", "data"];
const CLOCK_WORDS: [&str; 16] = [
    "time",
    "timestamp",
    "clock",
    "tod",
    "zeit",
    "uhrzeit",
    "heure",
    "hora",
    "ora",
    "tijd",
    "tid",
    "aika",
    "время",
    "時刻",
    "时间",
    "시간",
];
const DURATION_WORDS: [&str; 12] = [
    "elapsed", "duration", "dauer", "durée", "uptime", "runtime", "latency", "delay", "length", "spent",
    "timeout", "lap",
];

#[derive(Clone)]
pub(in crate::log) struct Sample {
    pub(super) index: usize,
    pub(super) header: Header,
    /// The first cell, as it is written.
    pub(super) first: Vec<u8>,
    pub(super) text: String,
    pub(super) shape: Shape,
    /// Some other values from the rows that follow.
    later: Vec<String>,
    /// Whether it is blank in one of those rows.
    pub(super) has_gaps: bool,
}

/// A sample of each column, from the first row with a time or an action on; none if there is no such row.
pub(in crate::log) fn samples<R: Read>(
    rows: &mut Rows<R>,
    columns: &Columns,
) -> Result<Vec<Sample>, LogError> {
    let dialect = columns.dialect;
    rows.look_ahead(true, |rows| {
        if !columns.advance_to_data(rows)? {
            return Ok(Vec::new());
        }
        let row = rows.row(dialect);
        let sample = |index: usize| Sample::new(index, columns.header(index), row.cell(index));
        let mut samples = Vec::from_iter((0..row.width().max(columns.width)).map(sample));
        // A live log is not waited for, and a row that cannot be read is reported in its turn.
        rows.look_ahead(false, |rows| {
            for _ in 0..MAX_SAMPLED_ROWS {
                if columns.advance_to_data(rows) != Ok(true) {
                    break;
                }
                samples.iter_mut().zip(rows.row(dialect).cells()).for_each(|(sample, cell)| sample.add(cell));
            }
        });
        Ok(samples)
    })
}

impl Sample {
    pub(super) fn new(index: usize, header: Header, cell: &[u8]) -> Sample {
        let (text, shape) = (text(cell).into_owned(), Shape::of(cell));
        Sample { index, header, first: cell.to_vec(), text, shape, later: Vec::new(), has_gaps: false }
    }

    fn add(&mut self, cell: &[u8]) {
        self.has_gaps |= time::is_placeholder(cell);
        if self.later.len() < MAX_SAMPLED_CELLS && !time::is_placeholder(cell) {
            let cell = text(cell);
            if self.cells().all(|known| known != cell) {
                self.later.push(cell.into_owned());
            }
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.text).chain(&self.later).map(String::as_str)
    }

    pub(super) fn has_no_header(&self) -> bool {
        self.header.words.is_empty()
    }

    pub(super) fn speaks_of_date(&self) -> bool {
        self.header.has_any(&DATE_WORDS) && !self.speaks_of_clock()
            || VAGUE_DATE_NAMES.contains(&self.header.name.as_str())
                && (self.is_date() || self.resembles_date())
    }

    pub(super) fn speaks_of_clock(&self) -> bool {
        self.header.has_any(&CLOCK_WORDS)
    }

    pub(super) fn speaks_of_duration(&self) -> bool {
        self.header.has_any(&DURATION_WORDS) || self.counts_minutes()
    }

    pub(super) fn counts_minutes(&self) -> bool {
        self.header.notation() == Some(Notation::MinutesSeconds)
    }

    /// The header's words that tell one date or time from another, as in `End Date`.
    pub(super) fn qualifiers(&self) -> &[String] {
        let is_generic = |word: &str| DATE_WORDS.contains(&word) || CLOCK_WORDS.contains(&word);
        &self.header.words[..self.header.words.iter().position(|word| is_generic(word)).unwrap_or(0)]
    }

    /// Whether the cells are dates and no more, or dates that are all padded with midnight.
    pub(super) fn is_date(&self) -> bool {
        match self.shape {
            // Versions look like `1.2.13`.
            Shape::Date if self.text.len() < 8 && self.text.contains('.') => self.header.has_any(&DATE_WORDS),
            Shape::Date => true,
            Shape::Number => self.text.len() == 8 && time::is_compact_date(&self.text),
            Shape::Timestamp { .. } => self.cells().all(|cell| {
                time::split_midnight(cell).is_some()
                    || !matches!(Shape::of(cell.as_bytes()), Shape::Timestamp { .. })
            }),
            _ => false,
        }
    }

    fn numbers(&self) -> Vec<u128> {
        self.text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
    }

    /// Whether the cell is like `Fri`, `14/mar` or `14 mars 2025`.
    pub(super) fn resembles_date(&self) -> bool {
        let (numbers, words) = (self.numbers(), self.text.split_whitespace().count());
        let starts_with_number = self.text.starts_with(|c: char| c.is_ascii_digit());
        let has_year = match numbers[..] {
            [first, .., last] if starts_with_number || words > 1 => {
                is_year(first) && last <= 31 || first <= 31 && is_year(last)
            }
            _ => false,
        };
        self.shape == Shape::Text
            && (words <= 2 && time::has_calendar_name(&self.text) || words <= 6 && has_year)
    }

    /// Whether the cell is like `3/14`, `1.2.13` or a spreadsheet's `45730`, which are more often no dates.
    pub(super) fn may_be_date(&self) -> bool {
        match (self.shape, &self.numbers()[..]) {
            (Shape::Text, [..=31, ..=31]) => self.text.len() <= 6 && self.text.contains(['-', '.']),
            (Shape::Number, [serial]) => SERIAL_DATES.contains(serial),
            (Shape::Number, [..=31, ..=31]) => self.text.contains('/'),
            (shape, _) => matches!(shape, Shape::Date | Shape::Timestamp { .. }),
        }
    }

    /// Whether the cell can be the number of a day, a month or a year.
    pub(super) fn is_calendar_number(&self) -> bool {
        self.text
            .trim_end_matches([',', '.'])
            .parse()
            .is_ok_and(|number| (1..=31).contains(&number) || is_year(number))
    }

    /// Whether the cell is like `9h30`, `09.00.02`, `090002` or `9 AM`.
    pub(super) fn resembles_clock(&self) -> bool {
        let rest = self.text.trim_start_matches(|character: char| character.is_ascii_digit());
        let has_hour = (1..=2).contains(&(self.text.len() - rest.len()));
        let is_dotted = rest.starts_with('.') && rest.matches('.').count() == 2;
        has_hour && (rest.starts_with([':', 'h']) || is_dotted || time::meridiem(rest.trim()).is_some())
            || time::is_compact_clock(&self.text)
            || matches!(self.shape, Shape::Clock | Shape::Elapsed | Shape::Timestamp { .. })
    }
}

fn is_year(number: u128) -> bool {
    (1970..2100).contains(&number)
}
