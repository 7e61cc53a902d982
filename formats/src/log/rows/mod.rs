//! Bytes to rows of cells, in any dialect.

mod delimited;
mod json;
mod layout;
mod source;
mod words;

use std::io::Read;
use std::ops::Range;

use super::LogError;
use json::Objects;
use source::Source;

const MAX_ROW_BYTES: usize = 1 << 20;
const MAX_BYTES_AHEAD: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Delimited(u8),
    /// Separated by runs of spaces. The words from `first` to `last` are one cell: a time with spaces.
    Words {
        first: usize,
        last: usize,
    },
    /// An object on each line. Its keys are columns, in the order in which the log first has them.
    Json,
}

impl Dialect {
    pub(super) const WORDS: Dialect = Dialect::Words { first: 0, last: 0 };
}

pub(super) struct Rows<R> {
    source: Source<R>,
    buffer: Vec<u8>,
    /// Where the next row starts in `buffer`.
    next: usize,
    /// The last row ended in CR, so a LF at `next` belongs to it.
    after_cr: bool,
    supply: Supply,
    /// The rows that are passed will be read again, so they stay in `buffer`.
    is_looking_ahead: bool,
    cells: Vec<Range<usize>>,
    objects: Objects,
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

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    bytes: &'a [u8],
    cells: &'a [Range<usize>],
    dialect: Dialect,
}

impl<'a> Row<'a> {
    pub(super) fn width(self) -> usize {
        self.cells.len()
    }

    /// Without padding and outer quotes; empty past the end of the row.
    #[inline]
    pub(super) fn cell(self, index: usize) -> &'a [u8] {
        let mut cell = self.cells.get(index).map_or(&[][..], |range| &self.bytes[range.clone()]);
        // Fixed-width exports pad with zeros, and DOS programs end a file with Ctrl-Z.
        while let [0..=b' ', rest @ ..] | [rest @ .., 0..=b' '] = cell {
            cell = rest;
        }
        cell
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.width()).map(move |index| self.cell(index))
    }

    /// Whether the cell has not even padding.
    #[inline]
    pub(super) fn is_unwritten(self, index: usize) -> bool {
        self.cells.get(index).is_none_or(Range::is_empty)
    }

    /// Whether a quote inside the cell is written twice.
    pub(super) fn doubles_quotes(self, index: usize) -> bool {
        matches!(self.dialect, Dialect::Delimited(_))
            && self.cells.get(index).is_some_and(|cell| self.bytes[..cell.start].ends_with(b"\""))
    }

    pub(super) fn is_blank(self) -> bool {
        self.cells().all(<[u8]>::is_empty)
    }

    /// The text from one cell to a later one.
    pub(super) fn span(self, first: usize, last: usize) -> &'a [u8] {
        &self.bytes[self.cells[first].start..self.cells[last].end]
    }

    /// Whether it is a row of words whose first is a lone `#`.
    pub(super) fn is_comment(self) -> bool {
        matches!(self.dialect, Dialect::Words { .. }) && self.cell(0) == b"#"
    }
}

impl<R: Read> Rows<R> {
    pub(super) fn new(reader: R) -> Result<Rows<R>, LogError> {
        Ok(Rows {
            source: Source::new(reader).map_err(|error| LogError::new(error.to_string()))?,
            buffer: Vec::new(),
            next: 0,
            after_cr: false,
            supply: Supply::Open,
            is_looking_ahead: false,
            cells: Vec::new(),
            objects: Objects::default(),
            number: 0,
        })
    }

    /// Moves to the next row. Returns false at the end.
    #[inline]
    pub(super) fn advance(&mut self, dialect: Dialect) -> Result<bool, LogError> {
        let Some(end) = self.split(dialect)? else { return Ok(false) };
        self.after_cr = self.buffer.get(end) == Some(&b'\r');
        self.next = self.buffer.len().min(end + 1);
        self.number += 1;
        Ok(true)
    }

