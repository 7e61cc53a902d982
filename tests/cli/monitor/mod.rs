//! `irta monitor`.

mod misread;
mod pipes;
mod reelay;

use serde_json::{Value, json};

use crate::support::{Folder, Output};

const DEADLINE: &str = include_str!("cases/deadline.irta");

fn monitor(model: &str, log: &str, flags: &str) -> Output {
    let folder = Folder::with_model(model);
    folder.write("log", log);
    folder.irta(&format!("monitor m.irta --log log {flags}"))
}

fn lines(output: &Output) -> Vec<Value> {
    output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_component_that_falls_silent_misses_its_deadline() {
    let (model, log) = (include_str!("cases/beat.irta"), include_str!("cases/died.csv"));
    let output = monitor(model, log, "").exits(1);
    let expected =
        "violation at row 3: `beat` was due by 10\nviolated: 1 action and 2 other rows up to time 60\n";
    assert_eq!((&*output.stdout, &*output.stderr), (expected, ""));
    let expected =
        r#"{"verdict":"violation","key":null,"row":3,"time":"10","message":"`beat` was due by 10"}"#;
    assert_eq!(monitor(model, log, "--json --ignore-unknown").exits(1).stdout.trim_end(), expected);
}

#[test]
fn each_case_has_a_run_of_its_own() {
    let log = include_str!("cases/two-cases.csv");
    for column in ["'Case ID'", "case_id", "1"] {
        let output = monitor(DEADLINE, log, &format!("--key-column {column}")).exits(0);
        assert_eq!(output.prints("satisfied by 2 keys: 4 actions up to time 4\n  time 0 is 2024").stderr, "");
    }
    monitor(DEADLINE, log, "").exits(1).prints("violation at row 3: `req` is not allowed at 1\n  time 0 is");
}

#[test]
fn any_row_shows_the_deadlines_that_it_passes_and_a_key_is_reported_once() {
    let log = "time,action,id\n1,req,B\n1.5,req,A\n2,req,C\n6.5,noise,\n7,ack,C\n8,ack,B\n8,ack,D\n9,req,F\n9,ack,D\n9.5,req,C";
    let output = monitor(DEADLINE, log, "--key-column id --json").exits(1);
    let expected = [
        json!({"verdict": "violation", "key": "B", "row": 5, "time": "6", "message": "`ack` was due by 6"}),
        json!({"verdict": "violation", "key": "A", "row": 6, "time": "6.5", "message": "`ack` was due by 6.5"}),
        json!({"verdict": "violation", "key": "D", "row": 8, "time": "8", "message": "`ack` is not allowed at 8"}),
        json!({"verdict": "pending", "key": "F", "time": "14", "message": "`ack` is due by 14"}),
        json!({"verdict": "pending", "key": "C", "time": "14.5", "message": "`ack` is due by 14.5"}),
    ];
    assert_eq!(lines(&output), expected);
}

#[test]
fn a_run_counts_its_integers_from_its_own_first_row() {
    let log = "time,action,id\n0.25,boot,A\n1/3,boot,B\n5.25,beat,A\n16/3,beat,B\n10,beat,B\n";
    let output = monitor(include_str!("cases/beat.irta"), log, "--key-column id").exits(1);
    let expected = "violation at row 6 for `B`: `beat` is not allowed at 10; expected `beat` at 31/3\n\
        pending for `A`: `beat` is due by 10.25\n\
        violated by 1 of 2 keys: 3 actions and 2 other rows up to time 10\n";
    assert_eq!(output.stdout, expected);
}

#[test]
fn every_kind_of_deadline_is_kept_to_the_instant() {
    let waiting = "clock x\n initial location S\n S -> T on go reset x\n";
    for (rest, last_fine, first_late, message) in [
        ("location T invariant x <= 2\n T -> S on done", "3", "3.001", "`done` was due by 3"),
        ("location T invariant x < 2\n T -> S on done", "2.999", "3", "`done` was due before 3"),
        ("urgent location T\n T -> S on done", "1", "1.001", "`done` was due by 1"),
        ("location T invariant x <= 2", "3", "4", "time cannot pass 3, and no single action changes that"),
        (
            "urgent location T\n T -> T on tau",
            "1",
            "2",
            "time cannot pass 1, and no single action changes that",
        ),
        (
            "clock y\n location T invariant x <= 1\n T -> T on tau when x == 1 && y < 900 reset x\n T -> S on done",
            "900",
            "900.5",
            "`done` was due by 900",
        ),
        (
            "location T invariant x <= 2\n location U invariant x <= 4\n T -> U on tau reset x\n U -> S on done",
            "7",
            "7.5",
            "`done` was due by 7",
        ),
    ] {
        let model = format!("timed automaton A {{\n {waiting} {rest}\n}}");
        let log = |end: &str| format!("time,action\n1,go\n{end},noise\n");
        monitor(&model, &log(last_fine), "")
            .exits(0)
            .prints(&format!("pending: {}\n", message.replace("was", "is")));
        monitor(&model, &log(first_late), "").exits(1).prints(&format!("violation at row 3: {message}\n"));
    }
}

#[test]
fn ticks_that_go_on_for_ever_are_no_deadline() {
    for kind in ["", "timed"] {
        let model = format!(
            "{kind} automaton A {{\n clock x\n initial location S invariant x <= 3\n \
             S -> S on tau when x == 3 reset x\n S -> S on a when x == 1\n}}"
        );
        let log = "time,action\n1,a\n1e20,noise\n300000000000000000001,a\n";
        assert_eq!(monitor(&model, log, "--json").exits(0).stdout, "");
        monitor(&model, &format!("{log}6e20,a"), "")
            .exits(1)
            .prints("violation at row 5: `a` is not allowed");
    }
}

#[test]
fn a_requirement_without_a_run_is_broken_by_any_log() {
    let model = "timed automaton A {\n clock x\n initial location S invariant x < 0\n S -> S on a\n}";
    monitor(model, "time,action\n", "").exits(1).prints("violation: it has no run");
    let output = monitor(model, "time,action,id\n2,a,A\n3,b,B\n4,a,A", "--key-column id --json").exits(1);
    let found = Vec::from_iter(lines(&output).iter().map(|line| format!("{} {}", line["row"], line["time"])));
    assert_eq!(found, [r#"2 "2""#, r#"3 "3""#]);
}

#[test]
fn operations_are_requirements_but_a_complement_is_none() {
    let model = format!(
        "{DEADLINE}\n{}\nautomaton Either = union(Deadline, Slow)\nautomaton Both = intersect(Deadline, Slow)\n\
         automaton Once {{ initial location S }}\nautomaton Not = complement(Once)",
        DEADLINE.replace("Deadline", "Slow").replace("<= 5", "<= 9")
    );
    let log = "time,action\n1,req\n8,ack\n20,req\n30,noise";
    monitor(&model, log, "--automaton Both").exits(1).prints("row 3: `ack` was due by 6");
    monitor(&model, log, "--automaton Either").exits(1).prints("row 5: `ack` was due by 29");
    monitor(&model, log, "--automaton Not").exits(2).complains("a complement means nothing");
}

#[test]
fn a_bad_row_comes_after_the_verdicts_so_far() {
    for (row, complaint) in [
        ("soon,req,B", "row 4: `soon` is not a time"),
        ("3,req,B", "row 4: the time decreases"),
        ("9,req,", "row 4: the action has no key in column 3 (`id`)"),
    ] {
        let output =
            monitor(DEADLINE, &format!("time,action,id\n1,req,A\n8,req,C\n{row}\n"), "--key-column id");
        assert_eq!(
            output.exits(2).complains(complaint).stdout,
            "violation at row 3 for `A`: `ack` was due by 6\n"
        );
    }
    for (column, complaint) in
        [("case", "is not in the log"), ("time", "is the time's"), ("2", "is the action's")]
    {
        monitor(DEADLINE, "time,action,id\n", &format!("--key-column {column}"))
            .exits(2)
            .complains(complaint);
    }
}

#[test]
fn keys_are_whole_and_stay_text() {
    let json = r#"{"time": 0, "action": "boot"}
        {"time": 1, "action": "req", "case": {"id": "a\u001b\""}}
        {"time": 2, "action": "req", "case": {"id": 17}}
        {"time": 3, "action": "ack", "case": {"id": "17"}}"#;
    assert_eq!(
        lines(&monitor(DEADLINE, json, "--key-column case.id --json").exits(0))[0]["key"],
        "a\u{1b}\""
    );
    monitor(DEADLINE, json, "--key-column case.id").prints("pending for `a\u{fffd}\"`").prints("by 2 keys");
    monitor(DEADLINE, json, "--key-column id").exits(2).complains("row 2: the action has no key");
    monitor(DEADLINE, r#"{"time": 1, "action": "req", "id": 1, "id": 2}"#, "--key-column id")
        .complains("twice");
    monitor(DEADLINE, "time,action,id\n1,req,\"a,\"\"b\"", "--key-column id").prints("pending for `a,\"b`");
    monitor(DEADLINE, "time action id\n1 req A\n2 ack A 2", "--key-column id")
        .exits(2)
        .complains("double quotes");
}

#[test]
fn a_log_that_checks_nothing_says_so() {
    monitor(DEADLINE, "time,action\n1,request\n", "--json")
        .exits(0)
        .complains("no row has an action of `Deadline`");
    monitor(DEADLINE, "time,action\n1,req\n2,ack!\n", "").exits(0).complains("though it resembles `ack`");
}

/// The fault is further off than the search before the first row goes.
#[test]
fn a_step_out_of_range_is_an_error_even_where_another_is_possible() {
    for kind in ["", "timed"] {
        let model = format!(
            "{kind} automaton A {{\n var n: 0..30000\n initial location S\n location T\n \
             S -> S on a do n += 1\n S -> T on a when n == 30000\n T -> T on a\n}}"
        );
        let log = format!("time,action\n{}", "1,a\n".repeat(30_010));
        let output =
            monitor(&model, &log, "").exits(1).complains("`n` becomes 30001").complains("log: row 3000");
        assert_eq!(output.stdout, "");
    }
}

#[test]
fn a_step_out_of_range_after_the_end_of_the_log_is_a_warning() {
    let model = "timed automaton A {\n clock x\n var n: 0..30000\n initial location S\n \
                 location T invariant x <= 1\n S -> S on a when n < 29990 do n += 1\n S -> T on go reset x\n \
                 T -> T on tau when x == 1 && n >= 29990 reset x do n += 1\n}";
    let log = format!("time,action\n{}1,go\n", "1,a\n".repeat(29_990));
    let output = monitor(model, &log, "").exits(0).prints("satisfied: 29991 actions");
    assert!(!output.complains("open deadlines may be wrong").stderr.contains("error:"));
    monitor(model, &format!("{log}20,noise\n"), "").exits(1).complains("`n` becomes 30001");
}

#[test]
fn a_silent_step_out_of_range_is_an_error_only_once_the_log_comes_to_it() {
    // A second initial location makes it a set of zones instead of one point.
    for (kind, more) in [("", ""), ("timed", ""), ("timed", ", U")] {
        let model = format!(
            "{kind} automaton A {{\n clock x\n var n: 0..30000\n initial location T{more} invariant x <= 1\n \
             T -> T on tau when x == 1 reset x do n += 1\n T -> T on a\n}}"
        );
        let log = "time,action\n0,noise\n16000,noise\n30000.5,noise\n";
        monitor(&model, log, "").exits(0).prints("satisfied: ").complains("open deadlines may be wrong");
        let output = monitor(&model, &format!("{log}30001,noise\n"), "").exits(1);
        assert_eq!(output.complains("log: row 5: `A` has a run in which `n` becomes 30001").stdout, "");
    }
}

#[test]
fn operands_with_different_actions_get_a_warning_up_front() {
    let model = "import \"std:patterns\"
        automaton Both = intersect(Response(req, ack, 5), Heartbeat(ping, 30))
        automaton Inner = hide(Both, ack)
        automaton Even = intersect(Response(req, ack, 5), Separation(req, ack, 1))";
    let (log, hint) = (
        "time,action\n1,req\n",
        "refuses `ping`, which is not in its alphabet; give each requirement a monitor",
    );
    for name in ["Both", "Inner"] {
        monitor(model, log, &format!("--automaton {name}")).exits(1).complains(hint);
    }
    Folder::with_model(model).irta("export m.irta --to c --automaton Both").complains(hint);
    assert_eq!(monitor(model, log, "--automaton Even").exits(0).stderr, "");
}

#[test]
fn the_keys_count_against_the_memory_budget() {
    let log: String = (0..10_000).map(|key| format!("1,req,{key}\n")).collect();
    let output = monitor(DEADLINE, &format!("time,action,id\n{log}"), "--key-column id --max-memory 1");
    output.exits(3).complains("more than 1 MiB of memory");
}
