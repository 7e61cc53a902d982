//! Seeded random logs: well-formed ones read back as written, and damaged ones never panic.

use std::io::{self, Read};

use fastrand::Rng;
use irta_automata::Time;

use super::{ALPHABET, read_from};
use crate::{LogOptions, LogReader};

/// In place of a separator.
const JSON: &str = "json";

/// Hands out a few bytes at a time, as a slow pipe does.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.1.usize(1..8).min(buffer.len());
        self.0.read(&mut buffer[..count])
    }
}

/// A log in a random dialect, and its events.
fn random_log(random: &mut Rng) -> (String, String) {
    let separator = random.choice([",", ";", "\t", "  ", JSON]).unwrap();
    let end = random.choice(["\n", "\r\n", "\r"]).unwrap();
    let (quote, notation) = (if random.bool() { "\"" } else { "" }, random.u8(..3));
    let mark = if separator == ";" { ',' } else { '.' };
    let mut rows = Vec::from_iter((separator != JSON).then(|| ["time", "note", "action"].join(separator)));
    let (mut events, mut milliseconds) = (Vec::new(), 0);
    for index in 0..random.usize(1..12) {
        if index > 0 && random.u8(..5) == 0 {
            rows.push(if separator == JSON { " " } else { separator }.repeat(random.usize(..3)));
            continue;
        }
        let (seconds, part) = (milliseconds / 1000, milliseconds % 1000);
        let clock = format!("10:{:02}:{:02}{mark}{part:03}", seconds / 60, seconds % 60);
        let time = match notation {
            0 => format!("{seconds}{mark}{part:03}"),
            1 => format!("2024-02-29T{clock}Z"),
            _ => format!("29 Feb 2024 {clock} PM"),
        };
        let note = random.choice(match separator {
            JSON => ["null", "\"é\\\"}\"", "[1, {\"time\": 0}]", "{\"action\": \"b\"}"],
            "  " => ["-", "é𝄞", "\"a b\"", "7\""],
            _ => ["", "é𝄞", "\"a,;\t\"\"\r\nb\"", "7\" disk"],
        });
        let (note, action) = (note.unwrap(), random.choice(ALPHABET).unwrap());
        rows.push(match separator {
            JSON if notation == 0 => format!(r#"{{"time":{time},"note":{note},"action":"{action}"}}"#),
            JSON => format!(r#"{{ "action": "{action}", "note": {note}, "time": "{time}" }}"#),
            _ => [&format!("{quote}{time}{quote}"), note, &format!("{quote}{action}{quote}")].join(separator),
        });
        events.push(format!("{}:{action}@{}", rows.len(), Time::fraction(milliseconds, 1000).unwrap()));
        milliseconds += random.u128(..90_000);
    }
    (rows.join(end) + if random.bool() { end } else { "" }, events.join(" "))
}

#[test]
fn well_formed_logs_read_back_however_they_arrive() {
    for seed in 0..1000 {
        let mut random = Rng::with_seed(seed);
        let (log, events) = random_log(&mut random);
        let bytes: Vec<u8> = match random.u8(..3) {
            0 => log.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => format!("\u{feff}{log}").into_bytes(),
            _ => log.clone().into_bytes(),
        };
        let read = read_from(Trickle(&bytes, random), &LogOptions::default());
        assert_eq!(read, Ok(events), "seed {seed}: {log:?}");
    }
}

#[test]
fn damaged_logs_give_ordered_events_or_an_error() {
    let splinters = [
        "\"",
        ",",
        ";",
        "\r",
        "\n",
        ".",
        ":",
        "-",
        "e",
        "/",
        "+",
        "T",
        " ",
        "[",
        "}",
        "\\",
        "ms",
        "\0",
        "é",
        "0",
        "e38",
        "99999999999999999",
    ];
    let alphabet = ALPHABET.map(String::from);
    let (mut events, mut errors) = (0, 0);
    for seed in 0..5000 {
        let mut random = Rng::with_seed(seed);
        let mut bytes = random_log(&mut random).0.into_bytes();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..=bytes.len());
            let removed = at..bytes.len().min(at + random.usize(..3));
            match random.bool() {
                true => drop(bytes.splice(removed, random.choice(splinters).unwrap().bytes())),
                false => drop(bytes.splice(removed, [random.u8(..)])),
            }
        }
        let unit = random.choice(["1s", "1/3", "0.000000000000000000007"]).unwrap().parse().ok();
        let options = LogOptions { unit, ignore_unknown: random.bool(), ..LogOptions::default() };
        let outcome = LogReader::new(&bytes[..], &alphabet, &options).and_then(|mut reader| {
            let mut latest = Time::ZERO;
            while let Some(event) = reader.next_event()? {
                assert!(event.time >= latest, "seed {seed}");
                latest = event.time;
                events += 1;
            }
            Ok(())
        });
        if let Err(error) = outcome {
            assert!(!error.to_string().contains(char::is_control), "seed {seed}: {error:?}");
            errors += 1;
        }
    }
    assert!(events > 5000 && errors > 1000, "{events} events, {errors} errors");
}
