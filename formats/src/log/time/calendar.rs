//! The dates and clock times of one column, which all follow the same conventions.

use super::date::{self, LogDateOrder, Reading};
use super::iso::{self, DAY};
use super::number::Fraction;
use super::spelling::{Clock, Form, Spelling, Zone};
use super::{Kind, Notation};
use crate::log::{LogError, shown, text};

pub(super) struct Calendar {
    given: Option<LogDateOrder>,
    /// The orders that fit every date so far.
    orders: Vec<LogDateOrder>,
    /// The latest date and its readings, since most rows repeat it.
    written: String,
    readings: Vec<Reading>,
    /// What `00:02` counts, once the header or an earlier time has told.
    notation: Option<Notation>,
}

impl Calendar {
    pub(super) fn new(given: Option<LogDateOrder>, notation: Option<Notation>) -> Calendar {
        let orders = given.map_or(LogDateOrder::ALL.to_vec(), |order| vec![order]);
        Calendar { given, orders, written: String::new(), readings: Vec::new(), notation }
    }

    /// Seconds since the year 0, or since 0:00:00 for a time without a date. `None` for other text.
    #[inline]
    pub(super) fn read(&mut self, cell: &[u8]) -> Result<Option<(Kind, Fraction)>, LogError> {
        // The quick reader puts the day first in `01.02.2025`.
        if self.given != Some(LogDateOrder::MonthFirst)
            && let Some(instant) = iso::read(cell)
        {
            return Ok(Some(instant));
        }
        self.read_spelled(cell)
    }

    #[inline(never)]
    fn read_spelled(&mut self, cell: &[u8]) -> Result<Option<(Kind, Fraction)>, LogError> {
        let written = text(cell);
        let mut marks = written.bytes().filter(|byte| !byte.is_ascii_digit());
        if matches!((marks.next(), marks.next()), (None | Some(b'.' | b','), None)) {
            let reads_digits = self.given == Some(LogDateOrder::YearFirst);
            return Ok(iso::compact(written.as_bytes())
                .filter(|_| reads_digits)
                .map(|time| (Kind::Local, time)));
        }
        let Some(Spelling { date, clock, zone }) = Spelling::of(&written) else {
            return Ok(iso::read(written.as_bytes()));
        };
        if date.is_empty() {
            let clock = clock.filter(|_| zone == Zone::None);
            return clock.map(|clock| Ok((Kind::Clock, self.undated(clock, cell)?))).transpose();
        }
        let Some(day) = self.day(&date, cell)? else { return Ok(iso::read(written.as_bytes())) };
        let (kind, offset) = match zone {
            Zone::None => (Kind::Local, 0),
            Zone::Offset(offset) => (Kind::Zoned, offset),
            Zone::Named(name) => {
                return Err(LogError::new(format!(
                    "{} names the zone {} but not its offset; write the offset, as in `+01:00`",
                    shown(cell),
                    shown(name.as_bytes())
                )));
            }
        };
        let time = clock.map_or(Fraction::ZERO, |clock| clock.seconds);
        let is_within_day = time.numerator / time.denominator <= DAY;
        Ok(iso::instant(day, time, offset).filter(|_| is_within_day).map(|instant| (kind, instant)))
    }

    fn undated(&mut self, Clock { seconds, form }: Clock, cell: &[u8]) -> Result<Fraction, LogError> {
        match (form, self.notation) {
            (Form::TwoParts, None) => Err(LogError::new(format!(
                "{} could be hours and minutes or minutes and seconds; write h:mm:ss, \
                 or say which in the header, as in `time (mm:ss)` or `time (hh:mm)`",
                shown(cell)
            ))),
            (Form::Minutes, Some(Notation::HoursMinutes)) => Err(LogError::new(format!(
                "{} has decimals, but the header says hours and minutes; write h:mm:ss",
                shown(cell)
            ))),
            (Form::TwoParts, Some(Notation::MinutesSeconds)) => {
                Ok(Fraction { numerator: seconds.numerator / 60, ..seconds })
            }
            (Form::Minutes, _) => {
                self.notation = Some(Notation::MinutesSeconds);
                Ok(seconds)
            }
            (Form::OfDay | Form::TwoParts | Form::Elapsed, _) => Ok(seconds),
        }
    }

    /// Drops the orders in which the cell's date does not exist. Returns whether several remain.
    pub(super) fn narrow(&mut self, cell: &[u8]) -> bool {
        if let Some(Spelling { date, .. }) = Spelling::of(&text(cell)) {
            self.learn(&date);
        }
        self.orders.len() > 1 && self.readings.iter().any(|reading| reading.order.is_some())
    }

    pub(super) fn is_order_settled(&self) -> bool {
        self.orders.len() == 1
    }

    fn learn(&mut self, date: &str) {
        if self.written != date {
            date.clone_into(&mut self.written);
            self.readings = date::readings(date, self.given);
            let fits =
                |order: &LogDateOrder| self.readings.iter().any(|reading| reading.order == Some(*order));
            if self.orders.iter().any(fits) {
                self.orders.retain(fits);
            }
        }
    }

    fn day(&mut self, date: &str, cell: &[u8]) -> Result<Option<i64>, LogError> {
        self.learn(date);
        let allowed = |reading: &&Reading| reading.order.is_none_or(|order| self.orders.contains(&order));
        let mut days = self.readings.iter().filter(allowed).map(|reading| reading.day);
        match days.next() {
            Some(day) if days.all(|other| other == day) => Ok(Some(day)),
            None if self.readings.is_empty() => Ok(None),
            Some(_) => Err(self.doubt(cell)),
            None => Err(LogError::retroactive(format!(
                "{} is no date in the order {}, which {}; write all dates alike",
                shown(cell),
                self.orders[0].name(),
                if self.given.is_some() { "--date-order gives" } else { "other rows have" }
            ))),
        }
    }

    #[cold]
    fn doubt(&self, cell: &[u8]) -> LogError {
        let part = |order: &LogDateOrder| match order {
            LogDateOrder::DayFirst => "the day",
            LogDateOrder::MonthFirst => "the month",
            LogDateOrder::YearFirst => "the year",
        };
        let parts: Vec<&str> = self.orders.iter().map(part).collect();
        let flags: Vec<String> =
            self.orders.iter().map(|order| format!("--date-order {}", order.name())).collect();
        LogError::new(format!(
            "dates like {} can have {} first; pass {}, or format the column as YYYY-MM-DD hh:mm:ss",
            shown(cell),
            parts.join(" or "),
            flags.join(" or ")
        ))
    }
}
