//! ISO 8601 dates and times, as exact seconds. This is the hot path, and allocates nothing.

use super::Kind;
use super::number::{Fraction, POWERS_OF_TEN};

/// With the seconds since the year 0, this many decimals still fit.
pub(super) const MAX_DECIMALS: usize = 26;

pub(super) const DAY: u128 = 86_400;

fn is_time_of_day(cell: &[u8]) -> bool {
    cell.iter().take(3).any(|&byte| byte == b':')
}

/// Seconds since the year 0, or since midnight for a time without a date.
#[inline]
pub(super) fn read(cell: &[u8]) -> Option<(Kind, Fraction)> {
    let mut rest = Cursor(cell);
    if is_time_of_day(cell) {
        // Two parts could be hours and minutes as well as minutes and seconds.
        let has_seconds = cell.iter().filter(|&&byte| byte == b':').count() == 2;
        let time = rest.time_of_day().filter(|_| has_seconds && rest.0.is_empty())?;
        return Some((Kind::Clock, time));
    }
    let days = rest.date()?;
    let time = if rest.take(b"Tt ").is_some() { rest.time_of_day()? } else { Fraction::ZERO };
    let (kind, offset) = if rest.0.is_empty() { (Kind::Local, 0) } else { (Kind::Zoned, rest.offset()?) };
    Some((kind, instant(days, time, offset).filter(|_| rest.0.is_empty())?))
}

/// `time` is within the day, and `offset` in seconds ahead of UTC.
#[inline]
pub(super) fn instant(days: i64, time: Fraction, offset: i64) -> Option<Fraction> {
    let midnight = u128::try_from(days * 86_400 - offset).ok()?;
    Some(Fraction { numerator: midnight * time.denominator + time.numerator, ..time })
}

/// `20250314`, `202503140900` or `20250314090002`. Decimals may follow the seconds, with no mark too.
pub(super) fn compact(cell: &[u8]) -> Option<Fraction> {
    let (date, time) = cell.split_at_checked(8)?;
    let parts: [&[u8]; 5] = match time.len() {
        0 => [date, b"T0000", b"", b"", b""],
        9 | 12 | 15 if time[6].is_ascii_digit() => [date, b"T", &time[..6], b".", &time[6..]],
        4 | 6 => [date, b"T", time, b"", b""],
        _ if matches!(time.get(6), Some(b'.' | b',')) => [date, b"T", time, b"", b""],
        _ => return None,
    };
    read(&parts.concat()).map(|(_, time)| time)
}

/// A whole text such as `Z` or `+01:00`, as seconds ahead of UTC.
pub(in crate::log) fn offset(text: &[u8]) -> Option<i64> {
    let mut rest = Cursor(text);
    rest.offset().filter(|_| rest.0.is_empty())
}

struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    #[inline]
    fn take(&mut self, any_of: &[u8]) -> Option<u8> {
        let (&first, rest) =
            self.0.split_first().filter(|(first, _)| any_of.iter().any(|byte| byte == *first))?;
        self.0 = rest;
        Some(first)
    }

    #[inline]
    fn digits(&mut self, count: usize) -> Option<i64> {
        let (digits, rest) = self.0.split_at_checked(count)?;
        let value = digits
            .iter()
            .try_fold(0, |value, byte| byte.is_ascii_digit().then(|| value * 10 + i64::from(byte - b'0')))?;
        self.0 = rest;
        Some(value)
    }

    #[inline]
    fn one_or_two_digits(&mut self) -> Option<i64> {
        self.digits(2).or_else(|| self.digits(1))
    }

    /// `2024-01-31`, `2024/1/31`, `20240131T…` or `31.01.2024`, as days since the year 0.
    #[inline]
    fn date(&mut self) -> Option<i64> {
        let (year, month, day) = match self.digits(4) {
            Some(year) => match self.take(b"-/") {
                Some(dash) => {
                    (year, self.one_or_two_digits()?, self.take(&[dash]).and(self.one_or_two_digits())?)
                }
                None => {
                    (year, self.digits(2)?, self.digits(2).filter(|_| matches!(self.0, [b'T' | b' ', ..]))?)
                }
            },
            None => {
                let (day, month) =
                    (self.one_or_two_digits()?, self.take(b".").and(self.one_or_two_digits())?);
                (self.take(b".").and(self.digits(4))?, month, day)
            }
        };
        const DAYS_BEFORE: [i64; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days_before = |month: i64| {
            Some(DAYS_BEFORE.get(usize::try_from(month - 1).ok()?)? + i64::from(is_leap && month > 2))
        };
        let in_year = days_before(month)? + day - 1;
        let leap_years_before = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
        (day > 0 && in_year < days_before(month + 1)?).then_some(year * 365 + leap_years_before + in_year)
    }

    /// `9:30`, `09:30:15.25` or `093015`.
    #[inline]
    fn time_of_day(&mut self) -> Option<Fraction> {
        let hour = self.one_or_two_digits()?;
        let colon = self.take(b":").is_some();
        let minute = self.digits(2)?;
        let second = if colon { self.take(b":").map(|_| self.digits(2)) } else { self.digits(2).map(Some) };
        let (has_seconds, second) = (second.is_some(), second.unwrap_or(Some(0))?);
        let whole = hour * 3600 + minute * 60 + second;
        if minute > 59 || second > 59 || whole > 86_400 {
            return None;
        }
        let (mut numerator, mut decimals) = (whole as u128, 0);
        if has_seconds && self.take(b".,").is_some() {
            while let Some(digit) = self.digits(1).filter(|_| decimals <= MAX_DECIMALS) {
                numerator = numerator * 10 + digit as u128;
                decimals += 1;
            }
        }
        (decimals <= MAX_DECIMALS).then(|| Fraction { numerator, denominator: POWERS_OF_TEN[decimals] })
    }

    /// `Z`, `UTC`, `+01:00`, `-0500` or `+01`, as seconds ahead of UTC.
    #[inline]
    fn offset(&mut self) -> Option<i64> {
        self.take(b" ");
        if let b"Z" | b"z" | b"UTC" | b"GMT" = self.0 {
            self.0 = &[];
            return Some(0);
        }
        let sign = if self.take(b"+-")? == b'-' { -1 } else { 1 };
        let hours = self.digits(2)?;
        let minutes = if self.take(b":").is_some() || !self.0.is_empty() { self.digits(2)? } else { 0 };
        (hours < 24 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
    }
}
