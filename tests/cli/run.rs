use std::io::Write;

use crate::support::{Folder, IRTA};

#[test]
fn a_word_is_accepted_or_rejected_at_its_first_hopeless_step() {
    let folder = Folder::new();
    let run = |word: &str| folder.irta(&format!("run examples/fig-2-1.irta --word '{word}'"));
    run("[a@1/3, tau@1/2, a@1]").exits(0).prints("accepted: 2 actions up to time 1");
    run("[a@1, b@2.5, a@3]").exits(1).prints("rejected at step 2").prints("`b` at 2\n");
    run("[a@0.5]").exits(1).prints("rejected at the end");
    run("[a@1, c@2]").exits(2).complains("unknown action `c`");
    run("[a@1, a@0.5]").exits(2).complains("decrease");
    run("a@").exits(2).complains("--word");
}

#[test]
fn an_index_may_be_written_in_brackets_in_words_and_logs() {
    let folder = Folder::with_model(
        "automaton A { alphabet ask[1], at[0][-1], `go[1]`, go_1 initial location S, T accepting location U \
         S -> T on ask[1] T -> T on `go[1]` T -> U on at[0][-1] }",
    );
    for word in ["[ask[1]@1, at[0][-1]@2]", "[ask_1@1, at_0_m1@2]"] {
        folder.irta(&format!("run m.irta --word '{word}'")).exits(0).prints("accepted: 2 actions");
    }
    folder.irta("run m.irta --word '[ask[2]@1]'").exits(2).complains("unknown action `ask_2`");
    let run = |log| folder.irta_with_input("run m.irta --log -", log);
    for log in ["time,action\n1,ask[1]\n1,go[1]\n2,at[0][-1]\n", "ASK[1] 1\ngo[1] 1\nat_0_m1 2\n"] {
        run(log).exits(0).prints("accepted: 3 actions");
    }
    run("time,action\n1,ask[2]\n").exits(2).complains("unknown action `ask[2]`");
}

#[test]
fn timed_networks_and_operations_run_as_well() {
    let folder = Folder::new();
    let failover = |word: &str| folder.irta(&format!("run examples/failover.irta --word '{word}'"));
    failover("[send@3, receive@3.7, crash@4.2, takeover@9.7]").exits(0);
    failover("[send@3, receive@3.7, crash@4.2, takeover@9.6]")
        .exits(1)
        .prints("step 4")
        .prints("`takeover` at 9.7");
    let free = |word: &str| {
        folder.irta(&format!("run examples/tdma.irta --automaton CollisionFree --word '{word}'"))
    };
    free("[brake@0.5, steer@1.5]").exits(0);
    free("[brake@0.5, steer@0.75, motor@9]").exits(1).prints("step 2");
}

#[test]
fn a_log_reads_alike_from_a_file_and_a_pipe() {
    let folder = Folder::new();
    let log = "Shift 2;;\r\n\r\nZeit;Ereignis\r\n0,4;KICK\r\n0,9;noise\r\n4;reboot\r\n9;kick\r\n";
    let bytes: Vec<u8> = format!("\u{feff}{log}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("log.csv", &bytes);
    let call = "run examples/watchdog.irta --time-column zeit --action-column 2 --ignore-unknown --log";
    let from_file =
        folder.irta(&format!("{call} log.csv")).exits(1).prints("rejected at row 7").prints("skipped 1 row");
    assert_eq!(from_file, folder.irta_with_input(&format!("{call} -"), bytes));
}

#[test]
fn a_time_just_short_of_an_integer_is_not_rounded() {
    let folder = Folder::new();
    let run = |time: &str| {
        folder.irta_with_input("run examples/even.irta --log -", format!("time,action\n{time},beep\n"))
    };
    run("18014398509481986").exits(0);
    run("18014398509481985").exits(1);
    run("1.99999999999999999999999").exits(1);
}

#[test]
fn a_log_that_cannot_be_read_gets_no_verdict() {
    let folder = Folder::new();
    for (log, cause) in [
        ("time,action\n1,kick\n2,kik\n", "log.csv: row 3: unknown action `kik`"),
        // Row 2 alone would be rejected.
        ("time,action\n4,reboot\n0.5,kick\n", "log.csv: row 3: the time decreases"),
        ("", "log.csv: it is empty"),
    ] {
        folder.write("log.csv", log);
        assert_eq!(
            folder.irta("run examples/watchdog.irta --log log.csv").exits(2).complains(cause).stdout,
            ""
        );
    }
}

#[test]
fn a_rejection_does_not_wait_for_the_pipe_to_close() {
    let folder = Folder::new();
    let mut child = folder.command(IRTA, "run examples/watchdog.irta --log -").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"time,action\n1,kick\n9,kick\n1").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_long_log_does_not_use_up_the_state_budget() {
    let rows: String = (0..50_000).map(|time| format!("{time}.5,kick\n")).collect();
    let output = Folder::new()
        .irta_with_input("run examples/watchdog.irta --log - --max-states 500 --max-memory 1", rows);
    output.exits(0).prints("accepted: 50000 actions up to time 49999.5");
}

#[test]
fn a_log_that_takes_a_counter_out_of_range_blames_the_model() {
    let log = |rows: usize| format!("time,action\n{}", "1,a\n".repeat(rows));
    for kind in ["automaton", "timed automaton"] {
        let folder = Folder::new();
        let body = "int n in 0..21000 initial accepting location S S -> S on a do n = n + 1";
        folder.write("counter.irta", format!("{kind} A {{ {body} }}"));
        let run = |rows| folder.irta_with_input("run counter.irta --log -", log(rows));
        run(100).exits(0).prints("accepted");
        run(21_001).exits(1).complains("`n` becomes 21001, outside 0..21000");
    }
}

const DEADLINE: &str = "timed automaton Deadline {
  clock x
  initial accepting location Idle
  location Busy invariant x <= 5
  Idle -> Busy on req reset x
  Busy -> Idle on ack
}";