    /// Shows the next row without moving past it.
    pub(super) fn peek(&mut self, dialect: Dialect) -> Result<Option<Row<'_>>, LogError> {
        Ok(self.split(dialect)?.map(|_| self.row(dialect)))
    }

    /// The row that was last moved to or shown.
    #[inline]
    pub(super) fn row(&self, dialect: Dialect) -> Row<'_> {
        let bytes = if matches!(dialect, Dialect::Json) { self.objects.values() } else { &self.buffer };
        Row { bytes, cells: &self.cells, dialect }
    }

    /// Lets `read` move through a bounded part of the log, and then returns to the present row.
    /// Unless it `waits`, that part is what has arrived.
    pub(super) fn look_ahead<T>(&mut self, waits: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let (supply, place) = (self.supply, (self.next, self.after_cr, self.number, self.is_looking_ahead));
        self.is_looking_ahead = true;
        if !waits {
            self.stop_reading();
        }
        let result = read(self);
        (self.next, self.after_cr, self.number, self.is_looking_ahead) = place;
        if self.supply == Supply::Stopped {
            self.supply = supply;
        }
        result
    }

    /// Whether the next row has not arrived, though it still may.
    pub(super) fn would_wait(&self) -> bool {
        let rest = &self.buffer[self.next..];
        let rest = rest.strip_prefix(b"\n").filter(|_| self.after_cr).unwrap_or(rest);
        self.supply == Supply::Open && memchr::memchr2(b'\n', b'\r', rest).is_none()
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

    /// Whether the next row starts like a JSON object, or like an array of them.
    pub(super) fn starts_like_json(&mut self) -> Result<bool, LogError> {
        let Some(end) = self.split(Dialect::WORDS)? else { return Ok(false) };
        let start: Vec<u8> =
            self.buffer[self.next..end].iter().copied().filter(|&byte| byte > b' ').take(2).collect();
        Ok(matches!(start[..], [b'{' | b'['] | [b'{', b'"' | b'}'] | [b'[', b'{']))
    }

    /// The keys of the JSON objects so far.
    pub(super) fn keys(&self) -> &[Box<[u8]>] {
        self.objects.keys()
    }

    /// Makes it an error for a JSON object to have this column's key twice.
    pub(super) fn forbid_repeats(&mut self, column: usize) {
        self.objects.forbid_repeats(column);
    }

    /// The column of a JSON key that later objects may have.
    pub(super) fn expect_key(&mut self, key: &str) -> Option<usize> {
        self.objects.column(key.as_bytes())
    }

    /// Fills `cells`, and returns where the row's line end is.
    #[inline]
    fn split(&mut self, dialect: Dialect) -> Result<Option<usize>, LogError> {
        loop {
            if self.after_cr && self.next < self.buffer.len() {
                self.next += usize::from(self.buffer[self.next] == b'\n');
                self.after_cr = false;
            }
            let ended = self.supply == Supply::Ended;
            let scanned = match dialect {
                Dialect::Delimited(separator) => {
                    delimited::scan(&self.buffer, self.next, separator, ended, &mut self.cells)
                }
                Dialect::Words { .. } | Dialect::Json => self.scan_line(dialect, ended)?,
            };
            match scanned {
                Ok(_) if self.next == self.buffer.len() => return Ok(None),
                Ok(end) => return Ok(Some(end)),
                Err(_) if self.supply == Supply::Stopped => return Ok(None),
                Err(unfinished) => self.refill(unfinished).map_err(|error| error.at(self.number + 1))?,
            }
        }
    }

    #[inline(never)]
    fn scan_line(&mut self, dialect: Dialect, ended: bool) -> Result<Result<usize, Unfinished>, LogError> {
        let rest = &self.buffer[self.next..];
        let Some(length) = memchr::memchr2(b'\n', b'\r', rest).or(ended.then_some(rest.len())) else {
            return Ok(Err(Unfinished::Row));
        };
        let end = self.next + length;
        if let Dialect::Words { first, last } = dialect {
            words::split(&self.buffer[..end], self.next, first..=last, &mut self.cells);
        } else {
            self.objects.read(&rest[..length], &mut self.cells).map_err(|error| error.at(self.number + 1))?;
        }
        Ok(Ok(end))
    }

    #[cold]
    fn refill(&mut self, unfinished: Unfinished) -> Result<(), LogError> {
        let exhausted = self.supply == Supply::Ended || self.buffer.len() - self.next > MAX_ROW_BYTES;
        match unfinished {
            Unfinished::Row if exhausted => {
                Err(LogError::new(format!("it is longer than the limit of {} MiB", MAX_ROW_BYTES >> 20)))
            }
            Unfinished::Row | Unfinished::Quote if !exhausted => {
                if !self.is_looking_ahead {
                    self.buffer.drain(..std::mem::take(&mut self.next));
                }
                if self.buffer.len() > MAX_BYTES_AHEAD {
                    self.supply = Supply::Stopped;
                } else if !self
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
