//! Numbers as they are written.

use irta_automata::Time;

/// A number as written, in lowest terms.
#[derive(Clone, Copy)]
pub(crate) struct Decimal {
    pub(crate) numerator: u128,
    pub(crate) denominator: u128,
}

impl Decimal {
    /// `None` for more digits than fit.
    pub(crate) fn parse(text: &str) -> Option<Decimal> {
        let (numerator, denominator) = match text.parse() {
            Ok(integer) => (integer, 1),
            Err(_) => Time::parse(text)?.parts(),
        };
        Some(Decimal { numerator, denominator })
    }
}