#[test]
fn a_late_answer_is_rejected_whichever_columns_show_it() {
    let folder = Folder::with_model(DEADLINE);
    let next_day = |header: &str| format!("{header}\n2025-03-14,09:00:00,req\n2025-03-15,09:00:02,ack\n");
    let by_position = "--time-column 2 --action-column 3";
    for (log, flags, late) in [
        ("Date,Time (hh:mm:ss),Event\n2025-03-14,09:00:00,req\n2025-03-14,17:00:02,ack\n".into(), "", 28_802),
        (next_day("Event Date,Event Time,Event"), "--start first", 86_402),
        (next_day("date,time,action"), by_position, 86_402),
        (next_day("x,time,action"), "--date-column x", 86_402),
        (
            "Datum;Zeit;Ereignis\n14.03.2025;09:00:00;req\n15.03.2025;09:00:02;ack\n".into(),
            "--time-column Zeit --action-column Ereignis --start first",
            86_402,
        ),
        ("Time (h),action\n0,req\n1,ack\n".into(), "--time-column 1 --action-column 2 --unit 1s", 3600),
        ("time,action\n1/2/2025,req\n2/2/2025,ack\n".into(), "--date-order dmy", 86_400),
    ] {
        let output = folder.irta_with_input(&format!("run m.irta --log - {flags}"), log);
        assert_eq!(output.exits(1).prints(&format!("`ack` at {late}\n")).stderr, "");
    }
    let run = |flags: &str| {
        folder.irta_with_input(&format!("run m.irta --log - {flags}"), next_day("day,time,action"))
    };
    run("").exits(1).prints("the date is in column 1 (`day`)");
    run("--ignore-column day --start first").exits(0);
    let unnamed = folder.irta_with_input("run m.irta --log - --start first", next_day("x,time,action"));
    unnamed.exits(0).complains("--date-column 1");
}

#[test]
fn a_log_with_only_a_header_is_accepted_with_a_warning() {
    let output = Folder::with_model(DEADLINE).irta_with_input("run m.irta --log -", "time,event\n");
    output.exits(0).complains("the verdict is on the empty word");
}

#[test]
fn a_number_like_a_date_gets_no_silent_verdict() {
    let folder = Folder::with_model(DEADLINE);
    let run = |first: &str, second: &str, flags: &str| {
        let log = format!("Time,Action\n{first},req\n{second},ack\n");
        folder.irta_with_input(&format!("run m.irta --log - {flags}"), log)
    };
    run("45730.37502", "45730.41669", "").exits(0).complains("count of days");
    run("45730.37502", "45730.41669", "--start first --unit 1/86400").exits(1).prints("3600.288");
    run("45730.3750231", "45730.5", "").exits(2).complains("count of days");
    run("20250314090059", "20250314090100", "").exits(2).complains("--date-order ymd");
    run("20250314090059", "20250314090100", "--date-order ymd").exits(0).prints("up to time 1\n");
}

#[test]
fn words_and_json_lines_need_no_flags() {
    let folder = Folder::with_model(DEADLINE);
    for log in ["req 0.5\nack 3.2\n", "{\"t\": 0.5, \"event\": \"req\"}\n{\"t\": 3.2, \"event\": \"ack\"}\n"]
    {
        folder.irta_with_input("run m.irta --log -", log).exits(0).prints("2 actions up to time 3.2");
    }
}

#[test]
fn a_log_that_outlasts_the_models_time_gets_a_warning() {
    for kind in ["automaton", "timed automaton"] {
        let body =
            "clock x initial accepting location Up invariant x <= 5 Up -> Up on beat when x == 5 reset x";
        let folder = Folder::with_model(format!("{kind} Beat {{ {body} }}"));
        let run = |rows: &str| {
            folder
                .irta_with_input("run m.irta --log - --ignore-unknown", format!("time,action\n{rows}"))
                .exits(0)
        };
        run("5,beat\n30,noise\n60,noise\n")
            .prints("accepted: 1 action up to time 5")
            .complains("goes on to time 60 in row 4, but `Beat` cannot wait past 10")
            .complains("expected `beat` at 10");
        run("5,beat\n10.001,tau\n").complains("cannot wait past 10");
        assert_eq!(run("5,beat\n10,noise\n").stderr, "");
        run("1,noise\n").complains("no row has an action of `Beat`");
    }
}
