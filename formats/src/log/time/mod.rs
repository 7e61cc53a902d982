//! From the times that a log writes to the model's: since the start, in its unit, never decreasing.

use irta_automata::Time;

use super::calendar::{self, Kind};
use super::header::Columns;
use super::number::{Fraction, Numbers, too_many_digits};
use super::{LogError, LogOptions, LogUnit, shown, text};

/// The days that spreadsheets give the years 2000 to 2099.
const SERIAL_DATES: std::ops::Range<u128> = 36_526..73_051;

pub(super) struct Timeline {
    numbers: Numbers,
    unit: Option<LogUnit>,
    start: Option<String>,
    column_unit: Option<Time>,
    holds_dates: bool,
    /// Settled by the first row.
    scale: Option<Scale>,
    latest: Fraction,
    latest_row: u64,
}

struct Scale {
    kind: Kind,
    start: Fraction,
    unit: Fraction,
    /// `None` where the start is 0 and the unit is 1.
    description: Option<String>,
}

impl Timeline {
    pub(super) fn new(options: &LogOptions, columns: &Columns) -> Timeline {
        Timeline {
            numbers: Numbers::new(options.decimal_comma, columns.separator),
            unit: options.unit.clone(),
            start: options.start.clone(),
            column_unit: columns.time_unit,
            holds_dates: columns.holds_dates,
            scale: None,
            latest: Fraction::ZERO,
            latest_row: 0,
        }
    }

    pub(super) fn description(&self) -> Option<&str> {
        self.scale.as_ref()?.description.as_deref()
    }

    #[inline]
    pub(super) fn read(&mut self, cell: &[u8], row: u64) -> Result<Time, LogError> {
        let expects_number = self.scale.as_ref().is_some_and(|scale| scale.kind == Kind::Number);
        let (kind, value) = parse(cell, &mut self.numbers, expects_number)?;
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
            return Err(LogError::retroactive(format!(
                "the time decreases: {} is earlier than the time in row {}; sort the log by time, oldest first",
                shown(cell),
                self.latest_row
            )));
        }
        (self.latest, self.latest_row) = (value, row);
        scale.apply(value).ok_or_else(|| too_many_digits(cell))
    }

    #[cold]
    fn settle(&self, cell: &[u8], kind: Kind, first: Fraction) -> Result<Scale, LogError> {
        let (start, written_start) = self.start_for(cell, kind, first)?;
        let (unit, written_unit) = self.unit_for(cell, kind)?;
        let is_identity = kind == Kind::Number && start.numerator == 0 && unit == Time::integer(1);
        let description =
            (!is_identity).then(|| format!("time 0 is {written_start}, and one time unit is {written_unit}"));
        Ok(Scale { kind, start, unit: Fraction::of(unit), description })
    }

    fn start_for(&self, cell: &[u8], kind: Kind, first: Fraction) -> Result<(Fraction, String), LogError> {
        let value = shown(cell);
        let problem = match (self.start.as_deref(), kind) {
            (Some("first"), _) | (None, Kind::Local | Kind::Zoned) => {
                return Ok((first, format!("{} (the first row)", text(cell))));
            }
            (None, Kind::TimeOfDay) => format!(
                "{value} could be a time of day or the time since the start; \
                 pass --start first or --start 0:00:00"
            ),
            (None, Kind::Number) if self.looks_like_serial_date(first) => format!(
                "{value} looks like a spreadsheet's count of days; format the column as \
                 YYYY-MM-DD hh:mm:ss, or pass --start 0 if it is a plain number"
            ),
            (None, Kind::Number) => return Ok((Fraction::ZERO, "0".to_owned())),
            (Some(written), _) => match parse(written.as_bytes(), &mut Numbers::new(None, b','), false) {
                Err(error) => return Err(LogError::new(format!("--start: {error}"))),
                Ok((other, _)) if other != kind => {
                    format!(
                        "{value} is {}, but --start is {}; write both alike",
                        kind.described(),
                        other.described()
                    )
                }
                Ok((_, start)) if first.is_below(start) => {
                    format!(
                        "{value} is before --start {written}; start earlier, or remove the rows before it"
                    )
                }
                Ok((_, start)) => return Ok((start, written.to_owned())),
            },
        };
        Err(LogError::new(problem))
    }

    fn looks_like_serial_date(&self, first: Fraction) -> bool {
        let expects_dates = self.holds_dates || first.denominator > 1_000_000;
        expects_dates
            && self.column_unit.is_none()
            && SERIAL_DATES.contains(&(first.numerator / first.denominator))
    }

    /// The model's unit in the unit of the parsed values, which for dates is the second.
    fn unit_for(&self, cell: &[u8], kind: Kind) -> Result<(Time, String), LogError> {
        let one = Time::integer(1);
        let Some(LogUnit { length, in_seconds, written }) = self.unit.clone() else {
            return Ok((one, if kind == Kind::Number { "1" } else { "1s" }.to_owned()));
        };
        match (kind, in_seconds, self.column_unit) {
            (Kind::Number, true, Some(column_unit)) => Ok((
                length.checked_div(column_unit).ok_or_else(|| too_many_digits(written.as_bytes()))?,
                written,
            )),
            // `--unit 1s` means the same whether it speaks of the model or of the column.
            (Kind::Number, true, None) if length != one => Err(LogError::new(format!(
                "{} has no unit to compare with --unit {written}; name one in the header, as in `time (ms)`, \
                 or give a plain number: --unit {length} if the column is in seconds",
                shown(cell)
            ))),
            (Kind::Number, ..) | (_, true, _) => Ok((length, written)),
            (_, false, _) => Ok((length, written + "s")),
        }
    }
}

