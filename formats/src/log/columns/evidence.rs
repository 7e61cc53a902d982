//! Whether another column may hold a part of the time that the time column lacks.

use irta_automata::Time;

use super::header::Header;
use crate::log::text;
use crate::log::time::{self, Notation, SERIAL_DATES, Shape};

const DATE_WORDS: [&str; 9] = ["date", "day", "datum", "tag", "jour", "fecha", "dia", "día", "dag"];
const CALENDAR_WORDS: [&str; 8] = ["month", "year", "week", "weekday", "dow", "doy", "monat", "jahr"];
const CLOCK_WORDS: [&str; 9] = ["time", "clock", "tod", "zeit", "uhrzeit", "heure", "hora", "ora", "tijd"];
const UNIT_WORDS: [&str; 7] = ["unit", "units", "uom", "einheit", "unité", "unidad", "timeunit"];
const DURATION_WORDS: [&str; 11] = [
    "elapsed", "duration", "dauer", "durée", "uptime", "runtime", "latency", "delay", "length", "spent",
    "timeout",
];
/// Words for another day than the event's.
const OTHER_DAYS: [&str; 14] = [
    "birth",
    "birthday",
    "birthdate",
    "born",
    "dob",
    "due",
    "deadline",
    "expiry",
    "expires",
    "expiration",
    "version",
    "build",
    "release",
    "until",
];
/// The dates that databases and libraries give to a time that has none.
const DUMMY_DATES: [&str; 4] = ["1899-12-30", "1899-12-31", "1900-01-01", "1970-01-01"];
/// More than a day has milliseconds.
const BEYOND_A_DAY: u128 = 100_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Date,
    Clock,
    Meridiem,
    Unit,
    Zone,
    /// A count of days, hours or milliseconds.
    Count,
    /// The time itself.
    Whole,
}

impl Part {
    pub(super) fn described(self) -> &'static str {
        match self {
            Part::Date => "the date",
            Part::Clock => "the time of day",
            Part::Meridiem => "AM or PM",
            Part::Unit => "the time's unit",
            Part::Zone => "the time zone",
            Part::Count => "a part of the time",
            Part::Whole => "the time",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Weight {
    /// Worth a warning.
    Possible,
    /// A verdict that leaves it out cannot be trusted.
    Likely,
    /// It is joined with the time, unless it has a rival.
    Evident,
}

/// A column, and its first cell that is not blank.
pub(super) struct Sample {
    pub(super) index: usize,
    pub(super) header: Header,
    pub(super) text: String,
    pub(super) shape: Shape,
}

impl Sample {
    pub(super) fn new(index: usize, header: Header, cell: &[u8]) -> Sample {
        Sample { index, header, text: text(cell).into_owned(), shape: Shape::of(cell) }
    }

    fn speaks_of_date(&self) -> bool {
        self.header.has_any(&DATE_WORDS) && !self.header.has_any(&CLOCK_WORDS)
    }

    fn speaks_of_duration(&self) -> bool {
        self.header.has_any(&DURATION_WORDS) || self.counts_minutes()
    }

    pub(super) fn counts_minutes(&self) -> bool {
        self.header.notation() == Some(Notation::MinutesSeconds)
    }

    /// Whether the cell is a date and no more.
    pub(super) fn is_date(&self) -> bool {
        match self.shape {
            // Versions look like `1.2.13`.
            Shape::Date if self.text.len() < 8 && self.text.contains('.') => self.speaks_of_date(),
            Shape::Date => true,
            Shape::Number => self.text.len() == 8 && time::is_compact_date(&self.text),
            _ => self.speaks_of_date() && Shape::of(without_midnight(self.text.as_bytes())) == Shape::Date,
        }
    }

    /// How much the cell is like a date in a spelling or a language that is not read.
    fn likeness_to_date(&self) -> Option<Weight> {
        let numbers: Vec<u128> =
            self.text.split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse().ok()).collect();
        let is_year = |word: &str| word.parse().is_ok_and(|number: u32| (1970..2100).contains(&number));
        let words: Vec<&str> = self.text.split_whitespace().collect();
        let (is_like, is_strong) = match (self.shape, &numbers[..]) {
            (Shape::Text, _) if words.len() <= 2 && time::has_calendar_name(&self.text) => {
                (true, self.text.starts_with(char::is_uppercase) || !numbers.is_empty())
            }
            (Shape::Text, [..=31, ..=31]) => (self.text.len() <= 6 && self.text.contains(['-', '.']), false),
            (Shape::Text, [first, _, ..]) if words.len() <= 6 => {
                let starts_with_number = self.text.starts_with(|c: char| c.is_ascii_digit());
                let ends = [*first, numbers[numbers.len() - 1]];
                let has_year = starts_with_number && ends.iter().any(|end| is_year(&end.to_string()));
                (has_year || words.iter().any(|word| is_year(word)), true)
            }
            (Shape::Number, [serial]) => (SERIAL_DATES.contains(serial), false),
            (Shape::Number, [..=31, ..=31]) => (self.text.contains('/'), false),
            (shape, _) => (shape == Shape::Date, false),
        };
        is_like.then_some(if is_strong || self.header.words.is_empty() {
            Weight::Likely
        } else {
            Weight::Possible
        })
    }

    /// Whether the cell is like `9h30`, `09.00.02`, `090002` or `9 AM`.
    fn resembles_clock(&self) -> bool {
        let rest = self.text.trim_start_matches(|character: char| character.is_ascii_digit());
        let has_hour = (1..=2).contains(&(self.text.len() - rest.len()));
        let is_dotted = rest.starts_with('.') && rest.matches('.').count() == 2;
        has_hour && (rest.starts_with([':', 'h']) || is_dotted || time::meridiem(rest.trim()).is_some())
            || time::is_compact_clock(&self.text)
    }

    /// The header's words that tell one date or time from another, as in `End Date`.
    fn qualifiers(&self) -> Vec<&str> {
        let is_generic = |word: &str| DATE_WORDS.contains(&word) || CLOCK_WORDS.contains(&word);
        let Some(at) = self.header.words.iter().position(|word| is_generic(word)) else { return Vec::new() };
        self.header.words[..at].iter().map(String::as_str).collect()
    }
}

/// A date without the midnight that some exports add to it.
pub(super) fn without_midnight(cell: &[u8]) -> &[u8] {
    const MIDNIGHTS: [&str; 5] = [" 00:00:00", "T00:00:00", " 00:00:00.000", " 00:00", " 0:00"];
    MIDNIGHTS.iter().find_map(|midnight| cell.strip_suffix(midnight.as_bytes())).unwrap_or(cell)
}

/// The time of day, if the cell has a date that means nothing.
pub(super) fn without_dummy_date(cell: &[u8]) -> Option<&[u8]> {
    DUMMY_DATES.iter().find_map(|date| cell.strip_prefix(date.as_bytes())?.get(1..))
}

/// The time column, and what the rest of the first row says about it.
pub(super) struct Subject {
    pub(super) time: Sample,
    pub(super) has_date: bool,
    /// Whether a flag chose the column, rather than its header.
    pub(super) was_chosen: bool,
    pub(super) has_other_clock: bool,
    pub(super) has_other_number: bool,
}

impl Subject {
    /// Whether no column can add to the time.
    pub(super) fn is_complete(&self) -> bool {
        self.time.shape == Shape::Timestamp { is_zoned: true }
            && self.has_decimals()
            && !self.has_dummy_date()
    }

