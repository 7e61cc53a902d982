mod companions;
mod dialects;
mod fuzz;
mod layout;
mod spellings;
mod times;

use std::io::Read;

use super::{LogOptions, LogReader};

const ALPHABET: [&str; 5] = ["a", "b", "café", "Go", "go"];

/// The events as `row:action@time` and then any warnings, or the error.
fn read_from(source: impl Read, options: &LogOptions) -> Result<String, String> {
    let alphabet = ALPHABET.map(String::from);
    let mut reader = LogReader::new(source, &alphabet, options).map_err(|error| error.to_string())?;
    let mut events = Vec::new();
    while let Some(event) = reader.next_event().map_err(|error| error.to_string())? {
        events.push(format!("{}:{}@{}", event.row, alphabet[event.action], event.time));
    }
    events.extend(reader.take_warnings().iter().map(|warning| format!("warning: {warning}")));
    Ok(events.join(" "))
}

/// `flags` are written as on the command line: `unit=1s start=first`.
fn read(log: impl AsRef<[u8]>, flags: &str) -> Result<String, String> {
    let mut options = LogOptions::default();
    for flag in flags.split_whitespace() {
        match flag.split_once('=').unwrap_or((flag, "")) {
            ("time", column) => options.time_column = Some(column.into()),
            ("action", column) => options.action_column = Some(column.into()),
            ("date", column) => options.date_column = Some(column.into()),
            ("without", column) => options.ignored_columns.push(column.into()),
            ("order", order) => options.date_order = Some(order.parse().unwrap()),
            ("unit", unit) => options.unit = Some(unit.parse().unwrap()),
            ("start", start) => options.start = Some(start.into()),
            ("mark", mark) => options.decimal_comma = Some(mark == "comma"),
            ("ignore", _) => options.ignore_unknown = true,
            _ => panic!("unknown flag {flag}"),
        }
    }
    read_from(log.as_ref(), &options)
}

#[track_caller]
fn reads(log: impl AsRef<[u8]>, flags: &str, events: &str) {
    assert_eq!(read(log, flags).as_deref(), Ok(events));
}

#[track_caller]
fn refuses(log: impl AsRef<[u8]>, flags: &str, parts: &[&str]) {
    let error = read(log, flags).unwrap_err();
    assert!(parts.iter().all(|part| error.contains(part)), "{error}");
}

#[track_caller]
fn warns(log: impl AsRef<[u8]>, flags: &str, events: &str, parts: &[&str]) {
    let read = read(log, flags).unwrap();
    let (found, warning) = read.split_once(" warning: ").unwrap_or((&read, ""));
    assert!(found == events && parts.iter().all(|part| warning.contains(part)), "{read}");
}

/// A log of these times, each with the action `a`.
fn log(separator: char, times: &[&str]) -> String {
    times
        .iter()
        .fold(format!("time{separator}action\n"), |log, time| format!("{log}\"{time}\"{separator}a\n"))
}
