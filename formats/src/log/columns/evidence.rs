//! Whether another column may hold a part of the time that the time column lacks.

use irta_automata::Time;

use super::sample::Sample;
use crate::log::time::{self, Shape};

const CALENDAR_WORDS: [&str; 8] = ["month", "year", "week", "weekday", "dow", "doy", "monat", "jahr"];
const UNIT_WORDS: [&str; 7] = ["unit", "units", "uom", "einheit", "unité", "unidad", "timeunit"];
/// AM and PM in the languages that do not write them as an abbreviation with a dot.
const HALVES_OF_DAY: [&str; 10] = ["上午", "下午", "午前", "午後", "오전", "오후", "ص", "م", "ÖÖ", "ÖS"];
/// Words for the event's own day.
const OWN_DAYS: [&str; 5] = ["event", "log", "start", "local", "utc"];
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
    /// The digits after the whole seconds.
    Fraction,
    /// A count of days, hours or seconds.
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
            Part::Fraction => "the fraction of a second",
            Part::Count => "a part of the time",
            Part::Whole => "the time",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Weight {
    /// Only its place, or what the time lacks, speaks for it.
    Faint,
    /// Worth a warning.
    Possible,
    /// A verdict that leaves it out cannot be trusted.
    Likely,
    /// It is joined with the time, unless it has a rival.
    Evident,
}

/// The time of day, if the cell has a date that means nothing.
pub(super) fn without_dummy_date(cell: &[u8]) -> Option<&[u8]> {
    DUMMY_DATES.iter().find_map(|date| cell.strip_prefix(date.as_bytes())?.get(1..))
}