    fn has_decimals(&self) -> bool {
        self.time.text[time::clock_start(&self.time.text).unwrap_or(0)..].contains(['.', ','])
    }

    fn has_dummy_date(&self) -> bool {
        without_dummy_date(self.time.text.as_bytes()).is_some()
    }

    fn is_count(&self) -> bool {
        matches!(self.time.shape, Shape::Number | Shape::Quantity | Shape::Elapsed) && !self.has_date
    }

    /// Whether the time may be counted from midnight.
    fn fits_in_a_day(&self) -> bool {
        let whole = self.time.text.split(['.', ',']).next().and_then(|digits| digits.parse::<u128>().ok());
        whole.is_none_or(|whole| whole < BEYOND_A_DAY)
    }

    /// Whether the column's header pairs it with the time's, as `Start Date` with `Start Time`.
    pub(super) fn is_twin(&self, other: &Sample) -> bool {
        (other.speaks_of_date() || other.header.has_any(&CLOCK_WORDS))
            && other.qualifiers() == self.time.qualifiers()
    }

    pub(super) fn weigh(&self, other: &Sample) -> Option<(Part, Weight)> {
        type Rule = fn(&Subject, &Sample) -> Option<Weight>;
        let rules: [(Part, Rule); 7] = [
            (Part::Date, Subject::date),
            (Part::Clock, Subject::clock),
            (Part::Meridiem, Subject::meridiem),
            (Part::Unit, Subject::unit),
            (Part::Zone, Subject::zone),
            (Part::Count, Subject::count),
            (Part::Whole, Subject::whole),
        ];
        rules.into_iter().find_map(|(part, rule)| Some((part, rule(self, other)?)))
    }

    fn likely_if_adjacent(&self, other: &Sample) -> Weight {
        if other.index.abs_diff(self.time.index) == 1 { Weight::Likely } else { Weight::Possible }
    }

    /// Evident, unless the two headers speak of different things.
    fn evident_if_alike(&self, other: &Sample) -> Weight {
        let (own, others) = (self.time.qualifiers(), other.qualifiers());
        if own.is_empty() || others.is_empty() || own == others { Weight::Evident } else { Weight::Likely }
    }

