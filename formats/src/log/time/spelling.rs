//! Taking a written time apart: its date, its clock and its zone.

use std::borrow::Cow;

use super::iso::{self, DAY, MAX_DECIMALS};
use super::number::{Fraction, POWERS_OF_TEN};

const ZONE_NAMES: [&str; 32] = [
    "UTC", "GMT", "WET", "WEST", "BST", "IST", "CET", "CEST", "MEZ", "MESZ", "EET", "EEST", "MSK", "HKT",
    "SGT", "JST", "KST", "AEST", "AEDT", "NZST", "NZDT", "BRT", "AST", "ADT", "EST", "EDT", "CST", "CDT",
    "MST", "MDT", "PST", "PDT",
];

pub(super) struct Spelling<'a> {
    /// Whatever stands before the clock, with a year that follows it.
    pub(super) date: Cow<'a, str>,
    pub(super) clock: Option<Clock>,
    pub(super) zone: Zone<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub(super) seconds: Fraction,
    pub(super) form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// `9:00:02`, `9:00 AM`
    OfDay,
    /// `9:00`, taken as hours and minutes.
    TwoParts,
    /// `00:02.2`
    Minutes,
    /// `24:00:01`, `0 days 00:00:02`
    Elapsed,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Zone<'a> {
    None,
    /// In seconds ahead of UTC.
    Offset(i64),
    /// A name alone does not tell the offset.
    Named(&'a str),
}

impl<'a> Spelling<'a> {
    /// `None` if there is a clock, but it or what follows it is malformed. The date is not examined.
    pub(super) fn of(text: &'a str) -> Option<Spelling<'a>> {
        let Some(start) = clock_start(text) else {
            return Some(Spelling { date: text.into(), clock: None, zone: Zone::None });
        };
        let (before, mut rest) = text.split_at(start);
        let mut clock = clock(&mut rest)?;
        let date = before.strip_suffix(['T', 't', '_', ':']).unwrap_or(before).trim_end();
        if let Some(days) = elapsed_days(date) {
            clock.seconds.numerator =
                days.checked_mul(DAY * clock.seconds.denominator)?.checked_add(clock.seconds.numerator)?;
            let is_whole = rest.is_empty() && !matches!(clock.form, Form::TwoParts | Form::Minutes);
            let clock = Some(Clock { form: Form::Elapsed, ..clock });
            return is_whole.then_some(Spelling { date: "".into(), clock, zone: Zone::None });
        }
        // `date` and C's `ctime` end with the year.
        let (rest, date) = match split_year(rest) {
            Some((rest, year)) => (rest, format!("{date} {year}").into()),
            None => (rest, Cow::from(date)),
        };
        let needs_time_of_day = !date.is_empty() || !rest.is_empty();
        let is_valid = !needs_time_of_day || matches!(clock.form, Form::OfDay | Form::TwoParts);
        is_valid.then_some(Spelling { date, clock: Some(clock), zone: zone(rest)? })
    }
}

/// The date and the UTC offset, if any, of a timestamp at midnight: many exports write a mere date so.
pub(in crate::log) fn split_midnight(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let Some(start) = clock_start(text) else {
        let (date, rest) = text.split_once("T000000")?;
        return Some((date.into(), rest.trim_start_matches(['.', '0'])))
            .filter(|(_, rest)| zone(rest).is_some());
    };
    let spelling = Spelling::of(text).filter(|spelling| !spelling.date.is_empty())?;
    let mut rest = &text[start..];
    clock(&mut rest).filter(|clock| clock.seconds.numerator == 0)?;
    let offset = if matches!(spelling.zone, Zone::Offset(_)) { rest.trim_start() } else { "" };
    // The year of `ctime` has moved to the date.
    Some((spelling.date, split_year(offset).map_or(offset, |(offset, _)| offset)))
}

fn split_year(text: &str) -> Option<(&str, &str)> {
    text.rsplit_once(' ').filter(|(_, year)| year.len() == 4 && number(year).is_some())
}

/// Where the first digits before a colon start, other than the year of `14/Mar/2025:09:00:02`.
pub(in crate::log) fn clock_start(text: &str) -> Option<usize> {
    text.match_indices(':').find_map(|(colon, _)| {
        let before = text[..colon].trim_end_matches(|character: char| character.is_ascii_digit());
        (before.len() < colon && !before.ends_with('/')).then_some(before.len())
    })
}

fn number(digits: &str) -> Option<u128> {
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

fn digits<'a>(rest: &mut &'a str) -> &'a str {
    let digits;
    (digits, *rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    digits
}

fn clock(rest: &mut &str) -> Option<Clock> {
    let first = number(digits(rest)).filter(|&first| first < 1_000_000)?;
    let (mut whole, mut parts) = (first, 1);
    while let Some(after) = rest.strip_prefix(':').filter(|_| parts < 3) {
        *rest = after;
        let part =
            Some(digits(rest)).filter(|part| part.len() == 2).and_then(number).filter(|&part| part < 60)?;
        (whole, parts) = (whole * 60 + part, parts + 1);
    }
    let mut decimals = "";
    if let Some(after) = rest.strip_prefix(['.', ',']) {
        *rest = after;
        decimals = Some(digits(rest)).filter(|digits| (1..=MAX_DECIMALS).contains(&digits.len()))?;
    }
    let mut form = match parts {
        2 if decimals.is_empty() => Form::TwoParts,
        2 => Form::Minutes,
        _ if whole > DAY => Form::Elapsed,
        _ => Form::OfDay,
    };
    whole *= if form == Form::TwoParts { 60 } else { 1 };
    let trimmed = rest.trim_start();
    let (word, after) = trimmed.split_at(trimmed.find(' ').unwrap_or(trimmed.len()));
    if let Some(is_afternoon) = meridiem(word) {
        if form == Form::Minutes || first > if is_afternoon { 23 } else { 12 } {
            return None;
        }
        whole = whole % (DAY / 2) + if is_afternoon { DAY / 2 } else { 0 };
        (form, *rest) = (Form::OfDay, after);
    }
    let denominator = POWERS_OF_TEN[decimals.len()];
    let numerator = whole * denominator + number(decimals).unwrap_or(0);
    Some(Clock { seconds: Fraction { numerator, denominator }, form })
}

/// Whether the word is PM, if it is that or AM.
pub(in crate::log) fn meridiem(word: &str) -> Option<bool> {
    let is_any = |spellings: [&str; 2]| spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling));
    is_any(["pm", "p.m."]).then_some(true).or(is_any(["am", "a.m."]).then_some(false))
}

