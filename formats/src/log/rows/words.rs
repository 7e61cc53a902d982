//! Rows whose cells are separated by spaces.

use std::ops::{Range, RangeInclusive};

use crate::log::time::unit_named;

/// A bracket that is not closed this soon belongs to a word.
const MAX_BRACKETED_BYTES: usize = 64;

/// Fills `cells` with the words of `bytes` from `at` on. Those numbered `joined` become one cell.
pub(super) fn split(
    bytes: &[u8],
    mut at: usize,
    joined: RangeInclusive<usize>,
    cells: &mut Vec<Range<usize>>,
) {
    cells.clear();
    let mut count = 0;
    while let Some(gap) = bytes[at..].iter().position(|&byte| !is_space(byte)) {
        let start = at + gap;
        let enclosed = enclosed(&bytes[start..]);
        let length = enclosed.map(|inside| inside.len() + 2);
        let length = length.or_else(|| bytes[start..].iter().position(|&byte| is_space(byte)));
        at = length.map_or(bytes.len(), |length| start + length);
        // As in the header `Time (ms)`.
        let is_unit = bytes[start] != b'"'
            && enclosed.and_then(|inside| unit_named(str::from_utf8(inside).ok()?)).is_some();
        match cells.last_mut() {
            Some(previous) if is_unit || count > *joined.start() && joined.contains(&count) => {
                previous.end = at
            }
            _ if enclosed.is_some() => cells.push(start + 1..at - 1),
            _ => cells.push(start..at),
        }
        count += usize::from(!is_unit);
    }
}

/// What is inside the quotes or brackets, if they make up the first word.
fn enclosed(rest: &[u8]) -> Option<&[u8]> {
    let inside = &rest[1..];
    let near = &inside[..inside.len().min(MAX_BRACKETED_BYTES)];
    let length = match rest[0] {
        b'"' => memchr::memchr(b'"', inside),
        b'[' => memchr::memchr(b']', near),
        b'(' => memchr::memchr(b')', near),
        _ => None,
    }?;
    inside.get(length + 1).is_none_or(|&byte| is_space(byte)).then(|| &inside[..length])
}

/// Control characters are padding, except the escape that starts a colour code.
fn is_space(byte: u8) -> bool {
    byte <= b' ' && byte != 0x1B
}
