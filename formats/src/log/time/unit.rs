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

pub(super) fn seconds_in(name: &str) -> Option<Time> {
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
