//! Encodings, separators, headers and actions.

use std::io::Read;

use super::{read_from, reads, refuses, warns};
use crate::{LogOptions, LogReader};

const EVENTS: &str = "2:a@0.5 3:café@2";

#[test]
fn reads_what_spreadsheets_save() {
    for log in [
        "time,action\n0.5,a\n2,café\n",
        "\u{feff}time,action\r\n0.5,a\r\n2,café",
        "time,action\r0.5,a\r2,café\r\r\x1a",
        "Time;ACTION;\n0,5;A;\n2;CAFÉ;\n;;\n",
        "note\taction\ttime\nx, y; z\ta\t0.5\n\tcafé\t2.0\n",
        "\"time\", \"action\", \"note\"\n\"0,5\", \"a\", \"two\nlines, \"\"quoted\"\"\"\n2,\u{a0}café ,5\" disk\n",
        "event|t\na|5e-1\n`café`|+4/2\n",
    ] {
        reads(log, "", EVENTS);
    }
    reads(b"time,action,note\n0.5,a,\xFF\0\n2,caf\xE9\n", "", EVENTS);
}

#[test]
fn reads_utf_16_with_and_without_its_mark() {
    for mark in ["", "\u{feff}"] {
        let log = format!("{mark}time\taction\r\n0.5\ta\r\n2\tcafé\r\n");
        reads(log.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>(), "", EVENTS);
        reads(log.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>(), "", EVENTS);
    }
}

#[test]
fn counts_titles_and_blank_rows() {
    reads("sep=;\nBench run, 3 May\nDate;2024-05-03\n\ntime;action\n\n1;a\n  \n2;b\n", "", "7:a@1 9:b@2");
    reads("time,action,load\n-,,kg\n1,a,2\n", "", "3:a@1");
    reads("time,action\n[ms],\n1500,a\n", "unit=1s", "3:a@1.5");
}

#[test]
fn takes_columns_by_header_or_position() {
    reads("when,what\n1,a\n", "time=When action=WHAT", "2:a@1");
    reads("when,what\n1,a\n", "time=1 action=2", "2:a@1");
    reads("x,a,1\ny,b,2\n", "time=3 action=2", "1:a@1 2:b@2");
    reads("1,a\n2,b\n", "", "1:a@1 2:b@2");
    reads("time,action\n", "", "");
}

#[test]
fn names_what_the_header_lacks() {
    refuses("", "", &["it is empty"]);
    refuses(
        "Time and tide\ntime,what\n1,a\n2,b\n",
        "",
        &["row 2", "no action column", "`what`", "--action-column"],
    );
    refuses("time,action\n", "time=stamp", &["row 1", "no column `stamp`"]);
    refuses("time,timestamp,action\n", "", &["column 1 (`time`) or column 2 (`timestamp`)", "--time-column"]);
    refuses(b"PK\x03\x04\x14\0", "", &["office document"]);
}

#[test]
fn never_drops_a_row_in_silence() {
    refuses("time,action,note\n1,a,\"oops\n2,b,\n", "", &["row 2", "quote that is not closed"]);
    refuses("time,action,note\n1,a,\"oops\n2,b,\"x\"\n", "", &["row 2", "quote that is not closed"]);
    refuses("action,time\na,0,5\n", "", &["row 2", "`0,5`", "split at its comma"]);
    refuses("id,time,action\n1,1,a\n2;2;b\n", "", &["row 3", "`2;2;b` is one cell"]);
    refuses("time,action\n1,\n", "", &["row 2", "action is missing"]);
    refuses("time,action\n,a\n", "", &["row 2", "time is missing"]);
    refuses("#N/A,a\n2,b\n", "", &["no time column"]);
    refuses("#N/A,a\n2,b\n", "time=1 action=2", &["row 1", "`#N/A` is not a time"]);
}

#[test]
fn matches_actions_to_the_alphabet() {
    reads("time,action\n1,Go\n1,tau\n1,go\n", "", "2:Go@1 4:go@1");
    refuses("time,action\n1,GO\n", "", &["row 2", "`GO`", "letter case"]);
    refuses(
        "time,action\n1,a\n2,z\x1b\n3,z\x1bz\n",
        "",
        &["row 3", "unknown action `z`", "--ignore-unknown"],
    );
    refuses("time,action\n1,z\x1bz\n", "", &["`z\\u{1b}z`"]);
    reads("time,action\n1,z\n2,a\n", "ignore", "3:a@2");
    refuses(b"time,action\n1,\xEA\xE0\xF4\xE5\n", "ignore", &["row 2", "save the log as UTF-8"]);
}

#[test]
fn a_decorated_action_is_never_skipped_in_silence() {
    reads("time,action\n1,\x1b[1;32ma\x1b[0m\n", "ignore", "2:a@1");
    reads("1 \x1b[32ma\x1b[m\n", "ignore", "1:a@1");
    for action in ["a.", "**A**", "ａ"] {
        warns(format!("time,action\n1,{action}\n2,b\n"), "ignore", "3:b@2", &["row 2", "resembles `a`"]);
    }
}

#[test]
fn an_action_in_another_column_is_never_skipped_in_silence() {
    warns("time,note,action\n1,x,y,a\n2,,b\n", "ignore", "3:b@2", &["row 2", "its action may be `a`"]);
    let objects = "{\"time\":1,\"action\":\"a\"}\n{\"time\":2,\"event\":\"b\"}\n";
    warns(objects, "ignore", "1:a@1", &["row 2", "`b` is under `event`"]);
}

#[test]
fn refuses_an_endless_row() {
    let endless = "time,action\n1,".as_bytes().chain(std::io::repeat(b'a'));
    assert_eq!(
        read_from(endless, &LogOptions::default()).unwrap_err(),
        "row 2: it is longer than the limit of 1 MiB"
    );
}

#[test]
fn only_disorder_voids_an_earlier_verdict() {
    let rest = |log: &str| {
        let mut reader = LogReader::new(log.as_bytes(), &["a".to_owned()], &LogOptions::default()).unwrap();
        reader.next_event().unwrap();
        reader.check_rest(true).is_ok()
    };
    assert!(rest("time,action\n1,a\n2,z\n3"));
    assert!(!rest("time,action\n3,a\n4,z\n2,a\n"));
}
