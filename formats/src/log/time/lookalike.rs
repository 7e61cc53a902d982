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
    /// A spreadsheet's time of day.
    DayFraction,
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
        let digits = whole_digits(written);
        let whole = value.numerator / value.denominator;
        if is_compact_date(digits) {
            let pattern = &"YYYYMMDDhhmmssffffff"[..digits.len().min(20)];
            return Some((Lookalike::CompactDate(pattern), digits.len() > 8));
        }
        if SERIAL_DATES.contains(&whole) && !digits.starts_with('0') {
            // Counters seldom go beyond microseconds, and a day's parts have any number of decimals.
            return Some((Lookalike::SerialDate, written.len() - digits.len() > ".000000".len()));
        }
        if digits.len() == 10 && is_compact_date(&format!("{digits}00")) {
            return Some((Lookalike::Digits("YYYYMMDDhh"), false));
        }
        if digits.len() == 8 && digits.is_ascii() {
            let (first, second, year) = (&digits[..2], &digits[2..4], &digits[4..]);
            let orders = [("DDMMYYYY", [year, second, first]), ("MMDDYYYY", [year, first, second])];
            if let Some((pattern, _)) = orders.iter().find(|(_, parts)| is_compact_date(&parts.concat())) {
                return Some((Lookalike::Digits(pattern), false));
            }
        }
        if digits.len() == 12 && is_compact_date(&format!("20{digits}")) && whole < 4 * 10u128.pow(11) {
            return Some((Lookalike::Digits("YYMMDDhhmmss"), false));
        }
        let mut units = [(1000, "ms"), (1_000_000, "us"), (1_000_000_000, "ns")].into_iter();
        let (_, unit) = units.find(|(per_second, _)| UNIX_SECONDS.contains(&(whole / per_second)))?;
        Some((Lookalike::UnixTime(unit), false))
    }

    /// The time of day that a column may hold, if all these cells from its start fit one.
    pub(super) fn of_day(cells: &[String], is_beside_dates: bool) -> Option<Lookalike> {
        let first = whole_digits(cells.first()?);
        let all = |fits: &dyn Fn(&str) -> bool| cells.iter().all(|cell| fits(cell));
        let fit_clock = |length: usize, seconds: &str| {
            all(&|cell| {
                let digits = whole_digits(cell);
                (length - 1..=length).contains(&digits.len())
                    && is_compact_clock(&format!("{digits:0>length$}{seconds}"))
            })
        };
        // Padded counters start with more zeros, and round numbers fit by chance.
        let has_padded_hour = first.starts_with('0') && !first.starts_with("00");
        let is_round = all(&|cell| cell.ends_with("00"));
        if fit_clock(6, "") && !first.starts_with("00") && (has_padded_hour || is_beside_dates || !is_round) {
            Some(Lookalike::Digits("hhmmss"))
        } else if fit_clock(4, "00") && (is_beside_dates || first.len() == 4 && has_padded_hour) {
            Some(Lookalike::Digits("hhmm"))
        } else {
            let is_fraction = all(&|cell| whole_digits(cell) == "0") && !all(&|cell| cell == "0");
            (is_beside_dates && is_fraction).then_some(Lookalike::DayFraction)
        }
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
            Lookalike::DayFraction => {
                "a fraction of a day; if it is, format the column as hh:mm:ss or pass --start first --unit 1/86400".to_owned()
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

fn whole_digits(written: &str) -> &str {
    written.split_once(['.', ',']).map_or(written, |(digits, _)| digits)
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