    fn date(&self, other: &Sample) -> Option<Weight> {
        let is_of_day = self.time.shape == Shape::Clock && !self.time.speaks_of_duration();
        let is_named = other.speaks_of_date() || other.header.has_any(&CALENDAR_WORDS);
        // `tag` is a day in German only.
        let is_named = is_named && (other.header.name != "tag" || self.time.header.name.ends_with("zeit"));
        let weight = if self.has_date {
            return None;
        } else if is_of_day && other.is_date() {
            self.evident_if_alike(other)
        } else if is_of_day || self.has_dummy_date() {
            match other.shape {
                Shape::Timestamp { .. } => Weight::Likely,
                _ if is_named || other.is_date() => Weight::Likely,
                _ => other.likeness_to_date()?.min(self.likely_if_adjacent(other)),
            }
        } else if (self.is_count() || self.time.shape == Shape::Clock)
            && self.fits_in_a_day()
            && !self.has_other_clock
        {
            let is_elapsed = self.time.speaks_of_duration() || self.time.text.contains("day");
            match other.is_date() {
                true if !is_elapsed && (is_named || other.header.words.is_empty()) => Weight::Likely,
                _ => (other.is_date() || is_named).then_some(Weight::Possible)?,
            }
        } else {
            return None;
        };
        Some(if other.header.has_any(&OTHER_DAYS) { Weight::Possible } else { weight })
    }

    fn clock(&self, other: &Sample) -> Option<Weight> {
        if !self.time.is_date() {
            return None;
        }
        let weight = match other.shape {
            Shape::Clock => self.evident_if_alike(other),
            Shape::Elapsed | Shape::Timestamp { .. } => Weight::Likely,
            _ if other.header.has_any(&CLOCK_WORDS) || other.header.bare_unit().is_some() => Weight::Likely,
            _ => other.resembles_clock().then(|| self.likely_if_adjacent(other))?,
        };
        Some(if other.speaks_of_duration() { Weight::Possible } else { weight })
    }

    fn is_local(&self) -> bool {
        matches!(self.time.shape, Shape::Clock | Shape::Timestamp { is_zoned: false })
    }

    fn meridiem(&self, other: &Sample) -> Option<Weight> {
        time::meridiem(&other.text)
            .filter(|_| self.is_local() && !self.time.text.ends_with(['M', 'm', '.']))?;
        let is_beside = other.index == self.time.index + 1 || other.header.name == "ampm";
        Some(if is_beside { Weight::Evident } else { Weight::Likely })
    }

    fn unit(&self, other: &Sample) -> Option<Weight> {
        if self.time.shape != Shape::Number || self.has_date {
            return None;
        }
        let (follows, is_named) = (other.index == self.time.index + 1, other.header.has_any(&UNIT_WORDS));
        let is_own = follows || other.header.has_any(&CLOCK_WORDS) || other.header.name == "timeunit";
        // A capital `H` or `S` is more often something else.
        let unit = time::unit_named(&other.text)
            .filter(|_| other.text.len() > 1 || other.text == other.text.to_lowercase());
        match (unit, self.time.header.unit) {
            (None, None) => (is_named && is_own && other.text.len() > 1).then_some(Weight::Possible),
            (None, Some(_)) => None,
            (Some(_), Some(_)) => (is_named && is_own).then_some(Weight::Likely),
            (Some(_), None) if is_named && (is_own || !self.has_other_number) => Some(Weight::Evident),
            (Some(_), None) if follows && other.header.words.is_empty() => Some(Weight::Evident),
            (Some(_), None) => (is_named || follows || other.text.len() > 1).then_some(Weight::Possible),
        }
    }

    fn zone(&self, other: &Sample) -> Option<Weight> {
        let is_offset = other.text.len() >= 5 && time::offset(other.text.as_bytes()).is_some();
        let is_named = other.header.has_any(&["tz", "dst"])
            || ["timezone", "utcoffset"].contains(&other.header.name.as_str());
        (self.is_local() && (is_offset || is_named || time::is_zone_name(&other.text))).then(|| {
            let is_certain = other.header.name != "dst" && (is_named || other.shape != Shape::Number);
            let may_be_zone = other.header.words.is_empty() || other.header.has_any(&["zone", "offset"]);
            if is_certain || may_be_zone { Weight::Likely } else { Weight::Possible }
        })
    }

    fn count(&self, other: &Sample) -> Option<Weight> {
        let unit = other.header.bare_unit().filter(|_| other.shape == Shape::Number)?;
        let lacks_seconds = self.time.text.matches(':').count() == 1;
        let is_finer = unit < Time::integer(1) || lacks_seconds && unit == Time::integer(1);
        let is_missing =
            if is_finer { !self.has_decimals() } else { self.is_count() && self.fits_in_a_day() };
        // One letter may stand for anything.
        is_missing.then(|| {
            if other.header.name.len() > 1 { self.likely_if_adjacent(other) } else { Weight::Possible }
        })
    }

    fn whole(&self, other: &Sample) -> Option<Weight> {
        let is_time =
            matches!(other.shape, Shape::Clock | Shape::Timestamp { .. }) && !other.speaks_of_duration();
        (is_time && self.is_count() && self.fits_in_a_day() && !self.was_chosen).then_some(Weight::Possible)
    }
}
