//! Rows of CSV and its relatives.
//!
//! The `csv` crate does not serve here: it takes an unclosed quote for one cell that holds the rest of
//! the log, which would hide rows and take unbounded memory, and it drops blank rows uncounted.

use std::ops::Range;

use super::Unfinished;

/// Fills `cells` from the row at `at`, and returns where its line end is.
#[inline]
pub(super) fn scan(
    bytes: &[u8],
    mut at: usize,
    separator: u8,
    ended: bool,
    cells: &mut Vec<Range<usize>>,
) -> Result<usize, Unfinished> {
    cells.clear();
    loop {
        while bytes.get(at) == Some(&b' ') {
            at += 1;
        }
        let start = at;
        let quoted = if bytes.get(at) == Some(&b'"') { Some(closing_quote(bytes, at + 1)?) } else { None };
        at = quoted.map_or(at, |close| close + 1);
        at += memchr::memchr3(separator, b'\n', b'\r', &bytes[at..]).unwrap_or(bytes.len() - at);
        if at == bytes.len() && !ended {
            return Err(Unfinished::Row);
        }
        cells.push(match quoted {
            None => start..at,
            Some(close) if bytes[close + 1..at].trim_ascii().is_empty() => start + 1..close,
            // The quote that seems to close it opens a cell of a later row.
            Some(close) if memchr::memchr2(b'\n', b'\r', &bytes[start..close]).is_some() => {
                return Err(Unfinished::StrayQuote);
            }
            Some(_) => start..at,
        });
        if bytes.get(at) != Some(&separator) {
            return Ok(at);
        }
        at += 1;
    }
}

fn closing_quote(bytes: &[u8], mut at: usize) -> Result<usize, Unfinished> {
    loop {
        at += memchr::memchr(b'"', &bytes[at..]).ok_or(Unfinished::Quote)?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Ok(at);
        }
        at += 2;
    }
}
