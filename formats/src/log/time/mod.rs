//! From the times that a log writes to the model's: since the start, in its unit, never decreasing.

mod calendar;
mod date;
mod iso;
mod lookalike;
mod number;
mod scale;
mod shape;
mod spelling;
mod unit;

use irta_automata::Time;

use super::{LogError, LogOptions, shown, text};
use calendar::Calendar;
pub use date::LogDateOrder;
pub(super) use date::has_calendar_name;
pub(super) use iso::offset;
pub(super) use lookalike::{SERIAL_DATES, is_compact_clock, is_compact_date};
use number::{Fraction, Numbers, too_many_digits};
use scale::Scale;
pub(super) use shape::{Shape, is_placeholder};
pub(super) use spelling::{clock_start, is_zone_name, meridiem, split_midnight};
pub use unit::LogUnit;
pub(super) use unit::{length_named, seconds_in, unit_named};

/// Times of different kinds cannot be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Number,
    Quantity,
    Clock,
    Local,
    Zoned,
}

impl Kind {
    fn described(self) -> &'static str {
        match self {
            Kind::Number => "a plain number",
            Kind::Quantity => "a number with a unit",
            Kind::Clock => "a time without a date",
            Kind::Local => "a date without a UTC offset",
            Kind::Zoned => "a date with a UTC offset",
        }
    }
}

/// What a time with one colon counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    HoursMinutes,
    MinutesSeconds,
}

/// What the rest of the table says about the time column.
#[derive(Default)]
pub(super) struct TimeColumn {
    /// In seconds.
    pub(super) unit: Option<Time>,
    /// What the header has in place of a known unit, ready to be shown.
    pub(super) unknown_unit: Option<String>,
    pub(super) notation: Option<Notation>,
    pub(super) holds_dates: bool,
    pub(super) holds_stamps: bool,
    /// Whether its numbers are probably `hhmmss`.
    pub(super) holds_compact_clocks: bool,
    /// Some different values from its first rows.
    pub(super) first_cells: Vec<String>,
    pub(super) is_beside_dates: bool,
    /// A sentence on another column that seems to hold its dates.
    pub(super) unread_dates: Option<String>,
    pub(super) usually_has_decimal_comma: bool,
}

impl TimeColumn {
    fn counts_minutes(&self) -> bool {
        self.notation == Some(Notation::MinutesSeconds)
    }
}

pub(super) struct Timeline {
    numbers: Numbers,
    calendar: Calendar,
    unit: Option<LogUnit>,
    start: Option<String>,
    column: TimeColumn,
    /// The name and the seconds of the first unit that was written beside a number.
    first_unit: Option<(String, Time)>,
    /// Settled by the first row.
    scale: Option<Scale>,
    latest: Fraction,
    latest_row: u64,
    pub(super) warning: Option<String>,
}

impl Timeline {
    pub(super) fn new(options: &LogOptions, column: TimeColumn) -> Timeline {
        let mut calendar = Calendar::new(options.date_order, column.notation);
        if let Some(start) = &options.start {
            calendar.narrow(start.as_bytes());
        }
        Timeline {
            numbers: Numbers::new(options.decimal_comma, column.usually_has_decimal_comma),
            calendar,
            unit: options.unit.clone(),
            start: options.start.clone(),
            column,
            first_unit: None,
            scale: None,
            latest: Fraction::ZERO,
            latest_row: 0,
            warning: None,
        }
    }

    pub(super) fn description(&self) -> Option<&str> {
        self.scale.as_ref()?.description.as_deref()
    }

    /// The last row that was read, and its time.
    pub(super) fn latest(&self) -> Option<(u64, Time)> {
        Some((self.latest_row, self.scale.as_ref()?.apply(self.latest)?))
    }

    /// Learns from a date that will be read later. Returns whether its order is still open.
    pub(super) fn preview(&mut self, cell: &[u8]) -> bool {
        self.calendar.narrow(cell)
    }

