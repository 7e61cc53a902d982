//! Logs whose actions or keys are not where the first rows have them.

use super::{DEADLINE, monitor};
use crate::support::{Folder, Output};

/// The rows are separated by ` / `.
fn check(rows: &str, flags: &str) -> Output {
    monitor(DEADLINE, &rows.replace(" / ", "\n"), flags)
}

#[test]
fn a_row_of_the_wrong_width_never_shifts_a_cell_in_silence() {
    for (rows, status, complaint) in [
        (
            "time,action,msg,k / 1,req,hi, there,a / 2,ack,hi, there,b / 9,x,,",
            2,
            "row 2: it has 5 cells where the table has 4, so `there` may not be its key",
        ),
        ("time,action,k / 1,req,Lee, A / 2,ack,Lee, B", 2, "`Lee` may not be its key"),
        ("time action k note / 1 req order 1 x / 2 ack order 2 x / 9 x h z", 0, "row 2: it has 5 cells"),
        ("time,action,msg,k,note / 1,req,a,x / 2,ack,b,x", 0, "`x` may not be its key"),
        ("time,action,msg,k / 1,req,hi, there,", 0, "`there` may not be its key"),
    ] {
        check(rows, "--key-column k").exits(status).complains(complaint);
    }
    for (rows, status, complaint) in [
        (
            "time,msg,action / 1,hi,x / 2,hi, there,req / 9,,x",
            2,
            "row 3: it has 4 cells where the table has 3, so `there` may not be its action",
        ),
        (
            "time,msg,action / 2,req / 9,,x",
            2,
            "row 2: it has 2 cells where the table has 3, so its action may be `req`",
        ),
        ("time,msg,action,note / 2,hi, there,REQ, / 9,,x,", 0, "its action may be `REQ`"),
        ("time level action note / 2 req now / 9 I x y", 0, "its action may be `req`"),
    ] {
        check(rows, "").exits(status).complains(complaint);
    }
    for (rows, flags) in [
        ("time,action,note / 1,req,hi, there / 2,ack", ""),
        ("time action note / 1 req / 1 log no ack yet / 2 ack at last", ""),
        ("time,action,k / 1,req,a, / 2,ack,a,", "--key-column k"),
        ("time,action,k,note / 1,req,a / 2,ack,a,x", "--key-column k"),
    ] {
        assert_eq!(check(rows, flags).exits(0).prints("2 actions").stderr, "", "{rows}");
    }
}

#[test]
fn an_object_with_other_keys_is_never_dropped_in_silence() {
    for (row, status, complaint) in [
        (
            r#"{"timestamp":9,"event":"ack"}"#,
            2,
            "row 2: `9` is under `timestamp`, but the time is read from `time`",
        ),
        (
            r#"{"time":2,"Action":"req"}"#,
            2,
            "row 2: `req` is under `Action`, but the action is read from `action`",
        ),
        (r#"{"time":2,"what":"ack"}"#, 0, "row 2: `ack` is under `what`"),
        (r#"{"when":9}"#, 0, "row 2: it has neither `time` nor `action`"),
    ] {
        check(&format!(r#"{{"time":1,"action":"req"}} / {row}"#), "").exits(status).complains(complaint);
    }
    let quiet = r#"{"time":1,"action":"req"} / {"time":2} / {"time":3,"action":"log","label":"ack"}"#;
    assert_eq!(check(quiet, "").exits(0).stderr, "");
}

#[test]
fn the_key_that_has_the_actions_is_the_action_column() {
    check(r#"{"time":1,"label":"boot"} / {"time":2,"action":"req"} / {"time":9}"#, "")
        .exits(1)
        .prints("row 3: `ack` was due by 7");
    check(r#"{"time":1,"event":"req"} / {"time":2,"event":"ack","action":"retry"}"#, "")
        .exits(0)
        .prints("2 actions");
    let late = "{\"time\":1}\n".repeat(1200) + r#"{"time":2,"action":"req"} / {"time":9}"#;
    for flags in ["", "--action-column action"] {
        check(&late, flags).exits(1).prints("row 1202: `ack` was due by 7");
    }
}

#[test]
fn a_log_without_a_header_may_start_with_any_action() {
    for rows in
        ["1,boot / 2,req / 9,x", "boot;1 / req;2 / x;9", "1 boot / 2 req / 9 x", "1,5 boot / 2,0 req / 9,0 x"]
    {
        check(rows, "").exits(1).prints("row 3: `ack` was due by 7");
    }
    for rows in ["2025,report / time,action / 2,req / 9,x", "Run 4 / time action / 2 req / 9 x"] {
        check(rows, "").exits(1).prints("row 4: `ack` was due by 7");
    }
}

#[test]
fn a_log_without_keys_checks_nothing() {
    let output = check(r#"{"time":1,"action":"x","id":1}"#, "--key-column idd").exits(2);
    let output =
        output.complains("the column `idd` is not in the log, whose objects have `time`, `action`, `id`");
    assert_eq!(output.stdout, "");
    check(r#"{"time":1,"action":"req","id":1}"#, "--key-column idd")
        .exits(2)
        .complains("row 1: the action has no key, since no object so far has `idd`");
    let output =
        check("time,action,id / 1,x,", "--key-column id").exits(0).complains("so nothing was checked");
    assert!(!output.stderr.contains("silence"));
}

#[test]
fn keys_are_compared_as_text() {
    let cases: [(&[u8], &[u8], &str); 5] = [
        (br#""a""b""#, br#"a"b"#, "satisfied by 1 key"),
        (br#""a""b""#, br#"a""b"#, "violated by 1 of 2 keys"),
        ("a\u{a0}".as_bytes(), b"a", "satisfied by 1 key"),
        (b"caf\xE9", "café".as_bytes(), "satisfied by 1 key"),
        ("é".as_bytes(), "è".as_bytes(), "violated by 1 of 2 keys"),
    ];
    let folder = Folder::with_model(DEADLINE);
    for (first, second, verdict) in cases {
        folder.write("log", [b"time,action,k\n1,req,", first, b"\n2,ack,", second].concat());
        folder.irta("monitor m.irta --log log --key-column k").prints(verdict);
    }
}