/// The `0 days` of pandas, and the `1 day,` of Python.
fn elapsed_days(text: &str) -> Option<u128> {
    let (count, unit) = text.trim_end_matches(',').split_once(' ')?;
    matches!(unit, "day" | "days").then(|| number(count))?
}

/// An offset, a name, or an offset and then its name: `+0000 UTC`, `+01:00[Europe/Paris]`.
fn zone(text: &str) -> Option<Zone<'_>> {
    // Go appends its monotonic clock.
    let text = text.split_once(" m=").map_or(text, |(text, _)| text).trim();
    let signed = ["UTC", "GMT"]
        .iter()
        .find_map(|name| text.strip_prefix(name))
        .filter(|rest| rest.starts_with(['+', '-']));
    let signed = signed.unwrap_or(text);
    let (offset, name) = signed.split_at(signed.find([' ', '[']).unwrap_or(signed.len()));
    let Some(offset) = iso::offset(offset.as_bytes()) else {
        return match text {
            "" => Some(Zone::None),
            _ => is_zone_name(text).then_some(Zone::Named(text)),
        };
    };
    let name = name.trim_start();
    let agrees = match iso::offset(name.as_bytes()) {
        Some(again) => again == offset,
        None if name.starts_with(['[', '(']) => name.ends_with([']', ')']),
        None => name.len() <= 5 && name.bytes().all(|byte| byte.is_ascii_uppercase()),
    };
    agrees.then_some(Zone::Offset(offset))
}

pub(in crate::log) fn is_zone_name(text: &str) -> bool {
    const AREAS: [&str; 7] = ["Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Pacific"];
    let name = text.trim_matches(['[', ']']);
    ZONE_NAMES.contains(&name) || name.split_once('/').is_some_and(|(area, _)| AREAS.contains(&area))
}
