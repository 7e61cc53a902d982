//! The length of the model's time unit.

use std::str::FromStr;

use irta_automata::Time;

/// How long one time unit of the model is: `100ms`, `5min`, or a plain number in the log's own unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogUnit {
    /// Above zero.
    pub(super) length: Time,
    /// Whether `length` is in seconds, rather than in the log's own unit.
    pub(super) in_seconds: bool,
    pub(super) written: String,
}

impl FromStr for LogUnit {
    type Err = &'static str;

    fn from_str(written: &str) -> Result<LogUnit, Self::Err> {
        let (count, name) = written.split_at(written.find(char::is_alphabetic).unwrap_or(written.len()));
        let length = match (count.trim(), name) {
            (count, "") => Time::parse(count),
            ("", name) => seconds_in(name),
            (count, name) => Time::parse(count).and_then(|count| count.checked_mul(seconds_in(name)?)),
        };
        match length.filter(|&length| length > Time::ZERO) {
            Some(length) => Ok(LogUnit { length, in_seconds: !name.is_empty(), written: written.to_owned() }),
            None => {
                Err("expected a length above 0 such as 1s or 100ms (ns, us, ms, s, min, h, d), or a number")
            }
        }
    }
}

/// The units that `--unit` takes.
pub(in crate::log) fn seconds_in(name: &str) -> Option<Time> {
    let name = name.to_lowercase();
    let singular = if name.len() > 3 { name.strip_suffix('s').unwrap_or(&name) } else { &name };
    let (numerator, denominator) = match singular {
        "ns" | "nanosecond" => (1, 1_000_000_000),
        "us" | "\u{b5}s" | "\u{3bc}s" | "microsecond" => (1, 1_000_000),
        "ms" | "msec" | "millisecond" => (1, 1000),
        "s" | "sec" | "second" => (1, 1),
        "min" | "minute" => (60, 1),
        "h" | "hour" => (3600, 1),
        "d" | "day" => (86_400, 1),
        _ => return None,
    };
    Time::fraction(numerator, denominator)
}

/// The seconds in a unit as a log may abbreviate it, in brackets or not.
pub(in crate::log) fn unit_named(name: &str) -> Option<Time> {
    let name = name.trim_matches(['(', ')', '[', ']', '.']).to_lowercase();
    seconds_in(match name.as_str() {
        "nsec" | "nsecs" | "nano" | "nanos" | "nanosec" | "nanosecs" => "ns",
        "usec" | "usecs" | "micro" | "micros" | "microsec" | "microsecs" => "us",
        "milli" | "millis" | "millisec" | "millisecs" => "ms",
        "hr" | "hrs" => "h",
        "week" | "weeks" => return Some(Time::integer(7 * 86_400)),
        name => name,
    })
}

/// The number and the unit's name in `1.5 s` or `200ms`, and the seconds in that unit.
pub(super) fn split_quantity(written: &str) -> Option<(&str, (&str, Time))> {
    let (count, name) = written.split_at(written.trim_end_matches(char::is_alphabetic).len());
    Some((count.trim_end(), (name, unit_named(name)?)))
}

/// The seconds in a multiple of a unit, such as `10 ms`.
pub(in crate::log) fn length_named(written: &str) -> Option<Time> {
    written.parse::<LogUnit>().ok().filter(|unit| unit.in_seconds).map(|unit| unit.length)
}
