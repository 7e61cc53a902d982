//! Rows that are JSON objects.
//!
//! `serde_json` checks each key and value that is not plain, but builds none: a number must keep its digits.

use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::de::IgnoredAny;

use super::layout::{Layout, plain_length};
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
    unique: Vec<usize>,
    /// The row's values, with strings unescaped.
    values: Vec<u8>,
    path: Vec<u8>,
    /// That of the last row that was parsed, whose length is `length`.
    layout: Layout,
    length: usize,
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

    pub(super) fn forbid_repeats(&mut self, column: usize) {
        self.unique.push(column);
        self.layout.clear();
    }

    /// The key's column, which is new if no row has had it yet; `None` beyond the limits.
    pub(super) fn column(&mut self, key: &[u8]) -> Option<usize> {
        if let Some(&column) = self.columns.get(key) {
            return Some(column);
        } else if self.keys.len() == MAX_KEYS || key.len() > MAX_KEY_BYTES {
            return None;
        }
        self.columns.insert(key.into(), self.keys.len());
        self.keys.push(key.into());
        Some(self.keys.len() - 1)
    }

    /// Fills `cells` with ranges of [`values`](Self::values), and with none for a blank line.
    #[inline]
    pub(super) fn read(&mut self, line: &[u8], cells: &mut Vec<Range<usize>>) -> Result<(), LogError> {
        cells.clear();
        self.values.clear();
        if self.layout.read(line, cells).is_some() {
            self.values.extend_from_slice(line);
            return Ok(());
        }
        self.parse(line, cells)
    }

    #[inline(never)]
    fn parse(&mut self, line: &[u8], cells: &mut Vec<Range<usize>>) -> Result<(), LogError> {
        cells.clear();
        self.layout.clear();
        self.length = line.len();
        self.path.clear();
        let is_blank = |text: &[u8]| text.iter().all(|&byte| byte <= b' ');
        let mut rest = line;
        let flaw = match is_blank(line) {
            true => return Ok(()),
            false => match self.object(&mut rest, 0, cells) {
                Ok(()) if is_blank(rest) => {
                    // A key that came first with an empty value may have a full one in the next row.
                    if self.unique.iter().all(|&column| self.layout.count(column) < 2) {
                        self.layout.finish(line, cells.len());
                    }
                    return Ok(());
                }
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
                let (start, path) = (self.length - rest.len(), std::mem::take(&mut self.path));
                let found = value(rest).map(|value| (value, self.column(&path)));
                self.path = path;
                let (value, column) = found?;
                self.layout.add(start..start + value.len(), column);
                column.map_or(Ok(()), |column| self.store(value, column, cells))?;
            }
            if expect(rest, b',').is_err() {
                return expect(rest, b'}');
            }
        }
    }

    fn store(&mut self, value: &[u8], column: usize, cells: &mut Vec<Range<usize>>) -> Result<(), Flaw> {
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
    if let Some(length) = plain_length(rest) {
        return Ok(rest.split_off(..length).unwrap_or_default());
    }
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

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::Objects;

    const VALUES: &str = r#"0 7 -0 12.50 -3.25 1e3 "" "a" "é,}" "a\"b" "\u0041" null true false [1] {"u":1} {} 01 1. - .5 1x "a nul truex"#;

    /// Rows of a few shapes follow each other, so that most are read by the layout of the one before.
    #[test]
    fn a_layout_reads_what_serde_json_does() {
        let (mut rng, mut objects, mut cells) = (fastrand::Rng::with_seed(1), Objects::default(), Vec::new());
        let (values, mut shape) = (Vec::from_iter(VALUES.split(' ').chain(["\"\t\""])), 0);
        for _ in 0..20_000 {
            shape = if rng.u8(..8) == 0 { rng.usize(..5) } else { shape };
            let [first, second] = [(); 2].map(|()| values[rng.usize(..values.len())]);
            let line = match shape {
                0 => format!(r#"{{"a":{first},"b":{second}}}"#),
                1 => format!(r#"{{"b":{first},"a":{second}}}"#),
                2 => format!(r#" {{ "a": {first} , "a long key": {{"b": {second}}} }}"#),
                3 => format!(r#" {{ "a": {first} , "a lung key": {{"b": {second}}} }}"#),
                _ => format!(r#"{{"a":{first},"b":{second}}}}}"#),
            };
            let (read, parsed) =
                (objects.read(line.as_bytes(), &mut cells), serde_json::from_str::<Value>(&line));
            assert_eq!(read.is_ok(), parsed.is_ok(), "{line}");
            let Ok(parsed) = parsed else { continue };
            for (column, key) in objects.keys().iter().enumerate() {
                let cell = cells.get(column).map_or(&[][..], |cell| &objects.values()[cell.clone()]);
                match parsed.pointer(&format!("/{}", key.escape_ascii()).replace('.', "/")) {
                    None | Some(Value::Null | Value::Object(_)) => assert_eq!(cell, b"", "{line}"),
                    Some(Value::String(text)) => assert_eq!(cell, text.as_bytes(), "{line}"),
                    Some(other) => {
                        assert_eq!(&serde_json::from_slice::<Value>(cell).unwrap(), other, "{line}")
                    }
                }
            }
        }
    }
}
