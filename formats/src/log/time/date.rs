//! Dates as people write them. The calendar and its English names come from `jiff`.

use std::str::FromStr;

use jiff::civil::{Date, Weekday};
use jiff::fmt::strtime::BrokenDownTime;

/// Which of a date's numbers are the day, the month and the year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogDateOrder {
    /// `14/03/2025`
    DayFirst,
    /// `03/14/2025`
    MonthFirst,
    /// `25/03/14`. It also says that a number such as `20250314090000` is a date.
    YearFirst,
}

use LogDateOrder::{DayFirst, MonthFirst, YearFirst};

impl LogDateOrder {
    pub(super) const ALL: [LogDateOrder; 3] = [DayFirst, MonthFirst, YearFirst];

    pub(super) fn name(self) -> &'static str {
        match self {
            DayFirst => "dmy",
            MonthFirst => "mdy",
            YearFirst => "ymd",
        }
    }
}

/// Reads `dmy`, `mdy` or `ymd`.
impl FromStr for LogDateOrder {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<LogDateOrder, Self::Err> {
        let named = |order: &LogDateOrder| order.name().eq_ignore_ascii_case(name);
        LogDateOrder::ALL.into_iter().find(named).ok_or("expected dmy, mdy or ymd")
    }
}

/// A day that a text can mean.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// Since the year 0.
    pub(super) day: i64,
    /// `None` if the text can mean this day only, however the log orders other dates.
    pub(super) order: Option<LogDateOrder>,
}

/// Every day that the text can mean. Dots put the month first only if that order is `given`.
pub(super) fn readings(text: &str, given: Option<LogDateOrder>) -> Vec<Reading> {
    let (mut numbers, mut month, mut weekday) = (Vec::new(), None, None);
    let is_separator = |character: char| character.is_whitespace() || ",-/.年月日".contains(character);
    for word in text.split(is_separator).filter(|word| !matches!(*word, "" | "at" | "of")) {
        let ordinal = ["st", "nd", "rd", "th"].iter().find_map(|suffix| word.strip_suffix(suffix));
        let digits = ordinal.unwrap_or(word);
        if digits.bytes().all(|byte| byte.is_ascii_digit()) && numbers.len() < 3 {
            numbers.push(digits);
        } else if let (None, Some(named)) = (month, month_named(word)) {
            month = Some(named);
        } else if let (None, Some(named)) = (weekday, weekday_named(word)) {
            weekday = Some(named);
        } else {
            return Vec::new();
        }
    }
    let is_dotted = text.contains('.');
    let dates = match (month, &numbers[..]) {
        (Some(month), &[year, day]) if year.len() == 4 => vec![(date(year, Some(month), day), None)],
        (Some(month), &[day, year]) => vec![(date(year, Some(month), day), None)],
        (None, &[digits]) if digits.len() == 8 => {
            vec![(date(&digits[..4], small(&digits[4..6]), &digits[6..]), None)]
        }
        _ if month.is_some() || !text.contains(['-', '/', '.', '年']) => Vec::new(),
        (_, &[year, month, day]) if year.len() == 4 => vec![(date(year, small(month), day), None)],
        (_, &[day, month, year]) if is_dotted && year.len() == 4 && given != Some(MonthFirst) => {
            vec![(date(year, small(month), day), None)]
        }
        (_, &[first, second, third]) => vec![
            (date(third, small(second), first), Some(DayFirst)),
            (date(third, small(first), second).filter(|_| !is_dotted || given.is_some()), Some(MonthFirst)),
            (date(first, small(second), third), Some(YearFirst)),
        ],
        _ => Vec::new(),
    };
    let reading = |(date, order): (Option<Date>, _)| {
        let date = date.filter(|date| weekday.is_none_or(|weekday| weekday == date.weekday()))?;
        Some(Reading { day: date.duration_since(jiff::civil::date(0, 1, 1)).as_hours() / 24, order })
    };
    dates.into_iter().filter_map(reading).collect()
}

fn date(year: &str, month: Option<i8>, day: &str) -> Option<Date> {
    let year = match year.len() {
        2 => BrokenDownTime::parse("%y", year).ok()?.year()?,
        4 => year.parse().ok()?,
        _ => return None,
    };
    Date::new(year, month?, small(day)?).ok()
}

fn small(digits: &str) -> Option<i8> {
    digits.parse().ok().filter(|_| digits.len() <= 2)
}

fn month_named(word: &str) -> Option<i8> {
    let word = if word.eq_ignore_ascii_case("sept") { "sep" } else { word };
    ["%b", "%B"].iter().find_map(|format| BrokenDownTime::parse(format, word).ok()?.month())
}

fn weekday_named(word: &str) -> Option<Weekday> {
    ["%a", "%A"].iter().find_map(|format| BrokenDownTime::parse(format, word).ok()?.weekday())
}

/// Whether the text has the name of a month or a weekday.
pub(in crate::log) fn has_calendar_name(text: &str) -> bool {
    let mut words = text.split(|character: char| !character.is_alphabetic()).take(4);
    words.any(|word| month_named(word).is_some() || weekday_named(word).is_some())
}
