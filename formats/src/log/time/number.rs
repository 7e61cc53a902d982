//! Decimal times, with either decimal mark, read exactly.

use irta_automata::Time;

use crate::log::{LogError, shown, text};

/// A fraction that is not reduced, so that a row costs no division.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    pub(super) numerator: u128,
    /// Above zero.
    pub(super) denominator: u128,
}

/// As many powers of ten as fit.
pub(super) const POWERS_OF_TEN: [u128; 39] = {
    let mut powers = [1; 39];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

impl Fraction {
    pub(super) const ZERO: Fraction = Fraction { numerator: 0, denominator: 1 };

    pub(super) fn of(time: Time) -> Fraction {
        let (numerator, denominator) = time.parts();
        Fraction { numerator, denominator }
    }

    #[inline]
    pub(super) fn time(self) -> Time {
        Time::fraction(self.numerator, self.denominator).unwrap_or(Time::ZERO)
    }

    #[inline]
    pub(super) fn is_below(self, other: Fraction) -> bool {
        if self.denominator == other.denominator {
            return self.numerator < other.numerator;
        }
        match (self.numerator.checked_mul(other.denominator), other.numerator.checked_mul(self.denominator)) {
            (Some(left), Some(right)) => left < right,
            _ => self.time() < other.time(),
        }
    }
}

/// Reads one column of numbers, which all have the same decimal mark.
pub(super) struct Numbers {
    /// Settled by an option, or by the first value that has one.
    mark: Option<u8>,
    /// The mark that goes with the log's separator.
    usual_mark: u8,
}

impl Numbers {
    pub(super) fn new(decimal_comma: Option<bool>, usually_comma: bool) -> Numbers {
        let mark = |comma| if comma { b',' } else { b'.' };
        Numbers { mark: decimal_comma.map(mark), usual_mark: mark(usually_comma) }
    }

    /// `None` if the cell is no number.
    #[inline]
    pub(super) fn read(&mut self, cell: &[u8]) -> Result<Option<Fraction>, LogError> {
        match self.plain(cell) {
            Some(number) => Ok(Some(number)),
            None => self.general(cell),
        }
    }

    /// Digits with at most the settled mark: nearly every row of every log.
    #[inline]
    fn plain(&self, cell: &[u8]) -> Option<Fraction> {
        if cell.len() >= POWERS_OF_TEN.len() || !cell.first()?.is_ascii_digit() {
            return None;
        }
        let mut decimals = None;
        // Up to 19 digits fit in a machine word, which is much quicker to multiply.
        let mut digits_in = |start: usize, end: usize| {
            let (mut value, mut count) = (0u64, end - start);
            for (index, &byte) in (start..).zip(&cell[start..end]) {
                if byte.is_ascii_digit() {
                    value = value * 10 + u64::from(byte - b'0');
                } else if Some(byte) != self.mark || decimals.replace(cell.len() - index - 1).is_some() {
                    return None;
                } else {
                    count -= 1;
                }
            }
            Some((u128::from(value), count))
        };
        let (mut numerator, _) = digits_in(0, cell.len().min(19))?;
        if cell.len() > 19 {
            let (rest, count) = digits_in(19, cell.len())?;
            numerator = numerator * POWERS_OF_TEN[count] + rest;
        }
        Some(Fraction { numerator, denominator: POWERS_OF_TEN[decimals.unwrap_or(0)] })
    }

    /// Also signs, exponents, fractions and digits in groups.
    #[cold]
    fn general(&mut self, cell: &[u8]) -> Result<Option<Fraction>, LogError> {
        let written = text(cell);
        let unsigned = written.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(&written);
        let value =
            if unsigned.contains('/') { Time::parse(unsigned) } else { self.decimal(unsigned, cell)? };
        if value.is_some_and(|value| value > Time::ZERO) && written.starts_with(['-', '\u{2212}']) {
            return Err(LogError::new(format!(
                "the time {} is negative; times count up from 0",
                shown(cell)
            )));
        }
        Ok(value.map(Fraction::of))
    }

    fn decimal(&mut self, unsigned: &str, cell: &[u8]) -> Result<Option<Time>, LogError> {
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let Ok(exponent) = exponent.parse::<i32>() else { return Ok(None) };
        let mark = self.mark_of(mantissa, mantissa.len() < unsigned.len(), cell)?;
        let (whole, decimals) =
            mark.and_then(|mark| mantissa.split_once(mark as char)).unwrap_or((mantissa, ""));
        let groups: Vec<&str> =
            whole.split(['.', ',', ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’']).collect();
        let well_grouped = groups.len() == 1
            || is_leading_group(groups[0]) && groups[1..].iter().all(|group| group.len() == 3);
        let digits = groups.concat() + decimals;
        if !well_grouped || digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(None);
        }
        if let Some(mark) = mark
            && *self.mark.get_or_insert(mark) != mark
        {
            let (this, other) = if mark == b',' { ("comma", "point") } else { ("point", "comma") };
            return Err(LogError::retroactive(format!(
                "{} has a decimal {this}, but the times so far were read with a decimal {other}; \
                 use one mark throughout, and name it with --decimal-mark",
                shown(cell)
            )));
        }
        let power = POWERS_OF_TEN.get(exponent.unsigned_abs() as usize).copied().map(Time::integer);
        let scale = if exponent < 0 { Time::checked_div } else { Time::checked_mul };
        let value =
            Time::parse(&format!("0{}.{decimals}", groups.concat())).and_then(|value| scale(value, power?));
        value.map(Some).ok_or_else(|| too_many_digits(cell))
    }

    /// The decimal mark that a number has, or implies by grouping its digits with the other one.
    fn mark_of(&self, mantissa: &str, has_exponent: bool, cell: &[u8]) -> Result<Option<u8>, LogError> {
        let Some(last) = mantissa.rfind(['.', ',']) else { return Ok(None) };
        let (before, mark, after) = (&mantissa[..last], mantissa.as_bytes()[last], &mantissa[last + 1..]);
        if before.contains(mark as char) {
            return Ok(Some(if mark == b'.' { b',' } else { b'.' }));
        }
        let could_be_grouped = !has_exponent && is_leading_group(before) && after.len() == 3;
        if !could_be_grouped || self.mark.is_none() && mark == self.usual_mark {
            return Ok(Some(mark));
        }
        self.mark.map(Some).ok_or_else(|| {
            LogError::new(format!(
                "{} could be {before}{after} or a little over {before}; \
                 say which with --decimal-mark point or --decimal-mark comma",
                shown(cell)
            ))
        })
    }
}

fn is_leading_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len())
        && !digits.starts_with('0')
        && digits.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn too_many_digits(cell: &[u8]) -> LogError {
    LogError::new(format!("the time {} needs more than 38 digits to be exact; round the column", shown(cell)))
}
