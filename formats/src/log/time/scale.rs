//! The model's time 0 and time unit, as the options, the header and the first row settle them.

use irta_automata::Time;

use super::iso::DAY;
use super::lookalike::Lookalike;
use super::number::{Fraction, Numbers, too_many_digits};
use super::{Kind, LogUnit, Shape, Timeline};
use crate::log::{LogError, shown, text};

pub(super) struct Scale {
    pub(super) kind: Kind,
    start: Fraction,
    unit: Fraction,
    /// `None` where the start is 0 and the unit is 1.
    pub(super) description: Option<String>,
}

impl Scale {
    /// `(value - start) / unit`, reduced only where it would not fit otherwise.
    #[inline]
    pub(super) fn apply(&self, value: Fraction) -> Option<Time> {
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

impl Timeline {
    #[cold]
    pub(super) fn settle(&mut self, cell: &[u8], kind: Kind, first: Fraction) -> Result<Scale, LogError> {
        let (start, written_start) = self.start_for(cell, kind, first)?;
        let is_plainly_a_count = self.start.as_deref().and_then(Time::parse) == Some(Time::ZERO);
        if kind == Kind::Number && !is_plainly_a_count {
            self.rule_out_a_date(cell, first)?;
        }
        let (unit, written_unit) = self.unit_for(cell, kind)?;
        let is_identity = kind == Kind::Number && start.numerator == 0 && unit == Time::integer(1);
        let description =
            (!is_identity).then(|| format!("time 0 is {written_start}, and one time unit is {written_unit}"));
        Ok(Scale { kind, start, unit: Fraction::of(unit), description })
    }

    fn start_for(
        &mut self,
        cell: &[u8],
        kind: Kind,
        first: Fraction,
    ) -> Result<(Fraction, String), LogError> {
        let value = shown(cell);
        let problem = match (self.start.clone().as_deref(), kind) {
            (Some("first"), _) | (None, Kind::Local | Kind::Zoned) => {
                return Ok((first, format!("{} (the first row)", text(cell))));
            }
            (None, Kind::Number | Kind::Quantity) => return Ok((Fraction::ZERO, "0".to_owned())),
            (None, Kind::Clock) if Shape::of(cell) == Shape::Elapsed || self.column.counts_minutes() => {
                return Ok((Fraction::ZERO, "0:00:00".to_owned()));
            }
            (None, Kind::Clock) if let Some(doubt) = &self.column.unread_dates => {
                format!("{doubt}; without dates, {value} needs --start")
            }
            (None, Kind::Clock) => format!(
                "{value} could be a time of day or the time since the start; \
                 pass --start first or --start 0:00:00"
            ),
            (Some(written), _) => match self.given_start(written, kind, first)? {
                (other, _) if other != kind => {
                    format!(
                        "{value} is {}, but --start is {}; write both alike",
                        kind.described(),
                        other.described()
                    )
                }
                (_, start) if first.is_below(start) => {
                    format!(
                        "{value} is before --start {written}; start earlier, or remove the rows before it"
                    )
                }
                (_, start) => return Ok((start, written.to_owned())),
            },
        };
        Err(LogError::new(problem))
    }

    /// Reads `--start`, which may leave out the date or the unit that the first row has.
    fn given_start(
        &mut self,
        written: &str,
        kind: Kind,
        first: Fraction,
    ) -> Result<(Kind, Fraction), LogError> {
        let numbers = std::mem::replace(&mut self.numbers, Numbers::new(None, false));
        let parsed = self.parse(written.as_bytes());
        self.numbers = numbers;
        let (own_kind, start) = parsed.map_err(|error| LogError::new(format!("--start: {error}")))?;
        let completed = match (own_kind, kind) {
            (Kind::Number, Kind::Clock) => Some(start).filter(|start| start.numerator == 0),
            (Kind::Number, Kind::Quantity) => self
                .first_unit
                .as_ref()
                .and_then(|(_, unit)| start.time().checked_mul(*unit))
                .map(Fraction::of),
            (Kind::Clock, Kind::Local) => {
                let midnight = first.numerator / first.denominator / DAY * DAY;
                Some(Fraction { numerator: midnight * start.denominator + start.numerator, ..start })
            }
            _ => None,
        };
        Ok(completed.map_or((own_kind, start), |start| (kind, start)))
    }

    /// Refuses a number that is probably a date, and warns of one that may be.
    fn rule_out_a_date(&mut self, cell: &[u8], first: Fraction) -> Result<(), LogError> {
        let column = &self.column;
        let found = match column.holds_compact_clocks {
            true => Some((Lookalike::Digits("hhmmss"), true)),
            false => Lookalike::of(&text(cell), first)
                .or_else(|| Some((Lookalike::of_day(&column.first_cells, column.is_beside_dates)?, false))),
        };
        let Some((lookalike, is_likely)) = found else { return Ok(()) };
        let factor = self.unit.as_ref().filter(|unit| !unit.in_seconds).map(|unit| unit.length);
        let in_days = column.unit == Some(Time::integer(DAY));
        let is_heeded = match lookalike {
            Lookalike::SerialDate | Lookalike::DayFraction if in_days => self.unit.is_some(),
            Lookalike::SerialDate | Lookalike::DayFraction => {
                column.unit.is_some() || factor.is_some_and(|unit| unit < Time::integer(1))
            }
            Lookalike::UnixTime(_) => column.unit.is_some() || factor.is_some(),
            Lookalike::CompactDate(_) | Lookalike::Digits(_) => column.unit.is_some(),
        };
        if is_heeded {
            return Ok(());
        }
        let header_agrees = self.start.is_none()
            && match lookalike {
                Lookalike::SerialDate => column.holds_dates || column.holds_stamps,
                Lookalike::CompactDate(_) => column.holds_dates,
                _ => false,
            };
        let message = format!(
            "{} looks like {}; if it is a plain number, pass --start 0 or name its unit in the header",
            shown(cell),
            lookalike.advice()
        );
        if (is_likely || header_agrees) && factor.is_none() && !in_days {
            return Err(LogError::new(message));
        }
        self.warning = Some(format!("the times are read as plain numbers, though {message}"));
        Ok(())
    }

    /// The model's unit in the unit of the parsed values, which for all but numbers is the second.
    fn unit_for(&self, cell: &[u8], kind: Kind) -> Result<(Time, String), LogError> {
        let one = Time::integer(1);
        let (length, in_seconds, written) = match self.unit.clone() {
            Some(LogUnit { length, in_seconds, written }) => (length, in_seconds, written),
            None => (one, false, "1".to_owned()),
        };
        let too_long = || too_many_digits(written.as_bytes());
        match (kind, in_seconds) {
            (Kind::Number, true) => match (self.column.unit, &self.column.unknown_unit) {
                (Some(own), _) => Ok((length.checked_div(own).ok_or_else(too_long)?, written)),
                // `--unit 1s` means the same whether it speaks of the model or of the column.
                (None, None) if length == one => Ok((length, written)),
                (None, unknown) => Err(LogError::new(format!(
                    "{} has no unit to compare with --unit {written}{}; name one in the header, as in \
                     `time (ms)`, or give a plain number: --unit {length} if the column is in seconds",
                    shown(cell),
                    unknown.as_ref().map_or(String::new(), |name| format!(", as {name} is not a known one"))
                ))),
            },
            (Kind::Number, false) | (_, true) => Ok((length, written)),
            (_, false) => {
                let own = self.first_unit.as_ref().filter(|_| kind == Kind::Quantity);
                let (name, own) = own.map_or(("s", one), |(name, own)| (name, *own));
                Ok((length.checked_mul(own).ok_or_else(too_long)?, written + name))
            }
        }
    }
}