/// The time column, and what the rest of the first row says about it.
pub(super) struct Subject {
    pub(super) time: Sample,
    /// Where the dates are, if in another column.
    pub(super) date_index: Option<usize>,
    /// Whether `--date-column` says that it holds only dates.
    pub(super) needs_clock: bool,
    /// A column with the name of a month or a weekday.
    pub(super) calendar_name_index: Option<usize>,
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
            && !self.time.is_date()
    }

    fn has_date(&self) -> bool {
        self.date_index.is_some()
    }

    /// Whether it is a time of day, and no column that is read tells the day.
    pub(super) fn lacks_date(&self) -> bool {
        let is_of_day = self.time.shape == Shape::Clock && !self.time.speaks_of_duration();
        !self.has_date() && (is_of_day || self.has_dummy_date())
    }

    fn has_decimals(&self) -> bool {
        self.time.text[time::clock_start(&self.time.text).unwrap_or(0)..].contains(['.', ','])
    }

    fn has_dummy_date(&self) -> bool {
        without_dummy_date(self.time.text.as_bytes()).is_some()
    }

    fn is_count(&self) -> bool {
        matches!(self.time.shape, Shape::Number | Shape::Quantity | Shape::Elapsed) && !self.has_date()
    }

    /// Whether the time may be counted from midnight.
    fn fits_in_a_day(&self) -> bool {
        let whole = self.time.text.split(['.', ',']).next().and_then(|digits| digits.parse::<u128>().ok());
        whole.is_none_or(|whole| whole < BEYOND_A_DAY)
    }

    /// Whether the column's header pairs it with the time's, as `Start Date` with `Start Time`.
    pub(super) fn is_twin(&self, other: &Sample) -> bool {
        (other.speaks_of_date() || other.speaks_of_clock()) && other.qualifiers() == self.time.qualifiers()
    }

    pub(super) fn weigh(&self, other: &Sample) -> Option<(Part, Weight)> {
        type Rule = fn(&Subject, &Sample) -> Option<Weight>;
        let rules: [(Part, Rule); 8] = [
            (Part::Date, Subject::date),
            (Part::Clock, Subject::clock),
            (Part::Meridiem, Subject::meridiem),
            (Part::Unit, Subject::unit),
            (Part::Zone, Subject::zone),
            (Part::Fraction, Subject::fraction),
            (Part::Count, Subject::count),
            (Part::Whole, Subject::whole),
        ];
        let found = rules.into_iter().find_map(|(part, rule)| Some((part, rule(self, other)?)));
        found.or_else(|| Some((self.part_by_place(other)?, Weight::Faint)))
    }

    /// What a column may hold in any spelling and language, since the time lacks it.
    fn part_by_place(&self, other: &Sample) -> Option<Part> {
        let (own, index) = (self.time.index, other.index);
        let is_in_split_date = index < own && own - index <= 3 && other.is_calendar_number();
        let is_enclosed = self.date_index.is_some_and(|date| date + 1 == index && index + 1 == own);
        match () {
            _ if self.time.is_date() => Some(Part::Clock),
            _ if self.lacks_date() && (self.is_beside(other) || is_in_split_date) => Some(Part::Date),
            _ if is_enclosed && self.may_lack_meridiem() && other.shape == Shape::Text => {
                Some(Part::Meridiem)
            }
            _ => None,
        }
    }

    fn is_beside(&self, other: &Sample) -> bool {
        other.index.abs_diff(self.time.index) == 1
    }

    /// For a column whose header names the part: evident, unless the two headers speak of different things.
    fn evident_if_alike(&self, other: &Sample) -> Weight {
        let (own, others) = (self.time.qualifiers(), other.qualifiers());
        if own.is_empty() || others.is_empty() || own == others { Weight::Evident } else { Weight::Likely }
    }

    fn date(&self, other: &Sample) -> Option<Weight> {
        let is_named = other.speaks_of_date() || other.header.has_any(&CALENDAR_WORDS);
        // `tag` is a day in German only.
        let is_named = is_named && (other.header.name != "tag" || self.time.header.name.ends_with("zeit"));
        let weight = if self.lacks_date() {
            self.date_of_clock(other, is_named)?
        } else if (self.is_count() || self.time.shape == Shape::Clock && !self.has_date())
            && self.fits_in_a_day()
            && !self.has_other_clock
        {
            let is_elapsed = self.time.speaks_of_duration() || self.time.text.contains("day");
            match other.is_date() {
                true if !is_elapsed && (is_named || other.has_no_header()) => Weight::Likely,
                _ => (other.is_date() || is_named).then_some(Weight::Possible)?,
            }
        } else {
            return None;
        };
        let is_elsewhere = !self.is_beside(other)
            && !other.qualifiers().is_empty()
            && !self.is_twin(other)
            && !other.header.has_any(&OWN_DAYS);
        Some(if is_elsewhere || other.header.has_any(&OTHER_DAYS) { Weight::Possible } else { weight })
    }

    fn date_of_clock(&self, other: &Sample, is_named: bool) -> Option<Weight> {
        let is_day_of_month = other.is_calendar_number()
            && self.calendar_name_index.is_some_and(|name| name.abs_diff(other.index) == 1);
        let leads_time = other.has_no_header() && other.index + 1 == self.time.index;
        let is_month_and_day = leads_time && other.may_be_date() && other.text.contains(['-', '/']);
        let is_like = is_month_and_day || other.is_date() || other.resembles_date() || is_day_of_month;
        // Without a header, digits alone are a date only where dates usually stand.
        let is_unnamed_date = other.has_no_header()
            && is_like
            && (other.shape != Shape::Number || other.index < self.time.index);
        if !is_named && !is_unnamed_date {
            let counts_days = other.header.unit.is_some_and(|unit| unit >= Time::integer(86_400));
            (is_like || counts_days || other.may_be_date()).then_some(Weight::Possible)
        } else if other.is_date() && !other.has_gaps && !self.has_dummy_date() {
            Some(self.evident_if_alike(other))
        } else {
            Some(Weight::Likely)
        }
    }

    fn clock(&self, other: &Sample) -> Option<Weight> {
        if !self.time.is_date() {
            return None;
        }
        let is_named = other.speaks_of_clock() || other.header.bare_unit().is_some();
        let is_expected = other.has_no_header() && self.is_beside(other) || self.needs_clock;
        let weight = match other.shape {
            Shape::Clock if other.speaks_of_clock() || is_expected => self.evident_if_alike(other),
            _ if is_named || is_expected && other.resembles_clock() => Weight::Likely,
            _ => other.resembles_clock().then_some(Weight::Possible)?,
        };
        Some(if other.speaks_of_duration() { Weight::Possible } else { weight })
    }

    fn is_local(&self) -> bool {
        matches!(self.time.shape, Shape::Clock | Shape::Timestamp { is_zoned: false })
    }

    /// Whether the times fit a clock of twelve hours, and do not say which half of the day they are in.
    fn may_lack_meridiem(&self) -> bool {
        let fits = |cell: &str| {
            let hour =
                time::clock_start(cell).and_then(|start| cell[start..].split(':').next()?.parse().ok());
            hour.is_none_or(|hour: u8| hour <= 12)
        };
        self.is_local() && !self.time.text.ends_with(['M', 'm', '.']) && self.time.cells().all(fits)
    }

    fn meridiem(&self, other: &Sample) -> Option<Weight> {
        if !self.may_lack_meridiem() {
            return None;
        }
        if !other.cells().all(|cell| time::meridiem(cell).is_some()) {
            let is_abbreviation = other.text.ends_with('.')
                && other.text.chars().count() <= 6
                && other.text.starts_with(char::is_lowercase);
            let is_known =
                time::meridiem(&other.text).is_some() || HALVES_OF_DAY.contains(&other.text.as_str());
            return (is_abbreviation || is_known).then_some(Weight::Possible);
        }
        let follows = other.index == self.time.index + 1 || other.header.name == "ampm";
        Some(if follows { Weight::Evident } else { Weight::Likely })
    }

    fn unit(&self, other: &Sample) -> Option<Weight> {
        if self.time.shape != Shape::Number || self.has_date() {
            return None;
        }
        let (follows, is_named) = (other.index == self.time.index + 1, other.header.has_any(&UNIT_WORDS));
        let ends_a_compound = UNIT_WORDS.iter().any(|word| other.header.name.ends_with(word));
        let is_own = follows || other.speaks_of_clock() || other.header.name == "timeunit";
        // A capital `H` or `S` is more often something else.
        let unit = time::unit_named(&other.text)
            .filter(|_| other.text.len() > 1 || other.text == other.text.to_lowercase());
        let is_mixed =
            other.cells().count() > 1 && other.cells().all(|cell| time::unit_named(cell).is_some());
        match (unit, self.time.header.unit) {
            (None, None) => (is_named && is_own && other.text.len() > 1).then_some(Weight::Possible),
            (None, Some(_)) => None,
            (Some(_), Some(_)) => (is_named && is_own).then_some(Weight::Likely),
            (Some(_), None) if is_named && (is_own || !self.has_other_number) => Some(Weight::Evident),
            (Some(_), None) if follows && other.has_no_header() => Some(Weight::Evident),
            (Some(_), None) => (is_named || ends_a_compound || follows || is_mixed || other.text.len() > 1)
                .then_some(Weight::Possible),
        }
    }

    fn zone(&self, other: &Sample) -> Option<Weight> {
        let is_offset = other.text.len() >= 5 && time::offset(other.text.as_bytes()).is_some();
        let is_named = other.header.has_any(&["tz", "dst"])
            || ["timezone", "utcoffset"].contains(&other.header.name.as_str());
        (self.is_local() && (is_offset || is_named || time::is_zone_name(&other.text))).then(|| {
            let is_written_as_zone = other.shape != Shape::Number && (is_offset || self.is_beside(other));
            let is_certain = other.header.name != "dst" && (is_named || is_written_as_zone);
            let may_be_zone = other.has_no_header() || other.header.has_any(&["zone", "offset"]);
            if is_certain || may_be_zone { Weight::Likely } else { Weight::Possible }
        })
    }

    /// The second half of `tv_sec` and `tv_usec`, or of `timestamp` and `millis`.
    fn fraction(&self, other: &Sample) -> Option<Weight> {
        if other.shape != Shape::Number || self.has_decimals() {
            return None;
        }
        let (own, header) = (&self.time.header, &other.header);
        let Some(places) = header.decimal_places() else {
            let is_sibling = own.words.len() > 1 && header.words.len() > 1 && own.words[0] == header.words[0];
            let is_named =
                header.words.iter().any(|word| word.starts_with("frac") || word.starts_with("subsec"));
            return (is_named || is_sibling && self.is_beside(other)).then_some(Weight::Possible);
        };
        let is_sibling = !own.stem.is_empty() && own.stem == header.stem;
        let is_digits = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
        // Larger numbers are the whole time again, or something else.
        let fits = other.cells().all(|cell| cell.len() <= places && is_digits(cell));
        let is_in_seconds = own.unit == Some(Time::integer(1)) && self.time.cells().all(is_digits);
        // `ms` and `ns` may stand for anything.
        let is_spelled_out = header.bare_unit().is_some() && header.name.len() > 2;
        let is_paired = is_sibling || is_spelled_out && self.is_beside(other);
        match (fits, is_paired) {
            (true, true) => Some(if is_in_seconds { Weight::Evident } else { Weight::Likely }),
            (true, false) if self.is_beside(other) && !other.speaks_of_duration() => Some(Weight::Possible),
            _ => header.bare_unit().map(|_| Weight::Possible),
        }
    }

    /// Seconds, minutes or hours in a column of their own.
    fn count(&self, other: &Sample) -> Option<Weight> {
        let name = other.header.name.as_str();
        let unit =
            other.header.bare_unit().or_else(|| ["hh", "mm"].contains(&name).then(|| Time::integer(60)));
        let unit = unit.filter(|&unit| other.shape == Shape::Number && unit >= Time::integer(1))?;
        let lacks_seconds = self.time.text.matches(':').count() == 1 && !self.has_decimals();
        let (is_missing, is_in_place) = match lacks_seconds && unit == Time::integer(1) {
            true => (true, other.index == self.time.index + 1),
            false => (self.is_count() && self.fits_in_a_day(), other.index + 1 == self.time.index),
        };
        let is_spelled_out = name.len() > 2 && name != "min";
        is_missing.then_some(if is_in_place && is_spelled_out { Weight::Likely } else { Weight::Possible })
    }

    fn whole(&self, other: &Sample) -> Option<Weight> {
        let is_time =
            matches!(other.shape, Shape::Clock | Shape::Timestamp { .. }) && !other.speaks_of_duration();
        (is_time && self.is_count() && self.fits_in_a_day() && !self.was_chosen).then_some(Weight::Possible)
    }
}