impl Scale {
    /// `(value - start) / unit`, reduced only where it would not fit otherwise.
    #[inline]
    fn apply(&self, value: Fraction) -> Option<Time> {
        if self.description.is_none() {
            return Some(value.time());
        }
        let (start, unit) = (self.start, self.unit);
        let unreduced = || {
            let (since, denominator) = if value.denominator == start.denominator {
                (value.numerator - start.numerator, value.denominator)
            } else {
                let (later, earlier) = (
                    value.numerator.checked_mul(start.denominator)?,
                    start.numerator.checked_mul(value.denominator)?,
                );
                (later - earlier, value.denominator.checked_mul(start.denominator)?)
            };
            Time::fraction(since.checked_mul(unit.denominator)?, denominator.checked_mul(unit.numerator)?)
        };
        unreduced().or_else(|| value.time().checked_sub(start.time())?.checked_div(unit.time()))
    }
}

/// No cell is both a number and a date, so `expects_number` only says which to try first.
#[inline]
fn parse(cell: &[u8], numbers: &mut Numbers, expects_number: bool) -> Result<(Kind, Fraction), LogError> {
    if !expects_number && let Some(instant) = calendar::read(cell) {
        return Ok(instant);
    }
    match numbers.read(cell)? {
        Some(number) => Ok((Kind::Number, number)),
        None => calendar::read(text(cell).as_bytes()).ok_or_else(|| not_a_time(cell)),
    }
}

#[cold]
fn not_a_time(cell: &[u8]) -> LogError {
    let value = shown(cell);
    let parts: Vec<&[u8]> = cell.split(|byte| b"/-".contains(byte)).collect();
    let is_short_number = |part: &[u8]| (1..=2).contains(&part.len()) && part.iter().all(u8::is_ascii_digit);
    LogError::new(match parts[..] {
        [[]] => "the time is missing; fill it in or remove the row".to_owned(),
        [first, second, _, ..] if is_short_number(first) && is_short_number(second) => format!(
            "dates like {value} can have the day or the month first; format the column as YYYY-MM-DD hh:mm:ss"
        ),
        _ => format!(
            "{value} is not a time; write a number such as 12.5, or ISO 8601 such as 2024-01-31T09:30:00Z"
        ),
    })
}
