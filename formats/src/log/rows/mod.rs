//! Bytes to rows of cells.
//!
//! The `csv` crate does not serve here: it takes an unclosed quote for one cell that holds the rest of
//! the log, which would hide rows and take unbounded memory, and it drops blank rows uncounted.

use std::io::Read;
use std::ops::Range;

use super::LogError;
use super::source::Source;

const MAX_ROW_BYTES: usize = 1 << 20;

pub(super) struct Rows<R> {
    source: Source<R>,
    buffer: Vec<u8>,
    /// Where the next row starts in `buffer`.
    next: usize,
    /// The last row ended in CR, so a LF at `next` belongs to it.
    after_cr: bool,
    supply: Supply,
    cells: Vec<Range<usize>>,
    number: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Supply {
    Open,
    Ended,
    /// No more is read, so a row without its line end may be incomplete.
    Stopped,
}

/// Where a scan ran off the end of the buffer, or went wrong.
enum Unfinished {
    Row,
    Quote,
    StrayQuote,
}

impl<R: Read> Rows<R> {
    pub(super) fn new(reader: R) -> Result<Rows<R>, LogError> {
        let source = Source::new(reader).map_err(|error| LogError::new(error.to_string()))?;
        let (buffer, cells) = (Vec::new(), Vec::new());
        Ok(Rows { source, buffer, next: 0, after_cr: false, supply: Supply::Open, cells, number: 0 })
    }

    /// Moves to the next row. Returns false at the end.
    #[inline]
    pub(super) fn advance(&mut self, separator: u8) -> Result<bool, LogError> {
        let Some(end) = self.split(separator)? else { return Ok(false) };
        self.after_cr = self.buffer.get(end) == Some(&b'\r');
        self.next = self.buffer.len().min(end + 1);
        self.number += 1;
        Ok(true)
    }

    /// Shows the next row's cells without moving past it.
    pub(super) fn peek(&mut self, separator: u8) -> Result<bool, LogError> {
        self.split(separator).map(|end| end.is_some())
    }

    pub(super) fn stop_reading(&mut self) {
        if self.supply == Supply::Open {
            self.supply = Supply::Stopped;
        }
    }

    /// How many rows `advance` has passed.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    pub(super) fn width(&self) -> usize {
        self.cells.len()
    }

    /// Without padding and outer quotes; empty past the end of the row.
    #[inline]
    pub(super) fn cell(&self, index: usize) -> &[u8] {
        let mut cell = self.cells.get(index).map_or(&[][..], |range| &self.buffer[range.clone()]);
        // Fixed-width exports pad with zeros, and DOS programs end a file with Ctrl-Z.
        while let [0..=b' ', rest @ ..] | [rest @ .., 0..=b' '] = cell {
            cell = rest;
        }
        cell
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.width()).map(|index| self.cell(index))
    }

    /// Fills `cells`, and returns where the row's line end is.
    #[inline]
    fn split(&mut self, separator: u8) -> Result<Option<usize>, LogError> {
        loop {
            if self.after_cr && self.next < self.buffer.len() {
                self.next += usize::from(self.buffer[self.next] == b'\n');
                self.after_cr = false;
            }
            let ended = self.supply == Supply::Ended;
            match scan(&self.buffer, self.next, separator, ended, &mut self.cells) {
                Ok(_) if self.next == self.buffer.len() => return Ok(None),
                Ok(end) => return Ok(Some(end)),
                Err(_) if self.supply == Supply::Stopped => return Ok(None),
                Err(unfinished) => self.refill(unfinished).map_err(|error| error.at(self.number + 1))?,
            }
        }
    }

    #[cold]
    fn refill(&mut self, unfinished: Unfinished) -> Result<(), LogError> {
        let exhausted = self.supply == Supply::Ended || self.buffer.len() - self.next > MAX_ROW_BYTES;
        match unfinished {
            Unfinished::Row if exhausted => {
                Err(LogError::new(format!("it is longer than the limit of {} MiB", MAX_ROW_BYTES >> 20)))
            }
            Unfinished::Row | Unfinished::Quote if !exhausted => {
                self.buffer.drain(..std::mem::take(&mut self.next));
                if !self
                    .source
                    .append_to(&mut self.buffer)
                    .map_err(|error| LogError::new(error.to_string()))?
                {
                    self.supply = Supply::Ended;
                }
                Ok(())
            }
            _ => Err(LogError::new("a cell starts with a quote that is not closed; close it or remove it")),
        }
    }
}

#[inline]
fn scan(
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
