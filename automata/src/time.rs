//! Exact, non-negative instants and durations.

use std::fmt;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub};

/// A non-negative rational. Arithmetic returns `None` rather than round or wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(Ratio<u128>);

impl Time {
    /// The start of every run.
    pub const ZERO: Time = Time(Ratio::ZERO);

    /// So many whole time units.
    pub fn integer(value: u128) -> Time {
        Time(Ratio::from_integer(value))
    }

    /// `None` for a zero denominator. The fraction is not reduced, so logs pay for no division.
    pub fn fraction(numerator: u128, denominator: u128) -> Option<Time> {
        (denominator != 0).then(|| Time(Ratio::new_raw(numerator, denominator)))
    }

    /// Reads `2`, `0.5` or `1/3`. `None` for other text, or for more digits than fit.
    pub fn parse(text: &str) -> Option<Time> {
        let digits = |part: &str| -> Option<u128> {
            part.bytes().all(|byte| byte.is_ascii_digit()).then(|| part.parse().ok())?
        };
        if let Some((numerator, denominator)) = text.split_once('/') {
            return Time::fraction(digits(numerator.trim())?, digits(denominator.trim())?);
        }
        let Some((whole, decimals)) = text.split_once('.') else {
            return digits(text).map(Time::integer);
        };
        let decimals = decimals.trim_end_matches('0');
        let scale = 10u128.checked_pow(decimals.len().try_into().ok()?)?;
        let part = if decimals.is_empty() { 0 } else { digits(decimals)? };
        Time::fraction(digits(whole)?.checked_mul(scale)?.checked_add(part)?, scale)
    }

    /// The numerator and denominator in lowest terms.
    pub fn parts(self) -> (u128, u128) {
        self.0.reduced().into_raw()
    }

    /// The numerator and denominator as they were given.
    pub(crate) fn unreduced(self) -> (u128, u128) {
        self.0.into_raw()
    }

    /// Like [`checked_sub`](Self::checked_sub), but reduced only where it would not fit otherwise.
    #[inline]
    pub(crate) fn since(self, origin: Time) -> Option<Time> {
        let ((later, below), (earlier, other)) = (self.unreduced(), origin.unreduced());
        if earlier == 0 || below == other {
            return Time::fraction(later.checked_sub(earlier)?, below);
        }
        let unreduced = || {
            let difference = later.checked_mul(other)?.checked_sub(earlier.checked_mul(below)?)?;
            Time::fraction(difference, below.checked_mul(other)?)
        };
        unreduced().or_else(|| self.checked_sub(origin))
    }

    /// So many whole units later, and reduced only where it would not fit otherwise.
    #[inline]
    pub(crate) fn later_by(self, units: u128) -> Option<Time> {
        let (above, below) = self.unreduced();
        let unreduced = || Time::fraction(above.checked_add(units.checked_mul(below)?)?, below);
        unreduced().or_else(|| self.checked_add(Time::integer(units)))
    }

    pub(crate) fn checked_add(self, other: Time) -> Option<Time> {
        self.0.checked_add(&other.0).map(Time)
    }

    /// `None` also where the result would be negative.
    pub fn checked_sub(self, other: Time) -> Option<Time> {
        self.0.checked_sub(&other.0).map(Time)
    }

    /// The exact product; `None` if it does not fit.
    pub fn checked_mul(self, other: Time) -> Option<Time> {
        self.0.checked_mul(&other.0).map(Time)
    }

    /// The exact quotient; `None` if it does not fit, or `other` is zero.
    pub fn checked_div(self, other: Time) -> Option<Time> {
        self.0.checked_div(&other.0).map(Time)
    }

    /// `2k` for the integer `k`, and `2k + 1` for every instant between `k` and `k + 1`.
    pub(crate) fn half_steps(self) -> Option<u128> {
        let (numerator, denominator) = self.0.into_raw();
        let whole = numerator / denominator;
        whole.checked_mul(2).map(|even| even + u128::from(whole * denominator != numerator))
    }

    pub(crate) fn from_half_steps(half_steps: u128) -> Time {
        Time(Ratio::new(half_steps, 2))
    }
}

/// A decimal where there is a finite one, else a fraction. [`Time::parse`] reads both back.
impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numerator, denominator) = self.parts();
        if denominator == 1 {
            return write!(out, "{numerator}");
        }
        let decimal = (1..=38).find(|&places| 10u128.pow(places) % denominator == 0).and_then(|places| {
            let scale = 10u128.pow(places);
            Some((numerator.checked_mul(scale / denominator)?, scale, places as usize))
        });
        match decimal {
            Some((scaled, scale, places)) => write!(out, "{}.{:0places$}", scaled / scale, scaled % scale),
            None => write!(out, "{numerator}/{denominator}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Time;

    #[test]
    fn prints_what_it_reads_in_the_simplest_form() {
        for (text, printed) in [("2", "2"), ("0.50", "0.5"), ("2/6", "1/3"), ("1/40", "0.025"), ("3.0", "3")]
        {
            assert_eq!(Time::parse(text).unwrap().to_string(), printed);
        }
    }

    #[test]
    fn refuses_what_is_not_an_exact_time() {
        for text in ["", "-1", "+1", "1/0", "1e3", ".5", "1.2.3", &"9".repeat(40)] {
            assert_eq!(Time::parse(text), None, "{text}");
        }
    }
}
