//! Rows of words, and JSON Lines.

use std::io::{self, Read};

use super::{ALPHABET, reads, refuses};
use crate::{LogOptions, LogReader};

#[test]
fn reads_words_with_or_without_a_header() {
    reads("a 0.5\nb 2\n", "", "1:a@0.5 2:b@2");
    reads("# bench 4\n  0,5   a\n\n# later\n  2 \t \"b\"", "", "2:a@0.5 5:b@2");
    reads(
        "Bench run\nid Time (ms) Action note\n7 500 a all well, so far\n8 2000 b\n",
        "unit=1s",
        "3:a@0.5 4:b@2",
    );
    reads("# time action\n[ 0.5] a\n", "", "2:a@0.5");
    reads("x 0.5 a more, words\ny 2 b\n", "time=2 action=3", "1:a@0.5 2:b@2");
    reads("0.5 a\n2 b one, two\n", "time=1 action=2", "1:a@0.5 2:b@2");
    reads("hours what\n1 a\n", "time=1 action=2 unit=1s", "2:a@3600");
    reads("time action\n", "", "");
}

#[test]
fn a_time_may_take_several_words() {
    for [first, second] in [
        ["2025-03-14 09:00:00,500", "2025-03-15 09:00:02,500"],
        ["14 Mar 2025 9:00:00 PM", "15 Mar 2025 9:00:02 PM"],
        ["2025-03-14 09:00:00 +0000 UTC", "2025-03-15 10:00:02 +0100 CET"],
        ["[2025-03-14 09:00:00]", "[2025-03-15 09:00:02]"],
    ] {
        reads(format!("{first} a\n{second} b\n"), "", "1:a@0 2:b@86402");
        reads(format!("a {first}\nb {second}\n"), "", "1:a@0 2:b@86402");
        reads(format!("time level action\n{first} INFO a\n{second} WARNING b\n"), "", "2:a@0 3:b@86402");
    }
    reads("date time action\n2025-03-14 09:00:00 a\n2025-03-15 09:00:02 b\n", "", "2:a@0 3:b@86402");
    let log = "14 Mar 2025 09:00:00 +0100 INFO a ok\n15 Mar 2025 09:00:02 +0100 WARNING b\n";
    for flags in ["time=1 action=7", "time=4 action=7", "time=4 date=1 action=7"] {
        reads(log, flags, "1:a@0 2:b@86402");
    }
}

#[test]
fn a_word_is_never_dropped_in_silence() {
    refuses("1 a\n2 b a\n", "ignore", &["row 2", "`b a` goes on past the last column"]);
    refuses("action time\na 1\nb 2 h\n", "", &["row 3", "`2 h`"]);
    refuses("1 a\n2\n", "ignore", &["row 2", "too few words"]);
    refuses("time action\nNaN a\n", "", &["row 2", "`NaN` is not a time"]);
    refuses("1 z\n2 a\n", "", &["row 1", "among `1`, `z`", "--time-column"]);
}

#[test]
fn a_title_is_not_taken_for_words_or_json() {
    for title in ["Time and action", "a 4", "time action\n1 a", "{\"time\": 0, \"action\": \"b\"}"] {
        let row = title.lines().count() + 2;
        reads(format!("{title}\ntime,action\n5,a\n"), "", &format!("{row}:a@5"));
    }
    reads("2025 report\n5,a\n", "time=1 action=2", "2:a@5");
}

#[test]
fn reads_json_lines() {
    let log = r#"{"time": 0.1000000000000000000001, "action": "a", "tags": ["x", "time", "action"]}

{"other": {"time": 9}, "x": NaN, "action": "caf\u00e9", "time": "2e0"}"#;
    reads(log, "", "1:a@0.1000000000000000000001 3:café@2");
    reads(r#"{"@timestamp": "2025-03-14T09:00:00Z", "event": {"action": "a"}}"#, "", "1:a@0");
    reads(r#"{"at_ms": 1500, "x": {"y": "a"}}"#, "time=at action=x.y unit=1s", "1:a@1.5");
    reads("{\"ts\": 1}\n{\"v\": 2}\n{\"ts\": 2, \"event\": \"b\"}\n", "ignore", "3:b@2");
    let days = r#"{"day": "2025-03-14", "time": "09:00:00", "action": "a"}
{"time": "09:00:02", "day": "2025-03-15", "action": "b"}"#;
    reads(days, "", "1:a@0 2:b@86402");
    refuses(days.replacen("\"day\": \"2025-03-14\", ", "", 1), "start=first", &["row 2", "(`day`)"]);
}

#[test]
fn names_what_is_wrong_with_an_object() {
    let after_one = |row: &str| format!("{{\"time\": 1, \"action\": \"a\"}}\n{row}\n");
    for (row, cause) in [
        (r#"{"time": 2, "action": "a""#, "ends too early"),
        (r#"{"time": 2, "action": a}"#, "goes wrong at `a}`"),
        (r#"{"time": 2, "action": "a"}{"time": 3}"#, "goes wrong at `{"),
        ("panic!", "not a JSON object"),
        (r#"{"time": 2, "action": "a", "action": "b"}"#, "`action` twice"),
        (r#"{"time": null, "action": "a"}"#, "time is missing"),
        (r#"{"ts": 2, "event": "a"}"#, "action is missing"),
        (&"{\"x\":".repeat(100_000), "not a JSON object"),
    ] {
        refuses(after_one(row), "", &["row 2", cause]);
    }
    refuses(&after_one(r#"{"time": 2, "action": "a"}"#)[3..], "", &["row 2", "an earlier row does not"]);
    refuses("[\n{\"time\": 1, \"action\": \"a\"}\n]\n", "", &["row 1", "no array around them"]);
    refuses(r#"{"time": 1, "what": "a"}"#, "", &["no action column among `time`, `what`"]);
}

/// A pipe whose writer has paused.
struct Paused;

impl Read for Paused {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("the reader waits for more than the row")
    }
}

#[test]
fn every_dialect_gives_an_event_as_soon_as_its_row_is_whole() {
    for log in [
        "1,a\n",
        "a 1\n",
        "time action\n1 a\n",
        "{\"time\": 1, \"action\": \"a\"}\n",
        "day,time,action\n3/14/2025,9:00:00 AM,a\n",
    ] {
        let (source, alphabet) = (log.as_bytes().chain(Paused), ALPHABET.map(String::from));
        let mut reader = LogReader::new(source, &alphabet, &LogOptions::default()).unwrap();
        assert_eq!(reader.next_event().unwrap().map(|event| event.action), Some(0), "{log}");
    }
}
