//! Numbers that look like dates, and so are never read as counts without a word.

use std::ops::Range;

use super::iso;
use super::number::Fraction;

/// The years 2000 to 2099, in a spreadsheet's days and in Unix time.
pub(in crate::log) const SERIAL_DATES: Range<u128> = 36_526..73_051;
const UNIX_SECONDS: Range<u128> = 946_684_800..4_102_444_800;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lookalike {
    SerialDate,
    /// Digits in this pattern, which starts with the year.
    CompactDate(&'static str),
    /// A date or a time of day in digits, in a pattern that is not read.
    Digits(&'static str),
    /// In this part of a second.
    UnixTime(&'static str),
}

impl Lookalike {
    /// What the number looks like, and whether that is likelier than a count.
    pub(super) fn of(written: &str, value: Fraction) -> Option<(Lookalike, bool)> {
        let (digits, decimals) = written.split_once(['.', ',']).unwrap_or((written, ""));
        let whole = value.numerator / value.denominator;
        if is_compact_date(digits) {
            let pattern = &"YYYYMMDDhhmmssffffff"[..digits.len().min(20)];
            return Some((Lookalike::CompactDate(pattern), digits.len() > 8));
        }
        if digits.len() == 6 && digits.starts_with('0') && whole >= 10_000 && is_compact_clock(digits) {
            return Some((Lookalike::Digits("hhmmss"), false));
        }
        if SERIAL_DATES.contains(&whole) {
            // Counters have milliseconds or microseconds, and a day's parts any number of decimals.
            return Some((Lookalike::SerialDate, decimals.len() > 3 && decimals.len() != 6));
        }
        if digits.len() == 12 && is_compact_date(&format!("20{digits}")) && whole < 4 * 10u128.pow(11) {
            return Some((Lookalike::Digits("YYMMDDhhmmss"), false));
        }
        let mut units = [(1000, "ms"), (1_000_000, "us"), (1_000_000_000, "ns")].into_iter();
        let (_, unit) = units.find(|(per_second, _)| UNIX_SECONDS.contains(&(whole / per_second)))?;
        Some((Lookalike::UnixTime(unit), false))
    }

    /// What the number may be, and how to have it read so.
    pub(super) fn advice(self) -> String {
        const FORMAT: &str = "format the column as YYYY-MM-DD hh:mm:ss";
        match self {
            Lookalike::SerialDate => {
                format!(
                    "a spreadsheet's count of days; if it is, {FORMAT} or pass --start first --unit 1/86400"
                )
            }
            Lookalike::CompactDate(pattern) => {
                format!("a date written as {pattern}; if it is, pass --date-order ymd")
            }
            Lookalike::Digits(pattern) => format!("a time written as {pattern}; if it is, {FORMAT}"),
            Lookalike::UnixTime(unit) => format!(
                "Unix time in {unit}; if it is, name the unit in the header, as in `time ({unit})`, and pass --unit"
            ),
        }
    }
}

/// `20250314` and longer, in the years that logs are from.
pub(in crate::log) fn is_compact_date(digits: &str) -> bool {
    ("1970".."2100").contains(&digits) && iso::compact(digits.as_bytes()).is_some()
}

/// `090059`, also with decimals.
pub(in crate::log) fn is_compact_clock(written: &str) -> bool {
    written.bytes().take_while(u8::is_ascii_digit).count() == 6
        && iso::read(format!("20000101T{written}").as_bytes()).is_some()
}
