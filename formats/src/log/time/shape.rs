//! What one cell looks like, before anything is known of its column.

use super::number::Numbers;
use super::spelling::{Form, Spelling, Zone};
use super::{Kind, date, iso, unit};
use crate::log::text;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::log) enum Shape {
    /// Nothing, or a placeholder such as `n/a`.
    Blank,
    Number,
    /// A number and a unit of time.
    Quantity,
    Date,
    /// A time that can be one of day.
    Clock,
    /// A time with colons that cannot.
    Elapsed,
    Timestamp {
        is_zoned: bool,
    },
    Text,
}

/// No time is longer, and a long cell is costly to try.
const MAX_BYTES: usize = 100;

impl Shape {
    pub(in crate::log) fn of(cell: &[u8]) -> Shape {
        if cell.len() > MAX_BYTES {
            return Shape::Text;
        }
        let written = text(cell);
        if is_placeholder(written.as_bytes()) {
            return Shape::Blank;
        }
        if is_number(&written) {
            return Shape::Number;
        }
        if unit::split_quantity(&written).is_some_and(|(count, _)| is_number(count)) {
            return Shape::Quantity;
        }
        match Spelling::of(&written) {
            Some(Spelling { date, clock: Some(clock), .. }) if date.is_empty() => match clock.form {
                Form::OfDay | Form::TwoParts => Shape::Clock,
                Form::Minutes | Form::Elapsed => Shape::Elapsed,
            },
            Some(Spelling { date, clock, zone }) if !date::readings(&date, None).is_empty() => match clock {
                Some(_) => Shape::Timestamp { is_zoned: zone != Zone::None },
                None => Shape::Date,
            },
            _ => iso::read(written.as_bytes())
                .map_or(Shape::Text, |(kind, _)| Shape::Timestamp { is_zoned: kind == Kind::Zoned }),
        }
    }

    pub(in crate::log) fn is_time(self) -> bool {
        !matches!(self, Shape::Blank | Shape::Text)
    }
}

pub(in crate::log) fn is_placeholder(cell: &[u8]) -> bool {
    const PLACEHOLDERS: [&str; 10] = ["-", "--", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none"];
    cell.is_empty()
        || cell.len() <= 4 && PLACEHOLDERS.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// One that is negative, too long or of an unclear decimal mark is a number too.
fn is_number(written: &str) -> bool {
    !matches!(Numbers::new(None, false).read(written.as_bytes()), Ok(None))
}