    pub(super) fn is_date_order_settled(&self) -> bool {
        self.calendar.is_order_settled()
    }

    #[inline]
    pub(super) fn read(&mut self, cell: &[u8], row: u64) -> Result<Time, LogError> {
        let (kind, value) = self.parse(cell)?;
        let scale = match &mut self.scale {
            Some(scale) => scale,
            None => {
                let scale = self.settle(cell, kind, value)?;
                self.scale.insert(scale)
            }
        };
        if kind != scale.kind {
            let (this, others) = (kind.described(), scale.kind.described());
            let message =
                format!("{} is {this}, but the first time is {others}; write all alike", shown(cell));
            return Err(LogError::new(message));
        }
        if value.is_below(self.latest) {
            return Err(decrease(cell, kind, self.latest_row));
        }
        (self.latest, self.latest_row) = (value, row);
        scale.apply(value).ok_or_else(|| too_many_digits(cell))
    }

    /// Tries first what the first row was.
    #[inline]
    fn parse(&mut self, cell: &[u8]) -> Result<(Kind, Fraction), LogError> {
        let expected = match self.scale.as_ref().map(|scale| scale.kind) {
            Some(Kind::Number) => self.numbers.read(cell)?.map(|number| (Kind::Number, number)),
            Some(Kind::Quantity) => self.quantity(cell)?,
            Some(Kind::Clock | Kind::Local | Kind::Zoned) => self.calendar.read(cell)?,
            None => None,
        };
        match expected {
            Some(time) => Ok(time),
            None => self.parse_any(cell),
        }
    }

    #[cold]
    fn parse_any(&mut self, cell: &[u8]) -> Result<(Kind, Fraction), LogError> {
        if let Some(instant) = self.calendar.read(cell)? {
            return Ok(instant);
        }
        match self.numbers.read(cell)? {
            Some(number) => Ok((Kind::Number, number)),
            None => self.quantity(cell)?.ok_or_else(|| not_a_time(cell)),
        }
    }

    /// A number with a unit, in seconds.
    #[inline(never)]
    fn quantity(&mut self, cell: &[u8]) -> Result<Option<(Kind, Fraction)>, LogError> {
        let written = text(cell);
        let Some((count, (name, unit))) = unit::split_quantity(&written) else { return Ok(None) };
        let Some(count) = self.numbers.read(count.as_bytes())? else { return Ok(None) };
        let (first_name, first) = self.first_unit.get_or_insert_with(|| (name.to_owned(), unit));
        if unit != *first && !self.unit.as_ref().is_some_and(|unit| unit.in_seconds) {
            return Err(LogError::retroactive(format!(
                "{} is not in `{first_name}` as the first time is; give the model's time unit, as in --unit 1s",
                shown(cell)
            )));
        }
        let seconds = count.time().checked_mul(unit).ok_or_else(|| too_many_digits(cell))?;
        Ok(Some((Kind::Quantity, Fraction::of(seconds))))
    }
}

#[cold]
fn decrease(cell: &[u8], kind: Kind, latest_row: u64) -> LogError {
    let hint = if kind == Kind::Clock { ", or give it dates if it passes midnight" } else { "" };
    LogError::retroactive(format!(
        "the time decreases: {} is earlier than the time in row {latest_row}; sort the log by time, oldest first{hint}",
        shown(cell)
    ))
}

#[cold]
fn not_a_time(cell: &[u8]) -> LogError {
    let written = text(cell);
    let lacks_year = clock_start(&written)
        .is_some_and(|clock| !date::readings(&format!("{} 2000", &written[..clock]), None).is_empty());
    LogError::new(match &*written {
        "" => "the time is missing; fill it in or remove the row".to_owned(),
        _ if lacks_year => format!("{} has no year; write it as in 2024-01-31 09:30:00", shown(cell)),
        _ => format!(
            "{} is not a time; write a number such as 12.5, or ISO 8601 such as 2024-01-31T09:30:00Z",
            shown(cell)
        ),
    })
}
