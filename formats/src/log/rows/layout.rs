//! The text around the values of a JSON row, which most logs repeat in every row.
//!
//! A row with the same text around plain values has the same keys and is as well formed, so it needs no parser.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Layout {
    /// The row that it was learnt from.
    line: Vec<u8>,
    /// Where each value is in `line`, and its column if it has one.
    values: Vec<(Range<usize>, Option<usize>)>,
    /// The row's cells; `None` until it has been read to its end.
    width: Option<usize>,
}

impl Layout {
    pub(super) fn clear(&mut self) {
        self.values.clear();
        self.width = None;
    }

    pub(super) fn add(&mut self, value: Range<usize>, column: Option<usize>) {
        self.values.push((value, column));
    }

    /// How many values the column has.
    pub(super) fn count(&self, column: usize) -> usize {
        self.values.iter().filter(|value| value.1 == Some(column)).count()
    }

    pub(super) fn finish(&mut self, line: &[u8], width: usize) {
        line.clone_into(&mut self.line);
        self.width = Some(width);
    }

    /// If the line has this layout, fills `cells` with ranges of it.
    #[inline]
    pub(super) fn read(&self, line: &[u8], cells: &mut Vec<Range<usize>>) -> Option<()> {
        cells.resize(self.width?, 0..0);
        let (mut at, mut known) = (0, 0);
        for (value, column) in &self.values {
            let between = &self.line[known..value.start];
            line.get(at..at + between.len()).filter(|text| are_equal(text, between))?;
            let start = at + between.len();
            (at, known) = (start + plain_length(&line[start..])?, value.end);
            if let Some(column) = *column {
                cells[column] = match line[start] {
                    b'"' => start + 1..at - 1,
                    b'n' => at..at,
                    _ => start..at,
                };
            }
        }
        (line.len() - at == self.line.len() - known && are_equal(&line[at..], &self.line[known..]))
            .then_some(())
    }
}

/// For slices of one length. Most are too short to be worth a call.
#[inline]
fn are_equal(left: &[u8], right: &[u8]) -> bool {
    match left.len() {
        ..8 => left.iter().zip(right).all(|(left, right)| left == right),
        8..=16 => {
            left.first_chunk::<8>() == right.first_chunk() && left.last_chunk::<8>() == right.last_chunk()
        }
        _ => left == right,
    }
}

/// The length of the value at the start, if it is a string without escapes, a number without an exponent, or
/// one of JSON's words.
#[inline]
pub(super) fn plain_length(text: &[u8]) -> Option<usize> {
    let digits_end = |start: usize| {
        let count = text.get(start..)?.iter().position(|byte| !byte.is_ascii_digit())?;
        (count > 0).then_some(start + count)
    };
    let length = match *text.first()? {
        b'"' => {
            let end = 1 + text[1..].iter().position(|&byte| matches!(byte, b'"' | b'\\' | ..b' '))?;
            return (text[end] == b'"').then_some(end + 1);
        }
        first @ (b'0'..=b'9' | b'-') => {
            let start = usize::from(first == b'-');
            let end = digits_end(start).filter(|&end| end == start + 1 || text[start] != b'0')?;
            if text[end] == b'.' { digits_end(end + 1)? } else { end }
        }
        _ => ["null", "true", "false"].iter().find(|word| text.starts_with(word.as_bytes()))?.len(),
    };
    matches!(text.get(length)?, b',' | b'}' | b' ').then_some(length)
}
