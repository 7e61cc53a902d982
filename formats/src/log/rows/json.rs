//! Rows that are JSON objects.
//!
//! `serde_json` checks each key and value, but builds none: a number must keep its digits.

use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::de::IgnoredAny;

use crate::log::{LogError, shown};

/// Bounds on the keys that become columns, since a log may hold any number of them.
const MAX_KEYS: usize = 1000;
const MAX_KEY_BYTES: usize = 256;
const MAX_DEPTH: usize = 8;

#[derive(Default)]
pub(super) struct Objects {
    /// The key of a nested value is its path, as in `event.action`.
    keys: Vec<Box<[u8]>>,
    columns: FxHashMap<Box<[u8]>, usize>,
    /// The columns whose key may come only once in a row.
    pub(super) unique: Vec<usize>,
    /// The row's values, with strings unescaped.
    values: Vec<u8>,
    path: Vec<u8>,
}

enum Flaw {
    /// With the number of bytes from there to the end of the line.
    Syntax(usize),
    Repeated(usize),
}

impl Objects {
    pub(super) fn keys(&self) -> &[Box<[u8]>] {
        &self.keys
    }

    pub(super) fn values(&self) -> &[u8] {
        &self.values
    }

    /// Fills `cells` with ranges of [`values`](Self::values), and with none for a blank line.
    pub(super) fn read(&mut self, line: &[u8], cells: &mut Vec<Range<usize>>) -> Result<(), LogError> {
        cells.clear();
        self.values.clear();
        self.path.clear();
        let is_blank = |text: &[u8]| text.iter().all(|&byte| byte <= b' ');
        let mut rest = line;
        let flaw = match is_blank(line) {
            true => return Ok(()),
            false => match self.object(&mut rest, 0, cells) {
                Ok(()) if is_blank(rest) => return Ok(()),
                Ok(()) => Flaw::Syntax(rest.len()),
                Err(flaw) => flaw,
            },
        };
        let problem = match flaw {
            Flaw::Repeated(column) => {
                return Err(LogError::new(format!(
                    "it has the key {} twice; keep one",
                    shown(&self.keys[column])
                )));
            }
            Flaw::Syntax(_) if str::from_utf8(line).is_err() => {
                return Err(LogError::new("it is not a JSON object in UTF-8; save the log as UTF-8"));
            }
            Flaw::Syntax(0) => "it ends too early".to_owned(),
            Flaw::Syntax(left) => format!("it goes wrong at {}", shown(&line[line.len() - left..])),
        };
        Err(LogError::new(format!(
            "it is not a JSON object: {problem}; write one whole object on each line, with no array around them"
        )))
    }

    fn object(&mut self, rest: &mut &[u8], depth: usize, cells: &mut Vec<Range<usize>>) -> Result<(), Flaw> {
        expect(rest, b'{')?;
        if expect(rest, b'}').is_ok() {
            return Ok(());
        }
        let prefix = self.path.len();
        loop {
            self.path.truncate(prefix);
            let flaw = Flaw::Syntax(rest.len());
            push_string(value(rest)?, &mut self.path).ok_or(flaw)?;
            expect(rest, b':')?;
            if rest.starts_with(b"{") && depth < MAX_DEPTH {
                self.path.push(b'.');
                self.object(rest, depth + 1, cells)?;
            } else {
                self.store(value(rest)?, cells)?;
            }
            if expect(rest, b',').is_err() {
                return expect(rest, b'}');
            }
        }
    }

    fn store(&mut self, value: &[u8], cells: &mut Vec<Range<usize>>) -> Result<(), Flaw> {
        let column = match self.columns.get(&self.path[..]) {
            Some(&column) => column,
            None if self.keys.len() == MAX_KEYS || self.path.len() > MAX_KEY_BYTES => return Ok(()),
            None => {
                self.columns.insert(self.path[..].into(), self.keys.len());
                self.keys.push(self.path[..].into());
                self.keys.len() - 1
            }
        };
        if cells.len() <= column {
            cells.resize(column + 1, 0..0);
        }
        if !cells[column].is_empty() && self.unique.contains(&column) {
            return Err(Flaw::Repeated(column));
        }
        let start = self.values.len();
        if value != b"null" && push_string(value, &mut self.values).is_none() {
            self.values.extend_from_slice(value);
        }
        cells[column] = start..self.values.len();
        Ok(())
    }
}

/// Passes the punctuation and the spaces around it.
fn expect(rest: &mut &[u8], punctuation: u8) -> Result<(), Flaw> {
    *rest = rest.trim_ascii_start();
    *rest = rest.strip_prefix(&[punctuation]).ok_or(Flaw::Syntax(rest.len()))?.trim_ascii_start();
    Ok(())
}

/// Passes one value, and returns its text.
fn value<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8], Flaw> {
    // Python writes these, though JSON has no such numbers.
    if let Some(word) = ["NaN", "Infinity", "-Infinity"].iter().find(|word| rest.starts_with(word.as_bytes()))
    {
        return Ok(rest.split_off(..word.len()).unwrap_or_default());
    }
    let mut values = serde_json::Deserializer::from_slice(rest).into_iter::<IgnoredAny>();
    match values.next() {
        Some(Ok(_)) => {
            let value;
            (value, *rest) = rest.split_at(values.byte_offset());
            Ok(value)
        }
        Some(Err(error)) if !error.is_eof() => Err(Flaw::Syntax(rest.len())),
        Some(Err(_)) | None => Err(Flaw::Syntax(0)),
    }
}

/// `None` if the value is no string of text.
fn push_string(value: &[u8], out: &mut Vec<u8>) -> Option<()> {
    let inside = value.strip_prefix(b"\"")?.strip_suffix(b"\"")?;
    match inside.contains(&b'\\') {
        true => out.extend(serde_json::from_slice::<String>(value).ok()?.bytes()),
        false => out.extend_from_slice(inside),
    }
    Some(())
}
